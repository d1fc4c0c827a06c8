//! The bottom-up walk that turns a term into a formula.

use terms::{Function, Head, Op, Sort, Term, Terms};

use super::summands::condition_of_choice;
use super::{Progress, Signed, Simplifier, Source};
use crate::formula::{Formula, Symbol};
use crate::stop::Stopped;

/// A term whose operands, from `start` on, are being translated.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    term: Term,
    start: u32,
    next: u32,
}

impl Simplifier {
    /// The formula of a term that has been translated.
    #[inline]
    pub(super) fn image(&self, term: Term) -> Formula {
        match self.progress[term.index()] {
            Progress::Done(formula) => formula,
            _ => unreachable!("operands are translated before their parent"),
        }
    }

    pub(super) fn translate(&mut self, source: Source, root: Term) -> Result<Formula, Stopped> {
        self.enter(source.terms, root);
        while let Some(frame) = self.frames.last_mut() {
            source.stop.check()?;
            if let Some(operand) = self.operands.get(frame.next as usize) {
                frame.next += 1;
                let term = operand.term;
                self.enter(source.terms, term);
                continue;
            }
            let Frame { term, start, .. } = *frame;
            self.frames.pop();
            let mut args = std::mem::take(&mut self.scratch);
            args.clear();
            let operands = &self.operands[start as usize..];
            args.extend(operands.iter().map(|operand| self.image(operand.term).negated_if(operand.negated)));
            let known = self.formulas.len();
            let formula = self.build(source, term, start as usize, &mut args);
            if let Some(notes) = &mut self.notes {
                notes.translated(term, formula, known, !source.fragment.is_offset(term));
            }
            self.progress[term.index()] = Progress::Done(formula);
            self.operands.truncate(start as usize);
            self.scratch = args;
        }
        Ok(self.image(root))
    }

    #[inline]
    fn enter(&mut self, terms: &Terms, term: Term) {
        if !matches!(self.progress[term.index()], Progress::Done(_)) {
            self.open(terms, term);
        }
    }

    fn open(&mut self, terms: &Terms, term: Term) {
        let start = self.operands.len() as u32;
        match (self.progress[term.index()], terms.head(term)) {
            (Progress::Defined(definition), _) => {
                self.expansions += 1;
                self.operands.push(self.definitions[definition as usize].body);
            }
            // A constant met inside its own definition stays a constant.
            (_, Head::Apply(function)) if terms.args(term).is_empty() => {
                return self.keep_constant(terms, term, function);
            }
            (Progress::Open, _) if self.expansions > 0 => return self.abandon_expansion(terms),
            (_, Head::Op(op @ (Op::And | Op::Or | Op::Implies))) => {
                self.unfold(terms, Signed { term, negated: op != Op::And })
            }
            (_, Head::Op(Op::Add)) => {
                // A sum reads only the condition of an `ite` of numerals, so that needs no formula.
                let operand = |&term| condition_of_choice(terms, term).unwrap_or(term);
                self.operands.extend(terms.args(term).iter().map(operand).map(Signed::positive));
            }
            _ => self.operands.extend(terms.args(term).iter().copied().map(Signed::positive)),
        }
        self.progress[term.index()] = Progress::Open;
        self.frames.push(Frame { term, start, next: start });
    }

    #[inline]
    fn keep_constant(&mut self, terms: &Terms, constant: Term, function: Function) {
        let symbol = self.symbol(function);
        self.progress[constant.index()] =
            Progress::Done(self.formulas.constant(symbol, terms.sort(constant)));
    }

    /// Gives up the innermost definition, which has led to a term in a cycle. The terms on the way stay
    /// `Open`, so that no other definition walks them again.
    #[cold]
    fn abandon_expansion(&mut self, terms: &Terms) {
        while let Some(Frame { term, start, .. }) = self.frames.pop() {
            if let (Head::Apply(function), []) = (terms.head(term), terms.args(term)) {
                if self.progress[term.index()] == Progress::Open {
                    self.keep_constant(terms, term, function);
                }
                self.demoted.push(term);
                self.operands.truncate(start as usize);
                self.expansions -= 1;
                return;
            }
        }
    }

    /// Makes the conjuncts operands, looking through nested conjunctions that nothing else uses.
    fn unfold(&mut self, terms: &Terms, conjunction: Signed) {
        let mut next = Some(conjunction);
        while let Some(conjunction) = next {
            for (conjunct, &written) in
                conjunction.conjuncts(terms).into_iter().flatten().zip(terms.args(conjunction.term))
            {
                let is_private = self.usage[written.index()].parents == 1
                    && self.usage[conjunct.term.index()].parents == 1;
                if is_private && conjunct.conjuncts(terms).is_some() {
                    self.unfolding.push(conjunct);
                } else {
                    self.operands.push(conjunct);
                }
            }
            next = self.unfolding.pop();
        }
    }

    #[inline]
    fn symbol(&mut self, function: Function) -> Symbol {
        *self.symbols[function.index()].get_or_insert_with(|| self.formulas.new_symbol())
    }

    #[inline]
    fn build(&mut self, source: Source, term: Term, start: usize, args: &mut [Formula]) -> Formula {
        let terms = source.terms;
        let op = match terms.head(term) {
            Head::Op(op) => op,
            Head::Numeral(value) => return self.formulas.plus(Formula::ZERO, value),
            Head::Real(_) => unreachable!("reals are scaled to integers before they reach the engine"),
            Head::Apply(function) if terms.args(term).is_empty() => {
                self.expansions -= 1;
                if let Progress::Done(constant) = self.progress[term.index()] {
                    self.demoted.push(term);
                    return constant;
                }
                self.replaced.push((function, self.operands[start]));
                return self.whole(source, self.operands[start]);
            }
            Head::Apply(function) => {
                self.split_arguments(source, term, args);
                let symbol = self.symbol(function);
                return self.formulas.apply(symbol, terms.sort(term), args);
            }
        };
        let has_integers = || terms.sort(terms.args(term)[0]) == Sort::INT;
        match op {
            Op::True => Formula::TRUE,
            Op::False => Formula::FALSE,
            Op::Not => !args[0],
            Op::And | Op::Or | Op::Implies => self.formulas.and(args).negated_if(op != Op::And),
            Op::Xor => args.iter().fold(Formula::FALSE, |parity, &arg| !self.formulas.iff(parity, arg)),
            Op::Ite if source.fragment.is_offset(term) => self.formulas.ite(args[0], args[1], args[2]),
            Op::Ite | Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod | Op::Abs => {
                self.offset_term(source, term)
            }
            Op::Le | Op::Lt | Op::Ge | Op::Gt => self.comparison(source, op, term, args),
            Op::Eq | Op::Distinct if has_integers() => self.comparison(source, op, term, args),
            Op::Eq if args.len() == 2 => self.formulas.equal(args[0], args[1]),
            Op::Eq => {
                (1..args.len())
                    .for_each(|index| args[index - 1] = self.formulas.equal(args[index - 1], args[index]));
                self.formulas.and(&mut args[..terms.args(term).len() - 1])
            }
            Op::Distinct => self.formulas.distinct(args),
        }
    }
}
