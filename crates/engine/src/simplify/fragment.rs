//! Which of the user's terms normalise into difference logic, and into what.

use dashu_int::ops::{Abs, BitTest, DivEuclid, RemEuclid};
use hashbrown::HashMap;
use terms::{Head, Integer, Op, Sort, Term, Terms};

use super::linear::{Difference, Linear, NO_TERM, Packed};
use super::tallies::Tallies;
use crate::Outside;

/// Most different terms in one sum, before they cancel. Any number of tallies count as a few.
const MOST_MONOMIALS: usize = 256;
/// Most bits of a computed constant; squaring doubles them, so a short script could fill any memory.
const MOST_BITS: usize = 1 << 24;
/// Most `ite`s and branches that one atom or argument may be split into.
const MOST_CASES: usize = 1 << 12;
/// Most terms of a `distinct` that can be normalised only pair by pair.
const MOST_PAIRED: usize = 64;
const NOT_A_DIFFERENCE: &str = "an arithmetic comparison that is not of the form x - y ⋈ k";
const NOT_AN_OFFSET: &str = "an integer argument that is not of the form t + k";
const NOT_AN_OBJECTIVE: &str = "an objective that is not a difference or a weighted sum of `ite`s";
const TOO_MANY_CASES: &str = "a sum of `ite`s that is over the limit of 4096 cases";
const TOO_MANY_PAIRS: &str = "a `distinct` of sums that is over the limit of 64 terms";

/// A decision tree in prefix order.
pub enum Case {
    /// The tree for this condition comes next, then the one for its negation.
    If(Term),
    Then(Linear),
}

/// Why a form has no decision tree.
#[derive(Debug)]
pub enum Misfit {
    Shape,
    Size,
}

impl Misfit {
    fn or(self, wrong_shape: &'static str) -> &'static str {
        match self {
            Self::Shape => wrong_shape,
            Self::Size => TOO_MANY_CASES,
        }
    }
}

/// Linear forms of the terms seen so far, and their faults.
#[derive(Default)]
pub struct Fragment {
    scanned: usize,
    /// By term: its place in `forms`, counted from one, if it is an arithmetic operation. An `ite` whose
    /// branches are not both of the form `t + k` has the mark `WIDE`: it must be split where it is used.
    places: Vec<u32>,
    forms: Vec<Packed>,
    pub(super) tallies: Tallies,
    faults: HashMap<Term, Outside>,
}

const WIDE: u32 = u32::MAX;

impl Fragment {
    pub fn admit(&mut self, terms: &Terms, term: Term) -> Result<(), Outside> {
        for term in (self.scanned..terms.term_count()).map(Term::from_index) {
            let args = terms.args(term);
            let inherited = || args.iter().find_map(|arg| self.faults.get(arg).copied());
            let fault = if self.faults.is_empty() { None } else { inherited() };
            let is_arithmetic = terms.sort(term) == Sort::INT || !self.places.is_empty();
            let own = || self.scan(terms, term).err().map(|construct| Outside { term, construct });
            if let Some(fault) = fault.or_else(|| is_arithmetic.then(own).flatten()) {
                self.faults.insert(term, fault);
            }
        }
        self.scanned = terms.term_count();
        self.faults.get(&term).map_or(Ok(()), |&fault| Err(fault))
    }

    /// Checks that an integer term can be compared with any constant.
    pub fn admit_objective(&mut self, terms: &Terms, term: Term) -> Result<(), Outside> {
        self.admit(terms, term)?;
        let cases = self.cases(terms, self.linear(terms, term), Self::is_comparable);
        cases.map(drop).map_err(|misfit| Outside { term, construct: misfit.or(NOT_AN_OBJECTIVE) })
    }

    pub fn forget(&mut self, terms: usize) {
        self.tallies.forget(terms);
        self.scanned = self.scanned.min(terms);
        let places = self.places.drain(terms.min(self.places.len())..);
        self.forms.truncate(self.forms.len() - places.filter(|place| ![0, WIDE].contains(place)).count());
        self.faults.retain(|term, _| term.index() < terms);
    }

    fn scan(&mut self, terms: &Terms, term: Term) -> Result<(), &'static str> {
        self.places.resize(term.index() + 1, 0);
        let args = terms.args(term);
        let are_plain = || args.iter().all(|&arg| self.is_offset(arg));
        match terms.head(term) {
            Head::Op(op @ (Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod | Op::Abs)) => {
                let form = self.calculate(terms, op, term)?;
                self.forms.push(Packed::new(form));
                self.places[term.index()] = self.forms.len() as u32;
            }
            Head::Op(Op::Ite) => {
                self.places[term.index()] = if are_plain() { 0 } else { WIDE };
                let may_be_tally = |&branch: &Term| {
                    matches!(terms.head(branch), Head::Numeral(_) | Head::Op(_))
                        && terms.sort(branch) == Sort::INT
                };
                if args[1..].iter().all(may_be_tally) {
                    let branches = [1, 2].map(|branch| self.linear(terms, args[branch]));
                    self.tallies.note_ite(term, &branches);
                }
            }
            _ if are_plain() => {}
            Head::Op(Op::Distinct) if args.len() > 2 && self.are_terms(terms, args).is_ok() => {}
            Head::Op(Op::Distinct) if args.len() > MOST_PAIRED => return Err(TOO_MANY_PAIRS),
            Head::Op(op) => {
                for (left, right) in compared_pairs(op, args) {
                    let difference = self.difference(terms, left, right);
                    if !self.is_comparable(&difference) {
                        self.cases(terms, difference, Self::is_comparable)
                            .map_err(|misfit| misfit.or(NOT_A_DIFFERENCE))?;
                    }
                }
            }
            _ => self.are_terms(terms, args).map_err(|misfit| misfit.or(NOT_AN_OFFSET))?,
        }
        Ok(())
    }

    fn calculate(&mut self, terms: &Terms, op: Op, term: Term) -> Result<Linear, &'static str> {
        let (args, mut bundle) = (terms.args(term), Vec::new());
        let mut result = self.linear(terms, args[0]);
        match (op, result.as_constant()) {
            (Op::Sub, _) if args.len() == 1 => result = scaled(&result, &Integer::NEG_ONE),
            (Op::Abs, Some(value)) => result.constant = value.clone().abs(),
            (Op::Abs, None) => return Err("`abs` of a variable"),
            _ => {}
        }
        for &arg in &args[1..] {
            if let Op::Add | Op::Sub = op {
                self.add(&mut result, terms, arg, &Integer::from(if op == Op::Add { 1 } else { -1 }));
                self.tallies.set_aside(&mut result, &mut bundle);
            } else {
                let operand = self.linear(terms, arg);
                result = match (op, result.as_constant(), operand.as_constant()) {
                    (Op::Mul, Some(factor), _) => scaled(&operand, factor),
                    (Op::Mul, _, Some(factor)) => scaled(&result, factor),
                    (Op::Mul, ..) => return Err("a product of two variables"),
                    (_, _, Some(divisor)) if divisor.is_zero() => return Err("a division by zero"),
                    (Op::Div, Some(left), Some(right)) => Linear::of_constant(left.div_euclid(right)),
                    (_, Some(left), Some(right)) => Linear::of_constant(left.rem_euclid(right).into()),
                    _ => {
                        return Err(if op == Op::Div {
                            "`div` of a variable"
                        } else {
                            "`mod` of a variable"
                        });
                    }
                };
                let bits = result.monomials.iter().map(|monomial| self.tallies.bits(monomial));
                if bits.chain([result.constant.bit_len()]).any(|bits| bits > MOST_BITS) {
                    return Err("a product of more than 2^24 bits");
                }
            }
            if result.monomials.len() > MOST_MONOMIALS {
                return Err("a sum of more than 256 different terms");
            }
        }
        self.tallies.bundle(term, bundle, &mut result);
        Ok(result)
    }

    #[inline]
    fn place(&self, term: Term) -> u32 {
        self.places.get(term.index()).copied().unwrap_or(0)
    }

    /// The linear form of an arithmetic operation.
    #[inline]
    fn form(&self, term: Term) -> Option<&Packed> {
        self.forms.get((self.place(term) as usize).wrapping_sub(1))
    }

    fn add(&self, sum: &mut Linear, terms: &Terms, term: Term, factor: &Integer) {
        match (self.form(term), terms.head(term)) {
            (Some(form), _) => sum.add_multiple(&form.unpack(), factor),
            (_, Head::Numeral(value)) => sum.constant += value * factor,
            _ => sum.add_term(term, factor.clone()),
        }
    }

    pub fn linear(&self, terms: &Terms, term: Term) -> Linear {
        match (self.form(term), terms.head(term)) {
            (Some(form), _) => form.unpack().into_owned(),
            (_, Head::Numeral(value)) => Linear::of_constant(value.clone()),
            _ => Linear::of_term(term),
        }
    }

    pub fn difference(&self, terms: &Terms, left: Term, right: Term) -> Linear {
        let mut difference = self.linear(terms, left);
        self.add(&mut difference, terms, right, &Integer::NEG_ONE);
        difference
    }

    /// Whether a term of any sort is a term plus a constant, with no case split.
    #[inline]
    pub fn is_offset(&self, term: Term) -> bool {
        self.place(term) == 0
            || self.form(term).is_some_and(|form| match form {
                Packed::Short { plus, minus, .. } => *minus == NO_TERM && self.place(*plus) == 0,
                Packed::Long(form) => self.is_offset_form(form),
            })
    }

    /// Whether a monomial's term has a formula of its own, unlike a wide `ite` or a bundle.
    fn is_plain(&self, monomial: &(Term, Integer)) -> bool {
        self.place(monomial.0) == 0
    }

    pub fn is_offset_form(&self, form: &Linear) -> bool {
        form.is_offset() && form.monomials.iter().all(|monomial| self.is_plain(monomial))
    }

    pub fn as_difference(&self, form: &Linear) -> Option<Difference> {
        form.as_difference().filter(|_| form.monomials.iter().all(|monomial| self.is_plain(monomial)))
    }

    /// Whether a form is `t + k`, perhaps plus tallies that are too many to split on.
    pub fn is_term(&self, form: &Linear) -> bool {
        self.is_offset_form(form)
            || self.tallies.are_many(form) && self.is_offset_form(&self.tallies.without(form))
    }

    /// Whether a form is a difference, only tallies, or `x - y` plus tallies that are too many to split on.
    pub fn is_comparable(&self, form: &Linear) -> bool {
        self.as_difference(form).is_some() || {
            let rest = self.tallies.without(form);
            rest.monomials.is_empty()
                || self.tallies.are_many(form) && self.as_difference(&rest).is_some_and(|rest| rest.is_unit())
        }
    }

    /// Whether a term of any sort has a formula with no case split.
    pub fn is_whole(&self, terms: &Terms, term: Term) -> bool {
        self.is_offset(term) || self.is_term(&self.linear(terms, term))
    }

    /// Checks that all can be written as `ite` trees over terms.
    pub fn are_terms(&self, terms: &Terms, args: &[Term]) -> Result<(), Misfit> {
        let mut others = args.iter().filter(|&&arg| !self.is_offset(arg));
        others.try_for_each(|&arg| self.cases(terms, self.linear(terms, arg), Self::is_term).map(drop))
    }

    /// Splits the `ite`s of a form until every branch `fits`. Tallies go last, since they may fit as they are.
    pub fn cases(
        &self,
        terms: &Terms,
        form: Linear,
        fits: fn(&Self, &Linear) -> bool,
    ) -> Result<Vec<Case>, Misfit> {
        let (mut cases, mut open) = (Vec::new(), vec![form]);
        while let Some(mut form) = open.pop() {
            if fits(self, &form) {
                cases.push(Case::Then(form));
                continue;
            }
            let (term_at, has_many) = (|index: usize| form.monomials[index].0, self.tallies.are_many(&form));
            let is_ite = |&index: &usize| terms.head(term_at(index)) == Head::Op(Op::Ite);
            let urgency = |&index: &usize| {
                let ite = term_at(index);
                (!(has_many && self.tallies.contains(ite)), self.place(ite), ite)
            };
            let chosen = (0..form.monomials.len()).filter(is_ite).max_by_key(urgency).ok_or(Misfit::Shape)?;
            if cases.len() >= MOST_CASES {
                return Err(Misfit::Size);
            }
            let (ite, factor) = form.monomials.remove(chosen);
            cases.push(Case::If(terms.args(ite)[0]));
            for &branch in terms.args(ite)[1..].iter().rev() {
                let mut case = form.clone();
                self.add(&mut case, terms, branch, &factor);
                open.push(case);
            }
        }
        Ok(cases)
    }
}

/// The pairs of arguments that `=`, `distinct` or an ordering relates.
pub fn compared_pairs(op: Op, args: &[Term]) -> impl Iterator<Item = (Term, Term)> {
    args.iter().enumerate().skip(1).flat_map(move |(index, &right)| {
        args[if op == Op::Distinct { 0 } else { index - 1 }..index].iter().map(move |&left| (left, right))
    })
}

pub fn scaled(form: &Linear, factor: &Integer) -> Linear {
    let mut product = Linear::default();
    product.add_multiple(form, factor);
    product
}
