//! When to encode afresh.
//!
//! The first query is encoded by what the recognisers find in it. Later ones keep the encoding while it serves,
//! or else start one with no plan, since in a series most are easy for a search that remembers the earlier ones.
//! A query that proves hard is looked at again.

use sat::Lit;

use crate::encoding::{Encoding, Purpose, Query};
use crate::formula::Formulas;
use crate::recognise::{Ambition, Plan, is_promising, recognise};
use crate::stop::Stopped;
use crate::{Answer, Proofs, Statistics, Technique, Width};

/// Conflicts that show a query to be hard. They double with each look that finds nothing new, so many times.
const TRIAL: u64 = 100;
const MOST_DOUBLINGS: u32 = 10;
/// Conflicts before the clauses for swaps are added.
const SWAP_DELAY: u64 = 100;
/// Conflicts before it looks for interchangeable rows: this many, or one for so many formulas.
const ROW_DELAY: u64 = 1500;
const FORMULAS_A_CONFLICT: u64 = 20;
/// Conflicts in a turn of the plan, and of the encoding with none, whose conflicts cost more.
const TURNS: [u64; 2] = [25_000, 10_000];

#[derive(Default)]
pub struct Strategy {
    encoding: Option<Encoding>,
    has_begun: bool,
    /// Whether the constants have outgrown machine integers.
    is_big: bool,
    fruitless_looks: u32,
    retired: Statistics,
}

fn plan(formulas: &mut Formulas, query: Query, ambition: Ambition) -> Result<Option<Plan>, Stopped> {
    let mut conjuncts = query.layers.iter().flat_map(|layer| &layer.roots).chain(query.assumptions);
    if !conjuncts.any(|&conjunct| is_promising(formulas, conjunct)) {
        return Ok(None);
    }
    let mut facts = query.facts(formulas);
    if let Purpose::Opening(watched) = query.purpose {
        facts.watched = watched.to_vec();
    }
    recognise(formulas, facts, ambition, query.config, query.stop)
}

impl Strategy {
    pub fn encoding(&self) -> Option<&Encoding> {
        self.encoding.as_ref()
    }

    pub fn encoding_mut(&mut self) -> Option<&mut Encoding> {
        self.encoding.as_mut()
    }

    /// Keeps only the first `count` layers.
    pub fn truncate(&mut self, count: usize) {
        self.encoding.iter_mut().for_each(|encoding| encoding.truncate(count));
    }

    /// Gives up after about this many conflicts. After `Unsat`, `failed` has the positions to blame.
    pub fn decide(
        &mut self,
        formulas: &mut Formulas,
        query: Query,
        conflicts: u64,
        failed: &mut Vec<usize>,
    ) -> Result<Option<Answer>, Stopped> {
        let is_first = !std::mem::replace(&mut self.has_begun, true);
        self.encoding.iter_mut().for_each(Encoding::release_rows);
        loop {
            let width = self.width(formulas);
            let serves =
                |encoding: &Encoding| query.purpose == Purpose::Sequel || encoding.serves(query.assumptions);
            if self.encoding().is_some_and(|encoding| !serves(encoding) || encoding.core().width() < width) {
                self.retire();
            }
            let answer = self.decide_in_stages(formulas, query, is_first, conflicts, failed)?;
            if answer != Some(Answer::Stopped)
                || !self.encoding().is_some_and(|encoding| encoding.core().is_too_narrow())
            {
                return Ok(answer);
            }
            self.is_big = true;
        }
    }

    fn decide_in_stages(
        &mut self,
        formulas: &mut Formulas,
        query: Query,
        is_first: bool,
        conflicts: u64,
        failed: &mut Vec<usize>,
    ) -> Result<Option<Answer>, Stopped> {
        let mut may_look_again = query.purpose != Purpose::Sequel;
        // The sequels of an opening are worth a plan, and cannot get one later.
        if is_first || matches!(query.purpose, Purpose::Opening(_)) {
            let plan = plan(formulas, query, Ambition::Modest)?;
            may_look_again = plan.as_ref().is_some_and(|plan| plan.holds_back);
            plan.filter(|plan| self.is_outdone_by(plan))
                .map(|plan| self.adopt(formulas, plan, query))
                .transpose()?;
        }
        let trial = TRIAL << self.fruitless_looks.min(MOST_DOUBLINGS);
        if may_look_again && trial < conflicts {
            if let Some(answer) = self.search(formulas, query, trial, failed)? {
                return Ok(Some(answer));
            }
            match plan(formulas, query, Ambition::Bold)?.filter(|plan| self.is_outdone_by(plan)) {
                Some(plan) => self.adopt(formulas, plan, query)?,
                None => self.fruitless_looks += 1,
            }
        }
        if self.encoding().is_some_and(Encoding::has_swaps_to_add) {
            if let Some(answer) = self.search(formulas, query, SWAP_DELAY, failed)? {
                return Ok(Some(answer));
            }
            self.encoding.iter_mut().for_each(|encoding| encoding.add_swaps(formulas));
        }
        let delay = ROW_DELAY.max(formulas.len() as u64 / FORMULAS_A_CONFLICT);
        if query.config.uses(Technique::Rows) && delay < conflicts {
            if let Some(answer) = self.search(formulas, query, delay, failed)? {
                return Ok(Some(answer));
            }
            if let Some(encoding) = &mut self.encoding {
                self.retired.row_swaps += encoding.order_rows(formulas, query)? as u64;
            }
        }
        let names_values = self.encoding().is_some_and(Encoding::has_finite_terms);
        if names_values && query.config.proofs() == Some(Proofs::Plain) && conflicts == u64::MAX {
            return self.take_turns(formulas, query, failed).map(Some);
        }
        self.search(formulas, query, conflicts, failed)
    }

    /// Value literals make a search name values. Where it may break no symmetry, it can get lost among the ways to name
    /// them, which the closure does not tell apart. So the plan takes turns with an encoding that has none.
    fn take_turns(
        &mut self,
        formulas: &mut Formulas,
        query: Query,
        failed: &mut Vec<usize>,
    ) -> Result<Answer, Stopped> {
        let (mut resting, mut turns) = (None::<Encoding>, TURNS);
        loop {
            if let Some(answer) = self.search(formulas, query, turns[0], failed)? {
                resting.iter().for_each(|encoding| self.retired += encoding.core().statistics());
                return Ok(answer);
            }
            std::mem::swap(&mut self.encoding, &mut resting);
            turns.reverse();
        }
    }

    fn is_outdone_by(&self, plan: &Plan) -> bool {
        self.encoding().is_none_or(|encoding| encoding.is_outdone_by(plan))
    }

    fn width(&self, formulas: &Formulas) -> Width {
        match formulas.has_integers() {
            _ if self.is_big => Width::Big,
            true => Width::Machine,
            false => Width::None,
        }
    }

    fn retire(&mut self) {
        self.encoding.take().into_iter().for_each(|encoding| self.retired += encoding.core().statistics());
    }

    fn adopt(&mut self, formulas: &mut Formulas, plan: Plan, query: Query) -> Result<(), Stopped> {
        let (finite_terms, symmetric_values) = (plan.finite_terms() as u64, plan.symmetric_values() as u64);
        log::info!("encoding {finite_terms} finite terms, with {symmetric_values} symmetric values");
        self.retire();
        self.fruitless_looks = 0;
        self.retired +=
            Statistics { finite_queries: finite_terms.min(1), symmetric_values, ..Statistics::default() };
        self.encoding.insert(Encoding::new(self.width(formulas), query.config)).follow(formulas, plan, query)
    }

    fn search(
        &mut self,
        formulas: &mut Formulas,
        query: Query,
        conflicts: u64,
        failed: &mut Vec<usize>,
    ) -> Result<Option<Answer>, Stopped> {
        let width = self.width(formulas);
        let encoding = self.encoding.get_or_insert_with(|| Encoding::new(width, query.config));
        let lits = encoding.catch_up(formulas, query)?;
        let assumed: Vec<_> =
            lits.iter().copied().chain(encoding.row_guard()).filter(|&lit| lit != Lit::TRUE).collect();
        let answer = encoding.core_mut().solve_within(&assumed, conflicts, query.stop.0);
        if answer == Some(Answer::Unsat) {
            failed.extend(encoding.blame(query.assumptions, &lits[query.layers.len()..]));
        }
        Ok(answer)
    }

    pub fn statistics(&self) -> Statistics {
        let mut statistics = self.retired;
        self.encoding.iter().for_each(|encoding| statistics += encoding.core().statistics());
        statistics
    }
}
