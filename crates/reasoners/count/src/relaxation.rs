//! When to consult the linear relaxation.
//!
//! Resolution needs exponentially many conflicts to see that fifty shifts do not fit into forty-eight places. The
//! relaxation sees it at once, but costs far more than propagation. So it lives on an allowance: a share of the
//! search's work, and a reward for each conflict that it finds below the assumptions.

use std::collections::BTreeMap;

use sat::{Budget, Lit, Trail};

use crate::certificate::{Certificate, Relaxed};
use crate::descent::{Descent, Finding};
use crate::farkas;
use crate::program::Program;

/// Steps that the relaxation may take for each literal that the search propagates: if the problem states counts,
/// and if it only may hide some in its clauses.
const SHARE_WITH_COUNTS: u64 = 40;
const SHARE_WITHOUT: u64 = 2;
/// What a step in making a program costs, in steps of the descent.
const SURVEY_PRICE: u64 = 10;
/// Passes over the rows that a descent below the assumptions may make.
const NODE_PASSES: u64 = 60;
/// A conflict there pays for this many such descents.
const REWARD: u64 = 6;
/// While none pays, they get this many steps for each literal that is asserted, and save up for so many in a row.
const TRIAL_SHARE: u64 = 8;
const TRIAL_LENGTH: u64 = 20;

#[derive(Clone, Debug, Default)]
pub(crate) struct Relaxation {
    program: Program,
    descent: Descent,
    /// By row of the program that a certificate has had: its place in the caller's list.
    places: BTreeMap<usize, u32>,
    /// The level of the assumptions that the program was made under.
    root: usize,
    /// The search's propagations that have been credited.
    credited: u64,
    /// Steps that may still be taken at the level of the assumptions, and below it.
    root_credit: i64,
    node_credit: i64,
    /// The credit that a descent below the assumptions waits for. It is zero during a trial.
    threshold: i64,
    /// Why the last conflict was one.
    pub premises: Vec<Lit>,
    pub conflicts: u64,
}

impl Relaxation {
    /// Takes its share of the search's work, and says whether a new program can be paid for.
    pub fn earn(&mut self, propagations: u64, has_counts: bool) -> bool {
        let share = if has_counts { SHARE_WITH_COUNTS } else { SHARE_WITHOUT };
        let income = (propagations - std::mem::replace(&mut self.credited, propagations)) * share;
        self.root_credit += income as i64;
        self.root_credit > (SURVEY_PRICE * self.program.effort) as i64
    }

    /// The rows behind the last conflict.
    pub fn certificate(&mut self, rows: &mut Vec<Relaxed>) -> Certificate {
        let multiple = |(row, times)| {
            let place = self.places.entry(row).or_insert_with(|| {
                rows.push(Relaxed::new(&self.program, row));
                rows.len() as u32 - 1
            });
            (*place, times)
        };
        farkas::round(self.descent.multipliers()).into_iter().map(multiple).collect()
    }

    /// Takes its share of the work on one literal.
    #[inline]
    pub fn count_literal(&mut self) {
        self.node_credit += TRIAL_SHARE as i64;
    }

    pub fn subsidise(&mut self, steps: u32) {
        self.root_credit += i64::from(steps);
        self.node_credit += i64::from(steps);
    }

    /// Replaces the program by one that is made under this trail, and says whether it conflicts with it.
    pub fn renew(&mut self, make: impl FnOnce() -> Program, trail: &Trail, budget: Budget) -> bool {
        drop(std::mem::take(&mut self.program));
        (self.program, self.root) = (make(), trail.level());
        self.root_credit -= (SURVEY_PRICE * self.program.effort) as i64;
        self.places.clear();
        if self.program.is_empty() {
            return false;
        }
        let (is_refuted, spent) = self.descend(self.root_credit.max(0) as u64, trail, budget);
        self.root_credit -= spent as i64;
        is_refuted
    }

    /// Whether the program conflicts with a trail that goes beyond the assumptions, if there is credit to find out.
    #[inline]
    pub fn prunes(&mut self, trail: &Trail) -> bool {
        self.node_credit > self.threshold
            && self.program.size() > 0
            && trail.level() > self.root
            && self.visit_node(trail)
    }

    fn visit_node(&mut self, trail: &Trail) -> bool {
        let allowance = NODE_PASSES * self.program.size();
        let (is_refuted, spent) = match self.program.applies(trail) {
            true => self.descend(allowance, trail, Budget::UNLIMITED),
            false => (false, self.program.size()),
        };
        self.node_credit += if is_refuted { (REWARD * allowance) as i64 } else { 0 } - spent as i64;
        self.threshold = if self.node_credit > 0 { 0 } else { (TRIAL_LENGTH * allowance) as i64 };
        is_refuted
    }

    /// Whether it found a conflict, and the steps that it took.
    fn descend(&mut self, allowance: u64, trail: &Trail, budget: Budget) -> (bool, u64) {
        self.descent.start(&self.program, trail);
        let mut spent = 3 * self.program.size() + 1;
        while spent < allowance && !budget.is_stopped() {
            spent += self.descent.step_cost();
            if let Some(finding) = self.descent.step() {
                let is_refuted = finding == Finding::Multipliers
                    && farkas::refute(
                        &self.program,
                        &farkas::round(self.descent.multipliers()),
                        trail,
                        &mut self.premises,
                    );
                self.conflicts += u64::from(is_refuted);
                return (is_refuted, spent);
            }
        }
        (false, spent)
    }
}
