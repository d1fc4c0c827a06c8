//! The clauses that define the engine's gates, from the tautologies of their spellings.

use engine::record::{Comparison, Formula, Kind};
use smallvec::{SmallVec, smallvec};

use super::{Claim, View};
use crate::alethe::{Gate, Literal, Step};
use crate::prover::{self, Expected, Proved, Prover};
use crate::tableau::Tableau;

/// A part of the spelling of a conjunction, which may be nested where the formula is flat.
#[derive(Clone, Copy)]
struct Descent {
    literal: Literal,
    /// The part that it is an operand of, and which one.
    parent: u32,
    position: u32,
    /// The argument that it stands for, or `true`, unless it is taken apart.
    leaf: Option<Formula>,
    /// That of the whole.
    root: u32,
}

#[derive(Default)]
pub(super) struct Descents {
    parts: Vec<Descent>,
    /// For each conjunction: its first part and the end of its parts, and then the part of each argument.
    places: Vec<u32>,
}

/// The formulas of a clause, the negated gate first.
pub(crate) type Clause = SmallVec<[Formula; 4]>;

impl Prover<'_> {
    /// Finds each argument of a conjunction within `root`, by images in a view or else by position. Returns where it
    /// has noted them.
    pub(super) fn descend(&mut self, conjunction: Formula, root: Literal, view: Option<View>) -> Option<u32> {
        let (first, table) = (self.spellings.descents.parts.len(), self.spellings.descents.places.len());
        let mut descents = std::mem::take(&mut self.spellings.descents);
        descents.parts.push(Descent {
            literal: root,
            parent: first as u32,
            position: 0,
            leaf: None,
            root: first as u32,
        });
        descents.places.resize(table + 2 + self.formulas().args(conjunction).len(), 0);
        let is_complete = self.find_parts(&mut descents, first, table + 2, conjunction, view).is_some();
        if is_complete {
            descents.places[table..table + 2]
                .copy_from_slice(&[first, descents.parts.len()].map(|place| place as u32));
        } else {
            descents.parts.truncate(first);
            descents.places.truncate(table);
        }
        self.spellings.descents = descents;
        is_complete.then_some(table as u32)
    }

    fn find_parts(
        &mut self,
        Descents { parts, places }: &mut Descents,
        first: usize,
        table: usize,
        conjunction: Formula,
        view: Option<View>,
    ) -> Option<()> {
        let (mut next, mut shared) = (first, hashbrown::HashSet::new());
        while let Some(&Descent { literal, leaf, root, .. }) = parts.get(next) {
            next += 1;
            if leaf.is_some() {
                continue;
            }
            let gate = Gate::of(self.store(), literal.atom())
                .filter(|gate| gate.is_conjunction(literal.is_negated()))?;
            for position in 0..gate.clause_count(self.store(), literal) {
                let operand = gate.operands(self.store(), literal, position)[0];
                let args = self.formulas().args(conjunction);
                let image = view.map_or_else(|| Some(args[position]), |view| self.image_in(operand, view));
                let place = image.and_then(|image| args.binary_search(&image).ok());
                let leaf = image.filter(|&image| place.is_some() || image == Formula::TRUE);
                if leaf.is_some() || image.is_none() || shared.insert(operand) {
                    place.into_iter().for_each(|place| places[table + place] = parts.len() as u32);
                    parts.push(Descent {
                        literal: operand,
                        parent: next as u32 - 1,
                        position: position as u32,
                        leaf,
                        root,
                    });
                }
            }
        }
        places[table..].iter().all(|&place| place as usize > first).then_some(())
    }

    pub(super) fn prove_descent(&mut self, place: u32) -> Proved {
        let Descent { parent, position, root, .. } = self.spellings.descents.parts[place as usize];
        let above = self.spellings.descents.parts[parent as usize].literal;
        let step = Gate::of(self.store(), above.atom()).expected()?.prove(
            &mut self.builder,
            above,
            position as usize,
        );
        if parent == root { Ok(step) } else { self.cut(step, !above, Claim::Descent(parent)) }
    }

    /// The clause of this number that a signed gate implies, as the encoder numbers them.
    pub fn gate_clause(&mut self, gate: Formula, number: usize) -> Proved<Clause> {
        let (is_negated, args) = (gate.is_negated(), self.formulas().args(gate));
        Ok(match (self.formulas().kind(gate), args) {
            (Kind::Iff, &[left, right]) => {
                smallvec![!gate, left.negated_if(number == 0), right.negated_if(is_negated != (number == 1))]
            }
            (Kind::Ite, &[condition, then, otherwise]) => {
                let [then, otherwise] = [then, otherwise].map(|branch| branch.negated_if(is_negated));
                let [first, second] = [[!condition, then], [condition, otherwise], [then, otherwise]][number];
                smallvec![!gate, first, second]
            }
            (Kind::And, _) if is_negated => [gate].iter().chain(args).map(|&own| !own).collect(),
            (Kind::And, _) => smallvec![!gate, args[number]],
            _ => {
                let literal = self.spell(gate)?;
                self.check_distinct_size(literal)?;
                let operands = self.spellings.operands(gate).to_vec();
                [!gate].into_iter().chain(self.equalities(&operands)).collect()
            }
        })
    }

    /// The bare equality of each pair, in the order in which a `distinct` is expanded.
    pub fn equalities(&mut self, terms: &[Formula]) -> Vec<Formula> {
        let pairs = terms
            .iter()
            .enumerate()
            .flat_map(|(place, &left)| terms[place + 1..].iter().map(move |&right| (left, right)));
        pairs.map(|(left, right)| self.formulas_mut().bare(Comparison::equality(left, right))).collect()
    }

    /// Adds the clauses that a signed formula implies, if it is a connective.
    pub fn add_gates(&mut self, tableau: &mut Tableau, gate: Formula) -> Proved<()> {
        let count = match self.formulas().kind(gate) {
            Kind::And if gate.is_negated() => 1,
            Kind::And => self.formulas().args(gate).len(),
            Kind::Iff | Kind::Ite => 2,
            _ => 0,
        };
        (0..count).try_for_each(|number| self.add_gate(tableau, gate, number))
    }

    pub fn add_gate(&mut self, tableau: &mut Tableau, gate: Formula, number: usize) -> Proved<()> {
        let clause = self.gate_clause(gate, number)?;
        self.add_formulas(tableau, &clause, Claim::Gate(gate, number as u32))
    }

    /// Adds a hypothesis over formulas.
    pub fn add_formulas(
        &mut self,
        tableau: &mut Tableau,
        clause: &[Formula],
        claim: impl Into<prover::Claim>,
    ) -> Proved<()> {
        tableau.add(self.spell_clause(clause)?, claim);
        Ok(())
    }

    pub fn spell_clause(&mut self, clause: &[Formula]) -> Proved<SmallVec<[Literal; 8]>> {
        clause.iter().map(|&formula| self.spell(formula)).collect()
    }

    /// Adds the tautologies of a literal that is a gate of Alethe, and returns the literals that they lead to.
    pub fn add_tautologies(
        &mut self,
        tableau: &mut Tableau,
        literal: Literal,
    ) -> Proved<SmallVec<[Literal; 4]>> {
        let (gate, mut all) = (Gate::of(self.store(), literal.atom()).expected()?, SmallVec::new());
        for number in 0..gate.clause_count(self.store(), literal) {
            let operands = gate.operands(self.store(), literal, number);
            tableau.add(
                [!literal].into_iter().chain(operands.iter().copied()),
                prover::Claim::Tautology(literal, number as u32),
            );
            all.extend(operands);
        }
        Ok(all)
    }

    pub fn prove_gate(&mut self, gate: Formula, number: usize) -> Proved {
        let (literal, kind) = (self.spell(gate)?, self.formulas().kind(gate));
        let spelling = self.spellings.get(gate).expected()?;
        let (view, table) = (spelling.view.unwrap_or_default(), spelling.descents as usize);
        match kind {
            Kind::And if gate.is_negated() => return self.ascend(table, view),
            Kind::And => {
                let place = self.spellings.descents.places[table + 2 + number];
                let Descent { literal, leaf, .. } = self.spellings.descents.parts[place as usize];
                let step = self.prove_descent(place)?;
                return self.follow_link(step, literal, leaf.expected()?, view);
            }
            _ => {}
        }
        let clause = self.gate_clause(gate, number)?;
        let mut tableau = Tableau::against(self.spell_clause(&clause)?);
        let operands = self.add_tautologies(&mut tableau, literal)?;
        if kind == Kind::Distinct {
            for (equality, &formula) in
                self.add_tautologies(&mut tableau, operands[0])?.into_iter().zip(&clause[1..])
            {
                self.add_link(&mut tableau, equality, formula, view)?;
            }
        } else if spelling.view.is_some() {
            for operand in operands {
                self.add_link(&mut tableau, operand, self.image_in(operand, view).expected()?, view)?;
            }
        }
        self.close(tableau)
    }

    /// That a conjunction holds if its arguments do.
    fn ascend(&mut self, table: usize, view: View) -> Proved {
        let descents = &self.spellings.descents;
        let mut parts =
            descents.parts[descents.places[table] as usize..descents.places[table + 1] as usize].to_vec();
        // A part that is shared must not come back once it has been taken apart.
        parts.sort_by_key(|part| std::cmp::Reverse(part.leaf.is_none().then_some(part.literal)));
        let mut cuts = Vec::with_capacity(parts.len());
        for Descent { literal, leaf, .. } in parts {
            let step = match leaf {
                Some(leaf) => self.link(!literal, !leaf, view)?,
                None => {
                    Gate::of(self.store(), literal.atom()).expected()?.prove(&mut self.builder, !literal, 0)
                }
            };
            cuts.extend((step != Step::TRIVIAL || literal == Literal::TRUE).then_some((!literal, step)));
        }
        Ok(self.builder.resolve(cuts[0].1, &cuts[1..]))
    }
}
