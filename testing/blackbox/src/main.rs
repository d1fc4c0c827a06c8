//! Compares a solver with Z3 on seeded random scripts.

use std::error::Error;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Mutex;
use std::time::{Duration, Instant};
use std::{fs, io, thread};

use blackbox::{Fault, Judge, Oracle, Program, Tally};
use clap::Parser;
use generate::random::{Kind, Size};
use generate::sexp::{self, Sexp};

/// Scripts a process. Enough to hide Z3's start-up.
const BATCH: usize = 50;

/// Compares a solver with Z3 on seeded random scripts, evaluates every model and solves every core again.
///
/// Exits with status 1 on a fault, after saving the script and a shrunk copy.
#[derive(Parser)]
#[command(name = "differential")]
struct Arguments {
    /// The solver under test; it runs with --check-models
    #[arg(long, default_value = "target/release/solver")]
    solver: PathBuf,
    /// Further flags for it. If repeated, each script runs under each set, and Z3 is still asked once
    #[arg(long, allow_hyphen_values = true, default_value = "", hide_default_value = true)]
    flags: Vec<String>,
    /// Add --check-proofs, and also have each unsat proved with --proof and checked by check-proof
    #[arg(long)]
    proofs: bool,
    /// Where Z3 is
    #[arg(long, default_value = "z3")]
    z3: PathBuf,
    /// How many scripts, shared equally among the kinds
    #[arg(long, default_value_t = 1500)]
    count: usize,
    /// The seed of the first script of each kind; the others count up from it
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// The kinds of problem, separated by commas [default: all]
    #[arg(long, value_delimiter = ',')]
    kinds: Vec<Kind>,
    /// The share of medium-sized problems, in per cent
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u64).range(..=100))]
    medium: u64,
    /// The share of command sequences, in per cent; the other scripts have one query
    #[arg(long, default_value_t = 15, value_parser = clap::value_parser!(u64).range(..=100))]
    sessions: u64,
    /// Seconds that one script may take; Z3 gets a quarter of that for each query
    #[arg(long, default_value_t = 60)]
    timeout: u32,
    /// Batches at once
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..))]
    jobs: u16,
    /// Stop after this many faults
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u16).range(1..))]
    faults: u16,
    /// The folder for failing scripts
    #[arg(long, default_value = "target/differential")]
    out: PathBuf,
    /// Judge and shrink these scripts instead of random ones
    files: Vec<PathBuf>,
}

/// One line of the report.
#[derive(Clone, Copy, Default)]
struct Row {
    scripts: usize,
    /// Of the scripts with one query, and of the others.
    single: Tally,
    sessions: Tally,
    time: Duration,
}

impl Row {
    fn add(&mut self, other: Row) {
        self.scripts += other.scripts;
        self.single += other.single;
        self.sessions += other.sessions;
        self.time += other.time;
    }

    fn undecided(&self) -> usize {
        self.single.undecided + self.sessions.undecided
    }

    fn print(&self, name: &str) {
        let Row { scripts, single, sessions, time } = self;
        let counts = [
            *scripts,
            single.sat,
            single.unsat,
            sessions.sat,
            sessions.unsat,
            sessions.cores,
            single.optima + sessions.optima,
        ];
        let counts = counts.map(|count| format!("{count:9}")).concat();
        println!("{name:17}{counts}{:10}{:9.1}", self.undecided(), time.as_secs_f64());
    }
}

/// Named scripts that run in one process.
#[derive(Default)]
struct Batch {
    names: Vec<String>,
    scripts: Vec<Vec<Sexp>>,
}

struct Run {
    arguments: Arguments,
    faults: Mutex<u16>,
}

impl Run {
    fn program(&self, path: &PathBuf, flags: &str) -> Program {
        Program { patience: Duration::from_secs(self.arguments.timeout.into()), ..Program::new(path, flags) }
    }

    fn faults(&self) -> std::sync::MutexGuard<'_, u16> {
        self.faults.lock().expect("no thread panics")
    }

    fn generate(&self, kind: Kind, indices: &[usize]) -> Batch {
        let mut batch = Batch::default();
        for &index in indices {
            let seed = self.arguments.seed.wrapping_add(index as u64);
            // Strides coprime to the periods spread both choices evenly, and independently of each other.
            let size = if seed % 100 * 37 % 100 < self.arguments.medium { Size::Medium } else { Size::Small };
            let session = seed % 101 * 59 % 101 * 100 < self.arguments.sessions * 101;
            let text = if session { kind.session(size, seed) } else { kind.problem(size, seed).to_string() };
            batch.names.push(
                format!("{kind}-{size:?}-{seed}{}", if session { "-session" } else { "" }).to_lowercase(),
            );
            batch.scripts.push(sexp::parse(&text).expect("generated scripts are balanced"));
        }
        batch
    }

    fn judge(&self, batch: &Batch) -> io::Result<Row> {
        let start = Instant::now();
        // Z3 gives up early on the rare query that it finds hard, which then counts as undecided.
        let z3_flags = format!("-in -t:{}", u64::from(self.arguments.timeout) * 1000 / 4);
        let mut judge = Judge::new(Oracle::Peer(self.program(&self.arguments.z3, &z3_flags)));
        let mut row = Row::default();
        for flags in &self.arguments.flags {
            let proves = self.arguments.proofs;
            let checks = if proves { "--check-models --check-proofs" } else { "--check-models" };
            let solver = self.program(&self.arguments.solver, &format!("{checks} {flags}"));
            for (index, verdict) in judge.verdicts(&solver, &batch.scripts)?.into_iter().enumerate() {
                row.scripts += 1;
                if let Ok(Tally { unsat: unsat @ 1.., undecided: 0, .. }) = verdict
                    && proves
                {
                    self.prove(&solver, batch, index, unsat)?;
                }
                match verdict {
                    Ok(tally) if batch.names[index].ends_with("-session") => row.sessions += tally,
                    Ok(tally) => row.single += tally,
                    Err(fault) => self.report(&mut judge, &solver, batch, index, &fault)?,
                }
            }
        }
        Ok(Row { time: start.elapsed(), ..row })
    }

    fn prove(&self, solver: &Program, batch: &Batch, index: usize, unsat: usize) -> io::Result<()> {
        fs::create_dir_all(&self.arguments.out)?;
        let stem = self.arguments.out.join(&batch.names[index]);
        if let Some(fault) = blackbox::audit_proofs(solver, &batch.scripts[index], unsat, &stem)? {
            println!("FAULT in {}.smt2 under {solver}\n{fault}", stem.display());
            let mut faults = self.faults();
            *faults = self.arguments.faults.min(*faults + 1);
        }
        Ok(())
    }

    fn report(
        &self,
        judge: &mut Judge,
        solver: &Program,
        batch: &Batch,
        index: usize,
        fault: &Fault,
    ) -> io::Result<()> {
        let mut faults = self.faults();
        if *faults == self.arguments.faults {
            return Ok(());
        }
        *faults += 1;
        println!("FAULT in {} under {solver}\n{fault}", batch.names[index]);
        fs::create_dir_all(&self.arguments.out)?;
        let save = |suffix: &str, text: &str| {
            let path = self.arguments.out.join(format!("{}.{suffix}", batch.names[index]));
            fs::write(&path, text).inspect(|()| println!("saved {}", path.display()))
        };
        save("smt2", &sexp::lines(&batch.scripts[index]))?;
        match judge.reproducer(solver, &batch.scripts[index], fault)? {
            Some(text) => save("shrunk.smt2", &text),
            None => {
                println!("It does not recur alone: it depends on chance or on the scripts before it.");
                save(
                    "batch.smt2",
                    &batch.scripts[..=index].iter().map(sexp::lines).collect::<Vec<_>>().join("(reset)\n"),
                )
            }
        }
    }

    /// Takes the kinds in turn, so that a run that ends early has seen them all.
    fn random(&self, kinds: &[Kind]) -> io::Result<Vec<Row>> {
        let indices = Vec::from_iter(0..self.arguments.count.div_ceil(kinds.len()));
        let queue = Mutex::new(
            indices.chunks(BATCH).flat_map(|chunk| (0..kinds.len()).map(move |kind| (kind, chunk))),
        );
        let next = || {
            queue.lock().expect("no thread panics").next().filter(|_| *self.faults() < self.arguments.faults)
        };
        let work = || {
            let judged = std::iter::from_fn(next)
                .map(|(kind, chunk)| Ok((kind, self.judge(&self.generate(kinds[kind], chunk))?)));
            judged.collect::<io::Result<Vec<_>>>()
        };
        thread::scope(|scope| {
            let mut rows = vec![Row::default(); kinds.len()];
            for worker in Vec::from_iter((0..self.arguments.jobs).map(|_| scope.spawn(work))) {
                worker
                    .join()
                    .expect("no thread panics")?
                    .into_iter()
                    .for_each(|(kind, row)| rows[kind].add(row));
            }
            Ok(rows)
        })
    }

    fn files(&self) -> Result<Row, Box<dyn Error>> {
        let mut batch = Batch::default();
        for path in &self.arguments.files {
            let in_file = |error: &dyn Error| format!("{}: {error}", path.display());
            let text = fs::read_to_string(path).map_err(|error| in_file(&error))?;
            batch.scripts.push(sexp::parse(&text).map_err(|error| in_file(&error))?);
            batch.names.push(format!("{}-session", path.file_stem().unwrap_or_default().display()));
        }
        Ok(self.judge(&batch)?)
    }

    fn passes(&self) -> Result<bool, Box<dyn Error>> {
        let Arguments { kinds, files, .. } = &self.arguments;
        let kinds = if kinds.is_empty() { Kind::all() } else { kinds };
        let rows = if files.is_empty() {
            kinds.iter().map(Kind::to_string).zip(self.random(kinds)?).collect()
        } else {
            vec![("files".to_owned(), self.files()?)]
        };
        println!("{:26}{:>18}{:>27}", "", "one query", "command sequences");
        println!(
            "kind                  runs      sat    unsat      sat    unsat    cores   optima undecided  seconds"
        );
        let mut total = Row::default();
        for (name, row) in rows {
            row.print(&name);
            total.add(row);
        }
        total.print("all");
        println!("{} faults", self.faults());
        // An oracle that refuses the scripts must not pass for one that agrees.
        if total.undecided() * 100 > total.scripts {
            return Err("Z3 left too many queries undecided for the comparison to count".into());
        }
        Ok(*self.faults() == 0)
    }
}

fn main() -> ExitCode {
    match (Run { arguments: Arguments::parse(), faults: Mutex::new(0) }).passes() {
        Ok(passed) => ExitCode::from(u8::from(!passed)),
        Err(error) => {
            eprintln!("differential: {error}");
            ExitCode::from(2)
        }
    }
}
