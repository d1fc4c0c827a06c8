//! The clauses that break a symmetry, by the rules `leader` and `symmetry`.
//!
//! Among the models of the symmetric facts, take the first in an order of atoms. For each swap that gives the formula
//! `(ite (= a b) rest a)`: where an atom `a` and its image `b` first differ, the atom holds.

use engine::record::{Formula, Kind, Leader, List, Scope, Swap};
use hashbrown::{HashMap, HashSet};
use terms::{Op, Sort, Term};

use super::Claim;
use super::fit::Leaf;
use crate::Error;
use crate::alethe::{Literal, Rule, Step};
use crate::prover::{Expected, Proved, Prover};
use crate::tableau::Tableau;
use crate::translation;

/// A model against its image under one swap.
#[derive(Default)]
struct Comparison {
    /// The atoms that are compared, each with its image.
    pairs: Vec<[Formula; 2]>,
    /// By position, and one past the last: that the model does not lose from there on.
    rests: Vec<Literal>,
    /// By term of the list or pair of rows, and one past the last: its first position.
    starts: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Comparisons {
    by_swap: HashMap<u32, Comparison>,
    /// The `leader` step of each case. They are all of one part.
    leaders: Vec<Step>,
}

impl<'a> Prover<'a> {
    /// The first `leader` step if the proof has one, which must then use no assumption but through its premises.
    pub fn leader(&self, last: Step) -> Result<Option<Step>, Error> {
        let (steps, Some(&leader)) = (&self.builder.steps, self.search.comparisons.leaders.first()) else {
            return Ok(None);
        };
        let mut facts: Vec<_> = steps.premises(leader).collect();
        facts.sort_unstable();
        let used = steps.cone(last, &facts);
        let is_foreign = |step: usize| {
            used[step] && matches!(steps.rule(Step::from_index(step)), Rule::Assume | Rule::Enumeration)
        };
        if used[leader.index()] && (0..used.len()).any(is_foreign) {
            Err(Error::Asymmetric)
        } else {
            Ok(Some(leader))
        }
    }

    fn part_of(&self, swap: &Swap) -> usize {
        let symmetries = &self.encoded.journal.symmetries;
        if let Scope::List(list, _) = swap.scope {
            symmetries.lists[list].0
        } else {
            symmetries.facts.len() - 1
        }
    }

    pub(super) fn prove_leader(&mut self, part: usize) -> Proved {
        let symmetries = &self.encoded.journal.symmetries;
        let mut facts = symmetries.facts[part].clone();
        facts.retain(|&fact| self.facts.contains(fact));
        if !self.search.comparisons.leaders.is_empty() || self.hangs_on_age(&facts) {
            return Err(Error::Asymmetric.into());
        }
        let mut premises = facts
            .into_iter()
            .map(|fact| self.prove(translation::Claim::Fact(fact)))
            .collect::<Proved<Vec<_>>>()?;
        for sort in
            self.encoded.finite_sorts().filter(|&sort| sort != Sort::INT && symmetries.row_order.is_empty())
        {
            for equality in self.equalities(self.encoded.values(sort)) {
                premises.push(self.prove(Claim::Apart(equality))?);
            }
        }
        premises.sort_unstable();
        premises.dedup();
        if let Some(&empty) = premises.iter().find(|&&premise| self.builder.steps.clause(premise).len() != 1)
        {
            return self.builder.steps.clause(empty).is_empty().then_some(empty).expected();
        }
        // By case: it, and then its order.
        let mut orders = vec![[&[Formula::TRUE], &symmetries.row_order[..]].concat()];
        for (place, (_, list)) in symmetries.lists.iter().enumerate().filter(|(_, own)| own.0 == part) {
            let extents = symmetries.swaps.iter().map(|swap| {
                if let Scope::List(own, terms) = swap.scope { terms * usize::from(own == place) } else { 0 }
            });
            orders.resize(list.cases.len(), vec![Formula::TRUE]);
            let order = &mut orders[list.cases.len() - 1];
            order[0] = list.cases[list.cases.len() - 1];
            for &term in &list.terms[..extents.max().unwrap_or(0)] {
                order.extend(list.values.iter().map(|&value| self.formulas_mut().equal(term, value)));
            }
        }
        for order in orders {
            let order = order.into_iter().map(|atom| self.spell_base(atom)).collect::<Proved<Vec<_>>>()?;
            premises = vec![self.builder.steps.push(Rule::Leader, &[Literal::TRUE], &premises, &order)];
            self.search.comparisons.leaders.push(premises[0]);
        }
        Ok(self.search.comparisons.leaders[0])
    }

    fn list_of(&self, swap: u32) -> Option<&'a List> {
        let symmetries = &self.encoded.journal.symmetries;
        let Scope::List(list, _) = symmetries.swaps[swap as usize].scope else { return None };
        Some(&symmetries.lists[list].1)
    }

    fn guard_of(&mut self, swap: u32) -> Formula {
        self.list_of(swap).map_or(Formula::TRUE, |list| list.guard(self.formulas_mut()))
    }

    /// Whether a number in the facts depends on an ordering of applications. Which side of that is older decides its
    /// sign, and so the form of the number, in a way that the checker does not follow.
    fn hangs_on_age(&self, facts: &[Formula]) -> bool {
        let formulas = self.formulas();
        let mut numbers = formulas.cone(facts);
        numbers.retain(|&own| {
            matches!(
                (formulas.kind(own), formulas.sort(own)),
                (Kind::Ite | Kind::Sum, Sort::INT) | (Kind::AtLeast(_), _)
            )
        });
        let is_ordering = |own: &Formula| {
            matches!(formulas.kind(*own), Kind::Le(_))
                && formulas.args(*own).iter().all(|&side| !formulas.args(side).is_empty())
        };
        !numbers.is_empty() && formulas.cone(&numbers).iter().any(is_ordering)
    }

    /// A value, or an application to values, after a swap of two.
    fn swapped(&mut self, term: Formula, moves: &[[Formula; 2]]) -> Formula {
        let image = |own: Formula| moves.iter().find(|pair| pair[0] == own).map_or(own, |pair| pair[1]);
        let mut args: Vec<_> = self.formulas().args(term).iter().map(|&arg| image(arg)).collect();
        if args.is_empty() { image(term) } else { self.formulas_mut().with_args(term, &mut args) }
    }

    fn comparison(&mut self, swap: u32) -> Proved<&Comparison> {
        if !self.search.comparisons.by_swap.contains_key(&swap) {
            let comparison = self.compare(&self.encoded.journal.symmetries.swaps[swap as usize])?;
            self.search.comparisons.by_swap.insert(swap, comparison);
        }
        Ok(&self.search.comparisons.by_swap[&swap])
    }

    fn compare(&mut self, Swap { moves, scope }: &Swap) -> Proved<Comparison> {
        let (mut pairs, mut starts, mut seen) = (Vec::new(), vec![0], HashSet::new());
        match *scope {
            Scope::Rows(ref own) => (pairs, starts) = (own.clone(), (0..=own.len()).collect()),
            Scope::List(list, terms) => {
                let list = &self.encoded.journal.symmetries.lists[list].1;
                for &term in &list.terms[..terms] {
                    let image = self.swapped(term, moves);
                    for &value in &list.values {
                        let theirs = self.swapped(value, moves);
                        let pair = [
                            self.formulas_mut().equal(term, value),
                            self.formulas_mut().equal(image, theirs),
                        ];
                        // A pair that was equal one way round is equal the other way.
                        pairs.extend(
                            (pair[0] != pair[1] && !seen.contains(&[pair[1], pair[0]]) && seen.insert(pair))
                                .then_some(pair),
                        );
                    }
                    starts.push(pairs.len());
                }
            }
        }
        let mut rests = vec![Term::TRUE];
        for &[own, theirs] in pairs.iter().rev() {
            let (own, theirs) = (self.spell_base(own)?, self.spell_base(theirs)?);
            let parts = [self.store().equal(own, theirs).atom(), rests[rests.len() - 1], own];
            rests.push(self.store().op(Op::Ite, &parts));
        }
        Ok(Comparison { pairs, rests: rests.into_iter().rev().map(Literal::positive).collect(), starts })
    }

    /// What the variable means that says that a comparison has got past a term or a pair.
    pub(super) fn rest_after(&mut self, swap: u32, place: usize) -> Proved<Literal> {
        let Comparison { rests, starts, .. } = self.comparison(swap)?;
        Ok(rests[starts[place + 1]])
    }

    pub(super) fn prove_symmetry(&mut self, swap: u32) -> Proved {
        let (own, whole) =
            (&self.encoded.journal.symmetries.swaps[swap as usize], self.comparison(swap)?.rests[0]);
        let leader = self.prove(Claim::Leader(self.part_of(own) as u32))?;
        if self.builder.steps.clause(leader).is_empty() {
            return Ok(leader);
        }
        let moves = own
            .moves
            .iter()
            .flatten()
            .map(|&constant| self.spell_base(constant))
            .collect::<Proved<Vec<_>>>()?;
        let (cases, guard) =
            (self.list_of(swap).map_or(&[Formula::TRUE][..], |list| &list.cases), self.guard_of(swap));
        let mut clause = Vec::new();
        for (place, &case) in (1..).zip(cases).filter(|_| cases != [Formula::TRUE]) {
            let case = self.spell_base(case)?;
            clause.push(self.store().written(case, place == cases.len()));
        }
        clause.push(whole);
        let leader = self.search.comparisons.leaders[cases.len() - 1];
        let step = self.builder.steps.push(Rule::Symmetry, &clause, &[leader], &moves);
        let step = self.builder.without_double_negations(step);
        let mut tableau = Tableau::against([!self.spell(guard)?, whole]);
        self.add_step(&mut tableau, step);
        self.add_gates(&mut tableau, guard)?;
        self.close(tableau)
    }

    /// If the model has not won before a position: it does not lose there, and unless it wins there it goes on.
    fn position(&mut self, swap: u32, position: usize, clause: u8) -> Proved<[Literal; 3]> {
        let Comparison { pairs, rests, .. } = self.comparison(swap)?;
        let ([own, theirs], here, onward) = (pairs[position], rests[position], rests[position + 1]);
        let wins = [self.spell(own)?, self.spell(!theirs)?];
        Ok([[!here, wins[0], wins[1]], [!here, wins[0], onward], [!here, wins[1], onward]]
            [usize::from(clause)])
    }

    pub(super) fn prove_position(&mut self, swap: u32, position: usize, clause: u8) -> Proved {
        let literals = self.position(swap, position, clause)?;
        let (mut tableau, same) =
            (Tableau::against(literals), Literal::positive(self.store().args(literals[0].atom())[0]));
        [!literals[0], same, !same]
            .into_iter()
            .try_for_each(|gate| self.add_tautologies(&mut tableau, gate).map(drop))?;
        self.close(tableau)
    }

    pub(super) fn justify_leader(&mut self, leaf: &Leaf, leader: Leader) -> Proved {
        let (Leader::LeastNumber { swap, term: place }
        | Leader::AtMost { swap, term: place, .. }
        | Leader::GoesOn { swap, term: place, .. }
        | Leader::Rows { swap, pair: place, .. }) = leader;
        let (symmetries, place) = (&self.encoded.journal.symmetries, place as usize);
        let Swap { moves, scope } = &symmetries.swaps[swap as usize];
        let Comparison { rests, starts, pairs } = self.comparison(swap)?;
        let first = if let Leader::LeastNumber { .. } = leader { 0 } else { starts[place] };
        let (positions, [whole, here, onward]) =
            (first..starts[place + 1], [rests[0], rests[first], rests[starts[place + 1]]]);
        let (mut formulas, step) = match (leader, scope) {
            (Leader::Rows { clause, .. }, _) => {
                (vec![pairs[place][0], !pairs[place][1]], self.prove_position(swap, place, clause)?)
            }
            (_, Scope::Rows(_)) => return None.expected(),
            (_, &Scope::List(list, _)) => {
                let list = &symmetries.lists[list].1;
                let (term, image) = (list.terms[place], self.swapped(list.terms[place], moves));
                let place_of = |this: &Self, value| this.encoded.place(value).expected();
                // The term has this value, and so none of those that it is compared for.
                let mut formulas = Vec::new();
                let had;
                if let Leader::AtMost { value, .. } | Leader::GoesOn { value, .. } = leader {
                    let (values, theirs) =
                        (&list.values[..=value.into()], self.swapped(list.values[usize::from(value)], moves));
                    formulas.push(!self.formulas_mut().equal(image, theirs));
                    had = matches!(leader, Leader::GoesOn { .. }).then_some(values[values.len() - 1]);
                    formulas.extend(
                        values
                            .iter()
                            .filter(|_| had.is_none())
                            .map(|&own| self.formulas_mut().equal(term, own)),
                    );
                } else {
                    formulas.extend(
                        list.terms[..place]
                            .iter()
                            .map(|&earlier| self.formulas_mut().equal(earlier, moves[0][0])),
                    );
                    had = Some(moves[0][1]);
                }
                formulas.extend(had.map(|value| !self.formulas_mut().equal(term, value)));
                let goes_on = matches!(leader, Leader::GoesOn { .. });
                let mut tableau = Tableau::against(
                    self.spell_clause(&formulas)?.into_iter().chain([!here]).chain(goes_on.then_some(onward)),
                );
                for (value, &other) in
                    had.into_iter().flat_map(|value| list.values.iter().map(move |other| (value, other)))
                {
                    if value != other && (goes_on || other == moves[0][0]) {
                        let (atoms, places) = (
                            [value, other].map(|own| !self.formulas_mut().equal(term, own)),
                            [place_of(self, value)?, place_of(self, other)?],
                        );
                        self.add_formulas(
                            &mut tableau,
                            &atoms,
                            Claim::OneValue(term, places.map(|place| place as u32)),
                        )?;
                    }
                }
                for (position, clause) in
                    positions.flat_map(|position| (0..3).map(move |clause| (position, clause)))
                {
                    tableau.add(
                        self.position(swap, position, clause)?,
                        Claim::Position(swap, position as u32, clause),
                    );
                }
                (formulas, self.close(tableau)?)
            }
        };
        let step = if leaf.has(!whole) { step } else { self.cut(step, !whole, Claim::Symmetry(swap))? };
        formulas.push(!self.guard_of(swap));
        self.fit(step, &formulas, leaf)
    }
}
