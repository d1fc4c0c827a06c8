//! The state that the token source and the grammar's actions share, and one run of the grammar.

use std::cell::RefCell;

use lalrpop_util::ParseError;
use terms::{Function, Sort, Term, Terms};

use crate::chains::Chains;
use crate::datatype::NOT_AN_ENUMERATION;
use crate::error::{Error, Parsed, Position};
use crate::grammar::{OneTermParser, ScriptParser};
use crate::input::Input;
use crate::lexer::Lexeme;
use crate::names::{Meaning, Name};
use crate::phrase::{Context, Phrase, Symbol};
use crate::scope::{Checkpoint, Scope, SortMeaning};
use crate::stack::Stack;
use crate::{Attribute, Command, hints};

/// An open parenthesis.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    /// The function, if it starts an application.
    pub(crate) head: Meaning,
    /// Where its own operands start on the stack.
    pub(crate) operands: u32,
    pub(crate) position: Position,
    /// The context after its closing parenthesis.
    pub(crate) then: Context,
}

/// What is known of the command being read, or of the last one.
pub(crate) struct Current {
    pub(crate) kind: Phrase,
    pub(crate) position: Position,
    pub(crate) before: Checkpoint,
    /// How many labels there were before it.
    pub(crate) labels: usize,
    /// How many terms macros have added.
    pub(crate) expanded: usize,
}

/// All that a reader keeps from one run of the grammar to the next.
pub(crate) struct State<'a> {
    pub(crate) input: Input<'a>,
    pub(crate) scope: Scope,
    pub(crate) stack: Stack,
    pub(crate) context: Context,
    pub(crate) frames: Vec<Frame>,
    /// The frame of the latest closing parenthesis.
    pub(crate) closed: Frame,
    /// In `Context::Owed`, how many of the innermost frames the grammar has not been told of.
    pub(crate) owed: usize,
    /// The command's symbols outside terms. The first is the one that it declares.
    pub(crate) symbols: Vec<Symbol>,
    /// Where the constructors of each datatype end among those.
    pub(crate) constructor_ends: Vec<usize>,
    pub(crate) operands: Vec<Term>,
    pub(crate) openings: Vec<crate::named::Opening>,
    /// The functions that `get-value` asks about, each with the operand that keeps its place.
    pub(crate) functions: Vec<(usize, Function)>,
    pub(crate) chains: Chains,
    pub(crate) variables: Vec<Name>,
    pub(crate) sorts: Vec<Sort>,
    /// The parameters of the function or sort being defined; for a sort, with what they hide.
    pub(crate) parameters: Vec<Term>,
    pub(crate) sort_parameters: Vec<(Name, Option<SortMeaning>)>,
    /// The texts of the command's keywords, numerals and strings.
    pub(crate) texts: Vec<String>,
    pub(crate) value: Option<Attribute>,
    /// The position of the latest token outside a term.
    pub(crate) position: Position,
    pub(crate) current: Current,
    /// The command for the caller.
    pub(crate) command: Option<Command>,
    pub(crate) keeps_assertion_text: bool,
    /// The parentheses that a failed command left open. It is skipped only when the next one is wanted,
    /// so that its error is reported at once and its text is still there for an excerpt.
    pub(crate) unclosed: Option<usize>,
}

impl<'a> State<'a> {
    pub(crate) fn new(input: Input<'a>, scope: Scope, terms: &Terms) -> Self {
        let position = input.position();
        let before = scope.checkpoint(terms);
        Self {
            input,
            scope,
            stack: Stack::default(),
            context: Context::End,
            frames: Vec::new(),
            closed: Frame { head: Meaning::Unbound, operands: 0, position, then: Context::End },
            owed: 0,
            symbols: Vec::new(),
            constructor_ends: Vec::new(),
            operands: Vec::new(),
            openings: Vec::new(),
            functions: Vec::new(),
            chains: Chains::default(),
            variables: Vec::new(),
            sorts: Vec::new(),
            parameters: Vec::new(),
            sort_parameters: Vec::new(),
            texts: Vec::new(),
            value: None,
            position,
            current: Current { kind: Phrase::Term, position, before, labels: 0, expanded: 0 },
            command: None,
            keeps_assertion_text: false,
            unclosed: None,
        }
    }

    /// Starts a command, or a term on its own.
    #[inline]
    pub(crate) fn begin(&mut self, terms: &Terms) {
        self.symbols.clear();
        self.texts.clear();
        self.current = Current {
            kind: Phrase::Term,
            position: self.input.position(),
            before: self.scope.checkpoint(terms),
            labels: self.scope.labels().len(),
            expanded: 0,
        };
    }

    /// Empties the stacks, which a command that fails leaves in any state.
    pub(crate) fn clear(&mut self) {
        self.frames.clear();
        self.operands.clear();
        self.constructor_ends.clear();
        self.functions.clear();
        self.chains.clear();
        self.variables.clear();
        self.sorts.clear();
        self.parameters.clear();
        self.sort_parameters.clear();
        (self.value, self.command) = (None, None);
    }
}

/// Takes an assertion off the reader's hands, or returns `false` to have it returned as a command.
pub(crate) type Sink<'r> = &'r mut dyn FnMut(&Terms, Term) -> bool;

pub(crate) struct Parser<'r, 'a> {
    pub(crate) state: &'r mut State<'a>,
    pub(crate) terms: &'r mut Terms,
    /// With a sink, one run reads any number of declarations and assertions.
    pub(crate) sink: Option<Sink<'r>>,
}

impl Parser<'_, '_> {
    #[inline]
    pub(crate) fn symbol(&self, index: u32) -> Symbol {
        self.state.symbols[index as usize]
    }

    /// Runs the grammar from `Context::Commands` or `Context::OneTerm`.
    pub(crate) fn run(self, context: Context) -> Parsed {
        self.state.clear();
        self.state.context = context;
        if let Some(depth) = self.state.unclosed.take() {
            self.state.begin(self.terms);
            self.state.input.skip_command(depth)?;
        }
        let parser = RefCell::new(self);
        let result = match context {
            Context::Commands => ScriptParser::new().parse(&parser, Phrases(&parser)),
            _ => OneTermParser::new().parse(&parser, Phrases(&parser)),
        };
        result.map_err(|error| parser.borrow_mut().syntax_error(error))
    }

    #[cold]
    fn syntax_error(&mut self, error: ParseError<(), Phrase, Box<Error>>) -> Box<Error> {
        let (found, expected) = match error {
            ParseError::User { error } => return error,
            ParseError::UnrecognizedToken { token, expected } => (token.1, expected),
            _ => return self.truncated(),
        };
        if found == Phrase::Open
            && let Ok(Some((Lexeme::Symbol, length))) = self.state.input.lexeme()
            && let Some(error) =
                self.left_open(&self.state.input.rest()[..length], self.state.input.position())
        {
            return error;
        }
        let state = &*self.state;
        let position = match (found, state.frames.last()) {
            (Phrase::Annotation | Phrase::As, Some(frame)) => frame.position,
            (Phrase::Close, _) => {
                let after = state.input.position();
                Position { column: after.column.saturating_sub(1), ..after }
            }
            _ => state.position,
        };
        if let Phrase::DeclareDatatype | Phrase::DeclareDatatypes = state.current.kind {
            return position.outside(NOT_AN_ENUMERATION);
        }
        position.invalid(hints::unexpected(found, &expected))
    }

    /// The error for a `)` that is missing, if the word at `position` starts a command inside another.
    #[cold]
    pub(crate) fn left_open(&self, word: &[u8], position: Position) -> Option<Box<Error>> {
        let [_, between @ .., inner] = &self.state.frames[..] else { return None };
        let is_head = Position { column: position.column.wrapping_sub(1), ..position } == inner.position;
        (is_head && hints::command_names().any(|name| name.as_bytes() == word)).then(|| {
            let (missing, next) = (between.len() + 1, inner.position);
            let message =
                format_args!("this command is missing {missing} `)` before the next one, at {next}");
            self.state.current.position.invalid(message)
        })
    }

    #[cold]
    pub(crate) fn truncated(&self) -> Box<Error> {
        let (position, open) = (self.state.current.position, self.state.frames.len());
        match open {
            0 => position.invalid("expected a term, found the end of the input"),
            _ => position.invalid(format_args!(
                "the input ends with {open} unclosed `(` from here on; is a `)` missing, or is it truncated?"
            )),
        }
    }
}

struct Phrases<'p, 'r, 'a>(&'p RefCell<Parser<'r, 'a>>);

impl Iterator for Phrases<'_, '_, '_> {
    type Item = Parsed<((), Phrase, ())>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        match self.0.borrow_mut().phrase() {
            Ok(Phrase::End) => None,
            Ok(phrase) => Some(Ok(((), phrase, ()))),
            Err(error) => Some(Err(error)),
        }
    }
}
