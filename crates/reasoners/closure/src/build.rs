//! Adding nodes, atoms and `distinct` constraints, all at level zero.

use offset::Offset;
use sat::{Conflict, Lists, Lit, Trail, Var};

use crate::atoms::{Atom, AtomId, Equality};
use crate::forest::Why;
use crate::merge::Merge;
use crate::{Class, Closure, Definition, Meaning, Member, Node, Options};

/// How many congruent atoms are searched for one that is written the same.
const TWIN_SEARCH: usize = 32;

impl<O: Offset> Closure<O> {
    /// A closure with only [`Node::TRUE`], [`Node::FALSE`] and [`Node::ZERO`].
    pub fn new(options: Options) -> Self {
        let mut closure = Self {
            options,
            members: Vec::new(),
            classes: Vec::new(),
            definitions: Vec::new(),
            uses: Lists::default(),
            atom_uses: Lists::default(),
            atoms: Vec::new(),
            meanings: Vec::new(),
            triggers: Lists::default(),
            conditional: Vec::new(),
            lookup: Default::default(),
            atom_lookup: Default::default(),
            pending: Vec::new(),
            fresh_predicates: Vec::new(),
            fresh_markers: Vec::new(),
            fresh_atoms: Vec::new(),
            forest: Default::default(),
            chords: Lists::default(),
            causes: Vec::new(),
            undo: Vec::new(),
            levels: Vec::new(),
            shared: Vec::new(),
            explainer: Default::default(),
            suggestions: Default::default(),
        };
        for _ in [Node::TRUE, Node::FALSE, Node::ZERO] {
            closure.constant();
        }
        closure
    }

    /// Changes the switches.
    pub fn configure(&mut self, options: Options) {
        self.options = options;
    }

    /// Makes a constant or a function symbol.
    pub fn constant(&mut self) -> Node {
        debug_assert!(self.levels.is_empty());
        let node = Node::from_index(self.members.len());
        self.members.push(Member { representative: node, next: node, offset: O::default() });
        self.classes.push(Class { weight: 1, tag: Node::TRUE, witness: Node::TRUE });
        self.definitions.push(Definition::default());
        self.uses.add_list();
        self.atom_uses.add_list();
        self.chords.add_list();
        self.forest.add_node(node);
        node
    }

    /// The node for `function` applied to `argument + offset`. Apply that again for a second argument.
    pub fn apply(&mut self, function: Node, argument: Node, offset: O) -> Node {
        let definition = Definition { function, argument, offset, ..Definition::default() };
        let signature = self.signature_of(&definition);
        let twin = self.lookup.claim(signature, self.members.len() as u32).map(Node);
        if let Some(twin) = twin {
            let other = &self.definitions[twin.index()];
            if (other.function, other.argument, &other.offset) == (function, argument, &definition.offset) {
                return twin;
            }
        }
        let node = self.add_application(Definition { is_congruence_root: twin.is_none(), ..definition });
        let congruence = |right| Merge { left: node, right, offset: O::default(), why: Why::Congruence };
        self.pending.extend(twin.map(congruence));
        node
    }

    fn add_application(&mut self, definition: Definition<O>) -> Node {
        let node = self.constant();
        // A function symbol is never merged, so it needs no use list.
        if self.parts(definition.function).is_some() {
            self.uses.push(definition.function.index(), node);
            self.add_weight(definition.function);
        }
        self.uses.push(definition.argument.index(), node);
        self.add_weight(definition.argument);
        self.definitions[node.index()] = definition;
        node
    }

    fn add_weight(&mut self, node: Node) {
        let representative = self.representative(node);
        self.classes[representative.index()].weight += 1;
    }

    /// The function, argument and offset of an application.
    #[inline]
    pub fn parts(&self, node: Node) -> Option<(Node, Node, &O)> {
        let definition = &self.definitions[node.index()];
        (definition.function != Node::TRUE).then_some((
            definition.function,
            definition.argument,
            &definition.offset,
        ))
    }

    /// The arguments of a curried application with their offsets, last first.
    pub fn arguments(&self, node: Node) -> impl Iterator<Item = (Node, &O)> {
        std::iter::successors(self.parts(node), |&(function, ..)| self.parts(function))
            .map(|(_, argument, offset)| (argument, offset))
    }

    /// The function symbol of a curried application.
    pub fn symbol(&self, mut node: Node) -> Node {
        while let Some((function, ..)) = self.parts(node) {
            node = function;
        }
        node
    }

    /// Whether an application has been applied to a further argument.
    pub fn is_partial(&self, node: Node) -> bool {
        self.uses
            .get(node.index())
            .first()
            .is_some_and(|user| self.definitions[user.index()].function == node)
    }

    /// The literal of a node that was made a [`Self::predicate`].
    pub fn literal(&self, node: Node) -> Option<Lit> {
        self.definitions[node.index()].lit
    }

    /// Whether a node is a truth value or a predicate.
    pub fn is_boolean(&self, node: Node) -> bool {
        node.is_truth_value() || self.literal(node).is_some()
    }

    /// The literal that holds exactly when a Boolean node is true. Calls `new_var` if it has none yet.
    pub fn predicate(&mut self, node: Node, new_var: impl FnOnce() -> Var) -> Lit {
        if let Some(lit) = self.definitions[node.index()].lit {
            return lit;
        }
        let var = new_var();
        self.definitions[node.index()].lit = Some(var.positive());
        self.give_meaning(var, Meaning::Predicate(node));
        if self.representative(node).is_truth_value() {
            self.fresh_predicates.push(node);
        }
        var.positive()
    }

    /// The node whose truth a variable stands for, if any.
    pub fn predicate_of(&self, var: Var) -> Option<Node> {
        if let Meaning::Predicate(node) = self.meaning(var.positive()) { Some(node) } else { None }
    }

    /// The literal of an equality. Calls `new_var` unless it finds the same atom.
    pub fn equality(&mut self, equality: Equality<O>, new_var: impl FnOnce() -> Var) -> Lit {
        debug_assert!(self.levels.is_empty());
        let equality = equality.oriented();
        let root = self.atom_lookup.get(&self.atom_signature(&equality).0).map(AtomId);
        let mut ring = root.into_iter().flat_map(|root| self.ring(root).take(TWIN_SEARCH));
        if let Some(twin) = ring.find(|&atom| self.atom(atom).equality == equality) {
            return self.atom(twin).lit;
        }
        drop(ring);
        let (id, var) = (AtomId(self.atoms.len() as u32), new_var());
        for side in [equality.left, equality.right] {
            self.atom_uses.push(side.index(), id);
            self.add_weight(side);
        }
        let (signature, _) = self.atom_signature(&equality);
        let is_tagged = |node: Node| self.classes[node.index()].tag != Node::TRUE;
        if root.is_some() || signature.0 == signature.1 || (is_tagged(signature.0) && is_tagged(signature.1))
        {
            self.fresh_atoms.push(id);
        }
        self.atom_lookup.claim(signature, id.0);
        self.atoms.push(Atom { equality, lit: var.positive(), next: id, is_congruence_root: true });
        self.give_meaning(var, Meaning::Equality(id));
        var.positive()
    }

    /// Makes `lit` imply an equality that has no atom, and so costs nothing when its sides merge otherwise.
    pub fn merge_if(&mut self, lit: Lit, equality: Equality<O>, trail: &Trail) {
        if trail.is_true(lit) {
            self.pending.push(equality.clone().because(lit));
        } else {
            self.triggers.grow_to(lit.index() + 1);
            self.triggers.push(lit.index(), self.conditional.len() as u32);
        }
        self.conditional.push((lit, equality));
    }

    /// The equality that a variable stands for, if any.
    #[inline]
    pub fn equality_of(&self, var: Var) -> Option<&Equality<O>> {
        if let Meaning::Equality(atom) = self.meaning(var.positive()) {
            Some(&self.atom(atom).equality)
        } else {
            None
        }
    }

    fn give_meaning(&mut self, var: Var, meaning: Meaning) {
        self.meanings.resize(self.meanings.len().max(var.index() + 1), Meaning::None);
        self.meanings[var.index()] = meaning;
    }

    /// Makes `lit` imply that the terms `node + offset` differ pairwise, in linear space.
    ///
    /// Each term gets a marker, the application of one fresh function to it. Two congruent markers refute
    /// `lit`. A class also keeps one marker as its tag, and atoms between classes tagged by the same
    /// constraint are false at once.
    pub fn distinct(&mut self, terms: impl IntoIterator<Item = (Node, O)>, lit: Lit) {
        let function = self.constant();
        for (argument, offset) in terms {
            let definition = Definition {
                function,
                argument,
                offset,
                lit: Some(lit),
                is_marker: true,
                is_congruence_root: true,
            };
            let signature = self.signature_of(&definition);
            let marker = self.add_application(definition);
            if self.lookup.claim(signature, marker.0).is_some() {
                self.fresh_markers.push(marker);
            }
            let representative = self.representative(argument);
            let class = &mut self.classes[representative.index()];
            if class.tag == Node::TRUE {
                class.tag = marker;
                self.fresh_atoms.extend(self.atom_uses.get(argument.index()));
            }
        }
    }

    /// From now on, reports through [`Self::next_shared_equality`] enough pairs to connect all the shared
    /// nodes of each class.
    pub fn share(&mut self, node: Node) {
        debug_assert!(self.levels.is_empty());
        match self.witness(node) {
            Some(witness) => self.shared.push((node, witness)),
            None => {
                let representative = self.representative(node);
                self.classes[representative.index()].witness = node;
            }
        }
    }

    /// Draws the consequences that had to wait for a trail to put them on.
    #[inline]
    pub(crate) fn review_fresh(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        while let Some(node) = self.fresh_predicates.pop() {
            self.imply_predicate(node, trail)?;
        }
        while let Some(marker) = self.fresh_markers.pop() {
            self.rehash(marker, trail)?;
        }
        while let Some(atom) = self.fresh_atoms.pop() {
            self.rehash_atom(atom, trail)?;
        }
        Ok(())
    }
}
