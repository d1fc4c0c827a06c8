//! Numerals and decimals.

use terms::{Integer, Rational, Term, Terms};

use crate::names::Meaning;
use crate::parser::Parser;

/// The literal that a word spells: digits, perhaps with a point among them and a minus sign before.
pub(crate) fn literal(terms: &mut Terms, word: &str) -> Option<Term> {
    let (whole, fraction) = word.split_once('.').map_or((word, None), |(whole, rest)| (whole, Some(rest)));
    let are_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    if !are_digits(whole.strip_prefix('-').unwrap_or(whole)) || !fraction.is_none_or(are_digits) {
        return None;
    }
    Some(match fraction {
        None => terms.numeral(whole.parse().ok()?),
        Some(fraction) => {
            let numerator = [whole, fraction].concat().parse().ok()?;
            terms.real(Rational::from_parts_signed(numerator, Integer::from(10).pow(fraction.len())))
        }
    })
}

impl Parser<'_, '_> {
    /// Consumes the numeral or decimal at the cursor. Its spelling becomes a name, so that next time it is
    /// found as quickly as a constant.
    pub(crate) fn number(&mut self, length: usize) -> Term {
        let state = &mut *self.state;
        let name = state.scope.names.intern(&state.input.rest()[..length]);
        state.input.advance(length);
        if let Meaning::Term(term) = state.scope.names.meaning(name) {
            return term;
        }
        let term = state.scope.names.with_text(name, |word| literal(self.terms, word));
        let term = term.expect("the lexer has checked the digits");
        state.scope.names.rebind(name, Meaning::Term(term));
        state.scope.has_numbers = true;
        term
    }
}
