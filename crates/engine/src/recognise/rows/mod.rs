//! Finding interchangeable rows of symbols: the variables of each process, of each colour or of each worker.
//!
//! Colour refinement proposes a class of vertices, one for each row. Giving them marks in different orders and
//! refining again shows where a swap and a rotation of the rows take every other symbol. Both are then applied to the
//! facts themselves, so a collision can only lose a symmetry. A model may then be required to be no less than its image
//! under each swap of neighbouring rows (Crawford, Ginsberg, Luks and Roy, 1996; Devriendt and others, 2016).

mod colours;
mod graph;
mod scalars;

use std::cmp::Reverse;

use colours::{Colours, Painter, sorted};
use graph::{Graph, Label};
use hashbrown::HashMap;
use terms::Sort;

use super::Facts;
use super::flatten::flatten;
use crate::formula::{Formula, Formulas, Kind};
use crate::stop::Stop;

/// Classes that are tried, each of another size.
const MOST_CLASSES: usize = 3;
const MOST_ATTEMPTS: usize = 2;
const MOST_ROWS: usize = 200;
/// Pairs of atoms that are compared for each swap.
const MOST_PAIRS: usize = 20;

/// By vertex: its image.
type Permutation = Vec<u32>;

/// What may be required of a model, if the facts have any.
#[derive(Default)]
pub struct Rows {
    /// In each list, the first pair of atoms that differ has the first true.
    pub comparisons: Vec<Vec<[Formula; 2]>>,
    /// The premises of the facts that a swap moves. A core that rests on the comparisons must have them all.
    pub premises: Vec<usize>,
    pub notes: Option<Notes>,
}

/// What a proof needs besides.
pub struct Notes {
    /// Before they were flattened.
    pub facts: Vec<Formula>,
    /// The atoms that the comparisons take theirs from.
    pub order: Vec<Formula>,
    /// By comparison: each constant that its swap moves, with the image.
    pub moves: Vec<Vec<[Formula; 2]>>,
}

/// The constants that a proof cannot permute: those in sums, counts and integer `ite`s, whose normal forms depend on
/// which symbol is older.
fn unprovable(formulas: &Formulas, facts: &[Formula]) -> Vec<Formula> {
    let mut cone = formulas.cone(facts);
    cone.retain(|&formula| match formulas.kind(formula) {
        Kind::Ite => formulas.sort(formula) == Sort::INT,
        kind => matches!(kind, Kind::Sum | Kind::AtLeast(_)),
    });
    formulas.cone(&cone).into_iter().filter(|&formula| formulas.args(formula).is_empty()).collect()
}

/// Compares only atoms that `is_encoded` takes, and moves nothing that is `pinned`.
pub fn find_rows(
    formulas: &mut Formulas,
    mut facts: Facts,
    pinned: &[Formula],
    is_encoded: impl Fn(Formula) -> bool,
    stop: Stop,
) -> Rows {
    let written = facts.notes.as_ref().map(|_| facts.formulas());
    flatten(formulas, &mut facts, |_, _| true);
    if facts.notes.as_ref().is_some_and(|notes| notes.has_folded) {
        return Rows::default();
    }
    let pinned =
        [pinned, &written.iter().flat_map(|facts| unprovable(formulas, facts)).collect::<Vec<_>>()].concat();
    let graph = Graph::new(formulas, &facts.formulas(), &pinned, written.is_none());
    let Some((orbits, groups)) = find_swaps(&graph, stop) else { return Rows::default() };
    let swaps = || groups.iter().flatten();
    let is_moved = |vertex: u32| swaps().any(|swap| swap[vertex as usize] != vertex);
    let atom = |vertex: u32| graph.atoms[vertex as usize].filter(|&atom| is_encoded(atom));
    let listed =
        (0..graph.vertices.len() as u32).filter(|&vertex| atom(vertex).is_some() && is_moved(vertex));
    let list = in_order(listed.collect(), &graph, &orbits, &groups);
    let mut places = vec![usize::MAX; graph.vertices.len()];
    list.iter().enumerate().for_each(|(place, &vertex)| places[vertex as usize] = place);
    let comparison = |swap: &Permutation| {
        // A pair that was equal one way round is equal the other way.
        let is_news = |&&vertex: &&u32| {
            let image = swap[vertex as usize];
            swap[image as usize] != vertex || places[image as usize] > places[vertex as usize]
        };
        list.iter()
            .filter(is_news)
            .map_while(|&vertex| Some([atom(vertex)?, atom(swap[vertex as usize])?]))
            .take(MOST_PAIRS)
            .collect()
    };
    let moved = facts.list.iter().zip(&graph.roots).filter(|&(_, root)| is_moved(root / 2));
    let mut premises: Vec<_> = moved.filter_map(|(fact, _)| fact.grounds.index().checked_sub(1)).collect();
    premises.dedup();
    let moves = |swap: &Permutation| {
        let image = |vertex: u32| {
            graph.constants.binary_search_by_key(&swap[vertex as usize], |constant| constant.0).ok()
        };
        let moves = graph
            .constants
            .iter()
            .filter_map(|&(vertex, constant)| Some([constant, graph.constants[image(vertex)?].1]));
        moves.filter(|pair| pair[0] != pair[1]).collect()
    };
    let order = || list.iter().filter_map(|&vertex| atom(vertex)).collect();
    let notes = written.map(|facts| Notes { facts, order: order(), moves: swaps().map(moves).collect() });
    Rows { comparisons: swaps().map(comparison).collect(), premises, notes }
}

/// The colours of the orbits, and for each class of rows the swaps of its neighbours.
fn find_swaps(graph: &Graph, stop: Stop) -> Option<(Colours, Vec<Vec<Permutation>>)> {
    let mut painter = Painter::new(graph, stop);
    let orbits = painter.refine(painter.by_label())?;
    let mut marked = |classes: &[Vec<u32>]| {
        let mut colours = orbits.clone();
        (1..)
            .zip(classes.iter().flatten())
            .for_each(|(mark, &vertex)| colours[vertex as usize] = ids::mix(colours[vertex as usize], mark));
        painter.refine(colours)
    };
    // The commonest size may be that of the cells of a matrix, and not of its rows.
    let mut tried_sizes = Vec::new();
    for _ in 0..MOST_ATTEMPTS {
        // `colourings[n]` has the marks of the first `n` classes.
        let (mut classes, mut colourings, mut sizes) =
            (Vec::new(), vec![orbits.clone()], tried_sizes.clone());
        while classes.len() < MOST_CLASSES
            && let Some(class) = likely_rows(&colourings[classes.len()], &sizes)
        {
            sizes.push(class.len());
            classes.push(class);
            colourings.push(marked(&classes)?);
        }
        tried_sizes.push(classes.first()?.len());
        let swaps_of = |index: usize| {
            let mut rotation_of_first = |count: usize, marked_classes: usize| {
                let mut classes = classes[..marked_classes].to_vec();
                classes[index][..count].rotate_left(1);
                Painter::new(graph, stop).automorphism(&colourings[marked_classes], &marked(&classes)?)
            };
            // A later class may lie within one row, which its marks then hold in place.
            let (swap, marked_classes) = (index + 1..=classes.len())
                .rev()
                .find_map(|marked_classes| Some((rotation_of_first(2, marked_classes)?, marked_classes)))?;
            let rows = classes[index].len();
            let rotation = (rows > 2).then(|| rotation_of_first(rows, marked_classes)).flatten();
            let swaps = std::iter::successors(Some(swap), |swap| Some(conjugate(swap, rotation.as_ref()?)));
            Some(swaps.take(rows - 1).collect())
        };
        let groups: Vec<_> = (0..classes.len()).filter_map(swaps_of).collect();
        if !groups.is_empty() {
            return Some((orbits, groups));
        }
    }
    None
}

/// The oldest class of the commonest size that is not among the `tried`.
fn likely_rows(colours: &Colours, tried: &[usize]) -> Option<Vec<u32>> {
    let vertices = sorted(colours, 0..colours.len() as u32);
    let classes = || vertices.chunk_by(|left, right| left.0 == right.0);
    let mut counts = [0; MOST_ROWS + 1];
    classes()
        .filter(|class| (2..=MOST_ROWS).contains(&class.len()))
        .for_each(|class| counts[class.len()] += 1);
    tried.iter().for_each(|&size| counts[size] = 0);
    let size = (0..=MOST_ROWS).filter(|&size| counts[size] > 0).min_by_key(|&size| Reverse(counts[size]))?;
    let class = classes().filter(|class| class.len() == size).min_by_key(|class| class[0].1)?;
    Some(class.iter().map(|member| member.1).collect())
}

/// The swap of the rows that `rotation` takes those of `swap` to.
fn conjugate(swap: &Permutation, rotation: &Permutation) -> Permutation {
    let mut images = vec![0; swap.len()];
    swap.iter()
        .zip(rotation)
        .for_each(|(&image, &turned)| images[turned as usize] = rotation[image as usize]);
    images
}

/// Sorts vertices orbit by orbit, and each orbit by row. Booleans come before orderings, and newer orbits first: they
/// are nearest the goal, so the comparison is settled where the search starts.
fn in_order(
    mut vertices: Vec<u32>,
    graph: &Graph,
    orbits: &Colours,
    groups: &[Vec<Permutation>],
) -> Vec<u32> {
    let rank =
        |vertex: u32| (matches!(graph.vertices[vertex as usize].0, Label::Ordering(_)), Reverse(vertex));
    // The vertices ascend, so each orbit keeps the rank of its newest.
    let ranks: HashMap<_, _> =
        vertices.iter().map(|&vertex| (orbits[vertex as usize], rank(vertex))).collect();
    vertices.sort_by_cached_key(|&vertex| {
        let row = |swaps: &Vec<Permutation>| {
            let moves = |swap: &Permutation| swap[vertex as usize] != vertex;
            (swaps.iter().position(moves), swaps.iter().rposition(moves))
        };
        (ranks[&orbits[vertex as usize]], groups.iter().map(row).collect::<Vec<_>>())
    });
    vertices
}
