//! Plain, slow checks of what the reasoner infers, for debug builds.

use hashbrown::HashSet;
use sat::{Lit, Trail};

use crate::row::Row;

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
