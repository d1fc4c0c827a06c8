//! To an engine, an enumeration is an uninterpreted sort with axioms: its members are distinct, and each
//! constant or application of the sort equals one of them.

use std::collections::HashMap;

use terms::{Head, Model, Op, Sort, Term, Terms, Value};

/// The axioms of the terms from the index `first` on.
pub(super) fn axioms(terms: &mut Terms, first: usize) -> Vec<Term> {
    let mut axioms = Vec::new();
    let Some((_, oldest)) = terms.enumerations().first() else { return axioms };
    for term in (first.max(oldest[0].index())..terms.term_count()).map(Term::from_index) {
        let (Head::Apply(function), Some(members)) = (terms.head(term), terms.members(terms.sort(term)))
        else {
            continue;
        };
        let axiom = match terms.member_number(function) {
            Some(1) => {
                let members = members.to_vec();
                terms.op(Op::Distinct, &members)
            }
            Some(_) => continue,
            None => {
                let cases = Vec::from(members).into_iter().map(|member| terms.op(Op::Eq, &[term, member]));
                cases.collect::<Result<Vec<_>, _>>().and_then(|cases| terms.op(Op::Or, &cases))
            }
        };
        axioms.push(axiom.expect("the members have the term's sort"));
    }
    axioms
}

/// The same model with each member of an enumeration numbered by its place in the declaration.
pub(super) fn renumber(terms: &Terms, model: Model) -> Model {
    if terms.enumerations().is_empty() {
        return model;
    }
    let members = model.entries().filter_map(|(function, _, value)| {
        let sort = Some(terms.range(function)).filter(|&sort| terms.members(sort).is_some())?;
        Some(((sort, value), terms.member_number(function)?))
    });
    let numbers: HashMap<_, _> = members.collect();
    // Only a term that has been popped, with its axiom, can have a value that is no member.
    let renumbered = |(&sort, value): (&Sort, &Value)| match terms.members(sort) {
        Some([_]) => Some(Value::Element(0)),
        Some(_) => numbers.get(&(sort, value)).map(|&number| Value::Element(number)),
        None => Some(value.clone()),
    };
    let mut result = Model::default();
    for (function, args, value) in model.entries() {
        if let Some(args) = terms.domain(function).iter().zip(args).map(renumbered).collect()
            && let Some(value) = renumbered((&terms.range(function), value))
        {
            result.set(function, args, value);
        }
    }
    result
}
