//! Raising the lower bound of a weighted sum by cores (OLL: Morgado, Dodaro and Marques-Silva, 2014).
//!
//! Assume that no condition holds. If some cannot all fail, the lightest of their weights must be paid in any case.
//! It moves from each of them to the bound, and a new condition pays it again if two of them hold.

use std::rc::Rc;

use terms::Integer;

use crate::formula::{Formula, Formulas, Tally};

/// A weight that is paid if a condition holds.
struct Penalty {
    condition: Formula,
    weight: Integer,
    /// The core that the condition is a count of, and how many of it must hold.
    counts: Option<(Rc<Tally>, usize)>,
    /// The place of the penalty for one more of them.
    next: Option<usize>,
}

pub struct Cores {
    /// The sum is at least this plus the penalties, and exactly this if none is paid.
    pub lower: Integer,
    penalties: Vec<Penalty>,
    /// Only penalties of at least this weight are assumed, so that the first cores raise the bound the most.
    stratum: Integer,
    /// The penalties from this place on wait until the others give no more cores, which are then disjoint.
    admitted: usize,
}

impl Cores {
    /// Starts from a normalised tally.
    pub fn new(Tally { summands, constant }: Tally) -> Self {
        let penalty = |(condition, weight)| Penalty { condition, weight, counts: None, next: None };
        let penalties: Vec<_> = summands.into_iter().map(penalty).collect();
        let mut cores =
            Self { lower: constant, admitted: penalties.len(), penalties, stratum: Integer::ZERO };
        cores.stratum = cores.half_of_heaviest(|_| true).unwrap_or(Integer::ONE);
        cores
    }

    fn half_of_heaviest(&self, counts: impl Fn(&Integer) -> bool) -> Option<Integer> {
        let weights = self.penalties.iter().map(|penalty| &penalty.weight);
        weights.filter(|weight| !weight.is_zero() && counts(weight)).max().map(|weight| weight / 2u8 + 1u8)
    }

    /// The places of the penalties to assume unpaid, and the formulas that say so.
    pub fn assumptions(&self) -> (Vec<usize>, Vec<Formula>) {
        let penalties = self.penalties[..self.admitted].iter().enumerate();
        let assumed = penalties.filter(|(_, penalty)| penalty.weight >= self.stratum);
        assumed.map(|(place, penalty)| (place, !penalty.condition)).unzip()
    }

    /// The assumptions had a model, so there will be more of them.
    pub fn widen(&mut self) {
        if self.admitted < self.penalties.len() {
            self.admitted = self.penalties.len();
        } else if let Some(stratum) = self.half_of_heaviest(|weight| *weight < self.stratum) {
            self.stratum = stratum;
        }
    }

    /// Takes in the places of some penalties of which one must be paid.
    pub fn relax(&mut self, formulas: &mut Formulas, core: &[usize]) {
        let Some(paid) = core.iter().map(|&place| self.penalties[place].weight.clone()).min() else { return };
        self.lower += &paid;
        let mut members = Tally::default();
        for &place in core {
            let penalty = &mut self.penalties[place];
            penalty.weight -= &paid;
            members.add(penalty.condition, Integer::ONE);
            match (penalty.next, penalty.counts.clone()) {
                (Some(next), _) => self.penalties[next].weight += &paid,
                (None, Some((counted, least))) => {
                    self.penalties[place].next = Some(self.penalties.len());
                    self.penalise(formulas, counted, least + 1, paid.clone());
                }
                (None, None) => {}
            }
        }
        self.penalise(formulas, Rc::new(members), 2, paid);
    }

    fn penalise(&mut self, formulas: &mut Formulas, core: Rc<Tally>, least: usize, weight: Integer) {
        let condition = formulas.at_least(Tally::clone(&core), least.into());
        let counts = (condition != Formula::FALSE).then_some((core, least));
        self.penalties.push(Penalty { condition, weight, counts, next: None });
    }
}
