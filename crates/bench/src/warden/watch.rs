//! Runs one solver under limits.
//!
//! One `poll` waits for output, for the solver's end and for the runner's. A short run thus costs a spawn and
//! a wake-up, and ends before the first sample is due. Memory is sampled rather than capped with `RLIMIT_AS`:
//! that cap punishes solvers that reserve address space, and makes a memory-out look like a crash.

use std::fs::File;
use std::io::{self, PipeReader, Read, Write};
use std::os::fd::{AsRawFd, RawFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use signal_hook::consts::{SIGCHLD, SIGHUP, SIGINT, SIGTERM};
use signal_hook::low_level::pipe;

use super::capture::{Excerpt, Found, Responses};
use super::request::Request;
use super::system::{self, Pid, Reaped, Usage};
use super::tree;
use crate::run::{Answer, Limits, Measurement, Outcome};

const SAMPLE_PERIOD: Duration = Duration::from_millis(25);
/// How long killed processes may take to go. Freeing a terabyte is slow.
const DYING_TIME: Duration = Duration::from_secs(120);
const TRANSCRIPT_BYTES: usize = 256 << 20;
/// How Z3, Yices, C++ and Rust programs say that an allocation failed.
const OUT_OF_MEMORY: [&str; 3] = ["out of memory", "bad_alloc", "memory allocation of"];

pub struct Watcher<'a> {
    /// Becomes readable during a run only by closing.
    runner: &'a UnixStream,
    child_signals: UnixStream,
    stop_signals: UnixStream,
}

impl<'a> Watcher<'a> {
    pub fn new(runner: &'a UnixStream) -> Result<Self> {
        system::adopt_orphans();
        let listen = |signals: &[i32]| -> io::Result<UnixStream> {
            let (reader, writer) = UnixStream::pair()?;
            for &signal in signals {
                pipe::register(signal, writer.try_clone()?)?;
            }
            Ok(reader)
        };
        Ok(Self {
            runner,
            child_signals: listen(&[SIGCHLD])?,
            stop_signals: listen(&[SIGINT, SIGTERM, SIGHUP])?,
        })
    }

    /// `None` when told to stop. Whatever happens, no process is left.
    pub fn run(&self, request: &Request) -> Result<Option<Measurement>> {
        let (program, arguments) = request.command.split_first().context("the command is empty")?;
        let ((stdout, stdout_end), (stderr, stderr_end)) = (io::pipe()?, io::pipe()?);
        let mut output = Output::new(request, [stdout, stderr])?;
        let mut command = Command::new(program);
        command.args(arguments).stdin(Stdio::null()).stdout(stdout_end).stderr(stderr_end).process_group(0);

        let start = Instant::now();
        let leader = command.spawn().with_context(|| format!("cannot start {program}"))?.id() as Pid;
        drop(command);
        // In case the warden itself is killed outright.
        system::limit_cpu(leader, request.limits.cpu_seconds as u64 + 2);
        let mut group = Group { leader, status: None, ended: Usage::default() };
        let stopped = self.wait(request, start, &mut group, &mut output);
        let wall_seconds = start.elapsed().as_secs_f64();
        group.kill_all()?;
        if stopped? {
            return Ok(None);
        }
        output.drain()?;

        let Found { answers, error_after, optima } = output.responses.finish();
        let [stdout, stderr] = output.excerpts.map(Excerpt::finish);
        let mut measured = Measurement {
            outcome: Outcome::Solved,
            answers,
            error_after,
            optima,
            wall_seconds,
            cpu_seconds: group.ended.cpu_seconds,
            memory_bytes: group.ended.memory_bytes,
            exit_code: group.status.and_then(|status| status.code()),
            signal: group.status.and_then(|status| status.signal()),
            stdout,
            stderr,
        };
        measured.outcome = classify(&measured, request);
        Ok(Some(measured))
    }

    /// Waits for the leader's end or a limit. Returns whether the warden was told to stop first.
    fn wait(
        &self,
        request: &Request,
        start: Instant,
        group: &mut Group,
        output: &mut Output,
    ) -> Result<bool> {
        let limits = request.limits;
        let deadline = start + Duration::from_secs_f64(limits.wall_seconds);
        let mut next_sample = start + SAMPLE_PERIOD;
        loop {
            let [stdout, stderr] = output.descriptors();
            let [runner, stop, child] =
                [self.runner, &self.stop_signals, &self.child_signals].map(UnixStream::as_raw_fd);
            let timeout = deadline.min(next_sample).saturating_duration_since(Instant::now());
            let [runner, stop, child, readable @ ..] =
                system::poll([runner, stop, child, stdout, stderr], timeout)?;
            if runner || stop {
                return Ok(true);
            }
            if child {
                let _wake_ups = (&self.child_signals).read(&mut [0; 256])?;
                group.reap();
            }
            let now = Instant::now();
            if group.status.is_some() || now >= deadline {
                return Ok(false);
            }
            output.read(readable)?;
            if now >= next_sample {
                if group.sample_exceeds(&limits) {
                    return Ok(false);
                }
                next_sample = Instant::now() + SAMPLE_PERIOD;
            }
        }
    }
}

/// Limits are judged on the final figures, so a run that slips past one between two samples is caught too.
fn classify(run: &Measurement, request: &Request) -> Outcome {
    let limits = request.limits;
    let failed =
        run.exit_code != Some(0) || run.error_after.is_some() || run.answers.len() != request.queries;
    let says = |phrase| [&run.stdout, &run.stderr].iter().any(|text| text.to_lowercase().contains(phrase));
    if run.memory_bytes > limits.memory_bytes {
        Outcome::MemoryOut
    } else if run.wall_seconds >= limits.wall_seconds {
        Outcome::Timeout
    } else if run.cpu_seconds >= limits.cpu_seconds {
        Outcome::CpuTimeout
    } else if failed && OUT_OF_MEMORY.into_iter().any(says) {
        Outcome::MemoryOut
    } else if run.signal.is_some() {
        Outcome::Crash
    } else if failed {
        Outcome::Error
    } else if request.queries == 0 {
        Outcome::NoQuery
    } else if run.answers.contains(&Answer::Unknown) {
        Outcome::Unknown
    } else {
        Outcome::Solved
    }
}

/// A solver and all that it spawned.
struct Group {
    leader: Pid,
    status: Option<ExitStatus>,
    /// The total CPU time of the processes that have ended, and the most memory seen.
    ended: Usage,
}

impl Group {
    /// Collects the children that have ended. Returns whether any are left.
    fn reap(&mut self) -> bool {
        loop {
            match system::reap() {
                Reaped::NoChildren => return false,
                Reaped::AllRunning => return true,
                Reaped::Child(pid, status, usage) => {
                    self.ended.cpu_seconds += usage.cpu_seconds;
                    self.ended.memory_bytes = self.ended.memory_bytes.max(usage.memory_bytes);
                    if pid == self.leader {
                        self.status.get_or_insert(status);
                    }
                }
            }
        }
    }

    fn sample_exceeds(&mut self, limits: &Limits) -> bool {
        let live = tree::usage();
        self.ended.memory_bytes = self.ended.memory_bytes.max(live.memory_bytes);
        self.ended.memory_bytes > limits.memory_bytes
            || self.ended.cpu_seconds + live.cpu_seconds > limits.cpu_seconds
    }

    fn kill_all(&mut self) -> Result<()> {
        let start = Instant::now();
        system::kill(-self.leader);
        while self.reap() {
            ensure!(start.elapsed() < DYING_TIME, "cannot kill a process that a solver started");
            tree::descendants().into_iter().for_each(system::kill);
            std::thread::sleep(Duration::from_millis(1));
        }
        Ok(())
    }
}

/// A solver's standard output and standard error, in that order.
struct Output {
    pipes: [Option<PipeReader>; 2],
    excerpts: [Excerpt; 2],
    responses: Responses,
    /// With the bytes that it may still take.
    transcript: Option<(File, usize)>,
    buffer: Vec<u8>,
}

impl Output {
    fn new(request: &Request, pipes: [PipeReader; 2]) -> io::Result<Self> {
        let transcript = request.transcript.as_ref().map(File::create).transpose()?;
        Ok(Self {
            pipes: pipes.map(Some),
            excerpts: Default::default(),
            responses: Responses::new(request.queries),
            transcript: transcript.map(|file| (file, TRANSCRIPT_BYTES)),
            buffer: vec![0; 1 << 16],
        })
    }

    fn descriptors(&self) -> [RawFd; 2] {
        self.pipes.each_ref().map(|pipe| pipe.as_ref().map_or(-1, AsRawFd::as_raw_fd))
    }

    /// Reads once from each readable pipe, so that a flood cannot keep the caller from its limits.
    fn read(&mut self, readable: [bool; 2]) -> io::Result<()> {
        for (stream, slot) in self.pipes.iter_mut().enumerate() {
            let Some(pipe) = slot.as_mut().filter(|_| readable[stream]) else { continue };
            let length = pipe.read(&mut self.buffer)?;
            let bytes = &self.buffer[..length];
            if bytes.is_empty() {
                *slot = None;
            }
            self.excerpts[stream].feed(bytes);
            if stream == 0 {
                self.responses.feed(bytes);
                if let Some((file, room)) = &mut self.transcript {
                    file.write_all(&bytes[..length.min(*room)])?;
                    *room = room.saturating_sub(length);
                }
            }
        }
        Ok(())
    }

    /// Reads what the dead left in the pipes. A pipe holds at most 1 MiB, which bounds the reads even if
    /// some process out of our reach still writes.
    fn drain(&mut self) -> io::Result<()> {
        for _ in 0..=(1 << 20) / self.buffer.len() {
            self.read(system::poll(self.descriptors(), Duration::ZERO)?)?;
        }
        Ok(())
    }
}
