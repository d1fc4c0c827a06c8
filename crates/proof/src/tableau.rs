//! Proving a clause from a few hypotheses: suppose it false, propagate, and take cases where that stalls.
//!
//! A hypothesis is a claim, and is proved only if the refutation uses it.

use hashbrown::HashMap;
use terms::Term;

use crate::Error;
use crate::alethe::{Literal, Step};
use crate::linear::Subjects;
use crate::prover::{Claim, Expected, Proved, Prover};

/// Far more than the engine splits one atom into.
const MOST_CASES: usize = 1 << 17;
/// Cases within one another, which take room on the call stack.
const MOST_NESTED: usize = 1 << 8;

/// What holds of some formulas.
#[derive(Default)]
pub(crate) struct Assignment(HashMap<Term, bool>);

impl Assignment {
    #[inline]
    pub fn value(&self, literal: Literal) -> Option<bool> {
        let value = match literal.atom() {
            Term::TRUE => true,
            Term::FALSE => false,
            atom => *self.0.get(&atom)?,
        };
        Some(value != literal.is_negated())
    }

    #[inline]
    pub fn set(&mut self, literal: Literal) {
        self.0.insert(literal.atom(), !literal.is_negated());
    }
}

impl FromIterator<Literal> for Assignment {
    fn from_iter<I: IntoIterator<Item = Literal>>(literals: I) -> Self {
        Self(literals.into_iter().map(|literal| (literal.atom(), !literal.is_negated())).collect())
    }
}

#[derive(Clone, Copy)]
enum Reason {
    Claim(Claim),
    Step(Step),
}

/// What is asked when propagation stalls.
#[derive(Default)]
pub(crate) enum Theory {
    #[default]
    None,
    Closure,
    Linear(Subjects),
}

/// What a theory makes of an assignment.
pub(crate) enum Verdict {
    Refuted(Step),
    /// It needs a value for this literal.
    Split(Literal),
    Open,
}

#[derive(Default)]
pub(crate) struct Tableau {
    pub theory: Theory,
    pub assignment: Assignment,
    /// The true literals, each with the hypothesis that implied it.
    pub trail: Vec<(Literal, Option<usize>)>,
    literals: Vec<Literal>,
    /// Each with where its literals end.
    hypotheses: Vec<(usize, Reason)>,
    is_trivial: bool,
    cases: usize,
}

impl Tableau {
    /// One that supposes each literal of the clause false.
    pub fn against(clause: impl IntoIterator<Item = Literal>) -> Self {
        let mut tableau = Self::default();
        for literal in clause {
            match tableau.assignment.value(literal) {
                None => tableau.assign(!literal, None),
                Some(value) => tableau.is_trivial |= value && literal.atom() != Term::FALSE,
            }
            // No step would show `(not false)`, so it is a hypothesis that is false.
            if literal == !Literal::positive(Term::FALSE) {
                tableau.trail.push((!literal, None));
            }
        }
        tableau
    }

    pub fn with(self, theory: Theory) -> Self {
        Self { theory, ..self }
    }

    /// Adds a hypothesis. The claim may prove less.
    pub fn add(&mut self, clause: impl IntoIterator<Item = Literal>, claim: impl Into<Claim>) {
        self.push(clause, Reason::Claim(claim.into()));
    }

    fn push(&mut self, clause: impl IntoIterator<Item = Literal>, reason: Reason) {
        self.literals.extend(clause);
        self.hypotheses.push((self.literals.len(), reason));
    }

    #[inline]
    fn assign(&mut self, literal: Literal, reason: Option<usize>) {
        self.assignment.set(literal);
        self.trail.push((literal, reason));
    }

    #[inline]
    fn clause(&self, hypothesis: usize) -> &[Literal] {
        let start = hypothesis.checked_sub(1).map_or(0, |previous| self.hypotheses[previous].0);
        &self.literals[start..self.hypotheses[hypothesis].0]
    }

    /// The first two different open literals of a hypothesis, unless it is satisfied.
    #[inline]
    fn open(&self, hypothesis: usize) -> Option<[Option<Literal>; 2]> {
        let mut open = [None; 2];
        for &literal in self.clause(hypothesis) {
            match (self.assignment.value(literal), open) {
                (Some(true), _) => return None,
                (None, [None, _]) => open[0] = Some(literal),
                (None, [Some(first), None]) if first != literal => open[1] = Some(literal),
                _ => {}
            }
        }
        Some(open)
    }

    /// Returns a hypothesis that is false. Passes go each way in turn, since hypotheses come in chains.
    fn propagate(&mut self) -> Option<usize> {
        let count = self.hypotheses.len();
        for is_backward in [false, true].into_iter().cycle() {
            let known = self.trail.len();
            for hypothesis in (0..count).map(|place| if is_backward { count - 1 - place } else { place }) {
                match self.open(hypothesis) {
                    Some([None, _]) => return Some(hypothesis),
                    Some([Some(unit), None]) => self.assign(unit, Some(hypothesis)),
                    _ => {}
                }
            }
            if self.trail.len() == known {
                break;
            }
        }
        None
    }

    /// An open literal of a hypothesis that is not satisfied. With `is_pressed`, one of its others must be false.
    fn choice(&self, is_pressed: bool) -> Option<Literal> {
        let has_lost =
            |hypothesis| self.clause(hypothesis).iter().any(|&own| self.assignment.value(own).is_some());
        (0..self.hypotheses.len())
            .find_map(|hypothesis| self.open(hypothesis).filter(|_| !is_pressed || has_lost(hypothesis))?[0])
    }
}

impl Prover<'_> {
    /// Adds a hypothesis that is proved already.
    pub fn add_step(&self, tableau: &mut Tableau, step: Step) {
        if step != Step::TRIVIAL {
            tableau.push(self.builder.steps.clause(step).iter().copied(), Reason::Step(step));
        }
    }

    /// Proves some of the literals that the tableau was made against.
    pub fn close(&mut self, mut tableau: Tableau) -> Proved {
        if tableau.trail.iter().any(|entry| entry.0 == Literal::positive(Term::FALSE)) {
            Ok(self.builder.constant(Term::FALSE).1)
        } else if tableau.is_trivial {
            Ok(Step::TRIVIAL)
        } else {
            self.close_branch(&mut tableau, 0)
        }
    }

    fn close_branch(&mut self, tableau: &mut Tableau, depth: usize) -> Proved {
        loop {
            if let Some(conflict) = tableau.propagate() {
                let first = self.hypothesis(tableau, conflict)?;
                return self.resolve_implied(tableau, first);
            }
            let verdict = match tableau.theory {
                Theory::None => Verdict::Open,
                Theory::Closure => self.judge_by_closure(tableau)?,
                Theory::Linear(_) => self.judge_by_sums(tableau)?,
            };
            let case = match verdict {
                Verdict::Refuted(first) => return self.resolve_implied(tableau, first),
                Verdict::Split(literal) => tableau.choice(true).unwrap_or(literal),
                Verdict::Open => tableau.choice(true).or_else(|| tableau.choice(false)).expected()?,
            };
            tableau.cases += 1;
            if tableau.cases > MOST_CASES || depth > MOST_NESTED {
                return Err(Error::Uncovered("a comparison with so many cases").into());
            }
            let (trail, hypotheses, literals) =
                (tableau.trail.len(), tableau.hypotheses.len(), tableau.literals.len());
            tableau.assign(case, None);
            let lesson = self.close_branch(tableau, depth + 1)?;
            tableau
                .trail
                .drain(trail..)
                .for_each(|(literal, _)| _ = tableau.assignment.0.remove(&literal.atom()));
            tableau.hypotheses.truncate(hypotheses);
            tableau.literals.truncate(literals);
            if !self.builder.steps.clause(lesson).contains(&!case) {
                return Ok(lesson);
            }
            tableau.push(self.builder.steps.clause(lesson).iter().copied(), Reason::Step(lesson));
            tableau.assign(!case, Some(hypotheses));
        }
    }

    fn hypothesis(&mut self, tableau: &Tableau, hypothesis: usize) -> Proved {
        match tableau.hypotheses[hypothesis].1 {
            Reason::Claim(claim) => self.prove(claim),
            Reason::Step(step) => Ok(step),
        }
    }

    /// Leaves only the suppositions and the cases in a step that is false.
    fn resolve_implied(&mut self, tableau: &Tableau, first: Step) -> Proved {
        let mut needed: hashbrown::HashSet<_> = self.builder.steps.clause(first).iter().copied().collect();
        let mut cuts = Vec::new();
        for &(literal, reason) in tableau.trail.iter().rev() {
            if let Some(reason) = reason.filter(|_| needed.contains(&!literal)) {
                let step = self.hypothesis(tableau, reason)?;
                needed.extend(self.builder.steps.clause(step));
                cuts.push((!literal, step));
            }
        }
        for (constant, denial) in
            [(Term::TRUE, Literal::FALSE), (Term::FALSE, Literal::positive(Term::FALSE))]
        {
            cuts.extend(needed.contains(&denial).then(|| self.builder.constant(constant)));
        }
        Ok(self.builder.resolve(first, &cuts))
    }
}
