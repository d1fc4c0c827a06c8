//! Python's values as terms, and terms as Python's objects.

use congrua::Integer;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyBytes, PyDict, PyFloat, PyInt, PyList, PyString, PyTuple, PyType};
use pyo3::{Borrowed, PyClass, intern};

use super::expr::{ArithRef, BoolRef, DatatypeRef, ExprRef, IntNumRef, RatNumRef};
use crate::error::{Z3Exception, misuse};
use crate::term::{Args, Rational, Sort, Term};

/// A term becomes an instance of the class for its sort.
impl<'py> IntoPyObject<'py> for Term {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        fn create<T: PyClass>(py: Python<'_>, object: PyClassInitializer<T>) -> PyResult<Bound<'_, PyAny>> {
            Bound::new(py, object).map(Bound::into_any)
        }
        let base = PyClassInitializer::from(ExprRef(self.clone()));
        match self.sort() {
            Sort::Bool => create(py, base.add_subclass(BoolRef)),
            Sort::Int | Sort::Real if !self.is_value() => create(py, base.add_subclass(ArithRef)),
            Sort::Int => create(py, base.add_subclass(ArithRef).add_subclass(IntNumRef)),
            Sort::Real => create(py, base.add_subclass(ArithRef).add_subclass(RatNumRef)),
            sort if sort.members().is_empty() => create(py, base),
            _ => create(py, base.add_subclass(DatatypeRef)),
        }
    }
}

/// An expression, a truth value, or a number of any kind that Python, NumPy or a string can write.
impl FromPyObject<'_, '_> for Term {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if object.is_exact_instance_of::<PyInt>() {
            Ok(Term::integer(integer(&object)?))
        } else if let Ok(expression) = object.cast::<ExprRef>() {
            Ok(expression.get().0.clone())
        } else if let Ok(holds) = object.extract::<bool>() {
            Ok(Term::truth(holds))
        } else {
            let number = rational(&object)?;
            let may_be_integer = object.is_instance_of::<PyString>() || object.hasattr("__index__")?;
            Ok(if may_be_integer { Term::quantity(number) } else { Term::number(number, Sort::Real) })
        }
    }
}

fn signed(py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
    let keywords = PyDict::new(py);
    keywords.set_item(intern!(py, "signed"), true)?;
    Ok(keywords)
}

/// Large ones go by their bytes, since Python limits the digits of a conversion to text.
fn integer(object: &Bound<'_, PyAny>) -> PyResult<Integer> {
    object.extract::<i64>().map(Integer::from).or_else(|_| {
        let object = object.call_method0("__index__")?;
        let length = object.call_method0("bit_length")?.extract::<usize>()? / 8 + 1;
        let bytes = object.call_method("to_bytes", (length, "little"), Some(&signed(object.py())?))?;
        Ok(Integer::from_le_bytes(bytes.cast::<PyBytes>()?.as_bytes()))
    })
}

pub fn python_integer<'py>(py: Python<'py>, value: &Integer) -> PyResult<Bound<'py, PyAny>> {
    if let Ok(small) = i64::try_from(value) {
        return Ok(PyInt::new(py, small).into_any());
    }
    let bytes = PyBytes::new(py, &value.to_le_bytes());
    py.get_type::<PyInt>().call_method("from_bytes", (bytes, "little"), Some(&signed(py)?))
}

fn fraction_class(py: Python<'_>) -> PyResult<&Bound<'_, PyType>> {
    static FRACTION: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    FRACTION.import(py, "fractions", "Fraction")
}

/// A float means the decimal that it prints as, so `0.1` is a tenth.
pub fn rational(object: &Bound<'_, PyAny>) -> PyResult<Rational> {
    let py = object.py();
    let written = match object.cast::<PyFloat>() {
        Ok(float) => PyString::new(py, &format!("{:e}", float.value())).into_any(),
        // NumPy's other floats, and decimals.
        Err(_) if object.hasattr("as_integer_ratio")? && !object.hasattr("numerator")? => {
            object.str()?.into_any()
        }
        Err(_) => object.clone(),
    };
    let Ok(fraction) = fraction_class(py)?.call1((written,)) else {
        misuse!("expected a term, a truth value or a finite number, not {}", describe(object)?);
    };
    let [above, below] = ["numerator", "denominator"].map(|part| integer(&fraction.getattr(part)?));
    Ok(Rational::from_parts_signed(above?, below?))
}

fn describe(object: &Bound<'_, PyAny>) -> PyResult<String> {
    let is_short =
        object.is_instance_of::<PyString>() || object.is_instance_of::<PyFloat>() || object.is_none();
    Ok(if is_short {
        format!("{:.200}", object.repr()?.to_string())
    } else {
        format!("a {}", object.get_type().name()?)
    })
}

pub fn python_fraction<'py>(py: Python<'py>, value: &Rational) -> PyResult<Bound<'py, PyAny>> {
    let (above, below) = (value.numerator(), &value.denominator().clone().into());
    fraction_class(py)?.call1((python_integer(py, above)?, python_integer(py, below)?))
}

/// The terms among `arguments`, each of which may also be a collection of terms.
pub fn flatten(arguments: &Bound<'_, PyTuple>) -> PyResult<Args> {
    let mut terms = Args::new();
    for argument in arguments.iter_borrowed() {
        let is_single = argument.is_instance_of::<ExprRef>()
            || argument.is_instance_of::<PyBool>()
            || argument.is_exact_instance_of::<PyInt>()
            || argument.is_instance_of::<PyString>();
        if is_single {
            terms.push(argument.extract()?);
        } else if let Ok(list) = argument.cast_exact::<PyList>() {
            terms.reserve(list.len());
            list.iter().try_for_each(|item| item.extract().map(|term| terms.push(term)))?;
        } else if let Ok(mut items) = argument.try_iter() {
            items.try_for_each(|item| item?.extract().map(|term| terms.push(term)))?;
        } else {
            terms.push(argument.extract()?);
        }
    }
    Ok(terms)
}

/// The item at `position`, which Python may have made negative or huge.
pub fn item<T: Clone>(items: &[T], position: &Bound<'_, PyAny>) -> PyResult<T> {
    let found = position.extract::<usize>().ok().and_then(|position| items.get(position)).cloned();
    found
        .ok_or_else(|| Z3Exception::new_err(format!("there is no position {position} among {}", items.len())))
}
