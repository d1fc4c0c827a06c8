//! The reasons of the reasoner for schedules.

mod bisection;
mod moment;
mod pairs;
mod takeout;

use engine::record::{Crowd, Formula, Inference, Machine, Reach, Task, Vertex, Workshop};
use sat::Lit;
use smallvec::SmallVec;
use terms::{Callee, Op, Sort, Term};

use super::fit::Leaf;
use crate::alethe::{Cut, Literal, Ratio, slot};
use crate::prover::{Expected, Proved, Prover};

/// The proof for a larger crowd is shorter by bisection.
const MOST_TAKEN_OUT: usize = 13;

/// A machine by its place in the workshop at a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Post {
    workshop: u32,
    machine: u32,
}

#[derive(Default)]
pub(super) struct Schedules {
    prefixes: takeout::Prefixes,
    pairs: pairs::Pairs,
    /// By workshop and inference: the cut that removes the denial of its result.
    inferences: Vec<Vec<Option<Cut>>>,
    /// By vertex: its place on the machine of the last large crowd that had it.
    places: Vec<u32>,
    /// By vertex: its value; and by workshop too, its distance from the origin.
    values: Vec<Option<Term>>,
    distances: Vec<Vec<Option<Term>>>,
}

impl<'a> Prover<'a> {
    fn workshop(&self, place: u32) -> &'a Workshop {
        &self.encoded.journal.workshops[place as usize]
    }

    pub(super) fn justify_schedule(&mut self, leaf: &Leaf, workshop: u32, argument: u32) -> Proved {
        let (shop, mut cuts, mut premises) = (self.workshop(workshop), Vec::new(), Vec::new());
        for &place in &shop.arguments[argument as usize] {
            let inference = &shop.inferences[place as usize];
            cuts.push(self.inference_cut(workshop, place)?);
            match inference {
                Inference::Edge { lit, .. } => premises.extend((!leaf.admits(!*lit)).then_some(*lit)),
                Inference::Overload { machine, crowd } | Inference::Follows { machine, crowd, .. } => {
                    let machine = &shop.machines[*machine as usize];
                    let present =
                        machine.tasks.iter().filter(|task| crowd.tasks.binary_search(&task.start).is_ok());
                    premises.extend(present.map(|task| task.presence).chain([machine.guard]));
                }
                _ => {}
            }
        }
        let step = self.builder.resolve(cuts[0].1, &cuts[1..]);
        self.fit_premises(step, premises, leaf)
    }

    #[inline]
    fn inference_cut(&mut self, workshop: u32, place: u32) -> Proved<Cut> {
        if let Some(cut) =
            *slot(slot(&mut self.search.schedules.inferences, workshop as usize), place as usize)
        {
            return Ok(cut);
        }
        let inference = &self.workshop(workshop).inferences[place as usize];
        let result = inference.result().map_or(Ok(Literal::TRUE), |reach| self.reach(workshop, reach))?;
        let step = self.prove_inference(workshop, inference, result)?;
        Ok(*self.search.schedules.inferences[workshop as usize][place as usize].insert((!result, step)))
    }

    /// The sort that times are stated in.
    fn time_sort(&self) -> Sort {
        if self.images.one().is_some() { Sort::REAL } else { Sort::INT }
    }

    fn time(&mut self, units: impl Into<Ratio>) -> Term {
        let sort = self.time_sort();
        self.store().number(units.into(), sort)
    }

    /// The value of a vertex in the engine's units.
    #[inline]
    fn vertex(&mut self, vertex: Vertex) -> Proved<Term> {
        if let Some(value) = *slot(&mut self.search.schedules.values, vertex.index()) {
            return Ok(value);
        }
        let value = self.spell_vertex(vertex)?;
        Ok(*self.search.schedules.values[vertex.index()].insert(value))
    }

    fn spell_vertex(&mut self, vertex: Vertex) -> Proved<Term> {
        let formula = self.term_of_vertex(vertex)?;
        if formula == Formula::ZERO {
            return Ok(self.time(0));
        }
        let (sort, one) = (self.common_sort(&[formula]), self.images.one().cloned());
        let term = self.spell_term(formula, sort)?;
        Ok(match one {
            Some(one) if sort == Sort::REAL => self.store().times(one.into(), term),
            Some(_) => self.store().call(Callee::TO_REAL, &[term]),
            None => term,
        })
    }

    /// The literal of an ordering of the search, and how often it is taken to be in units.
    fn in_units(&mut self, lit: Lit) -> Proved<(Literal, Ratio)> {
        let (literal, store) = (self.literal(lit)?, &self.builder.store);
        let one = self.images.one().filter(|_| store.sort(store.sides(literal.atom())[0]) == Sort::REAL);
        Ok((literal, one.map_or(Ratio::ONE, Ratio::from)))
    }

    /// A clause of some orderings of the search and some bounds in units, whose negations add up to a contradiction.
    fn tie(&mut self, lits: &[Lit], bounds: &[Literal]) -> Proved {
        let (mut clause, mut factors) = (SmallVec::<[_; 4]>::new(), SmallVec::<[_; 4]>::new());
        for &lit in lits {
            let (literal, units) = self.in_units(lit)?;
            clause.push(literal);
            factors.push(self.store().integer(units));
        }
        clause.extend_from_slice(bounds);
        factors.resize(clause.len(), self.store().integer(1));
        Ok(self.builder.sum(&clause, &factors))
    }

    fn reach(&mut self, workshop: u32, Reach { vertex, is_reversed, value }: Reach) -> Proved<Literal> {
        let distance =
            match *slot(slot(&mut self.search.schedules.distances, workshop as usize), vertex.index()) {
                Some(distance) => distance,
                None => {
                    let ends = [self.vertex(vertex)?, self.vertex(self.workshop(workshop).origin)?];
                    let distance = self.store().op(Op::Sub, &ends);
                    *self.search.schedules.distances[workshop as usize][vertex.index()].insert(distance)
                }
            };
        let limit = self.time(if is_reversed { -value } else { value });
        Ok(if is_reversed {
            self.store().at_most(distance, limit)
        } else {
            self.store().at_most(limit, distance)
        })
    }

    fn prove_inference(&mut self, workshop: u32, inference: &Inference, result: Literal) -> Proved {
        match *inference {
            Inference::Edge { lit, from, .. } => {
                let bounds = [!self.reach(workshop, from)?, result];
                self.tie(&[!lit], &bounds)
            }
            Inference::Weaken { from, .. } => {
                let premise = from.map(|from| self.reach(workshop, from)).transpose()?.map(|from| !from);
                let bounds: SmallVec<[_; 2]> = premise.into_iter().chain([result]).collect();
                self.tie(&[], &bounds)
            }
            Inference::Sum { sides, lit } => {
                let bounds = [!self.reach(workshop, sides[0])?, !self.reach(workshop, sides[1])?];
                self.tie((lit != Lit::FALSE).then_some(lit).as_slice(), &bounds)
            }
            Inference::Settled { argument, .. } => self.prove(super::Claim::Settled(workshop, argument)),
            Inference::Overload { machine, ref crowd } => self.overload(Post { workshop, machine }, crowd),
            Inference::Follows { machine, ref crowd, ref critical, to } => {
                self.follows(Post { workshop, machine }, crowd, critical, to)
            }
        }
    }

    fn machine(&self, post: Post) -> &'a Machine {
        &self.workshop(post.workshop).machines[post.machine as usize]
    }

    /// The place of a task on its machine.
    fn place_of(&self, post: Post, start: Vertex) -> Proved<usize> {
        let tasks = &self.machine(post).tasks;
        let hint = self.search.schedules.places.get(start.index()).map(|&place| place as usize);
        let hint = hint.filter(|&place| tasks.get(place).is_some_and(|task| task.start == start));
        hint.or_else(|| tasks.iter().position(|task| task.start == start)).expected()
    }

    fn task(&self, post: Post, start: Vertex) -> Proved<&'a Task> {
        Ok(&self.machine(post).tasks[self.place_of(post, start)?])
    }

    /// That a task starts within a window, or that it ends within it.
    fn within(&mut self, post: Post, task: Vertex, time: i64, is_end: bool) -> Proved<Literal> {
        let value = if is_end { self.task(post, task)?.duration - time } else { time };
        self.reach(post.workshop, Reach { vertex: task, is_reversed: is_end, value })
    }

    /// That one task ends before another starts.
    fn precedes(&mut self, post: Post, [first, second]: [Vertex; 2]) -> Proved<Literal> {
        let addends = [self.vertex(first)?, self.time(self.task(post, first)?.duration)];
        let (end, start) = (self.store().op(Op::Add, &addends), self.vertex(second)?);
        Ok(self.store().at_most(end, start))
    }

    /// Proves that some task of the crowd starts or ends outside the window.
    fn overload(&mut self, post: Post, crowd: &Crowd) -> Proved {
        if crowd.tasks.len() > MOST_TAKEN_OUT || self.machine(post).capacity > 1 {
            for (place, task) in (0..).zip(&self.machine(post).tasks) {
                *slot(&mut self.search.schedules.places, task.start.index()) = place;
            }
            self.bisect_crowd(post, crowd)
        } else {
            self.take_out_crowd(post, crowd)
        }
    }

    /// Unless the task reaches its bound, each critical one ends too early or comes after it. The second would put it
    /// within the window of the whole crowd.
    fn follows(&mut self, post: Post, crowd: &Crowd, critical: &Crowd, to: Reach) -> Proved {
        let (own, is_end, mut cuts) = (to.vertex, !to.is_reversed, Vec::new());
        let (goal, [inner, outer]) =
            (self.reach(post.workshop, to)?, [critical, crowd].map(|own| own.window[usize::from(is_end)]));
        let is_inside = self.within(post, own, outer, is_end)?;
        for &other in &critical.tasks {
            let order = if is_end { [other, own] } else { [own, other] };
            let [leads, trails] = [self.precedes(post, order)?, self.precedes(post, [order[1], order[0]])?];
            let [early, late] =
                [self.within(post, other, inner, is_end)?, self.within(post, other, outer, is_end)?];
            cuts.push((!early, self.builder.cycle(&[early, !leads, goal])));
            cuts.push((!leads, self.either(post, [own, other])?));
            cuts.push((trails, self.builder.cycle(&[!trails, !late, is_inside])));
        }
        cuts.push((is_inside, self.overload(post, crowd)?));
        let first = self.overload(post, critical)?;
        Ok(self.builder.resolve(first, &cuts))
    }
}
