//! Writes a query with a model filled in.
//!
//! Each solver spells the values of an uninterpreted sort in its own way, and none reads another's. So every
//! such sort is defined as `Int` and every value becomes a numeral of its own. Without quantifiers a formula
//! can only compare these values, and cannot tell the difference.

use std::collections::HashMap;

use crate::script::{self, children, head};

struct Definition<'a> {
    parameters: Vec<&'a [u8]>,
    body: &'a [u8],
}

/// `None` if `model` is not a list of definitions.
pub fn fill<'a>(commands: impl Iterator<Item = &'a [u8]>, query: &[u8], model: &[u8]) -> Option<Vec<u8>> {
    let definitions = definitions(model)?;
    let mut writer = Writer::default();
    writer.line(&[b"(set-logic ALL)"]);
    for command in commands {
        let parts: Vec<_> = if head(command) == b"assert" { Vec::new() } else { children(command).collect() };
        let (name, domain, range): (_, &[u8], _) = match parts[..] {
            [b"declare-fun", name, domain, range] => (name, domain, range),
            [b"declare-const", name, range] => (name, b"()", range),
            [b"declare-sort", name, ref arity @ ..] => {
                writer.sort(name, arity.first().copied().unwrap_or(b"0"))?;
                continue;
            }
            _ => {
                writer.line(&[command]);
                continue;
            }
        };
        match definitions.get(unquoted(name)) {
            Some(definition) => writer.function(name, domain, range, definition),
            None => writer.line(&[command]),
        }
    }
    let assumptions: Vec<_> = match head(query) {
        b"check-sat-assuming" => children(children(query).nth(1)?).collect(),
        b"check-sat" => children(query).skip(1).collect(),
        _ => Vec::new(),
    };
    assumptions.iter().for_each(|assumption| writer.line(&[b"(assert ", assumption, b")"]));
    writer.line(&[b"(check-sat)"]);
    Some(writer.text)
}

fn definitions(model: &[u8]) -> Option<HashMap<&[u8], Definition<'_>>> {
    let mut definitions = HashMap::new();
    for entry in children(model).filter(|entry| *entry != b"model") {
        match children(entry).collect::<Vec<_>>()[..] {
            [b"define-fun", name, parameters, _, body] => {
                let parameters = children(parameters).map(head).collect();
                definitions.insert(unquoted(name), Definition { parameters, body });
            }
            // Z3 and cvc5 describe the universe of each sort.
            [b"declare-fun" | b"declare-sort" | b"forall", ..] => {}
            _ => return None,
        }
    }
    Some(definitions)
}

fn unquoted(symbol: &[u8]) -> &[u8] {
    if let [b'|', inside @ .., b'|'] = symbol { inside } else { symbol }
}

/// The standard reserves `@` for these; Z3 writes `U!val!0`.
fn is_abstract_value(token: &[u8]) -> bool {
    unquoted(token).starts_with(b"@") || token.windows(5).any(|window| window == b"!val!")
}

#[derive(Default)]
struct Writer<'a> {
    text: Vec<u8>,
    numerals: HashMap<&'a [u8], usize>,
}

impl<'a> Writer<'a> {
    fn write(&mut self, pieces: &[&[u8]]) {
        pieces.iter().for_each(|piece| self.text.extend_from_slice(piece));
    }

    fn line(&mut self, pieces: &[&[u8]]) {
        self.write(pieces);
        self.text.push(b'\n');
    }

    fn sort(&mut self, name: &[u8], arity: &[u8]) -> Option<()> {
        let arity: u16 = str::from_utf8(arity).ok()?.parse().ok()?;
        let parameters: Vec<_> = (0..arity).map(|index| format!("T{index}")).collect();
        self.line(&[b"(define-sort ", name, b" (", parameters.join(" ").as_bytes(), b") Int)"]);
        Some(())
    }

    /// The sorts come from the declaration, since a solver may print them under names of its own.
    fn function(&mut self, name: &[u8], domain: &[u8], range: &[u8], definition: &Definition<'a>) {
        self.write(&[b"(define-fun ", name, b" ("]);
        for (parameter, sort) in definition.parameters.iter().zip(children(domain)) {
            self.write(&[b"(", parameter, b" ", sort, b")"]);
        }
        self.write(&[b") ", range]);
        let mut rest = definition.body;
        while let Some(mut token) = script::next_token(&mut rest) {
            let mut ahead = rest;
            if token == b"("
                && script::next_token(&mut ahead) == Some(b"as")
                && let Some(value) = script::next_token(&mut ahead).filter(|value| is_abstract_value(value))
            {
                let _sort = script::next_item(&mut ahead);
                let _parenthesis = script::next_token(&mut ahead);
                (token, rest) = (value, ahead);
            }
            if token != b")" && !self.text.ends_with(b"(") {
                self.text.push(b' ');
            }
            if is_abstract_value(token) {
                let fresh = self.numerals.len();
                let numeral = self.numerals.entry(unquoted(token)).or_insert(fresh).to_string();
                self.write(&[numeral.as_bytes()]);
            } else {
                self.write(&[token]);
            }
        }
        self.line(&[b")"]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn filled(model: &str) -> Option<String> {
        let text = b"(declare-sort U 0)(declare-const |a| U)(declare-fun f (U) U)(declare-fun p () Bool)
                     (assert (= (f a) a))";
        let bytes = fill(script::commands(text), b"(check-sat-assuming ((not p)))", model.as_bytes())?;
        Some(String::from_utf8(bytes).unwrap())
    }

    #[test]
    fn every_spelling_of_a_value_becomes_a_numeral() {
        let expected = "(set-logic ALL)\n(define-sort U () Int)\n(define-fun |a| () U 0)\n\
            (define-fun f ((x U)) U (ite (= x 0) 1 0))\n(declare-fun p () Bool)\n\
            (assert (= (f a) a))\n(assert (not p))\n(check-sat)\n";
        for (a, b) in [("(as @0 U)", "(as @1 U)"), ("U!val!7", "U!val!3"), ("@const_2", "|@const_1|")] {
            let model = format!(
                "(model (declare-fun {a} () U) (define-fun f ((x U)) U (ite (= x {a}) {b} {a}))
                 (define-fun a () U {a}))"
            );
            assert_eq!(filled(&model).as_deref(), Some(expected));
        }
    }

    #[test]
    fn other_responses_are_no_model() {
        assert_eq!(filled("(error \"no model\")"), None);
        assert_eq!(filled("(= a @const_1)"), None);
    }
}
