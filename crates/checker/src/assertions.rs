//! What a proof may assume.

use hashbrown::HashSet;
use terms::{Head, Op, Term, Terms};

/// Each assertion as written, and with SMT-LIB's shorthand for `xor`, `div` and the orderings of more
/// than two arguments spelt out.
pub(crate) struct Assertions(HashSet<Term>);

impl Assertions {
    pub(crate) fn new(terms: &mut Terms, assertions: impl Iterator<Item = Term>) -> Self {
        let mut images: Vec<Term> = Vec::new();
        for term in (0..terms.term_count()).map(Term::from_index) {
            let args: Vec<Term> = terms.args(term).iter().map(|arg| images[arg.index()]).collect();
            images.push(spell_out(terms, term, &args).unwrap_or(term));
        }
        Self(assertions.flat_map(|assertion| [assertion, images[assertion.index()]]).collect())
    }

    pub(crate) fn contains(&self, formula: Term) -> bool {
        self.0.contains(&formula)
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
        Head::Numeral(_) | Head::Real(_) => None,
    }
}
