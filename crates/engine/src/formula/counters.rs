//! Counters: `ite` trees whose leaves are all one base plus some offset.

use dashu_int::ops::RemEuclid;
use terms::Integer;

use super::{Formula, Formulas};

/// A term's value lies between `base + least` and `base + most`.
#[derive(Clone, Debug)]
pub(super) struct Span {
    base: Formula,
    least: Integer,
    most: Integer,
    /// The offsets that it may have, modulo the width of this set. A program counter leaves gaps.
    residues: u128,
}

fn shifted(residues: u128, offset: &Integer) -> u128 {
    let wide = |_| offset.rem_euclid(Integer::from(u128::BITS)).try_into().expect("it is below the width");
    residues.rotate_left(i64::try_from(offset).unwrap_or_else(wide) as u32 % u128::BITS)
}

impl Formulas {
    fn span(&self, term: Formula) -> Span {
        let (base, offset) = self.split(term);
        match self.spans.get(&base) {
            Some(Span { base, least, most, residues }) => Span {
                base: *base,
                residues: shifted(*residues, &offset),
                least: least + &offset,
                most: most + offset,
            },
            None => Span { base, residues: shifted(1, &offset), least: offset.clone(), most: offset },
        }
    }

    /// The base of a counter, and the least and the greatest offset that it may have from that.
    pub fn counter(&self, ite: Formula) -> Option<(Formula, &Integer, &Integer)> {
        self.spans.get(&ite).map(|span| (span.base, &span.least, &span.most))
    }

    pub(super) fn note_span(&mut self, ite: Formula) {
        let [then, otherwise] = [1, 2].map(|branch| self.span(self.args(ite)[branch]));
        if then.base == otherwise.base {
            let (least, most) = (then.least.min(otherwise.least), then.most.max(otherwise.most));
            self.spans.insert(
                ite,
                Span { base: then.base, least, most, residues: then.residues | otherwise.residues },
            );
        }
    }

    #[inline]
    fn spans_over_one_base(&self, left: Formula, right: Formula) -> Option<(Span, Span)> {
        let spans = (!self.spans.is_empty()).then(|| (self.span(left), self.span(right)));
        spans.filter(|(left, right)| left.base == right.base)
    }

    /// The least and greatest values of `left - right`, if they are counters over one base.
    #[inline]
    pub fn gap(&self, left: Formula, right: Formula) -> Option<(Integer, Integer)> {
        self.spans_over_one_base(left, right)
            .map(|(left, right)| (left.least - right.most, left.most - right.least))
    }

    /// Whether `left` and `right + offset` are counters with no value in common.
    #[inline]
    pub fn never_meet(&self, left: Formula, right: Formula, offset: &Integer) -> bool {
        self.spans_over_one_base(left, right).is_some_and(|(left, right)| {
            left.residues & shifted(right.residues, offset) == 0
                || left.most < right.least + offset
                || right.most + offset < left.least
        })
    }
}
