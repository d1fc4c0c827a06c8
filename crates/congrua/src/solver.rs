//! The typed interface.

mod completion;
mod modelling;

use std::io::Write;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use smtlib::print;
use terms::{Callee, SortError, Terms};

pub use self::completion::Completion;
use crate::backend::Outside;
use crate::problem::{CoreOf, Problem};
use crate::{Answer, AnyValue, Error, Integer, Interpretation, Interrupter, Op, Options, Rational, Value};

/// Names one scope of one solver for the life of the process.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Stamp(u64);

impl Stamp {
    /// Marks the built-in handles, which every solver accepts.
    const EVERYWHERE: Stamp = Stamp(0);

    fn fresh() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        Stamp(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// A handle on a sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sort(terms::Sort, Stamp);

impl Sort {
    /// The truth values.
    pub const BOOL: Sort = Sort(terms::Sort::BOOL, Stamp::EVERYWHERE);
    /// The integers, of any size.
    pub const INT: Sort = Sort(terms::Sort::INT, Stamp::EVERYWHERE);
    /// The real numbers.
    pub const REAL: Sort = Sort(terms::Sort::REAL, Stamp::EVERYWHERE);
}

/// A handle on an uninterpreted function or predicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Function(terms::Function, Stamp);

/// A handle on a term. Live handles of one solver are equal exactly when their terms were built alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term(terms::Term, Stamp);

impl Term {
    /// `true`
    pub const TRUE: Term = Term(terms::Term::TRUE, Stamp::EVERYWHERE);
    /// `false`
    pub const FALSE: Term = Term(terms::Term::FALSE, Stamp::EVERYWHERE);
}

/// A scope that owns handles, and the number of terms that are older.
struct Owner {
    stamp: Stamp,
    older_terms: usize,
}

/// A stack of assertions, and the sorts, functions and terms that they are made of.
///
/// A handle lives as long as the scope that it was first made in, unless
/// [`Options::global_declarations`] is set. A dead or foreign handle gives [`Error::StaleHandle`].
///
/// ```
/// use congrua::{Answer, Op, Solver};
///
/// let mut solver = Solver::new();
/// let u = solver.declare_sort("U");
/// let (a, b) = (solver.declare_constant("a", u)?, solver.declare_constant("b", u)?);
/// let f = solver.declare_function("f", &[u], u)?;
/// let (fa, fb) = (solver.apply(f, &[a])?, solver.apply(f, &[b])?);
/// let differ = solver.op(Op::Distinct, &[fa, fb])?;
/// solver.assert(differ)?;
/// assert_eq!(solver.check()?, Answer::Sat);
/// assert_ne!(solver.value(a)?, solver.value(b)?);
///
/// let same = solver.op(Op::Eq, &[a, b])?;
/// assert_eq!(solver.check_assuming(&[same])?, Answer::Unsat);
/// assert_eq!(solver.core()?, [same]);
/// # Ok::<(), congrua::Error>(())
/// ```
pub struct Solver {
    terms: Terms,
    problem: Problem,
    /// Ascending, and never empty.
    owners: Vec<Owner>,
    assumptions: Vec<Term>,
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl std::fmt::Debug for Solver {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Solver").field("options", self.problem.options()).finish_non_exhaustive()
    }
}

impl Solver {
    /// A solver with default options.
    pub fn new() -> Self {
        Self::with_options(Options::default())
    }

    /// A solver with no assertions.
    pub fn with_options(options: Options) -> Self {
        let terms = Terms::new();
        let owners = [(Stamp::EVERYWHERE, 0), (Stamp::fresh(), terms.term_count())];
        let owners = owners.map(|(stamp, older_terms)| Owner { stamp, older_terms }).into();
        Self { terms, problem: Problem::new(options), owners, assumptions: Vec::new() }
    }

    fn stamp(&self) -> Stamp {
        self.owners[self.owners.len() - 1].stamp
    }

    fn live<T>(&self, id: T, stamp: Stamp) -> Result<T, Error> {
        self.owners.binary_search_by_key(&stamp, |owner| owner.stamp).map(|_| id).or(Err(Error::StaleHandle))
    }

    fn live_terms(&self, handles: &[Term]) -> Result<Vec<terms::Term>, Error> {
        handles.iter().map(|term| self.live(term.0, term.1)).collect()
    }

    fn formulas(&self, handles: &[Term]) -> Result<Vec<terms::Term>, Error> {
        let formulas = self.live_terms(handles)?;
        match formulas.iter().map(|&term| self.terms.sort(term)).find(|&sort| sort != terms::Sort::BOOL) {
            None => Ok(formulas),
            Some(sort) => {
                let sort = print::sort(&self.terms.sorts, sort);
                Err(Error::IllSorted(format!("expected a formula, found a term of sort {sort}")))
            }
        }
    }

    fn handle(&self, term: terms::Term) -> Term {
        let owner = self.owners.partition_point(|owner| owner.older_terms <= term.index()) - 1;
        Term(term, self.owners[owner].stamp)
    }

    fn ill_sorted(&self, head: &str, error: SortError) -> Error {
        Error::IllSorted(match error {
            SortError::Arity { .. } => format!("`{head}`: {error}"),
            SortError::Argument { position, expected, found } => {
                let [expected, found] = [expected, found].map(|sort| print::sort(&self.terms.sorts, sort));
                format!("argument {} of `{head}` has sort {found}, not {expected}", position + 1)
            }
        })
    }

    /// A new uninterpreted sort. Names are only for messages and printing, and need not be unique.
    pub fn declare_sort(&mut self, name: &str) -> Sort {
        let symbol = self.terms.sorts.declare(name, 0);
        Sort(self.terms.sorts.instance(symbol, &[]), self.stamp())
    }

    /// A new constant.
    pub fn declare_constant(&mut self, name: &str, sort: Sort) -> Result<Term, Error> {
        let sort = self.live(sort.0, sort.1)?;
        Ok(Term(self.terms.declare_constant(name, sort), self.stamp()))
    }

    /// A new function, or a predicate if `range` is [`Sort::BOOL`].
    pub fn declare_function(&mut self, name: &str, domain: &[Sort], range: Sort) -> Result<Function, Error> {
        let domain = domain.iter().map(|sort| self.live(sort.0, sort.1)).collect::<Result<Vec<_>, _>>()?;
        let range = self.live(range.0, range.1)?;
        Ok(Function(self.terms.declare(name, &domain, range), self.stamp()))
    }

    /// An integer literal.
    pub fn integer(&mut self, value: impl Into<Integer>) -> Term {
        let term = self.terms.numeral(value.into());
        self.handle(term)
    }

    /// A real literal.
    pub fn real(&mut self, value: impl Into<Rational>) -> Term {
        let term = self.terms.real(value.into());
        self.handle(term)
    }

    /// The term `(function args…)`. An integer may stand where a real belongs.
    pub fn apply(&mut self, function: Function, args: &[Term]) -> Result<Term, Error> {
        let (function, args) = (self.live(function.0, function.1)?, self.live_terms(args)?);
        let term =
            self.terms.apply(function, &args).or_else(|_| self.terms.call_coerced(function.into(), &args));
        term.map(|term| self.handle(term)).map_err(|error| self.ill_sorted(self.terms.name(function), error))
    }

    /// The term `(op args…)`, with SMT-LIB's meaning for any number of arguments. If one of them is real, the
    /// integers among them are made real too.
    pub fn op(&mut self, op: Op, args: &[Term]) -> Result<Term, Error> {
        self.call(op.name(), op.into(), args)
    }

    /// The real quotient `(/ dividend divisor)`.
    ///
    /// ```
    /// use congrua::{Answer, AnyValue, Op, Rational, Solver, Sort};
    ///
    /// let mut solver = Solver::new();
    /// let x = solver.declare_constant("x", Sort::REAL)?;
    /// let (one, three) = (solver.integer(1), solver.integer(3));
    /// let third = solver.divide(one, three)?;
    /// let equal = solver.op(Op::Eq, &[x, third])?;
    /// assert_eq!(solver.check_assuming(&[equal])?, Answer::Sat);
    /// assert_eq!(solver.any_value(x)?, AnyValue::Real(Rational::ONE / Rational::from(3)));
    /// # Ok::<(), congrua::Error>(())
    /// ```
    pub fn divide(&mut self, dividend: Term, divisor: Term) -> Result<Term, Error> {
        self.call("/", Callee::QUOTIENT, &[dividend, divisor])
    }

    /// An integer term as a real one.
    pub fn to_real(&mut self, term: Term) -> Result<Term, Error> {
        self.call("to_real", Callee::TO_REAL, &[term])
    }

    fn call(&mut self, name: &str, callee: Callee, args: &[Term]) -> Result<Term, Error> {
        let args = self.live_terms(args)?;
        let term = self.terms.call(callee, &args).or_else(|_| self.terms.call_coerced(callee, &args));
        term.map(|term| self.handle(term)).map_err(|error| self.ill_sorted(name, error))
    }

    /// A term as SMT-LIB text, with `let` for the parts that repeat.
    pub fn to_smtlib(&self, term: Term) -> Result<String, Error> {
        Ok(print::shared_term(&self.terms, self.live(term.0, term.1)?).to_string())
    }

    /// Gives the error that [`Self::assert`] would give, with no effect on later answers.
    pub fn admit(&mut self, formula: Term) -> Result<(), Error> {
        let formulas = self.formulas(&[formula])?;
        self.problem.admit(&self.terms, &formulas).map_err(|outside| outside.error)
    }

    /// Adds a formula to the innermost scope.
    ///
    /// After [`Error::Outside`] or [`Error::Integers`], `Sat` becomes `Unknown` until that scope is popped.
    pub fn assert(&mut self, formula: Term) -> Result<(), Error> {
        let formula = self.formulas(&[formula])?[0];
        self.problem.assert(&self.terms, formula).map_err(|outside| self.refuse(outside))
    }

    fn refuse(&mut self, outside: Outside) -> Error {
        self.problem.refuse();
        outside.error
    }

    /// Opens a scope.
    pub fn push(&mut self) {
        self.problem.push(&mut self.terms);
        if !self.problem.options().global_declarations {
            self.owners.push(Owner { stamp: Stamp::fresh(), older_terms: self.terms.term_count() });
        }
    }

    /// Closes the innermost scope, and frees its assertions and handles.
    pub fn pop(&mut self) -> Result<(), Error> {
        self.problem.pop(&mut self.terms)?;
        if !self.problem.options().global_declarations {
            self.owners.pop();
        }
        Ok(())
    }

    /// Decides the assertions.
    pub fn check(&mut self) -> Result<Answer, Error> {
        self.check_assuming(&[])
    }

    /// Decides the assertions together with any formulas that hold for this query only.
    pub fn check_assuming(&mut self, assumptions: &[Term]) -> Result<Answer, Error> {
        let formulas = self.formulas(assumptions)?;
        self.problem.admit(&self.terms, &formulas).map_err(|outside| outside.error)?;
        assumptions.clone_into(&mut self.assumptions);
        self.problem.check(&mut self.terms, &formulas, &mut |name, bounds| {
            log::info!("the objective {name} lies between {} and {}", bounds.lower, bounds.upper);
        })
    }

    /// After `Sat`: the value of any term that is not real, even one built since.
    pub fn value(&mut self, term: Term) -> Result<Value, Error> {
        self.any_value(term)?.try_into()
    }

    /// After `Sat`: the value of any term, even one built since.
    pub fn any_value(&mut self, term: Term) -> Result<AnyValue, Error> {
        self.problem.value(&self.terms, self.live(term.0, term.1)?).map(AnyValue::new)
    }

    /// After `Sat`: the table of a function that has nothing to do with reals.
    pub fn interpretation(&mut self, function: Function) -> Result<Interpretation, Error> {
        self.table(function, Value::try_from)
    }

    /// After `Sat`: the table of any function.
    pub fn any_interpretation(&mut self, function: Function) -> Result<Interpretation<AnyValue>, Error> {
        self.table(function, Ok)
    }

    fn table<V>(
        &mut self,
        function: Function,
        convert: fn(AnyValue) -> Result<V, Error>,
    ) -> Result<Interpretation<V>, Error> {
        let function = self.live(function.0, function.1)?;
        let model = self.problem.model(&self.terms)?;
        let convert = |value: &terms::Value| convert(AnyValue::new(value.clone()));
        let entries = model.table(function).into_iter();
        let entries = entries
            .map(|(args, value)| Ok((args.iter().map(convert).collect::<Result<_, _>>()?, convert(value)?)));
        let default = terms::Value::default_of(self.terms.range(function));
        let otherwise = convert(model.get(function, &[]).unwrap_or(&default))?;
        Ok(Interpretation { entries: entries.collect::<Result<_, Error>>()?, otherwise })
    }

    /// After `Unsat`: some of the assumptions, in their order, that contradict the assertions.
    pub fn core(&mut self) -> Result<Vec<Term>, Error> {
        let positions = self.problem.core(&self.terms, CoreOf::Assumptions)?;
        Ok(positions.into_iter().map(|position| self.assumptions[position]).collect())
    }

    /// After `Unsat`: writes an Alethe proof from the assertions and assumptions to the empty clause.
    ///
    /// It calls functions by their names, which a checker needs to be unique. Unless
    /// [`Options::eager_proofs`] is set, the first call is a search of its own, with the limits of a query.
    ///
    /// ```
    /// use congrua::{Answer, Op, Solver, Sort};
    ///
    /// let mut solver = Solver::new();
    /// let x = solver.declare_constant("x", Sort::INT)?;
    /// let below_itself = solver.op(Op::Lt, &[x, x])?;
    /// solver.assert(below_itself)?;
    /// assert_eq!(solver.check()?, Answer::Unsat);
    /// let mut proof = Vec::new();
    /// solver.write_proof(&mut proof)?;
    /// assert!(String::from_utf8_lossy(&proof).contains(":rule la_generic"));
    /// # Ok::<(), congrua::Error>(())
    /// ```
    pub fn write_proof(&mut self, mut out: impl Write) -> Result<(), Error> {
        self.problem.proof(&self.terms)?.write("", &mut out).map_err(Error::WriteProof)
    }

    /// Changes the options for later queries, except [`Options::engine`] and
    /// [`Options::global_declarations`], which are fixed when the solver is made.
    pub fn set_options(&mut self, mut options: Options) {
        self.problem.configure(|old| {
            (options.engine, options.global_declarations) = (old.engine, old.global_declarations);
            *old = options;
        });
    }

    /// Changes [`Options::timeout`] for later queries.
    pub fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.problem.configure(|options| options.timeout = timeout);
    }

    /// A handle that another thread can stop queries with.
    pub fn interrupter(&self) -> Interrupter {
        self.problem.watchdog.interrupter()
    }

    /// Named counters, summed over all queries. The names may change between versions.
    pub fn statistics(&self) -> Vec<(&'static str, u64)> {
        self.problem.statistics()
    }
}
