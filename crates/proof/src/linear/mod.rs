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
use hashbrown::HashMap;
pub(crate) use judge::Subjects;
pub(crate) use tallies::Tallies;
use terms::{Op, Rational, Sort, Term};

use self::form::{Expansion, is_opaque};
use crate::alethe::{Literal, Rule, Step};
use crate::prover::{Claim, Expected, Proved, Prover};
use crate::tableau::Assignment;
use crate::translation;

/// A comparison that holds, and how often it is taken. Only an equality may be taken negatively.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub literal: Literal,
    pub times: Rational,
    /// It proves the literal, or removes it for a condition. Without one, the literal is a hypothesis.
    pub claim: Option<Claim>,
}

impl Row {
    pub fn new(literal: Literal, times: impl Into<Rational>) -> Self {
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
    margin: Rational,
    is_strict: bool,
    rows: Vec<Row>,
}

impl Total {
    fn is_absurd(&self) -> bool {
        let Self { rest, margin, is_strict, .. } = self;
        rest.monomials.is_empty() && (rest.constant < *margin || (*is_strict && rest.constant == *margin))
    }
}

impl Prover<'_> {
    /// Refutes rows that add up to a contradiction under an assignment of conditions.
    pub fn add_up(&mut self, rows: Vec<Row>, assignment: &Assignment) -> Proved<Option<Step>> {
        self.add_up_by(rows, Rules { assignment, reading: Reading::AsWritten, subject: None })
    }

    fn add_up_by(&mut self, rows: Vec<Row>, rules: Rules) -> Proved<Option<Step>> {
        let mut total = self.total(rows, rules)?;
        let mut unbounded = Form::default();
        // A bound brings in only older bases.
        while let Some((base, times)) = total.rest.monomials.pop() {
            let is_upper = times > Rational::ZERO;
            match self.bound(base, is_upper)?.filter(|_| Some(base) != rules.subject) {
                Some(bound) => {
                    let row = Row::new(bound, if is_upper { times.clone() } else { -&times });
                    total.open.add(base, times);
                    self.take(&mut total, row.by(Claim::Bound(base, is_upper)));
                    self.reduce(&mut total, rules)?;
                }
                None => unbounded.add(base, times),
            }
        }
        if !unbounded.monomials.is_empty() || !total.is_absurd() {
            return Ok(None);
        }
        self.state(total.rows).map(Some)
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
                Some((equation, claim)) => {
                    let is_left = self.builder.store.sides(equation.atom())[0] == base;
                    let row = Row::new(equation, if is_left { -&times } else { times.clone() });
                    total.open.add(base, times);
                    self.take(total, row.by(claim));
                }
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

    pub fn prove_bound(&mut self, base: Term, is_upper: bool) -> Proved {
        let (bound, condition) =
            (self.bound(base, is_upper)?.expected()?, self.builder.branch_of(base, true)[1]);
        let mut case = |holds: bool| {
            let assignment = &[condition.negated_if(!holds)].into_iter().collect();
            let rules = Rules { assignment, reading: Reading::AsWritten, subject: Some(base) };
            self.add_up_by(vec![Row::new(!bound, 1)], rules)?.expected()
        };
        let (then, otherwise) = (case(true)?, case(false)?);
        Ok(self.builder.resolve(then, &[(!condition, otherwise), (Literal::FALSE, Step::TRIVIAL)]))
    }

    /// The step that adds up the rows, less those that have a claim.
    fn state(&mut self, rows: Vec<Row>) -> Proved {
        let (mut merged, mut places) =
            (Vec::<Row>::with_capacity(rows.len()), HashMap::with_capacity(rows.len()));
        for row in rows {
            match *places.entry(row.literal).or_insert(merged.len()) {
                place if place < merged.len() => merged[place].times += row.times,
                _ => merged.push(row),
            }
        }
        merged.retain(|row| !row.times.is_zero());
        let lcm = |common: UBig, row: &Row| {
            &common / (&common).gcd(row.times.denominator()) * row.times.denominator()
        };
        let common = Rational::from(
            merged.iter().filter(|row| !row.times.denominator().is_one()).fold(UBig::ONE, lcm),
        );
        let clause: Vec<_> = merged.iter().map(|row| !row.literal).collect();
        let coefficients: Vec<_> =
            merged.iter().map(|row| self.store().number(&row.times * &common, Sort::INT)).collect();
        let (first, mut cuts) = (self.builder.axiom(Rule::LaGeneric, &clause, &coefficients), Vec::new());
        for Row { literal, claim, .. } in merged {
            cuts.extend(claim.map(|claim| self.prove(claim)).transpose()?.map(|step| (!literal, step)));
        }
        Ok(self.builder.resolve(first, &cuts))
    }
}
