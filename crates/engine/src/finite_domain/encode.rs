//! Making a finite-domain variable for each class of equal terms and a lookup for each nested application.

use finite::{Table, Variable};
use hashbrown::HashMap;
use sat::Lit;
use smallvec::SmallVec;
use terms::Sort;

use super::domains::sides;
use super::shape::Shape;
use crate::Config;
use crate::encode::{Obligations, Target};
use crate::formula::{Formula, Formulas, Kind, Symbol};
use crate::stop::{Stop, Stopped};

/// The cells of all tables: this many, and some more for each subformula. Only a predicate can have far
/// more cells than the input mentions, since any other cell needs a range clause.
const LEAST_CELLS: usize = 1 << 14;
const CELLS_A_FORMULA: usize = 8;

/// A function with its literal arguments; `None` marks the ones that index the table.
type Pattern = (Symbol, SmallVec<[Option<Formula>; 3]>);

pub struct Encoder<'a> {
    pub shape: &'a Shape,
    pub solver: finite::Solver,
    /// By formula.
    pub variables: Vec<Option<Variable>>,
    tables: HashMap<Pattern, Table>,
    spare_cells: usize,
}

impl<'a> Encoder<'a> {
    /// Encodes the terms, or returns `None` if one of them may lie outside its domain.
    pub fn new(
        formulas: &mut Formulas,
        shape: &'a Shape,
        config: Config,
        stop: Stop,
    ) -> Result<Option<Self>, Stopped> {
        let solver = finite::Solver::new(config.finite_sat_options());
        let mut encoder = Self {
            shape,
            solver,
            variables: vec![None; formulas.len()],
            tables: HashMap::new(),
            spare_cells: LEAST_CELLS + CELLS_A_FORMULA * shape.cone.len(),
        };
        let is_unknown = |term: &&Formula| {
            matches!(formulas.kind(**term), Kind::Constant(_) | Kind::Apply(_))
                && !shape.is_literal(formulas, **term)
        };
        let is_cell =
            |&term: &Formula| formulas.args(term).iter().all(|&arg| shape.is_literal(formulas, arg));
        let (cells, nested): (Vec<Formula>, Vec<Formula>) =
            shape.cone.iter().filter(is_unknown).partition(|term| is_cell(term));
        // Cells come first, so that the first decisions fall on them.
        if cells.iter().any(|&cell| encoder.cell(formulas, cell).is_none()) {
            return Ok(None);
        }
        for term in nested {
            stop.check()?;
            if encoder.application(formulas, term).is_none() {
                return Ok(None);
            }
        }
        Ok(Some(encoder))
    }

    /// The variable of a cell or constant, which only a range can confine.
    fn cell(&mut self, formulas: &Formulas, term: Formula) -> Option<Variable> {
        (formulas.sort(term) == Sort::BOOL || self.shape.range(term).is_some())
            .then(|| self.variable(formulas, term))
    }

    pub fn variable(&mut self, formulas: &Formulas, term: Formula) -> Variable {
        self.variables.resize(formulas.len(), None);
        let leader = self.shape.leader(term);
        let variable = *self.variables[leader.index()].get_or_insert_with(|| {
            match (formulas.sort(term), self.shape.range(term)) {
                (Sort::BOOL, _) => self.solver.boolean(),
                (_, Some(range)) => self.solver.variable(range),
                (sort, None) => self.solver.variable(&vec![true; self.shape.domain(sort).len()]),
            }
        });
        self.variables[term.index()] = Some(variable);
        variable
    }

    /// A nested application is confined by the cells that its arguments may select.
    fn application(&mut self, formulas: &mut Formulas, term: Formula) -> Option<()> {
        let Kind::Apply(symbol) = formulas.kind(term) else { return None };
        let literal = |&arg: &Formula| self.shape.is_literal(formulas, arg).then_some(arg);
        let pattern: Pattern = (symbol, formulas.args(term).iter().map(literal).collect());
        let unknown = formulas.args(term).iter().zip(&pattern.1).filter(|(_, literal)| literal.is_none());
        let arguments: SmallVec<[_; 3]> =
            unknown.map(|(arg, _)| self.variables[arg.index()]).collect::<Option<_>>()?;
        let table = match self.tables.get(&pattern) {
            Some(&table) => table,
            None => {
                let table = self.table(formulas, term, &pattern)?;
                *self.tables.entry(pattern).or_insert(table)
            }
        };
        let result = self.variable(formulas, term);
        self.solver.lookup(result, table, &arguments);
        Some(())
    }

    fn table(
        &mut self,
        formulas: &mut Formulas,
        term: Formula,
        (symbol, literals): &Pattern,
    ) -> Option<Table> {
        let choices = |(&arg, literal): (&Formula, &Option<Formula>)| match literal {
            Some(_) => vec![arg],
            None => self.shape.domain(formulas.sort(arg)).to_vec(),
        };
        let choices: Vec<_> = formulas.args(term).iter().zip(literals).map(choices).collect();
        let size = choices
            .iter()
            .try_fold(1, |size, values| Some(size * values.len()).filter(|&size| size <= self.spare_cells))?;
        self.spare_cells -= size;
        let (mut cells, mut args) = (Vec::with_capacity(size), vec![Formula::TRUE; choices.len()]);
        for mut index in 0..size {
            for (arg, values) in args.iter_mut().zip(&choices).rev() {
                (*arg, index) = (values[index % values.len()], index / values.len());
            }
            let cell = formulas.apply(*symbol, formulas.sort(term), &args);
            cells.push(self.cell(formulas, cell)?);
        }
        Some(self.solver.table(&cells))
    }

    /// The literal of `left = right` if a side is a literal, or else the two variables.
    fn compare(&mut self, formulas: &Formulas, left: Formula, right: Formula) -> Result<Lit, [Variable; 2]> {
        let (term, value) = if self.shape.is_literal(formulas, left) { (right, left) } else { (left, right) };
        if !self.shape.is_literal(formulas, value) {
            return Err([left, right].map(|side| self.variable(formulas, side)));
        }
        Ok(match self.shape.place(formulas, value) {
            Some(place) if !self.shape.is_literal(formulas, term) => {
                let variable = self.variable(formulas, term);
                self.solver.lits(variable)[place]
            }
            _ => Lit::TRUE.negated_if(term != value),
        })
    }

    /// Makes the terms differ pairwise unless `excuse` holds.
    fn differ(&mut self, formulas: &Formulas, terms: &[Formula], excuse: Lit) {
        for (index, &left) in terms.iter().enumerate() {
            for &right in &terms[..index] {
                match self.compare(formulas, left, right) {
                    Ok(equal) => self.solver.sat.add_clause(&[!equal, excuse]),
                    Err([left, right]) if excuse == Lit::FALSE => self.solver.different(left, right),
                    Err([left, right]) => self.solver.equal_implies(left, right, excuse),
                }
            }
        }
    }

    /// Takes a conjunct if it is a disequality or a `distinct`.
    pub fn assert_disequality(&mut self, formulas: &mut Formulas, root: Formula) -> bool {
        match (sides(formulas, root), formulas.kind(root), root.is_negated()) {
            (Some(sides), _, true) => self.differ(formulas, &sides, Lit::FALSE),
            (_, Kind::Distinct, false) => self.differ(formulas, formulas.args(root), Lit::FALSE),
            _ => return false,
        }
        true
    }
}

impl Target for Encoder<'_> {
    const HAS_FRESH_CONSTANTS: bool = false;

    fn new_lit(&mut self) -> Lit {
        self.solver.sat.new_var().positive()
    }

    #[inline]
    fn add_clause(&mut self, lits: &[Lit]) {
        self.solver.sat.add_clause(lits);
    }

    fn prefer(&mut self, lit: Lit) {
        self.solver.sat.prefer(lit);
    }

    fn atom(
        &mut self,
        formulas: &mut Formulas,
        atom: Formula,
        _: &mut Obligations,
        _: Stop,
    ) -> Result<Lit, Stopped> {
        Ok(match sides(formulas, atom) {
            Some([left, right]) => match self.compare(formulas, left, right) {
                Ok(lit) => lit,
                Err([left, right]) if left == right => Lit::TRUE,
                Err(_) => self.new_lit(),
            },
            None if formulas.kind(atom) == Kind::Distinct => self.new_lit(),
            None => {
                let variable = self.variable(formulas, atom);
                self.solver.lits(variable)[1]
            }
        })
    }

    fn rely_on(&mut self, formulas: &mut Formulas, atom: Formula, lit: Lit) {
        match sides(formulas, atom).map(|[left, right]| self.compare(formulas, left, right)) {
            Some(Err([left, right])) if atom.is_negated() => self.solver.equal_implies(left, right, !lit),
            Some(Err([left, right])) => self.solver.implies_equal(lit, left, right),
            None if formulas.kind(atom) == Kind::Distinct => self.differ(formulas, formulas.args(atom), !lit),
            _ => {}
        }
    }
}
