//! Times and sizes, as the values of flags.

use std::time::Duration;

/// Seconds, or a number with the unit `s` or `ms`.
pub fn duration(text: &str) -> Result<Duration, &'static str> {
    let (number, per_second) = match text.strip_suffix("ms") {
        Some(number) => (number, 1e3),
        None => (text.strip_suffix('s').unwrap_or(text), 1.0),
    };
    let time =
        number.parse().ok().and_then(|number: f64| Duration::try_from_secs_f64(number / per_second).ok());
    time.ok_or("expected seconds, such as 10 or 0.5, or milliseconds, such as 200ms")
}

/// Bytes. Units are powers of 1024, and a bare number is MiB.
pub fn size(text: &str) -> Result<u64, &'static str> {
    const EXPECTED: &str = "expected MiB, such as 500, or a size such as 512M or 1.5G";
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match unit.to_ascii_uppercase().as_str() {
        "K" | "KB" | "KIB" => 10,
        "" | "M" | "MB" | "MIB" => 20,
        "G" | "GB" | "GIB" => 30,
        "T" | "TB" | "TIB" => 40,
        _ => return Err(EXPECTED),
    };
    let bytes = number.trim().parse().ok().map(|number: f64| number * (1_u64 << shift) as f64);
    bytes.filter(|bytes| (0.0..u64::MAX as f64).contains(bytes)).map(|bytes| bytes as u64).ok_or(EXPECTED)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_take_units_and_refuse_nonsense() {
        assert_eq!(size("4G"), Ok(4 << 30));
        assert_eq!(size("1.5 gib"), Ok(3 << 29));
        assert_eq!(size("500"), Ok(500 << 20));
        for bad in ["", "G", "-1G", "4X", "inf", "99999999999999999999T"] {
            assert!(size(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn times_take_units_and_are_finite() {
        assert_eq!(duration("2.5s"), Ok(Duration::from_millis(2500)));
        assert_eq!(duration("200ms"), duration("0.2"));
        for bad in ["", "-1", "nan", "inf", "1e300", "soon"] {
            assert!(duration(bad).is_err(), "{bad}");
        }
    }
}
