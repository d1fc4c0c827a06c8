//! One inequality over literals, and why it implies what it does.

use std::cmp::Reverse;

use sat::{Lit, Trail};

/// The weights in one row add up to less than this, so no arithmetic on them overflows.
pub(crate) const WEIGHT_LIMIT: i64 = 1 << 61;

/// A literal and what it weighs when it is true.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Summand {
    pub lit: Lit,
    pub weight: i64,
}

/// Leaves each variable once, the heaviest first, and returns the weight that is there in any case.
pub(crate) fn normalise(summands: &mut Vec<Summand>) -> i64 {
    let mut fixed = 0;
    summands.sort_by_key(|summand| summand.lit);
    summands.dedup_by(|next, kept| {
        if next.lit == kept.lit {
            kept.weight += next.weight;
        } else if next.lit == !kept.lit {
            let common = kept.weight.min(next.weight);
            *kept = if next.weight > kept.weight { *next } else { *kept };
            (kept.weight, fixed) = (kept.weight - common, fixed + common);
        }
        next.lit.var() == kept.lit.var()
    });
    summands.retain(|summand| summand.weight > 0);
    summands.sort_by_key(|summand| Reverse(summand.weight));
    fixed
}

/// If all guards hold, the true summands weigh at most `capacity`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row<'a> {
    pub guards: &'a [Lit],
    pub summands: &'a [Summand],
    pub capacity: i64,
}

impl Row<'_> {
    /// Appends true literals that leave no room for the negation of `implied`, in a normalised row.
    pub fn explain(self, implied: Lit, trail: &Trail, premises: &mut Vec<Lit>) {
        let (horizon, first) = (trail.horizon(implied), premises.len());
        let is_earlier = |lit: Lit| trail.is_true(lit) && trail.position(lit.var()) < horizon;
        let counted = |summand: &&Summand| is_earlier(summand.lit) || summand.lit == !implied;
        let load: i64 = self.summands.iter().filter(counted).map(|summand| summand.weight).sum();
        // The lightest are left out while the rest is still too heavy.
        let mut excess = load - self.capacity;
        for &Summand { lit, weight } in self.summands.iter().rev() {
            if lit == !implied || !is_earlier(lit) {
            } else if weight < excess && trail.level_of(lit.var()) > 0 {
                excess -= weight;
            } else {
                premises.push(lit);
            }
        }
        premises.extend(self.guards.iter().filter(|&&guard| guard != !implied));
        debug_assert!(crate::twin::justifies(self, implied, &premises[first..], trail));
    }
}
