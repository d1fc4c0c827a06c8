//! Evaluation of terms under a model, straight from the SMT-LIB semantics.

use dashu_int::ops::{Abs, BitTest, DivEuclid, RemEuclid};
use hashbrown::{HashMap, HashSet};

use crate::{Head, Integer, Model, Op, Rational, Real, Term, Terms, Value};

/// Repeated squaring under `let` would otherwise exhaust memory with a few lines.
const MOST_PRODUCT_BITS: usize = 1 << 22;

/// The same for the smaller of two fractions, whose sums grow as products do, and are slow to reduce.
const MOST_FRACTION_BITS: usize = 1 << 18;

/// Why a term has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Undefined {
    /// SMT-LIB leaves division by zero open, and a [`Model`] does not fix it.
    #[error("division by zero has no fixed value")]
    DivisionByZero,
    /// Two large factors have a product that is too large to work out.
    #[error("over the limit of {MOST_PRODUCT_BITS} bits in a product")]
    TooLarge,
    /// Two large fractions have a sum, product or quotient that is too large to work out.
    #[error("over the limit of {MOST_FRACTION_BITS} bits in arithmetic on two fractions")]
    FractionTooLarge,
}

/// Remembers the values of shared subterms. It is valid for one model, until the store is truncated.
#[derive(Debug, Default)]
pub struct Evaluator {
    values: HashMap<Term, Value>,
    is_unlimited: bool,
}

impl Evaluator {
    /// One that works out products of any size, for terms that are known to be linear.
    pub fn unlimited() -> Self {
        Self { is_unlimited: true, ..Self::default() }
    }

    /// The value of `root`.
    pub fn evaluate(&mut self, terms: &Terms, model: &Model, root: Term) -> Result<Value, Undefined> {
        let (mut stack, mut args) = (vec![(root, false)], Vec::new());
        while let Some((term, expanded)) = stack.pop() {
            if expanded {
                args.clear();
                args.extend(terms.args(term).iter().map(|arg| self.values[arg].clone()));
                let value = match terms.head(term) {
                    Head::Numeral(value) => Value::Int(value.clone()),
                    Head::Op(op) => operate(op, &args, self.is_unlimited)?,
                    Head::Real(Real::Literal(value)) => Value::Real(Box::new(value.clone())),
                    Head::Real(Real::OfInteger) => calculate_real(Op::Add, &args)?,
                    Head::Real(Real::Quotient) => calculate_real(Op::Div, &args)?,
                    Head::Apply(function) => {
                        match (model.get(function, &args), terms.member_number(function)) {
                            (Some(value), _) => value.clone(),
                            (None, Some(number)) => Value::Element(number),
                            (None, None) => Value::default_of(terms.sort(term)),
                        }
                    }
                };
                self.values.insert(term, value);
            } else if !self.values.contains_key(&term) {
                stack.push((term, true));
                stack.extend(terms.args(term).iter().map(|&arg| (arg, false)));
            }
        }
        Ok(self.values[&root].clone())
    }
}

fn operate(op: Op, args: &[Value], is_unlimited: bool) -> Result<Value, Undefined> {
    let holds = |value: &Value| *value == Value::Bool(true);
    let chain = |related: fn(&Value, &Value) -> bool| args.windows(2).all(|pair| related(&pair[0], &pair[1]));
    Ok(Value::Bool(match op {
        Op::True => true,
        Op::False => false,
        Op::Not => !holds(&args[0]),
        Op::Implies => !args[..args.len() - 1].iter().all(holds) || holds(&args[args.len() - 1]),
        Op::And => args.iter().all(holds),
        Op::Or => args.iter().any(holds),
        Op::Xor => args.iter().filter(|arg| holds(arg)).count() % 2 == 1,
        Op::Eq => chain(Value::eq),
        Op::Distinct => args.iter().collect::<HashSet<_>>().len() == args.len(),
        Op::Le => chain(Value::le),
        Op::Lt => chain(Value::lt),
        Op::Ge => chain(Value::ge),
        Op::Gt => chain(Value::gt),
        Op::Ite => return Ok(args[if holds(&args[0]) { 1 } else { 2 }].clone()),
        _ if let Value::Real(_) = args[0] => return calculate_real(op, args),
        Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod | Op::Abs => {
            return calculate(op, args, is_unlimited).map(Value::Int);
        }
    }))
}

/// A factor of one word adds no more than it took to write.
fn is_too_large(left: &Integer, right: &Integer) -> bool {
    left.bit_len().min(right.bit_len()) > 64 && left.bit_len() + right.bit_len() > MOST_PRODUCT_BITS
}

fn calculate(op: Op, args: &[Value], is_unlimited: bool) -> Result<Integer, Undefined> {
    let mut operands = args.iter().map(|arg| match arg {
        Value::Int(value) => value.clone(),
        _ => unreachable!("the store checks sorts"),
    });
    let first = operands.next().unwrap_or_default();
    match op {
        Op::Abs => Ok(first.abs()),
        Op::Sub if args.len() == 1 => Ok(-first),
        _ => operands.try_fold(first, |left, right| match op {
            Op::Add => Ok(left + right),
            Op::Sub => Ok(left - right),
            Op::Mul if !is_unlimited && is_too_large(&left, &right) => Err(Undefined::TooLarge),
            Op::Mul => Ok(left * right),
            _ if right.is_zero() => Err(Undefined::DivisionByZero),
            Op::Div => Ok(left.div_euclid(right)),
            _ => Ok(left.rem_euclid(right).into()),
        }),
    }
}

/// Here `Div` is exact division.
fn calculate_real(op: Op, args: &[Value]) -> Result<Value, Undefined> {
    let mut operands = args.iter().cloned().filter_map(Value::into_number);
    let first = operands.next().unwrap_or_default();
    let bits = |value: &Rational| value.numerator().bit_len() + value.denominator().bit_len();
    let result = match op {
        Op::Abs => first.abs(),
        Op::Sub if args.len() == 1 => -first,
        _ => operands.try_fold(first, |left, right| match op {
            _ if bits(&left).min(bits(&right)) > MOST_FRACTION_BITS => Err(Undefined::FractionTooLarge),
            Op::Add => Ok(left + right),
            Op::Sub => Ok(left - right),
            Op::Mul => Ok(left * right),
            _ if right.is_zero() => Err(Undefined::DivisionByZero),
            _ => Ok(left / right),
        })?,
    };
    Ok(Value::Real(Box::new(result)))
}
