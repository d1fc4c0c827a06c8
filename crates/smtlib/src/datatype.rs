//! The grammar's actions for enumerations, which are the datatypes whose constructors are all constants.

use terms::{Head, Op, Sort, Term};

use crate::error::Parsed;
use crate::names::{Meaning, Name, Reserved};
use crate::parser::Parser;
use crate::phrase::Symbol;
use crate::scope::SortMeaning;

pub(crate) const NOT_AN_ENUMERATION: &str = "a datatype with fields or parameters";

impl Parser<'_, '_> {
    /// Notes that the constructors of one datatype have all been read.
    pub(crate) fn end_constructors(&mut self) {
        self.state.constructor_ends.push(self.state.symbols.len());
    }

    /// The command's symbols are `named` sorts and then their constructors. With none named, which is the
    /// form of SMT-LIB 2.5, each sort comes just before its own constructors.
    pub(crate) fn declare_enumerations(&mut self, named: usize) -> Parsed {
        let (symbols, ends) = (self.state.symbols.clone(), std::mem::take(&mut self.state.constructor_ends));
        let position = self.state.closed.position;
        let is_par = |symbol: &Symbol| self.state.scope.names.with_text(symbol.name, |text| text == "par");
        if self.state.texts.iter().any(|arity| arity != "0") || symbols.iter().any(is_par) {
            return Err(position.outside(NOT_AN_ENUMERATION));
        }
        if named != 0 && named != ends.len() {
            return Err(position.invalid(format_args!("{named} sort(s) have {} definition(s)", ends.len())));
        }
        let mut start = named;
        for (index, end) in ends.into_iter().enumerate() {
            let (sort, constructors) = match named {
                0 => (symbols[start], &symbols[start + 1..end]),
                _ => (symbols[index], &symbols[start..end]),
            };
            self.declare_enumeration(sort, constructors)?;
            start = end;
        }
        self.finish_declaration();
        Ok(())
    }

    fn declare_enumeration(&mut self, symbol: Symbol, constructors: &[Symbol]) -> Parsed {
        self.check_fresh_sort(symbol)?;
        if constructors.is_empty() {
            return Err(symbol.position.invalid("a datatype needs a constructor"));
        }
        let text = |symbol: &Symbol| self.state.scope.names.text(symbol.name);
        let names: Vec<_> = constructors.iter().map(text).collect();
        let sort = self.terms.declare_enumeration(&text(&symbol), &names);
        self.state.scope.set_sort_meaning(symbol.name, Some(SortMeaning::Sort(sort)));
        for (&constructor, member) in constructors.iter().zip(self.members(sort).to_vec()) {
            self.check_fresh(constructor, sort)?;
            self.state.scope.declare_tentatively(constructor.name, member);
        }
        Ok(())
    }

    fn members(&self, sort: Sort) -> &[Term] {
        self.terms.members(sort).unwrap_or_default()
    }

    pub(crate) fn is_constructor(&self, term: Term) -> bool {
        matches!(self.terms.head(term), Head::Apply(function) if self.terms.member_number(function).is_some())
            && self.terms.members(self.terms.sort(term)).is_some()
    }

    /// The member of `sort` that has this name, even if a variable hides it.
    fn constructor_named(&self, name: Name, sort: Sort) -> Option<Term> {
        let names = &self.state.scope.names;
        let has_name = |&term: &Term| match self.terms.head(term) {
            Head::Apply(function) => names.with_text(name, |text| self.terms.name(function) == text),
            _ => false,
        };
        match names.meaning(name) {
            Meaning::Term(term)
                if self.terms.sort(term) == sort && self.is_constructor(term) && has_name(&term) =>
            {
                Some(term)
            }
            _ => self.members(sort).iter().copied().find(has_name),
        }
    }

    /// Starts a case of `match`, and returns how many variables it binds. Its operand is the constructor, or
    /// the subject itself if the pattern takes any value.
    pub(crate) fn begin_case(&mut self, pattern: Symbol) -> Parsed<u32> {
        let [.., cases, _] = self.state.frames[..] else { unreachable!("a case stands in a list") };
        let subject = self.state.operands[cases.operands as usize - 1];
        let sort = self.terms.sort(subject);
        if self.terms.members(sort).is_none() {
            return Err(cases.position.invalid("`match` needs a term whose sort is a datatype"));
        }
        let constructor = self.constructor_named(pattern.name, sort);
        self.state.operands.push(constructor.unwrap_or(subject));
        if constructor.is_some()
            || self.state.scope.names.meaning(pattern.name) == Meaning::Reserved(Reserved::Indexed)
        {
            return Ok(0);
        }
        self.check_bindable(pattern)?;
        self.state.scope.bind(&[pattern.name], &[subject]).map_err(|name| self.bound_twice(name))?;
        Ok(1)
    }

    /// Turns the `match` that has just been closed into a chain of `ite`s.
    pub(crate) fn end_match(&mut self) -> Parsed {
        let operands = self.state.operands.split_off(self.state.closed.operands as usize);
        let (subject, (cases, _)) = (operands[0], operands[1..].as_chunks());
        let (&[_, mut result], earlier) = cases.split_last().expect("the grammar has read a case");
        let mut patterns: Vec<_> = cases.iter().map(|&[pattern, _]| pattern).collect();
        patterns.sort_unstable();
        patterns.dedup();
        if !patterns.contains(&subject) && patterns.len() < self.members(self.terms.sort(subject)).len() {
            return Err(self.state.closed.position.refused("this `match` leaves out a constructor"));
        }
        for &[pattern, body] in earlier.iter().rev() {
            let is_taken = self.terms.op(Op::Eq, &[subject, pattern]);
            let choice = is_taken
                .and_then(|is_taken| self.terms.call_coerced(Op::Ite.into(), &[is_taken, body, result]));
            result = choice.map_err(|_| {
                self.state.closed.position.refused("the cases of this `match` differ in sort")
            })?;
        }
        self.state.operands.push(result);
        Ok(())
    }
}
