//! The search as the optimiser sees it: sequels to a query that had a model.

use terms::{Integer, Model};

use crate::encoding::Purpose;
use crate::formula::Formula;
use crate::session::Session;
use crate::simplify::{Cost, Source};
use crate::stop::Stopped;
use crate::{Answer, Config, Technique};

pub enum Reply {
    Model(Model),
    /// The positions of some of the further assumptions that no model has together.
    Core(Vec<usize>),
    Unsettled,
}

pub struct Oracle<'a> {
    pub session: &'a mut Session,
    pub source: Source<'a>,
    pub config: Config,
    /// The caller's assumptions, and the optima of the earlier objectives.
    pub given: Vec<Formula>,
    pub best: &'a mut Model,
}

impl Oracle<'_> {
    /// Gives up after about this many conflicts.
    pub fn ask(&mut self, further: &[Formula], conflicts: u64) -> Result<Reply, Stopped> {
        let (assumptions, mut failed) = ([&self.given, further].concat(), Vec::new());
        match self.session.decide(
            self.source,
            self.config,
            &assumptions,
            Purpose::Sequel,
            conflicts,
            &mut failed,
        )? {
            None => Ok(Reply::Unsettled),
            Some(Answer::Stopped) => Err(Stopped),
            Some(Answer::Unsat) => Ok(Reply::Core(
                failed.iter().filter_map(|position| position.checked_sub(self.given.len())).collect(),
            )),
            Some(Answer::Sat) => Ok(Reply::Model(self.session.model(self.source.terms))),
        }
    }

    pub fn conflicts(&self) -> u64 {
        self.session.statistics().conflicts
    }

    /// Just after a model: how far a cost could fall with the same atoms, if that is known.
    pub fn room(&mut self, cost: &Cost) -> Option<Integer> {
        let ((plus, minus, factor), encoding) = (cost.as_difference()?, self.session.encoding_mut()?);
        Some(encoding.core().room(encoding.node(plus)?, encoding.node(minus)?)? * factor)
    }

    /// Just after a model: makes decisions follow it, but for some wishes.
    pub fn follow_model(&mut self, wishes: &[Formula]) {
        if let Some(encoding) = self.session.encoding_mut().filter(|_| self.config.uses(Technique::Incumbent))
        {
            let wishes: Vec<_> = wishes.iter().filter_map(|&wish| encoding.lit(wish)).collect();
            encoding.core_mut().follow_model(Some(&wishes));
        }
    }

    pub fn forget_model(&mut self) {
        self.session.encoding_mut().into_iter().for_each(|encoding| encoding.core_mut().follow_model(None));
    }
}
