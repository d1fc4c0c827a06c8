//! That a formula of the problem implies the spelling of its image.

use engine::record::{Formula, Kind, Parts};
use hashbrown::HashSet;
use terms::{Head, Op, Sort, Term};

use super::{Claim, View};
use crate::alethe::{Gate, Literal, Step};
use crate::prover::{Expected, Proved, Prover};
use crate::tableau::Tableau;

impl Prover<'_> {
    /// The claim that a literal implies a formula, unless it is the spelling of that.
    #[inline]
    fn link_claim(
        &mut self,
        literal: Literal,
        formula: Formula,
        view: View,
    ) -> Proved<Option<(Literal, Claim)>> {
        let spelling = self.spell(formula)?;
        let view =
            if self.image_in(literal, View::Translated) == Some(formula) { View::Translated } else { view };
        Ok((spelling != literal && spelling != Literal::TRUE)
            .then_some((spelling, Claim::Link(literal, formula, view))))
    }

    #[inline]
    pub(super) fn link(&mut self, literal: Literal, formula: Formula, view: View) -> Proved {
        self.link_claim(literal, formula, view)?.map_or(Ok(Step::TRIVIAL), |(_, claim)| self.prove(claim))
    }

    /// Replaces a literal of a step by a formula that it implies.
    #[inline]
    pub(super) fn follow_link(
        &mut self,
        step: Step,
        literal: Literal,
        formula: Formula,
        view: View,
    ) -> Proved {
        self.link_claim(literal, formula, view)?.map_or(Ok(step), |(_, claim)| self.cut(step, literal, claim))
    }

    pub(super) fn add_link(
        &mut self,
        tableau: &mut Tableau,
        literal: Literal,
        formula: Formula,
        view: View,
    ) -> Proved<()> {
        self.link_claim(literal, formula, view)?
            .into_iter()
            .for_each(|(spelling, claim)| tableau.add([!literal, spelling], claim));
        Ok(())
    }

    /// Adds both directions, if the literal has an image.
    pub fn add_links(&mut self, tableau: &mut Tableau, literal: Literal, view: View) -> Proved<()> {
        let Some(image) = self.image_in(literal, view) else { return Ok(()) };
        self.add_link(tableau, literal, image, view)?;
        self.add_link(tableau, !literal, !image, view)
    }

    pub(super) fn prove_link(&mut self, literal: Literal, formula: Formula, view: View) -> Proved {
        let (spelling, atom) = (self.spell(formula)?, literal.atom());
        let (mut tableau, gate) = (Tableau::against([!literal, spelling]), Gate::of(self.store(), atom));
        if view == View::Flattened
            && !matches!(gate, Some(Gate::And | Gate::Or | Gate::Implies))
            && let Some(image) = self.image_in(literal, View::Translated)
            && let (between, false) = (self.spell(image)?, self.spell(image)? == literal)
        {
            self.add_link(&mut tableau, literal, image, View::Translated)?;
            self.add_link(&mut tableau, between, formula, view)?;
            return self.close(tableau);
        }
        let args = self.builder.store.args(atom);
        match (gate, self.builder.store.head(atom)) {
            (Some(pair), Head::Op(Op::Distinct))
                if args.len() == 2 && self.formulas().kind(formula) != Kind::Distinct =>
            {
                let unequal = pair.operands(self.store(), literal, 0)[0];
                let step = pair.prove(&mut self.builder, literal, 0);
                return self.follow_link(step, unequal, formula, View::Translated);
            }
            (Some(Gate::Shorthand(_)), Head::Op(Op::Eq | Op::Distinct)) => {
                self.add_pairs(&mut tableau, literal, formula)?
            }
            (Some(_), _) => self.add_connective(&mut tableau, literal, formula, view)?,
            (_, Head::Op(Op::True | Op::False)) => {}
            (_, Head::Apply(_)) if args.is_empty() => {
                let (place, conjunct) = self.facts.definition(atom).expected()?;
                tableau.add([conjunct], Claim::Conjunct(place));
                if conjunct.atom() != atom {
                    let operands = self.add_tautologies(&mut tableau, conjunct)?;
                    let body = operands.into_iter().find(|operand| operand.atom() != atom).expected()?;
                    self.add_links(&mut tableau, body, view)?;
                }
            }
            (_, Head::Apply(_)) => return self.link_by_equation(literal, formula),
            _ if self.builder.store.sort(args[0]).is_numeric() => {
                return self.link_comparison(literal, formula);
            }
            _ => return self.link_equality(literal, formula),
        }
        self.close(tableau)
    }

    /// Adds what leads from a gate through its operands to the formula.
    fn add_connective(
        &mut self,
        tableau: &mut Tableau,
        literal: Literal,
        formula: Formula,
        view: View,
    ) -> Proved<()> {
        let (mut open, is_ite) = (vec![literal], self.store().operator(literal.atom()) == Some(Op::Ite));
        while let Some(gate) = open.pop() {
            for operand in self.add_tautologies(tableau, gate)? {
                let Some(image) = self.image_in(operand, view).filter(|_| operand.atom() != literal.atom())
                else {
                    open.push(operand);
                    continue;
                };
                self.add_link(tableau, operand, image, view)?;
                // The formula may have the arguments of this one in its place.
                match self.formulas().kind(image) {
                    Kind::Ite if is_ite => self.add_gates(tableau, image)?,
                    Kind::And => self.add_absorbed(tableau, image, formula)?,
                    _ => {}
                }
            }
        }
        self.add_gates(tableau, !formula)
    }

    /// Adds the clauses of a conjunction, and of those within it, as far as `whole` does not keep them.
    fn add_absorbed(&mut self, tableau: &mut Tableau, conjunction: Formula, whole: Formula) -> Proved<()> {
        let (mut open, mut seen) = (vec![conjunction], HashSet::new());
        while let Some(gate) = open.pop() {
            let formulas = self.formulas();
            let is_kept = |own: &Formula| *own == whole || formulas.args(whole).binary_search(own).is_ok();
            if ![gate, !gate].iter().any(is_kept) && seen.insert(gate) {
                let inner = formulas.args(gate).iter().filter(|&&arg| formulas.conjuncts(arg).is_some());
                let inner = inner.filter(|_| formulas.kind(whole) == Kind::And);
                open.extend(inner.map(|arg| arg.negated_if(gate.is_negated())));
                self.add_gates(tableau, gate)?;
            }
        }
        Ok(())
    }

    /// Adds what leads from a `distinct` or a chained `=` through its pairs to the formula.
    fn add_pairs(&mut self, tableau: &mut Tableau, literal: Literal, formula: Formula) -> Proved<()> {
        let (atom, kind) = (literal.atom(), self.formulas().kind(formula));
        let (args, operands) = (self.store().args(atom).to_vec(), self.operands_of_distinct(atom));
        let spelling = self.spell(formula)?;
        if kind == Kind::Distinct && operands.as_deref() == Some(self.spellings.operands(formula)) {
            let step = self.link_by_equation(literal, formula)?;
            self.add_step(tableau, step);
            return Ok(());
        }
        self.check_distinct_size(literal)?;
        let (is_distinct, expansion) =
            (self.store().operator(atom) == Some(Op::Distinct), self.add_tautologies(tableau, literal)?[0]);
        let sort = self.store().sort(args[0]);
        if args.len() == 2 {
            return self.add_link(tableau, expansion, formula, View::Translated);
        } else if is_distinct && sort == Sort::BOOL {
            return Ok(());
        }
        // What each conjunct of the expansion comes to.
        let parts = self
            .images
            .copy(atom)
            .and_then(|copy| self.simplifier.parts(copy))
            .filter(|_| sort.is_numeric())
            .cloned();
        let conjuncts = match (parts, operands) {
            (_, Some(operands)) => self.equalities(&operands).into_iter().map(|equality| !equality).collect(),
            (Some(Parts::Pairs(pairs)), _) if is_distinct => {
                let places = (0..args.len())
                    .flat_map(|left| (left + 1..args.len()).map(move |right| right * (right - 1) / 2 + left));
                places.map(|place| pairs[place]).collect()
            }
            (Some(Parts::Pairs(pairs)), _) => pairs,
            _ => {
                let images =
                    args.iter().map(|&arg| self.image(arg)).collect::<Option<Vec<_>>>().expected()?;
                images.windows(2).map(|pair| self.formulas_mut().equal(pair[0], pair[1])).collect()
            }
        };
        for (operand, conjunct) in self.add_tautologies(tableau, expansion)?.into_iter().zip(conjuncts) {
            let conjunct = conjunct.negated_if(literal.is_negated());
            self.add_link(tableau, operand, conjunct, View::Translated)?;
            if kind == Kind::Distinct && literal.is_negated() {
                let equality = self.spell(conjunct)?;
                tableau.add([spelling, !equality], Claim::Separates(!formula, conjunct));
            }
        }
        match kind {
            Kind::Distinct if literal.is_negated() => Ok(()),
            Kind::Distinct => self.add_gate(tableau, !formula, 0),
            _ => self.add_gates(tableau, !formula),
        }
    }

    /// For an atom that has the head of the formula's spelling.
    fn link_by_equation(&mut self, literal: Literal, formula: Formula) -> Proved {
        let (atom, image): (Term, _) = (literal.atom(), formula.negated_if(literal.is_negated()));
        let spelling = self.spell_base(image)?;
        let equivalence = self.store().equal(atom, spelling);
        let step = self.builder.implication(equivalence, !literal.is_negated());
        self.cut(step, !equivalence, Claim::Equal(atom, image))
    }
}
