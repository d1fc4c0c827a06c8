//! A plain, slow congruence closure from scratch, against which debug builds check explanations.

use offset::Offset;
use sat::Lit;

use crate::{Closure, Definition, Equality, Node};

/// By node: the first of its class, and its offset from that.
pub type Partition<O> = Vec<(Node, O)>;

/// By how much `left` exceeds `right + offset`, if they are in one class.
fn excess<O: Offset>(classes: &Partition<O>, Equality { left, right, offset }: &Equality<O>) -> Option<O> {
    let ((left, above), (right, below)) = (&classes[left.index()], &classes[right.index()]);
    (left == right).then(|| above.minus(below).minus(offset))
}

/// Says whether that is news, or nothing if it contradicts an offset.
fn join<O: Offset>(classes: &mut Partition<O>, equality: &Equality<O>) -> Option<bool> {
    if let Some(excess) = excess(classes, equality) {
        return excess.is_zero().then_some(false);
    }
    let [(old, above), (new, below)] =
        [equality.left, equality.right].map(|side| classes[side.index()].clone());
    let shift = below.plus(&equality.offset).minus(&above);
    for member in classes.iter_mut().filter(|member| member.0 == old) {
        *member = (new, member.1.plus(&shift));
    }
    Some(true)
}

fn same<O: Offset>(left: Node, right: Node) -> Equality<O> {
    Equality { left, right, offset: O::default() }
}

impl<O: Offset> Closure<O> {
    /// The classes that follow from the literals that `holds` takes, unless those contradict each other.
    pub fn plain_partition(&self, holds: impl Fn(Lit) -> bool) -> Option<Partition<O>> {
        let nodes = || (0..self.node_count()).map(Node::from_index);
        let mut classes: Partition<O> = nodes().map(|node| (node, O::default())).collect();
        let asserted = self.atoms.iter().filter(|atom| holds(atom.lit)).map(|atom| atom.equality.clone());
        let triggered =
            self.conditional.iter().filter(|(lit, _)| holds(*lit)).map(|(_, equality)| equality.clone());
        let decided = nodes().filter_map(|node| match self.definitions[node.index()] {
            Definition { lit: Some(lit), is_marker: false, .. } if holds(lit) => Some(same(node, Node::TRUE)),
            Definition { lit: Some(lit), is_marker: false, .. } if holds(!lit) => {
                Some(same(node, Node::FALSE))
            }
            _ => None,
        });
        for equality in asserted.chain(triggered).chain(decided) {
            join(&mut classes, &equality)?;
        }
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            let signature = |node: Node| {
                let (function, argument, offset) = self.parts(node)?;
                let (class, own) = &classes[argument.index()];
                Some(((classes[function.index()].0, *class, own.plus(offset)), node))
            };
            let mut applications: Vec<_> = nodes().filter_map(signature).collect();
            applications.sort_unstable();
            for pair in applications.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
                match self.definitions[pair[0].1.index()] {
                    Definition { lit: Some(lit), is_marker: true, .. } if holds(lit) => return None,
                    _ => has_changed |= join(&mut classes, &same(pair[0].1, pair[1].1))?,
                }
            }
        }
        let denied = self.atoms.iter().filter(|atom| holds(!atom.lit)).map(|atom| atom.equality.clone());
        let is_met = |equality| excess(&classes, &equality).is_some_and(|excess| excess.is_zero());
        (!denied.chain([same(Node::TRUE, Node::FALSE)]).any(is_met)).then_some(classes)
    }
}
