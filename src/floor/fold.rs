//! Puts the events in their order, and applies those about orders.

use std::collections::{HashMap, HashSet};
use std::fmt::Display;
use std::sync::Arc;

use super::bookings::Booked;
use super::export::{Export, Prepared};
use super::hours::Hours;
use super::order::Order;
use crate::formats::{EventType, LIMITS, ShopEvent, quoted};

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
    /// `closed` are the export's jobs that have left the working set.
    pub fn fold(
        export: &'a Export,
        closed: &HashSet<String>,
        events: impl IntoIterator<Item = &'a Prepared>,
        now: f64,
    ) -> Self {
        let (jobs, job_places, busy, hours, warnings, awaited, unknown_jobs, displacements) = Default::default();
        let mut floor =
            Self { export, now, jobs, job_places, busy, hours, warnings, awaited, unknown_jobs, displacements };
        for order in export.orders.iter().filter(|order| !closed.contains(&order.id)) {
            floor.job_places.insert(&order.id, floor.jobs.len());
            floor.jobs.push(Job { order: order.clone(), is_in_export: true, cancelled_at: None, booked: Vec::new() });
        }
        let of_state =
            export.bookings.iter().filter(|own| own.event.job.as_ref().is_none_or(|job| !closed.contains(job)));
        let events = floor.in_order(events.into_iter().chain(of_state).collect());
        floor.apply_orders(&events);
        let events: Vec<_> = events.into_iter().map(|own| &own.event).collect();
        floor.jobs.iter_mut().for_each(|job| job.booked.resize_with(job.order.steps.len(), Booked::default));
        floor.apply_bookings(&events);
        events.iter().for_each(|event| floor.apply_hours(event));
        floor
    }

    /// Those that count: once each, not retracted, and not from the future.
    fn in_order(&mut self, mut events: Vec<&'a Prepared>) -> Vec<&'a Prepared> {
        events.sort_unstable_by(|Prepared { event: a, .. }, Prepared { event: b, .. }| {
            a.at.total_cmp(&b.at).then_with(|| (a.is_supposed, a.kind, &a.id).cmp(&(b.is_supposed, b.kind, &b.id)))
        });
        events.dedup_by(|a, b| a.event == b.event);
        let retracted: HashSet<_> = events.iter().filter_map(|own| own.event.target()).collect();
        events.retain(|own| !retracted.contains(&*own.event.id));
        for Prepared { event, .. } in events.split_off(events.partition_point(|own| own.event.at <= self.now)) {
            self.awaited.extend(event.job.as_deref());
            self.warn(event, "it lies in the future, and counts when its time comes");
        }
        events
    }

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

    /// A change to a job that comes only later counts once it does.
    fn apply_orders(&mut self, events: &[&'a Prepared]) {
        let mut early = Vec::new();
        for Prepared { event, order } in events {
            let Some(id) = event.job.as_deref() else { continue };
            match (event.kind, self.job_places.get(id).copied()) {
                (_, place) if let Some(order) = order.clone() => {
                    if let Some(place) = place {
                        self.warn(event, format_args!("the shop has job {} already, which this replaces", quoted(id)));
                        (self.jobs[place].order, self.jobs[place].cancelled_at) = (order, None);
                        continue;
                    }
                    self.job_places.insert(id, self.jobs.len());
                    self.jobs.push(Job { order, is_in_export: false, cancelled_at: None, booked: Vec::new() });
                    for change in
                        early.extract_if(.., |change: &mut &ShopEvent| change.job == event.job).collect::<Vec<_>>()
                    {
                        self.change(self.jobs.len() - 1, change);
                    }
                }
                (EventType::JobChanged | EventType::JobCancelled, Some(place)) => self.change(place, event),
                (EventType::JobChanged | EventType::JobCancelled, None) => early.push(event),
                _ => {}
            }
        }
        early.into_iter().for_each(|event| self.warn_of_unknown_job(event));
    }

    fn change(&mut self, place: usize, event: &ShopEvent) {
        let job = &mut self.jobs[place];
        if event.kind == EventType::JobCancelled {
            return job.cancelled_at = job.cancelled_at.or(Some(event.at));
        }
        let mut json = job.order.json.clone();
        if let Some(fields) = json.as_object_mut() {
            fields.extend(event.fields.clone());
            fields.retain(|key, value| {
                !(value.is_null() || key == "duration" && event.fields.contains_key("operations"))
            });
        }
        job.order = Arc::new(Order::new(json, &self.export.catalogue));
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

/// The latest of many warnings, and a count of the rest.
fn capped(mut warnings: Vec<String>) -> Vec<String> {
    let earlier = warnings.drain(..warnings.len().saturating_sub(LIMITS.warnings)).count();
    warnings.extend((earlier > 0).then(|| format!("and {earlier} more about earlier events")));
    warnings
}
