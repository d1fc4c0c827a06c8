//! Plain, slow checks of what the reasoner infers, for debug builds.

use dashu_int::IBig;
use hashbrown::{HashMap, HashSet};
use sat::{Lit, Trail, Var};

use crate::row::{Row, Summand};

fn is_broken(row: Row, holds: impl Fn(Lit) -> bool) -> bool {
    let weights = row.summands.iter().filter(|summand| holds(summand.lit)).map(|summand| summand.weight);
    row.guards.iter().all(|&guard| holds(guard))
        && weights.map(i128::from).sum::<i128>() > row.capacity.into()
}

/// Whether the premises came before `implied`, and break the row together with its negation.
pub(crate) fn justifies(row: Row, implied: Lit, premises: &[Lit], trail: &Trail) -> bool {
    let assumed: HashSet<_> = premises.iter().copied().chain([!implied]).collect();
    premises.iter().all(|&lit| trail.is_true(lit) && trail.position(lit.var()) < trail.horizon(implied))
        && is_broken(row, |lit| assumed.contains(&lit))
}

/// Whether a full assignment satisfies the row.
pub(crate) fn holds(row: Row, trail: &Trail) -> bool {
    !is_broken(row, |lit| trail.is_true(lit))
}

/// Whether every two of the literals exclude each other.
pub(crate) fn is_clique(lits: &[Lit], excludes: impl Fn(Lit, Lit) -> bool) -> bool {
    lits.iter()
        .enumerate()
        .all(|(index, &right)| lits[..index].iter().all(|&left| left == right || excludes(left, right)))
}

/// Whether every assignment that has the premises breaks the sum of these multiples of rows.
pub(crate) fn contradicts(multiples: &[(Row, u32)], premises: &[Lit]) -> bool {
    let premises: HashSet<_> = premises.iter().copied().collect();
    let (mut weights, mut capacity) = (HashMap::<Var, [IBig; 2]>::new(), IBig::ZERO);
    for &(row, times) in multiples {
        capacity += IBig::from(row.capacity) * times;
        for Summand { lit, weight } in row.summands {
            weights.entry(lit.var()).or_default()[usize::from(lit.is_positive())] +=
                IBig::from(*weight) * times;
        }
    }
    let least = |(var, [if_false, if_true]): (Var, [IBig; 2])| match [false, true]
        .map(|value| var.with_value(value))
    {
        [lit, _] if premises.contains(&lit) => if_false,
        [_, lit] if premises.contains(&lit) => if_true,
        _ => if_false.min(if_true),
    };
    multiples.iter().flat_map(|(row, _)| row.guards).all(|guard| premises.contains(guard))
        && weights.into_iter().map(least).sum::<IBig>() > capacity
}
