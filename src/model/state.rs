//! Work that is under way. It turns an instance into that of the work which is left.

use std::collections::HashMap;

use super::duration::Duration;
use super::instance::Instance;
use super::job::{Booking, FinishedStep};
use super::joint_hours::OpenHours;
use super::operation::{Hold, MachineOption, Operation, Pause};
use super::resource::{Demand, Need};
use super::wait::{LastPieces, Link, Wait};

#[derive(Clone, Debug)]
pub enum Progress {
    Finished {
        booking: Booking,
        end: f64,
    },
    Running {
        booking: Booking,
        remaining: Duration,
    },
    /// It has been begun, and is back in the queue.
    Interrupted {
        remaining: Duration,
    },
    /// Pins of one machine keep the order of their ranks.
    Pinned {
        machine: usize,
        rank: usize,
    },
}

impl Booking {
    #[cfg(test)]
    pub fn on(machine: usize, start: f64) -> Self {
        Self { machine, units: Vec::new(), start }
    }

    /// How long the operation has been worked on by `time`.
    pub fn work_until(&self, instance: &Instance, operation: usize, time: f64) -> f64 {
        let hours = self.hours(instance, operation);
        hours.map_or(time - self.start, |hours| hours.worked_by(time) - hours.worked_by(self.start))
    }

    /// The hours that its work keeps to.
    fn hours(&self, instance: &Instance, operation: usize) -> OpenHours {
        let hours = instance.joint_hours(self.machine, self.units.iter().copied()).ok().flatten();
        hours.filter(|_| instance.operations[operation].pause == Pause::Resume)
    }

    /// When the first batch of an operation that has ended was done.
    fn handover(&self, instance: &Instance, operation: usize, end: f64) -> f64 {
        let batch = instance.operations[operation].transfer * self.work_until(instance, operation, end);
        self.hours(instance, operation).map_or(self.start + batch, |hours| hours.after_work(self.start, batch))
    }
}

impl Instance {
    /// The option that a booking stands for: on its machine if there is one, and with its units if one needs just
    /// those.
    pub fn booked_option(&self, operation: usize, machine: usize, units: &[usize]) -> MachineOption {
        let operation = &self.operations[operation];
        let options = Some(operation.options_on(machine)).filter(|there| !there.is_empty());
        let options = options.unwrap_or(&operation.options);
        let is_held =
            |need: &Need| need.work == 0 || units.iter().any(|&unit| self.units[unit].resource == need.resource);
        let is_served = |option: &&MachineOption| self.demands[option.demand].needs.iter().all(is_held);
        let need_count = |option: &&MachineOption| self.demands[option.demand].needs.len();
        *options.iter().rev().filter(is_served).max_by_key(need_count).unwrap_or(&options[0])
    }
}

/// `progress` has an entry for each operation. All that a begun operation waits for is finished, or has been begun and
/// overlaps with it.
pub fn at_time(whole: &Instance, now: f64, progress: &[Option<Progress>]) -> Instance {
    let mut left =
        Instance { now: Some(now), jobs: Vec::new(), operations: Vec::new(), durations: Vec::new(), ..whole.clone() };
    let (mut last_ends, mut indices) = (vec![f64::MIN; whole.machines.len()], vec![0; progress.len()]);
    for original in &whole.jobs {
        let (mut job, first) = (original.clone(), left.operations.len());
        for index in original.operations.clone() {
            if let Some(Progress::Finished { booking, end }) = &progress[index] {
                let (Operation { id, notes, .. }, end) = (&whole.operations[index], *end);
                job.finished.push(FinishedStep { id: id.clone(), booking: booking.clone(), end, notes: notes.clone() });
                if let Some(last_end) = last_ends.get_mut(booking.machine).filter(|last_end| end >= **last_end) {
                    (*last_end, left.machines[booking.machine].last_family) = (end, whole.family_of(index));
                }
            } else {
                indices[index] = left.operations.len();
                add_operation(&mut left, whole, index, progress[index].as_ref());
                let lag_end = |link: &Link| {
                    if let Some(Progress::Finished { end, .. }) = progress[link.from] { end + link.lag } else { 0.0 }
                };
                left.operations[indices[index]].lags_until =
                    whole.start_wait(index).links.iter().map(lag_end).fold(0.0, f64::max);
            }
        }
        job.operations = first..left.operations.len();
        let is_begun = |progress: &Progress| !matches!(progress, Progress::Pinned { .. });
        job.release = match job.finished.iter().map(|step| step.end).reduce(f64::max) {
            Some(last_end) if job.operations.is_empty() => last_end,
            _ if progress[original.operations.clone()].iter().flatten().any(is_begun) => now,
            _ => job.release.max(now),
        };
        left.jobs.push(job);
    }
    let rest = Rest { whole, now, progress, indices };
    for (job, original) in left.jobs.iter_mut().zip(&whole.jobs) {
        job.skipped.iter_mut().for_each(|step| step.wait = rest.of(&step.wait, original.release, false));
    }
    if let Some(network) = &whole.network {
        let start = |(index, wait): (usize, &Wait)| match progress[index] {
            Some(Progress::Finished { .. }) => None,
            Some(Progress::Running { .. } | Progress::Interrupted { .. }) => {
                Some(Wait { release: 0.0, ..rest.of(wait, 0.0, true) })
            }
            _ => Some(rest.of(wait, whole.job_of(index).release, true)),
        };
        let starts = network.starts.iter().enumerate().filter_map(start).collect();
        let completions =
            network.completions.iter().zip(&whole.jobs).map(|(wait, job)| rest.of(wait, job.release, false));
        left.set_network(starts, completions.collect());
    }
    left
}

/// Translates waits of the whole instance to the work that is left.
struct Rest<'a> {
    whole: &'a Instance,
    now: f64,
    progress: &'a [Option<Progress>],
    /// Each operation's new index, unless it is finished.
    indices: Vec<usize>,
}

impl Rest<'_> {
    /// A finished operation leaves only times behind. The job's old release is dropped, since the job has a new one.
    fn of(&self, wait: &Wait, job_release: f64, takes_time: bool) -> Wait {
        let mut rest = Wait { release: if wait.release > job_release { wait.release } else { 0.0 }, ..Wait::default() };
        for &Link { from, lag, overlaps } in &wait.links {
            let Some(Progress::Finished { booking, end }) = &self.progress[from] else {
                rest.links.push(Link { from: self.indices[from], lag, overlaps });
                continue;
            };
            if !(overlaps && takes_time) {
                rest.release = rest.release.max(end + lag);
                continue;
            }
            rest.release = rest.release.max(booking.handover(self.whole, from, *end) + lag);
            if end + lag <= self.now {
                continue;
            }
            let own = LastPieces { arrive: end + lag, share: self.whole.operations[from].transfer };
            let known = rest.last_pieces.unwrap_or(own);
            rest.last_pieces =
                Some(LastPieces { arrive: own.arrive.max(known.arrive), share: own.share.max(known.share) });
        }
        rest
    }
}

fn add_operation(left: &mut Instance, whole: &Instance, index: usize, progress: Option<&Progress>) {
    let mut operation = whole.operations[index].clone();
    let remaining = match progress {
        Some(Progress::Running { booking, remaining }) => {
            let mut demand = Demand::default();
            let held =
                booking.units.iter().map(|&unit| Need { resource: whole.units[unit].resource, setup: 0, work: 1 });
            held.for_each(|need| demand.add(need));
            let booked = whole.booked_option(index, booking.machine, &booking.units);
            operation.options =
                vec![MachineOption { machine: booking.machine, demand: left.add_demand(demand), ..booked }];
            operation.hold = Hold::Running { since: booking.start };
            operation.held_units.clone_from(&booking.units);
            operation.done = booking.work_until(whole, index, left.now.unwrap_or(0.0));
            Some(remaining)
        }
        Some(Progress::Interrupted { remaining }) => {
            let planned = whole.mean_duration(operation.options[0].duration);
            operation.done = (planned - remaining.mean(&whole.scenarios)).max(0.0);
            Some(remaining)
        }
        Some(&Progress::Pinned { machine, rank }) => {
            operation.options.retain(|option| option.machine == machine);
            operation.hold = Hold::Pinned { rank };
            None
        }
        _ => None,
    };
    // Options that have shared a duration break down alike, and so go on sharing one.
    let mut rows = HashMap::new();
    for option in &mut operation.options {
        let duration = || match remaining {
            Some(remaining) => remaining.clone().on(whole.breakdowns_of(option.machine)),
            None => whole.durations[option.duration].clone(),
        };
        option.duration = *rows.entry(option.duration).or_insert_with(|| left.add_duration(duration()));
    }
    left.operations.push(operation);
}
