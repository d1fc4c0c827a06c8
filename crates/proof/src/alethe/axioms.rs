//! The tautologies of equality and of linear arithmetic.

use std::collections::BTreeSet;

use smallvec::SmallVec;
use terms::{Op, Term};

use super::{Builder, Cut, Gate, Literal, Rule, Step};

impl Builder {
    /// The cut that removes `(not true)` or `false`, the literal that says `constant` is otherwise.
    pub fn constant(&mut self, constant: Term) -> Cut {
        let literal = Literal::positive(constant);
        if constant == Term::TRUE {
            (!literal, Step::TRIVIAL)
        } else {
            (literal, self.axiom(Rule::False, &[!literal], &[]))
        }
    }

    /// Adds literals to a clause that is not empty, by way of their disjunction with one of its own.
    pub fn weaken(&mut self, step: Step, more: impl Iterator<Item = Literal>) -> Step {
        let own = self.steps.clause(step)[0];
        let operands: Vec<_> =
            [own].into_iter().chain(more).map(|literal| self.store.term(literal)).collect();
        let any = Literal::positive(self.store.op(Op::Or, &operands));
        let cuts = [(own, Gate::Or.prove(self, !any, 0)), (any, Gate::Or.prove(self, any, 0))];
        self.resolve(step, &cuts)
    }

    /// The cut that removes the denial of `(= term term)`.
    pub fn reflexivity(&mut self, term: Term) -> Cut {
        let equality = self.store.equal(term, term);
        (!equality, self.axiom(Rule::EqReflexive, &[equality], &[]))
    }

    /// That `goal` holds if the equalities do, which lead from the term `from` on one of its sides to the other.
    pub fn transitivity(&mut self, from: Term, links: &[Literal], goal: Literal) -> Step {
        let left = self.store.sides(goal.atom())[0];
        let mut clause: SmallVec<[_; 6]> = links.iter().map(|&link| !link).collect();
        if from != left {
            clause.reverse();
        }
        // Symmetry is transitivity with a trivial first link.
        let reflexive = match links {
            [] => return self.reflexivity(left).1,
            _ if links.contains(&goal) => return Step::TRIVIAL,
            [_] => Some(self.reflexivity(left)),
            _ => None,
        };
        clause.insert_many(0, reflexive.map(|cut| cut.0));
        clause.push(goal);
        let step = self.axiom(Rule::EqTransitive, &clause, &[]);
        self.resolve(step, reflexive.as_slice())
    }

    /// That `goal`, which equates two terms with one head, holds if these equalities of their arguments do. An
    /// argument that both have needs none.
    pub fn congruence(&mut self, equalities: &[Option<Literal>], goal: Literal) -> Step {
        let (left, mut cuts) = (self.store.sides(goal.atom())[0], SmallVec::<[_; 4]>::new());
        let mut clause = SmallVec::<[_; 4]>::new();
        for (position, equality) in equalities.iter().enumerate() {
            cuts.extend(equality.is_none().then(|| self.reflexivity(self.store.args(left)[position])));
            clause.push(equality.map_or_else(|| cuts[cuts.len() - 1].0, |equality| !equality));
        }
        clause.push(goal);
        let step = self.axiom(Rule::EqCongruent, &clause, &[]);
        self.resolve(step, &cuts)
    }

    /// That `goal` holds if `given` does. Its sides must differ only where one has the left side of that, and the other
    /// the right.
    pub fn substitution(&mut self, given: Literal, goal: Literal) -> Step {
        let (mut cuts, mut reflexive) = (Vec::new(), Vec::new());
        // The newest left side goes first, so that no equality comes back once it is proved.
        let mut queue = BTreeSet::from([(self.store.sides(goal.atom())[0], goal)]);
        while let Some((left, equality)) = queue.pop_last() {
            let (right, mut clause) = (self.store.sides(equality.atom())[1], Vec::new());
            for position in 0..self.store.args(left).len() {
                let [own, theirs] = [left, right].map(|side| self.store.args(side)[position]);
                let inner = self.store.equal(own, theirs);
                clause.push(!inner);
                if own == theirs {
                    reflexive.push(self.reflexivity(own));
                } else if inner != given {
                    queue.insert((own, inner));
                }
            }
            clause.push(equality);
            cuts.push((!equality, self.steps.push(Rule::EqCongruent, &clause, &[], &[])));
        }
        cuts.append(&mut reflexive);
        self.resolve(cuts[0].1, &cuts[1..])
    }

    /// The clause that `(= a b)` and `a` imply `b`, or that it and `b` imply `a`.
    pub fn implication(&mut self, equivalence: Literal, is_forward: bool) -> Step {
        Gate::Equivalence.prove(self, equivalence, usize::from(is_forward))
    }

    /// `(<= a b)` and `(<= b a)`, for `(= a b)`.
    pub fn orderings(&mut self, equality: Term) -> [Literal; 2] {
        let [left, right] = self.store.sides(equality);
        [self.store.at_most(left, right), self.store.at_most(right, left)]
    }

    /// That the two [`Self::orderings`] imply their equality.
    pub fn antisymmetry(&mut self, equality: Term) -> Step {
        let orderings = self.orderings(equality);
        let [above, below] = orderings.map(|ordering| self.store.term(!ordering));
        let cases = Literal::positive(self.store.op(Op::Or, &[equality, above, below]));
        let axiom = self.steps.push(Rule::LaDisequality, &[cases], &[], &[]);
        self.steps.push(Rule::Or, &[Literal::positive(equality), !orderings[0], !orderings[1]], &[axiom], &[])
    }

    /// A clause of orderings whose negations add up to a contradiction as they are.
    pub fn cycle(&mut self, clause: &[Literal]) -> Step {
        let ones: SmallVec<[_; 16]> = smallvec::smallvec![self.store.integer(1); clause.len()];
        self.sum(clause, &ones)
    }

    /// The same if each is taken so many times. Few are made twice, so none is looked for.
    #[inline]
    pub fn sum(&mut self, clause: &[Literal], factors: &[Term]) -> Step {
        self.steps.push(Rule::LaGeneric, clause, &[], factors)
    }
}
