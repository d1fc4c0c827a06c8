//! Handing a count to the reasoner for counts.

use dashu_int::ops::UnsignedAbs;
use sat::Lit;

use super::Clausifying;
use crate::formula::Formula;
use crate::stop::Stopped;

impl Clausifying<'_> {
    /// Adds the row of `count ∨ excuse`. Like a clause, it needs each condition with only one sign.
    pub(super) fn define_count(&mut self, count: Formula, excuse: Lit) -> Result<(), Stopped> {
        let (losses, spare) = self.formulas.losses(count);
        let mut summands = Vec::with_capacity(losses.len());
        for (condition, weight) in losses {
            summands.push((!self.require(condition)?, weight.unsigned_abs()));
        }
        self.nodes.core.add_count(!excuse, &summands, &spare.unsigned_abs());
        Ok(())
    }
}
