//! Learning the bounds that hold in every branch of an asserted disjunction.
//!
//! In `(x < y ∧ y < z) ∨ (x < w ∧ w < z)` no atom says `x < z - 1`, so no learned clause could.

use hashbrown::HashMap;
use terms::Integer;

use super::Consequence;
use crate::formula::{Comparison, Formula, Formulas, Kind};

/// The search for paths is quadratic in the orderings of a branch, for each term that all branches have.
const MOST_ORDERINGS: usize = 64;
const MOST_SHARED: usize = 8;
const BULK: usize = 64;

/// `left <= right + offset`
type Ordering = (Formula, Formula, Integer);

/// Each term that the orderings keep below `source`, with the least offset that they give.
fn bounds_below(orderings: &[Ordering], source: Formula) -> Vec<(Formula, Integer)> {
    let mut bounds = vec![(source, Integer::ZERO)];
    for _ in orderings {
        let mut has_changed = false;
        for (left, right, offset) in orderings {
            let Some(through) = bounds.iter().find(|bound| bound.0 == *right).map(|bound| &bound.1 + offset)
            else {
                continue;
            };
            match bounds.iter_mut().find(|bound| bound.0 == *left) {
                Some(bound) if bound.1 <= through => continue,
                Some(bound) => bound.1 = through,
                None => bounds.push((*left, through)),
            }
            has_changed = true;
        }
        if !has_changed {
            break;
        }
    }
    bounds
}

/// The asserted orderings of each term that just two asserted orderings or cases have, by whether it is their left.
#[derive(Default)]
struct Chains(HashMap<(Formula, bool), Formula>);

impl Chains {
    fn new(formulas: &Formulas, roots: &[Formula]) -> Self {
        let atoms =
            roots.iter().flat_map(|root| formulas.conjuncts(!*root).unwrap_or(std::slice::from_ref(root)));
        let (mut degrees, mut chains) = (vec![0u8; formulas.len()], Self::default());
        for side in atoms
            .filter(|&&atom| matches!(formulas.kind(atom), Kind::Le(_)))
            .flat_map(|&atom| formulas.args(atom))
        {
            degrees[side.index()] = degrees[side.index()].saturating_add(1);
        }
        for (root, unit) in roots.iter().filter_map(|&root| Some((root, formulas.ordering(root)?))) {
            let ends =
                [(unit.0, true), (unit.1, false)].into_iter().filter(|end| degrees[end.0.index()] == 2);
            chains.0.extend(ends.map(|end| (end, root)));
        }
        chains
    }

    /// An ordering, taken as far along the chains at its ends as they go. It appends their links to `used`.
    fn stretched(
        &self,
        formulas: &Formulas,
        (mut left, mut right, mut offset): Ordering,
        used: &mut Vec<Formula>,
    ) -> Ordering {
        for _ in 0..MOST_ORDERINGS {
            let below = self.0.get(&(left, false));
            let Some(&link) = below.or_else(|| self.0.get(&(right, true))) else { break };
            let (lower, upper, step) = formulas.ordering(link).expect("links are orderings");
            (left, right) = if below.is_some() { (lower, right) } else { (left, upper) };
            offset += step;
            used.push(link);
        }
        (left, right, offset)
    }

    /// The orderings of each branch of a disjunction, if each has some and there is a path among them.
    fn branches(
        &self,
        formulas: &Formulas,
        root: Formula,
        used: &mut Vec<Formula>,
    ) -> Option<Vec<Vec<Ordering>>> {
        let is_linked = |&side: &Formula| [true, false].iter().any(|&end| self.0.contains_key(&(side, end)));
        let may_be_path = |&negated: &Formula| match formulas.kind(negated) {
            Kind::Le(_) => !self.0.is_empty() && formulas.args(negated).iter().any(is_linked),
            _ => formulas.conjuncts(!negated).is_some(),
        };
        let orderings = |&negated: &Formula| {
            let branch = [!negated];
            let conjuncts = formulas.conjuncts(!negated).unwrap_or(&branch).iter();
            let orderings =
                conjuncts.filter_map(|&conjunct| formulas.ordering(conjunct)).take(MOST_ORDERINGS);
            Some(orderings.map(|ordering| self.stretched(formulas, ordering, used)).collect::<Vec<_>>())
                .filter(|own| !own.is_empty())
        };
        formulas
            .conjuncts(!root)
            .filter(|cases| cases.iter().any(may_be_path))?
            .iter()
            .map(orderings)
            .collect()
    }
}

/// Hands `learn` what the disjunctions among `roots` imply.
pub fn find_common_bounds(formulas: &mut Formulas, roots: &[Formula], learn: Consequence) {
    // The pass over all formulas is only for a large share of them, so that many small scopes stay linear.
    let is_bulk =
        BULK * roots.len() > formulas.len() && roots.iter().any(|&root| formulas.conjuncts(!root).is_some());
    let chains = if is_bulk { Chains::new(formulas, roots) } else { Chains::default() };
    let mut premises = Vec::new();
    for &root in roots {
        [root][..].clone_into(&mut premises);
        let Some(branches) = chains.branches(formulas, root, &mut premises) else { continue };
        let is_shared = |source: &Formula| {
            branches.iter().all(|branch| branch.iter().any(|ordering| ordering.1 == *source))
        };
        let mut sources: Vec<_> = branches[0].iter().map(|ordering| ordering.1).filter(is_shared).collect();
        sources.sort_unstable();
        sources.dedup();
        for source in sources.into_iter().take(MOST_SHARED) {
            let mut common = bounds_below(&branches[0], source).split_off(1);
            for branch in &branches[1..] {
                let own = bounds_below(branch, source);
                let loosest = |(term, offset): (Formula, Integer)| {
                    Some((term, offset.max(own.iter().find(|bound| bound.0 == term)?.1.clone())))
                };
                common = common.into_iter().filter_map(loosest).collect();
            }
            common.into_iter().for_each(|(term, offset)| {
                learn(formulas, Comparison::ordering(term, source, offset), &premises)
            });
        }
    }
}
