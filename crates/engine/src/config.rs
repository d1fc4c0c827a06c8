//! What a user can choose about the search.

macro_rules! techniques {
    ($($variant:ident $name:literal $summary:literal,)*) => {
        /// An optional technique. Switching one off changes speed, never an answer.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Technique {
            $(#[doc = $summary] $variant,)*
        }

        impl Technique {
            /// Every technique.
            pub const ALL: &[Technique] = &[$(Technique::$variant),*];

            /// The name that flags and options use.
            pub fn name(self) -> &'static str {
                match self {
                    $(Technique::$variant => $name,)*
                }
            }

            /// What it does, in a line.
            pub fn summary(self) -> &'static str {
                match self {
                    $(Technique::$variant => $summary,)*
                }
            }
        }
    };
}

techniques! {
    Substitution "substitution" "Replace constants by the terms that top-level equalities give them",
    CommonEqualities "common-equalities" "Learn the equalities common to all branches of a disjunction",
    CommonBounds "common-bounds" "Learn the bounds common to all branches of a disjunction",
    Gates "gates" "Replace a Boolean that only names a case of a disjunction by that case",
    Ranges "ranges" "Take close bounds on an integer term as its finite range",
    Machines "machines" "Find machines among pairs of tasks that cannot overlap, and keep the bounds of the tasks",
    Overload "overload" "Refute schedules whose tasks exceed the time on their machines",
    EdgeFinding "edge-finding" "Put a task after or before a set that would otherwise overload its machine",
    Lifting "lifting" "Turn comparisons of ite terms into ite formulas over comparisons of their branches",
    Pinching "pinching" "State an equality of ordered integers as two bounds",
    FiniteDomains "finite-domains" "Give value literals and function tables to terms that range over distinct values",
    Symmetry "symmetry" "Break checked symmetries among the values of a finite domain",
    LexLeader "lex-leader" "Also compare each model with its image under every swap of symmetric values",
    Rows "rows" "Put interchangeable processes, colours or workers in order",
    Counting "counting" "Infer that injective rows over a finite domain take every value, and the converse",
    Colouring "colouring" "Look for values that keep the disequalities by tabu search, and decide towards them",
    Shortcuts "shortcuts" "Explain a chain of equalities by one true equality that spans it",
    Transitivity "transitivity" "Make atoms for equalities that explanations keep deriving",
    Ackermann "ackermann" "Add the congruence axioms that explanations keep using",
    PositiveEquality "positive-equality" "Never decide true an equality that the formula only needs false",
    ShortCycles "short-cycles" "Of negative cycles of one weight, report the one with the fewest edges",
    DistanceMatrix "distance-matrix" "Imply orderings from all shortest distances in small dense graphs",
    PotentialPhases "potential-phases" "Decide orderings as the present integer solution has them",
    RoomPhases "room-phases" "In a schedule, decide orderings the way that leaves the tasks more room",
    Consequences "consequences" "At first, decide no ordering that only follows from other literals",
    Spreading "spreading" "Move apart integer values that coincide by accident before splitting on them",
    LocalSearch "local-search" "Look for integer solutions by local search, and decide towards them",
    Relaxation "relaxation" "Refute counting arguments by a linear relaxation with at-most-one cliques",
    Cores "cores" "Raise the lower bound of a weighted sum by unsatisfiable cores",
    Incumbent "incumbent" "While optimising, decide as the best model so far does",
    Goals "goals" "Take the cases of the one wide disjunction in turn",
    Shrinking "shrinking" "Over finite domains, keep one literal a level in a learned clause where that can be done",
}

/// Which proofs a search must leave enough of a record for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proofs {
    /// Those that break no symmetry.
    Plain,
    /// Those that may.
    WithSymmetry,
}

/// How one thread searches. See [`sat::Options`] for the numbers.
struct Style {
    decay: f64,
    least_run: u64,
    without: &'static [Technique],
}

/// The threads take these in turn: the usual search; one that keeps its saved phases and takes no advice on orderings;
/// one that seldom restarts; and a restless one with a short memory.
const STYLES: [Style; 4] = [
    Style { decay: 0.9, least_run: sat::LEAST_RUN, without: &[] },
    Style {
        decay: 0.85,
        least_run: sat::LEAST_RUN,
        without: &[Technique::PotentialPhases, Technique::LocalSearch],
    },
    Style { decay: 0.95, least_run: 1000, without: &[] },
    Style { decay: 0.8, least_run: 8, without: &[Technique::RoomPhases, Technique::Colouring] },
];

/// The settings of an [`Engine`](crate::Engine).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Config {
    /// Seeds every random choice.
    pub seed: u64,
    /// How many searches run at once. One is deterministic.
    pub threads: usize,
    disabled: u64,
    proofs: Option<Proofs>,
    cell: Option<i64>,
    /// Which of the threads this is for.
    worker: usize,
}

impl Default for Config {
    fn default() -> Self {
        Self { seed: 0, threads: 1, disabled: 0, proofs: None, cell: None, worker: 0 }
    }
}

impl Config {
    /// Switches a technique on or off. All are on at first.
    pub fn set(&mut self, technique: Technique, on: bool) {
        self.disabled = self.disabled & !(1 << technique as u32) | u64::from(!on) << technique as u32;
    }

    /// Whether a technique is on.
    pub fn uses(&self, technique: Technique) -> bool {
        self.disabled >> technique as u32 & 1 == 0
    }

    /// Makes the search leave a record. It then takes one thread, and no technique that the proofs cannot follow.
    pub fn trace(&mut self, proofs: Proofs) {
        (self.proofs, self.threads) = (Some(proofs), 1);
        if proofs == Proofs::Plain {
            [Technique::Symmetry, Technique::Rows]
                .into_iter()
                .for_each(|technique| self.set(technique, false));
        }
    }

    /// Says that a traced search stands for one over the reals, whose bounds are strict unless they are multiples of
    /// `cell`. It must then infer nothing from there being no number between two integers.
    pub fn trace_reals(&mut self, cell: Option<i64>) {
        self.cell = cell;
        self.set(Technique::Machines, self.uses(Technique::Machines) && cell.is_some());
        for technique in [Technique::CommonBounds, Technique::Ranges, Technique::EdgeFinding] {
            self.set(technique, false);
        }
    }

    pub(crate) fn cell(&self) -> Option<i64> {
        self.cell
    }

    /// What [`Self::trace`] was given.
    pub fn proofs(&self) -> Option<Proofs> {
        self.proofs
    }

    pub(crate) fn is_traced(&self) -> bool {
        self.proofs.is_some()
    }

    fn style(&self) -> &'static Style {
        &STYLES[self.worker % STYLES.len()]
    }

    /// The settings of an extra thread: another seed and another style.
    pub(crate) fn for_worker(self, worker: usize) -> Self {
        let mut config = Self { seed: self.seed.wrapping_add(worker as u64), worker, ..self };
        config.style().without.iter().for_each(|&technique| config.set(technique, false));
        config
    }

    /// A patient search remembers conflicts for twice as long.
    pub(crate) fn sat_options(&self, is_patient: bool) -> sat::Options {
        sat::Options {
            seed: self.seed,
            least_run: self.style().least_run,
            decay: self.style().decay.powf(if is_patient { 0.5 } else { 1.0 }),
            shrinking: false,
            trace: self.is_traced(),
        }
    }
}
