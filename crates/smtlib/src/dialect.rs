//! What Z3 and cvc5 read beyond the standard.
//!
//! A script that they accept must never lose an assertion unnoticed. So each of their liberties is either
//! given their meaning here, or refused, which turns `sat` into `unknown`.

use std::iter;

use terms::{Callee, Head, Op, Sort, SortError, Term};

use crate::error::Parsed;
use crate::names::{Indexed, Meaning};
use crate::parser::Parser;
use crate::phrase::{Phrase, Symbol};
use crate::{Command, print};

const WEIGHTED: &str = "a bound, a weight for each formula, and the formulas";

pub(crate) fn is_arithmetic(op: Op) -> bool {
    use Op::*;
    matches!(op, Add | Sub | Mul | Div | Mod | Abs | Le | Lt | Ge | Gt)
}

impl Parser<'_, '_> {
    /// What an undeclared symbol stands for at the head of an application. These names stay free to declare.
    pub(crate) fn undeclared_function(&mut self, symbol: Symbol) -> Option<Meaning> {
        let names = &self.state.scope.names;
        Some(Meaning::Callee(match &names.spelling(symbol.name)[..] {
            b"/" => Callee::QUOTIENT,
            b"to_real" => Callee::TO_REAL,
            b"implies" => Op::Implies.into(),
            b"iff" => Op::Eq.into(),
            b"if" => Op::Ite.into(),
            // `is-c` is the older spelling of `(_ is c)`.
            spelling => {
                let name = match spelling.strip_prefix(b"|is-") {
                    Some(rest) => names.find(&[b"|", rest].concat()),
                    None => names.find(spelling.strip_prefix(b"is-")?),
                };
                let Meaning::Term(constructor) = names.meaning(name?) else { return None };
                self.is_constructor(constructor).then(|| self.state.operands.push(constructor))?;
                return Some(Meaning::Indexed(Indexed::Tester));
            }
        }))
    }

    /// Builds the tester or the count that has just been closed.
    #[inline(never)]
    pub(crate) fn apply_indexed(&mut self, indexed: Indexed) -> Parsed {
        let operands = self.state.operands.split_off(self.state.closed.operands as usize);
        let (term, wanted) = match indexed {
            Indexed::Tester => (self.tester(&operands), "a constructor and one term of its sort"),
            Indexed::AtMost => (self.count_conditions(Op::Le, false, &operands), "a bound and formulas"),
            Indexed::AtLeast => (self.count_conditions(Op::Ge, false, &operands), "a bound and formulas"),
            Indexed::WeightedAtMost => (self.count_conditions(Op::Le, true, &operands), WEIGHTED),
            Indexed::WeightedAtLeast => (self.count_conditions(Op::Ge, true, &operands), WEIGHTED),
            Indexed::WeightedEqual => (self.count_conditions(Op::Eq, true, &operands), WEIGHTED),
        };
        let position = self.state.closed.position;
        let term =
            term.ok_or_else(|| position.invalid(format_args!("this indexed function takes {wanted}")))?;
        self.state.operands.push(term);
        Ok(())
    }

    fn tester(&mut self, operands: &[Term]) -> Option<Term> {
        let &[constructor, subject] = operands else { return None };
        self.is_constructor(constructor).then(|| self.terms.op(Op::Eq, &[subject, constructor]).ok())?
    }

    /// The operands are a bound, a weight for each condition if `is_weighted`, and the conditions.
    fn count_conditions(&mut self, op: Op, is_weighted: bool, operands: &[Term]) -> Option<Term> {
        let (&bound, rest) = operands.split_first()?;
        let (weights, conditions) =
            rest.split_at(rest.iter().take_while(|&&term| self.terms.sort(term).is_numeric()).count());
        if weights.len() != if is_weighted { conditions.len() } else { 0 } {
            return None;
        }
        let weights = weights.iter().copied().chain(iter::repeat(self.terms.numeral(1.into())));
        let sum = self.terms.weighted_sum(conditions.iter().copied().zip(weights)).ok()?;
        self.terms.call_coerced(op.into(), &[sum, bound]).ok()
    }

    /// The member of an uninterpreted sort that a model calls `symbol`, if that is its spelling.
    pub(crate) fn member(&mut self, symbol: Symbol) -> Option<Parsed<Term>> {
        let text = self.state.scope.names.text(symbol.name);
        let (sort, number) = print::parse_member(self.terms, &text)?;
        Some(match self.state.current.kind {
            Phrase::GetValue | Phrase::Eval => Ok(self.terms.declare_member(&text, sort, number)),
            _ => Err(symbol.position.refused("a member of a model can stand only in `get-value` and `eval`")),
        })
    }

    /// The application that has just been closed, if Z3 has a meaning for it although it is ill-sorted.
    #[cold]
    pub(crate) fn apply_loosely(&mut self, callee: Callee) -> Option<Term> {
        let state = &mut *self.state;
        let mut args = state.operands[state.closed.operands as usize..].to_vec();
        match callee.head() {
            Head::Op(Op::Distinct) if args.len() == 1 => Some(Term::TRUE),
            Head::Op(op) if is_arithmetic(op) => {
                let [one, zero] = [1, 0].map(|value| self.terms.numeral(value.into()));
                for arg in &mut args {
                    *arg = self.terms.op(Op::Ite, &[*arg, one, zero]).unwrap_or(*arg);
                }
                state.scope.apply(self.terms, callee, &args, state.closed.position).ok()
            }
            _ => None,
        }
    }

    /// Z3's `model-add` of a constant. It declares the constant if need be.
    pub(crate) fn model_add(&mut self, symbol: Symbol) -> Parsed {
        let (body, is_constant) = (self.top_operand(), self.state.parameters.is_empty());
        self.state.scope.unbind(self.state.parameters.len());
        if !is_constant {
            self.finish(Command::Unsupported);
            return Ok(());
        }
        let sort = self.pop_sort();
        let body = self.terms.coerce(body, sort);
        self.expect_sort(body, sort, "the body of the definition")?;
        if self.state.scope.names.meaning(symbol.name) == Meaning::Unbound {
            self.state.scope.declare_function(self.terms, symbol.name, &[], sort);
        }
        match self.state.scope.names.meaning(symbol.name) {
            Meaning::Term(term)
                if let (Head::Apply(constant), []) = (self.terms.head(term), self.terms.args(term))
                    && self.terms.member_number(constant).is_none() =>
            {
                self.expect_sort(term, sort, "the constant")?;
                self.finish(Command::ModelAdd(constant, body));
                Ok(())
            }
            _ => Err(symbol.position.invalid(format_args!("{} is no constant", self.quoted(symbol.name)))),
        }
    }
}

/// Whether Z3 accepts an application that has this fault.
pub(crate) fn is_tolerated(head: Meaning, error: SortError) -> bool {
    let Meaning::Callee(callee) = head else { return false };
    let is_simple = |sort: Sort| sort == Sort::BOOL || sort.is_numeric();
    match (callee.head(), error) {
        (Head::Op(op), SortError::Arity { found, or_more, .. }) => {
            found == 1 && or_more && (op == Op::Xor || is_arithmetic(op))
        }
        (Head::Op(op), SortError::Argument { position, expected, found }) => {
            let is_compared = matches!((op, position), (Op::Eq | Op::Distinct, _) | (Op::Ite, 1..));
            is_compared && is_simple(expected) && is_simple(found)
        }
        (Head::Real(_), SortError::Arity { found, .. }) => found == 1,
        (Head::Real(_), SortError::Argument { found, .. }) => is_simple(found),
        _ => false,
    }
}
