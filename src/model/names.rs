//! Finds what a row names by ids.

use std::collections::HashMap;

use super::instance::Instance;

/// A row of a caller's schedule, by ids.
#[derive(Clone, Copy, Debug)]
pub struct PlanRow<'a> {
    pub job: &'a str,
    pub operation: &'a str,
    pub machine: &'a str,
}

/// An instance's ids, for looking rows up.
pub struct Names<'a> {
    instance: &'a Instance,
    machines: HashMap<&'a str, usize>,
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
        Self { instance, machines, steps: steps.collect() }
    }

    pub fn machine(&self, id: &str) -> Option<usize> {
        self.machines.get(id).copied()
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

    /// A row's operation and machine. `placed` marks the operations that have a row.
    pub fn place(&self, row: PlanRow, placed: &mut [bool]) -> Result<Option<(usize, usize)>, RowFault> {
        let PlanRow { job, operation, machine } = row;
        let Some(index) = self.operation(job, operation)? else { return Ok(None) };
        let name = || self.instance.describe(index);
        if std::mem::replace(&mut placed[index], true) {
            return Err(("operation", "duplicate_operation", format!("{} has two rows; remove one", name())));
        }
        let operation = &self.instance.operations[index];
        match self.machines.get(machine).and_then(|&machine| operation.option_on(machine)) {
            Some(option) => Ok(Some((index, option.machine))),
            None => {
                let example = &self.instance.machines[operation.options[0].machine].id;
                let detail = format!("{} cannot run on \"{machine}\"; use its machine, such as \"{example}\"", name());
                Err(("machine", "wrong_machine", detail))
            }
        }
    }
}
