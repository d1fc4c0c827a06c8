//! Reads `assume` and `step` commands. Terms are left to the SMT-LIB reader.

use hashbrown::HashMap;
use smtlib::{ErrorKind, Position, Reader, Token};
use terms::{Term, Terms};

use crate::Error;

type Parsed<T> = Result<T, smtlib::Error>;

/// A step or an assumption.
#[derive(Default)]
pub(crate) struct Command {
    position: Position,
    name: Vec<u8>,
    pub is_step: bool,
    pub clause: Vec<Term>,
    pub rule: Vec<u8>,
    /// By their numbers, from zero.
    pub premises: Vec<usize>,
    pub args: Vec<Term>,
}

impl Command {
    pub fn fault(&self, reason: String) -> Error {
        Error::Step { position: self.position, name: String::from_utf8_lossy(&self.name).into(), reason }
    }
}

/// The numbers of the commands by their names. Those that are one stem and then their own number need no entry.
#[derive(Default)]
struct Names {
    stem: Vec<u8>,
    /// How many commands there are, and how many of the first are so named.
    count: usize,
    regular: usize,
    others: HashMap<Vec<u8>, usize>,
}

impl Names {
    #[inline]
    fn number_in(&self, name: &[u8]) -> Option<usize> {
        let (stem, digits) = name.split_at_checked(self.stem.len())?;
        (stem.iter().eq(&self.stem) && matches!(digits, [_] | [b'1'..=b'9', ..]) && digits.len() < 10)
            .then_some(())?;
        digits.iter().try_fold(0, |number, &digit| {
            digit.is_ascii_digit().then(|| 10 * number + usize::from(digit - b'0'))
        })
    }

    #[inline]
    fn find(&self, name: &[u8]) -> Option<usize> {
        self.number_in(name)
            .filter(|&number| number < self.regular)
            .or_else(|| self.others.get(name).copied())
    }

    fn add(&mut self, name: &[u8]) {
        if self.count == 0 {
            name.strip_suffix(b"0").unwrap_or_default().clone_into(&mut self.stem);
        }
        if self.regular == self.count && self.number_in(name) == Some(self.count) {
            self.regular += 1;
        } else {
            self.others.insert(name.to_vec(), self.count);
        }
        self.count += 1;
    }
}

pub(crate) struct Commands<'r, 'a> {
    reader: &'r mut Reader<'a>,
    command: Command,
    names: Names,
    /// The last symbol, and where the last token that the lexer read starts.
    word: Vec<u8>,
    position: Position,
    /// Whether the commands stand between parentheses, as in the response to `get-proof`.
    enclosed: bool,
}

impl<'r, 'a> Commands<'r, 'a> {
    /// Passes over the `unsat` that a solver's output starts with.
    pub fn new(reader: &'r mut Reader<'a>) -> Parsed<Self> {
        let ((command, names, word), position) = (Default::default(), Position { line: 1, column: 1 });
        let mut commands = Self { reader, command, names, word, position, enclosed: false };
        if commands.reader.peek()?.is_some_and(|byte| byte != b'(') {
            commands.expect(&Token::Symbol("unsat".into()))?;
        }
        Ok(commands)
    }

    pub fn next(&mut self, terms: &mut Terms) -> Result<Option<&Command>, Error> {
        if !self.opening().map_err(Error::Syntax)? {
            return Ok(None);
        }
        match self.body(terms) {
            Err(error) if error.kind == ErrorKind::Unreadable => Err(Error::Syntax(error)),
            Err(error) => Err(Command { position: error.position, ..std::mem::take(&mut self.command) }
                .fault(error.message)),
            Ok(()) if self.names.find(&self.command.name).is_some() => {
                Err(self.command.fault("the name is used twice".into()))
            }
            Ok(()) => {
                self.names.add(&self.command.name);
                Ok(Some(&self.command))
            }
        }
    }

    /// Reads a command as far as its name, if there is one.
    fn opening(&mut self) -> Parsed<bool> {
        if !self.enclosed && self.reader.peek()?.is_none() {
            return Ok(false);
        } else if self.enclosed && self.closes()? {
            return if self.reader.peek()?.is_none() {
                Ok(false)
            } else {
                Err(self.error("text follows the proof"))
            };
        }
        self.command.position = self.reader.next_position();
        self.command.is_step = self.reader.eat(b"(step ");
        if !self.command.is_step {
            self.expect(&Token::Open)?;
            if self.names.count == 0 && !self.enclosed && self.reader.peek()? == Some(b'(') {
                self.enclosed = true;
                self.token()?;
            }
            self.command.position = self.position;
            self.command.is_step = match self.symbol()? {
                b"step" => true,
                b"assume" => false,
                other => {
                    let message =
                        format!("expected `assume` or `step`, found `{}`", String::from_utf8_lossy(other));
                    return Err(self.error(&message));
                }
            };
        }
        self.symbol()?;
        std::mem::swap(&mut self.command.name, &mut self.word);
        Ok(true)
    }

    fn body(&mut self, terms: &mut Terms) -> Parsed<()> {
        self.command.clause.clear();
        self.command.premises.clear();
        self.command.args.clear();
        if !self.command.is_step {
            self.command.clause.push(self.reader.term(terms)?);
            return self.expect(&Token::Close);
        }
        if !self.reader.eat(b"(cl ") {
            self.expect(&Token::Open)?;
            self.expect(&Token::Symbol("cl".into()))?;
        }
        while !self.closes()? {
            self.command.clause.push(self.reader.term(terms)?);
        }
        if !self.reader.eat(b":rule ") {
            self.expect(&Token::Keyword(":rule".into()))?;
        }
        self.symbol()?;
        std::mem::swap(&mut self.command.rule, &mut self.word);
        while !self.closes()? {
            let has_premises = self.attribute()?;
            while !self.closes()? {
                if has_premises {
                    let premise = self.premise()?;
                    self.command.premises.push(premise);
                } else {
                    self.command.args.push(self.reader.term(terms)?);
                }
            }
        }
        Ok(())
    }

    /// Reads an attribute as far as its list, and tells whether that is of premises or of arguments.
    fn attribute(&mut self) -> Parsed<bool> {
        let (may_have_premises, may_have_args) =
            (self.command.premises.is_empty(), self.command.args.is_empty());
        if may_have_premises && self.reader.eat(b":premises (") {
            return Ok(true);
        } else if may_have_args && self.reader.eat(b":args (") {
            return Ok(false);
        }
        let attribute = self.token()?;
        self.expect(&Token::Open)?;
        match attribute {
            Token::Keyword(word) if word == ":premises" && may_have_premises => Ok(true),
            Token::Keyword(word) if word == ":args" && may_have_args => Ok(false),
            other => Err(self.error(&format!("unexpected `{other}`"))),
        }
    }

    #[inline]
    fn premise(&mut self) -> Parsed<usize> {
        self.symbol()?;
        self.names.find(&self.word).ok_or_else(|| {
            self.position = self.command.position;
            self.error(&format!("the premise {} is not an earlier step", String::from_utf8_lossy(&self.word)))
        })
    }

    /// Consumes a closing parenthesis if one is next.
    #[inline]
    fn closes(&mut self) -> Parsed<bool> {
        Ok(self.reader.peek()? == Some(b')') && self.reader.eat(b")"))
    }

    #[inline]
    fn symbol(&mut self) -> Parsed<&[u8]> {
        if !self.reader.word(&mut self.word) {
            self.word = match self.token()? {
                Token::Symbol(name) => name.into_bytes(),
                other => return Err(self.error(&format!("expected a symbol, found `{other}`"))),
            };
        }
        Ok(&self.word)
    }

    fn expect(&mut self, expected: &Token) -> Parsed<()> {
        let found = self.token()?;
        if found == *expected {
            Ok(())
        } else {
            Err(self.error(&format!("expected `{expected}`, found `{found}`")))
        }
    }

    fn token(&mut self) -> Parsed<Token> {
        let (token, position) = self.reader.token()?.ok_or_else(|| self.error("the proof ends too early"))?;
        self.position = position;
        Ok(token)
    }

    fn error(&self, message: &str) -> smtlib::Error {
        smtlib::Error {
            kind: ErrorKind::Invalid,
            position: self.position,
            message: message.into(),
            unknown: None,
        }
    }
}
