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

use finite::Finite;
use sat::{Budget, Lit, Solver};

use super::finite::FiniteTerms;
use super::{Clausifying, Nodes};
use crate::formula::{Formula, Formulas, Kind};
use crate::recognise::{Class, Role, Symmetry};
use crate::record::{Argument, Journal, Leader, List, Scope, Swap};
use crate::stop::Stopped;

/// Terms in a list, for each interchangeable value: for the least number principle, and for each swap.
const LEAST_NUMBER_TERMS: usize = 4;
const SWAP_TERMS: usize = 2;
/// The least number principle takes about this many literals at most.
const LEAST_NUMBER_LITERALS: usize = 1 << 20;
const MOST_SWAPPED_VALUES: usize = 24;

/// A class of interchangeable values, and the terms that put it in order if `guard` holds.
#[derive(Clone)]
pub struct Ordering {
    class: Class,
    terms: Vec<Formula>,
    guard: Lit,
    /// The place of its list in the journal.
    list: usize,
}

impl Clausifying<'_> {
    /// Adds the clauses of the least number principle, which leave at least one of each set of models that
    /// differ only within the classes. Returns the lists that may also be compared with their swaps.
    pub fn break_symmetry(&mut self, symmetry: &Symmetry, guards: &[Lit]) -> Result<Vec<Ordering>, Stopped> {
        let Some(terms) = self.nodes.finite.as_deref() else { return Ok(Vec::new()) };
        let (finite, sat, journal) = self.nodes.core.finite_with_journal();
        let ordering = |index| Ordering::new(self.formulas, terms, finite, symmetry, index);
        let mut orderings: Vec<_> = (0..symmetry.classes.len()).map(ordering).collect();
        // Permuting another class would change how the values of this one compare.
        let mut may_swap = orderings.len() == 1;
        if !symmetry.cone.iter().any(|&term| matches!(terms.shape.role(term), Some(Role::Lookup(_)))) {
            let budget = Budget { stop: &[self.stop.0], ..Budget::UNLIMITED };
            for ordering in &mut orderings {
                may_swap &= !ordering.keep_to_clique(self.formulas, terms, finite, budget);
            }
        }
        let goal = symmetry.goal.filter(|_| may_swap);
        let cases = goal.map(|goal| self.formulas.args(goal.formula).iter().map(|&negated| !negated));
        let cases: Vec<_> = cases.into_iter().flatten().collect();
        if goal.is_some() {
            let whole = orderings.remove(0);
            orderings.extend(cases.iter().map(|&case| whole.for_case(self.formulas, case, &cases)));
        }
        if journal.is_on() {
            self.note_lists(symmetry, &mut orderings, &cases, may_swap)?;
        } else if let Some(goal) = goal {
            orderings.iter_mut().for_each(|ordering| ordering.guard = sat.new_var().positive());
            let choices = orderings.iter().map(|ordering| ordering.guard);
            sat.add_clause(&choices.chain([!guards[goal.grounds.index()]]).collect::<Vec<_>>());
            cases
                .iter()
                .zip(&orderings)
                .try_for_each(|(&case, ordering)| self.assert(case, !ordering.guard))?;
        }
        self.nodes.with_orderings(&orderings, |ordering, lits, sat, journal| {
            ordering.add_least_number_clauses(self.formulas, lits, sat, journal)
        });
        orderings.retain(|ordering| may_swap && ordering.class.places.len() <= MOST_SWAPPED_VALUES);
        Ok(orderings)
    }

    /// Puts the lists in the journal. A proof has no term for a free choice among cases, so it takes the first that holds.
    fn note_lists(
        &mut self,
        symmetry: &Symmetry,
        orderings: &mut [Ordering],
        cases: &[Formula],
        may_swap: bool,
    ) -> Result<(), Stopped> {
        let facts = &mut self.nodes.core.journal_mut().symmetries.facts;
        let part = facts.len();
        facts.push(symmetry.facts.clone());
        for (place, ordering) in orderings.iter_mut().enumerate() {
            let domain =
                self.nodes.finite.as_ref().and_then(|terms| terms.shape.domains.of(ordering.class.sort));
            let list = List {
                terms: ordering.terms.clone(),
                values: domain
                    .filter(|_| may_swap)
                    .map_or(&ordering.class.arguments, |own| &own.values)
                    .clone(),
                cases: cases.get(..=place).unwrap_or(&[Formula::TRUE]).to_vec(),
            };
            let guard = list.guard(self.formulas);
            self.assumption(!guard)?;
            ordering.guard = self.assumption(guard)?;
            let lists = &mut self.nodes.core.journal_mut().symmetries.lists;
            ordering.list = lists.len();
            lists.push((part, list));
        }
        Ok(())
    }

    /// Makes `guard` imply that the first pair of atoms to differ has the first one true. The journal has the swap at this place.
    pub fn compare(&mut self, pairs: &[[Formula; 2]], swap: u32, guard: Lit) -> Result<(), Stopped> {
        let mut equal_so_far = guard;
        for (pair, &[own, theirs]) in (0..).zip(pairs) {
            let (wins, still_equal) =
                ([self.assumption(own)?, self.assumption(!theirs)?], self.nodes.core.new_lit());
            let (_, sat, journal) = self.nodes.core.finite_with_journal();
            journal.note_pass(sat, still_equal, swap, pair);
            for (clause, lits) in (0..).zip([wins, [wins[0], still_equal], [wins[1], still_equal]]) {
                let argument = Argument::Leader(Leader::Rows { swap, pair, clause });
                self.nodes.core.add_clause(&[!equal_so_far, lits[0], lits[1]], argument);
            }
            equal_so_far = still_equal;
        }
        Ok(())
    }
}

/// The value literals of a finite term.
type Lits<'a> = &'a dyn Fn(Formula) -> Option<&'a [Lit]>;

impl Nodes {
    fn with_orderings(
        &mut self,
        orderings: &[Ordering],
        add: impl Fn(&Ordering, Lits, &mut Solver, &mut Journal),
    ) {
        let (finite, sat, journal) = self.core.finite_with_journal();
        let (finite, terms) = (&*finite, self.finite.as_deref());
        let lits = |term| Some(finite.lits(terms?.variable(term)?));
        orderings.iter().for_each(|ordering| add(ordering, &lits, sat, journal));
    }

    /// Adds the clauses that compare each list with its image under every swap.
    pub fn compare_with_swaps(&mut self, formulas: &Formulas, orderings: &[Ordering]) {
        self.with_orderings(orderings, |ordering, lits, sat, journal| {
            for second in 0..ordering.class.places.len() {
                (0..second).for_each(|first| {
                    ordering.compare_with_image(formulas, lits, sat, journal, [first, second])
                });
            }
        });
    }
}

impl Ordering {
    /// Lists the constants, most used first, and then the table cells over ever more values.
    ///
    /// Classes are put in order one after another, and the list mentions no value of the later ones.
    /// Permuting those then changes no listed term from or to a value of this class.
    fn new(
        formulas: &Formulas,
        finite_terms: &FiniteTerms,
        finite: &Finite,
        symmetry: &Symmetry,
        index: usize,
    ) -> Self {
        let (class, later) = (symmetry.classes[index].clone(), &symmetry.classes[index + 1..]);
        let mut uses = vec![0u32; formulas.len()];
        for &formula in
            symmetry.cone.iter().filter(|&&formula| matches!(formulas.kind(formula), Kind::Apply(_)))
        {
            formulas.args(formula).iter().for_each(|arg| uses[arg.index()] += 1);
        }
        let is_listed = |&term: &Formula| {
            formulas.sort(term) == class.sort
                && finite_terms.shape.role(term) == Some(Role::Cell)
                && !formulas
                    .args(term)
                    .iter()
                    .any(|arg| later.iter().any(|class| class.arguments.contains(arg)))
                && finite_terms.variable(term).is_some_and(|variable| finite.value(variable).is_none())
        };
        let mut terms: Vec<_> = symmetry.cone.iter().copied().filter(is_listed).collect();
        terms.sort_by_cached_key(|&term| {
            let args = formulas.args(term);
            let is_diagonal = args.windows(2).all(|pair| pair[0] == pair[1]);
            let uses = if args.is_empty() { uses[term.index()] + 1 } else { 0 };
            (mentioned(formulas, &class, term), !is_diagonal, Reverse(uses), args)
        });
        Self { class, terms, guard: Lit::TRUE, list: 0 }
    }

    /// In a colouring problem, lists only a large clique, if there is one. Its members get their values outright,
    /// and local search is free to name the other colours as it likes.
    fn keep_to_clique(
        &mut self,
        formulas: &Formulas,
        terms: &FiniteTerms,
        finite: &Finite,
        budget: Budget,
    ) -> bool {
        let fixed = self.terms.iter().filter(|&&term| mentioned(formulas, &self.class, term) == 0);
        let mut listed: Vec<_> = fixed.filter_map(|&term| Some((terms.variable(term)?, term))).collect();
        listed.sort_unstable();
        let term_of = |variable| {
            listed.binary_search_by_key(&variable, |entry| entry.0).ok().map(|place| listed[place].1)
        };
        let clique = finite.large_clique(|_| true, |variable| term_of(variable).is_some(), budget);
        let members: Vec<_> = clique.into_iter().filter_map(term_of).collect();
        let is_colouring = members.len() > 2;
        if is_colouring {
            self.terms = members;
        }
        is_colouring
    }

    /// The list for one of the `cases`, without the constants that only the others have.
    fn for_case(&self, formulas: &Formulas, case: Formula, cases: &[Formula]) -> Self {
        let (own, all) = (formulas.cone(&[case]), formulas.cone(cases));
        let matters = |term: &Formula| own.binary_search(term).is_ok() || all.binary_search(term).is_err();
        Self {
            class: self.class.clone(),
            terms: self.terms.iter().copied().filter(matters).collect(),
            guard: Lit::TRUE,
            list: 0,
        }
    }

    /// Notes the swap of two values of the class, and returns its place.
    fn note_swap(&self, journal: &mut Journal, pair: [usize; 2]) -> u32 {
        let swap = journal.symmetries.swaps.len() as u32;
        if journal.is_on() {
            let [first, second] = pair.map(|own| self.class.arguments[own]);
            let moves = vec![[first, second], [second, first]];
            journal.symmetries.swaps.push(Swap { moves, scope: Scope::List(self.list, 0) });
        }
        swap
    }

    fn add_least_number_clauses(
        &self,
        formulas: &Formulas,
        lits: Lits,
        sat: &mut Solver,
        journal: &mut Journal,
    ) {
        let places = &self.class.places;
        let swaps: Vec<_> =
            (1..places.len()).map(|second| self.note_swap(journal, [second - 1, second])).collect();
        let (mut earlier, mut used, mut clause, mut size) = (Vec::<&[Lit]>::new(), 0, Vec::new(), 0);
        for (index, &term) in (0..).zip(&self.terms).take(LEAST_NUMBER_TERMS * places.len()) {
            let Some(own) = lits(term).filter(|_| size < LEAST_NUMBER_LITERALS) else { return };
            used = used.max(mentioned(formulas, &self.class, term));
            for (pair, &swap) in places.windows(2).zip(&swaps).skip(used) {
                journal.cite_leader(sat, Leader::LeastNumber { swap, term: index });
                clause.clear();
                clause.extend(
                    earlier.iter().map(|earlier| earlier[pair[0]]).chain([!own[pair[1]], !self.guard]),
                );
                sat.add_clause(&clause);
                size += clause.len();
            }
            earlier.push(own);
        }
    }

    fn compare_with_image(
        &self,
        formulas: &Formulas,
        lits: Lits,
        sat: &mut Solver,
        journal: &mut Journal,
        pair: [usize; 2],
    ) {
        let (arguments, noted) = (&self.class.arguments, self.note_swap(journal, pair));
        let swap = |value: &Formula| {
            pair.iter()
                .position(|&own| arguments.get(own) == Some(value))
                .map_or(*value, |side| arguments[pair[1 - side]])
        };
        let (mut equal_so_far, mut compared) = (self.guard, Vec::new());
        for (index, &term) in (0..).zip(&self.terms) {
            let args: Vec<_> = formulas.args(term).iter().map(swap).collect();
            let image = if args.is_empty() { Some(term) } else { formulas.find(formulas.kind(term), &args) };
            let (Some(image), Some(own), Some(theirs)) = (image, lits(term), image.and_then(lits)) else {
                return;
            };
            if compared.len() >= SWAP_TERMS * self.class.places.len() {
                return;
            }
            // A swap is its own inverse, so a pair that was equal one way round is equal the other way.
            if compared.contains(&image) {
                continue;
            }
            compared.push(term);
            let mut theirs = theirs.to_vec();
            theirs.swap(self.class.places[pair[0]], self.class.places[pair[1]]);
            let still_equal = sat.new_var().positive();
            journal.note_pass(sat, still_equal, noted, index);
            for value in 0..own.len() {
                let (swap, term, place) = (noted, index, value as u16);
                journal.cite_leader(sat, Leader::AtMost { swap, term, value: place });
                sat.add_clause(&[&own[..=value], &[!theirs[value], !equal_so_far]].concat());
                journal.cite_leader(sat, Leader::GoesOn { swap, term, value: place });
                sat.add_clause(&[!equal_so_far, !own[value], !theirs[value], still_equal]);
            }
            equal_so_far = still_equal;
        }
    }
}

/// How many of the class's first values cover the arguments of a term.
fn mentioned(formulas: &Formulas, class: &Class, term: Formula) -> usize {
    let places = formulas.args(term).iter().filter_map(|arg| class.arguments.binary_search(arg).ok());
    places.map(|place| place + 1).max().unwrap_or(0)
}
