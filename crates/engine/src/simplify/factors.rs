//! The factors that normalising a comparison divides by.

use dashu_int::ops::Abs;
use terms::{Head, Integer, Op, Sort, Term, Terms};

use super::fragment::{Case, Fragment, compared_pairs};

impl Fragment {
    /// Each term that has a factor other than ±1 in some case of an admitted comparison or objective, with
    /// the factor's magnitude.
    pub fn factors(&self, terms: &Terms, term: Term) -> Vec<(Term, Integer)> {
        let args = terms.args(term);
        let forms = match terms.head(term) {
            _ if terms.sort(term) == Sort::INT => vec![self.linear(terms, term)],
            _ if args.iter().all(|&arg| self.is_offset(arg)) => Vec::new(),
            Head::Op(Op::Distinct) if args.len() > 2 && self.are_terms(terms, args).is_ok() => Vec::new(),
            Head::Op(op) => {
                compared_pairs(op, args).map(|(left, right)| self.difference(terms, left, right)).collect()
            }
            _ => Vec::new(),
        };
        let cases = forms.into_iter().flat_map(|form| self.cases(terms, form, Self::is_comparable)).flatten();
        let monomials = cases.flat_map(|case| match case {
            Case::Then(form) => form.monomials,
            Case::If(_) => Default::default(),
        });
        monomials.map(|(term, factor)| (term, factor.abs())).filter(|(_, factor)| !factor.is_one()).collect()
    }
}
