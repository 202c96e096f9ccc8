//! A piece of work, with its dates and weights.

use std::ops::Range;

#[derive(Clone, Debug)]
pub struct Job {
    pub id: String,
    pub release: f64,
    pub due: Option<f64>,
    pub weight: f64,
    pub earliness_weight: f64,
    /// An operation that starts at time s takes this times s longer.
    pub deterioration: f64,
    pub family: Option<usize>,
    /// Filled in by [`super::Instance::add_job`], like `skipped`.
    pub operations: Range<usize>,
    pub skipped: Vec<SkippedStep>,
    pub finished: Vec<FinishedStep>,
}

/// A step that was done before the plan begins.
#[derive(Clone, Debug)]
pub struct FinishedStep {
    pub id: String,
    pub machine: usize,
    pub start: f64,
    pub end: f64,
}

/// A step of no duration. Plans leave it out; schedules show it, so that the caller gets every row back.
#[derive(Clone, Debug)]
pub struct SkippedStep {
    pub id: String,
    pub machine: usize,
    /// The job's last real operation before it.
    pub after: Option<usize>,
}

impl Job {
    pub fn new(id: impl Into<String>) -> Self {
        Self {
            id: id.into(),
            release: 0.0,
            due: None,
            weight: 1.0,
            earliness_weight: 1.0,
            deterioration: 0.0,
            family: None,
            operations: 0..0,
            skipped: Vec::new(),
            finished: Vec::new(),
        }
    }

    /// `None` when every step is skipped or finished; such a job is complete at its release.
    pub fn last_operation(&self) -> Option<usize> {
        self.operations.clone().next_back()
    }
}
