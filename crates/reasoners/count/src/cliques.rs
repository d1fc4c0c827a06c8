//! Finding at-most-one constraints: cliques among the pairs of literals that exclude each other.
//!
//! Pairs alone let every literal be a half. A clique does not, and is what a counting argument needs.

use sat::{Lists, Lit};

/// Growing cliques may look at each exclusion about this often. The rest stay pairs.
const PASSES: u64 = 20;

#[derive(Clone, Copy, Debug, Default)]
struct Edge {
    to: Lit,
    /// The group that it comes from.
    group: u32,
    is_covered: bool,
}

/// Groups of literals of which at most one is true, if the guards of the group are.
#[derive(Debug, Default)]
pub(crate) struct Exclusions {
    /// By group: where its literals end, and its guards.
    ends: Vec<[u32; 2]>,
    lits: Vec<Lit>,
    guards: Vec<Lit>,
}

impl Exclusions {
    pub fn add(&mut self, lits: impl Iterator<Item = Lit>, guards: &[Lit]) {
        self.lits.extend(lits);
        self.guards.extend_from_slice(guards);
        self.ends.push([self.lits.len() as u32, self.guards.len() as u32]);
    }

    fn range(&self, group: usize, part: usize) -> std::ops::Range<usize> {
        group.checked_sub(1).map_or(0, |before| self.ends[before][part]) as usize
            ..self.ends[group][part] as usize
    }

    fn members(&self, group: usize) -> &[Lit] {
        &self.lits[self.range(group, 0)]
    }

    fn guards(&self, group: usize) -> &[Lit] {
        &self.guards[self.range(group, 1)]
    }

    /// Shows `visit` cliques that cover every pair, each with its guards and the groups that it rests on. Returns the
    /// steps that it took.
    pub fn cover(&self, vars: usize, mut visit: impl FnMut(&[Lit], &[Lit], &[usize])) -> u64 {
        let mut graph = Graph::of(self, vars);
        let allowance = PASSES * graph.steps;
        let (mut clique, mut guards, mut groups) = (Vec::new(), Vec::new(), Vec::new());
        for group in 0..self.ends.len() {
            if graph.open_edges[group] == 0 {
                continue;
            }
            self.members(group).clone_into(&mut clique);
            self.guards(group).clone_into(&mut guards);
            [group][..].clone_into(&mut groups);
            if graph.steps < allowance {
                graph.grow(&mut clique);
                graph.cover(&clique, |other| groups.extend((other != group).then_some(other)));
                groups.sort_unstable();
                groups.dedup();
                groups.iter().for_each(|&group| guards.extend_from_slice(self.guards(group)));
                guards.sort_unstable();
                guards.dedup();
                debug_assert!(crate::twin::is_clique(&clique, |left, right| {
                    let is_given =
                        |edge: &Edge| self.guards(edge.group as usize).iter().all(|g| guards.contains(g));
                    graph.edges.get(left.index()).iter().any(|edge| edge.to == right && is_given(edge))
                }));
            }
            visit(&clique, &guards, &groups);
        }
        graph.steps
    }
}

struct Graph {
    /// By literal.
    edges: Lists<Edge>,
    marks: Vec<u64>,
    stamp: u64,
    /// By group: how many of its edges are in no clique yet.
    open_edges: Vec<u32>,
    steps: u64,
}

impl Graph {
    fn of(exclusions: &Exclusions, vars: usize) -> Self {
        let (mut edges, mut open_edges) = (Lists::default(), vec![0; exclusions.ends.len()]);
        edges.grow_to(2 * vars);
        for (group, count) in open_edges.iter_mut().enumerate() {
            for &from in exclusions.members(group) {
                for &to in exclusions.members(group).iter().filter(|&&to| to != from) {
                    edges.push(from.index(), Edge { to, group: group as u32, is_covered: false });
                    *count += 1;
                }
            }
        }
        let steps = open_edges.iter().map(|&count| u64::from(count)).sum::<u64>() + vars as u64;
        Self { edges, marks: vec![0; 2 * vars], stamp: 0, open_edges, steps }
    }

    /// Adds literals to a clique for as long as one excludes all that are in it.
    fn grow(&mut self, clique: &mut Vec<Lit>) {
        // Those that would cover a new edge are at the end, and are taken first.
        let mut edges = self.edges.get(clique[0].index()).to_vec();
        edges.sort_by_key(|edge| !edge.is_covered);
        let (mut candidates, mut checked): (Vec<_>, _) = (edges.iter().map(|edge| edge.to).collect(), 0);
        loop {
            for member in &clique[checked..] {
                self.stamp += 1;
                let neighbours = self.edges.get(member.index());
                neighbours.iter().for_each(|edge| self.marks[edge.to.index()] = self.stamp);
                self.steps += (neighbours.len() + candidates.len()) as u64;
                candidates.retain(|candidate| self.marks[candidate.index()] == self.stamp);
            }
            checked = clique.len();
            let Some(next) = candidates.pop() else { return };
            clique.push(next);
        }
    }

    /// Marks the edges within a clique, and shows `visit` their groups.
    fn cover(&mut self, clique: &[Lit], mut visit: impl FnMut(usize)) {
        self.stamp += 1;
        clique.iter().for_each(|member| self.marks[member.index()] = self.stamp);
        for member in clique {
            let edges = self.edges.get_mut(member.index());
            for edge in edges.iter_mut().filter(|edge| self.marks[edge.to.index()] == self.stamp) {
                self.open_edges[edge.group as usize] -= u32::from(!edge.is_covered);
                edge.is_covered = true;
                visit(edge.group as usize);
            }
        }
    }
}
