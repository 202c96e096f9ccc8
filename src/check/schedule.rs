//! Matches rows to the instance's steps: each step has exactly one row, on a machine that it may use.

use std::collections::HashMap;

use super::means::Mean;
use super::open_time::{Hours, OpenTimes};
use super::setup_lengths::{self, SetupLengths};
use super::{Checked, Row, Rule, Status, Violation};
use crate::model::{FinishedStep, Hold, Instance, Job, MachineOption, NO_MACHINE, Pause, SkippedStep};

/// Rows that are matched to the instance, for the rules to read.
pub struct Schedule<'a> {
    pub instance: &'a Instance,
    /// The time at which the plan begins.
    pub now: f64,
    /// One for each of the instance's operations, by its index.
    pub operations: Vec<Placed<'a>>,
    /// All operations, and each machine's, in the order of their rows.
    pub in_row_order: Vec<usize>,
    pub sequences: Vec<Vec<usize>>,
    pub skipped: Vec<(&'a Job, &'a SkippedStep, &'a Row<'a>)>,
    pub open_times: OpenTimes,
}

pub struct Placed<'a> {
    pub row: &'a Row<'a>,
    pub option: MachineOption,
    pub mean: Mean,
    pub setup: SetupLengths,
    pub units: Vec<HeldUnit>,
    /// When its machine and the units of its setup, or of its work, are all open.
    pub setup_hours: Hours,
    pub work_hours: Hours,
}

#[derive(Clone, Copy)]
pub struct HeldUnit {
    pub resource: usize,
    pub unit: usize,
    pub for_setup: bool,
    pub for_work: bool,
}

/// The rows that no step has claimed yet, by job and operation, each with its position in the list.
struct Unclaimed<'a>(HashMap<(&'a str, &'a str), (usize, &'a Row<'a>)>);

impl<'a> Schedule<'a> {
    pub fn match_rows(instance: &'a Instance, rows: &'a [Row<'a>]) -> Result<Self, Violation> {
        let mut unclaimed = Unclaimed::new(rows)?;
        let machines: HashMap<&str, usize> = instance.machines.iter().map(|machine| &*machine.id).zip(0..).collect();
        let (mut own_rows, mut options) = (Vec::new(), Vec::new());
        let mut by_position = vec![None; rows.len()];
        for (index, operation) in instance.operations.iter().enumerate() {
            let status = match operation.hold {
                Hold::Free => Status::Planned,
                Hold::Running { .. } => Status::Running,
                Hold::Pinned { .. } => Status::Pinned,
            };
            let (position, row) = unclaimed.claim(&instance.jobs[operation.job], &operation.id, status)?;
            let machine = row.machine.map_or(Some(NO_MACHINE), |id| machines.get(id).copied());
            let mut there = operation.options.iter().filter(|option| Some(option.machine) == machine);
            let option = there.nth(row.option.map_or(0, |option| option.wrapping_sub(1)));
            options.push(*option.ok_or_else(|| row.violation(Rule::AllowedMachine, "may not use that machine"))?);
            own_rows.push(row);
            by_position[position] = Some(index);
        }
        let (in_row_order, mut sequences): (Vec<usize>, _) =
            (by_position.into_iter().flatten().collect(), vec![Vec::new(); instance.machines.len()]);
        for &operation in &in_row_order {
            sequences.get_mut(options[operation].machine).into_iter().for_each(|sequence| sequence.push(operation));
        }
        let (open_times, setups) = (OpenTimes::default(), setup_lengths::of_all(instance, &options, &sequences));
        let resources: HashMap<&str, usize> =
            instance.resources.iter().map(|resource| &*resource.id).zip(0..).collect();
        let place = |((row, option), setup): ((&'a Row<'a>, MachineOption), SetupLengths)| {
            let units = held_units(instance, &resources, row, option)?;
            let hours = |covers: fn(&&HeldUnit) -> bool| {
                open_times.of(instance, option.machine, units.iter().filter(covers).map(|held| held.unit))
            };
            let (setup_hours, work_hours) = (hours(|held| held.for_setup), hours(|held| held.for_work));
            let mean = Mean::of(&instance.durations[option.duration], &instance.scenarios);
            Ok(Placed { row, option, mean, setup, units, setup_hours, work_hours })
        };
        let operations = own_rows.into_iter().zip(options).zip(setups).map(place).collect::<Result<_, Violation>>()?;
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
        Ok(Self {
            instance,
            now: instance.now.unwrap_or(0.0),
            operations,
            in_row_order,
            sequences,
            skipped,
            open_times,
        })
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
        if row.status == Status::Running { self.back_at(self.operations[operation].option.machine) } else { row.start }
    }

    /// The first of its times that has to wait for its job: that of its setup if that is its own or needs a resource.
    pub fn begin(&self, operation: usize) -> f64 {
        let Placed { row, setup, units, .. } = &self.operations[operation];
        let waits_for_job = setup.own > 0.0 || units.iter().any(|held| held.for_setup);
        row.setup_start.filter(|_| waits_for_job).unwrap_or_else(|| self.work_start(operation))
    }

    /// When a machine's repair is over, or else the present time.
    pub fn back_at(&self, machine: usize) -> f64 {
        let repair = self.instance.machines.get(machine).and_then(|machine| machine.repair);
        self.now + repair.map_or(0.0, |row| Mean::of(&self.instance.durations[row], &self.instance.scenarios).value)
    }

    /// How much work it is from its start on. What remains of running work has deteriorated already.
    pub fn work(&self, operation: usize) -> f64 {
        let Placed { row, mean, .. } = &self.operations[operation];
        mean.value + if row.status == Status::Running { 0.0 } else { self.job(operation).deterioration * row.start }
    }

    /// How much of its work can be done between two times.
    pub fn worked(&self, operation: usize, from: f64, to: f64) -> f64 {
        let pauses = self.instance.operations[operation].pause == Pause::Resume;
        if pauses { self.operations[operation].work_hours.between(from, to) } else { to - from }
    }
}

/// Of each resource, the first units serve the setup as far as that needs any, and the first serve the work.
fn held_units(
    instance: &Instance,
    resources: &HashMap<&str, usize>,
    row: &Row,
    option: MachineOption,
) -> Result<Vec<HeldUnit>, Violation> {
    let (needs, mut counts) = (&instance.demands[option.demand].needs, HashMap::new());
    let held = |&(id, number): &(&str, usize)| {
        let resource = *resources.get(id)?;
        let unit = instance.resources[resource].units.clone().nth(number.checked_sub(1)?)?;
        let (need, place) = (needs.iter().find(|need| need.resource == resource)?, counts.entry(resource).or_insert(0));
        *place += 1;
        Some(HeldUnit {
            resource,
            unit,
            for_setup: row.setup > 0.0 && *place <= need.setup,
            for_work: *place <= need.work,
        })
    };
    row.units
        .iter()
        .map(held)
        .collect::<Option<_>>()
        .ok_or_else(|| row.violation(Rule::Needs, "holds a unit that it cannot need"))
}

fn check_finished(instance: &Instance, step: &FinishedStep, row: &Row) -> Checked {
    let booked_on = instance.machines.get(step.booking.machine).map(|machine| &*machine.id);
    let given @ (machine, start, end) = (booked_on, step.booking.start, step.end);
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
