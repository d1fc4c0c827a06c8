//! Works out `div`, `mod`, `abs`, and the products and quotients that `la_generic` cannot read.

use dashu_int::ops::{Abs, DivEuclid, RemEuclid};
use terms::{Op, Term};

use super::{Reading, Rules, Total};
use crate::alethe::{Ratio, Rule};
use crate::prover::{Claim, Expected, Proved, Prover};
use crate::tableau::Assignment;

impl Prover<'_> {
    /// The value of a term in which all that varies cancels.
    fn fixed_value(&mut self, term: Term) -> Proved<Option<Ratio>> {
        let mut total = Total::default();
        total.open.add(term, Ratio::ONE);
        self.reduce(
            &mut total,
            Rules { assignment: &Assignment::default(), reading: Reading::AsWritten, subject: None },
        )?;
        Ok(total.rest.monomials.is_empty().then_some(total.rest.constant))
    }

    /// The constant operands become numbers first, and then one rule gives the result.
    pub fn prove_calculation(&mut self, term: Term) -> Proved {
        let (mut args, sort) = (self.store().args(term).to_vec(), self.store().sort(term));
        let (mut values, mut equalities, mut cuts) = (Vec::new(), Vec::new(), Vec::new());
        for arg in &mut args {
            // A product with zero may hide one of two variables, which has no value to look for.
            let is_zero = values.contains(&Some(Ratio::ZERO)) && self.store().operator(term) == Some(Op::Mul);
            let value = if is_zero { None } else { self.fixed_value(*arg)? };
            let number = value
                .clone()
                .filter(|_| self.store().as_number(*arg).is_none())
                .map(|value| self.store().number(value, sort));
            equalities.push(number.map(|number| self.store().equal(*arg, number)));
            if let (Some(number), Some(&Some(equality))) = (number, equalities.last()) {
                cuts.push((!equality, self.prove(Claim::Same(std::mem::replace(arg, number), number))?));
            }
            values.push(value);
        }
        let (simpler, varying) = (self.store().rebuild(term, &args), values.iter().position(Option::is_none));
        let whole = |place: usize| Some(values.get(place)?.as_ref()?.numerator());
        let product = |values: &[Option<Ratio>]| {
            values.iter().flatten().fold(Ratio::ONE, |product, value| &product * value)
        };
        let (rule, value) = match self.store().operator(term) {
            Some(Op::Abs) => (Rule::Evaluate, whole(0).expected()?.abs().into()),
            Some(Op::Div) => {
                (Rule::DivSimplify, whole(0).expected()?.div_euclid(whole(1).expected()?).into())
            }
            Some(Op::Mod) => {
                (Rule::ModSimplify, whole(0).expected()?.rem_euclid(whole(1).expected()?).into())
            }
            Some(_) => (Rule::PolySimp, product(&values)),
            None => (Rule::PolySimp, &product(&values[..1]) / &product(&values[1..])),
        };
        let result = match varying.filter(|_| !value.is_zero()) {
            Some(place) => self.store().times(value, args[place]),
            None => self.store().number(value, sort),
        };
        let [changed, calculated, goal] = [(term, simpler), (simpler, result), (term, result)]
            .map(|(left, right)| self.store().equal(left, right));
        let step = self.builder.axiom(rule, &[calculated], &[]);
        if simpler == term {
            return Ok(step);
        }
        let congruence = self.builder.congruence(&equalities, changed);
        let congruence = self.builder.resolve(congruence, &cuts);
        if simpler == result {
            return Ok(congruence);
        }
        let chain = self.builder.transitivity(term, &[changed, calculated], goal);
        Ok(self.builder.resolve(chain, &[(!changed, congruence), (!calculated, step)]))
    }
}
