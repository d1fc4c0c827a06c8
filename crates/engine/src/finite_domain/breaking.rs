//! Breaking the symmetry of interchangeable values.
//!
//! List some terms, and of all models that differ by a permutation of the values keep the one whose list
//! of values is lexicographically least. Two sets of clauses say parts of that.
//!
//! The least number principle (Zhang, 1996) is cheap: past the values that a term and its predecessors
//! mention, it may take one only if an earlier term has taken the one before. Otherwise a swap would lower
//! its value and disturb no earlier term. Comparing the list with its image under every swap (Crawford,
//! Ginsberg, Luks and Roy, 1996) costs more and goes on where that runs out of unmentioned values.

use std::cmp::Reverse;

use sat::{Budget, Lit, Outcome};

use super::encode::Encoder;
use super::shape::Shape;
use crate::encode::{Clausifier, Target};
use crate::formula::{Formula, Formulas, Kind};
use crate::stop::{Stop, Stopped};

/// Terms in a list, for each interchangeable value: for the least number principle, and for each swap.
const LEAST_NUMBER_TERMS: usize = 4;
const SWAP_TERMS: usize = 2;
const MOST_SWAPPED_VALUES: usize = 24;
const MOST_CASES: usize = 8;
/// Conflicts before the clauses for swaps are added.
const SWAP_DELAY: u64 = 100;

/// Adds the clauses of the least number principle, which leave at least one of each set of models that differ
/// only within the `classes`, and returns their lists.
pub fn break_symmetries<'a>(
    formulas: &mut Formulas,
    classes: &'a [Vec<Formula>],
    encoder: &mut Encoder,
    clausifier: &mut Clausifier,
    stop: Stop,
) -> Result<Vec<Ordering<'a>>, Stopped> {
    let ordering = |index: usize| Ordering::new(formulas, encoder, &classes[index], &classes[index + 1..]);
    let mut orderings: Vec<_> = (0..classes.len()).map(ordering).collect();
    if let [whole] = &orderings[..]
        && let cases @ [_, ..] = &cases(formulas, encoder.shape)[..]
    {
        let guards: Vec<_> = cases.iter().map(|_| encoder.new_lit()).collect();
        encoder.add_clause(&guards);
        for (&case, &guard) in cases.iter().zip(&guards) {
            clausifier.on(formulas, encoder, stop).assert(case, !guard)?;
        }
        orderings = cases
            .iter()
            .zip(guards)
            .map(|(&case, guard)| whole.for_case(formulas, case, cases, guard))
            .collect();
    }
    orderings.iter().for_each(|ordering| ordering.add_least_number_clauses(formulas, encoder));
    Ok(orderings)
}

/// Searches briefly, and adds the clauses for swaps if that is not enough. All `orderings` are of the problem's
/// one class: permuting another would change how the values compare.
pub fn compare_with_swaps(formulas: &Formulas, orderings: &[Ordering], encoder: &mut Encoder, stop: Stop) {
    if encoder.solver.solve(Budget { conflicts: SWAP_DELAY, stop: &[stop.0] }) == Outcome::Paused {
        orderings.iter().for_each(|ordering| ordering.add_swap_clauses(formulas, encoder));
    }
}

/// A class of interchangeable values, and the terms that put it in order if `guard` holds.
pub struct Ordering<'a> {
    class: &'a [Formula],
    terms: Vec<Formula>,
    guard: Lit,
}

/// The cases of an asserted disjunction that mentions no value. Each is
/// symmetric on its own, so each can spend the symmetry on the constants that matter to it.
fn cases(formulas: &Formulas, shape: &Shape) -> Vec<Formula> {
    let mut mentions_value = vec![false; formulas.len()];
    for &formula in &shape.cone {
        mentions_value[formula.index()] = shape.place(formulas, formula).is_some()
            || formulas.args(formula).iter().any(|arg| mentions_value[arg.index()]);
    }
    let disjunctions = shape
        .constraints
        .iter()
        .filter(|root| !mentions_value[root.index()])
        .filter_map(|&root| formulas.conjuncts(!root));
    let widest = disjunctions.filter(|cases| cases.len() <= MOST_CASES).max_by_key(|cases| cases.len());
    widest.into_iter().flatten().map(|&negated| !negated).collect()
}

impl<'a> Ordering<'a> {
    /// Lists the constants, most used first, and then the table cells over ever more values.
    ///
    /// Classes are put in order one after another, and the list mentions no value of the `later` ones.
    /// Permuting those then changes no listed term from or to a value of this class.
    fn new(formulas: &Formulas, encoder: &Encoder, class: &'a [Formula], later: &[Vec<Formula>]) -> Self {
        let shape = encoder.shape;
        let mut uses = vec![0u32; formulas.len()];
        for &formula in shape.cone.iter().filter(|&&formula| matches!(formulas.kind(formula), Kind::Apply(_)))
        {
            formulas.args(formula).iter().for_each(|arg| uses[arg.index()] += 1);
        }
        let is_listed = |&term: &Formula| {
            let is_usable = |arg: &Formula| {
                shape.is_literal(formulas, *arg) && !later.iter().any(|class| class.contains(arg))
            };
            formulas.sort(term) == formulas.sort(class[0])
                && formulas.args(term).iter().all(is_usable)
                && encoder.variables[term.index()]
                    .is_some_and(|variable| encoder.solver.value(variable).is_none())
        };
        let mut terms: Vec<_> = shape.cone.iter().copied().filter(is_listed).collect();
        terms.sort_by_cached_key(|&term| {
            let args = formulas.args(term);
            let is_diagonal = args.windows(2).all(|pair| pair[0] == pair[1]);
            (
                mentioned(formulas, class, term),
                !is_diagonal,
                Reverse(if args.is_empty() { uses[term.index()] + 1 } else { 0 }),
                args,
            )
        });
        Self { class, terms, guard: Lit::TRUE }
    }

    /// The list for one of the `cases`, without the constants that only the others have.
    fn for_case(&self, formulas: &Formulas, case: Formula, cases: &[Formula], guard: Lit) -> Self {
        let (own, all) = (formulas.cone(&[case]), formulas.cone(cases));
        let matters = |term: &Formula| own.binary_search(term).is_ok() || all.binary_search(term).is_err();
        Self { class: self.class, terms: self.terms.iter().copied().filter(matters).collect(), guard }
    }

    /// The literals that give a term each value of the class.
    fn class_lits(&self, formulas: &Formulas, encoder: &mut Encoder, term: Formula) -> Vec<Lit> {
        let variable = encoder.variable(formulas, term);
        let places = self.class.iter().filter_map(|&value| encoder.shape.place(formulas, value));
        places.map(|place| encoder.solver.lits(variable)[place]).collect()
    }

    fn add_least_number_clauses(&self, formulas: &Formulas, encoder: &mut Encoder) {
        let (mut earlier, mut used) = (Vec::<Vec<Lit>>::new(), 0);
        for &term in self.terms.iter().take(LEAST_NUMBER_TERMS * self.class.len()) {
            used = used.max(mentioned(formulas, self.class, term));
            let lits = self.class_lits(formulas, encoder, term);
            for value in used + 1..self.class.len() {
                let clause: Vec<_> = earlier
                    .iter()
                    .map(|earlier| earlier[value - 1])
                    .chain([!lits[value], !self.guard])
                    .collect();
                encoder.solver.sat.add_clause(&clause);
            }
            earlier.push(lits);
        }
    }

    fn add_swap_clauses(&self, formulas: &Formulas, encoder: &mut Encoder) {
        if self.class.len() <= MOST_SWAPPED_VALUES {
            for (index, &second) in self.class.iter().enumerate() {
                self.class[..index]
                    .iter()
                    .for_each(|&first| self.compare_with_image(formulas, encoder, [first, second]));
            }
        }
    }

    fn compare_with_image(&self, formulas: &Formulas, encoder: &mut Encoder, pair: [Formula; 2]) {
        let swap = |value: &Formula| {
            pair.iter().position(|own| own == value).map_or(*value, |place| pair[1 - place])
        };
        let places = pair.map(|value| encoder.shape.place(formulas, value).unwrap_or(0));
        let (mut equal_so_far, mut compared) = (self.guard, Vec::new());
        for &term in &self.terms {
            let args: Vec<_> = formulas.args(term).iter().map(swap).collect();
            let Some(image) =
                (if args.is_empty() { Some(term) } else { formulas.find(formulas.kind(term), &args) })
            else {
                return;
            };
            if compared.len() >= SWAP_TERMS * self.class.len() {
                return;
            }
            // A swap is its own inverse, so a pair that was equal one way round is equal the other way.
            if compared.contains(&image) {
                continue;
            }
            compared.push(term);
            let [own, mut theirs] = [term, image].map(|term| {
                let variable = encoder.variable(formulas, term);
                encoder.solver.lits(variable).to_vec()
            });
            theirs.swap(places[0], places[1]);
            let sat = &mut encoder.solver.sat;
            let still_equal = sat.new_var().positive();
            for value in 0..own.len() {
                sat.add_clause(&[&own[..=value], &[!theirs[value], !equal_so_far]].concat());
                sat.add_clause(&[!equal_so_far, !own[value], !theirs[value], still_equal]);
            }
            equal_so_far = still_equal;
        }
    }
}

/// How many of the class's first values cover the arguments of a term.
fn mentioned(formulas: &Formulas, class: &[Formula], term: Formula) -> usize {
    formulas
        .args(term)
        .iter()
        .filter_map(|arg| class.binary_search(arg).ok())
        .map(|place| place + 1)
        .max()
        .unwrap_or(0)
}
