//! Facts that confine a term to a few values: a clause `t = c₁ ∨ … ∨ t = cₙ`, or two close bounds.

use hashbrown::HashMap;
use terms::{Integer, Sort};

use super::{Fact, Facts, Grounds};
use crate::formula::{Formula, Formulas, Kind};

/// Bounds further apart than this give no range.
const MOST_BOUNDED_VALUES: i64 = 128;
/// Most cases and inner disjunctions of a range clause.
const MOST_CASES: usize = 1 << 11;

/// `origin + least <= term <= origin + most`, by the facts at these places.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bounds {
    term: Formula,
    origin: Formula,
    least: Integer,
    most: Integer,
    places: [usize; 2],
}

/// A constant or application, and the values that it may have.
#[derive(Clone, Debug)]
pub struct Range {
    pub term: Formula,
    /// What the values of an integer are measured from.
    pub origin: Formula,
    /// Sorted. For an integer they are offsets, and otherwise the indices of constants.
    pub keys: Vec<i64>,
    /// The places of the facts that say so, which may be one.
    pub places: [usize; 2],
    pub grounds: Grounds,
}

fn is_unknown(formulas: &Formulas, term: Formula) -> bool {
    matches!(formulas.kind(term), Kind::Constant(_) | Kind::Apply(_))
}

/// The bounds that pairs of orderings among the facts give, sorted by term.
pub fn find_bounds(formulas: &Formulas, facts: &[Fact]) -> Vec<Bounds> {
    let ordering = |(place, fact): (usize, &Fact)| {
        let (left, right, offset) = formulas.ordering(fact.formula)?;
        Some(((left.min(right), left.max(right), left), offset, place))
    };
    let mut orderings: Vec<_> = facts.iter().enumerate().filter_map(ordering).collect();
    // The tightest bound on each difference stays, next to that on its negation.
    orderings.sort_unstable();
    orderings.dedup_by_key(|ordering| ordering.0);
    let pairs =
        || orderings.windows(2).filter(|pair| (pair[0].0.0, pair[0].0.1) == (pair[1].0.0, pair[1].0.1));
    let mut ends: HashMap<Formula, usize> = HashMap::new();
    pairs().flatten().for_each(|ordering| *ends.entry(ordering.0.2).or_default() += 1);
    // Of the two ends, the origin is zero or else the one that more pairs share.
    let bounds = |pair: &[((Formula, Formula, Formula), Integer, usize)]| {
        let (older, newer, _) = pair[0].0;
        let upper = usize::from(older == Formula::ZERO || ends[&older] > ends[&newer]);
        let (upper, lower) = (&pair[upper], &pair[1 - upper]);
        Bounds {
            term: upper.0.2,
            origin: lower.0.2,
            least: -&lower.1,
            most: upper.1.clone(),
            places: [lower.2, upper.2],
        }
    };
    let mut bounds: Vec<_> = pairs().map(bounds).collect();
    bounds.sort_unstable();
    bounds
}

/// Adds `false` if a `distinct` has more terms than there are values between their bounds, however wide.
pub fn refute_crowds(formulas: &Formulas, facts: &mut Facts, bounds: &[Bounds]) -> bool {
    let span = |&term: &Formula| {
        let (base, offset) = formulas.split(term);
        let own = bounds.get(bounds.partition_point(|own| own.term < base)).filter(|own| own.term == base)?;
        Some((own.origin, &own.least + &offset, &own.most + offset, own.places))
    };
    let crowd = |(place, fact): (usize, &Fact)| {
        let is_distinct = formulas.kind(fact.formula) == Kind::Distinct && !fact.formula.is_negated();
        let mut spans: Vec<_> =
            is_distinct.then(|| formulas.args(fact.formula))?.iter().filter_map(span).collect();
        spans.sort_unstable();
        let crowd = spans
            .chunk_by(|left, right| left.0 == right.0)
            .find(|spans| spans.iter().all(|span| &span.2 - &spans[0].1 + 1 < Integer::from(spans.len())))?;
        Some(crowd.iter().flat_map(|span| span.3).chain([place]).collect::<Vec<_>>())
    };
    let Some(places) = facts.list.iter().enumerate().find_map(crowd) else { return false };
    let grounds =
        places.iter().fold(Grounds::NONE, |all, &place| facts.union(all, facts.list[place].grounds));
    facts.list.push(Fact { formula: Formula::FALSE, grounds });
    true
}

/// The key of the value that an equality atom gives to `term`, if the other side is `origin` or a constant of
/// another sort.
#[inline]
pub fn key_of(formulas: &Formulas, atom: Formula, term: Formula, origin: Formula) -> Option<i64> {
    let (Kind::Eq(offset), &[left, right]) = (formulas.kind(atom), formulas.args(atom)) else { return None };
    let other = if left == term { right } else { (right == term).then_some(left)? };
    if formulas.sort(term) != Sort::INT {
        return formulas.args(other).is_empty().then_some(other.index() as i64);
    }
    let offset = i64::from(i32::try_from(formulas.integer(offset)).ok().filter(|_| other == origin)?);
    Some(if left == term { offset } else { -offset })
}

/// The term and keys of a range clause, whose disjunctions may be nested.
fn range_clause(
    formulas: &Formulas,
    clause: Formula,
    cases: &mut Vec<Formula>,
) -> Option<(Formula, Vec<i64>)> {
    let is_equality =
        |negated: Formula| negated.is_negated() && matches!(formulas.kind(negated), Kind::Eq(_));
    let is_case = |&negated: &Formula| is_equality(negated) || formulas.conjuncts(negated).is_some();
    formulas.conjuncts(!clause).filter(|cases| cases.iter().all(is_case))?.clone_into(cases);
    let mut next = 0;
    while let Some(case) = cases.get(next) {
        (is_case(case) && cases.len() < MOST_CASES).then_some(())?;
        cases.extend(formulas.conjuncts(*case).unwrap_or_default());
        next += 1;
    }
    cases.retain(|&case| is_equality(case));
    let in_all = |&term: &Formula| {
        let keys = cases.iter().map(|&case| key_of(formulas, case, term, Formula::ZERO));
        let mut keys = keys.collect::<Option<Vec<_>>>().filter(|_| is_unknown(formulas, term))?;
        keys.sort_unstable();
        keys.dedup();
        Some((term, keys))
    };
    formulas.args(cases[0]).iter().find_map(in_all)
}

/// The range clauses, and the close bounds on terms that are compared for equality or are arguments.
pub fn find_ranges(formulas: &Formulas, facts: &mut Facts, bounds: &[Bounds]) -> Vec<Range> {
    let (mut ranges, mut cases) = (Vec::new(), Vec::new());
    for (place, &Fact { formula, grounds }) in facts.list.iter().enumerate() {
        if let Some((term, keys)) = range_clause(formulas, formula, &mut cases) {
            ranges.push(Range { term, origin: Formula::ZERO, keys, places: [place; 2], grounds });
        }
    }
    let close = |own: &Bounds| {
        let [least, most] = [&own.least, &own.most].map(|end| i32::try_from(end).ok().map(i64::from));
        Some(least?..=most?).filter(|keys| (0..MOST_BOUNDED_VALUES).contains(&(keys.end() - keys.start())))
    };
    if !bounds.iter().any(|own| close(own).is_some()) {
        return ranges;
    }
    let mut is_compared = vec![false; formulas.len()];
    for formula in formulas.cone(&facts.formulas()) {
        if let Kind::Eq(_) | Kind::Apply(_) | Kind::Distinct = formulas.kind(formula) {
            formulas.args(formula).iter().for_each(|&arg| is_compared[formulas.base(arg).index()] = true);
        }
    }
    for own @ &Bounds { term, origin, places, .. } in bounds {
        if is_compared[term.index()]
            && is_unknown(formulas, term)
            && formulas.args(origin).is_empty()
            && let Some(keys) = close(own)
        {
            let grounds = facts.union(facts.list[places[0]].grounds, facts.list[places[1]].grounds);
            ranges.push(Range { term, origin, keys: keys.collect(), places, grounds });
        }
    }
    ranges
}
