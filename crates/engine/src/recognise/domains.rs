//! The finite domain of each sort: values that are known to differ, and that ranges share.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use terms::{Integer, Sort};

use super::ranges::{Range, key_of};
use super::{Fact, Facts, Grounds, Reliance};
use crate::formula::{Formula, Formulas, Kind};

/// How many sets of constants are tried as the domain of a sort.
const MOST_CANDIDATES: usize = 8;
const MOST_VALUES: usize = 1 << 10;
const NOWHERE: u32 = u32::MAX;

/// The values of one sort, in the order of their keys. See [`Range::keys`].
#[derive(Clone, Debug)]
pub struct Domain {
    pub sort: Sort,
    pub keys: Vec<i64>,
    pub values: Vec<Formula>,
}

impl Domain {
    #[inline]
    pub fn place_of_key(&self, key: i64) -> Option<usize> {
        self.keys.binary_search(&key).ok()
    }

    /// Whether adding to an integer adds as much to its place.
    pub fn is_contiguous(&self) -> bool {
        self.keys[self.keys.len() - 1] - self.keys[0] + 1 == self.keys.len() as i64
    }
}

#[derive(Clone, Debug)]
pub struct Domains {
    list: Vec<Domain>,
    /// What the integer values are measured from.
    pub origin: Formula,
    /// By formula.
    places: Vec<u32>,
}

impl Domains {
    /// Keeps the ranges that lie in the domains, and adds the equalities with a value as ranges of one.
    pub fn find(formulas: &mut Formulas, facts: &mut Facts, ranges: &mut Vec<Range>) -> Option<Self> {
        let mut domains =
            Self { list: Vec::new(), origin: commonest_origin(formulas, ranges), places: Vec::new() };
        ranges.retain(|range| {
            formulas.sort(range.term) != Sort::INT
                || (range.origin == domains.origin && range.term != range.origin)
        });
        let mut by_sort = BTreeMap::<Sort, BTreeMap<&[i64], usize>>::new();
        for range in ranges.iter().filter(|range| (2..=MOST_VALUES).contains(&range.keys.len())) {
            *by_sort.entry(formulas.sort(range.term)).or_default().entry(&range.keys).or_default() += 1;
        }
        for (sort, counts) in by_sort {
            let mut candidates: Vec<_> = counts.into_iter().collect();
            if sort == Sort::INT {
                candidates.sort_by_key(|&(_, count)| Reverse(count));
                let keys =
                    domains.numerals(formulas, &facts.list, candidates.iter().map(|candidate| candidate.0));
                domains.add(formulas, sort, keys);
                continue;
            }
            candidates.sort_by_key(|&(keys, count)| Reverse((keys.len(), count)));
            let mut candidates = candidates.iter().map(|candidate| candidate.0).take(MOST_CANDIDATES);
            if let Some(keys) = candidates.find(|keys| take_as_distinct(formulas, facts, keys)) {
                domains.add(formulas, sort, keys.to_vec());
            }
        }
        ranges.retain(|range| domains.covers(formulas, range));
        if ranges.is_empty() {
            return None;
        }
        domains.add_argument_domains(formulas, facts, ranges);
        let pinned = |(place, &Fact { formula, grounds }): (usize, &Fact)| {
            let (term, key) = domains.equation(formulas, formula)?;
            Some(Range { term, origin: domains.origin, keys: vec![key], places: [place; 2], grounds })
        };
        let pinned = facts.list.iter().enumerate().filter_map(pinned);
        ranges.extend(pinned.filter(|range| domains.covers(formulas, range)));
        Some(domains)
    }

    fn add(&mut self, formulas: &mut Formulas, sort: Sort, keys: Vec<i64>) {
        let value = |&key: &i64| match sort {
            Sort::INT => formulas.plus(self.origin, &Integer::from(key)),
            _ => Formula::from_index(key as usize),
        };
        let values: Vec<_> = keys.iter().map(value).collect();
        self.places.resize(formulas.len(), NOWHERE);
        (0..).zip(&values).for_each(|(place, value)| self.places[value.index()] = place);
        self.list.push(Domain { sort, keys, values });
    }

    /// Numerals differ anyway, so the domain takes those of the ranges, the commonest first, and of table entries.
    fn numerals<'a>(
        &self,
        formulas: &Formulas,
        facts: &[Fact],
        ranges: impl Iterator<Item = &'a [i64]>,
    ) -> Vec<i64> {
        let mut all = std::collections::BTreeSet::new();
        for keys in ranges {
            if all.len() + keys.iter().filter(|key| !all.contains(*key)).count() <= MOST_VALUES {
                all.extend(keys);
            }
        }
        for (term, key) in facts.iter().filter_map(|fact| self.equation(formulas, fact.formula)) {
            if all.len() < MOST_VALUES && formulas.sort(term) == Sort::INT && !formulas.args(term).is_empty()
            {
                all.insert(key);
            }
        }
        all.into_iter().collect()
    }

    /// Constants that only index a table need no range, if a `distinct` keeps them apart.
    fn add_argument_domains(&mut self, formulas: &mut Formulas, facts: &mut Facts, ranges: &[Range]) {
        let args = ranges.iter().flat_map(|range| formulas.args(range.term));
        let mut sorts: Vec<_> =
            args.map(|&arg| formulas.sort(arg)).filter(|&sort| self.of(sort).is_none()).collect();
        sorts.sort_unstable();
        sorts.dedup();
        for sort in sorts.into_iter().filter(|&sort| sort != Sort::INT) {
            let is_constant = |&arg: &Formula| formulas.sort(arg) == sort && formulas.args(arg).is_empty();
            let is_candidate = |fact: &&Fact| {
                is_disequality(formulas, fact.formula) && formulas.args(fact.formula).iter().all(is_constant)
            };
            let widest =
                facts.list.iter().filter(is_candidate).max_by_key(|fact| formulas.args(fact.formula).len());
            if let Some(&Fact { formula, grounds }) = widest {
                facts.rely(grounds, Reliance::Given);
                self.add(
                    formulas,
                    sort,
                    formulas.args(formula).iter().map(|arg| arg.index() as i64).collect(),
                );
            }
        }
    }

    /// The unknown term and the key of a fact that may give it a value.
    fn equation(&self, formulas: &Formulas, fact: Formula) -> Option<(Formula, i64)> {
        let sides = (matches!(formulas.kind(fact), Kind::Eq(_)) && !fact.is_negated())
            .then(|| formulas.args(fact))?;
        let term = *sides.iter().rfind(|&&side| !self.is_literal(formulas, side))?;
        matches!(formulas.kind(term), Kind::Constant(_) | Kind::Apply(_)).then_some(())?;
        Some((term, key_of(formulas, fact, term, self.origin)?))
    }

    fn covers(&self, formulas: &Formulas, range: &Range) -> bool {
        let has_all = |domain: &Domain| range.keys.iter().all(|&key| domain.place_of_key(key).is_some());
        !self.is_literal(formulas, range.term) && self.of(formulas.sort(range.term)).is_some_and(has_all)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Domain> {
        self.list.iter()
    }

    #[inline]
    pub fn of(&self, sort: Sort) -> Option<&Domain> {
        self.list.iter().find(|domain| domain.sort == sort)
    }

    /// The place of a value in its domain.
    #[inline]
    pub fn place(&self, term: Formula) -> Option<usize> {
        self.places.get(term.index()).filter(|&&place| place != NOWHERE).map(|&place| place as usize)
    }

    /// Whether a term is a value, a truth value or any offset from the origin. Two of them are never equal.
    #[inline]
    pub fn is_literal(&self, formulas: &Formulas, term: Formula) -> bool {
        self.place(term).is_some() || term.positive() == Formula::TRUE || formulas.base(term) == self.origin
    }
}

fn commonest_origin(formulas: &Formulas, ranges: &[Range]) -> Formula {
    let integers = ranges.iter().filter(|range| formulas.sort(range.term) == Sort::INT);
    let mut origins: Vec<_> = integers.map(|range| range.origin).collect();
    origins.sort_unstable();
    origins.chunk_by(Formula::eq).max_by_key(|run| run.len()).map_or(Formula::ZERO, |run| run[0])
}

/// For a sort without offsets.
fn is_disequality(formulas: &Formulas, fact: Formula) -> bool {
    matches!((formulas.kind(fact), fact.is_negated()), (Kind::Distinct, false) | (Kind::Eq(_), true))
}

/// Whether the facts keep these constants pairwise apart. If so, those that do are given.
fn take_as_distinct(formulas: &Formulas, facts: &mut Facts, keys: &[i64]) -> bool {
    let (mut differ, mut places) = (vec![false; keys.len() * keys.len()], Vec::new());
    let mut used: Vec<Grounds> = Vec::new();
    for fact in facts.list.iter().filter(|fact| is_disequality(formulas, fact.formula)) {
        places.clear();
        places.extend(
            formulas
                .args(fact.formula)
                .iter()
                .filter_map(|arg| keys.binary_search(&(arg.index() as i64)).ok()),
        );
        let mut is_news = false;
        for &left in &places {
            for &right in &places {
                is_news |= !std::mem::replace(&mut differ[left * keys.len() + right], true) && left != right;
            }
        }
        used.extend(is_news.then_some(fact.grounds));
    }
    let are_distinct = differ.iter().all(|&differ| differ);
    used.iter().filter(|_| are_distinct).for_each(|&grounds| facts.rely(grounds, Reliance::Given));
    are_distinct
}
