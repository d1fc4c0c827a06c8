//! Finding sets of values every permutation of which maps the facts of a part onto themselves
//! (Déharbe, Fontaine, Merz and Woltzenlogel Paleo, 2011).
//!
//! Permuting the functions of one part leaves the others as they are, whatever those say of the values. A hash
//! of how each value is used proposes the sets. A swap and a rotation, which generate all permutations, are
//! then applied to the formula itself, so a collision can only lose a symmetry.
//!
//! A core must be symmetric too. So the facts that a permutation moves are given, and any of the others may be
//! left out.

use ids::mix;
use terms::Sort;

use super::domains::Domain;
use super::parts::{Part, find_parts};
use super::ranges::Range;
use super::{Ambition, Domains, Fact, Facts, Reliance};
use crate::formula::{Formula, Formulas, Kind, Number};
use crate::stop::{Stop, Stopped};

/// Each part that is examined costs a few passes over all formulas.
const MOST_PARTS: usize = 4;
/// Most cases of a disjunction that each get the symmetry to themselves.
const MOST_CASES: usize = 8;

/// Two or more interchangeable values.
#[derive(Clone, Debug)]
pub struct Class {
    pub sort: Sort,
    /// Their places in the domain, ascending.
    pub places: Vec<usize>,
    /// The same values, if a permutation applies to arguments too. Numerals are permuted only as results.
    pub arguments: Vec<Formula>,
}

/// The disjoint classes of one part.
#[derive(Clone, Debug)]
pub struct Symmetry {
    pub classes: Vec<Class>,
    /// The subformulas of the part, each before its parents.
    pub cone: Vec<Formula>,
    /// A disjunction that mentions no value. Each case is symmetric on its own, so each can spend the symmetry
    /// on the constants that matter to it.
    pub goal: Option<Fact>,
    /// For a traced search: the facts of the part.
    pub facts: Vec<Formula>,
}

pub struct Finder<'a> {
    pub domains: &'a Domains,
    pub ranges: &'a [Range],
    pub ambition: Ambition,
    pub stop: Stop<'a>,
}

/// What tells an argument from its siblings, whichever values are in it.
#[inline]
fn role(kind: Kind, position: usize, arg: Formula) -> u64 {
    let position = if let Kind::Apply(_) = kind { position as u64 } else { 0 };
    2 * position + u64::from(arg.is_negated() && kind == Kind::And)
}

/// By formula: a hash of all the ways from a root down to it, blind to which value is which.
fn contexts(formulas: &Formulas, roots: &[Formula], cone: &[Formula]) -> Vec<u64> {
    let mut contents = vec![0; formulas.len()];
    for &formula in cone {
        let kind = formulas.kind(formula);
        let args = formulas.args(formula).iter().enumerate();
        let args = args.map(|(position, &arg)| mix(contents[arg.index()], role(kind, position, arg)));
        contents[formula.index()] = mix(kind.code(), args.fold(0, u64::wrapping_add));
    }
    let mut contexts = vec![0u64; formulas.len()];
    roots.iter().for_each(|root| contexts[root.index()] += 1 + u64::from(root.is_negated()));
    for &formula in cone.iter().rev() {
        let (kind, own) = (formulas.kind(formula), mix(contexts[formula.index()], contents[formula.index()]));
        for (position, &arg) in formulas.args(formula).iter().enumerate() {
            contexts[arg.index()] = contexts[arg.index()].wrapping_add(mix(own, role(kind, position, arg)));
        }
    }
    contexts
}

/// The roots that change when each of `cycle` moves to the next, if that maps the sorted roots onto themselves.
fn moved_roots(
    formulas: &mut Formulas,
    roots: &[Formula],
    cone: &[Formula],
    cycle: &[Formula],
) -> Option<Vec<Formula>> {
    let mut images: Vec<_> = (0..formulas.len()).map(Formula::from_index).collect();
    cycle.iter().zip(cycle.iter().cycle().skip(1)).for_each(|(value, &next)| images[value.index()] = next);
    let image =
        |images: &[Formula], formula: Formula| images[formula.index()].negated_if(formula.is_negated());
    let mut args = Vec::new();
    for &formula in cone {
        args.clear();
        args.extend(formulas.args(formula).iter().map(|&arg| image(&images, arg)));
        if args == formulas.args(formula) {
            continue;
        }
        images[formula.index()] = match formulas.kind(formula) {
            kind @ Kind::Apply(_) => formulas.find(kind, &args)?,
            kind @ (Kind::And | Kind::Eq(Number::ZERO) | Kind::Distinct) => {
                args.sort_unstable();
                formulas.find(kind, &args)?
            }
            _ => formulas.with_args(formula, &mut args),
        };
    }
    let moved = roots.iter().copied().filter(|&root| image(&images, root) != root);
    moved.map(|root| roots.binary_search(&image(&images, root)).ok().map(|_| root)).collect()
}

impl Finder<'_> {
    /// The symmetries, and whether the ambition left one out.
    pub fn find(
        &self,
        formulas: &mut Formulas,
        facts: &mut Facts,
        cone: &[Formula],
    ) -> Result<(Vec<Symmetry>, bool), Stopped> {
        let (mut symmetries, mut holds_back) = (Vec::new(), false);
        for part in find_parts(formulas, &facts.list, cone, (self.domains, self.ranges), MOST_PARTS) {
            if facts.watched.iter().any(|watched| part.cone.binary_search(&watched.positive()).is_ok()) {
                continue;
            }
            let (mut classes, mut moved) = (Vec::new(), Vec::new());
            self.find_constants(formulas, &facts.list, &part, &mut classes, &mut moved)?;
            // A proof permutes only constants.
            if let (Some(numerals), None) = (self.domains.of(Sort::INT), &facts.notes) {
                self.find_numerals(formulas, &facts.list, &part, numerals, &mut classes, &mut moved);
            }
            moved.sort_unstable();
            let own = || part.facts.iter().map(|&place| facts.list[place]);
            let moved = own().filter(|fact| moved.binary_search(&fact.formula).is_ok());
            let (moved, goal): (Vec<_>, _) =
                (moved.map(|fact| fact.grounds).collect(), self.goal(formulas, own(), &part));
            let noted = own().filter(|_| facts.notes.is_some()).map(|fact| fact.formula).collect();
            let blameless = facts.blameless();
            if self.ambition == Ambition::Modest && !moved.iter().all(|grounds| blameless[grounds.index()]) {
                holds_back = true;
            } else if !classes.is_empty() {
                moved.iter().for_each(|&grounds| facts.rely(grounds, Reliance::Given));
                symmetries.push(Symmetry { classes, cone: part.cone, goal, facts: noted });
            }
        }
        Ok((symmetries, holds_back))
    }

    fn find_constants(
        &self,
        formulas: &mut Formulas,
        facts: &[Fact],
        part: &Part,
        classes: &mut Vec<Class>,
        moved: &mut Vec<Formula>,
    ) -> Result<(), Stopped> {
        let has_range =
            |domain: &&Domain| part.ranges.iter().any(|range| formulas.sort(range.term) == domain.sort);
        let domains: Vec<_> =
            self.domains.iter().filter(|domain| domain.sort != Sort::INT).filter(has_range).collect();
        if domains.is_empty() {
            return Ok(());
        }
        let mut roots: Vec<_> = part.facts.iter().map(|&place| facts[place].formula).collect();
        roots.sort_unstable();
        roots.dedup();
        let contexts = contexts(formulas, &roots, &part.cone);
        for domain in domains {
            let mut values = domain.values.clone();
            values.retain(|value| contexts[value.index()] != 0);
            values.sort_by_key(|value| contexts[value.index()]);
            for class in values.chunk_by(|left, right| contexts[left.index()] == contexts[right.index()]) {
                self.stop.check()?;
                if class.len() > 1
                    && let Some(swapped) = moved_roots(formulas, &roots, &part.cone, &class[..2])
                    && let Some(rotated) = moved_roots(formulas, &roots, &part.cone, class)
                {
                    moved.extend(swapped.into_iter().chain(rotated));
                    let places = class.iter().filter_map(|&value| self.domains.place(value)).collect();
                    classes.push(Class { sort: domain.sort, places, arguments: class.to_vec() });
                }
            }
        }
        Ok(())
    }

    /// Where a part only asks which of its integers are equal, numerals that lie in the same ranges and are named
    /// nowhere else are interchangeable.
    fn find_numerals(
        &self,
        formulas: &Formulas,
        facts: &[Fact],
        part: &Part,
        numerals: &Domain,
        classes: &mut Vec<Class>,
        moved: &mut Vec<Formula>,
    ) {
        let ranges: Vec<_> =
            part.ranges.iter().filter(|range| formulas.sort(range.term) == Sort::INT).collect();
        let mut signatures = vec![Vec::new(); numerals.keys.len()];
        let mut places: Vec<_> = ranges.iter().flat_map(|range| range.places).collect();
        places.sort_unstable();
        let others = part.facts.iter().filter(|place| places.binary_search(place).is_err());
        let others: Vec<_> = others.map(|&place| facts[place].formula).collect();
        let is_literal = |&arg: &Formula| self.domains.is_literal(formulas, arg);
        let is_integer = |arg: &&Formula| formulas.sort(**arg) == Sort::INT;
        let ranged: Vec<_> = ranges.iter().map(|range| range.term).collect();
        for formula in
            formulas.cone(&[others, ranged].concat()).into_iter().filter(|formula| !is_literal(formula))
        {
            let mut integers = formulas.args(formula).iter().filter(is_integer).peekable();
            match formulas.kind(formula) {
                _ if integers.peek().is_none() => {}
                Kind::Apply(_) if integers.clone().all(is_literal) => {}
                Kind::Eq(Number::ZERO) | Kind::Distinct if !integers.any(is_literal) => {}
                _ => return,
            }
        }
        for (index, range) in ranges.iter().enumerate() {
            range
                .keys
                .iter()
                .filter_map(|&key| numerals.place_of_key(key))
                .for_each(|place| signatures[place].push(index));
        }
        let mut order: Vec<_> =
            (0..signatures.len()).filter(|&place| !signatures[place].is_empty()).collect();
        order.sort_by_key(|&place| &signatures[place]);
        let known = classes.len();
        for class in order
            .chunk_by(|&left, &right| signatures[left] == signatures[right])
            .filter(|class| class.len() > 1)
        {
            classes.push(Class { sort: Sort::INT, places: class.to_vec(), arguments: Vec::new() });
        }
        // One bound of a range is not symmetric without the other.
        moved.extend(places.iter().filter(|_| classes.len() > known).map(|&place| facts[place].formula));
    }

    fn goal(&self, formulas: &Formulas, facts: impl Iterator<Item = Fact>, part: &Part) -> Option<Fact> {
        let mut mentions_value = vec![false; formulas.len()];
        for &formula in &part.cone {
            let is_tainted =
                |&arg: &Formula| mentions_value[arg.index()] || self.domains.is_literal(formulas, arg);
            mentions_value[formula.index()] = formulas.args(formula).iter().any(is_tainted);
        }
        let width = |fact: &Fact| formulas.conjuncts(!fact.formula).map_or(0, <[_]>::len);
        facts
            .filter(|fact| !mentions_value[fact.formula.index()] && (1..=MOST_CASES).contains(&width(fact)))
            .max_by_key(width)
    }
}
