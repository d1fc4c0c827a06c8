//! Reads a script as a set of ground equations, and says why if it is not one.

use std::io::Read;

use smtlib::{Position, Reader, Script, print};
use terms::{Head, Op, Sort, Term, Terms};

use super::failure::{Failure, Place};

pub struct Equation {
    pub left: Term,
    pub right: Term,
    /// Where its assertion starts.
    pub position: Position,
}

/// Terms made of uninterpreted functions, numerals, `+` and `-`.
pub struct Problem {
    pub terms: Terms,
    pub equations: Vec<Equation>,
    /// The terms to normalise.
    pub queries: Vec<Term>,
    /// Each subterm and where it first occurs: those of the equations in term order, then those that only
    /// queries have. Either way arguments come first.
    pub subterms: Vec<(Term, Place)>,
    pub has_offsets: bool,
    /// By term: whether it is in `subterms`.
    seen: Vec<bool>,
}

impl Problem {
    pub fn read(source: impl Read, queries: &[String]) -> Result<Self, Failure> {
        let Script { terms, assertions, reader } = Script::read(source)?;
        let mut split = vec![false; terms.term_count()];
        let (equations, subterms, seen) = Default::default();
        let mut problem = Self { terms, equations, queries: Vec::new(), subterms, has_offsets: false, seen };
        for assertion in assertions {
            problem.add_assertion(assertion.term, assertion.position, &mut split).map_err(|found| {
                let cause = format!("the assertion is not a conjunction of equations: it has {found}");
                Failure::Input(Place::Script(assertion.position), cause)
            })?;
        }
        problem.subterms.sort_unstable_by_key(|subterm| subterm.0);
        let mut reader = reader.with_source(&b""[..], &problem.terms);
        for (index, text) in queries.iter().enumerate() {
            reader = reader.with_source(text.as_bytes(), &problem.terms);
            let place = Place::Query(index);
            problem.add_query(&mut reader, place).map_err(|cause| Failure::Input(place, cause))?;
        }
        Ok(problem)
    }

    /// `split` marks the formulas that have been taken apart, since conjunctions may share them.
    fn add_assertion(&mut self, formula: Term, position: Position, split: &mut [bool]) -> Result<(), String> {
        let (mut stack, first) = (vec![formula], self.equations.len());
        while let Some(formula) = stack.pop() {
            if std::mem::replace(&mut split[formula.index()], true) {
                continue;
            }
            let (args, head) = (self.terms.args(formula), print::head(&self.terms, formula));
            match self.terms.head(formula) {
                Head::Op(Op::And | Op::True) => stack.extend(args.iter().rev()),
                Head::Op(Op::Eq) => {
                    let links =
                        args.windows(2).map(|pair| Equation { left: pair[0], right: pair[1], position });
                    self.equations.extend(links);
                }
                Head::Apply(_) => return Err(format!("the predicate `{head}`")),
                _ => return Err(format!("`{head}`")),
            }
        }
        let sides = self.equations[first..].iter().flat_map(|equation| [equation.left, equation.right]);
        self.add_subterms(sides.collect(), Place::Script(position))
    }

    fn add_query(&mut self, reader: &mut Reader<'_>, place: Place) -> Result<(), String> {
        let term = reader.term(&mut self.terms).map_err(|error| error.message)?;
        if reader.peek() != Ok(None) {
            return Err("expected one term".to_owned());
        }
        let first = self.subterms.len();
        self.add_subterms(vec![term], place).map_err(|found| format!("the term has {found}"))?;
        self.subterms[first..].sort_unstable_by_key(|subterm| subterm.0);
        self.queries.push(term);
        Ok(())
    }

    fn add_subterms(&mut self, mut stack: Vec<Term>, place: Place) -> Result<(), String> {
        self.seen.resize(self.terms.term_count(), false);
        while let Some(term) = stack.pop() {
            if std::mem::replace(&mut self.seen[term.index()], true) {
                continue;
            }
            let sort = self.terms.sort(term);
            match self.terms.head(term) {
                _ if self.terms.members(sort).is_some() => return Err("a member of an enumeration".into()),
                Head::Apply(_) if sort != Sort::REAL => {}
                Head::Apply(_) | Head::Real(_) => return Err("a real number".into()),
                Head::Numeral(_) | Head::Op(Op::Add | Op::Sub) => self.has_offsets = true,
                Head::Op(op) => {
                    return Err(format!("`{}` where only functions, numerals, + and - may be", op.name()));
                }
            }
            self.subterms.push((term, place));
            stack.extend(self.terms.args(term));
        }
        Ok(())
    }
}
