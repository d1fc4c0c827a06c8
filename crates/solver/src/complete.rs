//! `solver complete`: its flags and messages.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, ValueEnum};
use rewrite::completion::{self, Strategy};
use rewrite::script::{self, Failure, Place, Request};
use smtlib::print;

use crate::source::Source;
use crate::status::refuse;

const AFTER_HELP: &str = "\
Examples:
  solver complete equations.smt2                          the reduced rewrite system
  solver complete equations.smt2 --normalize '(f (f a))'  a normal form
  solver complete equations.smt2 --dot saturated | dot -Tsvg > graph.svg

Exit status: 0 for any result, inconsistency included, 1 for bad input, 2 for bad usage or an unreadable file.";

#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub struct Complete {
    /// An SMT-LIB 2 script, read up to its first check-sat [default: standard input, also written as -]
    file: Option<PathBuf>,

    /// Print the reduced system over the original signature [default, unless another result is asked for]
    #[arg(long)]
    rules: bool,

    /// Print the D-rules and C-rules of the system over the extended signature
    #[arg(long)]
    extended: bool,

    /// Print the congruence classes of the equations' subterms
    #[arg(long)]
    classes: bool,

    /// Print the normal form of a term; may be repeated
    #[arg(long, value_name = "TERM", alias = "normalise")]
    normalize: Vec<String>,

    /// Also print each step of the derivation
    #[arg(long)]
    trace: bool,

    /// Also print how often each rule was applied
    #[arg(long)]
    counts: bool,

    /// Print only a picture of the graph, in Graphviz's DOT language
    #[arg(long, value_name = "STAGE")]
    #[arg(conflicts_with_all = ["rules", "extended", "classes", "normalize", "trace", "counts"])]
    dot: Option<Stage>,

    /// The ordering on fresh constants
    #[arg(long, value_name = "NAME", default_value = "size")]
    ordering: Ordering,

    /// Whether to apply RRin, which makes the extended system right-reduced
    #[arg(long, value_name = "SWITCH", default_value = "on")]
    rrin: Switch,
}

#[derive(Clone, Copy, ValueEnum)]
enum Stage {
    /// Before any rule
    Initial,
    /// After Orient, SR, RRout, RRin and Merge
    Saturated,
    /// After Compression and the Selections
    Final,
}

#[derive(Clone, Copy, ValueEnum)]
enum Ordering {
    /// The smaller class rewrites to the larger: n log n steps
    Size,
    /// A later vertex rewrites to an earlier one: up to n² steps
    Linear,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Switch {
    On,
    Off,
}

impl Complete {
    fn request(&self) -> Request {
        let ordering = match self.ordering {
            Ordering::Size => completion::Ordering::ClassSize,
            Ordering::Linear => completion::Ordering::Linear,
        };
        Request {
            rules: self.rules || !(self.extended || self.classes || !self.normalize.is_empty()),
            extended: self.extended,
            classes: self.classes,
            normalize: self.normalize.clone(),
            trace: self.trace,
            counts: self.counts,
            picture: self.dot.map(|stage| match stage {
                Stage::Initial => script::Stage::Initial,
                Stage::Saturated => script::Stage::Saturated,
                Stage::Final => script::Stage::Final,
            }),
            strategy: Strategy { ordering, rr_in: self.rrin == Switch::On },
        }
    }

    /// The first flag that is about the SER graph, given that there is one.
    fn graph_flag(&self) -> &'static str {
        let flags = [(self.extended, "--extended"), (self.trace, "--trace"), (self.counts, "--counts")];
        flags.into_iter().find_map(|(is_given, flag)| is_given.then_some(flag)).unwrap_or("--dot")
    }
}

pub fn run(flags: &Complete) -> ExitCode {
    let source = Source::new(flags.file.as_deref());
    let result = match source.open() {
        Ok((mut text, _)) => script::complete(&mut text, &source.name(), &flags.request(), &mut io::stdout()),
        Err(error) => return source.unreadable(error),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure::Write(error)) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(Failure::Write(error)) => refuse(format_args!("cannot write the result: {error}")),
        Err(Failure::Read(cause)) => source.unreadable(cause),
        Err(Failure::NoGraph) => refuse(format_args!(
            "{} shows the SER graph, which has no integer offsets; \
             with offsets, use --rules, --classes or --normalize",
            flags.graph_flag()
        )),
        Err(Failure::Input(place, cause)) => {
            let located = match place {
                Place::Script(position) => format!("{}:{position}: {cause}", source.name()),
                Place::Query(index) => format!("--normalize '{}': {cause}", flags.normalize[index]),
            };
            _ = writeln!(io::stderr(), "(error {})", print::string(&located));
            ExitCode::FAILURE
        }
    }
}
