//! The two rules for symmetry, which are Congrua's own.
//!
//! The `leader` steps pick one model of their premises, if those have any. Each has a case and an order of atoms. Take a
//! model, and the first case that holds in it. Among the models with that first case, pick the one whose truth values
//! for its order come first, true before false. A renaming of constants that keeps the premises and the cases turns
//! that model into another, which cannot come before it. `symmetry` states that for one renaming.

use hashbrown::{HashMap, HashSet};
use terms::{Head, Op, Sort, Term};

use crate::normal::{Link, Normal};
use crate::rules::{Step, Verdict, WRONG_FORM, ensure};

struct Case {
    /// The number of its step.
    number: usize,
    condition: (Term, Link),
    order: Vec<(Term, Link)>,
}

#[derive(Default)]
pub(crate) struct Leaders {
    normal: Normal,
    facts: HashSet<Link>,
    cases: Vec<Case>,
    /// By constant: one that it is known to be exchangeable with, towards the least of its class.
    classes: HashMap<Term, Term>,
}

impl Leaders {
    pub fn is_empty(&self) -> bool {
        self.cases.is_empty()
    }

    /// The arguments are the case and then the order. The first such step has the facts as its premises, and a later one
    /// has the one before it.
    pub fn add(&mut self, step: &Step, number: usize) -> Verdict {
        ensure(
            step.clause == [Term::TRUE] && step.args.iter().all(|&atom| step.terms.sort(atom) == Sort::BOOL),
        )?;
        if self.cases.last().is_some_and(|last| step.premises != [last.number]) {
            return Err("its one premise must be the last `leader` step");
        }
        for premise in step.premises().filter(|_| self.cases.is_empty()) {
            let &[fact] = premise else { return Err("a premise is not a unit clause") };
            let fact = self.normal.of(step.terms, fact);
            self.facts.extend(self.normal.conjuncts(fact));
        }
        let mut atoms = step.args.iter().map(|&atom| (atom, self.normal.of(step.terms, atom)));
        let condition = atoms.next().ok_or("it has no case")?;
        self.cases.push(Case { number, condition, order: atoms.collect() });
        Ok(())
    }

    fn class(&self, mut constant: Term) -> Term {
        while let Some(&less) = self.classes.get(&constant) {
            constant = less;
        }
        constant
    }

    /// The arguments are pairs of a constant and its image. The clause has the earlier cases, and the negation of this
    /// one unless it is `true`. It ends with `(ite (= a b) rest a)` for the first atom
    /// `a` of the order and its image `b`, where `rest` is the same for the next atom, or `true`. An atom is left out if
    /// it is its own image, or if the two have been compared the other way round.
    pub fn check_symmetry(&mut self, step: &Step) -> Verdict {
        let place = self.cases.iter().position(|case| step.premises == [case.number]);
        let place = place.ok_or("its one premise must be a `leader` step")?;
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
        let &[ref excuses @ .., mut rest] = step.clause else { return Err(WRONG_FORM) };
        ensure(excuses.len() == place + usize::from(self.cases[place].condition.0 != Term::TRUE))?;
        for (own, (case, &excuse)) in self.cases.iter().zip(excuses).enumerate() {
            ensure(step.is(excuse, case.condition.0, own != place))?;
            if self.normal.renamed(case.condition.1, &mut renaming) != case.condition.1 {
                return Err("the renaming does not keep the cases");
            }
        }
        let (mut compared, mut order) = (HashSet::new(), self.cases[place].order.iter());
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
