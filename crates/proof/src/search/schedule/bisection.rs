//! That a crowd does not fit its window, by finding a moment at which two of its tasks run.
//!
//! The machines of a pool are laid end to end, which makes one line. Time on it is magnified, and each task is cut
//! short by one *moment*. They still take longer than the line has. A span is *crowded* if more work is done within it
//! than it is long, and one half of a crowded span is crowded too. So `ite` terms can name a crowded moment. But [at
//! most one](super::moment) task works in it.

use dashu_int::ops::BitTest;
use engine::record::{Crowd, Formula, Vertex};
use terms::{Integer, Op, Term};

use super::Post;
use crate::alethe::{Cut, Literal, Step};
use crate::linear::Row;
use crate::prover::{self, Expected, Proved, Prover};

/// A task on the line.
pub(super) struct Segment {
    pub task: Vertex,
    /// In a pool.
    pub machine: Option<Formula>,
    pub duration: i64,
    /// When it starts, from the start of the window.
    pub time: Term,
    /// Where it starts, and where it ends when cut short.
    pub ends: [Term; 2],
    /// That it starts within the window, and that it ends within it.
    pub within: [Literal; 2],
}

pub(super) struct Line {
    pub post: Post,
    pub segments: Vec<Segment>,
    /// How often it is halved. Time is magnified by two to that power.
    pub rounds: usize,
    pub magnification: Integer,
    /// The same as a coefficient.
    pub factor: Term,
    /// The length of the window, and of a moment, which is that times the number of machines.
    pub window: Integer,
    pub moment: Integer,
    /// The work of the segments, less the length of the line.
    pub surplus: Integer,
}

/// The crowded moment.
pub(super) struct Moment {
    pub ends: [Term; 2],
    /// That it is no longer than a moment, and no shorter, with the proofs.
    pub lengths: [(Literal, Step); 2],
    /// That the line is not crowded up to its start, and that it is up to its end.
    pub verdicts: [(Literal, Step); 2],
}

pub(super) fn removing((literal, step): (Literal, Step)) -> Cut {
    (!literal, step)
}

impl Prover<'_> {
    pub(super) fn bisect_crowd(&mut self, post: Post, crowd: &Crowd) -> Proved {
        let [from, until] = crowd.window;
        for &task in &crowd.tasks {
            if self.task(post, task)?.duration > until - from {
                let bounds = [!self.within(post, task, from, false)?, !self.within(post, task, until, true)?];
                return self.tie(&[], &bounds);
            }
        }
        let line = self.lay_out(post, crowd)?;
        let moment = self.find_moment(&line)?;
        let total = self.at_most_one_works(&line, &moment)?;
        let facts = [total, moment.lengths[1], moment.verdicts[0], moment.verdicts[1]];
        let step = self.builder.cycle(&facts.map(|fact| !fact.0));
        Ok(self.builder.resolve(step, &facts.map(removing)))
    }

    fn lay_out(&mut self, post: Post, Crowd { tasks, window: [from, until] }: &Crowd) -> Proved<Line> {
        let (window, capacity) = (Integer::from(until - from), self.machine(post).capacity);
        let durations =
            tasks.iter().map(|&task| Ok(self.task(post, task)?.duration)).collect::<Proved<Vec<_>>>()?;
        let moment = &window * capacity;
        let (excess, lost) = (Integer::from(durations.iter().sum::<i64>()) - &moment, &moment * tasks.len());
        let shortest = durations.iter().copied().min().filter(|_| excess > Integer::ZERO).expected()?;
        let rounds = (&lost / &excess).max(&moment / shortest).bit_len();
        let (magnification, sort, mut segments) = (Integer::ONE << rounds, self.time_sort(), Vec::new());
        for (&task, duration) in tasks.iter().zip(durations) {
            let parts =
                [self.vertex(task)?, self.vertex(self.workshop(post.workshop).origin)?, self.time(*from)];
            let time = self.store().op(Op::Sub, &parts);
            let mut place = time;
            let machine = (capacity > 1).then(|| self.assignment_of(post, task)).transpose()?;
            if let Some(machine) = machine {
                let machines = [machine, self.ends_of_pool(post)[0]];
                let machines = [self.spell_term(machines[0], sort)?, self.spell_term(machines[1], sort)?];
                let earlier = self.store().op(Op::Sub, &machines);
                let addends = [place, self.store().times(window.clone().into(), earlier)];
                place = self.store().op(Op::Add, &addends);
            }
            let start = self.store().times(magnification.clone().into(), place);
            let ends = [start, self.later(start, &magnification * duration - &moment)];
            let within = [self.within(post, task, *from, false)?, self.within(post, task, *until, true)?];
            segments.push(Segment { task, machine, duration, time, ends, within });
        }
        let surplus = excess * &magnification - lost;
        let factor = self.store().integer(&magnification);
        Ok(Line { post, segments, rounds, magnification, factor, window, moment, surplus })
    }

    pub(super) fn later(&mut self, time: Term, delay: Integer) -> Term {
        let addends = [time, self.time(delay)];
        self.store().op(Op::Add, &addends)
    }

    /// The later of a time and an end of a segment.
    pub(super) fn latest(&mut self, time: Term, end: Term) -> Term {
        let condition = self.store().at_most(time, end).atom();
        self.store().op(Op::Ite, &[condition, end, time])
    }

    /// That the work which is done by a time is no more than that time. A segment has done its length, less how far
    /// the latest of the time and its end lies beyond the latest of the time and its start.
    fn is_roomy(&mut self, line: &Line, time: Term) -> Literal {
        let work = &line.surplus + (&line.moment << line.rounds);
        let mut sides = [vec![self.time(work)], vec![time]];
        for segment in &line.segments {
            (0..2).for_each(|side| sides[side].push(self.latest(time, segment.ends[side])));
        }
        let [lesser, greater] = sides.map(|addends| self.store().op(Op::Add, &addends));
        self.store().at_most(lesser, greater)
    }

    /// That the line is roomy at its start, or not at its end. Every segment lies to one side of that.
    fn verdict_at(&mut self, line: &Line, time: Term, is_end: bool) -> Proved {
        let (mut conditions, mut cuts) = (Vec::new(), Vec::new());
        for segment in &line.segments {
            let mut bounds = vec![(segment.within[usize::from(is_end)], line.magnification.clone())];
            let mut machines = None;
            if self.machine(line.post).capacity > 1 {
                let bound = machines.insert(removing(self.within_pool(line.post, segment.task, is_end)?));
                bounds.push((!bound.0, &line.magnification * &line.window));
            }
            for end in segment.ends {
                let condition = self.store().at_most(time, end).negated_if(is_end);
                conditions.push(condition);
                cuts.push((!condition, self.farkas([(!condition, Integer::ONE)].iter().chain(&bounds))));
            }
            cuts.extend(machines);
        }
        let verdict = self.is_roomy(line, time).negated_if(is_end);
        let step = self.add_up(vec![Row::new(!verdict, 1)], &conditions.into_iter().collect())?.expected()?;
        Ok(self.builder.resolve(step, &cuts))
    }

    /// Refutes comparisons that add up to a contradiction when they are taken so many times.
    pub(super) fn farkas<'r>(&mut self, rows: impl IntoIterator<Item = &'r (Literal, Integer)>) -> Step {
        let row =
            |(literal, times): &(Literal, Integer)| (!*literal, self.builder.store.integer(times.clone()));
        let (clause, factors): (Vec<_>, Vec<_>) =
            rows.into_iter().filter(|row| row.0 != Literal::TRUE).map(row).unzip();
        self.builder.sum(&clause, &factors)
    }

    fn find_moment(&mut self, line: &Line) -> Proved<Moment> {
        let mut length = &line.moment << line.rounds;
        let (mut spans, mut middles) = (vec![[self.time(0), self.time(length.clone())]], Vec::new());
        let mut lengths = self.prove_length(spans[0], &length, None)?;
        for round in 0..line.rounds {
            length >>= 1;
            let (span, middle) = (spans[round], self.later(spans[round][0], length.clone()));
            let is_roomy = self.is_roomy(line, middle);
            let halves = [[middle, span[0]], [span[1], middle]];
            spans.push(
                halves.map(|[then, otherwise]| self.store().op(Op::Ite, &[is_roomy.atom(), then, otherwise])),
            );
            middles.push((middle, is_roomy));
            lengths = self.prove_length(spans[round + 1], &length, Some((is_roomy, lengths)))?;
        }
        let verdicts =
            [self.trace_end(line, &spans, &middles, 0)?, self.trace_end(line, &spans, &middles, 1)?];
        Ok(Moment { ends: spans[line.rounds], lengths, verdicts })
    }

    /// Both bounds on the length of a span, from the condition that chose it and the bounds of the span before.
    fn prove_length(
        &mut self,
        [start, end]: [Term; 2],
        length: &Integer,
        before: Option<(Literal, [(Literal, Step); 2])>,
    ) -> Proved<[(Literal, Step); 2]> {
        let due = self.later(start, length.clone());
        let bounds = [self.store().at_most(end, due), self.store().at_most(due, end)];
        let mut prove = |side: usize| {
            let denial = Row::new(!bounds[side], 1);
            let Some((is_roomy, former)) = before else { return Ok(self.builder.cycle(&[bounds[side]])) };
            let rows = vec![denial.clone(), Row::new(former[side].0, 1)];
            let second = self.add_up(rows, &[is_roomy].into_iter().collect())?.expected()?;
            let first = self.add_up(vec![denial], &[!is_roomy].into_iter().collect())?.expected()?;
            Proved::Ok(self.builder.resolve(second, &[(!is_roomy, first), removing(former[side])]))
        };
        Ok([(bounds[0], prove(0)?), (bounds[1], prove(1)?)])
    }

    /// The verdict at one end of the moment. That is an end of the line, or the middle of the last round that moved it.
    fn trace_end(
        &mut self,
        line: &Line,
        spans: &[[Term; 2]],
        middles: &[(Term, Literal)],
        side: usize,
    ) -> Proved<(Literal, Step)> {
        let (end, is_end) = (spans[line.rounds][side], side == 1);
        let verdict = self.is_roomy(line, end).negated_if(is_end);
        let carry = |this: &mut Self, time: Term| {
            let (same, theirs) = (this.store().equal(time, end), this.is_roomy(line, time));
            let equivalence = this.store().equal(theirs.atom(), verdict.atom());
            let (step, congruent) = (
                this.builder.implication(equivalence, !is_end),
                this.builder.substitution(same, equivalence),
            );
            (same, this.builder.resolve(step, &[(!equivalence, congruent)]))
        };
        // It says that the verdict holds if the end is that of the span of this round.
        let (mut is_there, mut step) = carry(self, spans[0][side]);
        let outer = (
            self.is_roomy(line, spans[0][side]).negated_if(!is_end),
            self.verdict_at(line, spans[0][side], is_end)?,
        );
        step = self.builder.resolve(step, &[outer]);
        for (&(middle, is_roomy), span) in middles.iter().zip(&spans[1..]) {
            let (own, moves) = (self.store().equal(span[side], end), is_roomy.negated_if(is_end));
            let case = |this: &mut Self, (same, step): (Literal, Step), holds: bool| {
                let taken = this.builder.branch_of(span[side], holds)[0];
                let from = this.store().sides(taken.atom())[0];
                let chain = this.builder.transitivity(from, &[taken, own], same);
                let step = this.builder.resolve(step, &[(!same, chain)]);
                this.cut(step, !taken, prover::Claim::Branch(span[side], holds))
            };
            let carried = carry(self, middle);
            let (moved, stayed) = (case(self, carried, !is_end)?, case(self, (is_there, step), is_end)?);
            (is_there, step) = (own, self.builder.resolve(stayed, &[(moves, moved)]));
        }
        let reflexive = self.builder.reflexivity(end);
        Ok((verdict, self.builder.resolve(step, &[reflexive])))
    }
}
