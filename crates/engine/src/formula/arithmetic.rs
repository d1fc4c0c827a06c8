//! Constructors for integer terms and atoms, which keep each term as a base and an offset.

use terms::{Integer, Sort};

use super::{Formula, Formulas, Kind};

/// `left = right + offset`, or `left <= right + offset`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "the formula names them")]
pub struct Comparison {
    pub left: Formula,
    pub right: Formula,
    pub offset: Integer,
    pub is_equality: bool,
}

impl Comparison {
    /// `left = right`
    pub fn equality(left: Formula, right: Formula) -> Self {
        Self { left, right, offset: Integer::ZERO, is_equality: true }
    }

    /// `left <= right + offset`
    pub fn ordering(left: Formula, right: Formula, offset: Integer) -> Self {
        Self { left, right, offset, is_equality: false }
    }
}

/// An interned integer: a small one is stored doubled, and a large one as an odd index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Number(pub(super) u32);

impl Number {
    pub const ZERO: Number = Number(0);
}

impl Formulas {
    #[inline]
    pub(super) fn number(&mut self, value: &Integer) -> Number {
        self.has_integers = true;
        if let Some(doubled) = i32::try_from(value).ok().and_then(|small| small.checked_mul(2)) {
            return Number(doubled as u32);
        }
        *self.number_ids.entry(value.clone()).or_insert_with(|| {
            self.large_numbers.push(value.clone());
            Number(2 * self.large_numbers.len() as u32 - 1)
        })
    }

    #[inline]
    pub fn integer(&self, number: Number) -> Integer {
        match number.0 & 1 {
            0 => Integer::from(number.0 as i32 >> 1),
            _ => self.large_numbers[number.0 as usize >> 1].clone(),
        }
    }

    /// The base and offset of a term of any sort.
    #[inline]
    pub fn split(&self, term: Formula) -> (Formula, Integer) {
        match self.kind(term) {
            Kind::Plus(offset) => (self.args(term)[0], self.integer(offset)),
            _ => (term, Integer::ZERO),
        }
    }

    #[inline]
    pub fn base(&self, term: Formula) -> Formula {
        if let Kind::Plus(_) = self.kind(term) { self.args(term)[0] } else { term }
    }

    pub fn plus(&mut self, term: Formula, offset: &Integer) -> Formula {
        if offset.is_zero() {
            return term;
        }
        let (base, own) = self.split(term);
        match self.number(&(own + offset)) {
            Number::ZERO => base,
            sum => self.intern(Kind::Plus(sum), Sort::INT, &[base]),
        }
    }

    /// The offset of the first branch moves outside, so that shifted copies of an `ite` share a node.
    pub(super) fn integer_ite(&mut self, condition: Formula, then: Formula, otherwise: Formula) -> Formula {
        let (base, offset) = self.split(then);
        let otherwise = self.plus(otherwise, &-&offset);
        let ite = self.intern(Kind::Ite, Sort::INT, &[condition, base, otherwise]);
        self.note_span(ite);
        self.plus(ite, &offset)
    }

    pub(super) fn integer_equal(&mut self, left: Formula, right: Formula) -> Formula {
        self.offset_equal(left, right, Integer::ZERO)
    }

    /// The bases and offset of `left ⋈ right + offset`.
    #[inline]
    fn gather(&self, left: Formula, right: Formula, offset: Integer) -> (Formula, Formula, Integer) {
        let ((left, left_offset), (right, right_offset)) = (self.split(left), self.split(right));
        (left, right, offset + right_offset - left_offset)
    }

    /// `left = right + offset`
    pub fn offset_equal(&mut self, left: Formula, right: Formula, offset: Integer) -> Formula {
        let (left, right, offset) = self.gather(left, right, offset);
        if left == right {
            return Formula::TRUE.negated_if(!offset.is_zero());
        }
        if let Some(excess) = self.excess(left, right) {
            return self.exactly(excess, offset);
        }
        if self.never_meet(left, right, &offset) {
            return Formula::FALSE;
        }
        self.bare_equality(left, right, offset)
    }

    #[inline]
    fn bare_equality(&mut self, left: Formula, right: Formula, offset: Integer) -> Formula {
        let offset = self.number(&if left < right { offset } else { -offset });
        self.intern(Kind::Eq(offset), Sort::BOOL, &[left.min(right), left.max(right)])
    }

    /// `left <= right + offset`
    pub fn at_most(&mut self, left: Formula, right: Formula, offset: Integer) -> Formula {
        let (left, right, offset) = self.gather(left, right, offset);
        if left == right {
            return Formula::TRUE.negated_if(offset < Integer::ZERO);
        }
        if let Some(excess) = self.excess(left, right) {
            return !self.at_least(excess, offset + 1);
        }
        match self.gap(left, right) {
            Some((_, most)) if most <= offset => return Formula::TRUE,
            Some((least, _)) if offset < least => return Formula::FALSE,
            _ => {}
        }
        self.bare_ordering(left, right, offset)
    }

    /// The formula of a comparison of two terms of any sort but `Bool`.
    pub fn compare(&mut self, Comparison { left, right, offset, is_equality }: Comparison) -> Formula {
        match self.sort(left) {
            Sort::INT if is_equality => self.offset_equal(left, right, offset),
            Sort::INT => self.at_most(left, right, offset),
            _ => self.equal(left, right),
        }
    }

    /// The same, but an atom unless the terms have one base: it knows nothing of counters or sums.
    pub fn bare(&mut self, comparison: Comparison) -> Formula {
        let (left, right, offset) = self.gather(comparison.left, comparison.right, comparison.offset.clone());
        match self.sort(left) {
            Sort::INT if left != right && comparison.is_equality => self.bare_equality(left, right, offset),
            Sort::INT if left != right => self.bare_ordering(left, right, offset),
            _ => self.compare(comparison),
        }
    }

    /// What an unsigned equality or ordering says.
    #[inline]
    pub fn comparison(&self, atom: Formula) -> Option<Comparison> {
        let (kind @ (Kind::Eq(offset) | Kind::Le(offset)), &[left, right]) =
            (self.kind(atom), self.args(atom))
        else {
            return None;
        };
        Some(Comparison {
            left,
            right,
            offset: self.integer(offset),
            is_equality: matches!(kind, Kind::Eq(_)),
        })
    }

    #[inline]
    fn bare_ordering(&mut self, left: Formula, right: Formula, offset: Integer) -> Formula {
        let offset = self.number(&if left < right { offset } else { !offset });
        self.intern(Kind::Le(offset), Sort::BOOL, &[left.min(right), left.max(right)])
            .negated_if(left > right)
    }

    /// A signed ordering atom as `left <= right + offset`.
    pub fn ordering(&self, formula: Formula) -> Option<(Formula, Formula, Integer)> {
        let (Kind::Le(offset), &[left, right]) = (self.kind(formula), self.args(formula)) else {
            return None;
        };
        let offset = self.integer(offset);
        Some(if formula.is_negated() { (right, left, !offset) } else { (left, right, offset) })
    }
}
