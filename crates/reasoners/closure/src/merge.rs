//! Merging classes, and undoing it.

use offset::Offset;
use sat::{Conflict, Lit, Trail};

use crate::atoms::AtomId;
use crate::explain::{Cause, SAME_CLASS};
use crate::forest::Why;
use crate::lookup::Signature;
use crate::{Closure, Definition, Node};

/// `left = right + offset`, waiting to be done.
#[derive(Clone, Debug)]
pub(crate) struct Merge<O> {
    pub left: Node,
    pub right: Node,
    pub offset: O,
    pub why: Why,
}

/// One change, as much as is needed to reverse it once all later ones are reversed.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Undo {
    Merge { absorbed: Node, edge: (Node, Node) },
    Claim(Node),
    Retire(Node),
    AtomClaim(AtomId),
    AtomRetire { atom: AtomId, root: AtomId },
    Chord(AtomId),
}

impl<O: Offset> Closure<O> {
    #[inline]
    pub(crate) fn record(&mut self, change: Undo) {
        if !self.levels.is_empty() {
            self.undo.push(change);
        }
    }

    #[inline]
    pub(crate) fn signature_of(&self, definition: &Definition<O>) -> Signature<O> {
        let argument = &self.members[definition.argument.index()];
        let offset = argument.offset.plus(&definition.offset);
        Signature(self.representative(definition.function), argument.representative, offset)
    }

    /// Truth values and tagged classes keep their representative, so that the members and atoms that
    /// learn something from the merge are the ones visited. That relabels a node only once more.
    #[inline]
    fn rank(&self, representative: Node) -> (bool, bool, u32) {
        let class = &self.classes[representative.index()];
        (representative.is_truth_value(), class.tag != Node::TRUE, class.weight)
    }

    pub(crate) fn merge(&mut self, merge: Merge<O>, trail: &mut Trail) -> Result<(), Conflict> {
        let Merge { mut left, mut right, offset, why } = merge;
        let (mut absorbed, mut kept) = (self.representative(left), self.representative(right));
        let mut shift = self.offset(right).plus(&offset).minus(self.offset(left));
        if absorbed == kept && shift.is_zero() {
            return Ok(());
        }
        if absorbed == kept || (absorbed.is_truth_value() && kept.is_truth_value()) {
            return self.imply(Lit::FALSE, Cause::Clash { left, right, why }, trail);
        }
        if self.rank(absorbed) > self.rank(kept) {
            (absorbed, kept, left, right, shift) = (kept, absorbed, right, left, shift.negated());
        }
        let is_given = self.levels.is_empty() && !self.options.explain_fully;
        self.forest.link(left, right, if is_given { Why::Given } else { why });
        self.relabel(absorbed, kept, &shift);
        self.swap_successors(absorbed, kept);
        self.record(Undo::Merge { absorbed, edge: (left, right) });
        let old = self.classes[absorbed.index()];
        let class = &mut self.classes[kept.index()];
        class.weight += old.weight;
        if O::EXISTS && old.witness != Node::TRUE {
            match class.witness {
                Node::TRUE => class.witness = old.witness,
                witness => self.shared.push((old.witness, witness)),
            }
        }
        // The absorbed members now follow `kept` in the ring, and `absorbed` is the last of them.
        let mut member = kept;
        while member != absorbed {
            member = self.members[member.index()].next;
            self.visit_uses(member, kept, trail)?;
        }
        Ok(())
    }

    #[inline]
    fn visit_uses(&mut self, member: Node, representative: Node, trail: &mut Trail) -> Result<(), Conflict> {
        if representative.is_truth_value() {
            self.imply_predicate(member, trail)?;
        }
        for index in 0..self.atom_uses.get(member.index()).len() {
            self.rehash_atom(self.atom_uses.get(member.index())[index], trail)?;
        }
        for index in 0..self.uses.get(member.index()).len() {
            self.rehash(self.uses.get(member.index())[index], trail)?;
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn imply_predicate(&self, node: Node, trail: &mut Trail) -> Result<(), Conflict> {
        let Some(lit) = self.definitions[node.index()].lit else { return Ok(()) };
        trail.imply(lit.negated_if(self.representative(node) == Node::FALSE), SAME_CLASS)
    }

    #[inline]
    pub(crate) fn rehash(&mut self, node: Node, trail: &mut Trail) -> Result<(), Conflict> {
        let definition = &self.definitions[node.index()];
        if !definition.is_congruence_root {
            return Ok(());
        }
        match self.lookup.claim(self.signature_of(definition), node.0).map(Node) {
            None => self.record(Undo::Claim(node)),
            Some(twin) if twin == node => {}
            Some(twin) => {
                let distinct = definition.lit.filter(|_| definition.is_marker);
                self.definitions[node.index()].is_congruence_root = false;
                self.record(Undo::Retire(node));
                match distinct {
                    Some(lit) => self.imply(!lit, Cause::Markers(node, twin), trail)?,
                    None => self.pending.push(Merge {
                        left: node,
                        right: twin,
                        offset: O::default(),
                        why: Why::Congruence,
                    }),
                }
            }
        }
        Ok(())
    }

    /// Gives every member of the ring of `first` a new representative and shifts its offset.
    #[inline]
    fn relabel(&mut self, first: Node, representative: Node, shift: &O) {
        let mut node = first;
        loop {
            let member = &mut self.members[node.index()];
            member.representative = representative;
            member.offset = member.offset.plus(shift);
            node = member.next;
            if node == first {
                return;
            }
        }
    }

    /// Joins two rings, or splits them again.
    #[inline]
    fn swap_successors(&mut self, first: Node, second: Node) {
        let next = self.members[first.index()].next;
        self.members[first.index()].next = std::mem::replace(&mut self.members[second.index()].next, next);
    }

    pub(crate) fn undo_to(&mut self, len: usize) {
        for index in (len..self.undo.len()).rev() {
            match self.undo[index] {
                Undo::Merge { absorbed, edge } => {
                    let kept = self.representative(absorbed);
                    self.swap_successors(absorbed, kept);
                    self.relabel(absorbed, absorbed, &self.offset(absorbed).negated());
                    self.forest.unlink(edge.0, edge.1);
                    let old = self.classes[absorbed.index()];
                    let class = &mut self.classes[kept.index()];
                    class.weight -= old.weight;
                    if class.witness == old.witness {
                        class.witness = Node::TRUE;
                    }
                }
                Undo::Claim(node) => self.lookup.remove(&self.signature_of(&self.definitions[node.index()])),
                Undo::Retire(node) => self.definitions[node.index()].is_congruence_root = true,
                Undo::AtomClaim(atom) => {
                    self.atom_lookup.remove(&self.atom_signature(&self.atom(atom).equality).0)
                }
                Undo::AtomRetire { atom, root } => self.set_congruent(atom, root, false),
                Undo::Chord(atom) => {
                    self.chords.pop(self.atom(atom).equality.left.index());
                    self.chords.pop(self.atom(atom).equality.right.index());
                }
            }
        }
        self.undo.truncate(len);
    }
}
