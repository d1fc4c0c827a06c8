//! Shrinking a learned clause level by level (Feng and Bacchus, 2020; Fleury and Biere, 2021).
//!
//! The literals of one level are resolved until one is left. That one replaces them, unless it took
//! something from a lower level that the clause does not imply.

use std::cmp::Reverse;

use crate::{Lit, Solver, Theory};

impl Solver {
    /// The asserting literal stays first.
    pub(crate) fn shrink(&mut self, theory: &mut impl Theory, learned: &mut Vec<Lit>) {
        learned[1..].sort_unstable_by_key(|lit| Reverse(self.trail.position(lit.var())));
        let (mut start, mut kept) = (1, 1);
        while let Some(latest) = learned.get(start) {
            let level = self.trail.level_of(latest.var());
            let count =
                learned[start..].iter().take_while(|lit| self.trail.level_of(lit.var()) == level).count();
            let block = start..start + count;
            if count > 1
                && let Some(point) = self.implication_point(theory, &learned[block.clone()], level)
            {
                learned[kept] = !point;
                kept += 1;
            } else {
                learned.copy_within(block, kept);
                kept += count;
            }
            start += count;
        }
        learned.truncate(kept);
    }

    /// The latest true literal of `level` that, with the clause's lower levels, makes all of `block` false.
    fn implication_point(&mut self, theory: &mut impl Theory, block: &[Lit], level: usize) -> Option<Lit> {
        self.analysis.open.clear();
        self.analysis.open.extend(block.iter().map(|lit| self.trail.position(lit.var())));
        loop {
            let position = self.analysis.open.pop()?;
            while self.analysis.open.peek() == Some(&position) {
                self.analysis.open.pop();
            }
            let pivot = self.trail.lits()[position];
            if self.analysis.open.is_empty() {
                return Some(pivot);
            }
            self.explanations.fetch(pivot.var(), &mut self.trail, theory);
            for index in 0.. {
                let antecedents = self.explanations.antecedents(pivot.var(), &self.trail, &self.arena);
                let Some(var) = antecedents.get(index).map(|lit| lit.var()) else { break };
                if self.trail.level_of(var) == level {
                    self.analysis.open.push(self.trail.position(var));
                } else if !self.is_covered(theory, var) {
                    return None;
                }
            }
        }
    }
}
