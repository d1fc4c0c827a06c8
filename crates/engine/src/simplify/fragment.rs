//! Which of the user's terms normalise into difference logic, and into what.

use dashu_int::ops::{Abs, BitTest, DivEuclid, RemEuclid};
use hashbrown::HashMap;
use terms::{Head, Integer, Op, Sort, Term, Terms};

use super::linear::{Linear, Packed};
use crate::Outside;

/// Most different terms in one sum, before they cancel.
const MOST_MONOMIALS: usize = 256;
/// Most bits of a computed constant; squaring doubles them, so a short script could fill any memory.
const MOST_BITS: usize = 1 << 24;
/// Most `ite`s and branches that one atom or argument may be split into.
const MOST_CASES: usize = 1 << 12;
/// Most terms of a `distinct` that can be normalised only pair by pair.
const MOST_PAIRED: usize = 64;
const NOT_A_DIFFERENCE: &str = "an arithmetic comparison that is not of the form x - y ⋈ k";
const NOT_AN_OFFSET: &str = "an integer argument that is not of the form t + k";

/// A decision tree in prefix order.
pub enum Case {
    /// The tree for this condition comes next, then the one for its negation.
    If(Term),
    Then(Linear),
}

/// Linear forms of the terms seen so far, and their faults.
#[derive(Default)]
pub struct Fragment {
    scanned: usize,
    /// By term: its place in `forms`, counted from one, if it is an arithmetic operation. An `ite` whose
    /// branches are not both of the form `t + k` has the mark `WIDE`: it must be split where it is used.
    places: Vec<u32>,
    forms: Vec<(Term, Packed)>,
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

    pub fn forget(&mut self, terms: usize) {
        self.scanned = self.scanned.min(terms);
        self.places.truncate(terms);
        while self.forms.pop_if(|(term, _)| term.index() >= terms).is_some() {}
        self.faults.retain(|term, _| term.index() < terms);
    }

    fn scan(&mut self, terms: &Terms, term: Term) -> Result<(), &'static str> {
        self.places.resize(term.index() + 1, 0);
        let args = terms.args(term);
        let are_plain = || args.iter().all(|&arg| self.is_offset(arg));
        match terms.head(term) {
            Head::Op(op @ (Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod | Op::Abs)) => {
                self.forms.push((term, Packed::new(self.calculate(terms, op, args)?)));
                self.places[term.index()] = self.forms.len() as u32;
            }
            _ if are_plain() => {}
            Head::Op(Op::Ite) => self.places[term.index()] = WIDE,
            Head::Op(Op::Distinct) if args.len() > 2 && self.are_terms(terms, args) => {}
            Head::Op(Op::Distinct) if args.len() > MOST_PAIRED => return Err(NOT_AN_OFFSET),
            Head::Op(op) => {
                for (index, &right) in args.iter().enumerate().skip(1) {
                    for &left in &args[if op == Op::Distinct { 0 } else { index - 1 }..index] {
                        let difference = self.difference(terms, left, right);
                        if !self.is_difference(&difference) {
                            self.cases(terms, difference, Self::is_difference).ok_or(NOT_A_DIFFERENCE)?;
                        }
                    }
                }
            }
            _ if self.are_terms(terms, args) => {}
            _ => return Err(NOT_AN_OFFSET),
        }
        Ok(())
    }

    fn calculate(&self, terms: &Terms, op: Op, args: &[Term]) -> Result<Linear, &'static str> {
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
                let mut numbers =
                    result.monomials.iter().map(|monomial| &monomial.1).chain([&result.constant]);
                if numbers.any(|number| number.bit_len() > MOST_BITS) {
                    return Err("a product of more than 2^24 bits");
                }
            }
            if result.monomials.len() > MOST_MONOMIALS {
                return Err("a sum of more than 256 different terms");
            }
        }
        Ok(result)
    }

    #[inline]
    fn place(&self, term: Term) -> u32 {
        self.places.get(term.index()).copied().unwrap_or(0)
    }

    /// The linear form of an arithmetic operation.
    #[inline]
    fn form(&self, term: Term) -> Option<&Packed> {
        self.forms.get((self.place(term) as usize).wrapping_sub(1)).map(|(_, form)| form)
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
                Packed::Short { plus, minus, .. } => {
                    minus.is_none() && plus.is_none_or(|plus| self.place(plus) != WIDE)
                }
                Packed::Long(form) => self.is_offset_form(form),
            })
    }

    fn has_wide_ite(&self, form: &Linear) -> bool {
        form.monomials.iter().any(|monomial| self.place(monomial.0) == WIDE)
    }

    pub fn is_offset_form(&self, form: &Linear) -> bool {
        form.is_offset() && !self.has_wide_ite(form)
    }

    pub fn is_difference(&self, form: &Linear) -> bool {
        form.as_difference().is_some() && !self.has_wide_ite(form)
    }

    /// Whether all can be written as `ite` trees over terms plus constants.
    pub fn are_terms(&self, terms: &Terms, args: &[Term]) -> bool {
        let splits = |arg| self.cases(terms, self.linear(terms, arg), Self::is_offset_form).is_some();
        args.iter().all(|&arg| self.is_offset(arg) || splits(arg))
    }

    /// Splits the `ite`s of a form until every branch `fits`.
    pub fn cases(&self, terms: &Terms, form: Linear, fits: fn(&Self, &Linear) -> bool) -> Option<Vec<Case>> {
        let (mut cases, mut open) = (Vec::new(), vec![form]);
        while let Some(mut form) = open.pop() {
            if fits(self, &form) {
                cases.push(Case::Then(form));
                continue;
            }
            let is_ite = |&index: &usize| terms.head(form.monomials[index].0) == Head::Op(Op::Ite);
            let urgency = |&index: &usize| (self.place(form.monomials[index].0), form.monomials[index].0);
            let chosen = (0..form.monomials.len()).filter(is_ite).max_by_key(urgency);
            let (ite, factor) = form.monomials.remove(chosen.filter(|_| cases.len() < MOST_CASES)?);
            cases.push(Case::If(terms.args(ite)[0]));
            for &branch in terms.args(ite)[1..].iter().rev() {
                let mut case = form.clone();
                self.add(&mut case, terms, branch, &factor);
                open.push(case);
            }
        }
        Some(cases)
    }
}

fn scaled(form: &Linear, factor: &Integer) -> Linear {
    let mut product = Linear::default();
    product.add_multiple(form, factor);
    product
}
