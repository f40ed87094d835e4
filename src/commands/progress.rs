//! The progress bar, and the remarks that are printed above it.

use indicatif::{ProgressBar, ProgressStyle};

use crate::console::{remark, short};

const TICKS: f64 = 10_000.0;

pub struct Progress {
    /// Only the leader has one. It draws nothing unless standard error is a terminal.
    bar: Option<ProgressBar>,
    start: f64,
    end: f64,
}

impl Progress {
    pub fn new(is_leader: bool, start: f64, end: f64) -> Self {
        let style = ProgressStyle::with_template("{bar:36} {percent:>3}%  {msg}  {eta} left")
            .unwrap_or(ProgressStyle::default_bar());
        Self {
            bar: is_leader.then(|| ProgressBar::new(TICKS as u64).with_style(style)),
            start,
            end,
        }
    }

    pub fn show(&self, time: f64, steps: u64) {
        if let Some(bar) = &self.bar {
            bar.set_position((TICKS * (time - self.start) / (self.end - self.start)) as u64);
            bar.set_message(format!("t = {}, step {steps}", short(time)));
        }
    }

    /// Leaves out of the estimate what an earlier stretch of the run has done.
    pub fn resume(&self, time: f64, steps: u64) {
        self.show(time, steps);
        self.bar.iter().for_each(ProgressBar::reset_eta);
    }

    pub fn remark(&self, label: &str, text: &str) {
        self.bar.iter().for_each(|bar| bar.suspend(|| remark(label, text)));
    }

    pub fn clear(&self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
