//! Rebuilds, for the [`Trace`], the resolution chain behind each clause that the search derives.

use crate::trace::{Link, hash};
use crate::trail::Reason;
use crate::{Citation, Lit, Origin, Solver, StepId, Theory, Trace, Var};

/// A trace, and the scratch space for adding to it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Recorder {
    pub trace: Trace,
    /// The citation of the latest conflict, if it was the theory's.
    pub conflict: Option<(Lit, u32)>,
    /// By variable: the chain that last met it.
    stamps: Vec<u32>,
    stamp: u32,
    /// The variables whose reasons are being walked, each with the next antecedent.
    stack: Vec<(Var, usize)>,
    /// Each reason after those that it rests on, and the units.
    links: Vec<Link>,
    units: Vec<Link>,
    /// The clause that the chain starts from, and a reason.
    first: Vec<Lit>,
    lits: Vec<Lit>,
}

impl Recorder {
    fn begin_chain(&mut self, vars: usize) {
        if self.stamp == u32::MAX {
            (self.stamps, self.stamp) = Default::default();
        }
        self.stamp += 1;
        self.stamps.resize(vars, 0);
        self.links.clear();
        self.units.clear();
    }

    #[inline]
    fn is_news(&mut self, var: Var) -> bool {
        std::mem::replace(&mut self.stamps[var.index()], self.stamp) != self.stamp
    }
}

impl Solver {
    /// Records how `clause` follows from `self.conflict` and the reasons on the trail.
    #[inline]
    pub(crate) fn derive(&mut self, theory: &mut impl Theory, clause: &[Lit]) {
        if self.recorder.is_some() {
            self.with_proved_units(theory, |solver, recorder, theory| {
                let conflict = recorder.conflict.take();
                let first = recorder.trace.find(&solver.conflict).unwrap_or_else(|| {
                    let cite = |(lit, hint)| theory.cite(lit, hint, &solver.trail);
                    recorder
                        .trace
                        .leaf(&solver.conflict, Origin::Cited(conflict.map(cite).unwrap_or_default()))
                });
                recorder.trace.conclusion = Some(solver.record_chain(recorder, theory, first, clause));
            });
        }
    }

    /// Gives every literal of level zero a unit step, which must precede the loss of its reason.
    #[inline]
    pub(crate) fn derive_units(&mut self, theory: &mut impl Theory) {
        if self.recorder.is_some() {
            self.with_proved_units(theory, |_, _, _| {});
        }
    }

    /// Concludes with the empty clause, which a given clause may have become unseen by the search.
    pub(crate) fn conclude_refuted(&mut self, theory: &mut impl Theory) {
        self.with_proved_units(theory, |_, recorder, _| recorder.trace.conclusion = recorder.trace.find(&[]));
    }

    /// Concludes that an assumption is false, given the negations of the earlier ones in `clause`.
    pub(crate) fn conclude_against(
        &mut self,
        theory: &mut impl Theory,
        assumption: Lit,
        mut clause: Vec<Lit>,
    ) {
        self.with_proved_units(theory, |solver, recorder, theory| {
            let var = assumption.var();
            clause.push(!assumption);
            recorder.trace.conclusion = if solver.trail.level_of(var) == 0 {
                recorder.trace.unit(!assumption)
            } else if solver.trail.is_decision(var) {
                None
            } else {
                let first = solver.reason_step(recorder, theory, var);
                Some(solver.record_chain(recorder, theory, first, &clause))
            };
        });
    }

    #[cold]
    fn with_proved_units<T: Theory>(
        &mut self,
        theory: &mut T,
        then: impl FnOnce(&mut Self, &mut Recorder, &mut T),
    ) {
        let Some(mut recorder) = self.recorder.take() else { return };
        while recorder.trace.proved_units < self.trail.end_of_level(0) {
            let unit = self.trail.lits()[recorder.trace.proved_units];
            recorder.trace.proved_units += 1;
            let reason = self.reason_step(&mut recorder, theory, unit.var());
            let step = self.record_chain(&mut recorder, theory, reason, &[unit]);
            recorder.trace.set_unit(unit, step);
        }
        then(self, &mut recorder, theory);
        self.recorder = Some(recorder);
    }

    #[inline]
    fn reason_step(&mut self, recorder: &mut Recorder, theory: &mut impl Theory, var: Var) -> StepId {
        self.explanations.fetch(var, &mut self.trail, theory);
        let antecedents = self.explanations.antecedents(var, &self.trail, &self.arena);
        let lit = var.with_value(self.trail.is_true(var.positive()));
        recorder.trace.lookup(hash(antecedents).wrapping_add(hash(&[lit]))).unwrap_or_else(|| {
            let citation = match *self.trail.reason(var) {
                Reason::Explained(start) => theory.cite(lit, self.explanations.hint(start), &self.trail),
                _ => Citation::default(),
            };
            antecedents.clone_into(&mut recorder.lits);
            recorder.lits.push(lit);
            recorder.trace.leaf(&recorder.lits, Origin::Cited(citation))
        })
    }

    /// Resolves away every literal of a step that is not in `clause`. They are all false.
    fn record_chain(
        &mut self,
        recorder: &mut Recorder,
        theory: &mut impl Theory,
        first: StepId,
        clause: &[Lit],
    ) -> StepId {
        recorder.begin_chain(self.trail.var_count());
        clause.iter().for_each(|lit| _ = recorder.is_news(lit.var()));
        recorder.first.clear();
        recorder.first.extend(recorder.trace.clause(first));
        for place in 0..recorder.first.len() {
            self.meet(recorder, theory, recorder.first[place]);
            while let Some(&(var, next)) = recorder.stack.last() {
                let antecedents = &self.explanations.antecedents(var, &self.trail, &self.arena)[next..];
                match antecedents.iter().position(|lit| recorder.stamps[lit.var().index()] != recorder.stamp)
                {
                    Some(skipped) => {
                        let top = recorder.stack.len() - 1;
                        recorder.stack[top].1 += skipped + 1;
                        self.meet(recorder, theory, antecedents[skipped]);
                    }
                    None => {
                        recorder.stack.pop();
                        let step = self.reason_step(recorder, theory, var);
                        recorder.links.push(Link::to(step));
                    }
                }
            }
        }
        recorder.trace.resolve(clause, first, recorder.links.iter().rev().chain(&recorder.units).copied())
    }

    #[inline]
    fn meet(&mut self, recorder: &mut Recorder, theory: &mut impl Theory, lit: Lit) {
        if !recorder.is_news(lit.var()) || lit == Lit::FALSE {
        } else if self.trail.level_of(lit.var()) == 0 {
            recorder.units.push(Link::unit(lit));
        } else {
            self.explanations.fetch(lit.var(), &mut self.trail, theory);
            recorder.stack.push((lit.var(), 0));
        }
    }
}
