//! Queries, and what can be read after them.

use std::sync::Arc;

use congrua::Answer;
use hashbrown::HashSet;

use super::Session;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::term::Term;

/// The last query. A model or core that has been read once lasts until the next.
#[derive(Default)]
pub struct Query {
    assumed: Vec<(Term, congrua::Term)>,
    is_unsat: bool,
    model: Option<Arc<Model>>,
    core: Option<Vec<Term>>,
}

impl Session {
    pub fn check(&mut self, assumptions: &[Term]) -> Result<Answer> {
        let assumed = [&self.labels, assumptions].concat();
        let handles = self.admit(&assumed)?;
        let assumed = assumed.into_iter().zip(handles.iter().copied()).collect();
        self.query = Query { assumed, ..Query::default() };
        let answer = self.solver.check_assuming(&handles)?;
        self.query.is_unsat = answer == Answer::Unsat;
        Ok(answer)
    }

    pub fn model(&mut self) -> Result<Arc<Model>> {
        let model = match self.query.model.take() {
            Some(model) => model,
            None => Arc::new(Model::copy(&mut self.solver, &self.translator)?),
        };
        Ok(self.query.model.insert(model).clone())
    }

    /// Empty unless the last query was unsatisfiable, as in z3py.
    pub fn core(&mut self) -> Result<Vec<Term>> {
        if self.query.is_unsat && self.query.core.is_none() {
            let mut failed: HashSet<_> = self.solver.core()?.into_iter().collect();
            let core = self.query.assumed.iter().filter(|(_, handle)| failed.remove(handle));
            self.query.core = Some(core.map(|(term, _)| term.clone()).collect());
        }
        Ok(self.query.core.clone().unwrap_or_default())
    }

    pub fn proof(&mut self) -> Result<String> {
        let mut text = Vec::new();
        self.solver.write_proof(&mut text)?;
        String::from_utf8(text).map_err(|error| Error::Misuse(error.to_string()))
    }
}
