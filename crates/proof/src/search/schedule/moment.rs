//! That the tasks on a [line](super::bisection) do no more work in a moment than it is long.
//!
//! Any that works in it has the machine that the moment lies on, and still runs at its end. So at most one does, which
//! takes one argument for each pair.

use engine::record::Comparison;
use smallvec::SmallVec;
use terms::{Integer, Op, Sort, Term};

use super::bisection::{Line, Moment, Segment, removing};
use crate::alethe::{Cut, Literal, Rule, Step};
use crate::linear::Row;
use crate::prover::{Expected, Proved, Prover};
use crate::tableau::Assignment;

/// The machine of a pool that the end of a moment lies on.
struct Site {
    machine: Term,
    /// Where that starts on the line.
    start: Term,
    /// That the moment ends after that, and no later than the machine does, if the same holds for the whole line.
    bounds: [(Literal, Step); 2],
    line_ends: [Literal; 2],
}

/// What one segment does within the moment.
struct Share {
    work: Term,
    /// That this is nothing.
    is_idle: Literal,
    /// Unless it is: that the task has begun before the end of the moment, and goes on until then.
    overlaps: [(Literal, Step); 2],
    /// In a pool, that it has the machine of the moment.
    is_there: Option<(Literal, Step)>,
    /// And the work is at most a moment.
    is_bounded: (Literal, Step),
}

type Overlaps = ([(Literal, Step); 2], Option<(Literal, Step)>);

impl Prover<'_> {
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

    fn share(
        &mut self,
        line: &Line,
        moment: &Moment,
        site: Option<&Site>,
        segment: &Segment,
    ) -> Proved<Share> {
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
        let (overlaps, is_there) = self.overlaps(line, moment, site, segment, [has_begun, goes_on])?;
        let mut if_busy = |(literal, step): (Literal, Step)| {
            let cuts = [(!has_begun, begun), (!goes_on, going), removing(moment.lengths[0])];
            (literal, if literal == has_begun { begun } else { self.builder.resolve(step, &cuts) })
        };
        Ok(Share {
            work,
            is_idle,
            overlaps: overlaps.map(&mut if_busy),
            is_there: is_there.map(if_busy),
            is_bounded: (is_bounded, bounded),
        })
    }

    /// The site of the moment in a pool.
    fn find_site(&mut self, line: &Line, moment: &Moment) -> Proved<Site> {
        let (end, stride, count) =
            (moment.ends[1], &line.magnification * &line.window, self.machine(line.post).capacity);
        let is_within = |this: &mut Self, machines: Term| {
            let limit = this.store().times((&stride).into(), machines);
            this.store().at_most(end, limit)
        };
        let sides = |this: &mut Self, number: Term| {
            let next = this.later(number, Integer::ONE);
            [!is_within(this, number), is_within(this, next)]
        };
        let (mut number, zero, all) = (self.time(count - 1), self.time(0), self.time(count));
        let (mut bounds, line_ends) = (sides(self, number), [!is_within(self, zero), is_within(self, all)]);
        let mut steps = [Step::TRIVIAL, self.builder.cycle(&[!line_ends[1], bounds[1]])];
        for earlier in (0..count - 1).rev() {
            let [own, next] = [earlier, earlier + 1].map(|own| self.time(own));
            let (is_here, former) = (is_within(self, next), bounds);
            number = self.store().op(Op::Ite, &[is_here.atom(), own, number]);
            bounds = sides(self, number);
            for (side, given) in [!is_within(self, own), is_here].into_iter().enumerate() {
                let mut case = |given: Literal, condition: Literal| {
                    let rows = vec![Row::new(!bounds[side], 1), Row::new(given, 1)];
                    self.add_up(rows, &[condition].into_iter().collect())?.expected()
                };
                let (here, later) = (case(given, is_here)?, case(former[side], !is_here)?);
                steps[side] = self.builder.resolve(later, &[(!former[side], steps[side]), (is_here, here)]);
            }
        }
        let addends = [self.spell_term(self.ends_of_pool(line.post)[0], Sort::INT)?, number];
        let (machine, start) =
            (self.store().op(Op::Add, &addends), self.store().times((&stride).into(), number));
        Ok(Site { machine, start, bounds: [0, 1].map(|side| (bounds[side], steps[side])), line_ends })
    }

    /// What follows for a task whose segment starts before the end of the moment, and does not end before its start.
    fn overlaps(
        &mut self,
        line: &Line,
        moment: &Moment,
        site: Option<&Site>,
        segment: &Segment,
        [has_begun, goes_on]: [Literal; 2],
    ) -> Proved<Overlaps> {
        let (stride, mut start) = (
            &line.magnification * &line.window,
            self.store().times((&line.magnification).into(), segment.time),
        );
        let given = [
            vec![(has_begun, Integer::ONE)],
            vec![(goes_on, Integer::ONE), (moment.lengths[0].0, Integer::ONE)],
        ];
        let mut is_there = None;
        if let (Some(site), Some(machine)) = (site, segment.machine) {
            let machine = self.spell_term(machine, Sort::INT)?;
            let (same, mut cuts, mut ends) =
                (self.store().equal(machine, site.machine), Vec::new(), Vec::new());
            for (side, ordering) in self.builder.orderings(same.atom()).into_iter().enumerate() {
                let inside = (segment.within[side], line.magnification.clone());
                let refute = |this: &mut Self, machines: Literal, bound: Literal| {
                    this.farkas(given[side].iter().chain([
                        &inside,
                        &(machines, stride.clone()),
                        &(bound, Integer::ONE),
                    ]))
                };
                let (pool, bound) =
                    (self.within_pool(line.post, segment.task, side == 1)?, site.bounds[1 - side]);
                cuts.push((!ordering, refute(self, !ordering, bound.0)));
                cuts.push(removing(bound));
                ends.extend([
                    (!site.line_ends[side], refute(self, pool.0, !site.line_ends[side])),
                    removing(pool),
                ]);
            }
            let split = self.builder.antisymmetry(same.atom());
            is_there = Some((same, self.builder.resolve(split, &[cuts, ends].concat())));
            start = self.store().op(Op::Add, &[start, site.start]);
        }
        let end = self.later(start, &line.magnification * segment.duration);
        let goals = [!self.store().at_most(moment.ends[1], start), self.store().at_most(moment.ends[1], end)];
        let overlaps = [0, 1].map(|side| {
            let there = is_there.map(|(same, _)| (same, if side == 0 { stride.clone() } else { -&stride }));
            if goals[side] == has_begun {
                return (has_begun, Step::TRIVIAL);
            }
            let step = self.farkas(given[side].iter().chain(&there).chain([&(!goals[side], Integer::ONE)]));
            (goals[side], self.builder.resolve(step, is_there.map(removing).as_slice()))
        });
        Ok((overlaps, is_there))
    }

    /// That the work in the moment is no more than its length, by induction over the segments.
    pub(super) fn at_most_one_works(&mut self, line: &Line, moment: &Moment) -> Proved<(Literal, Step)> {
        let site =
            (self.machine(line.post).capacity > 1).then(|| self.find_site(line, moment)).transpose()?;
        let shares = line.segments.iter().map(|segment| self.share(line, moment, site.as_ref(), segment));
        let shares = shares.collect::<Proved<Vec<_>>>()?;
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
                let clash =
                    self.clash_of(line, [(&line.segments[other], theirs), (&line.segments[place], share)])?;
                cuts.push((!theirs.is_idle, clash));
            }
            cuts.extend(share.overlaps.into_iter().chain(share.is_there).map(removing));
            let idle = self.builder.cycle(&[!former, !share.is_idle, bound]);
            cuts.extend([(share.is_idle, idle), (!former, step)]);
            step = self.builder.resolve(alone, &cuts);
        }
        Ok((bound, step))
    }

    /// That the first of two tasks is idle if the second overlaps the moment.
    fn clash_of(&mut self, line: &Line, pair: [(&Segment, &Share); 2]) -> Proved {
        let ((either, orders), one) =
            (self.separate(line.post, pair.map(|own| own.0.task))?, self.store().integer(1));
        let mut cuts = SmallVec::<[_; 8]>::new();
        for (first, order) in orders.into_iter().enumerate() {
            let Some((order, units)) = order else { continue };
            let clause = [!order, !pair[first].1.overlaps[1].0, !pair[1 - first].1.overlaps[0].0];
            let times = if units.is_one() {
                line.factor
            } else {
                self.store().integer(&units * &(&line.magnification).into())
            };
            cuts.push((order, self.builder.sum(&clause, &[times, one, one])));
        }
        if let [Some((first, own)), Some((second, theirs))] =
            pair.map(|own| own.0.machine.zip(own.1.is_there))
        {
            let sharing = self.formulas_mut().bare(Comparison::equality(first, second));
            let shared = self.spell(sharing)?;
            self.join(shared, [own.0, theirs.0], &mut cuts)?;
        }
        cuts.extend(pair[0].1.overlaps.into_iter().chain(pair[0].1.is_there).map(removing));
        Ok(self.builder.resolve(either, &cuts))
    }

    /// Adds the cuts that remove the denial of an equality of two terms, which each equal a third.
    fn join(&mut self, goal: Literal, mut given: [Literal; 2], cuts: &mut SmallVec<[Cut; 8]>) -> Proved<()> {
        let builder = &mut self.builder;
        let &[left, right] = builder.store.args(goal.atom()) else { return Ok(()) };
        let is_difference =
            builder.store.operator(left) == Some(Op::Sub) && right == builder.store.integer(0);
        let sides = if is_difference { builder.store.args(left) } else { &[left, right] };
        if sides.first() != builder.store.args(given[0].atom()).first() {
            given.reverse();
        }
        let [[first, third], [second, _]] = given.map(|own| builder.store.sides(own.atom()));
        if sides != [first, second] {
            let plain = builder.store.equal(first, second);
            let chain = builder.transitivity(first, &given, plain);
            cuts.extend([(!goal, self.reword(plain, goal)?), (!plain, chain)]);
        } else if is_difference {
            let nothing = builder.store.op(Op::Sub, &[third, third]);
            let links = [builder.store.equal(left, nothing), builder.store.equal(nothing, right)];
            cuts.extend([
                (!goal, builder.steps.push(Rule::EqTransitive, &[!links[0], !links[1], goal], &[], &[])),
                (
                    !links[0],
                    builder.steps.push(Rule::EqCongruent, &[!given[0], !given[1], links[0]], &[], &[]),
                ),
                (!links[1], builder.axiom(Rule::PolySimp, &links[1..], &[])),
            ]);
        } else {
            cuts.push((!goal, builder.transitivity(first, &given, goal)));
        }
        Ok(())
    }
}
