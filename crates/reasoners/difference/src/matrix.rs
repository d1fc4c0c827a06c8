//! Complete propagation for small dense graphs: an incremental matrix of shortest distances.
//!
//! Rows are updated a block of cells at a time, in vector registers. No paths are kept: `route` finds one
//! when it is asked for. Edges and atoms too heavy for 32-bit distances are left out.

use std::array;

use offset::Offset;
use sat::{Lists, Lit, Trail, Var};

use crate::{Bound, Vertex};

const MOST_VERTICES: usize = 1024;
/// Atoms a vertex below which the matrix has too little to imply, up to each number of vertices.
const LEAST_DENSITIES: [(usize, usize); 2] = [(256, 4), (MOST_VERTICES, 10)];
/// Building the matrix costs about as much as asserting one edge for this many cells.
const CELLS_AN_ASSERTION: usize = 64;
/// Past this many saved blocks, edges are left out.
const MOST_SAVED: usize = 1 << 21;
const LANES: usize = 8;
/// Every path weighs less than this, either way.
const LONGEST: i32 = 1 << 29;
const UNREACHED: i32 = 2 * LONGEST;

#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Block {
    distances: [i32; LANES],
    /// The greatest weight, below the cell's distance, of an atom over the cell.
    triggers: [i32; LANES],
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Atom {
    lane: u8,
    weight: i32,
    lit: Lit,
}

#[derive(Clone, Debug)]
pub(crate) struct Matrix {
    size: usize,
    /// Blocks in a row.
    width: usize,
    blocks: Vec<Block>,
    /// By block: the latest level that has saved it.
    saved_by: Vec<u32>,
    /// Blocks as they were before a level changed them, and their places with their former `saved_by`.
    saved: Vec<Block>,
    saved_places: Vec<(u32, u32)>,
    /// By block, sorted.
    atoms: Lists<Atom>,
    /// For the edge being added: the blocks of a row that it may improve, with their distances from its tail.
    targets: Vec<(usize, [i32; LANES])>,
}

impl Matrix {
    /// Whether it is worth building, after this many `assertions` have been made without it.
    pub fn suits(vertices: usize, atoms: usize, assertions: usize) -> bool {
        LEAST_DENSITIES.iter().any(|&(most, density)| vertices <= most && atoms >= density * vertices)
            && assertions >= vertices * vertices / CELLS_AN_ASSERTION
    }

    pub fn new<W: Offset>(size: usize, bounds: &[Option<Bound<W>>]) -> Self {
        // An odd width spreads a column over all the sets of the cache.
        let width = size.div_ceil(LANES) | 1;
        let empty = Block { distances: [UNREACHED; LANES], triggers: [i32::MIN; LANES] };
        let mut matrix = Self {
            size,
            width,
            blocks: vec![empty; size * width],
            saved_by: vec![0; size * width],
            saved: Vec::new(),
            saved_places: Vec::new(),
            atoms: Lists::default(),
            targets: Vec::new(),
        };
        matrix.atoms.grow_to(size * width);
        for (var, bound) in bounds.iter().enumerate() {
            let Some(bound) = bound else { continue };
            matrix.add_atom(Var::from_index(var).positive(), bound);
            matrix.add_atom(!Var::from_index(var).positive(), &bound.negated());
        }
        (0..size * width).for_each(|place| matrix.atoms.get_mut(place).sort_unstable());
        for cell in (0..size).map(|vertex| vertex * (width * LANES + 1)) {
            matrix.blocks[cell / LANES].distances[cell % LANES] = 0;
        }
        matrix
    }

    fn add_atom<W: Offset>(&mut self, lit: Lit, bound: &Bound<W>) {
        let Some(weight) = self.weight(bound) else { return };
        let cell = bound.from.index() * self.width * LANES + bound.to.index();
        self.atoms.push(cell / LANES, Atom { lane: (cell % LANES) as u8, weight, lit });
        let trigger = &mut self.blocks[cell / LANES].triggers[cell % LANES];
        *trigger = weight.max(*trigger);
    }

    /// The weight of an edge or atom that the matrix takes in.
    #[inline]
    pub fn weight<W: Offset>(&self, bound: &Bound<W>) -> Option<i32> {
        const HEAVIEST: i64 = LONGEST as i64 / (MOST_VERTICES as i64 + 1);
        bound
            .weight
            .to_machine()
            .filter(|weight| (-HEAVIEST..HEAVIEST).contains(weight))
            .map(|weight| weight as i32)
    }

    /// Greater than any path's weight if there is no path.
    #[inline]
    pub fn distance(&self, from: Vertex, to: Vertex) -> i32 {
        self.blocks[from.index() * self.width + to.index() / LANES].distances[to.index() % LANES]
    }

    #[inline]
    pub fn entails<W: Offset>(&self, bound: &Bound<W>) -> bool {
        self.weight(bound).is_some_and(|weight| self.distance(bound.from, bound.to) <= weight)
    }

    /// Adds an edge that closes no negative cycle. A path can only get shorter if its start gets nearer
    /// to the edge's head and its end nearer to the tail, which spares most of the matrix.
    pub fn add<W: Offset>(&mut self, bound: &Bound<W>, hint: u32, trail: &mut Trail) {
        let Some(weight) = self.weight(bound).filter(|_| self.saved.len() < MOST_SAVED) else { return };
        self.find_targets(bound.from, bound.to, weight);
        let targets = std::mem::take(&mut self.targets);
        for from in (0..self.size as u32).map(Vertex) {
            let inward = self.distance(from, bound.from);
            if (inward != UNREACHED) & (inward + weight < self.distance(from, bound.to)) {
                for (column, onward) in &targets {
                    self.lower(
                        from.index() * self.width + column,
                        onward.map(|onward| inward + onward),
                        hint,
                        trail,
                    );
                }
            }
        }
        self.targets = targets;
    }

    fn find_targets(&mut self, tail: Vertex, head: Vertex, weight: i32) {
        /// Adding a path's weight neither wraps this nor takes it below `UNREACHED`.
        const USELESS: i32 = UNREACHED + LONGEST;
        let row = |vertex: Vertex| &self.blocks[vertex.index() * self.width..][..self.width];
        self.targets.clear();
        for (column, (known, beyond)) in row(tail).iter().zip(row(head)).enumerate() {
            let onward = array::from_fn(|lane| {
                let beyond = beyond.distances[lane];
                if (beyond != UNREACHED) & (weight + beyond < known.distances[lane]) {
                    weight + beyond
                } else {
                    USELESS
                }
            });
            if onward != [USELESS; LANES] {
                self.targets.push((column, onward));
            }
        }
    }

    #[inline(always)]
    fn lower(&mut self, place: usize, offered: [i32; LANES], hint: u32, trail: &mut Trail) {
        let (block, level) = (&mut self.blocks[place], trail.level() as u32);
        if self.saved_by[place] != level {
            self.saved.push(*block);
            self.saved_places.push((place as u32, std::mem::replace(&mut self.saved_by[place], level)));
        }
        block.distances = array::from_fn(|lane| block.distances[lane].min(offered[lane]));
        if (0..LANES).fold(false, |any, lane| any | (offered[lane] <= block.triggers[lane])) {
            self.imply(place, hint, trail);
        }
    }

    #[inline(never)]
    fn imply(&mut self, place: usize, hint: u32, trail: &mut Trail) {
        let Block { distances, triggers } = &mut self.blocks[place];
        let atoms = self.atoms.get(place);
        for (lane, (&distance, trigger)) in (0..).zip(distances.iter().zip(triggers)) {
            if distance <= *trigger {
                let (open, implied) =
                    atoms.split_at(atoms.partition_point(|atom| (atom.lane, atom.weight) < (lane, distance)));
                for atom in implied.iter().take_while(|atom| (atom.lane, atom.weight) <= (lane, *trigger)) {
                    if !trail.is_assigned(atom.lit.var()) {
                        trail.imply_unassigned(atom.lit, hint);
                    }
                }
                *trigger = open.last().filter(|atom| atom.lane == lane).map_or(i32::MIN, |atom| atom.weight);
            }
        }
    }

    /// Undoes what the levels above this one added.
    pub fn backtrack(&mut self, level: usize) {
        while let Some((place, former)) =
            self.saved_places.pop_if(|(place, _)| self.saved_by[*place as usize] as usize > level)
            && let Some(block) = self.saved.pop()
        {
            (self.blocks[place as usize], self.saved_by[place as usize]) = (block, former);
        }
    }
}
