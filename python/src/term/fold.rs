//! Working out an operator whose arguments are values, or decide it anyway.

use dashu_int::ops::{BitTest, DivEuclid, RemEuclid};
use hashbrown::HashSet;

use super::{Args, Head, Operator, Rational, Term};
use crate::error::{Result, misuse};

/// Repeated squaring would otherwise exhaust memory with a few lines.
const MOST_PRODUCT_BITS: usize = 1 << 22;

impl Term {
    /// Like [`Self::with_args`], but as simple as the values among `args` make it. It is a value if all
    /// are, unless it applies a function or divides by zero.
    pub fn folded(&self, args: &[Term]) -> Result<Term> {
        use Operator::*;
        let unchanged = || self.with_args(args.into());
        let Head::Operator(operator) = *self.head() else { return Ok(unchanged()) };
        let truth = |position: usize| args[position].as_truth();
        Ok(match operator {
            And | Or => self.junction(operator == And, args),
            Not if let Some(holds) = truth(0) => Term::truth(!holds),
            Ite if let Some(holds) = truth(0) => args[if holds { 1 } else { 2 }].clone(),
            Implies if truth(0) == Some(false) || truth(1) == Some(true) => Term::truth(true),
            Implies if truth(0) == Some(true) => args[1].clone(),
            Eq if args[0] == args[1] => Term::truth(true),
            _ if !args.iter().all(Term::is_value) => unchanged(),
            Eq => Term::truth(false),
            Xor | Distinct => Term::truth(args.iter().collect::<HashSet<_>>().len() == args.len()),
            Le => Term::truth(args[0].as_number() <= args[1].as_number()),
            Lt => Term::truth(args[0].as_number() < args[1].as_number()),
            Ge => Term::truth(args[0].as_number() >= args[1].as_number()),
            Gt => Term::truth(args[0].as_number() > args[1].as_number()),
            Div | Mod | Divide if args[1].as_number().is_some_and(Rational::is_zero) => unchanged(),
            _ => Term::number(calculate(operator, args)?, self.sort().clone()),
        })
    }

    /// `neutral` is true for `And` and false for `Or`.
    fn junction(&self, neutral: bool, args: &[Term]) -> Term {
        if args.iter().any(|arg| arg.as_truth() == Some(!neutral)) {
            return Term::truth(!neutral);
        }
        let open: Args = args.iter().filter(|arg| !arg.is_value()).cloned().collect();
        match &open[..] {
            [] => Term::truth(neutral),
            [only] => only.clone(),
            _ => self.with_args(open),
        }
    }
}

fn bits(number: &Rational) -> usize {
    number.numerator().bit_len() + number.denominator().bit_len()
}

fn calculate(operator: Operator, args: &[Term]) -> Result<Rational> {
    let mut numbers = args.iter().filter_map(Term::as_number);
    let first = numbers.next().cloned().unwrap_or_default();
    if operator == Operator::Sub && args.len() == 1 {
        return Ok(-first);
    }
    numbers.try_fold(first, |left, right| {
        Ok(match operator {
            Operator::Add => left + right,
            Operator::Sub => left - right,
            Operator::Div => left.numerator().div_euclid(right.numerator()).into(),
            Operator::Mod => left.numerator().rem_euclid(right.numerator()).into(),
            _ if bits(&left) + bits(right) > MOST_PRODUCT_BITS => {
                misuse!("over the limit of {MOST_PRODUCT_BITS} bits in a product")
            }
            Operator::Divide => left / right,
            _ => left * right,
        })
    })
}
