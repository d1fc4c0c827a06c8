//! That two tasks of a machine do not overlap, and which machines of a pool a task may have.

use engine::record::{Comparison, Formula, Separation, Team, Vertex};
use hashbrown::HashMap;
use sat::Lit;
use smallvec::SmallVec;
use terms::Sort;

use super::Post;
use crate::alethe::{Literal, Ratio, Step};
use crate::prover::{Expected, Proved, Prover};
use crate::search;
use crate::tableau::Tableau;
use crate::translation;

/// Both are by machine and two tasks, the older first.
#[derive(Default)]
pub(super) struct Pairs {
    /// The place of their separation in the team.
    places: HashMap<Post, HashMap<[Vertex; 2], u32>>,
    /// The proof that one precedes the other.
    proved: HashMap<(Post, [Vertex; 2]), Step>,
}

/// By task of a pair: what puts it first, if anything may, and how often that is taken to be in units.
pub(super) type Orders = [Option<(Literal, Ratio)>; 2];

fn sorted([first, second]: [Vertex; 2]) -> [Vertex; 2] {
    [first.min(second), first.max(second)]
}

impl<'a> Prover<'a> {
    fn team(&self, post: Post) -> &'a Team {
        self.workshop(post.workshop).team(post.machine as usize)
    }

    /// The term that gives a task of a pool its machine.
    pub(super) fn assignment_of(&self, post: Post, task: Vertex) -> Proved<Formula> {
        Ok(self.search.domains.speaker(self.team(post).variables[self.place_of(post, task)?]))
    }

    /// The first and the last machine of a pool.
    pub(super) fn ends_of_pool(&self, post: Post) -> [Formula; 2] {
        let places = &self.team(post).values;
        [places[0], places[places.len() - 1]].map(|place| self.encoded.values(Sort::INT)[place])
    }

    /// Proves that one of two tasks precedes the other.
    pub(super) fn either(&mut self, post: Post, tasks: [Vertex; 2]) -> Proved {
        if let Some(&step) = self.search.schedules.pairs.proved.get(&(post, sorted(tasks))) {
            return Ok(step);
        }
        let ((step, orders), mut cuts) = (self.separate(post, tasks)?, Vec::new());
        for (first, order) in orders.into_iter().enumerate() {
            let gap = self.precedes(post, [tasks[first], tasks[1 - first]])?;
            if let Some((order, units)) = order.filter(|order| order.0 != gap) {
                let factors = [units, Ratio::ONE].map(|factor| self.store().integer(factor));
                cuts.push((order, self.builder.sum(&[!order, gap], &factors)));
            }
        }
        let step = self.builder.resolve(step, &cuts);
        Ok(*self.search.schedules.pairs.proved.entry((post, sorted(tasks))).or_insert(step))
    }

    /// Proves that one of the orders of two tasks holds. In a pool, the clause also denies that they have one machine.
    pub(super) fn separate(&mut self, post: Post, tasks: [Vertex; 2]) -> Proved<(Step, Orders)> {
        let (separations, guard) = (&self.team(post).separations, self.machine(post).guard);
        let index = || (0..).zip(separations).map(|(place, own)| (sorted(own.0), place)).collect();
        let places = self.search.schedules.pairs.places.entry(post).or_insert_with(index);
        let (pair, ref separation) = separations[*places.get(&sorted(tasks)).expected()? as usize];
        let oriented =
            |[first, second]: Orders| if pair == tasks { [first, second] } else { [second, first] };
        let presences = [self.task(post, pair[0])?.presence, self.task(post, pair[1])?.presence];
        let leaf = self.leaf(&[!presences[0], !presences[1], !guard])?;
        let evidence = match separation {
            Separation::Exclusion(place) => &self.workshop(post.workshop).evidence[*place],
            Separation::Path(lits) => {
                let gap = self.precedes(post, pair)?;
                let step = self.tie(&lits.iter().map(|&lit| !lit).collect::<Vec<_>>(), &[gap])?;
                let step = self.fit_premises(step, lits.iter().copied(), &leaf)?;
                return Ok((step, oriented([Some((gap, Ratio::ONE)), None])));
            }
        };
        let claim = |clause| Proved::Ok(search::Claim::Step(self.encoded.trace.find(clause).expected()?));
        let claims =
            evidence.clauses.iter().map(|clause| claim(clause)).collect::<Proved<SmallVec<[_; 2]>>>()?;
        let supposed = || {
            evidence.orderings.iter().chain(&evidence.falsified).chain(&evidence.parting).chain(&leaf.lits)
        };
        let is_whole = |clause: &Vec<Lit>| clause.iter().all(|lit| supposed().any(|own| own == lit));
        let mut step = if let Some(place) = evidence.clauses.iter().position(is_whole) {
            self.prove(claims[place])?
        } else {
            let mut tableau =
                Tableau::against(supposed().map(|&lit| self.literal(lit)).collect::<Proved<Vec<_>>>()?);
            for (clause, claim) in evidence.clauses.iter().zip(claims) {
                tableau.add(self.leaf(clause)?.literals, claim);
            }
            self.close(tableau)?
        };
        if let Some(parting) = evidence.parting {
            step = self.without_parting(step, parting, post, pair, presences)?;
        }
        let step = self.fit_premises(step, evidence.falsified.iter().map(|&lit| !lit), &leaf)?;
        Ok((
            step,
            oriented([
                Some(self.in_units(evidence.orderings[0])?),
                Some(self.in_units(evidence.orderings[1])?),
            ]),
        ))
    }

    /// That two tasks of a pool have one machine.
    fn sharing_of(&mut self, post: Post, [first, second]: [Vertex; 2]) -> Proved<Formula> {
        let comparison =
            Comparison::equality(self.assignment_of(post, first)?, self.assignment_of(post, second)?);
        Ok(self.formulas_mut().bare(comparison))
    }

    /// Replaces the literal that gives two tasks different machines: by what says so of their terms, or for one machine
    /// of the pool by their absence.
    fn without_parting(
        &mut self,
        mut step: Step,
        parting: Lit,
        post: Post,
        tasks: [Vertex; 2],
        presences: [Lit; 2],
    ) -> Proved {
        let (sharing, meaning) = (self.sharing_of(post, tasks)?, self.meaning(parting)?);
        let [shared, parted] = [self.spell(sharing)?, self.spell(meaning)?];
        if parted != !shared {
            let terms = self.formulas().args(meaning).to_vec();
            let bridge = self.by_ranges(&[!parted, !shared], &terms)?;
            step = self.builder.resolve(step, &[(parted, bridge)]);
        }
        if self.machine(post).capacity > 1 || sharing == Formula::TRUE {
            return Ok(step);
        }
        let (finite, team, mut formulas) = (self.encoded.finite(), self.team(post), vec![!sharing]);
        let variables =
            [self.place_of(post, tasks[0])?, self.place_of(post, tasks[1])?].map(|own| team.variables[own]);
        let is_own =
            |&&value: &&usize| (0..2).all(|side| finite.lits(variables[side])[value] == presences[side]);
        let value = *team.values.iter().find(is_own).unwrap_or(&team.values[0]);
        let (leaf, mut cuts) =
            (self.leaf(&[!presences[0], !presences[1], !self.machine(post).guard])?, Vec::new());
        for (task, presence) in tasks.into_iter().zip(presences) {
            let atom = self.value_atom(self.assignment_of(post, task)?, value);
            formulas.push(atom);
            if presence == Lit::TRUE {
                cuts.push((!self.spell(atom)?, self.by_machines(post, task, atom)?));
            }
        }
        let shares = self.refute(&formulas)?;
        let shares = self.builder.resolve(shares, &cuts);
        let shares = self.fit(shares, &[!formulas[1], !formulas[2]], &leaf)?;
        Ok(self.builder.resolve(step, &[(!shared, shares)]))
    }

    /// Proves an atom that holds whichever machine of its pool a task has.
    fn by_machines(&mut self, post: Post, task: Vertex, atom: Formula) -> Proved {
        let (term, team) = (self.assignment_of(post, task)?, self.team(post));
        let (confined, mut cuts) = (self.prove(search::Claim::Confined(term))?, Vec::new());
        for &value in &team.values {
            let case = self.value_atom(term, value);
            cuts.push((self.spell(case)?, self.refute(&[case, !atom])?));
        }
        let (step, leaf) = (self.builder.resolve(confined, &cuts), self.leaf(&[!self.machine(post).guard])?);
        let others: Vec<_> = self.value_atoms(term).into_iter().filter(|&other| other != atom).collect();
        self.fit(step, &others, &leaf)
    }

    /// That a task has no machine after the last of its pool, or none before the first, with the proof of that.
    pub(super) fn within_pool(&mut self, post: Post, task: Vertex, is_last: bool) -> Proved<(Literal, Step)> {
        let (term, end) = (self.assignment_of(post, task)?, self.ends_of_pool(post)[usize::from(is_last)]);
        let [lesser, greater] = if is_last { [term, end] } else { [end, term] };
        let bound = self.formulas_mut().bare(Comparison::ordering(lesser, greater, 0.into()));
        let step = match self.facts.contains(bound) {
            true => self.prove(translation::Claim::Fact(bound))?,
            false => self.by_machines(post, task, bound)?,
        };
        Ok((self.spell(bound)?, step))
    }
}
