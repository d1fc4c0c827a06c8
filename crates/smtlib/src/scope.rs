//! What symbols mean, and how to take that back at a `pop` or after a failed command.

use hashbrown::{HashMap, HashSet};
use terms::{Callee, Head, Mark, Op, Sort, SortError, SortSymbol, Term, Terms};

use crate::Position;
use crate::names::{Meaning, Name, Names, RESERVED};

/// What a symbol stands for in a sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SortMeaning {
    Sort(Sort),
    Constructor(SortSymbol),
    /// The parameters are the `arity` consecutive sorts from `first_parameter` on.
    Alias {
        first_parameter: Sort,
        arity: u32,
        body: Sort,
    },
    /// Its declaration was refused.
    Refused,
}

/// A `define-fun` with parameters.
pub(crate) struct Macro {
    pub(crate) name: Name,
    pub(crate) parameters: Box<[Term]>,
    pub(crate) body: Term,
}

/// One change to a [`Scope`], with what is needed to undo it.
enum Change {
    Meaning(Name, Meaning),
    SortMeaning(Name, Option<SortMeaning>),
    Macro,
    Label,
    Parameter(u32, Sort),
    Refusal,
    LooseSorts,
    Join,
}

/// A state that [`Scope::restore`] can return to.
#[derive(Clone, Copy)]
pub(crate) struct Checkpoint {
    pub(crate) terms: Mark,
    names: usize,
    trail: usize,
}

pub(crate) struct Scope {
    pub(crate) names: Names,
    sorts: HashMap<Name, SortMeaning>,
    macros: Vec<Macro>,
    /// The terms that have been `:named`.
    labels: Vec<(Name, Term)>,
    /// The constants that stand for macro parameters, by position and sort. Macros share them, so
    /// passing parameters on unchanged to another macro costs nothing.
    parameters: HashMap<(u32, Sort), Term>,
    /// Where each term with a numeric argument was first written, in the order of terms.
    pub(crate) positions: Vec<(Term, Position)>,
    /// Whether a numeric sort or a number has been seen, so that `positions` needs filling.
    pub(crate) has_numbers: bool,
    /// Whether a refused command is in scope. It may have introduced any symbol that is unknown.
    has_refusal: bool,
    /// Whether an ill-sorted term may be well sorted for other solvers, by an overloaded name or a
    /// higher-order logic.
    has_loose_sorts: bool,
    /// The spellings of the symbols that `reset-assertions` has dropped. Z3 keeps them declared.
    forgotten: HashSet<Vec<u8>>,
    /// Whether a chain in scope has been joined, and so is not as it was written.
    has_join: bool,
    trail: Vec<Change>,
    levels: Vec<Checkpoint>,
    /// The variables in scope, with the meanings that they hide.
    hidden: Vec<(Name, Meaning)>,
}

impl Scope {
    pub(crate) fn new() -> Self {
        let mut names = Names::new();
        let operators = Op::ALL.iter().map(|&op| match op {
            Op::True => (op.name(), Meaning::Term(Term::TRUE)),
            Op::False => (op.name(), Meaning::Term(Term::FALSE)),
            _ => (op.name(), Meaning::Callee(op.into())),
        });
        for (text, meaning) in operators.chain(RESERVED.map(|(text, word)| (text, Meaning::Reserved(word)))) {
            let name = names.intern(text.as_bytes());
            names.rebind(name, meaning);
        }
        let sorts = [("Bool", Sort::BOOL), ("Int", Sort::INT), ("Real", Sort::REAL)]
            .map(|(text, sort)| (names.intern(text.as_bytes()), SortMeaning::Sort(sort)));
        Self {
            names,
            sorts: sorts.into(),
            macros: Vec::new(),
            labels: Vec::new(),
            parameters: HashMap::new(),
            positions: Vec::new(),
            has_numbers: false,
            has_refusal: false,
            has_loose_sorts: false,
            forgotten: HashSet::new(),
            has_join: false,
            trail: Vec::new(),
            levels: Vec::new(),
            hidden: Vec::new(),
        }
    }

    /// Binds a name for the rest of the scope, as the last act of a command that cannot fail any more.
    #[inline]
    pub(crate) fn declare(&mut self, name: Name, meaning: Meaning) {
        let previous = self.names.rebind(name, meaning);
        // A name younger than the scope goes with it, which spares most declarations the trail.
        if self.levels.last().is_some_and(|level| name.index() < level.names) {
            self.trail.push(Change::Meaning(name, previous));
        }
    }

    #[inline(always)]
    pub(crate) fn declare_function(&mut self, terms: &mut Terms, name: Name, domain: &[Sort], range: Sort) {
        let meaning = self.names.with_text(name, |text| match domain {
            [] => Meaning::Term(terms.declare_constant(text, range)),
            _ => Meaning::Callee(terms.declare(text, domain, range).into()),
        });
        self.has_numbers |= range.is_numeric();
        self.declare(name, meaning);
    }

    /// Builds an application that was written at `position`.
    #[inline(always)]
    pub(crate) fn apply(
        &mut self,
        terms: &mut Terms,
        callee: Callee,
        args: &[Term],
        position: Position,
    ) -> Result<Term, SortError> {
        let known = terms.term_count();
        let term = match terms.call(callee, args) {
            Ok(term) => term,
            Err(error) => self.apply_coerced(terms, callee, args, error)?,
        };
        if self.has_numbers && term.index() >= known && args.iter().any(|&arg| terms.sort(arg).is_numeric()) {
            self.positions.push((term, position));
        }
        Ok(term)
    }

    #[inline(never)]
    fn apply_coerced(
        &self,
        terms: &mut Terms,
        callee: Callee,
        args: &[Term],
        error: SortError,
    ) -> Result<Term, SortError> {
        // Another solver may have a second function of this name, which takes the arguments as they are.
        if self.has_loose_sorts && matches!(callee.head(), Head::Apply(_)) {
            return Err(error);
        }
        terms.call_coerced(callee, args)
    }

    pub(crate) fn define_macro(&mut self, definition: Macro) {
        self.declare(definition.name, Meaning::Macro(self.macros.len() as u32));
        self.macros.push(definition);
        self.trail.push(Change::Macro);
    }

    pub(crate) fn macro_at(&self, index: u32) -> &Macro {
        &self.macros[index as usize]
    }

    /// Binds a name for the rest of the scope, in a command that may still fail.
    pub(crate) fn declare_tentatively(&mut self, name: Name, term: Term) {
        let previous = self.names.rebind(name, Meaning::Term(term));
        self.trail.push(Change::Meaning(name, previous));
    }

    pub(crate) fn label(&mut self, name: Name, term: Term) {
        self.declare_tentatively(name, term);
        self.labels.push((name, term));
        self.trail.push(Change::Label);
    }

    pub(crate) fn labels(&self) -> &[(Name, Term)] {
        &self.labels
    }

    pub(crate) fn parameter(&mut self, terms: &mut Terms, position: u32, sort: Sort) -> Term {
        *self.parameters.entry((position, sort)).or_insert_with(|| {
            self.trail.push(Change::Parameter(position, sort));
            terms.declare_constant("parameter", sort)
        })
    }

    pub(crate) fn parameters(&self) -> impl Iterator<Item = Term> {
        self.parameters.values().copied()
    }

    #[inline]
    pub(crate) fn sort_meaning(&self, name: Name) -> Option<SortMeaning> {
        self.sorts.get(&name).copied()
    }

    pub(crate) fn set_sort_meaning(&mut self, name: Name, meaning: Option<SortMeaning>) {
        let previous = self.replace_sort_meaning(name, meaning);
        self.trail.push(Change::SortMeaning(name, previous));
    }

    fn replace_sort_meaning(&mut self, name: Name, meaning: Option<SortMeaning>) -> Option<SortMeaning> {
        match meaning {
            Some(meaning) => self.sorts.insert(name, meaning),
            None => self.sorts.remove(&name),
        }
    }

    pub(crate) fn note_refusal(&mut self) {
        if !std::mem::replace(&mut self.has_refusal, true) {
            self.trail.push(Change::Refusal);
        }
    }

    /// Whether another solver may know a symbol that is unknown here.
    pub(crate) fn may_be_known(&self, name: Name) -> bool {
        self.has_refusal || self.forgotten.contains(&self.names.spelling(name))
    }

    pub(crate) fn note_loose_sorts(&mut self) {
        if !std::mem::replace(&mut self.has_loose_sorts, true) {
            self.trail.push(Change::LooseSorts);
        }
    }

    pub(crate) fn has_loose_sorts(&self) -> bool {
        self.has_loose_sorts
    }

    /// Whether the name stands for anything, in a term or in a sort.
    pub(crate) fn is_known(&self, name: Name) -> bool {
        self.names.meaning(name) != Meaning::Unbound || self.sorts.contains_key(&name)
    }

    /// Starts afresh, but for the doubts about what other solvers would still know.
    pub(crate) fn forget_declarations(&mut self) {
        while !self.levels.is_empty() {
            self.empty_level();
            self.drop_level();
        }
        let mut forgotten = std::mem::take(&mut self.forgotten);
        let known = self.names.all().filter(|&name| self.is_known(name));
        forgotten.extend(known.map(|name| self.names.spelling(name)));
        let Self { has_refusal, has_loose_sorts, .. } = *self;
        *self = Self { forgotten, has_refusal, has_loose_sorts, ..Self::new() };
    }

    #[inline]
    pub(crate) fn note_join(&mut self) {
        if !std::mem::replace(&mut self.has_join, true) {
            self.trail.push(Change::Join);
        }
    }

    pub(crate) fn has_join(&self) -> bool {
        self.has_join
    }

    /// Binds all the variables at once, or returns one that occurs twice.
    #[inline]
    pub(crate) fn bind(&mut self, variables: &[Name], values: &[Term]) -> Result<(), Name> {
        for &name in variables {
            let previous = self.names.rebind(name, Meaning::Binding);
            self.hidden.push((name, previous));
            if matches!(previous, Meaning::Binding) {
                return Err(name);
            }
        }
        for (&name, &value) in variables.iter().zip(values) {
            self.names.rebind(name, Meaning::Term(value));
        }
        Ok(())
    }

    /// Ends the scope of the latest `count` variables.
    #[inline]
    pub(crate) fn unbind(&mut self, count: usize) {
        for (name, meaning) in self.hidden.drain(self.hidden.len() - count..).rev() {
            self.names.rebind(name, meaning);
        }
    }

    #[inline]
    pub(crate) fn checkpoint(&self, terms: &Terms) -> Checkpoint {
        Checkpoint { terms: terms.mark(), names: self.names.len(), trail: self.trail.len() }
    }

    /// Forgets what happened since `checkpoint`. The caller truncates the terms to match.
    pub(crate) fn restore(&mut self, checkpoint: Checkpoint) {
        self.unbind(self.hidden.len());
        while self.trail.len() > checkpoint.trail
            && let Some(change) = self.trail.pop()
        {
            match change {
                Change::Meaning(name, meaning) => _ = self.names.rebind(name, meaning),
                Change::SortMeaning(name, meaning) => _ = self.replace_sort_meaning(name, meaning),
                Change::Macro => _ = self.macros.pop(),
                Change::Label => _ = self.labels.pop(),
                Change::Parameter(position, sort) => _ = self.parameters.remove(&(position, sort)),
                Change::Refusal => self.has_refusal = false,
                Change::LooseSorts => self.has_loose_sorts = false,
                Change::Join => self.has_join = false,
            }
        }
        self.names.truncate(checkpoint.names);
        let kept = self.positions.partition_point(|(term, _)| term.index() < checkpoint.terms.terms);
        self.positions.truncate(kept);
    }

    pub(crate) fn push(&mut self, terms: &Terms) {
        self.levels.push(self.checkpoint(terms));
    }

    /// Forgets what the innermost level holds, if there is one.
    pub(crate) fn empty_level(&mut self) {
        if let Some(&level) = self.levels.last() {
            self.restore(level);
        }
    }

    /// Closes the innermost level, which is empty.
    pub(crate) fn drop_level(&mut self) {
        self.levels.pop();
    }
}
