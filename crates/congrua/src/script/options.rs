//! The names and values of options.

use std::time::Duration;

use smtlib::Attribute;
use smtlib::print::{Members, Values};
use terms::Terms;

use super::tuning::is_tuning;
use crate::{Error, Options};

/// The options that only scripts have.
#[derive(Clone, Debug, Default)]
pub(super) struct Settings {
    pub(super) prints_success: bool,
    pub(super) prints_models: bool,
    pub(super) produces_assertions: bool,
    pub(super) produces_cores: bool,
    pub(super) produces_proofs: bool,
    pub(super) verbosity: u64,
    pub(super) regular_channel: Option<String>,
    pub(super) diagnostic_channel: Option<String>,
    pub(super) has_logic: bool,
    has_z3_members: bool,
    prints_decimals: bool,
    /// Zero stands for the default.
    decimal_places: u64,
    // These are kept for `get-option` alone: what they ask for is always available.
    produces_models: bool,
    produces_assignments: bool,
    produces_unsat_assumptions: bool,
}

/// Where the value of an option is kept.
enum Slot<'a> {
    Flag(&'a mut bool),
    Number(&'a mut u64),
    Milliseconds(&'a mut Option<Duration>),
    /// Only this value is supported.
    Fixed(&'static str),
    /// It is always on, and switching it off does no harm.
    AlwaysOn,
}

/// The name without its colon. Z3 tells neither `_` from `-` nor upper from lower case.
fn plain(option: &str) -> String {
    option.strip_prefix(':').unwrap_or(option).replace('_', "-").to_ascii_lowercase()
}

fn text(value: &Attribute) -> Option<&str> {
    if let Attribute::Symbol(text) | Attribute::Numeral(text) = value { Some(text) } else { None }
}

impl Settings {
    /// Other solvers' and older standards' spellings come after the present one.
    fn slot<'a>(&'a mut self, options: &'a mut Options, name: &str) -> Option<Slot<'a>> {
        Some(match name {
            "print-success" => Slot::Flag(&mut self.prints_success),
            "produce-models" | "model" => Slot::Flag(&mut self.produces_models),
            "produce-assignments" => Slot::Flag(&mut self.produces_assignments),
            "produce-unsat-assumptions" => Slot::Flag(&mut self.produces_unsat_assumptions),
            "produce-unsat-cores" | "unsat-core" => Slot::Flag(&mut self.produces_cores),
            "produce-assertions" | "interactive-mode" => Slot::Flag(&mut self.produces_assertions),
            "produce-proofs" | "proof" => Slot::Flag(&mut self.produces_proofs),
            "dump-models" => Slot::Flag(&mut self.prints_models),
            "z3-members" => Slot::Flag(&mut self.has_z3_members),
            "minimal-unsat-cores" | "smt.core.minimize" | "sat.core.minimize" => {
                Slot::Flag(&mut options.minimal_cores)
            }
            "check-models" | "model-validate" => Slot::Flag(&mut options.check_models),
            "symmetry-in-proofs" => Slot::Flag(&mut options.symmetry_in_proofs),
            "check-proofs" => Slot::Flag(&mut options.check_proofs),
            "random-seed" | "seed" | "smt.random-seed" | "sat.random-seed" => Slot::Number(&mut options.seed),
            "verbosity" | "verbose" => Slot::Number(&mut self.verbosity),
            "timeout" | "tlimit-per" | "solver.timeout" | "opt.timeout" => {
                Slot::Milliseconds(&mut options.timeout)
            }
            "incremental" => Slot::AlwaysOn,
            "reproducible-resource-limit" | "rlimit" | "rlimit-per" => Slot::Fixed("0"),
            "opt.priority" => Slot::Fixed("lex"),
            "pp.decimal" => Slot::Flag(&mut self.prints_decimals),
            "pp.decimal-precision" => Slot::Number(&mut self.decimal_places),
            _ => return None,
        })
    }

    pub(super) fn set(
        &mut self,
        options: &mut Options,
        option: &str,
        value: &Attribute,
    ) -> Result<(), Error> {
        let wrong = |wanted| Error::OptionValue { option: option.to_owned(), wanted };
        let flag = || text(value).and_then(|text| text.parse().ok()).ok_or_else(|| wrong("true or false"));
        let number = || match value {
            Attribute::Numeral(digits) if let Ok(number) = digits.parse() => Ok(number),
            _ => Err(wrong("a numeral below 2^64")),
        };
        let name = plain(option);
        match self.slot(options, &name) {
            Some(Slot::Flag(slot)) => *slot = flag()?,
            Some(Slot::Number(slot)) => *slot = number()?,
            Some(Slot::Milliseconds(slot)) => {
                *slot = Some(Duration::from_millis(number()?)).filter(|time| !time.is_zero());
            }
            Some(Slot::AlwaysOn) => _ = flag()?,
            Some(Slot::Fixed(only)) if text(value) == Some(only) => {}
            None if is_tuning(&name) => {}
            Some(Slot::Fixed(_)) | None => return Err(Error::UnknownOption(option.to_owned())),
        }
        Ok(())
    }

    pub(super) fn get(mut self, mut options: Options, option: &str) -> Option<String> {
        Some(match self.slot(&mut options, &plain(option))? {
            Slot::Flag(on) => on.to_string(),
            Slot::Number(number) => number.to_string(),
            Slot::Milliseconds(time) => time.unwrap_or_default().as_millis().to_string(),
            Slot::Fixed(only) => only.to_owned(),
            Slot::AlwaysOn => true.to_string(),
        })
    }

    pub(super) fn values<'a>(&self, terms: &'a Terms) -> Values<'a> {
        const DEFAULT_PLACES: u8 = 10;
        let places = match self.decimal_places {
            0 => DEFAULT_PLACES,
            places => places.try_into().unwrap_or(u8::MAX),
        };
        let members = if self.has_z3_members { Members::Z3 } else { Members::Standard };
        Values { terms, members, decimal_places: self.prints_decimals.then_some(places) }
    }
}
