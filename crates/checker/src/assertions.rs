//! What a proof may assume.

use hashbrown::HashSet;
use terms::{Callee, Head, Op, Real, Term, Terms};

/// Each assertion as written, and with SMT-LIB's shorthand for `xor`, `div` and the orderings of more
/// than two arguments spelt out.
pub(crate) struct Assertions {
    terms: HashSet<Term>,
    is_spelt_out: bool,
}

impl Assertions {
    pub(crate) fn new(assertions: impl Iterator<Item = Term>) -> Self {
        Self { terms: assertions.collect(), is_spelt_out: false }
    }

    pub(crate) fn contains(&mut self, terms: &mut Terms, formula: Term) -> bool {
        if !self.terms.contains(&formula) && !std::mem::replace(&mut self.is_spelt_out, true) {
            let mut images: Vec<Term> = Vec::new();
            for term in (0..self.terms.iter().max().map_or(0, |last| last.index() + 1)).map(Term::from_index)
            {
                let args: Vec<Term> = terms.args(term).iter().map(|arg| images[arg.index()]).collect();
                images.push(spell_out(terms, term, &args).unwrap_or(term));
            }
            self.terms =
                self.terms.iter().flat_map(|&assertion| [assertion, images[assertion.index()]]).collect();
        }
        self.terms.contains(&formula)
    }
}

/// `term` over `args`, which are its own arguments spelt out, if that differs from `term`.
fn spell_out(terms: &mut Terms, term: Term, args: &[Term]) -> Option<Term> {
    match terms.head(term) {
        Head::Op(op @ (Op::Xor | Op::Div)) => {
            args[1..].iter().try_fold(args[0], |so_far, &next| terms.op(op, &[so_far, next])).ok()
        }
        Head::Op(op @ (Op::Le | Op::Lt | Op::Ge | Op::Gt)) if args.len() > 2 => {
            let links = args.windows(2).map(|pair| terms.op(op, pair).ok()).collect::<Option<Vec<_>>>()?;
            terms.op(Op::And, &links).ok()
        }
        _ if args == terms.args(term) => None,
        Head::Op(op) => terms.op(op, args).ok(),
        Head::Apply(function) => terms.apply(function, args).ok(),
        Head::Real(Real::Quotient) => terms.call(Callee::QUOTIENT, args).ok(),
        Head::Real(_) | Head::Numeral(_) => terms.call(Callee::TO_REAL, args).ok(),
    }
}
