//! The facts of a query, and how each follows from the assertions.

use engine::record::{Derivation, Formula, Kind};
use hashbrown::{HashMap, HashSet};
use terms::{Head, Op, Term};

use super::{Claim, View};
use crate::alethe::{Gate, Literal, Rule, slot};
use crate::prover::{Expected, Proved, Prover};
use crate::tableau::{Tableau, Theory};

/// A recogniser's conclusion differs from its premises in no more levels than these.
const MOST_LEVELS: usize = 3;

/// An assertion, or a conjunct of one at any depth.
#[derive(Clone, Copy)]
struct Conjunct {
    literal: Literal,
    source: Source,
}

#[derive(Clone, Copy)]
enum Source {
    Assertion(Term),
    /// The conjunct at this place has it at this position.
    Operand(u32, u32),
}

#[derive(Clone, Copy)]
enum Provenance {
    /// It is the image of the conjunct at this place.
    Conjunct(u32, View),
    /// It is this argument of another fact.
    Part(Formula, u32),
    /// It is the conclusion of the derivation of this number: the simplifier's first, and then the plan's.
    Derived(u32),
    Flattened(Formula),
}

#[derive(Default)]
pub(crate) struct Facts {
    conjuncts: Vec<Conjunct>,
    /// By constant that was replaced: the place of the conjunct that defines it.
    definitions: HashMap<Term, u32>,
    /// By signed formula. Each rests only on those that had theirs before.
    provenances: Vec<Option<Provenance>>,
    derivations: Vec<Derivation>,
    /// The formulas of the assumptions.
    pub assumed: Vec<Formula>,
}

impl Facts {
    #[inline]
    pub fn contains(&self, formula: Formula) -> bool {
        self.provenance(formula).is_some()
    }

    #[inline]
    fn provenance(&self, formula: Formula) -> Option<Provenance> {
        *self.provenances.get(formula.signed_index())?
    }

    /// The conjunct that defines a constant, and its place.
    #[inline]
    pub(super) fn definition(&self, constant: Term) -> Option<(u32, Literal)> {
        self.definitions.get(&constant).map(|&place| (place, self.conjuncts[place as usize].literal))
    }

    /// Says whether the fact is news.
    fn add(&mut self, formula: Formula, provenance: Provenance) -> bool {
        let known = slot(&mut self.provenances, formula.signed_index());
        known.is_none() && known.replace(provenance).is_none()
    }
}

impl Prover<'_> {
    pub fn gather_facts(&mut self, asserted: &[Term], assumed: &[Term]) {
        self.split_assertions(asserted.iter().chain(assumed));
        self.facts.assumed =
            assumed.iter().filter_map(|&term| self.image(self.images.stated(term))).collect();
        let mut defined = HashMap::new();
        for (constant, conjunct) in self.simplifier.definitions() {
            defined.extend(
                self.images.original(constant).map(|constant| ((conjunct.term, conjunct.negated), constant)),
            );
        }
        let mut news = Vec::new();
        // The innermost go first, since the others cost more.
        for (place, &Conjunct { literal, .. }) in self.facts.conjuncts.clone().iter().enumerate().rev() {
            let constant =
                self.images.copy(literal.atom()).and_then(|copy| defined.get(&(copy, literal.is_negated())));
            self.facts.definitions.extend(constant.map(|&constant| (constant, place as u32)));
            let image = self.image_in(literal, View::Translated);
            news.extend(image.filter(|&image| {
                self.facts.add(image, Provenance::Conjunct(place as u32, View::Translated))
            }));
        }
        self.add_parts(news);
        for derivation in self.encoded.derivations().chain(&self.encoded.journal.derivations) {
            let provenance = Provenance::Derived(self.facts.derivations.len() as u32);
            if derivation.premises.iter().all(|&premise| self.facts.contains(premise))
                && self.facts.add(derivation.conclusion, provenance)
            {
                self.facts.derivations.push(derivation.clone());
                self.add_parts(vec![derivation.conclusion]);
            }
        }
        for fact in self.encoded.journal.flattened.iter().flat_map(|&[formula, _]| [formula, !formula]) {
            let provenance = match self.facts.provenance(fact) {
                Some(Provenance::Conjunct(place, View::Translated)) => {
                    Provenance::Conjunct(place, View::Flattened)
                }
                Some(_) => Provenance::Flattened(fact),
                None => continue,
            };
            self.facts.add(self.images.in_view(fact, View::Flattened), provenance);
        }
        if !self.encoded.journal.symmetries.swaps.is_empty() {
            self.find_faithful_terms();
        }
    }

    fn split_assertions<'t>(&mut self, assertions: impl Iterator<Item = &'t Term>) {
        let (store, conjuncts) = (&mut self.builder.store, &mut self.facts.conjuncts);
        let stated = assertions.map(|&term| self.images.stated(term));
        conjuncts.extend(
            stated.map(|term| Conjunct { literal: store.literal(term), source: Source::Assertion(term) }),
        );
        let (mut next, mut split) = (0, HashSet::new());
        while let Some(&Conjunct { literal, .. }) = conjuncts.get(next) {
            let is_nested = |gate: &Gate| {
                literal.is_negated()
                    && *gate == Gate::Shorthand(Rule::NaryElim)
                    && store.operator(literal.atom()) == Some(Op::Implies)
            };
            if let Some(gate) = Gate::of(store, literal.atom())
                .filter(|gate| gate.is_conjunction(literal.is_negated()) || is_nested(gate))
                && split.insert(literal)
            {
                for position in 0..gate.clause_count(store, literal) {
                    let source = Source::Operand(next as u32, position as u32);
                    conjuncts.push(Conjunct { literal: gate.operands(store, literal, position)[0], source });
                }
            }
            next += 1;
        }
    }

    fn add_parts(&mut self, mut open: Vec<Formula>) {
        while let Some(fact) = open.pop() {
            for (position, &part) in (0..).zip(self.simplifier.formulas.conjuncts(fact).unwrap_or_default()) {
                open.extend(self.facts.add(part, Provenance::Part(fact, position)).then_some(part));
            }
        }
    }

    pub(super) fn prove_conjunct(&mut self, place: u32) -> Proved {
        match self.facts.conjuncts[place as usize].source {
            Source::Assertion(term) => {
                let rule = if self.is_enumeration_axiom(term) { Rule::Enumeration } else { Rule::Assume };
                let written = self.store().written(term, false);
                let step = self.builder.steps.push(rule, &[written], &[], &[]);
                Ok(self.builder.without_double_negations(step))
            }
            Source::Operand(parent, position) => {
                let (whole, premise) =
                    (self.facts.conjuncts[parent as usize].literal, self.prove(Claim::Conjunct(parent))?);
                let gate = Gate::of(self.store(), whole.atom()).expected()?;
                Ok(gate.eliminate(&mut self.builder, whole, position as usize, premise))
            }
        }
    }

    /// Whether a term says that the members of an enumeration differ, or that a term is one of them.
    fn is_enumeration_axiom(&self, term: Term) -> bool {
        let store = &self.builder.store;
        let is_case = |(&case, &member): (&Term, &Term), subject| {
            store.operator(case) == Some(Op::Eq) && store.args(case) == [subject, member]
        };
        match (store.head(term), store.args(term)) {
            (Head::Op(Op::Distinct), members) => store.members(store.sort(members[0])) == Some(members),
            (Head::Op(Op::Or), cases @ [first, ..]) => store.args(*first).first().is_some_and(|&subject| {
                let members =
                    store.members(store.sort(subject)).filter(|members| members.len() == cases.len());
                members.is_some_and(|members| cases.iter().zip(members).all(|pair| is_case(pair, subject)))
            }),
            _ => false,
        }
    }

    pub(super) fn prove_fact(&mut self, fact: Formula) -> Proved {
        match self.facts.provenance(fact).expected()? {
            Provenance::Conjunct(place, view) => {
                let step = self.prove(Claim::Conjunct(place))?;
                self.follow_link(step, self.facts.conjuncts[place as usize].literal, fact, view)
            }
            Provenance::Part(whole, position) => {
                let (step, literal) = (self.prove(Claim::Gate(whole, position))?, self.spell(whole)?);
                self.cut(step, !literal, Claim::Fact(whole))
            }
            Provenance::Flattened(nested) => {
                let (step, literal) = (self.prove(Claim::Fact(nested))?, self.spell(nested)?);
                self.follow_link(step, literal, fact, View::Flattened)
            }
            Provenance::Derived(number) => {
                self.prove_derived(self.facts.derivations[number as usize].clone())
            }
        }
    }

    pub fn add_fact(&mut self, tableau: &mut Tableau, fact: Formula) -> Proved<()> {
        self.add_formulas(tableau, &[fact], Claim::Fact(fact))
    }

    fn prove_derived(&mut self, Derivation { conclusion, premises, common }: Derivation) -> Proved {
        let mut tableau = Tableau::against([self.spell(conclusion)?]);
        for &premise in &premises {
            self.add_fact(&mut tableau, premise)?;
            self.add_gates(&mut tableau, premise)?;
        }
        let args: Vec<_> =
            premises.iter().flat_map(|&premise| self.formulas().args(premise)).copied().collect();
        if let Some(comparison) = common {
            for case in self.formulas().args(premises[0]).to_vec() {
                self.add_gates(&mut tableau, !case)?;
            }
            let bare = self.formulas_mut().bare(comparison);
            self.add_folded(&mut tableau, bare)?;
            return self.close(tableau.with(Theory::Closure));
        }
        // Fixing an argument of an `ite` may look into another.
        let is_ite = |this: &Self, formula| this.formulas().kind(formula) == Kind::Ite;
        for inner in args
            .iter()
            .copied()
            .filter(|&arg| is_ite(self, premises[0]) && is_ite(self, arg))
            .collect::<Vec<_>>()
        {
            [inner, !inner].into_iter().try_for_each(|gate| self.add_gates(&mut tableau, gate))?;
        }
        let (mut level, kept) =
            (vec![!conclusion], args.iter().map(|arg| arg.positive()).collect::<HashSet<_>>());
        for _ in 0..MOST_LEVELS {
            for gate in std::mem::take(&mut level).into_iter().filter(|gate| !kept.contains(&gate.positive()))
            {
                self.add_gates(&mut tableau, gate)?;
                level.extend(
                    self.formulas()
                        .conjuncts(gate.positive())
                        .unwrap_or_default()
                        .iter()
                        .map(|arg| arg.negated_if(gate.is_negated())),
                );
            }
        }
        self.close(tableau)
    }
}
