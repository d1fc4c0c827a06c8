//! What Z3 and cvc5 read beyond the standard.
//!
//! A script that they accept must never lose an assertion unnoticed. So each of their liberties is either
//! given their meaning here, or refused, which turns `sat` into `unknown`.

use terms::{Callee, Head, Op, Sort, SortError, Term};

use crate::error::Parsed;
use crate::names::Meaning;
use crate::parser::Parser;
use crate::phrase::{Phrase, Symbol};
use crate::{Command, print};

pub(crate) fn is_arithmetic(op: Op) -> bool {
    use Op::*;
    matches!(op, Add | Sub | Mul | Div | Mod | Abs | Le | Lt | Ge | Gt)
}

impl Parser<'_, '_> {
    /// What an undeclared symbol stands for at the head of an application. These names stay free to declare.
    pub(crate) fn undeclared_function(&self, symbol: Symbol) -> Option<Meaning> {
        let op = self.state.scope.names.with_text(symbol.name, |text| match text {
            "implies" => Some(Op::Implies),
            "iff" => Some(Op::Eq),
            "if" => Some(Op::Ite),
            _ => None,
        });
        op.map(|op| Meaning::Callee(op.into()))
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
    let is_simple = |sort| sort == Sort::BOOL || sort == Sort::INT;
    match (callee.head(), error) {
        (Head::Op(op), SortError::Arity { found, or_more, .. }) => {
            found == 1 && or_more && (op == Op::Xor || is_arithmetic(op))
        }
        (Head::Op(op), SortError::Argument { position, expected, found }) => {
            let is_compared = matches!((op, position), (Op::Eq | Op::Distinct, _) | (Op::Ite, 1..));
            is_compared && is_simple(expected) && is_simple(found)
        }
        _ => false,
    }
}
