//! The term that stands for each formula in the proof.

use engine::record::{Formula, Kind, MOST_PROVED, Parts};
use hashbrown::HashMap;
use smallvec::SmallVec;
use terms::{Integer, Op, Sort, Term};

use super::View;
use super::gates::Descents;
use super::images::MIXED;
use crate::Error;
use crate::alethe::{Gate, Literal, Ratio, slot};
use crate::linear::Form;
use crate::prover::{Expected, Proved, Prover};

/// What an unsigned formula or term is written as.
#[derive(Clone, Copy)]
pub(super) struct Spelling {
    pub literal: Literal,
    /// If it is a gate of the problem: the view in which its operands have the formula's arguments as images.
    pub view: Option<View>,
    /// Whether an equality has its sides the other way round.
    is_reversed: bool,
    /// For a conjunction: where its descents are.
    pub descents: u32,
}

impl Spelling {
    fn of(literal: Literal) -> Self {
        Self { literal, view: None, is_reversed: false, descents: 0 }
    }
}

#[derive(Default)]
pub(crate) struct Spellings {
    /// By formula, and back by term.
    known: Vec<Option<Spelling>>,
    sources: Vec<Option<Formula>>,
    /// By `distinct`: its arguments in the order of its spelling.
    operands: HashMap<Formula, Vec<Formula>>,
    pub(super) descents: Descents,
    /// By term, if a symmetry is broken: whether it may be a spelling.
    pub(super) faithful: Option<Vec<bool>>,
}

impl Spellings {
    #[inline]
    pub(super) fn get(&self, formula: Formula) -> Option<Spelling> {
        *self.known.get(formula.index())?
    }

    /// The first formula that was spelt as this literal.
    #[inline]
    pub fn source(&self, literal: Literal) -> Option<Formula> {
        match literal.atom() {
            Term::TRUE => Some(Formula::TRUE),
            atom => *self.sources.get(atom.index())?,
        }
        .map(|formula| formula.negated_if(literal.is_negated()))
    }

    /// For an equality that has been spelt.
    #[inline]
    pub fn is_reversed(&self, equality: Formula) -> bool {
        self.get(equality).is_some_and(|spelling| spelling.is_reversed)
    }

    /// For a `distinct` that has been spelt.
    pub fn operands(&self, distinct: Formula) -> &[Formula] {
        &self.operands[&distinct.positive()]
    }
}

impl Prover<'_> {
    /// The literal of a formula.
    #[inline]
    pub fn spell(&mut self, formula: Formula) -> Proved<Literal> {
        let spelling = self.spellings.get(formula).map_or_else(|| self.spell_all(formula.positive()), Ok)?;
        Ok(spelling.literal.negated_if(formula.is_negated()))
    }

    /// The term of a formula, or of a term of another sort that is neither a `Plus` nor zero.
    #[inline]
    pub fn spell_base(&mut self, formula: Formula) -> Proved<Term> {
        let literal = self.spell(formula)?;
        Ok(if literal == Literal::FALSE { Term::FALSE } else { self.store().term(literal) })
    }

    /// The term of any formula or term, which must have this sort.
    #[inline]
    pub fn spell_term(&mut self, formula: Formula, sort: Sort) -> Proved<Term> {
        if !sort.is_numeric() {
            return self.spell_base(formula);
        }
        let (base, offset) = self.formulas().split(formula);
        let (offset, false) = self.images.measure(offset, sort)? else {
            return Err(Error::Uncovered(MIXED).into());
        };
        self.shifted(base, offset, sort)
    }

    fn shifted(&mut self, base: Formula, offset: Ratio, sort: Sort) -> Proved<Term> {
        if base == Formula::ZERO {
            return Ok(self.store().number(offset, sort));
        }
        let base = self.spell_base(base)?;
        if self.store().sort(base) != sort {
            return Err(Error::Uncovered(MIXED).into());
        } else if offset.is_zero() {
            return Ok(base);
        }
        let offset = self.store().number(offset, sort);
        Ok(self.store().op(Op::Add, &[base, offset]))
    }

    pub fn check_distinct_size(&self, distinct: Literal) -> Proved<()> {
        if self.builder.store.args(distinct.atom()).len() > MOST_PROVED {
            Err(Error::LargeDistinct.into())
        } else {
            Ok(())
        }
    }

    fn spell_all(&mut self, root: Formula) -> Proved<Spelling> {
        let mut stack: SmallVec<[_; 8]> = smallvec::smallvec![(root, false)];
        while let Some((formula, has_arguments)) = stack.pop() {
            let spelling = match self.spellings.get(formula) {
                Some(_) => continue,
                None if has_arguments => Some(self.build(formula)?),
                None => self.adopt_gate(formula),
            };
            let Some(spelling) = spelling else {
                let formulas = self.formulas();
                let bases = formulas
                    .args(formula)
                    .iter()
                    .map(|&arg| formulas.base(formulas.summand(arg).0).positive());
                stack.push((formula, true));
                stack.extend(
                    bases
                        .filter(|&base| base != Formula::ZERO && self.spellings.get(base).is_none())
                        .map(|base| (base, false)),
                );
                continue;
            };
            let (atom, signed) = (spelling.literal.atom(), formula.negated_if(spelling.literal.is_negated()));
            *slot(&mut self.spellings.known, formula.index()) = Some(spelling);
            slot(&mut self.spellings.sources, atom.index()).get_or_insert(signed);
            self.images.give(atom, signed);
        }
        self.spellings.get(root).expected()
    }

    /// The creator of a formula, if it may be its spelling.
    fn candidate(&self, formula: Formula) -> Option<(Literal, View)> {
        let is_faithful = |literal: Literal| {
            self.spellings.faithful.as_ref().is_none_or(|faithful| faithful[literal.atom().index()])
        };
        self.creator(formula).filter(|&(literal, _)| is_faithful(literal))
    }

    /// A connective of the problem serves as it is, whatever the terms below it are.
    fn adopt_gate(&mut self, formula: Formula) -> Option<Spelling> {
        let kind = self.formulas().kind(formula);
        (matches!(kind, Kind::And | Kind::Iff | Kind::Ite) && self.formulas().sort(formula) == Sort::BOOL)
            .then_some(())?;
        let (literal, view) = self.candidate(formula)?;
        let descents = match (kind, Gate::of(self.store(), literal.atom())?) {
            (Kind::And, _) => self.descend(formula, literal, Some(view))?,
            (Kind::Iff, Gate::Equivalence | Gate::Xor) | (Kind::Ite, Gate::Ite) => {
                self.has_operands(literal, formula, view).then_some(0)?
            }
            _ => return None,
        };
        Some(Spelling { view: Some(view), descents, ..Spelling::of(literal) })
    }

    /// Whether the images of a gate's operands are the arguments of a formula, but for their order and signs.
    pub(super) fn has_operands(&self, gate: Literal, formula: Formula, view: View) -> bool {
        let store = &self.builder.store;
        let images = store
            .args(gate.atom())
            .iter()
            .map(|&arg| Some(self.image_in(store.literal(arg), view)?.positive()));
        let mut images: SmallVec<[_; 3]> = images.collect();
        let mut args: SmallVec<[_; 3]> =
            self.formulas().args(formula).iter().map(|arg| Some(arg.positive())).collect();
        images.sort_unstable();
        args.sort_unstable();
        images == args
    }

    /// Spells a formula whose arguments have been.
    fn build(&mut self, formula: Formula) -> Proved<Spelling> {
        let (kind, args) =
            (self.formulas().kind(formula), SmallVec::<[_; 4]>::from_slice(self.formulas().args(formula)));
        let term = match kind {
            Kind::True => Term::TRUE,
            Kind::Constant(symbol) => {
                let function = self.images.function(symbol)?;
                self.store().constant(function)
            }
            Kind::Apply(symbol) => {
                let function = self.images.function(symbol)?;
                let arg = |(position, &arg)| {
                    self.spell_term(arg, self.builder.store.domain(function)[position as usize])
                };
                let args = (0u32..).zip(&args).map(arg).collect::<Proved<SmallVec<[_; 4]>>>()?;
                self.store().call(function.into(), &args)
            }
            Kind::Eq(_) | Kind::Le(_) => return self.build_comparison(formula),
            Kind::And => return self.build_conjunction(formula, &args),
            Kind::Iff => self.operation(Op::Eq, &args, Sort::BOOL)?,
            Kind::Ite => {
                let sort = self.common_sort(&[formula]);
                let parts = [
                    self.spell_base(args[0])?,
                    self.spell_term(args[1], sort)?,
                    self.spell_term(args[2], sort)?,
                ];
                self.store().op(Op::Ite, &parts)
            }
            Kind::Distinct => {
                let operands = self
                    .candidate(formula)
                    .and_then(|(literal, _)| self.operands_of_distinct(literal.atom()));
                let operands =
                    operands.filter(|operands| operands.len() == args.len()).unwrap_or(args.to_vec());
                let term = self.operation(Op::Distinct, &operands, self.common_sort(&args))?;
                self.spellings.operands.insert(formula, operands);
                term
            }
            Kind::AtLeast(threshold) => {
                let addends = self.weigh(self.formulas().tally(&args).summands)?;
                let threshold = self.formulas().integer(threshold);
                let sides = [self.store().sum(&addends, Sort::INT), self.store().integer(threshold)];
                self.store().op(Op::Ge, &sides)
            }
            Kind::Sum if self.common_sort(&[formula]) == Sort::INT => {
                let mut addends = self.weigh(self.formulas().tally(&args[1..]).summands)?;
                addends.push(self.spell_term(args[0], Sort::INT)?);
                self.store().sum(&addends, Sort::INT)
            }
            Kind::Sum => return Err(Error::Uncovered(MIXED).into()),
            Kind::Zero | Kind::Plus(_) | Kind::Weighted(_) => return None.expected(),
        };
        Ok(Spelling::of(Literal::positive(term)))
    }

    fn operation(&mut self, op: Op, args: &[Formula], sort: Sort) -> Proved<Term> {
        let args =
            args.iter().map(|&arg| self.spell_term(arg, sort)).collect::<Proved<SmallVec<[_; 4]>>>()?;
        Ok(self.store().op(op, &args))
    }

    /// The formulas of the arguments of a `distinct` that the engine has kept whole.
    pub(super) fn operands_of_distinct(&self, term: Term) -> Option<Vec<Formula>> {
        let store = &self.builder.store;
        (store.operator(term) == Some(Op::Distinct)).then_some(())?;
        match self
            .simplifier
            .parts(self.images.copy(term)?)
            .filter(|_| store.args(term).len() > 2 && store.sort(store.args(term)[0]).is_numeric())
        {
            Some(Parts::Operands(operands)) => Some(operands.clone()),
            Some(Parts::Pairs(_)) => None,
            None => store.args(term).iter().map(|&arg| self.image(arg)).collect(),
        }
    }

    /// As the negation of an `or` if that has fewer negated operands, since each costs two steps.
    fn build_conjunction(&mut self, formula: Formula, args: &[Formula]) -> Proved<Spelling> {
        let literals = args.iter().map(|&arg| self.spell(arg)).collect::<Proved<Vec<_>>>()?;
        let is_dual = 2 * literals.iter().filter(|literal| literal.is_negated()).count() > literals.len();
        let operands: Vec<_> =
            literals.iter().map(|literal| self.store().term(literal.negated_if(is_dual))).collect();
        let literal = Literal::positive(self.store().op(if is_dual { Op::Or } else { Op::And }, &operands))
            .negated_if(is_dual);
        Ok(Spelling { descents: self.descend(formula, literal, None).expected()?, ..Spelling::of(literal) })
    }

    fn build_comparison(&mut self, formula: Formula) -> Proved<Spelling> {
        let comparison = self.formulas().comparison(formula).expected()?;
        let (sides, is_equality) = ([comparison.left, comparison.right], comparison.is_equality);
        let sort = self.common_sort(&sides);
        let bases = [self.spell_term(sides[0], sort)?, self.spell_term(sides[1], sort)?];
        if let Some((literal, _)) = self.candidate(formula)
            && let Some(is_reversed) = self.compares(literal, bases, is_equality)
        {
            return Ok(Spelling { is_reversed, ..Spelling::of(literal) });
        } else if !sort.is_numeric() {
            return Ok(Spelling::of(self.store().equal(bases[0], bases[1])));
        }
        // An equality with a number has that on the right, as people write it.
        let is_reversed = is_equality && sides[0] == Formula::ZERO;
        let offset: Integer = if is_reversed { -comparison.offset } else { comparison.offset };
        let (offset, is_strict) = self.images.measure(offset, sort)?;
        let op = match (is_equality, is_strict) {
            (true, true) => return Err(Error::Uncovered(MIXED).into()),
            (true, false) => Op::Eq,
            (false, true) => Op::Lt,
            (false, false) => Op::Le,
        };
        let operands =
            [bases[usize::from(is_reversed)], self.shifted(sides[usize::from(!is_reversed)], offset, sort)?];
        Ok(Spelling { is_reversed, ..Spelling::of(Literal::positive(self.store().op(op, &operands))) })
    }

    /// If an atom relates just these two terms, each taken once: whether it has them the other way round.
    fn compares(&self, atom: Literal, bases: [Term; 2], is_equality: bool) -> Option<bool> {
        let (store, op) = (&self.builder.store, self.builder.store.operator(atom.atom())?);
        let &[left, right] = store.args(atom.atom()) else { return None };
        let has_op = if is_equality {
            op == Op::Eq && !atom.is_negated()
        } else {
            matches!(op, Op::Le | Op::Lt | Op::Ge | Op::Gt)
        };
        (has_op && store.sort(left) == store.sort(bases[0])).then_some(())?;
        if !store.sort(left).is_numeric() {
            return [bases, [bases[1], bases[0]]]
                .iter()
                .position(|&sides| sides == [left, right])
                .map(|place| place == 1);
        }
        let [own, wanted] =
            [[left, right], bases].map(|sides| Form::of_difference(store, sides[0], sides[1]).monomials);
        let is_opposite =
            |(own, wanted): (&(Term, Ratio), &(Term, Ratio))| own.0 == wanted.0 && own.1 == -&wanted.1;
        (own == wanted || (own.len() == wanted.len() && own.iter().zip(&wanted).all(is_opposite)))
            .then_some(own != wanted)
    }
}
