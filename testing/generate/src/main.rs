//! Prints a generated or scrambled SMT-LIB script.

use std::error::Error;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::builder::RangedU64ValueParser;
use clap::{Parser, Subcommand};
use generate::families::{self, Law};
use generate::random::{Kind, Size};
use generate::{Shape, scramble};

/// Prints a generated or scrambled SMT-LIB script. The same arguments always give the same text.
#[derive(Parser)]
#[command(name = "generate")]
struct Arguments {
    #[command(subcommand)]
    family: Family,
    /// Seeds every random choice
    #[arg(long, global = true, default_value_t = 0)]
    seed: u64,
}

#[derive(Subcommand)]
enum Family {
    /// A chain of N equality diamonds (unsat)
    Diamonds { n: usize },
    /// N congruences in a row (unsat)
    Chain { n: usize },
    /// The group axioms over N elements
    Group {
        #[arg(value_parser = at_least(1))]
        n: usize,
        /// Ask for two elements that do not commute
        #[arg(long)]
        non_abelian: bool,
    },
    /// An idempotent quasigroup of order N that obeys a law
    Quasigroup {
        #[arg(value_parser = at_least(1))]
        n: usize,
        law: Law,
    },
    /// Colouring of a random graph, as congruence closure with inequalities
    Colouring { vertices: usize, edges: usize, colours: usize },
    /// Job-shop scheduling against a deadline
    JobShop {
        jobs: usize,
        machines: usize,
        /// How far the deadline lies past the plain lower bound, in per cent
        #[arg(long, default_value_t = 20)]
        slack: u16,
    },
    /// An easy script that is large in one dimension
    Shape {
        shape: Shape,
        #[arg(value_parser = at_least(2))]
        n: usize,
    },
    /// A random problem, as the tests use them
    Random {
        kind: Kind,
        #[arg(long, default_value = "small")]
        size: Size,
        /// Spread the problem over a random sequence of scopes and queries
        #[arg(long)]
        session: bool,
    },
    /// A file with its assertions and arguments shuffled and its symbols renamed
    Scramble { file: PathBuf },
}

fn at_least(least: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(least..=u32::MAX.into())
}

fn print(Arguments { family, seed }: Arguments) -> Result<(), Box<dyn Error>> {
    let mut out = BufWriter::new(io::stdout().lock());
    match family {
        Family::Diamonds { n } => write!(out, "{}", families::diamonds(n)),
        Family::Chain { n } => write!(out, "{}", families::chain(n, seed)),
        Family::Group { n, non_abelian } => write!(out, "{}", families::group(n, non_abelian)),
        Family::Quasigroup { n, law } => write!(out, "{}", families::quasigroup(n, law)),
        Family::Colouring { vertices, edges, colours } => {
            write!(out, "{}", families::colouring(vertices, &families::graph(vertices, edges, seed), colours))
        }
        Family::JobShop { jobs, machines, slack } => {
            write!(out, "{}", families::job_shop(jobs, machines, slack.into(), seed))
        }
        Family::Shape { shape, n } => shape.write(n, &mut out),
        Family::Random { kind, size, session: false } => write!(out, "{}", kind.problem(size, seed)),
        Family::Random { kind, size, session: true } => write!(out, "{}", kind.session(size, seed)),
        Family::Scramble { file } => {
            let in_file = |error: &dyn Error| format!("{}: {error}", file.display());
            let script = std::fs::read_to_string(&file).map_err(|error| in_file(&error))?;
            write!(out, "{}", scramble(&script, seed).map_err(|error| in_file(&error))?)
        }
    }?;
    Ok(out.flush()?)
}

fn main() -> ExitCode {
    let closed_pipe = |error: &io::Error| error.kind() == io::ErrorKind::BrokenPipe;
    match print(Arguments::parse()) {
        Err(error) if !error.downcast_ref().is_some_and(closed_pipe) => {
            eprintln!("generate: {error}");
            ExitCode::from(2)
        }
        _ => ExitCode::SUCCESS,
    }
}
