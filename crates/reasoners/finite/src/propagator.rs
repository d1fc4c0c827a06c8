//! The theory of finite-domain variables: one value each, disequalities, and the state of the lookups.

use sat::{Conflict, Lists, Lit, Theory, Trail};

use crate::Variable;
use crate::lookup::{Link, Lookup, Support};

pub(crate) const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Domain {
    first_lit: u32,
    size: u32,
    /// `NONE` until the propagator has seen a value literal true.
    pub value: u32,
}

/// What a literal says: that a variable has a value, or that it has not.
#[derive(Clone, Copy, Debug)]
struct Event {
    variable: Variable,
    value: u32,
    has_it: bool,
}

/// `premise` implies a literal, given the arguments of a lookup, if any. With `open` naming one of the
/// arguments, that one is left out and the lookup's result is needed instead.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cause {
    pub premise: Lit,
    pub lookup: u32,
    pub open: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Undo {
    Fix(Variable),
    Link(Variable, Variable),
    Support(Lit),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Propagator {
    pub domains: Vec<Domain>,
    lits: Vec<Lit>,
    /// By literal.
    events: Vec<Option<Event>>,
    /// By variable: those that it must differ from.
    pub neighbours: Lists<Variable>,
    pub cells: Vec<Variable>,
    pub lookups: Vec<Lookup>,
    /// The unknown arguments of the lookups, with their strides.
    pub arguments: Vec<(Variable, u32)>,
    /// By variable: the lookups that have it as an argument, and as their result.
    pub readers: Lists<u32>,
    pub writers: Lists<u32>,
    /// By variable: those that a resolved lookup makes equal to it.
    pub links: Lists<Link>,
    /// By literal: the argument values that go when it becomes true.
    pub supports: Lists<Support>,
    causes: Vec<Cause>,
    pub undo: Vec<Undo>,
    /// The lengths of `undo` and `causes` when each level opened.
    levels: Vec<(usize, usize)>,
}

impl Propagator {
    pub fn add_variable(&mut self, lits: &[Lit]) -> Variable {
        let variable = Variable(self.domains.len() as u32);
        let value = lits.iter().position(|&lit| lit == Lit::TRUE).map_or(NONE, |value| value as u32);
        self.domains.push(Domain { first_lit: self.lits.len() as u32, size: lits.len() as u32, value });
        self.lits.extend(lits);
        let end = lits.iter().map(|lit| 2 * lit.var().index() + 2).fold(self.events.len(), usize::max);
        self.events.resize(end, None);
        self.supports.grow_to(end);
        for has_it in [false, true] {
            for (value, &lit) in (0..).zip(lits).filter(|(_, lit)| lit.var() != Lit::TRUE.var()) {
                self.events[lit.negated_if(!has_it).index()] = Some(Event { variable, value, has_it });
            }
        }
        self.neighbours.add_list();
        self.readers.add_list();
        self.writers.add_list();
        self.links.add_list();
        variable
    }

    pub fn add_neighbours(&mut self, left: Variable, right: Variable) {
        self.neighbours.push(left.index(), right);
        self.neighbours.push(right.index(), left);
    }

    #[inline]
    pub fn lits(&self, variable: Variable) -> &[Lit] {
        let domain = self.domains[variable.index()];
        &self.lits[domain.first_lit as usize..][..domain.size as usize]
    }

    #[inline]
    pub fn lit(&self, variable: Variable, value: u32) -> Lit {
        self.lits[(self.domains[variable.index()].first_lit + value) as usize]
    }

    #[inline]
    pub fn value(&self, variable: Variable) -> Option<usize> {
        Some(self.domains[variable.index()].value).filter(|&value| value != NONE).map(|value| value as usize)
    }

    #[inline]
    pub fn imply(&mut self, lit: Lit, cause: Cause, trail: &mut Trail) -> Result<(), Conflict> {
        if trail.is_true(lit) {
            return Ok(());
        }
        self.causes.push(cause);
        trail.imply(lit, self.causes.len() as u32 - 1)
    }

    /// Makes `lit` false because `rival` is true.
    #[inline]
    fn exclude(&mut self, lit: Lit, rival: Lit, trail: &mut Trail) -> Result<(), Conflict> {
        if !trail.is_assigned(lit.var()) {
            trail.imply_by(!lit, rival);
            return Ok(());
        }
        self.imply(!lit, Cause { premise: rival, lookup: NONE, open: NONE }, trail)
    }

    fn fix(
        &mut self,
        Event { variable, value, .. }: Event,
        lit: Lit,
        trail: &mut Trail,
    ) -> Result<(), Conflict> {
        for other in (0..self.domains[variable.index()].size).filter(|&other| other != value) {
            self.exclude(self.lit(variable, other), lit, trail)?;
        }
        self.domains[variable.index()].value = value;
        self.undo.push(Undo::Fix(variable));
        for index in 0..self.neighbours.get(variable.index()).len() {
            self.exclude(self.lit(self.neighbours.get(variable.index())[index], value), lit, trail)?;
        }
        self.follow_links(variable, value, lit, true, trail)?;
        self.advance_lookups(variable, trail)
    }
}

impl Theory for Propagator {
    #[inline]
    fn assert(&mut self, lit: Lit, trail: &mut Trail) -> Result<(), Conflict> {
        let Some(&Some(event)) = self.events.get(lit.index()) else { return Ok(()) };
        if event.has_it {
            self.fix(event, lit, trail)?;
        } else if self.value(event.variable).is_none() {
            self.follow_links(event.variable, event.value, lit, false, trail)?;
        }
        self.withdraw_supports(lit, trail)
    }

    fn explain(&mut self, _: Lit, hint: u32, _: &Trail, premises: &mut Vec<Lit>) {
        let Cause { premise, lookup, open } = self.causes[hint as usize];
        premises.push(premise);
        let Some(lookup) = self.lookups.get(lookup as usize) else { return };
        for index in lookup.arguments() {
            let variable = if index == open { lookup.result } else { self.arguments[index as usize].0 };
            premises.push(self.lit(variable, self.domains[variable.index()].value));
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
