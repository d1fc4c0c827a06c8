//! The clauses, nodes and variables of the scopes so far, and the premises under which they mean what they should.
//!
//! An encoding with no plan serves every query. One with a plan serves those that keep the scopes and
//! assumptions that the plan needs, or only its own if the plan has dropped models.

use hashbrown::{HashMap, HashSet};
use sat::Lit;
use terms::{Integer, Sort};

use crate::encode::{Clausifier, Goal, Nodes, Ordering};
use crate::formula::{Formula, Formulas};
use crate::recognise::{Fact, Facts, Gate, Grounds, Plan, Reliance, Rows, find_rows};
use crate::record::{Derivation, Scope, Swap};
use crate::stop::{Stop, Stopped};
use crate::{Config, Core, Statistics, Technique, Width};

/// The translated assertions of the base level or of one scope.
#[derive(Default)]
pub struct Layer {
    /// How many scopes are open around them.
    pub depth: usize,
    pub roots: Vec<Formula>,
    pub size: usize,
    pub goal: Goal,
    /// For a traced search: why the roots hold that are no conjuncts.
    pub derivations: Vec<Derivation>,
}

/// How a query stands to the ones around it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose<'a> {
    /// Any model will do.
    Answer,
    /// Sequels will follow, so no plan may drop a model that differs in these formulas and terms.
    Opening(&'a [Formula]),
    /// It is the opening with further assumptions, all about what that one named.
    Sequel,
}

/// What a query asks about.
#[derive(Clone, Copy)]
pub struct Query<'a> {
    pub layers: &'a [Layer],
    pub assumptions: &'a [Formula],
    pub purpose: Purpose<'a>,
    pub config: Config,
    pub stop: Stop<'a>,
}

impl Query<'_> {
    fn scopes(&self) -> usize {
        self.layers.iter().filter(|layer| layer.depth > 0).count()
    }

    pub fn facts(&self, formulas: &Formulas) -> Facts {
        let (mut facts, mut premises) =
            (Facts::new(self.scopes(), self.assumptions.len()), (0..).map(Grounds::of));
        facts.notes = self.config.is_traced().then(Box::default);
        for layer in self.layers {
            let grounds = (layer.depth > 0).then(|| premises.next()).flatten().unwrap_or(Grounds::NONE);
            layer.roots.iter().for_each(|&root| facts.add(formulas, root, grounds));
        }
        let mut seen = HashSet::new();
        for (&assumption, grounds) in
            self.assumptions.iter().zip(premises).filter(|(assumption, _)| seen.insert(**assumption))
        {
            facts.add(formulas, assumption, grounds);
        }
        facts
    }
}

/// The order of interchangeable rows, which holds for one query.
struct RowOrder {
    guard: Lit,
    /// The positions of the assumptions that belong to any core with the guard.
    assumptions: HashSet<usize>,
}

/// How many roots of a layer are encoded, and under which literal.
struct Progress {
    encoded: usize,
    guard: Lit,
}

pub struct Encoding {
    clausifier: Clausifier,
    nodes: Nodes,
    layers: Vec<Progress>,
    /// The assumptions of the plan, each with the literal that guards its facts. That is true for a given one.
    selectors: HashMap<Formula, Lit>,
    needed_assumptions: Vec<Formula>,
    needed_layers: usize,
    /// Whether it will serve no further query.
    is_spent: bool,
    gates: Vec<Gate>,
    /// Lists that are yet to be compared with their swaps.
    orderings: Vec<Ordering>,
    /// The constants of the parts whose values have been put in order, and those values.
    pinned: Vec<Formula>,
    row_order: Option<RowOrder>,
    finite_terms: usize,
    /// For a traced search: the literals that have stood for scopes and assumptions.
    guards: Vec<Lit>,
}

impl Encoding {
    pub fn new(width: Width, config: Config) -> Self {
        Self {
            clausifier: Clausifier::default(),
            nodes: Nodes::new(Core::new(width, config)),
            layers: Vec::new(),
            selectors: HashMap::new(),
            needed_assumptions: Vec::new(),
            needed_layers: 0,
            is_spent: false,
            gates: Vec::new(),
            orderings: Vec::new(),
            pinned: Vec::new(),
            row_order: None,
            finite_terms: 0,
            guards: Vec::new(),
        }
    }

    /// Encodes a whole query as its plan says, in an encoding that is still empty.
    pub fn follow(&mut self, formulas: &mut Formulas, plan: Plan, query: Query) -> Result<(), Stopped> {
        let guards = self.make_guards(&plan, query);
        self.finite_terms = plan.finite_terms();
        let Plan { mut facts, gates, shape, symmetries, .. } = plan;
        (self.is_spent, self.gates) = (!gates.is_empty() || !symmetries.is_empty(), gates);
        let Self { clausifier, nodes, .. } = self;
        if let Some(notes) = facts.notes.take() {
            let journal = nodes.core.journal_mut();
            (journal.facts, journal.derivations, journal.flattened) =
                (notes.facts, notes.derivations, notes.flattened);
        }
        clausifier.prepare(formulas, query.config);
        if let Some(shape) = shape {
            clausifier.on(formulas, nodes, query.stop).add_finite_terms(shape, &guards, query.config)?;
        }
        let mut is_asserted = vec![false; 2 * formulas.len()];
        facts.list.retain(|&Fact { formula, grounds }| {
            let (guard, is_asserted) = (guards[grounds.index()], &mut is_asserted[formula.signed_index()]);
            !std::mem::replace(is_asserted, *is_asserted || guard == Lit::TRUE)
                && !nodes.keep_apart(formulas, formula, guard)
        });
        // This comes early, since the constraints that its units satisfy need no clauses.
        for symmetry in &symmetries {
            let terms = symmetry.cone.iter().flat_map(|term| formulas.args(*term).iter().chain([term]));
            self.pinned.extend(
                terms
                    .map(|&term| formulas.base(term).positive())
                    .filter(|&term| formulas.args(term).is_empty()),
            );
            self.orderings
                .extend(clausifier.on(formulas, nodes, query.stop).break_symmetry(symmetry, &guards)?);
        }
        self.orderings.retain(|_| query.config.uses(Technique::LexLeader));
        for Fact { formula, grounds } in facts.list {
            clausifier.on(formulas, nodes, query.stop).assert(formula, !guards[grounds.index()])?;
        }
        Ok(())
    }

    /// The literal of all grounds of the plan. Its premises are the layers in scopes, and then the assumptions.
    fn make_guards(&mut self, Plan { facts, .. }: &Plan, query: Query) -> Vec<Lit> {
        let (core, mut guards) = (&mut self.nodes.core, vec![Lit::TRUE]);
        let mut next_guard = || {
            let reliance = facts.reliance(Grounds::of(guards.len() - 1));
            guards.push(if reliance == Reliance::Given { Lit::TRUE } else { core.new_lit() });
            (guards[guards.len() - 1], reliance != Reliance::Free)
        };
        for layer in query.layers {
            let (guard, is_needed) = if layer.depth == 0 { (Lit::TRUE, false) } else { next_guard() };
            self.layers.push(Progress { encoded: layer.roots.len(), guard });
            if is_needed {
                self.needed_layers = self.layers.len();
            }
        }
        for &assumption in query.assumptions {
            let (guard, is_needed) = next_guard();
            self.selectors.entry(assumption).or_insert(guard);
            self.needed_assumptions.extend(is_needed.then_some(assumption));
        }
        self.guards.extend(guards.iter().filter(|_| query.config.is_traced()));
        for parts in facts.unions() {
            guards.push(core.finite().1.conjunction(parts.map(|part| guards[part.index()])));
        }
        guards
    }

    /// Whether it can take a new query with these assumptions.
    pub fn serves(&self, assumptions: &[Formula]) -> bool {
        let has_needed = || {
            let assumptions: HashSet<_> = assumptions.iter().collect();
            self.needed_assumptions.iter().all(|needed| assumptions.contains(needed))
        };
        !self.is_spent && (self.needed_assumptions.is_empty() || has_needed())
    }

    pub fn has_finite_terms(&self) -> bool {
        self.finite_terms > 0
    }

    /// Whether a plan has enough more to be worth the loss of what has been learned.
    pub fn is_outdone_by(&self, plan: &Plan) -> bool {
        !plan.symmetries.is_empty() || 4 * plan.finite_terms() > 5 * self.finite_terms
    }

    /// Keeps only the first `count` layers.
    pub fn truncate(&mut self, count: usize) {
        self.is_spent |= count < self.needed_layers;
        while self.layers.len() > count
            && let Some(Progress { guard, .. }) = self.layers.pop()
        {
            self.nodes.core.release(guard);
        }
    }

    /// Brings the core up to date, and returns the literals of the layers and then of the assumptions.
    pub fn catch_up(&mut self, formulas: &mut Formulas, query: Query) -> Result<Vec<Lit>, Stopped> {
        let Self { clausifier, nodes, layers, selectors, guards, .. } = self;
        nodes.core.configure(query.config);
        clausifier.prepare(formulas, query.config);
        let mut lits = Vec::with_capacity(query.layers.len() + query.assumptions.len());
        for (index, layer) in query.layers.iter().enumerate() {
            if index == layers.len() {
                layers.push(Progress {
                    encoded: 0,
                    guard: if layer.depth == 0 { Lit::TRUE } else { nodes.core.new_lit() },
                });
                guards.extend(query.config.is_traced().then_some(layers[index].guard));
            }
            let Progress { encoded, guard } = &mut layers[index];
            for &root in &layer.roots[std::mem::replace(encoded, layer.roots.len())..] {
                if !nodes.keep_apart(formulas, root, *guard) {
                    clausifier.on(formulas, nodes, query.stop).assert(root, !*guard)?;
                }
            }
            lits.push(*guard);
        }
        for &assumption in query.assumptions {
            lits.push(match selectors.get(&assumption) {
                Some(&selector) => selector,
                None => clausifier.on(formulas, nodes, query.stop).assumption(assumption)?,
            });
        }
        let goal = query.layers.iter().fold(Goal::None, |goal, layer| goal.and(layer.goal));
        nodes.core.set_goals(if query.config.uses(Technique::Goals) {
            goal.cases(formulas, clausifier)
        } else {
            Vec::new()
        });
        let Statistics { variables, clauses, .. } = nodes.core.statistics();
        log::info!("searching over {variables} variables and {clauses} clauses");
        Ok(lits)
    }

    pub fn core(&self) -> &Core {
        &self.nodes.core
    }

    pub fn clausifier(&self) -> &Clausifier {
        &self.clausifier
    }

    pub fn nodes(&self) -> &Nodes {
        &self.nodes
    }

    pub fn guards(&self) -> &[Lit] {
        &self.guards
    }

    pub fn core_mut(&mut self) -> &mut Core {
        &mut self.nodes.core
    }

    /// The literal of a formula that has one.
    pub fn lit(&self, formula: Formula) -> Option<Lit> {
        self.clausifier.lit(formula)
    }

    /// The node of a term that has one.
    pub fn node(&self, term: Formula) -> Option<closure::Node> {
        self.nodes.get(term)
    }

    pub fn has_swaps_to_add(&self) -> bool {
        !self.orderings.is_empty()
    }

    pub fn add_swaps(&mut self, formulas: &Formulas) {
        self.nodes.compare_with_swaps(formulas, &std::mem::take(&mut self.orderings));
    }

    /// Puts the interchangeable rows of a query in order, until [`Self::release_rows`], and counts the swaps.
    pub fn order_rows(&mut self, formulas: &mut Formulas, query: Query) -> Result<usize, Stopped> {
        let Self { clausifier, nodes, pinned, .. } = self;
        let is_encoded = |atom| clausifier.lit(atom).is_some();
        // A proof has one order of models.
        if !nodes.core.journal().symmetries.swaps.is_empty() {
            return Ok(0);
        }
        let Rows { comparisons, premises, notes } =
            find_rows(formulas, query.facts(formulas), pinned, is_encoded, query.stop);
        log::info!("{} swaps of interchangeable rows", comparisons.len());
        if comparisons.is_empty() {
            return Ok(0);
        }
        nodes.core.rewind();
        let (guard, scopes) = (nodes.core.new_lit(), query.scopes());
        let assumptions = premises.iter().filter_map(|premise| premise.checked_sub(scopes)).collect();
        self.row_order = Some(RowOrder { guard, assumptions });
        if let Some(notes) = notes {
            self.guards.push(guard);
            let symmetries = &mut nodes.core.journal_mut().symmetries;
            let swap = |(moves, pairs): (_, &Vec<_>)| Swap { moves, scope: Scope::Rows(pairs.clone()) };
            symmetries.swaps.extend(notes.moves.into_iter().zip(&comparisons).map(swap));
            symmetries.facts.push(notes.facts);
            symmetries.row_order = notes.order;
        }
        for (swap, pairs) in (0..).zip(&comparisons) {
            clausifier.on(formulas, nodes, query.stop).compare(pairs, swap, guard)?;
        }
        Ok(comparisons.len())
    }

    /// What the search must assume for the order of rows.
    pub fn row_guard(&self) -> Option<Lit> {
        self.row_order.as_ref().map(|order| order.guard)
    }

    pub fn release_rows(&mut self) {
        if let Some(RowOrder { guard, .. }) = self.row_order.take() {
            // The journal has no room for the order of a later query.
            self.is_spent |= self.nodes.core.journal().is_on();
            self.nodes.core.release(guard);
        }
    }

    /// After `Unsat`: the positions of the assumptions to blame, given the literals that stood for them.
    pub fn blame(&self, assumptions: &[Formula], lits: &[Lit]) -> Vec<usize> {
        let mut failed: HashSet<_> = self.core().failed_assumptions().iter().collect();
        let mut given = HashSet::new();
        let rows = self.row_order.as_ref().filter(|order| failed.contains(&order.guard));
        let is_blamed = |&position: &usize| match self.selectors.get(&assumptions[position]) {
            _ if rows.is_some_and(|order| order.assumptions.contains(&position)) => {
                given.insert(assumptions[position]) | failed.remove(&lits[position])
            }
            Some(&Lit::TRUE) => given.insert(assumptions[position]),
            _ => failed.remove(&lits[position]),
        };
        (0..assumptions.len()).filter(is_blamed).collect()
    }

    /// After `Sat`: the numbers of the encoded formulas and terms, as [`crate::model::build`] takes them.
    pub fn numbers(&self, formulas: &Formulas) -> impl Fn(Formula) -> Option<Integer> {
        let Self { clausifier, nodes, .. } = self;
        let values = nodes.core.values();
        let encoded = move |formula: Formula| {
            let of_node = |term| Some(values.of(nodes.get(term)?).clone());
            nodes.finite_number(formulas, formula, of_node).or_else(|| {
                match (formulas.sort(formula), nodes.get(formula)) {
                    (Sort::BOOL, Some(node)) => {
                        Some(Integer::from(values.of(node) == values.of(closure::Node::TRUE)))
                    }
                    (Sort::BOOL, None) => Some(Integer::from(nodes.core.is_true(clausifier.lit(formula)?))),
                    _ => of_node(formula),
                }
            })
        };
        let restored = crate::restore::restore_gates(formulas, &self.gates, &encoded);
        move |formula| restored.number(formula).or_else(|| encoded(formula))
    }
}
