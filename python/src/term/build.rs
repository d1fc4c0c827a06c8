//! Making terms, with z3py's conversions: a formula counts as 0 or 1, and an integer as a real.

use smallvec::smallvec;

use super::store::intern;
use super::{Args, Function, Head, Operator, Rational, Sort, Term};
use crate::error::{Result, misuse};

impl Term {
    pub fn truth(holds: bool) -> Term {
        intern(Head::Truth(holds), Sort::Bool, Args::new())
    }

    pub fn integer(value: impl Into<congrua::Integer>) -> Term {
        Term::number(value.into().into(), Sort::Int)
    }

    pub fn number(value: Rational, sort: Sort) -> Term {
        debug_assert!(sort == Sort::Real || sort == Sort::Int && value.is_int());
        intern(Head::Number(Box::new(value)), sort, Args::new())
    }

    /// An integer if it is whole, and a real if not.
    pub fn quantity(value: Rational) -> Term {
        let sort = if value.is_int() { Sort::Int } else { Sort::Real };
        Term::number(value, sort)
    }

    pub fn element(number: u32, sort: Sort) -> Term {
        intern(Head::Element(number), sort, Args::new())
    }

    pub fn constant(name: String, sort: Sort) -> Term {
        intern(Head::Function(Function::declare(name, Vec::new(), sort.clone())), sort, Args::new())
    }

    /// The value of whatever a model leaves open.
    pub fn default_of(sort: &Sort) -> Term {
        match sort {
            Sort::Bool => Term::truth(false),
            Sort::Int | Sort::Real => Term::number(Rational::ZERO, sort.clone()),
            Sort::Declared(_) => Term::element(0, sort.clone()),
        }
    }

    pub fn apply(function: &Function, args: Args) -> Result<Term> {
        let domain = function.domain();
        if args.len() != domain.len() {
            misuse!("{} takes {} argument(s), not {}", function.name(), domain.len(), args.len());
        }
        let args =
            args.into_iter().zip(domain).map(|(arg, sort)| arg.convert(sort)).collect::<Result<_>>()?;
        Ok(intern(Head::Function(function.clone()), function.range().clone(), args))
    }

    pub fn operate(operator: Operator, mut args: Args) -> Result<Term> {
        use Operator::*;
        if !operator.arity().contains(&args.len()) {
            misuse!("{} cannot take {} argument(s)", operator.python(), args.len());
        }
        let operand = match operator {
            Not | And | Or | Xor | Implies => Sort::Bool,
            Eq | Distinct => common_sort(&args),
            Ite => common_sort(&args[1..]),
            Div | Mod | ToReal => Sort::Int,
            Divide => Sort::Real,
            Le | Lt | Ge | Gt | Add | Sub | Mul => numeric_sort(&args),
        };
        for (position, arg) in args.iter_mut().enumerate() {
            let sort = if operator == Ite && position == 0 { &Sort::Bool } else { &operand };
            if arg.sort() != sort {
                *arg = arg.clone().convert(sort)?;
            }
        }
        let sort = match operator {
            Eq | Distinct | Le | Lt | Ge | Gt => Sort::Bool,
            ToReal => Sort::Real,
            _ => operand,
        };
        Ok(intern(Head::Operator(operator), sort, args))
    }

    /// `If(self, weight, 0)`
    pub fn weighted(self, weight: Term) -> Result<Term> {
        let zero = Term::default_of(weight.sort());
        Term::operate(Operator::Ite, smallvec![self, weight, zero])
    }

    /// `If(self > 0, self, -self)`
    pub fn magnitude(&self) -> Result<Term> {
        let is_positive = Term::operate(Operator::Gt, smallvec![self.clone(), Term::integer(0)])?;
        let negated = Term::operate(Operator::Sub, smallvec![self.clone()])?;
        Term::operate(Operator::Ite, smallvec![is_positive, self.clone(), negated])
    }

    /// The same quantity as a term of `sort`.
    pub fn convert(self, sort: &Sort) -> Result<Term> {
        match (self.sort(), sort, self.head()) {
            (own, ..) if own == sort => Ok(self),
            (Sort::Bool, Sort::Int | Sort::Real, &Head::Truth(holds)) => {
                Ok(Term::number(u8::from(holds).into(), sort.clone()))
            }
            (Sort::Bool, Sort::Int | Sort::Real, _) => {
                self.weighted(Term::number(Rational::ONE, sort.clone()))
            }
            (Sort::Int, Sort::Real, Head::Number(number)) => Ok(Term::number((**number).clone(), Sort::Real)),
            (Sort::Int, Sort::Real, _) => Term::operate(Operator::ToReal, smallvec![self]),
            (own, ..) => misuse!("sort mismatch: {self:.200} is of sort {own}, not {sort}"),
        }
    }
}

fn numeric_sort(terms: &[Term]) -> Sort {
    if terms.iter().any(|term| matches!(term.sort(), Sort::Real)) { Sort::Real } else { Sort::Int }
}

fn common_sort(terms: &[Term]) -> Sort {
    match terms[0].sort() {
        Sort::Declared(_) => terms[0].sort().clone(),
        _ if terms.iter().any(|term| term.sort().is_numeric()) => numeric_sort(terms),
        _ => Sort::Bool,
    }
}
