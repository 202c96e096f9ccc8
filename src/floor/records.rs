//! What is kept of the jobs that leave the working set: when they ended, and how long their steps took.

use std::collections::{BTreeMap, HashMap, HashSet};

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use super::facts::{Floor, Job};
use super::remaining::{Planned, Times};
use crate::formats::{EventType, ShopEvent, as_number, id_in, listed, table_csv};

/// This is also its stored form.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct JobRecord {
    pub job: String,
    pub is_in_export: bool,
    /// In the shop's unit since 1970. `None` for a job that was cancelled.
    pub completion: Option<f64>,
    /// The jobs that it waits for, that wait for it, or that have displaced it. Their bookings bear on its own.
    pub linked: Vec<String>,
    pub part: Option<String>,
    pub quantity: Option<f64>,
    /// Those with a start and an end of their own.
    pub steps: Vec<StepRecord>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StepRecord {
    pub step: String,
    pub machine: Option<String>,
    pub date: Option<String>,
    /// Both are working time without the setup.
    pub planned: f64,
    pub actual: f64,
}

/// What need not be read again, unless a later event is about it.
pub struct Settlement {
    pub jobs: Vec<JobRecord>,
    /// The jobs that events name and that the shop does not have.
    pub unknown_jobs: Vec<String>,
    /// The ids of events about hours that are past.
    pub events: Vec<String>,
}

/// How the promises of released plans have held, for the jobs that are complete.
#[derive(Debug, Default, Serialize, ToSchema)]
pub struct Accuracy {
    /// How many of those jobs had a promise.
    pub promised: usize,
    /// How many ended by the first promise that was released for them, and by the last.
    pub kept: usize,
    pub kept_last: usize,
    pub machines: Vec<MachineAccuracy>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct MachineAccuracy {
    pub machine: String,
    /// The steps that were booked with a start and an end.
    pub operations: usize,
    /// Their actual over their planned working time.
    pub ratio: f64,
}

impl Floor<'_> {
    /// A record for each job, open or not. `origin` is the shop's time 0.
    pub fn records(&self, origin: f64) -> Vec<JobRecord> {
        self.records_of(&self.jobs.iter().collect::<Vec<_>>(), origin)
    }

    pub(super) fn records_of(&self, jobs: &[&Job], origin: f64) -> Vec<JobRecord> {
        let has_times = |job: &&&Job| job.booked.iter().any(|booked| booked.end.is_some() && !booked.stints.is_empty());
        let planned = Planned::of(&self.plant_since(0.0), jobs.iter().filter(has_times).copied());
        let (times, mut waiting) = (planned.times(), HashMap::<_, Vec<_>>::new());
        for job in &self.jobs {
            job.order.jobs_named().for_each(|other| waiting.entry(other).or_default().push(job.order.id.clone()));
        }
        for &[earlier, later] in &self.displacements {
            waiting.entry(&self.jobs[earlier].order.id).or_default().push(self.jobs[later].order.id.clone());
        }
        let record = |job: &&Job| JobRecord {
            job: job.order.id.clone(),
            is_in_export: job.is_in_export,
            completion: job.completion().filter(|_| job.cancelled_at.is_none()).map(|end| origin + end),
            linked: job.order.jobs_named().chain(waiting.get(&job.order.id).into_iter().flatten()).cloned().collect(),
            part: id_in(&job.order.json["part"]),
            quantity: as_number(&job.order.json["quantity"]),
            steps: times.as_ref().map(|times| self.step_records(job, times)).unwrap_or_default(),
        };
        jobs.iter().map(record).collect()
    }

    fn step_records(&self, job: &Job, times: &Times) -> Vec<StepRecord> {
        let steps = job
            .order
            .steps
            .iter()
            .zip(&job.booked)
            .filter(|(_, booked)| !booked.is_implied && !booked.stints.is_empty());
        let records = steps.filter_map(|(step, booked)| {
            // What was done before time 0 cannot be measured.
            let (end, own) =
                booked.end.zip(times.of(&job.order.id, &step.id, booked)).filter(|_| booked.stints[0].start >= 0.0)?;
            let (date, planned, actual) =
                (self.export.clock.and_then(|clock| clock.date_of(end)), own.work(), own.worked(f64::MIN, end));
            (actual > 0.0).then_some(())?;
            Some(StepRecord { step: step.id.clone(), machine: booked.machine.clone(), date, planned, actual })
        });
        records.collect()
    }

    /// The jobs, known or not, that another waits for, or whose start has ended an outage.
    fn ids_in_use(&self) -> HashSet<&str> {
        let outages = self.hours.outages.values().flatten();
        outages.filter_map(|outage| outage.ended_by?.job.as_deref()).chain(self.awaited.iter().copied()).collect()
    }

    /// A job stays while it is in use, is the last that a machine has worked on, is linked with one that stays, or has
    /// displaced one that stays.
    fn staying_jobs(&self) -> Vec<bool> {
        let mut stays = self.working_set();
        self.last_steps(false).values().for_each(|&(_, [job, _])| stays[job] = true);
        self.busy.values().for_each(|&[job, _]| stays[job] = true);
        self.ids_in_use().iter().filter_map(|id| self.job_places.get(id)).for_each(|&job| stays[job] = true);
        let mut keeps = vec![Vec::new(); stays.len()];
        self.displacements.iter().for_each(|&[earlier, later]| keeps[earlier].push(later));
        for (place, job) in self.jobs.iter().enumerate() {
            for &other in job.order.jobs_named().filter_map(|id| self.job_places.get(&**id)) {
                keeps[place].push(other);
                keeps[other].push(place);
            }
        }
        let mut open: Vec<_> = (0..stays.len()).filter(|&job| stays[job]).collect();
        while let Some(job) = open.pop() {
            open.extend(keeps[job].iter().filter(|&&other| !std::mem::replace(&mut stays[other], true)));
        }
        stays
    }

    pub fn settlement(&self, origin: f64) -> Settlement {
        let stays = self.staying_jobs();
        let leaving: Vec<_> = self.jobs.iter().zip(stays).filter(|own| !own.1).map(|own| own.0).collect();

        let (horizon, mut events) = (self.horizon(), Vec::new());
        // A machine's last outage stays, so that a `machine_down` which comes late still finds its end.
        for outages in self.hours.outages.values() {
            for outage in outages.iter().rev().skip(1).filter(|outage| self.window_end(outage) <= horizon) {
                events.extend(
                    [Some(outage.down), outage.ended_by.filter(|event| event.kind == EventType::MachineUp)]
                        .into_iter()
                        .flatten(),
                );
            }
        }
        let last_down =
            |machine: &Option<String>| self.hours.outages.get(machine.as_deref()?)?.last().map(|outage| outage.down.at);
        events.extend(self.hours.idle_ups.iter().filter(|up| last_down(&up.machine) > Some(up.at) && up.at < horizon));
        let windows = |key, change: &ShopEvent| {
            listed(change.fields.get(key)).all(|window| as_number(&window["end"]) <= Some(horizon))
        };
        events.extend(
            self.hours.changes.iter().filter(|change| windows("extra", change) && windows("unavailable", change)),
        );
        let jobs = if leaving.is_empty() { Vec::new() } else { self.records_of(&leaving, origin) };
        let unknown_jobs = self.unknown_jobs.difference(&self.ids_in_use()).map(|&id| id.to_owned()).collect();
        Settlement { jobs, unknown_jobs, events: events.into_iter().map(|event| event.id.clone()).collect() }
    }
}

impl Settlement {
    pub fn is_empty(&self) -> bool {
        self.jobs.is_empty() && self.unknown_jobs.is_empty() && self.events.is_empty()
    }
}

impl Accuracy {
    /// `promises` has each job's first and last, in the same time as its completion.
    pub fn of(records: &[JobRecord], promises: &HashMap<String, [f64; 2]>) -> Self {
        // Times since 1970 have lost some digits.
        const ROUNDING: f64 = 1e-14;
        let (mut accuracy, mut sums) = (Self::default(), BTreeMap::<_, (usize, f64, f64)>::new());
        for record in records {
            if let Some((end, promised)) = record.completion.zip(promises.get(&record.job)) {
                let [first, last] =
                    promised.map(|promise| usize::from(end <= promise + (ROUNDING * promise.abs()).max(1e-9)));
                (accuracy.promised, accuracy.kept, accuracy.kept_last) =
                    (accuracy.promised + 1, accuracy.kept + first, accuracy.kept_last + last);
            }
            for (machine, step) in record.steps.iter().filter_map(|step| Some((step.machine.as_ref()?, step))) {
                let sum = sums.entry(machine).or_default();
                *sum = (sum.0 + 1, sum.1 + step.actual, sum.2 + step.planned);
            }
        }
        let machines = sums.into_iter().filter(|(_, sum)| sum.2 > 0.0);
        accuracy.machines = machines
            .map(|(machine, sum)| MachineAccuracy { machine: machine.clone(), operations: sum.0, ratio: sum.1 / sum.2 })
            .collect();
        accuracy
    }
}

/// A table of past bookings, as `actuals` takes it. `unit` is the shop's.
pub fn bookings_csv(records: &[JobRecord], unit: Option<&str>) -> Vec<u8> {
    let timed = |header: &str| unit.map_or(header.into(), |unit| format!("{header} ({unit})"));
    let mut headers = ["Order", "Part", "Quantity", "Step", "Machine", "Date"].map(String::from).to_vec();
    headers.extend(["Planned", "Actual"].map(timed));
    let rows = records.iter().flat_map(|record| {
        record.steps.iter().map(move |step| {
            let JobRecord { job, part, quantity, .. } = record;
            vec![
                json!(job),
                json!(part),
                json!(quantity),
                json!(step.step),
                json!(step.machine),
                json!(step.date),
                json!(step.planned),
                json!(step.actual),
            ]
        })
    });
    table_csv(headers, rows)
}
