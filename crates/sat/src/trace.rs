//! A record of where every clause came from, for building proofs.
//!
//! The search keeps no clause ids. A clause is found again by a hash of its literals, so the clause layout and the
//! inner loops are the same with and without a trace. A collision could only spoil a proof.

use std::sync::Arc;

use hashbrown::HashTable;
use ids::Packed;

use crate::Lit;

ids::id! {
    /// A clause's place in a [`Trace`].
    pub struct StepId
}

ids::id! {
    /// The owner's word for why a clause holds. The default stands for a reason given to
    /// [`Trail::imply_by`](crate::Trail::imply_by).
    pub struct Citation
}

/// How a clause came to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// It was added or explained under this citation.
    Cited(Citation),
    /// It defines a [conjunction](crate::Solver::conjunction), which is its last literal. `[Lit::TRUE]` is the empty one.
    Conjunction,
    /// It follows by resolution from its [`Chains::premises`].
    Derived,
}

#[derive(Clone, Copy, Debug)]
struct Step {
    origin: Origin,
    lits_end: usize,
}

/// A step, or the unit step of a variable that has its value at level zero, which may be made later.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link(u32);

impl Link {
    #[inline]
    pub fn to(step: StepId) -> Self {
        Self(2 * step.0)
    }

    #[inline]
    pub fn unit(lit: Lit) -> Self {
        Self(lit.0 | 1)
    }
}

/// The premises of the steps. They are most of a trace, so a proof shares them and makes no copy.
#[derive(Clone, Debug, Default)]
pub struct Chains {
    links: Packed,
    /// By step.
    ends: Vec<usize>,
    /// By variable: its literal of level zero, and the step of that.
    units: Vec<Option<(Lit, StepId)>>,
}

impl Chains {
    /// The number of steps.
    pub fn step_count(&self) -> usize {
        self.ends.len()
    }

    /// The clauses to resolve, in order. Each clashes in one literal with the resolvent of those before it.
    #[inline]
    pub fn premises(&self, step: StepId) -> impl Iterator<Item = StepId> + Clone {
        let start = step.index().checked_sub(1).map_or(0, |previous| self.ends[previous]);
        self.links.get(start..self.ends[step.index()]).map(|link| match link & 1 {
            0 => StepId(link / 2),
            _ => self.units[link as usize / 2].expect("a search proves its units before it ends").1,
        })
    }
}

/// Every clause that a solver was given, and those that it derived or was told by its theory on the way to one.
#[derive(Clone, Debug)]
pub struct Trace {
    steps: Vec<Step>,
    lits: Packed,
    chains: Arc<Chains>,
    by_hash: HashTable<([u32; 2], StepId)>,
    conjunctions: Vec<StepId>,
    pub(crate) citation: Citation,
    pub(crate) conclusion: Option<StepId>,
    /// How many literals of level zero have a unit step.
    pub(crate) proved_units: usize,
}

impl Default for Trace {
    fn default() -> Self {
        let mut trace = Self {
            steps: Vec::new(),
            lits: Packed::default(),
            chains: Arc::default(),
            by_hash: HashTable::new(),
            conjunctions: Vec::new(),
            citation: Citation::default(),
            conclusion: None,
            proved_units: 0,
        };
        trace.leaf(&[Lit::TRUE], Origin::Conjunction);
        trace
    }
}

/// The same for any order of the literals.
#[inline]
pub(crate) fn hash(lits: &[Lit]) -> u64 {
    let own = |lit: &Lit| ids::mix(ids::scatter(u64::from(lit.0) + 1), lit.0.into());
    lits.iter().map(own).fold(0, u64::wrapping_add)
}

/// Halves keep the table's entries at three words of 32 bits.
#[inline]
fn halves(hash: u64) -> [u32; 2] {
    [hash as u32, (hash >> 32) as u32]
}

impl Trace {
    /// After `Unsat`: the empty clause, or the clause of the negated failed assumptions. There is none
    /// if two assumptions are each other's negation.
    pub fn conclusion(&self) -> Option<StepId> {
        self.conclusion
    }

    /// The premises so far. A search that goes on while they are shared copies them.
    #[inline]
    pub fn chains(&self) -> &Arc<Chains> {
        &self.chains
    }

    /// How the step's clause came to be.
    #[inline]
    pub fn origin(&self, step: StepId) -> Origin {
        self.steps[step.index()].origin
    }

    /// The step's clause. Only an explanation may repeat a literal, or have [`Lit::FALSE`].
    #[inline]
    pub fn clause(&self, step: StepId) -> impl Iterator<Item = Lit> + Clone {
        let start = step.index().checked_sub(1).map_or(0, |previous| self.steps[previous].lits_end);
        self.lits.get(start..self.steps[step.index()].lits_end).map(Lit)
    }

    /// The step of a literal that holds at level zero.
    pub fn unit(&self, lit: Lit) -> Option<StepId> {
        self.chains.units.get(lit.var().index())?.filter(|unit| unit.0 == lit).map(|unit| unit.1)
    }

    /// The step of a clause that the solver has stored.
    pub fn find(&self, lits: &[Lit]) -> Option<StepId> {
        self.lookup(hash(lits))
    }

    /// The clauses whose origin is [`Origin::Conjunction`].
    pub fn conjunctions(&self) -> impl Iterator<Item = Vec<Lit>> {
        self.conjunctions.iter().map(|&step| self.clause(step).collect())
    }

    #[inline]
    pub(crate) fn lookup(&self, hash: u64) -> Option<StepId> {
        self.by_hash.find(hash, |entry| entry.0 == halves(hash)).map(|entry| entry.1)
    }

    fn push(&mut self, lits: &[Lit], origin: Origin, links: impl Iterator<Item = Link>) -> StepId {
        assert!(self.steps.len() < u32::MAX as usize / 2, "more than 2^31 clauses");
        let lits_end = self.lits.push(lits.iter().map(|lit| lit.0));
        self.steps.push(Step { origin, lits_end });
        let chains = Arc::make_mut(&mut self.chains);
        chains.ends.push(chains.links.push(links.map(|link| link.0)));
        StepId::from_index(self.steps.len() - 1)
    }

    fn file(&mut self, hash: u64, step: StepId) -> StepId {
        let whole = |&([low, high], _): &([u32; 2], StepId)| u64::from(high) << 32 | u64::from(low);
        self.by_hash.insert_unique(hash, (halves(hash), step), whole);
        step
    }

    /// Records a clause that has no premises, unless it is known already.
    pub(crate) fn leaf(&mut self, lits: &[Lit], origin: Origin) -> StepId {
        let hash = hash(lits);
        self.lookup(hash).unwrap_or_else(|| {
            let step = self.push(lits, origin, [].into_iter());
            self.conjunctions.extend((origin == Origin::Conjunction).then_some(step));
            self.file(hash, step)
        })
    }

    /// Records `lits` as the resolvent of some premises, unless it is known already.
    pub(crate) fn resolve(
        &mut self,
        lits: &[Lit],
        first: StepId,
        rest: impl IntoIterator<Item = Link>,
    ) -> StepId {
        let hash = hash(lits);
        self.lookup(hash).unwrap_or_else(|| {
            let step = self.push(lits, Origin::Derived, [Link::to(first)].into_iter().chain(rest));
            self.file(hash, step)
        })
    }

    /// Records a clause from outside, of which only the sorted `open` is not false at level zero.
    pub(crate) fn given(&mut self, lits: &[Lit], open: &[Lit]) {
        let origin = Origin::Cited(self.citation);
        let mut lost: Vec<_> = match lits.len() == open.len() {
            true => Vec::new(),
            false => lits
                .iter()
                .copied()
                .filter(|lit| *lit != Lit::FALSE && open.binary_search(lit).is_err())
                .collect(),
        };
        if lost.is_empty() {
            self.leaf(open, origin);
        } else {
            lost.sort_unstable();
            lost.dedup();
            let whole = self.leaf(&[open, &lost].concat(), origin);
            self.resolve(open, whole, lost.into_iter().map(Link::unit));
        }
    }

    /// Records that a stored clause keeps only its first literals, since the others are false.
    pub(crate) fn strengthened(&mut self, lits: &[Lit], kept: usize) {
        let whole = self.find(lits).expect("stored clauses are recorded");
        self.resolve(&lits[..kept], whole, lits[kept..].iter().copied().map(Link::unit));
    }

    pub(crate) fn set_unit(&mut self, lit: Lit, step: StepId) {
        let units = &mut Arc::make_mut(&mut self.chains).units;
        units.resize(units.len().max(lit.var().index() + 1), None);
        units[lit.var().index()] = Some((lit, step));
    }
}
