//! Just enough SMT-LIB to find a script's commands. It accepts any bytes, since the files may be in logics
//! that only the peers know, and rejecting them is the solvers' job.

use std::io;
use std::path::Path;

use crate::run::Answer;

/// Reads a script as 8-bit text with no byte-order mark.
pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    input::read(path).map(decode)
}

pub fn decode(bytes: Vec<u8>) -> Vec<u8> {
    let (rest, unit): (_, fn([u8; 2]) -> u16) = match bytes.as_slice() {
        [0xEF, 0xBB, 0xBF, rest @ ..] => return rest.to_vec(),
        [0xFF, 0xFE, rest @ ..] => (rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => (rest, u16::from_be_bytes),
        _ => return bytes,
    };
    let units: Vec<u16> = rest.as_chunks().0.iter().copied().map(unit).collect();
    String::from_utf16_lossy(&units).into_bytes()
}

fn skip_blanks(mut text: &[u8]) -> &[u8] {
    loop {
        text = text.trim_ascii_start();
        if text.first() != Some(&b';') {
            return text;
        }
        text = &text[text.iter().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(text.len())..];
    }
}

/// Splits off a parenthesis or an atom. A string with a doubled quote comes as two, which does no harm.
pub fn next_token<'a>(text: &mut &'a [u8]) -> Option<&'a [u8]> {
    let rest = skip_blanks(text);
    let length = match *rest.first()? {
        b'(' | b')' => Some(1),
        quote @ (b'"' | b'|') => rest[1..].iter().position(|&byte| byte == quote).map(|end| end + 2),
        _ => rest.iter().position(|byte| byte.is_ascii_whitespace() || b"()\"|;".contains(byte)),
    };
    let token;
    (token, *text) = rest.split_at(length.unwrap_or(rest.len()));
    Some(token)
}

/// Splits off an atom or a whole list. An unclosed list is dropped.
pub fn next_item<'a>(text: &mut &'a [u8]) -> Option<&'a [u8]> {
    let start = skip_blanks(text);
    let mut depth = 0usize;
    loop {
        match next_token(text)? {
            b"(" => depth += 1,
            b")" => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth == 0 {
            return Some(&start[..start.len() - text.len()]);
        }
    }
}

pub fn tokens(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || next_token(&mut text))
}

pub fn items(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || next_item(&mut text))
}

/// The items inside a list; an atom has none.
pub fn children(item: &[u8]) -> impl Iterator<Item = &[u8]> {
    items(if let [b'(', inside @ .., b')'] = item { inside } else { &[] })
}

pub fn head(item: &[u8]) -> &[u8] {
    children(item).next().unwrap_or_default()
}

/// The commands that a solver would execute.
pub fn commands(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    items(text).take_while(|command| head(command) != b"exit")
}

pub fn is_query(command: &[u8]) -> bool {
    head(command).starts_with(b"check-sat")
}

/// What a run needs to know of a script.
pub struct Outline {
    /// The `:status` of each query.
    pub expected: Vec<Answer>,
    /// Whether it needs a solver's incremental mode.
    pub incremental: bool,
    pub pareto: bool,
}

pub fn outline(text: &[u8]) -> Outline {
    let (mut expected, mut status, mut incremental, mut pareto) = (Vec::new(), None, false, false);
    for command in commands(text) {
        match head(command) {
            b"set-info" => {
                if let [_, b":status", value] = children(command).collect::<Vec<_>>()[..] {
                    status = Answer::parse(value);
                }
            }
            b"set-option" => pareto |= children(command).nth(2) == Some(b"pareto"),
            b"push" | b"pop" => incremental = true,
            b"assert" => incremental |= !expected.is_empty(),
            _ if is_query(command) => expected.push(status.take().unwrap_or(Answer::Unknown)),
            _ => {}
        }
    }
    incremental |= expected.len() > 1;
    Outline { expected, incremental, pareto }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Answer::{Sat, Unknown, Unsat};

    fn outline(text: &[u8]) -> (Vec<Answer>, bool) {
        let Outline { expected, incremental, .. } = super::outline(text);
        (expected, incremental)
    }

    #[test]
    fn a_status_belongs_to_the_next_query_only() {
        let text = b"(set-info :status sat)(check-sat)(check-sat)(set-info\n:status unsat)
                     (check-sat-assuming (p))(exit)(check-sat)";
        assert_eq!(outline(text), (vec![Sat, Unknown, Unsat], true));
    }

    #[test]
    fn comments_strings_and_quoted_symbols_hide_commands() {
        let text =
            b"; (check-sat)\r(set-info :source |) (check-sat) ; |)(echo \"a\"\") (check-sat)\")(check-sat)";
        assert_eq!(outline(text), (vec![Unknown], false));
    }

    #[test]
    fn every_truncation_and_deep_nesting_is_read() {
        let text = b") (set-info :source |a|) (echo \"b\") ; c\n(check-sat)";
        for length in 0..text.len() {
            assert_eq!(outline(&text[..length]).0, []);
        }
        let deep = format!("{}{}(check-sat)", "(".repeat(200_000), ")".repeat(200_000));
        assert_eq!(outline(deep.as_bytes()).0, [Unknown]);
    }

    #[test]
    fn utf16_is_decoded() {
        let bytes = "\u{feff}(check-sat)".encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(decode(bytes), b"(check-sat)");
    }
}
