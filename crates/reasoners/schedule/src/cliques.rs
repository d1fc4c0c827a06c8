//! Grouping tasks that exclude one another pairwise into machines.
//!
//! Two steps of one job need no clause, since one precedes the other anyway. That counts as an exclusion too.

use difference::Vertex;
use hashbrown::HashMap;
use sat::{Lists, Lit};

use crate::{Condition, Exclusion, LIMIT, Ordering};

const LEAST_TASKS: usize = 3;
/// The sweep over a machine is quadratic.
const MOST_TASKS: usize = 2_000;
/// A task is on at most this many machines, on average.
const MOST_MACHINES: usize = 4;
/// Precedences that are followed from each task.
const MOST_SUCCESSORS: usize = 32;

/// Tasks that exclude one another pairwise, under their conditions, while the guards hold.
#[derive(Clone, Debug, Default)]
pub struct Group {
    /// The start, duration and condition of each. The conditions are all of one kind.
    pub tasks: Vec<(Vertex, i64, Condition)>,
    /// They were true when it was found.
    pub guards: Vec<Lit>,
    /// If they were asked for: the starts of each two tasks, with what keeps them apart.
    pub separations: Vec<([Vertex; 2], Separation)>,
}

/// Why two tasks cannot overlap.
#[derive(Clone, Debug)]
pub enum Separation {
    /// By the exclusion at this place.
    Exclusion(usize),
    /// These orderings lead from the first to the second.
    Path(Vec<Lit>),
}

/// Another task that this one cannot overlap.
#[derive(Clone, Copy, Debug, Default)]
struct Link {
    other: u32,
    /// How long this one takes at least, if it goes first.
    duration: i64,
    /// A range of the guards.
    guards: (u32, u32),
    /// Whether it is an exclusion that no machine has yet.
    is_open: bool,
    /// How many pairs were linked before these two, doubled, plus one if this is the second. Exclusions come first.
    number: u32,
}

#[derive(Default)]
struct Tasks {
    keys: Vec<(Vertex, Condition)>,
    ids: HashMap<(Vertex, Condition), u32>,
    links: Lists<Link>,
    guards: Vec<Lit>,
    pairs: u32,
    /// The number of exclusions, if separations are asked for.
    exclusions: Option<usize>,
}

impl Tasks {
    fn id(&mut self, key: (Vertex, Condition)) -> u32 {
        *self.ids.entry(key).or_insert_with(|| {
            self.keys.push(key);
            self.links.add_list();
            self.keys.len() as u32 - 1
        })
    }

    fn link(&mut self, pair: [u32; 2], durations: [i64; 2], guards: &[Lit], is_open: bool) {
        let start = self.guards.len() as u32;
        self.guards.extend(guards);
        let guards = (start, self.guards.len() as u32);
        for side in 0..2 {
            self.links.push(
                pair[side] as usize,
                Link {
                    other: pair[1 - side],
                    duration: durations[side],
                    guards,
                    is_open,
                    number: 2 * self.pairs + side as u32,
                },
            );
        }
        self.pairs += 1;
    }

    fn link_successors(&mut self, precedences: &[Ordering]) {
        let mut by_start: HashMap<Vertex, Vec<u32>> = HashMap::new();
        (0..).zip(&self.keys).for_each(|(task, key)| by_start.entry(key.0).or_default().push(task));
        let mut onward: HashMap<Vertex, Vec<&Ordering>> = HashMap::new();
        for precedence in precedences.iter().filter(|precedence| precedence.bound.weight < 0) {
            onward.entry(precedence.bound.to).or_default().push(precedence);
        }
        for task in 0..self.keys.len() as u32 {
            let (start, condition) = self.keys[task as usize];
            let duration = self
                .links
                .get(task as usize)
                .iter()
                .map(|link| link.duration)
                .filter(|&own| own < LIMIT)
                .min();
            let mut reached = vec![(start, 0, Vec::new())];
            for next in 0..MOST_SUCCESSORS {
                let Some((vertex, distance, guards)) = reached.get(next).cloned() else { break };
                for step in onward.get(&vertex).into_iter().flatten().take(MOST_SUCCESSORS) {
                    let guards =
                        guards.iter().copied().chain((step.lit != Lit::TRUE).then_some(step.lit)).collect();
                    reached.push((step.bound.from, distance - step.bound.weight, guards));
                }
                for &other in
                    by_start.get(&vertex).into_iter().flatten().filter(|_| Some(distance) >= duration)
                {
                    if std::mem::discriminant(&self.keys[other as usize].1)
                        == std::mem::discriminant(&condition)
                    {
                        self.link([task, other], [distance, LIMIT], &guards, false);
                    }
                }
            }
        }
    }

    /// A maximal clique that starts with two tasks. `hits` is all zeros, and counts the members next to each task.
    fn clique(&self, seed: u32, second: u32, hits: &mut [usize]) -> Vec<u32> {
        let (mut members, mut touched) = (Vec::new(), Vec::new());
        for task in
            [seed, second].into_iter().chain(self.links.get(seed as usize).iter().map(|link| link.other))
        {
            if hits[task as usize] == members.len() && members.len() < MOST_TASKS {
                // A member has no link to itself, and so falls behind for good.
                for link in self.links.get(task as usize) {
                    if hits[link.other as usize] == members.len() {
                        hits[link.other as usize] += 1;
                        touched.extend(members.is_empty().then_some(link.other));
                    }
                }
                members.push(task);
            }
        }
        touched.iter().for_each(|&task| hits[task as usize] = 0);
        members
    }

    /// Takes for each two members their oldest link, which is one and the same from both ends.
    fn group(&mut self, members: &[u32], met_by: &mut [Option<u32>]) -> Group {
        let mut group = Group::default();
        members.iter().for_each(|&member| met_by[member as usize] = Some(member));
        for &task in members {
            let mut duration = LIMIT / MOST_TASKS as i64;
            for link in self.links.get_mut(task as usize) {
                let Some(latest) = &mut met_by[link.other as usize] else { continue };
                link.is_open = false;
                if std::mem::replace(latest, task) != task {
                    duration = duration.min(link.duration);
                    let guards = &self.guards[link.guards.0 as usize..link.guards.1 as usize];
                    group.guards.extend(guards);
                    if let (Some(exclusions), 0) = (self.exclusions, link.number % 2) {
                        let separation = match link.number as usize / 2 {
                            place if place < exclusions => Separation::Exclusion(place),
                            _ => Separation::Path(guards.to_vec()),
                        };
                        group
                            .separations
                            .push(([task, link.other].map(|task| self.keys[task as usize].0), separation));
                    }
                }
            }
            let (start, condition) = self.keys[task as usize];
            group.tasks.push((start, duration, condition));
        }
        members.iter().for_each(|&member| met_by[member as usize] = None);
        group
    }
}

/// Cliques that cover the exclusions, up to a few for each task. The `precedences` hold, and one that holds for
/// good may have `Lit::TRUE` as its literal. Exclusions with evidence give groups with separations.
pub fn find_machines(exclusions: &[Exclusion], precedences: &[Ordering]) -> Vec<Group> {
    let has_evidence = exclusions.iter().any(|exclusion| exclusion.evidence.is_some());
    let mut tasks = Tasks { exclusions: has_evidence.then_some(exclusions.len()), ..Tasks::default() };
    for Exclusion { starts, durations, conditions, guards, .. } in exclusions {
        let pair = [0, 1].map(|side| tasks.id((starts[side], conditions[side])));
        tasks.link(pair, *durations, guards, true);
    }
    tasks.link_successors(precedences);
    let count = tasks.keys.len();
    let (mut groups, mut spare) = (Vec::new(), MOST_MACHINES * count);
    let (mut hits, mut met_by) = (vec![0; count], vec![None; count]);
    for _ in 0..MOST_MACHINES {
        for seed in 0..count {
            let Some(second) = tasks.links.get(seed).iter().find(|link| link.is_open) else { continue };
            let members = tasks.clique(seed as u32, second.other, &mut hits);
            let group = tasks.group(&members, &mut met_by);
            if members.len() >= LEAST_TASKS {
                let Some(left) = spare.checked_sub(members.len()) else { return groups };
                spare = left;
                groups.push(group);
            }
        }
    }
    groups
}
