//! S-expressions in SMT-LIB's lexical syntax.
//!
//! Reading, printing and dropping use no recursion, because real files nest thousands deep. Cloning and
//! comparing do, and are for generated terms.

use std::{fmt, mem};

/// A token, spelled as in the source, or a list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sexp {
    /// A symbol, keyword, numeral or string.
    Atom(String),
    /// The items between a pair of parentheses.
    List(Vec<Sexp>),
}

/// Text that is not a sequence of S-expressions.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct SyntaxError {
    line: usize,
    cause: &'static str,
}

/// Reads every expression of `text`, dropping comments.
pub fn parse(text: &str) -> Result<Vec<Sexp>, SyntaxError> {
    let error = |rest: &str, cause| SyntaxError {
        line: 1 + text[..text.len() - rest.len()].matches('\n').count(),
        cause,
    };
    let mut enclosing = Vec::new();
    let mut items = Vec::new();
    let mut rest = text.trim_start_matches('\u{feff}').trim_start();
    while let Some(first) = rest.chars().next() {
        let length = token_length(first, rest).ok_or_else(|| error(rest, "a quotation is never closed"))?;
        match first {
            ';' => {}
            '(' => enclosing.push(mem::take(&mut items)),
            ')' => {
                let outer = enclosing.pop().ok_or_else(|| error(rest, "a parenthesis closes nothing"))?;
                let list = mem::replace(&mut items, outer);
                items.push(Sexp::List(list));
            }
            _ => items.push(Sexp::Atom(rest[..length].to_owned())),
        }
        rest = rest[length..].trim_start();
    }
    if enclosing.is_empty() { Ok(items) } else { Err(error(rest, "a parenthesis is never closed")) }
}

fn token_length(first: char, text: &str) -> Option<usize> {
    Some(match first {
        '(' | ')' => 1,
        ';' => text.find(['\n', '\r']).unwrap_or(text.len()),
        '|' => text[1..].find('|')? + 2,
        '"' => {
            // A doubled quote continues the string.
            let mut end = 0;
            while text[end..].starts_with('"') {
                end += text[end + 1..].find('"')? + 2;
            }
            end
        }
        _ => text.find(|c: char| c.is_whitespace() || "();|\"".contains(c)).unwrap_or(text.len()),
    })
}

/// Prints expressions one a line.
pub fn lines<'a>(items: impl IntoIterator<Item = &'a Sexp>) -> String {
    items.into_iter().map(|item| format!("{item}\n")).collect()
}

impl Sexp {
    /// The token without the bars that may quote a symbol. Empty for a list.
    pub fn name(&self) -> &str {
        match self {
            Sexp::Atom(token) => token.trim_matches('|'),
            Sexp::List(_) => "",
        }
    }

    /// The items of a list. Empty for a token.
    pub fn items(&self) -> &[Sexp] {
        match self {
            Sexp::Atom(_) => &[],
            Sexp::List(items) => items,
        }
    }

    /// The name of a list's first item.
    pub fn head(&self) -> &str {
        self.items().first().map_or("", Sexp::name)
    }

    /// The items of a list after the first.
    pub fn args(&self) -> &[Sexp] {
        self.items().get(1..).unwrap_or_default()
    }
}

impl fmt::Display for Sexp {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut enclosing = Vec::new();
        let mut items = std::slice::from_ref(self).iter();
        loop {
            match items.next() {
                Some(Sexp::Atom(token)) => out.write_str(token)?,
                Some(Sexp::List(inner)) => {
                    out.write_str("(")?;
                    enclosing.push(mem::replace(&mut items, inner.iter()));
                    continue;
                }
                None => {
                    let Some(outer) = enclosing.pop() else { return Ok(()) };
                    out.write_str(")")?;
                    items = outer;
                }
            }
            if items.len() > 0 {
                out.write_str(" ")?;
            }
        }
    }
}

impl Drop for Sexp {
    fn drop(&mut self) {
        let Sexp::List(pending) = self else { return };
        while let Some(mut item) = pending.pop() {
            if let Sexp::List(inner) = &mut item {
                pending.append(inner);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotations_hide_parentheses_and_comments() {
        let items = parse("(echo \"a \"\")\"\" ;\") ; (\n(f |x ;)| ())").unwrap();
        assert_eq!(lines(&items), "(echo \"a \"\")\"\" ;\")\n(f |x ;)| ())\n");
        assert_eq!(items[1].args()[0].name(), "x ;)");
    }

    #[test]
    fn unbalanced_text_is_refused() {
        let message = |text| parse(text).unwrap_err().to_string();
        assert_eq!(message("(a)\n)"), "line 2: a parenthesis closes nothing");
        assert_eq!(message("((a)"), "line 1: a parenthesis is never closed");
        assert_eq!(message("(a |b)"), "line 1: a quotation is never closed");
    }
}
