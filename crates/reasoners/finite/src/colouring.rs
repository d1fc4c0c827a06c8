//! Graph colouring, for problems that are only ranges and disequalities.
//!
//! A clique larger than the range refutes the problem, and tabu search finds most colourings. What they
//! leave goes to the complete search, with the largest clique coloured first to break the symmetry.

use std::cmp::Reverse;

use fastrand::Rng;
use sat::{Budget, Outcome};

use crate::Solver;
use crate::clique::{Graph, members};
use crate::tabu::Tabu;

/// Most vertices that the bit matrix is used for.
const MOST_VERTICES: usize = 1 << 13;
/// The first round's moves of tabu search, cliques tried and conflicts; each round doubles them.
const FIRST_MOVES: u64 = 200_000;
const FIRST_CLIQUES: usize = 4;
const FIRST_CONFLICTS: u64 = 100;
const MOST_DOUBLINGS: u32 = 8;

/// A graph whose vertices take their colours from nested palettes that lose no colouring.
#[derive(Clone, Debug)]
pub struct Colouring {
    graph: Graph,
    /// The vertices by growing palette, and the colours in the order that they join the palettes.
    vertices: Vec<usize>,
    colours: Vec<usize>,
}

impl Colouring {
    /// `palettes` marks the colours allowed for each vertex. They must be equal, or break symmetry and no
    /// more: nested, with at least i colours in the ith smallest. Any colouring can be renamed to fit such
    /// palettes, so the search is free to ignore them. No edge may be a loop.
    pub fn new(palettes: &[&[bool]], edges: &[(usize, usize)]) -> Option<Self> {
        let sizes: Vec<_> =
            palettes.iter().map(|palette| palette.iter().filter(|&&allowed| allowed).count()).collect();
        let mut vertices: Vec<_> = (0..palettes.len()).collect();
        vertices.sort_by_key(|&vertex| sizes[vertex]);
        let (most, mut colours) = (sizes[*vertices.last()?], Vec::new());
        let mut is_listed = vec![false; palettes[0].len()];
        for (rank, &vertex) in vertices.iter().enumerate() {
            for (colour, _) in palettes[vertex].iter().enumerate().filter(|(_, allowed)| **allowed) {
                colours.extend((!std::mem::replace(&mut is_listed[colour], true)).then_some(colour));
            }
            if colours.len() != sizes[vertex] || sizes[vertex] < most.min(rank + 1) {
                return None;
            }
        }
        (most > 0 && palettes.len() <= MOST_VERTICES).then(|| {
            let mut graph = Graph::new(palettes.len());
            edges.iter().for_each(|&(left, right)| graph.add_edge(left, right));
            Self { graph, vertices, colours }
        })
    }

    /// A colour for each vertex, or else `Unsat` or `Stopped`.
    pub fn solve(&self, options: sat::Options, budget: Budget) -> Result<Vec<usize>, Outcome> {
        let mut random = Rng::with_seed(options.seed);
        let mut starts = self.vertices.clone();
        starts.sort_by_cached_key(|&vertex| Reverse(self.graph.degree(vertex)));
        let mut starts = starts.iter().cycle();
        let (mut clique, mut tabu, mut search) = (Vec::new(), None, None);
        for round in (0..MOST_DOUBLINGS).chain(std::iter::repeat(MOST_DOUBLINGS)) {
            for &start in starts.by_ref().take(FIRST_CLIQUES << round).take_while(|_| !budget.is_stopped()) {
                let found = self.graph.clique_through(start, &mut random);
                if found.len() > self.colours.len() {
                    return Err(Outcome::Unsat);
                }
                if found.len() > clique.len() {
                    (clique, search) = (found, None);
                }
            }
            let tabu = tabu.get_or_insert_with(|| Tabu::new(&self.graph, self.colours.len(), &clique));
            if tabu.run(FIRST_MOVES << round, &mut random) {
                return Ok(self.renamed(&tabu.assignment));
            }
            let (solver, variables) = search.get_or_insert_with(|| self.encode(&clique, options, budget));
            let conflicts = solver.sat.statistics().conflicts + (FIRST_CONFLICTS << round);
            match solver.solve(Budget { conflicts, ..budget }) {
                Outcome::Sat => {
                    let values: Vec<_> =
                        variables.iter().filter_map(|&variable| solver.value(variable)).collect();
                    return Ok(self.renamed(&values));
                }
                Outcome::Paused => {}
                outcome => return Err(outcome),
            }
        }
        unreachable!("the rounds never end")
    }

    fn encode(
        &self,
        clique: &[usize],
        options: sat::Options,
        budget: Budget,
    ) -> (Solver, Vec<crate::Variable>) {
        let mut solver = Solver::new(options);
        let palette = |vertex: usize| {
            let fixed = clique.iter().position(|&member| member == vertex);
            (0..self.colours.len())
                .map(|colour| fixed.is_none_or(|fixed| fixed == colour))
                .collect::<Vec<_>>()
        };
        let variables: Vec<_> =
            (0..self.graph.size()).map(|vertex| solver.variable(&palette(vertex))).collect();
        for (vertex, &variable) in variables.iter().enumerate() {
            let earlier = members(self.graph.row(vertex)).take_while(|&other| other < vertex);
            earlier.for_each(|other| solver.different(variable, variables[other]));
        }
        solver.count(budget);
        (solver, variables)
    }

    /// Names the colours in the order of their first use, which fits the palettes.
    fn renamed(&self, assignment: &[usize]) -> Vec<usize> {
        let (mut names, mut unused) = (vec![None; self.colours.len()], self.colours.iter().copied());
        for &vertex in &self.vertices {
            names[assignment[vertex]] = names[assignment[vertex]].or_else(|| unused.next());
        }
        assignment.iter().filter_map(|&colour| names[colour]).collect()
    }
}
