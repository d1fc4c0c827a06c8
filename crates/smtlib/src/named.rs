//! The quick way through a term of a proof: applications of known symbols, and `(! term :named name)`.
//!
//! Like the token source it reports no error. At anything unusual it gives up, and the grammar reads the term.

use terms::{Callee, Term, Terms};

use crate::names::{Meaning, Reserved};
use crate::parser::State;

/// An open parenthesis: an application with where its arguments start, or an annotation.
pub(crate) type Opening = Option<(Callee, usize)>;

impl State<'_> {
    /// Consumes a term. If there is none, the caller must take back the terms and names that it has made.
    pub(crate) fn named_term(&mut self, terms: &mut Terms) -> Option<Term> {
        let Self { input, scope, operands, openings, .. } = self;
        let mut scan = input.scan();
        operands.clear();
        openings.clear();
        loop {
            let term = if scan.next_byte() == b'(' {
                scan.eat(b"(");
                let word = scan.known(&scope.names)?;
                openings.push(match word.meaning {
                    Meaning::Callee(callee) => Some((callee, operands.len())),
                    Meaning::Reserved(Reserved::Annotation) => None,
                    _ => return None,
                });
                scan = word.after;
                continue;
            } else if scan.eat(b")") {
                let (callee, start) = openings.pop()?.filter(|&(_, start)| start < operands.len())?;
                let term = terms.call(callee, &operands[start..]).ok()?;
                operands.truncate(start);
                term
            } else {
                let word = scan.known(&scope.names)?;
                let Meaning::Term(term) = word.meaning else { return None };
                scan = word.after;
                term
            };
            while openings.pop_if(|opening| opening.is_none()).is_some() {
                (scan.next_byte() == b':' && scan.eat_word(b":named") && scan.next_byte() == b'@')
                    .then_some(())?;
                let word = scan.symbol(&mut scope.names).filter(|word| word.meaning == Meaning::Unbound)?;
                scan = word.after;
                scan.eat(b")").then(|| scope.label(word.name, term))?;
            }
            if openings.is_empty() {
                let place = scan.place();
                input.commit(place);
                return Some(term);
            }
            operands.push(term);
        }
    }
}
