//! Reads a solver's output in bounded memory, however much of it comes.

use super::objectives::{OPENING, Objectives};
use crate::run::{Answer, Optima};

/// The bytes kept from each end of a stream.
const KEPT: usize = 1024;
/// A longer line is no answer, and this much of it shows whether it is an error.
const LINE_PREFIX: usize = 32;

/// The beginning and the end of a stream.
#[derive(Default)]
pub struct Excerpt {
    head: Vec<u8>,
    tail: Vec<u8>,
    total: u64,
}

impl Excerpt {
    pub fn feed(&mut self, bytes: &[u8]) {
        self.total += bytes.len() as u64;
        let (head, rest) = bytes.split_at(bytes.len().min(KEPT - self.head.len()));
        self.head.extend_from_slice(head);
        self.tail.extend_from_slice(&rest[rest.len().saturating_sub(KEPT)..]);
        self.tail.drain(..self.tail.len().saturating_sub(KEPT));
    }

    pub fn finish(mut self) -> String {
        let omitted = self.total - (self.head.len() + self.tail.len()) as u64;
        if omitted > 0 {
            self.head.extend_from_slice(format!("\n[{omitted} bytes left out]\n").as_bytes());
        }
        self.head.append(&mut self.tail);
        String::from_utf8_lossy(&self.head).into_owned()
    }
}

/// The answers in a stream: lines that hold just `sat`, `unsat` or `unknown`. Also the optima.
pub struct Responses {
    found: Found,
    queries: usize,
    line: Vec<u8>,
    /// A response that is being read, and its query.
    objectives: Option<(Objectives, usize)>,
}

/// The fields of these names in a measurement.
#[derive(Default)]
pub struct Found {
    pub answers: Vec<Answer>,
    pub error_after: Option<usize>,
    pub optima: Vec<Optima>,
}

impl Responses {
    pub fn new(queries: usize) -> Self {
        Self { found: Found::default(), queries, line: Vec::new(), objectives: None }
    }

    pub fn feed(&mut self, bytes: &[u8]) {
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            let before = self.line.len();
            self.line.extend_from_slice(&piece[..piece.len().min(LINE_PREFIX - before)]);
            if before < OPENING.len() && self.line.starts_with(OPENING) {
                self.objectives = self.query_without_optima().map(|query| (Objectives::default(), query));
                self.feed_objectives(&piece[OPENING.len() - before..]);
            } else {
                self.feed_objectives(piece);
            }
            if piece.ends_with(b"\n") {
                self.end_line();
            }
        }
    }

    /// The last query, if its `sat` says that the bounds that follow are optima, and none have come yet.
    fn query_without_optima(&self) -> Option<usize> {
        let Found { answers, error_after, optima } = &self.found;
        let query = answers.len().checked_sub(1)?;
        let is_new = optima.last().is_none_or(|known| known.query < query);
        (answers[query] == Answer::Sat && error_after.is_none() && is_new).then_some(query)
    }

    fn feed_objectives(&mut self, bytes: &[u8]) {
        if let Some((objectives, query)) = &mut self.objectives
            && let Some(values) = objectives.feed(bytes)
        {
            self.found.optima.push(Optima { query: *query, values });
            self.objectives = None;
        }
    }

    fn end_line(&mut self) {
        let line = self.line.trim_ascii_end();
        if line.starts_with(b"(error") {
            self.found.error_after.get_or_insert(self.found.answers.len());
        } else if self.line.len() < LINE_PREFIX && self.found.answers.len() <= self.queries {
            // One answer too many is enough to show that there were too many.
            self.found.answers.extend(Answer::parse(line));
        }
        self.line.clear();
    }

    pub fn finish(mut self) -> Found {
        self.end_line();
        self.found
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn answers_do_not_depend_on_how_the_stream_is_cut() {
        let text = b"success\nsat\r\n(model\n  sat\n)\nsaturated\n(error \"x\")\nunknown\nunsat";
        for size in 1..text.len() {
            let mut responses = Responses::new(3);
            text.chunks(size).for_each(|chunk| responses.feed(chunk));
            let Found { answers, error_after, .. } = responses.finish();
            assert_eq!((answers, error_after), (vec![Answer::Sat, Answer::Unknown, Answer::Unsat], Some(1)));
        }
    }

    #[test]
    fn optima_are_those_after_sat_whatever_their_terms() {
        let sum = "(ite p 1 0)\n    ".repeat(1000);
        let text = format!(
            "unknown\n(objectives\n (x 1)\n)\nsat\n(objectives\n ((+ {sum})(- 2))\n (|a ) b| 3.0)\n ( 4)\n \
             (y (interval 0 oo))\n)\n(objectives (x 5))\n(error \"x\")\nsat\n(objectives (x 6))"
        );
        let values = [Some("-2"), Some("3"), Some("4"), None].map(|value| value.map(String::from)).to_vec();
        for size in [1, 2, 7, 100, text.len()] {
            let mut responses = Responses::new(3);
            text.as_bytes().chunks(size).for_each(|chunk| responses.feed(chunk));
            assert_eq!(responses.finish().optima, [Optima { query: 1, values: values.clone() }]);
        }
    }

    #[test]
    fn an_excerpt_keeps_both_ends() {
        let text = format!("{}{}{}", "a".repeat(KEPT), "b".repeat(5000), "c".repeat(KEPT));
        for size in [1, 700, 10_000] {
            let mut excerpt = Excerpt::default();
            text.as_bytes().chunks(size).for_each(|chunk| excerpt.feed(chunk));
            assert_eq!(excerpt.finish(), text.replace(&"b".repeat(5000), "\n[5000 bytes left out]\n"));
        }
    }
}
