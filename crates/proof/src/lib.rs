//! States the refutation of a traced search in Alethe.
//!
//! The engine's [`Record`] says what it did and why. A proof is made from that backwards, so that only what the
//! refutation uses is justified. Each piece is a [claim](prover::Claim), which is proved once and may rest on others.
//!
//! | module | proves |
//! | --- | --- |
//! | `search` | the clauses of the trace: resolvents, and what the encoder and each reasoner gave |
//! | `translation` | that the engine's formulas say what the terms do, and that its facts follow from the assertions |
//! | `lemma`, `linear` | clauses that are valid by congruence closure, and by adding up comparisons |
//! | `tableau` | a clause from a few claims, by unit propagation and cases |

mod alethe;
mod lemma;
mod linear;
mod prover;
mod search;
mod tableau;
mod translation;

use std::io::{self, Write};
use std::sync::atomic::AtomicBool;

use engine::record::{MOST_PROVED, Record};
use scaling::Scale;
use terms::{Term, Terms};

use crate::alethe::{Layout, Rule, Steps, Store};
use crate::prover::Prover;

/// Why a refutation gives no proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// The stop flag was raised.
    #[error("the proof was stopped")]
    Stopped,
    /// It rests on a term of this kind.
    #[error("proofs do not cover {0}")]
    Uncovered(&'static str),
    /// Alethe can take a `distinct` apart only into all its pairs.
    #[error("a proof would have to list all pairs of a `distinct` of more than {MOST_PROVED} terms")]
    LargeDistinct,
    /// It rests on a lemma about a symbol that has been popped. A search that starts afresh has none.
    #[error("the refutation mentions a symbol that is out of scope")]
    Forgotten,
    /// It rests on a symmetry, and on a fact or a term that the rule for symmetry cannot follow.
    #[error("the refutation mixes a symmetry with facts that do not have it")]
    Asymmetric,
    /// The search used a clause that could not be proved. This is a bug.
    #[error("internal error: the search used a clause that could not be proved")]
    Unjustified,
}

/// A query that an engine has refuted.
pub struct Refutation<'a> {
    /// What the engine kept.
    pub record: Record<'a>,
    /// How its terms stand to `terms`, if they are copies.
    pub scale: Option<Scale>,
    /// The store of the assertions.
    pub terms: &'a Terms,
    /// The assertions in scope.
    pub asserted: &'a [Term],
    /// The assumptions that the engine blames.
    pub assumed: &'a [Term],
}

impl Refutation<'_> {
    /// Justifies the clauses that the refutation uses.
    pub fn prove(self, stop: &AtomicBool) -> Result<Proof, Error> {
        let mut prover = Prover::new(self.record, self.scale, self.terms, stop);
        prover.gather_facts(self.asserted, self.assumed);
        let last = prover.settle(prover::Claim::Contradiction)?;
        let leader = prover.leader(last)?;
        let mut builder = prover.into_builder();
        Ok(Proof {
            layout: Layout::new(&mut builder, last, leader),
            store: builder.store,
            steps: builder.steps,
        })
    }
}

/// A derivation of the empty clause. It holds its own copy of the terms.
#[derive(Debug)]
pub struct Proof {
    store: Store,
    steps: Steps,
    layout: Layout,
}

/// An assumption or a step.
#[derive(Debug)]
pub struct Command {
    /// What later steps call it.
    pub number: usize,
    /// `None` for an assumption.
    pub rule: Option<&'static str>,
    /// What it concludes.
    pub clause: Vec<Term>,
    /// The numbers of earlier commands.
    pub premises: Vec<usize>,
    /// The rule's arguments.
    pub args: Vec<Term>,
}

impl Proof {
    /// Writes the Alethe commands, one a line, in large pieces. The name of each starts with `label`.
    pub fn write(&self, label: &str, out: &mut dyn Write) -> io::Result<()> {
        alethe::write(&self.store, &self.steps, &self.layout, label, out)
    }

    /// The problem's terms under their own ids, and then those that only the steps have.
    pub fn terms(&self) -> &Terms {
        &self.store
    }

    /// The commands that [`Self::write`] writes, each after its premises and numbered from zero.
    pub fn commands(&self) -> impl Iterator<Item = Command> {
        let mut numbers = vec![0; self.steps.len()];
        self.layout.order.iter().enumerate().map(move |(number, &step)| {
            numbers[step.index()] = number;
            let (rule, clause, premises, args) = self.steps.parts(step);
            Command {
                number,
                rule: (rule != Rule::Assume).then(|| rule.name()),
                clause: clause.iter().map(|&literal| self.layout.term(literal)).collect(),
                premises: premises.map(|premise| numbers[premise.index()]).collect(),
                args: args.iter().map(|arg| arg.atom()).collect(),
            }
        })
    }
}
