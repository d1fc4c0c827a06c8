//! The tautologies that define the connectives.

use terms::{Head, Op, Sort, Term};

use super::{Step, Verdict, WRONG_FORM, ensure};

/// A clause of a connective of fixed arity: the formula, then some operands by position, each signed.
pub(super) struct Form(Op, bool, &'static [(usize, bool)]);

impl Form {
    pub(super) fn named(rule: &[u8]) -> Option<Form> {
        Some(match rule {
            b"implies_pos" => Form(Op::Implies, false, &[(0, false), (1, true)]),
            b"implies_neg1" => Form(Op::Implies, true, &[(0, true)]),
            b"implies_neg2" => Form(Op::Implies, true, &[(1, false)]),
            b"xor_pos1" => Form(Op::Xor, false, &[(0, true), (1, true)]),
            b"xor_pos2" => Form(Op::Xor, false, &[(0, false), (1, false)]),
            b"xor_neg1" => Form(Op::Xor, true, &[(0, true), (1, false)]),
            b"xor_neg2" => Form(Op::Xor, true, &[(0, false), (1, true)]),
            b"equiv_pos1" => Form(Op::Eq, false, &[(0, true), (1, false)]),
            b"equiv_pos2" => Form(Op::Eq, false, &[(0, false), (1, true)]),
            b"equiv_neg1" => Form(Op::Eq, true, &[(0, false), (1, false)]),
            b"equiv_neg2" => Form(Op::Eq, true, &[(0, true), (1, true)]),
            b"ite_pos1" => Form(Op::Ite, false, &[(0, true), (2, true)]),
            b"ite_pos2" => Form(Op::Ite, false, &[(0, false), (1, true)]),
            b"ite_neg1" => Form(Op::Ite, true, &[(0, true), (2, false)]),
            b"ite_neg2" => Form(Op::Ite, true, &[(0, false), (1, false)]),
            _ => return None,
        })
    }

    pub(super) fn check(self, step: &Step) -> Verdict {
        let Form(op, positive, expected) = self;
        let (operands, rest) = formula(step, op, positive)?;
        ensure(operands.len() == if op == Op::Ite { 3 } else { 2 } && rest.len() == expected.len())?;
        ensure(rest.iter().zip(expected).all(|(&literal, &(at, sign))| step.is(literal, operands[at], sign)))
    }
}

/// The operands of the clause's first literal, and its other literals.
fn formula<'a>(step: &'a Step, op: Op, positive: bool) -> Verdict<(&'a [Term], &'a [Term])> {
    let (&first, rest) = step.clause.split_first().ok_or(WRONG_FORM)?;
    Ok((step.list(op, step.atom(first, positive)?)?, rest))
}

pub(super) fn not_not(step: &Step) -> Verdict {
    let &[triple, plain] = step.clause else { return Err(WRONG_FORM) };
    ensure(step.is(step.atom(step.atom(triple, false)?, false)?, plain, false))
}

/// `and_pos` and `or_neg`, whose argument is the operand's position.
pub(super) fn one_operand(step: &Step, op: Op, positive: bool) -> Verdict {
    let (operands, &[literal]) = formula(step, op, positive)? else { return Err(WRONG_FORM) };
    ensure(step.is(literal, chosen(step, operands)?, !positive))
}

/// The operand whose position is the step's argument.
fn chosen(step: &Step, operands: &[Term]) -> Verdict<Term> {
    let position = match step.args {
        &[position] => {
            if let Head::Numeral(position) = step.terms.head(position) {
                usize::try_from(position).ok()
            } else {
                None
            }
        }
        _ => None,
    };
    position.and_then(|at| operands.get(at).copied()).ok_or("the argument is no operand's position")
}

/// `and`: from a conjunction, one operand.
pub(super) fn conjunct(step: &Step) -> Verdict {
    let &[conjunction] = step.only_premise()? else { return Err(WRONG_FORM) };
    ensure(step.unit()? == chosen(step, step.list(Op::And, conjunction)?)?)
}

/// `equiv1` and `equiv2`: from an equivalence, the implication that goes forward, or the other.
pub(super) fn direction(step: &Step, is_forward: bool) -> Verdict {
    let (&[equivalence], &[first, second]) = (step.only_premise()?, step.clause) else {
        return Err(WRONG_FORM);
    };
    let [left, right] = step.parts(Op::Eq, equivalence)?;
    ensure(step.args.is_empty() && step.is(first, left, !is_forward) && step.is(second, right, is_forward))
}

/// `ite1` and `ite2`: from an `ite` formula, the branch that it takes if its condition `holds`.
pub(super) fn branch(step: &Step, holds: bool) -> Verdict {
    let (&[choice], &[excuse, taken]) = (step.only_premise()?, step.clause) else { return Err(WRONG_FORM) };
    let [condition, then, otherwise] = step.parts(Op::Ite, choice)?;
    ensure(
        step.args.is_empty()
            && step.is(excuse, condition, !holds)
            && taken == if holds { then } else { otherwise },
    )
}

/// `or`: from a disjunction, the clause of its operands.
pub(super) fn disjuncts(step: &Step) -> Verdict {
    let &[disjunction] = step.only_premise()? else { return Err(WRONG_FORM) };
    ensure(step.args.is_empty() && step.clause == step.list(Op::Or, disjunction)?)
}

/// `and_neg` and `or_pos`.
pub(super) fn all_operands(step: &Step, op: Op, positive: bool) -> Verdict {
    let (operands, rest) = formula(step, op, positive)?;
    ensure(operands.len() == rest.len())?;
    ensure(rest.iter().zip(operands).all(|(&literal, &operand)| step.is(literal, operand, !positive)))
}

pub(super) fn distinct_elim(step: &Step) -> Verdict {
    let [distinct, expansion] = step.equation()?;
    let operands = step.list(Op::Distinct, distinct)?;
    if let &[a, b] = operands {
        return ensure(step.separates(expansion, a, b));
    } else if step.terms.sort(operands[0]) == Sort::BOOL {
        return ensure(expansion == Term::FALSE);
    }
    let mut conjuncts = step.list(Op::And, expansion)?.iter();
    for (position, &a) in operands.iter().enumerate() {
        for &b in &operands[position + 1..] {
            ensure(conjuncts.next().is_some_and(|&conjunct| step.separates(conjunct, a, b)))?;
        }
    }
    ensure(conjuncts.next().is_none())
}

/// For chained `=` and right-associative `=>`.
pub(super) fn nary_elim(step: &Step) -> Verdict {
    let [nary, mut expansion] = step.equation()?;
    if let Ok(operands) = step.list(Op::Eq, nary) {
        let links = step.list(Op::And, expansion)?;
        ensure(links.len() + 1 == operands.len())?;
        let mut pairs = links.iter().zip(operands.windows(2));
        return ensure(pairs.all(|(&link, pair)| step.list(Op::Eq, link) == Ok(pair)));
    }
    let (&last, antecedents) = step.list(Op::Implies, nary)?.split_last().ok_or(WRONG_FORM)?;
    for &antecedent in antecedents {
        let [first, rest] = step.parts(Op::Implies, expansion)?;
        ensure(first == antecedent)?;
        expansion = rest;
    }
    ensure(expansion == last)
}
