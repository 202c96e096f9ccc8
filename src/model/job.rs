//! A piece of work, with its dates and weights.

use std::ops::Range;
use std::sync::Arc;

use super::operation::Notes;
use super::wait::Wait;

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
    /// These two are only for its rows to repeat. Its operations' durations have the quantity in them already.
    pub part: Option<String>,
    pub quantity: Option<f64>,
    /// Filled in by [`super::Instance::add_job`], like `skipped`.
    pub operations: Range<usize>,
    pub skipped: Vec<SkippedStep>,
    pub finished: Vec<FinishedStep>,
}

/// Where an operation was begun, and what it held there.
#[derive(Clone, Debug)]
pub struct Booking {
    /// It need not be among the operation's options.
    pub machine: usize,
    /// By rising index.
    pub units: Vec<usize>,
    pub start: f64,
}

/// A step that was done before the plan begins.
#[derive(Clone, Debug)]
pub struct FinishedStep {
    pub id: String,
    pub booking: Booking,
    pub end: f64,
    pub notes: Option<Arc<Notes>>,
}

/// A step of no duration. Plans leave it out; schedules show it, so that the caller gets every row back.
#[derive(Clone, Debug)]
pub struct SkippedStep {
    pub id: String,
    pub machine: usize,
    pub wait: Wait,
    pub notes: Option<Arc<Notes>>,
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
            part: None,
            quantity: None,
            operations: 0..0,
            skipped: Vec::new(),
            finished: Vec::new(),
        }
    }

    /// `None` when every step is skipped or finished. In a chain, the job is complete when this one is.
    pub fn last_operation(&self) -> Option<usize> {
        self.operations.clone().next_back()
    }
}
