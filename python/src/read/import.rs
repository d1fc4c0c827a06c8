//! The reader's store of terms, copied into Python's.

use smallvec::smallvec;
use smtlib::print;
use terms::{Head, Op, Real, Terms};

use super::Given;
use crate::error::Result;
use crate::term::{Args, Function, Operator, Sort, Term};

/// The image of each sort, function and term, by its index.
pub struct Import {
    sorts: Vec<Sort>,
    functions: Vec<Function>,
    terms: Vec<Term>,
}

impl Import {
    pub fn new(store: &Terms, given: &Given) -> Result<Self> {
        let sorts = store.sorts.all().map(|sort| import_sort(store, given, sort)).collect();
        let mut import = Self { sorts, functions: Vec::new(), terms: Vec::new() };
        for function in (0..store.function_count()).map(terms::Function::from_index) {
            import.functions.push(import.import_function(store, given, function));
        }
        for term in (0..store.term_count()).map(terms::Term::from_index) {
            import.terms.push(import.import_term(store, term)?);
        }
        Ok(import)
    }

    pub fn sort(&self, sort: terms::Sort) -> Sort {
        self.sorts[sort.index()].clone()
    }

    pub fn function(&self, function: terms::Function) -> Function {
        self.functions[function.index()].clone()
    }

    pub fn term(&self, term: terms::Term) -> Term {
        self.terms[term.index()].clone()
    }

    /// After a `reset`, a script may use a given name for something else.
    fn import_function(&self, store: &Terms, given: &Given, function: terms::Function) -> Function {
        let domain: Vec<_> = store.domain(function).iter().map(|&sort| self.sort(sort)).collect();
        let (name, range) = (store.name(function), self.sort(store.range(function)));
        let given = given.function(name).filter(|given| given.domain() == domain && *given.range() == range);
        given.cloned().unwrap_or_else(|| Function::declare(name.into(), domain, range))
    }

    fn import_term(&self, store: &Terms, term: terms::Term) -> Result<Term> {
        let args: Args = store.args(term).iter().map(|&arg| self.term(arg)).collect();
        match store.head(term) {
            Head::Op(op) => operate(op, args),
            Head::Apply(function) if let Some(number) = store.member_number(function) => {
                Ok(Term::element(number, self.sort(store.sort(term))))
            }
            Head::Apply(function) => Term::apply(&self.functions[function.index()], args),
            Head::Numeral(value) => Ok(Term::integer(value.clone())),
            Head::Real(Real::Literal(value)) => Ok(Term::number(value.clone(), Sort::Real)),
            Head::Real(Real::Quotient) => from_the_left(Operator::Divide, &args),
            Head::Real(Real::OfInteger) => args[0].clone().convert(&Sort::Real),
        }
    }
}

fn import_sort(store: &Terms, given: &Given, sort: terms::Sort) -> Sort {
    let name = match store.sorts.parts(sort) {
        _ if sort == terms::Sort::BOOL => return Sort::Bool,
        _ if sort == terms::Sort::INT => return Sort::Int,
        _ if sort == terms::Sort::REAL => return Sort::Real,
        (head, []) => store.sorts.name(head).to_owned(),
        _ => print::sort(&store.sorts, sort).to_string(),
    };
    let members = store.members(sort).into_iter().flatten().filter_map(|&member| match store.head(member) {
        Head::Apply(function) => Some(store.name(function).to_owned()),
        _ => None,
    });
    let members: Vec<_> = members.collect();
    let given = given.sort(&name).filter(|given| given.members() == members);
    given.cloned().unwrap_or_else(|| Sort::declare(name, members))
}

fn from_the_left(operator: Operator, args: &[Term]) -> Result<Term> {
    let binary = |left, right: &Term| Term::operate(operator, smallvec![left, right.clone()]);
    args[1..].iter().try_fold(args[0].clone(), binary)
}

/// Spells out SMT-LIB's chains and associativity, which Python's operators lack.
fn operate(op: Op, args: Args) -> Result<Term> {
    let Some(operator) = Operator::named(op.name()) else {
        return if op == Op::Abs { args[0].magnitude() } else { Ok(Term::truth(op == Op::True)) };
    };
    let binary = |left: Term, right: Term| Term::operate(operator, smallvec![left, right]);
    match op {
        _ if operator.arity().contains(&args.len()) => Term::operate(operator, args),
        Op::Xor | Op::Div => from_the_left(operator, &args),
        Op::Implies => {
            let mut backwards = args.into_iter().rev();
            let conclusion = backwards.next().expect("the reader checks arities");
            backwards.try_fold(conclusion, |conclusion, premise| binary(premise, conclusion))
        }
        _ => {
            let links = args.windows(2).map(|pair| binary(pair[0].clone(), pair[1].clone()));
            Term::operate(Operator::And, links.collect::<Result<_>>()?)
        }
    }
}
