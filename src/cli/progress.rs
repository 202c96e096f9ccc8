//! The progress bar. It is drawn only when standard error is a terminal.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressState, ProgressStyle};

use crate::figures::figure;
use crate::solve::Improvement;

const REDRAW: Duration = Duration::from_millis(100);
const BAR_WIDTH: usize = 24;

pub struct SearchBar(ProgressBar);

impl SearchBar {
    /// Fills with the clock. Without a time limit there is only a spinner.
    pub fn start(time_limit: Option<Duration>) -> anyhow::Result<Self> {
        let started = Instant::now();
        let clock = move |_: &ProgressState, out: &mut dyn std::fmt::Write| {
            out.write_str(&clock_text(started.elapsed().as_secs_f64(), time_limit)).ok();
        };
        let style = ProgressStyle::with_template("{spinner} {clock}  {wide_msg}")?.with_key("clock", clock);
        let bar = ProgressBar::new_spinner().with_style(style).with_message("Ctrl-C keeps the best plan so far");
        bar.enable_steady_tick(REDRAW);
        Ok(Self(bar))
    }

    pub fn show(&self, improvement: &Improvement) {
        let at = improvement.threshold.map(|threshold| format!(" at T = {}", figure(threshold))).unwrap_or_default();
        self.0.set_message(format!("{}: best {}{at}", improvement.stage, figure(improvement.value)));
    }
}

impl Drop for SearchBar {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

fn clock_text(elapsed: f64, time_limit: Option<Duration>) -> String {
    let Some(limit) = time_limit.map(|limit| limit.as_secs_f64()) else { return format!("{elapsed:.1} s") };
    let filled = ((elapsed / limit * BAR_WIDTH as f64) as usize).min(BAR_WIDTH);
    format!("{}{} {elapsed:.1} of {} s", "█".repeat(filled), "░".repeat(BAR_WIDTH - filled), figure(limit))
}
