//! Closing the bounds on one cost: from above by better models and from below by refutations, in turns.

use std::ops::Neg;

use dashu_int::ops::BitTest;
use terms::{Evaluator, Integer, Model, Value};

use super::cores::Cores;
use super::oracle::{Oracle, Reply};
use super::{Bounds, Limit, Objective};
use crate::Technique;
use crate::formula::Formula;
use crate::simplify::Cost;
use crate::stop::Stopped;

/// The conflicts in the first turn from above. Each turn has half as many again as the last.
const FIRST_TURN: u64 = 200;
/// The conflicts that a leap may take. After a model that took fewer, the next leap is twice as long.
const EASY: u64 = 50;
/// Without cores, the turns from below are this many times shorter: they only tell the user how far there is to go.
const BISECTION_SHARE: u64 = 16;
/// Beside its conflicts, a query counts as one for every so many assumptions.
const ASSUMPTIONS_A_CONFLICT: u64 = 64;

pub struct Squeeze<'a, 'b> {
    oracle: &'a mut Oracle<'b>,
    objective: Objective,
    report: &'a mut dyn FnMut(Bounds),
    cost: Cost,
    cores: Option<Cores>,
    /// The conditions of a cost that is a sum, with the signs that cost nothing.
    free: Vec<Formula>,
    /// The cost of the best model, and one that none is below.
    upper: Integer,
    lower: Option<Integer>,
    /// A cost below this shows that there is no lower bound.
    horizon: Integer,
    /// Says that the cost is below `upper`. It has the earlier bounds as conjuncts, to keep what they taught.
    better: Formula,
    /// How far below `upper` the next model is sought.
    leap: Integer,
    /// The work so far, in conflicts.
    spent: u64,
}

impl<'a, 'b> Squeeze<'a, 'b> {
    pub fn new(
        oracle: &'a mut Oracle<'b>,
        objective: Objective,
        cost: Cost,
        report: &'a mut dyn FnMut(Bounds),
    ) -> Self {
        let formulas = &oracle.session.simplifier.formulas;
        let tally = cost.as_tally(formulas);
        let roots = oracle.session.roots().chain(oracle.given.iter().copied()).collect();
        Self {
            horizon: cost.horizon(formulas, roots),
            lower: tally.as_ref().map(|tally| tally.constant.clone()),
            free: tally.iter().flat_map(|tally| &tally.summands).map(|summand| !summand.0).collect(),
            cores: tally.filter(|_| oracle.config.uses(Technique::Cores)).map(Cores::new),
            upper: Integer::ZERO,
            better: Formula::TRUE,
            leap: Integer::ONE,
            spent: 0,
            oracle,
            objective,
            report,
            cost,
        }
    }

    /// Returns the formula that holds in just the optimal models.
    pub fn run(mut self) -> Result<Formula, Stopped> {
        self.lower_upper(self.cost_of(self.oracle.best));
        let mut turn = FIRST_TURN;
        while self.is_open() {
            self.improve(self.spent + turn)?;
            match self.cores.take() {
                Some(cores) => self.cores = Some(self.find_cores(cores, self.spent + turn)?),
                None => self.bisect(turn / BISECTION_SHARE)?,
            }
            turn += turn / 2;
        }
        Ok(if self.is_unbounded() { Formula::TRUE } else { self.at_most(self.upper.clone()) })
    }

    fn is_unbounded(&self) -> bool {
        self.upper < self.horizon
    }

    fn is_open(&self) -> bool {
        !self.is_unbounded() && self.lower.as_ref() != Some(&self.upper)
    }

    fn at_most(&mut self, bound: Integer) -> Formula {
        self.cost.at_most(&mut self.oracle.session.simplifier.formulas, &bound)
    }

    fn announce(&mut self) {
        let upper =
            if self.is_unbounded() { Limit::MinusInfinity } else { Limit::Finite(self.upper.clone()) };
        (self.report)(Bounds {
            lower: self.lower.clone().map_or(Limit::MinusInfinity, Limit::Finite),
            upper,
        });
    }

    /// Learns that no better model costs less than this.
    fn raise(&mut self, lower: Integer) {
        let lower = Some(lower.min(self.upper.clone()));
        if lower > self.lower {
            self.lower = lower;
            self.announce();
        }
    }

    /// The cost of a model, which the search's own literals may overstate.
    fn cost_of(&self, model: &Model) -> Integer {
        let value = Evaluator::unlimited().evaluate(self.oracle.source.terms, model, self.objective.term);
        let Ok(Value::Int(value)) = value else {
            unreachable!("an admitted objective is an integer, and does not divide by zero")
        };
        if self.objective.maximise { -value } else { value }
    }

    fn lower_upper(&mut self, upper: Integer) {
        let below = self.at_most(&upper - 1u8);
        self.better = self.oracle.session.simplifier.formulas.and(&mut [self.better, below]);
        self.upper = upper;
        self.announce();
    }

    /// Keeps the model that it finds, if that is the best so far.
    fn ask(&mut self, further: &[Formula], conflicts: u64) -> Result<Reply, Stopped> {
        let before = self.oracle.conflicts();
        let mut reply = self.oracle.ask(further, conflicts)?;
        self.spent += self.oracle.conflicts() - before + 1 + further.len() as u64 / ASSUMPTIONS_A_CONFLICT;
        if let Reply::Model(model) = &mut reply
            && let Some(cost) = Some(self.cost_of(model)).filter(|cost| *cost < self.upper)
        {
            std::mem::swap(self.oracle.best, model);
            self.leap = self.oracle.room(&self.cost).unwrap_or_default().max(Integer::ONE);
            self.oracle.follow_model(&self.free);
            self.lower_upper(cost);
        }
        Ok(reply)
    }

    /// Looks for a model that costs at most `target`.
    fn aim(&mut self, target: Integer, conflicts: u64) -> Result<Reply, Stopped> {
        let bounds = [self.better, self.at_most(target.clone())];
        let reply = self.ask(&bounds[..if target < &self.upper - 1u8 { 2 } else { 1 }], conflicts)?;
        if let Reply::Core(core) = &reply {
            self.raise(if core.contains(&1) { target + 1u8 } else { self.upper.clone() });
        }
        Ok(reply)
    }

    /// A turn from above. While models come easily it leaps, so that their number is logarithmic in the distance.
    fn improve(&mut self, until: u64) -> Result<(), Stopped> {
        while self.is_open() && self.spent < until {
            let (start, upper) = (self.spent, self.upper.clone());
            let floor =
                self.lower.as_ref().map_or_else(|| &self.horizon - 1u8, |lower| (lower + &upper) / 2u8);
            let target = (&upper - std::mem::replace(&mut self.leap, Integer::ONE)).max(floor);
            let conflicts = if target < &upper - 1u8 { EASY } else { until - start };
            match self.aim(target, conflicts)? {
                Reply::Model(_) if self.spent - start < EASY => {
                    self.leap = widened(upper - &self.upper).max(std::mem::take(&mut self.leap));
                }
                Reply::Core(_) if self.spent - start < EASY => self.leap = upper - &self.horizon,
                _ => {}
            }
        }
        Ok(())
    }

    /// A turn from below for any cost. It aims ever lower until one target is refuted in time.
    fn bisect(&mut self, conflicts: u64) -> Result<(), Stopped> {
        let (until, mut ceiling) = (self.spent + conflicts, self.upper.clone());
        while self.is_open() && self.spent < until {
            ceiling = ceiling.min(self.upper.clone());
            let target = match &self.lower {
                Some(lower) if *lower < ceiling => lower + (&ceiling - lower) / 2u8,
                Some(_) => break,
                None => widened((-&ceiling).max(Integer::ZERO) + 1u8).neg().max(&self.horizon - 1u8),
            };
            if let Reply::Unsettled = self.aim(target.clone(), conflicts / 4)? {
                ceiling = target;
            }
        }
        Ok(())
    }

    /// A turn from below for a sum. It leaves out the upper bound, under which cores are large and models rare.
    fn find_cores(&mut self, mut cores: Cores, until: u64) -> Result<Cores, Stopped> {
        while self.is_open() && self.spent < until {
            let (places, unpaid) = cores.assumptions();
            match self.ask(&unpaid, until - self.spent)? {
                Reply::Model(_) => cores.widen(),
                Reply::Core(positions) => {
                    let core: Vec<_> = positions.iter().map(|&position| places[position]).collect();
                    cores.relax(&mut self.oracle.session.simplifier.formulas, &core);
                    self.raise(cores.lower.clone());
                }
                Reply::Unsettled => {}
            }
        }
        Ok(cores)
    }
}

/// Twice a distance, or more if it is beyond a machine word, where doubling would take a query for each digit.
fn widened(distance: Integer) -> Integer {
    let shift = distance.bit_len().saturating_sub(u64::BITS as usize).max(1);
    distance << shift
}
