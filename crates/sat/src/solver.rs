//! The solver's state, and adding to it between searches.

use crate::analyze::Analysis;
use crate::arena::{Arena, ClauseRef, Status};
use crate::derive::Recorder;
use crate::goals::Goals;
use crate::order::Order;
use crate::propagate::Watch;
use crate::reasons::Explanations;
use crate::reduce::Reductions;
use crate::restart::{LEAST_RUN, Restarts};
use crate::share::Exports;
use crate::{Citation, Lists, Lit, Origin, Theory, Trace, Trail, Var};

/// Switches for the optional techniques.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Any value but zero shuffles the first decision order.
    pub seed: u64,
    /// What a conflict counts for in the decision order, relative to the next.
    pub decay: f64,
    /// Conflicts between two restarts, at least, unless other work waits for one.
    pub least_run: u64,
    /// Shorten each learned clause to one literal a level where that can be done.
    pub shrinking: bool,
    /// Record a [`Trace`].
    pub trace: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { seed: 0, decay: 0.9, least_run: LEAST_RUN, shrinking: true, trace: false }
    }
}

/// Counters since the solver was made.
#[derive(Clone, Copy, Debug, Default)]
pub struct Statistics {
    /// Clauses given.
    pub clauses: u64,
    /// Conflicts analysed.
    pub conflicts: u64,
    /// Decisions made.
    pub decisions: u64,
    /// Literals propagated.
    pub propagations: u64,
    /// Restarts.
    pub restarts: u64,
    /// Literals in learned clauses.
    pub learned_literals: u64,
}

/// An incremental CDCL solver. Variables and clauses are added at level zero: see [`Self::rewind`].
#[derive(Clone, Debug)]
pub struct Solver {
    pub(crate) options: Options,
    pub(crate) trail: Trail,
    pub(crate) arena: Arena,
    /// By literal: the clauses to visit when it becomes false.
    pub(crate) watches: Lists<Watch>,
    pub(crate) moved_watches: Vec<(Lit, Watch)>,
    /// How much of the trail the clauses have seen, and how much the theory has.
    pub(crate) propagated: usize,
    pub(crate) asserted: usize,
    pub(crate) order: Order,
    /// By variable: the value that it had last, which a decision tries again.
    pub(crate) phases: Vec<bool>,
    pub(crate) goals: Goals,
    /// How many levels the assumptions of the present search take.
    pub(crate) assumed: usize,
    pub(crate) restarts: Restarts,
    pub(crate) reductions: Reductions,
    pub(crate) analysis: Analysis,
    pub(crate) explanations: Explanations,
    /// The literals, all false, of the latest conflict.
    pub(crate) conflict: Vec<Lit>,
    pub(crate) failed: Vec<Lit>,
    pub(crate) refuted: bool,
    pub(crate) recorder: Option<Box<Recorder>>,
    pub(crate) exports: Exports,
    pub(crate) statistics: Statistics,
    /// Ascending.
    hidden: Vec<Var>,
    /// The variables that the search structures have room for.
    prepared: usize,
    scratch: Vec<Lit>,
}

impl Default for Solver {
    fn default() -> Self {
        Self::new(Options::default())
    }
}

impl Solver {
    /// A solver with no clauses.
    pub fn new(options: Options) -> Self {
        let mut watches = Lists::default();
        watches.grow_to(2);
        Self {
            options,
            trail: Trail::default(),
            arena: Arena::default(),
            watches,
            moved_watches: Vec::new(),
            propagated: 0,
            asserted: 0,
            order: Order::default(),
            phases: Vec::new(),
            goals: Goals::default(),
            assumed: 0,
            restarts: Restarts::default(),
            reductions: Reductions::default(),
            analysis: Analysis::default(),
            explanations: Explanations::default(),
            conflict: Vec::new(),
            failed: Vec::new(),
            refuted: false,
            recorder: options.trace.then(Box::default),
            exports: Exports::default(),
            statistics: Statistics::default(),
            hidden: Vec::new(),
            prepared: 0,
            scratch: Vec::new(),
        }
    }

    /// Changes every option but `trace`, at level zero.
    pub fn configure(&mut self, options: Options) {
        if options.seed != self.options.seed {
            self.prepared = 0;
        }
        self.options = Options { trace: self.options.trace, ..options };
    }

    /// Makes a variable.
    #[inline]
    pub fn new_var(&mut self) -> Var {
        self.watches.add_list();
        self.watches.add_list();
        self.trail.new_var()
    }

    /// Makes decisions on the literal's variable try this literal first.
    pub fn prefer(&mut self, lit: Lit) {
        self.phases.resize(self.trail.var_count(), false);
        self.phases[lit.var().index()] = lit.is_positive();
    }

    /// Lets a search end without a value for this variable, which no clause may need to be decided.
    pub fn never_decide(&mut self, var: Var) {
        self.order.grow_to(self.trail.var_count());
        self.order.set_idle(var, true);
    }

    /// Undoes [`Self::never_decide`].
    pub fn decide_again(&mut self, var: Var) {
        self.order.grow_to(self.trail.var_count());
        self.order.set_idle(var, false);
    }

    /// Sizes the search structures for the variables made since the last call.
    pub(crate) fn prepare(&mut self) {
        let vars = self.trail.var_count();
        self.order.grow_to(vars);
        self.phases.resize(vars, false);
        self.analysis.grow_to(vars);
        if self.options.seed != 0 {
            self.shuffle_from(self.prepared);
        }
        self.prepared = vars;
    }

    /// Makes the search take the variables that no conflict has ranked in a random order.
    pub fn shuffle(&mut self) {
        self.prepare();
        self.shuffle_from(0);
    }

    fn shuffle_from(&mut self, first: usize) {
        let vars = self.trail.var_count();
        let mut random = fastrand::Rng::with_seed(self.options.seed.wrapping_add(vars as u64));
        (first..vars).for_each(|var| self.order.bump(Var::from_index(var), random.f64() * 1e-3));
    }

    /// Says, for the trace, why the clauses that are added from now on hold.
    pub fn cite(&mut self, citation: Citation) {
        self.recorder.iter_mut().for_each(|recorder| recorder.trace.citation = citation);
    }

    /// Adds a clause of the problem.
    #[inline]
    pub fn add_clause(&mut self, lits: &[Lit]) {
        self.statistics.clauses += 1;
        self.add(lits, Status::default());
    }

    /// Adds, for good, a clause that is valid in the theory.
    pub fn add_lemma(&mut self, lits: &[Lit]) {
        self.add(lits, Status::default());
    }

    /// A literal that is true when all `premises` are, so that one literal can stand for them in lemmas.
    pub fn conjunction(&mut self, premises: impl IntoIterator<Item = Lit>) -> Lit {
        let mut clause: Vec<_> =
            premises.into_iter().filter(|&lit| !self.trail.is_true(lit)).map(|lit| !lit).collect();
        clause.sort_unstable();
        clause.dedup();
        if clause.len() < 2 {
            return clause.first().map_or(Lit::TRUE, |&negated| !negated);
        }
        let all = self.new_var().positive();
        clause.push(all);
        self.recorder.iter_mut().for_each(|recorder| _ = recorder.trace.leaf(&clause, Origin::Conjunction));
        self.add_lemma(&clause);
        all
    }

    pub(crate) fn add(&mut self, lits: &[Lit], status: Status) {
        debug_assert_eq!(self.trail.level(), 0);
        if self.refuted || lits.iter().any(|&lit| self.trail.is_true(lit)) {
            return;
        }
        let mut open = std::mem::take(&mut self.scratch);
        open.clear();
        open.extend(lits.iter().filter(|&&lit| !self.trail.is_false(lit)));
        open.sort_unstable();
        open.dedup();
        if !open.windows(2).any(|pair| pair[0] == !pair[1]) {
            if let Some(recorder) = &mut self.recorder {
                recorder.trace.given(lits, &open);
            }
            match open[..] {
                [] => self.refuted = true,
                [unit] => self.trail.assume(unit),
                _ => drop(self.attach(&open, status)),
            }
        }
        self.scratch = open;
    }

    /// Stores a clause and watches its first two literals.
    #[inline]
    pub(crate) fn attach(&mut self, lits: &[Lit], status: Status) -> ClauseRef {
        let clause = if lits.len() == 2 { ClauseRef::BINARY } else { self.arena.add(lits, status) };
        Watch::both(&mut self.watches, lits, clause);
        clause
    }

    /// Returns to level zero, which discards the model.
    pub fn rewind(&mut self, theory: &mut impl Theory) {
        self.backtrack(theory, 0);
    }

    /// The present assignment; after `Sat`, the model.
    #[inline]
    pub fn trail(&self) -> &Trail {
        &self.trail
    }

    /// The assignment, for a theory that has something to imply at level zero between searches.
    pub fn trail_mut(&mut self) -> &mut Trail {
        &mut self.trail
    }

    /// After `Unsat`: assumptions that cannot hold together. Empty if the clauses alone cannot.
    pub fn failed_assumptions(&self) -> &[Lit] {
        &self.failed
    }

    /// The record of clauses, if the options asked for it.
    pub fn trace(&self) -> Option<&Trace> {
        self.recorder.as_ref().map(|recorder| &recorder.trace)
    }

    /// The counters.
    pub fn statistics(&self) -> Statistics {
        self.statistics
    }

    /// Makes [`Self::for_each_clause`] leave out the clauses with this variable.
    pub fn hide(&mut self, var: Var) {
        self.hidden.insert(self.hidden.partition_point(|&other| other < var), var);
    }

    /// Shows `visit` each unit, binary clause and longer clause of the problem, at level zero.
    pub fn for_each_clause(&self, mut visit: impl FnMut(&[Lit])) {
        let is_hidden = |lit: &Lit| self.hidden.binary_search(&lit.var()).is_ok();
        let mut visit = |lits: &[Lit]| {
            if self.hidden.is_empty() || !lits.iter().any(is_hidden) {
                visit(lits)
            }
        };
        self.trail.lits().iter().for_each(|&unit| visit(&[unit]));
        for lit in (0..2 * self.trail.var_count()).map(Lit::from_index) {
            for watch in self.watches.get(lit.index()) {
                if watch.clause == ClauseRef::BINARY && lit < watch.blocker {
                    visit(&[lit, watch.blocker]);
                }
            }
        }
        for clause in self.arena.clauses_from(ClauseRef::default()) {
            if self.arena.status(clause).glue == 0 {
                visit(self.arena.lits(clause));
            }
        }
    }
}
