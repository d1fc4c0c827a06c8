//! That a small crowd does not fit its window, by taking its tasks out one at a time.
//!
//! Those that came after the one taken move up by its duration, and so does the end of the window. The others then
//! still lie within the window and apart from each other, and in the end the last does not fit. That takes a cubic
//! number of steps, which crowds with the same first tasks share.

use engine::record::{Crowd, Vertex};
use hashbrown::HashMap;
use smallvec::SmallVec;
use terms::{Op, Term};

use super::Post;
use crate::alethe::{Cut, Literal, Step};
use crate::prover::{Claim, Expected, Proved, Prover};

/// A task, or an end of a window.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Point {
    Task(Vertex),
    Start(i64),
    End(i64),
}

/// How a task moves when another is taken out.
#[derive(Clone, Copy)]
struct Shift {
    /// The `ite` of how far.
    distance: Term,
    /// The cuts for its lower and its upper bound.
    bounds: [Cut; 2],
    /// That the task ends before the other starts, and the proof that it does unless it moves.
    stays: (Literal, Step),
}

/// Tasks of a machine that have been taken out.
#[derive(Clone, Copy)]
struct Prefix {
    post: Post,
    /// The others, and the last.
    last: Option<(u32, Vertex)>,
    work: i64,
}

#[derive(Default)]
pub(super) struct Prefixes {
    list: Vec<Prefix>,
    empty: HashMap<Post, u32>,
    longer: HashMap<(u32, Vertex), u32>,
    /// By prefix and task: where that then starts and ends.
    places: HashMap<(u32, Vertex), [Term; 2]>,
    /// By machine, the task that is taken, and another.
    shifts: HashMap<(Post, [Vertex; 2]), Shift>,
    /// By prefix and two points: the cut that says that the first still ends before the second starts.
    gaps: Vec<HashMap<[Point; 2], Cut>>,
}

impl Prefixes {
    fn add(&mut self, prefix: Prefix) -> u32 {
        self.list.push(prefix);
        self.gaps.push(HashMap::new());
        self.list.len() as u32 - 1
    }
}

impl Prover<'_> {
    fn prefixes(&mut self) -> &mut Prefixes {
        &mut self.search.schedules.prefixes
    }

    pub(super) fn take_out_crowd(&mut self, post: Post, Crowd { tasks, window }: &Crowd) -> Proved {
        let ((&last, others), prefixes) = (tasks.split_last().expected()?, self.prefixes());
        let mut prefix = prefixes
            .empty
            .get(&post)
            .copied()
            .unwrap_or_else(|| prefixes.add(Prefix { post, last: None, work: 0 }));
        prefixes.empty.insert(post, prefix);
        for &task in others {
            let (duration, prefixes, key) =
                (self.task(post, task)?.duration, self.prefixes(), (prefix, task));
            let longer =
                Prefix { post, last: Some(key), work: prefixes.list[prefix as usize].work + duration };
            prefix = prefixes.longer.get(&key).copied().unwrap_or_else(|| prefixes.add(longer));
            prefixes.longer.insert(key, prefix);
        }
        let cuts = [
            self.gap(prefix, [Point::Start(window[0]), Point::Task(last)])?,
            self.gap(prefix, [Point::Task(last), Point::End(window[1])])?,
        ];
        let step = self.builder.cycle(&cuts.map(|cut| cut.0));
        Ok(self.builder.resolve(step, &cuts))
    }

    fn shift(&mut self, post: Post, [taken, task]: [Vertex; 2]) -> Proved<Shift> {
        if let Some(&shift) = self.prefixes().shifts.get(&(post, [taken, task])) {
            return Ok(shift);
        }
        let parts = [
            self.precedes(post, [taken, task])?.atom(),
            self.time(self.task(post, taken)?.duration),
            self.time(0),
        ];
        let distance = self.store().op(Op::Ite, &parts);
        let bounds = [self.bound_cut(distance, false)?, self.bound_cut(distance, true)?];
        let stays = (self.precedes(post, [task, taken])?, self.either(post, [task, taken])?);
        Ok(*self.prefixes().shifts.entry((post, [taken, task])).or_insert(Shift { distance, bounds, stays }))
    }

    /// Where a point starts and ends with the tasks of a prefix taken out.
    fn place_without(&mut self, prefix: u32, point: Point) -> Proved<[Term; 2]> {
        let Prefix { post, last, work } = self.prefixes().list[prefix as usize];
        let task = match point {
            Point::Task(task) => task,
            Point::Start(time) | Point::End(time) => {
                let time = if let Point::End(_) = point { time - work } else { time };
                let addends = [self.vertex(self.workshop(post.workshop).origin)?, self.time(time)];
                return Ok([self.store().op(Op::Add, &addends); 2]);
            }
        };
        if let Some(&place) = self.prefixes().places.get(&(prefix, task)) {
            return Ok(place);
        }
        let start = match last {
            None => self.vertex(task)?,
            Some((shorter, taken)) => {
                let operands =
                    [self.place_without(shorter, point)?[0], self.shift(post, [taken, task])?.distance];
                self.store().op(Op::Sub, &operands)
            }
        };
        let addends = [start, self.time(self.task(post, task)?.duration)];
        let end = self.store().op(Op::Add, &addends);
        Ok(*self.prefixes().places.entry((prefix, task)).or_insert([start, end]))
    }

    /// The cut that removes the denial of a gap. It leaves that of the gap with nothing taken out.
    fn gap(&mut self, prefix: u32, points: [Point; 2]) -> Proved<Cut> {
        if let Some(&cut) = self.prefixes().gaps[prefix as usize].get(&points) {
            return Ok(cut);
        }
        let sides = [self.place_without(prefix, points[0])?[1], self.place_without(prefix, points[1])?[0]];
        let (goal, Prefix { post, last, .. }) =
            (self.store().at_most(sides[0], sides[1]), self.prefixes().list[prefix as usize]);
        let step = match (last, points) {
            (Some(last), _) => self.narrow_gap(goal, post, last, points)?,
            (_, [Point::Start(time), Point::Task(task)] | [Point::Task(task), Point::End(time)]) => {
                let bound = self.within(post, task, time, points[0] == Point::Task(task))?;
                self.builder.cycle(&[!bound, goal])
            }
            _ => Step::TRIVIAL,
        };
        Ok(*self.prefixes().gaps[prefix as usize].entry(points).or_insert((!goal, step)))
    }

    /// Unless the task that is taken lies between two points, the first moves or the second does not.
    fn narrow_gap(
        &mut self,
        goal: Literal,
        post: Post,
        (shorter, taken): (u32, Vertex),
        points: [Point; 2],
    ) -> Proved {
        let ([first, second], between) = (points, Point::Task(taken));
        let [old, to_taken, from_taken] = [
            self.gap(shorter, points)?,
            self.gap(shorter, [first, between])?,
            self.gap(shorter, [between, second])?,
        ];
        let mut shift = |point| {
            if let Point::Task(task) = point { self.shift(post, [taken, task]).map(Some) } else { Ok(None) }
        };
        let shifts = [shift(first)?, shift(second)?];
        let bounds = [0, 1].map(|side| shifts[side].map(|shift| shift.bounds[side]));
        let clause =
            [goal, to_taken.0, from_taken.0].into_iter().chain(bounds.iter().flatten().map(|bound| bound.0));
        let across = self.builder.cycle(&clause.collect::<SmallVec<[_; 5]>>());
        let mut cuts = SmallVec::<[_; 10]>::from_slice(&[to_taken, from_taken]);
        for (side, shift) in shifts.into_iter().enumerate() {
            let (Some(Shift { distance, stays, .. }), moves) = (shift, side == 0) else { continue };
            let [equality, condition] = self.builder.branch_of(distance, moves);
            let clause: SmallVec<[_; 4]> =
                [!equality, goal, old.0].into_iter().chain(bounds[1 - side].map(|bound| bound.0)).collect();
            let factors = [if moves { -1 } else { 1 }, 1, 1, 1].map(|factor| self.store().integer(factor));
            cuts.extend(moves.then_some((!stays.0, stays.1)));
            cuts.push((condition, self.prove(Claim::Branch(distance, moves))?));
            cuts.push((equality, self.builder.sum(&clause, &factors[..clause.len()])));
        }
        cuts.extend(bounds.into_iter().flatten().chain([old]));
        Ok(self.builder.resolve(across, &cuts))
    }
}
