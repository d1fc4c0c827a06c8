//! Adding the atoms and lemmas that the theories asked for.

use closure::{Equality, Node, Suggestion};
use offset::Offset;
use sat::Lit;

use super::combine::Split;
use super::search::Search;
use crate::record::Argument;

impl<O: Offset> Search<O> {
    pub fn add_lemmas(&mut self) {
        self.cite(Argument::Theory);
        for split in std::mem::take(&mut self.theories.splits) {
            self.split(split);
        }
        for suggestion in self.theories.closure.take_suggestions() {
            self.lemmas += 1;
            match suggestion {
                // A proof has no term for a partial application.
                Suggestion::Atom(Equality { left, .. })
                    if self.sat.trace().is_some() && self.theories.closure.is_partial(left) => {}
                Suggestion::Atom(equality) => _ = self.derived_equality(equality),
                Suggestion::Congruence(left, right) => self.add_congruence_axiom(left, right),
            }
        }
    }

    fn derived_equality(&mut self, Equality { left, right, offset }: Equality<O>) -> Lit {
        let offset = self.narrow(&offset.to_integer());
        self.equality(left, right, offset)
    }

    fn split(&mut self, Split { equality, try_equal }: Split<O>) {
        self.lemmas += 1;
        let Equality { left, right, offset } = equality.clone();
        let (equal, offset) = (self.derived_equality(equality), offset.to_integer());
        let offsets = (self.narrow(&offset), self.narrow(&-offset));
        let (above, below) = (!self.at_most(left, right, offsets.0), !self.at_most(right, left, offsets.1));
        for strict in [above, below] {
            self.theories.rely_on(strict);
            self.must_decide(strict);
            self.sat.add_lemma(&[!equal, !strict]);
        }
        self.sat.add_lemma(&[equal, above, below]);
        if try_equal {
            self.sat.prefer(equal);
        }
    }

    /// Only for complete applications: those that are partial have no atoms to speak of them.
    fn add_congruence_axiom(&mut self, left: Node, right: Node) {
        let closure = &self.theories.closure;
        if closure.is_partial(left) {
            return;
        }
        let pairs = closure.arguments(left).zip(closure.arguments(right));
        let equality = |((left, from), (right, to)): ((Node, &O), (Node, &O))| Equality {
            left,
            right,
            offset: to.minus(from),
        };
        let premises: Vec<_> = pairs.filter(|(left, right)| left != right).map(equality).collect();
        if premises.iter().any(|premise| closure.is_boolean(premise.left)) {
            return;
        }
        let results = closure.literal(left).zip(closure.literal(right));
        let mut clause: Vec<_> =
            premises.into_iter().map(|premise| !self.derived_equality(premise)).collect();
        match results {
            Some((left, right)) => {
                for conclusion in [[!left, right], [left, !right]] {
                    self.sat.add_lemma(&[&clause[..], &conclusion].concat());
                }
            }
            None => {
                clause.push(self.equality(left, right, O::default()));
                self.sat.add_lemma(&clause);
            }
        }
    }
}
