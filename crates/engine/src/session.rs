//! Everything derived from the assertions: formulas, clauses and what the search has learned.
//!
//! The assertions of a scope are guarded by a literal that queries assume and `pop` falsifies. What was
//! encoded for them, or for past assumptions, stays as harmless garbage until it outweighs the rest; the
//! engine then starts a new session, which amortises to a constant cost for each thing popped.

use hashbrown::{HashMap, HashSet};
use sat::Lit;
use terms::{Integer, Model, Sort, Term, Terms};

use crate::encode::{Clausifier, Goal, Nodes};
use crate::finite_domain::{self, Assignment, Verdict};
use crate::formula::Formula;
use crate::simplify::{Simplifier, Source, add_common_equalities, add_value_clauses, is_overloaded};
use crate::stop::Stopped;
use crate::{Answer, Config, Core, Statistics, Technique, Width};

/// Encoding something costs about as much as dragging it through this many queries.
const PATIENCE: usize = 30;
/// A new session loses the learned clauses, so each conflict counts as something live, up to a limit.
const MOST_CONFLICT_CREDIT: u64 = 20_000;

/// Conflicts that a later query spends in the incremental search before it tries the finite-domain one.
const INCREMENTAL_CONFLICTS: u64 = 200;

/// The translated assertions of the base level or of one scope.
#[derive(Default)]
struct Layer {
    /// How many scopes are open around them.
    depth: usize,
    roots: Vec<Formula>,
    encoded: usize,
    guard: Option<Lit>,
    size: usize,
    has_range: bool,
    goal: Goal,
}

/// The incremental search.
struct Encoding {
    clausifier: Clausifier,
    nodes: Nodes,
}

#[derive(Default)]
pub struct Session {
    pub simplifier: Simplifier,
    layers: Vec<Layer>,
    /// How many of the engine's assertions are in the layers.
    pub translated: usize,
    encoding: Option<Encoding>,
    /// The model of the last query, if the finite-domain search found it.
    assignment: Option<Assignment>,
    queries: u64,
    /// The size of popped layers and of assumptions that the last query did not make.
    garbage: usize,
    /// How many formulas each assumption added, and the sum of that over the last query's.
    assumption_sizes: HashMap<Formula, usize>,
    assumed: usize,
    /// The sum of `garbage` over the queries so far.
    dragged: usize,
    retired: Statistics,
}

impl Session {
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
        let Some(layer) = self.layers.last_mut() else { return Ok(()) };
        let (first, size) = (layer.roots.len(), self.simplifier.formulas.len());
        let substitute = depth == 0 && config.uses(Technique::Substitution);
        self.simplifier.assertions(source, assertions, substitute, &mut layer.roots)?;
        let formulas = &mut self.simplifier.formulas;
        if config.uses(Technique::CommonEqualities) {
            add_common_equalities(formulas, &mut layer.roots, first);
        }
        source.stop.check()?;
        if config.uses(Technique::Overload)
            && formulas.has_integers()
            && is_overloaded(formulas, &layer.roots[first..])
        {
            layer.roots.push(Formula::FALSE);
        }
        source.stop.check()?;
        if config.uses(Technique::Ranges) && formulas.has_integers() {
            add_value_clauses(formulas, &mut layer.roots, first);
        }
        layer.has_range |= finite_domain::has_range(formulas, &layer.roots[first..]);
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
        if let (Some(guard), Some(encoding)) = (layer.guard, &mut self.encoding) {
            encoding.nodes.core.rewind();
            encoding.nodes.core.add_clause(&[!guard]);
        }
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
        let assumptions = self.translate_assumptions(source, assumptions)?;
        self.assignment = None;
        self.queries += 1;
        self.dragged += self.garbage;
        if config.uses(Technique::FiniteDomains)
            && assumptions.is_empty()
            && self.layers.iter().any(|layer| layer.has_range)
        {
            // In a series of queries most are easy for a search that remembers the earlier ones.
            if self.queries > 1
                && let Some(answer) = self.search(source, config, &[], INCREMENTAL_CONFLICTS, failed)?
            {
                return Ok(answer);
            }
            let roots: Vec<_> = self.layers.iter().flat_map(|layer| &layer.roots).copied().collect();
            match finite_domain::solve(
                &mut self.simplifier.formulas,
                &roots,
                config,
                source.stop,
                &mut self.retired,
            )? {
                Some(Verdict::Sat(assignment)) => {
                    self.assignment = Some(assignment);
                    return Ok(Answer::Sat);
                }
                Some(Verdict::Unsat) => return Ok(Answer::Unsat),
                None => {}
            }
        }
        Ok(self.search(source, config, &assumptions, u64::MAX, failed)?.unwrap_or(Answer::Stopped))
    }

    fn translate_assumptions(&mut self, source: Source, terms: &[Term]) -> Result<Vec<Formula>, Stopped> {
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

    /// Runs the incremental search, and gives up after about this many conflicts.
    fn search(
        &mut self,
        source: Source,
        config: Config,
        assumptions: &[Formula],
        conflicts: u64,
        failed: &mut Vec<usize>,
    ) -> Result<Option<Answer>, Stopped> {
        let mut width = if self.simplifier.formulas.has_integers() { Width::Machine } else { Width::None };
        loop {
            let (mut lits, core) = self.encode(source, config, width, assumptions)?;
            let answer = core.solve_within(&lits, conflicts, source.stop.0);
            if answer == Some(Answer::Stopped) && core.is_too_narrow() {
                width = Width::Big;
                continue;
            }
            if answer == Some(Answer::Unsat) {
                let mut blamed: HashSet<_> = core.failed_assumptions().iter().collect();
                let own = lits.split_off(lits.len() - assumptions.len());
                failed.extend((0..own.len()).filter(|&position| blamed.remove(&own[position])));
            }
            return Ok(answer);
        }
    }

    /// Brings the core up to date, and returns the literals of the guards and then the assumptions.
    fn encode(
        &mut self,
        source: Source,
        config: Config,
        width: Width,
        assumptions: &[Formula],
    ) -> Result<(Vec<Lit>, &mut Core), Stopped> {
        if let Some(narrow) = self.encoding.take_if(|encoding| encoding.nodes.core.width() < width) {
            self.retired += narrow.nodes.core.statistics();
            self.layers.iter_mut().for_each(|layer| (layer.encoded, layer.guard) = (0, None));
        }
        let fresh = || Encoding {
            clausifier: Clausifier::default(),
            nodes: Nodes::new(Core::new(width, config, false)),
        };
        let Encoding { clausifier, nodes } = self.encoding.get_or_insert_with(fresh);
        nodes.core.configure(config);
        let (formulas, mut lits) = (&mut self.simplifier.formulas, Vec::new());
        clausifier.lifter.prepare(formulas, config);
        for layer in &mut self.layers {
            let guard = if layer.depth == 0 {
                Lit::TRUE
            } else {
                *layer.guard.get_or_insert_with(|| nodes.core.new_lit())
            };
            lits.extend(layer.guard);
            for &root in &layer.roots[layer.encoded..] {
                clausifier.on(formulas, nodes, source.stop).assert(root, !guard)?;
            }
            layer.encoded = layer.roots.len();
        }
        for &assumption in assumptions {
            lits.push(clausifier.on(formulas, nodes, source.stop).assumption(assumption)?);
        }
        let goal = self.layers.iter().fold(Goal::None, |goal, layer| goal.and(layer.goal));
        nodes.core.set_goals(if config.uses(Technique::Goals) {
            goal.cases(formulas, clausifier)
        } else {
            Vec::new()
        });
        let Statistics { variables, clauses, .. } = nodes.core.statistics();
        log::info!("searching over {variables} variables and {clauses} clauses");
        Ok((lits, &mut nodes.core))
    }

    pub fn model(&self, terms: &Terms) -> Model {
        if let Some(assignment) = &self.assignment {
            return crate::model::build(terms, &self.simplifier, |formula| assignment.number(formula));
        }
        let Some(Encoding { clausifier, nodes }) = &self.encoding else { return Model::default() };
        let values = nodes.core.values();
        crate::model::build(terms, &self.simplifier, |formula| {
            match (self.simplifier.formulas.sort(formula), nodes.get(formula)) {
                (Sort::BOOL, Some(node)) => {
                    Some(Integer::from(values.of(node) == values.of(closure::Node::TRUE)))
                }
                (Sort::BOOL, None) => Some(Integer::from(nodes.core.is_true(clausifier.lit(formula)?))),
                (_, node) => Some(values.of(node?).clone()),
            }
        })
    }

    pub fn statistics(&self) -> Statistics {
        let mut statistics = self.retired;
        self.encoding.iter().for_each(|encoding| statistics += encoding.nodes.core.statistics());
        statistics
    }
}
