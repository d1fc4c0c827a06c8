//! That a term of the problem equals the spelling of its formula.

use engine::record::{Formula, Kind};
use smallvec::SmallVec;
use terms::{Head, Op, Sort, Term};

use super::{Claim, View};
use crate::alethe::{Cut, Literal, Step};
use crate::linear::Subjects;
use crate::prover::{self, Expected, Proved, Prover};
use crate::tableau::Tableau;

impl Prover<'_> {
    /// The equality of a term and a formula's spelling, unless they are the same. It adds the cut for it.
    fn equation(
        &mut self,
        term: Term,
        formula: Formula,
        cuts: &mut SmallVec<[Cut; 4]>,
    ) -> Proved<Option<Literal>> {
        let spelling = self.spell_term(formula, self.builder.store.sort(term))?;
        if spelling == term {
            return Ok(None);
        }
        let equality = self.store().equal(term, spelling);
        cuts.push((!equality, self.prove(Claim::Equal(term, formula))?));
        Ok(Some(equality))
    }

    pub(super) fn prove_equal(&mut self, term: Term, formula: Formula) -> Proved {
        let sort = self.store().sort(term);
        let spelling = self.spell_term(formula, sort)?;
        let (goal, mut cuts) = (self.store().equal(term, spelling), SmallVec::new());
        let (store, kind) = (&self.builder.store, self.formulas().kind(formula));
        let (head, args) = (store.head(term), store.args(term));
        let has_images = || {
            args.iter().zip(self.formulas().args(formula)).all(|(&arg, &own)| self.image(arg) == Some(own))
        };
        let operands = match (head, kind) {
            _ if head != store.head(spelling) || args.is_empty() => None,
            (Head::Apply(_), Kind::Apply(_)) => Some(self.formulas().args(formula).to_vec()),
            (Head::Op(Op::Ite), Kind::Ite) if sort != Sort::BOOL && has_images() => {
                Some(self.formulas().args(formula).to_vec())
            }
            (_, Kind::Distinct) => self
                .operands_of_distinct(term)
                .filter(|operands| operands == self.spellings.operands(formula)),
            _ => None,
        };
        if let Some(operands) = operands {
            let equation = |(position, operand)| {
                self.equation(self.builder.store.args(term)[position as usize], operand, &mut cuts)
            };
            let equalities = (0u32..).zip(operands).map(equation).collect::<Proved<Vec<_>>>()?;
            let step = self.builder.congruence(&equalities, goal);
            return Ok(self.builder.resolve(step, &cuts));
        }
        let (definition, mut tableau) = (self.facts.definition(term), Tableau::against([goal]));
        if sort == Sort::BOOL {
            let literal = self.store().literal(term);
            self.add_tautologies(&mut tableau, !goal)?;
            self.add_link(&mut tableau, literal, formula, View::Translated)?;
            self.add_link(&mut tableau, !literal, !formula, View::Translated)?;
        } else if let Some((place, conjunct)) = definition
            && let Some(side) = self.store().sides(conjunct.atom()).iter().position(|&side| side == term)
        {
            let body = self.store().sides(conjunct.atom())[1 - side];
            let links: SmallVec<[_; 2]> =
                [conjunct].into_iter().chain(self.equation(body, formula, &mut cuts)?).collect();
            cuts.push((!conjunct, self.prove(Claim::Conjunct(place))?));
            let step = self.builder.transitivity(term, &links, goal);
            return Ok(if step == Step::TRIVIAL {
                cuts[cuts.len() - 1].1
            } else {
                self.builder.resolve(step, &cuts)
            });
        } else if sort.is_numeric() {
            let is_base = matches!(self.store().head(term), Head::Apply(_) | Head::Op(Op::Ite));
            tableau = tableau.with(Subjects::translated(is_base.then_some(term)));
            self.add_subject(&mut tableau, goal);
            if let Some((place, conjunct)) = definition {
                tableau.add([conjunct], Claim::Conjunct(place));
                self.add_subject(&mut tableau, conjunct);
            }
        } else {
            [true, false]
                .into_iter()
                .try_for_each(|holds| self.add_case(&mut tableau, term, formula, holds, goal))?;
        }
        self.close(tableau)
    }

    /// Adds what leads from an `ite` through one of its branches to its formula.
    fn add_case(
        &mut self,
        tableau: &mut Tableau,
        ite: Term,
        formula: Formula,
        holds: bool,
        goal: Literal,
    ) -> Proved<()> {
        let [taken, condition] = self.builder.branch_of(ite, holds);
        let branch = self.store().sides(taken.atom())[0];
        let (image, case) =
            (self.image(branch).expected()?, self.image_in(condition, View::Translated).expected()?);
        if case == Formula::FALSE {
            return self.add_link(tableau, condition, case, View::Translated);
        }
        tableau.add([!condition, taken], prover::Claim::Branch(ite, holds));
        self.add_link(tableau, condition, case, View::Translated)?;
        let (mut links, spelling) = (vec![taken], self.spell_base(image)?);
        if spelling != branch {
            links.push(self.store().equal(branch, spelling));
            tableau.add([links[1]], Claim::Equal(branch, image));
        }
        if image != formula {
            let same = self.formulas_mut().equal(image, formula);
            self.add_formulas(
                tableau,
                &[!case, same],
                prover::Claim::Inconsistent([case, !same, Formula::TRUE]),
            )?;
            links.push(self.spell(same)?);
        }
        let step = self.builder.transitivity(ite, &links, goal);
        self.add_step(tableau, step);
        Ok(())
    }

    /// For an equality of terms that are neither numbers nor formulas.
    pub(super) fn link_equality(&mut self, literal: Literal, formula: Formula) -> Proved {
        let (written, spelling) =
            (Literal::positive(literal.atom()), self.spell(formula.negated_if(literal.is_negated()))?);
        let ([left, right], mut cuts) = (self.store().sides(literal.atom()), SmallVec::new());
        let images = [self.image(left).expected()?, self.image(right).expected()?];
        let [before, after] =
            [self.equation(left, images[0], &mut cuts)?, self.equation(right, images[1], &mut cuts)?];
        let (from, middle, goal) = match literal.is_negated() {
            true => (left, (spelling != Literal::TRUE).then_some(spelling), written),
            false => (self.spell_base(images[0])?, Some(written), spelling),
        };
        let links: SmallVec<[_; 3]> = [before, middle, after].into_iter().flatten().collect();
        // One of the equations may be the goal itself.
        if let Some(cut) = cuts.iter().find(|cut| cut.0 == !goal) {
            return Ok(cut.1);
        }
        let step = self.builder.transitivity(from, &links, goal);
        Ok(self.builder.resolve(step, &cuts))
    }
}
