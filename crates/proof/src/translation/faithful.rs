//! The terms that may be spellings when a symmetry is broken.
//!
//! The engine's formulas are symmetric, but the checker sees only their spellings. It looks through nesting, order and
//! the ways to write a bound. So a spelling must differ from its formula in nothing else, all the way down.

use engine::record::Kind;
use terms::{Head, Op, Sort, Term};

use super::View;
use super::images::is_real_constant;
use crate::alethe::Literal;
use crate::linear::Form;
use crate::prover::Prover;

impl Prover<'_> {
    pub(super) fn find_faithful_terms(&mut self) {
        let mut faithful = Vec::with_capacity(self.store().term_count());
        for term in (0..self.store().term_count()).map(Term::from_index) {
            let has_faithful_args = self.builder.store.args(term).iter().all(|arg| faithful[arg.index()]);
            faithful.push(has_faithful_args && self.keeps_its_shape(term));
        }
        self.spellings.faithful = Some(faithful);
    }

    fn keeps_its_shape(&self, term: Term) -> bool {
        let (store, literal) = (&self.builder.store, Literal::positive(term));
        let (args, image) = (store.args(term), self.image_in(literal, View::Flattened));
        let kind = image.map(|image| self.formulas().kind(image));
        let is_intact = || image.is_some_and(|image| self.has_operands(literal, image, View::Flattened));
        match store.head(term) {
            Head::Apply(_) => !args.is_empty() || self.facts.definition(term).is_none(),
            Head::Numeral(_) | Head::Op(Op::Not | Op::Add | Op::Sub) => true,
            Head::Real(_) => is_real_constant(store, term),
            Head::Op(Op::And | Op::Or) => kind != Some(Kind::True) && !args.is_empty(),
            Head::Op(Op::Implies) => kind != Some(Kind::True) && args.len() == 2,
            Head::Op(Op::Ite) => kind == Some(Kind::Ite) && !store.sort(term).is_numeric() && is_intact(),
            Head::Op(Op::Eq | Op::Xor) if store.sort(args[0]) == Sort::BOOL => {
                kind == Some(Kind::Iff) && is_intact()
            }
            Head::Op(Op::Eq | Op::Le | Op::Lt | Op::Ge | Op::Gt) if store.sort(args[0]).is_numeric() => {
                let is_plain =
                    |form: Form| form.monomials.iter().all(|own| own.1.is_one() || (-&own.1).is_one());
                args.len() == 2
                    && matches!(kind, Some(Kind::Eq(_) | Kind::Le(_)))
                    && is_plain(Form::of_difference(store, args[0], args[1]))
            }
            Head::Op(Op::Eq) => args.len() == 2 && matches!(kind, Some(Kind::Eq(_))),
            Head::Op(Op::Distinct) => {
                kind == Some(Kind::Distinct)
                    || (matches!(kind, Some(Kind::Eq(_))) && !store.sort(args[0]).is_numeric())
            }
            Head::Op(_) => false,
        }
    }
}
