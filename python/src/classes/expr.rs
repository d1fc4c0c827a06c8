//! The classes of terms, and their operators.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use pyo3::basic::CompareOp;
use pyo3::prelude::*;
use pyo3::{IntoPyObjectExt, PyClass};
use smallvec::smallvec;

use super::convert::{item, python_fraction, python_integer};
use super::function::FuncDeclRef;
use crate::decimal::decimal;
use crate::error::{Error, Result, misuse};
use crate::term::{Head, Operator, Rational, Sort, Term};
use crate::write;

/// About the most bytes in a `repr`.
const LONGEST_REPR: usize = 10_000;

/// A term of any sort.
#[pyclass(module = "congrua", frozen, subclass)]
pub struct ExprRef(pub Term);

/// A formula. `&`, `|`, `^` and `~` are its connectives, and in arithmetic it counts as 0 or 1.
///
/// >>> p, q = Bools("p q")
/// >>> p & ~q, 3 * p + q
/// (And(p, Not(q)), If(p, 3, 0) + If(q, 1, 0))
#[pyclass(module = "congrua", frozen, extends = ExprRef)]
pub struct BoolRef;

/// An integer or real term. `/` of two integers is SMT-LIB's `div`.
///
/// >>> x, y = Ints("x y")
/// >>> 2 * (x - y) <= 7
/// 2*(x - y) <= 7
#[pyclass(module = "congrua", frozen, subclass, extends = ExprRef)]
pub struct ArithRef;

/// An integer value.
#[pyclass(module = "congrua", frozen, extends = ArithRef)]
pub struct IntNumRef;

/// A real value, which is always rational.
#[pyclass(module = "congrua", frozen, extends = ArithRef)]
pub struct RatNumRef;

/// A term whose sort is an enumeration.
#[pyclass(module = "congrua", frozen, extends = ExprRef)]
pub struct DatatypeRef;

fn term_of<'a, T: PyClass<BaseType = ExprRef>>(object: &'a Bound<'_, T>) -> &'a Term {
    &object.as_super().get().0
}

fn number_of<'a, T: PyClass<BaseType = ArithRef>>(object: &'a Bound<'_, T>) -> &'a Rational {
    term_of(object.as_super()).as_number().expect("only numbers are given these classes")
}

fn binary(operator: Operator, left: &Term, right: &Term) -> Result<Term> {
    Term::operate(operator, smallvec![left.clone(), right.clone()])
}

/// A formula selects the other factor, which keeps the product linear.
fn multiply(left: &Term, right: &Term) -> Result<Term> {
    match (left.sort(), right.sort()) {
        (Sort::Bool, Sort::Bool) => left.clone().weighted(right.clone().convert(&Sort::Int)?),
        (Sort::Bool, Sort::Int | Sort::Real) => left.clone().weighted(right.clone()),
        (Sort::Int | Sort::Real, Sort::Bool) => right.clone().weighted(left.clone()),
        _ => binary(Operator::Mul, left, right),
    }
}

fn divide(left: &Term, right: &Term) -> Result<Term> {
    let is_real = [left, right].iter().any(|term| *term.sort() == Sort::Real);
    binary(if is_real { Operator::Divide } else { Operator::Div }, left, right)
}

#[pymethods]
impl ExprRef {
    /// The sort.
    fn sort(&self) -> Sort {
        self.0.sort().clone()
    }

    /// The function or operator at the root.
    fn decl(&self) -> FuncDeclRef {
        FuncDeclRef::at_root_of(&self.0)
    }

    /// The arguments.
    ///
    /// >>> (Int("x") + 1).children()
    /// [x, 1]
    fn children(&self) -> Vec<Term> {
        self.0.args().to_vec()
    }

    /// How many arguments there are.
    fn num_args(&self) -> usize {
        self.0.args().len()
    }

    /// The argument at a position.
    fn arg(&self, idx: &Bound<'_, PyAny>) -> PyResult<Term> {
        item(self.0.args(), idx)
    }

    /// Whether the two are written alike. `==` makes a formula instead.
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }

    /// A number that no other term has while this one exists.
    fn get_id(&self) -> u64 {
        self.0.id()
    }

    /// The term in SMT-LIB.
    ///
    /// >>> (Int("x") != -1).sexpr()
    /// '(distinct x (- 1))'
    fn sexpr(&self) -> Result<String> {
        write::term(&self.0)
    }

    /// A value as a `bool`, `int` or `float`, and `None` for any other term.
    fn py_value<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        match (self.0.as_number(), self.0.sort()) {
            (Some(number), Sort::Int) => python_integer(py, number.numerator()),
            (Some(number), _) => number.to_f64().value().into_bound_py_any(py),
            (None, _) => self.0.as_truth().into_bound_py_any(py),
        }
    }

    fn __richcmp__<'py>(&self, other: &Bound<'py, PyAny>, how: CompareOp) -> PyResult<Bound<'py, PyAny>> {
        let operator = match how {
            CompareOp::Eq | CompareOp::Ne if other.is_none() => {
                return Ok(other.py().NotImplemented().into_bound(other.py()));
            }
            CompareOp::Eq => Operator::Eq,
            CompareOp::Ne => Operator::Distinct,
            CompareOp::Le => Operator::Le,
            CompareOp::Lt => Operator::Lt,
            CompareOp::Ge => Operator::Ge,
            CompareOp::Gt => Operator::Gt,
        };
        binary(operator, &self.0, &other.extract()?)?.into_pyobject(other.py())
    }

    /// Dictionaries and lists compare with `==`, so an equation is true when its sides are written alike.
    fn __bool__(&self) -> Result<bool> {
        match (self.0.head(), self.0.args()) {
            (Head::Operator(Operator::Eq), [left, right]) => Ok(left == right),
            (_, args)
                if args.iter().all(Term::is_value)
                    && let Some(holds) = self.0.folded(args)?.as_truth() =>
            {
                Ok(holds)
            }
            _ => misuse!(
                "{:.200} has no truth value in Python: use And, Or, Not and If, or a model's eval",
                self.0
            ),
        }
    }

    /// Scrambled, so that a small integer in the same dictionary is not compared with the term.
    fn __hash__(&self) -> u64 {
        BuildHasherDefault::<DefaultHasher>::new().hash_one(&self.0)
    }

    fn __repr__(&self) -> String {
        format!("{:.LONGEST_REPR$}", self.0)
    }

    fn __copy__(&self) -> Term {
        self.0.clone()
    }

    fn __deepcopy__(&self, _memo: &Bound<'_, PyAny>) -> Term {
        self.0.clone()
    }
}

/// Gives a class its own methods, and the arithmetic that formulas and numbers share.
macro_rules! arithmetic_methods {
    (impl $class:ident { $($own:tt)* }) => {
        #[pymethods]
        impl $class {
            $($own)*

            fn __add__(this: &Bound<'_, Self>, other: Term) -> Result<Term> {
                binary(Operator::Add, term_of(this), &other)
            }

            fn __radd__(this: &Bound<'_, Self>, other: Term) -> Result<Term> {
                binary(Operator::Add, &other, term_of(this))
            }

            fn __sub__(this: &Bound<'_, Self>, other: Term) -> Result<Term> {
                binary(Operator::Sub, term_of(this), &other)
            }

            fn __rsub__(this: &Bound<'_, Self>, other: Term) -> Result<Term> {
                binary(Operator::Sub, &other, term_of(this))
            }

            fn __mul__(this: &Bound<'_, Self>, other: Term) -> Result<Term> {
                multiply(term_of(this), &other)
            }

            fn __rmul__(this: &Bound<'_, Self>, other: Term) -> Result<Term> {
                multiply(&other, term_of(this))
            }
        }
    };
}

arithmetic_methods! {
    impl BoolRef {
        fn __invert__(this: &Bound<'_, Self>) -> Result<Term> {
            Term::operate(Operator::Not, smallvec![term_of(this).clone()])
        }

        fn __and__(this: &Bound<'_, Self>, other: Term) -> Result<Term> {
            binary(Operator::And, term_of(this), &other)
        }

        fn __rand__(this: &Bound<'_, Self>, other: Term) -> Result<Term> {
            binary(Operator::And, &other, term_of(this))
        }

        fn __or__(this: &Bound<'_, Self>, other: Term) -> Result<Term> {
            binary(Operator::Or, term_of(this), &other)
        }

        fn __ror__(this: &Bound<'_, Self>, other: Term) -> Result<Term> {
            binary(Operator::Or, &other, term_of(this))
        }

        fn __xor__(this: &Bound<'_, Self>, other: Term) -> Result<Term> {
            binary(Operator::Xor, term_of(this), &other)
        }

        fn __rxor__(this: &Bound<'_, Self>, other: Term) -> Result<Term> {
            binary(Operator::Xor, &other, term_of(this))
        }
    }
}

arithmetic_methods! {
    impl ArithRef {
        /// Whether the sort is `Int`.
        fn is_int(this: &Bound<'_, Self>) -> bool {
            *term_of(this).sort() == Sort::Int
        }

        /// Whether the sort is `Real`.
        fn is_real(this: &Bound<'_, Self>) -> bool {
            *term_of(this).sort() == Sort::Real
        }

        fn __pos__(this: &Bound<'_, Self>) -> Term {
            term_of(this).clone()
        }

        fn __neg__(this: &Bound<'_, Self>) -> Result<Term> {
            Term::operate(Operator::Sub, smallvec![term_of(this).clone()])
        }

        fn __abs__(this: &Bound<'_, Self>) -> Result<Term> {
            term_of(this).magnitude()
        }

        fn __truediv__(this: &Bound<'_, Self>, other: Term) -> Result<Term> {
            divide(term_of(this), &other)
        }

        fn __rtruediv__(this: &Bound<'_, Self>, other: Term) -> Result<Term> {
            divide(&other, term_of(this))
        }

        fn __mod__(this: &Bound<'_, Self>, other: Term) -> Result<Term> {
            binary(Operator::Mod, term_of(this), &other)
        }

        fn __rmod__(this: &Bound<'_, Self>, other: Term) -> Result<Term> {
            binary(Operator::Mod, &other, term_of(this))
        }

        fn __pow__(&self, _other: Term, _modulus: Option<Term>) -> Result<Term> {
            Err(Error::Outside("a power is outside QF_UFIDL".into()))
        }

        fn __rpow__(&self, other: Term, modulus: Option<Term>) -> Result<Term> {
            self.__pow__(other, modulus)
        }
    }
}

#[pymethods]
impl IntNumRef {
    /// The value as an `int`.
    ///
    /// >>> IntVal(10**20).as_long()
    /// 100000000000000000000
    fn as_long<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        python_integer(this.py(), number_of(this).numerator())
    }

    /// The value in decimal.
    fn as_string(this: &Bound<'_, Self>) -> String {
        number_of(this).to_string()
    }

    fn __int__<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        Self::as_long(this)
    }
}

/// The most digits that `as_decimal` gives after the point.
const MOST_DECIMALS: usize = 1 << 20;

#[pymethods]
impl RatNumRef {
    /// The value as a `Fraction`.
    ///
    /// >>> RealVal(0.1).as_fraction()
    /// Fraction(1, 10)
    fn as_fraction<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        python_fraction(this.py(), number_of(this))
    }

    /// The value, which must be whole, as an `int`.
    fn as_long<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        if !number_of(this).is_int() {
            misuse!("{} is not an integer", number_of(this));
        }
        Self::numerator_as_long(this)
    }

    /// The value as a quotient in lowest terms.
    fn as_string(this: &Bound<'_, Self>) -> String {
        number_of(this).to_string()
    }

    /// The value with up to `prec` digits after the point, and a question mark if more follow.
    ///
    /// >>> Q(-2, 3).as_decimal(3), Q(5, 4).as_decimal(3)
    /// ('-0.666?', '1.25')
    fn as_decimal(this: &Bound<'_, Self>, prec: usize) -> Result<String> {
        if prec > MOST_DECIMALS {
            misuse!("over the limit of {MOST_DECIMALS} digits");
        }
        Ok(decimal(number_of(this), prec))
    }

    /// Whether the value is whole.
    fn is_int_value(this: &Bound<'_, Self>) -> bool {
        number_of(this).is_int()
    }

    /// The numerator in lowest terms.
    fn numerator(this: &Bound<'_, Self>) -> Term {
        Term::integer(number_of(this).numerator().clone())
    }

    /// The denominator in lowest terms, which is positive.
    fn denominator(this: &Bound<'_, Self>) -> Term {
        Term::integer(number_of(this).denominator().clone())
    }

    /// The numerator as an `int`.
    fn numerator_as_long<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        python_integer(this.py(), number_of(this).numerator())
    }

    /// The denominator as an `int`.
    fn denominator_as_long<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        python_integer(this.py(), &number_of(this).denominator().clone().into())
    }

    fn __float__(this: &Bound<'_, Self>) -> f64 {
        number_of(this).to_f64().value()
    }
}
