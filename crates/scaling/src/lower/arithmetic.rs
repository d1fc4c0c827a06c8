//! The copies of operations on reals.

use dashu_int::ops::BitTest;
use terms::{Head, Integer, Model, Op, Rational, Real, Sort, Term, Terms, Undefined};

use super::{Class, Image, Lowered, Lowering};
use crate::grid::lcm;

const MIXED: &str = "arithmetic that mixes `Int` and `Real` variables";
const NOT_AN_OFFSET: &str = "a real argument that is not of the form t + k";
const BY_ZERO: &str = "a division by zero";
const TOO_LARGE: &str = "arithmetic on two fractions of more than 2^18 bits";
/// Reducing a fraction takes quadratic time, and a short script could double its size many times.
const MOST_BITS: usize = 1 << 18;

fn check_sizes(left: &Rational, right: &Rational) -> Lowered<()> {
    let bits = |value: &Rational| value.numerator().bit_len() + value.denominator().bit_len();
    if bits(left).min(bits(right)) > MOST_BITS { Err(TOO_LARGE) } else { Ok(()) }
}

impl Lowering {
    /// `term` is no application, and it or its arguments are real.
    pub(super) fn copy_arithmetic(&mut self, terms: &Terms, term: Term) -> Lowered {
        let (args, class) = (terms.args(term), self.class_of(terms, term));
        match terms.head(term) {
            _ if class == Class::Constant => self.copy_constant(terms, term),
            Head::Real(Real::OfInteger) => Ok(self.image(args[0]).clone()),
            Head::Real(_) => self.copy_quotient(args),
            Head::Op(Op::Mul) => self.copy_product(args),
            Head::Op(Op::Abs) => Err("`abs` of a variable"),
            Head::Op(Op::Ite) => {
                let (branches, divisor, _) = self.align(&args[1..])?;
                let term = self.op(Op::Ite, &[self.image(args[0]).term, branches[0], branches[1]]);
                if class == Class::Measured {
                    self.measured.insert(term);
                    self.variables += 1;
                    self.grid.make_room(self.variables, Integer::ONE);
                }
                Ok(Image { term, divisor, class })
            }
            Head::Op(op) => {
                let (operands, divisor, is_measured) = self.align(args)?;
                let copy = self.op(op, &operands);
                if terms.sort(term) == Sort::REAL {
                    return Ok(Image { term: copy, divisor, class });
                }
                if is_measured && self.engine.admit(&self.lowered, copy).is_ok() {
                    self.allow_factors(copy);
                }
                Ok(Image::whole(copy, class))
            }
            Head::Apply(_) | Head::Numeral(_) => unreachable!("these are copied as they are"),
        }
    }

    /// Refines the grid for a lowered comparison or objective, and returns its largest factor.
    fn allow_factors(&mut self, lowered: Term) -> Integer {
        let mut factors = self.engine.factors(&self.lowered, lowered);
        factors.retain(|(term, _)| self.measured.contains(term));
        factors.iter().for_each(|(_, factor)| self.grid.allow_factor(factor));
        factors.into_iter().map(|(_, factor)| factor).max().unwrap_or(Integer::ONE)
    }

    /// Refines the grid so that an admitted objective's optimum is within half a cell of its real limit.
    pub fn allow_objective(&mut self, term: Term) {
        if let Image { term, class: Class::Measured, .. } = *self.image(term) {
            let factor = self.allow_factors(term);
            self.grid.make_room(self.variables, factor * 2);
        }
    }

    fn copy_constant(&mut self, terms: &Terms, term: Term) -> Lowered {
        let value = self.constants.evaluate(terms, &Model::default(), term).map_err(|cause| match cause {
            Undefined::DivisionByZero => BY_ZERO,
            Undefined::TooLarge => "a product of more than 2^22 bits",
            Undefined::FractionTooLarge => TOO_LARGE,
        })?;
        let (numerator, denominator) = value.into_number().expect("the term is real").into_parts();
        Ok(Image {
            term: self.lowered.numeral(numerator),
            divisor: denominator.into(),
            class: Class::Constant,
        })
    }

    /// The value of a real term that is constant.
    fn constant(&self, term: Term) -> Option<Rational> {
        let Image { term, divisor, class } = self.image(term);
        match (class, self.lowered.head(*term)) {
            (Class::Constant, Head::Numeral(value)) => {
                Some(Rational::from_parts_signed(value.clone(), divisor.clone()))
            }
            _ => None,
        }
    }

    fn copy_quotient(&mut self, args: &[Term]) -> Lowered {
        let divisors = args[1..].iter().map(|&arg| match self.constant(arg) {
            Some(divisor) if divisor.is_zero() => Err(BY_ZERO),
            Some(divisor) => Ok(Rational::ONE / divisor),
            None => Err("a division by a variable"),
        });
        self.multiple(args[0], divisors.collect::<Lowered<_>>()?)
    }

    fn copy_product(&mut self, args: &[Term]) -> Lowered {
        let mut variables = args.iter().filter(|&&arg| self.image(arg).class != Class::Constant);
        let (Some(&variable), None) = (variables.next(), variables.next()) else {
            return Err("a product of two variables");
        };
        self.multiple(variable, args.iter().filter_map(|&arg| self.constant(arg)).collect())
    }

    fn multiple(&mut self, term: Term, factors: Vec<Rational>) -> Lowered {
        let Image { term, divisor, class } = self.image(term).clone();
        let mut product = Rational::from_parts_signed(Integer::ONE, divisor);
        for factor in factors {
            check_sizes(&product, &factor)?;
            product *= factor;
        }
        let (numerator, denominator) = product.into_parts();
        Ok(Image { term: self.times(term, numerator), divisor: denominator.into(), class })
    }

    fn times(&mut self, lowered: Term, factor: Integer) -> Term {
        match self.lowered.head(lowered) {
            _ if factor.is_one() => lowered,
            Head::Numeral(value) => self.lowered.numeral(value * factor),
            _ => {
                let factor = self.lowered.numeral(factor);
                self.op(Op::Mul, &[factor, lowered])
            }
        }
    }

    /// The copies of real terms over one divisor, that divisor, and whether they are all measured now.
    fn align(&mut self, args: &[Term]) -> Lowered<(Vec<Term>, Integer, bool)> {
        let images = || args.iter().map(|&arg| self.image(arg));
        let is_measured = images().any(|image| image.class == Class::Measured);
        // Where there is a grid, it takes in the denominators of the constants.
        let goes_on_grid = |image: &Image| is_measured && image.class != Class::Measured;
        let others = images().filter(|image| !goes_on_grid(image));
        let divisor = others.fold(Integer::ONE, |common, image| lcm(&common, &image.divisor));
        let copies = args.iter().map(|&arg| match self.image(arg).clone() {
            image if goes_on_grid(&image) => self.measure(&image, &divisor),
            image => Ok(self.times(image.term, &divisor / image.divisor)),
        });
        Ok((copies.collect::<Lowered<_>>()?, divisor, is_measured))
    }

    /// `multiple` times a number that is not measured, in units.
    fn measure(&mut self, image: &Image, multiple: &Integer) -> Lowered<Term> {
        if image.class == Class::Integral {
            return Err(MIXED);
        }
        let factor = self.grid.measure(multiple, &image.divisor);
        Ok(self.times(image.term, factor))
    }

    /// A function takes every real in units.
    pub(super) fn copy_argument(&mut self, arg: Term) -> Lowered<Term> {
        match self.image(arg).clone() {
            Image { term, divisor, class: Class::Measured } if divisor.is_one() => Ok(term),
            Image { class: Class::Measured, .. } => Err(NOT_AN_OFFSET),
            image => self.measure(&image, &Integer::ONE),
        }
    }
}
