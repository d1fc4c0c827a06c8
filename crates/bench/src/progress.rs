//! Shows on standard error how far a run has come: a bar on a terminal, and a line now and then elsewhere.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use crate::console::note;

const LINE_PERIOD: Duration = Duration::from_secs(30);

pub struct Progress {
    bar: ProgressBar,
    done_at_start: u64,
    total: u64,
    last_line: Mutex<Instant>,
}

impl Progress {
    pub fn start(done: usize, total: usize) -> Self {
        if done > 0 {
            note(&format!("resuming: {done} of {total} results are stored"));
        }
        let style = ProgressStyle::with_template("{elapsed_precise} {wide_bar} {pos}/{len} {msg}");
        let bar = ProgressBar::new(total as u64)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_position(done as u64);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_secs(1));
        }
        Self { bar, done_at_start: done as u64, total: total as u64, last_line: Mutex::new(Instant::now()) }
    }

    pub fn done(&self) -> usize {
        self.bar.position() as usize
    }

    pub fn advance(&self, results: usize) {
        self.bar.inc(results as u64);
        let done = self.bar.position();
        if done == self.done_at_start {
            return;
        }
        // Files come shuffled, so the mean so far predicts better than the recent rate.
        let share = self.total.saturating_sub(done) as f64 / (done - self.done_at_start) as f64;
        let estimate = format!("about {} left", HumanDuration(self.bar.elapsed().mul_f64(share)));
        let mut last_line = self.last_line.lock().unwrap_or_else(PoisonError::into_inner);
        if self.bar.is_hidden() && last_line.elapsed() >= LINE_PERIOD {
            note(&format!("{done}/{} {estimate}", self.total));
            *last_line = Instant::now();
        }
        self.bar.set_message(estimate);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
