//! Deciding problems in which every term ranges over a few distinct values.
//!
//! Such a query gets a search of its own, which is thrown away afterwards. Nothing that symmetry
//! breaking assumes can therefore reach a later query, a core or a proof.

mod breaking;
mod colouring;
mod domains;
mod encode;
mod normalise;
mod shape;
mod symmetry;

use encode::Encoder;
use sat::{Budget, Lit, Outcome};
use shape::Shape;
use terms::Integer;

use crate::encode::Clausifier;
use crate::formula::{Formula, Formulas};
use crate::portfolio::{self, Worker};
use crate::stop::{Stop, Stopped};
use crate::{Answer, Config, Statistics, Technique};

/// The values of a model, as [`crate::model::build`] takes them, by formula index.
pub struct Assignment(Vec<Option<Integer>>);

impl Assignment {
    pub fn number(&self, formula: Formula) -> Option<Integer> {
        let number = self.0.get(formula.index())?.clone()?;
        Some(if formula.is_negated() { 1 - number } else { number })
    }
}

pub enum Verdict {
    Sat(Assignment),
    Unsat,
}

#[derive(Clone)]
struct Search {
    solver: finite::Solver,
    config: Config,
}

impl Worker for Search {
    fn config(&self) -> Config {
        self.config
    }

    fn configure(&mut self, config: Config) {
        self.solver.rewind();
        self.solver.sat.configure(config.finite_sat_options());
        self.config = config;
    }

    fn sat(&mut self) -> &mut sat::Solver {
        &mut self.solver.sat
    }

    fn run(&mut self, _: &[Lit], budget: Budget) -> Outcome {
        self.solver.solve(budget)
    }
}

/// Whether `roots` has a clause that could give a term a finite range.
pub fn has_range(formulas: &Formulas, roots: &[Formula]) -> bool {
    roots.iter().any(|&root| domains::may_be_range(formulas, root))
}

/// Decides the conjunction of `roots`, or returns `None` if it is not of this kind.
pub fn solve(
    formulas: &mut Formulas,
    roots: &[Formula],
    config: Config,
    stop: Stop,
    statistics: &mut Statistics,
) -> Result<Option<Verdict>, Stopped> {
    let Some(normal) = normalise::normalise(formulas, roots) else { return Ok(None) };
    stop.check()?;
    let Some(shape) = Shape::recognise(formulas, normal) else { return Ok(None) };
    if config.uses(Technique::Colouring)
        && let Some(verdict) = colouring::solve(formulas, &shape, config, stop)?
    {
        statistics.finite_queries += 1;
        return Ok(Some(verdict));
    }
    log::info!("finite domains of sizes {:?}", shape.domains().map(<[_]>::len).collect::<Vec<_>>());
    let Some(mut encoder) = Encoder::new(formulas, &shape, config, stop)? else { return Ok(None) };
    let mut clausifier = Clausifier::default();
    let classes = match config.uses(Technique::Symmetry) {
        true => symmetry::interchangeable_values(formulas, &shape, stop)?,
        false => Vec::new(),
    };
    statistics.symmetric_values += classes.iter().map(Vec::len).sum::<usize>() as u64;
    // This comes first, since the constraints that its units satisfy need no clauses.
    let orderings = breaking::break_symmetries(formulas, &classes, &mut encoder, &mut clausifier, stop)?;
    for &root in &shape.constraints {
        if !encoder.assert_disequality(formulas, root) {
            clausifier.on(formulas, &mut encoder, stop).assert(root, Lit::FALSE)?;
        }
    }
    if config.uses(Technique::Counting) {
        encoder.solver.count(Budget { stop: &[stop.0], ..Budget::UNLIMITED });
    }
    if classes.len() == 1 && config.uses(Technique::LexLeader) {
        breaking::compare_with_swaps(formulas, &orderings, &mut encoder, stop);
    }
    let Encoder { solver, variables, .. } = encoder;
    let mut search = Search { solver, config };
    let answer = portfolio::solve(&mut search, &[], u64::MAX, stop.0);
    *statistics += Statistics { finite_queries: 1, ..Statistics::of(&search.solver.sat) };
    match answer {
        Some(Answer::Sat) => {
            let value = |formula: Formula| search.solver.value((*variables.get(formula.index())?)?);
            Ok(Some(Verdict::Sat(shape.assignment(formulas, value))))
        }
        Some(Answer::Unsat) => Ok(Some(Verdict::Unsat)),
        _ => Err(Stopped),
    }
}
