//! The claims that a proof is made of, and proving each of them once.

use std::sync::atomic::{AtomicBool, Ordering};

use engine::record::{Encoded, Formula, Formulas, Record, Simplifier};
use hashbrown::HashMap;
use scaling::Scale;
use terms::{Term, Terms};

use crate::Error;
use crate::alethe::{Builder, Gate, Literal, Replayed, Step, Store, slot};
use crate::lemma::Lemmas;
use crate::linear::Sums;
use crate::search::{self, Search};
use crate::translation::{self, Facts, Images, Spellings};

/// Claims that may wait for one another on the call stack.
const MOST_DEPTH: usize = 48;

/// A clause that is proved when it is first needed. A formula stands in it for its spelling.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Claim {
    /// The empty clause.
    Contradiction,
    /// A gate of Alethe implies its clause of this number.
    Tautology(Literal, u32),
    /// An `ite` term equals the branch that it takes if its condition has this value.
    Branch(Term, bool),
    /// The two orderings of an equality of numbers imply it.
    Antisymmetry(Term),
    /// The formulas cannot all hold, by congruence closure and negative cycles.
    Inconsistent([Formula; 3]),
    /// A term lies below its greatest value, or above its least.
    Bound(Term, bool),
    /// Two numbers are equal, by the cases of the `ite`s in them.
    Same(Term, Term),
    /// An operation that `la_generic` cannot read equals a term that it can.
    Calculation(Term),
    /// A tally, where a formula holds, is a sum of simpler ones.
    Tally(Term, Formula),
    Translation(translation::Claim),
    Search(search::Claim),
}

/// The step of each claim that has been proved. The commonest kinds are numbered, and so need no hashing.
#[derive(Default)]
struct Memory {
    numbered: [Vec<Option<Step>>; 6],
    others: HashMap<Claim, Step>,
}

impl Memory {
    #[inline]
    fn place(claim: Claim) -> Option<(usize, usize)> {
        Some(match claim {
            Claim::Translation(translation::Claim::Conjunct(place)) => (0, place as usize),
            Claim::Translation(translation::Claim::Fact(fact)) => (1, fact.signed_index()),
            Claim::Translation(translation::Claim::Descent(place)) => (2, place as usize),
            Claim::Search(search::Claim::Step(step)) => (3, step.index()),
            Claim::Bound(term, is_upper) => (4 + usize::from(is_upper), term.index()),
            _ => return None,
        })
    }

    #[inline]
    fn get(&self, claim: Claim) -> Option<Step> {
        match Self::place(claim) {
            Some((kind, number)) => *self.numbered[kind].get(number)?,
            None => self.others.get(&claim).copied(),
        }
    }

    #[inline]
    fn insert(&mut self, claim: Claim, step: Step) {
        match Self::place(claim) {
            Some((kind, number)) => *slot(&mut self.numbered[kind], number) = Some(step),
            None => _ = self.others.insert(claim, step),
        }
    }
}

/// Why a claim has no step yet.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Halt {
    Failed(Error),
    /// This one lies too deep, and is to be proved first.
    Postponed(Claim),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(crate) type Proved<T = Step> = Result<T, Halt>;

/// What is missing here is missing from the record too.
pub(crate) trait Expected<T> {
    fn expected(self) -> Proved<T>;
}

impl<T> Expected<T> for Option<T> {
    #[inline]
    #[track_caller]
    fn expected(self) -> Proved<T> {
        match self {
            Some(value) => Ok(value),
            None => {
                log::debug!("nothing justifies the step at {}", std::panic::Location::caller());
                Err(Error::Unjustified.into())
            }
        }
    }
}

/// Each module adds the methods for its claims, and keeps its own field.
pub(crate) struct Prover<'a> {
    pub builder: Builder,
    pub simplifier: &'a mut Simplifier,
    pub encoded: Encoded<'a>,
    pub images: Images,
    pub spellings: Spellings,
    pub facts: Facts,
    pub lemmas: Lemmas,
    pub sums: Sums,
    pub search: Search,
    proved: Memory,
    depth: usize,
    stop: &'a AtomicBool,
}

impl<'a> Prover<'a> {
    pub fn new(
        Record { simplifier, encoded }: Record<'a>,
        scale: Option<Scale>,
        terms: &Terms,
        stop: &'a AtomicBool,
    ) -> Self {
        let mut store = Store::new(terms.clone());
        let images = Images::new(&mut store, simplifier, encoded, scale);
        let search = Search::new(&mut simplifier.formulas, encoded);
        let (spellings, facts, lemmas, sums, proved) = Default::default();
        let builder = Builder::new(store, Replayed::new(encoded.trace.chains().clone()));
        Self {
            builder,
            simplifier,
            encoded,
            images,
            spellings,
            facts,
            lemmas,
            sums,
            search,
            proved,
            depth: 0,
            stop,
        }
    }

    pub fn into_builder(self) -> Builder {
        self.builder
    }

    #[inline]
    pub fn formulas(&self) -> &Formulas {
        &self.simplifier.formulas
    }

    #[inline]
    pub fn formulas_mut(&mut self) -> &mut Formulas {
        &mut self.simplifier.formulas
    }

    #[inline]
    pub fn store(&mut self) -> &mut Store {
        &mut self.builder.store
    }

    #[inline]
    pub fn poll(&self) -> Proved<()> {
        if self.stop.load(Ordering::Relaxed) { Err(Error::Stopped.into()) } else { Ok(()) }
    }

    /// Proves a claim, however deep the ones that it rests on go.
    pub fn settle(&mut self, claim: Claim) -> Result<Step, Error> {
        self.with_postponed(|this| this.prove(claim)).map_err(|halt| match halt {
            Halt::Failed(error) => error,
            Halt::Postponed(_) => Error::Unjustified,
        })
    }

    /// Tries `attempt` again after each claim that it has postponed, unless that is for an outer call to do.
    pub fn with_postponed(&mut self, attempt: impl Fn(&mut Self) -> Proved) -> Proved {
        let (mut waiting, mut seen) = (Vec::new(), None::<hashbrown::HashSet<_>>);
        loop {
            let result = match waiting.last() {
                Some(&claim) => self.prove(claim),
                None => attempt(self),
            };
            match result {
                Err(Halt::Postponed(claim)) if self.depth < MOST_DEPTH / 8 => {
                    // One that waits for itself would never end.
                    seen.get_or_insert_default().insert(claim).then(|| waiting.push(claim)).expected()?
                }
                Ok(_) if waiting.pop().is_some() => {}
                _ => return result,
            }
        }
    }

    #[inline]
    pub fn prove(&mut self, claim: impl Into<Claim>) -> Proved {
        match claim.into() {
            // The builder remembers these.
            Claim::Branch(ite, holds) => Ok(self.builder.branch(ite, holds)),
            claim => self.recall_or_prove(claim),
        }
    }

    fn recall_or_prove(&mut self, claim: Claim) -> Proved {
        if let Some(step) = self.proved.get(claim) {
            return Ok(step);
        } else if self.depth == MOST_DEPTH {
            return Err(Halt::Postponed(claim));
        }
        self.poll()?;
        self.depth += 1;
        let result = self.establish(claim);
        self.depth -= 1;
        if let Err(Halt::Failed(Error::Unjustified)) = result {
            log::debug!("in {claim:?}");
        }
        self.proved.insert(claim, result?);
        result
    }

    fn establish(&mut self, claim: Claim) -> Proved {
        match claim {
            Claim::Contradiction => self.prove_contradiction(),
            Claim::Tautology(literal, clause) => {
                let gate = Gate::of(self.store(), literal.atom()).expected()?;
                Ok(gate.prove(&mut self.builder, literal, clause as usize))
            }
            Claim::Branch(ite, holds) => Ok(self.builder.branch(ite, holds)),
            Claim::Antisymmetry(equality) => Ok(self.builder.antisymmetry(equality)),
            Claim::Inconsistent(formulas) => self.refute(&formulas),
            Claim::Bound(term, is_upper) => self.prove_bound(term, is_upper),
            Claim::Same(left, right) => self.prove_same(left, right),
            Claim::Calculation(term) => self.prove_calculation(term),
            Claim::Tally(tally, guard) => self.prove_tally(tally, guard),
            Claim::Translation(claim) => self.establish_translation(claim),
            Claim::Search(claim) => self.establish_search(claim),
        }
    }

    /// Removes `literal` from a step by a claim that holds its complement, which is proved only if it is needed.
    pub fn cut(&mut self, step: Step, literal: Literal, claim: impl Into<Claim>) -> Proved {
        if !self.builder.steps.clause(step).contains(&literal) {
            return Ok(step);
        }
        let premise = self.prove(claim)?;
        Ok(self.builder.resolve(step, &[(literal, premise)]))
    }
}
