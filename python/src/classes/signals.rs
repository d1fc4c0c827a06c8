//! Long calls that leave Python free to run other threads and its signal handlers.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;
use std::{panic, thread};

use pyo3::prelude::*;

/// How often the waiting thread looks for signals.
const PERIOD: Duration = Duration::from_millis(10);

/// Python runs handlers only on its main thread, so `work` gets a thread of its own while this one waits.
/// If a handler raises, as that of Ctrl-C does, `stop` must make the work end, and the exception goes on.
pub fn interruptibly<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> T + Send,
    stop: impl Fn() + Send,
) -> PyResult<T> {
    py.detach(move || {
        thread::scope(|scope| {
            let (running, watch) = channel::<()>();
            let worker = thread::Builder::new().spawn_scoped(scope, move || {
                let _running = running;
                work()
            })?;
            let mut signals = Ok(());
            while signals.is_ok() && watch.recv_timeout(PERIOD) == Err(RecvTimeoutError::Timeout) {
                signals =
                    Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(())).inspect_err(|_| stop());
            }
            let result = worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause));
            signals.map(|()| result)
        })
    })
}
