//! Runs the pending pairs as a Slurm job array over a shared folder.
//!
//! Each submission writes a plan that gives every task its pairs, and every task has a journal of its own.
//! The job's name comes from the folder, so Slurm itself says whether an array is at work there, and a
//! submitter can be killed at any moment without a pair being submitted twice.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::cli::{RunOptions, SUBCOMMAND};
use crate::console::note;
use crate::digest::digest;
use crate::exit::Exit;
use crate::interrupt::Interrupt;
use crate::pool::Pool;
use crate::progress::Progress;
use crate::run::{Pair, Run, SHORT_SECONDS};
use crate::shell;
use crate::store::{self, Journal, Store};

/// The names of a file and a solver for each pair of each task.
type Plan = Vec<Vec<(String, String)>>;

const FOLDER: &str = "slurm";
/// The states from which a job never runs again.
const ENDED: [&str; 9] = [
    "BOOT_FAIL",
    "CANCELLED",
    "COMPLETED",
    "DEADLINE",
    "FAILED",
    "NODE_FAIL",
    "OUT_OF_MEMORY",
    "PREEMPTED",
    "TIMEOUT",
];
/// Polls start quick, for short arrays, and slow down to spare the controller.
const FIRST_POLL: Duration = Duration::from_millis(200);
const SLOWEST_POLL: Duration = Duration::from_secs(30);
const FAILED_POLLS_TOLERATED: u32 = 5;
/// Slurm signals all processes of a cancelled task, in no promised order.
const CANCELLATION_GRACE: Duration = Duration::from_millis(300);
/// Room for the task itself, and for a solver to overshoot its limit between two samples.
const SPARE_MEGABYTES: u64 = 256;

pub fn require_client() -> Result<()> {
    for program in ["sbatch", "squeue", "scancel"] {
        let found = shell::find_program(program).is_some();
        ensure!(found, "--slurm needs `{program}`; run this on a login node, or `apt install slurm-client`");
    }
    Ok(())
}

/// Refuses to start local work beside an array that is still running.
pub fn require_idle(folder: &Path) -> Result<()> {
    if folder.join(FOLDER).exists() && require_client().is_ok() {
        let name = job_name(folder);
        let active = is_active(folder).context("cannot tell whether this run's Slurm tasks have ended")?;
        ensure!(
            !active,
            "Slurm is still at work on this run; add --slurm to wait, or `scancel --name {name}`"
        );
    }
    Ok(())
}

/// Waits for an earlier array if there is one, then submits what is missing and waits for that.
pub fn run(store: &Store, options: &RunOptions, interrupt: &Interrupt) -> Result<()> {
    let folder = store.folder();
    if is_active(folder)? {
        note("waiting for the array that is already at work on this run");
        wait(folder, interrupt)?;
    }
    let run = store::load(folder)?;
    if !run.pending().is_empty() && !interrupt.is_requested() {
        submit(&run, options)?;
        wait(folder, interrupt)?;
        if !store::load(folder)?.pending().is_empty() {
            note(&format!("some tasks failed or were cancelled; see {}", folder.join(FOLDER).display()));
        }
    }
    Ok(())
}

fn job_name(folder: &Path) -> String {
    format!("solver-bench-{}", &digest(folder.as_os_str().as_bytes())[..12])
}

fn array_path(folder: &Path, array: u32, extension: &str) -> PathBuf {
    folder.join(FOLDER).join(format!("array-{array}.{extension}"))
}

fn call(command: &mut Command) -> Result<String> {
    let program = command.get_program().display().to_string();
    let output = command.stdin(Stdio::null()).output().with_context(|| format!("cannot start {program}"))?;
    ensure!(output.status.success(), "{program} failed: {}", String::from_utf8_lossy(&output.stderr).trim());
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

fn is_active(folder: &Path) -> Result<bool> {
    let options = ["--noheader", "--all", "--states=all", "--format=%T", "--name", &job_name(folder)];
    Ok(call(Command::new("squeue").args(options))?.split_whitespace().any(|state| !ENDED.contains(&state)))
}

fn submit(run: &Run, options: &RunOptions) -> Result<()> {
    let (folder, manifest) = (&run.folder, &run.manifest);
    // A file's pairs share a task, so that its solvers are compared on one node.
    let pending = run.pending();
    let by_file: Vec<&[Pair]> = pending.chunk_by(|a, b| a.file == b.file).collect();
    let tasks = by_file.len().min(options.slurm_tasks as usize).min(largest_array());
    ensure!(tasks > 0, "this cluster has job arrays switched off (MaxArraySize is 0)");
    let mut plan: Plan = vec![Vec::new(); tasks];
    for (index, pairs) in by_file.into_iter().enumerate() {
        let names = |pair: &Pair| {
            (manifest.files[pair.file].name.clone(), manifest.solvers[pair.solver].name.clone())
        };
        plan[index % tasks].extend(pairs.iter().map(names));
    }
    fs::create_dir_all(folder.join(FOLDER))?;
    let array = (1..).find(|&array| !array_path(folder, array, "json").exists()).unwrap_or_default();
    store::write_atomically(&array_path(folder, array, "json"), &serde_json::to_vec(&plan)?)?;

    let (program, shown) = (std::env::current_exe()?.display().to_string(), folder.display().to_string());
    let task = shell::join(&[program, SUBCOMMAND.into(), "internal-task".into(), shown.clone()]);
    let script = format!("#!/bin/sh\nexec {task} {array} \"$SLURM_ARRAY_TASK_ID\"\n");
    store::write_atomically(&array_path(folder, array, "sh"), script.as_bytes())?;

    let throttle = options.jobs.map_or(String::new(), |jobs| format!("%{jobs}"));
    let mut sbatch = Command::new("sbatch");
    sbatch.args([
        format!("--time={}", minutes_needed(run, &plan)),
        format!("--output={}/{FOLDER}/array-{array}-task-%a.log", shown.replace('%', "%%")),
    ]);
    sbatch.args(["--open-mode=append", "--ntasks=1"]);
    let theirs = options.sbatch.iter().map(|text| shell::split(text)).collect::<Result<Vec<_>>>()?.concat();
    if !asks_for_memory_by_unit(&theirs) {
        sbatch.arg(format!("--mem={}M", manifest.limits.memory_bytes.div_ceil(1 << 20) + SPARE_MEGABYTES));
    }
    sbatch.args(theirs);
    // These come last, since the run depends on them.
    sbatch.args([
        "--parsable",
        "--job-name",
        &job_name(folder),
        &format!("--array=0-{}{throttle}", tasks - 1),
    ]);
    let reply = call(sbatch.arg(array_path(folder, array, "sh")))?;
    let job = reply.trim().split(';').next().unwrap_or_default();
    note(&format!("submitted Slurm job {job}: {} runs in {tasks} tasks", pending.len()));
    Ok(())
}

/// The most tasks that the cluster takes in one array. If it will not say, `sbatch` has the last word.
fn largest_array() -> usize {
    let config = call(Command::new("scontrol").args(["show", "config"])).unwrap_or_default();
    let words: Vec<_> = config.split([' ', '\n', '=', ',']).filter(|word| !word.is_empty()).collect();
    let limits = words.windows(2).filter(|pair| matches!(pair[0], "MaxArraySize" | "max_array_tasks"));
    limits.filter_map(|pair| pair[1].parse().ok()).min().unwrap_or(usize::MAX)
}

/// Slurm refuses `--mem` beside `--mem-per-cpu` or `--mem-per-gpu`, and lets it override their variables.
fn asks_for_memory_by_unit(arguments: &[String]) -> bool {
    arguments.iter().any(|word| word.starts_with("--mem-per-"))
        || ["SBATCH_MEM_PER_CPU", "SBATCH_MEM_PER_GPU"].iter().any(|name| std::env::var_os(name).is_some())
}

/// Enough for the longest task if every run reaches its limit.
fn minutes_needed(run: &Run, plan: &Plan) -> u64 {
    let manifest = &run.manifest;
    let executions = if manifest.validate_models { 3.0 } else { 1.0 };
    let repeats = f64::from(manifest.best_of) * SHORT_SECONDS;
    let pair_seconds = executions * manifest.limits.wall_seconds + repeats + 1.0;
    let pairs = plan.iter().map(Vec::len).max().unwrap_or(0);
    (pairs as f64 * pair_seconds / 60.0).ceil() as u64 + 2
}

/// Returns when no task is left. An interrupt cancels them.
fn wait(folder: &Path, interrupt: &Interrupt) -> Result<()> {
    let stored = |run: &Run| run.records.iter().flatten().flatten().count();
    let run = store::load(folder)?;
    let progress = Progress::start(stored(&run), run.pair_count());
    let (mut pause, mut failures, mut cancelled) = (FIRST_POLL, 0, false);
    loop {
        if cancelled {
            std::thread::sleep(pause);
        } else if interrupt.wait(pause) {
            call(Command::new("scancel").args(["--name", &job_name(folder)]))?;
            (pause, cancelled) = (FIRST_POLL, true);
        }
        match is_active(folder) {
            Ok(false) => return Ok(()),
            Ok(true) => failures = 0,
            Err(_) if failures < FAILED_POLLS_TOLERATED => failures += 1,
            Err(error) => {
                return Err(error.context("the array may still be running; the same command rejoins it"));
            }
        }
        // A network file system may show a journal in mid-write. The load after the array's end is strict.
        if let Ok(run) = store::load(folder) {
            progress.advance(stored(&run).saturating_sub(progress.done()));
        }
        pause = pause.mul_f64(1.1).min(SLOWEST_POLL);
    }
}

/// One task of an array, on a compute node.
pub fn run_task(folder: &Path, array: u32, index: usize) -> Result<Exit> {
    let interrupt = Interrupt::install()?;
    let manifest = store::read_manifest(folder)?;
    for solver in &manifest.solvers {
        ensure!(
            solver.current_digest()? == solver.digest,
            "this node has a different binary as `{}`",
            solver.name
        );
    }
    let plan: Plan = serde_json::from_slice(&fs::read(array_path(folder, array, "json"))?)?;
    // A requeued task finds its earlier results.
    let (journal, records) = Journal::open(folder, &format!("array-{array}-task-{index}"))?;
    let done: HashSet<_> = records.into_iter().map(|record| (record.file, record.solver)).collect();
    let files: HashMap<_, _> = manifest.files.iter().enumerate().map(|(i, file)| (&file.name, i)).collect();
    let mut pairs = Vec::new();
    for (file, solver) in plan.get(index).context("no such task")?.iter().filter(|pair| !done.contains(pair))
    {
        let solver = manifest.solvers.iter().position(|known| known.name == *solver);
        let (&file, solver) = files.get(file).zip(solver).context("the plan is from another run")?;
        // Otherwise a folder that this node lacks would be stored as the solvers' errors.
        let path = &manifest.files[file].path;
        let bytes = fs::read(path).with_context(|| format!("this node cannot read {}", path.display()))?;
        ensure!(digest(&bytes) == manifest.files[file].digest, "{} has changed", path.display());
        pairs.push(Pair { file, solver });
    }
    let pool =
        Pool { manifest: &manifest, folder, interrupt: &interrupt, jobs: 1, grace: CANCELLATION_GRACE };
    pool.run(&pairs, journal, &|| {})?;
    Ok(if interrupt.is_requested() { Exit::Unfinished } else { Exit::Fine })
}
