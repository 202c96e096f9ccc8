//! Two results side by side, order by order.

use std::collections::HashMap;

use jiff::Timestamp;
use serde::Serialize;
use utoipa::ToSchema;

use crate::model::{Place, Previous};
use crate::solve::{CostParts, JobPromise, MovedOperation, ScheduleRow, SolutionDetails};

#[derive(Debug, Serialize, ToSchema)]
pub struct Comparison {
    /// A row for each id in either result: those of `a`, and then those that are new in `b`.
    pub jobs: Vec<ComparedJob>,
    pub cost_parts: ComparedCosts,
    /// What is on another machine in `b`, and the fewest operations that explain each machine's new order.
    pub moved: Vec<MovedOperation>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct ComparedJob {
    pub id: String,
    pub a: Option<JobPromise>,
    pub b: Option<JobPromise>,
    /// How much later its promise is in `b`, in the unit of `b`. Null unless both have the job.
    pub shift: Option<f64>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct ComparedCosts {
    pub a: Option<CostParts>,
    pub b: Option<CostParts>,
}

/// Two results may count from different moments and in different units, which their rows' timestamps show.
#[derive(Clone, Copy, PartialEq)]
struct Scale {
    start: f64,
    seconds_per_unit: f64,
}

impl Scale {
    fn of(result: &SolutionDetails) -> Option<Self> {
        let rows = || result.schedule.iter();
        let seconds =
            |stamp: &Option<String>| Some(stamp.as_ref()?.parse::<Timestamp>().ok()?.as_millisecond() as f64 / 1e3);
        let (first, last) =
            rows().min_by(|a, b| a.start.total_cmp(&b.start)).zip(rows().max_by(|a, b| a.end.total_cmp(&b.end)))?;
        let seconds_per_unit =
            ((seconds(&last.end_at)? - seconds(&first.start_at)?) / (last.end - first.start)).round();
        let start = (seconds(&first.start_at)? - first.start * seconds_per_unit).round();
        (seconds_per_unit >= 1.0).then_some(Self { start, seconds_per_unit })
    }
}

impl Comparison {
    pub fn of(a: &SolutionDetails, b: &SolutionDetails) -> Self {
        let scales = Scale::of(a).zip(Scale::of(b)).filter(|(a, b)| a != b);
        let in_time_of_b = |time: f64| {
            scales.map_or(time, |(a, b)| (a.start - b.start + time * a.seconds_per_unit) / b.seconds_per_unit)
        };
        let mut later: HashMap<_, _> = b.jobs.iter().map(|job| (&job.id, job)).collect();
        let row = |id: &String, a: Option<&JobPromise>, b: Option<&JobPromise>| {
            let shift = a.zip(b).map(|(a, b)| b.promised_completion - in_time_of_b(a.promised_completion));
            ComparedJob { id: id.clone(), a: a.cloned(), b: b.cloned(), shift }
        };
        let mut jobs: Vec<_> = a.jobs.iter().map(|job| row(&job.id, Some(job), later.remove(&job.id))).collect();
        jobs.extend(b.jobs.iter().filter(|job| later.contains_key(&job.id)).map(|job| row(&job.id, None, Some(job))));
        let cost_parts = ComparedCosts { a: a.cost_parts, b: b.cost_parts };
        Self { jobs, cost_parts, moved: moved(&a.schedule, &b.schedule, in_time_of_b) }
    }
}

fn moved(before: &[ScheduleRow], after: &[ScheduleRow], in_time_of_b: impl Fn(f64) -> f64) -> Vec<MovedOperation> {
    let is_planned = |row: &&ScheduleRow| row.machine.is_some() && row.is_to_do();
    let after: Vec<_> = after.iter().filter(is_planned).collect();
    let (mut machines, mut sequences) = (HashMap::new(), Vec::<Vec<usize>>::new());
    for (index, row) in after.iter().enumerate() {
        let machine = *machines.entry(&row.machine).or_insert(sequences.len());
        sequences.resize_with(sequences.len().max(machine + 1), Vec::new);
        sequences[machine].push(index);
    }
    let place = |(rank, row): (usize, &ScheduleRow)| {
        let (machine, machine_id) = (machines.get(&row.machine).copied(), row.machine.clone().unwrap_or_default());
        Place { machine, machine_id, choice: 0, rank, start: Some(in_time_of_b(row.start)) }
    };
    let mut places: HashMap<_, _> =
        before.iter().filter(is_planned).enumerate().map(|own| ((&own.1.job, &own.1.operation), place(own))).collect();
    let previous = Previous {
        places: after.iter().map(|row| places.remove(&(&row.job, &row.operation))).collect(),
        change_weight: 0.0,
    };
    let indices =
        sequences.iter().enumerate().flat_map(|(machine, sequence)| previous.moved(machine, sequence.iter().copied()));
    let moved = |index: usize| {
        let (row, place) = (after[index], previous.places[index].as_ref()?);
        let (job, operation, machine) = (row.job.clone(), row.operation.clone(), row.machine.clone()?);
        Some(MovedOperation {
            job,
            operation,
            machine,
            start: row.start,
            previous_machine: place.machine_id.clone(),
            previous_start: place.start,
        })
    };
    indices.filter_map(moved).collect()
}
