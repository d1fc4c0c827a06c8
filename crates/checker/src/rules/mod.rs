//! The rules. Each accepts one exact form, and none treats `(not (not p))` as `p`.

mod arithmetic;
mod connective;
mod equality;
mod resolution;

pub(crate) use arithmetic::Sum;
use terms::{Head, Op, Term, Terms};

use crate::derivation::Clauses;

/// Why a step is wrong.
pub(crate) type Verdict<T = ()> = Result<T, &'static str>;

pub(crate) const WRONG_FORM: &str = "the clause does not have the form that the rule requires";

/// A step whose terms are well sorted and whose clause is Boolean.
pub(crate) struct Step<'a> {
    pub(crate) terms: &'a Terms,
    pub(crate) clause: &'a [Term],
    /// By their numbers among the clauses.
    pub(crate) premises: &'a [usize],
    pub(crate) clauses: &'a Clauses,
    pub(crate) args: &'a [Term],
}

/// What the rules keep from one step to the next, for speed alone.
#[derive(Default)]
pub(crate) struct Memory {
    resolvent: resolution::Resolvent,
    sum: Sum,
}

pub(crate) fn check(rule: &[u8], step: &Step, memory: &mut Memory) -> Verdict {
    let (tautology, takes_args): (fn(&Step) -> Verdict, bool) = match rule {
        b"resolution" => return resolution::resolution(step, &mut memory.resolvent),
        b"contraction" => return resolution::contraction(step),
        b"and" => return connective::conjunct(step),
        b"or" => return connective::disjuncts(step),
        b"equiv1" => return connective::direction(step, true),
        b"equiv2" => return connective::direction(step, false),
        b"ite1" => return connective::branch(step, false),
        b"ite2" => return connective::branch(step, true),
        b"la_generic" => {
            return step.stands_alone(true).and_then(|()| arithmetic::la_generic(step, &mut memory.sum));
        }
        b"enumeration" => (equality::enumeration, false),
        b"true" => (|step| ensure(step.clause == [Term::TRUE]), false),
        b"false" => (|step| ensure(step.is(step.unit()?, Term::FALSE, false)), false),
        b"not_not" => (connective::not_not, false),
        b"and_pos" => (|step| connective::one_operand(step, Op::And, false), true),
        b"or_neg" => (|step| connective::one_operand(step, Op::Or, true), true),
        b"and_neg" => (|step| connective::all_operands(step, Op::And, true), false),
        b"or_pos" => (|step| connective::all_operands(step, Op::Or, false), false),
        b"distinct_elim" => (connective::distinct_elim, false),
        b"nary_elim" => (connective::nary_elim, false),
        b"ite_intro" => (equality::ite_intro, false),
        b"eq_reflexive" => (equality::reflexive, false),
        b"eq_transitive" => (equality::transitive, false),
        b"eq_congruent" => (equality::congruent, false),
        b"la_disequality" => (arithmetic::la_disequality, false),
        b"poly_simp" => (arithmetic::poly_simp, false),
        b"div_simplify" => (|step| arithmetic::calculation(step, Op::Div), false),
        b"mod_simplify" => (|step| arithmetic::calculation(step, Op::Mod), false),
        b"evaluate" => (|step| arithmetic::calculation(step, Op::Abs), false),
        _ => {
            let form = connective::Form::named(rule).ok_or("the rule is unknown")?;
            return step.stands_alone(false).and_then(|()| form.check(step));
        }
    };
    step.stands_alone(takes_args).and_then(|()| tautology(step))
}

pub(crate) fn ensure(holds: bool) -> Verdict {
    if holds { Ok(()) } else { Err(WRONG_FORM) }
}

impl Step<'_> {
    fn stands_alone(&self, takes_args: bool) -> Verdict {
        if !self.premises.is_empty() {
            Err("the rule takes no premises")
        } else if !takes_args && !self.args.is_empty() {
            Err("the rule takes no arguments")
        } else {
            Ok(())
        }
    }

    pub(crate) fn premises(&self) -> impl ExactSizeIterator<Item = &[Term]> {
        self.premises.iter().map(|&premise| self.clauses.get(premise))
    }

    fn only_premise(&self) -> Verdict<&[Term]> {
        if let &[only] = self.premises {
            Ok(self.clauses.get(only))
        } else {
            Err("the rule takes one premise only")
        }
    }

    pub(crate) fn unit(&self) -> Verdict<Term> {
        if let [only] = self.clause { Ok(*only) } else { Err(WRONG_FORM) }
    }

    /// The arguments of `(op …)`.
    fn list(&self, op: Op, term: Term) -> Verdict<&[Term]> {
        ensure(self.terms.head(term) == Head::Op(op)).map(|()| self.terms.args(term))
    }

    /// The arguments of `(op …)`, which are exactly `N`.
    pub(crate) fn parts<const N: usize>(&self, op: Op, term: Term) -> Verdict<[Term; N]> {
        self.list(op, term)?.try_into().map_err(|_| WRONG_FORM)
    }

    /// `literal` itself if `positive`, and otherwise what it negates.
    fn atom(&self, literal: Term, positive: bool) -> Verdict<Term> {
        if positive { Ok(literal) } else { self.parts(Op::Not, literal).map(|[operand]| operand) }
    }

    /// Whether `literal` is `atom`, or `(not atom)` if not `positive`.
    pub(crate) fn is(&self, literal: Term, atom: Term, positive: bool) -> bool {
        self.atom(literal, positive) == Ok(atom)
    }

    /// The sides of the equality that is the whole clause.
    fn equation(&self) -> Verdict<[Term; 2]> {
        self.parts(Op::Eq, self.unit()?)
    }

    /// Whether `equality` is `(= a b)` or `(= b a)`.
    fn equates(&self, equality: Term, a: Term, b: Term) -> bool {
        self.parts(Op::Eq, equality).is_ok_and(|sides| sides == [a, b] || sides == [b, a])
    }

    /// Whether `literal` is `(not (= a b))` or `(not (= b a))`.
    fn separates(&self, literal: Term, a: Term, b: Term) -> bool {
        self.atom(literal, false).is_ok_and(|equality| self.equates(equality, a, b))
    }
}
