//! Random problems for testing, each kind aimed at some techniques of the engine.
//!
//! The ranges in these generators are tuned so that every kind is satisfiable about half the time. The
//! differential driver prints the shares.

mod arithmetic;
mod clauses;
mod counts;
mod finite;
mod formulas;
mod grammar;
mod linked;
mod objectives;
mod ranges;
mod session;
mod shops;
mod stages;

use std::fmt;

use clap::ValueEnum;
use fastrand::Rng;

use crate::Problem;
use crate::text::Draw;

pub use formulas::TINY_BOUND;

/// How hard a random problem is meant to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Size {
    /// A handful of conflicts
    Small,
    /// Up to some thousands of conflicts
    Medium,
}

impl Size {
    fn select<T>(self, small: T, medium: T) -> T {
        if self == Size::Small { small } else { medium }
    }
}

/// A distribution of random problems.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Kind {
    /// Every construct, with so few and so bounded terms that all interpretations can be tried
    Tiny,
    /// Clauses and gates over Boolean constants
    Boolean,
    /// Nested formulas of QF_UF, with `ite`, Boolean arguments, `distinct`, `let` and macros
    Functions,
    /// Clauses over equalities between applications
    Equalities,
    /// Top-level equalities that define constants, some of them in cycles
    Definitions,
    /// Disjunctions whose branches share equalities, or just fail to
    Diamonds,
    /// Functions, offsets and orderings together, in every linear spelling
    Mixed,
    /// Shared `ite` trees over offsets, as in processor proofs
    Trees,
    /// Constants whose sums lie around the limits of machine integers
    Huge,
    /// Clauses of difference constraints, sparse or dense
    Differences,
    /// Job shops, with fixed machines or machine variables
    Schedules,
    /// Small ranges with functions, colliding offsets and `distinct`
    Ranges,
    /// Graph colouring with cliques near the number of colours
    Colouring,
    /// Finite-model problems that are symmetric in their values
    Symmetric,
    /// The same with one flaw in the symmetry
    NearlySymmetric,
    /// Weighted sums of conditions in every spelling, compared with constants, terms and each other
    Sums,
    /// Items to put in places of barely enough capacity, by sums or by plain clauses
    Packing,
    /// Finite-model problems with side constraints that break their symmetry, or just fail to
    SideConstraints,
    /// Finite-model problems and colourings whose terms are shared with integer and free ones
    Linked,
    /// Job shops with optional tasks, alternative machines and Booleans that name the orderings
    OptionalShops,
    /// Real differences, strict or not, with fractions, functions and integers beside them
    Reals,
    /// Datatypes of constants, with testers and `match`
    Enumerations,
    /// Terms, differences and sums to minimise or maximise, and soft assertions
    Objectives,
}

impl Kind {
    /// Every kind.
    pub fn all() -> &'static [Kind] {
        Kind::value_variants()
    }

    /// The problem of this kind that `seed` selects.
    pub fn problem(self, size: Size, seed: u64) -> Problem {
        self.draw(size, &mut self.rng(seed))
    }

    /// A script that spreads the same problem over random scopes, assumptions and further assertions.
    pub fn session(self, size: Size, seed: u64) -> String {
        let mut rng = self.rng(seed);
        let problem = self.draw(size, &mut rng);
        if rng.percent(40) { stages::script(problem, &mut rng) } else { session::script(problem, &mut rng) }
    }

    fn rng(self, seed: u64) -> Rng {
        Rng::with_seed(seed ^ Rng::with_seed(self as u64).u64(..))
    }

    fn draw(self, size: Size, rng: &mut Rng) -> Problem {
        let mut problem = match self {
            Kind::Tiny => return formulas::tiny(rng),
            Kind::Boolean => clauses::boolean(rng, size),
            Kind::Functions => formulas::functions(rng, size),
            Kind::Equalities => clauses::equalities(rng, size),
            Kind::Definitions => formulas::definitions(rng, size),
            Kind::Diamonds => formulas::diamonds(rng, size),
            Kind::Mixed => formulas::mixed(rng, size),
            Kind::Trees => formulas::trees(rng, size),
            Kind::Huge => formulas::huge(rng, size),
            Kind::Differences => clauses::differences(rng, size),
            Kind::Schedules => clauses::schedules(rng, size),
            Kind::Ranges => ranges::functions(rng, size),
            Kind::Colouring => ranges::colouring(rng, size),
            Kind::Symmetric => finite::problem(rng, size, false),
            Kind::NearlySymmetric => finite::problem(rng, size, true),
            Kind::Sums => counts::sums(rng, size),
            Kind::Packing => counts::packing(rng, size),
            Kind::SideConstraints => finite::side_constrained(rng, size),
            Kind::Linked => linked::problem(rng, size),
            Kind::OptionalShops => shops::problem(rng, size),
            Kind::Reals => formulas::reals(rng, size),
            Kind::Enumerations => formulas::enumerations(rng, size),
            Kind::Objectives => objectives::problem(rng, size),
        };
        if rng.bool() {
            rng.shuffle(&mut problem.assertions);
        }
        if rng.percent(25) {
            problem.conjoin(rng.pick(&[2, 5, usize::MAX]));
        }
        problem
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.to_possible_value().expect("no kind is hidden").get_name())
    }
}
