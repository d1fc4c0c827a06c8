//! The clauses that the encoder gave, and the lemmas of the closure and the graph.

use engine::record::{Formula, Kind};
use smallvec::SmallVec;
use terms::Integer;

use super::Claim;
use super::fit::Leaf;
use crate::alethe::{Gate, Step};
use crate::prover::{Expected, Proved, Prover};
use crate::tableau::Tableau;
use crate::translation;

impl Prover<'_> {
    pub(super) fn justify_gate(&mut self, leaf: &Leaf, gate: Formula, number: usize) -> Proved {
        let (clause, literal) = (self.gate_clause(gate, number)?, self.spell(gate)?);
        // An asserted `or` whose operands are the literals is one step away from its assertion.
        if !leaf.has(!literal)
            && !literal.is_negated()
            && Gate::of(self.store(), literal.atom()) == Some(Gate::Or)
            && Gate::Or.operands(self.store(), literal, 0).iter().all(|&operand| leaf.has(operand))
            && self.facts.contains(gate)
        {
            let fact = self.prove(translation::Claim::Fact(gate))?;
            return Ok(Gate::Or.eliminate(&mut self.builder, literal, 0, fact));
        }
        let step = self.prove_gate(gate, number)?;
        self.fit(step, &clause, leaf)
    }

    pub(super) fn justify_holding(&mut self, leaf: &Leaf, formula: Formula) -> Proved {
        let (literal, mut tableau) = (self.spell(formula)?, Tableau::against(leaf.literals.iter().copied()));
        if !leaf.has(!literal) {
            let step = self.prove(translation::Claim::Fact(formula))?;
            return self.fit(step, &[formula], leaf);
        }
        // The formula is an argument, whose node has a literal of its own.
        let mut forms = formula;
        while let Some(lifted) = self.encoded.lifted(forms) {
            self.add_formulas(&mut tableau, &[!forms, lifted], translation::Claim::Lifted(forms))?;
            self.add_reading(&mut tableau, std::mem::replace(&mut forms, lifted))?;
        }
        self.add_reading(&mut tableau, forms)?;
        self.close(tableau)
    }

    pub(super) fn justify_collision(&mut self, leaf: &Leaf, distinct: Formula, cases: Formula) -> Proved {
        let (mut tableau, pairs) =
            (Tableau::against(self.spell_clause(&[distinct, cases])?), self.gate_clause(!distinct, 0)?);
        self.add_gate(&mut tableau, !distinct, 0)?;
        pairs[1..].iter().try_for_each(|&pair| self.add_folded(&mut tableau, pair).map(drop))?;
        self.add_gates(&mut tableau, !cases)?;
        let step = self.close(tableau)?;
        self.fit(step, &[distinct, cases], leaf)
    }

    /// The leaf is the unit that says so.
    pub(super) fn justify_values(&mut self, leaf: &Leaf) -> Proved {
        let distinct = self.meaning(leaf.lits[0])?;
        if self.formulas().kind(distinct) != Kind::Distinct {
            return self.prove(Claim::Apart(!distinct));
        } else if self.facts.contains(distinct) && self.encoded.journal.symmetries.swaps.is_empty() {
            return self.prove(translation::Claim::Fact(distinct));
        }
        let (step, mut cuts) = (self.prove_gate(!distinct, 0)?, Vec::new());
        for &equality in &self.gate_clause(!distinct, 0)?[1..] {
            cuts.push((self.spell(equality)?, self.prove(Claim::Apart(equality))?));
        }
        Ok(self.builder.resolve(step, &cuts))
    }

    pub(super) fn justify_lemma(&mut self, leaf: &Leaf) -> Proved {
        let formulas =
            leaf.lits.iter().map(|&lit| self.meaning(!lit)).collect::<Proved<SmallVec<[_; 16]>>>()?;
        if self.is_cycle(&formulas) && formulas.len() == leaf.literals.len() {
            return Ok(self.builder.cycle(&leaf.literals));
        }
        let mut sorted = formulas.clone();
        sorted.sort_unstable();
        let holds =
            |this: &Self, formula| sorted.binary_search(&formula).is_ok() || this.is_supposed(formula, leaf);
        let step: Step = self.try_refute(&formulas, &holds)?.expected()?;
        let consulted: SmallVec<[_; 8]> = self.lemmas.consulted.iter().map(|&formula| !formula).collect();
        self.fit(step, &consulted, leaf)
    }

    /// Whether the formulas are orderings whose terms cancel, and whose offsets sum to less than zero.
    fn is_cycle(&self, formulas: &[Formula]) -> bool {
        let own = |term: Formula| ids::mix(ids::scatter(term.index() as u64 + 1), term.index() as u64);
        let add = |(terms, weight): (u64, Integer), &formula: &Formula| {
            let (left, right, offset) = self.formulas().ordering(formula)?;
            Some((terms.wrapping_add(own(left)).wrapping_sub(own(right)), weight + offset))
        };
        formulas
            .iter()
            .try_fold((0, Integer::ZERO), add)
            .is_some_and(|(terms, weight)| terms == 0 && weight < Integer::ZERO)
    }
}
