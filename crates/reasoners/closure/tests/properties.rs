//! The closure against a naive fixpoint, under random assertions and backtracking.

use closure::{Closure, Equality, Node, Options};
use fastrand::Rng;
use sat::{Lit, Theory, Trail};

enum Meaning {
    Equality(Node, Node, i64),
    Predicate(Node),
    Distinct(Vec<(Node, i64)>),
}

struct World {
    closure: Closure<i64>,
    trail: Trail,
    asserted: usize,
    terms: Vec<Node>,
    functions: [Node; 3],
    atoms: Vec<(Lit, Meaning)>,
}

/// Each node's class and its offset within it.
struct Naive(Vec<(usize, i64)>);

impl Naive {
    fn value(&self, node: Node, offset: i64) -> (usize, i64) {
        (self.0[node.index()].0, self.0[node.index()].1 + offset)
    }

    /// Whether anything changed, or `None` on a clash of offsets.
    fn merge(&mut self, left: Node, right: Node, offset: i64) -> Option<bool> {
        let (from, to) = (self.value(left, 0), self.value(right, offset));
        if from.0 == to.0 {
            return (from == to).then_some(false);
        }
        for entry in self.0.iter_mut().filter(|entry| entry.0 == from.0) {
            *entry = (to.0, entry.1 + to.1 - from.1);
        }
        Some(true)
    }
}

impl World {
    /// The closure of `lits`, or `None` if they are inconsistent.
    fn fixpoint(&self, lits: &[Lit]) -> Option<Naive> {
        let nodes: Vec<_> = (0..self.closure.node_count()).map(Node::from_index).collect();
        let mut naive = Naive(nodes.iter().map(|node| (node.index(), 0)).collect());
        let facts = || {
            let with_sign = |lit: Lit| lits.iter().filter(move |other| other.var() == lit.var());
            self.atoms
                .iter()
                .flat_map(move |(lit, meaning)| with_sign(*lit).map(move |lit| (lit.is_positive(), meaning)))
        };
        for fact in facts() {
            match fact {
                (true, &Meaning::Equality(left, right, offset)) => naive.merge(left, right, offset)?,
                (holds, &Meaning::Predicate(node)) => {
                    naive.merge(node, if holds { Node::TRUE } else { Node::FALSE }, 0)?
                }
                _ => false,
            };
        }
        let applications: Vec<_> =
            nodes.iter().filter_map(|&node| Some((node, self.closure.parts(node)?))).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &(left, (f, a, &j)) in &applications {
                for &(right, (g, b, &k)) in &applications {
                    if naive.value(f, 0) == naive.value(g, 0) && naive.value(a, j) == naive.value(b, k) {
                        changed |= naive.merge(left, right, 0)?;
                    }
                }
            }
        }
        let holds = |fact| match fact {
            (false, &Meaning::Equality(left, right, offset)) => {
                naive.value(left, 0) != naive.value(right, offset)
            }
            (true, Meaning::Distinct(terms)) => {
                let values: Vec<_> = terms.iter().map(|&(node, offset)| naive.value(node, offset)).collect();
                (0..values.len()).all(|index| !values[..index].contains(&values[index]))
            }
            _ => true,
        };
        let consistent = naive.value(Node::TRUE, 0) != naive.value(Node::FALSE, 0) && facts().all(holds);
        consistent.then_some(naive)
    }

    fn grow(&mut self, random: &mut Rng, spread: i64) {
        let mut pick = |terms: &[Node]| (terms[random.usize(..terms.len())], random.i64(-spread..=spread));
        let ((a, j), (b, k), (c, _)) = (pick(&self.terms), pick(&self.terms), pick(&self.terms));
        let [unary, binary, predicate] = self.functions;
        match random.usize(..12) {
            0..=1 => self.terms.push(self.closure.apply(unary, a, j)),
            2 => {
                let partial = self.closure.apply(binary, a, j);
                self.terms.push(self.closure.apply(partial, b, k));
            }
            3 => {
                let node = self.closure.apply(predicate, a, j);
                self.atoms
                    .push((self.closure.predicate(node, || self.trail.new_var()), Meaning::Predicate(node)));
            }
            4 => {
                let (lit, terms) = (self.trail.new_var().positive(), vec![(a, j), (b, k), (c, 0)]);
                self.closure.distinct(terms.clone(), lit);
                self.atoms.push((lit, Meaning::Distinct(terms)));
            }
            _ => {
                let lit =
                    self.closure.equality(Equality { left: a, right: b, offset: j }, || self.trail.new_var());
                self.atoms.push((lit, Meaning::Equality(a, b, j)));
            }
        }
    }

    /// Checks the answer of propagation and the explanation of a conflict.
    fn propagate(&mut self) -> bool {
        let mut result = self.closure.propagate(&mut self.trail);
        while result.is_ok() && self.asserted < self.trail.lits().len() {
            result = self.closure.assert(self.trail.lits()[self.asserted], &mut self.trail);
            self.asserted += 1;
        }
        if let Err(conflict) = result {
            self.check_explanation(conflict.lit, conflict.hint);
            return false;
        }
        let naive = self.fixpoint(self.trail.lits()).expect("a conflict was missed");
        for &node in &self.terms {
            assert_eq!(
                naive.value(node, 0),
                naive.value(self.closure.representative(node), *self.closure.offset(node))
            );
        }
        for (lit, meaning) in &self.atoms {
            if let &Meaning::Equality(left, right, offset) = meaning {
                let refuted_by = |(other, meaning): &(Lit, Meaning)| match *meaning {
                    Meaning::Equality(a, b, k) if self.trail.is_false(*other) => {
                        let shift = naive.value(left, 0).1 - naive.value(a, 0).1;
                        (naive.value(a, shift), naive.value(b, k + shift))
                            == (naive.value(left, 0), naive.value(right, offset))
                    }
                    _ => false,
                };
                let decided =
                    naive.value(left, 0).0 == naive.value(right, 0).0 || self.atoms.iter().any(refuted_by);
                assert!(!decided || self.trail.is_assigned(lit.var()), "a propagation was missed");
            }
        }
        true
    }

    fn check_explanation(&mut self, lit: Lit, hint: u32) {
        let mut premises = Vec::new();
        self.closure.explain(lit, hint, &self.trail, &mut premises);
        for &premise in &premises {
            assert!(
                self.trail.is_true(premise) && self.trail.position(premise.var()) < self.trail.horizon(lit)
            );
        }
        premises.push(!lit);
        assert!(self.fixpoint(&premises).is_none(), "{premises:?} is consistent");
    }

    fn backtrack(&mut self, level: usize) {
        if level < self.trail.level() {
            self.trail.backtrack(level, |_| {});
            self.closure.backtrack(level);
            self.asserted = self.trail.lits().len();
        }
    }
}

#[test]
fn random_histories_match_a_naive_fixpoint() {
    let mut explained = 0;
    for seed in 0..600 {
        let mut random = Rng::with_seed(seed);
        let options = Options { shortcuts: seed % 4 != 0, explain_fully: true, ..Options::default() };
        let mut closure = Closure::new(options);
        let (terms, functions) =
            ((0..5).map(|_| closure.constant()).collect(), [(); 3].map(|()| closure.constant()));
        let mut world =
            World { closure, trail: Trail::default(), asserted: 0, terms, functions, atoms: Vec::new() };
        for step in 0..60 {
            if step % 20 == 0 {
                world.backtrack(0);
                (0..16).for_each(|_| world.grow(&mut random, seed as i64 % 2));
            } else {
                if step % 20 != 1 {
                    world.trail.push_level();
                    world.closure.push_level();
                }
                for _ in 0..random.usize(1..3) {
                    let lit = world.atoms[random.usize(..world.atoms.len())].0;
                    if !world.trail.is_assigned(lit.var()) {
                        world.trail.assume(lit.negated_if(random.usize(..3) == 0));
                    }
                }
            }
            let consistent = world.propagate();
            for lit in world.trail.lits().to_vec().into_iter().rev().take(6) {
                if let Some(hint) = world.trail.hint(lit.var()) {
                    world.check_explanation(lit, hint);
                    explained += 1;
                }
            }
            match world.trail.level() {
                0 if !consistent => break,
                level @ 1.. if !consistent || random.usize(..8) == 0 => {
                    world.backtrack(random.usize(..level))
                }
                _ => {}
            }
        }
    }
    assert!(explained > 10_000, "only {explained} explanations");
}
