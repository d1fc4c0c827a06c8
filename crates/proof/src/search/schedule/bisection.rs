//! That a crowd does not fit its window, by finding a moment at which two of its tasks run.
//!
//! The machines of a pool are laid end to end, which makes one line. Time on it is magnified, and each task is cut
//! short by one *moment*. They still take longer than the line has. A span is *crowded* if more work is done within it
//! than it is long, and one half of a crowded span is crowded too. So `ite` terms can name a crowded moment. But all
//! that work in it have not ended by its end, so at most one does. That is one argument for each pair of tasks.

use dashu_int::ops::BitTest;
use engine::record::{Comparison, Crowd, Formula, Vertex};
use smallvec::SmallVec;
use terms::{Integer, Op, Term};

use super::Post;
use crate::alethe::{Cut, Literal, Step};
use crate::linear::Row;
use crate::prover::{self, Expected, Proved, Prover};
use crate::tableau::Assignment;

/// A task on the line.
struct Segment {
    task: Vertex,
    /// In a pool.
    machine: Option<Formula>,
    /// Where it starts, and where it ends when cut short.
    ends: [Term; 2],
    /// That it starts within the window, and that it ends within it.
    within: [Literal; 2],
}

struct Line {
    post: Post,
    segments: Vec<Segment>,
    /// How often it is halved. Time is magnified by two to that power.
    rounds: usize,
    magnification: Integer,
    /// The length of the window, and of a moment, which is that times the number of machines.
    window: Integer,
    moment: Integer,
    /// The work of the segments, less the length of the line.
    surplus: Integer,
    /// The magnification, and how far apart two machines lie, forwards and back.
    factors: [Term; 3],
}

/// The crowded moment.
struct Moment {
    ends: [Term; 2],
    /// That it is no longer than a moment, and no shorter, with the proofs.
    lengths: [(Literal, Step); 2],
    /// That the line is not crowded up to its start, and that it is up to its end.
    verdicts: [(Literal, Step); 2],
}

/// What one segment does within the moment.
struct Share {
    work: Term,
    /// That this is nothing.
    is_idle: Literal,
    /// Unless it is, the segment starts before the end of the moment, and does not end before its start.
    overlaps: [(Literal, Step); 2],
    /// And the work is at most a moment.
    is_bounded: (Literal, Step),
}

fn removing((literal, step): (Literal, Step)) -> Cut {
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
        let shares = line.segments.iter().map(|segment| self.share(&line, &moment, segment));
        let shares = shares.collect::<Proved<Vec<_>>>()?;
        let total = self.at_most_one_works(&line, &moment, &shares)?;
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
            let mut place = self.store().op(Op::Sub, &parts);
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
            segments.push(Segment { task, machine, ends, within });
        }
        let surplus = excess * &magnification - lost;
        let stride = &magnification * &window;
        let factors = [&magnification, &stride, &-&stride].map(|factor| self.store().integer(factor));
        Ok(Line { post, segments, rounds, magnification, window, moment, surplus, factors })
    }

    fn later(&mut self, time: Term, delay: Integer) -> Term {
        let addends = [time, self.time(delay)];
        self.store().op(Op::Add, &addends)
    }

    /// The later of a time and an end of a segment.
    fn latest(&mut self, time: Term, end: Term) -> Term {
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
    fn farkas<'r>(&mut self, rows: impl IntoIterator<Item = &'r (Literal, Integer)>) -> Step {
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

    /// That the later of a time and an end is no less than the one, or than the other.
    fn no_earlier(&mut self, latest: Term, is_end: bool) -> Proved<(Literal, Step)> {
        let [taken, condition] = self.builder.branch_of(latest, is_end);
        let lesser = self.store().sides(taken.atom())[0];
        let bound = self.store().at_most(lesser, latest);
        let own = self.add_up(vec![Row::new(!bound, 1)], &[condition].into_iter().collect())?.expected()?;
        let rows = vec![Row::new(!bound, 1), Row::new(!condition, 1)];
        let other = self.add_up(rows, &[!condition].into_iter().collect())?.expected()?;
        Ok((bound, self.builder.resolve(own, &[(!condition, other)])))
    }

    fn share(&mut self, line: &Line, moment: &Moment, segment: &Segment) -> Proved<Share> {
        let [[start_first, end_first], [start_last, end_last]] =
            moment.ends.map(|time| segment.ends.map(|end| self.latest(time, end)));
        let parts = [self.store().op(Op::Add, &[start_last, end_first]), start_first, end_last];
        let (work, limits) =
            (self.store().op(Op::Sub, &parts), [self.time(0), self.time(line.moment.clone())]);
        let [is_idle, is_bounded] = limits.map(|limit| self.store().at_most(work, limit));
        let [has_begun, goes_on] =
            [self.builder.branch_of(start_last, false)[1], self.builder.branch_of(end_first, true)[1]];
        let [past_first, past_start] =
            [self.no_earlier(start_first, false)?, self.no_earlier(start_first, true)?];
        let [past_last, past_end] = [self.no_earlier(end_last, false)?, self.no_earlier(end_last, true)?];
        let mut case = |goal: Literal,
                        conditions: [Literal; 2],
                        facts: &[(Literal, Step)],
                        times: &[(Literal, Step)]| {
            let rows =
                facts.iter().chain(times).map(|fact| fact.0).chain([!goal]).map(|own| Row::new(own, 1));
            let step =
                self.add_up(rows.collect(), &conditions.into_iter().collect::<Assignment>())?.expected()?;
            let cuts: Vec<_> = facts.iter().chain(times).copied().map(removing).collect();
            Proved::Ok(self.builder.resolve(step, &cuts))
        };
        let ahead = case(is_idle, [!has_begun, goes_on], &[past_start, past_end], &[])?;
        let empty = case(is_idle, [!has_begun, !goes_on], &[past_start, past_last], &moment.lengths[1..])?;
        let over = case(is_idle, [has_begun, !goes_on], &[past_first, past_last], &[])?;
        let busy = case(is_bounded, [has_begun, goes_on], &[past_first, past_end], &moment.lengths[..1])?;
        let begun = self.builder.resolve(ahead, &[(!goes_on, empty)]);
        let going = self.builder.resolve(over, &[(!has_begun, begun)]);
        let bounded = self.builder.resolve(busy, &[(!has_begun, begun), (!goes_on, going)]);
        Ok(Share {
            work,
            is_idle,
            overlaps: [(has_begun, begun), (goes_on, going)],
            is_bounded: (is_bounded, bounded),
        })
    }

    /// That the work in the moment is no more than its length, by induction over the segments.
    fn at_most_one_works(
        &mut self,
        line: &Line,
        moment: &Moment,
        shares: &[Share],
    ) -> Proved<(Literal, Step)> {
        let (limit, mut total) = (self.time(line.moment.clone()), self.time(0));
        let mut bound = self.store().at_most(total, limit);
        let mut step = self.builder.cycle(&[bound]);
        for (place, share) in shares.iter().enumerate() {
            self.poll()?;
            total = self.store().op(Op::Add, &[total, share.work]);
            let (former, earlier) =
                (std::mem::replace(&mut bound, self.store().at_most(total, limit)), &shares[..place]);
            let clause: Vec<_> =
                earlier.iter().map(|other| !other.is_idle).chain([!share.is_bounded.0, bound]).collect();
            let (alone, mut cuts) = (self.builder.cycle(&clause), vec![removing(share.is_bounded)]);
            for (other, theirs) in earlier.iter().enumerate() {
                let clash = self.clash_of(
                    line,
                    moment,
                    [(&line.segments[other], theirs), (&line.segments[place], share)],
                )?;
                cuts.push((!theirs.is_idle, clash));
            }
            cuts.extend([share.overlaps[0], share.overlaps[1], moment.lengths[0]].map(removing));
            let idle = self.builder.cycle(&[!former, !share.is_idle, bound]);
            cuts.extend([(share.is_idle, idle), (!former, step)]);
            step = self.builder.resolve(alone, &cuts);
        }
        Ok((bound, step))
    }

    /// That the first of two segments is idle if the second overlaps the moment.
    fn clash_of(&mut self, line: &Line, moment: &Moment, pair: [(&Segment, &Share); 2]) -> Proved {
        let [magnification, stride, back] = line.factors;
        let ((either, orders), one) =
            (self.separate(line.post, pair.map(|own| own.0.task))?, self.store().integer(1));
        let sharing = match pair.map(|own| own.0.machine) {
            [Some(first), Some(second)] => self.formulas_mut().bare(Comparison::equality(first, second)),
            _ => Formula::TRUE,
        };
        let (shared, mut cuts) = (self.spell(sharing)?, SmallVec::<[_; 8]>::new());
        // Which task's machine is on the left of the equality.
        let left = usize::from(
            (self.formulas().args(sharing).first() == pair[0].0.machine.as_ref())
                == self.spellings.is_reversed(sharing),
        );
        let overlap = |first: usize| {
            [!pair[first].1.overlaps[1].0, !pair[1 - first].1.overlaps[0].0, !moment.lengths[0].0]
        };
        for (first, order) in orders.into_iter().enumerate() {
            let (Some((order, units)), [goes_on, has_begun, is_short]) = (order, overlap(first)) else {
                continue;
            };
            let times = if units.is_one() {
                magnification
            } else {
                self.store().integer(&units * &(&line.magnification).into())
            };
            let (factors, count) = (
                [one, one, one, times, if first == left { back } else { stride }],
                4 + usize::from(sharing != Formula::TRUE),
            );
            cuts.push((
                order,
                self.builder
                    .sum(&[goes_on, has_begun, is_short, !order, !shared][..count], &factors[..count]),
            ));
        }
        if sharing != Formula::TRUE {
            cuts.push((!shared, self.builder.antisymmetry(shared.atom())));
            for (at_most, first) in self.builder.orderings(shared.atom()).into_iter().zip([1 - left, left]) {
                let [goes_on, has_begun, is_short] = overlap(first);
                let clause = [
                    goes_on,
                    has_begun,
                    is_short,
                    !pair[first].0.within[1],
                    !pair[1 - first].0.within[0],
                    at_most,
                ];
                cuts.push((
                    !at_most,
                    self.builder.sum(&clause, &[one, one, one, magnification, magnification, stride]),
                ));
            }
        }
        cuts.extend(pair[0].1.overlaps.map(removing));
        Ok(self.builder.resolve(either, &cuts))
    }
}
