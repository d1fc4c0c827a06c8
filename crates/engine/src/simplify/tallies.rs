//! Tallies: the terms whose value is a constant plus the weights of the conditions that hold.
//!
//! An `ite` is a tally if its branches are sums of constants and tallies. So that linear forms stay short, an
//! operation that adds up many tallies puts them in a *bundle*, and stands in its own form for their sum.
//! Each term then costs about as much as its arguments, however a long sum is nested or shared.

use dashu_int::ops::BitTest;
use hashbrown::HashMap;
use terms::{Integer, Term};

use super::linear::Linear;

/// Most monomials of a form whose tallies are not bundled.
const MOST_LOOSE: usize = 16;
/// Most conditions in an `ite` that is a tally. Its branches are unfolded as trees, whatever they share.
const MOST_CONDITIONS: u32 = 1 << 12;
/// Tallies beside other terms are split on if that makes at most this many cases.
const FEW_CASES: u32 = 64;

type Monomial = (Term, Integer);

struct Bundle {
    monomials: Vec<Monomial>,
    /// The most bits that a product of factors has on a way down through bundles.
    bits: usize,
}

#[derive(Default)]
pub struct Tallies {
    /// By term: how many conditions it unfolds into, saturating, or zero if it is no tally.
    sizes: Vec<u32>,
    bundles: HashMap<Term, Bundle>,
}

impl Tallies {
    #[inline]
    fn size(&self, term: Term) -> u32 {
        self.sizes.get(term.index()).copied().unwrap_or(0)
    }

    #[inline]
    pub fn contains(&self, term: Term) -> bool {
        self.size(term) > 0
    }

    fn size_of_sum(&self, monomials: &[Monomial]) -> u32 {
        monomials.iter().fold(0, |size, monomial| size.saturating_add(self.size(monomial.0)))
    }

    fn insert(&mut self, term: Term, size: u32) {
        self.sizes.resize(term.index(), 0);
        self.sizes.push(size);
    }

    /// Takes in an integer `ite` that is newer than all tallies.
    pub fn note_ite(&mut self, ite: Term, [then, otherwise]: &[Linear; 2]) {
        let size = |branch: &Linear| {
            let is_tally = branch.monomials.iter().all(|monomial| self.contains(monomial.0));
            if is_tally { self.size_of_sum(&branch.monomials) } else { u32::MAX }
        };
        // A counter's step, `ite(c, t + 1, t)`, has `t` only once.
        let own = if then.monomials == otherwise.monomials { 0 } else { size(then) };
        let below = own.saturating_add(size(otherwise));
        if below < MOST_CONDITIONS {
            self.insert(ite, below + 1);
        }
    }

    /// Moves the tallies of a long form to `bundle`.
    pub fn set_aside(&self, form: &mut Linear, bundle: &mut Vec<Monomial>) {
        if form.monomials.len() > if bundle.is_empty() { MOST_LOOSE } else { 0 } {
            bundle.extend(form.monomials.iter().filter(|monomial| self.contains(monomial.0)).cloned());
            form.monomials.retain(|monomial| !self.contains(monomial.0));
        }
    }

    /// Makes an operation that is newer than all tallies stand in its `form` for what was set aside.
    pub fn bundle(&mut self, operation: Term, monomials: Vec<Monomial>, form: &mut Linear) {
        let Some(bits) = monomials.iter().map(|monomial| self.bits(monomial)).max() else { return };
        self.insert(operation, self.size_of_sum(&monomials));
        self.bundles.insert(operation, Bundle { monomials, bits });
        form.add_term(operation, Integer::ONE);
    }

    /// The monomials that a term stands for, if it is a bundle.
    pub fn unbundle(&self, term: Term) -> Option<&[Monomial]> {
        self.bundles.get(&term).map(|bundle| &bundle.monomials[..])
    }

    /// How many bits a monomial's factors have once bundles are multiplied out.
    pub fn bits(&self, (term, factor): &Monomial) -> usize {
        factor.bit_len() + self.bundles.get(term).map_or(0, |bundle| bundle.bits.saturating_sub(1))
    }

    /// Whether the tallies of a form are better kept as a sum than split on.
    pub fn are_many(&self, form: &Linear) -> bool {
        let tallies = || form.monomials.iter().map(|monomial| monomial.0).filter(|&term| self.contains(term));
        let cases =
            tallies().fold(1u32, |cases, term| cases.saturating_mul(self.size(term).saturating_add(1)));
        cases > FEW_CASES && tallies().nth(1).is_some() || tallies().any(|term| self.unbundle(term).is_some())
    }

    /// The rest of a form.
    pub fn without(&self, form: &Linear) -> Linear {
        let monomials =
            form.monomials.iter().filter(|monomial| !self.contains(monomial.0)).cloned().collect();
        Linear { monomials, constant: form.constant.clone() }
    }

    pub fn forget(&mut self, terms: usize) {
        for index in terms..self.sizes.len() {
            self.bundles.remove(&Term::from_index(index));
        }
        self.sizes.truncate(terms);
    }
}
