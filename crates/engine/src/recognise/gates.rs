//! Eliminating Booleans that only name a case: `g ∨ B` and `g ⇒ A` say no more than `A ∨ B`.
//!
//! That keeps satisfiability and not the models, so it holds for one query, and the model gives `g` the value
//! of `A`. A Boolean that no clause wants true, such as a switch that is not assumed, names `false`.

use hashbrown::HashMap;
use smallvec::SmallVec;
use terms::Sort;

use super::{Fact, Facts, Grounds};
use crate::formula::{Formula, Formulas, Kind};

/// A Boolean constant, or its negation, that the facts no longer have.
#[derive(Clone, Copy, Debug)]
pub struct Gate {
    pub name: Formula,
    /// It mentions no gate.
    pub body: Formula,
}

/// By signed formula: in how many of the facts that are clauses it is a case, if it is a Boolean constant that
/// occurs in no other way.
struct Occurrences(Vec<Option<u8>>);

fn cases(formulas: &Formulas, fact: Formula) -> impl Iterator<Item = Formula> + Clone {
    formulas.conjuncts(!fact).into_iter().flatten().map(|&negated| !negated)
}

impl Occurrences {
    /// Nothing if no clause has a Boolean constant.
    fn count(formulas: &Formulas, Facts { list: facts, watched, .. }: &Facts) -> Option<Self> {
        let is_name = |case: Formula| matches!(formulas.kind(case), Kind::Constant(_));
        facts.iter().find(|fact| cases(formulas, fact.formula).any(is_name))?;
        let (mut counts, mut others) = (vec![None; 2 * formulas.len()], watched.clone());
        for fact in facts {
            others.extend(formulas.conjuncts(!fact.formula).is_none().then_some(fact.formula));
            for case in cases(formulas, fact.formula) {
                if is_name(case) {
                    counts[(!case).signed_index()].get_or_insert(0);
                    counts[case.signed_index()] =
                        Some(counts[case.signed_index()].unwrap_or(0u8).saturating_add(1));
                } else {
                    others.push(case);
                }
            }
        }
        for inner in formulas.cone(&others).into_iter().filter(|&inner| formulas.sort(inner) == Sort::BOOL) {
            (counts[inner.signed_index()], counts[(!inner).signed_index()]) = (None, None);
        }
        Some(Self(counts))
    }

    #[inline]
    fn are(&self, formula: Formula, count: u8) -> bool {
        self.0.get(formula.signed_index()) == Some(&Some(count))
    }
}

/// Rewrites the facts without their gates.
pub fn eliminate(formulas: &mut Formulas, facts: &mut Facts) -> Vec<Gate> {
    let Some(mut occurrences) = Occurrences::count(formulas, facts) else { return Vec::new() };
    let mut gates = Vec::new();
    facts.list.retain(|fact| {
        let idle = cases(formulas, fact.formula).find(|&case| occurrences.are(!case, 0));
        gates.extend(idle.map(|case| Gate { name: !case, body: Formula::FALSE }));
        idle.is_none()
    });
    if !gates.is_empty() {
        let Some(recounted) = Occurrences::count(formulas, facts) else { return gates };
        occurrences = recounted;
    }
    let definitions = find_definitions(formulas, &facts.list, &occurrences);
    if definitions.is_empty() {
        return gates;
    }
    let (list, mut clause, mut premises) = (std::mem::take(&mut facts.list), Vec::new(), Vec::new());
    for &Fact { mut formula, mut grounds } in &list {
        clause.clear();
        clause.extend(cases(formulas, formula));
        if clause.iter().any(|&case| definitions.contains_key(&!case)) {
            continue;
        }
        [formula][..].clone_into(&mut premises);
        for case in &mut clause {
            if let Some(definitions) = definitions.get(case) {
                let (body, own) =
                    body_of(formulas, facts, *case, definitions.iter().map(|&index| list[index]));
                gates.push(Gate { name: *case, body });
                premises.extend(definitions.iter().map(|&index| list[index].formula));
                (*case, grounds) = (body, facts.union(grounds, own));
            }
        }
        if premises.len() > 1 {
            formula = formulas.or(&mut clause);
            facts.note(formula, &premises);
        }
        facts.add(formulas, formula, grounds);
    }
    gates
}

/// For each gate, the places of the clauses that have its negation. They have no other candidate, so no
/// definition mentions a gate, and none is the clause that wants one.
fn find_definitions(
    formulas: &Formulas,
    facts: &[Fact],
    occurrences: &Occurrences,
) -> HashMap<Formula, SmallVec<[usize; 1]>> {
    let is_candidate = |case: &Formula| occurrences.are(*case, 1) || occurrences.are(!*case, 1);
    let mut definitions: HashMap<_, SmallVec<_>> = HashMap::new();
    for (index, fact) in facts.iter().enumerate() {
        let mut candidates = cases(formulas, fact.formula).filter(is_candidate);
        if let (Some(case), None) = (candidates.next(), candidates.next())
            && occurrences.are(!case, 1)
            && !definitions.contains_key(&case)
        {
            definitions.entry(!case).or_default().push(index);
        }
    }
    definitions
        .retain(|&name, places| places.len() < u8::MAX.into() && occurrences.are(!name, places.len() as u8));
    definitions
}

fn body_of(
    formulas: &mut Formulas,
    facts: &mut Facts,
    name: Formula,
    definitions: impl Iterator<Item = Fact>,
) -> (Formula, Grounds) {
    let (mut conjuncts, mut grounds) = (SmallVec::<[_; 2]>::new(), Grounds::NONE);
    for definition in definitions {
        let mut rest: SmallVec<[_; 4]> =
            cases(formulas, definition.formula).filter(|&case| case != !name).collect();
        conjuncts.push(formulas.or(&mut rest));
        grounds = facts.union(grounds, definition.grounds);
    }
    (formulas.and(&mut conjuncts), grounds)
}
