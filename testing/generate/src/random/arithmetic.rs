//! Numeric constants, and the many ways to spell an offset or a difference constraint.

use dashu_int::IBig;
use dashu_int::ops::Abs;
use fastrand::Rng;

use crate::text::{Draw, numeral};

pub const ORDERINGS: [&str; 4] = ["<", "<=", ">", ">="];
pub const DENOMINATORS: [u32; 7] = [1, 1, 2, 3, 4, 7, 10];
pub const RELATIONS: [&str; 7] = ["<", "<=", ">", ">=", "=", "=", "distinct"];

/// Draws constants as `m * unit + k` with small `m` and `k`, so that sums of them often collide.
#[derive(Clone)]
pub struct Numbers {
    unit: IBig,
    spread: i32,
    /// Whether to go beyond the spellings of the QF_IDL logic.
    pub exotic: bool,
    /// Zero for integers. Reals are divided by it.
    denominator: u32,
}

impl Numbers {
    pub fn small(spread: i32) -> Self {
        Self { unit: IBig::ZERO, spread, exotic: false, denominator: 0 }
    }

    /// Constants around a power of two at which a single value, or a sum of a few, leaves a machine type.
    pub fn huge(rng: &mut Rng) -> Self {
        let bits =
            rng.pick(&[14, 15, 28, 29, 30, 31, 32, 58, 60, 61, 62, 62, 62, 63, 63, 63, 64, 126, 127, 200]);
        Self {
            unit: (IBig::ONE << bits) - u8::from(rng.percent(30)),
            spread: 1,
            exotic: rng.percent(30),
            denominator: 0,
        }
    }

    /// The same for reals, or for integers if `denominator` is zero.
    pub fn over(&self, denominator: u32) -> Self {
        Self { denominator, ..self.clone() }
    }

    fn value(&self, rng: &mut Rng) -> IBig {
        &self.unit * rng.pick(&[-2, -1, -1, 0, 0, 0, 0, 1, 1, 2]) + rng.i32(-self.spread..=self.spread)
    }

    pub fn constant(&self, rng: &mut Rng) -> String {
        let value = self.value(rng);
        if self.denominator == 0 { self.spell(rng, value) } else { self.spell_fraction(rng, value) }
    }

    fn spell_fraction(&self, rng: &mut Rng, numerator: IBig) -> String {
        let denominator = self.denominator;
        let hundredths = (&numerator * 100_u8 / denominator).abs();
        let sign = if numerator < IBig::ZERO { "-" } else { "" };
        match rng.u8(..4) {
            0 | 1 if 100 % denominator == 0 => {
                numeral(format!("{sign}{}.{:02}", &hundredths / 100, &hundredths % 100_u8))
            }
            2 => format!("(/ {} (- {denominator}.0))", numeral(format!("{}.0", -numerator))),
            _ => format!("(/ {} {denominator})", numeral(numerator)),
        }
    }

    fn spell(&self, rng: &mut Rng, value: IBig) -> String {
        if !self.exotic || rng.percent(80) {
            return numeral(value);
        }
        let divisor = rng.pick(&[-3, -2, 2, 3]);
        match rng.u8(..5) {
            0 => value.to_string(),
            1 => format!("(div {} {})", numeral(value * divisor + rng.u8(..2)), numeral(divisor)),
            2 => format!("(+ {} (mod (- 5) {}))", numeral(value - 1), numeral(divisor)),
            3 => format!("(- {} (abs (- 2)))", numeral(value + 2)),
            _ => format!("(* (- 1) {})", numeral(-value)),
        }
    }

    /// `term` plus a constant.
    pub fn shift(&self, rng: &mut Rng, term: &str) -> String {
        let k = self.constant(rng);
        match rng.u8(..if self.exotic { 7 } else { 3 }) {
            0 => format!("(+ {term} {k})"),
            1 => format!("(+ {k} {term})"),
            2 => format!("(- {term} {k})"),
            3 => format!("(- {k} (- {term}))"),
            4 => format!("(+ 1 (* 1 {term}) {k})"),
            5 => format!("(- (+ {term} {k}) 1)"),
            _ => format!("(- (* 2 {term}) {term} {k})"),
        }
    }

    /// An atom that normalises to `x - y ⋈ k` or `x ⋈ k`, or a chain of such. `z` takes part in some.
    pub fn comparison(&self, rng: &mut Rng, relation: &str, [x, y, z]: [&str; 3]) -> String {
        let (k, l) = (self.constant(rng), self.constant(rng));
        let factor = numeral(rng.pick(&[-3, -2, -1, 2, 3]));
        let operands = match rng.u8(..if self.exotic { 20 } else { 7 }) {
            0 | 1 => format!("(- {x} {y}) {k}"),
            2 | 3 => format!("{x} {y}"),
            4 => format!("{x} {}", self.shift(rng, y)),
            5 => format!("{} {}", self.shift(rng, x), self.shift(rng, y)),
            6 => format!("{x} {k}"),
            7 => format!("{k} (- {x} {y}) {l}"),
            8 => format!("{x} {} {z}", self.shift(rng, y)),
            9 if self.denominator > 1 && rng.bool() => format!("(/ (- {x} {y}) {factor}) {k}"),
            9 => format!("(* {factor} (- {x} {y})) {k}"),
            10 => format!("(+ {x} {x}) (+ {y} {k} {y})"),
            11 => format!("(- {k} {x}) (- {l} {y})"),
            12 => format!("(+ {x} (* (- 1) {y}) (* 0 {z})) {k}"),
            13 => format!("{k} (- (- {y} {x}))"),
            14 => format!("(+ {x} {z}) (+ {z} {k} {y})"),
            15 => format!("(* {x} {factor}) {k}"),
            16 => format!("(- {x} {y} {k}) 0"),
            17 => format!("(* {factor} {x}) (+ {k} (* {y} {factor}))"),
            18 => format!("(- {x} {z}) (- {y} {z} {k})"),
            _ => return format!("(let ((d (- {x} {y}))) ({relation} (+ d {l}) {k}))"),
        };
        format!("({relation} {operands})")
    }
}
