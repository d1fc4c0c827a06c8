//! Second opinions.

use std::io;

use generate::sexp::{self, Sexp};

use crate::Program;
use crate::evaluate::{Interpretation, Stuck, Value};

/// The answer to a query.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// There is a model.
    Sat,
    /// There is none.
    Unsat,
}

impl Answer {
    pub(crate) fn parse(response: &str) -> Option<Self> {
        match response.trim() {
            "sat" => Some(Answer::Sat),
            "unsat" => Some(Answer::Unsat),
            _ => None,
        }
    }
}

/// A way to decide scripts that have one query and no scopes.
#[derive(Clone, Debug)]
pub enum Oracle {
    /// A trusted solver. Queries are separated by scopes, since Z3 is slow to reset.
    Peer(Program),
    /// A solver that is reset after every query.
    Fresh(Program),
    /// Tries every interpretation whose integers do not pass this magnitude.
    BruteForce(i32),
}

impl Oracle {
    /// The answer to each script, or `None` where the oracle gave up.
    pub fn decide(&self, scripts: &[&str]) -> io::Result<Vec<Option<Answer>>> {
        let (program, before, after) = match self {
            Oracle::Peer(program) => (program, "(push 1)\n", "(pop 1)\n"),
            Oracle::Fresh(program) => (program, "", "(reset)\n"),
            Oracle::BruteForce(bound) => {
                return Ok(scripts.iter().map(|text| brute_force(text, *bound)).collect());
            }
        };
        let scripts: Vec<_> = scripts.iter().map(|script| [before, script, after].concat()).collect();
        Ok(program.run(&scripts)?.into_iter().map(|output| Answer::parse(&output.ok()?)).collect())
    }
}

fn brute_force(script: &str, bound: i32) -> Option<Answer> {
    let commands = sexp::parse(script).ok()?;
    let assertions: Vec<_> = commands.iter().filter(|c| c.head() == "assert").flat_map(Sexp::args).collect();
    let found = extend(&mut Interpretation::new(&commands), &assertions, bound, 0)?;
    Some(if found { Answer::Sat } else { Answer::Unsat })
}

/// Whether the open cells can be filled in to satisfy `assertions`.
///
/// Only cells that evaluation reaches are filled. Elements are interchangeable, so a cell takes one of
/// the `elements` in use or a single new one.
fn extend<'a>(
    partial: &mut Interpretation<'a>,
    assertions: &[&'a Sexp],
    bound: i32,
    elements: usize,
) -> Option<bool> {
    let mut open = Vec::new();
    let mut next = None;
    for &assertion in assertions {
        match partial.evaluate(assertion) {
            Ok(Value::Bool(true)) => {}
            Ok(Value::Bool(false)) => return Some(false),
            Ok(_) | Err(Stuck::Meaningless(_)) => return None,
            Err(Stuck::Open(cell, sort)) => {
                open.push(assertion);
                next = Some((cell, sort));
            }
        }
    }
    let Some((cell, sort)) = next else { return Some(true) };
    let candidates: Vec<_> = match sort {
        "Bool" => [false, true].map(Value::Bool).into(),
        "Int" => (-bound..=bound).map(|integer| Value::Number(integer.into())).collect(),
        "Real" => return None,
        _ if let members @ [_, ..] = &partial.members(sort)[..] => members.to_vec(),
        _ => (0..=elements).map(Value::Element).collect(),
    };
    for value in candidates {
        let elements = elements + usize::from(value == Value::Element(elements));
        partial.set(&cell, Some(value));
        if extend(partial, &open, bound, elements)? {
            return Some(true);
        }
    }
    partial.set(&cell, None);
    Some(false)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn brute_force_knows_the_standard() {
        let signature = "(declare-sort U 0) (declare-const a U) (declare-const b U) (declare-const c U)
            (declare-fun g (Bool) U) (declare-const x Int) (declare-const y Int)";
        for (formula, expected) in [
            ("(distinct a b c)", Answer::Sat),
            ("(distinct (g (= a b)) (g (= b c)) (g (= a c)))", Answer::Unsat),
            ("(and (distinct a b) (let ((a b) (b a)) (= a b)))", Answer::Unsat),
            ("(< x y (+ x 1))", Answer::Unsat),
            ("(< x y (+ x 2))", Answer::Sat),
            ("(=> false true false)", Answer::Sat),
            ("(xor true true true)", Answer::Sat),
            ("(= 1 (mod (- 5) (- 3)) (- (div (- 5) (- 3)) 1) (abs -1))", Answer::Sat),
        ] {
            assert_eq!(
                brute_force(&format!("{signature} (assert {formula})"), 2),
                Some(expected),
                "{formula}"
            );
        }
    }
}
