//! A machine, and what keeps it from working.

use std::sync::Arc;

use super::calendar::Calendar;
use super::duration::Breakdowns;

#[derive(Clone, Debug, Default)]
pub struct Machine {
    pub id: String,
    /// Machines that break down alike may share this, and then share their entries in the instance's durations.
    pub breakdowns: Option<Arc<Breakdowns>>,
    pub setups: Option<Setups>,
    /// `None` is always open.
    pub calendar: Option<Arc<Calendar>>,
    /// The family that it is set up for when the plan begins.
    pub last_family: Option<usize>,
    /// When the plan begins, it is first down for this entry of the instance's durations, and then ends a setup.
    pub repair: Option<usize>,
    pub setup_remaining: f64,
}

/// The time to change over between job families, which are numbered.
#[derive(Clone, Debug)]
pub struct Setups {
    default: f64,
    /// By rising pair.
    times: Vec<([usize; 2], f64)>,
}

impl Machine {
    pub fn new(id: impl Into<String>) -> Self {
        Self { id: id.into(), ..Self::default() }
    }

    pub fn open_time(&self, from: f64, to: f64) -> f64 {
        self.calendar.as_ref().map_or(to - from, |calendar| calendar.worked_by(to) - calendar.worked_by(from))
    }
}

impl Setups {
    /// `default` covers the pairs of different families that `times` leaves out.
    pub fn new(default: f64, mut times: Vec<([usize; 2], f64)>) -> Self {
        times.sort_by_key(|&(pair, _)| pair);
        Self { default, times }
    }

    /// The pairs of families that have a length of their own.
    pub fn listed(&self) -> &[([usize; 2], f64)] {
        &self.times
    }

    pub fn default_length(&self) -> f64 {
        self.default
    }

    pub fn longest(&self) -> f64 {
        self.times.iter().map(|&(_, time)| time).fold(self.default, f64::max)
    }

    pub fn between(&self, from: usize, to: usize) -> f64 {
        match self.times.binary_search_by_key(&[from, to], |&(pair, _)| pair) {
            Ok(listed) => self.times[listed].1,
            Err(_) if from == to => 0.0,
            Err(_) => self.default,
        }
    }
}
