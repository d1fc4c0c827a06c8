//! The grammar's actions for declarations and the other commands.

use terms::Sort;

use crate::error::Parsed;
use crate::names::Meaning;
use crate::parser::Parser;
use crate::phrase::{Context, Symbol};
use crate::scope::Macro;
use crate::term::check_size;
use crate::{Attribute, Command, Subject};

impl Parser<'_, '_> {
    /// Ends the run of the grammar with a command for the caller.
    pub(crate) fn finish(&mut self, command: Command) {
        (self.state.command, self.state.context) = (Some(command), Context::End);
    }

    #[inline]
    pub(crate) fn finish_declaration(&mut self) {
        if self.sink.is_none() {
            self.finish(Command::Done);
        }
    }

    pub(crate) fn finish_bare_command(&mut self) {
        self.state.context = Context::End;
    }

    #[inline]
    pub(crate) fn assert(&mut self) -> Parsed {
        let term = self.top_operand();
        self.expect_sort(term, Sort::BOOL, "the assertion")?;
        check_size(self.terms, self.state.closed.position)?;
        let state = &mut *self.state;
        state.operands.clear();
        state.stack.has_assertions = true;
        let is_plain = state.scope.labels().len() == state.current.labels;
        if !(is_plain && self.sink.as_mut().is_some_and(|sink| sink(self.terms, term))) {
            let labels = &state.scope.labels()[state.current.labels..];
            let name =
                labels.iter().rfind(|label| label.1 == term).map(|label| state.scope.names.text(label.0));
            self.finish(Command::Assert(term, name));
        }
        Ok(())
    }

    /// The sort stack holds the domain and then the range.
    #[inline]
    pub(crate) fn declare_function(&mut self, symbol: Symbol) -> Parsed {
        let range = self.pop_sort();
        self.check_fresh(symbol, range)?;
        self.state.scope.declare_function(self.terms, symbol.name, &self.state.sorts, range);
        self.state.sorts.clear();
        self.finish_declaration();
        Ok(())
    }

    pub(crate) fn parameter(&mut self, symbol: Symbol) -> Parsed {
        let (sort, position) = (self.pop_sort(), self.state.parameters.len() as u32);
        self.state.parameters.push(self.state.scope.parameter(self.terms, position, sort));
        self.add_variable(symbol)
    }

    pub(crate) fn bind_parameters(&mut self) -> Parsed {
        let state = &mut *self.state;
        let bound = state.scope.bind(&state.variables, &state.parameters);
        state.variables.clear();
        bound.map_err(|name| self.bound_twice(name))
    }

    pub(crate) fn define_function(&mut self, symbol: Symbol) -> Parsed {
        self.state.scope.unbind(self.state.parameters.len());
        let sort = self.pop_sort();
        let body = self.terms.coerce(self.top_operand(), sort);
        self.state.sorts.extend(self.state.parameters.iter().map(|&parameter| self.terms.sort(parameter)));
        self.check_fresh(symbol, sort)?;
        self.state.sorts.clear();
        self.expect_sort(body, sort, "the body of the definition")?;
        let state = &mut *self.state;
        if state.parameters.is_empty() {
            state.scope.declare(symbol.name, Meaning::Term(body));
        } else {
            let parameters = state.parameters.drain(..).collect();
            state.scope.define_macro(Macro { name: symbol.name, parameters, body });
        }
        state.operands.clear();
        self.finish_declaration();
        Ok(())
    }

    pub(crate) fn check_sat(&mut self) -> Parsed {
        let assumptions = self.state.operands.clone();
        assumptions.iter().try_for_each(|&term| self.expect_sort(term, Sort::BOOL, "an assumption"))?;
        self.finish(Command::CheckSat(assumptions));
        Ok(())
    }

    pub(crate) fn get_value(&mut self) {
        let mut subjects: Vec<_> = self.state.operands.iter().copied().map(Subject::Term).collect();
        for &(position, function) in &self.state.functions {
            subjects[position] = Subject::Function(function);
        }
        self.finish(Command::GetValue(subjects));
    }

    pub(crate) fn eval(&mut self) {
        self.finish(Command::Eval(self.top_operand()));
    }

    pub(crate) fn set_logic(&mut self, logic: Symbol) {
        let logic = self.state.scope.names.text(logic.name);
        if logic.starts_with("HO_") {
            self.state.scope.note_loose_sorts();
        }
        self.finish(Command::SetLogic(logic));
    }

    /// The text of the command's first literal or keyword.
    fn first_text(&mut self) -> String {
        self.state.texts.drain(..).next().unwrap_or_default()
    }

    /// The command's numeral, if it has one. It saturates.
    pub(crate) fn count(&mut self) -> Option<u64> {
        self.state.texts.pop().map(|digits| digits.parse().unwrap_or(u64::MAX))
    }

    pub(crate) fn finish_with_text(&mut self, command: fn(String) -> Command) {
        let text = self.first_text();
        self.finish(command(text));
    }

    /// The command's keyword and its value.
    pub(crate) fn attribute(&mut self) -> (String, Attribute) {
        (self.first_text(), self.state.value.take().unwrap_or(Attribute::Other))
    }

    pub(crate) fn set_info(&mut self) {
        let (keyword, value) = self.attribute();
        self.finish(Command::SetInfo(keyword, value));
    }

    pub(crate) fn symbol_value(&mut self, symbol: Symbol) {
        self.state.value = Some(Attribute::Symbol(self.state.scope.names.text(symbol.name)));
    }

    pub(crate) fn text_value(&mut self, kind: fn(String) -> Attribute) {
        self.state.value = self.state.texts.pop().map(kind);
    }
}
