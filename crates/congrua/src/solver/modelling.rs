//! Enumerations, counts and objectives.

use smtlib::print;

use super::{Solver, Sort, Term};
use crate::{Bounds, Error, Integer, Objective, Op, Rational};

impl Solver {
    /// A new sort that has just these members, and their terms. The value of a term of the sort is
    /// [`Value::Element`](crate::Value::Element) of a position among them.
    ///
    /// ```
    /// use congrua::{Answer, Op, Solver, Value};
    ///
    /// let mut solver = Solver::new();
    /// let (shift, members) = solver.declare_enumeration("Shift", &["early", "late"])?;
    /// let monday = solver.declare_constant("monday", shift)?;
    /// let not_early = solver.op(Op::Distinct, &[monday, members[0]])?;
    /// assert_eq!(solver.check_assuming(&[not_early])?, Answer::Sat);
    /// assert_eq!(solver.value(monday)?, Value::Element(1));
    /// # Ok::<(), congrua::Error>(())
    /// ```
    pub fn declare_enumeration(&mut self, name: &str, members: &[&str]) -> Result<(Sort, Vec<Term>), Error> {
        if members.is_empty() {
            return Err(Error::IllSorted(format!("the enumeration `{name}` needs a member")));
        }
        let (sort, stamp) = (self.terms.declare_enumeration(name, members), self.stamp());
        let members = self.terms.members(sort).into_iter().flatten().map(|&member| Term(member, stamp));
        Ok((Sort(sort, stamp), members.collect()))
    }

    /// The integer term that adds up the weights of the formulas that hold.
    pub fn weighted_sum(&mut self, summands: &[(Term, Integer)]) -> Result<Term, Error> {
        let conditions = self.formulas(&summands.iter().map(|summand| summand.0).collect::<Vec<_>>())?;
        let weights: Vec<_> = summands.iter().map(|(_, weight)| self.terms.numeral(weight.clone())).collect();
        let sum = self.terms.weighted_sum(conditions.into_iter().zip(weights));
        sum.map(|sum| self.handle(sum)).map_err(|error| self.ill_sorted("+", error))
    }

    /// The formula that at most `bound` of `formulas` hold.
    pub fn at_most(&mut self, formulas: &[Term], bound: impl Into<Integer>) -> Result<Term, Error> {
        self.compare_count(Op::Le, formulas, bound.into())
    }

    /// The formula that at least `bound` of `formulas` hold.
    pub fn at_least(&mut self, formulas: &[Term], bound: impl Into<Integer>) -> Result<Term, Error> {
        self.compare_count(Op::Ge, formulas, bound.into())
    }

    fn compare_count(&mut self, op: Op, formulas: &[Term], bound: Integer) -> Result<Term, Error> {
        let summands: Vec<_> = formulas.iter().map(|&formula| (formula, Integer::ONE)).collect();
        let sides = [self.weighted_sum(&summands)?, self.integer(bound)];
        self.op(op, &sides)
    }

    /// Makes later queries in this scope look for the least value of a term, a difference or a weighted sum.
    ///
    /// Earlier objectives take priority. `Sat` then means that the model is optimal. After `Unknown`, the best
    /// model so far can be read as after `Sat`, if there is one. A refusal counts as that of an assertion.
    ///
    /// ```
    /// use congrua::{Answer, Op, Solver, Sort, Value};
    ///
    /// let mut solver = Solver::new();
    /// let (x, four) = (solver.declare_constant("x", Sort::INT)?, solver.integer(4));
    /// let above = solver.op(Op::Gt, &[x, four])?;
    /// solver.assert(above)?;
    /// let least = solver.minimize(x)?;
    /// assert_eq!(solver.check()?, Answer::Sat);
    /// assert_eq!(solver.value(x)?, Value::Int(5.into()));
    /// assert_eq!(solver.bounds(least)?.lower.value, 5.into());
    /// # Ok::<(), congrua::Error>(())
    /// ```
    pub fn minimize(&mut self, term: Term) -> Result<Objective, Error> {
        self.optimise(term, false)
    }

    /// Like [`Self::minimize`], for the greatest value.
    pub fn maximize(&mut self, term: Term) -> Result<Objective, Error> {
        self.optimise(term, true)
    }

    fn optimise(&mut self, term: Term, maximise: bool) -> Result<Objective, Error> {
        let term = self.live(term.0, term.1)?;
        if !self.terms.sort(term).is_numeric() {
            let sort = print::sort(&self.terms.sorts, self.terms.sort(term));
            return Err(Error::IllSorted(format!("an objective is a number, not a term of sort {sort}")));
        }
        let name = print::head(&self.terms, term).to_string();
        let objective = self.problem.optimise(&self.terms, engine::Objective { term, maximise }, name);
        objective.map_err(|outside| self.refuse(outside))
    }

    /// Adds a formula that may be false at a cost. Each `group` is one objective: to minimise the total weight
    /// of its formulas that are false.
    pub fn assert_soft(
        &mut self,
        formula: Term,
        weight: impl Into<Rational>,
        group: &str,
    ) -> Result<Objective, Error> {
        let formula = self.formulas(&[formula])?[0];
        let objective = self.problem.assert_soft(&self.terms, formula, weight.into(), group);
        objective.map_err(|outside| self.refuse(outside))
    }

    /// After any answer: the bounds on an objective's optimum. After `Sat` they are equal.
    pub fn bounds(&self, objective: Objective) -> Result<Bounds, Error> {
        self.problem.bounds(objective).cloned()
    }
}
