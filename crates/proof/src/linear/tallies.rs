//! Tallies as sums of indicators, `(ite c 1 0)`, over the conditions that the engine has made of theirs.

use engine::record::Formula;
use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;
use terms::{Op, Sort, Term};

use super::{Form, Reading, Rules, Subjects, Total};
use crate::alethe::{Literal, Ratio, Step};
use crate::prover::{Expected, Proved, Prover};
use crate::tableau::{Assignment, Tableau};
use crate::translation::View;

#[derive(Default)]
pub(super) struct Tallies {
    /// Integer `ite`s whose branches are sums of constants and tallies.
    known: HashSet<Term>,
    /// By `(ite guard tally 0)`: the tally and the guard.
    guarded: HashMap<Term, (Term, Formula)>,
    /// By tally and guard: what it unfolds into.
    unfolded: HashMap<(Term, Formula), Term>,
}

impl Prover<'_> {
    /// The term that is one if a formula holds, and zero if not.
    pub fn indicator(&mut self, formula: Formula) -> Proved<Term> {
        let [zero, one] = [0, 1].map(|value| self.store().integer(value));
        if formula.positive() == Formula::TRUE {
            return Ok(if formula.is_negated() { zero } else { one });
        }
        let condition = self.spell_base(formula.positive())?;
        let indicator = self.store().op(Op::Ite, &[condition, one, zero]);
        Ok(if formula.is_negated() { self.store().op(Op::Sub, &[one, indicator]) } else { indicator })
    }

    /// The sum of the weights of the conditions that hold.
    pub fn weigh(
        &mut self,
        summands: impl IntoIterator<Item = (Formula, impl Into<Ratio>)>,
    ) -> Proved<Vec<Term>> {
        let weighted = |(condition, weight): (Formula, _)| {
            let indicator = self.indicator(condition)?;
            Ok(self.store().times(Into::into(weight), indicator))
        };
        summands.into_iter().map(weighted).collect()
    }

    /// The branches of an `ite`, with their constants worked out.
    fn branches(&mut self, ite: Term) -> Proved<[Form; 2]> {
        let mut branch = |position: usize| {
            let mut total = Total::default();
            total.open.add(self.builder.store.args(ite)[position], Ratio::ONE);
            let rules =
                Rules { assignment: &Assignment::default(), reading: Reading::AsWritten, subject: None };
            self.reduce(&mut total, rules).map(|()| total.rest)
        };
        Ok([branch(1)?, branch(2)?])
    }

    /// The tally that a base is, and the formula that it is multiplied by.
    pub(super) fn as_tally(&mut self, base: Term) -> Proved<Option<(Term, Formula)>> {
        if let Some(&guarded) = self.sums.tallies.guarded.get(&base) {
            return Ok(Some(guarded));
        } else if self.sums.tallies.known.contains(&base) {
            return Ok(Some((base, Formula::TRUE)));
        }
        let (mut open, mut is_tally) = (vec![base], HashMap::new());
        while let Some(&term) = open.last() {
            let store = &self.builder.store;
            let is_ite = store.operator(term) == Some(Op::Ite) && store.sort(term) == Sort::INT;
            if is_ite && self.image(store.args(term)[0]).is_some() && !self.sums.tallies.known.contains(&term)
            {
                let inner: Vec<_> = self
                    .branches(term)?
                    .into_iter()
                    .flat_map(|form| form.monomials)
                    .map(|monomial| monomial.0)
                    .collect();
                let waiting = open.len();
                if inner.iter().all(|inner| is_tally.get(inner) != Some(&false)) {
                    open.extend(inner.iter().find(|&inner| !is_tally.contains_key(inner)));
                }
                if open.len() > waiting {
                    continue;
                } else if inner.iter().all(|inner| is_tally.get(inner) == Some(&true)) {
                    self.sums.tallies.known.insert(term);
                }
            }
            is_tally.insert(term, self.sums.tallies.known.contains(&term));
            open.pop();
        }
        Ok(is_tally[&base].then_some((base, Formula::TRUE)))
    }

    /// The tally where the guard holds, and zero elsewhere.
    fn guarded(&mut self, tally: Term, guard: Formula) -> Proved<Term> {
        let zero = self.store().integer(0);
        if guard.positive() == Formula::TRUE {
            return Ok(if guard.is_negated() { zero } else { tally });
        }
        let condition = self.spell_base(guard)?;
        let term = self.store().op(Op::Ite, &[condition, tally, zero]);
        self.sums.tallies.guarded.insert(term, (tally, guard));
        Ok(term)
    }

    /// The guards of the two branches.
    fn guards(&mut self, tally: Term, guard: Formula) -> Proved<[Formula; 2]> {
        let condition = self.image(self.builder.store.args(tally)[0]).expected()?;
        Ok([condition, !condition].map(|condition| self.formulas_mut().and(&mut [guard, condition])))
    }

    /// One step of the engine's unfolding of a tally under a guard.
    pub(super) fn unfolded_tally(&mut self, tally: Term, guard: Formula) -> Proved<Term> {
        if let Some(&sum) = self.sums.tallies.unfolded.get(&(tally, guard)) {
            return Ok(sum);
        }
        let ([then, otherwise], guards) = (self.branches(tally)?, self.guards(tally, guard)?);
        let constants =
            [(guard, otherwise.constant.clone()), (guards[0], &then.constant + &-&otherwise.constant)];
        let mut addends = self.weigh(constants.into_iter().filter(|constant| !constant.1.is_zero()))?;
        let parts = match then.monomials == otherwise.monomials {
            true => vec![(then.monomials, guard)],
            false => vec![(then.monomials, guards[0]), (otherwise.monomials, guards[1])],
        };
        for (monomials, guard) in parts {
            for (inner, times) in monomials {
                let inner = self.guarded(inner, guard)?;
                addends.push(self.store().times(times, inner));
            }
        }
        let sum = self.store().sum(&addends, Sort::INT);
        Ok(*self.sums.tallies.unfolded.entry((tally, guard)).or_insert(sum))
    }

    /// That a choice between two numbers equals a sum over one indicator, if both have the same condition.
    fn equate_choices(&mut self, choice: Term, sum: Term, equality: Literal) -> Proved<Option<Step>> {
        let Form { monomials, .. } = Form::of_difference(&self.builder.store, choice, sum);
        let [(first, _), (second, _)] = monomials[..] else { return Ok(None) };
        let is_choice = |term: Term| {
            let store = &self.builder.store;
            store.operator(term) == Some(Op::Ite)
                && store.args(term)[1..].iter().all(|&own| store.as_number(own).is_some())
        };
        if !is_choice(first) || !is_choice(second) || self.store().sides(equality.atom())[0] != choice {
            return Ok(None);
        }
        let conditions = [first, second].map(|own| self.builder.branch_of(own, true)[1]);
        if conditions[0].atom() != conditions[1].atom() || conditions[0].atom() <= Term::FALSE {
            return Ok(None);
        }
        let (orderings, mut cases) = (self.builder.orderings(equality.atom()), [Step::TRIVIAL; 2]);
        let split = self.builder.antisymmetry(equality.atom());
        for (case, condition) in cases.iter_mut().zip([conditions[0], !conditions[0]]) {
            let holds = conditions.map(|own| own == condition);
            let taken =
                [self.builder.branch_of(first, holds[0])[0], self.builder.branch_of(second, holds[1])[0]];
            let mut cuts = SmallVec::<[_; 4]>::new();
            for (ordering, sign) in orderings.into_iter().zip([Ratio::ONE, Ratio::NEG_ONE]) {
                let factors = [Ratio::ONE, &monomials[0].1 * &sign, &monomials[1].1 * &sign]
                    .map(|own| self.store().integer(own));
                cuts.push((!ordering, self.builder.sum(&[ordering, !taken[0], !taken[1]], &factors)));
            }
            cuts.extend([
                (!taken[0], self.builder.branch(first, holds[0])),
                (!taken[1], self.builder.branch(second, holds[1])),
            ]);
            *case = self.builder.resolve(split, &cuts);
        }
        Ok(Some(self.builder.resolve(cases[0], &[(!conditions[0], cases[1])])))
    }

    pub fn prove_tally(&mut self, tally: Term, guard: Formula) -> Proved {
        let (whole, sum) = (self.guarded(tally, guard)?, self.unfolded_tally(tally, guard)?);
        let (equality, condition) = (self.store().equal(whole, sum), self.builder.branch_of(tally, true)[1]);
        if let Some(step) = self.equate_choices(tally, sum, equality)? {
            return Ok(step);
        }
        let mut tableau = Tableau::against([equality]).with(Subjects::as_written());
        self.add_subject(&mut tableau, equality);
        self.add_links(&mut tableau, condition, View::Translated)?;
        for both in self.guards(tally, guard)?.into_iter().filter(|_| guard != Formula::TRUE) {
            [both, !both].into_iter().try_for_each(|gate| self.add_gates(&mut tableau, gate))?;
        }
        self.close(tableau)
    }
}
