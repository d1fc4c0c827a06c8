//! The grammar's actions for terms. Each leaves its result on the operand stack.

use hashbrown::HashSet;
use terms::{Callee, Head, Op, Sort, SortError, Term, Terms};

use crate::error::{Error, Parsed, Position};
use crate::hints::{self, quote};
use crate::names::{Meaning, Name, Reserved};
use crate::parser::Parser;
use crate::phrase::{Phrase, Symbol};
use crate::{ErrorKind, dialect, limits, number, print};

/// Keeps ids far from wrapping.
#[inline]
pub(crate) fn check_size(terms: &Terms, position: Position) -> Parsed {
    if terms.size() > limits::STORE {
        Err(position.past_limit(limits::STORE, "terms in scope"))
    } else {
        Ok(())
    }
}

impl Parser<'_, '_> {
    /// The term that a symbol stands for on its own. One that `is_quoted` is never a number.
    pub(crate) fn constant(&mut self, symbol: Symbol, is_quoted: bool) -> Parsed<Term> {
        let state = &mut *self.state;
        match state.scope.names.meaning(symbol.name) {
            Meaning::Term(term) => Ok(term),
            Meaning::Unbound
                if !is_quoted
                    && let Some(term) = state.scope.names.with_text(symbol.name, |word| {
                        word.starts_with('-').then(|| number::literal(self.terms, word))?
                    }) =>
            {
                state.scope.has_numbers = true;
                Ok(term)
            }
            Meaning::Unbound => self.member(symbol).unwrap_or_else(|| Err(self.unusable(symbol))),
            // So z3py prints a conjunction or disjunction of nothing.
            Meaning::Callee(callee)
                if let Head::Op(Op::And | Op::Or) = callee.head()
                    && let Ok(term) = self.terms.call(callee, &[]) =>
            {
                Ok(term)
            }
            Meaning::Callee(callee)
                if let Head::Apply(function) = callee.head()
                    && (state.current.kind, state.frames.len()) == (Phrase::GetValue, 2) =>
            {
                state.functions.push((state.operands.len(), function));
                Ok(Term::TRUE)
            }
            Meaning::Callee(callee) if let Head::Op(_) = callee.head() => {
                Err(symbol.position.invalid(format_args!("{} needs arguments", self.quoted(symbol.name))))
            }
            // Z3 reads a function as an array, and a higher-order solver as itself.
            Meaning::Callee(_) | Meaning::Macro(_) => {
                Err(symbol.position.refused(format_args!("{} needs arguments", self.quoted(symbol.name))))
            }
            _ => Err(self.unusable(symbol)),
        }
    }

    /// What a symbol stands for at the head of an application.
    pub(crate) fn function(&mut self, symbol: Symbol) -> Parsed<Meaning> {
        match self.state.scope.names.meaning(symbol.name) {
            head @ (Meaning::Callee(_) | Meaning::Macro(_)) => Ok(head),
            Meaning::Term(_) => {
                Err(symbol.position.invalid(format_args!("{} takes no arguments", self.quoted(symbol.name))))
            }
            Meaning::Unbound if let Some(head) = self.undeclared_function(symbol) => Ok(head),
            _ => Err(self.unusable(symbol)),
        }
    }

    pub(crate) fn quoted(&self, name: Name) -> String {
        self.state.scope.names.with_text(name, quote)
    }

    #[cold]
    fn unusable(&self, Symbol { name, position }: Symbol) -> Box<Error> {
        let text = self.state.scope.names.text(name);
        match self.state.scope.names.meaning(name) {
            Meaning::Reserved(Reserved::Quantifier) => {
                position.outside(format_args!("the quantifier `{text}`"))
            }
            Meaning::Reserved(Reserved::Indexed) => {
                position.outside("an indexed identifier, as for bit-vectors,")
            }
            Meaning::Reserved(_) => position.invalid(format_args!("`{text}` must follow `(`")),
            Meaning::Refused => self.refused_before(Symbol { name, position }),
            _ => match hints::theory_of_function(&text) {
                Some(theory) => position.outside(format_args!("{}, from {theory},", quote(&text))),
                None => self.unknown("symbol", Symbol { name, position }),
            },
        }
    }

    pub(crate) fn refused_before(&self, symbol: Symbol) -> Box<Error> {
        let name = self.quoted(symbol.name);
        symbol.position.refused(format_args!("the declaration of {name} was refused"))
    }

    pub(crate) fn unknown(&self, what: &str, symbol: Symbol) -> Box<Error> {
        let scope = &self.state.scope;
        if let Some(error) = self.left_open(&scope.names.spelling(symbol.name), symbol.position) {
            return error;
        }
        let kind = if scope.may_be_known(symbol.name) { ErrorKind::Refused } else { ErrorKind::Invalid };
        let mut error =
            symbol.position.error(kind, format_args!("unknown {what} {}", self.quoted(symbol.name)));
        error.unknown = Some(self.state.scope.names.text(symbol.name));
        error
    }

    /// Builds the application that has just been closed.
    #[inline(never)]
    pub(crate) fn apply(&mut self) -> Parsed {
        let state = &mut *self.state;
        let start = state.closed.operands as usize;
        let callee = match state.closed.head {
            Meaning::Callee(callee) => callee,
            Meaning::Indexed(indexed) => return self.apply_indexed(indexed),
            _ => return self.expand(),
        };
        let args = &state.operands[start..];
        let term = match state.chains.close(self.terms, callee, args, &state.frames) {
            Some(term) => {
                state.scope.note_join();
                term
            }
            None => match state.scope.apply(self.terms, callee, args, state.closed.position) {
                Ok(term) => term,
                Err(error) => self.apply_loosely(callee).ok_or_else(|| self.ill_sorted(error))?,
            },
        };
        self.state.operands.truncate(start);
        self.state.operands.push(term);
        Ok(())
    }

    #[inline(never)]
    fn expand(&mut self) -> Parsed {
        let state = &mut *self.state;
        let Meaning::Macro(index) = state.closed.head else { unreachable!("heads are functions") };
        let (definition, start) = (state.scope.macro_at(index), state.closed.operands as usize);
        if !state.scope.has_loose_sorts() {
            for (arg, &parameter) in state.operands[start..].iter_mut().zip(&definition.parameters) {
                *arg = self.terms.coerce(*arg, self.terms.sort(parameter));
            }
        }
        let (args, known) = (&state.operands[start..], self.terms.size());
        if let Err(error) = self.terms.check_arguments(&definition.parameters, args) {
            return Err(self.ill_sorted(error));
        }
        state.input.check_stop()?;
        check_size(self.terms, state.closed.position)?;
        let term = self.terms.substitute(definition.body, &definition.parameters, args);
        state.current.expanded += self.terms.size() - known;
        if state.current.expanded > limits::EXPANSION {
            return Err(state
                .closed
                .position
                .past_limit(limits::EXPANSION, "terms from macros in a command"));
        }
        state.operands.truncate(start);
        state.operands.push(term);
        Ok(())
    }

    #[cold]
    fn ill_sorted(&self, error: SortError) -> Box<Error> {
        let frame = &self.state.closed;
        let head = match frame.head {
            Meaning::Callee(callee) if let Head::Op(op) = callee.head() => quote(op.name()),
            Meaning::Callee(callee) if let Head::Apply(function) = callee.head() => {
                quote(self.terms.name(function))
            }
            Meaning::Callee(callee) => quote(if callee == Callee::QUOTIENT { "/" } else { "to_real" }),
            Meaning::Macro(index) => self.quoted(self.state.scope.macro_at(index).name),
            _ => unreachable!("heads are functions"),
        };
        let mut fault = match error {
            SortError::Arity { .. } => frame.position.invalid(format_args!("{head}: {error}")),
            SortError::Argument { position, expected, found } => self.wrong_sort(
                frame.position,
                &format!("argument {} of {head}", position + 1),
                expected,
                found,
            ),
        };
        if dialect::is_tolerated(frame.head, error) {
            fault.kind = ErrorKind::Refused;
        }
        fault
    }

    #[cold]
    fn wrong_sort(&self, position: Position, what: &str, expected: Sort, found: Sort) -> Box<Error> {
        // Z3 turns either kind of number into the other.
        let kind =
            if expected.is_numeric() && found.is_numeric() { ErrorKind::Refused } else { ErrorKind::Invalid };
        let [expected, found] = [expected, found].map(|sort| print::sort(&self.terms.sorts, sort));
        position.error(kind, format_args!("{what} has sort {found}, not {expected}"))
    }

    #[inline]
    pub(crate) fn expect_sort(&self, term: Term, expected: Sort, what: &str) -> Parsed {
        match self.terms.sort(term) {
            found if found == expected => Ok(()),
            found => Err(self.wrong_sort(self.state.closed.position, what, expected, found)),
        }
    }

    #[inline]
    pub(crate) fn top_operand(&self) -> Term {
        self.state.operands[self.state.operands.len() - 1]
    }

    fn check_qualifier(&mut self) -> Parsed {
        let sort = self.pop_sort();
        self.expect_sort(self.top_operand(), sort, "the term under `as`")
    }

    pub(crate) fn qualified_constant(&mut self, symbol: Symbol) -> Parsed {
        let term = self.constant(symbol, false)?;
        self.state.operands.push(term);
        self.check_qualifier()
    }

    pub(crate) fn qualified_head(&mut self, symbol: Symbol) -> Parsed {
        self.function(symbol).map(|head| self.set_head(head))
    }

    pub(crate) fn apply_qualified(&mut self) -> Parsed {
        self.apply()?;
        self.check_qualifier()
    }

    #[inline]
    pub(crate) fn check_bindable(&self, symbol: Symbol) -> Parsed {
        match self.state.scope.names.meaning(symbol.name) {
            Meaning::Reserved(_) => Err(self.taken(symbol, false)),
            _ => Ok(()),
        }
    }

    #[inline]
    pub(crate) fn add_variable(&mut self, symbol: Symbol) -> Parsed {
        self.check_bindable(symbol)?;
        self.state.variables.push(symbol.name);
        Ok(())
    }

    /// Binds the variables of the list that has just been closed, and returns their number.
    #[inline]
    pub(crate) fn begin_let(&mut self) -> Parsed<u32> {
        let state = &mut *self.state;
        let start = state.closed.operands as usize;
        let values = &state.operands[start..];
        let (count, first) = (values.len(), state.variables.len() - values.len());
        if let Err(name) = state.scope.bind(&state.variables[first..], values) {
            return Err(self.bound_twice(name));
        }
        state.variables.truncate(first);
        state.operands.truncate(start);
        Ok(count as u32)
    }

    #[cold]
    pub(crate) fn bound_twice(&self, name: Name) -> Box<Error> {
        self.state.closed.position.refused(format_args!("{} is bound twice in this list", self.quoted(name)))
    }

    #[inline]
    pub(crate) fn end_let(&mut self, count: u32) {
        self.state.scope.unbind(count as usize);
    }

    /// Fails unless `symbol` may be declared, with the sort stack as its domain.
    #[inline]
    pub(crate) fn check_fresh(&mut self, symbol: Symbol, range: Sort) -> Parsed {
        match self.state.scope.names.meaning(symbol.name) {
            Meaning::Unbound => Ok(()),
            meaning => self.check_shadowing(symbol, meaning, range),
        }
    }

    /// Arithmetic operators may be declared anew: they are free names in QF_UF.
    #[cold]
    fn check_shadowing(&mut self, symbol: Symbol, meaning: Meaning, range: Sort) -> Parsed {
        let (terms, domain) = (&*self.terms, &self.state.sorts);
        let is_repeated = match meaning {
            Meaning::Callee(callee) => match callee.head() {
                Head::Op(op) if dialect::is_arithmetic(op) => {
                    self.state.scope.note_loose_sorts();
                    return Ok(());
                }
                Head::Apply(function) => terms.domain(function) == domain && terms.range(function) == range,
                _ => false,
            },
            Meaning::Term(term) => domain.is_empty() && terms.sort(term) == range,
            Meaning::Macro(index) => {
                let definition = self.state.scope.macro_at(index);
                let parameters = definition.parameters.iter().map(|&parameter| terms.sort(parameter));
                parameters.eq(domain.iter().copied()) && terms.sort(definition.body) == range
            }
            _ => meaning == Meaning::Refused,
        };
        Err(self.taken(symbol, is_repeated))
    }

    /// Other solvers let a name have several meanings, so only a repeated declaration is a plain mistake.
    #[cold]
    fn taken(&self, Symbol { name, position }: Symbol, is_repeated: bool) -> Box<Error> {
        let why = match self.state.scope.names.meaning(name) {
            Meaning::Reserved(_) => "a reserved word",
            Meaning::Callee(callee) if let Head::Op(_) = callee.head() => "a built-in operator",
            _ if is_repeated => "already declared",
            _ => "already declared, and overloading is not supported",
        };
        let kind = if is_repeated { ErrorKind::Invalid } else { ErrorKind::Refused };
        position.error(kind, format_args!("{} is {why}", self.quoted(name)))
    }

    /// Gives the latest term a name.
    pub(crate) fn label(&mut self, symbol: Symbol) -> Parsed {
        let (term, outer_sorts) = (self.top_operand(), std::mem::take(&mut self.state.sorts));
        self.check_fresh(symbol, self.terms.sort(term))?;
        self.state.sorts = outer_sorts;
        if self.mentions_parameter(term) {
            return Err(symbol.position.invalid("a named term cannot depend on parameters"));
        }
        self.state.scope.label(symbol.name, term);
        Ok(())
    }

    fn mentions_parameter(&self, root: Term) -> bool {
        let Some(&oldest) = self.state.parameters.iter().min() else { return false };
        let (mut stack, mut seen) = (vec![root], HashSet::new());
        while let Some(term) = stack.pop() {
            if term >= oldest && seen.insert(term) {
                stack.extend(self.terms.args(term));
            }
        }
        self.state.parameters.iter().any(|parameter| seen.contains(parameter))
    }
}
