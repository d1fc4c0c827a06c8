//! Constructors for the connectives, which fold constants and put arguments in a normal order.

use terms::Sort;

use super::{Formula, Formulas, Kind, Number};

/// A failed `distinct` of at most this many terms is spelled out in pairs.
const MOST_PAIRED: usize = 12;
/// Alethe's only rule for `distinct` lists every pair, which is 4.5 million of them at this size.
pub const MOST_PROVED: usize = 3000;

impl Formulas {
    /// Uses `args` as scratch space.
    pub fn and(&mut self, args: &mut [Formula]) -> Formula {
        args.sort_unstable();
        let (mut kept, mut previous) = (0, Formula::TRUE);
        for index in 0..args.len() {
            let arg = args[index];
            if arg == !previous {
                return Formula::FALSE;
            }
            args[kept] = arg;
            kept += usize::from(arg != previous);
            previous = arg;
        }
        if kept < 2 { previous } else { self.intern(Kind::And, Sort::BOOL, &args[..kept]) }
    }

    /// Uses `args` as scratch space.
    pub fn or(&mut self, args: &mut [Formula]) -> Formula {
        args.iter_mut().for_each(|arg| *arg = !*arg);
        !self.and(args)
    }

    pub fn iff(&mut self, left: Formula, right: Formula) -> Formula {
        let negated = left.is_negated() != right.is_negated();
        let (older, newer) = (left.min(right).positive(), left.max(right).positive());
        let positive = match older {
            _ if older == newer => Formula::TRUE,
            Formula::TRUE => newer,
            _ => self.intern(Kind::Iff, Sort::BOOL, &[older, newer]),
        };
        positive.negated_if(negated)
    }

    pub fn ite(&mut self, condition: Formula, then: Formula, otherwise: Formula) -> Formula {
        let (then, otherwise) = if condition.is_negated() { (otherwise, then) } else { (then, otherwise) };
        let condition = condition.positive();
        let branch = |formula: Formula, index: usize| match (self.kind(formula), self.args(formula)) {
            (Kind::Ite, args) if args[0] == condition => args[index].negated_if(formula.is_negated()),
            _ if formula.positive() == condition => {
                Formula::TRUE.negated_if(formula.is_negated() != (index == 2))
            }
            _ => formula,
        };
        let (then, otherwise) = (branch(then, 1), branch(otherwise, 2));
        if condition == Formula::TRUE || then == otherwise {
            return then;
        }
        match self.sort(then) {
            Sort::BOOL => self.boolean_ite(condition, then, otherwise),
            Sort::INT => self.integer_ite(condition, then, otherwise),
            sort => self.intern(Kind::Ite, sort, &[condition, then, otherwise]),
        }
    }

    fn boolean_ite(&mut self, condition: Formula, then: Formula, otherwise: Formula) -> Formula {
        match (then, otherwise) {
            (Formula::TRUE, _) => self.or(&mut [condition, otherwise]),
            (Formula::FALSE, _) => self.and(&mut [!condition, otherwise]),
            (_, Formula::TRUE) => self.or(&mut [!condition, then]),
            (_, Formula::FALSE) => self.and(&mut [condition, then]),
            _ if then == !otherwise => self.iff(condition, then),
            _ => {
                let args = [condition, then.positive(), otherwise.negated_if(then.is_negated())];
                self.intern(Kind::Ite, Sort::BOOL, &args).negated_if(then.is_negated())
            }
        }
    }

    /// An unsigned formula with other arguments, which serve as scratch space.
    pub fn with_args(&mut self, formula: Formula, args: &mut [Formula]) -> Formula {
        match self.kind(formula) {
            Kind::True | Kind::Zero | Kind::Constant(_) => formula,
            Kind::Apply(symbol) => self.apply(symbol, self.sort(formula), args),
            Kind::Plus(offset) => self.plus(args[0], &self.integer(offset)),
            Kind::Ite => self.ite(args[0], args[1], args[2]),
            Kind::And => self.and(args),
            Kind::Iff => self.iff(args[0], args[1]),
            Kind::Eq(Number::ZERO) => self.equal(args[0], args[1]),
            Kind::Eq(offset) => self.offset_equal(args[0], args[1], self.integer(offset)),
            Kind::Le(offset) => self.at_most(args[0], args[1], self.integer(offset)),
            Kind::Distinct => self.distinct(args),
            Kind::AtLeast(threshold) => self.at_least(self.tally(args), self.integer(threshold)),
            kind @ Kind::Weighted(_) => self.intern(kind, Sort::BOOL, args),
            Kind::Sum => self.sum(args[0], self.tally(&args[1..])),
        }
    }

    /// Equality at any sort.
    #[inline]
    pub fn equal(&mut self, left: Formula, right: Formula) -> Formula {
        match self.sort(left) {
            _ if left == right => Formula::TRUE,
            Sort::BOOL => self.iff(left, right),
            Sort::INT => self.integer_equal(left, right),
            _ => self.intern(Kind::Eq(Number::ZERO), Sort::BOOL, &[left.min(right), left.max(right)]),
        }
    }

    /// Uses `args` as scratch space.
    pub fn distinct(&mut self, args: &mut [Formula]) -> Formula {
        args.sort_unstable();
        match *args {
            [left, right] => !self.equal(left, right),
            _ if self.sort(args[0]) == Sort::BOOL || args.windows(2).any(|pair| pair[0] == pair[1]) => {
                Formula::FALSE
            }
            _ if args.iter().all(|&arg| self.base(arg) == self.base(args[0])) => Formula::TRUE,
            _ => {
                self.has_integers |= self.sort(args[0]) == Sort::INT;
                self.intern(Kind::Distinct, Sort::BOOL, args)
            }
        }
    }

    /// A formula that implies that two arguments of `distinct` are equal, and can be made true whenever
    /// two are. With `may_invent` its size is linear: past a few terms it says that two of them equal a fresh constant.
    pub fn some_two_equal(&mut self, distinct: Formula, may_invent: bool) -> Formula {
        let (args, mut cases) = (self.args(distinct).to_vec(), Vec::new());
        if args.len() <= if may_invent { MOST_PAIRED } else { MOST_PROVED } {
            for (index, &left) in args.iter().enumerate() {
                cases.extend(args[..index].iter().map(|&right| self.equal(left, right)));
            }
        } else {
            let symbol = self.new_symbol();
            let (witness, mut some_earlier) = (self.constant(symbol, self.sort(args[0])), Formula::FALSE);
            for arg in args {
                let this = self.equal(arg, witness);
                cases.push(self.and(&mut [some_earlier, this]));
                some_earlier = self.or(&mut [some_earlier, this]);
            }
        }
        self.or(&mut cases)
    }
}
