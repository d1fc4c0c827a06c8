//! Lazy explanations, read off the proof forest.

use offset::Offset;
use sat::{Conflict, Lit, Trail};

use crate::atoms::AtomId;
use crate::forest::{Step, Why};
use crate::{Closure, Meaning, Node};

/// The hint of an atom whose sides are in one class, or of a predicate in the class of a truth value.
/// Any other hint is an index into the causes.
pub(crate) const SAME_CLASS: u32 = sat::Speaker::LAST_HINT;

/// Why the closure implied a literal.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cause {
    /// This merge contradicts an offset, or joins true and false.
    Clash { left: Node, right: Node, why: Why },
    /// Two markers of one `distinct` are congruent.
    Markers(Node, Node),
    /// The atom's sides equal those of a false atom, the other way round if `crossed`.
    Congruent { source: AtomId, crossed: bool },
    /// The atom's sides equal the arguments of these markers.
    Tags(Node, Node),
}

#[derive(Clone, Copy, Debug, Default)]
struct Visit {
    /// The explanation that last used the forest edge above this node.
    edge_used_in: u64,
    /// The node's index on the latest path that held it, counted on from all earlier paths.
    place: u64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Explainer {
    goals: Vec<(Node, Node)>,
    path: Vec<Step>,
    visits: Vec<Visit>,
    explanations: u64,
    places: u64,
}

impl<O: Offset> Closure<O> {
    #[inline]
    pub(crate) fn imply(&mut self, lit: Lit, cause: Cause, trail: &mut Trail) -> Result<(), Conflict> {
        self.causes.push(cause);
        trail.imply(lit, self.causes.len() as u32 - 1)
    }

    /// Appends literals, all before position `horizon` of the trail, that put each pair in one class.
    pub fn explain_pairs(
        &mut self,
        pairs: &[(Node, Node)],
        horizon: usize,
        trail: &Trail,
        premises: &mut Vec<Lit>,
    ) {
        self.explainer.goals.extend(pairs);
        self.explain_goals(horizon, trail, premises);
    }

    pub(crate) fn explain_implied(&mut self, lit: Lit, hint: u32, trail: &Trail, premises: &mut Vec<Lit>) {
        let (left, right) = match self.meaning(lit) {
            Meaning::Equality(atom) => (self.atom(atom).equality.left, self.atom(atom).equality.right),
            Meaning::Predicate(node) => (node, self.representative(node)),
            Meaning::None => (Node::TRUE, Node::TRUE),
        };
        let argument = |marker: Node| self.definitions[marker.index()].argument;
        match self.causes.get(hint as usize).copied() {
            None => self.explainer.goals.push((left, right)),
            Some(Cause::Clash { left, right, why }) => {
                let ends = (self.representative(left), self.representative(right));
                if ends.0 == ends.1 {
                    self.explainer.goals.push((left, right));
                } else {
                    self.explainer.goals.extend([(left, ends.0), (right, ends.1)]);
                }
                self.explain_edge(left, right, why, premises);
            }
            Some(Cause::Markers(first, second)) => {
                self.explainer.goals.push((argument(first), argument(second)))
            }
            Some(Cause::Congruent { source, crossed }) => {
                let source = &self.atoms[source.0 as usize];
                let (left, right) = if crossed { (right, left) } else { (left, right) };
                self.explainer.goals.extend([(left, source.equality.left), (right, source.equality.right)]);
                premises.push(!source.lit);
            }
            Some(Cause::Tags(first, second)) => {
                self.explainer.goals.extend([(left, argument(first)), (right, argument(second))]);
                premises.extend(self.definitions[first.index()].lit);
            }
        }
        self.explain_goals(trail.horizon(lit), trail, premises);
    }

    fn explain_goals(&mut self, horizon: usize, trail: &Trail, premises: &mut Vec<Lit>) {
        self.explainer.visits.resize(self.members.len(), Visit::default());
        self.explainer.explanations += 1;
        let mut path = std::mem::take(&mut self.explainer.path);
        while let Some((from, to)) = self.explainer.goals.pop() {
            if from != to {
                self.forest.path(from, to, &mut path);
                self.explain_path(&path, horizon, trail, premises);
            }
        }
        self.explainer.path = path;
    }

    fn explain_path(&mut self, path: &[Step], horizon: usize, trail: &Trail, premises: &mut Vec<Lit>) {
        let first_place = self.explainer.places + 1;
        for step in path {
            self.explainer.places += 1;
            self.explainer.visits[step.node.index()].place = self.explainer.places;
        }
        // The start of the stretch before this one, while both are news to this explanation.
        let (mut at, mut previous) = (0, None);
        while at + 1 < path.len() {
            let Step { node, owner } = path[at];
            let mut is_news = true;
            if let Some((end, lit)) = self.longest_chord(node, first_place, at + 1, horizon, trail) {
                premises.push(lit);
                at = end;
            } else {
                at += 1;
                let used_in = &mut self.explainer.visits[owner.index()].edge_used_in;
                let why = self.forest.why(owner);
                is_news = std::mem::replace(used_in, self.explainer.explanations)
                    != self.explainer.explanations
                    && why != Why::Given;
                if is_news {
                    self.explain_edge(node, path[at].node, why, premises);
                }
            }
            if let Some(start) = previous.filter(|_| is_news) {
                self.note_transitivity(start, path[at].node);
            }
            previous = is_news.then_some(node);
        }
    }

    /// The true equality that leads furthest along the path from `node`, past index `beyond`.
    #[inline]
    fn longest_chord(
        &self,
        node: Node,
        first_place: u64,
        beyond: usize,
        horizon: usize,
        trail: &Trail,
    ) -> Option<(usize, Lit)> {
        let reach = |&chord: &AtomId| {
            let atom = self.atom(chord);
            let other = atom.equality.left.index() ^ atom.equality.right.index() ^ node.index();
            let end = self.explainer.visits[other].place.checked_sub(first_place)? as usize;
            (end > beyond && trail.position(atom.lit.var()) < horizon).then_some((end, atom.lit))
        };
        self.chords.get(node.index()).iter().filter_map(reach).max()
    }

    #[inline]
    fn explain_edge(&mut self, left: Node, right: Node, why: Why, premises: &mut Vec<Lit>) {
        match why {
            Why::Given => {}
            Why::Asserted(lit) => premises.push(lit),
            Why::Congruence => {
                let (first, second) = (&self.definitions[left.index()], &self.definitions[right.index()]);
                self.explainer
                    .goals
                    .extend([(first.function, second.function), (first.argument, second.argument)]);
                self.note_congruence(left, right);
            }
        }
    }
}
