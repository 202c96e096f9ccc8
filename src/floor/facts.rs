//! What the events have established about jobs, steps and machines.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fmt::Display;
use std::sync::Arc;

use serde_json::Value;

use super::export::Export;
use super::order::Order;
use crate::formats::{LIMITS, ShopEvent, as_number, quoted};

/// Where a shop stands.
pub struct Floor<'a> {
    pub export: &'a Export,
    pub now: f64,
    pub(super) jobs: Vec<Job<'a>>,
    pub(super) job_places: HashMap<&'a str, usize>,
    /// By machine: the job and the step that it is busy with.
    pub(super) busy: HashMap<String, [usize; 2]>,
    pub(super) hours: Hours<'a>,
    /// Each with the id of the event that it is about.
    pub(super) warnings: Vec<(&'a str, String)>,
    /// The jobs that have events whose time has not come.
    pub(super) awaited: HashSet<&'a str>,
    pub(super) unknown_jobs: HashSet<&'a str>,
    /// Each job that was taken off a machine, or assumed to be on another, with the one that had the machine.
    pub(super) displacements: Vec<[usize; 2]>,
}

pub(super) struct Job<'a> {
    pub order: Arc<Order>,
    pub is_in_export: bool,
    pub cancelled_at: Option<f64>,
    /// One for each step.
    pub booked: Vec<Booked<'a>>,
}

impl<'a> Floor<'a> {
    pub(super) fn warn(&mut self, event: &'a ShopEvent, text: impl Display) {
        self.warnings.push((&event.id, format!("event {}: {text}", quoted(&event.id))));
    }

    pub fn warnings(&self) -> Vec<String> {
        capped(self.warnings.iter().map(|own| own.1.clone()).collect())
    }

    /// The warnings about these events.
    pub fn warnings_about(&self, ids: &HashSet<&str>) -> Vec<String> {
        capped(self.warnings.iter().filter(|own| ids.contains(own.0)).map(|own| own.1.clone()).collect())
    }

    pub fn has_work(&self) -> bool {
        self.jobs.iter().any(Job::is_open)
    }

    pub(super) fn warn_of_unknown_job(&mut self, event: &'a ShopEvent) {
        self.unknown_jobs.extend(event.job.as_deref());
        let job = quoted(event.job.as_deref().unwrap_or_default());
        self.warn(event, format_args!("the shop has no job {job}; the event is kept, and counts once it has"));
    }
}

impl Job<'_> {
    /// When its last step ended, once all have.
    pub fn completion(&self) -> Option<f64> {
        let steps = self.order.steps.iter().zip(&self.booked).filter(|(step, _)| !step.is_skipped);
        let ends: Option<Vec<_>> = steps.map(|(_, booked)| booked.end).collect();
        ends?.into_iter().reduce(f64::max)
    }

    pub fn is_open(&self) -> bool {
        self.cancelled_at.is_none() && self.completion().is_none()
    }
}

/// What is known of one step.
#[derive(Default)]
pub struct Booked<'a> {
    /// The stretches in which it was worked on, in order.
    pub stints: Vec<Stint>,
    pub end: Option<f64>,
    /// Whether only a later step's booking says that it has ended.
    pub is_implied: bool,
    pub machine: Option<String>,
    pub resources: Option<&'a Value>,
    /// When its setup began, until its work does.
    pub setup_since: Option<f64>,
    /// The latest `progress` and `pinned`.
    pub report: Option<&'a ShopEvent>,
    pub pin: Option<&'a ShopEvent>,
}

pub struct Stint {
    pub machine: Option<String>,
    pub start: f64,
    /// `None` while it runs.
    pub end: Option<f64>,
}

impl Booked<'_> {
    pub fn is_running(&self) -> bool {
        self.stints.last().is_some_and(|stint| stint.end.is_none())
    }

    pub fn has_begun(&self) -> bool {
        !self.stints.is_empty() || self.report.is_some()
    }
}

#[derive(Default)]
pub struct Hours<'a> {
    /// By machine, in the order of time.
    pub outages: BTreeMap<&'a str, Vec<Outage<'a>>>,
    pub changes: Vec<&'a ShopEvent>,
    /// Each `machine_up` that has ended no outage.
    pub idle_ups: Vec<&'a ShopEvent>,
}

pub struct Outage<'a> {
    pub down: &'a ShopEvent,
    /// The `machine_up`, the start of work, or the next `machine_down` that ended it.
    pub ended_by: Option<&'a ShopEvent>,
}

impl Outage<'_> {
    /// `None` while nobody knows.
    pub fn end(&self) -> Option<f64> {
        self.ended_by.map(|event| event.at).into_iter().chain(self.down.time).reduce(f64::min)
    }

    /// A `repair` that is a plain time is taken at its word, like `until`.
    pub fn planned_end(&self) -> Option<f64> {
        Some(self.down.at + as_number(self.down.fields.get("repair")?)?)
    }
}

/// The latest of many warnings, and a count of the rest.
fn capped(mut warnings: Vec<String>) -> Vec<String> {
    let earlier = warnings.drain(..warnings.len().saturating_sub(LIMITS.warnings)).count();
    warnings.extend((earlier > 0).then(|| format!("and {earlier} more about earlier events")));
    warnings
}
