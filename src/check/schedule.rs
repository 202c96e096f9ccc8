//! Matches rows to the instance's steps: each step has exactly one row, on a machine that it may use.

use std::collections::HashMap;

use super::open_time::OpenTimes;
use super::{Checked, Row, Rule, Status, Violation};
use crate::model::{FinishedStep, Hold, Instance, Job, SkippedStep};

/// Rows that are matched to the instance, for the rules to read.
pub struct Schedule<'a> {
    pub instance: &'a Instance,
    /// The time at which the plan begins.
    pub now: f64,
    /// One for each of the instance's operations, by its index.
    pub operations: Vec<Placed<'a>>,
    /// Each machine's operations, in the order of their rows.
    pub sequences: Vec<Vec<usize>>,
    pub skipped: Vec<(&'a Job, &'a SkippedStep, &'a Row<'a>)>,
    pub open_times: OpenTimes,
}

pub struct Placed<'a> {
    pub row: &'a Row<'a>,
    pub machine: usize,
    /// An index into the instance's durations.
    pub duration: usize,
}

/// The rows that no step has claimed yet, by job and operation, each with its position in the list.
struct Unclaimed<'a>(HashMap<(&'a str, &'a str), (usize, &'a Row<'a>)>);

impl<'a> Schedule<'a> {
    pub fn match_rows(instance: &'a Instance, rows: &'a [Row<'a>]) -> Result<Self, Violation> {
        let mut unclaimed = Unclaimed::new(rows)?;
        let machines: HashMap<&str, usize> = instance.machines.iter().map(|machine| &*machine.id).zip(0..).collect();
        let mut operations = Vec::with_capacity(instance.operations.len());
        let mut by_position = vec![None; rows.len()];
        for (index, operation) in instance.operations.iter().enumerate() {
            let status = match operation.hold {
                Hold::Free => Status::Planned,
                Hold::Running { .. } => Status::Running,
                Hold::Pinned { .. } => Status::Pinned,
            };
            let (position, row) = unclaimed.claim(&instance.jobs[operation.job], &operation.id, status)?;
            let machine = machines.get(row.machine).copied();
            let option = operation.options.iter().find(|option| Some(option.machine) == machine);
            let option = option.ok_or_else(|| row.violation(Rule::AllowedMachine, "may not use that machine"))?;
            by_position[position] = Some((index, option.machine));
            operations.push(Placed { row, machine: option.machine, duration: option.duration });
        }
        let mut sequences = vec![Vec::new(); instance.machines.len()];
        for (operation, machine) in by_position.into_iter().flatten() {
            sequences[machine].push(operation);
        }
        let mut skipped = Vec::new();
        for job in &instance.jobs {
            for step in &job.finished {
                check_finished(instance, step, unclaimed.claim(job, &step.id, Status::Finished)?.1)?;
            }
            for step in &job.skipped {
                skipped.push((job, step, unclaimed.claim(job, &step.id, Status::Skipped)?.1));
            }
        }
        unclaimed.require_none()?;
        let (now, open_times) = (instance.now.unwrap_or(0.0), OpenTimes::new(&instance.machines));
        Ok(Self { instance, now, operations, sequences, skipped, open_times })
    }

    pub fn row(&self, operation: usize) -> &'a Row<'a> {
        self.operations[operation].row
    }

    pub fn job(&self, operation: usize) -> &'a Job {
        &self.instance.jobs[self.instance.operations[operation].job]
    }

    /// When the work that is left begins. The row of a running operation starts in the past.
    pub fn work_start(&self, operation: usize) -> f64 {
        let row = self.row(operation);
        if row.status == Status::Running { self.now } else { row.start }
    }
}

fn check_finished(instance: &Instance, step: &FinishedStep, row: &Row) -> Checked {
    let given @ (machine, start, end) = (&*instance.machines[step.machine].id, step.start, step.end);
    let fault = format_args!("was booked on {machine:?} from {start} to {end}");
    row.require((row.machine, row.start, row.end) == given, Rule::FinishedAsGiven, fault)
}

impl<'a> Unclaimed<'a> {
    fn new(rows: &'a [Row<'a>]) -> Result<Self, Violation> {
        let mut by_step = HashMap::with_capacity(rows.len());
        for (position, row) in rows.iter().enumerate() {
            let is_first = by_step.insert((row.job, row.operation), (position, row)).is_none();
            row.require(is_first, Rule::OneRowPerStep, format_args!("has another row"))?;
        }
        Ok(Self(by_step))
    }

    fn claim(&mut self, job: &'a Job, step: &'a str, status: Status) -> Result<(usize, &'a Row<'a>), Violation> {
        let (position, row) = self.0.remove(&(&*job.id, step)).ok_or_else(|| Violation {
            rule: Rule::OneRowPerStep,
            detail: format!("job {:?} operation {step:?} has no row", job.id),
        })?;
        row.require(row.status == status, Rule::OneRowPerStep, format_args!("should have the status {status:?}"))?;
        Ok((position, row))
    }

    fn require_none(self) -> Checked {
        let first = self.0.into_values().min_by_key(|&(position, _)| position);
        first.map_or(Ok(()), |(_, row)| Err(row.violation(Rule::OneRowPerStep, "is no step of the instance")))
    }
}
