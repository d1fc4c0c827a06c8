//! Which steps a refutation uses, in which order, and how often each term is written.

use terms::{Head, Real, Term};

use super::{Builder, Literal, Rule, Step};

/// The steps of a proof in the order of its text, and the terms of their literals.
#[derive(Debug)]
pub(crate) struct Layout {
    pub order: Vec<Step>,
    /// By literal.
    terms: Vec<Term>,
    /// By term: how often it is written, up to twice.
    pub(super) uses: Vec<u8>,
}

impl Layout {
    /// Assumptions come first, then what introduces `ite`s, and then all that `leader` rests on.
    pub fn new(builder: &mut Builder, last: Step, leader: Option<Step>) -> Self {
        let used = builder.steps.cone(last, &[]);
        let early =
            leader.filter(|leader| used[leader.index()]).map(|leader| builder.steps.cone(leader, &[]));
        let mut parts = [Vec::new(), builder.introduce_ites(&used), Vec::new(), Vec::new()];
        let Builder { store, steps, .. } = builder;
        for step in (0..used.len()).filter(|&step| used[step]).map(Step::from_index) {
            let is_early = early.as_ref().is_some_and(|early| early[step.index()]);
            parts[if steps.rule(step) == Rule::Assume { 0 } else { 3 - usize::from(is_early) }].push(step);
        }
        let order = parts.concat();
        let count = |uses: &mut u8, more: u8| *uses = 2.min(*uses + more);
        let mut counts = vec![0; 2 * store.term_count()];
        order.iter().flat_map(|&step| steps.words(step)).for_each(|word| count(&mut counts[word.index()], 1));
        let term =
            |(index, &count)| if count == 0 { Term::TRUE } else { store.term(Literal::from_index(index)) };
        let terms: Vec<_> = counts.iter().enumerate().map(term).collect();
        let mut uses = vec![0; store.term_count()];
        terms.iter().zip(counts).for_each(|(term, more)| count(&mut uses[term.index()], more));
        for index in (0..uses.len()).rev() {
            let term = Term::from_index(index);
            // A conversion that is left out has no name, so its operand stands wherever it does.
            let more = if store.head(term) == Head::Real(Real::OfInteger) {
                uses[index]
            } else {
                uses[index].min(1)
            };
            store.args(term).iter().for_each(|arg| count(&mut uses[arg.index()], more));
        }
        Self { order, terms, uses }
    }

    #[inline]
    pub fn term(&self, literal: Literal) -> Term {
        self.terms[literal.index()]
    }
}
