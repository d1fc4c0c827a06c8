//! Search over variables with small finite domains and over function tables.
//!
//! Every variable has a literal for each value, so conflicts are explained and learned in terms of
//! `t = cᵢ` alone. An application with unknown arguments is a lookup `result = table[arguments]`, which
//! a propagator serves without the n² or n³ clauses that would spell it out.

mod clique;
pub mod colouring;
mod counting;
mod lookup;
mod propagator;
mod tabu;

use lookup::Lookup;
use propagator::Propagator;
use sat::{Budget, Lit, Outcome};

/// A variable whose values are the numbers below its size.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(u32);

impl Variable {
    #[inline]
    fn index(self) -> usize {
        self.0 as usize
    }
}

/// A row-major array of variables of one size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Table(u32);

/// Finite-domain constraints on top of a SAT solver. They are all added before the search starts.
#[derive(Clone, Debug)]
pub struct Solver {
    /// Takes any clauses over the value literals.
    pub sat: sat::Solver,
    propagator: Propagator,
    /// Lookups of a known value with one unknown argument: the table, the value and the argument.
    probes: Vec<(Table, usize, Variable)>,
    clause: Vec<Lit>,
}

impl Solver {
    /// A solver with no variables.
    pub fn new(options: sat::Options) -> Self {
        Self {
            sat: sat::Solver::new(options),
            propagator: Propagator::default(),
            probes: Vec::new(),
            clause: Vec::new(),
        }
    }

    /// A variable that takes exactly one of the values marked in `allowed`.
    pub fn variable(&mut self, allowed: &[bool]) -> Variable {
        let is_constant = allowed.iter().filter(|&&is_allowed| is_allowed).count() == 1;
        self.clause.clear();
        self.clause.extend(allowed.iter().map(|&is_allowed| match is_allowed {
            true if !is_constant => self.sat.new_var().positive(),
            _ => Lit::TRUE.negated_if(!is_allowed),
        }));
        self.sat.add_clause(&self.clause);
        // Giving a variable a value propagates far more than denying it one.
        self.clause.iter().filter(|lit| lit.var() != Lit::TRUE.var()).for_each(|&lit| self.sat.prefer(lit));
        self.propagator.add_variable(&self.clause)
    }

    /// A variable with the values 0 and 1, whose two literals are each other's negation.
    pub fn boolean(&mut self) -> Variable {
        let lit = self.sat.new_var().positive();
        self.propagator.add_variable(&[!lit, lit])
    }

    /// By value: the literal that says the variable has it.
    #[inline]
    pub fn lits(&self, variable: Variable) -> &[Lit] {
        self.propagator.lits(variable)
    }

    /// The value of a variable that can have only one, or of any variable after `Sat`.
    #[inline]
    pub fn value(&self, variable: Variable) -> Option<usize> {
        self.propagator.value(variable)
    }

    /// Requires two variables of one size to differ.
    pub fn different(&mut self, left: Variable, right: Variable) {
        match (self.value(left), self.value(right)) {
            (None, None) if left != right => self.propagator.add_neighbours(left, right),
            _ => self.equal_implies(left, right, Lit::FALSE),
        }
    }

    /// Makes `consequence` hold if two variables of one size are equal.
    pub fn equal_implies(&mut self, left: Variable, right: Variable, consequence: Lit) {
        for (&left, &right) in self.propagator.lits(left).iter().zip(self.propagator.lits(right)) {
            self.sat.add_clause(&[!left, !right, consequence]);
        }
    }

    /// Makes two variables of one size equal if `condition` holds.
    pub fn implies_equal(&mut self, condition: Lit, left: Variable, right: Variable) {
        for (&left, &right) in self.propagator.lits(left).iter().zip(self.propagator.lits(right)) {
            self.sat.add_clause(&[!condition, !left, right]);
            self.sat.add_clause(&[!condition, left, !right]);
        }
    }

    /// Stores a table for [`Self::lookup`].
    pub fn table(&mut self, cells: &[Variable]) -> Table {
        self.propagator.cells.extend(cells);
        Table((self.propagator.cells.len() - cells.len()) as u32)
    }

    /// Requires `result = table[arguments]`. The table has a cell for every combination of their values.
    pub fn lookup(&mut self, result: Variable, table: Table, arguments: &[Variable]) {
        let mut lookup = Lookup { result, first_cell: table.0, ..Lookup::default() };
        let (mut stride, mut unknown) = (1, Vec::new());
        for &argument in arguments.iter().rev() {
            match self.value(argument) {
                Some(value) => lookup.first_cell += stride * value as u32,
                None => unknown.push((argument, stride)),
            }
            stride *= self.lits(argument).len() as u32;
        }
        let cell = |this: &Self, offset: u32| this.propagator.cells[(lookup.first_cell + offset) as usize];
        match (&unknown[..], self.value(result)) {
            ([], _) => self.implies_equal(Lit::TRUE, result, cell(self, 0)),
            (&[(argument, stride)], Some(value)) => {
                for index in 0..self.lits(argument).len() {
                    let clause =
                        [!self.lits(argument)[index], self.lits(cell(self, stride * index as u32))[value]];
                    self.sat.add_clause(&clause);
                }
                self.probes.extend((arguments.len() == 1).then_some((table, value, argument)));
            }
            _ => self.propagator.add_lookup(lookup, &unknown),
        }
    }

    /// Searches for values. It can be called again after `Paused`.
    pub fn solve(&mut self, budget: Budget) -> Outcome {
        self.sat.solve(&mut self.propagator, &[], budget)
    }

    /// Returns to level zero.
    pub fn rewind(&mut self) {
        self.sat.rewind(&mut self.propagator);
    }
}
