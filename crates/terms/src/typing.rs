//! The sort rules of operators and declared functions.

use crate::{Callee, Function, Head, Op, Real, Sort, Term, Terms};

/// Why an application is ill-sorted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SortError {
    /// The number of arguments is wrong.
    #[error("expected {}{expected} argument(s), found {found}", if *.or_more { "at least " } else { "" })]
    Arity {
        /// The least number allowed.
        expected: usize,
        /// Whether more are allowed.
        or_more: bool,
        /// The number given.
        found: usize,
    },
    /// An argument has the wrong sort.
    #[error("argument {} has the wrong sort", .position + 1)]
    Argument {
        /// Which argument, from zero.
        position: usize,
        /// The sort it needs.
        expected: Sort,
        /// The sort it has.
        found: Sort,
    },
}

/// The signature of an operator.
#[derive(Clone, Copy)]
struct Rule {
    least: usize,
    most: usize,
    /// `None` allows any one sort.
    operand: Option<Sort>,
    result: Sort,
}

/// Like other solvers, and unlike the standard, this admits `and` and `or` of fewer than two arguments
/// and `+` and `*` of one: generated files are full of them.
const fn rule(op: Op) -> Rule {
    use Op::*;
    let (least, most) = match op {
        True | False => (0, 0),
        And | Or => (0, usize::MAX),
        Not | Abs => (1, 1),
        Add | Sub | Mul => (1, usize::MAX),
        Mod => (2, 2),
        Ite => (3, 3),
        Implies | Xor | Eq | Distinct | Div | Le | Lt | Ge | Gt => (2, usize::MAX),
    };
    let (operand, result) = match op {
        True | False | Not | Implies | And | Or | Xor => (Some(Sort::BOOL), Sort::BOOL),
        Eq | Distinct | Ite => (None, Sort::BOOL),
        Add | Sub | Mul | Div | Mod | Abs => (Some(Sort::INT), Sort::INT),
        Le | Lt | Ge | Gt => (Some(Sort::INT), Sort::BOOL),
    };
    Rule { least, most, operand, result }
}

/// A table, because a branch on the operator cannot be predicted.
static RULES: [Rule; Op::ALL.len()] = {
    let (mut rules, mut index) = ([rule(Op::True); Op::ALL.len()], 0);
    while index < rules.len() {
        rules[index] = rule(Op::ALL[index]);
        index += 1;
    }
    rules
};

#[inline]
fn check_arity(found: usize, expected: usize) -> Result<(), SortError> {
    if found == expected { Ok(()) } else { Err(SortError::Arity { expected, or_more: false, found }) }
}

impl Terms {
    #[inline]
    fn check_sorts(&self, args: &[Term], sort_at: impl Fn(usize) -> Sort) -> Result<(), SortError> {
        for (position, &arg) in args.iter().enumerate() {
            let (expected, found) = (sort_at(position), self.sort(arg));
            if expected != found {
                return Err(SortError::Argument { position, expected, found });
            }
        }
        Ok(())
    }

    /// Checks that `args` could take the places of `parameters`.
    pub fn check_arguments(&self, parameters: &[Term], args: &[Term]) -> Result<(), SortError> {
        check_arity(args.len(), parameters.len())?;
        self.check_sorts(args, |position| self.sort(parameters[position]))
    }

    /// The sort of `(callee args…)`.
    #[inline(always)]
    pub(crate) fn sort_of_call(&self, callee: Callee, args: &[Term]) -> Result<Sort, SortError> {
        match callee.head() {
            Head::Op(op) => {
                self.sort_of_operation(op, args).or_else(|error| self.sort_over_reals(op, args, error))
            }
            Head::Apply(function) => self.sort_of_application(function, args),
            Head::Real(real) => self.sort_of_real_symbol(real, args),
            Head::Numeral(_) => unreachable!("a numeral is no callee"),
        }
    }

    /// Arithmetic is tried over the integers first, which gave `error`.
    #[inline(never)]
    fn sort_over_reals(&self, op: Op, args: &[Term], error: SortError) -> Result<Sort, SortError> {
        let rule = RULES[op as usize];
        match error {
            SortError::Argument { found: Sort::REAL, .. }
                if rule.operand == Some(Sort::INT) && !matches!(op, Op::Div | Op::Mod) =>
            {
                self.check_sorts(args, |_| Sort::REAL)?;
                Ok(if rule.result == Sort::INT { Sort::REAL } else { rule.result })
            }
            _ => Err(error),
        }
    }

    #[inline(never)]
    fn sort_of_real_symbol(&self, real: Real, args: &[Term]) -> Result<Sort, SortError> {
        let operand = match real {
            Real::Quotient if args.len() < 2 => {
                return Err(SortError::Arity { expected: 2, or_more: true, found: args.len() });
            }
            Real::Quotient => Sort::REAL,
            _ => check_arity(args.len(), 1).map(|()| Sort::INT)?,
        };
        self.check_sorts(args, |_| operand).map(|()| Sort::REAL)
    }

    #[inline]
    fn sort_of_application(&self, function: Function, args: &[Term]) -> Result<Sort, SortError> {
        let domain = self.domain(function);
        check_arity(args.len(), domain.len())?;
        self.check_sorts(args, |position| domain[position])?;
        Ok(self.range(function))
    }

    #[inline(always)]
    fn sort_of_operation(&self, op: Op, args: &[Term]) -> Result<Sort, SortError> {
        let rule = RULES[op as usize];
        if !(rule.least..=rule.most).contains(&args.len()) {
            let (expected, or_more) = (rule.least, rule.most > rule.least);
            return Err(SortError::Arity { expected, or_more, found: args.len() });
        }
        if op == Op::Ite {
            let sort = self.sort(args[1]);
            return self
                .check_sorts(args, |position| if position == 0 { Sort::BOOL } else { sort })
                .map(|()| sort);
        }
        let [first, .., last] = *args else {
            return self.check_sorts(args, |_| rule.operand.unwrap_or(Sort::BOOL)).map(|()| rule.result);
        };
        let (first, last) = (self.sort(first), self.sort(last));
        let operand = rule.operand.unwrap_or(first);
        // The usual two arguments take no loop.
        if (first != operand) | (last != operand) | (args.len() > 2) {
            self.check_sorts(args, |_| operand)?;
        }
        Ok(rule.result)
    }
}
