//! What `ite` terms mean.
//!
//! One `ite_intro` can define many, which halves the steps for each. So a definition is its own premise at
//! first, and those that the refutation uses get a true one at the end.

use terms::{Op, Term};

use super::{Builder, Literal, Rule, Step, slot};

/// Definitions in one `ite_intro`.
const BATCH: usize = 64;

/// The first of each pair is for the condition's being false.
#[derive(Clone, Copy, Debug, Default)]
struct Ite {
    equalities: [Option<Literal>; 2],
    definition: Option<Step>,
    branches: [Option<Step>; 2],
}

#[derive(Debug, Default)]
pub(super) struct Ites {
    /// By term: its place.
    places: Vec<Option<u32>>,
    list: Vec<Ite>,
}

impl Ites {
    #[inline]
    fn of(&mut self, ite: Term) -> &mut Ite {
        let place = *slot(&mut self.places, ite.index()).get_or_insert_with(|| {
            self.list.push(Ite::default());
            self.list.len() as u32 - 1
        });
        &mut self.list[place as usize]
    }
}

impl Builder {
    /// The equality of an `ite` term with the branch that it takes if its condition `holds`, and that condition.
    #[inline]
    pub fn branch_of(&mut self, ite: Term, holds: bool) -> [Literal; 2] {
        let args = self.store.args(ite);
        let (condition, branch) = (self.store.literal(args[0]), args[if holds { 1 } else { 2 }]);
        let equality = &mut self.ites.of(ite).equalities[usize::from(holds)];
        [*equality.get_or_insert_with(|| self.store.equal(branch, ite)), condition.negated_if(!holds)]
    }

    /// That the condition of [`Self::branch_of`] implies its equality.
    pub fn branch(&mut self, ite: Term, holds: bool) -> Step {
        let known = *self.ites.of(ite);
        known.branches[usize::from(holds)].unwrap_or_else(|| {
            let (definition, condition) =
                (known.definition.unwrap_or_else(|| self.define(ite)), self.store.args(ite)[0]);
            let clause = [self.store.written(condition, holds), self.branch_of(ite, holds)[0]];
            let step =
                self.steps.push(if holds { Rule::Ite2 } else { Rule::Ite1 }, &clause, &[definition], &[]);
            let step = self.without_double_negations(step);
            *self.ites.of(ite).branches[usize::from(holds)].insert(step)
        })
    }

    fn define(&mut self, ite: Term) -> Step {
        let [then, otherwise] = [true, false].map(|holds| self.branch_of(ite, holds)[0].atom());
        let definition =
            Literal::positive(self.store.op(Op::Ite, &[self.store.args(ite)[0], then, otherwise]));
        let step = self.steps.push_pending(Rule::And, &[definition]);
        *self.ites.of(ite).definition.insert(step)
    }

    /// Gives the definitions that are `used` their premises, and returns the steps for those, which must precede them.
    pub(super) fn introduce_ites(&mut self, used: &[bool]) -> Vec<Step> {
        let definitions =
            self.ites.list.iter().filter_map(|ite| ite.definition).filter(|step| used[step.index()]);
        let mut steps = Vec::new();
        for batch in definitions.collect::<Vec<_>>().chunks(BATCH) {
            // The rule needs a formula that holds the terms.
            let mut conjuncts: Vec<_> = batch.iter().map(|&step| self.steps.clause(step)[0].atom()).collect();
            conjuncts.insert(0, Term::TRUE);
            let holder = self.store.op(Op::And, &conjuncts);
            let given = self.store.equal(holder, holder);
            conjuncts[0] = given.atom();
            let all = Literal::positive(self.store.op(Op::And, &conjuncts));
            let equivalence = self.store.equal(given.atom(), all.atom());
            let premises = [
                self.steps.push(Rule::EquivPos2, &[!equivalence, !given, all], &[], &[]),
                self.steps.push(Rule::IteIntro, &[equivalence], &[], &[]),
                self.steps.push(Rule::EqReflexive, &[given], &[], &[]),
            ];
            let proved = self.steps.push(Rule::Resolution, &[all], &premises, &[]);
            steps.extend(premises.into_iter().chain([proved]));
            for (position, &step) in (1..).zip(batch) {
                self.steps.amend(step, proved, self.store.integer(position));
            }
        }
        steps
    }
}
