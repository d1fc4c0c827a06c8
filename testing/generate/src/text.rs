//! Spelling terms and drawing from lists.

use std::fmt::{Display, Write};

use fastrand::Rng;

/// `(head args…)`, or the bare head if there are none.
pub fn apply(head: &str, args: impl IntoIterator<Item = impl Display>) -> String {
    let mut text = String::new();
    for arg in args {
        write!(text, " {arg}").expect("a string takes any text");
    }
    if text.is_empty() { head.to_owned() } else { format!("({head}{text})") }
}

/// A conjunction, in standard syntax for any number of terms.
pub fn and(terms: impl IntoIterator<Item = String>) -> String {
    connect("and", "true", terms.into_iter().collect())
}

/// A disjunction, in standard syntax for any number of terms.
pub fn or(terms: impl IntoIterator<Item = String>) -> String {
    connect("or", "false", terms.into_iter().collect())
}

fn connect(connective: &str, neutral: &str, mut terms: Vec<String>) -> String {
    if terms.len() > 1 { apply(connective, terms) } else { terms.pop().unwrap_or_else(|| neutral.to_owned()) }
}

/// Says that `term` equals one of `values`.
pub fn among(term: &str, values: &[String]) -> String {
    or(values.iter().map(|value| format!("(= {term} {value})")))
}

/// An integer; a negative one is `(- n)`.
pub fn numeral(value: impl Display) -> String {
    let digits = value.to_string();
    digits.strip_prefix('-').map(|magnitude| format!("(- {magnitude})")).unwrap_or(digits)
}

/// Every list that takes its items from the given lists, in order.
pub fn tuples(domains: &[&[String]]) -> Vec<Vec<String>> {
    domains.iter().fold(vec![Vec::new()], |prefixes, domain| {
        let extend = |prefix| domain.iter().map(move |value| [prefix, std::slice::from_ref(value)].concat());
        prefixes.iter().map(Vec::as_slice).flat_map(extend).collect()
    })
}

/// The draws that the generators make again and again.
pub trait Draw {
    /// True this many times in a hundred.
    fn percent(&mut self, chance: u32) -> bool;

    /// One item of a list that is not empty.
    fn pick<T: Clone>(&mut self, items: &[T]) -> T;

    /// Items from `count` different positions, or all items if there are fewer, in random order.
    fn some<T: Clone>(&mut self, items: &[T], count: usize) -> Vec<T>;

    /// The formula or its negation.
    fn literal(&mut self, formula: String) -> String {
        if self.percent(50) { format!("(not {formula})") } else { formula }
    }

    /// One of the usual spellings of a disequality.
    fn differ(&mut self, left: &str, right: &str) -> String {
        if self.percent(50) {
            format!("(distinct {left} {right})")
        } else {
            format!("(not (= {left} {right}))")
        }
    }
}

impl Draw for Rng {
    fn percent(&mut self, chance: u32) -> bool {
        self.u32(..100) < chance
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.usize(..items.len())].clone()
    }

    fn some<T: Clone>(&mut self, items: &[T], count: usize) -> Vec<T> {
        let mut order: Vec<&T> = items.iter().collect();
        self.shuffle(&mut order);
        order.into_iter().take(count).cloned().collect()
    }
}
