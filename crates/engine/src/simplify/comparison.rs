//! Translating integer terms and comparisons by way of their linear forms.

use terms::{Integer, Op, Term};

use super::fragment::{Case, Fragment, compared_pairs};
use super::linear::Linear;
use super::summands::Sides;
use super::{Parts, Simplifier, Source};
use crate::formula::Formula;

impl Simplifier {
    /// The formula of an arithmetic term of the form `t + k`. Any other has none of its own: its users
    /// read its linear form, and the result here is never looked at.
    pub(super) fn offset_term(&mut self, source: Source, term: Term) -> Formula {
        if source.fragment.is_offset(term) { self.term(source, term) } else { Formula::ZERO }
    }

    /// The formula of an integer term whose operands are translated: if need be, an `ite` tree.
    pub(super) fn term(&mut self, source: Source, term: Term) -> Formula {
        let form = source.fragment.linear(source.terms, term);
        self.by_cases(source, form, Fragment::is_term, |this, form| {
            if source.fragment.is_offset_form(form) {
                let base = this.side(source, form.monomials.first().map(|monomial| monomial.0));
                return this.formulas.plus(base, &form.constant);
            }
            let Sides { plus, tally, .. } = this.sides(source, form);
            this.formulas.sum(plus, tally)
        })
    }

    /// Gives `ite` trees to those arguments of `parent` that are not of the form `t + k`.
    #[inline]
    pub(super) fn split_arguments(&mut self, source: Source, parent: Term, args: &mut [Formula]) {
        for (arg, &term) in args.iter_mut().zip(source.terms.args(parent)) {
            if !source.fragment.is_offset(term) {
                *arg = self.term(source, term);
            }
        }
    }

    fn by_cases(
        &mut self,
        Source { terms, fragment, .. }: Source,
        form: Linear,
        fits: fn(&Fragment, &Linear) -> bool,
        leaf: impl Fn(&mut Self, &Linear) -> Formula,
    ) -> Formula {
        if fits(fragment, &form) {
            return leaf(self, &form);
        }
        let mut built = Vec::new();
        for case in fragment.cases(terms, form, fits).expect("the term was admitted").iter().rev() {
            let formula = match case {
                Case::Then(form) => leaf(self, form),
                Case::If(condition) => {
                    let branches = built.split_off(built.len() - 2);
                    self.formulas.ite(self.image(*condition), branches[1], branches[0])
                }
            };
            built.push(formula);
        }
        built[0]
    }

    /// `=`, `distinct` or an ordering over integers.
    pub(super) fn comparison(&mut self, source: Source, op: Op, term: Term, args: &mut [Formula]) -> Formula {
        let operands = source.terms.args(term);
        if let &[left, right] = operands {
            return self.compare(source, op, left, right);
        }
        if op == Op::Distinct && source.fragment.are_terms(source.terms, operands).is_ok() {
            self.split_arguments(source, term, args);
            self.notes
                .iter_mut()
                .for_each(|notes| _ = notes.parts.insert(term, Parts::Operands(args.to_vec())));
            return self.formulas.distinct(args);
        }
        let pairs = compared_pairs(op, operands).map(|(left, right)| self.compare(source, op, left, right));
        let mut pairs: Vec<_> = pairs.collect();
        self.notes.iter_mut().for_each(|notes| _ = notes.parts.insert(term, Parts::Pairs(pairs.clone())));
        self.formulas.and(&mut pairs)
    }

    fn compare(&mut self, source: Source, op: Op, left: Term, right: Term) -> Formula {
        let is_equality = matches!(op, Op::Eq | Op::Distinct);
        // `a < b` is the negation of `b <= a`.
        let (left, right) = if let Op::Ge | Op::Lt = op { (right, left) } else { (left, right) };
        let atom = if source.fragment.is_offset(left) && source.fragment.is_offset(right) {
            let (left, right) = (self.image(left), self.image(right));
            if is_equality {
                self.formulas.equal(left, right)
            } else {
                self.formulas.at_most(left, right, Integer::ZERO)
            }
        } else {
            let form = source.fragment.difference(source.terms, left, right);
            self.compare_with_zero(source, form, is_equality)
        };
        atom.negated_if(matches!(op, Op::Distinct | Op::Lt | Op::Gt))
    }

    /// `form = 0` or `form <= 0`, for a form whose operands are translated.
    fn compare_with_zero(&mut self, source: Source, form: Linear, is_equality: bool) -> Formula {
        self.by_cases(source, form, Fragment::is_comparable, |this, form| {
            let (left, right, offset) = match source.fragment.as_difference(form) {
                Some(difference) => {
                    let offset = if is_equality { difference.root() } else { Some(difference.bound()) };
                    let Some(offset) = offset else { return Formula::FALSE };
                    (this.side(source, difference.plus), this.side(source, difference.minus), offset)
                }
                None => match this.sides(source, form) {
                    Sides { plus, minus, tally } if plus == minus && is_equality => {
                        return this.formulas.exactly(tally, Integer::ZERO);
                    }
                    Sides { plus, minus, tally } if plus == minus => {
                        return !this.formulas.at_least(tally, Integer::ONE);
                    }
                    // A sum is one term, whichever side of its comparisons it is written on.
                    Sides { plus, minus: Formula::ZERO, tally } => {
                        (plus, this.formulas.sum(Formula::ZERO, -tally), Integer::ZERO)
                    }
                    Sides { plus, minus, tally } => (this.formulas.sum(plus, tally), minus, Integer::ZERO),
                },
            };
            if is_equality {
                this.formulas.offset_equal(left, right, offset)
            } else {
                this.formulas.at_most(left, right, offset)
            }
        })
    }
}
