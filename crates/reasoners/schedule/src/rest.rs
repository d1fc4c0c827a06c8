//! Backing off from a machine whose reviews find nothing, such as one with room to spare.

/// This many reviews in vain add one skipped review after each.
const FAILURES_A_SKIP: u32 = 8;
const MOST_FAILURES: u32 = 1 << 14;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rest {
    failures: u32,
    skips_left: u32,
}

impl Rest {
    /// Whether the review that is due is to be skipped.
    #[inline]
    pub fn skips(&mut self) -> bool {
        let skips = self.skips_left > 0;
        self.skips_left -= u32::from(skips);
        skips
    }

    #[inline]
    pub fn reviewed(&mut self, has_paid: bool) {
        self.failures = if has_paid { self.failures / 2 } else { (self.failures + 1).min(MOST_FAILURES) };
        self.skips_left = self.failures / FAILURES_A_SKIP;
    }
}
