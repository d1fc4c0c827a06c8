//! Following the trail: a variable that gets a value loses the others, and tells its constraints.

use sat::{Conflict, Lit, Theory, Trail};

use crate::{Finite, NONE, Variable};

/// What the positive literal of a variable of the search says: that a variable has a value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Event {
    pub variable: Variable,
    pub value: u32,
    /// Whether its negation gives the variable the value before.
    pub is_boolean: bool,
}

/// The argument by which a literal was implied.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cause {
    /// It denies a value that this literal gives to the same variable, or to one that always differs.
    Rival(Lit),
    /// A disequality cannot have its guard and one value on both sides. These are two of the three.
    Differ(Lit, Lit),
    /// `premise` implies it, given the arguments of the lookup. With `open` naming one of the arguments,
    /// that one is left out and the lookup's result is needed instead.
    Lookup { premise: Lit, lookup: u32, open: u32 },
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Undo {
    Fix(Variable),
    Link(Variable, Variable),
    Support(Lit),
}

impl Finite {
    #[inline]
    pub(crate) fn imply(&mut self, lit: Lit, cause: Cause, trail: &mut Trail) -> Result<(), Conflict> {
        if trail.is_true(lit) {
            return Ok(());
        }
        self.causes.push(cause);
        trail.imply(lit, self.causes.len() as u32 - 1)
    }

    /// Makes `lit` false because `rival` is true.
    #[inline]
    pub(crate) fn exclude(&mut self, lit: Lit, rival: Lit, trail: &mut Trail) -> Result<(), Conflict> {
        if !trail.is_assigned(lit.var()) {
            trail.imply_by(!lit, rival);
            return Ok(());
        }
        self.imply(!lit, Cause::Rival(rival), trail)
    }

    fn fix(&mut self, variable: Variable, value: u32, lit: Lit, trail: &mut Trail) -> Result<(), Conflict> {
        for other in (0..self.domains[variable.index()].size).filter(|&other| other != value) {
            self.exclude(self.lit(variable, other), lit, trail)?;
        }
        self.domains[variable.index()].value = value;
        self.undo.push(Undo::Fix(variable));
        for index in 0..self.neighbours.get(variable.index()).len() {
            self.keep_apart(value, lit, self.neighbours.get(variable.index())[index], trail)?;
        }
        self.follow_links(variable, value, lit, true, trail)?;
        self.advance_lookups(variable, trail)
    }
}

impl Theory for Finite {
    #[inline]
    fn assert(&mut self, lit: Lit, trail: &mut Trail) -> Result<(), Conflict> {
        if lit.index() < self.guarded.count() {
            self.enforce_guarded(lit, trail)?;
        }
        let Some(&Some(Event { variable, value, is_boolean })) = self.events.get(lit.var().index()) else {
            return Ok(());
        };
        if lit.is_positive() || is_boolean {
            self.fix(variable, value - u32::from(!lit.is_positive()), lit, trail)?;
        } else if self.value(variable).is_none() {
            self.follow_links(variable, value, lit, false, trail)?;
        }
        self.withdraw_supports(lit, trail)
    }

    fn explain(&mut self, _: Lit, hint: u32, _: &Trail, premises: &mut Vec<Lit>) {
        match self.causes[hint as usize] {
            Cause::Rival(rival) => premises.push(rival),
            Cause::Differ(first, second) => premises.extend([first, second]),
            Cause::Lookup { premise, lookup, open } => {
                premises.push(premise);
                let lookup = self.lookups[lookup as usize];
                for index in lookup.arguments() {
                    let variable =
                        if index == open { lookup.result } else { self.arguments[index as usize].0 };
                    premises.push(self.lit(variable, self.domains[variable.index()].value));
                }
            }
        }
    }

    #[inline]
    fn push_level(&mut self) {
        self.levels.push((self.undo.len(), self.causes.len()));
    }

    fn backtrack(&mut self, level: usize) {
        let (undo, causes) = self.levels[level];
        self.levels.truncate(level);
        self.causes.truncate(causes);
        for change in self.undo.drain(undo..) {
            match change {
                Undo::Fix(variable) => self.domains[variable.index()].value = NONE,
                Undo::Link(result, cell) => {
                    self.links.pop(result.index());
                    self.links.pop(cell.index());
                }
                Undo::Support(lit) => self.supports.pop(lit.index()),
            }
        }
    }
}
