//! Sums as the theory of a tableau: one or two of its comparisons clash, or it must take cases on a condition.

use dashu_int::UBig;
use dashu_int::ops::{DivEuclid, Gcd, UnsignedAbs};
use terms::{Integer, Op, Sort, Term};

use super::{Form, Reading, Row, Rules};
use crate::alethe::{Literal, Ratio, Step};
use crate::prover::{Claim, Proved, Prover};
use crate::tableau::{Assignment, Tableau, Theory, Verdict};
use crate::translation::View;

/// The comparisons that a tableau is about.
#[derive(Default)]
pub(crate) struct Subjects {
    atoms: hashbrown::HashSet<Term>,
    /// Whether terms of the problem give way to the spellings of their formulas.
    translates: bool,
    /// The term whose own claim this is.
    own: Option<Term>,
}

impl Subjects {
    pub fn as_written() -> Theory {
        Theory::Linear(Self::default())
    }

    pub fn translated(own: Option<Term>) -> Theory {
        Theory::Linear(Self { translates: true, own, ..Self::default() })
    }
}

impl Prover<'_> {
    /// Lets a tableau reason about a literal, if it is a comparison of two numbers.
    pub fn add_subject(&mut self, tableau: &mut Tableau, literal: Literal) {
        let (store, atom) = (&self.builder.store, literal.atom());
        if let (Some(op @ (Op::Eq | Op::Le | Op::Lt | Op::Ge | Op::Gt)), &[left, _]) =
            (store.operator(atom), store.args(atom))
            && store.sort(left).is_numeric()
            && let Theory::Linear(subjects) = &mut tableau.theory
            && subjects.atoms.insert(atom)
            && op == Op::Eq
            && tableau.assignment.value(Literal::positive(atom)) != Some(true)
        {
            let [above, below] = self.builder.orderings(atom);
            subjects.atoms.extend([above.atom(), below.atom()]);
            tableau.add([Literal::positive(atom), !above, !below], Claim::Antisymmetry(atom));
        }
    }

    pub fn prove_same(&mut self, left: Term, right: Term) -> Proved {
        let equality = self.store().equal(left, right);
        let mut tableau = Tableau::against([equality]).with(Subjects::as_written());
        self.add_subject(&mut tableau, equality);
        self.close(tableau)
    }

    /// That a comparison implies a count, if they are the same sum once its tallies are unfolded.
    pub fn imply_count(&mut self, comparison: Literal, count: Literal) -> Proved<Option<Step>> {
        let rules = Rules { assignment: &Assignment::default(), reading: Reading::Counted, subject: None };
        let signs: &[i32] = match self.is_equality(comparison) {
            true if comparison.is_negated() => &[],
            true if count.is_negated() => &[-1, 1],
            true => &[1, -1],
            false => &[1],
        };
        let attempt = |&sign: &i32| {
            self.add_up_by(vec![Row::new(comparison, sign), Row::new(!count, 1)], rules).transpose()
        };
        signs.iter().find_map(attempt).transpose()
    }

    pub fn judge_by_sums(&mut self, tableau: &mut Tableau) -> Proved<Verdict> {
        let Theory::Linear(Subjects { atoms, translates, own }) = &tableau.theory else {
            return Ok(Verdict::Open);
        };
        let is_usable = |literal: &Literal| {
            atoms.contains(&literal.atom()) && !(literal.is_negated() && self.is_equality(*literal))
        };
        let literals: Vec<_> = tableau.trail.iter().map(|entry| entry.0).filter(is_usable).collect();
        let rules = |reading| Rules { assignment: &tableau.assignment, reading, subject: *own };
        let rests_by = |this: &mut Self, rules| {
            let rest = |&literal| Ok((literal, this.total(vec![Row::new(literal, 1)], rules)?.rest));
            literals.iter().map(rest).collect::<Proved<Vec<_>>>()
        };
        let plain = rules(if *translates { Reading::Translated } else { Reading::AsWritten });
        let mut rests = vec![rests_by(self, plain)?];
        // The engine unfolds no tally in a plain difference, and a deep one has exponentially many summands.
        if *translates && !rests[0].iter().all(|(_, rest)| self.is_difference(rest)) {
            rests.push(rests_by(self, rules(Reading::Counted))?);
        }
        for (rests, rules) in rests.iter().zip([plain, rules(Reading::Counted)]).rev() {
            if let Some(step) = self.clash(rests, rules)? {
                return Ok(Verdict::Refuted(step));
            }
        }
        if let Some(cut) = rests.iter().flatten().find_map(|(literal, rest)| self.rounding(*literal, rest))
            && tableau.assignment.value(cut).is_none()
        {
            self.add_subject(tableau, cut);
            return Ok(Verdict::Split(cut));
        }
        let bases = rests[0].iter().flat_map(|(_, rest)| &rest.monomials).map(|monomial| monomial.0);
        let ites = bases.filter(|&base| self.builder.store.operator(base) == Some(Op::Ite));
        // The engine too splits first on one that has no formula of its own, and on a tally last.
        let is_choice = |ite: Term| {
            self.builder.store.args(ite)[1..]
                .iter()
                .all(|&branch| self.builder.store.as_number(branch).is_some())
        };
        let urgency = |&ite: &Term| {
            (Some(ite) == *own, *translates && !is_choice(ite), *translates && self.image(ite).is_none(), ite)
        };
        let Some(ite) = ites.max_by_key(urgency) else { return Ok(Verdict::Open) };
        let condition = self.builder.branch_of(ite, true)[1];
        self.add_links(tableau, condition, View::Translated)?;
        Ok(Verdict::Split(condition))
    }

    /// Whether a form is `x - y + k`, over terms that have formulas.
    fn is_difference(&self, Form { monomials, .. }: &Form) -> bool {
        let count = |times: Ratio| monomials.iter().filter(|own| own.1 == times).count();
        let counts = [count(Ratio::ONE), count(Ratio::NEG_ONE)];
        counts.iter().all(|&count| count <= 1)
            && counts.iter().sum::<usize>() == monomials.len()
            && monomials.iter().all(|own| self.image(own.0).is_some())
    }

    fn is_equality(&self, literal: Literal) -> bool {
        self.builder.store.operator(literal.atom()) == Some(Op::Eq)
    }

    /// Refutes two of the comparisons, in the ratio that cancels a base, or else one.
    fn clash(&mut self, rests: &[(Literal, Form)], rules: Rules) -> Proved<Option<Step>> {
        let mut tries = Vec::new();
        for (place, (first, rest)) in rests.iter().enumerate() {
            for sign in
                [Ratio::ONE, Ratio::NEG_ONE].into_iter().take(1 + usize::from(self.is_equality(*first)))
            {
                for (second, other) in &rests[..place] {
                    let ratio = rest
                        .monomials
                        .iter()
                        .find_map(|(base, own)| Some(&(&-own * &sign) / other.multiple_of(*base)?));
                    let ratio = ratio.filter(|ratio| *ratio > Ratio::ZERO || self.is_equality(*second));
                    tries.extend(
                        ratio.map(|ratio| vec![Row::new(*first, sign.clone()), Row::new(*second, ratio)]),
                    );
                }
                tries.push(vec![Row::new(*first, sign)]);
            }
        }
        tries.sort_by_key(|rows| std::cmp::Reverse(rows.len()));
        tries.into_iter().find_map(|rows| self.add_up_by(rows, rules).transpose()).transpose()
    }

    /// `2x = 3` fails both when `x <= 1` and when not.
    fn rounding(&mut self, literal: Literal, Form { monomials, constant }: &Form) -> Option<Literal> {
        let is_whole =
            |(base, times): &(Term, Ratio)| self.builder.store.sort(*base) == Sort::INT && times.is_whole();
        (self.is_equality(literal)
            && !monomials.is_empty()
            && monomials.iter().all(is_whole)
            && constant.is_whole())
        .then_some(())?;
        let factor = Integer::from(
            monomials.iter().fold(UBig::ZERO, |common, own| common.gcd(own.1.numerator().unsigned_abs())),
        );
        (!(constant.numerator() % &factor).is_zero()).then_some(())?;
        let addends: Vec<_> = monomials
            .iter()
            .map(|(base, times)| self.store().times((times.numerator() / &factor).into(), *base))
            .collect();
        let (sum, floor) = (
            self.store().sum(&addends, Sort::INT),
            self.store().integer((-constant.numerator()).div_euclid(&factor)),
        );
        Some(self.store().at_most(sum, floor))
    }
}
