//! Puts the events in their order, and applies those about orders.

use std::collections::HashSet;
use std::sync::Arc;

use super::export::{Export, Prepared};
use super::facts::{Booked, Floor, Job};
use super::order::Order;
use crate::formats::{EventType, ShopEvent, quoted};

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
}
