//! The values that finite terms may have: their ranges, and the equalities by which they share variables.

use engine::record::{Comparison, Formula, Kind, Number};
use hashbrown::HashMap;
use smallvec::SmallVec;
use terms::{Integer, Sort};

use super::Claim;
use crate::Error;
use crate::alethe::{Literal, Step};
use crate::prover::{self, Expected, Halt, Proved, Prover};
use crate::tableau::{Tableau, Theory};
use crate::translation;

impl Prover<'_> {
    /// That a term has the value at this place. A predicate has `false` and then `true`.
    #[inline]
    pub(super) fn value_atom(&mut self, term: Formula, place: usize) -> Formula {
        match self.formulas().sort(term) {
            Sort::BOOL => term.negated_if(place == 0),
            sort => {
                let value = self.encoded.values(sort)[place];
                self.formulas_mut().bare(Comparison::equality(term, value))
            }
        }
    }

    /// That a term has each value of its domain.
    pub(super) fn value_atoms(&mut self, term: Formula) -> Vec<Formula> {
        (0..self.encoded.values(self.formulas().sort(term)).len())
            .map(|place| self.value_atom(term, place))
            .collect()
    }

    pub(super) fn prove_apart(&mut self, equality: Formula) -> Proved {
        if self.facts.contains(!equality) {
            return self.prove(translation::Claim::Fact(!equality));
        }
        let (formulas, facts) = (self.formulas(), &self.encoded.journal.facts);
        let has_both = |&&fact: &&Formula| {
            formulas.kind(fact) == Kind::Distinct
                && !fact.is_negated()
                && formulas.args(equality).iter().all(|side| formulas.args(fact).binary_search(side).is_ok())
                && self.facts.contains(fact)
        };
        let distinct = *facts.iter().find(has_both).expected()?;
        let (step, literal) =
            (self.prove(translation::Claim::Separates(distinct, equality))?, self.spell(distinct)?);
        self.cut(step, !literal, translation::Claim::Fact(distinct))
    }

    /// The equality of a term with the one that the literals of its variable speak of, unless it is that.
    fn sharing(&mut self, term: Formula) -> Option<Formula> {
        let speaker = self.search.domains.speaker(self.encoded.variable(term)?);
        (speaker != term).then(|| self.formulas_mut().bare(Comparison::equality(term, speaker)))
    }

    pub(super) fn prove_shared(&mut self, term: Formula) -> Proved {
        if self.search.domains.ways.is_empty() {
            self.find_ways();
        }
        let (fact, next, speaker) = *self.search.domains.ways.get(&term).expected()?;
        if next == speaker {
            return self.prove(translation::Claim::Fact(fact));
        }
        let [own, onward] =
            [term, next].map(|term| self.formulas_mut().bare(Comparison::equality(term, speaker)));
        let (step, literals) = (self.refute(&[fact, onward, !own])?, self.spell_clause(&[!onward, !fact])?);
        let step = self.cut(step, literals[0], Claim::Shared(next))?;
        self.cut(step, literals[1], translation::Claim::Fact(fact))
    }

    /// Finds for each term a way along asserted equalities to the one that speaks for it.
    fn find_ways(&mut self) {
        let (formulas, mut links) = (&self.simplifier.formulas, HashMap::<Formula, Vec<_>>::new());
        for &fact in
            self.encoded.journal.facts.iter().filter(|&&fact| !fact.is_negated() && self.facts.contains(fact))
        {
            if let (Kind::Eq(Number::ZERO), &[left, right]) = (formulas.kind(fact), formulas.args(fact))
                && ![left, right].iter().any(|&side| self.encoded.is_literal(formulas, side))
            {
                [(left, right), (right, left)]
                    .into_iter()
                    .for_each(|(own, other)| links.entry(own).or_default().push((fact, other)));
            }
        }
        // An equality that is no more than an assumption may join two variables, so each is searched on its own.
        for variable in self.encoded.finite().variables() {
            let speaker = self.search.domains.speaker(variable);
            let (mut reached, mut next) = (vec![speaker], 0);
            while let Some(&term) = reached.get(next) {
                for &(fact, other) in links.get(&term).into_iter().flatten() {
                    let is_own =
                        other != speaker && self.encoded.variable(other).is_none_or(|own| own == variable);
                    if is_own && !self.search.domains.ways.contains_key(&other) {
                        self.search.domains.ways.insert(other, (fact, term, speaker));
                        reached.push(other);
                    }
                }
                next += 1;
            }
        }
    }

    /// The places of the ranges that confine the variable of a term in this query.
    fn ranges_of(&self, term: Formula) -> SmallVec<[usize; 2]> {
        let places =
            self.encoded.variable(term).map_or(&[][..], |variable| self.search.domains.ranges_of(variable));
        let is_given = |&place: &usize| {
            self.search.domains.ranges[place].1.iter().all(|&fact| self.facts.contains(fact))
        };
        places.iter().copied().filter(is_given).collect()
    }

    /// The equalities of a range, and for a clause its disjunctions, each before its cases.
    fn cases_of(&mut self, range: usize) -> Proved<(Vec<Formula>, Vec<Formula>)> {
        let (term, [lower, upper]) = self.search.domains.ranges[range];
        if lower != upper {
            let ((origin, _, below), (.., most)) =
                self.formulas().ordering(lower).zip(self.formulas().ordering(upper)).expected()?;
            let offsets = std::iter::successors(Some(-below), |offset| Some(offset + Integer::ONE))
                .take_while(|offset| *offset <= most);
            let case = |offset| {
                self.formulas_mut().bare(Comparison { left: term, right: origin, offset, is_equality: true })
            };
            return Ok((offsets.map(case).collect(), Vec::new()));
        }
        let (mut open, mut cases, mut disjunctions) = (vec![lower], Vec::new(), Vec::new());
        while let Some(formula) = open.pop() {
            match self.formulas().conjuncts(!formula) {
                Some(negated) => {
                    open.extend(negated.iter().map(|&case| !case));
                    disjunctions.push(formula);
                }
                None => cases.push(formula),
            }
        }
        Ok((cases, disjunctions))
    }

    pub(super) fn prove_cases(&mut self, range: usize) -> Proved {
        let ((cases, disjunctions), [lower, upper]) =
            (self.cases_of(range)?, self.search.domains.ranges[range].1);
        let mut tableau = Tableau::against(self.spell_clause(&cases)?);
        self.add_fact(&mut tableau, lower)?;
        disjunctions.into_iter().try_for_each(|disjunction| self.add_gates(&mut tableau, disjunction))?;
        if let Some((origin, term, mut below)) = self.formulas().ordering(lower) {
            let mut reached = lower;
            for case in cases {
                below -= Integer::ONE;
                let beyond = self.formulas_mut().bare(Comparison::ordering(origin, term, below.clone()));
                self.add_formulas(
                    &mut tableau,
                    &[!reached, case, beyond],
                    prover::Claim::Inconsistent([reached, !case, !beyond]),
                )?;
                reached = beyond;
            }
            self.add_fact(&mut tableau, upper)?;
        }
        self.close(tableau)
    }

    /// Proves a clause about the values of some terms.
    pub(super) fn by_ranges(&mut self, clause: &[Literal], terms: &[Formula]) -> Proved {
        match self.by_ranges_with(clause, terms, true) {
            // The range of a cell may be an assumption that the clause does without.
            Err(Halt::Failed(Error::Unjustified)) => self.by_ranges_with(clause, terms, false),
            result => result,
        }
    }

    fn by_ranges_with(&mut self, clause: &[Literal], terms: &[Formula], has_tables: bool) -> Proved {
        let mut tableau = Tableau::against(clause.iter().copied()).with(Theory::Closure);
        let mut terms: SmallVec<[_; 4]> =
            terms.iter().copied().filter(|&term| self.encoded.variable(term).is_some()).collect();
        terms.dedup();
        // Most are bridges between two terms of one variable, which need no range.
        if let (&[_, _], &[term]) = (clause, &terms[..])
            && let (Some(shared), Some(first), Some(second)) =
                (self.sharing(term), self.spellings.source(!clause[0]), self.spellings.source(!clause[1]))
            && let Some(step) = self.try_refute(&[first, shared, second], &|_, _| false)?
        {
            let literal = self.spell(shared)?;
            return self.cut(step, !literal, Claim::Shared(term));
        }
        for term in terms {
            let ranges = self.ranges_of(term);
            for own in ranges
                .iter()
                .map(|&range| self.search.domains.ranges[range].0)
                .chain([term])
                .collect::<Vec<_>>()
            {
                self.sharing(own)
                    .map(|shared| self.add_formulas(&mut tableau, &[shared], Claim::Shared(own)))
                    .transpose()?;
            }
            for &range in &ranges {
                let cases = self.cases_of(range)?.0;
                self.add_formulas(&mut tableau, &cases, Claim::Cases(range as u32))?;
            }
            let speaker = self.search.domains.speaker(self.encoded.variable(term).expected()?);
            if has_tables
                && ranges.is_empty()
                && self.encoded.is_lookup(speaker)
                && self.formulas().sort(speaker) != Sort::BOOL
            {
                let atoms = self.value_atoms(speaker);
                self.add_formulas(&mut tableau, &atoms, Claim::Confined(speaker))?;
            }
        }
        self.close(tableau)
    }

    /// A lookup with no range takes cases on its first unknown argument.
    pub(super) fn prove_confined(&mut self, term: Formula) -> Proved {
        let atoms = self.value_atoms(term);
        if !self.ranges_of(term).is_empty() {
            let clause = self.spell_clause(&atoms)?;
            return self.by_ranges(&clause, &[term]);
        }
        let mut args = self.formulas().args(term).to_vec();
        let position =
            args.iter().position(|&arg| !self.encoded.is_literal(self.formulas(), arg)).expected()?;
        let (unknown, mut cases) = (args[position], Vec::new());
        for (place, &value) in self.encoded.values(self.formulas().sort(unknown)).iter().enumerate() {
            args[position] = value;
            let (case, selected) =
                (self.value_atom(unknown, place), self.formulas_mut().with_args(term, &mut args));
            let (same, mut cuts) =
                (self.formulas_mut().bare(Comparison::equality(term, selected)), Vec::new());
            for (theirs, &own) in self.value_atoms(selected).into_iter().zip(&atoms) {
                cuts.push((self.spell(theirs)?, self.refute(&[same, theirs, !own])?));
            }
            cuts.push((!self.spell(same)?, self.refute(&[case, !same])?));
            let first: Step = self.prove(Claim::Confined(selected))?;
            cases.push((self.spell(case)?, self.builder.resolve(first, &cuts)));
        }
        let first = self.prove(Claim::Confined(unknown))?;
        Ok(self.builder.resolve(first, &cases))
    }
}
