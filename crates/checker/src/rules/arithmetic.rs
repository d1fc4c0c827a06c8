//! Linear arithmetic. A strict inequality of integers holds by at least one.

use std::collections::BinaryHeap;

use dashu_int::ops::{Abs, DivEuclid, RemEuclid};
use terms::{Head, Integer, Op, Rational, Real, Sort, Term, Terms};

use super::{Step, Verdict, WRONG_FORM, ensure};

/// The value of a numeral or a decimal, under at most `depth` levels of `-`, `/` and `to_real`.
fn number(terms: &Terms, term: Term, depth: u32) -> Option<Rational> {
    let inner = |arg| number(terms, arg, depth.checked_sub(1)?);
    match (terms.head(term), terms.args(term)) {
        (Head::Numeral(value), _) => Some(value.clone().into()),
        (Head::Real(Real::Literal(value)), _) => Some(value.clone()),
        (Head::Op(Op::Sub), &[magnitude]) => inner(magnitude).map(|value| -value),
        (Head::Real(Real::OfInteger), &[integer]) => inner(integer),
        (Head::Real(Real::Quotient), &[above, below]) => {
            Some(inner(above)? / inner(below).filter(|below| !below.is_zero())?)
        }
        _ => None,
    }
}

fn literal(terms: &Terms, term: Term) -> Option<Rational> {
    number(terms, term, 8)
}

fn integer(step: &Step, term: Term) -> Option<Integer> {
    literal(step.terms, term).filter(|_| step.terms.sort(term) == Sort::INT).map(|value| value.into_parts().0)
}

/// A sum of multiples of terms.
#[derive(Default)]
pub(crate) struct Sum {
    /// Each with the place of its multiple.
    terms: BinaryHeap<(Term, usize)>,
    multiples: Vec<Rational>,
}

impl Sum {
    #[inline]
    pub(crate) fn add(&mut self, term: Term, multiple: Rational) {
        self.terms.push((term, self.multiples.len()));
        self.multiples.push(multiple);
    }

    /// Empties it into multiples of the terms that are not linear, and a constant. Arguments are older than their terms,
    /// so taking the newest term first opens each shared term once.
    pub(crate) fn expand(&mut self, terms: &Terms) -> (Vec<(Term, Rational)>, Rational) {
        let (mut rest, mut constant) = (Vec::new(), Rational::ZERO);
        while let Some((term, place)) = self.terms.pop() {
            let mut multiple = std::mem::take(&mut self.multiples[place]);
            while let Some(&(_, place)) = self.terms.peek().filter(|next| next.0 == term) {
                multiple += &self.multiples[place];
                self.terms.pop();
            }
            let product = |factors: &[Term]| {
                factors
                    .iter()
                    .filter_map(|&arg| literal(terms, arg))
                    .fold(Rational::ONE, |all, own| all * own)
            };
            match (terms.head(term), terms.args(term)) {
                _ if multiple.is_zero() => {}
                (Head::Numeral(value), _) => constant += multiple * value,
                (Head::Real(Real::Literal(value)), _) => constant += multiple * value,
                (Head::Op(Op::Add) | Head::Real(Real::OfInteger), args) => {
                    args.iter().for_each(|&arg| self.add(arg, multiple.clone()))
                }
                (Head::Op(Op::Sub), &[only]) => self.add(only, -multiple),
                (Head::Op(Op::Sub), &[first, ref others @ ..]) => {
                    others.iter().for_each(|&arg| self.add(arg, -&multiple));
                    self.add(first, multiple);
                }
                (Head::Op(Op::Mul), args) => match (
                    args.iter().filter(|&&arg| literal(terms, arg).is_none()).collect::<Vec<_>>(),
                    product(args),
                ) {
                    (varying, factor) if varying.is_empty() || factor.is_zero() => {
                        constant += multiple * factor
                    }
                    (varying, factor) if varying.len() == 1 => self.add(*varying[0], multiple * factor),
                    _ => rest.push((term, multiple)),
                },
                (Head::Real(Real::Quotient), [first, divisors @ ..])
                    if divisors.iter().all(|&arg| literal(terms, arg).is_some_and(|own| !own.is_zero())) =>
                {
                    self.add(*first, multiple / product(divisors))
                }
                _ => rest.push((term, multiple)),
            }
        }
        self.multiples.clear();
        (rest, constant)
    }
}

fn numeric_sides(step: &Step, op: Op, term: Term) -> Verdict<[Term; 2]> {
    let sides: [Term; 2] = step.parts(op, term)?;
    ensure(step.terms.sort(sides[0]).is_numeric()).map(|()| sides)
}

/// The negated literals, each as `greater - lesser >= margin`, as a strict bound of reals or as an equation, are
/// multiplied by the arguments and added up. The result must be a false statement about constants.
pub(super) fn la_generic(step: &Step, sum: &mut Sum) -> Verdict {
    if step.args.len() != step.clause.len() {
        return Err("the rule needs one coefficient for each literal");
    }
    sum.terms.clear();
    let (mut margin, mut is_equation, mut is_strict) = (Rational::ZERO, true, false);
    for (&term, &coefficient) in step.clause.iter().zip(step.args) {
        let mut coefficient = literal(step.terms, coefficient).ok_or("a coefficient is not a number")?;
        let (atom, holds) = step.atom(term, false).map_or((term, false), |atom| (atom, true));
        let Head::Op(op) = step.terms.head(atom) else { return Err(WRONG_FORM) };
        let [left, right] = numeric_sides(step, op, atom)?;
        let (greater, lesser, strict) = match (op, holds) {
            (Op::Eq | Op::Ge, true) | (Op::Lt, false) => (left, right, false),
            (Op::Gt, true) | (Op::Le, false) => (left, right, true),
            (Op::Le, true) | (Op::Gt, false) => (right, left, false),
            (Op::Lt, true) | (Op::Ge, false) => (right, left, true),
            _ => return Err(WRONG_FORM),
        };
        if op != Op::Eq {
            (coefficient, is_equation) = (coefficient.abs(), false);
        }
        match step.terms.sort(left) {
            Sort::INT if strict => margin += &coefficient,
            _ => is_strict |= strict && !coefficient.is_zero(),
        }
        sum.add(lesser, -&coefficient);
        sum.add(greater, coefficient);
    }
    let (rest, total) = sum.expand(step.terms);
    let contradictory =
        if is_equation { total != margin } else { total < margin || (is_strict && total == margin) };
    match rest.is_empty() {
        true if contradictory => Ok(()),
        true => Err("the sum is not a contradiction"),
        false => Err("the variables do not cancel"),
    }
}

/// `(or (= a b) (not (<= a b)) (not (<= b a)))`
pub(super) fn la_disequality(step: &Step) -> Verdict {
    let [equal, above, below] = step.parts(Op::Or, step.unit()?)?;
    let [a, b] = step.parts(Op::Eq, equal)?;
    ensure(step.parts(Op::Le, step.atom(above, false)?)? == [a, b])?;
    ensure(step.parts(Op::Le, step.atom(below, false)?)? == [b, a])
}

/// For linear polynomials.
pub(super) fn poly_simp(step: &Step) -> Verdict {
    let ([left, right], mut sum) = (numeric_sides(step, Op::Eq, step.unit()?)?, Sum::default());
    sum.add(left, Rational::ONE);
    sum.add(right, Rational::NEG_ONE);
    if sum.expand(step.terms) == Default::default() { Ok(()) } else { Err("the sides differ") }
}

/// One `div`, `mod` or `abs` of literals.
pub(super) fn calculation(step: &Step, op: Op) -> Verdict {
    let [operation, result] = step.equation()?;
    let operands: Option<Vec<_>> = step.list(op, operation)?.iter().map(|&arg| integer(step, arg)).collect();
    let value = match (op, &operands.ok_or(WRONG_FORM)?[..]) {
        (Op::Abs, [value]) => value.abs(),
        (Op::Div, [value, by]) if !by.is_zero() => value.div_euclid(by),
        (Op::Mod, [value, by]) if !by.is_zero() => value.rem_euclid(by).into(),
        _ => return Err(WRONG_FORM),
    };
    if integer(step, result) == Some(value) { Ok(()) } else { Err("the result is wrong") }
}
