//! The clauses of each connective, and their proofs.
//!
//! A gate is a formula built by a connective other than `not`. Taken with a sign it implies a few
//! clauses over its operands, and each of these implications is one of Alethe's tautologies.

use smallvec::SmallVec;
use terms::{Op, Term};

use super::{Builder, Literal, Rule, Step, Store};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gate {
    And,
    Or,
    Implies,
    Xor,
    Equivalence,
    Ite,
    /// Equal, by the rule, to its [`expansion`].
    Shorthand(Rule),
}

/// A tautology: its rule, and its operands by position and sign.
type Form = (Rule, &'static [(usize, bool)]);

impl Gate {
    #[inline]
    pub fn of(store: &Store, formula: Term) -> Option<Gate> {
        let args = store.args(formula);
        Some(match store.operator(formula)? {
            Op::And => Gate::And,
            Op::Or => Gate::Or,
            Op::Implies | Op::Eq if args.len() > 2 => Gate::Shorthand(Rule::NaryElim),
            Op::Distinct => Gate::Shorthand(Rule::DistinctElim),
            Op::Implies => Gate::Implies,
            Op::Xor => Gate::Xor,
            Op::Eq if store.is_boolean(args[0]) => Gate::Equivalence,
            Op::Ite if store.is_boolean(formula) => Gate::Ite,
            _ => return None,
        })
    }

    /// Whether it acts as `and`, so that each clause has one literal.
    pub fn is_conjunction(self, is_negated: bool) -> bool {
        match self {
            Gate::And => !is_negated,
            Gate::Or | Gate::Implies => is_negated,
            Gate::Xor | Gate::Equivalence | Gate::Ite | Gate::Shorthand(_) => false,
        }
    }

    pub fn clause_count(self, store: &Store, formula: Literal) -> usize {
        match self {
            _ if self.is_conjunction(!formula.is_negated()) => 1,
            Gate::Shorthand(_) => 1,
            Gate::And | Gate::Or => store.args(formula.atom()).len(),
            _ => 2,
        }
    }

    fn form(self, positive: bool, clause: usize) -> Form {
        match (self, positive, clause) {
            (Gate::Implies, true, _) => (Rule::ImpliesPos, &[(0, false), (1, true)]),
            (Gate::Implies, false, 0) => (Rule::ImpliesNeg1, &[(0, true)]),
            (Gate::Implies, false, _) => (Rule::ImpliesNeg2, &[(1, false)]),
            (Gate::Xor, true, 0) => (Rule::XorPos1, &[(0, true), (1, true)]),
            (Gate::Xor, true, _) => (Rule::XorPos2, &[(0, false), (1, false)]),
            (Gate::Xor, false, 0) => (Rule::XorNeg1, &[(0, true), (1, false)]),
            (Gate::Xor, false, _) => (Rule::XorNeg2, &[(0, false), (1, true)]),
            (Gate::Equivalence, true, 0) => (Rule::EquivPos1, &[(0, true), (1, false)]),
            (Gate::Equivalence, true, _) => (Rule::EquivPos2, &[(0, false), (1, true)]),
            (Gate::Equivalence, false, 0) => (Rule::EquivNeg1, &[(0, false), (1, false)]),
            (Gate::Equivalence, false, _) => (Rule::EquivNeg2, &[(0, true), (1, true)]),
            (Gate::Ite, true, 0) => (Rule::ItePos1, &[(0, true), (2, true)]),
            (Gate::Ite, true, _) => (Rule::ItePos2, &[(0, false), (1, true)]),
            (Gate::Ite, false, 0) => (Rule::IteNeg1, &[(0, true), (2, false)]),
            (Gate::Ite, false, _) => (Rule::IteNeg2, &[(0, false), (1, false)]),
            (Gate::And | Gate::Or | Gate::Shorthand(_), ..) => unreachable!("the arity is not fixed"),
        }
    }

    /// The operands in one clause that `formula` implies, each with whether it is negated there.
    fn written(self, store: &mut Store, formula: Literal, clause: usize) -> SmallVec<[(Term, bool); 4]> {
        let (args, is_negated) = (store.args(formula.atom()), formula.is_negated());
        match self {
            Gate::Shorthand(_) => smallvec::smallvec![(expansion(store, formula.atom()), is_negated)],
            Gate::And | Gate::Or if self.is_conjunction(is_negated) => {
                smallvec::smallvec![(args[clause], is_negated)]
            }
            Gate::And | Gate::Or => args.iter().map(|&arg| (arg, is_negated)).collect(),
            _ => self.form(!is_negated, clause).1.iter().map(|&(at, sign)| (args[at], !sign)).collect(),
        }
    }

    /// The literals of one clause that `formula` implies.
    pub fn operands(self, store: &mut Store, formula: Literal, clause: usize) -> SmallVec<[Literal; 4]> {
        let written = self.written(store, formula, clause);
        written.into_iter().map(|(operand, negate)| store.literal(operand).negated_if(negate)).collect()
    }

    /// Proves its clause of this number from the unit clause of `formula`.
    pub fn eliminate(self, builder: &mut Builder, formula: Literal, clause: usize, premise: Step) -> Step {
        if builder.steps.clause(premise) != [formula] {
            return premise;
        } else if formula.is_negated() || !matches!(self, Gate::And | Gate::Or) {
            let step = self.prove(builder, formula, clause);
            return builder.resolve(step, &[(!formula, premise)]);
        }
        let written = self.written(&mut builder.store, formula, clause);
        let literals: SmallVec<[_; 8]> =
            written.iter().map(|&(operand, _)| builder.store.written(operand, false)).collect();
        let (rule, position) = if self == Gate::And {
            (Rule::And, Some(builder.store.integer(clause)))
        } else {
            (Rule::Or, None)
        };
        let step = builder.steps.push(rule, &literals, &[premise], position.as_slice());
        builder.without_double_negations(step)
    }

    /// Proves that `formula` implies its clause of this number.
    pub fn prove(self, builder: &mut Builder, formula: Literal, clause: usize) -> Step {
        let (store, is_positive) = (&mut builder.store, !formula.is_negated());
        let written = self.written(store, formula, clause);
        let rule = match (self, is_positive) {
            (Gate::Shorthand(rule), _) => {
                let equivalence = store.equal(formula.atom(), written[0].0);
                let clause = [!formula, store.written(written[0].0, !is_positive)];
                let proof = builder.axiom(rule, &[equivalence], &[]);
                let step = builder.steps.push(
                    if is_positive { Rule::Equiv1 } else { Rule::Equiv2 },
                    &clause,
                    &[proof],
                    &[],
                );
                return builder.without_double_negations(step);
            }
            (Gate::And, true) => Rule::AndPos,
            (Gate::And, false) => Rule::AndNeg,
            (Gate::Or, true) => Rule::OrPos,
            (Gate::Or, false) => Rule::OrNeg,
            _ => self.form(is_positive, clause).0,
        };
        let operands = written.into_iter().map(|(operand, negate)| store.written(operand, negate));
        let literals: SmallVec<[_; 8]> = [!formula].into_iter().chain(operands).collect();
        let position = matches!(rule, Rule::AndPos | Rule::OrNeg).then(|| store.integer(clause));
        let step = builder.axiom(rule, &literals, position.as_slice());
        builder.without_double_negations(step)
    }
}

/// What a `distinct`, or an `=` or `=>` of more than two arguments, stands for.
fn expansion(store: &mut Store, shorthand: Term) -> Term {
    let args = store.args(shorthand).to_vec();
    let conjuncts: Vec<Term> = match store.operator(shorthand) {
        Some(Op::Implies) => {
            let nested = args.into_iter().rev().reduce(|then, when| store.op(Op::Implies, &[when, then]));
            return nested.unwrap_or(shorthand);
        }
        Some(Op::Eq) => args.windows(2).map(|pair| store.op(Op::Eq, pair)).collect(),
        _ if args.len() > 2 && store.is_boolean(args[0]) => return Term::FALSE,
        _ => {
            let pairs = (0..args.len()).flat_map(|i| (i + 1..args.len()).map(move |j| (i, j)));
            let disequality = |(i, j): (usize, usize)| {
                let equality = store.equal(args[i], args[j]);
                store.term(!equality)
            };
            pairs.map(disequality).collect()
        }
    };
    if let [only] = conjuncts[..] { only } else { store.op(Op::And, &conjuncts) }
}
