//! Unfolding the tallies of a linear form into weighted conditions.

use std::collections::BinaryHeap;

use terms::{Head, Integer, Op, Term, Terms};

use super::linear::Linear;
use super::{Progress, Simplifier, Source};
use crate::formula::{Formula, Tally};

/// `plus - minus + tally`
pub(super) struct Sides {
    pub plus: Formula,
    pub minus: Formula,
    pub tally: Tally,
}

/// The condition and the branches of an `ite` of two numerals.
#[inline]
fn choice(terms: &Terms, term: Term) -> Option<(Term, &Integer, &Integer)> {
    let (Head::Op(Op::Ite), &[condition, then, otherwise]) = (terms.head(term), terms.args(term)) else {
        return None;
    };
    let (Head::Numeral(then), Head::Numeral(otherwise)) = (terms.head(then), terms.head(otherwise)) else {
        return None;
    };
    Some((condition, then, otherwise))
}

#[inline]
pub(super) fn condition_of_choice(terms: &Terms, term: Term) -> Option<Term> {
    choice(terms, term).map(|(condition, ..)| condition)
}

/// A multiple of a tally that counts only if a guard holds.
type Pending = (Term, Formula, Integer);

impl Simplifier {
    /// The formula of a side of a difference. An `ite` of numerals in a sum has none until it is one.
    pub(super) fn side(&mut self, Source { terms, .. }: Source, term: Option<Term>) -> Formula {
        let Some(term) = term else { return Formula::ZERO };
        if let Progress::Done(formula) = self.progress[term.index()] {
            return formula;
        }
        let (condition, then, otherwise) = choice(terms, term).expect("other operands are translated first");
        let [then, otherwise] = [then, otherwise].map(|value| self.formulas.plus(Formula::ZERO, value));
        self.formulas.ite(self.image(condition), then, otherwise)
    }

    /// Takes apart a form that is `x - y` plus tallies.
    pub(super) fn sides(&mut self, source: Source, form: &Linear) -> Sides {
        let tallies = &source.fragment.tallies;
        let rest = tallies.without(form).as_difference().expect("the form fits");
        let (mut tally, mut pending) = (Tally::from(form.constant.clone()), BinaryHeap::new());
        let own = form.monomials.iter().filter(|monomial| tallies.contains(monomial.0));
        pending.extend(own.map(|(term, factor)| (*term, Formula::TRUE, factor.clone())));
        // The newest goes first, so that a shared tally is unfolded once, with all its factors added up.
        while let Some((term, guard, mut factor)) = pending.pop() {
            while pending.peek().is_some_and(|next| (next.0, next.1) == (term, guard)) {
                factor += pending.pop().map_or(Integer::ZERO, |same| same.2);
            }
            self.unfold_tally(source, (term, guard, factor), &mut tally, &mut pending);
        }
        Sides { plus: self.side(source, rest.plus), minus: self.side(source, rest.minus), tally }
    }

    fn unfold_tally(
        &mut self,
        Source { terms, fragment, .. }: Source,
        (term, guard, factor): Pending,
        tally: &mut Tally,
        pending: &mut BinaryHeap<Pending>,
    ) {
        if let Some(monomials) = fragment.tallies.unbundle(term) {
            for (inner, own) in monomials {
                match choice(terms, *inner) {
                    Some((condition, then, otherwise)) => {
                        self.add_choice(tally, guard, condition, [then, otherwise], &(own * &factor))
                    }
                    None => pending.push((*inner, guard, own * &factor)),
                }
            }
            return;
        }
        let condition = terms.args(term)[0];
        let [then, otherwise] = [1, 2].map(|branch| fragment.linear(terms, terms.args(term)[branch]));
        self.add_choice(tally, guard, condition, [&then.constant, &otherwise.constant], &factor);
        let mut defer = |branch: &Linear, guard| {
            pending.extend(branch.monomials.iter().map(|(inner, own)| (*inner, guard, own * &factor)));
        };
        if then.monomials == otherwise.monomials {
            return defer(&then, guard);
        }
        for (branch, condition) in [(then, self.image(condition)), (otherwise, !self.image(condition))] {
            defer(&branch, self.formulas.and(&mut [guard, condition]));
        }
    }

    /// Adds `factor * ite(condition, then, otherwise)` where `guard` holds.
    fn add_choice(
        &mut self,
        tally: &mut Tally,
        guard: Formula,
        condition: Term,
        [then, otherwise]: [&Integer; 2],
        factor: &Integer,
    ) {
        tally.add(guard, otherwise * factor);
        tally.add(self.formulas.and(&mut [guard, self.image(condition)]), (then - otherwise) * factor);
    }
}
