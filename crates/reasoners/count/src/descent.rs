//! Looking for a fractional solution of a program, or else for multipliers that show that there is none.
//!
//! It minimises the sum of the squared overloads of the rows by accelerated projected gradient descent (Beck and
//! Teboulle, 2009), restarted whenever it goes uphill (O'Donoghue and Candès, 2015). If the minimum is not zero, the
//! overloads there are Farkas multipliers. It needs no basis, so a step costs one pass over the rows.
//! Its arithmetic is inexact, and nothing here is trusted.

use sat::{Trail, Var};

use crate::program::Program;

/// A point counts as a solution if its overloads add up to less than this share of a typical weight.
const TOLERANCE: f64 = 1e-2;
/// Multipliers must refute the rows by this share of their overload, which leaves room for rounding.
const MARGIN: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Finding {
    Solution,
    Multipliers,
}

/// A row that can still be broken, over columns, scaled so that its mean weight is one.
#[derive(Clone, Copy, Debug)]
struct Line {
    row: u32,
    cells_end: u32,
    capacity: f64,
    scale: f64,
    /// One over the number of cells: long rows pull no harder than short ones.
    stiffness: f64,
    multiplier: f64,
}

#[derive(Clone, Copy, Debug)]
struct Column {
    var: Var,
    value: f64,
    /// A step that no row can overshoot with.
    step: f64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Descent {
    lines: Vec<Line>,
    cells: Vec<(u32, f32)>,
    columns: Vec<Column>,
    /// By column: where momentum has carried it, and the gradient there.
    ahead: Vec<f64>,
    gradient: Vec<f64>,
    /// Steps since the last restart.
    age: f64,
    /// By variable: its column, if it has one, and its last value, from which the next descent starts.
    places: Vec<Option<u32>>,
    values: Vec<f64>,
}

impl Descent {
    /// Sets up what is left of a program under the trail.
    pub fn start(&mut self, program: &Program, trail: &Trail) {
        for Column { var, value, .. } in self.columns.drain(..) {
            (self.places[var.index()], self.values[var.index()]) = (None, value);
        }
        self.places.resize(trail.var_count(), None);
        self.values.resize(trail.var_count(), 0.5);
        self.lines.clear();
        self.cells.clear();
        for (index, row) in program.rows().enumerate() {
            let open = row.summands.iter().filter(|summand| !trail.is_assigned(summand.lit.var()));
            let taken = row.summands.iter().filter(|summand| trail.is_true(summand.lit));
            let room = row.capacity - taken.map(|summand| summand.weight).sum::<i64>();
            let (count, total) =
                open.clone().fold((0.0, 0), |sum, summand| (sum.0 + 1.0, sum.1 + summand.weight));
            if total <= room || total == 0 {
                continue;
            }
            let (scale, mut capacity) = (count / total as f64, room);
            for summand in open {
                let (column, weight) = (self.column(summand.lit.var()), summand.weight as f64 * scale);
                self.columns[column as usize].step += weight;
                self.cells.push((column, if summand.lit.is_positive() { weight } else { -weight } as f32));
                capacity -= if summand.lit.is_positive() { 0 } else { summand.weight };
            }
            let (row, cells_end, capacity) = (index as u32, self.cells.len() as u32, capacity as f64 * scale);
            self.lines.push(Line {
                row,
                cells_end,
                capacity,
                scale,
                stiffness: 1.0 / count,
                multiplier: 0.0,
            });
        }
        self.columns.iter_mut().for_each(|column| column.step = column.step.recip());
        self.ahead.clear();
        self.ahead.extend(self.columns.iter().map(|column| column.value));
        self.gradient.clear();
        self.gradient.resize(self.columns.len(), 0.0);
        self.age = 0.0;
    }

    fn column(&mut self, var: Var) -> u32 {
        *self.places[var.index()].get_or_insert_with(|| {
            self.columns.push(Column { var, value: self.values[var.index()], step: 0.0 });
            self.columns.len() as u32 - 1
        })
    }

    /// About how many simple operations a step takes.
    pub fn step_cost(&self) -> u64 {
        (self.cells.len() + self.lines.len() + 2 * self.columns.len()) as u64 + 1
    }

    pub fn step(&mut self) -> Option<Finding> {
        let (mut start, mut overload, mut energy, mut shortfall) = (0, 0.0, 0.0, 0.0);
        for line in &mut self.lines {
            let cells = &self.cells[start..line.cells_end as usize];
            let load: f64 =
                cells.iter().map(|&(column, weight)| self.ahead[column as usize] * f64::from(weight)).sum();
            let excess = (load - line.capacity).max(0.0);
            (line.multiplier, start) = (excess * line.stiffness, line.cells_end as usize);
            if excess > 0.0 {
                for &(column, weight) in cells {
                    self.gradient[column as usize] += line.multiplier * f64::from(weight);
                }
                overload += excess;
                energy += excess * line.multiplier;
                shortfall -= line.capacity * line.multiplier;
            }
        }
        let (momentum, mut climb) = (self.age / (self.age + 3.0), 0.0);
        for ((column, ahead), gradient) in
            self.columns.iter_mut().zip(&mut self.ahead).zip(&mut self.gradient)
        {
            let slope = std::mem::take(gradient);
            let value = (*ahead - column.step * slope).clamp(0.0, 1.0);
            shortfall += slope.min(0.0);
            climb += (*ahead - value) * (value - column.value);
            (*ahead, column.value) = (value + momentum * (value - column.value), value);
        }
        self.age = if climb > 0.0 { 0.0 } else { self.age + 1.0 };
        if overload < TOLERANCE {
            Some(Finding::Solution)
        } else {
            (shortfall > MARGIN * energy).then_some(Finding::Multipliers)
        }
    }

    /// The rows of the program that the last step found overloaded, each with its multiplier.
    pub fn multipliers(&self) -> impl Iterator<Item = (usize, f64)> + Clone {
        let overloaded = self.lines.iter().filter(|line| line.multiplier > 0.0);
        overloaded.map(|line| (line.row as usize, line.multiplier * line.scale))
    }
}
