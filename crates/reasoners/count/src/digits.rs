//! Inequalities whose weights are too large for a machine word, as long addition.
//!
//! Each digit gets a row: its share of the weights and the carry from below must fit in its share of the
//! capacity and the carry to above. A carry is a binary number of fresh literals.

use dashu_int::UBig;
use dashu_int::ops::BitTest;
use sat::{Lit, Solver};

use crate::row::Summand;

/// A digit of any number of weights still sums within [`crate::row::WEIGHT_LIMIT`].
const DIGIT_BYTES: usize = 3;
const BASE: i64 = 1 << (8 * DIGIT_BYTES);

/// The digits of a number, the lowest first.
fn digits(number: &UBig) -> Vec<i64> {
    let digit = |bytes: &[u8]| bytes.iter().rev().fold(0, |digit, &byte| digit << 8 | i64::from(byte));
    number.to_le_bytes().chunks(DIGIT_BYTES).map(digit).collect()
}

/// Rows that some carries satisfy just if the true literals weigh at most `capacity`.
pub(crate) fn split(
    solver: &mut Solver,
    summands: &[(Lit, UBig)],
    capacity: &UBig,
) -> Vec<(Vec<Summand>, i64)> {
    let bits = summands.iter().map(|summand| summand.1.bit_len()).fold(capacity.bit_len(), usize::max);
    let mut rows = vec![(Vec::new(), 0); bits.div_ceil(8 * DIGIT_BYTES)];
    rows.iter_mut().zip(digits(capacity)).for_each(|(row, digit)| row.1 = digit);
    for (lit, weight) in summands {
        for (row, weight) in rows.iter_mut().zip(digits(weight)).filter(|pair| pair.1 > 0) {
            row.0.push(Summand { lit: *lit, weight });
        }
    }
    for place in 1..rows.len() {
        let load: i64 = rows[place - 1].0.iter().map(|summand| summand.weight).sum();
        let most_carried = (load + BASE - 1) / BASE;
        for weight in (0..i64::BITS - most_carried.leading_zeros()).map(|bit| 1 << bit) {
            let lit = solver.new_var().positive();
            rows[place - 1].0.push(Summand { lit: !lit, weight: BASE * weight });
            rows[place - 1].1 += BASE * weight;
            rows[place].0.push(Summand { lit, weight });
        }
    }
    rows
}
