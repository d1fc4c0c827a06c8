//! Counts: comparisons of a weighted sum of conditions with a constant.
//!
//! A count has positive weights with no common factor, no condition twice, and its oldest condition not
//! negated. So a bound from above and the opposite bound from below are one node with two signs.

use std::ops::Neg;

use dashu_int::ops::{Abs, DivEuclid, Gcd};
use terms::{Integer, Sort};

use super::{Formula, Formulas, Kind};

/// A constant plus the weights of the conditions that hold.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    pub summands: Vec<(Formula, Integer)>,
    pub constant: Integer,
}

impl From<Integer> for Tally {
    fn from(constant: Integer) -> Self {
        Self { summands: Vec::new(), constant }
    }
}

impl Neg for Tally {
    type Output = Self;

    fn neg(mut self) -> Self {
        self.summands.iter_mut().for_each(|(_, weight)| *weight = -&*weight);
        Self { constant: -self.constant, ..self }
    }
}

impl Tally {
    #[inline]
    pub fn add(&mut self, condition: Formula, weight: Integer) {
        match condition {
            Formula::TRUE => self.constant += weight,
            Formula::FALSE => {}
            _ if weight.is_zero() => {}
            _ => self.summands.push((condition, weight)),
        }
    }

    /// Leaves each condition once, the oldest first, with the sign that makes its weight positive. The
    /// constant is then the least value.
    pub fn normalise(&mut self) {
        let Self { summands, constant } = self;
        let mut negate = |(condition, weight): &mut (Formula, Integer)| {
            *constant += &*weight;
            (*condition, *weight) = (!*condition, -&*weight);
        };
        summands.iter_mut().filter(|summand| summand.0.is_negated()).for_each(&mut negate);
        summands.sort_by_key(|summand| summand.0);
        summands.dedup_by(|next, kept| {
            let is_same = next.0 == kept.0;
            if is_same {
                kept.1 += &next.1;
            }
            is_same
        });
        summands.retain(|summand| !summand.1.is_zero());
        summands.iter_mut().filter(|summand| summand.1 < Integer::ZERO).for_each(negate);
    }

    pub fn total_weight(&self) -> Integer {
        self.summands.iter().map(|summand| &summand.1).sum()
    }

    /// Divides positive weights by their greatest common factor, and returns it.
    fn reduce(&mut self) -> Integer {
        let mut factor = self.summands.first().map_or(Integer::ONE, |summand| summand.1.clone().abs());
        for (_, weight) in &self.summands {
            if factor.is_one() {
                return factor;
            }
            factor = factor.gcd(weight).into();
        }
        self.summands.iter_mut().for_each(|(_, weight)| *weight /= &factor);
        factor
    }
}

impl Formulas {
    /// The condition and the weight of an argument of `AtLeast` or `Sum`.
    #[inline]
    pub fn summand(&self, arg: Formula) -> (Formula, Integer) {
        match self.kind(arg) {
            Kind::Weighted(weight) => (self.args(arg)[0], self.integer(weight)),
            _ => (arg, Integer::ONE),
        }
    }

    /// The sum of such arguments.
    pub fn tally(&self, args: &[Formula]) -> Tally {
        let mut tally = Tally::default();
        args.iter()
            .map(|&arg| self.summand(arg))
            .for_each(|(condition, weight)| tally.add(condition, weight));
        tally
    }

    /// The sorted arguments for summands with positive weights.
    pub(super) fn weigh(&mut self, summands: &[(Formula, Integer)]) -> Vec<Formula> {
        let arg = |(condition, weight): &(Formula, Integer)| {
            if weight.is_one() {
                return *condition;
            }
            let weight = self.number(weight);
            self.intern(Kind::Weighted(weight), Sort::BOOL, &[*condition])
        };
        let mut args: Vec<_> = summands.iter().map(arg).collect();
        args.sort_unstable();
        args
    }

    /// `tally >= threshold`
    pub fn at_least(&mut self, mut tally: Tally, threshold: Integer) -> Formula {
        tally.normalise();
        let factor = tally.reduce();
        let (mut threshold, total) =
            (-(&tally.constant - threshold).div_euclid(factor), tally.total_weight());
        if threshold <= Integer::ZERO || total < threshold {
            return Formula::TRUE.negated_if(total < threshold);
        }
        let negated = tally.summands[0].0.is_negated();
        if negated {
            tally.summands.iter_mut().for_each(|(condition, _)| *condition = !*condition);
            threshold = &total - threshold + 1;
        }
        let weights = || tally.summands.iter().map(|summand| &summand.1);
        let conditions = || tally.summands.iter().map(|summand| summand.0).collect::<Vec<_>>();
        let spare = total - &threshold;
        let count = if weights().all(|weight| *weight >= threshold) {
            self.or(&mut conditions())
        } else if weights().all(|weight| *weight > spare) {
            self.and(&mut conditions())
        } else {
            let (args, threshold) = (self.weigh(&tally.summands), self.number(&threshold));
            self.intern(Kind::AtLeast(threshold), Sort::BOOL, &args)
        };
        count.negated_if(negated)
    }

    /// `tally = value`
    pub fn exactly(&mut self, tally: Tally, value: Integer) -> Formula {
        let above = self.at_least(tally.clone(), &value + 1);
        let reached = self.at_least(tally, value);
        self.and(&mut [reached, !above])
    }

    /// A signed count as the weights that it loses if each condition fails, and how much it can afford to lose.
    pub fn losses(&self, count: Formula) -> (Vec<(Formula, Integer)>, Integer) {
        let Kind::AtLeast(threshold) = self.kind(count) else { unreachable!("it is a count") };
        let (mut tally, threshold) = (self.tally(self.args(count)), self.integer(threshold));
        tally.summands.iter_mut().for_each(|summand| summand.0 = summand.0.negated_if(count.is_negated()));
        let spare = if count.is_negated() { threshold - 1 } else { tally.total_weight() - threshold };
        (tally.summands, spare)
    }
}
