//! Incremental, backtrackable integer difference logic.
//!
//! `x - y <= k` is an edge from `y` to `x` of weight `k`, and a set of edges has a solution exactly when
//! it has no negative cycle. The graph keeps a potential that satisfies every edge, which is thus both
//! the model and the proof that there is no such cycle. On small dense graphs a distance matrix also
//! implies atoms.

mod matrix;
mod repair;
mod route;
mod search;
mod twin;
pub mod walk;

use matrix::Matrix;
use offset::Offset;
use route::Routes;
use sat::{Budget, Conflict, Lists, Lit, Trail, Var};
use search::Search;
pub use twin::has_negative_cycle;

ids::id! {
    /// An integer variable.
    pub struct Vertex
}

/// `to - from <= weight`
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bound<W> {
    /// The variable that is subtracted.
    pub from: Vertex,
    /// The variable that is bounded from above.
    pub to: Vertex,
    /// The bound on their difference.
    pub weight: W,
}

impl<W: Offset> Bound<W> {
    /// The same bound, for code that has only a fast path.
    #[inline]
    pub fn to_machine(&self) -> Option<Bound<i64>> {
        Some(Bound { from: self.from, to: self.to, weight: self.weight.to_machine()? })
    }

    /// The bound that holds exactly when this one does not.
    #[inline]
    pub fn negated(&self) -> Self {
        Self { from: self.to, to: self.from, weight: self.weight.complement() }
    }
}

/// Why an edge is in the graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Premise {
    /// This literal is true.
    Literal(Lit),
    /// The owner said that these two vertices lie a fixed distance apart, and can explain it.
    Equality(Vertex, Vertex),
}

#[derive(Clone, Debug)]
struct Edge<W> {
    bound: Bound<W>,
    premise: Premise,
}

/// An edge, seen from one of its ends.
#[derive(Clone, Copy, Debug, Default)]
struct Incidence {
    other: Vertex,
    index: u32,
}

/// Which way a search follows edges; also the index of the lists that it uses.
const FORWARD: usize = 0;
const BACKWARD: usize = 1;

/// Why the graph implied a literal.
#[derive(Clone, Copy, Debug)]
enum Cause {
    /// The edges at this range of `paths`.
    Cycle { start: u32, end: u32 },
    /// A path between the literal's ends, still to be found among the edges up to this one.
    Matrix { latest: u32 },
}

/// The constraint graph, over weights of type `W`.
#[derive(Clone, Debug, Default)]
pub struct Graph<W> {
    /// By Boolean variable: the bound that its positive literal asserts.
    atoms: Vec<Option<Bound<W>>>,
    atom_count: usize,
    potential: Vec<W>,
    edges: Vec<Edge<W>>,
    adjacent: [Lists<Incidence>; 2],
    searches: [Search<W>; 2],
    matrix: Option<Box<Matrix>>,
    routes: Routes,
    /// Edges asserted since a matrix was last built.
    assertions: usize,
    causes: Vec<Cause>,
    paths: Vec<u32>,
    /// The lengths of `edges`, `causes` and `paths` when each level opened.
    levels: Vec<[usize; 3]>,
}

impl<W: Offset> Graph<W> {
    /// Whether, of paths of one weight, cycles and explanations take the one with the fewest edges.
    pub fn prefer_short_paths(&mut self, prefers: bool) {
        self.searches.iter_mut().for_each(|search| search.prefers_short_paths = prefers);
    }

    /// Makes a variable, at level zero.
    pub fn vertex(&mut self) -> Vertex {
        self.drop_matrix();
        self.potential.push(W::default());
        self.adjacent.iter_mut().for_each(Lists::add_list);
        Vertex(self.potential.len() as u32 - 1)
    }

    /// Makes an unassigned variable stand for a bound between two different vertices, at level zero.
    pub fn add_atom(&mut self, var: Var, bound: Bound<W>) {
        self.drop_matrix();
        self.atoms.resize(self.atoms.len().max(var.index() + 1), None);
        self.atoms[var.index()] = Some(bound);
        self.atom_count += 1;
    }

    fn drop_matrix(&mut self) {
        if self.matrix.take().is_some() {
            self.causes.clear();
        }
    }

    /// The bound that a literal asserts, if it is an atom of this graph.
    #[inline]
    pub fn bound(&self, lit: Lit) -> Option<Bound<W>> {
        let bound = self.atoms.get(lit.var().index())?.as_ref()?;
        Some(if lit.is_positive() { bound.clone() } else { bound.negated() })
    }

    /// Whether a variable stands for a bound.
    #[inline]
    pub fn has_atom(&self, var: Var) -> bool {
        self.atoms.get(var.index()).is_some_and(Option::is_some)
    }

    /// The number of atoms.
    pub fn atom_count(&self) -> usize {
        self.atom_count
    }

    /// The present edges, oldest first.
    pub fn edges(&self) -> impl Iterator<Item = (&Bound<W>, Premise)> {
        self.edges.iter().map(|edge| (&edge.bound, edge.premise))
    }

    /// The variable's value in a solution of the present edges.
    #[inline]
    pub fn value(&self, vertex: Vertex) -> &W {
        &self.potential[vertex.index()]
    }

    /// By how much the present solution clears a bound; negative if it breaks it.
    #[inline]
    pub fn slack(&self, bound: &Bound<W>) -> W {
        self.value(bound.from).plus(&bound.weight).minus(self.value(bound.to))
    }

    /// Moves one variable at random, by at most `room` and as far as its edges allow. Says whether it could.
    pub fn shift(&mut self, vertex: Vertex, room: i64, random: &mut fastrand::Rng) -> bool {
        let [down, up] = [FORWARD, BACKWARD].map(|direction| {
            let edges = self.adjacent[direction]
                .get(vertex.index())
                .iter()
                .map(|edge| &self.edges[edge.index as usize]);
            edges.filter_map(|edge| self.slack(&edge.bound).to_machine()).fold(room, i64::min)
        });
        if down + up == 0 {
            return false;
        }
        let step = Some(random.i64(-down..up)).filter(|&step| step != 0).unwrap_or(up);
        let moved = W::from_integer(&step.into()).map(|step| self.value(vertex).plus(&step));
        moved
            .filter(|moved| !moved.has_drifted())
            .map(|moved| self.potential[vertex.index()] = moved)
            .is_some()
    }

    /// Adopts another solution, unless it breaks an edge.
    pub fn suggest(&mut self, mut values: Vec<W>) {
        std::mem::swap(&mut self.potential, &mut values);
        if self.potential.iter().any(W::has_drifted)
            || self.edges.iter().any(|edge| self.slack(&edge.bound).is_negative())
        {
            self.potential = values;
        }
    }

    /// Starts to imply atoms, at level zero, if the graph is dense and has had enough work to be worth a matrix.
    pub fn build_matrix_if_due(&mut self, trail: &mut Trail, budget: Budget) {
        let vertices = self.potential.len();
        if self.matrix.is_none() && Matrix::suits(vertices, self.atom_count, self.assertions) {
            (self.matrix, self.assertions) = (Some(Matrix::new(vertices, &self.atoms).into()), 0);
            // A matrix that lacks some edges only implies less.
            (0..self.edges.len())
                .take_while(|_| !budget.is_stopped())
                .for_each(|edge| self.imply_from(edge, trail));
        }
    }

    /// Adds an edge and implies atoms. A negative cycle is a conflict on [`Lit::FALSE`].
    pub fn assert(&mut self, bound: Bound<W>, premise: Premise, trail: &mut Trail) -> Result<(), Conflict> {
        if self.matrix.as_ref().is_some_and(|matrix| matrix.entails(&bound)) {
            return Ok(());
        }
        let (index, from, to) = (self.edges.len(), bound.from, bound.to);
        let start = self.paths.len() as u32;
        let feasible = self.repair(&bound);
        self.assertions += 1;
        self.edges.push(Edge { bound, premise });
        self.adjacent[FORWARD].push(from.index(), Incidence { other: to, index: index as u32 });
        self.adjacent[BACKWARD].push(to.index(), Incidence { other: from, index: index as u32 });
        if feasible {
            self.imply_from(index, trail);
            return Ok(());
        }
        self.paths.push(index as u32);
        self.causes.push(Cause::Cycle { start, end: self.paths.len() as u32 });
        trail.imply(Lit::FALSE, self.causes.len() as u32 - 1)
    }

    /// Implies only unassigned literals: a false one need not be an edge, if no clause relies on it.
    fn imply_from(&mut self, edge: usize, trail: &mut Trail) {
        if let Some(matrix) = &mut self.matrix {
            self.causes.push(Cause::Matrix { latest: edge as u32 });
            matrix.add(&self.edges[edge].bound, self.causes.len() as u32 - 1, trail);
        }
    }

    /// Shows `visit` the premises of a literal that the graph implied with this hint.
    pub fn explain(&mut self, lit: Lit, hint: u32, mut visit: impl FnMut(Premise)) {
        match self.causes[hint as usize] {
            Cause::Cycle { start, end } => {
                self.paths[start as usize..end as usize]
                    .iter()
                    .for_each(|&edge| visit(self.edges[edge as usize].premise));
            }
            Cause::Matrix { latest } => {
                self.route(&self.bound(lit).expect("the matrix implies only atoms"), latest, visit);
            }
        }
    }

    /// A decision level opens.
    #[inline]
    pub fn push_level(&mut self) {
        self.levels.push([self.edges.len(), self.causes.len(), self.paths.len()]);
    }

    /// Removes the edges added since level `level + 1` opened. The potential still fits the rest.
    pub fn backtrack(&mut self, level: usize) {
        let [edges, causes, paths] = self.levels[level];
        self.levels.truncate(level);
        self.causes.truncate(causes);
        self.paths.truncate(paths);
        for edge in self.edges.drain(edges..) {
            self.adjacent[FORWARD].pop(edge.bound.from.index());
            self.adjacent[BACKWARD].pop(edge.bound.to.index());
        }
        if let Some(matrix) = &mut self.matrix {
            matrix.backtrack(level);
        }
    }
}
