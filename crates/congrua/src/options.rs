//! Settings that the typed interface and scripts share.

use std::time::Duration;

use engine::{Config, Technique};

use crate::Error;

/// Names that earlier releases had for techniques that are gone. Disabling one does nothing.
const RETIRED_TECHNIQUES: &[&str] = &["nearby-bounds"];

/// A decision procedure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Clause learning over a congruence closure and a difference graph.
    #[default]
    Cdcl,
    /// Congruence-anticongruence closure, an independent cross-check for QF_UF. It is exponential outside
    /// Horn problems, and has no use for seeds, threads or techniques.
    Ca,
}

/// The settings of a [`Solver`](crate::Solver) or an [`Interpreter`](crate::Interpreter).
///
/// ```
/// let mut options = congrua::Options::default();
/// options.timeout = Some(std::time::Duration::from_secs(5));
/// options.check_models = true;
/// let solver = congrua::Solver::with_options(options);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Decides the queries.
    pub engine: Engine,
    /// Seeds every random choice.
    pub seed: u64,
    /// How many searches run at once. One, the default, is deterministic.
    pub threads: usize,
    /// The time that each query may take.
    pub timeout: Option<Duration>,
    /// The resident bytes that the whole process may reach.
    pub memory: Option<u64>,
    /// Evaluates the assertions under each model before answering `sat`.
    pub check_models: bool,
    /// Proves each `unsat` and checks the proof before answering. Where [proofs](crate::Solver::write_proof) do
    /// not reach, the query fails with [`Error::NoProof`].
    pub check_proofs: bool,
    /// Shrinks each core until no member can be left out, at the cost of one query a member.
    pub minimal_cores: bool,
    /// Traces the search of each query, and makes the proof of each `unsat` from that. Without it, a proof takes a
    /// second search when it is asked for.
    pub eager_proofs: bool,
    /// Lets proofs break symmetries, by two rules that Alethe does not have and only Congrua checks. Without it, a
    /// search whose proof is written breaks none.
    pub symmetry_in_proofs: bool,
    /// Keeps the sorts, functions and terms of a scope when it is popped, and so their memory too.
    pub global_declarations: bool,
    disabled: Vec<Technique>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            engine: Engine::Cdcl,
            seed: 0,
            threads: 1,
            timeout: None,
            memory: None,
            check_models: false,
            check_proofs: false,
            minimal_cores: false,
            eager_proofs: false,
            symmetry_in_proofs: false,
            global_declarations: false,
            disabled: Vec::new(),
        }
    }
}

impl Options {
    /// Switches off one of [`techniques`]. That changes speed, never an answer.
    pub fn disable(&mut self, name: &str) -> Result<(), Error> {
        let technique = Technique::ALL.iter().find(|technique| technique.name() == name);
        if technique.is_none() && !RETIRED_TECHNIQUES.contains(&name) {
            return Err(Error::UnknownTechnique(name.to_owned()));
        }
        self.disabled.extend(technique);
        Ok(())
    }

    pub(crate) fn config(&self) -> Config {
        let mut config = Config::default();
        (config.seed, config.threads) = (self.seed, self.threads.max(1));
        self.disabled.iter().for_each(|&technique| config.set(technique, false));
        config
    }
}

/// The name and a summary of each optional technique. The list may change between versions.
pub fn techniques() -> impl Iterator<Item = (&'static str, &'static str)> {
    Technique::ALL.iter().map(|technique| (technique.name(), technique.summary()))
}
