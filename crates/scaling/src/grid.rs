//! The unit that reals are measured in. It only ever shrinks.

use dashu_int::ops::{DivRemEuclid, Gcd};
use terms::{Integer, Rational};

pub fn lcm(left: &Integer, right: &Integer) -> Integer {
    if (left % right).is_zero() { left.clone() } else { left / Integer::from(left.gcd(right)) * right }
}

/// The number one is `denominators * factors` cells, and a cell is `room` units.
#[derive(Clone, Debug)]
pub struct Grid {
    /// A multiple of the denominator of every constant.
    denominators: Integer,
    /// A multiple of each `c` in a comparison `c (x - y) ⋈ k`, so that `k / c` is on the grid too.
    factors: Integer,
    /// More than the number of variables, times `steepest`; but one as long as no bound is strict.
    room: Integer,
    /// How many times over a cell must hold the units that strict bounds take, for the objectives' sake.
    steepest: Integer,
    has_strict_bounds: bool,
    is_used: bool,
    is_stale: bool,
}

impl Default for Grid {
    fn default() -> Self {
        let [denominators, factors, room, steepest] = [Integer::ONE; 4];
        Self {
            denominators,
            factors,
            room,
            steepest,
            has_strict_bounds: false,
            is_used: false,
            is_stale: false,
        }
    }
}

impl Grid {
    pub fn is_stale(&self) -> bool {
        self.is_stale
    }

    /// The same grid, with nothing measured on it yet.
    pub fn unused(&self) -> Self {
        Self { is_used: false, is_stale: false, ..self.clone() }
    }

    /// The units in `numerator / denominator`, which the grid is refined to hold.
    pub fn measure(&mut self, numerator: &Integer, denominator: &Integer) -> Integer {
        if !(numerator * &self.denominators % denominator).is_zero() {
            let reduced = denominator / Integer::from(numerator.gcd(denominator));
            self.denominators = lcm(&self.denominators, &reduced);
            self.is_stale |= self.is_used;
        }
        self.is_used = true;
        numerator * &self.denominators / denominator * &self.factors * &self.room
    }

    pub fn allow_factor(&mut self, factor: &Integer) {
        if !(&self.factors % factor).is_zero() {
            self.factors = lcm(&self.factors, factor);
            self.is_stale |= self.is_used;
        }
    }

    /// Makes room for this many variables and zero, at least `factor` times over.
    pub fn make_room(&mut self, variables: usize, factor: Integer) {
        self.steepest = factor.max(std::mem::take(&mut self.steepest));
        let needed = &self.steepest * (variables + 1);
        if self.has_strict_bounds && self.room <= needed {
            // A quarter to spare makes restarts rare, and still keeps most problems in machine integers.
            self.room = &needed + &needed / 4 + 1;
            self.is_stale |= self.is_used;
        }
    }

    pub fn allow_strict_bounds(&mut self, variables: usize) {
        if !std::mem::replace(&mut self.has_strict_bounds, true) {
            self.make_room(variables, Integer::ONE);
        }
    }

    /// The units in the number one, and in a cell.
    pub fn units(&self) -> (Integer, Integer) {
        (&self.denominators * &self.factors * &self.room, self.room.clone())
    }

    /// The whole cells in a number of units, rounded down, and the units that are left.
    pub fn split(&self, units: &Integer) -> (Integer, Integer) {
        let (cells, rest) = units.div_rem_euclid(&self.room);
        (cells, rest.into())
    }

    /// The nearest whole number of cells, and on which side of it `units` lies.
    pub fn round(&self, units: &Integer) -> (Integer, i8) {
        let (cells, rest) = self.split(units);
        if &rest * 2 > self.room { (cells + 1, -1) } else { (cells, i8::from(!rest.is_zero())) }
    }

    /// The length of this many cells.
    pub fn length(&self, cells: Rational) -> Rational {
        cells / Rational::from(&self.denominators * &self.factors)
    }
}
