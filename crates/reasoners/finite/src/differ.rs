//! Disequalities between variables, each under a guard, in constant space.

use sat::{Conflict, Lit, Solver, Trail};

use crate::propagate::Cause;
use crate::{Finite, Variable};

/// While `guard` holds, `other` differs from this variable plus `shift`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Neighbour {
    pub other: Variable,
    pub shift: i32,
    pub guard: Lit,
}

impl Finite {
    /// Makes `guard` imply `left ≠ right + shift`, for two variables of one size.
    pub fn differ(&mut self, sat: &mut Solver, guard: Lit, left: Variable, right: Variable, shift: i32) {
        let guard = if sat.trail().is_true(guard) { Lit::TRUE } else { guard };
        if left == right {
            return sat.add_clause(&[!guard, Lit::TRUE.negated_if(shift == 0)]);
        }
        if sat.trail().is_false(guard) || shift.unsigned_abs() as usize >= self.lits(left).len() {
            return;
        }
        for (variable, other, shift) in [(left, right, -shift), (right, left, shift)] {
            self.neighbours.push(variable.index(), Neighbour { other, shift, guard });
            // The propagator will not hear of this value again.
            if let Some(value) = self.value(variable)
                && let Some(taken) = self.lit_within(other, value as i64 + i64::from(shift))
            {
                sat.add_clause(&[!guard, !self.lits(variable)[value], !taken]);
            }
        }
        if guard != Lit::TRUE {
            self.guarded.grow_to(guard.index() + 1);
            self.guarded.push(guard.index(), (right, Neighbour { other: left, shift, guard }));
        }
    }

    /// The sides and shift of the disequality `left ≠ right + shift`, if `guard` guards just that one.
    pub fn disequality(&self, guard: Lit) -> Option<(Variable, Variable, i32)> {
        match (guard.index() < self.guarded.count()).then(|| self.guarded.get(guard.index()))? {
            &[(right, Neighbour { other, shift, .. })] => Some((other, right, shift)),
            _ => None,
        }
    }

    /// Each disequality `left ≠ right + shift` once, with its guard.
    pub fn disequalities(&self) -> impl Iterator<Item = (Variable, Variable, i32, Lit)> {
        self.variables().flat_map(|right| {
            let edges = self.neighbours.get(right.index()).iter().filter(move |edge| edge.other < right);
            edges.map(move |edge| (edge.other, right, edge.shift, edge.guard))
        })
    }

    /// Propagates a disequality of the variable to which `lit` gives `value`.
    #[inline]
    pub(crate) fn keep_apart(
        &mut self,
        value: u32,
        lit: Lit,
        Neighbour { other, shift, guard }: Neighbour,
        trail: &mut Trail,
    ) -> Result<(), Conflict> {
        let value = value.wrapping_add_signed(shift);
        if value >= self.domains[other.index()].size {
            return Ok(());
        }
        let clash = self.lit(other, value);
        if guard == Lit::TRUE {
            self.exclude(clash, lit, trail)
        } else if trail.is_true(guard) {
            self.imply(!clash, Cause::Differ(lit, guard), trail)
        } else if trail.is_true(clash) {
            self.imply(!guard, Cause::Differ(lit, clash), trail)
        } else {
            Ok(())
        }
    }

    #[inline]
    pub(crate) fn enforce_guarded(&mut self, guard: Lit, trail: &mut Trail) -> Result<(), Conflict> {
        for index in 0..self.guarded.get(guard.index()).len() {
            let (variable, forth) = self.guarded.get(guard.index())[index];
            let back = Neighbour { other: variable, shift: -forth.shift, guard };
            for (variable, neighbour) in [(variable, forth), (forth.other, back)] {
                if let Some(value) = self.value(variable) {
                    self.keep_apart(value as u32, self.lits(variable)[value], neighbour, trail)?;
                }
            }
        }
        Ok(())
    }
}
