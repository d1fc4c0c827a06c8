//! Weighted sums of conditions.

use crate::{Integer, Op, SortError, Term, Terms};

impl Terms {
    /// The sum of the weights whose conditions hold, as a sum of `ite`s. It is real if any weight is.
    pub fn weighted_sum(
        &mut self,
        summands: impl IntoIterator<Item = (Term, Term)>,
    ) -> Result<Term, SortError> {
        let zero = self.numeral(Integer::ZERO);
        let summands = summands.into_iter().map(|(condition, weight)| {
            let zero = self.coerce(zero, self.sort(weight));
            self.op(Op::Ite, &[condition, weight, zero])
        });
        match summands.collect::<Result<Vec<_>, _>>()?[..] {
            [] => Ok(zero),
            ref summands => self.call_coerced(Op::Add.into(), summands),
        }
    }
}
