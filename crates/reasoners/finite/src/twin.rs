//! The constraints, read plainly, against which debug builds check explanations.

use sat::Lit;

use crate::lookup::Lookup;
use crate::{Finite, Variable};

impl Finite {
    /// Whether the literals that `holds` takes give a variable two values, or break a disequality or a lookup.
    pub fn is_plainly_broken(&self, holds: impl Fn(Lit) -> bool) -> bool {
        let holds = &holds;
        let values =
            |variable| (0..self.lits(variable).len()).filter(move |&value| holds(self.lits(variable)[value]));
        let is_met = |(left, right, shift, guard): (Variable, Variable, i32, Lit)| {
            holds(guard)
                && values(right)
                    .any(|value| self.lit_within(left, value as i64 + i64::from(shift)).is_some_and(holds))
        };
        let lacks = |variable, value: usize| {
            holds(!self.lits(variable)[value]) || values(variable).any(|other| other != value)
        };
        let is_wrong = |lookup: &Lookup| {
            let mut arguments = lookup.arguments().map(|index| self.arguments[index as usize]);
            let place = arguments.try_fold(lookup.first_cell as usize, |place, (argument, stride)| {
                Some(place + stride as usize * values(argument).next()?)
            });
            place.map(|place| self.cells[place]).is_some_and(|cell| {
                values(cell).any(|value| lacks(lookup.result, value))
                    || values(lookup.result).any(|value| lacks(cell, value))
            })
        };
        self.variables().any(|variable| values(variable).count() > 1)
            || self.disequalities().any(is_met)
            || self.lookups.iter().any(is_wrong)
    }
}
