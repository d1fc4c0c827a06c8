//! The reasons of the reasoner for schedules.
//!
//! That a crowd does not fit its window is proved by taking its tasks out one at a time. Those that came after the one
//! taken move up by its duration, and so does the end of the window. The others then still lie within the window and
//! apart from each other, and in the end the last does not fit. That takes a cubic number of steps, which crowds with
//! the same first tasks share.

use engine::record::{Crowd, Inference, Reach, Separation, Task, Vertex, Workshop};
use hashbrown::HashMap;
use sat::Lit;
use terms::{Op, Sort, Term};

use super::fit::Leaf;
use crate::alethe::{Cut, Literal, Step};
use crate::linear::Row;
use crate::prover::{self, Expected, Proved, Prover};
use crate::tableau::{Assignment, Tableau};

/// The claims of this module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Claim {
    /// The inference at a place of a workshop.
    Inference(u32, u32),
    /// One of two tasks of the machine of a prefix comes before the other.
    Either(u32, [Vertex; 2]),
    /// If one point ends before another starts, it still does with the tasks of a prefix taken out.
    Gap(u32, [Point; 2]),
}

impl From<Claim> for prover::Claim {
    fn from(claim: Claim) -> Self {
        super::Claim::Schedule(claim).into()
    }
}

/// A task, or an end of a window by the place of its time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Point {
    Task(Vertex),
    Start(u32),
    End(u32),
}

/// Tasks of a machine that have been taken out.
#[derive(Clone, Copy)]
struct Prefix {
    workshop: u32,
    machine: u32,
    /// The one of the machine that has no tasks.
    empty: u32,
    /// The others, and the last.
    last: Option<(u32, Vertex)>,
    work: i64,
}

#[derive(Default)]
pub(super) struct Prefixes {
    list: Vec<Prefix>,
    empty: HashMap<[u32; 2], u32>,
    longer: HashMap<(u32, Vertex), u32>,
    /// By prefix and task: where that then starts.
    starts: HashMap<(u32, Vertex), Term>,
    times: Vec<i64>,
    places: HashMap<i64, u32>,
}

impl<'a> Prover<'a> {
    pub(super) fn establish_schedule(&mut self, claim: Claim) -> Proved {
        match claim {
            Claim::Inference(workshop, place) => {
                self.prove_inference(workshop, &self.workshop(workshop).inferences[place as usize])
            }
            Claim::Either(prefix, tasks) => self.prove_either(prefix, tasks),
            Claim::Gap(prefix, points) => self.prove_gap(prefix, points),
        }
    }

    fn workshop(&self, place: u32) -> &'a Workshop {
        &self.encoded.journal.workshops[place as usize]
    }

    pub(super) fn justify_schedule(&mut self, leaf: &Leaf, workshop: u32, argument: u32) -> Proved {
        let (shop, mut cuts, mut premises) = (self.workshop(workshop), Vec::new(), Vec::new());
        for &place in &shop.arguments[argument as usize] {
            let inference = &shop.inferences[place as usize];
            let result = inference.result().map_or(Ok(Literal::TRUE), |reach| self.reach(workshop, reach))?;
            cuts.push((!result, self.prove(Claim::Inference(workshop, place))?));
            match inference {
                Inference::Edge { lit, .. } => premises.push(*lit),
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

    fn vertex(&mut self, vertex: Vertex) -> Proved<Term> {
        self.spell_term(self.term_of_vertex(vertex)?, Sort::INT)
    }

    fn reach(&mut self, workshop: u32, Reach { vertex, is_reversed, value }: Reach) -> Proved<Literal> {
        let ends = [self.vertex(vertex)?, self.vertex(self.workshop(workshop).origin)?];
        let (distance, limit) =
            (self.store().op(Op::Sub, &ends), self.store().integer(if is_reversed { -value } else { value }));
        Ok(if is_reversed {
            self.store().at_most(distance, limit)
        } else {
            self.store().at_most(limit, distance)
        })
    }

    fn prove_inference(&mut self, workshop: u32, inference: &Inference) -> Proved {
        let clause = match *inference {
            Inference::Edge { lit, from, to } => {
                vec![self.literal(!lit)?, !self.reach(workshop, from)?, self.reach(workshop, to)?]
            }
            Inference::Weaken { from: Some(from), to } => {
                vec![!self.reach(workshop, from)?, self.reach(workshop, to)?]
            }
            Inference::Weaken { from: None, to } => vec![self.reach(workshop, to)?],
            Inference::Sum { sides, lit } => {
                let implied = (lit != Lit::FALSE).then(|| self.literal(lit)).transpose()?;
                [!self.reach(workshop, sides[0])?, !self.reach(workshop, sides[1])?]
                    .into_iter()
                    .chain(implied)
                    .collect()
            }
            Inference::Settled { argument, .. } => {
                return self.justify_schedule(&Leaf::default(), workshop, argument);
            }
            Inference::Overload { machine, ref crowd } => {
                let empty = self.empty_prefix(workshop, machine);
                return self.overload(empty, crowd);
            }
            Inference::Follows { machine, ref crowd, ref critical, to } => {
                let empty = self.empty_prefix(workshop, machine);
                return self.follows(empty, crowd, critical, to);
            }
        };
        Ok(self.builder.cycle(&clause))
    }

    fn empty_prefix(&mut self, workshop: u32, machine: u32) -> u32 {
        let Prefixes { list, empty, .. } = &mut self.search.prefixes;
        *empty.entry([workshop, machine]).or_insert_with(|| {
            list.push(Prefix { workshop, machine, empty: list.len() as u32, last: None, work: 0 });
            list.len() as u32 - 1
        })
    }

    fn prefix(&self, place: u32) -> Prefix {
        self.search.prefixes.list[place as usize]
    }

    fn task(&self, prefix: u32, start: Vertex) -> Proved<&'a Task> {
        let Prefix { workshop, machine, .. } = self.prefix(prefix);
        self.workshop(workshop).machines[machine as usize]
            .tasks
            .iter()
            .find(|task| task.start == start)
            .expected()
    }

    /// That a task starts within a window, or that it ends within it.
    fn within(&mut self, prefix: u32, task: Vertex, time: i64, is_end: bool) -> Proved<Literal> {
        let value = if is_end { self.task(prefix, task)?.duration - time } else { time };
        self.reach(self.prefix(prefix).workshop, Reach { vertex: task, is_reversed: is_end, value })
    }

    /// Where a point starts with the tasks of a prefix taken out.
    fn start_of(&mut self, prefix: u32, point: Point) -> Proved<Term> {
        let Prefix { workshop, empty, last, work, .. } = self.prefix(prefix);
        let (task, (shorter, taken)) = match (point, last) {
            (Point::Task(task), None) => return self.vertex(task),
            (Point::Task(task), Some(last)) => (task, last),
            (Point::Start(time) | Point::End(time), _) => {
                let time = self.search.prefixes.times[time as usize]
                    - if let Point::End(_) = point { work } else { 0 };
                let addends = [self.vertex(self.workshop(workshop).origin)?, self.store().integer(time)];
                return Ok(self.store().op(Op::Add, &addends));
            }
        };
        if let Some(&start) = self.search.prefixes.starts.get(&(prefix, task)) {
            return Ok(start);
        }
        let (is_before, duration) =
            (self.gap(empty, [taken, task].map(Point::Task))?, self.task(prefix, taken)?.duration);
        let parts = [is_before.atom(), self.store().integer(duration), self.store().integer(0)];
        let operands = [self.start_of(shorter, point)?, self.store().op(Op::Ite, &parts)];
        let start = self.store().op(Op::Sub, &operands);
        Ok(*self.search.prefixes.starts.entry((prefix, task)).or_insert(start))
    }

    /// That the first point ends before the second starts.
    fn gap(&mut self, prefix: u32, [first, second]: [Point; 2]) -> Proved<Literal> {
        let (mut end, start) = (self.start_of(prefix, first)?, self.start_of(prefix, second)?);
        if let Point::Task(task) = first {
            let duration = self.task(prefix, task)?.duration;
            let addends = [end, self.store().integer(duration)];
            end = self.store().op(Op::Add, &addends);
        }
        Ok(self.store().at_most(end, start))
    }

    /// The cut that removes the denial of a gap. Two tasks with nothing taken out leave it as the hypothesis.
    fn gap_cut(&mut self, prefix: u32, points: [Point; 2]) -> Proved<Cut> {
        let is_hypothesis =
            self.prefix(prefix).last.is_none() && matches!(points, [Point::Task(_), Point::Task(_)]);
        Ok((
            !self.gap(prefix, points)?,
            if is_hypothesis { Step::TRIVIAL } else { self.prove(Claim::Gap(prefix, points))? },
        ))
    }

    fn either(&mut self, prefix: u32, [first, second]: [Vertex; 2]) -> Proved {
        self.prove(Claim::Either(self.prefix(prefix).empty, [first.min(second), first.max(second)]))
    }

    fn prove_gap(&mut self, prefix: u32, points: [Point; 2]) -> Proved {
        let (Prefix { empty, last, .. }, goal, [first, second]) =
            (self.prefix(prefix), self.gap(prefix, points)?, points);
        let Some((shorter, taken)) = last else {
            let ([Point::Start(time), Point::Task(task)] | [Point::Task(task), Point::End(time)]) = points
            else {
                return None.expected();
            };
            let bound = self.within(
                prefix,
                task,
                self.search.prefixes.times[time as usize],
                first == Point::Task(task),
            )?;
            return Ok(self.builder.cycle(&[!bound, goal]));
        };
        let between = Point::Task(taken);
        let [old, to_taken, from_taken] = [
            self.gap_cut(shorter, points)?,
            self.gap_cut(shorter, [first, between])?,
            self.gap_cut(shorter, [between, second])?,
        ];
        let case = |this: &mut Self, gaps: &[Cut], conditions: &[Literal]| {
            let rows =
                gaps.iter().map(|gap| !gap.0).chain([!goal]).map(|literal| Row::new(literal, 1)).collect();
            this.add_up(rows, &conditions.iter().copied().collect::<Assignment>())?.expected()
        };
        // Unless the task that is taken lies between the two, both move or neither does.
        let (across, mut cuts) = (case(self, &[to_taken, from_taken], &[])?, vec![to_taken, from_taken]);
        if let Point::Task(task) = first {
            let [before, after] = [self.gap(empty, [first, between])?, self.gap(empty, [between, first])?];
            cuts.extend([
                (!before, self.either(prefix, [task, taken])?),
                (after, case(self, &[old], &[after])?),
            ]);
        }
        if let Point::Task(_) = second {
            let before = self.gap(empty, [between, second])?;
            cuts.push((!before, case(self, &[old], &[!before])?));
        }
        cuts.push(old);
        Ok(self.builder.resolve(across, &cuts))
    }

    /// Proves that some task of the crowd starts or ends outside the window.
    fn overload(&mut self, empty: u32, Crowd { tasks, window }: &Crowd) -> Proved {
        let ((&last, others), mut prefix) = (tasks.split_last().expected()?, empty);
        for &task in others {
            let (shorter, duration) = (self.prefix(prefix), self.task(prefix, task)?.duration);
            let Prefixes { list, longer, .. } = &mut self.search.prefixes;
            prefix = *longer.entry((prefix, task)).or_insert_with(|| {
                list.push(Prefix { last: Some((prefix, task)), work: shorter.work + duration, ..shorter });
                list.len() as u32 - 1
            });
            // From the shortest prefix up, so that finding a start never recurses.
            tasks
                .iter()
                .filter(|&&other| other > task)
                .try_for_each(|&other| self.start_of(prefix, Point::Task(other)).map(drop))?;
        }
        let Prefixes { times, places, .. } = &mut self.search.prefixes;
        let [start, end] = window.map(|time| {
            *places.entry(time).or_insert_with(|| {
                times.push(time);
                times.len() as u32 - 1
            })
        });
        let cuts = [
            self.gap_cut(prefix, [Point::Start(start), Point::Task(last)])?,
            self.gap_cut(prefix, [Point::Task(last), Point::End(end)])?,
        ];
        let step = self.builder.cycle(&cuts.map(|cut| cut.0));
        Ok(self.builder.resolve(step, &cuts))
    }

    /// Unless the task reaches its bound, each critical one ends too early or comes after it. The second would put it
    /// within the window of the whole crowd.
    fn follows(&mut self, empty: u32, crowd: &Crowd, critical: &Crowd, to: Reach) -> Proved {
        let (own, is_end, mut cuts) = (to.vertex, !to.is_reversed, Vec::new());
        let (goal, [inner, outer]) = (
            self.reach(self.prefix(empty).workshop, to)?,
            [critical, crowd].map(|own| own.window[usize::from(is_end)]),
        );
        let is_inside = self.within(empty, own, outer, is_end)?;
        for &other in &critical.tasks {
            let order = if is_end { [other, own] } else { [own, other] }.map(Point::Task);
            let [leads, trails] = [self.gap(empty, order)?, self.gap(empty, [order[1], order[0]])?];
            let [early, late] =
                [self.within(empty, other, inner, is_end)?, self.within(empty, other, outer, is_end)?];
            cuts.push((!early, self.builder.cycle(&[early, !leads, goal])));
            cuts.push((!leads, self.either(empty, [own, other])?));
            cuts.push((trails, self.builder.cycle(&[!trails, !late, is_inside])));
        }
        cuts.push((is_inside, self.overload(empty, crowd)?));
        let first = self.overload(empty, critical)?;
        Ok(self.builder.resolve(first, &cuts))
    }

    fn prove_either(&mut self, prefix: u32, tasks: [Vertex; 2]) -> Proved {
        let Prefix { workshop, machine, .. } = self.prefix(prefix);
        let (shop, presences) = (
            self.workshop(workshop),
            [self.task(prefix, tasks[0])?.presence, self.task(prefix, tasks[1])?.presence],
        );
        let is_theirs = |own: &&([Vertex; 2], Separation)| own.0 == tasks || own.0 == [tasks[1], tasks[0]];
        let &([first, second], ref separation) =
            shop.separations[machine as usize].iter().find(is_theirs).expected()?;
        let gaps = [
            self.gap(prefix, [first, second].map(Point::Task))?,
            self.gap(prefix, [second, first].map(Point::Task))?,
        ];
        let leaf = self.leaf(&[!presences[0], !presences[1], !shop.machines[machine as usize].guard])?;
        let evidence = match separation {
            Separation::Exclusion(place) => &shop.evidence[*place],
            Separation::Path(lits) => {
                let clause = lits
                    .iter()
                    .map(|&lit| self.literal(!lit))
                    .chain([Ok(gaps[0])])
                    .collect::<Proved<Vec<_>>>()?;
                let step = self.builder.cycle(&clause);
                return self.fit_premises(step, lits.iter().copied(), &leaf);
            }
        };
        let falsified =
            evidence.falsified.iter().map(|&lit| self.literal(lit)).collect::<Proved<Vec<_>>>()?;
        let mut tableau =
            Tableau::against(gaps.into_iter().chain(falsified).chain(leaf.literals.iter().copied()));
        for (&ordering, gap) in evidence.orderings.iter().zip(gaps) {
            let denial = self.literal(!ordering)?;
            let step = self.builder.cycle(&[denial, gap]);
            self.add_step(&mut tableau, step);
        }
        for clause in &evidence.clauses {
            let literals = self.leaf(clause)?.literals;
            tableau.add(literals, super::Claim::Step(self.encoded.trace.find(clause).expected()?));
        }
        let step = self.close(tableau)?;
        self.fit_premises(step, evidence.falsified.iter().map(|&lit| !lit), &leaf)
    }
}
