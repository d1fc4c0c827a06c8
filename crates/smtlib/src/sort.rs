//! The grammar's actions for sorts. Each sort is left on the sort stack.

use terms::{Sort, Sorts};

use crate::error::{Error, Parsed};
use crate::names::{Meaning, Reserved};
use crate::parser::Parser;
use crate::phrase::Symbol;
use crate::scope::SortMeaning;
use crate::{Command, hints, limits};

/// The symbols of a sort in prefix order, or `None` if they are over the limit.
fn prefix_order(sorts: &Sorts, root: Sort) -> Option<Vec<Sort>> {
    let (mut order, mut stack) = (Vec::new(), vec![root]);
    while let Some(sort) = stack.pop() {
        order.push(sort);
        stack.extend(sorts.parts(sort).1.iter().rev());
        if order.len() + stack.len() > limits::SORT_SIZE {
            return None;
        }
    }
    Some(order)
}

/// `body` with the consecutive sorts from `first_parameter` on replaced by `arguments`.
fn instantiate(sorts: &mut Sorts, body: Sort, first_parameter: Sort, arguments: &[Sort]) -> Option<Sort> {
    let mut images = Vec::new();
    for sort in prefix_order(sorts, body)?.into_iter().rev() {
        let (symbol, parts) = sorts.parts(sort);
        let parts: Vec<_> = images.drain(images.len() - parts.len()..).rev().collect();
        let argument = arguments.get(sort.index().wrapping_sub(first_parameter.index()));
        images.push(argument.copied().unwrap_or_else(|| sorts.instance(symbol, &parts)));
    }
    images.pop()
}

impl Parser<'_, '_> {
    pub(crate) fn pop_sort(&mut self) -> Sort {
        self.state.sorts.pop().expect("the grammar has read a sort")
    }

    #[cold]
    fn unusable_sort(&self, symbol: Symbol) -> Box<Error> {
        let (scope, position) = (&self.state.scope, symbol.position);
        let text = scope.names.text(symbol.name);
        if scope.sort_meaning(symbol.name) == Some(SortMeaning::Refused) {
            self.refused_before(symbol)
        } else if scope.names.meaning(symbol.name) == Meaning::Reserved(Reserved::Indexed) {
            position.outside("an indexed sort, such as a bit-vector,")
        } else if hints::is_theory_sort(&text) {
            position.outside(format_args!("the sort `{text}`"))
        } else {
            self.unknown("sort", symbol)
        }
    }

    /// Checks the head of a sort before its arguments, whose syntax may belong to another theory.
    pub(crate) fn sort_head(&self, symbol: Symbol) -> Parsed {
        match self.state.scope.sort_meaning(symbol.name) {
            None | Some(SortMeaning::Refused) => Err(self.unusable_sort(symbol)),
            Some(_) => Ok(()),
        }
    }

    /// Applies `symbol` to the latest `count` sorts.
    #[inline]
    pub(crate) fn sort(&mut self, symbol: Symbol, count: u32) -> Parsed {
        let sort = match self.state.scope.sort_meaning(symbol.name) {
            Some(SortMeaning::Sort(sort)) if count == 0 => sort,
            _ => self.compound_sort(symbol, count as usize)?,
        };
        self.state.scope.has_numbers |= sort.is_numeric();
        self.state.sorts.push(sort);
        Ok(())
    }

    #[inline(never)]
    fn compound_sort(&mut self, symbol: Symbol, count: usize) -> Parsed<Sort> {
        let arguments = self.state.sorts.split_off(self.state.sorts.len() - count);
        let sorts = &mut self.terms.sorts;
        let (arity, sort) = match self.state.scope.sort_meaning(symbol.name) {
            None | Some(SortMeaning::Refused) => return Err(self.unusable_sort(symbol)),
            Some(SortMeaning::Sort(sort)) => (0, Some(sort)),
            Some(SortMeaning::Constructor(head)) if sorts.arity(head) != count => (sorts.arity(head), None),
            Some(SortMeaning::Constructor(head)) => (count, Some(sorts.instance(head, &arguments))),
            Some(SortMeaning::Alias { first_parameter, arity, body }) => {
                (arity as usize, instantiate(sorts, body, first_parameter, &arguments))
            }
        };
        if arity != count {
            let name = self.quoted(symbol.name);
            let message = format_args!("the sort {name} takes {arity} argument(s), not {count}");
            return Err(symbol.position.invalid(message));
        }
        sort.filter(|&sort| prefix_order(&self.terms.sorts, sort).is_some())
            .ok_or_else(|| symbol.position.past_limit(limits::SORT_SIZE, "symbols in a sort"))
    }

    /// `Int` and `Real` may be declared: they are free names in QF_UF.
    pub(crate) fn check_fresh_sort(&self, symbol: Symbol) -> Parsed {
        let scope = &self.state.scope;
        if scope.sort_meaning(symbol.name).is_none()
            || scope.names.with_text(symbol.name, |text| text == "Int" || text == "Real")
        {
            return Ok(());
        }
        Err(symbol
            .position
            .invalid(format_args!("the sort {} is already declared", self.quoted(symbol.name))))
    }

    fn new_sort(&mut self, symbol: Symbol, arity: usize) -> SortMeaning {
        let sorts = &mut self.terms.sorts;
        let head = self.state.scope.names.with_text(symbol.name, |text| sorts.declare(text, arity));
        if arity == 0 { SortMeaning::Sort(sorts.instance(head, &[])) } else { SortMeaning::Constructor(head) }
    }

    pub(crate) fn declare_sort(&mut self, symbol: Symbol) -> Parsed {
        let arity = self.count().unwrap_or(0);
        self.check_fresh_sort(symbol)?;
        if arity >= limits::SORT_SIZE as u64 {
            return Err(symbol.position.past_limit(limits::SORT_SIZE, "symbols in a sort"));
        }
        let meaning = self.new_sort(symbol, arity as usize);
        self.state.scope.set_sort_meaning(symbol.name, Some(meaning));
        self.finish_declaration();
        Ok(())
    }

    /// Polymorphism is not supported, so whatever uses the parameter is refused.
    pub(crate) fn declare_sort_parameter(&mut self, symbol: Symbol) {
        if self.state.scope.sort_meaning(symbol.name).is_none() {
            self.state.scope.set_sort_meaning(symbol.name, Some(SortMeaning::Refused));
        }
        self.finish(Command::Unsupported);
    }

    pub(crate) fn sort_parameter(&mut self, symbol: Symbol) -> Parsed {
        let parameters = &mut self.state.sort_parameters;
        if parameters.len() >= limits::SORT_SIZE {
            return Err(symbol.position.past_limit(limits::SORT_SIZE, "symbols in a sort"));
        }
        if parameters.iter().any(|&(name, _)| name == symbol.name) {
            return Err(symbol.position.invalid(format_args!("{} is bound twice", self.quoted(symbol.name))));
        }
        parameters.push((symbol.name, self.state.scope.sort_meaning(symbol.name)));
        let meaning = self.new_sort(symbol, 0);
        self.state.scope.set_sort_meaning(symbol.name, Some(meaning));
        Ok(())
    }

    pub(crate) fn define_sort(&mut self, symbol: Symbol) -> Parsed {
        let body = self.pop_sort();
        let (scope, parameters) = (&mut self.state.scope, &mut self.state.sort_parameters);
        let meaning = match parameters.first().and_then(|&(name, _)| scope.sort_meaning(name)) {
            Some(SortMeaning::Sort(first_parameter)) => {
                SortMeaning::Alias { first_parameter, arity: parameters.len() as u32, body }
            }
            _ => SortMeaning::Sort(body),
        };
        for (name, hidden) in parameters.drain(..) {
            scope.set_sort_meaning(name, hidden);
        }
        self.check_fresh_sort(symbol)?;
        self.state.scope.set_sort_meaning(symbol.name, Some(meaning));
        self.finish_declaration();
        Ok(())
    }
}
