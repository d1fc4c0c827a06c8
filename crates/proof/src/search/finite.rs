//! The reasons of the finite reasoner: one value a variable, differences, and lookups in tables.

use engine::record::{Apart, Comparison, Difference, Encoded, Formula, Kind, Variable};
use hashbrown::HashMap;
use sat::Lit;
use smallvec::SmallVec;
use terms::Sort;

use super::Claim;
use super::fit::Leaf;
use super::pigeons::Crowd;
use crate::alethe::{Literal, Step, slot};
use crate::prover::{Expected, Proved, Prover};
use crate::tableau::Tableau;
use crate::translation;

#[derive(Default)]
pub(super) struct Domains {
    /// By variable: the term that its literals speak of, and the places of its ranges.
    speakers: Vec<Formula>,
    places: HashMap<Variable, Vec<usize>>,
    pub ranges: Vec<(Formula, [Formula; 2])>,
    /// By term: an asserted equality that leads towards its speaker, where that leads, and the speaker.
    pub ways: HashMap<Formula, (Formula, Formula, Formula)>,
    /// By two variables, the older first: the places of their differences. It is made when it is first needed.
    differences: HashMap<[Variable; 2], SmallVec<[u32; 2]>>,
}

impl Domains {
    pub fn new(encoded: Encoded) -> Self {
        let mut domains = Self { ranges: encoded.ranges(), ..Self::default() };
        encoded
            .finite_variables()
            .for_each(|(term, variable)| *slot(&mut domains.speakers, variable.index()) = term);
        for (place, variable) in domains
            .ranges
            .iter()
            .enumerate()
            .filter_map(|(place, range)| Some((place, encoded.variable(range.0)?)))
        {
            domains.places.entry(variable).or_default().push(place);
        }
        domains
    }

    #[inline]
    pub fn speaker(&self, variable: Variable) -> Formula {
        self.speakers[variable.index()]
    }

    pub fn ranges_of(&self, variable: Variable) -> &[usize] {
        self.places.get(&variable).map_or(&[], Vec::as_slice)
    }
}

/// `result = cell`, for the values of the arguments that select the cell.
struct Selection {
    term: Formula,
    cell: Formula,
    /// By argument: that it has its value, unless it is one.
    premises: SmallVec<[Option<Formula>; 3]>,
}

impl Prover<'_> {
    /// That a term does not have the values at two places.
    pub(super) fn one_value(&mut self, term: Formula, places: [usize; 2]) -> Proved {
        let (atoms, sort) = (places.map(|place| self.value_atom(term, place)), self.formulas().sort(term));
        if sort.is_numeric() || sort == Sort::BOOL {
            return self.refute(&atoms);
        }
        let values = places.map(|place| self.encoded.values(sort)[place]);
        let same = self.formulas_mut().equal(values[0], values[1]);
        let (links, goal, from) =
            (self.spell_clause(&atoms)?, self.spell(same)?, self.spell_base(values[0])?);
        let step = self.builder.transitivity(from, &links, goal);
        self.cut(step, goal, Claim::Apart(same))
    }

    /// The places of the differences of two variables, oldest first.
    pub(super) fn differences_between(&mut self, pair: [Variable; 2]) -> &[u32] {
        let (journal, index) = (self.encoded.journal, &mut self.search.domains.differences);
        let key = |[left, right]: [Variable; 2]| [left.min(right), left.max(right)];
        if index.is_empty() {
            index.reserve(journal.differences.len());
            (0..)
                .zip(&journal.differences)
                .for_each(|(place, own)| index.entry(key(own.variables)).or_default().push(place));
        }
        index.get(&key(pair)).map_or(&[], |places| places)
    }

    /// The oldest difference by which two variables cannot have these values, under a guard that `holds` takes.
    pub(super) fn clash_between(
        &mut self,
        [first, second]: [(Variable, usize); 2],
        holds: impl Fn(Lit) -> bool,
    ) -> Proved {
        let journal = self.encoded.journal;
        let claim = |&place: &u32| {
            let Difference { variables, shift, guard, .. } = journal.differences[place as usize];
            let (left, right) =
                if variables[0] == first.0 { (first.1, second.1) } else { (second.1, first.1) };
            (left as i64 == right as i64 + i64::from(shift) && (guard == Lit::TRUE || holds(guard)))
                .then_some(Claim::Clash(place, left as u32))
        };
        let claim = self.differences_between([first.0, second.0]).iter().find_map(claim).expected()?;
        self.prove(claim)
    }

    pub(super) fn justify_pair(&mut self, leaf: &Leaf) -> Proved {
        let finite = self.encoded.finite();
        let denied = |&lit: &Lit| {
            finite.subject(lit).filter(|&(variable, place)| finite.lits(variable)[place] == !lit)
        };
        let [first, second] = leaf.lits.iter().filter_map(denied).collect::<SmallVec<[_; 2]>>()[..] else {
            return None.expected();
        };
        if first.0 == second.0 {
            return self.one_value(self.search.domains.speaker(first.0), [first.1, second.1]);
        }
        let step = self.clash_between([first, second], |guard| leaf.admits(!guard))?;
        self.fit_atoms(step, leaf)
    }

    pub(super) fn justify_difference(&mut self, leaf: &Leaf, difference: u32) -> Proved {
        let (finite, Difference { variables, shift, source, .. }) =
            (self.encoded.finite(), &self.encoded.journal.differences[difference as usize]);
        let [left, right] = variables.map(|variable| finite.lits(variable));
        let is_denied = |&place: &usize| {
            let other = place.checked_add_signed(-*shift as isize).and_then(|other| right.get(other));
            leaf.admits(!left[place]) && other.is_some_and(|&other| leaf.admits(!other))
        };
        let is_reflexive = variables[0] == variables[1] && *shift == 0;
        let step = match (0..left.len()).find(is_denied).filter(|_| !is_reflexive) {
            Some(place) => self.prove(Claim::Clash(difference, place as u32))?,
            // A variable cannot differ from itself, whichever value it has.
            None => match *source {
                Apart::Stated(formula, terms) => {
                    let denial = self.spell(!formula)?;
                    self.by_ranges(&[denial], &terms)?
                }
                _ => {
                    let places = (0..left.len()).filter(|&place| left[place] != Lit::FALSE);
                    let claims = places.map(|place| Claim::Clash(difference, place as u32));
                    let claims = claims.chain([Claim::Confined(self.search.domains.speaker(variables[0]))]);
                    let steps = claims.map(|claim| self.prove(claim)).collect::<Proved<_>>()?;
                    self.combine(&[], steps)?
                }
            },
        };
        self.fit_atoms(step, leaf)
    }

    /// The clause is over value literals, and may deny the formula that states the difference.
    pub(super) fn prove_clash(&mut self, difference: u32, place: usize) -> Proved {
        let Difference { variables, shift, source, .. } =
            self.encoded.journal.differences[difference as usize];
        let places = [place, place.checked_add_signed(-shift as isize).expected()?];
        let lits = [0, 1].map(|side| !self.encoded.finite().lits(variables[side])[places[side]]);
        let steps = match source {
            Apart::Stated(formula, terms) => {
                let atoms = [0, 1].map(|side| self.value_atom(terms[side], places[side]));
                let comparison =
                    Comparison { offset: shift.into(), ..Comparison::equality(terms[0], terms[1]) };
                let equality = self.formulas_mut().bare(comparison);
                let (mut step, literal) =
                    (self.refute(&[atoms[0], atoms[1], !equality])?, self.spell(equality)?);
                if self.formulas().kind(formula) == Kind::Distinct {
                    let claim = translation::Claim::Separates(formula, equality);
                    step = if step == Step::TRIVIAL {
                        self.prove(claim)?
                    } else {
                        self.cut(step, literal, claim)?
                    };
                } else if step == Step::TRIVIAL && self.facts.contains(formula) {
                    step = self.prove(translation::Claim::Fact(formula))?;
                }
                return self.in_value_literals(step);
            }
            Apart::Arguments(injection, pair) => {
                let (row, lookups) = &self.encoded.journal.injections[injection as usize];
                let mut steps = pair
                    .iter()
                    .map(|&own| self.probe(lookups[own], place, row.values[own]))
                    .collect::<Proved<Vec<_>>>()?;
                let cell = self.select(lookups[pair[0]], |_, _| Some(place))?.cell;
                steps.push(self.one_value(cell, pair.map(|own| row.values[own]))?);
                steps
            }
            Apart::Cells(injection, pair) => {
                let argument = self
                    .search
                    .domains
                    .speaker(self.encoded.journal.injections[injection as usize].0.arguments[place]);
                let inverse =
                    |&cell: &usize| self.prove(Claim::Inverse(injection, cell as u32, place as u32));
                let mut steps = pair.iter().map(inverse).collect::<Proved<Vec<_>>>()?;
                steps.push(self.one_value(argument, pair)?);
                steps
            }
        };
        self.combine(&lits, steps)
    }

    /// Proves a clause of value literals from some steps about values, which may rest on what is given.
    fn combine(&mut self, lits: &[Lit], steps: Vec<Step>) -> Proved {
        let leaf = self.leaf(lits)?;
        let mut tableau = Tableau::against(leaf.literals.iter().copied());
        for step in steps {
            let step = self.in_value_literals(step)?;
            self.add_step(&mut tableau, step);
        }
        self.close(tableau)
    }

    /// If the unknown argument of a lookup is at a place and the lookup has a value, the cell there has that too.
    fn probe(&mut self, lookup: Formula, place: usize, value: usize) -> Proved {
        let selection = self.select(lookup, |_, _| Some(place))?;
        self.transfer(&selection, value, true)
    }

    /// Some argument has the place, since they all differ. Any but this one would give the cell another value.
    pub(super) fn prove_inverse(&mut self, injection: u32, place: usize, value: usize) -> Proved {
        let (finite, (row, lookups)) =
            (self.encoded.finite(), &self.encoded.journal.injections[injection as usize]);
        let lits = [!finite.lits(row.cells[place])[value], finite.lits(row.arguments[value])[place]];
        let onto = self.prove(Claim::Onto(Crowd::Arguments(injection), place as u32))?;
        let leaf = self
            .leaf(&row.arguments.iter().map(|&argument| finite.lits(argument)[place]).collect::<Vec<_>>())?;
        let (mut steps, cell) =
            (vec![self.fit_atoms(onto, &leaf)?], self.select(lookups[0], |_, _| Some(place))?.cell);
        for other in (0..lookups.len()).filter(|&other| other != value) {
            steps.extend([self.probe(lookups[other], place, other)?, self.one_value(cell, [value, other])?]);
        }
        self.combine(&lits, steps)
    }

    /// The cell of a lookup whose unknown arguments have the places that `place_of` gives.
    fn select(
        &mut self,
        term: Formula,
        place_of: impl Fn(&Self, Variable) -> Option<usize>,
    ) -> Proved<Selection> {
        let (mut args, mut premises) =
            (SmallVec::<[_; 3]>::from_slice(self.formulas().args(term)), SmallVec::new());
        for arg in &mut args {
            let place = self
                .encoded
                .variable(*arg)
                .map(|variable| place_of(self, variable).expected())
                .transpose()?;
            premises.push(place.map(|place| self.value_atom(*arg, place)));
            *arg = place.map_or(*arg, |place| self.encoded.values(self.formulas().sort(*arg))[place]);
        }
        Ok(Selection { term, cell: self.formulas_mut().with_args(term, &mut args), premises })
    }

    /// The formulas of [`Self::transfer`] that say that the two have a value, the premise first.
    fn ends(
        &mut self,
        &Selection { term, cell, .. }: &Selection,
        value: usize,
        is_to_cell: bool,
    ) -> [Formula; 2] {
        if is_to_cell { [term, cell] } else { [cell, term] }.map(|own| self.value_atom(own, value))
    }

    /// That the cell has a value if the lookup has, or the other way round.
    fn transfer(&mut self, selection: &Selection, value: usize, is_to_cell: bool) -> Proved {
        let (&Selection { term, cell, ref premises }, [from, to]) =
            (selection, self.ends(selection, value, is_to_cell));
        if [term].iter().chain(self.formulas().args(term)).any(|&own| self.formulas().sort(own).is_numeric())
        {
            return self.refute(&premises.iter().flatten().copied().chain([from, !to]).collect::<Vec<_>>());
        }
        let (terms, [from, to]) =
            ([self.spell_base(term)?, self.spell_base(cell)?], [self.spell(from)?, self.spell(to)?]);
        let same = self.store().equal(terms[0], terms[1]);
        let equalities = premises
            .iter()
            .map(|premise| premise.map(|own| self.spell(own)).transpose())
            .collect::<Proved<SmallVec<[Option<Literal>; 3]>>>()?;
        let congruence = self.builder.congruence(&equalities, same);
        let step = match self.formulas().sort(term) {
            Sort::BOOL => self.builder.implication(same, is_to_cell == (value == 1)),
            _ => self.builder.transitivity(terms[usize::from(is_to_cell)], &[same, from], to),
        };
        Ok(self.builder.resolve(step, &[(!same, congruence)]))
    }

    pub(super) fn justify_lookup(&mut self, leaf: &Leaf, term: Formula) -> Proved {
        let finite = self.encoded.finite();
        let given = |variable| {
            finite
                .lits(variable)
                .iter()
                .enumerate()
                .filter(|&(_, &lit)| leaf.admits(!lit))
                .map(|(place, _)| place)
        };
        for variable in self.formulas().args(term).iter().filter_map(|&arg| self.encoded.variable(arg)) {
            // An argument may share its variable with the result or the cell.
            if let [first, second, ..] = given(variable).collect::<SmallVec<[_; 2]>>()[..] {
                let step = self.one_value(self.search.domains.speaker(variable), [first, second])?;
                return self.fit_atoms(step, leaf);
            }
        }
        let selection = self.select(term, |_, variable| given(variable).next())?;
        let [own, theirs] = [term, selection.cell]
            .map(|side| self.encoded.variable(side).map_or(&[][..], |variable| finite.lits(variable)));
        let is_transfer = |&(value, is_to_cell): &(usize, bool)| {
            let (from, to) = if is_to_cell { (own, theirs) } else { (theirs, own) };
            leaf.admits(!from[value]) && leaf.admits(to[value])
        };
        let (value, is_to_cell) = (0..own.len().min(theirs.len()))
            .flat_map(|value| [(value, true), (value, false)])
            .find(is_transfer)
            .expected()?;
        let (step, [from, to]) =
            (self.transfer(&selection, value, is_to_cell)?, self.ends(&selection, value, is_to_cell));
        let formulas: SmallVec<[_; 6]> =
            selection.premises.iter().flatten().map(|&premise| !premise).chain([!from, to]).collect();
        self.fit(step, &formulas, leaf)
    }
}
