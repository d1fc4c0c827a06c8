//! Learning the equalities that hold in every branch of an asserted disjunction.
//!
//! In `(x = y ∧ y = z) ∨ (x = w ∧ w = z)` no atom says `x = z`, so no learned clause could.

use hashbrown::HashMap;

use super::Consequence;
use crate::formula::{Comparison, Formula, Formulas, Kind, Number};

/// The classes that one branch's equalities make.
#[derive(Default)]
struct Partition {
    parents: HashMap<Formula, Formula>,
}

impl Partition {
    fn find(&mut self, mut term: Formula) -> Formula {
        while let Some(&parent) = self.parents.get(&term) {
            if let Some(&grandparent) = self.parents.get(&parent) {
                self.parents.insert(term, grandparent);
            }
            term = parent;
        }
        term
    }

    fn reset(&mut self, equalities: impl Iterator<Item = [Formula; 2]>) {
        self.parents.clear();
        for sides in equalities {
            let [left, right] = sides.map(|side| self.find(side));
            if left != right {
                self.parents.insert(left, right);
            }
        }
    }
}

fn equalities<'a>(formulas: &'a Formulas, branch: &'a Formula) -> impl Iterator<Item = [Formula; 2]> + 'a {
    let conjuncts = formulas.conjuncts(*branch).unwrap_or(std::slice::from_ref(branch));
    let is_equality =
        |conjunct: &&Formula| !conjunct.is_negated() && formulas.kind(**conjunct) == Kind::Eq(Number::ZERO);
    conjuncts.iter().filter(is_equality).map(|&equality| [0, 1].map(|side| formulas.args(equality)[side]))
}

/// Hands `learn` what the disjunctions among `roots` imply.
pub fn find_common_equalities(formulas: &mut Formulas, roots: &[Formula], learn: Consequence) {
    let mut partition = Partition::default();
    // Terms that are together in all branches so far, each with the first term of its group.
    let (mut groups, mut refined) = (Vec::new(), Vec::new());
    for &root in roots {
        let Some(negated @ [first_branch, ..]) = formulas.conjuncts(!root) else { continue };
        let is_single = |branch: &&Formula| formulas.conjuncts(!**branch).is_none();
        if negated.iter().filter(is_single).nth(1).is_some() {
            continue;
        }
        let first_branch = !*first_branch;
        groups.clear();
        groups.extend(equalities(formulas, &first_branch).flatten().map(|term| (Formula::TRUE, term)));
        groups.sort_unstable();
        groups.dedup();
        for &branch in negated {
            if groups.is_empty() {
                break;
            }
            partition.reset(equalities(formulas, &!branch));
            refined.clear();
            refined.extend(groups.drain(..).map(|(group, term)| ((group, partition.find(term)), term)));
            refined.sort_unstable();
            for group in refined.chunk_by(|left, right| left.0 == right.0).filter(|group| group.len() > 1) {
                groups.extend(group.iter().map(|member| (group[0].1, member.1)));
            }
        }
        for &(leader, term) in groups.iter().filter(|(leader, term)| leader != term) {
            learn(formulas, Comparison::equality(leader, term), &[root]);
        }
    }
}
