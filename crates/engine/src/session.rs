//! Everything derived from the assertions: formulas, clauses and what the search has learned.
//!
//! The assertions of a scope are guarded by a literal that queries assume and `pop` falsifies. What was
//! encoded for them, or for past assumptions, stays as harmless garbage until it outweighs the rest; the
//! engine then starts a new session, which amortises to a constant cost for each thing popped.

use hashbrown::HashMap;
use terms::{Model, Term, Terms};

use crate::encode::Goal;
use crate::encoding::{Encoding, Layer, Purpose, Query};
use crate::formula::{Comparison, Formula, Formulas};
use crate::record::{Derivation, Encoded, Record};
use crate::simplify::{Simplifier, Source, find_common_bounds, find_common_equalities};
use crate::stop::Stopped;
use crate::strategy::Strategy;
use crate::{Answer, Config, Statistics, Technique};

/// Encoding something costs about as much as dragging it through this many queries.
const PATIENCE: usize = 30;
/// A new session loses the learned clauses, so each conflict counts as something live, up to a limit.
const MOST_CONFLICT_CREDIT: u64 = 20_000;

#[derive(Default)]
pub struct Session {
    pub simplifier: Simplifier,
    layers: Vec<Layer>,
    /// How many of the engine's assertions are in the layers.
    pub translated: usize,
    strategy: Strategy,
    /// The size of popped layers and of assumptions that the last query did not make.
    garbage: usize,
    /// How many formulas each assumption added, and the sum of that over the last query's.
    assumption_sizes: HashMap<Formula, usize>,
    assumed: usize,
    /// The sum of `garbage` over the queries so far.
    dragged: usize,
}

impl Session {
    /// Whether it has made a formula, and so is bound to being traced or not.
    pub fn has_begun(&self) -> bool {
        !self.layers.is_empty() || self.strategy.encoding().is_some() || !self.assumption_sizes.is_empty()
    }

    fn prepare(&mut self, config: Config) {
        if config.is_traced() {
            self.simplifier.keep_notes();
        }
    }

    pub fn record(&mut self) -> Option<Record<'_>> {
        let (encoding, layers) = (self.strategy.encoding()?, &self.layers);
        let encoded =
            Encoded { encoding, layers, trace: encoding.core().trace()?, journal: encoding.core().journal() };
        Some(Record { simplifier: &mut self.simplifier, encoded })
    }

    /// Takes in assertions that were all made with `depth` scopes open.
    pub fn add(
        &mut self,
        source: Source,
        config: Config,
        assertions: &[Term],
        depth: usize,
    ) -> Result<(), Stopped> {
        if self.layers.last().is_none_or(|layer| layer.depth != depth) {
            self.layers.push(Layer { depth, ..Layer::default() });
        }
        self.prepare(config);
        let Some(layer) = self.layers.last_mut() else { return Ok(()) };
        let (first, size) = (layer.roots.len(), self.simplifier.formulas.len());
        let substitute = depth == 0 && config.uses(Technique::Substitution);
        self.simplifier.assertions(source, assertions, substitute, &mut layer.roots)?;
        let formulas = &mut self.simplifier.formulas;
        let mut learned = Vec::new();
        let mut learn = |formulas: &mut Formulas, comparison: Comparison, premises: &[Formula]| {
            let conclusion = formulas.compare(comparison.clone());
            let derivation =
                || Derivation { conclusion, premises: premises.to_vec(), common: Some(comparison) };
            layer.derivations.extend(config.is_traced().then(derivation));
            learned.push(conclusion);
        };
        if config.uses(Technique::CommonEqualities) {
            find_common_equalities(formulas, &layer.roots[first..], &mut learn);
        }
        if config.uses(Technique::CommonBounds) && formulas.has_integers() {
            find_common_bounds(formulas, &layer.roots[first..], &mut learn);
        }
        layer.roots.append(&mut learned);
        source.stop.check()?;
        layer.goal =
            layer.roots[first..].iter().fold(layer.goal, |goal, &root| goal.and(Goal::of(formulas, root)));
        layer.size += formulas.len() - size + layer.roots.len() - first;
        self.translated += assertions.len();
        Ok(())
    }

    /// Closes the scope at `depth`, leaving `assertions` of them.
    pub fn pop(&mut self, depth: usize, assertions: usize) {
        self.translated = self.translated.min(assertions);
        let Some(layer) = self.layers.pop_if(|layer| layer.depth == depth) else { return };
        self.garbage += layer.size;
        self.strategy.truncate(self.layers.len());
    }

    /// Popped formulas are often asserted again, so they go only once they have cost what they may save.
    pub fn is_mostly_garbage(&self) -> bool {
        let credit = || self.statistics().conflicts.min(MOST_CONFLICT_CREDIT) as usize;
        self.dragged > PATIENCE * self.garbage
            && self.garbage
                > self.layers.iter().map(|layer| layer.size).sum::<usize>() + self.assumed + credit()
    }

    /// Decides the layers with the assumptions. After `Unsat`, `failed` has the positions to blame.
    pub fn check(
        &mut self,
        source: Source,
        config: Config,
        assumptions: &[Term],
        failed: &mut Vec<usize>,
    ) -> Result<Answer, Stopped> {
        self.prepare(config);
        let assumptions = self.translate_assumptions(source, assumptions)?;
        Ok(self
            .decide(source, config, &assumptions, Purpose::Answer, u64::MAX, failed)?
            .unwrap_or(Answer::Stopped))
    }

    /// [`Self::check`] for translated assumptions, which gives up after about this many conflicts.
    pub fn decide(
        &mut self,
        source: Source,
        config: Config,
        assumptions: &[Formula],
        purpose: Purpose,
        conflicts: u64,
        failed: &mut Vec<usize>,
    ) -> Result<Option<Answer>, Stopped> {
        self.dragged += self.garbage;
        let query = Query { layers: &self.layers, assumptions, purpose, config, stop: source.stop };
        self.strategy.decide(&mut self.simplifier.formulas, query, conflicts, failed)
    }

    pub fn translate_assumptions(&mut self, source: Source, terms: &[Term]) -> Result<Vec<Formula>, Stopped> {
        let mut formulas = Vec::with_capacity(terms.len());
        self.garbage += std::mem::take(&mut self.assumed);
        for &term in terms {
            let before = self.simplifier.formulas.len();
            let formula = self.simplifier.formula(source, term)?;
            let added = self.simplifier.formulas.len() - before;
            let size = self.assumption_sizes.entry(formula).or_default();
            self.garbage = self.garbage.saturating_sub(*size);
            *size += added;
            self.assumed += *size;
            formulas.push(formula);
        }
        Ok(formulas)
    }

    pub fn model(&self, terms: &Terms) -> Model {
        let Some(encoding) = self.strategy.encoding() else { return Model::default() };
        crate::model::build(terms, &self.simplifier, encoding.numbers(&self.simplifier.formulas))
    }

    pub fn roots(&self) -> impl Iterator<Item = Formula> {
        self.layers.iter().flat_map(|layer| &layer.roots).copied()
    }

    /// The encoding that answered the last query.
    pub fn encoding_mut(&mut self) -> Option<&mut Encoding> {
        self.strategy.encoding_mut()
    }

    /// Takes account of formulas that no later query will need.
    pub fn discard(&mut self, formulas: usize) {
        self.garbage += formulas;
    }

    pub fn statistics(&self) -> Statistics {
        self.strategy.statistics()
    }
}
