//! Propagating `result = table[arguments]`.
//!
//! Once all arguments have values, the result is linked to one cell and they share all that is learned
//! of either. With the result and all arguments but one known, each value of that argument stays
//! possible only while the cell that it selects can still hold the result.

use std::ops::Range;

use sat::{Conflict, Lit, Solver, Trail};

use crate::propagate::{Cause, Undo};
use crate::{Finite, NONE, Table, Variable};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Lookup {
    pub result: Variable,
    /// The cell selected when all unknown arguments are zero.
    pub first_cell: u32,
    pub first_argument: u32,
    pub argument_end: u32,
}

impl Lookup {
    #[inline]
    pub fn arguments(&self) -> Range<u32> {
        self.first_argument..self.argument_end
    }
}

/// The other end of an equality that a lookup has resolved to.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Link {
    other: Variable,
    lookup: u32,
}

/// A value of the open argument of a lookup, which depends on one cell holding the result.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Support {
    value: Lit,
    lookup: u32,
    open: u32,
}

impl Finite {
    /// Stores a table for [`Self::lookup`].
    pub fn table(&mut self, cells: &[Variable]) -> Table {
        self.cells.extend(cells);
        Table((self.cells.len() - cells.len()) as u32)
    }

    /// Requires `result = table[arguments]`, before any search. The table has a cell for every combination of
    /// their values.
    pub fn lookup(&mut self, sat: &mut Solver, result: Variable, table: Table, arguments: &[Variable]) {
        let mut lookup = Lookup { result, first_cell: table.0, ..Lookup::default() };
        let (mut stride, mut unknown) = (1, Vec::new());
        for &argument in arguments.iter().rev() {
            match self.value(argument) {
                Some(value) => lookup.first_cell += stride * value as u32,
                None => unknown.push((argument, stride)),
            }
            stride *= self.lits(argument).len() as u32;
        }
        let cell = |this: &Self, offset: u32| this.cells[(lookup.first_cell + offset) as usize];
        match (&unknown[..], self.value(result)) {
            ([], _) => self.equal(sat, Lit::TRUE, result, cell(self, 0), 0),
            (&[(argument, stride)], Some(value)) => {
                for (index, &lit) in (0..).zip(self.lits(argument)) {
                    sat.add_clause(&[!lit, self.lits(cell(self, stride * index))[value]]);
                }
                self.probes.extend((arguments.len() == 1).then_some((table, value, argument)));
            }
            _ => self.add_lookup(lookup, &unknown),
        }
    }

    /// How many lookups needed the propagator. They are numbered in that order.
    pub fn lookup_count(&self) -> usize {
        self.lookups.len()
    }

    /// The number of the lookup that implied a literal with this hint, if one did.
    pub fn lookup_behind(&self, hint: u32) -> Option<usize> {
        if let Cause::Lookup { lookup, .. } = self.causes[hint as usize] {
            Some(lookup as usize)
        } else {
            None
        }
    }

    fn add_lookup(&mut self, lookup: Lookup, unknown: &[(Variable, u32)]) {
        let (index, first_argument) = (self.lookups.len() as u32, self.arguments.len() as u32);
        for &(variable, stride) in unknown {
            // An argument that occurs twice moves along a diagonal.
            match self.arguments[first_argument as usize..].iter_mut().find(|known| known.0 == variable) {
                Some(known) => known.1 += stride,
                None => {
                    self.arguments.push((variable, stride));
                    self.readers.push(variable.index(), index);
                }
            }
        }
        self.writers.push(lookup.result.index(), index);
        self.lookups.push(Lookup { first_argument, argument_end: self.arguments.len() as u32, ..lookup });
    }

    #[inline]
    pub(crate) fn follow_links(
        &mut self,
        variable: Variable,
        value: u32,
        premise: Lit,
        has_it: bool,
        trail: &mut Trail,
    ) -> Result<(), Conflict> {
        for index in 0..self.links.get(variable.index()).len() {
            let Link { other, lookup } = self.links.get(variable.index())[index];
            self.imply(
                self.lit(other, value).negated_if(!has_it),
                Cause::Lookup { premise, lookup, open: NONE },
                trail,
            )?;
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn withdraw_supports(&mut self, premise: Lit, trail: &mut Trail) -> Result<(), Conflict> {
        for index in 0..self.supports.get(premise.index()).len() {
            let Support { value, lookup, open } = self.supports.get(premise.index())[index];
            self.imply(!value, Cause::Lookup { premise, lookup, open }, trail)?;
        }
        Ok(())
    }

    /// The cell that the known arguments lead to, and the unknown one or `NONE`; nothing if there are more.
    #[inline]
    fn locate(&self, lookup: &Lookup) -> Option<(u32, u32)> {
        let (mut cell, mut open) = (lookup.first_cell, NONE);
        for index in lookup.arguments() {
            let (variable, stride) = self.arguments[index as usize];
            match self.domains[variable.index()].value {
                NONE if open == NONE => open = index,
                NONE => return None,
                value => cell += stride * value,
            }
        }
        Some((cell, open))
    }

    /// Takes the lookups of a variable that has just got its value one step further.
    #[inline]
    pub(crate) fn advance_lookups(&mut self, variable: Variable, trail: &mut Trail) -> Result<(), Conflict> {
        for place in 0..self.readers.get(variable.index()).len() {
            let index = self.readers.get(variable.index())[place];
            let lookup = self.lookups[index as usize];
            match self.locate(&lookup) {
                Some((cell, NONE)) => self.link(index, lookup.result, self.cells[cell as usize], trail)?,
                Some((cell, open)) => self.narrow(index, lookup.result, cell, open, trail)?,
                None => {}
            }
        }
        for place in 0..self.writers.get(variable.index()).len() {
            let index = self.writers.get(variable.index())[place];
            if let Some((cell, open)) = self.locate(&self.lookups[index as usize])
                && open != NONE
            {
                self.narrow(index, variable, cell, open, trail)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn link(
        &mut self,
        lookup: u32,
        result: Variable,
        cell: Variable,
        trail: &mut Trail,
    ) -> Result<(), Conflict> {
        let cause = |premise| Cause::Lookup { premise, lookup, open: NONE };
        for (from, to) in [(cell, result), (result, cell)] {
            let value = self.domains[from.index()].value;
            if value != NONE {
                return self.imply(self.lit(to, value), cause(self.lit(from, value)), trail);
            }
        }
        self.links.push(result.index(), Link { other: cell, lookup });
        self.links.push(cell.index(), Link { other: result, lookup });
        self.undo.push(Undo::Link(result, cell));
        for value in 0..self.lits(result).len() as u32 {
            let (left, right) = (!self.lit(result, value), !self.lit(cell, value));
            if trail.is_true(left) {
                self.imply(right, cause(left), trail)?;
            } else if trail.is_true(right) {
                self.imply(left, cause(right), trail)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn narrow(
        &mut self,
        lookup: u32,
        result: Variable,
        first_cell: u32,
        open: u32,
        trail: &mut Trail,
    ) -> Result<(), Conflict> {
        let wanted = self.domains[result.index()].value;
        if wanted == NONE {
            return Ok(());
        }
        let (argument, stride) = self.arguments[open as usize];
        for index in 0..self.lits(argument).len() as u32 {
            let value = self.lit(argument, index);
            if trail.is_false(value) {
                continue;
            }
            let premise = !self.lit(self.cells[(first_cell + stride * index) as usize], wanted);
            if trail.is_true(premise) {
                self.imply(!value, Cause::Lookup { premise, lookup, open }, trail)?;
            } else if !trail.is_false(premise) {
                self.supports.push(premise.index(), Support { value, lookup, open });
                self.undo.push(Undo::Support(premise));
            }
        }
        Ok(())
    }
}
