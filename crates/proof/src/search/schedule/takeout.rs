//! That a small crowd does not fit its window, by taking its tasks out one at a time.
//!
//! Those that came after the one taken move up by its duration, and so does the end of the window. The others then
//! still lie within the window and apart from each other, and in the end the last does not fit. That takes a cubic
//! number of steps, which crowds with the same first tasks share.

use engine::record::{Crowd, Vertex};
use hashbrown::HashMap;
use terms::{Op, Term};

use super::{Claim, Post};
use crate::alethe::{Cut, Literal, Step};
use crate::linear::Row;
use crate::prover::{Expected, Proved, Prover};
use crate::tableau::Assignment;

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
    post: Post,
    /// The one of the machine that has no tasks.
    empty: u32,
    /// The others, and the last.
    last: Option<(u32, Vertex)>,
    work: i64,
}

#[derive(Default)]
pub(super) struct Prefixes {
    list: Vec<Prefix>,
    empty: HashMap<Post, u32>,
    longer: HashMap<(u32, Vertex), u32>,
    /// By prefix and task: where that then starts.
    starts: HashMap<(u32, Vertex), Term>,
    times: Vec<i64>,
    places: HashMap<i64, u32>,
}

impl Prover<'_> {
    fn empty_prefix(&mut self, post: Post) -> u32 {
        let Prefixes { list, empty, .. } = &mut self.search.schedules.prefixes;
        *empty.entry(post).or_insert_with(|| {
            list.push(Prefix { post, empty: list.len() as u32, last: None, work: 0 });
            list.len() as u32 - 1
        })
    }

    fn prefix(&self, place: u32) -> Prefix {
        self.search.schedules.prefixes.list[place as usize]
    }

    /// Where a point starts with the tasks of a prefix taken out.
    fn start_of(&mut self, prefix: u32, point: Point) -> Proved<Term> {
        let Prefix { post, empty, last, work, .. } = self.prefix(prefix);
        let (task, (shorter, taken)) = match (point, last) {
            (Point::Task(task), None) => return self.vertex(task),
            (Point::Task(task), Some(last)) => (task, last),
            (Point::Start(time) | Point::End(time), _) => {
                let time = self.search.schedules.prefixes.times[time as usize]
                    - if let Point::End(_) = point { work } else { 0 };
                let addends = [self.vertex(self.workshop(post.workshop).origin)?, self.time(time)];
                return Ok(self.store().op(Op::Add, &addends));
            }
        };
        if let Some(&start) = self.search.schedules.prefixes.starts.get(&(prefix, task)) {
            return Ok(start);
        }
        let (is_before, duration) = (
            self.gap(empty, [taken, task].map(Point::Task))?,
            self.task(self.prefix(prefix).post, taken)?.duration,
        );
        let parts = [is_before.atom(), self.time(duration), self.time(0)];
        let operands = [self.start_of(shorter, point)?, self.store().op(Op::Ite, &parts)];
        let start = self.store().op(Op::Sub, &operands);
        Ok(*self.search.schedules.prefixes.starts.entry((prefix, task)).or_insert(start))
    }

    /// That the first point ends before the second starts.
    fn gap(&mut self, prefix: u32, [first, second]: [Point; 2]) -> Proved<Literal> {
        let (mut end, start) = (self.start_of(prefix, first)?, self.start_of(prefix, second)?);
        if let Point::Task(task) = first {
            let duration = self.task(self.prefix(prefix).post, task)?.duration;
            let addends = [end, self.time(duration)];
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

    pub(super) fn prove_gap(&mut self, prefix: u32, points: [Point; 2]) -> Proved {
        let (Prefix { post, empty, last, .. }, goal, [first, second]) =
            (self.prefix(prefix), self.gap(prefix, points)?, points);
        let Some((shorter, taken)) = last else {
            let ([Point::Start(time), Point::Task(task)] | [Point::Task(task), Point::End(time)]) = points
            else {
                return None.expected();
            };
            let bound = self.within(
                post,
                task,
                self.search.schedules.prefixes.times[time as usize],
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
                (!before, self.either(post, [task, taken])?),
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

    pub(super) fn take_out_crowd(&mut self, post: Post, Crowd { tasks, window }: &Crowd) -> Proved {
        let ((&last, others), mut prefix) = (tasks.split_last().expected()?, self.empty_prefix(post));
        for &task in others {
            let (shorter, duration) =
                (self.prefix(prefix), self.task(self.prefix(prefix).post, task)?.duration);
            let Prefixes { list, longer, .. } = &mut self.search.schedules.prefixes;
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
        let Prefixes { times, places, .. } = &mut self.search.schedules.prefixes;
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
}
