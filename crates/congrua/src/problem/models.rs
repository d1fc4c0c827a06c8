//! Models, and the values of terms under them.

use terms::{Evaluator, Function, Model, Term, Terms, Value};

use super::{Outcome, Problem, enumerations};
use crate::Error;

/// A model, and the values that have been worked out under it.
pub(super) struct Evaluation {
    model: Model,
    pub(super) evaluator: Evaluator,
}

impl Problem {
    /// Gives `constant` the value of `body` in later models. It constrains nothing.
    pub(crate) fn amend_models(&mut self, constant: Function, body: Term) {
        self.invalidate();
        self.amendments.push((constant, body));
    }

    /// Makes a model of the engine's the outcome. It is first checked against `formulas`.
    pub(super) fn accept_model(
        &mut self,
        terms: &Terms,
        model: Model,
        formulas: &[Term],
    ) -> Result<(), Error> {
        let (mut model, mut evaluator) = (enumerations::renumber(terms, model), Evaluator::default());
        if !formulas.iter().all(|&term| evaluator.evaluate(terms, &model, term) == Ok(Value::Bool(true))) {
            self.outcome = Outcome::Nothing;
            return Err(Error::WrongModel);
        }
        for &(constant, body) in self.amendments.iter().rev() {
            if let Ok(value) = Evaluator::default().evaluate(terms, &model, body) {
                model.set(constant, Vec::new(), value);
            }
        }
        self.outcome = Outcome::Model(Box::new(Evaluation { model, evaluator: Evaluator::default() }));
        Ok(())
    }

    pub(super) fn evaluation(&mut self, terms: &Terms) -> Result<&mut Evaluation, Error> {
        if let Outcome::Sat = self.outcome {
            let model = self.backend.model(terms);
            self.accept_model(terms, model, &[])?;
        }
        if let Outcome::Model(evaluation) = &mut self.outcome { Ok(evaluation) } else { Err(Error::NoModel) }
    }

    pub(crate) fn model(&mut self, terms: &Terms) -> Result<&Model, Error> {
        Ok(&self.evaluation(terms)?.model)
    }

    pub(crate) fn value(&mut self, terms: &Terms, term: Term) -> Result<Value, Error> {
        let Evaluation { model, evaluator } = self.evaluation(terms)?;
        evaluator.evaluate(terms, model, term).map_err(|error| Error::NoValue(error.to_string()))
    }
}
