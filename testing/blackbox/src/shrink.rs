//! Makes a failing script small by deleting runs of items and replacing terms with their parts.
//!
//! Candidates need not be well formed: one that is not fails in another way, and is turned down.

use std::io;
use std::time::Instant;

use generate::sexp::Sexp;

/// The smallest script found before `deadline` for which `fails` still holds.
pub fn shrink(
    script: &[Sexp],
    deadline: Instant,
    fails: impl FnMut(&[Sexp]) -> io::Result<bool>,
) -> io::Result<Vec<Sexp>> {
    let mut shrinker = Shrinker { best: Sexp::List(script.to_vec()), deadline, fails, improved: true };
    while std::mem::take(&mut shrinker.improved) {
        shrinker.visit(&mut Vec::new())?;
    }
    Ok(shrinker.best.items().to_vec())
}

struct Shrinker<F> {
    best: Sexp,
    deadline: Instant,
    fails: F,
    improved: bool,
}

impl<F: FnMut(&[Sexp]) -> io::Result<bool>> Shrinker<F> {
    fn items(&self, path: &[usize]) -> &[Sexp] {
        path.iter().fold(self.best.items(), |items, &index| items[index].items())
    }

    /// Shrinks the list that `path` leads to, then the lists inside it.
    fn visit(&mut self, path: &mut Vec<usize>) -> io::Result<()> {
        let is_term = path.len() >= 2;
        let mut part = 1;
        while is_term && part < self.items(path).len() {
            let replaced = self.attempt(path, self.items(path)[part].clone())?;
            part = if replaced { 1 } else { part + 1 };
        }
        // A command keeps its arguments and a term its head.
        if path.len() != 1 {
            self.delete_runs(path, is_term.into())?;
        }
        for index in 0..self.items(path).len() {
            let item = &self.items(path)[index];
            if !item.items().is_empty() && !item.head().starts_with("declare-") {
                path.push(index);
                self.visit(path)?;
                path.pop();
            }
        }
        Ok(())
    }

    /// Goes from long runs to short, and backwards, so that a use is deleted before its declaration.
    fn delete_runs(&mut self, path: &[usize], kept: usize) -> io::Result<()> {
        let mut length = self.items(path).len() / 2;
        while length > 0 {
            let mut end = self.items(path).len();
            while end >= kept + length && Instant::now() < self.deadline {
                let items = self.items(path);
                self.attempt(path, Sexp::List([&items[..end - length], &items[end..]].concat()))?;
                end -= length;
            }
            length /= 2;
        }
        Ok(())
    }

    fn attempt(&mut self, path: &[usize], replacement: Sexp) -> io::Result<bool> {
        if Instant::now() >= self.deadline {
            return Ok(false);
        }
        let mut candidate = self.best.clone();
        *path.iter().fold(&mut candidate, |list, &index| match list {
            Sexp::List(items) => &mut items[index],
            Sexp::Atom(_) => unreachable!("a path leads through lists"),
        }) = replacement;
        let accepted = (self.fails)(candidate.items())?;
        if accepted {
            (self.best, self.improved) = (candidate, true);
        }
        Ok(accepted)
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use generate::sexp::{lines, parse};

    use super::*;

    #[test]
    fn only_the_cause_remains() {
        let script =
            parse("(assert a) (assert (or b (not (and c (f bug d))))) (push 1) (check-sat)").unwrap();
        let fails =
            |script: &[Sexp]| Ok(["(f bug", "check-sat"].iter().all(|part| lines(script).contains(part)));
        let smallest = shrink(&script, Instant::now() + Duration::from_secs(3600), fails).unwrap();
        assert_eq!(lines(&smallest), "(assert (f bug))\n(check-sat)\n");
    }
}
