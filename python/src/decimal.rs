//! Rationals in decimal.

use congrua::Rational;
use dashu_int::ops::Abs;

/// Up to so many digits after the point, and a question mark if more follow.
pub fn decimal(number: &Rational, places: usize) -> String {
    let scaled = number.clone().abs() * congrua::Integer::from(10).pow(places);
    let digits = scaled.floor().to_string();
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, decimals) = digits.split_at(digits.len() - places);
    let text = format!("{}{whole}.{decimals}", if *number < Rational::ZERO { "-" } else { "" });
    if scaled.is_int() { text.trim_end_matches('0').trim_end_matches('.').into() } else { text + "?" }
}
