//! Counters of the work done.

use std::ops::AddAssign;

macro_rules! counters {
    ($($field:ident $name:literal,)*) => {
        /// Counters of the work done.
        #[derive(Clone, Copy, Debug, Default)]
        pub struct Statistics {
            $(pub(crate) $field: u64,)*
        }

        impl Statistics {
            /// Each counter with its name.
            pub fn named(&self) -> Vec<(&'static str, u64)> {
                vec![$(($name, self.$field)),*]
            }
        }

        impl AddAssign for Statistics {
            fn add_assign(&mut self, other: Self) {
                $(self.$field += other.$field;)*
            }
        }
    };
}

counters! {
    variables "variables",
    clauses "clauses",
    decisions "decisions",
    propagations "propagations",
    conflicts "conflicts",
    learned_literals "learned-literals",
    restarts "restarts",
    lemmas "lemmas",
    relaxed_conflicts "relaxed-conflicts",
    finite_queries "finite-domain-queries",
    symmetric_values "symmetric-values",
    row_swaps "row-swaps",
    rebuilds "rebuilds",
}

impl Statistics {
    pub(crate) fn of(solver: &sat::Solver) -> Self {
        let sat::Statistics { clauses, conflicts, decisions, propagations, restarts, learned_literals } =
            solver.statistics();
        let variables = solver.trail().var_count() as u64 - 1;
        Self {
            variables,
            clauses,
            decisions,
            propagations,
            conflicts,
            learned_literals,
            restarts,
            ..Self::default()
        }
    }
}
