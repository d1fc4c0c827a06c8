//! What the top-level conjuncts say of a finite-domain problem: domains, equal terms and ranges.

use hashbrown::HashMap;
use terms::{Integer, Sort};

use super::Assignment;
use super::domains::{find_domains, range, sides};
use super::normalise::Normal;
use crate::formula::{Formula, Formulas, Kind};

/// The literals and clauses that encoding may make: this many, and some more for each subformula.
const LEAST_BUDGET: usize = 2_000_000;
const BUDGET_A_FORMULA: usize = 30;

pub struct Shape {
    /// All conjuncts, sorted, and their subformulas.
    pub roots: Vec<Formula>,
    pub cone: Vec<Formula>,
    /// The conjuncts that are no equality or range.
    pub constraints: Vec<Formula>,
    origin: Formula,
    domains: Vec<(Sort, Vec<Formula>)>,
    /// By formula: the oldest term that top-level equalities make it equal to.
    leaders: Vec<Formula>,
    /// By leader: the values that its class may take.
    ranges: HashMap<Formula, Vec<bool>>,
}

impl Shape {
    /// Whether each term really is confined to its domain is found out when it is encoded.
    pub fn recognise(formulas: &mut Formulas, Normal { roots, origin }: Normal) -> Option<Self> {
        let domains = find_domains(formulas, &roots);
        let domains: Vec<_> = domains.into_iter().map(|values| (formulas.sort(values[0]), values)).collect();
        if domains.is_empty() {
            return None;
        }
        let leaders = (0..formulas.len()).map(Formula::from_index).collect();
        let cone = formulas.cone(&roots);
        let mut shape =
            Self { roots, cone, constraints: Vec::new(), origin, domains, leaders, ranges: HashMap::new() };
        let cost = shape
            .cone
            .iter()
            .try_fold(0usize, |sum, &formula| sum.checked_add(shape.cost(formulas, formula)?))?;
        if cost > LEAST_BUDGET + BUDGET_A_FORMULA * shape.cone.len() {
            return None;
        }
        shape.join_equal_terms(formulas);
        shape.collect_ranges(formulas);
        Some(shape)
    }

    /// About how many literals and clauses a formula takes, if it can be encoded at all.
    fn cost(&self, formulas: &mut Formulas, formula: Formula) -> Option<usize> {
        let args = formulas.args(formula);
        let values =
            |term: Formula| Some(self.domain(formulas.sort(term)).len()).filter(|&values| values > 0);
        let is_plain = |&arg: &Formula| formulas.sort(arg) != Sort::BOOL || arg.positive() == Formula::TRUE;
        match formulas.kind(formula) {
            Kind::Plus(_) => (args[0] == Formula::ZERO).then_some(0),
            Kind::Eq(_) => {
                let is_cheap = self.is_literal(formulas, args[0])
                    || self.is_literal(formulas, args[1])
                    || self.is_root(!formula);
                let cost = if is_cheap { 1 } else { 3 * values(args[0])? };
                values(args[0]).and(sides(formulas, formula)).map(|_| cost)
            }
            Kind::Distinct => {
                let a_pair =
                    values(args[0]).map(|values| if self.is_root(formula) { 1 } else { 3 * values })?;
                (args.len() * args.len() / 2).checked_mul(a_pair)
            }
            Kind::Apply(_) => args.iter().all(is_plain).then(|| values(formula).unwrap_or(1)),
            Kind::AtLeast(_) | Kind::Sum => None,
            _ => Some(1),
        }
    }

    pub fn is_root(&self, formula: Formula) -> bool {
        self.roots.binary_search(&formula).is_ok()
    }

    /// The sorted values of a sort; none if it is not finite.
    #[inline]
    pub fn domain(&self, sort: Sort) -> &[Formula] {
        self.domains.iter().find(|domain| domain.0 == sort).map_or(&[], |domain| &domain.1)
    }

    pub fn domains(&self) -> impl Iterator<Item = &[Formula]> {
        self.domains.iter().map(|domain| &domain.1[..])
    }

    /// The place of a value in its domain.
    #[inline]
    pub fn place(&self, formulas: &Formulas, term: Formula) -> Option<usize> {
        match formulas.kind(term) {
            Kind::Apply(_) => None,
            _ => self.domain(formulas.sort(term)).binary_search(&term).ok(),
        }
    }

    /// Whether a term is a value, any numeral or a truth value.
    #[inline]
    pub fn is_literal(&self, formulas: &Formulas, term: Formula) -> bool {
        matches!(formulas.kind(term), Kind::True | Kind::Zero | Kind::Plus(_))
            || self.place(formulas, term).is_some()
    }

    #[inline]
    pub fn leader(&self, term: Formula) -> Formula {
        self.leaders.get(term.index()).copied().unwrap_or(term)
    }

    /// The values that a term may take, if it or an equal term has a range clause or a value.
    pub fn range(&self, term: Formula) -> Option<&[bool]> {
        self.ranges.get(&self.leader(term)).map(Vec::as_slice)
    }

    fn find(&mut self, mut term: Formula) -> Formula {
        while self.leader(term) != term {
            self.leaders[term.index()] = self.leader(self.leader(term));
            term = self.leader(term);
        }
        term
    }

    /// The sides of a conjunct that is an equality, a literal side last.
    fn equation(&self, formulas: &mut Formulas, root: Formula) -> Option<[Formula; 2]> {
        let [left, right] = sides(formulas, root).filter(|_| !root.is_negated())?;
        Some(if self.is_literal(formulas, left) { [right, left] } else { [left, right] })
    }

    fn join_equal_terms(&mut self, formulas: &mut Formulas) {
        for index in 0..self.roots.len() {
            if let Some([left, right]) = self.equation(formulas, self.roots[index])
                && !self.is_literal(formulas, right)
            {
                let (left, right) = (self.find(left), self.find(right));
                self.leaders[left.max(right).index()] = left.min(right);
            }
        }
        for index in 0..self.leaders.len() {
            self.leaders[index] = self.leader(self.leaders[index]);
        }
    }

    fn collect_ranges(&mut self, formulas: &mut Formulas) {
        let mut values = Vec::new();
        for index in 0..self.roots.len() {
            let root = self.roots[index];
            let term = match self.equation(formulas, root) {
                Some([_, right]) if !self.is_literal(formulas, right) => continue,
                Some([term, value]) => {
                    [value][..].clone_into(&mut values);
                    Some(term)
                }
                None => range(formulas, root, &mut values),
            };
            let is_range = |&term: &Formula| {
                !self.is_literal(formulas, term)
                    && values.iter().all(|&value| self.place(formulas, value).is_some())
            };
            let Some(term) = term.filter(is_range) else {
                self.constraints.push(root);
                continue;
            };
            let mut allowed = vec![false; self.domain(formulas.sort(term)).len()];
            values
                .iter()
                .filter_map(|&value| self.place(formulas, value))
                .for_each(|place| allowed[place] = true);
            let narrow = |known: &mut Vec<bool>| {
                known.iter_mut().zip(&allowed).for_each(|(known, allowed)| *known &= allowed)
            };
            self.ranges.entry(self.leader(term)).and_modify(narrow).or_insert(allowed);
        }
    }

    /// The model in which each term that is not a literal has the value at the place that `place` gives.
    pub fn assignment(&self, formulas: &Formulas, place: impl Fn(Formula) -> Option<usize>) -> Assignment {
        let number = |formula: Formula| match (formulas.kind(formula), formulas.sort(formula)) {
            (Kind::True, _) => Some(Integer::ONE),
            _ if formula == Formula::ZERO || formula == self.origin => Some(Integer::ZERO),
            (_, Sort::INT) => Some(formulas.split(self.domain(Sort::INT)[place(formula)?]).1),
            _ => self.place(formulas, formula).or_else(|| place(formula)).map(Integer::from),
        };
        Assignment((0..formulas.len()).map(Formula::from_index).map(number).collect())
    }
}
