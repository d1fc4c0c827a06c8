//! Looking at the graph of the disequalities in force, for cliques to count and a colouring to decide towards.
//!
//! Counts become lemmas with their premises, and a colouring becomes phases, so neither can change an answer.

use std::cmp::Reverse;

use fastrand::Rng;
use hashbrown::HashSet;
use sat::{Budget, Lit, Solver, Trail};

use crate::clique::Graph;
use crate::counting::{Clique, Count};
use crate::tabu::colour;
use crate::{Finite, Variable};

/// Most vertices that the bit matrix is used for.
const MOST_VERTICES: usize = 1 << 13;

/// How far [`Finite::advise`] goes.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// Seeds its random choices.
    pub seed: u64,
    /// Large cliques to grow, in search of one with too few values.
    pub cliques: usize,
    /// Moves of tabu search to look at.
    pub moves: u64,
    /// Whether to cover the graph with cliques, and count each.
    pub covers: bool,
}

/// What [`Finite::advise`] found.
#[derive(Clone, Debug, Default)]
pub struct Advice {
    counts: Vec<Count>,
    phases: Vec<Lit>,
}

impl Advice {
    /// Whether it has a colouring.
    pub fn has_colouring(&self) -> bool {
        !self.phases.is_empty()
    }

    /// Gives it to the search, at level zero. `announce` gets each clique before its lemmas are added.
    pub fn apply(self, sat: &mut Solver, mut announce: impl FnMut(&mut Solver, Clique)) {
        self.phases.iter().for_each(|&lit| sat.prefer(lit));
        if self.counts.is_empty() {
            return;
        }
        let mut known = HashSet::new();
        sat.for_each_clause(|lits| {
            if lits.len() > 2 && lits.iter().all(|lit| lit.is_positive()) {
                known.insert(fingerprint(lits, sat.trail()));
            }
        });
        for Count { clique, clauses } in self.counts {
            let all = sat.conjunction(clique.premises.iter().copied());
            announce(sat, clique);
            for mut clause in clauses {
                clause.push(!all);
                if known.insert(fingerprint(&clause, sat.trail())) || clause.len() == 1 {
                    sat.add_lemma(&clause);
                }
            }
        }
    }
}

/// A collision only loses a redundant clause.
fn fingerprint(lits: &[Lit], trail: &Trail) -> u64 {
    let open = lits.iter().filter(|&&lit| !trail.is_false(lit));
    open.fold(0, |sum, lit| sum.wrapping_add(ids::mix(lit.index() as u64, 0)))
}

/// The unshifted disequalities in force, among the variables that have the most.
struct Disequalities {
    /// By vertex, with falling degree.
    variables: Vec<Variable>,
    graph: Graph,
}

impl Disequalities {
    fn new(finite: &Finite, is_in_force: impl Fn(Lit) -> bool) -> Self {
        let others = |variable: Variable| {
            let edges = finite.neighbours.get(variable.index()).iter();
            edges.filter(|edge| edge.shift == 0 && is_in_force(edge.guard)).map(|edge| edge.other)
        };
        let mut variables: Vec<_> =
            finite.variables().filter(|&variable| others(variable).next().is_some()).collect();
        variables.sort_by_cached_key(|&variable| Reverse(others(variable).count()));
        variables.truncate(MOST_VERTICES);
        let (mut graph, mut vertices) = (Graph::new(variables.len()), vec![None; finite.domains.len()]);
        for (vertex, &variable) in variables.iter().enumerate() {
            vertices[variable.index()] = Some(vertex);
            others(variable)
                .filter_map(|other| vertices[other.index()])
                .for_each(|other| graph.add_edge(vertex, other));
        }
        Self { variables, graph }
    }

    fn members(&self, clique: &[usize]) -> Vec<Variable> {
        clique.iter().map(|&vertex| self.variables[vertex]).collect()
    }

    /// The largest of some maximal cliques through the busiest vertices that `accepts` takes.
    fn large_clique(
        &self,
        tries: usize,
        random: &mut Rng,
        accepts: impl Fn(Variable) -> bool,
        budget: Budget,
    ) -> Vec<Variable> {
        let starts = (0..self.variables.len()).filter(|&vertex| accepts(self.variables[vertex]));
        let starts =
            starts.collect::<Vec<_>>().into_iter().cycle().take(tries).take_while(|_| !budget.is_stopped());
        let cliques = starts.map(|start| self.graph.clique_through(start, random));
        self.members(&cliques.max_by_key(Vec::len).unwrap_or_default())
    }
}

impl Finite {
    /// A large clique through one of the variables that `accepts` takes, among the disequalities whose guards
    /// `is_in_force` takes.
    pub fn large_clique(
        &self,
        is_in_force: impl Fn(Lit) -> bool,
        accepts: impl Fn(Variable) -> bool,
        budget: Budget,
    ) -> Vec<Variable> {
        const TRIES: usize = 8;
        Disequalities::new(self, is_in_force).large_clique(TRIES, &mut Rng::with_seed(0), accepts, budget)
    }

    /// Looks at the disequalities that hold on a trail with nothing left to propagate.
    pub fn advise(&self, trail: &Trail, effort: Effort, budget: Budget) -> Advice {
        let (mut advice, mut random) = (Advice::default(), Rng::with_seed(effort.seed));
        let disequalities = Disequalities::new(self, |guard| trail.is_true(guard));
        let clique = disequalities.large_clique(effort.cliques, &mut random, |_| true, budget);
        if !clique.is_empty()
            && let Some(count) = self.count_clique(&clique, trail).filter(|count| count.clauses[0].is_empty())
        {
            advice.counts.push(count);
            return advice;
        }
        // Tabu search knows nothing of tables.
        let mut is_plain: Vec<_> = (0..self.domains.len())
            .map(|index| self.readers.get(index).is_empty() && self.writers.get(index).is_empty())
            .collect();
        self.cells.iter().for_each(|cell| is_plain[cell.index()] = false);
        if effort.moves > 0 {
            advice.phases = colour(self, trail, &is_plain, &clique, effort.moves, &mut random, budget);
        }
        let is_settled = advice.has_colouring()
            && disequalities.variables.iter().all(|variable| is_plain[variable.index()]);
        if effort.covers && !is_settled {
            let cliques = disequalities.graph.covering_cliques(budget);
            advice.counts.extend(
                cliques.iter().filter_map(|clique| self.count_clique(&disequalities.members(clique), trail)),
            );
        }
        advice
    }
}
