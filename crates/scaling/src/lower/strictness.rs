//! Which formulas rely on a strict bound between reals. Rounding each real down to the grid keeps all other bounds.

use terms::{Head, Op, Term, Terms};

use super::{Class, Lowering};

/// For a term that is no formula the two are equal, and tell of the conditions inside it.
#[derive(Clone, Copy, Default)]
pub struct Strictness {
    pub when_true: bool,
    when_false: bool,
}

impl Strictness {
    fn negated(self) -> Self {
        Self { when_true: self.when_false, when_false: self.when_true }
    }

    fn or(self, other: Self) -> Self {
        Self { when_true: self.when_true || other.when_true, when_false: self.when_false || other.when_false }
    }

    fn either_way(self) -> Self {
        self.or(self.negated())
    }
}

impl Lowering {
    pub(super) fn strictness_of(&self, terms: &Terms, term: Term) -> Strictness {
        let args = terms.args(term);
        let of = |args: &[Term]| {
            args.iter().map(|arg| self.strictness[arg.index()]).fold(Strictness::default(), Strictness::or)
        };
        let has_variable = || args.iter().any(|&arg| self.image(arg).class == Class::Measured);
        let own = |when_true, when_false| Strictness { when_true, when_false }.or(of(args).either_way());
        match terms.head(term) {
            Head::Op(Op::Not) => of(args).negated(),
            Head::Op(Op::And | Op::Or) => of(args),
            Head::Op(Op::Implies) => of(&args[..args.len() - 1]).negated().or(of(&args[args.len() - 1..])),
            Head::Op(Op::Ite) => of(&args[..1]).either_way().or(of(&args[1..])),
            Head::Op(Op::Le | Op::Ge | Op::Eq) => own(false, has_variable()),
            Head::Op(Op::Lt | Op::Gt | Op::Distinct) => own(has_variable(), false),
            // Arguments must differ wherever results do.
            Head::Apply(_) => own(has_variable(), has_variable()),
            _ => own(false, false),
        }
    }
}
