//! The grammar's actions for Z3's `minimize`, `maximize` and `assert-soft`.

use terms::{Evaluator, Head, Model, Rational, Sort, Term, Value};

use crate::error::Parsed;
use crate::parser::Parser;
use crate::{Attribute, Command, lexer, print};

impl Parser<'_, '_> {
    fn id(&mut self) -> Option<String> {
        match self.state.value.take()? {
            Attribute::Symbol(id) => Some(print::symbol(&id).to_string()),
            _ => None,
        }
    }

    pub(crate) fn objective(&mut self, maximise: bool) -> Parsed {
        let term = self.state.operands[0];
        if !self.terms.sort(term).is_numeric() {
            self.expect_sort(term, Sort::INT, "the objective")?;
        }
        let written = || lexer::expressions(self.state.input.held(), 0).swap_remove(0);
        let name = if self.state.value.is_some() { self.id().unwrap_or_default() } else { written() };
        self.finish(Command::Objective { term, maximise, name });
        Ok(())
    }

    /// The operands are the formula and any weights, of which the last counts.
    pub(crate) fn assert_soft(&mut self) -> Parsed {
        let formula = self.state.operands[0];
        self.expect_sort(formula, Sort::BOOL, "the soft assertion")?;
        let weight = match self.state.operands[1..].last() {
            Some(&weight) => self.constant_value(weight),
            None => Some(Rational::ONE),
        };
        let weight =
            weight.ok_or_else(|| self.state.closed.position.refused("the weight must be a number"))?;
        let group = self.id().unwrap_or_default();
        self.finish(Command::AssertSoft(formula, Box::new(weight), group));
        Ok(())
    }

    /// The value of a literal, a negation or a fraction.
    fn constant_value(&self, root: Term) -> Option<Rational> {
        const MOST_SYMBOLS: usize = 16;
        let mut open = vec![root];
        for _ in 0..MOST_SYMBOLS {
            match open.pop() {
                Some(term) if let Head::Apply(_) = self.terms.head(term) => break,
                Some(term) => open.extend(self.terms.args(term)),
                None => {
                    let value = Evaluator::default().evaluate(self.terms, &Model::default(), root);
                    return value.ok().and_then(Value::into_number);
                }
            }
        }
        None
    }
}
