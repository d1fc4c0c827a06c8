//! What the targets share.

use std::io::Read;
use std::time::Duration;

use congrua::{Interpreter, Options};

/// Runs a script, in which no model may be wrong. It gives up before the fuzzer would take it for hung.
pub fn responses(script: impl Read) -> String {
    let mut options = Options::default();
    options.check_models = true;
    let mut output = Vec::new();
    let interpreter = Interpreter::new(options).time_limit(Some(Duration::from_secs(2)));
    interpreter.run(script, &mut output).expect("memory can be read and written");
    let text = String::from_utf8(output).expect("responses are UTF-8");
    assert!(!text.contains("please report this fault"), "{text}");
    text
}
