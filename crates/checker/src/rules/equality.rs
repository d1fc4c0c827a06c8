//! The axioms of equality and of `ite` terms. A denied equality may be written either way round.

use terms::{Op, Term};

use super::{Step, Verdict, WRONG_FORM, ensure};

/// The denied equalities that open the clause, and the sides of the equality that ends it.
fn implication<'a>(step: &Step<'a>) -> Verdict<(&'a [Term], [Term; 2])> {
    let (&last, denials) = step.clause.split_last().ok_or(WRONG_FORM)?;
    Ok((denials, step.parts(Op::Eq, last)?))
}

pub(super) fn reflexive(step: &Step) -> Verdict {
    let [left, right] = step.equation()?;
    ensure(left == right)
}

pub(super) fn transitive(step: &Step) -> Verdict {
    const BROKEN: &str = "the equalities do not form a chain from the left side to the right";
    let (links, [mut reached, goal]) = implication(step)?;
    ensure(links.len() >= 2)?;
    for &link in links {
        reached = match step.parts(Op::Eq, step.atom(link, false)?)? {
            [here, there] | [there, here] if here == reached => there,
            _ => return Err(BROKEN),
        };
    }
    if reached == goal { Ok(()) } else { Err(BROKEN) }
}

pub(super) fn congruent(step: &Step) -> Verdict {
    let (denials, [left, right]) = implication(step)?;
    let (lefts, rights) = (step.terms.args(left), step.terms.args(right));
    ensure(step.terms.head(left) == step.terms.head(right) && !denials.is_empty())?;
    ensure(lefts.len() == denials.len() && rights.len() == denials.len())?;
    ensure((0..denials.len()).all(|at| step.separates(denials[at], lefts[at], rights[at])))
}

/// `(= t (and t d…))`, where each `d` is `(ite c (= s a) (= s b))` for some `s` that is `(ite c a b)`.
pub(super) fn ite_intro(step: &Step) -> Verdict {
    let [host, conjunction] = step.equation()?;
    let (&first, definitions) = step.list(Op::And, conjunction)?.split_first().ok_or(WRONG_FORM)?;
    ensure(first == host)?;
    for &definition in definitions {
        let [condition, then, otherwise] = step.parts(Op::Ite, definition)?;
        let defined = |ite: Term| {
            step.parts(Op::Ite, ite).is_ok_and(|[c, a, b]| {
                c == condition && step.equates(then, ite, a) && step.equates(otherwise, ite, b)
            })
        };
        ensure(step.parts::<2>(Op::Eq, then)?.into_iter().any(defined))?;
    }
    Ok(())
}

/// Congrua's own rule for an enumeration with the members `m…`, in order: `(distinct m…)`, or `(or (= t m)…)`.
pub(super) fn enumeration(step: &Step) -> Verdict {
    let (formula, members_of) =
        (step.unit()?, |term| step.terms.members(step.terms.sort(term)).ok_or("the sort is no enumeration"));
    if let Ok(members) = step.list(Op::Distinct, formula) {
        return ensure(members_of(members[0])? == members);
    }
    let cases = step.list(Op::Or, formula)?;
    let [term, _] = step.parts(Op::Eq, *cases.first().ok_or(WRONG_FORM)?)?;
    let members = members_of(term)?;
    ensure(
        cases.len() == members.len()
            && cases
                .iter()
                .zip(members)
                .all(|(&case, &member)| step.parts(Op::Eq, case) == Ok([term, member])),
    )
}
