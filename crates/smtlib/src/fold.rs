//! Shortcuts that turn the commonest text into one token each.
//!
//! A step of the LR automaton costs more than resolving a symbol. So where applications of known symbols
//! are written plainly, the grammar's own actions are called on the spot and it sees just a finished term.
//! A shortcut never reports an error: at anything else it stops, and the grammar takes over from there.

use terms::Term;

use crate::names::Meaning;
use crate::parser::{Frame, Parser};
use crate::phrase::Context;
use crate::scope::SortMeaning;

impl Parser<'_, '_> {
    /// Consumes one term, or in `Context::Arguments` as many as it can. Returns whether the context asked
    /// for one term and has it. If not, the grammar is owed a token for each application left open.
    #[inline(never)]
    pub(crate) fn fold_terms(&mut self) -> bool {
        let (state, terms) = (&mut *self.state, &mut *self.terms);
        let (mut scan, scope) = (state.input.scan(), &mut state.scope);
        let (frames, operands, chains) = (&mut state.frames, &mut state.operands, &mut state.chains);
        let outermost = frames.len();
        // The depth at which a finished term is the end, which is none among arguments.
        let last = if state.context == Context::Arguments { usize::MAX } else { outermost };
        let is_whole = loop {
            let term: Term = match scan.next_byte() {
                b'(' => {
                    let (mut inside, position) = (scan, scan.place().position());
                    inside.eat(b"(");
                    let Some(word) = inside.known(&scope.names) else { break false };
                    let head @ Meaning::Callee(_) = word.meaning else { break false };
                    if frames.len() == frames.capacity() {
                        break false;
                    }
                    frames.push(Frame {
                        head,
                        operands: operands.len() as u32,
                        position,
                        then: Context::Arguments,
                    });
                    scan = word.after;
                    continue;
                }
                b')' if frames.len() > outermost => {
                    let [around @ .., frame] = &frames[..] else { break false };
                    let (Meaning::Callee(callee), start) = (frame.head, frame.operands as usize) else {
                        break false;
                    };
                    let args = &operands[start..];
                    let term = match chains.close(terms, callee, args, around) {
                        Some(term) => {
                            scope.note_join();
                            term
                        }
                        None if let Ok(term) = scope.apply(terms, callee, args, frame.position) => term,
                        None => break false,
                    };
                    operands.truncate(start);
                    frames.pop();
                    scan.eat(b")");
                    term
                }
                _ => {
                    let Some(word) = scan.known(&scope.names) else { break false };
                    let Meaning::Term(term) = word.meaning else { break false };
                    scan = word.after;
                    term
                }
            };
            operands.push(term);
            if frames.len() == last {
                break true;
            }
        };
        state.input.commit(scan.place());
        if is_whole {
            state.context = state.context.next();
        } else if let Some(frame) = frames.get_mut(outermost) {
            frame.then = state.context.next();
            (state.owed, state.context) = (frames.len() - outermost, Context::Owed);
        }
        is_whole
    }

    /// Carries out a run of `(declare-fun name () sort)` and `(declare-const name sort)`.
    #[inline(never)]
    pub(crate) fn fold_declarations(&mut self) {
        let (mut scan, scope) = (self.state.input.scan(), &mut self.state.scope);
        // Declarations come in long runs of one sort.
        let mut latest = None;
        loop {
            let mut next = scan;
            next.next_byte();
            let is_function = next.eat(b"(declare-fun ");
            if !is_function && !next.eat(b"(declare-const ") {
                break;
            }
            let Some(mut symbol) = next.symbol(&mut scope.names) else { break };
            let is_constant = if is_function { symbol.after.eat(b" () ") } else { symbol.after.eat(b" ") };
            let Some(mut sort) = is_constant.then(|| symbol.after.known(&scope.names)).flatten() else {
                break;
            };
            let range = match latest {
                Some((name, range)) if name == sort.name => range,
                _ if let Some(SortMeaning::Sort(range)) = scope.sort_meaning(sort.name) => range,
                _ => break,
            };
            latest = Some((sort.name, range));
            if !sort.after.eat(b")") || !matches!(symbol.meaning, Meaning::Unbound) {
                break;
            }
            scope.declare_function(self.terms, symbol.name, &[], range);
            scan = sort.after;
        }
        self.state.input.commit(scan.place());
    }
}
