//! Undirected graphs as bit matrices, and their cliques.

use fastrand::Rng;
use sat::Budget;

/// Candidates that are scored for each place in a clique.
const MOST_SCORED: usize = 256;

/// A graph without loops on the vertices `0..size`.
#[derive(Clone, Debug)]
pub(crate) struct Graph {
    size: usize,
    words: usize,
    rows: Vec<u64>,
}

fn members(set: &[u64]) -> impl Iterator<Item = usize> {
    set.iter().enumerate().flat_map(|(index, &word)| {
        std::iter::successors(Some(word), |word| Some(word & word.wrapping_sub(1)))
            .take_while(|&word| word != 0)
            .map(move |word| 64 * index + word.trailing_zeros() as usize)
    })
}

fn common(left: &[u64], right: &[u64]) -> u32 {
    left.iter().zip(right).map(|(left, right)| (left & right).count_ones()).sum()
}

fn intersect(set: &mut [u64], other: &[u64]) {
    set.iter_mut().zip(other).for_each(|(word, other)| *word &= other);
}

impl Graph {
    pub fn new(size: usize) -> Self {
        Self { size, words: size.div_ceil(64), rows: vec![0; size * size.div_ceil(64)] }
    }

    pub fn add_edge(&mut self, left: usize, right: usize) {
        self.rows[left * self.words + right / 64] |= 1 << (right % 64);
        self.rows[right * self.words + left / 64] |= 1 << (left % 64);
    }

    #[inline]
    pub fn row(&self, vertex: usize) -> &[u64] {
        &self.rows[vertex * self.words..][..self.words]
    }

    /// Extends a clique until it is maximal, by the candidate that `score` likes best each time.
    fn extend(&self, clique: &mut Vec<usize>, mut score: impl FnMut(usize, &[u64]) -> u32) {
        let mut candidates = self.row(clique[0]).to_vec();
        clique.iter().for_each(|&vertex| intersect(&mut candidates, self.row(vertex)));
        while let Some(best) =
            members(&candidates).take(MOST_SCORED).max_by_key(|&vertex| score(vertex, &candidates))
        {
            clique.push(best);
            intersect(&mut candidates, self.row(best));
        }
    }

    /// Maximal cliques of three or more that cover the edges, up to a few for each vertex.
    pub fn covering_cliques(&self, budget: Budget) -> Vec<Vec<usize>> {
        let (mut covered, mut cliques) = (Graph::new(self.size), Vec::new());
        for vertex in (0..self.size).take_while(|_| !budget.is_stopped()) {
            for _ in 0..4 {
                let is_new = |&other: &usize| covered.row(vertex)[other / 64] >> (other % 64) & 1 == 0;
                let Some(other) = members(self.row(vertex)).find(is_new) else { break };
                let mut clique = vec![vertex, other];
                self.extend(&mut clique, |next, candidates| common(self.row(next), candidates));
                for (index, &left) in clique.iter().enumerate() {
                    clique[..index].iter().for_each(|&right| covered.add_edge(left, right));
                }
                cliques.extend((clique.len() > 2).then_some(clique));
            }
        }
        cliques
    }

    /// A maximal clique through a vertex, grown greedily with ties broken at random.
    pub fn clique_through(&self, vertex: usize, random: &mut Rng) -> Vec<usize> {
        let mut clique = vec![vertex];
        self.extend(&mut clique, |next, candidates| 4 * common(self.row(next), candidates) + random.u32(..6));
        clique
    }
}
