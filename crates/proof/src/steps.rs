//! The steps of a proof under construction, and resolution between them.
//!
//! A step's premises are older than the step. Literals are compared as written, as checkers do.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashMap, HashSet, HashTable};
use terms::{Op, Term};

use crate::formulas::{Formulas, slot};
use crate::rule::Rule;

ids::id! {
    /// A proved clause.
    pub(crate) struct Step
}

/// Clause and arguments lie end to end, and each step starts where the one before it ends.
#[derive(Clone, Copy, Debug)]
struct Record {
    rule: Rule,
    clause_length: u32,
    words_end: usize,
    premises_end: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Steps {
    records: Vec<Record>,
    words: Vec<Term>,
    premises: Vec<Step>,
}

impl Steps {
    fn push(&mut self, rule: Rule, clause: &[Term], premises: &[Step], args: &[Term]) -> Step {
        self.words.extend_from_slice(clause);
        self.words.extend_from_slice(args);
        self.premises.extend_from_slice(premises);
        let (words_end, premises_end) = (self.words.len(), self.premises.len());
        self.records.push(Record { rule, clause_length: clause.len() as u32, words_end, premises_end });
        Step::from_index(self.records.len() - 1)
    }

    fn starts(&self, step: Step) -> (usize, usize) {
        let previous = step.index().checked_sub(1).map(|index| &self.records[index]);
        previous.map_or((0, 0), |record| (record.words_end, record.premises_end))
    }

    pub(crate) fn rule(&self, step: Step) -> Rule {
        self.records[step.index()].rule
    }

    pub(crate) fn clause(&self, step: Step) -> &[Term] {
        &self.words[self.starts(step).0..][..self.records[step.index()].clause_length as usize]
    }

    pub(crate) fn args(&self, step: Step) -> &[Term] {
        let record = &self.records[step.index()];
        &self.words[self.starts(step).0 + record.clause_length as usize..record.words_end]
    }

    pub(crate) fn premises(&self, step: Step) -> &[Step] {
        &self.premises[self.starts(step).1..self.records[step.index()].premises_end]
    }

    /// The steps that `last` rests on, itself included, oldest first.
    pub(crate) fn cone(&self, last: Step) -> Vec<Step> {
        let mut used = vec![false; last.index() + 1];
        used[last.index()] = true;
        let mut cone = Vec::new();
        for step in (0..used.len()).rev().map(Step::from_index) {
            if used[step.index()] {
                cone.push(step);
                self.premises(step).iter().for_each(|premise| used[premise.index()] = true);
            }
        }
        cone.reverse();
        cone
    }
}

/// One link of a resolution chain: the literal to remove, and a step that holds its complement.
pub(crate) type Cut = (Term, Step);

/// Makes steps, and shares those that have no premises.
#[derive(Debug)]
pub(crate) struct Builder {
    pub(crate) formulas: Formulas,
    pub(crate) steps: Steps,
    axioms: HashTable<(u64, Step)>,
    hasher: DefaultHashBuilder,
    contractions: HashMap<Step, Step>,
    /// Marks the literals of the resolvent in hand, and is all false between calls.
    present: Vec<bool>,
    resolvent: Vec<Term>,
    premises: Vec<Step>,
    pivots: Vec<Term>,
}

impl Builder {
    pub(crate) fn new(formulas: Formulas) -> Self {
        Self {
            formulas,
            steps: Steps::default(),
            axioms: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
            contractions: HashMap::new(),
            present: Vec::new(),
            resolvent: Vec::new(),
            premises: Vec::new(),
            pivots: Vec::new(),
        }
    }

    /// A step without premises.
    pub(crate) fn axiom(&mut self, rule: Rule, clause: &[Term], args: &[Term]) -> Step {
        let (hash, steps) = (self.hasher.hash_one(clause), &mut self.steps);
        let same = |&(other, step): &(u64, Step)| other == hash && steps.clause(step) == clause;
        if let Some(&(_, step)) = self.axioms.find(hash, same) {
            return step;
        }
        let step = steps.push(rule, clause, &[], args);
        self.axioms.insert_unique(hash, (hash, step), |entry| entry.0);
        step
    }

    /// Resolves `first` with each cut in turn. A step may prove less than its cut expects, when terms
    /// coincide: the cut is then needless, or its step makes the chain so far needless.
    pub(crate) fn resolve(&mut self, first: Step, cuts: &[Cut]) -> Step {
        self.chain(first, cuts, true)
    }

    /// Like [`Self::resolve`]. Pivots need not be stated where each step clashes in just one literal.
    pub(crate) fn chain(&mut self, first: Step, cuts: &[Cut], state_pivots: bool) -> Step {
        self.restart(first);
        for &(literal, step) in cuts {
            if !*slot(&mut self.present, literal.index(), false) {
                continue;
            }
            let holds = |term: &Term| self.steps.clause(step).contains(term);
            let (complement, pivot) = match self.formulas.negated(literal).filter(holds) {
                Some(operand) => (operand, [operand, Term::FALSE]),
                None => (self.formulas.not(literal), [literal, Term::TRUE]),
            };
            let step = match self.steps.clause(step).iter().filter(|&&other| other == complement).count() {
                0 => {
                    self.restart(step);
                    continue;
                }
                1 => step,
                _ => self.contract(step),
            };
            self.present[literal.index()] = false;
            if state_pivots {
                self.pivots.extend(pivot);
            }
            self.absorb(step, Some(complement));
        }
        self.resolvent.retain(|literal| std::mem::take(&mut self.present[literal.index()]));
        let step = match self.premises[..] {
            [only] => only,
            _ => self.steps.push(Rule::Resolution, &self.resolvent, &self.premises, &self.pivots),
        };
        self.resolvent.clear();
        step
    }

    /// Resolution removes just one copy of the pivot from a premise, and tautologies may repeat literals.
    fn contract(&mut self, step: Step) -> Step {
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

    fn absorb(&mut self, step: Step, except: Option<Term>) {
        self.premises.push(step);
        for &literal in self.steps.clause(step).iter().filter(|&&literal| Some(literal) != except) {
            if !std::mem::replace(slot(&mut self.present, literal.index(), false), true) {
                self.resolvent.push(literal);
            }
        }
    }

    /// The clause of `step` with no double negation at the root of a literal.
    pub(crate) fn without_double_negations(&mut self, step: Step) -> Step {
        let mut cuts = Vec::new();
        for position in 0..self.steps.clause(step).len() {
            let mut literal = self.steps.clause(step)[position];
            while let Some(inner) = self.formulas.negated(literal).and_then(|t| self.formulas.negated(t)) {
                let clause = [self.formulas.not(literal), inner];
                cuts.push((literal, self.axiom(Rule::NotNot, &clause, &[])));
                literal = inner;
            }
        }
        if cuts.is_empty() { step } else { self.resolve(step, &cuts) }
    }

    /// `(= term term)` and its proof.
    pub(crate) fn reflexivity(&mut self, term: Term) -> (Term, Step) {
        let equality = self.formulas.equal(term, term);
        (equality, self.axiom(Rule::EqReflexive, &[equality], &[]))
    }

    /// The cut that removes `(not true)` or `false`, the literal that says `constant` is otherwise.
    pub(crate) fn constant(&mut self, constant: Term) -> Cut {
        let negation = self.formulas.not(constant);
        if constant == Term::TRUE {
            (negation, self.axiom(Rule::True, &[constant], &[]))
        } else {
            (constant, self.axiom(Rule::False, &[negation], &[]))
        }
    }

    /// From a proof of `(= a b)`, the clause `(not a) b`, or `a (not b)` if not `forward`.
    pub(crate) fn implication(&mut self, equivalence: Term, proof: Step, forward: bool) -> Step {
        let (left, right) = self.formulas.sides(equivalence);
        let denial = self.formulas.not(equivalence);
        let (rule, clause) = if forward {
            (Rule::EquivPos2, [denial, self.formulas.not(left), right])
        } else {
            (Rule::EquivPos1, [denial, left, self.formulas.not(right)])
        };
        let step = self.axiom(rule, &clause, &[]);
        self.resolve(step, &[(denial, proof)])
    }

    /// Concludes `(= a b)` from steps that conclude `(<= a b)` and `(<= b a)`.
    pub(crate) fn antisymmetry(&mut self, equality: Term, orderings: [Step; 2]) -> Step {
        let (left, right) = self.formulas.sides(equality);
        let [above, below] = [[left, right], [right, left]].map(|sides| {
            let ordering = self.formulas.op(Op::Le, &sides);
            self.formulas.not(ordering)
        });
        let cases = self.formulas.op(Op::Or, &[equality, above, below]);
        let denial = self.formulas.not(cases);
        let split = self.axiom(Rule::OrPos, &[denial, equality, above, below], &[]);
        let axiom = self.axiom(Rule::LaDisequality, &[cases], &[]);
        self.resolve(split, &[(denial, axiom), (above, orderings[0]), (below, orderings[1])])
    }

    /// The clause that `conjunction` implies its argument at `position`.
    pub(crate) fn conjunct(&mut self, conjunction: Term, position: usize) -> Step {
        debug_assert_eq!(self.formulas.operator(conjunction), Some(Op::And));
        let clause = [self.formulas.not(conjunction), self.formulas.args(conjunction)[position]];
        let position = self.formulas.integer(position.into());
        self.axiom(Rule::AndPos, &clause, &[position])
    }
}

#[cfg(test)]
mod tests {
    use terms::{Sort, Terms};

    use super::*;

    #[test]
    fn a_premise_that_repeats_its_pivot_is_contracted() {
        let mut terms = Terms::new();
        let p = terms.declare_constant("p", Sort::BOOL);
        let mut builder = Builder::new(Formulas::new(terms));
        let (both, denial) = (builder.formulas.op(Op::And, &[p, p]), builder.formulas.not(p));
        let assumed = builder.axiom(Rule::Assume, &[p], &[]);
        let twice = builder.axiom(Rule::AndNeg, &[both, denial, denial], &[]);
        let resolvent = builder.resolve(assumed, &[(p, twice)]);
        assert_eq!(builder.steps.clause(resolvent), [both]);
        assert_eq!(builder.steps.clause(builder.steps.premises(resolvent)[1]), [both, denial]);
    }
}
