//! Choosing, term by term, between value literals and a node of the closure.
//!
//! A term is finite if it has a range, or is an application whose arguments select among finite cells. It is
//! on the border if something else needs it as a node too.

use hashbrown::HashMap;
use smallvec::SmallVec;
use terms::Sort;

use super::parts::Partition;
use super::ranges::Range;
use super::{Domains, Fact, Facts, Reliance};
use crate::formula::{Formula, Formulas, Kind, Number, Symbol};

/// The value literals of all terms, and likewise the cells of all tables: this many, and some more for each
/// subformula. Only a predicate can have far more cells than the input mentions.
const LEAST_LITERALS: usize = 2_000_000;
const LITERALS_A_FORMULA: usize = 30;
const LEAST_CELLS: usize = 1 << 14;
const CELLS_A_FORMULA: usize = 8;

/// A function with its literal arguments; `None` marks the ones that index the table.
type Pattern = (Symbol, SmallVec<[Option<Formula>; 3]>);

/// Why a term is finite.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It is a constant, or an application to literals, with a range or of a predicate.
    Cell,
    /// Its other arguments are finite, and index the table at this place.
    Lookup(u32),
    /// It has a range but no table, so the closure sees to its congruence.
    Ranged,
}

/// What else needs a term.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Border {
    #[default]
    None,
    Closure,
    Graph,
}

#[derive(Clone)]
pub struct Shape {
    pub domains: Domains,
    /// The finite terms, each with the oldest term that given equalities make it equal to. Cells come first, so
    /// that the first decisions fall on them, and arguments before their parents.
    pub terms: Vec<(Formula, Formula)>,
    /// By such a leader.
    pub ranges: HashMap<Formula, SmallVec<[Range; 1]>>,
    /// Their cells, row-major.
    pub tables: Vec<Vec<Formula>>,
    /// By formula.
    roles: Vec<Option<Role>>,
    borders: Vec<Border>,
}

struct Builder {
    shape: Shape,
    classes: Partition,
    patterns: HashMap<Pattern, Option<u32>>,
    spare_literals: usize,
    spare_cells: usize,
}

impl Shape {
    /// Takes the facts that it stands for out of `facts`: ranges, and equalities between finite terms.
    pub fn new(
        formulas: &mut Formulas,
        facts: &mut Facts,
        domains: Domains,
        ranges: Vec<Range>,
        cone: &[Formula],
    ) -> Self {
        let equation = |formulas: &Formulas, fact: &Fact| match (
            formulas.kind(fact.formula),
            formulas.args(fact.formula),
        ) {
            (Kind::Eq(Number::ZERO), &[left, right]) if !fact.formula.is_negated() => Some([left, right]),
            _ => None,
        };
        let mut classes = Partition::new(formulas);
        for fact in facts.list.iter().filter(|fact| facts.reliance(fact.grounds) == Reliance::Given) {
            let sides = equation(formulas, fact)
                .filter(|sides| !sides.iter().any(|&side| domains.is_literal(formulas, side)));
            sides.into_iter().for_each(|[left, right]| classes.join(left, right));
        }
        let mut by_leader: HashMap<_, SmallVec<_>> = HashMap::new();
        ranges
            .into_iter()
            .for_each(|range| by_leader.entry(classes.leader(range.term)).or_default().push(range));
        let (roles, borders) = (vec![None; formulas.len()], vec![Border::None; formulas.len()]);
        let mut builder = Builder {
            shape: Self { domains, terms: Vec::new(), ranges: by_leader, tables: Vec::new(), roles, borders },
            classes,
            patterns: HashMap::new(),
            spare_literals: LEAST_LITERALS + LITERALS_A_FORMULA * cone.len(),
            spare_cells: LEAST_CELLS + CELLS_A_FORMULA * cone.len(),
        };
        builder.add_terms(formulas, cone);
        let Builder { mut shape, mut classes, .. } = builder;
        shape.find_borders(formulas, cone);
        let mut is_taken = vec![false; facts.list.len()];
        for range in shape.ranges.values().flatten() {
            if shape.role(range.term).is_some()
                && (range.places[0] == range.places[1] || !shape.is_ordered(range.term))
            {
                range.places.iter().for_each(|&place| is_taken[place] = true);
            }
        }
        let mut is_taken = is_taken.into_iter();
        facts.list.retain(|fact| {
            let is_joined = |[left, right]: [Formula; 2]| {
                shape.role(left).and(shape.role(right)).is_some()
                    && classes.leader(left) == classes.leader(right)
            };
            is_taken.next() == Some(false) && !equation(formulas, fact).is_some_and(is_joined)
        });
        shape
    }

    #[inline]
    pub fn role(&self, term: Formula) -> Option<Role> {
        *self.roles.get(term.index())?
    }

    #[inline]
    pub fn is_on_border(&self, term: Formula) -> bool {
        self.borders.get(term.index()) > Some(&Border::None)
    }

    /// Whether an ordering compares the term with anything but the origin.
    #[inline]
    pub fn is_ordered(&self, term: Formula) -> bool {
        self.borders.get(term.index()) == Some(&Border::Graph)
    }

    fn find_borders(&mut self, formulas: &Formulas, cone: &[Formula]) {
        let is_contiguous = self.domains.of(Sort::INT).is_some_and(|numerals| numerals.is_contiguous());
        for &formula in cone {
            let args = formulas.args(formula);
            let is_finite = |&arg: &Formula| {
                self.domains.is_literal(formulas, arg)
                    || self.role(if is_contiguous { formulas.base(arg) } else { arg }).is_some()
            };
            let border = match (formulas.kind(formula), self.role(formula)) {
                (Kind::And | Kind::Iff | Kind::Plus(_), _) | (_, Some(Role::Cell | Role::Lookup(_))) => {
                    continue;
                }
                (Kind::Eq(_) | Kind::Le(_), _) if args.contains(&self.domains.origin) => continue,
                (Kind::Le(_), _) => Border::Graph,
                (Kind::Eq(offset), _)
                    if (offset == Number::ZERO || is_contiguous) && args.iter().all(is_finite) =>
                {
                    continue;
                }
                (Kind::Distinct, _) if args.iter().all(is_finite) => continue,
                _ => Border::Closure,
            };
            for term in args.iter().map(|&arg| formulas.base(arg)).chain([formula]) {
                self.borders[term.index()] = border.max(self.borders[term.index()]);
            }
        }
    }
}

impl Builder {
    fn add_terms(&mut self, formulas: &mut Formulas, cone: &[Formula]) {
        let domains = &self.shape.domains;
        let is_unknown = |term: &&Formula| {
            matches!(formulas.kind(**term), Kind::Constant(_) | Kind::Apply(_))
                && !domains.is_literal(formulas, **term)
        };
        let is_cell =
            |&term: &Formula| formulas.args(term).iter().all(|&arg| domains.is_literal(formulas, arg));
        let (cells, nested): (Vec<Formula>, Vec<Formula>) =
            cone.iter().filter(is_unknown).partition(|term| is_cell(term));
        for cell in cells {
            let has_value = formulas.args(cell).iter().any(|&arg| self.shape.domains.place(arg).is_some());
            if self.has_range(cell) || (formulas.sort(cell) == Sort::BOOL && has_value) {
                self.add(formulas, cell, Role::Cell);
            }
        }
        for term in nested {
            match self.table(formulas, term) {
                Some(table) => self.add(formulas, term, Role::Lookup(table)),
                None if self.has_range(term) => self.add(formulas, term, Role::Ranged),
                None => {}
            }
        }
    }

    fn has_range(&mut self, term: Formula) -> bool {
        self.shape.ranges.contains_key(&self.classes.leader(term))
    }

    fn add(&mut self, formulas: &Formulas, term: Formula, role: Role) {
        let literals = self.shape.domains.of(formulas.sort(term)).map_or(0, |domain| domain.values.len());
        if let Some(spare) = self.spare_literals.checked_sub(literals) {
            self.spare_literals = spare;
            self.shape.roles.resize(formulas.len(), None);
            self.shape.roles[term.index()] = Some(role);
            self.shape.terms.push((term, self.classes.leader(term)));
        }
    }

    /// The table of an application whose arguments are literals or finite, if all its cells are finite.
    fn table(&mut self, formulas: &mut Formulas, term: Formula) -> Option<u32> {
        let Kind::Apply(symbol) = formulas.kind(term) else { return None };
        let literal = |&arg: &Formula| match self.shape.domains.is_literal(formulas, arg) {
            true => Some(Some(arg)),
            false => (formulas.sort(arg) != Sort::BOOL && self.shape.role(arg).is_some()).then_some(None),
        };
        let pattern: Pattern = (symbol, formulas.args(term).iter().map(literal).collect::<Option<_>>()?);
        if let Some(&known) = self.patterns.get(&pattern) {
            return known;
        }
        let table = self.cells(formulas, term, &pattern).map(|cells| {
            self.shape.tables.push(cells);
            self.shape.tables.len() as u32 - 1
        });
        *self.patterns.entry(pattern).or_insert(table)
    }

    fn cells(
        &mut self,
        formulas: &mut Formulas,
        term: Formula,
        (symbol, literals): &Pattern,
    ) -> Option<Vec<Formula>> {
        let choices = |(&arg, literal): (&Formula, &Option<Formula>)| match literal {
            Some(_) => Some(vec![arg]),
            None => Some(self.shape.domains.of(formulas.sort(arg))?.values.clone()),
        };
        let choices: Vec<_> = formulas.args(term).iter().zip(literals).map(choices).collect::<Option<_>>()?;
        let size = choices
            .iter()
            .try_fold(1, |size, values| Some(size * values.len()).filter(|&size| size <= self.spare_cells))?;
        let (mut cells, mut args) = (Vec::new(), vec![Formula::TRUE; choices.len()]);
        for mut index in 0..size {
            for (arg, values) in args.iter_mut().zip(&choices).rev() {
                (*arg, index) = (values[index % values.len()], index / values.len());
            }
            self.spare_cells -= 1;
            if formulas.sort(term) == Sort::BOOL {
                let cell = formulas.apply(*symbol, Sort::BOOL, &args);
                if self.shape.role(cell).is_none() {
                    self.add(formulas, cell, Role::Cell);
                }
            }
            cells.push(
                formulas.find(Kind::Apply(*symbol), &args).filter(|&cell| self.shape.role(cell).is_some())?,
            );
        }
        Some(cells)
    }
}
