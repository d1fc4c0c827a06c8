//! Resolution and contraction.

use hashbrown::HashSet;
use terms::{Head, Op, Term, Terms};

use super::{Step, Verdict, ensure};

/// A set of literals. Each is known by what stands under its sign, doubled, plus one for `(not p)`, for any `p`.
#[derive(Default)]
pub(super) struct Resolvent {
    /// By term: its number as a literal.
    numbers: Vec<u32>,
    /// By literal: the step whose resolvent has it.
    stamps: Vec<u64>,
    stamp: u64,
    size: usize,
}

impl Resolvent {
    fn begin(&mut self, terms: &Terms) {
        let number =
            |index: usize| match (terms.head(Term::from_index(index)), terms.args(Term::from_index(index))) {
                (Head::Op(Op::Not), [operand]) => 2 * operand.index() as u32 + 1,
                _ => 2 * index as u32,
            };
        self.numbers.extend((self.numbers.len()..terms.term_count()).map(number));
        self.stamps.resize(2 * terms.term_count(), 0);
        (self.stamp, self.size) = (self.stamp + 2, 0);
    }

    #[inline]
    fn number(&self, term: Term) -> usize {
        self.numbers[term.index()] as usize
    }

    #[inline]
    fn has(&self, literal: usize) -> bool {
        self.stamps[literal] >= self.stamp
    }

    #[inline]
    fn insert(&mut self, literal: usize) {
        self.size += usize::from(!self.has(literal));
        self.stamps[literal] = self.stamp;
    }

    /// A literal of the set whose complement is this term.
    #[inline]
    fn opposite(&self, term: Term) -> Option<usize> {
        let (own, negation) = (self.number(term), 2 * term.index() + 1);
        let unnegated = (own % 2 == 1).then(|| self.numbers[own / 2] as usize);
        unnegated.filter(|&held| self.has(held)).or(self.has(negation).then_some(negation))
    }

    /// Whether the clause has just these literals.
    fn is(&mut self, clause: &[Term]) -> bool {
        let has_all = clause.iter().all(|&term| self.has(self.number(term)));
        for &term in clause.iter().filter(|_| has_all) {
            let stamp = &mut self.stamps[self.numbers[term.index()] as usize];
            self.size -= usize::from(std::mem::replace(stamp, self.stamp + 1) == self.stamp);
        }
        has_all && self.size == 0
    }
}

/// Resolves the premises from left to right, and wants exactly the set of literals that remains.
///
/// The arguments give each pivot, then `true` if the resolvent so far holds it and `false` if that holds
/// its negation. Without them, the pivot is the first literal of the premise whose complement is there.
pub(super) fn resolution(step: &Step, resolvent: &mut Resolvent) -> Verdict {
    let mut premises = step.premises();
    let (Some(first), 1..) = (premises.next(), premises.len()) else {
        return Err("the rule needs at least two premises");
    };
    if !step.args.is_empty() && step.args.len() != 2 * premises.len() {
        return Err("the arguments must be a pivot and a polarity for each premise but the first");
    }
    resolvent.begin(step.terms);
    first.iter().for_each(|&term| resolvent.insert(resolvent.number(term)));
    for (position, premise) in premises.enumerate() {
        let (held, offered) = match step.args.get(2 * position..2 * position + 2) {
            Some(&[pivot, Term::TRUE]) => (resolvent.number(pivot), 2 * pivot.index() + 1),
            Some(&[pivot, Term::FALSE]) => (2 * pivot.index() + 1, resolvent.number(pivot)),
            Some(_) => return Err("a polarity must be true or false"),
            None => {
                let clash = premise
                    .iter()
                    .find_map(|&term| Some((resolvent.opposite(term)?, resolvent.number(term))));
                clash.ok_or("a premise does not resolve with those before it")?
            }
        };
        let (was_held, mut copies) = (resolvent.has(held), 0);
        (resolvent.stamps[held], resolvent.size) = (0, resolvent.size - usize::from(was_held));
        for &term in premise {
            match resolvent.number(term) {
                literal if literal == offered => copies += 1,
                literal => resolvent.insert(literal),
            }
        }
        if !was_held || copies != 1 {
            return Err("a pivot does not occur as stated, and just once in its premise");
        }
    }
    if resolvent.is(step.clause) { Ok(()) } else { Err("the clause is not the resolvent of the premises") }
}

/// The premise, with only the first copy of each literal.
pub(super) fn contraction(step: &Step) -> Verdict {
    let (premise, mut seen) = (step.only_premise()?, HashSet::new());
    ensure(step.args.is_empty() && premise.iter().filter(|&&literal| seen.insert(literal)).eq(step.clause))
}
