//! The shop, its jobs and their operations. Everything refers to everything else by index.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::duration::{Breakdowns, Duration};
use super::job::{Job, SkippedStep};
use super::objective::Objective;
use super::orders::{Conflict, merge_orders};

/// How jobs move through the machines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub enum Shop {
    /// Each job has its own route, and may revisit a machine.
    #[serde(rename = "job_shop")]
    Job,
    /// All jobs pass the machines in one order, and all machines take the jobs in one order.
    #[serde(rename = "flow_shop")]
    Flow,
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
    /// Machines that break down alike may share this, and then share their entries in [`Instance::durations`].
    pub breakdowns: Option<Arc<Breakdowns>>,
}

#[derive(Clone, Debug)]
pub struct Scenario {
    pub probability: f64,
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
            for (duration, machines) in
                step.options.into_iter().flat_map(|option| self.interrupt(option)).collect::<Vec<_>>()
            {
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

    /// Splits an option by how its machines break down. Machines that the instance does not list yet never do.
    fn interrupt(&self, (work, machines): (Duration, Vec<usize>)) -> Vec<(Duration, Vec<usize>)> {
        let mut groups = BTreeMap::new();
        for machine in machines {
            let breakdowns = self.machines.get(machine).and_then(|machine| machine.breakdowns.as_ref());
            let duration = || match breakdowns.cloned() {
                Some(breakdowns) => Duration::Interrupted { work: work.clone().into(), breakdowns },
                None => work.clone(),
            };
            groups.entry(breakdowns.map(Arc::as_ptr)).or_insert_with(|| (duration(), Vec::new())).1.push(machine);
        }
        let mut groups: Vec<_> = groups.into_values().collect();
        groups.sort_by_key(|(_, machines)| machines[0]);
        groups
    }

    pub fn deteriorates(&self) -> bool {
        self.jobs.iter().any(|job| job.deterioration > 0.0)
    }

    /// The most by which deterioration can multiply a time, as a power of ten: all operations in one chain.
    pub fn digits_of_growth(&self) -> f64 {
        self.jobs.iter().map(|job| job.operations.len() as f64 * job.deterioration.ln_1p()).sum::<f64>()
            * std::f64::consts::LOG10_E
    }

    pub fn needs_sampling(&self) -> bool {
        !self.durations.iter().all(Duration::is_given)
    }

    pub fn has_intervals(&self) -> bool {
        self.durations.iter().any(Duration::is_interval)
    }

    /// An order of the machines that every job's route keeps to, as a flow shop needs. A conflict's sequence is a job.
    pub fn common_route(&self) -> Result<Vec<usize>, Conflict> {
        let route =
            |job: &Job| job.operations.clone().map(|operation| self.operations[operation].options[0].machine).collect();
        merge_orders(self.machines.len(), self.jobs.iter().map(route))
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

    /// Whether identical machines have all their jobs at hand from the same moment.
    pub fn starts_evenly(&self) -> bool {
        self.has_identical_machines() && self.jobs.iter().all(|job| job.release == self.jobs[0].release)
    }

    /// Whether only each machine's total load matters, and not the order on it.
    pub fn only_balances_loads(&self, objective: Objective) -> bool {
        objective == Objective::Makespan && self.starts_evenly() && !self.deteriorates()
    }

    /// How messages name an operation.
    pub fn describe(&self, operation: usize) -> String {
        format!("job \"{}\" operation \"{}\"", self.job_of(operation).id, self.operations[operation].id)
    }
}

impl Machine {
    pub fn new(id: impl Into<String>) -> Self {
        Self { id: id.into(), breakdowns: None }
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
