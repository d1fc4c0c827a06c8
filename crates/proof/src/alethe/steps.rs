//! The steps of a proof under construction, and resolution between them.
//!
//! A step's premises are older than the step. It may prove less than it was meant to, when terms coincide.

use either::Either;
use hashbrown::{HashMap, HashSet, HashTable};
use ids::Packed;
use sat::StepId;
use terms::Term;

use super::ites::Ites;
use super::{Literal, Replayed, Rule, Store, slot};

ids::id! {
    /// A proved clause.
    pub(crate) struct Step
}

impl Step {
    /// The clause `true`. It stands for any that holds by its form alone, which no resolution has a use for.
    pub const TRIVIAL: Step = Step(0);
}

/// Clause and arguments lie end to end, and each step starts where the one before it ends.
#[derive(Clone, Copy, Debug)]
struct Record {
    rule: Rule,
    /// If so, its one premise is a step of the trace, and stands for the premises of that.
    is_replayed: bool,
    clause_length: u32,
    words_end: usize,
    premises_end: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Steps {
    records: Vec<Record>,
    words: Vec<Literal>,
    premises: Packed,
    pub replayed: Replayed,
}

impl Steps {
    pub fn len(&self) -> usize {
        self.records.len()
    }

    pub fn push(&mut self, rule: Rule, clause: &[Literal], premises: &[Step], args: &[Term]) -> Step {
        // Most are too short to pay for a call that copies them.
        self.words.extend(clause.iter().copied().chain(args.iter().copied().map(Literal::positive)));
        let (words_end, premises_end) =
            (self.words.len(), self.premises.push(premises.iter().map(|premise| premise.0)));
        self.records.push(Record {
            rule,
            is_replayed: false,
            clause_length: clause.len() as u32,
            words_end,
            premises_end,
        });
        Step::from_index(self.records.len() - 1)
    }

    /// The resolution that a step of the trace is, once its premises have exact images.
    pub fn push_replayed(&mut self, clause: &[Literal], traced: StepId) -> Step {
        let step = self.push(Rule::Resolution, clause, &[Step::from_index(traced.index())], &[]);
        self.records[step.index()].is_replayed = true;
        step
    }

    /// A step that is its own premise, until it is [amended](Self::amend).
    pub(super) fn push_pending(&mut self, rule: Rule, clause: &[Literal]) -> Step {
        let step = self.push(rule, clause, &[], &[Term::TRUE]);
        self.records[step.index()].premises_end = self.premises.push_replaceable(step.0);
        step
    }

    /// Gives such a step its one premise, which may be newer than it, and its one argument.
    pub(super) fn amend(&mut self, step: Step, premise: Step, arg: Term) {
        let Record { words_end, premises_end, .. } = self.records[step.index()];
        self.words[words_end - 1] = Literal::positive(arg);
        self.premises.replace(premises_end, premise.0);
    }

    #[inline]
    fn starts(&self, step: Step) -> (usize, usize) {
        let previous = step.index().checked_sub(1).map(|index| &self.records[index]);
        previous.map_or((0, 0), |record| (record.words_end, record.premises_end))
    }

    #[inline]
    pub fn rule(&self, step: Step) -> Rule {
        self.records[step.index()].rule
    }

    /// The clause, and then the arguments as positive literals.
    #[inline]
    pub fn words(&self, step: Step) -> &[Literal] {
        &self.words[self.starts(step).0..self.records[step.index()].words_end]
    }

    #[inline]
    pub fn clause(&self, step: Step) -> &[Literal] {
        &self.words[self.starts(step).0..][..self.records[step.index()].clause_length as usize]
    }

    /// The rule, the clause, the premises and the arguments.
    #[inline]
    pub fn parts(&self, step: Step) -> (Rule, &[Literal], impl Iterator<Item = Step>, &[Literal]) {
        let Record { rule, clause_length, .. } = self.records[step.index()];
        let (clause, args) = self.words(step).split_at(clause_length as usize);
        (rule, clause, self.premises(step), args)
    }

    #[inline]
    pub fn premises(&self, step: Step) -> impl Iterator<Item = Step> {
        let Record { is_replayed, premises_end, .. } = self.records[step.index()];
        let mut own = self.premises.get(self.starts(step).1..premises_end);
        match is_replayed.then(|| own.next()).flatten() {
            Some(traced) => Either::Left(self.replayed.premises(StepId::from_index(traced as usize))),
            None => Either::Right(own.map(Step)),
        }
    }

    /// By step: whether `last` rests on it, by a way that does not lead through one of the sorted `cut_off`.
    pub fn cone(&self, last: Step, cut_off: &[Step]) -> Vec<bool> {
        let mut used = vec![false; self.len()];
        used[last.index()] = true;
        for step in (0..=last.index()).rev().map(Step::from_index) {
            if used[step.index()] && cut_off.binary_search(&step).is_ok() {
                used[step.index()] = false;
            } else if used[step.index()] {
                self.premises(step).for_each(|premise| used[premise.index()] = true);
            }
        }
        used
    }
}

/// One link of a resolution chain: the literal to remove, and a step that holds its complement.
pub(crate) type Cut = (Literal, Step);

/// Makes steps, and shares those that have no premises.
#[derive(Debug)]
pub(crate) struct Builder {
    pub store: Store,
    pub steps: Steps,
    pub(super) ites: Ites,
    axioms: HashTable<(u32, Step)>,
    contractions: HashMap<Step, Step>,
    /// Marks the literals of the resolvent in hand, and is all false between calls.
    present: Vec<bool>,
    resolvent: Vec<Literal>,
    premises: Vec<Step>,
    pivots: Vec<Term>,
}

impl Builder {
    pub fn new(store: Store, replayed: Replayed) -> Self {
        let (axioms, contractions, present, resolvent, premises, pivots) = Default::default();
        let mut builder = Self {
            store,
            steps: Steps { replayed, ..Steps::default() },
            ites: Ites::default(),
            axioms,
            contractions,
            present,
            resolvent,
            premises,
            pivots,
        };
        builder.axiom(Rule::True, &[Literal::TRUE], &[]);
        builder
    }

    /// A step without premises.
    pub fn axiom(&mut self, rule: Rule, clause: &[Literal], args: &[Term]) -> Step {
        let (hash, steps) =
            (terms::fingerprint(0, clause.iter().map(|literal| literal.index() as u32)), &mut self.steps);
        let same = |&(other, step): &(u32, Step)| other == hash && steps.clause(step) == clause;
        if let Some(&(_, step)) = self.axioms.find(ids::widen(hash), same) {
            return step;
        }
        let step = steps.push(rule, clause, &[], args);
        self.axioms.insert_unique(ids::widen(hash), (hash, step), |entry| ids::widen(entry.0));
        step
    }

    /// Resolves `first` with each cut in turn. A cut is needless if its literal is not there, and makes the chain so
    /// far needless if its step does without the complement.
    pub fn resolve(&mut self, first: Step, cuts: &[Cut]) -> Step {
        if cuts.is_empty() {
            return first;
        }
        slot(&mut self.present, 2 * self.store.term_count());
        self.restart(first);
        // Checkers take a premise's first literal whose complement is there, unless the pivots are stated.
        let mut is_ambiguous = false;
        for &(literal, step) in cuts {
            if !self.present[literal.index()] || (step == Step::TRIVIAL && literal != Literal::FALSE) {
                continue;
            }
            let (mut copies, mut clashes) = (0, 0);
            for &other in self.steps.clause(step) {
                copies += usize::from(other == !literal);
                clashes += usize::from(self.present[(!other).index()]);
            }
            let step = match copies {
                0 => {
                    self.restart(step);
                    continue;
                }
                1 => step,
                _ => self.contract(step),
            };
            is_ambiguous |= clashes > copies;
            self.present[literal.index()] = false;
            self.pivots.extend([literal.atom(), if literal.is_negated() { Term::FALSE } else { Term::TRUE }]);
            self.absorb(step, Some(!literal));
        }
        self.resolvent.retain(|literal| std::mem::take(&mut self.present[literal.index()]));
        let pivots = if is_ambiguous { &self.pivots[..] } else { &[] };
        let step = match self.premises[..] {
            [only] => only,
            _ => self.steps.push(Rule::Resolution, &self.resolvent, &self.premises, pivots),
        };
        self.resolvent.clear();
        step
    }

    /// Resolution removes just one copy of the pivot from a premise, and tautologies may repeat literals.
    pub fn contract(&mut self, step: Step) -> Step {
        let (mut clause, mut seen) = (self.steps.clause(step).to_vec(), HashSet::new());
        clause.retain(|&literal| seen.insert(literal));
        *self
            .contractions
            .entry(step)
            .or_insert_with(|| self.steps.push(Rule::Contraction, &clause, &[step], &[]))
    }

    fn restart(&mut self, step: Step) {
        self.resolvent.drain(..).for_each(|literal| self.present[literal.index()] = false);
        self.premises.clear();
        self.pivots.clear();
        self.absorb(step, None);
    }

    #[inline]
    fn absorb(&mut self, step: Step, except: Option<Literal>) {
        self.premises.push(step);
        for &literal in self.steps.clause(step).iter().filter(|&&literal| Some(literal) != except) {
            if !std::mem::replace(&mut self.present[literal.index()], true) {
                self.resolvent.push(literal);
            }
        }
    }

    /// The clause of `step` with no double negation at the root of a literal.
    pub fn without_double_negations(&mut self, step: Step) -> Step {
        if self.steps.clause(step).iter().all(|literal| self.store.negated(literal.atom()).is_none()) {
            return step;
        }
        let (mut clause, mut premises, mut seen) = (Vec::new(), vec![step], HashSet::new());
        // The outermost goes first, so that none comes back once it is gone.
        let mut doubles = std::collections::BTreeSet::new();
        let mut add =
            |store: &Store, doubles: &mut std::collections::BTreeSet<_>, literal: Literal| match store
                .negated(literal.atom())
            {
                Some(inner) => _ = doubles.insert((literal, inner)),
                None => clause.extend(seen.insert(literal).then_some(literal)),
            };
        self.steps.clause(step).iter().for_each(|&literal| add(&self.store, &mut doubles, literal));
        while let Some((double, inner)) = doubles.pop_last() {
            let tautology = [!Literal::positive(self.store.term(double)), self.store.written(inner, false)];
            premises.push(self.axiom(Rule::NotNot, &tautology, &[]));
            add(&self.store, &mut doubles, tautology[1]);
        }
        self.steps.push(Rule::Resolution, &clause, &premises, &[])
    }
}

#[cfg(test)]
mod tests {
    use terms::{Op, Sort, Terms};

    use super::*;

    #[test]
    fn a_premise_that_repeats_its_pivot_is_contracted() {
        let mut terms = Terms::new();
        let atom = terms.declare_constant("p", Sort::BOOL);
        let mut builder = Builder::new(Store::new(terms), Replayed::default());
        let [p, both] = [atom, builder.store.op(Op::And, &[atom, atom])].map(Literal::positive);
        let assumed = builder.axiom(Rule::Assume, &[p], &[]);
        let twice = builder.axiom(Rule::AndNeg, &[both, !p, !p], &[]);
        let resolvent = builder.resolve(assumed, &[(p, twice)]);
        assert_eq!(builder.steps.clause(resolvent), [both]);
        assert_eq!(builder.steps.clause(builder.steps.premises(resolvent).nth(1).unwrap()), [both, !p]);
    }
}
