//! Tabu search for values that keep the disequalities (Hertz and de Werra, 1987; Galinier and Hao, 1999).
//!
//! Encoders break the symmetry of colours with palettes that grow from vertex to vertex. Those trap a local
//! search, so it first ignores the palettes, and then looks for names for its colours that fit them.

use fastrand::Rng;
use sat::{Budget, Lit, Trail};

use crate::{Finite, Variable};

/// The clashes of a value that a vertex may not take.
const BARRED: u32 = 1 << 30;
/// Most vertices, since the greedy start is quadratic.
const MOST_VERTICES: usize = 1 << 13;
/// Steps between two looks at the stop flags.
const POLL_INTERVAL: u64 = 256;

/// Variables of one size, and the disequalities among them.
struct Problem<'a> {
    finite: &'a Finite,
    trail: &'a Trail,
    variables: &'a [Variable],
    colours: usize,
    /// By vertex: its neighbours with their shifts.
    edges: Vec<Vec<(u32, i32)>>,
}

/// The phases of values for the `is_plain` variables that keep the disequalities among them, for each size of
/// variable at which it finds some. The variables of `first` are coloured first.
pub(crate) fn colour(
    finite: &Finite,
    trail: &Trail,
    is_plain: &[bool],
    first: &[Variable],
    moves: u64,
    random: &mut Rng,
    budget: Budget,
) -> Vec<Lit> {
    let in_force = |variable: Variable| {
        let edges = finite.neighbours.get(variable.index()).iter();
        edges.filter(|edge| trail.is_true(edge.guard) && is_plain[edge.other.index()])
    };
    let is_vertex = |&variable: &Variable| is_plain[variable.index()] && in_force(variable).next().is_some();
    let mut variables: Vec<_> = finite.variables().filter(is_vertex).collect();
    let size = |variable: &Variable| finite.lits(*variable).len();
    variables.sort_by_key(size);
    let (mut phases, mut vertices) = (Vec::new(), vec![0; is_plain.len()]);
    for variables in
        variables.chunk_by(|left, right| size(left) == size(right)).filter(|part| part.len() <= MOST_VERTICES)
    {
        (0..).zip(variables).for_each(|(vertex, variable)| vertices[variable.index()] = vertex);
        let edges =
            |&variable| in_force(variable).map(|edge| (vertices[edge.other.index()], edge.shift)).collect();
        let edges = variables.iter().map(edges).collect();
        let problem = Problem { finite, trail, variables, colours: size(&variables[0]), edges };
        for (&variable, colour) in
            variables.iter().zip(problem.solve(first, moves, random, budget).unwrap_or_default())
        {
            phases.extend(
                finite.lits(variable).iter().enumerate().map(|(value, lit)| lit.negated_if(value != colour)),
            );
        }
    }
    phases
}

impl Problem<'_> {
    fn allows(&self, vertex: usize, colour: usize) -> bool {
        !self.trail.is_false(self.finite.lits(self.variables[vertex])[colour])
    }

    fn solve(&self, first: &[Variable], moves: u64, random: &mut Rng, budget: Budget) -> Option<Vec<usize>> {
        let mut search =
            |allows: &dyn Fn(usize, usize) -> bool| Tabu::new(self, allows, first).run(moves, random, budget);
        if self.edges.iter().flatten().all(|&(_, shift)| shift == 0) {
            let is_used = |colour| (0..self.variables.len()).any(|vertex| self.allows(vertex, colour));
            let is_used: Vec<_> = (0..self.colours).map(is_used).collect();
            let loosely = |vertex: usize, colour: usize| {
                self.finite.value(self.variables[vertex]).map_or(is_used[colour], |value| value == colour)
            };
            if let Some(renamed) = self.renamed(&search(&loosely)?) {
                return Some(renamed);
            }
        }
        search(&|vertex, colour| self.allows(vertex, colour))
    }

    /// Gives each class of one colour a value of its own that all its members allow, by augmenting paths.
    fn renamed(&self, assignment: &[usize]) -> Option<Vec<usize>> {
        let mut fits = vec![vec![true; self.colours]; self.colours];
        for (vertex, &class) in assignment.iter().enumerate() {
            fits[class].iter_mut().enumerate().for_each(|(value, fits)| *fits &= self.allows(vertex, value));
        }
        let (mut names, mut owners) = (vec![None; self.colours], vec![None; self.colours]);
        for class in 0..self.colours {
            let (mut claimants, mut open) = (vec![None; self.colours], vec![class]);
            let mut free = loop {
                let claimant = open.pop()?;
                let mut wanted = (0..self.colours).filter(|&value| fits[claimant][value]);
                let found = wanted.find(|&value| {
                    if claimants[value].is_none() {
                        claimants[value] = Some(claimant);
                        open.extend(owners[value]);
                    }
                    owners[value].is_none()
                });
                if found.is_some() {
                    break found;
                }
            };
            while let Some(value) = free {
                owners[value] = claimants[value];
                free = names[claimants[value]?].replace(value);
            }
        }
        assignment.iter().map(|&class| names[class]).collect()
    }
}

struct Tabu<'a> {
    edges: &'a [Vec<(u32, i32)>],
    colours: usize,
    assignment: Vec<usize>,
    /// By vertex and colour: how many neighbours clash with it, and until when it is forbidden.
    clashes: Vec<u32>,
    forbidden_until: Vec<u64>,
}

impl<'a> Tabu<'a> {
    /// Starts from a greedy colouring, most constrained vertex first (Brélaz, 1979).
    fn new(problem: &'a Problem, allows: &dyn Fn(usize, usize) -> bool, first: &[Variable]) -> Self {
        let Problem { edges, variables, colours, .. } = problem;
        let (size, colours) = (variables.len(), *colours);
        let clashes =
            (0..size * colours).map(|cell| if allows(cell / colours, cell % colours) { 0 } else { BARRED });
        let mut tabu = Self {
            edges,
            colours,
            assignment: vec![0; size],
            clashes: clashes.collect(),
            forbidden_until: vec![0; size * colours],
        };
        let urgency = |vertex: usize| {
            let barred = tabu.row(vertex).iter().filter(|&&clashes| clashes > 0).count();
            (barred + 1 == colours, first.contains(&variables[vertex]), barred, edges[vertex].len())
        };
        let mut urgency: Vec<_> = (0..size).map(urgency).collect();
        let mut open: Vec<_> = (0..size).collect();
        while let Some(place) = (0..open.len()).max_by_key(|&place| urgency[open[place]]) {
            let vertex = open.swap_remove(place);
            let colour = (0..colours).min_by_key(|&colour| tabu.row(vertex)[colour]).unwrap_or(0);
            tabu.assignment[vertex] = colour;
            tabu.for_each_clash(vertex, colour, |other, clashes| {
                urgency[other].2 += usize::from(*clashes == 0);
                *clashes += 1;
            });
        }
        tabu
    }

    #[inline]
    fn row(&self, vertex: usize) -> &[u32] {
        &self.clashes[vertex * self.colours..][..self.colours]
    }

    /// Shows `visit` each neighbour, with the count for its value that clashes with this colour.
    #[inline]
    fn for_each_clash(&mut self, vertex: usize, colour: usize, mut visit: impl FnMut(usize, &mut u32)) {
        for &(other, shift) in &self.edges[vertex] {
            let value = colour.wrapping_add_signed(shift as isize);
            if value < self.colours {
                visit(other as usize, &mut self.clashes[other as usize * self.colours + value]);
            }
        }
    }

    /// Looks at about `effort` moves for a colouring.
    fn run(mut self, effort: u64, random: &mut Rng, budget: Budget) -> Option<Vec<usize>> {
        let (mut spent, mut step) = (0, 0);
        loop {
            let (mut best, mut best_change, mut ties, mut troubled) = (None, i64::from(BARRED / 2), 0, 0);
            for (vertex, &own) in self.assignment.iter().enumerate() {
                let row = self.row(vertex);
                if row[own] == 0 {
                    continue;
                }
                troubled += 1;
                for (colour, &clashes) in row.iter().enumerate() {
                    let change = i64::from(clashes) - i64::from(row[own]);
                    if change <= best_change
                        && colour != own
                        && self.forbidden_until[vertex * self.colours + colour] <= step
                    {
                        ties = if change < best_change { 1 } else { ties + 1 };
                        best_change = change;
                        if random.u32(..ties) == 0 {
                            best = Some((vertex, colour));
                        }
                    }
                }
            }
            if troubled == 0 {
                return Some(self.assignment);
            }
            if spent > effort || (step.is_multiple_of(POLL_INTERVAL) && budget.is_stopped()) {
                return None;
            }
            spent += troubled * self.colours as u64 + 2 * self.assignment.len() as u64;
            step += 1;
            if let Some((vertex, colour)) = best {
                let old = std::mem::replace(&mut self.assignment[vertex], colour);
                self.forbidden_until[vertex * self.colours + old] =
                    step + random.u64(..10) + troubled * 6 / 10;
                self.for_each_clash(vertex, old, |_, clashes| *clashes -= 1);
                self.for_each_clash(vertex, colour, |_, clashes| *clashes += 1);
            }
        }
    }
}
