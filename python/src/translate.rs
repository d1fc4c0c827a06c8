//! Python's terms as the handles of one library solver.

use congrua::{Op, Solver};

use crate::OrderedMap;
use crate::error::{Error, Result, misuse};
use crate::names::Names;
use crate::term::{Function, Head, Images, Operator, Sort, Term, bottom_up};

/// A sort as the solver knows it.
pub struct KnownSort {
    pub name: String,
    handle: congrua::Sort,
    /// Those of an enumeration.
    pub member_names: Vec<String>,
    members: Vec<congrua::Term>,
}

/// A function as the solver knows it.
pub struct KnownFunction {
    pub name: String,
    pub handle: congrua::Function,
}

/// Declares each sort and function when it is first met, and builds each term once.
#[derive(Default)]
pub struct Translator {
    terms: Images<congrua::Term>,
    symbols: Symbols,
}

struct Symbols {
    sorts: OrderedMap<Sort, KnownSort>,
    functions: OrderedMap<Function, KnownFunction>,
    sort_names: Names,
    function_names: Names,
    /// Whether a model's member of an uninterpreted sort is declared as a constant, or refused.
    accepts_elements: bool,
}

/// A state that [`Translator::truncate`] can return to.
#[derive(Clone, Copy)]
pub struct Mark {
    terms: usize,
    sorts: usize,
    functions: usize,
    sort_names: usize,
    function_names: usize,
}

impl Translator {
    pub fn for_printing() -> Self {
        Self { terms: Images::default(), symbols: Symbols { accepts_elements: true, ..Symbols::default() } }
    }

    /// Every call must be given the same solver.
    pub fn term(&mut self, solver: &mut Solver, term: &Term) -> Result<congrua::Term> {
        bottom_up(term, &mut self.terms, |term, args| self.symbols.build(solver, term, args))
    }

    pub fn function(&mut self, solver: &mut Solver, function: &Function) -> Result<congrua::Function> {
        self.symbols.function(solver, function)
    }

    /// The declared sorts that have been met, oldest first.
    pub fn sorts(&self) -> &OrderedMap<Sort, KnownSort> {
        &self.symbols.sorts
    }

    /// The functions and constants that have been met, oldest first.
    pub fn functions(&self) -> &OrderedMap<Function, KnownFunction> {
        &self.symbols.functions
    }

    pub fn mark(&self) -> Mark {
        Mark {
            terms: self.terms.len(),
            sorts: self.symbols.sorts.len(),
            functions: self.symbols.functions.len(),
            sort_names: self.symbols.sort_names.count(),
            function_names: self.symbols.function_names.count(),
        }
    }

    /// Forgets what was met since `mark`, as it must when the solver frees the handles.
    pub fn truncate(&mut self, mark: Mark) {
        self.terms.truncate(mark.terms);
        self.symbols.sorts.truncate(mark.sorts);
        self.symbols.functions.truncate(mark.functions);
        self.symbols.sort_names.truncate(mark.sort_names);
        self.symbols.function_names.truncate(mark.function_names);
    }
}

impl Default for Symbols {
    fn default() -> Self {
        let (sorts, functions, accepts_elements) = Default::default();
        let (sort_names, function_names) = (Names::of_sorts(), Names::of_functions());
        Self { sorts, functions, sort_names, function_names, accepts_elements }
    }
}

impl Symbols {
    fn sort(&mut self, solver: &mut Solver, sort: &Sort) -> Result<congrua::Sort> {
        Ok(match sort {
            Sort::Bool => congrua::Sort::BOOL,
            Sort::Int => congrua::Sort::INT,
            Sort::Real => congrua::Sort::REAL,
            Sort::Declared(_) if let Some(known) = self.sorts.get(sort) => known.handle,
            Sort::Declared(_) => {
                let name = self.sort_names.take(sort.name());
                let member_names: Vec<_> =
                    sort.members().iter().map(|member| self.function_names.take(member)).collect();
                let (handle, members) = match &member_names.iter().map(String::as_str).collect::<Vec<_>>()[..]
                {
                    [] => (solver.declare_sort(&name), Vec::new()),
                    names => solver.declare_enumeration(&name, names)?,
                };
                self.sorts.insert(sort.clone(), KnownSort { name, handle, member_names, members });
                handle
            }
        })
    }

    fn function(&mut self, solver: &mut Solver, function: &Function) -> Result<congrua::Function> {
        if let Some(known) = self.functions.get(function) {
            return Ok(known.handle);
        }
        let domain =
            function.domain().iter().map(|sort| self.sort(solver, sort)).collect::<Result<Vec<_>>>()?;
        let range = self.sort(solver, function.range())?;
        let name = self.function_names.take(function.name());
        let handle = solver.declare_function(&name, &domain, range)?;
        self.functions.insert(function.clone(), KnownFunction { name, handle });
        Ok(handle)
    }

    fn element(&mut self, solver: &mut Solver, term: &Term, number: u32) -> Result<congrua::Term> {
        self.sort(solver, term.sort())?;
        if let Some(&member) = self.sorts[term.sort()].members.get(number as usize) {
            return Ok(member);
        }
        if !self.accepts_elements {
            misuse!(
                "{term} has a meaning only in its model; compare with a constant of sort {}",
                term.sort()
            );
        }
        let constant =
            self.function(solver, &Function::declare(term.to_string(), Vec::new(), term.sort().clone()))?;
        Ok(solver.apply(constant, &[])?)
    }

    fn build(&mut self, solver: &mut Solver, term: &Term, args: &[congrua::Term]) -> Result<congrua::Term> {
        let built = match term.head() {
            Head::Operator(operator) => operate(solver, *operator, args),
            Head::Function(function) => {
                let function = self.function(solver, function)?;
                solver.apply(function, args)
            }
            Head::Truth(holds) => Ok(if *holds { congrua::Term::TRUE } else { congrua::Term::FALSE }),
            Head::Number(number) if *term.sort() == Sort::Real => Ok(solver.real((**number).clone())),
            Head::Number(number) => integer(solver, number.numerator()),
            Head::Element(number) => return self.element(solver, term, *number),
        };
        built.map_err(Error::from)
    }
}

type Built = std::result::Result<congrua::Term, congrua::Error>;

/// Standard SMT-LIB has no negative numerals.
fn integer(solver: &mut Solver, value: &congrua::Integer) -> Built {
    if *value >= congrua::Integer::ZERO {
        return Ok(solver.integer(value.clone()));
    }
    let magnitude = solver.integer(-value);
    solver.op(Op::Sub, &[magnitude])
}

/// The forms with too few arguments for standard SMT-LIB are replaced by what they mean.
fn operate(solver: &mut Solver, operator: Operator, args: &[congrua::Term]) -> Built {
    use Operator::*;
    match (operator, args) {
        (And, []) | (Distinct, [_]) => Ok(congrua::Term::TRUE),
        (Or, []) => Ok(congrua::Term::FALSE),
        (And | Or | Add | Mul, &[only]) => Ok(only),
        _ if let Some(op) = operator.op() => solver.op(op, args),
        (ToReal, _) => solver.to_real(args[0]),
        _ => solver.divide(args[0], args[1]),
    }
}
