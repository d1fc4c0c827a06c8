//! Reading `(and (and a b) c)` as `(and a b c)`, and the same for `or`.
//!
//! Generators write long conjunctions two operands at a time. Joined, a chain is one term and not one a
//! link. A link sets its operands aside and stands for the neutral truth value, so that the application
//! around it still has the arguments that were written, should one of them be ill-sorted.

use terms::{Callee, Op, Sort, Term, Terms};

use crate::names::Meaning;
use crate::parser::Frame;

#[derive(Clone, Copy, Default)]
struct Chain {
    /// How many parentheses are open inside the application that collects it, its own included.
    depth: usize,
    /// Where its operands start.
    start: usize,
}

#[derive(Default)]
pub(crate) struct Chains {
    pub(crate) is_on: bool,
    operands: Vec<Term>,
    /// Its depth is zero if there is none.
    innermost: Chain,
    outer: Vec<Chain>,
}

impl Chains {
    /// The term of an application that closes inside `around`, if it is a well-sorted link or end of a chain.
    #[inline(always)]
    pub(crate) fn close(
        &mut self,
        terms: &mut Terms,
        callee: Callee,
        args: &[Term],
        around: &[Frame],
    ) -> Option<Term> {
        let is_link = around.last().is_some_and(|parent| parent.head == Meaning::Callee(callee));
        if is_link | (self.innermost.depth > around.len()) {
            self.join(terms, callee, args, around.len(), is_link)
        } else {
            None
        }
    }

    #[inline(never)]
    fn join(
        &mut self,
        terms: &mut Terms,
        callee: Callee,
        args: &[Term],
        depth: usize,
        is_link: bool,
    ) -> Option<Term> {
        let neutral = match callee {
            _ if callee == Op::And.into() => Term::TRUE,
            _ if callee == Op::Or.into() => Term::FALSE,
            _ => return None,
        };
        if !self.is_on || args.iter().any(|&arg| terms.sort(arg) != Sort::BOOL) {
            return None;
        }
        let mut start = self.operands.len();
        if self.innermost.depth > depth {
            start = std::mem::replace(&mut self.innermost, self.outer.pop().unwrap_or_default()).start;
        }
        self.operands.extend(args.iter().filter(|&&arg| arg != neutral));
        if is_link {
            if self.innermost.depth < depth {
                self.outer.push(std::mem::replace(&mut self.innermost, Chain { depth, start }));
            }
            return Some(neutral);
        }
        let term = terms.call(callee, &self.operands[start..]).expect("the operands are Boolean");
        self.operands.truncate(start);
        Some(term)
    }

    /// Drops the chains that a failed command left open.
    pub(crate) fn clear(&mut self) {
        self.operands.clear();
        self.outer.clear();
        self.innermost = Chain::default();
    }
}
