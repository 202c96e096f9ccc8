//! The shop, its jobs and their operations. Everything refers to everything else by index.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Duration;

/// How jobs move through the machines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub enum Shop {
    /// Each job has its own route, and may revisit a machine.
    #[serde(rename = "job_shop")]
    Job,
    /// Each job is one operation, on any machine.
    #[serde(rename = "parallel")]
    Parallel,
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub shop: Shop,
    pub machines: Vec<Machine>,
    /// Never empty, and the probabilities sum to 1.
    pub scenarios: Vec<Scenario>,
    pub jobs: Vec<Job>,
    /// Job after job, each in route order. Skipped steps are not here: see [`Job::skipped`].
    pub operations: Vec<Operation>,
    /// Options that take the same time share an entry, so that identical machines cost no memory.
    pub durations: Vec<Duration>,
}

#[derive(Clone, Debug)]
pub struct Machine {
    pub id: String,
}

#[derive(Clone, Debug)]
pub struct Scenario {
    pub probability: f64,
}

#[derive(Clone, Debug)]
pub struct Job {
    pub id: String,
    pub release: f64,
    pub due: Option<f64>,
    pub weight: f64,
    pub earliness_weight: f64,
    /// Filled in by [`Instance::add_job`], like `skipped`.
    pub operations: Range<usize>,
    pub skipped: Vec<SkippedStep>,
}

#[derive(Clone, Debug)]
pub struct Operation {
    pub id: String,
    pub job: usize,
    /// Never empty, and by rising machine.
    pub options: Vec<MachineOption>,
}

#[derive(Clone, Copy, Debug)]
pub struct MachineOption {
    pub machine: usize,
    /// An index into [`Instance::durations`].
    pub duration: usize,
}

/// A step of no duration. Plans leave it out; schedules show it, so that the caller gets every row back.
#[derive(Clone, Debug)]
pub struct SkippedStep {
    pub id: String,
    pub machine: usize,
    /// The job's last real operation before it.
    pub after: Option<usize>,
}

/// A step of a route, before it joins an instance.
#[derive(Clone, Debug)]
pub struct Step {
    pub id: String,
    /// Each duration, with the machines that take that long. No machine stands twice.
    pub options: Vec<(Duration, Vec<usize>)>,
}

impl Instance {
    /// An instance without jobs. `odds` are scaled to sum to 1.
    pub fn new(shop: Shop, machines: Vec<Machine>, odds: &[f64]) -> Self {
        let total: f64 = odds.iter().sum();
        let scenarios = odds.iter().map(|odds| Scenario { probability: odds / total }).collect();
        Self { shop, machines, scenarios, jobs: Vec::new(), operations: Vec::new(), durations: Vec::new() }
    }

    pub fn add_job(&mut self, mut job: Job, route: Vec<Step>) {
        let first = self.operations.len();
        for step in route {
            if step.options.iter().all(|(duration, _)| duration.is_skip()) {
                let after = (first..self.operations.len()).next_back();
                job.skipped.push(SkippedStep { id: step.id, machine: step.options[0].1[0], after });
                continue;
            }
            let mut options = Vec::new();
            for (duration, machines) in step.options {
                let index = self.durations.len();
                self.durations.push(duration);
                options.extend(machines.into_iter().map(|machine| MachineOption { machine, duration: index }));
            }
            options.sort_by_key(|option| option.machine);
            self.operations.push(Operation { id: step.id, job: self.jobs.len(), options });
        }
        job.operations = first..self.operations.len();
        self.jobs.push(job);
    }

    /// Operations as the caller counts them: with the skipped steps.
    pub fn step_count(&self) -> usize {
        self.operations.len() + self.jobs.iter().map(|job| job.skipped.len()).sum::<usize>()
    }

    pub fn job_of(&self, operation: usize) -> &Job {
        &self.jobs[self.operations[operation].job]
    }

    pub fn previous_in_job(&self, operation: usize) -> Option<usize> {
        (operation > self.job_of(operation).operations.start).then(|| operation - 1)
    }

    pub fn next_in_job(&self, operation: usize) -> Option<usize> {
        (operation + 1 < self.job_of(operation).operations.end).then_some(operation + 1)
    }

    /// Whether any operation has a choice of machines.
    pub fn is_flexible(&self) -> bool {
        self.operations.iter().any(|operation| operation.options.len() > 1)
    }

    /// Whether the machines can trade their work without changing any time.
    pub fn has_identical_machines(&self) -> bool {
        self.shop == Shop::Parallel
            && self.operations.iter().all(|operation| {
                operation.options.len() == self.machines.len()
                    && operation.options.iter().all(|option| option.duration == operation.options[0].duration)
            })
    }

    /// How messages name an operation.
    pub fn describe(&self, operation: usize) -> String {
        format!("job \"{}\" operation \"{}\"", self.job_of(operation).id, self.operations[operation].id)
    }
}

impl Machine {
    pub fn new(id: impl Into<String>) -> Self {
        Self { id: id.into() }
    }
}

impl Job {
    pub fn new(id: impl Into<String>) -> Self {
        Self {
            id: id.into(),
            release: 0.0,
            due: None,
            weight: 1.0,
            earliness_weight: 1.0,
            operations: 0..0,
            skipped: Vec::new(),
        }
    }

    /// `None` when every step is skipped; such a job is complete at its release.
    pub fn last_operation(&self) -> Option<usize> {
        self.operations.clone().next_back()
    }
}

impl Operation {
    pub fn option_on(&self, machine: usize) -> Option<MachineOption> {
        let found = self.options.binary_search_by_key(&machine, |option| option.machine);
        found.ok().map(|index| self.options[index])
    }
}

impl Step {
    /// A step that takes the same time on each of `machines`.
    pub fn new(id: impl Into<String>, duration: Duration, machines: impl IntoIterator<Item = usize>) -> Self {
        Self { id: id.into(), options: vec![(duration, machines.into_iter().collect())] }
    }
}
