//! Giving finite terms their variables, and atoms about them their meaning in value literals.

use finite::{Finite, Variable};
use hashbrown::{HashMap, HashSet};
use sat::Lit;
use smallvec::SmallVec;
use terms::{Integer, Sort};

use super::border::Border;
use super::{Clausifying, Nodes, Obligation};
use crate::formula::{Formula, Formulas, Kind};
use crate::recognise::{Grounds, Role, Shape};
use crate::record::{Apart, Argument, Difference};
use crate::stop::Stopped;
use crate::{Config, Core, Technique};

/// The clauses and disequalities that atoms over finite terms may take. Later atoms go to the closure.
const BUDGET: usize = 4_000_000;

pub struct FiniteTerms {
    pub shape: Shape,
    pub border: Border,
    /// By formula.
    variables: Vec<Option<Variable>>,
    /// Variables that stand for values, by sort and place.
    constants: HashMap<(Sort, usize), Variable>,
    /// The atoms between variables whose constraints are made when a clause relies on them.
    comparisons: HashSet<Formula>,
    spare: usize,
}

/// What an equality comes to.
#[derive(Clone, Copy)]
enum Equality {
    Never,
    /// The variable has the value at this place, or one outside its domain.
    Has(Variable, Option<usize>),
    /// `left = right + shift`
    Between(Variable, Variable, i32),
}

/// A formula, and the literal under which it holds.
type Guarded = (Formula, Lit);

/// The argument for what an atom says of the values of its first two arguments.
#[inline]
fn about(formulas: &Formulas, atom: Formula) -> Argument {
    Argument::Ranges([0, 1].map(|side| formulas.args(atom)[side]))
}

impl Clausifying<'_> {
    /// Makes the variables and tables of a shape, in an empty core. `guards` has a literal for all grounds.
    pub fn add_finite_terms(&mut self, shape: Shape, guards: &[Lit], config: Config) -> Result<(), Stopped> {
        let border = Border::new(self, &shape)?;
        let variables = vec![None; self.formulas.len()];
        let (constants, comparisons) = (HashMap::new(), HashSet::new());
        let mut terms = FiniteTerms { shape, border, variables, constants, comparisons, spare: BUDGET };
        terms.add_variables(&mut self.nodes.core, self.formulas, guards);
        self.stop.check()?;
        terms.add_lookups(&mut self.nodes.core, self.formulas, config);
        let ranged =
            terms.shape.terms.iter().filter(|(term, _)| terms.shape.role(*term) == Some(Role::Ranged));
        self.state.obligations.extend(ranged.map(|&(term, _)| Obligation::Node(term)));
        self.nodes.finite = Some(Box::new(terms));
        self.finish()
    }
}

impl Nodes {
    /// Takes a disequality or `distinct` between finite terms, under a guard, with no literal of its own. Says
    /// whether that was all there is to do.
    pub fn keep_apart(&mut self, formulas: &Formulas, formula: Formula, guard: Lit) -> bool {
        let Some(finite) = &mut self.finite else { return false };
        match (formulas.kind(formula), formula.is_negated(), formulas.args(formula)) {
            (Kind::Eq(_), true, sides) => finite.equality_of(formulas, formula).is_some_and(|equality| {
                finite.deny(&mut self.core, formulas, [sides[0], sides[1]], equality, (formula, guard));
                // Congruence never joins two cells, so the closure gains nothing by knowing that they differ.
                let is_free_cell = |&side: &Formula| {
                    finite.shape.role(side) == Some(Role::Cell) && !finite.shape.is_ordered(side)
                };
                sides.iter().all(is_free_cell) || !sides.iter().all(|&side| finite.shape.is_on_border(side))
            }),
            (Kind::Distinct, false, _) => finite.all_differ(&mut self.core, formulas, formula, guard),
            _ => false,
        }
    }

    /// After `Sat`: the number of a finite term, which is its truth or the number of its value.
    pub fn finite_number(
        &self,
        formulas: &Formulas,
        term: Formula,
        number_of: impl Fn(Formula) -> Option<Integer>,
    ) -> Option<Integer> {
        let finite = self.finite.as_ref()?;
        let place = self.core.finite_value(finite.variable(term)?)?;
        let Some(domain) = finite.shape.domains.of(formulas.sort(term)) else {
            return Some(Integer::from((place == 1) != term.is_negated()));
        };
        let (base, offset) = formulas.split(domain.values[place]);
        Some(number_of(base)? + offset)
    }
}

impl FiniteTerms {
    #[inline]
    pub fn variable(&self, term: Formula) -> Option<Variable> {
        *self.variables.get(term.index())?
    }

    /// The last term of a variable is the one whose atoms its literals are, or else the first that has it.
    pub fn terms_and_variables(&self) -> impl Iterator<Item = (Formula, Variable)> {
        let terms = self.shape.terms.iter().rev().filter_map(|&(term, _)| Some((term, self.variable(term)?)));
        let value = |(&(sort, place), &variable): (&(Sort, usize), _)| {
            Some((self.shape.domains.of(sort)?.values[place], variable))
        };
        terms.chain(self.constants.iter().filter_map(value)).chain(self.border.anchors())
    }

    /// The literal of an equality that gives a finite term a value, or of a finite predicate.
    #[inline]
    pub fn value_lit(&self, finite: &Finite, formulas: &Formulas, formula: Formula) -> Option<Lit> {
        let lit = match self.equality_of(formulas, formula) {
            Some(Equality::Has(variable, place)) => finite.lits(variable)[place?],
            _ => *finite.lits(self.variable(formula)?).get(1)?,
        };
        Some(lit.negated_if(formula.is_negated()))
    }

    fn add_variables(&mut self, core: &mut Core, formulas: &Formulas, guards: &[Lit]) {
        let guard = |grounds: Grounds| guards[grounds.index()];
        let (finite, sat, journal) = core.finite_with_journal();
        // A lookup stays within its domain if all cells and arguments do.
        let closed = match self.shape.tables.is_empty() {
            true => Lit::TRUE,
            false => sat.conjunction(self.shape.ranges.values().flatten().map(|range| guard(range.grounds))),
        };
        let (mut shared, mut integers) = (HashMap::new(), Vec::new());
        for &(term, leader) in &self.shape.terms {
            let Some(domain) = self.shape.domains.of(formulas.sort(term)) else {
                self.variables[term.index()] = Some(finite.boolean(sat));
                continue;
            };
            self.variables[term.index()] = Some(*shared.entry(leader).or_insert_with(|| {
                let ranges = self.shape.ranges.get(&leader).map_or(&[][..], |ranges| ranges);
                let excluders = |key: &'_ i64| {
                    let key = *key;
                    ranges
                        .iter()
                        .filter(move |range| range.keys.binary_search(&key).is_err())
                        .map(|range| guard(range.grounds))
                };
                let allowed: Vec<_> =
                    domain.keys.iter().map(|key| excluders(key).all(|guard| guard != Lit::TRUE)).collect();
                let confined = ranges.iter().map(|range| guard(range.grounds)).min().unwrap_or(closed);
                journal.cite(sat, Argument::Ranges([term; 2]));
                let variable = finite.variable(sat, &allowed, confined);
                for (key, &lit) in
                    domain.keys.iter().zip(finite.lits(variable)).filter(|(_, lit)| **lit != Lit::FALSE)
                {
                    excluders(key).for_each(|guard| sat.add_clause(&[!guard, !lit]));
                }
                integers.extend((domain.sort == Sort::INT).then_some(variable));
                variable
            }));
        }
        if let Some(numerals) = self.shape.domains.of(Sort::INT) {
            core.describe_integers(self.border.origin(), &numerals.keys, &integers);
        }
    }

    fn add_lookups(&mut self, core: &mut Core, formulas: &Formulas, config: Config) {
        let (finite, sat, journal) = core.finite_with_journal();
        let variables = |terms: &[Formula]| {
            terms.iter().filter_map(|&term| self.variable(term)).collect::<SmallVec<[_; 3]>>()
        };
        let tables: Vec<_> = self.shape.tables.iter().map(|cells| finite.table(&variables(cells))).collect();
        // By table, value and argument: a lookup of that value.
        let mut probes = HashMap::new();
        for &(term, _) in &self.shape.terms {
            let (Some(Role::Lookup(table)), Some(result)) = (self.shape.role(term), self.variable(term))
            else {
                continue;
            };
            let (table, arguments) = (tables[table as usize], variables(formulas.args(term)));
            let citation = journal.is_on().then(|| journal.citation(Argument::Lookup(term)));
            citation.into_iter().for_each(|citation| sat.cite(citation));
            finite.lookup(sat, result, table, &arguments);
            if let Some(citation) = citation {
                journal.lookups.resize(finite.lookup_count(), citation);
                probes.extend(finite.value(result).map(|value| ((table, value, arguments[0]), term)));
            }
        }
        for row in if config.uses(Technique::Counting) { finite.injections(sat) } else { Vec::new() } {
            let number = journal.injections.len() as u32;
            for (variables, are_cells) in [(&row.arguments, false), (&row.cells, true)] {
                finite.all_different(sat, row.guard, variables, |sat, places| {
                    journal.cite_difference(sat, || Difference {
                        variables: places.map(|place| variables[place]),
                        shift: 0,
                        guard: row.guard,
                        source: if are_cells {
                            Apart::Cells(number, places)
                        } else {
                            Apart::Arguments(number, places)
                        },
                    })
                });
            }
            if journal.is_on() {
                let lookup = |(&value, &argument)| probes[&(row.table, value, argument)];
                let lookups = row.values.iter().zip(&row.arguments).map(lookup).collect();
                journal.injections.push((row, lookups));
            }
        }
    }

    /// `left = right + offset` for two different terms that are no `Plus`, if value literals can say it.
    #[inline]
    fn equality(
        &self,
        formulas: &Formulas,
        left: Formula,
        right: Formula,
        offset: &Integer,
    ) -> Option<Equality> {
        let (domains, shift) =
            (&self.shape.domains, i32::try_from(offset).ok().filter(|&shift| shift != i32::MIN)?);
        let has = |variable, value: Formula, shift: i32| match domains.of(Sort::INT) {
            Some(numerals) if value == domains.origin => {
                Some(Equality::Has(variable, numerals.place_of_key(shift.into())))
            }
            _ => Some(Equality::Has(variable, Some(domains.place(value)?))),
        };
        match (self.variable(left), self.variable(right)) {
            (Some(left_variable), Some(right)) => {
                let is_shiftable =
                    || domains.of(formulas.sort(left)).is_some_and(|domain| domain.is_contiguous());
                (shift == 0 || is_shiftable()).then_some(Equality::Between(left_variable, right, shift))
            }
            (Some(variable), None) => has(variable, right, shift),
            (None, Some(variable)) => has(variable, left, -shift),
            (None, None) => domains.place(left).and(domains.place(right)).map(|_| Equality::Never),
        }
    }

    #[inline]
    fn equality_of(&self, formulas: &Formulas, atom: Formula) -> Option<Equality> {
        let (Kind::Eq(offset), &[left, right]) = (formulas.kind(atom), formulas.args(atom)) else {
            return None;
        };
        self.equality(formulas, left, right, &formulas.integer(offset))
    }

    fn spend(&mut self, cost: usize) -> bool {
        self.spare.checked_sub(cost).map(|spare| self.spare = spare).is_some()
    }

    /// The literal of an unsigned atom, unless it is the closure's or the graph's.
    #[inline]
    pub fn atom(&mut self, core: &mut Core, formulas: &Formulas, atom: Formula) -> Option<Lit> {
        let (finite, sat, journal) = core.finite_with_journal();
        let cost = match formulas.kind(atom) {
            Kind::Apply(_) => return Some(finite.lits(self.variable(atom)?)[1]),
            Kind::Le(_) => finite.lits(self.bounded(formulas, atom)?).len(),
            Kind::Distinct if self.are_inner(formulas, formulas.args(atom)) => {
                formulas.args(atom).len().pow(2) / 2
            }
            _ => match self.equality_of(formulas, atom)? {
                Equality::Never => return Some(Lit::FALSE),
                Equality::Has(variable, Some(place)) => return Some(finite.lits(variable)[place]),
                Equality::Has(variable, None) => {
                    if finite.confined(variable) == Lit::TRUE {
                        return Some(Lit::FALSE);
                    }
                    let lit = sat.new_var().positive();
                    journal.cite(sat, about(formulas, atom));
                    sat.add_clause(&[!lit, !finite.confined(variable)]);
                    return Some(lit);
                }
                Equality::Between(left, right, 0) if left == right => return Some(Lit::TRUE),
                Equality::Between(..)
                    if formulas.args(atom).iter().all(|&side| self.shape.is_on_border(side)) =>
                {
                    return None;
                }
                Equality::Between(left, ..) => 2 * finite.lits(left).len(),
            },
        };
        (self.spend(cost) && self.comparisons.insert(atom)).then(|| sat.new_var().positive())
    }

    /// A clause has come to rely on a signed atom holding whenever its literal does.
    #[inline]
    pub fn rely_on(&mut self, core: &mut Core, formulas: &Formulas, atom: Formula, lit: Lit) {
        if !self.comparisons.contains(&atom.positive()) {
            return;
        }
        core.cite(about(formulas, atom));
        let args = formulas.args(atom);
        match (formulas.kind(atom), self.equality_of(formulas, atom)) {
            (_, Some(equality)) if atom.is_negated() => {
                self.deny(core, formulas, [args[0], args[1]], equality, (atom, lit))
            }
            (_, Some(Equality::Between(left, right, shift))) => {
                let (finite, sat) = core.finite();
                finite.equal(sat, lit, left, right, shift);
            }
            (Kind::Distinct, _) => self.deny_pairs(core, formulas, args, (atom, lit)),
            _ => self.bound(core, formulas, atom, lit),
        }
    }

    /// The variable that an ordering compares with the origin, if the graph does not need it anyway.
    fn bounded(&self, formulas: &Formulas, ordering: Formula) -> Option<Variable> {
        let place = formulas.args(ordering).iter().position(|&side| side == self.shape.domains.origin)?;
        let term = formulas.args(ordering)[1 - place];
        self.variable(term).filter(|_| !self.shape.is_ordered(term))
    }

    /// Makes `lit` rule out the values that break a signed ordering, and ask for one of the others.
    fn bound(&self, core: &mut Core, formulas: &Formulas, ordering: Formula, lit: Lit) {
        let (Some(variable), Some((left, _, most)), Some(numerals)) =
            (self.bounded(formulas, ordering), formulas.ordering(ordering), self.shape.domains.of(Sort::INT))
        else {
            unreachable!("it was taken as a bound")
        };
        let (finite, sat) = core.finite();
        let mut some_value = vec![!lit, !finite.confined(variable)];
        for (&key, &value) in numerals.keys.iter().zip(finite.lits(variable)) {
            match Integer::from(if left == self.shape.domains.origin { -key } else { key }) <= most {
                true => some_value.push(value),
                false => sat.add_clause(&[!lit, !value]),
            }
        }
        sat.add_clause(&some_value);
    }

    /// Makes the guard of a formula imply that its two `sides` are not equal in this way.
    fn deny(
        &mut self,
        core: &mut Core,
        formulas: &Formulas,
        sides: [Formula; 2],
        equality: Equality,
        (formula, guard): Guarded,
    ) {
        let (finite, sat, journal) = core.finite_with_journal();
        let (terms, variables, shift) = match equality {
            Equality::Never | Equality::Has(_, None) => return,
            // The value joins the graph of disequalities as a vertex of one colour.
            Equality::Has(variable, Some(place)) => {
                let (sort, term) =
                    (formulas.sort(sides[0]), sides[usize::from(self.variable(sides[0]).is_none())]);
                let value = *self.constants.entry((sort, place)).or_insert_with(|| {
                    let allowed: Vec<_> =
                        (0..finite.lits(variable).len()).map(|other| other == place).collect();
                    finite.variable(sat, &allowed, Lit::TRUE)
                });
                (
                    [term, self.shape.domains.of(sort).map_or(term, |domain| domain.values[place])],
                    [variable, value],
                    0,
                )
            }
            Equality::Between(left, right, shift) => (sides, [left, right], shift),
        };
        journal.cite_difference(sat, || Difference {
            variables,
            shift,
            guard,
            source: Apart::Stated(formula, terms),
        });
        finite.differ(sat, guard, variables[0], variables[1], shift);
    }

    /// Whether `equality` understands a term, whatever it is compared with.
    fn is_comparable(&self, formulas: &Formulas, term: Formula) -> bool {
        let (domains, (base, offset)) = (&self.shape.domains, formulas.split(term));
        let is_near = i16::try_from(&offset).is_ok();
        let is_shiftable =
            || offset.is_zero() || domains.of(Sort::INT).is_some_and(|numerals| numerals.is_contiguous());
        is_near && (domains.place(term).is_some() || (self.variable(base).is_some() && is_shiftable()))
    }

    /// Whether the closure has no use for a `distinct` of these terms.
    fn are_inner(&self, formulas: &Formulas, terms: &[Formula]) -> bool {
        let unknown =
            || terms.iter().map(|&term| formulas.base(term)).filter(|&base| self.variable(base).is_some());
        terms.iter().all(|&term| self.is_comparable(formulas, term))
            && !(unknown().next().is_some() && unknown().all(|base| self.shape.is_on_border(base)))
    }

    /// Makes `guard` imply that the finite ones among the terms of a `distinct` differ, and says whether that is enough.
    fn all_differ(&mut self, core: &mut Core, formulas: &Formulas, distinct: Formula, guard: Lit) -> bool {
        let terms = formulas.args(distinct);
        if terms.iter().all(|&term| self.shape.domains.is_literal(formulas, term)) {
            return true;
        }
        let finite: Vec<_> =
            terms.iter().copied().filter(|&term| self.is_comparable(formulas, term)).collect();
        if !self.spend(finite.len().pow(2) / 2) {
            return false;
        }
        self.deny_pairs(core, formulas, &finite, (distinct, guard));
        self.are_inner(formulas, terms)
    }

    fn deny_pairs(&mut self, core: &mut Core, formulas: &Formulas, terms: &[Formula], distinct: Guarded) {
        let split: Vec<_> = terms.iter().map(|&term| formulas.split(term)).collect();
        for (index, (left, from)) in split.iter().enumerate() {
            // Different offsets from one base differ anyway.
            for (right, to) in split[..index].iter().filter(|(right, _)| right != left) {
                let equality =
                    self.equality(formulas, *left, *right, &(to - from)).expect("the terms are comparable");
                self.deny(core, formulas, [*left, *right], equality, distinct);
            }
        }
    }
}
