//! What each literal of the search stands for.

use engine::record::{Atom, Comparison, Encoded, Formula, Formulas, Kind, MOST_PROVED, Vertex};
use hashbrown::HashMap;
use sat::{Lit, Var};
use terms::{Sort, Term};

use super::finite::Domains;
use crate::Error;
use crate::alethe::{Literal, slot};
use crate::prover::{Expected, Halt, Proved, Prover};

#[derive(Default)]
pub(super) struct Meanings {
    /// By variable, as far as they are known.
    formulas: Vec<Option<Formula>>,
    /// By variable: its literal in the proof, and whether an earlier variable has that too.
    literals: Vec<Option<(Literal, bool)>>,
    /// By term: whether it is the atom of such a literal.
    is_taken: Vec<bool>,
    /// The variables that stand for the rest of a comparison under a swap, after a term or a pair.
    passes: HashMap<Var, (u32, u32)>,
    /// By node of the closure.
    terms: Vec<Option<Formula>>,
}

impl Meanings {
    pub fn new(formulas: &mut Formulas, encoded: Encoded, domains: &Domains) -> Self {
        let passes = encoded
            .journal
            .symmetries
            .passes
            .iter()
            .map(|&(var, swap, place)| (var, (swap, place)))
            .collect();
        let mut meanings = Self { passes, terms: encoded.terms_of_nodes(), ..Self::default() };
        encoded.guards().iter().chain([&Lit::TRUE]).for_each(|&guard| meanings.give(guard, Formula::TRUE));
        for (formula, lit) in encoded.literals().filter(|&(_, lit)| encoded.finite().subject(lit).is_none()) {
            meanings.give(lit, formula);
        }
        for &(sort, lit) in encoded.distinct_values() {
            meanings.give(lit, formulas.distinct(&mut encoded.values(sort).to_vec()));
        }
        for clause in encoded.trace.conjunctions() {
            let Some((all, negated)) = clause.split_last() else { continue };
            let premises = negated.iter().map(|&lit| meanings.formula(!lit, formulas, encoded, domains));
            if let Some(mut premises) = premises.collect::<Option<Vec<_>>>() {
                meanings.give(*all, formulas.and(&mut premises));
            }
        }
        meanings
    }

    fn give(&mut self, lit: Lit, formula: Formula) {
        slot(&mut self.formulas, lit.var().index()).get_or_insert(formula.negated_if(!lit.is_positive()));
    }

    #[inline]
    fn formula(
        &mut self,
        lit: Lit,
        formulas: &mut Formulas,
        encoded: Encoded,
        domains: &Domains,
    ) -> Option<Formula> {
        if slot(&mut self.formulas, lit.var().index()).is_none() {
            self.formulas[lit.var().index()] = Some(self.find(lit.var(), formulas, encoded, domains)?);
        }
        Some(self.formulas[lit.var().index()]?.negated_if(!lit.is_positive()))
    }

    /// The formula of a value literal, or of an atom that the search or the closure made.
    fn find(
        &self,
        var: Var,
        formulas: &mut Formulas,
        encoded: Encoded,
        domains: &Domains,
    ) -> Option<Formula> {
        let comparison = match encoded
            .finite()
            .subject(var.positive())
            .map(|(variable, place)| (domains.speaker(variable), place))
        {
            Some((term, _)) if formulas.sort(term) == Sort::BOOL => return Some(term),
            Some((term, place)) => Comparison::equality(term, encoded.values(formulas.sort(term))[place]),
            None => match encoded.atom(var, &self.terms)? {
                Atom::Holds(formula) => return Some(formula),
                Atom::Compares(comparison) => comparison,
            },
        };
        Some(formulas.bare(comparison))
    }
}

impl Prover<'_> {
    /// The formula of a literal that is not part of a symmetry break.
    #[inline]
    pub(super) fn meaning(&mut self, lit: Lit) -> Proved<Formula> {
        let search = &mut self.search;
        search.meanings.formula(lit, &mut self.simplifier.formulas, self.encoded, &search.domains).expected()
    }

    #[inline]
    pub(super) fn literal(&mut self, lit: Lit) -> Proved<Literal> {
        let known = self.search.meanings.literals.get(lit.var().index()).copied().flatten();
        Ok(known
            .map_or_else(|| self.spell_variable(lit.var()), |known| Ok(known.0))?
            .negated_if(!lit.is_positive()))
    }

    /// Whether a variable that has been spelt shares its atom with an earlier one.
    #[inline]
    pub(super) fn is_twin(&self, lit: Lit) -> bool {
        self.search.meanings.literals[lit.var().index()].is_some_and(|known| known.1)
    }

    fn spell_variable(&mut self, var: Var) -> Proved<Literal> {
        let literal = match self.search.meanings.passes.get(&var) {
            Some(&(swap, place)) => self.rest_after(swap, place as usize)?,
            None => {
                let formula = self.meaning(var.positive())?;
                self.spell(formula).map_err(|halt| self.unless_invented(halt))?
            }
        };
        let is_twin =
            std::mem::replace(slot(&mut self.search.meanings.is_taken, literal.atom().index()), true);
        *slot(&mut self.search.meanings.literals, var.index()) =
            Some((literal, is_twin && literal.atom() != Term::TRUE));
        Ok(literal)
    }

    /// The one symbol that a traced encoding invents is the witness against a large `distinct`.
    fn unless_invented(&self, halt: Halt) -> Halt {
        let is_large = |(formula, _): (Formula, Lit)| {
            self.formulas().kind(formula) == Kind::Distinct
                && self.formulas().args(formula).len() > MOST_PROVED
        };
        match halt {
            Halt::Failed(Error::Forgotten) if self.encoded.literals().any(is_large) => {
                Error::LargeDistinct.into()
            }
            _ => halt,
        }
    }

    pub(super) fn term_of_vertex(&self, vertex: Vertex) -> Proved<Formula> {
        self.encoded.term_of_vertex(vertex, &self.search.meanings.terms).expected()
    }
}
