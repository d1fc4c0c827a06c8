//! From terms to a negation normal form over identities, linear in the size of the term DAG.
//!
//! Each Boolean term gets two formulas: one that says it is true and one that says it is false. Each
//! may use fresh symbols of its own, since neither is ever negated.

use std::ops::Range;
use std::sync::atomic::AtomicBool;

use terms::{Head, Op, Sort, Term, Terms};

use super::closure::{Class, Closure, Identity};
use super::{Stopped, poll};

/// A formula of one [`Formulas`].
pub(super) type Formula = u32;

#[derive(Clone, Debug)]
pub(super) enum Shape {
    Equal(Identity),
    Unequal(Identity),
    All(Range<u32>),
    Any(Range<u32>),
}

/// The two formulas of a Boolean term.
#[derive(Clone, Copy, Debug, Default)]
struct Sides {
    holds: Formula,
    fails: Formula,
}

impl std::ops::Not for Sides {
    type Output = Self;

    fn not(self) -> Self {
        Self { holds: self.fails, fails: self.holds }
    }
}

/// The translation of one query.
#[derive(Debug, Default)]
pub(super) struct Formulas {
    shapes: Vec<Shape>,
    /// By formula: whether all its identities are negated.
    negative: Vec<bool>,
    parts: Vec<Formula>,
    /// The assertions, and the definitions of fresh constants.
    required: Vec<Formula>,
    /// The subterms of the assertions, arguments first.
    subterms: Vec<Term>,
    /// By term: its value. A Boolean has one only if it is an application or an argument of one.
    classes: Vec<Option<Class>>,
}

impl Formulas {
    /// Translates the conjunction of `roots`, and makes its terms in `closure`.
    pub fn translate(
        terms: &Terms,
        roots: &[Term],
        closure: &mut Closure,
        stop: &AtomicBool,
    ) -> Result<Self, Stopped> {
        let count = roots.iter().map(|root| root.index() + 1).max().unwrap_or(0);
        let mut reached = vec![false; count];
        roots.iter().for_each(|root| reached[root.index()] = true);
        for term in (0..count).rev().map(Term::from_index) {
            if reached[term.index()] {
                terms.args(term).iter().for_each(|arg| reached[arg.index()] = true);
            }
        }
        let mut translator = Translator {
            terms,
            closure,
            formulas: Formulas { classes: vec![None; count], ..Formulas::default() },
            sides: vec![Sides::default(); count],
            two_valued: vec![false; count],
        };
        for term in (0..count).filter(|&index| reached[index]).map(Term::from_index) {
            poll(stop)?;
            translator.translate(term);
        }
        let Translator { mut formulas, sides, .. } = translator;
        formulas.required.extend(roots.iter().map(|root| sides[root.index()].holds));
        Ok(formulas)
    }

    pub fn count(&self) -> usize {
        self.shapes.len()
    }

    pub fn shape(&self, formula: Formula) -> &Shape {
        &self.shapes[formula as usize]
    }

    pub fn parts(&self, range: &Range<u32>) -> &[Formula] {
        &self.parts[range.start as usize..range.end as usize]
    }

    pub fn is_negative(&self, formula: Formula) -> bool {
        self.negative[formula as usize]
    }

    pub fn required(&self) -> &[Formula] {
        &self.required
    }

    pub fn subterms(&self) -> &[Term] {
        &self.subterms
    }

    pub fn class(&self, term: Term) -> Class {
        self.classes[term.index()].expect("applications and their arguments have values")
    }

    fn add(&mut self, shape: Shape) -> Formula {
        self.negative.push(match &shape {
            Shape::Equal(_) => false,
            Shape::Unequal(_) => true,
            Shape::All(parts) | Shape::Any(parts) => {
                self.parts(parts).iter().all(|&part| self.is_negative(part))
            }
        });
        self.shapes.push(shape);
        self.shapes.len() as Formula - 1
    }

    fn connect(&mut self, shape: fn(Range<u32>) -> Shape, parts: &[Formula]) -> Formula {
        if let [only] = *parts {
            return only;
        }
        let start = self.parts.len() as u32;
        self.parts.extend_from_slice(parts);
        self.add(shape(start..self.parts.len() as u32))
    }

    fn all(&mut self, parts: &[Formula]) -> Formula {
        self.connect(Shape::All, parts)
    }

    fn any(&mut self, parts: &[Formula]) -> Formula {
        self.connect(Shape::Any, parts)
    }

    fn equal(&mut self, left: Class, right: Class) -> Formula {
        self.add(Shape::Equal((left, right)))
    }

    fn identity(&mut self, left: Class, right: Class) -> Sides {
        Sides { holds: self.equal(left, right), fails: self.add(Shape::Unequal((left, right))) }
    }

    fn and(&mut self, operands: &[Sides]) -> Sides {
        let (holds, fails): (Vec<_>, Vec<_>) =
            operands.iter().map(|sides| (sides.holds, sides.fails)).unzip();
        Sides { holds: self.all(&holds), fails: self.any(&fails) }
    }

    /// As two cases that exclude each other, so that each branch knows the condition.
    fn cases(&mut self, condition: Sides, then: Formula, otherwise: Formula) -> Formula {
        let cases = [self.all(&[condition.holds, then]), self.all(&[condition.fails, otherwise])];
        self.any(&cases)
    }

    fn ite(&mut self, condition: Sides, then: Sides, otherwise: Sides) -> Sides {
        Sides {
            holds: self.cases(condition, then.holds, otherwise.holds),
            fails: self.cases(condition, then.fails, otherwise.fails),
        }
    }

    /// As implications, which are Horn clauses for an equivalence of atoms.
    fn iff(&mut self, left: Sides, right: Sides) -> Sides {
        let implications = [self.any(&[left.fails, right.holds]), self.any(&[right.fails, left.holds])];
        Sides { holds: self.all(&implications), fails: self.cases(left, right.fails, right.holds) }
    }
}

struct Translator<'a> {
    terms: &'a Terms,
    closure: &'a mut Closure,
    formulas: Formulas,
    /// By Boolean term.
    sides: Vec<Sides>,
    /// By Boolean term: whether its value is required to be 0 or 1.
    two_valued: Vec<bool>,
}

impl Translator<'_> {
    fn translate(&mut self, term: Term) {
        let (args, is_formula) = (self.terms.args(term), self.terms.sort(term) == Sort::BOOL);
        self.formulas.subterms.push(term);
        match self.terms.head(term) {
            Head::Apply(function) => {
                let args: Vec<_> = args.iter().map(|&arg| self.argument(arg)).collect();
                let class = if args.is_empty() {
                    self.closure.constant()
                } else {
                    self.closure.apply(function.into(), args.into_iter())
                };
                self.formulas.classes[term.index()] = Some(class);
                if is_formula {
                    self.sides[term.index()] = self.formulas.identity(class, Class::ZERO);
                }
            }
            Head::Op(Op::Ite) if !is_formula => {
                let value = self.closure.constant();
                self.define(value, args[0], [args[1], args[2]].map(|arg| self.formulas.class(arg)));
                self.formulas.classes[term.index()] = Some(value);
            }
            Head::Op(op @ (Op::Eq | Op::Distinct)) if self.terms.sort(args[0]) != Sort::BOOL => {
                let args: Vec<_> = args.iter().map(|&arg| self.formulas.class(arg)).collect();
                self.sides[term.index()] = self.comparison(op, &args);
            }
            Head::Op(op) => {
                let operands = args.iter().map(|arg| self.sides[arg.index()]).collect();
                self.sides[term.index()] = self.connective(op, operands);
            }
            Head::Numeral(_) | Head::Real(_) => unreachable!("numbers are not admitted"),
        }
    }

    /// Requires `value = ite(condition, options…)`.
    fn define(&mut self, value: Class, condition: Term, options: [Class; 2]) {
        let [then, otherwise] = options.map(|option| self.formulas.equal(value, option));
        let definition = self.formulas.cases(self.sides[condition.index()], then, otherwise);
        self.formulas.required.push(definition);
    }

    /// The value of an argument. Elsewhere all that is not 0 is false, but congruence must see that two
    /// false arguments are equal, so a Boolean argument is 0 or 1.
    fn argument(&mut self, term: Term) -> Class {
        let index = term.index();
        if self.terms.sort(term) == Sort::BOOL && !std::mem::replace(&mut self.two_valued[index], true) {
            let value = *self.formulas.classes[index].get_or_insert_with(|| match term {
                Term::TRUE => Class::ZERO,
                Term::FALSE => Class::ONE,
                _ => self.closure.constant(),
            });
            if term != Term::TRUE && term != Term::FALSE {
                self.define(value, term, [Class::ZERO, Class::ONE]);
            }
        }
        self.formulas.class(term)
    }

    fn connective(&mut self, op: Op, mut operands: Vec<Sides>) -> Sides {
        let formulas = &mut self.formulas;
        match op {
            Op::True | Op::And => formulas.and(&operands),
            Op::False | Op::Or => {
                operands.iter_mut().for_each(|operand| *operand = !*operand);
                !formulas.and(&operands)
            }
            Op::Not => !operands[0],
            Op::Implies => {
                let last = operands.len() - 1;
                operands[last] = !operands[last];
                !formulas.and(&operands)
            }
            Op::Distinct if operands.len() > 2 => !formulas.and(&[]),
            Op::Xor | Op::Distinct => {
                operands[1..].iter().fold(operands[0], |sum, &next| !formulas.iff(sum, next))
            }
            Op::Eq => {
                let links: Vec<_> = operands.windows(2).map(|pair| formulas.iff(pair[0], pair[1])).collect();
                formulas.and(&links)
            }
            Op::Ite => formulas.ite(operands[0], operands[1], operands[2]),
            _ => unreachable!("integers are not admitted"),
        }
    }

    fn comparison(&mut self, op: Op, args: &[Class]) -> Sides {
        match (op, args) {
            (Op::Distinct, &[left, right]) => !self.formulas.identity(left, right),
            (Op::Distinct, _) => Sides { holds: self.all_differ(args), fails: self.two_agree(args) },
            _ => {
                let links: Vec<_> =
                    args.windows(2).map(|pair| self.formulas.identity(pair[0], pair[1])).collect();
                self.formulas.and(&links)
            }
        }
    }

    /// Avoids the n² pairs: `next` maps each argument to the following one, and `last` is 0 on the last
    /// and 1 on the others. If two were equal, so would their successors be, up to the last: 0 = 1.
    fn all_differ(&mut self, args: &[Class]) -> Formula {
        let (next, last) = (self.closure.fresh_symbol(), self.closure.fresh_symbol());
        let mut identities = Vec::new();
        let mut require = |symbol, arg, value| {
            identities.push(self.formulas.equal(self.closure.apply(symbol, [arg].into_iter()), value));
        };
        for pair in args.windows(2) {
            require(next, pair[0], pair[1]);
            require(last, pair[0], Class::ONE);
        }
        require(last, args[args.len() - 1], Class::ZERO);
        self.formulas.all(&identities)
    }

    /// Avoids the n² pairs: some argument equals a fresh witness, and so does an earlier one.
    fn two_agree(&mut self, args: &[Class]) -> Formula {
        let witness = self.closure.constant();
        let mut earlier = self.formulas.equal(args[0], witness);
        let mut cases = Vec::new();
        for &arg in &args[1..] {
            let here = self.formulas.equal(arg, witness);
            cases.push(self.formulas.all(&[here, earlier]));
            earlier = self.formulas.any(&[here, earlier]);
        }
        self.formulas.any(&cases)
    }
}
