//! An objective as something to minimise, and the formulas that bound it.

use dashu_int::ops::{Abs, DivEuclid};
use terms::{Integer, Term};

use super::fragment::{Case, Fragment, scaled};
use super::linear::Linear;
use super::summands::Sides;
use super::{Simplifier, Source};
use crate::formula::{Formula, Formulas, Kind, Tally};
use crate::stop::Stopped;

/// Where the guard holds, the cost is `factor * (plus - minus) + constant`. The sides are no `Plus`.
struct Piece {
    guard: Formula,
    plus: Formula,
    minus: Formula,
    factor: Integer,
    constant: Integer,
}

/// Pieces of which exactly one applies.
pub struct Cost(Vec<Piece>);

impl Simplifier {
    /// The cost that an admitted objective is, or that its negation is.
    pub(crate) fn cost(&mut self, source: Source, term: Term, negated: bool) -> Result<Cost, Stopped> {
        self.formula(source, term)?;
        let Source { terms, fragment, .. } = source;
        let form = scaled(&fragment.linear(terms, term), &Integer::from(if negated { -1 } else { 1 }));
        let (mut pieces, mut guards) = (Vec::new(), vec![Formula::TRUE]);
        for case in fragment.cases(terms, form, Fragment::is_comparable).expect("the objective was admitted")
        {
            let guard = guards.pop().expect("each case has a guard");
            match case {
                Case::If(condition) => {
                    let branches = [!self.image(condition), self.image(condition)];
                    guards.extend(branches.map(|branch| self.formulas.and(&mut [guard, branch])));
                }
                Case::Then(form) => pieces.push(self.piece(source, guard, form)),
            }
        }
        Ok(Cost(pieces))
    }

    fn piece(&mut self, source: Source, guard: Formula, form: Linear) -> Piece {
        let (plus, minus, factor, constant) = match source.fragment.as_difference(&form) {
            Some(it) => (self.side(source, it.plus), self.side(source, it.minus), it.factor, form.constant),
            None => {
                let Sides { plus, minus, tally } = self.sides(source, &form);
                (self.formulas.sum(plus, tally), minus, Integer::ONE, Integer::ZERO)
            }
        };
        let ((plus, added), (minus, taken)) = (self.formulas.split(plus), self.formulas.split(minus));
        Piece { guard, plus, minus, constant: constant + &factor * (added - taken), factor }
    }
}

impl Cost {
    /// `cost <= bound`
    pub fn at_most(&self, formulas: &mut Formulas, bound: &Integer) -> Formula {
        let within = |Piece { guard, plus, minus, factor, constant }: &Piece| {
            let within = formulas.at_most(*plus, *minus, (bound - constant).div_euclid(factor));
            formulas.or(&mut [!*guard, within])
        };
        let mut pieces: Vec<_> = self.0.iter().map(within).collect();
        formulas.and(&mut pieces)
    }

    /// Formulas and terms on which alone the cost depends, in the ways that its bounds use them.
    pub fn ingredients(&self, formulas: &mut Formulas) -> Vec<Formula> {
        match self.as_tally(formulas) {
            Some(tally) => tally.summands.iter().map(|summand| summand.0).collect(),
            None => self.parts().chain([self.at_most(formulas, &Integer::ZERO)]).collect(),
        }
    }

    fn parts(&self) -> impl Iterator<Item = Formula> {
        self.0.iter().flat_map(|piece| [piece.guard, piece.plus, piece.minus])
    }

    /// The cost as `factor * (plus - minus)` and a constant, if it is that everywhere.
    pub fn as_difference(&self) -> Option<(Formula, Formula, &Integer)> {
        let [Piece { plus, minus, factor, .. }] = &self.0[..] else { return None };
        Some((*plus, *minus, factor))
    }

    /// The cost as a normalised tally, if it is one.
    pub fn as_tally(&self, formulas: &Formulas) -> Option<Tally> {
        let [Piece { plus, minus, factor, constant, .. }] = &self.0[..] else { return None };
        let mut tally = formulas.excess(*plus, *minus)?;
        tally.summands.iter_mut().for_each(|(_, weight)| *weight *= factor);
        tally.constant += constant;
        tally.normalise();
        Some(tally)
    }

    /// A value that the cost can be below, given the `roots`, only if it has no lower bound.
    ///
    /// The order in which a model puts its terms is a conjunction of differences whose solutions are all models.
    /// Under it a difference is either unbounded or bounded by a path, which has no term twice.
    pub fn horizon(&self, formulas: &Formulas, mut roots: Vec<Formula>) -> Integer {
        roots.extend(self.parts());
        let cone = formulas.cone(&roots);
        let constant = |&formula: &Formula| match formulas.kind(formula) {
            Kind::Plus(number) | Kind::Eq(number) | Kind::Le(number) => formulas.integer(number).abs(),
            Kind::Sum => formulas.tally(&formulas.args(formula)[1..]).total_weight(),
            _ => Integer::ZERO,
        };
        let longest_edge = 2u8 * cone.iter().map(constant).max().unwrap_or_default() + 1u8;
        let longest_path = longest_edge * (cone.len() + 1);
        self.0.iter().map(|piece| &piece.constant - &piece.factor * &longest_path).min().unwrap_or_default()
    }
}
