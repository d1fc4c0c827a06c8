//! Counting a large clique with one argument for each pair of members, and not one for each value too.
//!
//! An `ite` term names a value that is taken twice, if there is any. No two members have that one, so there is none.

use std::rc::Rc;

use engine::record::{Apart, Comparison, Formula, Kind, Variable};
use hashbrown::HashMap;
use sat::Lit;
use terms::{Op, Term};

use super::Claim;
use super::marks::Mark;
use super::pigeons::Crowd;
use crate::alethe::{Literal, Step};
use crate::linear::{Row, Subjects};
use crate::prover::{self, Expected, Proved, Prover};
use crate::tableau::Tableau;
use crate::translation;

/// A smaller clique has a shorter proof value by value.
const LEAST_MEMBERS: usize = 6;

/// The terms of one crowd's argument.
struct Table {
    members: Vec<Term>,
    /// For each two members, the later first: the formula that keeps them apart, and its terms.
    statements: Vec<(Formula, [Formula; 2])>,
    values: Vec<Term>,
    /// By value: that each member has it, and that at most one does.
    takers: Vec<Vec<Mark>>,
    bounds: Vec<Literal>,
    /// By value: the first from there on that is taken twice, or else the last.
    witnesses: Vec<Term>,
}

impl Table {
    fn choices(&self, member: usize) -> Vec<Mark> {
        self.takers.iter().map(|takers| takers[member]).collect()
    }
}

/// A crowd that is counted value by value has none.
#[derive(Default)]
pub(super) struct Tables(HashMap<Crowd, Option<Rc<Table>>>);

impl Prover<'_> {
    fn table(&mut self, crowd: Crowd) -> Proved<Option<Rc<Table>>> {
        if !self.search.tables.0.contains_key(&crowd) {
            let table =
                self.statements(crowd).map(|statements| self.tabulate(crowd, statements)).transpose()?;
            self.search.tables.0.insert(crowd, table.map(Rc::new));
        }
        Ok(self.search.tables.0[&crowd].clone())
    }

    fn statements(&mut self, crowd: Crowd) -> Option<Vec<(Formula, [Formula; 2])>> {
        let ((members, values, premises), differences) =
            (self.members(crowd), &self.encoded.journal.differences);
        (members.len() >= LEAST_MEMBERS && !values.is_empty()).then_some(())?;
        let premises: hashbrown::HashSet<_> = premises.iter().chain([&Lit::TRUE]).collect();
        let stated = |pair: [Variable; 2]| {
            self.differences_between(pair).iter().map(|&place| &differences[place as usize]).find_map(|own| {
                match own.source {
                    Apart::Stated(formula, terms) if own.shift == 0 && premises.contains(&own.guard) => {
                        Some((formula, terms))
                    }
                    _ => None,
                }
            })
        };
        (0..members.len())
            .flat_map(|later| (0..later).map(move |own| [members[own], members[later]]))
            .map(stated)
            .collect()
    }

    fn tabulate(&mut self, crowd: Crowd, statements: Vec<(Formula, [Formula; 2])>) -> Proved<Table> {
        let (variables, places, _) = self.members(crowd);
        let speakers: Vec<_> =
            variables.iter().map(|&variable| self.search.domains.speaker(variable)).collect();
        let (domain, sort) =
            (self.encoded.values(self.formulas().sort(speakers[0])), self.common_sort(&speakers));
        let members =
            speakers.iter().map(|&speaker| self.spell_term(speaker, sort)).collect::<Proved<Vec<_>>>()?;
        let values =
            places.iter().map(|&place| self.spell_term(domain[place], sort)).collect::<Proved<Vec<_>>>()?;
        let takers: Vec<_> = values.iter().map(|&value| self.takers_of(&members, value)).collect();
        let bounds: Vec<_> = takers.iter().map(|takers| self.one_marked(takers, true)).collect();
        let mut witnesses = values.clone();
        for place in (0..values.len() - 1).rev() {
            witnesses[place] =
                self.store().op(Op::Ite, &[bounds[place].atom(), witnesses[place + 1], values[place]]);
        }
        Ok(Table { members, statements, values, takers, bounds, witnesses })
    }

    fn takers_of(&mut self, members: &[Term], value: Term) -> Vec<Mark> {
        let store = self.store();
        let [zero, one] = [0, 1].map(|number| store.integer(number));
        let taker = |&member| {
            let literal = store.equal(member, value);
            Mark { literal, indicator: store.op(Op::Ite, &[literal.atom(), one, zero]) }
        };
        members.iter().map(taker).collect()
    }

    /// That one way to write an equality implies another.
    pub(super) fn reword(&mut self, from: Literal, to: Literal) -> Proved {
        let store = &self.builder.store;
        if from == to || to == Literal::TRUE || from == Literal::FALSE {
            return Ok(Step::TRIVIAL);
        } else if let (&[left, right], &[other, _]) = (store.args(from.atom()), store.args(to.atom()))
            && store.args(to.atom()) == [right, left]
        {
            return Ok(self.builder.transitivity(other, &[from], to));
        }
        let mut tableau = Tableau::against([!from, to]).with(Subjects::as_written());
        [from, to].into_iter().for_each(|literal| self.add_subject(&mut tableau, literal));
        self.close(tableau)
    }

    /// [`Self::count_crowd`], if the crowd is large and all its differences are stated.
    pub(super) fn count_by_witness(&mut self, crowd: Crowd, spare: Option<usize>) -> Proved<Option<Step>> {
        let Some(table) = self.table(crowd)? else { return Ok(None) };
        let ((members, values, _), mut rows) = (self.members(crowd), Vec::new());
        for member in 0..members.len() {
            let bound = self.one_marked(&table.choices(member), false);
            rows.push(Row::new(bound, 1).by(Claim::Chooses(crowd, member as u32)));
        }
        let spared = values.iter().position(|&value| Some(value) == spare);
        for (place, &bound) in table.bounds.iter().enumerate().filter(|own| Some(own.0) != spared) {
            rows.push(Row::new(bound, 1).by(Claim::Rare(crowd, place as u32)));
        }
        let takers = spared.map_or(&[][..], |place| &table.takers[place]);
        let step = self.add_up(rows, &takers.iter().map(|mark| !mark.literal).collect())?.expected()?;
        let mut cuts = Vec::new();
        for (mark, &member) in takers.iter().zip(members) {
            let speaker = self.search.domains.speaker(member);
            let atom = self.value_atom(speaker, spare.expected()?);
            let spelling = self.spell(atom)?;
            cuts.push((mark.literal, self.reword(mark.literal, spelling)?));
            if self.encoded.place(speaker).is_some() && atom.positive() != Formula::TRUE {
                cuts.push((spelling, self.prove(Claim::Apart(atom))?));
            }
        }
        let step = self.builder.resolve(step, &cuts);
        self.in_value_literals(step).map(Some)
    }

    pub(super) fn prove_chooses(&mut self, crowd: Crowd, member: usize) -> Proved {
        let (table, (members, values, _)) = (self.table(crowd)?.expected()?, self.members(crowd));
        let (speaker, marks, mut cuts) =
            (self.search.domains.speaker(members[member]), table.choices(member), Vec::new());
        if table.values.contains(&table.members[member]) {
            let reflexive = self.builder.reflexivity(table.members[member]).1;
            return self.at_least_one(&marks, reflexive);
        }
        for (mark, &value) in marks.iter().zip(values) {
            let atom = self.value_atom(speaker, value);
            let spelling = self.spell(atom)?;
            cuts.push((spelling, self.reword(spelling, mark.literal)?));
        }
        let confined = self.prove(Claim::Confined(speaker))?;
        let step = self.builder.resolve(confined, &cuts);
        self.at_least_one(&marks, step)
    }

    /// If the value were the first that is taken twice, it would be the witness.
    pub(super) fn prove_rare(&mut self, crowd: Crowd, place: usize) -> Proved {
        let (table, rarity) = (self.table(crowd)?.expected()?, self.prove(Claim::Witness(crowd))?);
        if table.values.len() == 1 {
            return Ok(rarity);
        }
        let takers = self.takers_of(&table.members, table.witnesses[0]);
        let (theirs, mut links, mut cuts) = (self.one_marked(&takers, true), Vec::new(), Vec::new());
        for other in (0..=place.min(table.values.len() - 2)).rev() {
            let (witness, is_passed) = (table.witnesses[other], other < place);
            links.push(self.builder.branch_of(witness, is_passed)[0]);
            cuts.push((!links[links.len() - 1], self.prove(prover::Claim::Branch(witness, is_passed))?));
        }
        for other in 0..place {
            cuts.push((!table.bounds[other], self.prove(Claim::Rare(crowd, other as u32))?));
        }
        let same = self.store().equal(table.values[place], table.witnesses[0]);
        let equivalence = self.store().equal(table.bounds[place].atom(), theirs.atom());
        let carried = [
            (!equivalence, self.builder.substitution(same, equivalence)),
            (!same, self.builder.transitivity(table.values[place], &links, same)),
            (!theirs, rarity),
        ];
        let first = self.builder.implication(equivalence, false);
        Ok(self.builder.resolve(first, &[&carried, &cuts[..]].concat()))
    }

    pub(super) fn prove_witness(&mut self, crowd: Crowd) -> Proved {
        let (table, members) = (self.table(crowd)?.expected()?, self.members(crowd).0);
        let takers = self.takers_of(&table.members, table.witnesses[0]);
        self.at_most_one(&takers, |this, pair @ [own, later]| {
            let ((formula, terms), sides) =
                (table.statements[later * (later - 1) / 2 + own], pair.map(|own| table.members[own]));
            let [left, right] = pair.map(|own| this.search.domains.speaker(members[own]));
            let same = this.formulas_mut().bare(Comparison::equality(left, right));
            let (spelling, store) = (this.spell(same)?, &mut this.builder.store);
            let is_plain =
                [sides, [sides[1], sides[0]]].iter().any(|sides| store.args(spelling.atom()) == sides);
            let goal = if is_plain { spelling } else { store.equal(sides[0], sides[1]) };
            let chain = this.builder.transitivity(sides[0], &pair.map(|own| takers[own].literal), goal);
            let (denial, mut cuts) = (this.spell(!formula)?, vec![(goal, this.reword(goal, spelling)?)]);
            let has_speakers = [[left, right], [right, left]].contains(&terms);
            if this.formulas().kind(formula) == Kind::Distinct && has_speakers {
                cuts.push((spelling, this.prove(translation::Claim::Separates(formula, same))?));
            } else if formula != !same {
                cuts.push((spelling, this.by_ranges(&[!spelling, denial], &terms)?));
            }
            if this.facts.contains(formula) {
                cuts.push((denial, this.prove(translation::Claim::Fact(formula))?));
            }
            Ok(this.builder.resolve(chain, &cuts))
        })
    }
}
