//! Integers that serve only as names, such as the number of the process that moves.
//!
//! Constants that are compared for equality form a family. If a family is otherwise only compared with numerals, then
//! the numerals between two of its bounds can be permuted like constants.

use hashbrown::HashMap;
use terms::{Integer, Sort};

use crate::formula::{Formula, Formulas, Kind, Number};
use crate::recognise::parts::Partition;

pub struct Scalars {
    /// What the numerals are measured from.
    pub origin: Formula,
    families: Partition,
    /// By the leader of a family of names: each `k` for which an ordering asks if a member is at most `k`.
    thresholds: HashMap<Formula, Vec<Integer>>,
}

/// A value that some member of a family is compared with.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Numeral {
    family: Formula,
    value: Integer,
    /// The greatest threshold below it.
    pub floor: Option<Integer>,
}

/// The integer constant in more comparisons than any other, or else zero.
fn busiest(formulas: &Formulas, cone: &[Formula]) -> Formula {
    let mut counts: HashMap<Formula, usize> = HashMap::new();
    for &atom in cone.iter().filter(|&&atom| matches!(formulas.kind(atom), Kind::Eq(_) | Kind::Le(_))) {
        let sides = formulas
            .args(atom)
            .iter()
            .filter(|&&side| formulas.sort(side) == Sort::INT && formulas.args(side).is_empty());
        sides.for_each(|&side| *counts.entry(side).or_default() += 1);
    }
    let most = counts.values().max();
    let mut leaders = counts.iter().filter(|entry| Some(entry.1) == most);
    leaders.next().filter(|_| leaders.next().is_none()).map_or(Formula::ZERO, |entry| *entry.0)
}

impl Scalars {
    /// The families with a `pinned` member are no names.
    pub fn find(formulas: &Formulas, cone: &[Formula], pinned: &[Formula]) -> Self {
        let (origin, mut families) = (busiest(formulas, cone), Partition::new(formulas));
        let is_member = |term: &Formula| {
            matches!(formulas.kind(*term), Kind::Constant(_))
                && formulas.sort(*term) == Sort::INT
                && *term != origin
        };
        let (mut thresholds, mut numbers, mut named) = (Vec::new(), pinned.to_vec(), Vec::new());
        for &formula in cone {
            let args = formulas.args(formula);
            let mut members = args.iter().copied().filter(is_member);
            match formulas.kind(formula) {
                Kind::Eq(Number::ZERO) | Kind::Distinct if args.iter().all(is_member) => {
                    members.for_each(|member| families.join(member, args[0]))
                }
                Kind::Eq(_) if args.contains(&origin) => named.extend(members),
                Kind::Le(_) if args.contains(&origin) => {
                    let upper = formulas.ordering(formula.negated_if(args[0] == origin));
                    thresholds.extend(members.next().zip(upper.map(|(.., most)| most)));
                }
                _ => numbers.extend(members),
            }
        }
        let mut by_family: HashMap<_, _> =
            named.into_iter().map(|member| (families.leader(member), Vec::new())).collect();
        numbers.into_iter().for_each(|member| _ = by_family.remove(&families.leader(member)));
        thresholds.sort_unstable_by(|left, right| left.1.cmp(&right.1));
        for (member, most) in thresholds {
            by_family.get_mut(&families.leader(member)).into_iter().for_each(|own| own.push(most.clone()));
        }
        Self { origin, families, thresholds: by_family }
    }

    /// The member and the numeral, if an atom says that a name has that value.
    pub fn equation(&mut self, formulas: &Formulas, atom: Formula) -> Option<(Formula, Numeral)> {
        let (member, value) = match (formulas.kind(atom), formulas.args(atom)) {
            (Kind::Eq(offset), &[member, origin]) if origin == self.origin => {
                (member, formulas.integer(offset))
            }
            (Kind::Eq(offset), &[origin, member]) if origin == self.origin => {
                (member, -formulas.integer(offset))
            }
            _ => return None,
        };
        let family = self.families.leader(member);
        let thresholds = self.thresholds.get(&family)?;
        let floor = thresholds[..thresholds.partition_point(|most| *most < value)].last().cloned();
        Some((member, Numeral { family, value, floor }))
    }
}
