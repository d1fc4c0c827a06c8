//! SMT-LIB's tokens.

use std::fmt;

use crate::encoding::decode;
use crate::error::{Parsed, Position};
use crate::input::Input;
use crate::{ErrorKind, hints, limits, print};

/// A token of SMT-LIB's concrete syntax.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Token {
    /// `(`
    Open,
    /// `)`
    Close,
    /// A symbol without its bars, or a reserved word.
    Symbol(String),
    /// A keyword with its colon.
    Keyword(String),
    /// The digits of a numeral.
    Numeral(String),
    /// Any other number as written, such as `1.5`, `1/2` or `#x1F`.
    Number(String),
    /// The contents of a string, with its escapes undone.
    String(String),
}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Token::Open => f.write_str("("),
            Token::Close => f.write_str(")"),
            Token::Symbol(name) if is_simple_symbol(name.as_bytes()) => f.write_str(name),
            Token::Symbol(name) => print::symbol(name).fmt(f),
            Token::Keyword(text) | Token::Numeral(text) | Token::Number(text) => f.write_str(text),
            Token::String(text) => print::string(text).fmt(f),
        }
    }
}

/// The class of a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lexeme {
    Open,
    Close,
    Symbol,
    QuotedSymbol,
    Keyword,
    Numeral,
    Number,
    String,
}

const SYMBOL_BYTES: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0_u8);
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_graphic()
            && !matches!(byte, b'"' | b'#' | b'\'' | b'(' | b')' | b',' | b':' | b';')
            && !matches!(byte, b'[' | b'\\' | b']' | b'`' | b'{' | b'|' | b'}');
        byte += 1;
    }
    table
};

#[inline]
pub(crate) fn is_symbol_byte(byte: u8) -> bool {
    SYMBOL_BYTES[byte as usize]
}

#[inline]
pub(crate) fn is_simple_symbol(text: &[u8]) -> bool {
    text.first().is_some_and(|first| !first.is_ascii_digit()) && text.iter().all(|&byte| is_symbol_byte(byte))
}

impl Input<'_> {
    /// Classifies and measures the next token, and leaves the cursor at its start.
    pub(crate) fn lexeme(&mut self) -> Parsed<Option<(Lexeme, usize)>> {
        let Some(first) = self.skip_blanks()? else { return Ok(None) };
        Ok(Some(match first {
            b'(' => (Lexeme::Open, 1),
            b')' => (Lexeme::Close, 1),
            b'|' => (Lexeme::QuotedSymbol, self.delimited(b'|')?),
            b'"' => (Lexeme::String, self.delimited(b'"')?),
            b':' => (Lexeme::Keyword, self.word()?),
            b'0'..=b'9' | b'#' => self.number()?,
            _ if is_symbol_byte(first) => (Lexeme::Symbol, self.word()?),
            _ => return Err(self.stray_character()?),
        }))
    }

    /// The offset of the first byte from `start` on that `ends` the token, or of the end of the input.
    #[inline]
    fn find(&mut self, mut start: usize, ends: impl Fn(u8) -> bool) -> Parsed<usize> {
        loop {
            start += self.rest()[start..].iter().take_while(|&&byte| !ends(byte)).count();
            if start > limits::TOKEN_BYTES {
                return Err(self.position().past_limit(limits::TOKEN_BYTES, "bytes in a token"));
            }
            if start < self.rest().len() || !self.refill()? {
                return Ok(start);
            }
        }
    }

    #[inline]
    fn word(&mut self) -> Parsed<usize> {
        self.find(1, |byte| !is_symbol_byte(byte))
    }

    fn number(&mut self) -> Parsed<(Lexeme, usize)> {
        let length = self.word()?;
        let all = |digits: &[u8], radix| {
            !digits.is_empty() && digits.iter().all(|&d| char::from(d).is_digit(radix))
        };
        let text = &self.rest()[..length];
        let well_formed = match text {
            _ if all(text, 10) => return Ok((Lexeme::Numeral, length)),
            [b'#', b'x', digits @ ..] => all(digits, 16),
            [b'#', b'b', digits @ ..] => all(digits, 2),
            _ => text.splitn(2, |byte| matches!(byte, b'.' | b'/')).all(|digits| all(digits, 10)),
        };
        if !well_formed {
            let text = hints::quote(&decode(text));
            // Z3 reads `2x` as two tokens.
            return Err(self.position().refused(format_args!("{text} is neither a number nor a symbol")));
        }
        Ok((Lexeme::Number, length))
    }

    fn delimited(&mut self, delimiter: u8) -> Parsed<usize> {
        let mut length = 1;
        loop {
            length = self.find(length, |byte| byte == delimiter)? + 1;
            if length > self.rest().len() {
                let what = if delimiter == b'"' { "string" } else { "quoted symbol" };
                let message = format_args!("this {what} is never closed; is the input truncated?");
                return Err(self.position().invalid(message));
            }
            if delimiter != b'"' || self.peek(length)? != Some(b'"') {
                return Ok(length);
            }
            length += 1;
        }
    }

    #[cold]
    fn stray_character(&mut self) -> Parsed<Box<crate::Error>> {
        let first = self.rest()[0];
        let length = (first.leading_ones() as usize).clamp(1, 4);
        let mut found = 1;
        while found < length && self.peek(found)?.is_some_and(|byte| byte & 0xC0 == 0x80) {
            found += 1;
        }
        let character = decode(&self.rest()[..found]).chars().next().unwrap_or_default();
        Ok(match first {
            0 => self.position().error(ErrorKind::Foreign, "the input has a zero byte; is it a binary file?"),
            // Z3 allows commas in symbols.
            b',' => self.position().refused(hints::stray_character(character)),
            _ => self.position().invalid(hints::stray_character(character)),
        })
    }

    /// The text of the token at the cursor.
    pub(crate) fn spelling(&self, lexeme: Lexeme, length: usize) -> String {
        let text = &self.rest()[..length];
        match lexeme {
            Lexeme::QuotedSymbol => decode(&text[1..length - 1]).into_owned(),
            Lexeme::String => decode(&text[1..length - 1]).replace("\"\"", "\""),
            _ => decode(text).into_owned(),
        }
    }

    pub(crate) fn token(&mut self) -> Parsed<Option<(Token, Position)>> {
        let Some((lexeme, length)) = self.lexeme()? else { return Ok(None) };
        let text = || self.spelling(lexeme, length);
        let token = match lexeme {
            Lexeme::Open => Token::Open,
            Lexeme::Close => Token::Close,
            Lexeme::Symbol | Lexeme::QuotedSymbol => Token::Symbol(text()),
            Lexeme::Keyword => Token::Keyword(text()),
            Lexeme::Numeral => Token::Numeral(text()),
            Lexeme::Number => Token::Number(text()),
            Lexeme::String => Token::String(text()),
        };
        let position = self.position();
        self.advance_over_text(length);
        Ok(Some((token, position)))
    }

    /// Skips anything until `depth` open parentheses are closed; with none open, until a command starts.
    pub(crate) fn skip_command(&mut self, mut depth: usize) -> Parsed {
        if depth == 0 {
            while self.skip_blanks()?.is_some_and(|byte| byte != b'(') {
                self.skip_piece()?;
            }
        }
        while depth > 0 {
            match self.skip_blanks()? {
                None => break,
                Some(b'(') => depth += 1,
                Some(b')') => depth -= 1,
                Some(_) => {}
            }
            self.skip_piece()?;
        }
        Ok(())
    }

    /// Skips one token or stray byte, however long it is.
    fn skip_piece(&mut self) -> Parsed {
        let first = self.rest()[0];
        self.advance(1);
        if is_symbol_byte(first) {
            self.skip_while(is_symbol_byte)?;
        } else if matches!(first, b'|' | b'"') {
            while let Some(byte) = self.peek(0)? {
                self.advance_over_text(1);
                if byte == first {
                    break;
                }
            }
        }
        Ok(())
    }
}

/// The s-expressions of `text` that lie inside `depth` parentheses, each on one line without comments.
/// A parenthesis that closes nothing ends them.
pub(crate) fn expressions(text: &[u8], depth: usize) -> Vec<String> {
    let (mut input, mut found, mut open) = (Input::of_text(text), Vec::<String>::new(), 0_usize);
    let mut previous = Lexeme::Open;
    while let Ok(Some((lexeme, length))) = input.lexeme() {
        if lexeme == Lexeme::Close {
            let Some(outer) = open.checked_sub(1) else { break };
            open = outer;
        } else if open == depth {
            found.push(String::new());
        }
        if let Some(expression) = found.last_mut().filter(|_| open >= depth) {
            if !expression.is_empty() && previous != Lexeme::Open && lexeme != Lexeme::Close {
                expression.push(' ');
            }
            expression.push_str(&decode(&input.rest()[..length]));
        }
        open += usize::from(lexeme == Lexeme::Open);
        previous = lexeme;
        input.advance_over_text(length);
    }
    found
}
