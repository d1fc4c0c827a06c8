//! From the integer engine's results back to reals.

use engine::{Answer, Limit};
use terms::{Bounds, Extended, Function, Integer, Model, Rational, Sort, Terms, Value};

use crate::grid::Grid;
use crate::lower::{Class, Image, Lowering};

/// An [`engine::Optimum`] over the reals.
#[derive(Debug)]
#[allow(missing_docs, reason = "they are those of `engine::Optimum`")]
pub struct Optimum {
    pub answer: Answer,
    pub model: Option<Model>,
    pub bounds: Vec<Bounds>,
}

impl From<engine::Optimum> for Optimum {
    fn from(engine::Optimum { answer, model, bounds }: engine::Optimum) -> Self {
        Self { answer, model, bounds: bounds.iter().map(integer_bounds).collect() }
    }
}

fn convert(bounds: &engine::Bounds, finite: impl Fn(&Integer) -> Extended) -> Bounds {
    let [lower, upper] = [&bounds.lower, &bounds.upper].map(|limit| match limit {
        Limit::MinusInfinity => Extended::MINUS_INFINITY,
        Limit::Finite(value) => finite(value),
        Limit::Infinity => Extended::INFINITY,
    });
    Bounds::new(lower, upper)
}

/// The bounds of an objective that was not scaled.
pub fn integer_bounds(bounds: &engine::Bounds) -> Bounds {
    convert(bounds, |value| Extended::finite(value.clone().into(), 0))
}

/// An optimum that is off the grid has been kept from it by strict bounds, and so is never attained.
pub fn bounds(grid: &Grid, objective: &Image, lowered: &engine::Bounds) -> Bounds {
    let divisor = Rational::from(objective.divisor.clone());
    convert(lowered, |value| match objective.class {
        Class::Measured => {
            let (cells, side) = grid.round(value);
            Extended::finite(grid.length(cells.into()) / &divisor, side)
        }
        _ => Extended::finite(Rational::from(value.clone()) / &divisor, 0),
    })
}

/// The sorts of a function's arguments and then of its result.
fn signature(terms: &Terms, function: Function) -> impl Iterator<Item = Sort> {
    terms.domain(function).iter().copied().chain([terms.range(function)])
}

/// A bound on the grid sees only which cell each value is in, and the order of their places within cells. So
/// those places are spread evenly, which gives halves and thirds in place of tiny units.
pub fn model(terms: &Terms, lowering: &Lowering, grid: &Grid, lowered: &Model) -> Model {
    let entries =
        || lowered.entries().map(|(function, args, value)| (lowering.origin(function), args, value));
    let mut places = vec![Integer::ZERO];
    for (function, args, value) in entries() {
        for (sort, value) in signature(terms, function).zip(args.iter().chain([value])) {
            if let (Sort::REAL, Value::Int(units)) = (sort, value) {
                places.push(grid.split(units).1);
            }
        }
    }
    places.sort_unstable();
    places.dedup();
    let lift = |(sort, value): (Sort, &Value)| match (sort, value) {
        (Sort::REAL, Value::Int(units)) => {
            let (cells, place) = grid.split(units);
            let rank = places.partition_point(|other| *other < place);
            let within = Rational::from_parts(rank.into(), places.len().into());
            Value::Real(Box::new(grid.length(Rational::from(cells) + within)))
        }
        _ => value.clone(),
    };
    let mut model = Model::default();
    for (function, args, value) in entries() {
        let args = signature(terms, function).zip(args).map(lift).collect();
        model.set(function, args, lift((terms.range(function), value)));
    }
    model
}
