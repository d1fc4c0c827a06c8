//! Finding structure among the conjuncts of a query: finite domains, function tables and symmetry.
//!
//! Each recogniser takes the facts that it understands and leaves the rest as they are. The result is a
//! [`Plan`], which tells the encoder how to encode each term, and on which scopes and assumptions that rests.

mod domains;
mod facts;
mod flatten;
mod gates;
mod parts;
mod ranges;
mod rows;
mod shape;
mod symmetry;
mod units;

pub use domains::Domains;
pub use facts::{Fact, Facts, Grounds, Reliance};
pub use gates::Gate;
pub use rows::{Rows, find_rows};
pub use shape::{Role, Shape};
pub use symmetry::{Class, Symmetry};
use terms::Sort;

use crate::formula::{Formula, Formulas, Kind};
use crate::stop::{Stop, Stopped};
use crate::{Config, Technique};

/// How much of a core's precision a plan may give up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ambition {
    /// It breaks no symmetry that would put assumptions into every core.
    Modest,
    /// It breaks every symmetry that it finds.
    Bold,
}

/// What the recognisers found.
pub struct Plan {
    /// With the gates, they have the models of the query.
    pub facts: Facts,
    pub gates: Vec<Gate>,
    pub shape: Option<Shape>,
    pub symmetries: Vec<Symmetry>,
    /// Whether a bolder plan would have more symmetries.
    pub holds_back: bool,
}

impl Plan {
    pub fn finite_terms(&self) -> usize {
        self.shape.as_ref().map_or(0, |shape| shape.terms.len())
    }

    pub fn symmetric_values(&self) -> usize {
        self.symmetries.iter().flat_map(|symmetry| &symmetry.classes).map(|class| class.places.len()).sum()
    }
}

/// A cheap test that every conjunct passes with which a plan could start: a bound, a range or a gate.
pub fn is_promising(formulas: &Formulas, conjunct: Formula) -> bool {
    let is_switch = |&case: &Formula| matches!(formulas.kind(case), Kind::Constant(_));
    let is_choice = |&negated: &Formula| match formulas.kind(negated) {
        Kind::Eq(_) => {
            negated.is_negated() && formulas.args(negated).iter().any(|&side| formulas.args(side).is_empty())
        }
        kind => kind == Kind::And && !negated.is_negated(),
    };
    match (formulas.kind(conjunct), formulas.args(conjunct)) {
        (Kind::Le(_), _) => true,
        (Kind::And, _) if !conjunct.is_negated() => true,
        (Kind::Iff, sides) => sides.iter().any(is_switch),
        (Kind::And, cases) => {
            cases.iter().all(is_choice) || (cases.iter().any(is_switch) && !cases.iter().all(is_switch))
        }
        _ => false,
    }
}

/// The plan for these facts, unless it has nothing to offer.
pub fn recognise(
    formulas: &mut Formulas,
    mut facts: Facts,
    ambition: Ambition,
    config: Config,
    stop: Stop,
) -> Result<Option<Plan>, Stopped> {
    units::apply_switches(formulas, &mut facts);
    stop.check()?;
    let gates =
        if config.uses(Technique::Gates) { gates::eliminate(formulas, &mut facts) } else { Vec::new() };
    stop.check()?;
    let mut plan = Plan { facts, gates, shape: None, symmetries: Vec::new(), holds_back: false };
    let bounds = ranges::find_bounds(formulas, &plan.facts.list);
    // A proof counts values one by one, and these may be any number.
    let is_crowded = config.uses(Technique::Counting)
        && !config.is_traced()
        && ranges::refute_crowds(formulas, &mut plan.facts, &bounds);
    if config.uses(Technique::FiniteDomains) {
        let bounds = if config.uses(Technique::Ranges) { &bounds[..] } else { &[] };
        let mut ranges = ranges::find_ranges(formulas, &mut plan.facts, bounds);
        if let Some(domains) = Domains::find(formulas, &mut plan.facts, &mut ranges) {
            let is_finite =
                |kind, sort| sort == Sort::BOOL || (kind != Kind::Ite && domains.of(sort).is_some());
            flatten::flatten(formulas, &mut plan.facts, is_finite);
            if let Some(notes) = &mut plan.facts.notes {
                notes.facts = plan.facts.list.iter().map(|fact| fact.formula).collect();
            }
            let cone = formulas.cone(&plan.facts.formulas());
            stop.check()?;
            ranges.iter().for_each(|range| plan.facts.rely(range.grounds, Reliance::Needed));
            if config.uses(Technique::Symmetry) {
                let finder = symmetry::Finder { domains: &domains, ranges: &ranges, ambition, stop };
                (plan.symmetries, plan.holds_back) = finder.find(formulas, &mut plan.facts, &cone)?;
            }
            plan.facts.settle();
            plan.shape = Some(Shape::new(formulas, &mut plan.facts, domains, ranges, &cone));
        }
    }
    plan.facts.settle();
    let names_atom = |gate: &Gate| matches!(formulas.kind(gate.body), Kind::Eq(_) | Kind::Le(_));
    Ok((is_crowded || plan.shape.is_some() || plan.gates.iter().any(names_atom)).then_some(plan))
}
