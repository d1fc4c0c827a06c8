//! The public face of the parser.

use std::io::Read;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use hashbrown::HashSet;
use terms::{Function, Head, Term, Terms};

use crate::error::{Error, ErrorKind, Position};
use crate::input::{Excerpt, Input};
use crate::names::Meaning;
use crate::parser::{Parser, Sink, State};
use crate::phrase::{Context, Phrase};
use crate::scope::{Scope, SortMeaning};
use crate::{Command, Token, hints, lexer};

/// Reads commands, terms or tokens from a stream, and keeps the scopes of their symbols.
///
/// Every call must be given the same term store. The reader carries out declarations, definitions, `push`,
/// `pop` and the resets on its symbols. After a `pop`, the caller may truncate its terms to match.
pub struct Reader<'a> {
    state: Box<State<'a>>,
}

impl<'a> Reader<'a> {
    /// A reader that knows the built-in symbols. It buffers `source` itself.
    pub fn new(source: impl Read + 'a, terms: &Terms) -> Self {
        Self { state: Box::new(State::new(Input::new(source), Scope::new(), terms)) }
    }

    /// Goes on with another source in the same scope.
    pub fn with_source<'b>(self, source: impl Read + 'b, terms: &Terms) -> Reader<'b> {
        Reader { state: Box::new(State::new(Input::new(source), self.state.scope, terms)) }
    }

    /// Lends the scope to a reader of another source, and then takes back the names and terms that it has made.
    pub fn read_aside<T>(
        &mut self,
        source: impl Read,
        terms: &mut Terms,
        read: impl FnOnce(&mut Reader, &mut Terms) -> T,
    ) -> T {
        let (before, scope) =
            (self.state.scope.checkpoint(terms), std::mem::replace(&mut self.state.scope, Scope::new()));
        let mut aside = Reader { state: Box::new(State::new(Input::new(source), scope, terms)) };
        let result = read(&mut aside, terms);
        self.state.scope = aside.state.scope;
        self.state.scope.restore(before);
        terms.truncate(before.terms);
        result
    }

    /// Makes reading end with [`ErrorKind::Stopped`] soon after `stop` is raised.
    pub fn stop_on(&mut self, stop: Arc<AtomicBool>) {
        self.state.input.stop = Some(stop);
    }

    /// The next command, or `None` at the end. Nothing past its closing parenthesis is awaited.
    ///
    /// A command that fails is skipped, and `terms` is truncated to what it was before.
    pub fn command(&mut self, terms: &mut Terms) -> Result<Option<Command>, Error> {
        self.read(terms, None)
    }

    /// Like [`Self::command`] but faster: it passes over declarations, and over each assertion that names
    /// nothing and for which `sink` returns `true`.
    pub fn command_after_assertions(
        &mut self,
        terms: &mut Terms,
        mut sink: impl FnMut(&Terms, Term) -> bool,
    ) -> Result<Option<Command>, Error> {
        self.read(terms, Some(&mut sink))
    }

    fn read<'r>(
        &'r mut self,
        terms: &'r mut Terms,
        sink: Option<Sink<'_>>,
    ) -> Result<Option<Command>, Error> {
        let sink = sink.map(|sink| -> Sink<'_> { sink });
        match (Parser { state: &mut self.state, terms, sink }).run(Context::Commands) {
            Ok(()) => Ok(self.state.command.take()),
            Err(error) => Err(self.recover(terms, *error)),
        }
    }

    fn recover(&mut self, terms: &mut Terms, mut error: Error) -> Error {
        let subject = self.state.symbols.first().map(|symbol| self.state.scope.names.spelling(symbol.name));
        self.retract(terms);
        let state = &mut *self.state;
        if error.kind == ErrorKind::Invalid
            && error.unknown.is_none()
            && state.scope.has_loose_sorts()
            && (state.current.kind.is_objective()
                || matches!(state.current.kind, Phrase::Assert | Phrase::DefineFun | Phrase::DefineConst))
        {
            error.kind = ErrorKind::Refused;
        }
        if matches!(error.kind, ErrorKind::Refused | ErrorKind::RefusedAssertion) {
            state.scope.note_refusal();
            let subject = subject.map(|spelling| state.scope.names.intern(&spelling));
            match (state.current.kind, subject) {
                (kind, _) if kind == Phrase::Assert || kind.is_objective() => {
                    error.kind = ErrorKind::RefusedAssertion;
                }
                // Its constructors may overload other names.
                (Phrase::DeclareDatatype | Phrase::DeclareDatatypes, _) => state.scope.note_loose_sorts(),
                (Phrase::DeclareSort | Phrase::DefineSort, Some(name))
                    if state.scope.sort_meaning(name).is_none() =>
                {
                    state.scope.set_sort_meaning(name, Some(SortMeaning::Refused));
                }
                (
                    Phrase::DeclareFun | Phrase::DeclareConst | Phrase::DefineFun | Phrase::DefineConst,
                    Some(name),
                ) => match state.scope.names.meaning(name) {
                    Meaning::Unbound => state.scope.declare(name, Meaning::Refused),
                    _ => state.scope.note_loose_sorts(),
                },
                _ => {}
            }
        }
        state.input.hold(false);
        if matches!(error.kind, ErrorKind::Foreign | ErrorKind::Unreadable | ErrorKind::Stopped) {
            state.input.close();
        } else {
            // Outside any command, the stray text is still ahead.
            let is_closed = state.frames.is_empty() && state.current.kind != Phrase::Term;
            state.unclosed = (!is_closed).then_some(state.frames.len());
        }
        error
    }

    /// Undoes the last command, with the names that it gave, and truncates `terms` to what it was before.
    /// The command must be an assertion, a query or a question about the last one.
    pub fn retract(&mut self, terms: &mut Terms) {
        self.state.scope.restore(self.state.current.before);
        terms.truncate(self.state.current.before.terms);
    }

    /// Retracts an assertion that the caller refuses. Its names may be used later, so from here on an
    /// unknown symbol counts as refused too.
    pub fn refuse(&mut self, terms: &mut Terms) {
        self.retract(terms);
        self.state.scope.note_refusal();
    }

    /// Reads one term in the present scope. The names that it gives with `:named` stay in scope.
    #[inline]
    pub fn term(&mut self, terms: &mut Terms) -> Result<Term, Error> {
        self.state.input.skip_blanks().map_err(|error| *error)?;
        if let Some(word) = self.state.input.scan().known(&self.state.scope.names)
            && let Meaning::Term(term) = word.meaning
        {
            self.state.current.position = self.state.input.position();
            self.state.input.commit(word.after.place());
            return Ok(term);
        }
        self.compound_term(terms)
    }

    fn compound_term(&mut self, terms: &mut Terms) -> Result<Term, Error> {
        self.state.begin(terms);
        if let Some(term) = self.state.named_term(terms) {
            return Ok(term);
        }
        self.retract(terms);
        match (Parser { state: &mut self.state, terms, sink: None }).run(Context::OneTerm) {
            Ok(()) => Ok(self.state.operands[0]),
            Err(error) => {
                self.retract(terms);
                Err(*error)
            }
        }
    }

    /// The next token and its position, or `None` at the end.
    pub fn token(&mut self) -> Result<Option<(Token, Position)>, Error> {
        self.state.input.token().map_err(|error| *error)
    }

    /// Consumes `text` if it comes next and is at hand. It is printable ASCII that ends where a token does. This and
    /// [`Self::word`] only spare the cost of [`Self::token`], which must be tried if they fail.
    #[inline]
    pub fn eat<const N: usize>(&mut self, text: &[u8; N]) -> bool {
        let mut scan = self.state.input.scan();
        scan.next_byte();
        let (is_next, place) = (scan.eat(text), scan.place());
        self.state.input.commit(place);
        is_next
    }

    /// Consumes a plain symbol of letters, digits and `_`, if one comes next and is at hand.
    #[inline]
    pub fn word(&mut self, word: &mut Vec<u8>) -> bool {
        self.eat(&[]);
        let rest = self.state.input.rest();
        let length = rest.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_').count();
        let is_whole = rest.first().is_some_and(u8::is_ascii_alphabetic)
            && matches!(rest.get(length), Some(b' ' | b')'));
        if is_whole {
            rest[..length].clone_into(word);
            self.state.input.advance(length);
        }
        is_whole
    }

    /// Where the next token starts, after [`Self::peek`].
    pub fn next_position(&self) -> Position {
        self.state.input.position()
    }

    /// The first byte of the next token, which is not consumed, or `None` at the end.
    #[inline]
    pub fn peek(&mut self) -> Result<Option<u8>, Error> {
        self.state.input.skip_blanks().map_err(|error| *error)
    }

    /// How many levels `push` has opened.
    pub fn depth(&self) -> u64 {
        self.state.stack.depth
    }

    /// Whether symbols outlive their scope, so that the caller must keep their terms at a `pop`.
    pub fn has_global_declarations(&self) -> bool {
        self.state.stack.is_global
    }

    /// Sets what `:global-declarations` is before the first command, and after each `reset`.
    pub fn start_with_global_declarations(&mut self, on: bool) {
        (self.state.stack.is_global, self.state.stack.starts_global) = (on, on);
    }

    /// Where the last command or term starts.
    pub fn position(&self) -> Position {
        self.state.current.position
    }

    /// Where a term with a numeric argument was first written, unless a macro made it.
    pub fn position_of(&self, term: Term) -> Option<Position> {
        let positions = &self.state.scope.positions;
        positions.binary_search_by_key(&term, |entry| entry.0).ok().map(|index| positions[index].1)
    }

    /// The source around a position, if it was read recently.
    pub fn excerpt(&self, position: Position) -> Option<Excerpt> {
        self.state.input.excerpt(position)
    }

    /// A known symbol, sort or command that is spelt much like `unknown`.
    pub fn near_miss(&self, unknown: &str) -> Option<String> {
        let scope = &self.state.scope;
        let known = scope.names.all().filter(|&name| scope.is_known(name));
        let known = known.map(|name| scope.names.text(name)).chain(hints::command_names().map(str::to_owned));
        hints::near_miss(unknown, known.filter(|text| text != unknown))
    }

    /// Whether an `and` directly inside an `and` is read as part of it, and the same for `or`. That saves
    /// time and memory, but a proof must start from the terms as written. It is off at first.
    pub fn join_chains(&mut self, on: bool) {
        self.state.chains.is_on = on;
    }

    /// Whether [`Self::join_chains`] has altered a term that is in scope.
    pub fn has_joined_chains(&self) -> bool {
        self.state.scope.has_join()
    }

    /// Whether [`Self::written_terms`] works for `assert` too.
    pub fn keep_assertion_text(&mut self, on: bool) {
        self.state.keeps_assertion_text = on;
    }

    /// The terms of the last `get-value` or query, as they were written.
    pub fn written_terms(&self) -> Vec<String> {
        let is_listed = matches!(self.state.current.kind, Phrase::GetValue | Phrase::CheckSatAssuming);
        lexer::expressions(self.state.input.held(), usize::from(is_listed))
    }

    /// The terms in scope that were `:named`, in the order of naming.
    pub fn labels(&self) -> impl Iterator<Item = (String, Term)> {
        self.state.scope.labels().iter().map(|&(name, term)| (self.state.scope.names.text(name), term))
    }

    /// The names that the last command gave with `:named`.
    pub(crate) fn new_labels(&self) -> impl Iterator<Item = String> {
        let labels = self.state.scope.labels().iter().skip(self.state.current.labels);
        labels.map(|&(name, _)| self.state.scope.names.text(name))
    }

    /// The functions and constants of `terms` that a model interprets: not members, nor macro parameters.
    pub fn functions(&self, terms: &Terms) -> Vec<Function> {
        let internal = self.state.scope.parameters().filter_map(|parameter| match terms.head(parameter) {
            Head::Apply(function) => Some(function),
            _ => None,
        });
        let internal: HashSet<_> = internal.collect();
        let is_free =
            |&function: &Function| !internal.contains(&function) && terms.member_number(function).is_none();
        (0..terms.function_count()).map(Function::from_index).filter(is_free).collect()
    }
}
