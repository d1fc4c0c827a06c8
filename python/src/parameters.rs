//! Z3's parameters as the library's options.

use congrua::{Interpreter, Options};

use crate::error::{Result, misuse};

/// As on the command line.
const MOST_THREADS: u64 = 1024;
/// A solver's own parameters may leave out the module.
const MODULES: [&str; 4] = ["", "smt.", "sat.", "opt."];

fn number(key: &str, value: &str) -> Result<u64> {
    let Ok(number) = value.parse() else {
        misuse!("the parameter {key} takes a natural number, not {value}")
    };
    Ok(number)
}

/// The script interpreter knows all of Z3's names, and which of them only tune its search.
fn set(interpreter: &mut Interpreter, key: &str, value: &str) -> Result<()> {
    for module in MODULES {
        match interpreter.peer_option(&format!("{module}{key}"), value) {
            Err(congrua::Error::UnknownOption(_)) => {}
            outcome => return Ok(outcome?),
        }
    }
    misuse!("the parameter {key}={value} is not supported")
}

/// The default options, with each change in turn. A limit of zero is no limit.
pub fn options(parameters: &[(String, String)]) -> Result<Options> {
    let (mut interpreter, mut threads, mut mebibytes) = (Interpreter::new(Options::default()), 1, 0);
    for (key, value) in parameters {
        match key.as_str() {
            "threads" | "smt.threads" | "sat.threads" => threads = number(key, value)?,
            "max_memory" | "memory_max_size" => mebibytes = number(key, value)?,
            _ => set(&mut interpreter, key, value)?,
        }
    }
    if threads > MOST_THREADS {
        misuse!("over the limit of {MOST_THREADS} threads");
    }
    let mut options = interpreter.options().clone();
    options.threads = threads as usize;
    options.memory = (mebibytes > 0).then(|| mebibytes.saturating_mul(1 << 20));
    Ok(options)
}
