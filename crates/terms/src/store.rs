//! The term store: declarations, hash-consing and rollback.

use hashbrown::HashMap;

use crate::{ConsIndex, Integer, Op, Rational, Sort, SortError, Sorts, Value, fingerprint};

ids::id! {
    /// A term. Two terms of one store are written alike exactly when their ids are equal.
    pub struct Term
}

ids::id! {
    /// An uninterpreted function, predicate or constant.
    pub struct Function
}

impl Term {
    /// `true`
    pub const TRUE: Term = Term(0);
    /// `false`
    pub const FALSE: Term = Term(1);
}

/// The symbol at the root of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Head<'a> {
    /// A built-in operator.
    Op(Op),
    /// An uninterpreted function; a constant when there are no arguments.
    Apply(Function),
    /// An integer literal. It is negative only if it was written as one token, like `-3`.
    Numeral(&'a Integer),
    /// What only the theory of reals has. Its other operators are those of the integers.
    Real(Real<'a>),
}

/// A symbol that makes a real number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Real<'a> {
    /// A decimal, or a numeral where a real belongs.
    Literal(&'a Rational),
    /// `/`
    Quotient,
    /// `to_real`
    OfInteger,
}

/// An operator, or a function with parameters, in a form that [`Terms::call`] need not branch on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Callee(u32);

impl From<Op> for Callee {
    fn from(op: Op) -> Self {
        Self(op as u32)
    }
}

impl From<Function> for Callee {
    fn from(function: Function) -> Self {
        Self(FIRST_FUNCTION + function.0)
    }
}

impl Callee {
    /// `/`
    pub const QUOTIENT: Callee = Callee(Op::ALL.len() as u32);
    /// `to_real`
    pub const TO_REAL: Callee = Callee(Self::QUOTIENT.0 + 1);

    /// The operator or function.
    #[inline]
    pub fn head(self) -> Head<'static> {
        match Op::ALL.get(self.0 as usize) {
            Some(&op) => Head::Op(op),
            None if self.0 >= FIRST_FUNCTION => Head::Apply(Function(self.0 - FIRST_FUNCTION)),
            None => Head::Real(if self == Self::QUOTIENT { Real::Quotient } else { Real::OfInteger }),
        }
    }
}

/// No term has this id.
pub(crate) const UNSEEN: Term = Term(u32::MAX);

const NUMERAL: u32 = Callee::TO_REAL.0 + 1;
const FIRST_FUNCTION: u32 = NUMERAL + 1;
const INLINE_ARGS: usize = 2;
const SPILLED: u32 = INLINE_ARGS as u32 + 1;

#[derive(Clone, Copy, Debug)]
struct Node {
    /// The symbol's code, above two bits that hold the argument count or `SPILLED`.
    tag: u32,
    sort: Sort,
    /// The arguments, or the start and length of spilled arguments, or a numeral's index.
    data: [Term; INLINE_ARGS],
}

impl Node {
    #[inline]
    fn symbol(&self) -> u32 {
        self.tag >> 2
    }

    #[inline]
    fn args<'a>(&'a self, spilled: &'a [Term]) -> &'a [Term] {
        match self.tag & 3 {
            SPILLED => &spilled[self.data[0].index()..][..self.data[1].index()],
            count => &self.data[..count as usize],
        }
    }

    #[inline]
    fn fingerprint(&self, spilled: &[Term]) -> u32 {
        match self.tag & 3 {
            0 | SPILLED => fingerprint_of(self.tag, self.args(spilled)),
            _ => fingerprint_of(self.tag, &self.data),
        }
    }
}

#[inline(always)]
fn fingerprint_of(tag: u32, args: &[Term]) -> u32 {
    fingerprint(tag.into(), args.iter().map(|arg| arg.0))
}

/// Names and domains are laid end to end, so each starts where the previous declaration's ends.
#[derive(Clone, Copy, Debug)]
struct Declaration {
    name_end: usize,
    domain_end: u32,
    range: Sort,
    /// The term of a constant, which thus needs no entry in the index.
    constant: Term,
    /// The number of the member that it names, or `FREE` if a model may choose its value.
    member: u32,
}

const FREE: u32 = u32::MAX;

/// A state of the store that [`Terms::truncate`] can return to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mark {
    /// The number of terms.
    pub terms: usize,
    /// The number of functions.
    pub functions: usize,
    spilled: usize,
    numerals: usize,
    sorts: (usize, usize),
}

/// Owns all sorts, functions and terms of a problem.
#[derive(Clone, Debug)]
pub struct Terms {
    /// The sorts that functions and terms refer to.
    pub sorts: Sorts,
    nodes: Vec<Node>,
    spilled: Vec<Term>,
    /// Every term but the numerals and constants, which are found by other means.
    index: ConsIndex,
    /// The values of the literals, integer or real.
    numerals: Vec<Value>,
    numeral_terms: HashMap<Value, Term>,
    /// Each enumeration with its constructors, oldest first.
    enumerations: Vec<(Sort, Box<[Term]>)>,
    /// The oldest term of sort `Real`.
    first_real: Option<Term>,
    declarations: Vec<Declaration>,
    names: String,
    domains: Vec<Sort>,
    /// Scratch for substitution, by term. Between calls it is all `UNSEEN`.
    pub(crate) images: Vec<Term>,
}

impl Default for Terms {
    fn default() -> Self {
        Self::new()
    }
}

impl Terms {
    /// A store with the built-in sorts, `true` and `false`.
    pub fn new() -> Self {
        let mut terms = Self {
            sorts: Sorts::new(),
            nodes: Vec::new(),
            spilled: Vec::new(),
            index: ConsIndex::default(),
            numerals: Vec::new(),
            numeral_terms: HashMap::new(),
            enumerations: Vec::new(),
            first_real: None,
            declarations: Vec::new(),
            names: String::new(),
            domains: Vec::new(),
            images: Vec::new(),
        };
        for op in [Op::True, Op::False] {
            let node =
                Node { tag: Callee::from(op).0 << 2, sort: Sort::BOOL, data: [Term::TRUE; INLINE_ARGS] };
            terms.insert(terms.anchor(&[]), node);
        }
        terms
    }

    /// Makes a new function. The name is only for printing and need not be unique.
    #[inline]
    pub fn declare(&mut self, name: &str, domain: &[Sort], range: Sort) -> Function {
        let function = Function::from_index(self.declarations.len());
        let node = Node { tag: Callee::from(function).0 << 2, sort: range, data: [Term::TRUE; INLINE_ARGS] };
        let constant = if domain.is_empty() { self.push(node) } else { Term::TRUE };
        self.names.push_str(name);
        self.domains.extend_from_slice(domain);
        let (name_end, domain_end) = (self.names.len(), self.domains.len() as u32);
        self.declarations.push(Declaration { name_end, domain_end, range, constant, member: FREE });
        function
    }

    /// Declares a constant and returns its term.
    #[inline]
    pub fn declare_constant(&mut self, name: &str, sort: Sort) -> Term {
        let function = self.declare(name, &[], sort);
        self.declarations[function.index()].constant
    }

    /// Declares a constant whose value is [`Value::Element`] of `number`, unless a model gives it another.
    pub fn declare_member(&mut self, name: &str, sort: Sort, number: u32) -> Term {
        let function = self.declare(name, &[], sort);
        let declaration = &mut self.declarations[function.index()];
        declaration.member = number;
        declaration.constant
    }

    /// The number that [`Self::declare_member`] gave a constant.
    #[inline]
    pub fn member_number(&self, function: Function) -> Option<u32> {
        Some(self.declarations[function.index()].member).filter(|&number| number != FREE)
    }

    /// A new sort whose members are these constants and no others. There must be at least one.
    pub fn declare_enumeration(&mut self, name: &str, members: &[impl AsRef<str>]) -> Sort {
        let symbol = self.sorts.declare(name, 0);
        let sort = self.sorts.instance(symbol, &[]);
        let members =
            members.iter().zip(0..).map(|(name, number)| self.declare_member(name.as_ref(), sort, number));
        let members = members.collect();
        self.enumerations.push((sort, members));
        sort
    }

    /// Each enumeration with its members, oldest first.
    pub fn enumerations(&self) -> &[(Sort, Box<[Term]>)] {
        &self.enumerations
    }

    /// The members of a sort, if it is an enumeration.
    pub fn members(&self, sort: Sort) -> Option<&[Term]> {
        let position = self.enumerations.binary_search_by_key(&sort, |enumeration| enumeration.0).ok()?;
        Some(&self.enumerations[position].1)
    }

    /// Whether a model may give the sort any members.
    pub fn is_uninterpreted(&self, sort: Sort) -> bool {
        sort > Sort::REAL && self.members(sort).is_none()
    }

    /// Whether any term is a real number.
    #[inline]
    pub fn has_reals(&self) -> bool {
        self.first_real.is_some()
    }

    /// The term `(function args…)`, or the constant itself.
    pub fn apply(&mut self, function: Function, args: &[Term]) -> Result<Term, SortError> {
        if args.is_empty() && self.domain(function).is_empty() {
            return Ok(self.declarations[function.index()].constant);
        }
        self.call(function.into(), args)
    }

    /// The term `(op args…)`.
    pub fn op(&mut self, op: Op, args: &[Term]) -> Result<Term, SortError> {
        self.call(op.into(), args)
    }

    /// The term `(callee args…)`. Only a new term has its sorts checked.
    #[inline(always)]
    pub fn call(&mut self, callee: Callee, args: &[Term]) -> Result<Term, SortError> {
        if !(1..=INLINE_ARGS).contains(&args.len()) {
            return self.call_spilled(callee, args);
        }
        let (tag, data) = (callee.0 << 2 | args.len() as u32, [args[0], args[args.len() - 1]]);
        let anchor = self.anchor(&data);
        let is_same = |node: &Node| (node.tag == tag) & (node.data[0] == data[0]) & (node.data[1] == data[1]);
        match self.index.find(anchor, || fingerprint_of(tag, &data), |term| is_same(&self.nodes[term])) {
            Some(term) => Ok(Term::from_index(term)),
            None => {
                let sort = self.sort_of_call(callee, args)?;
                Ok(self.insert(anchor, Node { tag, sort, data }))
            }
        }
    }

    #[inline(never)]
    fn call_spilled(&mut self, callee: Callee, args: &[Term]) -> Result<Term, SortError> {
        let (tag, anchor) = (callee.0 << 2 | if args.is_empty() { 0 } else { SPILLED }, self.anchor(args));
        let is_same = |node: &Node| node.tag == tag && node.args(&self.spilled).iter().eq(args);
        if let Some(term) =
            self.index.find(anchor, || fingerprint_of(tag, args), |term| is_same(&self.nodes[term]))
        {
            return Ok(Term::from_index(term));
        }
        let sort = self.sort_of_call(callee, args)?;
        let data = [self.spilled.len(), args.len()].map(Term::from_index);
        self.spilled.extend_from_slice(args);
        Ok(self.insert(anchor, Node { tag, sort, data }))
    }

    /// The argument that a term is filed under. Numerals are passed over, since many terms share each.
    #[inline(always)]
    fn anchor(&self, args: &[Term]) -> usize {
        let indices = args.iter().map(|arg| arg.index());
        match self.numerals.is_empty() {
            true => indices.max(),
            false => indices.filter(|&index| self.nodes[index].symbol() != NUMERAL).max(),
        }
        .unwrap_or(0)
    }

    /// The integer literal with this value.
    pub fn numeral(&mut self, value: Integer) -> Term {
        self.literal(Value::Int(value), Sort::INT)
    }

    /// The real literal with this value.
    pub fn real(&mut self, value: Rational) -> Term {
        self.literal(Value::Real(Box::new(value)), Sort::REAL)
    }

    fn literal(&mut self, value: Value, sort: Sort) -> Term {
        if let Some(&term) = self.numeral_terms.get(&value) {
            return term;
        }
        let data = [Term::from_index(self.numerals.len()); INLINE_ARGS];
        let term = self.push(Node { tag: NUMERAL << 2, sort, data });
        self.numerals.push(value.clone());
        self.numeral_terms.insert(value, term);
        term
    }

    /// `term` with other arguments, which have the sorts of its own.
    pub(crate) fn with_args(&mut self, term: Term, args: &[Term]) -> Term {
        let callee = Callee(self.nodes[term.index()].symbol());
        self.call(callee, args).expect("the sorts are unchanged")
    }

    #[inline(always)]
    fn insert(&mut self, anchor: usize, node: Node) -> Term {
        let term = self.push(node);
        self.index.file(anchor, term.index(), |term| self.nodes[term].fingerprint(&self.spilled));
        term
    }

    #[inline(always)]
    fn push(&mut self, node: Node) -> Term {
        let term = Term::from_index(self.nodes.len());
        if node.sort == Sort::REAL {
            self.first_real.get_or_insert(term);
        }
        self.nodes.push(node);
        self.index.add_node();
        term
    }

    /// The symbol at the root.
    #[inline]
    pub fn head(&self, term: Term) -> Head<'_> {
        let node = &self.nodes[term.index()];
        match node.symbol() {
            NUMERAL => match &self.numerals[node.data[0].index()] {
                Value::Int(value) => Head::Numeral(value),
                Value::Real(value) => Head::Real(Real::Literal(value)),
                _ => unreachable!("literals are numbers"),
            },
            callee => Callee(callee).head(),
        }
    }

    /// The arguments, in the order written.
    #[inline]
    pub fn args(&self, term: Term) -> &[Term] {
        self.nodes[term.index()].args(&self.spilled)
    }

    /// The sort of a term.
    #[inline]
    pub fn sort(&self, term: Term) -> Sort {
        self.nodes[term.index()].sort
    }

    /// Where a function's name and domain start.
    #[inline]
    fn starts(&self, function: usize) -> (usize, usize) {
        function.checked_sub(1).map_or((0, 0), |previous| {
            (self.declarations[previous].name_end, self.declarations[previous].domain_end as usize)
        })
    }

    /// The function's name, without quoting bars.
    pub fn name(&self, function: Function) -> &str {
        &self.names[self.starts(function.index()).0..self.declarations[function.index()].name_end]
    }

    /// The sorts of the function's parameters.
    #[inline]
    pub fn domain(&self, function: Function) -> &[Sort] {
        let end = self.declarations[function.index()].domain_end as usize;
        &self.domains[self.starts(function.index()).1..end]
    }

    /// The sort of the function's result.
    #[inline]
    pub fn range(&self, function: Function) -> Sort {
        self.declarations[function.index()].range
    }

    /// The number of terms; their indices are the numbers below it.
    #[inline]
    pub fn term_count(&self) -> usize {
        self.nodes.len()
    }

    /// The terms and functions, plus the arguments and parameters that are stored apart from them. Every
    /// index in the store is below this.
    #[inline]
    pub fn size(&self) -> usize {
        self.nodes.len() + self.spilled.len() + self.declarations.len() + self.domains.len()
    }

    /// The number of functions; their indices are the numbers below it.
    pub fn function_count(&self) -> usize {
        self.declarations.len()
    }

    /// The present state.
    #[inline]
    pub fn mark(&self) -> Mark {
        Mark {
            terms: self.nodes.len(),
            functions: self.declarations.len(),
            spilled: self.spilled.len(),
            numerals: self.numerals.len(),
            sorts: self.sorts.counts(),
        }
    }

    /// Forgets every sort, function and term made since `mark`. Their ids will be used again.
    pub fn truncate(&mut self, mark: Mark) {
        for (index, node) in self.nodes.iter().enumerate().skip(mark.terms) {
            let args = node.args(&self.spilled);
            if !args.is_empty() || node.symbol() < NUMERAL {
                self.index.remove(self.anchor(args), index, node.fingerprint(&self.spilled));
            }
        }
        self.index.truncate(mark.terms);
        for value in self.numerals.drain(mark.numerals..) {
            self.numeral_terms.remove(&value);
        }
        let (name_start, domain_start) = self.starts(mark.functions);
        self.names.truncate(name_start);
        self.domains.truncate(domain_start);
        self.declarations.truncate(mark.functions);
        self.nodes.truncate(mark.terms);
        self.spilled.truncate(mark.spilled);
        self.sorts.truncate(mark.sorts);
        while self.enumerations.pop_if(|(sort, _)| sort.index() >= mark.sorts.1).is_some() {}
        self.first_real.take_if(|term| term.index() >= mark.terms);
    }
}
