//! Handing a count to the reasoner for counts.

use count::Counts;
use dashu_int::ops::UnsignedAbs;
use sat::Lit;

use super::Clausifying;
use crate::formula::{Formula, Kind};
use crate::record::Argument;
use crate::stop::Stopped;

impl Clausifying<'_> {
    /// Adds the row of `count ∨ excuse`. Like a clause, it needs each condition with only one sign.
    pub(super) fn define_count(&mut self, count: Formula, excuse: Lit) -> Result<(), Stopped> {
        let (losses, spare) = self.formulas.losses(count);
        if self.nodes.core.journal().is_on()
            && !Counts::takes_whole(&losses.iter().map(|loss| (&loss.1).unsigned_abs()).sum())
        {
            return self.define_by_chain(count, excuse);
        }
        let mut summands = Vec::with_capacity(losses.len());
        for (condition, weight) in losses {
            summands.push((!self.require(condition)?, weight.unsigned_abs()));
        }
        self.nodes.core.add_count(count, !excuse, &summands, &spare.unsigned_abs());
        Ok(())
    }

    /// The reasoner would add huge weights digit by digit, with carries that no proof has a term for.
    fn define_by_chain(&mut self, count: Formula, excuse: Lit) -> Result<(), Stopped> {
        let Kind::AtLeast(threshold) = self.formulas.kind(count) else { unreachable!("it is a count") };
        let (total, threshold) = (
            self.formulas.chain(count).pop().expect("a chain has a start"),
            self.formulas.integer(threshold),
        );
        let reached = self.formulas.at_most(Formula::ZERO, total, -threshold).negated_if(count.is_negated());
        self.add([reached], excuse, Argument::Chain(count, reached))
    }
}
