//! The facts as a graph whose shape does not depend on which symbol is older.

use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;
use terms::{Integer, Sort};

use super::scalars::{Numeral, Scalars};
use crate::formula::{Formula, Formulas, Kind};

/// A vertex, doubled, plus one for its negation.
pub type Link = u32;
type Links = SmallVec<[Link; 4]>;

/// What a vertex is. Only vertices with one label can be exchanged. Numbers are places in a list of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Label {
    /// A constant or a numeral with this floor. Only these have no links, and are told apart by identity alone.
    Constant(Sort),
    Numeral(Option<u32>),
    Pinned(Formula),
    /// A constant has the value of a numeral.
    Names,
    /// An operator over a set of links, or over a list.
    Set(u64),
    List(u64),
    /// `links[0] ⋈ links[1] + k`, where `k` is not negative.
    Equality(u32),
    Ordering(u32),
}

/// Links lead to older vertices.
#[derive(Default)]
pub struct Graph {
    pub vertices: Vec<(Label, Links)>,
    /// By vertex: the atom that it stands for, if it is one whose both signs are cheap to encode.
    pub atoms: Vec<Option<Formula>>,
    /// One for each fact, in order.
    pub roots: Vec<Link>,
    /// Each constant after its vertex, ascending.
    pub constants: Vec<(u32, Formula)>,
    index: HashMap<(Label, Links), u32>,
    numbers: HashMap<Integer, u32>,
    numerals: HashMap<Numeral, Link>,
}

impl Graph {
    pub fn new(formulas: &Formulas, facts: &[Formula], pinned: &[Formula], permutes_numerals: bool) -> Self {
        let (mut graph, cone) = (Self::default(), formulas.cone(facts));
        let mut scalars = Scalars::find(formulas, &cone, pinned);
        let pinned: HashSet<_> =
            pinned.iter().copied().chain([Formula::TRUE, Formula::ZERO, scalars.origin]).collect();
        let mut links = vec![0; formulas.len()];
        let link =
            |links: &[Link], formula: Formula| links[formula.index()] ^ Link::from(formula.is_negated());
        for formula in cone {
            let args: Links = formulas.args(formula).iter().map(|&arg| link(&links, arg)).collect();
            let (own, is_cheap) = if let Some((member, numeral)) =
                scalars.equation(formulas, formula).filter(|_| permutes_numerals)
            {
                let args = [link(&links, member), graph.numeral(numeral)];
                (graph.intern(Label::Names, args.into_iter().collect()), true)
            } else if args.is_empty() {
                let label = if pinned.contains(&formula) {
                    Label::Pinned(formula)
                } else {
                    Label::Constant(formulas.sort(formula))
                };
                graph.constants.push((graph.vertices.len() as u32, formula));
                (graph.push(label, args), true)
            } else {
                let is_cheap = match formulas.kind(formula) {
                    Kind::Eq(_) => formulas.sort(formulas.args(formula)[0]) != Sort::INT,
                    kind => matches!(kind, Kind::Apply(_) | Kind::Le(_)),
                };
                (graph.operator(formulas, formula, args), is_cheap)
            };
            links[formula.index()] = own;
            if is_cheap && formulas.sort(formula) == Sort::BOOL {
                graph.atoms[own as usize / 2] = Some(formula.negated_if(own & 1 == 1));
            }
        }
        graph.roots = facts.iter().map(|&fact| link(&links, fact)).collect();
        graph
    }

    fn operator(&mut self, formulas: &Formulas, formula: Formula, mut links: Links) -> Link {
        let (kind, mut sign) = (formulas.kind(formula), 0);
        let label = match kind {
            Kind::Eq(offset) if formulas.integer(offset).is_zero() => Label::Set(kind.code()),
            Kind::Eq(offset) | Kind::Le(offset) => {
                let (mut offset, is_ordering) = (formulas.integer(offset), matches!(kind, Kind::Le(_)));
                if offset < Integer::ZERO {
                    links.reverse();
                    (offset, sign) = if is_ordering { (!offset, 1) } else { (-offset, 0) };
                }
                let offset = self.number(offset);
                if is_ordering { Label::Ordering(offset) } else { Label::Equality(offset) }
            }
            Kind::Iff => {
                links.iter_mut().for_each(|link| (sign, *link) = (sign ^ *link & 1, *link & !1));
                Label::Set(kind.code())
            }
            Kind::Ite => {
                if links[0] & 1 == 1 {
                    links = [links[0] ^ 1, links[2], links[1]].into_iter().collect();
                }
                sign = links[1] & 1;
                links[1..].iter_mut().for_each(|branch| *branch ^= sign);
                Label::List(kind.code())
            }
            Kind::Sum => {
                links[0] = self.intern(Label::List(kind.code()), links[..1].into());
                Label::Set(kind.code())
            }
            Kind::And | Kind::Distinct | Kind::AtLeast(_) => Label::Set(kind.code()),
            _ => Label::List(kind.code()),
        };
        self.intern(label, links) ^ sign
    }

    fn number(&mut self, value: Integer) -> u32 {
        let next = self.numbers.len() as u32;
        *self.numbers.entry(value).or_insert(next)
    }

    fn numeral(&mut self, numeral: Numeral) -> Link {
        self.numerals.get(&numeral).copied().unwrap_or_else(|| {
            let floor = numeral.floor.clone().map(|floor| self.number(floor));
            let link = self.push(Label::Numeral(floor), Links::new());
            *self.numerals.entry(numeral).or_insert(link)
        })
    }

    fn push(&mut self, label: Label, links: Links) -> Link {
        self.vertices.push((label, links));
        self.atoms.push(None);
        2 * (self.vertices.len() as Link - 1)
    }

    fn intern(&mut self, label: Label, links: Links) -> Link {
        let key = normalised(label, links);
        let vertex = *self.index.entry(key.clone()).or_insert(self.vertices.len() as u32);
        if vertex as usize == self.vertices.len() { self.push(key.0, key.1) } else { 2 * vertex }
    }

    /// Fills in the images of the inner vertices from those of the leaves, which are a permutation, if that maps the
    /// facts onto themselves.
    pub fn extend(&self, mut images: Vec<u32>) -> Option<Vec<u32>> {
        let image = |images: &[u32], link: Link| 2 * images[link as usize / 2] + link % 2;
        for (vertex, (label, links)) in self.vertices.iter().enumerate() {
            if links.is_empty() {
                (self.vertices[images[vertex] as usize].0 == *label).then_some(())?;
            } else {
                images[vertex] = *self
                    .index
                    .get(&normalised(*label, links.iter().map(|&link| image(&images, link)).collect()))?;
            }
        }
        let roots: HashSet<_> = self.roots.iter().copied().collect();
        roots.iter().all(|&root| roots.contains(&image(&images, root))).then_some(images)
    }
}

fn normalised(label: Label, mut links: Links) -> (Label, Links) {
    if let Label::Set(_) = label {
        links.sort_unstable();
    }
    (label, links)
}
