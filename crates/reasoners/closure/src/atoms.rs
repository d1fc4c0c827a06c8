//! Equality atoms: asserting them, and implying them true or false.
//!
//! Atoms are hashed like applications, with a commutative signature. Those with one signature form a
//! ring, and when one is false so are the others. A disequality thus costs no search for the atoms
//! between two classes, and no entry in the proof forest.

use offset::Offset;
use sat::{Conflict, Lit, Trail};

use crate::explain::{Cause, SAME_CLASS};
use crate::forest::Why;
use crate::lookup::Signature;
use crate::merge::{Merge, Undo};
use crate::{Closure, Node};

/// `left = right + offset`
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Equality<O> {
    /// The left side.
    pub left: Node,
    /// The right side, less its offset.
    pub right: Node,
    /// The offset.
    pub offset: O,
}

impl<O: Offset> Equality<O> {
    #[inline]
    pub(crate) fn because(self, lit: Lit) -> Merge<O> {
        Merge { left: self.left, right: self.right, offset: self.offset, why: Why::Asserted(lit) }
    }

    /// The same equality with the older node on the left.
    #[inline]
    pub(crate) fn oriented(self) -> Self {
        let Self { left, right, offset } = self;
        if left <= right {
            Self { left, right, offset }
        } else {
            Self { left: right, right: left, offset: offset.negated() }
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct AtomId(pub u32);

#[derive(Clone, Debug)]
pub(crate) struct Atom<O> {
    pub equality: Equality<O>,
    pub lit: Lit,
    /// The next in the ring of congruent atoms.
    pub next: AtomId,
    pub is_congruence_root: bool,
}

impl<O: Offset> Closure<O> {
    #[inline]
    pub(crate) fn atom(&self, atom: AtomId) -> &Atom<O> {
        &self.atoms[atom.0 as usize]
    }

    #[inline]
    pub(crate) fn ring(&self, first: AtomId) -> impl Iterator<Item = AtomId> {
        std::iter::successors(Some(first), move |&atom| {
            Some(self.atom(atom).next).filter(|&next| next != first)
        })
    }

    /// The equality between the representatives, and whether their order is the reverse of the sides'.
    #[inline]
    pub(crate) fn atom_signature(&self, equality: &Equality<O>) -> (Signature<O>, bool) {
        let (left, right) = (&self.members[equality.left.index()], &self.members[equality.right.index()]);
        let offset = right.offset.plus(&equality.offset).minus(&left.offset);
        if left.representative <= right.representative {
            (Signature(left.representative, right.representative, offset), false)
        } else {
            (Signature(right.representative, left.representative, offset.negated()), true)
        }
    }

    #[inline]
    pub(crate) fn assert_equality(&mut self, id: AtomId) {
        let Atom { equality, lit, .. } = self.atom(id);
        let (Signature(first, second, gap), _) = self.atom_signature(equality);
        let (left, right) = (equality.left, equality.right);
        if first != second || !gap.is_zero() {
            self.pending.push(Merge {
                left,
                right,
                offset: equality.offset.clone(),
                why: Why::Asserted(*lit),
            });
        } else if self.options.shortcuts && !self.levels.is_empty() {
            self.chords.push(left.index(), id);
            self.chords.push(right.index(), id);
            self.undo.push(Undo::Chord(id));
        }
    }

    #[inline]
    pub(crate) fn assert_disequality(&mut self, id: AtomId, trail: &mut Trail) -> Result<(), Conflict> {
        // Whatever made the closure imply this atom false has reached its whole ring.
        if self.atom(id).next == id || trail.is_own_implication(self.atom(id).lit.var()) {
            return Ok(());
        }
        self.spread_falsity(id, id, trail)
    }

    /// Makes false the ring of `first`, which is congruent to the false atom `source`.
    fn spread_falsity(&mut self, source: AtomId, first: AtomId, trail: &mut Trail) -> Result<(), Conflict> {
        let (_, source_reversed) = self.atom_signature(&self.atom(source).equality);
        self.falsify_ring(first, trail, |reversed| Cause::Congruent {
            source,
            crossed: reversed != source_reversed,
        })
    }

    /// `cause` is told whether an atom's sides are in the reverse order of its signature.
    #[inline]
    fn falsify_ring(
        &mut self,
        first: AtomId,
        trail: &mut Trail,
        cause: impl Fn(bool) -> Cause,
    ) -> Result<(), Conflict> {
        let mut id = first;
        loop {
            let atom = self.atom(id);
            let (lit, next) = (atom.lit, atom.next);
            if !trail.is_false(lit) {
                self.imply(!lit, cause(self.atom_signature(&atom.equality).1), trail)?;
            }
            if next == first {
                return Ok(());
            }
            id = next;
        }
    }

    /// Looks at an atom one of whose sides has a new representative.
    #[inline]
    pub(crate) fn rehash_atom(&mut self, id: AtomId, trail: &mut Trail) -> Result<(), Conflict> {
        let atom = self.atom(id);
        if !atom.is_congruence_root {
            return Ok(());
        }
        let (signature, _) = self.atom_signature(&atom.equality);
        if signature.0 == signature.1 {
            let differ = !signature.2.is_zero();
            return self
                .ring(id)
                .try_for_each(|atom| trail.imply(self.atom(atom).lit.negated_if(differ), SAME_CLASS));
        }
        if !trail.is_false(atom.lit)
            && let Some((first, second)) = self.opposed_tags(&signature, trail)
        {
            let tags =
                |reversed| if reversed { Cause::Tags(second, first) } else { Cause::Tags(first, second) };
            self.falsify_ring(id, trail, tags)?;
        }
        match self.atom_lookup.claim(signature, id.0).map(AtomId) {
            None => self.record(Undo::AtomClaim(id)),
            Some(root) if root == id => {}
            Some(root) => {
                match (trail.is_false(self.atom(id).lit), trail.is_false(self.atom(root).lit)) {
                    (true, false) => self.spread_falsity(id, root, trail)?,
                    (false, true) => self.spread_falsity(root, id, trail)?,
                    _ => {}
                }
                self.set_congruent(id, root, true);
                self.record(Undo::AtomRetire { atom: id, root });
            }
        }
        Ok(())
    }

    /// The markers of two terms of one asserted `distinct` that this equality would make equal.
    #[inline]
    fn opposed_tags(
        &self,
        Signature(left, right, offset): &Signature<O>,
        trail: &Trail,
    ) -> Option<(Node, Node)> {
        let tags = (self.classes[left.index()].tag, self.classes[right.index()].tag);
        if tags.0 == Node::TRUE || tags.1 == Node::TRUE {
            return None;
        }
        let (first, second) = (&self.definitions[tags.0.index()], &self.definitions[tags.1.index()]);
        let opposed = first.function == second.function
            && trail.is_true(first.lit?)
            && self.signature_of(first).2.plus(offset) == self.signature_of(second).2;
        opposed.then_some(tags)
    }

    /// Joins the ring of `atom` to that of `root`, or takes it out again.
    #[inline]
    pub(crate) fn set_congruent(&mut self, atom: AtomId, root: AtomId, congruent: bool) {
        let next = self.atom(atom).next;
        let next = std::mem::replace(&mut self.atoms[root.0 as usize].next, next);
        let atom = &mut self.atoms[atom.0 as usize];
        (atom.next, atom.is_congruence_root) = (next, !congruent);
    }
}
