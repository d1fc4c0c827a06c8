//! Normal forms, by which two terms are seen to be equal whatever their nesting, order and way of writing a bound.

use hashbrown::{HashMap, HashSet, HashTable};
use terms::{Function, Head, Op, Rational, Sort, Term, Terms};

use crate::rules::Sum;

/// A node, doubled, plus one for its negation.
pub(crate) type Link = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Label {
    Apply(Function),
    /// `and`, `=` and `distinct` over sorted links, `xor` of two unsigned ones, or any other operator as it stands.
    Op(Op),
    /// A quotient that is not linear.
    Quotient,
    /// The number at this place times the link.
    Times(u32),
    /// The number at this place plus the sorted links.
    Sum(u32),
    /// The sum is zero, or is at most zero. With `true`, it is of integers.
    Zero,
    AtMostZero(bool),
}

/// By node: its image, once that is known.
pub(crate) type Renaming = Vec<Option<Link>>;

/// Each form once.
#[derive(Default)]
pub(crate) struct Normal {
    /// Each with where its links end.
    nodes: Vec<(Label, usize)>,
    links: Vec<Link>,
    index: HashTable<(u64, u32)>,
    numbers: Vec<Rational>,
    places: HashMap<Rational, u32>,
    by_term: Vec<Option<Link>>,
}

impl Normal {
    fn label(&self, link: Link) -> Label {
        self.nodes[link as usize / 2].0
    }

    fn args(&self, link: Link) -> &[Link] {
        let node = link as usize / 2;
        &self.links[node.checked_sub(1).map_or(0, |previous| self.nodes[previous].1)..self.nodes[node].1]
    }

    /// Those of a conjunction, or else the link itself.
    pub fn conjuncts(&self, link: Link) -> impl Iterator<Item = Link> {
        let is_conjunction = link.is_multiple_of(2) && self.label(link) == Label::Op(Op::And);
        if is_conjunction { self.args(link) } else { &[] }
            .iter()
            .copied()
            .chain((!is_conjunction).then_some(link))
    }

    fn intern(&mut self, label: Label, args: &[Link]) -> Link {
        let seed = std::hash::BuildHasher::hash_one(self.places.hasher(), label);
        let hash = args.iter().fold(seed, |hash, &arg| ids::mix(hash, arg.into()));
        let found = self
            .index
            .find(hash, |&(own, link)| own == hash && self.label(link) == label && self.args(link) == args);
        found.map(|entry| entry.1).unwrap_or_else(|| {
            self.links.extend_from_slice(args);
            self.nodes.push((label, self.links.len()));
            self.index.insert_unique(hash, (hash, 2 * (self.nodes.len() as u32 - 1)), |entry| entry.0).get().1
        })
    }

    fn place(&mut self, number: Rational) -> u32 {
        *self.places.entry(number).or_insert_with_key(|number| {
            self.numbers.push(number.clone());
            self.numbers.len() as u32 - 1
        })
    }

    /// The form of a label over forms, which serve as scratch space.
    fn make(&mut self, label: Label, args: &mut Vec<Link>) -> Link {
        match (label, &mut args[..]) {
            (Label::Op(Op::And), _) => {
                if args.iter().any(|&arg| self.label(arg) == label && arg % 2 == 0) {
                    *args = args.iter().flat_map(|&arg| self.conjuncts(arg)).collect();
                }
                args.sort_unstable();
                args.dedup();
                return if let [only] = args[..] { only } else { self.intern(label, args) };
            }
            (Label::Op(Op::Xor), &mut [a, b]) => {
                return self.intern(label, &[a.min(b) & !1, a.max(b) & !1]) ^ (a ^ b) & 1;
            }
            (Label::Op(Op::Ite), &mut [condition, a, b]) => {
                let [a, b] = if condition % 2 == 0 { [a, b] } else { [b, a] };
                return self.intern(label, &[condition & !1, a & !1, b ^ a & 1]) ^ a & 1;
            }
            (Label::Op(Op::Eq | Op::Distinct) | Label::Sum(_), args) => args.sort_unstable(),
            // The sum of the two that has the smaller link stands for both itself and its opposite.
            (Label::Zero | Label::AtMostZero(true), &mut [sum]) => {
                let is_ordering = label != Label::Zero;
                let opposite = self.opposite(sum, is_ordering);
                return self.intern(label, &[sum.min(opposite)]) ^ Link::from(is_ordering && opposite < sum);
            }
            _ => {}
        }
        self.intern(label, args)
    }

    /// The negative of a sum, or one more than that.
    fn opposite(&mut self, sum: Link, adds_one: bool) -> Link {
        let negative = |this: &Self, link| match this.label(link) {
            Label::Times(place) | Label::Sum(place) => -&this.numbers[place as usize],
            _ => unreachable!("a sum is of multiples"),
        };
        let multiples: Vec<_> = self
            .args(sum)
            .iter()
            .map(|&multiple| (self.args(multiple)[0], negative(self, multiple)))
            .collect();
        self.sum(multiples, negative(self, sum) + Rational::from(u8::from(adds_one)))
    }

    fn sum(&mut self, multiples: Vec<(Link, Rational)>, constant: Rational) -> Link {
        let mut args = Vec::new();
        for (base, times) in multiples {
            let label = Label::Times(self.place(times));
            args.push(self.intern(label, &[base]));
        }
        let label = Label::Sum(self.place(constant));
        self.make(label, &mut args)
    }

    /// The form of a term.
    pub fn of(&mut self, terms: &Terms, root: Term) -> Link {
        self.by_term.resize(terms.term_count(), None);
        let (mut open, mut args) = (vec![(root, None)], Vec::new());
        while let Some((term, shape)) = open.pop() {
            match shape {
                _ if self.by_term[term.index()].is_some() => {}
                Some(shape) => self.by_term[term.index()] = Some(self.build(terms, term, shape, &mut args)),
                None => {
                    let (shape, place) = (Shape::of(terms, term), open.len());
                    open.extend(
                        shape
                            .operands(terms, term)
                            .filter(|own| self.by_term[own.index()].is_none())
                            .map(|own| (own, None)),
                    );
                    open.insert(place, (term, Some(shape)));
                }
            }
        }
        self.by_term[root.index()].expect("it has just been made")
    }

    fn build(&mut self, terms: &Terms, term: Term, shape: Shape, args: &mut Vec<Link>) -> Link {
        args.clear();
        args.extend(shape.operands(terms, term).filter_map(|operand| self.by_term[operand.index()]));
        let (head, sort) = (terms.head(term), terms.args(term).first().map(|&first| terms.sort(first)));
        match (shape, head, &args[..]) {
            (Shape::Conjunction(operands, is_negated), ..) => {
                args.iter_mut()
                    .zip(operands)
                    .for_each(|(arg, (_, is_negated))| *arg ^= Link::from(is_negated));
                self.make(Label::Op(Op::And), args) ^ Link::from(is_negated)
            }
            (Shape::Linear(multiples, constant), ..) => {
                let sum = self.sum(
                    args.iter().copied().zip(multiples.into_iter().map(|own| own.1)).collect(),
                    constant,
                );
                let label = if head == Head::Op(Op::Eq) {
                    Label::Zero
                } else {
                    Label::AtMostZero(sort == Some(Sort::INT))
                };
                match terms.sort(term) {
                    Sort::BOOL => {
                        self.make(label, &mut vec![sum])
                            ^ Link::from(matches!(head, Head::Op(Op::Lt | Op::Gt)))
                    }
                    _ => sum,
                }
            }
            (_, Head::Op(Op::Not), _) => args[0] ^ 1,
            (_, Head::Op(Op::Eq), [_, _]) if sort == Some(Sort::BOOL) => {
                self.make(Label::Op(Op::Xor), args) ^ 1
            }
            (_, Head::Op(Op::Distinct), [_, _]) if sort != Some(Sort::BOOL) => {
                self.make(Label::Op(Op::Eq), args) ^ 1
            }
            (_, Head::Op(op), _) => self.make(Label::Op(op), args),
            (_, Head::Apply(function), _) => self.intern(Label::Apply(function), args),
            _ => self.intern(Label::Quotient, args),
        }
    }

    /// The renaming that takes the first constant of each pair to the second.
    pub fn renaming(&mut self, terms: &Terms, pairs: &[[Term; 2]]) -> Renaming {
        let links: Vec<_> = pairs.iter().map(|pair| pair.map(|constant| self.of(terms, constant))).collect();
        let mut renaming = vec![None; self.nodes.len()];
        links.into_iter().for_each(|[constant, image]| renaming[constant as usize / 2] = Some(image));
        renaming
    }

    /// The image of a form that was there when the renaming was made.
    pub fn renamed(&mut self, root: Link, renaming: &mut Renaming) -> Link {
        let image = |renaming: &Renaming, link: Link| Some(renaming[link as usize / 2]? ^ link & 1);
        let (mut open, mut args) = (vec![root & !1], Vec::new());
        while let Some(&link) = open.last() {
            let waiting = open.len();
            if image(renaming, link).is_none() {
                open.extend(
                    self.args(link).iter().filter(|&&arg| image(renaming, arg).is_none()).map(|arg| arg & !1),
                );
                if open.len() > waiting {
                    continue;
                }
                args.clear();
                args.extend(self.args(link).iter().filter_map(|&arg| image(renaming, arg)));
                renaming[link as usize / 2] =
                    Some(if args == self.args(link) { link } else { self.make(self.label(link), &mut args) });
            }
            open.pop();
        }
        image(renaming, root).expect("it has just been made")
    }
}

/// How a term is taken apart.
enum Shape {
    AsWritten,
    /// Into its conjuncts at any depth, each with whether it is negated. With `true`, it is their negation.
    Conjunction(Vec<(Term, bool)>, bool),
    /// Into multiples and a constant. An ordering says that they are at most zero, or if it is strict that they are not.
    Linear(Vec<(Term, Rational)>, Rational),
}

impl Shape {
    fn of(terms: &Terms, term: Term) -> Self {
        let mut sum = Sum::default();
        match (terms.head(term), terms.args(term)) {
            (Head::Op(op @ (Op::And | Op::Or | Op::Implies)), _) => {
                return Self::conjunction(terms, term, op != Op::And);
            }
            (Head::Op(op @ (Op::Eq | Op::Le | Op::Lt | Op::Ge | Op::Gt)), &[left, right])
                if terms.sort(left).is_numeric() =>
            {
                let [lesser, greater] = if let Op::Ge | Op::Lt = op { [right, left] } else { [left, right] };
                sum.add(lesser, Rational::ONE);
                sum.add(greater, Rational::NEG_ONE);
            }
            _ if terms.sort(term).is_numeric() => sum.add(term, Rational::ONE),
            _ => return Self::AsWritten,
        }
        match sum.expand(terms) {
            (multiples, _) if multiples.first().is_some_and(|first| first.0 == term) => Self::AsWritten,
            (multiples, constant) => Self::Linear(multiples, constant),
        }
    }

    fn conjunction(terms: &Terms, root: Term, is_negated: bool) -> Self {
        let (mut open, mut conjuncts, mut seen) = (vec![(root, is_negated)], Vec::new(), HashSet::new());
        while let Some((term, is_negated)) = open.pop() {
            let args = terms.args(term);
            let positives = match (terms.head(term), is_negated) {
                (Head::Op(Op::And), false) | (Head::Op(Op::Not), true) => args.len(),
                (Head::Op(Op::Or), true) | (Head::Op(Op::Not), false) => 0,
                (Head::Op(Op::Implies), true) => args.len() - 1,
                _ => {
                    conjuncts.push((term, is_negated));
                    continue;
                }
            };
            if terms.head(term) == Head::Op(Op::Not) || seen.insert(term) {
                open.extend(args.iter().enumerate().map(|(position, &arg)| (arg, position >= positives)));
            }
        }
        Self::Conjunction(conjuncts, is_negated)
    }

    fn operands<'a>(&'a self, terms: &'a Terms, term: Term) -> impl Iterator<Item = Term> {
        let (written, conjuncts, multiples): (&[Term], &[_], &[_]) = match self {
            Self::AsWritten => (terms.args(term), &[], &[]),
            Self::Conjunction(conjuncts, _) => (&[], conjuncts, &[]),
            Self::Linear(multiples, _) => (&[], &[], multiples),
        };
        written
            .iter()
            .copied()
            .chain(conjuncts.iter().map(|own| own.0))
            .chain(multiples.iter().map(|own| own.0))
    }
}
