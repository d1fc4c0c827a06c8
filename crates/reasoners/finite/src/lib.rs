//! Reasoning about variables with small finite domains, and about function tables.
//!
//! Every variable has a literal for each value, so conflicts are explained and learned in terms of
//! `t = cᵢ` alone. An application with unknown arguments is a lookup `result = table[arguments]`, which
//! a propagator serves without the n² or n³ clauses that would spell it out.
//!
//! [`Finite`] is a [`sat::Theory`], and [`Finite::advise`] adds what cliques and local search find.

mod advice;
mod clique;
mod counting;
mod differ;
mod lookup;
mod propagate;
mod tabu;
mod twin;

pub use advice::{Advice, Effort};
pub use counting::{Clique, Injection};
use differ::Neighbour;
use lookup::{Link, Lookup, Support};
use propagate::{Cause, Event, Undo};
use sat::{Lists, Lit, Solver, Trail};

const NONE: u32 = u32::MAX;

ids::id! {
    /// A variable whose values are the numbers below its size.
    pub struct Variable
}

/// A row-major array of variables of one size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Table(u32);

#[derive(Clone, Copy, Debug)]
struct Domain {
    first_lit: u32,
    size: u32,
    /// `NONE` until the propagator has seen a value literal true.
    value: u32,
    confined: Lit,
}

/// Finite-domain variables and their constraints, which are added at level zero.
#[derive(Clone, Debug, Default)]
pub struct Finite {
    domains: Vec<Domain>,
    lits: Vec<Lit>,
    /// By variable of the search.
    events: Vec<Option<Event>>,
    /// By variable: those that it must differ from.
    neighbours: Lists<Neighbour>,
    /// By literal: the disequalities that it guards.
    guarded: Lists<(Variable, Neighbour)>,
    cells: Vec<Variable>,
    lookups: Vec<Lookup>,
    /// The unknown arguments of the lookups, with their strides.
    arguments: Vec<(Variable, u32)>,
    /// By variable: the lookups that have it as an argument, and as their result.
    readers: Lists<u32>,
    writers: Lists<u32>,
    /// Lookups of a known value with one unknown argument: the table, the value and the argument.
    probes: Vec<(Table, usize, Variable)>,
    /// By variable: those that a resolved lookup makes equal to it.
    links: Lists<Link>,
    /// By literal: the argument values that go when it becomes true.
    supports: Lists<Support>,
    causes: Vec<Cause>,
    undo: Vec<Undo>,
    /// The lengths of `undo` and `causes` when each level opened.
    levels: Vec<(usize, usize)>,
}

impl Finite {
    /// Whether there is no variable.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.domains.is_empty()
    }

    /// A variable that takes at most one value, only those marked in `allowed`, and some value if `confined`.
    pub fn variable(&mut self, sat: &mut Solver, allowed: &[bool], confined: Lit) -> Variable {
        let is_constant =
            confined == Lit::TRUE && allowed.iter().filter(|&&is_allowed| is_allowed).count() == 1;
        let first = self.lits.len();
        for &is_allowed in allowed {
            let is_open = is_allowed && !is_constant;
            let lit = if is_open { sat.new_var().positive() } else { Lit::TRUE.negated_if(!is_allowed) };
            if is_open {
                // Giving a variable a value propagates far more than denying it one.
                sat.prefer(lit);
            }
            self.lits.push(lit);
        }
        self.lits.push(!confined);
        sat.add_clause(&self.lits[first..]);
        self.lits.pop();
        self.add_domain(first, confined)
    }

    /// A variable with the values 0 and 1, whose two literals are each other's negation.
    pub fn boolean(&mut self, sat: &mut Solver) -> Variable {
        let lit = sat.new_var().positive();
        self.lits.extend([!lit, lit]);
        self.add_domain(self.lits.len() - 2, Lit::TRUE)
    }

    fn add_domain(&mut self, first_lit: usize, confined: Lit) -> Variable {
        let (variable, lits) = (Variable(self.domains.len() as u32), &self.lits[first_lit..]);
        let value = lits.iter().position(|&lit| lit == Lit::TRUE).map_or(NONE, |value| value as u32);
        self.domains.push(Domain { first_lit: first_lit as u32, size: lits.len() as u32, value, confined });
        let end = lits.iter().map(|lit| lit.var().index() + 1).fold(self.events.len(), usize::max);
        self.events.resize(end, None);
        self.supports.grow_to(2 * end);
        let is_boolean = matches!(*lits, [no, yes] if no == !yes);
        for (value, &lit) in (0..).zip(lits).filter(|&(_, &lit)| lit.is_positive() && lit != Lit::TRUE) {
            self.events[lit.var().index()] = Some(Event { variable, value, is_boolean });
        }
        self.neighbours.add_list();
        self.readers.add_list();
        self.writers.add_list();
        self.links.add_list();
        variable
    }

    /// Every variable, oldest first.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = Variable> + Clone + use<> {
        (0..self.domains.len() as u32).map(Variable)
    }

    /// By value: the literal that says the variable has it.
    #[inline]
    pub fn lits(&self, variable: Variable) -> &[Lit] {
        let domain = self.domains[variable.index()];
        &self.lits[domain.first_lit as usize..][..domain.size as usize]
    }

    #[inline]
    fn lit(&self, variable: Variable, value: u32) -> Lit {
        self.lits[(self.domains[variable.index()].first_lit + value) as usize]
    }

    /// The literal of a value that may lie outside the domain.
    #[inline]
    fn lit_within(&self, variable: Variable, value: i64) -> Option<Lit> {
        self.lits(variable).get(usize::try_from(value).ok()?).copied()
    }

    /// The variable and value that a literal is about, whatever its sign.
    pub fn subject(&self, lit: Lit) -> Option<(Variable, usize)> {
        let event = (*self.events.get(lit.var().index())?)?;
        Some((event.variable, event.value as usize))
    }

    /// The literal under which the variable must have one of its values.
    pub fn confined(&self, variable: Variable) -> Lit {
        self.domains[variable.index()].confined
    }

    /// The value of a variable that has been given one.
    #[inline]
    pub fn value(&self, variable: Variable) -> Option<usize> {
        Some(self.domains[variable.index()].value).filter(|&value| value != NONE).map(|value| value as usize)
    }

    /// The values that some of these variables, all of one size, may still take. Appends to `premises` the
    /// literals, true if they are all confined, that keep them to those.
    pub fn possible_values(
        &self,
        variables: &[Variable],
        trail: &Trail,
        premises: &mut Vec<Lit>,
    ) -> Vec<usize> {
        premises.extend(variables.iter().map(|&variable| self.confined(variable)));
        let is_possible = |&value: &usize| {
            let denials = variables.iter().map(|&variable| !self.lits(variable)[value]);
            let is_denied = denials.clone().all(|denial| trail.is_true(denial));
            premises.extend(denials.filter(|_| is_denied));
            !is_denied
        };
        (0..self.lits(variables[0]).len()).filter(is_possible).collect()
    }

    /// Makes `condition` imply `left = right + shift`, for two variables of one size.
    pub fn equal(&mut self, sat: &mut Solver, condition: Lit, left: Variable, right: Variable, shift: i32) {
        for value in 0..self.lits(left).len() {
            for (from, to, shift) in [(left, right, -i64::from(shift)), (right, left, shift.into())] {
                let image = self.lit_within(to, value as i64 + shift).unwrap_or(!self.confined(to));
                sat.add_clause(&[!condition, !self.lits(from)[value], image]);
            }
        }
    }
}
