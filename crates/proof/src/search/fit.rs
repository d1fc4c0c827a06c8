//! From a clause over formulas to the clause that the search had.
//!
//! A formula may have the literal of another: one that it was lifted into, or an atom about a term that shares its
//! variable. A premise may be missing because it is a fact or holds at level zero, or stand within a conjunction.

use engine::record::{Formula, Kind};
use sat::Lit;
use smallvec::SmallVec;

use super::Claim;
use crate::alethe::{Cut, Literal, Step};
use crate::prover::{Expected, Proved, Prover};
use crate::tableau::Tableau;
use crate::translation;

/// A clause of the search.
#[derive(Default)]
pub(super) struct Leaf {
    /// Both are sorted, with no repeats and nothing that is plainly false.
    pub lits: SmallVec<[Lit; 8]>,
    pub literals: SmallVec<[Literal; 8]>,
}

impl Leaf {
    #[inline]
    pub fn has(&self, literal: Literal) -> bool {
        self.literals.binary_search(&literal).is_ok()
    }

    /// Whether it has a literal, or could.
    #[inline]
    pub fn admits(&self, lit: Lit) -> bool {
        lit == Lit::FALSE || self.lits.binary_search(&lit).is_ok()
    }

    #[inline]
    pub fn is_trivial(&self) -> bool {
        self.literals.first() == Some(&Literal::TRUE)
            || self.literals.windows(2).any(|pair| pair[0] == !pair[1])
    }
}

type Cuts = SmallVec<[Cut; 8]>;

impl Prover<'_> {
    pub(super) fn leaf(&mut self, lits: &[Lit]) -> Proved<Leaf> {
        let mut leaf = Leaf::default();
        for &lit in lits.iter().filter(|&&lit| lit != Lit::FALSE) {
            leaf.lits.push(lit);
            leaf.literals.extend(Some(self.literal(lit)?).filter(|&literal| literal != Literal::FALSE));
        }
        leaf.lits.sort_unstable();
        leaf.lits.dedup();
        leaf.literals.sort_unstable();
        leaf.literals.dedup();
        Ok(leaf)
    }

    /// The literal of a formula, or else of what it was lifted into.
    #[inline]
    pub(super) fn lit_of(&self, formula: Formula) -> Option<Lit> {
        std::iter::successors(Some(formula), |&formula| self.encoded.lifted(formula))
            .find_map(|formula| self.encoded.lit(self.formulas(), formula))
    }

    /// Whether the clause fails only if the formula holds.
    pub(super) fn is_supposed(&self, formula: Formula, leaf: &Leaf) -> bool {
        let mut forms = std::iter::successors(Some(formula), |&formula| self.encoded.lifted(formula));
        forms.any(|formula| {
            formula == Formula::TRUE
                || self.encoded.lit(self.formulas(), formula).is_some_and(|lit| leaf.admits(!lit))
        })
    }

    /// Adds the claims that lead from a formula to what its literal means, and returns that, if it has a literal.
    pub(super) fn add_reading(
        &mut self,
        tableau: &mut Tableau,
        mut formula: Formula,
    ) -> Proved<Option<Formula>> {
        while formula.positive() != Formula::TRUE {
            if let Some(lit) = self.encoded.lit(self.formulas(), formula) {
                let meaning = self.meaning(lit)?;
                self.add_formulas(tableau, &[!formula, meaning], Claim::Bridge(formula, lit))?;
                return Ok(Some(meaning));
            }
            let Some(lifted) = self.encoded.lifted(formula) else { return Ok(None) };
            self.add_formulas(tableau, &[!formula, lifted], translation::Claim::Lifted(formula))?;
            formula = lifted;
        }
        Ok(Some(formula))
    }

    /// Turns these formulas of a step into literals of the leaf, or removes them.
    pub(super) fn fit(&mut self, step: Step, formulas: &[Formula], leaf: &Leaf) -> Proved {
        let (mut cuts, mut own) = (Cuts::new(), None::<SmallVec<[Literal; 8]>>);
        for &formula in formulas {
            let literal = self.spell(formula)?;
            if !leaf.has(literal) {
                let own = own.get_or_insert_with(|| {
                    let mut own = SmallVec::from_slice(self.builder.steps.clause(step));
                    own.sort_unstable();
                    own
                });
                if own.binary_search(&literal).is_ok() {
                    self.place(formula, None, leaf, &mut cuts)?;
                }
            }
        }
        Ok(self.builder.resolve(step, &cuts))
    }

    /// The same for a step whose other literals are all atoms.
    pub(super) fn fit_atoms(&mut self, step: Step, leaf: &Leaf) -> Proved {
        let strays = self.builder.steps.clause(step).iter().filter(|&&literal| !leaf.has(literal));
        let formulas: SmallVec<[_; 8]> =
            strays.filter_map(|&literal| self.spellings.source(literal)).collect();
        self.fit(step, &formulas, leaf)
    }

    /// The same for the negations of some literals of the search.
    pub(super) fn fit_premises(
        &mut self,
        step: Step,
        premises: impl IntoIterator<Item = Lit>,
        leaf: &Leaf,
    ) -> Proved {
        let mut cuts = Cuts::new();
        for premise in premises.into_iter().filter(|&premise| !leaf.admits(!premise)) {
            let literal = self.literal(!premise)?;
            if !leaf.has(literal) && self.builder.steps.clause(step).contains(&literal) {
                let formula = self.meaning(!premise)?;
                self.place(formula, Some(!premise), leaf, &mut cuts)?;
            }
        }
        Ok(self.builder.resolve(step, &cuts))
    }

    fn place(
        &mut self,
        mut formula: Formula,
        mut known: Option<Lit>,
        leaf: &Leaf,
        cuts: &mut Cuts,
    ) -> Proved<()> {
        loop {
            let literal = self.spell(formula)?;
            if leaf.has(literal) {
                return Ok(());
            } else if formula == Formula::FALSE {
                cuts.push((literal, Step::TRIVIAL));
                return Ok(());
            }
            let lit = known.take().or_else(|| self.encoded.lit(self.formulas(), formula));
            let meaning = lit
                .map(|lit| self.meaning(lit))
                .transpose()?
                .filter(|&meaning| meaning != formula && meaning != Formula::TRUE);
            let is_fact = self.facts.contains(!formula);
            let (step, next) = match (lit, meaning, self.encoded.lifted(formula)) {
                (Some(lit), Some(meaning), _) if !is_fact => {
                    (self.prove(Claim::Bridge(formula, lit))?, Some((meaning, Some(lit))))
                }
                _ if is_fact => (self.prove(translation::Claim::Fact(!formula))?, None),
                (.., Some(lifted)) if lit.is_none() || self.is_supposed(!lifted, leaf) => {
                    (self.prove(translation::Claim::Lifted(formula))?, Some((lifted, None)))
                }
                _ => match self.within_conjunction(!formula, leaf)? {
                    Some(step) => (step, None),
                    None => (self.unit(!lit.expected()?)?.expected()?, None),
                },
            };
            cuts.push((literal, step));
            let Some(next) = next else { return Ok(()) };
            (formula, known) = next;
        }
    }

    /// That a conjunction which the leaf denies implies the premise.
    fn within_conjunction(&mut self, premise: Formula, leaf: &Leaf) -> Proved<Option<Step>> {
        for literal in &leaf.literals {
            if let Some(all) = self
                .spellings
                .source(!*literal)
                .filter(|all| !all.is_negated() && self.formulas().kind(*all) == Kind::And)
                && let Ok(position) = self.formulas().args(all).binary_search(&premise)
            {
                return self.prove(translation::Claim::Gate(all, position as u32)).map(Some);
            }
        }
        Ok(None)
    }

    /// A step about finite terms, with each atom as its value literal has it.
    pub(super) fn in_value_literals(&mut self, step: Step) -> Proved {
        let mut cuts = Cuts::new();
        for literal in SmallVec::<[_; 8]>::from_slice(self.builder.steps.clause(step)) {
            let Some(formula) = self.spellings.source(literal) else { continue };
            let lit = self.encoded.lit(self.formulas(), formula);
            match lit
                .filter(|&lit| lit.var() == Lit::TRUE.var() || self.encoded.finite().subject(lit).is_some())
            {
                Some(Lit::TRUE) => return Ok(Step::TRIVIAL),
                Some(lit) if self.meaning(lit)? != formula => {
                    cuts.push((literal, self.prove(Claim::Bridge(formula, lit))?))
                }
                _ => {}
            }
        }
        Ok(self.builder.resolve(step, &cuts))
    }

    pub(super) fn prove_bridge(&mut self, formula: Formula, lit: Lit) -> Proved {
        let (clause, terms) = (
            [!self.spell(formula)?, self.literal(lit)?],
            SmallVec::<[_; 2]>::from_slice(self.formulas().args(formula)),
        );
        self.by_ranges(&clause, &terms)
    }
}
