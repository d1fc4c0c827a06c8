//! Finding the top-level conjuncts that define a constant.
//!
//! Verification conditions name every gate of a circuit. Replacing the names by their definitions folds
//! constants through the circuit and leaves unused parts of it unencoded.

use terms::{Head, Op, Sort, Term};

use super::{Progress, Signed, Simplifier, Source};
use crate::formula::Formula;

#[derive(Clone, Copy, Debug)]
pub(super) struct Definition {
    pub constant: Term,
    pub body: Signed,
    pub conjunct: Signed,
}

impl Simplifier {
    /// Moves definitions out of `conjuncts`. Truth values go first, since they simplify the most.
    pub(super) fn take_definitions(&mut self, source: Source, conjuncts: &mut Vec<Signed>) {
        let terms = source.terms;
        conjuncts.retain(|&conjunct @ Signed { term, negated }| {
            !self.define(source, term, Signed { term: Term::TRUE, negated }, conjunct)
        });
        conjuncts.retain(|&conjunct @ Signed { term, negated }| match (terms.head(term), terms.args(term)) {
            (Head::Op(Op::Eq), &[left, right]) if !negated || terms.sort(left) == Sort::BOOL => {
                let (left, right) = (Signed::new(terms, left, negated), Signed::new(terms, right, false));
                let body = |term| Signed { term, negated: left.negated != right.negated };
                !self.define(source, left.term, body(right.term), conjunct)
                    && !self.define(source, right.term, body(left.term), conjunct)
            }
            _ => true,
        });
    }

    /// The formula of a body that has been translated. A sum gets one only now.
    #[inline]
    pub(super) fn whole(&mut self, source: Source, Signed { term, negated }: Signed) -> Formula {
        if source.fragment.is_offset(term) {
            self.image(term).negated_if(negated)
        } else {
            self.term(source, term)
        }
    }

    #[inline]
    fn define(
        &mut self,
        Source { terms, fragment, .. }: Source,
        constant: Term,
        body: Signed,
        conjunct: Signed,
    ) -> bool {
        let is_free = terms.args(constant).is_empty()
            && matches!(terms.head(constant), Head::Apply(_))
            && self.progress[constant.index()] == Progress::Unseen;
        // `c = f(a, b)` may be an entry of a finite table, whose structure replacing `c` would hide.
        let is_table_entry = || {
            self.usage[constant.index()].may_be_value
                && matches!(terms.head(body.term), Head::Apply(_))
                && !terms.args(body.term).is_empty()
        };
        let accepted = is_free && fragment.is_whole(terms, body.term) && !is_table_entry();
        if accepted {
            self.progress[constant.index()] = Progress::Defined(self.definitions.len() as u32);
            self.definitions.push(Definition { constant, body, conjunct });
        }
        accepted
    }
}
