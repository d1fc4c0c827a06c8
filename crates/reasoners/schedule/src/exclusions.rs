//! Finding pairs of tasks that cannot overlap, however the clauses spell that.
//!
//! For two opposite orderings, it supposes that neither holds and follows the clauses for a few steps. A conflict
//! means that one always holds. Otherwise a clause with one or two literals left is the condition.

use difference::{Bound, Vertex};
use hashbrown::HashMap;
use sat::{Lists, Lit, Solver, Trail};
use smallvec::{SmallVec, smallvec};

/// Longer clauses are not followed.
const MOST_LITERALS: usize = 8;
/// Nor is a literal with more clauses than this, nor more literals than this for one pair.
const MOST_OCCURRENCES: usize = 16;
const MOST_STEPS: usize = 12;
/// Most orderings of two vertices, in each direction, that are paired.
const MOST_ORDERINGS: usize = 8;

/// A literal that some clause relies on, with its edge.
#[derive(Clone, Debug)]
pub struct Ordering {
    /// The literal.
    pub lit: Lit,
    /// What it asserts. The weight is within [`crate::LIMIT`].
    pub bound: Bound<i64>,
}

/// When a task takes part in an exclusion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    /// When this literal holds.
    Present(Lit),
    /// When the caller's variable of this number has the same value as that of the other task.
    Shares(u32),
}

/// Under the conditions and the guards, one task ends before the other starts.
#[derive(Clone, Debug)]
pub struct Exclusion {
    /// When they start.
    pub starts: [Vertex; 2],
    /// How long each takes, if it goes first.
    pub durations: [i64; 2],
    /// Both are of one kind.
    pub conditions: [Condition; 2],
    /// They were true when it was found.
    pub guards: SmallVec<[Lit; 2]>,
    /// For a traced search.
    pub evidence: Option<Box<Evidence>>,
}

/// Why one of two orderings holds.
#[derive(Clone, Debug, Default)]
pub struct Evidence {
    /// They put each of the two tasks first.
    pub orderings: [Lit; 2],
    /// If neither holds, the conditions do and the `falsified` are false, unit propagation finds one of these false.
    pub clauses: Vec<Vec<Lit>>,
    /// They were false when it was found.
    pub falsified: Vec<Lit>,
    /// If the tasks share a pool: the literal that gives them different machines. It is supposed false too.
    pub parting: Option<Lit>,
}

/// The short clauses, and suppositions about their literals.
struct Clauses<'a> {
    trail: &'a Trail,
    lits: Vec<Lit>,
    ends: Vec<u32>,
    occurrences: Lists<u32>,
    /// By variable. The trail's word on these is ignored, since it may rest on a passing deadline.
    is_ordering: Vec<bool>,
    /// By literal: if it is supposed false, a bit for each of the two orderings that this follows from.
    sources: Vec<u8>,
    supposed: Vec<Lit>,
}

/// Literals of which one must hold if neither ordering does; an unused place has `Lit::FALSE`.
type Residue = [Lit; 2];

impl<'a> Clauses<'a> {
    fn new(sat: &'a Solver, orderings: &[Ordering]) -> Self {
        let (trail, count) = (sat.trail(), sat.trail().var_count());
        let (mut lits, mut ends, mut occurrences) = (Vec::new(), vec![0], Lists::default());
        let mut is_ordering = vec![false; count];
        orderings.iter().for_each(|ordering| is_ordering[ordering.lit.var().index()] = true);
        occurrences.grow_to(2 * count);
        sat.for_each_clause(|clause| {
            let is_satisfied = |&lit: &Lit| trail.is_true(lit) && !is_ordering[lit.var().index()];
            if (2..=MOST_LITERALS).contains(&clause.len()) && !clause.iter().any(is_satisfied) {
                clause.iter().for_each(|lit| occurrences.push(lit.index(), ends.len() as u32 - 1));
                lits.extend(clause);
                ends.push(lits.len() as u32);
            }
        });
        Self {
            trail,
            lits,
            ends,
            occurrences,
            is_ordering,
            sources: vec![0; 2 * count],
            supposed: Vec::new(),
        }
    }

    /// Appends what is left of the clauses that rest on the failure of both orderings, and the guards of those used.
    fn follow(
        &mut self,
        pair: [Lit; 2],
        residues: &mut SmallVec<[Residue; 2]>,
        guards: &mut SmallVec<[Lit; 2]>,
        mut evidence: Option<&mut Evidence>,
    ) {
        self.supposed.drain(..).for_each(|lit| self.sources[lit.index()] = 0);
        self.supposed.extend(pair);
        (self.sources[pair[0].index()], self.sources[pair[1].index()]) = (1, 2);
        for step in 0..MOST_STEPS {
            let Some(falsified) = self.supposed.get(step) else { return };
            let clauses = self.occurrences.get(falsified.index());
            'clauses: for &clause in clauses.iter().filter(|_| clauses.len() <= MOST_OCCURRENCES) {
                let lits =
                    &self.lits[self.ends[clause as usize] as usize..self.ends[clause as usize + 1] as usize];
                let (mut residue, mut open, mut sources) = ([Lit::FALSE; 2], 0, 0);
                for &lit in lits {
                    sources |= self.sources[lit.index()];
                    if self.sources[lit.index()] != 0 {
                    } else if self.is_ordering[lit.var().index()] || self.sources[(!lit).index()] != 0 {
                        continue 'clauses;
                    } else if !self.trail.is_false(lit) {
                        let Some(place) = residue.get_mut(open) else { continue 'clauses };
                        (*place, open) = (lit, open + 1);
                    }
                }
                let is_guard = |lit: &&Lit| self.sources[lit.index()] == 0 && self.trail.is_false(**lit);
                if let Some(evidence) = &mut evidence {
                    evidence.clauses.push(lits.to_vec());
                    evidence.falsified.extend(lits.iter().filter(is_guard));
                }
                guards.extend(
                    lits.iter()
                        .filter(is_guard)
                        .filter(|lit| self.trail.level_of(lit.var()) > 0)
                        .map(|&lit| !lit),
                );
                if sources == 3 && !residues.contains(&residue) {
                    residues.push(residue);
                }
                if open == 0 {
                    return;
                } else if open == 1 {
                    self.sources[(!residue[0]).index()] = sources;
                    self.supposed.push(!residue[0]);
                }
            }
        }
    }
}

/// The pairs of orderings that put two vertices in opposite orders, with time between them.
fn opposed(orderings: &[Ordering]) -> Vec<[&Ordering; 2]> {
    let ends = |ordering: &Ordering| {
        (ordering.bound.from.min(ordering.bound.to), ordering.bound.from.max(ordering.bound.to))
    };
    let mut delays: Vec<_> = orderings.iter().filter(|ordering| ordering.bound.weight < 0).collect();
    delays.sort_unstable_by_key(|ordering| (ends(ordering), ordering.bound.to, ordering.bound.weight));
    let mut pairs = Vec::new();
    for run in delays.chunk_by(|left, right| ends(left) == ends(right)) {
        let (forth, back) =
            run.split_at(run.partition_point(|ordering| ordering.bound.to < ordering.bound.from));
        for &first in forth.iter().take(MOST_ORDERINGS) {
            pairs.extend(back.iter().take(MOST_ORDERINGS).map(|&second| [first, second]));
        }
    }
    pairs
}

/// The exclusions that hold while the literals of the solver's trail do. `differing` gives the two variables that a
/// literal keeps apart, if it does.
pub fn find_exclusions(
    sat: &Solver,
    orderings: &[Ordering],
    differing: impl Fn(Lit) -> Option<[u32; 2]>,
) -> Vec<Exclusion> {
    let pairs = opposed(orderings);
    if pairs.len() < 3 {
        return Vec::new();
    }
    let (mut clauses, mut found) = (Clauses::new(sat, orderings), Vec::with_capacity(pairs.len()));
    // How many pairs at a vertex each condition turns up in. A task's own condition is in all of its pairs.
    let mut counts: HashMap<(Vertex, Condition), u32> = HashMap::new();
    // The conditions that an exclusion could have instead, after its place.
    let mut others = Vec::new();
    for pair in pairs {
        let (mut residues, mut guards) = (SmallVec::new(), SmallVec::new());
        let orderings = pair.map(|ordering| ordering.lit);
        let mut evidence = sat.trace().map(|_| Box::new(Evidence { orderings, ..Evidence::default() }));
        clauses.follow(orderings, &mut residues, &mut guards, evidence.as_deref_mut());
        let shared = || {
            residues
                .iter()
                .filter(|residue| residue[1] == Lit::FALSE)
                .find_map(|residue| Some((residue[0], differing(residue[0])?)))
        };
        let choices: SmallVec<[_; 2]> = if residues.contains(&[Lit::FALSE; 2]) {
            smallvec![[Condition::Present(Lit::TRUE); 2]]
        } else if let Some((parting, variables)) = shared() {
            evidence.iter_mut().for_each(|evidence| evidence.parting = Some(parting));
            smallvec![variables.map(Condition::Shares)]
        } else {
            residues.iter().map(|residue| residue.map(|lit| Condition::Present(!lit))).collect()
        };
        let Some((&conditions, rest)) = choices.split_first() else { continue };
        let (starts, durations) =
            (pair.map(|ordering| ordering.bound.to), pair.map(|ordering| -ordering.bound.weight));
        for &condition in
            choices.iter().flatten().filter(|&&condition| condition != Condition::Present(Lit::TRUE))
        {
            starts.iter().for_each(|&start| *counts.entry((start, condition)).or_default() += 1);
        }
        others.extend(rest.iter().map(|&other| (found.len(), other)));
        found.push(Exclusion { starts, durations, conditions, guards, evidence });
    }
    let mut others = others.into_iter().peekable();
    for (place, Exclusion { starts, conditions, .. }) in found.iter_mut().enumerate() {
        let count =
            |side: usize, condition| counts.get(&(starts[side], condition)).copied().unwrap_or(u32::MAX);
        let own = std::iter::from_fn(|| Some(others.next_if(|other| other.0 == place)?.1));
        let ways = [*conditions]
            .into_iter()
            .chain(own)
            .flat_map(|[first, second]| [[first, second], [second, first]]);
        let best = ways.max_by_key(|&[first, second]| {
            let (first, second) = (count(0, first), count(1, second));
            (first.min(second), first.max(second))
        });
        *conditions = best.unwrap_or(*conditions);
    }
    found
}
