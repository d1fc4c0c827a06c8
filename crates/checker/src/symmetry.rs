//! The two rules for symmetry, which are Congrua's own.
//!
//! `leader` says: if its premises have a model, then take one whose truth values for the arguments, read in order
//! with true before false, come first. A renaming of constants that keeps the premises turns that model into another,
//! which cannot come before it. `symmetry` states that for one renaming.

use hashbrown::{HashMap, HashSet};
use terms::{Head, Op, Sort, Term};

use crate::normal::{Link, Normal};
use crate::rules::{Step, Verdict, ensure};

pub(crate) struct Leader {
    normal: Normal,
    facts: HashSet<Link>,
    order: Vec<(Term, Link)>,
    /// By constant: one that it is known to be exchangeable with, towards the least of its class.
    classes: HashMap<Term, Term>,
}

impl Leader {
    pub fn new(step: &Step) -> Verdict<Self> {
        ensure(
            step.clause == [Term::TRUE] && step.args.iter().all(|&atom| step.terms.sort(atom) == Sort::BOOL),
        )?;
        let (mut normal, mut facts) = (Normal::default(), HashSet::new());
        for premise in step.premises() {
            let &[fact] = premise else { return Err("a premise is not a unit clause") };
            let fact = normal.of(step.terms, fact);
            facts.extend(normal.conjuncts(fact));
        }
        let order = step.args.iter().map(|&atom| (atom, normal.of(step.terms, atom))).collect();
        Ok(Self { normal, facts, order, classes: HashMap::new() })
    }

    fn class(&self, mut constant: Term) -> Term {
        while let Some(&less) = self.classes.get(&constant) {
            constant = less;
        }
        constant
    }

    /// The arguments are pairs of a constant and its image. The clause is `(ite (= a b) rest a)` for the first atom
    /// `a` of the order and its image `b`, where `rest` is the same for the next atom, or `true`. An atom is left out if
    /// it is its own image, or if the two have been compared the other way round.
    pub fn check_symmetry(&mut self, step: &Step) -> Verdict {
        let (pairs, odd) = step.args.as_chunks::<2>();
        let is_constant = |&term: &Term| {
            matches!(step.terms.head(term), Head::Apply(_)) && step.terms.args(term).is_empty()
        };
        let has_one_sort = |pair: &[Term; 2]| step.terms.sort(pair[0]) == step.terms.sort(pair[1]);
        if !odd.is_empty() || !step.args.iter().all(is_constant) || !pairs.iter().all(has_one_sort) {
            return Err("the arguments must be pairs of constants of one sort");
        }
        let mut renaming = self.normal.renaming(step.terms, pairs);
        // Exchanges that keep the facts compose, so one within a known class needs no check.
        let exchange = if let &[[a, b], [c, d]] = pairs
            && (a, b) == (d, c)
        {
            Some([self.class(a), self.class(b)])
        } else {
            None
        };
        if exchange.is_none_or(|[a, b]| a != b) {
            if !self.facts.iter().all(|&fact| self.facts.contains(&self.normal.renamed(fact, &mut renaming)))
            {
                return Err("the renaming does not keep the premises of the `leader` step");
            }
            self.classes.extend(exchange.map(|[a, b]| (a.max(b), a.min(b))));
        }
        let (mut rest, mut compared, mut order) = (step.unit()?, HashSet::new(), self.order.iter());
        while rest != Term::TRUE {
            let &(atom, own) = order.next().ok_or("the clause goes on past the order")?;
            let image = self.normal.renamed(own, &mut renaming);
            let is_needless = image == own || compared.contains(&[image, own]);
            let next = step
                .parts(Op::Ite, rest)
                .and_then(|[same, onward, winner]| Ok((step.parts(Op::Eq, same)?, onward, winner)))?;
            match next {
                ([left, right], onward, winner)
                    if [left, winner] == [atom; 2] && self.normal.of(step.terms, right) == image =>
                {
                    compared.insert([own, image]);
                    rest = onward;
                }
                _ if is_needless => {}
                _ => return Err("the clause does not compare the atoms of the order with their images"),
            }
        }
        Ok(())
    }
}
