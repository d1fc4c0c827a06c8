//! Adding up multiples of rows in exact integers, to see whether they really conflict with the trail.

use sat::{Lit, Trail};

use crate::program::Program;
use crate::row::{self, Row, Summand, WEIGHT_LIMIT};

/// The greatest multiplier. With it, sums over all rows stay far within 128 bits.
const RESOLUTION: f64 = (1u64 << 30) as f64;

/// The rows whose multipliers do not round to zero, each with a whole number.
pub(crate) fn round(multipliers: impl Iterator<Item = (usize, f64)> + Clone) -> Vec<(usize, u32)> {
    let unit = multipliers.clone().map(|(_, multiplier)| multiplier).fold(0.0, f64::max) / RESOLUTION;
    multipliers
        .map(|(row, multiplier)| (row, (multiplier / unit) as u32))
        .filter(|&(_, times)| times > 0)
        .collect()
}

/// Whether these multiples of rows add up to one that the trail breaks. If so, `premises` gets true literals that
/// cannot hold together.
pub(crate) fn refute(
    program: &Program,
    multiples: &[(usize, u32)],
    trail: &Trail,
    premises: &mut Vec<Lit>,
) -> bool {
    let multiples: Vec<_> = multiples.iter().map(|&(row, times)| (program.row(row), times)).collect();
    let (mut weights, mut guards, mut capacity) = (Vec::new(), Vec::new(), 0);
    for &(row, times) in &multiples {
        let times = i128::from(times);
        weights.extend(row.summands.iter().map(|summand| (summand.lit, times * i128::from(summand.weight))));
        guards.extend_from_slice(row.guards);
        capacity += times * i128::from(row.capacity);
    }
    guards.sort_unstable();
    guards.dedup();
    // Rounding down both sides of a division keeps the row valid.
    let total = weights.iter().map(|weight| weight.1).sum::<i128>().max(capacity.abs());
    let divisor = total / i128::from(WEIGHT_LIMIT) + 1;
    let summand = |(lit, weight): (Lit, i128)| Summand { lit, weight: (weight / divisor) as i64 };
    let mut summands = weights.into_iter().map(summand).collect();
    let capacity = capacity.div_euclid(divisor) as i64 - row::normalise(&mut summands);
    let taken = summands.iter().filter(|summand| trail.is_true(summand.lit));
    let is_broken = taken.map(|summand| summand.weight).sum::<i64>() > capacity;
    if is_broken {
        premises.clear();
        Row { guards: &guards, summands: &summands, capacity }.explain(Lit::FALSE, trail, premises);
        debug_assert!(crate::twin::contradicts(&multiples, premises));
    }
    is_broken
}
