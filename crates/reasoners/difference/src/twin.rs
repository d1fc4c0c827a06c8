//! Bellman and Ford's plain, slow test, against which debug builds check explanations.

use offset::Offset;

use crate::Bound;

/// Whether edges among so many vertices close a cycle of negative weight.
pub fn has_negative_cycle<W: Offset>(vertices: usize, edges: &[Bound<W>]) -> bool {
    let mut distances = vec![offset::Integer::ZERO; vertices];
    (0..=vertices).all(|_| {
        edges.iter().fold(false, |has_changed, Bound { from, to, weight }| {
            let through = &distances[from.index()] + weight.to_integer();
            let is_shorter = through < distances[to.index()];
            if is_shorter {
                distances[to.index()] = through;
            }
            has_changed || is_shorter
        })
    })
}
