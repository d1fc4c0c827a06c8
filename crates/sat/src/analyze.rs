//! Conflict analysis: the first unique implication point, then recursive minimisation.

use std::collections::BinaryHeap;

use crate::arena::{ClauseRef, Status};
use crate::trail::Reason;
use crate::{Lit, Solver, Theory, Trail, Var};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Mark {
    #[default]
    Unseen,
    /// In the clause, or implied by it.
    Seen,
    /// Known not to be implied by the clause.
    Needed,
}

/// What the clause being learned has on one decision level.
#[derive(Clone, Copy, Debug, Default)]
struct LevelUse {
    stamp: u64,
    earliest: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Analysis {
    /// All `Unseen` between conflicts.
    marks: Vec<Mark>,
    marked: Vec<Var>,
    levels: Vec<LevelUse>,
    stamp: u64,
    stack: Vec<(Var, usize)>,
    pub learned: Vec<Lit>,
    /// The trail positions that shrinking has yet to resolve.
    pub open: BinaryHeap<usize>,
}

impl Analysis {
    pub fn grow_to(&mut self, vars: usize) {
        self.marks.resize(vars, Mark::Unseen);
    }

    #[inline]
    fn mark(&mut self, var: Var, mark: Mark) {
        self.marks[var.index()] = mark;
        self.marked.push(var);
    }

    /// Marks a variable above level zero, and says whether that is news.
    #[inline]
    fn visit(&mut self, var: Var, trail: &Trail) -> bool {
        let is_new = self.marks[var.index()] == Mark::Unseen && trail.level_of(var) > 0;
        if is_new {
            self.mark(var, Mark::Seen);
        }
        is_new
    }

    fn unmark(&mut self) {
        self.marked.drain(..).for_each(|var| self.marks[var.index()] = Mark::Unseen);
    }

    /// The number of levels among `lits`; also fills `levels` for them.
    #[inline]
    fn glue(&mut self, lits: &[Lit], trail: &Trail) -> usize {
        self.stamp += 1;
        let mut glue = 0;
        for lit in lits {
            let (level, position) = (&mut self.levels[trail.level_of(lit.var())], trail.position(lit.var()));
            if level.stamp != self.stamp {
                *level = LevelUse { stamp: self.stamp, earliest: u32::MAX };
                glue += 1;
            }
            level.earliest = level.earliest.min(position as u32);
        }
        glue
    }

    /// A literal can follow from the clause only if the clause has an earlier one on its level.
    #[inline]
    fn may_be_implied(&self, var: Var, trail: &Trail) -> bool {
        let level = self.levels[trail.level_of(var)];
        level.stamp == self.stamp && (level.earliest as usize) < trail.position(var)
    }
}

impl Solver {
    /// Learns from `self.conflict`, jumps back and asserts. At level zero it refutes the clauses.
    pub(crate) fn learn(&mut self, theory: &mut impl Theory) {
        self.statistics.conflicts += 1;
        // A lazy theory may report a conflict that was already there at a lower level.
        let level = self.conflict.iter().map(|lit| self.trail.level_of(lit.var())).max().unwrap_or(0);
        if level == 0 {
            return self.refute(theory);
        }
        self.analysis
            .levels
            .resize(self.analysis.levels.len().max(self.trail.level() + 1), LevelUse::default());
        self.find_implication_point(theory, level);
        for &var in &self.analysis.marked {
            self.order.bump(var, 1.0);
        }
        self.order.decay(self.options.decay);
        let mut learned = std::mem::take(&mut self.analysis.learned);
        let levels = self.minimise(theory, &mut learned);
        // The assumptions hold throughout a search, so their levels make a clause no less useful.
        let assumed = self.analysis.levels[1..=self.assumed.min(level)].iter();
        let glue = (levels - assumed.filter(|level| level.stamp == self.analysis.stamp).count()).max(1);
        if self.options.shrinking {
            self.shrink(theory, &mut learned);
        }
        self.analysis.unmark();
        self.derive(theory, &learned);
        self.restarts.learned(glue);
        self.statistics.learned_literals += learned.len() as u64;
        self.assert_learned(theory, &mut learned, glue);
        self.analysis.learned = learned;
        self.trim_explanations();
    }

    /// Leaves the first-UIP clause in `analysis.learned`, the asserting literal first.
    fn find_implication_point(&mut self, theory: &mut impl Theory, level: usize) {
        self.analysis.learned.clear();
        self.analysis.learned.push(Lit::FALSE);
        let (mut open, mut position) = (0, self.trail.end_of_level(level));
        let mut clause = &self.conflict[..];
        loop {
            for &lit in clause {
                if !self.analysis.visit(lit.var(), &self.trail) {
                } else if self.trail.level_of(lit.var()) == level {
                    open += 1;
                } else {
                    self.analysis.learned.push(lit);
                }
            }
            let pivot = loop {
                position -= 1;
                let lit = self.trail.lits()[position];
                if self.analysis.marks[lit.var().index()] == Mark::Seen {
                    break lit;
                }
            };
            open -= 1;
            if open == 0 {
                self.analysis.learned[0] = !pivot;
                return;
            }
            if let Reason::Clause(used) = *self.trail.reason(pivot.var()) {
                self.credit(used);
            }
            self.explanations.fetch(pivot.var(), &mut self.trail, theory);
            clause = self.explanations.antecedents(pivot.var(), &self.trail, &self.arena);
        }
    }

    /// A learned clause that takes part in a conflict lives longer, and its glue may have fallen.
    #[inline]
    fn credit(&mut self, clause: ClauseRef) {
        let status = self.arena.status(clause);
        if status.glue > 0 {
            let glue = self.analysis.glue(self.arena.lits(clause), &self.trail).min(status.glue.into());
            self.arena.set_status(clause, Status::learned(glue));
        }
    }

    /// Drops the literals that the others imply (Sörensson and Biere, 2009), and returns the number of levels.
    fn minimise(&mut self, theory: &mut impl Theory, learned: &mut Vec<Lit>) -> usize {
        let glue = self.analysis.glue(learned, &self.trail);
        learned.retain(|lit| {
            !(self.analysis.may_be_implied(lit.var(), &self.trail) && self.is_implied(theory, lit.var()))
        });
        glue
    }

    /// Whether the clause being learned has or implies the literal of a variable.
    #[inline]
    pub(crate) fn is_covered(&mut self, theory: &mut impl Theory, var: Var) -> bool {
        match self.analysis.marks[var.index()] {
            Mark::Unseen if self.trail.level_of(var) == 0 => true,
            Mark::Unseen if self.analysis.may_be_implied(var, &self.trail) => {
                let is_implied = self.is_implied(theory, var);
                self.analysis.mark(var, if is_implied { Mark::Seen } else { Mark::Needed });
                is_implied
            }
            mark => mark == Mark::Seen,
        }
    }

    fn is_implied(&mut self, theory: &mut impl Theory, root: Var) -> bool {
        let Self { analysis, trail, explanations, arena, .. } = self;
        let (mut var, mut next) = (root, 0);
        'descend: loop {
            explanations.fetch(var, trail, theory);
            for (index, lit) in explanations.antecedents(var, trail, arena).iter().enumerate().skip(next) {
                let mark = analysis.marks[lit.var().index()];
                if mark == Mark::Seen || trail.level_of(lit.var()) == 0 {
                    continue;
                }
                analysis.stack.push((var, index + 1));
                if mark == Mark::Needed || !analysis.may_be_implied(lit.var(), trail) {
                    while let Some((var, _)) = analysis.stack.pop() {
                        if var != root {
                            analysis.mark(var, Mark::Needed);
                        }
                    }
                    return false;
                }
                (var, next) = (lit.var(), 0);
                continue 'descend;
            }
            let Some(parent) = analysis.stack.pop() else { return true };
            analysis.mark(var, Mark::Seen);
            (var, next) = parent;
        }
    }

    fn assert_learned(&mut self, theory: &mut impl Theory, learned: &mut [Lit], glue: usize) {
        self.export(learned, glue);
        let level_of = |lit: Lit| self.trail.level_of(lit.var());
        let Some(latest) = (1..learned.len()).max_by_key(|&index| level_of(learned[index])) else {
            self.backtrack(theory, 0);
            return self.trail.assume(learned[0]);
        };
        learned.swap(1, latest);
        self.backtrack(theory, level_of(learned[1]));
        let reason = match self.attach(learned, Status::learned(glue)) {
            ClauseRef::BINARY => Reason::Binary(learned[1]),
            clause => Reason::Clause(clause),
        };
        self.trail.assign(learned[0], reason);
    }

    /// Appends to `clause` the negations of the decisions that make `self.conflict` false.
    pub(crate) fn blame_decisions(&mut self, theory: &mut impl Theory, clause: &mut Vec<Lit>) {
        let Self { analysis, trail, explanations, arena, .. } = self;
        self.conflict.iter().for_each(|lit| _ = analysis.visit(lit.var(), trail));
        let mut next = 0;
        while let Some(&var) = analysis.marked.get(next) {
            next += 1;
            if *trail.reason(var) == Reason::None {
                clause.push(var.with_value(trail.is_false(var.positive())));
            }
            explanations.fetch(var, trail, theory);
            for lit in explanations.antecedents(var, trail, arena) {
                analysis.visit(lit.var(), trail);
            }
        }
        analysis.unmark();
    }
}
