//! Tabu search for a colouring (Hertz and de Werra, 1987; Galinier and Hao, 1999).

use fastrand::Rng;

use crate::clique::{Graph, members};

pub(crate) struct Tabu<'a> {
    graph: &'a Graph,
    colours: usize,
    pub assignment: Vec<usize>,
    /// By vertex and colour: how many neighbours have the colour, and until when it is forbidden.
    clashes: Vec<u32>,
    forbidden_until: Vec<u64>,
    steps: u64,
}

impl<'a> Tabu<'a> {
    /// Starts from a greedy colouring, most constrained vertex first (Brélaz, 1979).
    pub fn new(graph: &'a Graph, colours: usize, first: &[usize]) -> Self {
        let cells = graph.size() * colours;
        let assignment = vec![0; graph.size()];
        let mut tabu = Self {
            graph,
            colours,
            assignment,
            clashes: vec![0; cells],
            forbidden_until: vec![0; cells],
            steps: 0,
        };
        let mut urgency: Vec<_> =
            (0..graph.size()).map(|vertex| (first.contains(&vertex), 0, graph.degree(vertex))).collect();
        let mut open: Vec<_> = (0..graph.size()).collect();
        while let Some(place) = (0..open.len()).max_by_key(|&place| urgency[open[place]]) {
            let vertex = open.swap_remove(place);
            let colour =
                (0..colours).min_by_key(|colour| tabu.clashes[vertex * colours + colour]).unwrap_or(0);
            tabu.assignment[vertex] = colour;
            for other in members(graph.row(vertex)) {
                urgency[other].1 += u32::from(tabu.clashes[other * colours + colour] == 0);
                tabu.clashes[other * colours + colour] += 1;
            }
        }
        tabu
    }

    /// Looks at about `effort` moves, and says whether the assignment is then a colouring.
    pub fn run(&mut self, effort: u64, random: &mut Rng) -> bool {
        let mut spent = 0;
        loop {
            let (mut best, mut best_change, mut ties, mut troubled) = (None, i64::MAX, 0, 0);
            for (vertex, &own) in self.assignment.iter().enumerate() {
                let row = &self.clashes[vertex * self.colours..][..self.colours];
                if row[own] == 0 {
                    continue;
                }
                troubled += 1;
                for (colour, &clashes) in row.iter().enumerate() {
                    let change = i64::from(clashes) - i64::from(row[own]);
                    if change <= best_change
                        && colour != own
                        && self.forbidden_until[vertex * self.colours + colour] <= self.steps
                    {
                        ties = if change < best_change { 1 } else { ties + 1 };
                        best_change = change;
                        if random.u32(..ties) == 0 {
                            best = Some((vertex, colour));
                        }
                    }
                }
            }
            if troubled == 0 || spent > effort {
                return troubled == 0;
            }
            spent += troubled * self.colours as u64 + 2 * self.assignment.len() as u64;
            self.steps += 1;
            if let Some((vertex, colour)) = best {
                self.recolour(vertex, colour, random.u64(..10) + troubled * 6 / 10);
            }
        }
    }

    fn recolour(&mut self, vertex: usize, colour: usize, tenure: u64) {
        let old = std::mem::replace(&mut self.assignment[vertex], colour);
        self.forbidden_until[vertex * self.colours + old] = self.steps + tenure;
        for other in members(self.graph.row(vertex)) {
            self.clashes[other * self.colours + old] -= 1;
            self.clashes[other * self.colours + colour] += 1;
        }
    }
}
