//! Integers where reals belong. The logics of reals write `3` for `3.0`, and other solvers take any integer.

use crate::{Callee, Head, Op, Sort, SortError, Term, Terms};

impl Terms {
    /// `term` as a real if it is an integer and `wanted` is `Real`, and otherwise as it is.
    pub fn coerce(&mut self, term: Term, wanted: Sort) -> Term {
        if (self.sort(term), wanted) != (Sort::INT, Sort::REAL) {
            return term;
        }
        match self.head(term) {
            Head::Numeral(value) => self.real(value.clone().into()),
            _ => self.call(Callee::TO_REAL, &[term]).expect("it is an integer"),
        }
    }

    /// The term `(callee args…)`, with integers made real where the callee or another argument asks for it.
    pub fn call_coerced(&mut self, callee: Callee, args: &[Term]) -> Result<Term, SortError> {
        let mut args = args.to_vec();
        let has_real = args.iter().any(|&arg| self.sort(arg) == Sort::REAL);
        for (position, arg) in args.iter_mut().enumerate() {
            let wanted = match callee.head() {
                Head::Apply(function) => self.domain(function).get(position).copied(),
                Head::Op(Op::Div | Op::Mod) => None,
                Head::Op(_) => has_real.then_some(Sort::REAL),
                _ => (callee == Callee::QUOTIENT).then_some(Sort::REAL),
            };
            *arg = wanted.map_or(*arg, |wanted| self.coerce(*arg, wanted));
        }
        self.call(callee, &args)
    }
}
