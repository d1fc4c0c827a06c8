//! The reasoners as one theory.
//!
//! Equalities live in the closure, and only nodes under an ordering are vertices of the graph. When two
//! vertices come into one class, the closure hands the graph their distance. Nothing flows back until the
//! final check.

use closure::{Closure, Node};
use count::Counts;
use difference::{Bound, Graph, Premise, Vertex};
use finite::Finite;
use offset::Offset;
use sat::{Budget, Citation, Conflict, Lit, Speaker, Theory, Trail};
use schedule::Schedule;

use super::combine::Split;
use super::incumbent::Incumbent;
use super::machines::within_limit;
use crate::record::{Argument, Journal};
use crate::{Config, Technique};

pub(super) const CLOSURE: Speaker = Speaker::nth(0);
pub(super) const GRAPH: Speaker = Speaker::nth(1);
pub(super) const FINITE: Speaker = Speaker::nth(2);
pub(super) const SCHEDULE: Speaker = Speaker::nth(3);
const COUNTS: Speaker = Speaker::nth(4);

#[derive(Clone)]
pub(super) struct Theories<O> {
    pub closure: Closure<O>,
    pub graph: Graph<O>,
    pub finite: Finite,
    pub schedule: Option<Box<Schedule>>,
    pub counts: Counts,
    pub incumbent: Incumbent,
    /// By node, and back.
    pub vertices: Vec<Option<Vertex>>,
    pub nodes: Vec<Node>,
    /// By literal.
    relied_on: Vec<bool>,
    /// What the final check goes through: complete applications, and `distinct` constraints.
    pub applications: Vec<Node>,
    pub distincts: Vec<(Lit, Vec<(Node, O)>)>,
    pub splits: Vec<Split<O>>,
    pub config: Config,
    /// Whether decisions follow the potential even in a schedule: at first, and once local search has found one.
    pub trusts_potential: bool,
    pub audit_effort: usize,
    pub journal: Journal,
    pairs: Vec<(Node, Node)>,
}

impl<O: Offset> Theories<O> {
    pub fn new(closure: Closure<O>, config: Config) -> Self {
        let mut theories = Self {
            closure,
            graph: Graph::default(),
            finite: Finite::default(),
            schedule: None,
            counts: Counts::default(),
            incumbent: Incumbent::default(),
            vertices: Vec::new(),
            nodes: Vec::new(),
            relied_on: Vec::new(),
            applications: Vec::new(),
            distincts: Vec::new(),
            splits: Vec::new(),
            config,
            trusts_potential: true,
            audit_effort: 0,
            journal: Journal::new(config.is_traced()),
            pairs: Vec::new(),
        };
        theories.configure(config);
        theories
    }

    pub fn configure(&mut self, config: Config) {
        self.graph.prefer_short_paths(config.uses(Technique::ShortCycles));
        self.config = config;
    }

    #[inline]
    pub fn rely_on(&mut self, lit: Lit) {
        self.relied_on.resize(self.relied_on.len().max(lit.index() + 1), false);
        self.relied_on[lit.index()] = true;
    }

    #[inline]
    pub fn is_relied_on(&self, lit: Lit) -> bool {
        self.relied_on.get(lit.index()) == Some(&true)
    }

    #[inline]
    pub fn vertex(&self, shared: Node) -> Vertex {
        self.vertices[shared.index()].expect("only vertices are shared")
    }

    /// The bound as a schedule takes it, if it does. Its arguments have no place for the closure's reasons, nor for
    /// the strict bounds of reals.
    #[inline]
    pub fn scheduled(&self, bound: &Bound<O>, premise: Premise) -> Option<Bound<i64>> {
        let is_arguable = |bound: &Bound<i64>| {
            matches!(premise, Premise::Literal(_))
                && self.config.cell().is_none_or(|cell| bound.weight % cell == 0)
        };
        within_limit(bound).filter(|bound| !self.journal.is_on() || is_arguable(bound))
    }

    #[inline]
    fn add_edge(&mut self, bound: Bound<O>, premise: Premise, trail: &mut Trail) -> Result<(), Conflict> {
        trail.speak_as(GRAPH);
        let narrow = self.schedule.as_ref().and_then(|_| self.scheduled(&bound, premise));
        self.graph.assert(bound, premise, trail)?;
        let (Some(schedule), Some(bound)) = (&mut self.schedule, narrow) else { return Ok(()) };
        trail.speak_as(SCHEDULE);
        schedule.add_edge(&bound, premise, trail)
    }

    #[inline]
    fn share_equalities(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        while O::EXISTS
            && let Some((left, right)) = self.closure.next_shared_equality()
        {
            let (to, from) = (self.vertex(left), self.vertex(right));
            let (weight, premise) =
                (self.closure.offset(left).minus(self.closure.offset(right)), Premise::Equality(to, from));
            self.add_edge(Bound { from: to, to: from, weight: weight.negated() }, premise, trail)?;
            self.add_edge(Bound { from, to, weight }, premise, trail)?;
        }
        Ok(())
    }

    pub fn build_matrix_if_due(&mut self, trail: &mut Trail, budget: Budget) {
        if self.config.uses(Technique::DistanceMatrix) {
            trail.speak_as(GRAPH);
            self.graph.build_matrix_if_due(trail, budget);
        }
    }

    /// Explains for a reasoner whose premises are edges, some of which the closure gave.
    fn explain_edges(
        &mut self,
        speaker: Speaker,
        lit: Lit,
        hint: u32,
        trail: &Trail,
        premises: &mut Vec<Lit>,
    ) {
        self.pairs.clear();
        let visit = |premise| match premise {
            Premise::Literal(lit) => premises.push(lit),
            Premise::Equality(left, right) => {
                self.pairs.push((self.nodes[left.index()], self.nodes[right.index()]))
            }
        };
        match &mut self.schedule {
            Some(schedule) if speaker == SCHEDULE => schedule.explain(hint, visit),
            _ => self.graph.explain(lit, hint, visit),
        }
        if !self.pairs.is_empty() {
            self.closure.explain_pairs(&self.pairs, trail.horizon(lit), trail, premises);
        }
    }
}

impl<O: Offset> Theory for Theories<O> {
    #[inline]
    fn assert(&mut self, lit: Lit, trail: &mut Trail) -> Result<(), Conflict> {
        if !self.finite.is_empty() {
            trail.speak_as(FINITE);
            self.finite.assert(lit, trail)?;
        }
        if !self.counts.is_empty() {
            trail.speak_as(COUNTS);
            self.counts.assert(lit, trail)?;
        }
        if O::EXISTS
            && let Some(schedule) = &mut self.schedule
        {
            schedule.assert(lit);
        }
        if O::EXISTS
            && let Some(bound) = self.graph.bound(lit)
        {
            // A literal of level zero is not seen again, and a later clause may come to rely on it. A decision
            // against an ordering prunes more if its negation holds (Stergiou and Koubarakis, 2000).
            let is_needed = self.is_relied_on(lit) || trail.level() == 0 || trail.is_decision(lit.var());
            trail.speak_as(GRAPH);
            if is_needed && !trail.is_own_implication(lit.var()) {
                self.add_edge(bound, Premise::Literal(lit), trail)?;
            }
        }
        trail.speak_as(CLOSURE);
        self.closure.assert(lit, trail)?;
        self.share_equalities(trail)
    }

    #[inline]
    fn propagate(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        trail.speak_as(CLOSURE);
        self.closure.propagate(trail)?;
        self.share_equalities(trail)?;
        if O::EXISTS
            && let Some(schedule) = &mut self.schedule
        {
            trail.speak_as(SCHEDULE);
            schedule.propagate(trail)?;
        }
        trail.speak_as(COUNTS);
        if self.counts.is_empty() { Ok(()) } else { self.counts.propagate(trail) }
    }

    fn explain(&mut self, lit: Lit, hint: u32, trail: &Trail, premises: &mut Vec<Lit>) {
        let ((speaker, hint), start) = (Speaker::of(hint), premises.len());
        match speaker {
            GRAPH | SCHEDULE if O::EXISTS => self.explain_edges(speaker, lit, hint, trail, premises),
            FINITE => self.finite.explain(lit, hint, trail, premises),
            COUNTS => self.counts.explain(lit, hint, trail, premises),
            _ => self.closure.explain(lit, hint, trail, premises),
        }
        debug_assert!(
            self.audit(speaker, lit, &premises[start..], trail),
            "{speaker:?} explains {lit:?} wrongly"
        );
    }

    fn cite(&mut self, lit: Lit, hint: u32, _: &Trail) -> Citation {
        let ((speaker, hint), journal) = (Speaker::of(hint), &mut self.journal);
        match (speaker, &mut self.schedule, journal.workshops.last_mut()) {
            (FINITE, ..) => {
                self.finite.lookup_behind(hint).map(|lookup| journal.lookups[lookup]).unwrap_or_default()
            }
            (COUNTS, ..) => match Counts::row_behind(hint) {
                Some(row) => journal.counts[row],
                None => journal.certify(&mut self.counts),
            },
            (SCHEDULE, Some(schedule), Some(workshop)) => {
                let argument = schedule.argue(lit, hint, |argument| workshop.keep(argument));
                journal.citation(Argument::Schedule(argument, journal.workshops.len() as u32 - 1))
            }
            _ => journal.citation(Argument::Theory),
        }
    }

    fn final_check(&mut self, trail: &Trail) -> bool {
        if !self.nodes.is_empty() {
            self.find_splits(trail);
        }
        if !self.splits.is_empty() && self.config.uses(Technique::Spreading) {
            self.spread(trail);
        }
        self.splits.is_empty() && self.counts.final_check(trail)
    }

    fn wants_pause(&self) -> bool {
        self.closure.wants_pause()
    }

    /// An ordering is decided the way that the present solution has it, which needs no repair. An equality
    /// of unordered terms that can only falsify the formula is decided false, since the most diverse
    /// interpretation is as good as any (positive equality: Bryant, German and Velev, 2001).
    #[inline]
    fn phase(&self, choice: Lit) -> Lit {
        if let Some(lit) = self.incumbent.phase(choice) {
            return lit;
        }
        if O::EXISTS
            && self.config.uses(Technique::PotentialPhases)
            && let Some(bound) = self.graph.bound(choice)
        {
            if self.config.uses(Technique::RoomPhases)
                && !self.trusts_potential
                && let (Some(schedule), Some(bound)) = (&self.schedule, within_limit(&bound))
                && schedule.orders_tasks(&bound)
                && let (Some(own), Some(other)) = (schedule.room(&bound), schedule.room(&bound.negated()))
            {
                return choice.negated_if(own < other);
            }
            return choice.negated_if(self.graph.slack(&bound).is_negative());
        }
        let is_needless = self.config.uses(Technique::PositiveEquality)
            && choice.is_positive()
            && self.is_relied_on(!choice)
            && !self.is_relied_on(choice)
            && self
                .closure
                .equality_of(choice.var())
                .is_some_and(|equality| self.closure.witness(equality.left).is_none());
        choice.negated_if(is_needless)
    }

    #[inline]
    fn push_level(&mut self) {
        self.closure.push_level();
        if !self.finite.is_empty() {
            self.finite.push_level();
        }
        if !self.counts.is_empty() {
            self.counts.push_level();
        }
        if O::EXISTS {
            self.graph.push_level();
            self.schedule.iter_mut().for_each(|schedule| schedule.push_level());
        }
    }

    fn backtrack(&mut self, level: usize) {
        self.closure.backtrack(level);
        if !self.finite.is_empty() {
            self.finite.backtrack(level);
        }
        if !self.counts.is_empty() {
            self.counts.backtrack(level);
        }
        if O::EXISTS {
            self.graph.backtrack(level);
            self.schedule.iter_mut().for_each(|schedule| schedule.backtrack(level));
        }
    }
}
