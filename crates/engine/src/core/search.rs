//! The core at one width: its state and the loop around the SAT solver.

use closure::Closure;
use difference::Vertex;
use hashbrown::HashMap;
use offset::Offset;
use sat::{Budget, Lit, Outcome};
use smallvec::SmallVec;
use terms::Integer;

use super::advice::Rounds;
use super::consequences::Use;
use super::machines::Survey;
use super::relaxing::Turns;
use super::theories::Theories;
use super::walk::Walks;
use crate::record::Argument;
use crate::{Config, Technique};

/// Conflicts before the graph starts to look for implied atoms, which easy problems do not need.
const PROPAGATION_DELAY: u64 = 30;

#[derive(Clone)]
pub(super) struct Search<O> {
    pub sat: sat::Solver,
    pub theories: Theories<O>,
    /// The ordering atoms, by their vertices, older first. Each list runs from the tightest to the loosest.
    pub bounds: HashMap<(Vertex, Vertex), SmallVec<[Lit; 2]>>,
    /// The sum of the magnitudes of all constants, saturating, and the largest of them.
    pub magnitude: u64,
    pub largest: Integer,
    pub is_too_narrow: bool,
    pub lemmas: u64,
    pub walks: Walks,
    pub rounds: Rounds,
    pub survey: Survey,
    pub turns: Turns,
    /// By variable.
    pub uses: Vec<Use>,
}

fn closure_options(config: Config) -> closure::Options {
    closure::Options {
        shortcuts: config.uses(Technique::Shortcuts),
        transitivity: config.uses(Technique::Transitivity),
        ackermann: config.uses(Technique::Ackermann),
        explain_fully: config.is_traced(),
    }
}

impl<O: Offset> Search<O> {
    pub fn new(config: Config) -> Self {
        Self {
            sat: sat::Solver::new(config.sat_options(false)),
            theories: Theories::new(Closure::new(closure_options(config)), config),
            bounds: HashMap::new(),
            magnitude: 0,
            largest: Integer::ZERO,
            is_too_narrow: false,
            lemmas: 0,
            walks: Walks::default(),
            rounds: Rounds::default(),
            survey: Survey::default(),
            turns: Turns::default(),
            uses: Vec::new(),
        }
    }

    /// Gives the argument of the clauses that are added from now on.
    #[inline]
    pub fn cite(&mut self, argument: Argument) {
        self.theories.journal.cite(&mut self.sat, argument);
    }

    /// Fits the SAT solver's options to what its variables stand for.
    fn tune(&mut self) {
        let Theories { config, finite, graph, .. } = &self.theories;
        // Shrinking pays over value literals, and costs over the gates of circuits.
        let shrinking = config.uses(Technique::Shrinking) && !finite.is_empty();
        // Gates want a short memory for conflicts, and orderings a long one.
        let is_patient = 2 * graph.atom_count() > self.sat.trail().var_count();
        self.sat.configure(sat::Options { shrinking, ..config.sat_options(is_patient) });
    }

    /// Attends to the graph at level zero: local search first, which may leave nothing to propagate for.
    fn tend_graph(&mut self, assumptions: &[Lit], budget: Budget) {
        if self.sat.simplify(&mut self.theories, budget)
            && !self.walk_if_due(assumptions, budget)
            && !self.survey.is_mostly_machines
        {
            self.theories.build_matrix_if_due(self.sat.trail_mut(), budget);
        }
    }

    /// Leaves the search at level zero.
    pub fn configure(&mut self, config: Config) {
        self.sat.rewind(&mut self.theories);
        self.theories.closure.configure(closure_options(config));
        self.theories.configure(config);
    }

    /// Returns `Paused` only when the budget's conflicts have run out.
    pub fn run(&mut self, assumptions: &[Lit], budget: Budget) -> Outcome {
        self.tune();
        loop {
            if self.is_too_narrow {
                return Outcome::Stopped;
            }
            let mut conflicts = budget.conflicts.min(self.relax_if_due(assumptions, budget));
            if !self.theories.finite.is_empty() {
                self.advise_if_due(assumptions, budget);
                conflicts = conflicts.min(self.rounds.next_at);
            }
            if !self.bounds.is_empty() {
                self.decide_consequences_if_due();
                self.survey_if_due(assumptions, budget);
                let so_far = self.sat.statistics().conflicts;
                if so_far >= PROPAGATION_DELAY {
                    self.tend_graph(assumptions, budget);
                }
                conflicts = conflicts.min(PROPAGATION_DELAY.max(so_far + so_far / 2));
            }
            let outcome = self.sat.solve(&mut self.theories, assumptions, Budget { conflicts, ..budget });
            if outcome != Outcome::Paused {
                return outcome;
            }
            self.add_lemmas();
            if self.sat.statistics().conflicts >= budget.conflicts {
                return Outcome::Paused;
            }
        }
    }
}
