//! Refuting comparisons by adding them up, as `la_generic` does.
//!
//! A base is a number that is not made by linear arithmetic. Where bases do not cancel, equations replace them: an `ite`
//! whose condition has a value by its branch, and a term of the problem by the spelling of its formula. Those that
//! remain are replaced by their bounds.

mod constants;
mod form;
mod judge;
mod tallies;

use dashu_int::UBig;
use dashu_int::ops::Gcd;
use engine::record::Formula;
pub(crate) use form::Form;
pub(crate) use judge::Subjects;
use smallvec::SmallVec;
use terms::{Integer, Op, Sort, Term};

use self::form::{Expansion, is_opaque};
use self::tallies::Tallies;
use crate::alethe::{Cut, Literal, Ratio, Step, Store};
use crate::prover::{Claim, Expected, Proved, Prover};
use crate::tableau::Assignment;
use crate::translation;

/// A comparison that holds, and how often it is taken. Only an equality may be taken negatively.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub literal: Literal,
    pub times: Ratio,
    /// It proves the literal, or removes it for a condition. Without one, the literal is a hypothesis.
    pub claim: Option<Claim>,
}

impl Row {
    pub fn new(literal: Literal, times: impl Into<Ratio>) -> Self {
        Self { literal, times: times.into(), claim: None }
    }

    pub fn by(self, claim: impl Into<Claim>) -> Self {
        Self { claim: Some(claim.into()), ..self }
    }
}

/// Which terms of the problem are replaced.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Reading {
    #[default]
    AsWritten,
    /// Each that has a formula, by the spelling of that.
    Translated,
    /// A tally by the indicators of its conditions, and the others as before.
    Counted,
}

#[derive(Clone, Copy)]
struct Rules<'a> {
    assignment: &'a Assignment,
    reading: Reading,
    /// The term that is being reasoned about, and so may only give way to a branch.
    subject: Option<Term>,
}

/// `rest >= margin`, or `rest > margin`, follows from the rows.
#[derive(Default)]
struct Total {
    open: Expansion,
    rest: Form,
    margin: Ratio,
    is_strict: bool,
    rows: Vec<Row>,
}

impl Total {
    /// Takes the other side of an equation in place of a base.
    #[inline]
    fn replace(&mut self, store: &Store, base: Term, times: Ratio, (equation, claim): (Literal, Claim)) {
        let [left, right] = store.sides(equation.atom());
        self.rows.push(Row::new(equation, if left == base { -&times } else { times.clone() }).by(claim));
        self.open.add(if left == base { right } else { left }, times);
    }

    fn is_absurd(&self) -> bool {
        let Self { rest, margin, is_strict, .. } = self;
        rest.monomials.is_empty() && (rest.constant < *margin || (*is_strict && rest.constant == *margin))
    }
}

#[derive(Default)]
pub(crate) struct Sums {
    tallies: Tallies,
    /// Scratch space, which is taken out while it is in use.
    spare: Expansion,
}

impl Prover<'_> {
    /// Refutes rows that add up to a contradiction under an assignment of conditions.
    pub fn add_up(&mut self, rows: Vec<Row>, assignment: &Assignment) -> Proved<Option<Step>> {
        self.add_up_by(rows, Rules { assignment, reading: Reading::AsWritten, subject: None })
    }

    fn add_up_by(&mut self, rows: Vec<Row>, rules: Rules) -> Proved<Option<Step>> {
        let mut total = Total { open: std::mem::take(&mut self.sums.spare), ..Total::default() };
        total.open.clear();
        rows.into_iter().for_each(|row| self.take(&mut total, row));
        // A spelling may be newer than the term that it replaces. All else brings in only older bases.
        if rules.reading != Reading::AsWritten {
            self.reduce(&mut total, rules)?;
            total.rest.monomials.drain(..).for_each(|(base, times)| total.open.add(base, times));
        }
        while let Some((base, times)) = total.open.next_base(&self.builder.store, &mut total.rest.constant) {
            let is_upper = times > Ratio::ZERO;
            if let Some(equation) = self.equation_for(base, rules)? {
                total.replace(&self.builder.store, base, times, equation);
            } else if let Some(bound) = self.bound(base, is_upper)?.filter(|_| Some(base) != rules.subject) {
                total.rows.push(
                    Row::new(bound, if is_upper { times.clone() } else { -&times })
                        .by(Claim::Bound(base, is_upper)),
                );
                total.open.add(self.builder.store.sides(bound.atom())[usize::from(is_upper)], times);
            } else {
                total.rest.add(base, times);
                if rules.reading == Reading::AsWritten {
                    break;
                }
            }
        }
        let is_absurd = total.is_absurd();
        self.sums.spare = total.open;
        is_absurd.then(|| self.state(total.rows)).transpose()
    }

    fn total(&mut self, rows: Vec<Row>, rules: Rules) -> Proved<Total> {
        let mut total = Total::default();
        rows.into_iter().for_each(|row| self.take(&mut total, row));
        self.reduce(&mut total, rules).map(|()| total)
    }

    fn take(&mut self, total: &mut Total, row: Row) {
        let (store, atom) = (&self.builder.store, row.literal.atom());
        let (op, [left, right]) = (store.operator(atom), store.sides(atom));
        let is_downward = matches!(op, Some(Op::Le | Op::Lt)) != row.literal.is_negated();
        let [greater, lesser] = if is_downward { [right, left] } else { [left, right] };
        total.open.add(greater, row.times.clone());
        total.open.add(lesser, -&row.times);
        if matches!(op, Some(Op::Lt | Op::Gt)) != row.literal.is_negated() {
            match store.sort(left) {
                Sort::INT => total.margin += &row.times,
                _ => total.is_strict = true,
            }
        }
        total.rows.push(row);
    }

    fn reduce(&mut self, total: &mut Total, rules: Rules) -> Proved<()> {
        while let Some((base, times)) = total.open.next_base(&self.builder.store, &mut total.rest.constant) {
            match self.equation_for(base, rules)? {
                Some(equation) => total.replace(&self.builder.store, base, times, equation),
                None => total.rest.add(base, times),
            }
        }
        Ok(())
    }

    /// An equality with the base on one side and something simpler on the other.
    fn equation_for(&mut self, base: Term, rules: Rules) -> Proved<Option<(Literal, Claim)>> {
        let store = &self.builder.store;
        if store.operator(base) == Some(Op::Ite)
            && let Some(holds) = rules.assignment.value(store.literal(store.args(base)[0]))
        {
            return Ok(Some((self.builder.branch_of(base, holds)[0], Claim::Branch(base, holds))));
        } else if is_opaque(store, base) {
            let step = self.prove(Claim::Calculation(base))?;
            return Ok(Some((self.builder.steps.clause(step)[0], Claim::Calculation(base))));
        } else if rules.reading == Reading::AsWritten || Some(base) == rules.subject {
            return Ok(None);
        } else if rules.reading == Reading::Counted
            && let Some((tally, guard)) = self.as_tally(base)?
        {
            let sum = self.unfolded_tally(tally, guard)?;
            return Ok((sum != base).then(|| (self.store().equal(base, sum), Claim::Tally(tally, guard))));
        }
        let Some(image) = self.image(base) else { return Ok(None) };
        let spelling = self.spell_term(image, self.builder.store.sort(base))?;
        Ok((spelling != base)
            .then(|| (self.store().equal(base, spelling), translation::Claim::Equal(base, image).into())))
    }

    /// That a choice between two numbers, or a counter, is at most its greatest value or at least its least.
    fn bound(&mut self, base: Term, is_upper: bool) -> Proved<Option<Literal>> {
        let store = &self.builder.store;
        let (Some(Op::Ite), &[_, then, otherwise]) = (store.operator(base), store.args(base)) else {
            return Ok(None);
        };
        let limit = if let (Some(first), Some(second)) = (store.as_number(then), store.as_number(otherwise)) {
            if (first > second) == is_upper { then } else { otherwise }
        } else {
            let counter =
                self.spellings.source(Literal::positive(base)).and_then(|ite| self.formulas().counter(ite));
            let Some((start, least, most)) = counter else { return Ok(None) };
            let offset = if is_upper { most } else { least }.clone();
            let limit: Formula = self.formulas_mut().plus(start, &offset);
            self.spell_term(limit, self.builder.store.sort(base))?
        };
        Ok(Some(if is_upper { self.store().at_most(base, limit) } else { self.store().at_most(limit, base) }))
    }

    /// The cut that removes the denial of a [bound](Self::bound).
    pub fn bound_cut(&mut self, base: Term, is_upper: bool) -> Proved<Cut> {
        Ok((!self.bound(base, is_upper)?.expected()?, self.prove(Claim::Bound(base, is_upper))?))
    }

    pub fn prove_bound(&mut self, base: Term, is_upper: bool) -> Proved {
        let (bound, condition) =
            (self.bound(base, is_upper)?.expected()?, self.builder.branch_of(base, true)[1]);
        let is_choice =
            self.builder.store.args(base)[1..].iter().all(|&own| self.builder.store.as_number(own).is_some());
        if is_choice && condition.atom() != Term::TRUE && condition.atom() != Term::FALSE {
            return self.bound_choice(base, bound, is_upper);
        }
        let mut case = |holds: bool| {
            let assignment = &[condition.negated_if(!holds)].into_iter().collect();
            let rules = Rules { assignment, reading: Reading::AsWritten, subject: Some(base) };
            self.add_up_by(vec![Row::new(!bound, 1)], rules)?.expected()
        };
        let (then, otherwise) = (case(true)?, case(false)?);
        Ok(self.builder.resolve(then, &[(!condition, otherwise), (Literal::FALSE, Step::TRIVIAL)]))
    }

    fn bound_choice(&mut self, choice: Term, bound: Literal, is_upper: bool) -> Proved {
        let factors = [1, if is_upper { 1 } else { -1 }].map(|factor| self.store().integer(factor));
        let mut cuts = SmallVec::<[_; 4]>::new();
        for holds in [true, false] {
            let ([taken, condition], branch) =
                (self.builder.branch_of(choice, holds), self.prove(Claim::Branch(choice, holds))?);
            cuts.extend([(condition, branch), (taken, self.builder.sum(&[bound, !taken], &factors))]);
        }
        Ok(self.builder.resolve(cuts[0].1, &cuts[1..]))
    }

    /// The step that adds up the rows, less those that have a claim.
    fn state(&mut self, mut rows: Vec<Row>) -> Proved {
        rows.sort_by_key(|row| row.literal);
        rows.dedup_by(|later, row| {
            (later.literal == row.literal).then(|| row.times += &later.times).is_some()
        });
        rows.retain(|row| !row.times.is_zero());
        let lcm = |common: UBig, row: &Row| {
            let denominator = row.times.wide().into_parts().1;
            &common / (&common).gcd(&denominator) * denominator
        };
        let common =
            Ratio::from(Integer::from(rows.iter().filter(|row| !row.times.is_whole()).fold(UBig::ONE, lcm)));
        let clause: SmallVec<[_; 8]> = rows.iter().map(|row| !row.literal).collect();
        let factors: SmallVec<[_; 8]> =
            rows.iter().map(|row| self.store().integer(&row.times * &common)).collect();
        let (first, mut cuts) = (self.builder.sum(&clause, &factors), SmallVec::<[_; 8]>::new());
        for Row { literal, claim, .. } in rows {
            cuts.extend(claim.map(|claim| self.prove(claim)).transpose()?.map(|step| (!literal, step)));
        }
        Ok(self.builder.resolve(first, &cuts))
    }
}
