//! Weighted sums of conditions as integer terms.
//!
//! Compared with a constant or with another sum, a sum gives a count and leaves no trace. Only one that meets
//! some other term needs a value, and gets it through its binary digits.

use dashu_int::ops::BitTest;
use terms::{Integer, Sort};

use super::{Formula, Formulas, Kind, Tally};

/// A sum takes in an inner one of at most this many summands, so that a chain of them has linear size.
const MOST_COPIED: usize = 1 << 12;

impl Formulas {
    /// The term that a sum starts from, and its other arguments. Any other term is an empty sum.
    #[inline]
    fn addends(&self, term: Formula) -> (Formula, &[Formula]) {
        match (self.kind(term), self.args(term)) {
            (Kind::Sum, [start, summands @ ..]) => (*start, summands),
            _ => (term, &[]),
        }
    }

    /// `start + tally`
    pub fn sum(&mut self, start: Formula, mut tally: Tally) -> Formula {
        let (mut start, offset) = self.split(start);
        let (inner_start, inner) = self.addends(start);
        if inner.len() <= MOST_COPIED {
            tally.summands.extend(self.tally(inner).summands);
            start = inner_start;
        }
        tally.normalise();
        if !tally.summands.is_empty() {
            self.has_integers = true;
            let args = [vec![start], self.weigh(&tally.summands)].concat();
            start = self.intern(Kind::Sum, Sort::INT, &args);
        }
        self.plus(start, &(tally.constant + offset))
    }

    /// `left - right`, for two different terms that are no `Plus`, if they are sums with one start.
    #[inline]
    pub fn excess(&self, left: Formula, right: Formula) -> Option<Tally> {
        let ((left, added), (right, taken)) = (self.addends(left), self.addends(right));
        (left == right).then(|| {
            let mut excess = self.tally(added);
            excess.summands.extend((-self.tally(taken)).summands);
            excess
        })
    }

    /// The terms that add ever more summands of a sum or a count to its start, as `ite`s. A proof can follow these,
    /// since they have no fresh symbols.
    pub fn chain(&mut self, sum: Formula) -> Vec<Formula> {
        let (start, summands) =
            if self.kind(sum) == Kind::Sum { self.addends(sum) } else { (Formula::ZERO, self.args(sum)) };
        let mut chain = vec![start];
        for (condition, weight) in self.tally(summands).summands {
            let below = chain[chain.len() - 1];
            let above = self.plus(below, &weight);
            chain.push(self.ite(condition, above, below));
        }
        chain
    }

    /// Whether a term is the end of the [chain](Self::chain) of another, but for an offset.
    pub fn is_chain_of(&mut self, term: Formula, sum: Formula) -> bool {
        self.kind(sum) == Kind::Sum && self.chain(sum).pop().is_some_and(|end| self.base(end) == term)
    }

    /// A formula that gives a sum its value, and can be made true whatever the conditions are.
    ///
    /// Fresh conditions spell the weight in binary, and each is a step in a chain of terms from the start to the
    /// sum. Steps are pairs of orderings, so that a bound on the sum is explained by only the digits that it needs.
    pub fn define_sum(&mut self, sum: Formula) -> Formula {
        let (mut below, summands) = self.addends(sum);
        let (mut tally, mut conjuncts) = (self.tally(summands), Vec::new());
        for place in (0..tally.total_weight().bit_len()).rev() {
            let [digit, above] = [Sort::BOOL, Sort::INT].map(|sort| {
                let symbol = self.new_symbol();
                self.constant(symbol, sort)
            });
            let step = Integer::ONE << place;
            let [rises, stays] =
                [self.at_most(below, above, -&step), self.at_most(above, below, Integer::ZERO)];
            conjuncts.extend([
                self.at_most(below, above, Integer::ZERO),
                self.at_most(above, below, step.clone()),
                self.ite(digit, rises, stays),
            ]);
            tally.add(digit, -step);
            below = above;
        }
        conjuncts.extend([self.exactly(tally, Integer::ZERO), self.equal(sum, below)]);
        self.and(&mut conjuncts)
    }
}
