//! Applies the bookings of steps, and forgives those that are missing, late or wrong.

use std::sync::Arc;

use super::export::STAYS_IN_QUEUE;
use super::facts::{Booked, Floor, Stint};
use crate::formats::{EventType, ShopEvent, quoted};

/// A job's place and a step's.
type At = [usize; 2];

impl<'a> Floor<'a> {
    pub(super) fn apply_bookings(&mut self, events: &[&'a ShopEvent]) {
        use EventType::*;
        let mut timed = Vec::new();
        for &event in events.iter().filter(|event| {
            [Finished, Interrupted, Pinned, Unpinned, SetupStarted, Started, Progress].contains(&event.kind)
        }) {
            let Some(at) = self.find_step(event) else { continue };
            // A start that is booked with its end still counts at its own time.
            timed.extend(
                event
                    .time
                    .filter(|&start| event.kind == Finished && start < event.at)
                    .map(|start| (start, Started, event, at)),
            );
            timed.push((event.at, event.kind, event, at));
        }
        timed.sort_by(|a, b| a.0.total_cmp(&b.0).then((a.2.is_supposed, a.1).cmp(&(b.2.is_supposed, b.1))));
        for (time, kind, event, at) in timed {
            match kind {
                Finished => self.finish(at, event),
                Pinned | Unpinned => self.booked(at).pin = Some(event).filter(|_| kind == Pinned),
                _ if self.booked(at).end.is_some() => self.book_too_late(at, kind, event),
                Interrupted => self.stop(at, time),
                Progress => self.report(at, event),
                _ => self.begin(at, time, kind == SetupStarted, event),
            }
        }
    }

    fn booked(&mut self, [job, step]: At) -> &mut Booked<'a> {
        &mut self.jobs[job].booked[step]
    }

    pub(super) fn describe(&self, [job, step]: At) -> String {
        let order = &self.jobs[job].order;
        format!("job {} operation {}", quoted(&order.id), quoted(&order.steps[step].id))
    }

    /// It warns of all that is odd about the booking.
    fn find_step(&mut self, event: &'a ShopEvent) -> Option<At> {
        let Some(&job) = self.job_places.get(event.job.as_deref()?) else {
            self.warn_of_unknown_job(event);
            return None;
        };
        let order = Arc::clone(&self.jobs[job].order);
        let Some(step) = order.step(event.operation.as_deref()) else {
            let operation = event.operation.as_deref().map_or("without a name".into(), quoted);
            self.warn(
                event,
                format_args!(
                    "job {} has no operation {operation}; the event is kept, and counts once it has",
                    quoted(&order.id)
                ),
            );
            return None;
        };
        if self.jobs[job].cancelled_at.is_some_and(|at| at <= event.at) {
            self.warn(event, format_args!("job {} is cancelled", quoted(&order.id)));
        }
        if event.at.min(event.time.filter(|_| event.kind == EventType::Finished).unwrap_or(0.0)) < 0.0 {
            self.warn(event, "it lies before the shop's `start`, and counts as at that time");
        }
        if let Some(machine) = event.machine.as_deref().filter(|machine| !order.steps[step].may_run_on(machine)) {
            self.warn(
                event,
                format_args!("{} is not among the options of {}", quoted(machine), self.describe([job, step])),
            );
        }
        let ways = &order.steps[step].ways;
        if event.kind == EventType::Pinned
            && event.machine.is_none()
            && ways.iter().any(|way| way.machine != ways[0].machine)
        {
            self.warn(
                event,
                format_args!(
                    "it names no machine, so {} is assumed",
                    quoted(ways[0].machine.as_deref().unwrap_or("none"))
                ),
            );
        }
        Some([job, step])
    }

    /// The one that the event or an earlier booking names, or else the first of its options that is free.
    fn machine_for(&mut self, at: At, event: &'a ShopEvent) -> Option<String> {
        let named = event.machine.clone().filter(|machine| self.export.catalogue.machine_places.contains_key(machine));
        let step = &Arc::clone(&self.jobs[at[0]].order).steps[at[1]];
        named.or_else(|| self.booked(at).machine.clone()).or_else(|| {
            let machine = self.free_machine(at).unwrap_or_else(|| step.ways[0].machine.clone());
            if step.ways.iter().any(|way| way.machine != machine) && event.kind != EventType::Finished {
                self.warn(
                    event,
                    format_args!("it names no machine, so {} is assumed", quoted(machine.as_deref().unwrap_or("none"))),
                );
            }
            machine
        })
    }

    fn free_machine(&mut self, at: At) -> Option<Option<String>> {
        let order = Arc::clone(&self.jobs[at[0]].order);
        order.steps[at[1]].ways.iter().map(|way| &way.machine).find(|machine| self.is_free_for(at, machine)).cloned()
    }

    fn is_free_for(&mut self, at: At, machine: &Option<String>) -> bool {
        let other = machine.as_ref().and_then(|machine| self.busy.get(machine)).filter(|&&other| other != at);
        self.displacements.extend(other.map(|other| [at[0], other[0]]));
        other.is_none()
    }

    fn begin(&mut self, at: At, time: f64, is_setup: bool, event: &'a ShopEvent) {
        let machine = self.machine_for(at, event);
        let booked = self.booked(at);
        booked.resources = event.fields.get("resources").or(booked.resources);
        if booked.is_running() && booked.machine == machine {
            return;
        }
        // A machine may be set up before the work arrives.
        if !is_setup {
            self.imply(at, time, true, event);
        }
        self.stop(at, time);
        if let Some(earlier) = machine.as_ref().and_then(|machine| self.busy.get(machine)).copied() {
            let (machine, other) = (quoted(machine.as_deref().unwrap_or_default()), self.describe(earlier));
            self.warn(
                event,
                format_args!("{machine} was busy with {other}, which goes back into the queue with what it has left"),
            );
            self.stop(earlier, time);
            self.displacements.push([earlier[0], at[0]]);
        }
        self.occupy(at, machine, time, is_setup);
    }

    fn occupy(&mut self, at: At, machine: Option<String>, time: f64, is_setup: bool) {
        self.busy.extend(machine.clone().map(|machine| (machine, at)));
        let booked = self.booked(at);
        booked.stints.extend((!is_setup).then(|| Stint { machine: machine.clone(), start: time, end: None }));
        (booked.machine, booked.setup_since) = (machine, is_setup.then_some(time));
    }

    /// Takes it off its machine.
    fn stop(&mut self, at: At, time: f64) {
        let booked = self.booked(at);
        booked.setup_since = None;
        booked.stints.last_mut().into_iter().for_each(|stint| _ = stint.end.get_or_insert(time));
        if let Some(machine) = booked.machine.clone().filter(|machine| self.busy.get(machine) == Some(&at)) {
            self.busy.remove(&machine);
        }
    }

    fn finish(&mut self, at: At, event: &'a ShopEvent) {
        if self.booked(at).end.is_some() && !self.booked(at).is_implied {
            return self
                .warn(event, format_args!("{} has finished before, so this changes nothing", self.describe(at)));
        }
        let machine = self.machine_for(at, event);
        self.imply(at, event.at, false, event);
        self.stop(at, event.at);
        let booked = self.booked(at);
        (booked.end, booked.is_implied, booked.machine) = (Some(event.at), false, machine);
        booked.resources = event.fields.get("resources").or(booked.resources);
    }

    /// Progress means that the work has started, unless it is known to be off its machine.
    fn report(&mut self, at: At, event: &'a ShopEvent) {
        if event.fields.contains_key(STAYS_IN_QUEUE) {
            self.imply(at, event.at, true, event);
        } else if self.booked(at).stints.is_empty() {
            self.warn(event, format_args!("{} has no start, and counts as started now", self.describe(at)));
            self.begin(at, event.at, false, event);
        }
        self.booked(at).report = Some(event);
    }

    /// Work that takes no time is started and finished at one moment, and the end then comes first.
    fn book_too_late(&mut self, at: At, kind: EventType, event: &'a ShopEvent) {
        if kind == event.kind && self.booked(at).end < Some(event.at) {
            self.warn(event, format_args!("{} has finished before, so this changes nothing", self.describe(at)));
        }
    }

    fn predecessors(&self, [job, step]: At) -> Vec<(At, bool)> {
        let order = &self.jobs[job].order;
        let all_of = |job: usize| (0..self.jobs[job].booked.len()).map(move |step| ([job, step], false));
        let place_of =
            |id: &String| self.job_places.get(&**id).copied().filter(|&job| self.jobs[job].cancelled_at.is_none());
        let mut found: Vec<_> = order.after.iter().filter_map(place_of).flat_map(all_of).collect();
        for before in &order.steps[step].before {
            let Some(job) = before.job.as_ref().map_or(Some(job), place_of) else { continue };
            let order = &self.jobs[job].order;
            match before.step.as_deref() {
                Some(id) => found.extend(order.step(Some(id)).map(|step| ([job, step], order.steps[step].overlaps))),
                None => found.extend(all_of(job)),
            }
        }
        found
    }

    /// A booked step implies that those before it are finished, or across a transfer started.
    fn imply(&mut self, booked: At, time: f64, only_starts: bool, event: &'a ShopEvent) {
        let (mut open, mut implied) = (vec![(booked, only_starts)], Vec::new());
        while let Some((later, only_starts)) = open.pop() {
            for (at, overlaps) in self.predecessors(later) {
                let (may_run, is_skipped) = (only_starts && overlaps, self.jobs[at[0]].order.steps[at[1]].is_skipped);
                if at == booked || self.booked(at).end.is_some() || may_run && self.booked(at).has_begun() {
                    continue;
                }
                let machine = self.booked(at).machine.clone().map(Some).or_else(|| self.free_machine(at));
                if may_run && !is_skipped {
                    match machine.filter(|machine| self.is_free_for(at, machine)) {
                        Some(machine) => self.occupy(at, machine, time, false),
                        None => self.booked(at).stints.push(Stint { machine: None, start: time, end: Some(time) }),
                    }
                } else {
                    let machine =
                        machine.unwrap_or_else(|| self.jobs[at[0]].order.steps[at[1]].ways[0].machine.clone());
                    self.stop(at, time);
                    let own = self.booked(at);
                    (own.end, own.is_implied, own.machine) = (Some(time), true, machine);
                }
                implied.extend((!is_skipped).then_some((at, may_run)));
                open.push((at, may_run));
            }
        }
        if let Some(&(first, may_run)) = implied.first() {
            let more =
                if implied.len() > 1 { format!(", like {} more before it", implied.len() - 1) } else { String::new() };
            let state = if may_run { "started" } else { "finished" };
            self.warn(event, format_args!("{} is not booked as {state}, and counts so{more}", self.describe(first)));
        }
    }
}
