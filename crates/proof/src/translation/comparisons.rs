//! That a comparison of numbers implies what the engine has made of it: by normalising, by counters and by lifting.

use engine::record::{Comparison, Formula, Kind};
use hashbrown::HashSet;
use smallvec::SmallVec;
use terms::{Integer, Op, Sort, Term};

use super::{Claim, View};
use crate::alethe::{Literal, Ratio, Step};
use crate::linear::{Form, Subjects};
use crate::prover::{self, Expected, Proved, Prover};
use crate::tableau::Tableau;

impl Prover<'_> {
    pub(super) fn link_comparison(&mut self, literal: Literal, formula: Formula) -> Proved {
        if formula == Formula::FALSE
            && let Some(step) = self.refute_by_leaves(literal)?
        {
            return Ok(step);
        } else if let Some(step) = self.link_counts(literal, formula)? {
            return Ok(step);
        }
        let mut tableau = Tableau::against([!literal, self.spell(formula)?]).with(Subjects::translated(None));
        self.add_subject(&mut tableau, literal);
        if formula == Formula::FALSE
            && let Some(bare) = self.bare_equality_of(literal)?
            && self.spell(bare)? != literal
            && self.folded(bare) == Some(Formula::FALSE)
        {
            self.add_folded(&mut tableau, bare)?;
            let spelling = self.spell(bare)?;
            self.add_subject(&mut tableau, spelling);
        }
        let conditions = match self.formulas().kind(formula) {
            Kind::And | Kind::Iff | Kind::Ite | Kind::AtLeast(_) => {
                self.add_conditions(&mut tableau, &self.builder.store.sides(literal.atom()))?
            }
            _ => HashSet::new(),
        };
        let (mut open, mut seen) = (vec![formula.positive()], HashSet::new());
        while let Some(inner) = open.pop() {
            let (spelling, kind) = (self.spell(inner)?, self.formulas().kind(inner));
            if !seen.insert(inner) {
                continue;
            } else if !matches!(kind, Kind::And | Kind::Iff | Kind::Ite) {
                self.add_subject(&mut tableau, spelling);
            } else if !conditions.contains(&inner) {
                [!inner, inner].into_iter().try_for_each(|gate| self.add_gates(&mut tableau, gate))?;
                open.extend(self.formulas().args(inner).iter().map(|arg| arg.positive()));
            }
        }
        self.close(tableau)
    }

    /// The link to a count or a conjunction of counts, if it takes no cases.
    fn link_counts(&mut self, literal: Literal, formula: Formula) -> Proved<Option<Step>> {
        let (counts, mut cuts) =
            (self.formulas().conjuncts(formula).unwrap_or(&[formula]).to_vec(), Vec::new());
        if !counts.iter().all(|&count| matches!(self.formulas().kind(count), Kind::AtLeast(_))) {
            return Ok(None);
        }
        for &count in &counts {
            let spelling = self.spell(count)?;
            let Some(step) = self.imply_count(literal, spelling)? else { return Ok(None) };
            cuts.push((!spelling, step));
        }
        if counts == [formula] {
            return Ok(Some(cuts[0].1));
        }
        let all = self.prove(Claim::Gate(!formula, 0))?;
        Ok(Some(self.builder.resolve(all, &cuts)))
    }

    /// Refutes an equality of a number with an `ite` that has no such leaf within reach, on the terms as written.
    fn refute_by_leaves(&mut self, equality: Literal) -> Proved<Option<Step>> {
        let store = &self.builder.store;
        let [left, right] = store.sides(equality.atom());
        let [ite, number] = if store.as_number(left).is_some() { [right, left] } else { [left, right] };
        let is_choice =
            store.operator(ite) == Some(Op::Ite) && store.operator(equality.atom()) == Some(Op::Eq);
        let (Some(value), Some(image), true) =
            (store.as_number(number), self.image(number), is_choice && !equality.is_negated())
        else {
            return Ok(None);
        };
        let cases = [true, false].map(|holds| self.builder.branch_of(ite, holds));
        let store = &self.builder.store;
        let branches = cases.map(|[taken, _]| store.sides(taken.atom())[0]);
        let differs = branches.map(|branch| match store.as_number(branch) {
            Some(own) => own != value,
            None => {
                store.operator(branch) == Some(Op::Ite)
                    && self
                        .image(branch)
                        .is_some_and(|own| self.formulas().never_meet(own, image, &Integer::ZERO))
            }
        });
        let is_barred = |side: usize| self.image_in(cases[side][1], View::Translated) == Some(Formula::FALSE);
        if !(0..2).all(|side| differs[side] || is_barred(side)) {
            return Ok(None);
        }
        let mut cuts = SmallVec::<[_; 6]>::new();
        // One chain does both cases: from the second branch, through the condition, to the first.
        for side in [1, 0] {
            let ([taken, condition], branch) = (cases[side], branches[side]);
            if !differs[side] {
                cuts.push((condition, self.link(condition, Formula::FALSE, View::Translated)?));
                continue;
            }
            cuts.push((condition, self.builder.branch(ite, side == 0)));
            if let Some(own) = self.store().as_number(branch) {
                let sign = if own < value { 1 } else { -1 };
                let factors =
                    [sign, if left == ite { sign } else { -sign }].map(|factor| self.store().integer(factor));
                cuts.push((taken, self.builder.sum(&[!taken, !equality], &factors)));
            } else {
                let own = self.store().equal(branch, number);
                cuts.push((taken, self.builder.transitivity(branch, &[taken, equality], own)));
                cuts.push((own, self.link(own, Formula::FALSE, View::Translated)?));
            }
        }
        Ok(Some(self.builder.resolve(cuts[0].1, &cuts[1..])))
    }

    /// Links the conditions of the `ite`s in some numbers, and returns their unsigned formulas.
    pub(super) fn add_conditions(
        &mut self,
        tableau: &mut Tableau,
        numbers: &[Term],
    ) -> Proved<HashSet<Formula>> {
        let (mut open, mut seen, mut conditions) = (numbers.to_vec(), HashSet::new(), HashSet::new());
        while let Some(term) = open.pop() {
            let store = &self.builder.store;
            match (store.operator(term), store.args(term)) {
                _ if !seen.insert(term) => {}
                (Some(Op::Ite), &[condition, then, otherwise]) => {
                    let literal = store.literal(condition);
                    open.extend([then, otherwise]);
                    if let Some(image) = self.image_in(literal, View::Translated) {
                        conditions.insert(image.positive());
                        self.add_links(tableau, literal, View::Translated)?;
                    }
                }
                (_, args) if !matches!(store.head(term), terms::Head::Apply(_)) => open.extend(args),
                _ => {}
            }
        }
        Ok(conditions)
    }

    /// The bare atom for an equality that holds, if that is of the form `x - y = k`.
    fn bare_equality_of(&mut self, literal: Literal) -> Proved<Option<Formula>> {
        let (store, [left, right]) = (&self.builder.store, self.builder.store.sides(literal.atom()));
        let Form { monomials, constant } = Form::of_difference(store, left, right);
        let side = |times: Ratio| monomials.iter().find(|own| own.1 == times).map(|own| self.image(own.0));
        let sides = [side(Ratio::ONE), side(Ratio::NEG_ONE)];
        let is_difference = store.operator(literal.atom()) == Some(Op::Eq)
            && !literal.is_negated()
            && sides.iter().flatten().count() == monomials.len();
        let [Some(plus), Some(minus)] = sides.map(|side| side.unwrap_or(Some(Formula::ZERO))) else {
            return Ok(None);
        };
        let offset = self.images.units(&-&constant, store.sort(left)).filter(|_| is_difference);
        let bare = offset.map(|offset| {
            self.formulas_mut().bare(Comparison { left: plus, right: minus, offset, is_equality: true })
        });
        Ok(bare.filter(|bare| bare.positive() != Formula::TRUE))
    }

    /// What the engine makes of a signed bare comparison, if that is something else.
    fn folded(&mut self, atom: Formula) -> Option<Formula> {
        let comparison = self.formulas().comparison(atom)?;
        Some(self.formulas_mut().compare(comparison).negated_if(atom.is_negated()))
            .filter(|&folded| folded != atom)
    }

    /// Adds that a signed bare comparison implies what the engine makes of it, and returns that.
    pub fn add_folded(&mut self, tableau: &mut Tableau, atom: Formula) -> Proved<Formula> {
        let Some(folded) = self.folded(atom) else { return Ok(atom) };
        self.add_formulas(tableau, &[!atom, folded], Claim::Folded(atom)).map(|()| folded)
    }

    pub(super) fn prove_folded(&mut self, atom: Formula) -> Proved {
        let (folded, literal) = (self.folded(atom).expected()?, self.spell(atom)?);
        let comparison = self.formulas().comparison(atom).expected()?;
        let is_within = |(least, most): (Integer, Integer)| (least..=most).contains(&comparison.offset);
        // An offset within the bounds of two counters may still be one that they skip.
        if folded == Formula::FALSE
            && comparison.is_equality
            && self.formulas().gap(comparison.left, comparison.right).is_some_and(is_within)
        {
            let mut tableau = Tableau::against([!literal]);
            self.add_branches(
                &mut tableau,
                atom,
                usize::from(self.formulas().kind(comparison.right) == Kind::Ite),
            )?;
            return self.close(tableau);
        }
        self.link_comparison(literal, folded)
    }

    /// The bare comparisons with each branch of an `ite` in its place on one side, and their conditions.
    fn branches_of(&mut self, atom: Formula, side: usize) -> Option<[[Formula; 2]; 2]> {
        let ite = self.formulas().args(atom)[side];
        let (Kind::Ite, &[condition, then, otherwise]) =
            (self.formulas().kind(ite), self.formulas().args(ite))
        else {
            return None;
        };
        let comparison = self.formulas().comparison(atom)?;
        Some([(condition, then), (!condition, otherwise)].map(|(condition, branch)| {
            let mut own = comparison.clone();
            *if side == 0 { &mut own.left } else { &mut own.right } = branch;
            [self.formulas_mut().bare(own).negated_if(atom.is_negated()), condition]
        }))
    }

    fn add_branches(&mut self, tableau: &mut Tableau, atom: Formula, side: usize) -> Proved<()> {
        for [branch, condition] in self.branches_of(atom, side).expected()? {
            self.add_formulas(
                tableau,
                &[!condition, !atom, branch],
                prover::Claim::Inconsistent([condition, atom, !branch]),
            )?;
            self.add_folded(tableau, branch)?;
        }
        Ok(())
    }

    pub(super) fn prove_lifted(&mut self, atom: Formula) -> Proved {
        let (lifted, comparison) =
            (self.encoded.lifted(atom).expected()?, self.formulas().comparison(atom).expected()?);
        let mut tableau = Tableau::against(self.spell_clause(&[!atom, lifted])?);
        if comparison.is_equality
            && self.formulas().sort(comparison.left) == Sort::INT
            && self.formulas().gap(comparison.left, comparison.right).is_some()
        {
            let [at_most, below] = [0, -1].map(|step| {
                self.formulas_mut().bare(Comparison::ordering(
                    comparison.left,
                    comparison.right,
                    &comparison.offset + step,
                ))
            });
            let clauses = if atom.is_negated() {
                vec![[atom, at_most, !below]]
            } else {
                vec![[atom, !at_most, Formula::TRUE], [atom, below, Formula::TRUE]]
            };
            for formulas in clauses {
                self.add_formulas(
                    &mut tableau,
                    &formulas.map(|formula| !formula),
                    prover::Claim::Inconsistent(formulas),
                )?;
            }
            for bound in [at_most, !below] {
                self.add_folded(&mut tableau, bound.negated_if(atom.is_negated()))?;
            }
        } else {
            let is_split = |this: &mut Self, side| {
                let Some([[then, condition], [otherwise, _]]) = this.branches_of(atom, side) else {
                    return false;
                };
                let [then, otherwise] = [then, otherwise]
                    .map(|branch| this.folded(branch).unwrap_or(branch).negated_if(atom.is_negated()));
                this.formulas_mut().ite(condition, then, otherwise).negated_if(atom.is_negated()) == lifted
            };
            let side = (0..2).find(|&side| is_split(self, side)).expected()?;
            self.add_branches(&mut tableau, atom, side)?;
        }
        self.add_gates(&mut tableau, !lifted)?;
        self.close(tableau)
    }
}
