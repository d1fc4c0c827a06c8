//! The conjuncts of a query, each with the scopes and assumptions that it rests on.

use hashbrown::{HashMap, HashSet};

use crate::formula::{Formula, Formulas};
use crate::record::Derivation;

/// A set of premises, which are the open scopes and then the assumptions. Sets are built from older ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Grounds(u32);

impl Grounds {
    pub const NONE: Grounds = Grounds(0);

    /// The set of just the premise at this position.
    pub fn of(premise: usize) -> Self {
        Self(premise as u32 + 1)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// How far an encoding depends on a premise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reliance {
    /// It guards its facts, and a later query may drop it.
    Free,
    /// It guards its facts, but without it the encoding could miss constraints.
    Needed,
    /// Its facts have no guard, so it belongs to every core.
    Given,
}

#[derive(Clone, Copy, Debug)]
pub struct Fact {
    pub formula: Formula,
    pub grounds: Grounds,
}

/// What becomes of the facts, for the [`Journal`](crate::record::Journal) of a traced search.
#[derive(Default)]
pub struct Notes {
    pub derivations: Vec<Derivation>,
    pub flattened: Vec<[Formula; 2]>,
    /// Whether flattening let a connective fold.
    pub has_folded: bool,
    pub facts: Vec<Formula>,
}

pub struct Facts {
    pub list: Vec<Fact>,
    /// Formulas and terms that are not asserted, but whose possible values a plan must keep.
    pub watched: Vec<Formula>,
    pub notes: Option<Box<Notes>>,
    scopes: usize,
    /// By grounds.
    reliance: Vec<Reliance>,
    /// The two parts of each set of several premises. These grounds follow those of the single premises.
    unions: Vec<[Grounds; 2]>,
    union_ids: HashMap<[Grounds; 2], Grounds>,
}

impl Facts {
    pub fn new(scopes: usize, assumptions: usize) -> Self {
        let mut reliance = vec![Reliance::Free; 1 + scopes + assumptions];
        reliance[0] = Reliance::Given;
        Self {
            list: Vec::new(),
            watched: Vec::new(),
            notes: None,
            scopes,
            reliance,
            unions: Vec::new(),
            union_ids: HashMap::new(),
        }
    }

    /// Adds the conjuncts of a formula.
    #[inline]
    pub fn add(&mut self, formulas: &Formulas, formula: Formula, grounds: Grounds) {
        let Some(conjuncts) = formulas.conjuncts(formula) else {
            return self.list.extend((formula != Formula::TRUE).then_some(Fact { formula, grounds }));
        };
        let (mut open, mut split): (Vec<_>, _) = (conjuncts.iter().rev().copied().collect(), HashSet::new());
        while let Some(formula) = open.pop() {
            match formulas.conjuncts(formula) {
                Some(inner) if split.insert(formula) => open.extend(inner.iter().rev()),
                Some(_) => {}
                None => self.list.push(Fact { formula, grounds }),
            }
        }
    }

    /// Notes that a formula follows from some facts by its connectives.
    pub fn note(&mut self, conclusion: Formula, premises: &[Formula]) {
        if let Some(notes) = &mut self.notes {
            notes.derivations.push(Derivation { conclusion, premises: premises.to_vec(), common: None });
        }
    }

    /// Those of the list, and the watched ones.
    pub fn formulas(&self) -> Vec<Formula> {
        self.list.iter().map(|fact| fact.formula).chain(self.watched.iter().copied()).collect()
    }

    pub fn premises(&self) -> usize {
        self.reliance.len() - self.unions.len() - 1
    }

    /// The parts of the grounds that follow those of the single premises, in order.
    pub fn unions(&self) -> &[[Grounds; 2]] {
        &self.unions
    }

    pub fn union(&mut self, left: Grounds, right: Grounds) -> Grounds {
        let (older, newer) = (left.min(right), left.max(right));
        if older == Grounds::NONE || older == newer {
            return newer;
        }
        *self.union_ids.entry([older, newer]).or_insert_with(|| {
            self.unions.push([older, newer]);
            self.reliance.push(Reliance::Free);
            Grounds(self.reliance.len() as u32 - 1)
        })
    }

    #[inline]
    pub fn reliance(&self, grounds: Grounds) -> Reliance {
        self.reliance[grounds.index()]
    }

    /// Raises the reliance on each of the premises. It shows after [`Self::settle`].
    #[inline]
    pub fn rely(&mut self, grounds: Grounds, reliance: Reliance) {
        self.reliance[grounds.index()] = reliance.max(self.reliance(grounds));
    }

    /// Carries reliance from sets to their premises, and back. A scope is in no core, so one that is needed
    /// may as well be given.
    pub fn settle(&mut self) {
        let first = 1 + self.premises();
        for index in (0..self.unions.len()).rev() {
            for part in self.unions[index] {
                self.rely(part, self.reliance[first + index]);
            }
        }
        for reliance in
            self.reliance[1..=self.scopes].iter_mut().filter(|reliance| **reliance == Reliance::Needed)
        {
            *reliance = Reliance::Given;
        }
        for (index, &[left, right]) in self.unions.iter().enumerate() {
            self.reliance[first + index] = self.reliance[left.index()].min(self.reliance[right.index()]);
        }
    }

    /// By grounds: whether giving them would add nothing to a core.
    pub fn blameless(&mut self) -> Vec<bool> {
        self.settle();
        let singles = self.reliance[..=self.premises()].iter().enumerate();
        let mut blameless: Vec<_> =
            singles.map(|(index, &reliance)| index <= self.scopes || reliance == Reliance::Given).collect();
        for parts in &self.unions {
            blameless.push(parts.iter().all(|part| blameless[part.index()]));
        }
        blameless
    }
}
