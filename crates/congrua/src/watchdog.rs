//! Time limits, the memory limit and interruption. All of them work by raising flags that long loops poll.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

use crate::{Options, Reason};

/// How often the thread looks at the clock and at memory.
const PERIOD: Duration = Duration::from_millis(4);
/// How long a script may go on after its time is up, so that it can still ask for `:reason-unknown`.
const READING_GRACE: Duration = Duration::from_millis(35);
/// How much a script may grow after a query has run out of memory, for the same purpose.
const READING_MARGIN: u64 = 4 << 20;
/// How long after a limit the overrun hook is called.
const OVERRUN: Duration = Duration::from_millis(65);

#[derive(Debug, Default)]
struct Flags {
    /// Ends a query.
    stop: Arc<AtomicBool>,
    /// Ends the reading of a script.
    halt: Arc<AtomicBool>,
    interrupted: AtomicBool,
}

/// Interrupts a solver from another thread, or from a signal handler.
#[derive(Clone, Debug)]
pub struct Interrupter(Arc<Flags>);

impl Interrupter {
    /// Makes the running query answer `unknown`, or else the next one. A script ends if it has to read
    /// more before that query. Returns `false` if an earlier interruption is still waiting.
    pub fn interrupt(&self) -> bool {
        let is_first = !self.0.interrupted.swap(true, SeqCst);
        self.0.halt.store(true, SeqCst);
        self.0.stop.store(true, SeqCst);
        is_first
    }

    /// Takes back an interruption that is waiting for the next query. Call it only between queries.
    pub fn withdraw(&self) {
        for flag in [&self.0.interrupted, &self.0.halt, &self.0.stop] {
            flag.store(false, SeqCst);
        }
    }
}

/// Called with whether `unknown` has been answered for the limit, and whether any command has failed.
pub(crate) type OverrunHook = fn(bool, bool);

#[derive(Default)]
struct Watch {
    script: Option<ScriptWatch>,
    query: Option<QueryWatch>,
    memory: Option<u64>,
    /// The limit that has raised a flag, and when.
    tripped: Option<(Reason, Instant)>,
    is_dropped: bool,
}

struct ScriptWatch {
    deadline: Option<Instant>,
    /// Reading goes on up to this size even if it is over the limit.
    tolerated_memory: u64,
    overrun: Option<OverrunHook>,
    is_answered: bool,
    has_failed: bool,
}

struct QueryWatch {
    deadline: Option<Instant>,
}

fn resident_bytes() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

impl Watch {
    fn script_deadline(&self) -> Option<Instant> {
        self.script.as_ref().and_then(|script| script.deadline)
    }

    fn has_limit(&self) -> bool {
        self.script_deadline().is_some()
            || self.query.as_ref().is_some_and(|query| query.deadline.is_some())
            || self.memory.is_some() && (self.script.is_some() || self.query.is_some())
    }

    fn trip(&mut self, reason: Reason, flag: &AtomicBool) {
        self.tripped.get_or_insert((reason, Instant::now()));
        flag.store(true, SeqCst);
    }

    fn check_time(&mut self, flags: &Flags) {
        let now = Instant::now();
        let deadlines = [self.script_deadline(), self.query.as_ref().and_then(|query| query.deadline)];
        if deadlines.into_iter().flatten().any(|deadline| now >= deadline) {
            self.trip(Reason::Timeout, &flags.stop);
        }
        if self.script_deadline().is_some_and(|deadline| now.duration_since(deadline) >= READING_GRACE) {
            self.trip(Reason::Timeout, &flags.halt);
        }
    }

    fn check_memory(&mut self, flags: &Flags) {
        let Some(limit) = self.memory else { return };
        let used = resident_bytes();
        if self.query.is_some() && used > limit {
            self.trip(Reason::Memory, &flags.stop);
        } else if self.script.as_ref().is_some_and(|script| used > limit.max(script.tolerated_memory)) {
            self.trip(Reason::Memory, &flags.halt);
        }
    }

    fn check_overrun(&self) {
        let Some(script @ ScriptWatch { overrun: Some(hook), .. }) = &self.script else { return };
        if script.deadline.is_some_and(|deadline| deadline.elapsed() >= OVERRUN) {
            hook(script.is_answered, script.has_failed);
        } else if let (Some((Reason::Memory, since)), Some(limit)) = (self.tripped, self.memory)
            && since.elapsed() >= OVERRUN
            && resident_bytes() > limit.saturating_add(limit / 4)
        {
            hook(false, script.has_failed);
        }
    }
}

/// Owns the flags, and a thread that exists only once there has been a limit to watch.
#[derive(Default)]
pub(crate) struct Watchdog {
    flags: Arc<Flags>,
    watch: Arc<Mutex<Watch>>,
    thread: Option<Thread>,
}

fn lock(watch: &Mutex<Watch>) -> MutexGuard<'_, Watch> {
    watch.lock().unwrap_or_else(PoisonError::into_inner)
}

fn patrol(watch: &Mutex<Watch>, flags: &Flags) {
    loop {
        let mut watch = lock(watch);
        if watch.is_dropped {
            return;
        }
        if watch.has_limit() {
            watch.check_time(flags);
            watch.check_memory(flags);
            watch.check_overrun();
            drop(watch);
            thread::sleep(PERIOD);
        } else {
            drop(watch);
            thread::park();
        }
    }
}

impl Watchdog {
    pub(crate) fn interrupter(&self) -> Interrupter {
        Interrupter(self.flags.clone())
    }

    pub(crate) fn stop_flag(&self) -> &Arc<AtomicBool> {
        &self.flags.stop
    }

    pub(crate) fn halt_flag(&self) -> Arc<AtomicBool> {
        self.flags.halt.clone()
    }

    fn update(&mut self, change: impl FnOnce(&mut Watch)) {
        let mut watch = lock(&self.watch);
        change(&mut watch);
        if !watch.has_limit() {
            return;
        }
        watch.check_time(&self.flags);
        if self.thread.is_none() {
            let (shared, flags) = (self.watch.clone(), self.flags.clone());
            match thread::Builder::new().stack_size(256 << 10).spawn(move || patrol(&shared, &flags)) {
                Ok(handle) => self.thread = Some(handle.thread().clone()),
                // With nothing to enforce the limit, giving up is the only way to keep it.
                Err(_) => watch.trip(Reason::Memory, &self.flags.stop),
            }
        }
        self.thread.iter().for_each(Thread::unpark);
    }

    pub(crate) fn begin_script(
        &mut self,
        limit: Option<Duration>,
        options: &Options,
        overrun: Option<OverrunHook>,
    ) {
        let deadline = limit.and_then(|limit| Instant::now().checked_add(limit));
        let script =
            ScriptWatch { deadline, tolerated_memory: 0, overrun, is_answered: false, has_failed: false };
        self.update(|watch| (watch.script, watch.memory) = (Some(script), options.memory));
    }

    pub(crate) fn end_script(&mut self) {
        lock(&self.watch).script = None;
        self.lower_flags();
    }

    pub(crate) fn note_failure(&self) {
        lock(&self.watch).script.iter_mut().for_each(|script| script.has_failed = true);
    }

    /// Notes that `unknown` is being answered, and returns whether the script's own time limit had
    /// already been answered for.
    pub(crate) fn note_unknown(&self) -> bool {
        let mut watch = lock(&self.watch);
        let Some(script) = &mut watch.script else { return false };
        let is_over = script.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        std::mem::replace(&mut script.is_answered, is_over)
    }

    pub(crate) fn begin_query(&mut self, options: &Options) {
        let deadline = options.timeout.and_then(|limit| Instant::now().checked_add(limit));
        self.update(|watch| (watch.query, watch.memory) = (Some(QueryWatch { deadline }), options.memory));
    }

    /// Why a flag is raised.
    pub(crate) fn reason(&self) -> Reason {
        lock(&self.watch).tripped.map_or(Reason::Interrupted, |(reason, _)| reason)
    }

    /// Returns why the query was stopped, if it was.
    pub(crate) fn end_query(&mut self) -> Reason {
        let reason = self.reason();
        let mut watch = lock(&self.watch);
        watch.query = None;
        if let (Reason::Memory, Some(script)) = (reason, &mut watch.script) {
            script.tolerated_memory = resident_bytes() + READING_MARGIN;
        }
        drop(watch);
        self.lower_flags();
        reason
    }

    fn lower_flags(&self) {
        let mut watch = lock(&self.watch);
        watch.tripped = None;
        self.interrupter().withdraw();
        // Whatever still holds raises its flags again.
        if self.flags.interrupted.load(SeqCst) {
            self.interrupter().interrupt();
        }
        if watch.has_limit() {
            watch.check_time(&self.flags);
        }
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        lock(&self.watch).is_dropped = true;
        self.thread.iter().for_each(Thread::unpark);
    }
}
