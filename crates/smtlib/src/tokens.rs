//! The source of the grammar's tokens. A parenthesis and the word after it are one token, and leaves go
//! straight to the operand stack.

use terms::Term;

use crate::error::Parsed;
use crate::lexer::{Lexeme, is_simple_symbol};
use crate::names::{self, INDEXED, Indexed, Meaning, Name, Reserved};
use crate::parser::{Frame, Parser, State};
use crate::phrase::{BARE_COMMANDS, COMMANDS, Context, EXTRA_COMMANDS, Phrase, Symbol};
use crate::{hints, limits};

impl State<'_> {
    /// Consumes the parenthesis at the cursor.
    #[inline(always)]
    fn open(&mut self, inside: Context) -> Parsed {
        if self.frames.len() == self.frames.capacity() {
            self.deepen()?;
        }
        let (operands, position) = (self.operands.len() as u32, self.input.position());
        self.frames.push(Frame { head: Meaning::Unbound, operands, position, then: self.context.next() });
        self.input.advance(1);
        self.context = inside;
        Ok(())
    }

    /// The frames grow only here, so having room for one means being within the limit.
    #[cold]
    fn deepen(&mut self) -> Parsed {
        let Some(room @ 1..) = limits::NESTING.checked_sub(self.frames.len()) else {
            return Err(self.input.position().past_limit(limits::NESTING, "nested parentheses"));
        };
        self.frames.reserve_exact(self.frames.len().max(64).min(room));
        Ok(())
    }

    /// Consumes the parenthesis at the cursor.
    #[inline(always)]
    fn close(&mut self) -> Parsed<Phrase> {
        let Some(frame) = self.frames.pop() else {
            return Err(self.input.position().invalid("this `)` closes nothing"));
        };
        self.input.advance(1);
        (self.closed, self.context) = (frame, frame.then);
        Ok(Phrase::Close)
    }

    /// The token of the outermost application that the grammar has not been told of.
    #[inline(always)]
    fn repay(&mut self) -> Phrase {
        self.owed -= 1;
        if self.owed == 0 {
            self.context = Context::Arguments;
        }
        Phrase::Function
    }

    /// Consumes the next token if it is a symbol.
    #[inline(always)]
    fn symbol(&mut self) -> Parsed<Option<Symbol>> {
        let position = self.input.position();
        let Some(word) = self.input.scan().symbol(&mut self.scope.names) else { return self.any_symbol() };
        let name = word.name;
        self.input.commit(word.after.place());
        Ok(Some(Symbol { name, position }))
    }

    #[inline(never)]
    fn any_symbol(&mut self) -> Parsed<Option<Symbol>> {
        let Some((lexeme @ (Lexeme::Symbol | Lexeme::QuotedSymbol), length)) = self.input.lexeme()? else {
            return Ok(None);
        };
        let (name, position) = (self.intern(lexeme, length), self.input.position());
        self.input.advance_over_text(length);
        Ok(Some(Symbol { name, position }))
    }

    fn intern(&mut self, lexeme: Lexeme, length: usize) -> Name {
        let mut text = &self.input.rest()[..length];
        if let (Lexeme::QuotedSymbol, [_, bare @ .., _]) = (lexeme, text)
            && is_simple_symbol(bare)
            && !names::RESERVED.iter().any(|(word, _)| word.as_bytes() == bare)
        {
            text = bare;
        }
        self.scope.names.intern(text)
    }
}

impl Parser<'_, '_> {
    #[inline(always)]
    pub(crate) fn phrase(&mut self) -> Parsed<Phrase> {
        let state = &mut *self.state;
        match state.context {
            Context::Commands => return self.command_phrase(),
            Context::End => return Ok(Phrase::End),
            Context::Owed => return Ok(state.repay()),
            _ => {}
        }
        match (state.input.skip_blanks()?, state.context) {
            (Some(b')'), _) => state.close(),
            (None, _) => Err(self.truncated()),
            (
                _,
                Context::Arguments
                | Context::Term
                | Context::OneTerm
                | Context::Annotated
                | Context::Matched
                | Context::Qualified,
            ) => self.term_phrase(),
            (Some(b'('), Context::Bindings) => self.bindings(),
            (Some(first), Context::Cases) => self.case(first),
            (Some(first), _) => self.plain_phrase(first),
        }
    }

    #[inline(never)]
    fn term_phrase(&mut self) -> Parsed<Phrase> {
        loop {
            self.state.position = self.state.input.position();
            if self.fold_terms() {
                return Ok(Phrase::Term);
            }
            let state = &mut *self.state;
            if state.context == Context::Owed {
                return Ok(state.repay());
            }
            match state.input.skip_blanks()? {
                None => return Err(self.truncated()),
                Some(b')') => return state.close(),
                Some(b'(') => return self.compound(),
                Some(_) => {
                    let term = self.leaf()?;
                    self.state.operands.push(term);
                    if self.state.context != Context::Arguments {
                        self.state.context = self.state.context.next();
                        return Ok(Phrase::Term);
                    }
                }
            }
        }
    }

    /// Records the function of the innermost application.
    #[inline(always)]
    pub(crate) fn set_head(&mut self, head: Meaning) {
        if let Some(frame) = self.state.frames.last_mut() {
            frame.head = head;
        }
    }

    #[inline]
    fn compound(&mut self) -> Parsed<Phrase> {
        let state = &mut *self.state;
        let is_head = state.context == Context::Qualified;
        state.open(Context::Arguments)?;
        let Some(symbol) = state.symbol()? else {
            return match state.input.skip_blanks()? {
                None => Err(self.truncated()),
                Some(b'(') => {
                    (state.position, state.context) = (state.input.position(), Context::Qualified);
                    Ok(Phrase::Open)
                }
                Some(_) => Err(state.input.position().invalid("expected a function after `(`")),
            };
        };
        let (phrase, context) = match state.scope.names.meaning(symbol.name) {
            Meaning::Reserved(Reserved::Let) => return self.start_let(),
            Meaning::Reserved(Reserved::Annotation) => (Phrase::Annotation, Context::Annotated),
            Meaning::Reserved(Reserved::As) => (Phrase::As, Context::Plain),
            Meaning::Reserved(Reserved::Match) => (Phrase::Match, Context::Matched),
            Meaning::Reserved(Reserved::Indexed) if is_head && let Some(phrase) = self.start_indexed()? => {
                return Ok(phrase);
            }
            _ => {
                let head = self.function(symbol)?;
                self.set_head(head);
                (Phrase::Function, Context::Arguments)
            }
        };
        self.state.context = context;
        Ok(phrase)
    }

    /// Consumes the name after `((_`, and if it is known makes it the function of the outer parenthesis.
    fn start_indexed(&mut self) -> Parsed<Option<Phrase>> {
        let state = &mut *self.state;
        let name = state.symbol()?.map(|symbol| state.scope.names.text(symbol.name));
        let known = INDEXED.iter().find(|row| Some(row.0) == name.as_deref());
        let (Some(&(_, indexed)), [.., outer, _]) = (known, &mut state.frames[..]) else { return Ok(None) };
        outer.head = Meaning::Indexed(indexed);
        if indexed != Indexed::Tester || state.input.skip_blanks()? != Some(b'(') {
            return Ok(Some(Phrase::Indexed));
        }
        // Z3 also names a constructor by its signature.
        let position = state.input.position();
        state.open(Context::Plain)?;
        match state.symbol()?.map(|symbol| state.scope.names.meaning(symbol.name)) {
            Some(Meaning::Term(constructor)) => state.operands.push(constructor),
            _ => {
                return Err(
                    position.refused("expected a constructor, or its signature like `(red () Colour)`")
                );
            }
        }
        Ok(Some(Phrase::Signature))
    }

    /// The token for a case of `match` takes in its pattern, which must be bound before its term is read.
    #[inline(never)]
    fn case(&mut self, first: u8) -> Parsed<Phrase> {
        let position = self.state.input.position();
        if first == b'(' {
            self.state.open(Context::Term)?;
            if let Some(pattern) = self.state.symbol()? {
                return self.begin_case(pattern).map(Phrase::Case);
            }
        }
        Err(position.refused("expected a case like `(constructor term)`"))
    }

    #[inline(never)]
    fn leaf(&mut self) -> Parsed<Term> {
        let is_quoted = self.state.input.rest().starts_with(b"|");
        if let Some(symbol) = self.state.symbol()? {
            return self.constant(symbol, is_quoted);
        }
        let position = self.state.input.position();
        match self.state.input.lexeme()? {
            Some((Lexeme::Numeral, length)) => Ok(self.number(length)),
            Some((Lexeme::Number, length)) => match &self.state.input.rest()[..length] {
                [b'#', ..] => Err(position.outside("a bit-vector")),
                text if text.contains(&b'/') => Err(position.refused("a fraction is written like `(/ 1 2)`")),
                _ => Ok(self.number(length)),
            },
            Some((Lexeme::String, _)) => Err(position.outside("a string")),
            _ => Err(position.invalid("expected a term, found a keyword")),
        }
    }

    /// The token for `let` takes in the parenthesis of its bindings.
    #[inline]
    fn start_let(&mut self) -> Parsed<Phrase> {
        self.state.context = Context::Let;
        match self.state.input.skip_blanks()? {
            Some(b'(') => {
                self.state.open(Context::Bindings)?;
                match self.state.input.skip_blanks()? {
                    Some(b')') => Err(self.state.input.position().refused("`let` needs a binding")),
                    _ => Ok(Phrase::Let),
                }
            }
            Some(_) => Err(self.state.input.position().invalid("expected `(` and the bindings of `let`")),
            None => Err(self.truncated()),
        }
    }

    /// Reads whole bindings for as long as their terms fold.
    #[inline(never)]
    fn bindings(&mut self) -> Parsed<Phrase> {
        loop {
            self.state.open(Context::Term)?;
            let Some(symbol) = self.state.symbol()? else {
                return Err(self.state.input.position().invalid("expected the name of a variable"));
            };
            self.add_variable(symbol)?;
            if !self.fold_terms() {
                return Ok(Phrase::Variable);
            }
            if self.state.input.skip_blanks()? != Some(b')') {
                return Ok(Phrase::VariableTerm);
            }
            self.state.close()?;
            if self.state.input.skip_blanks()? != Some(b'(') {
                return Ok(Phrase::Bindings);
            }
        }
    }

    #[inline(never)]
    fn plain_phrase(&mut self, first: u8) -> Parsed<Phrase> {
        let state = &mut *self.state;
        state.position = state.input.position();
        let phrase = match (first, state.context) {
            (b'(', Context::TermList) => return state.open(Context::Term).map(|()| Phrase::Open),
            (b'(', Context::CaseList) => return state.open(Context::Cases).map(|()| Phrase::Open),
            (b'(', _) if state.input.peek(1)? == Some(b')') => {
                state.input.advance(2);
                Phrase::Empty
            }
            (b'(', _) => return state.open(Context::Plain).map(|()| Phrase::Open),
            _ => match state.symbol()? {
                Some(symbol) => {
                    state.symbols.push(symbol);
                    Phrase::Symbol(state.symbols.len() as u32 - 1)
                }
                None => self.literal()?,
            },
        };
        self.state.context = self.state.context.next();
        Ok(phrase)
    }

    #[inline(never)]
    fn literal(&mut self) -> Parsed<Phrase> {
        let Some((lexeme, length)) = self.state.input.lexeme()? else { return Err(self.truncated()) };
        let text = self.state.input.spelling(lexeme, length);
        self.state.input.advance_over_text(length);
        let is_of_objective = self.state.current.kind.is_objective() && self.state.frames.len() == 1;
        let phrase = match lexeme {
            Lexeme::Keyword if is_of_objective && text == ":id" => Phrase::Id,
            Lexeme::Keyword if is_of_objective && text == ":weight" => {
                self.state.context = Context::Weight;
                Phrase::Weight
            }
            Lexeme::Keyword if text == ":named" => Phrase::Named,
            Lexeme::Keyword => Phrase::Keyword,
            Lexeme::Numeral => Phrase::Numeral,
            Lexeme::String => Phrase::String,
            _ => Phrase::Number,
        };
        self.state.texts.push(text);
        Ok(phrase)
    }

    /// Carries out the plain assertions that come next, and then gives the token of another command.
    #[inline(never)]
    fn command_phrase(&mut self) -> Parsed<Phrase> {
        loop {
            let phrase = self.begin_command()?;
            if phrase != Phrase::AssertTerm || self.state.input.skip_blanks()? != Some(b')') {
                return Ok(phrase);
            }
            self.state.close()?;
            self.assert()?;
            if self.state.context == Context::End {
                return Ok(Phrase::End);
            }
        }
    }

    #[inline(always)]
    fn begin_command(&mut self) -> Parsed<Phrase> {
        self.state.input.hold(false);
        let mut first = self.state.input.skip_blanks();
        if self.sink.is_some() && self.state.input.rest().starts_with(b"(d") {
            self.fold_declarations();
            first = self.state.input.skip_blanks();
        }
        let state = &mut *self.state;
        state.begin(self.terms);
        match first? {
            None => return Ok(Phrase::End),
            Some(b'(') => state.open(Context::Term)?,
            Some(_) => return Err(hints::outside_command(&mut state.input)),
        }
        let mut scan = state.input.scan();
        if !scan.eat_word(b"assert") || state.keeps_assertion_text {
            return self.other_command();
        }
        state.input.commit(scan.place());
        state.current.kind = Phrase::Assert;
        Ok(if self.fold_terms() { Phrase::AssertTerm } else { Phrase::Assert })
    }

    #[inline(never)]
    fn other_command(&mut self) -> Parsed<Phrase> {
        let state = &mut *self.state;
        let length = match state.input.lexeme()? {
            Some((Lexeme::Symbol, length)) => length,
            Some(_) => return Err(state.input.position().invalid("expected the name of a command")),
            None => return Err(self.truncated()),
        };
        let word = &state.input.rest()[..length];
        let (phrase, context) = if let Some(&(_, phrase, context)) =
            COMMANDS.iter().chain(&EXTRA_COMMANDS).find(|row| row.0.as_bytes() == word)
        {
            (phrase, context)
        } else if let Some((_, command)) = BARE_COMMANDS.iter().find(|row| row.0.as_bytes() == word) {
            state.command = Some(command.clone());
            (Phrase::BareCommand, Context::Plain)
        } else {
            return Err(hints::unknown_command(word, state.input.position()));
        };
        state.input.advance(length);
        let is_repeated = matches!(phrase, Phrase::CheckSat | Phrase::Minimize | Phrase::Maximize);
        state.input.hold(is_repeated || context == Context::TermList || state.keeps_assertion_text);
        (state.current.kind, state.context) = (phrase, context);
        Ok(phrase)
    }
}
