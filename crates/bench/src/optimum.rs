//! The value of an objective, which each solver spells in its own way.

use std::cmp::Ordering;

use dashu_ratio::RBig;

use crate::script::children;

/// No solver nests a value deeper.
const DEEPEST: usize = 8;

/// The multiples of infinity, of one and of an infinitesimal.
type Value = [RBig; 3];

/// One spelling for each value: `7`, `-1/3`, `2-epsilon`, `oo` or `-oo`. An interval has none.
pub fn normalise(term: &[u8]) -> Option<String> {
    let [infinite, finite, infinitesimal] = evaluate(term, DEEPEST)?;
    Some(match (infinite.cmp(&RBig::ZERO), infinitesimal.cmp(&RBig::ZERO)) {
        (Ordering::Greater, _) => "oo".into(),
        (Ordering::Less, _) => "-oo".into(),
        (_, Ordering::Greater) => format!("{finite}+epsilon"),
        (_, Ordering::Less) => format!("{finite}-epsilon"),
        _ => finite.to_string(),
    })
}

/// The first objective on which two lists of normalised optima differ, with its two values.
///
/// Objectives are ranked, so after one that is not known, or that no model attains, the rest is open.
pub fn difference<'a>(a: &'a [Option<String>], b: &'a [Option<String>]) -> Option<(usize, &'a str, &'a str)> {
    let known = a.iter().zip(b).map_while(|(a, b)| a.as_deref().zip(b.as_deref()));
    let is_attained = |value: &str| value.ends_with(|last: char| last.is_ascii_digit());
    let (index, (left, right)) = known.enumerate().find(|(_, (a, b))| a != b || !is_attained(a))?;
    (a.len() == b.len() && left != right).then_some((index, left, right))
}

fn evaluate(term: &[u8], depth: usize) -> Option<Value> {
    let mut parts = children(term);
    let Some(operator) = parts.next() else { return atom(str::from_utf8(term).ok()?) };
    let depth = depth.checked_sub(1)?;
    let operands: Vec<Value> = parts.map(|part| evaluate(part, depth)).collect::<Option<_>>()?;
    let scale = |value: &Value, factor: &RBig| value.each_ref().map(|part| part * factor);
    let add = |a: Value, b: Value| std::array::from_fn(|part| &a[part] + &b[part]);
    let is_plain = |value: &Value| value[0].is_zero() && value[2].is_zero();
    match (operator, &operands[..]) {
        (b"+" | b"to_real", _) => operands.into_iter().reduce(add),
        (b"-", [a]) => Some(scale(a, &RBig::NEG_ONE)),
        (b"-", [a, b]) => Some(add(a.clone(), scale(b, &RBig::NEG_ONE))),
        (b"*", [factor, a] | [a, factor]) if is_plain(factor) => Some(scale(a, &factor[1])),
        (b"/", [a, b]) if is_plain(b) && !b[1].is_zero() => Some(scale(a, &(RBig::ONE / &b[1]))),
        _ => None,
    }
}

fn atom(text: &str) -> Option<Value> {
    match text {
        "oo" => Some([RBig::ONE, RBig::ZERO, RBig::ZERO]),
        "epsilon" => Some([RBig::ZERO, RBig::ZERO, RBig::ONE]),
        _ if text.contains('/') => None,
        _ => {
            let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
            let number = format!("{whole}{fraction}/1{}", "0".repeat(fraction.len())).parse().ok()?;
            Some([RBig::ZERO, number, RBig::ZERO])
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_value_becomes_one() {
        let spellings: [(&str, &[&str]); 5] = [
            ("5", &["5", "5.0", "(/ 10.0 2.0)", "(to_real 5)"]),
            ("-1/4", &["(- 0.25)", "(- (/ 1.0 4.0))", "(/ (- 1) 4)"]),
            ("-oo", &["(* (- 1) oo)", "(- oo)"]),
            ("2-epsilon", &["(+ 2.0 (* (- 1.0) epsilon))", "(- 2 (* epsilon 3))"]),
            ("0+epsilon", &["epsilon"]),
        ];
        for (normal, terms) in spellings {
            terms.iter().for_each(|term| assert_eq!(normalise(term.as_bytes()).as_deref(), Some(normal)));
        }
        let deep = format!("{}1{}", "(- ".repeat(100), ")".repeat(100));
        for other in ["(interval 0 5)", "(/ 1 0)", "1/0", "(* oo oo)", "(+)", "()", "", "x", &deep] {
            assert_eq!(normalise(other.as_bytes()), None, "{other}");
        }
    }

    #[test]
    fn optima_are_compared_while_they_are_known_and_attained() {
        let differs_at = |a: &str, b: &str| {
            let [a, b] =
                [a, b].map(|list| list.split(' ').map(|term| normalise(term.as_bytes())).collect::<Vec<_>>());
            difference(&a, &b).map(|(index, ..)| index)
        };
        assert_eq!(differs_at("1 2 3", "1 2.0 4"), Some(2));
        assert_eq!(differs_at("oo", "7"), Some(0));
        for (a, b) in [("1 2", "1 2"), ("oo 1", "oo 2"), ("? 1", "3 2"), ("1", "2 1")] {
            assert_eq!(differs_at(a, b), None, "{a} and {b}");
        }
    }
}
