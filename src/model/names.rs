//! Finds what a row names by ids.

use std::collections::HashMap;

use super::instance::Instance;
use super::operation::NO_MACHINE;
use super::resource::{Demand, Need};

/// A row of a caller's schedule, by ids.
#[derive(Clone, Debug, Default)]
pub struct PlanRow<'a> {
    pub job: &'a str,
    pub operation: &'a str,
    pub machine: Option<&'a str>,
    /// Each resource that it holds, with its unit's number from 1 if the row says that.
    pub resources: Vec<(&'a str, Option<usize>)>,
    /// Which of its options on that machine it takes, from 1. It only decides where the resources do not.
    pub option: Option<usize>,
    pub not_before: Option<f64>,
}

/// What a row says of an operation, by indices.
pub struct Placed {
    pub operation: usize,
    pub machine: usize,
    /// `None` if the row leaves it open.
    pub choice: Option<usize>,
    pub units: Vec<usize>,
}

/// An instance's ids, for looking rows up.
pub struct Names<'a> {
    instance: &'a Instance,
    machines: HashMap<&'a str, usize>,
    resources: HashMap<&'a str, usize>,
    /// By job and operation id. `None` is a step that is skipped or finished.
    steps: HashMap<&'a str, HashMap<&'a str, Option<usize>>>,
}

/// The field at fault, a code, and the cause with its remedy.
pub type RowFault = (&'static str, &'static str, String);

impl<'a> Names<'a> {
    pub fn of(instance: &'a Instance) -> Self {
        let machines = instance.machines.iter().enumerate().map(|(index, machine)| (&*machine.id, index)).collect();
        let steps = instance.jobs.iter().map(|job| {
            let real = job.operations.clone().map(|index| (&*instance.operations[index].id, Some(index)));
            (
                &*job.id,
                real.chain(
                    job.skipped
                        .iter()
                        .map(|step| &step.id)
                        .chain(job.finished.iter().map(|step| &step.id))
                        .map(|id| (&**id, None)),
                )
                .collect(),
            )
        });
        let resources = instance.resources.iter().map(|resource| &*resource.id).zip(0..).collect();
        Self { instance, machines, resources, steps: steps.collect() }
    }

    /// No id stands for [`NO_MACHINE`].
    pub fn machine(&self, id: Option<&str>) -> Option<usize> {
        id.map_or(Some(NO_MACHINE), |id| self.machines.get(id).copied())
    }

    /// Whether a row of this step has to name a machine. It need not if there is no such step.
    pub fn needs_machine(&self, job: &str, operation: &str) -> bool {
        let found = self.operation(job, operation).ok().flatten();
        found.is_some_and(|index| !self.instance.operations[index].may_do_without_machine())
    }

    /// Each entry's resource, and its unit if it names one.
    pub fn resources(&self, held: &[(&str, Option<usize>)]) -> Result<Vec<(usize, Option<usize>)>, RowFault> {
        let mut found: Vec<(usize, Option<usize>)> = Vec::with_capacity(held.len());
        for &(id, number) in held {
            let Some(&resource) = self.resources.get(id) else {
                let detail = format!("the instance has no resource {id:?}; use one of its `resources`");
                return Err(("resources", "unknown_resource", detail));
            };
            let units = &self.instance.resources[resource].units;
            if let Some(number) = number.filter(|number| !(1..=units.len()).contains(number)) {
                let detail = format!("resource {id:?} has no unit {number}; use one from 1 to {}", units.len());
                return Err(("resources", "unknown_unit", detail));
            }
            let entry = (resource, number.map(|number| units.start + number - 1));
            if number.is_some() && found.contains(&entry) {
                return Err(("resources", "duplicate_id", format!("a unit of {id:?} stands twice; remove one")));
            }
            found.push(entry);
        }
        Ok(found)
    }

    /// The option on `machine` that needs these resources, by its place among those there. Of several it is the one
    /// that the row names, or else the one that needs the least besides.
    pub fn choice(
        &self,
        operation: usize,
        machine: usize,
        held: &[(usize, Option<usize>)],
        named: Option<usize>,
    ) -> Option<usize> {
        let mut wanted = Demand::default();
        held.iter().for_each(|&(resource, _)| wanted.add(Need { resource, setup: 0, work: 1 }));
        let options = self.instance.operations[operation].options_on(machine);
        let demand = |choice: usize| &self.instance.demands[options[choice].demand];
        let takes = |choice: usize, held: &Need| {
            demand(choice).need_of(held.resource).is_some_and(|need| need.count(true) >= held.work)
        };
        let fitting = (0..options.len()).filter(|&choice| wanted.needs.iter().all(|held| takes(choice, held)));
        let unnamed = |choice: usize| {
            demand(choice)
                .needs
                .iter()
                .filter(|need| wanted.need_of(need.resource).is_none())
                .map(|need| need.work)
                .sum::<usize>()
        };
        fitting.min_by_key(|&choice| (named != Some(choice + 1), unnamed(choice)))
    }

    /// The id of a job's operation, if it has only one.
    pub fn sole_operation(&self, job: &str) -> Option<&'a str> {
        self.steps.get(job).filter(|route| route.len() == 1)?.keys().next().copied()
    }

    pub fn has_job(&self, job: &str) -> bool {
        self.steps.contains_key(job)
    }

    /// `None` for a step that no plan holds.
    pub fn operation(&self, job: &str, operation: &str) -> Result<Option<usize>, RowFault> {
        let Some(route) = self.steps.get(job) else {
            return Err(("job", "unknown_job", format!("the instance has no job \"{job}\"; use one of its job ids")));
        };
        let Some(&step) = route.get(operation) else {
            let detail = format!("job \"{job}\" has no operation \"{operation}\"; use one of its operation ids");
            return Err(("operation", "unknown_operation", detail));
        };
        Ok(step)
    }

    /// `placed` marks the operations that have a row.
    pub fn place(&self, row: &PlanRow, placed: &mut [bool]) -> Result<Option<Placed>, RowFault> {
        let Some(index) = self.operation(row.job, row.operation)? else { return Ok(None) };
        let (operation, name) = (&self.instance.operations[index], || self.instance.describe(index));
        if std::mem::replace(&mut placed[index], true) {
            return Err(("operation", "duplicate_operation", format!("{} has two rows; remove one", name())));
        }
        let Some(machine) = self.machine(row.machine).filter(|&machine| operation.option_on(machine).is_some()) else {
            let there = row.machine.map_or("without a machine".into(), |machine| format!("on \"{machine}\""));
            let remedy = match self.instance.machine_id(operation.options[0].machine) {
                Some(example) => format!("use its machine, such as \"{example}\""),
                None => "it has no machine, so leave that out".into(),
            };
            return Err(("machine", "wrong_machine", format!("{} cannot run {there}; {remedy}", name())));
        };
        if operation.is_running() {
            return Ok(Some(Placed {
                operation: index,
                machine,
                choice: Some(0),
                units: operation.held_units.clone(),
            }));
        }
        let held = self.resources(&row.resources)?;
        let Some(choice) = self.choice(index, machine, &held, row.option) else {
            let detail =
                format!("{} does not need these resources on that machine; correct them, or leave them out", name());
            return Err(("resources", "wrong_resources", detail));
        };
        let is_open = held.is_empty() && row.option.is_none() && operation.options_on(machine).len() > 1;
        let units = held.into_iter().filter_map(|(_, unit)| unit).collect();
        Ok(Some(Placed { operation: index, machine, choice: (!is_open).then_some(choice), units }))
    }
}
