//! The shop, its jobs and their operations. Everything refers to everything else by index.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::clock::Clock;
use super::duration::Duration;
use super::job::{Job, SkippedStep};
use super::machine::Machine;
use super::orders::{Conflict, merge_orders};
use super::previous::Previous;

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
    pub clock: Option<Clock>,
    /// In a replan, the present time. The instance then holds only the work that is left, and none is released earlier.
    pub now: Option<f64>,
    pub previous: Option<Previous>,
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
    pub hold: Hold,
}

/// An operation that is held has one option.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Hold {
    Free,
    /// It is first on its machine, and its duration is what remains.
    Running {
        since: f64,
    },
    /// It keeps its order among its machine's pinned operations. Others may come between.
    Pinned {
        rank: usize,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct MachineOption {
    pub machine: usize,
    /// An index into [`Instance::durations`].
    pub duration: usize,
    /// What choosing it adds to the objective's `option_cost`.
    pub cost: f64,
}

/// A step of a route, before it joins an instance.
#[derive(Clone, Debug)]
pub struct Step {
    pub id: String,
    /// Each duration, with the machines that take that long. No machine stands twice.
    pub options: Vec<(Duration, Vec<usize>)>,
    /// The cost of choosing each machine that has one.
    pub costs: BTreeMap<usize, f64>,
}

impl Instance {
    /// An instance without jobs. `odds` are scaled to sum to 1.
    pub fn new(shop: Shop, machines: Vec<Machine>, odds: &[f64]) -> Self {
        let total: f64 = odds.iter().sum();
        let scenarios = odds.iter().map(|odds| Scenario { probability: odds / total }).collect();
        Self {
            shop,
            machines,
            scenarios,
            jobs: Vec::new(),
            operations: Vec::new(),
            durations: Vec::new(),
            clock: None,
            now: None,
            previous: None,
        }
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
                options.extend(machines.into_iter().map(|machine| MachineOption {
                    machine,
                    duration: index,
                    cost: step.costs.get(&machine).copied().unwrap_or(0.0),
                }));
            }
            options.sort_by_key(|option| option.machine);
            self.operations.push(Operation { id: step.id, job: self.jobs.len(), options, hold: Hold::Free });
        }
        job.operations = first..self.operations.len();
        self.jobs.push(job);
    }

    /// Splits an option by how its machines break down. Machines that the instance does not list yet never do.
    fn interrupt(&self, (work, machines): (Duration, Vec<usize>)) -> Vec<(Duration, Vec<usize>)> {
        let mut groups = BTreeMap::new();
        for machine in machines {
            let breakdowns = self.machines.get(machine).and_then(|machine| machine.breakdowns.as_ref());
            groups
                .entry(breakdowns.map(Arc::as_ptr))
                .or_insert_with(|| (work.clone().on(breakdowns), Vec::new()))
                .1
                .push(machine);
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

    pub fn has_due_dates(&self) -> bool {
        self.jobs.iter().any(|job| job.due.is_some())
    }

    pub fn has_setups(&self) -> bool {
        self.machines.iter().any(|machine| machine.setups.is_some())
    }

    pub fn has_calendars(&self) -> bool {
        self.machines.iter().any(|machine| machine.calendar.is_some())
    }

    pub fn has_holds(&self) -> bool {
        self.operations.iter().any(|operation| operation.hold != Hold::Free)
    }

    /// What each operation that leaves its place in the previous plan adds to the cost.
    pub fn change_weight(&self) -> f64 {
        self.previous.as_ref().map_or(0.0, |previous| previous.change_weight)
    }

    /// The setup before an operation, after `previous` or as the machine's first.
    #[inline]
    pub fn setup_before(&self, operation: usize, machine: usize, previous: Option<usize>) -> f64 {
        let machine = &self.machines[machine];
        let Some(setups) = machine.setups.as_ref().filter(|_| !self.operations[operation].is_running()) else {
            return 0.0;
        };
        let from = previous.map_or(machine.last_family, |previous| self.job_of(previous).family);
        from.zip(self.job_of(operation).family).map_or(0.0, |(from, to)| setups.between(from, to))
    }

    /// What remains of a running operation has deteriorated already.
    pub fn deterioration_of(&self, operation: usize) -> f64 {
        if self.operations[operation].is_running() { 0.0 } else { self.job_of(operation).deterioration }
    }

    pub fn needs_sampling(&self) -> bool {
        !self.durations.iter().all(Duration::is_given)
    }

    /// Whether any duration can turn out in more than one way.
    pub fn is_uncertain(&self) -> bool {
        self.scenarios.len() > 1 || self.needs_sampling()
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

    /// Operations as the caller counts them: with the skipped and the finished ones.
    pub fn step_count(&self) -> usize {
        self.operations.len() + self.jobs.iter().map(|job| job.skipped.len() + job.finished.len()).sum::<usize>()
    }

    pub fn job_of(&self, operation: usize) -> &Job {
        &self.jobs[self.operations[operation].job]
    }

    /// Whether any operation has a choice of machines.
    pub fn is_flexible(&self) -> bool {
        self.operations.iter().any(|operation| operation.options.len() > 1)
    }

    /// How messages name an operation.
    pub fn describe(&self, operation: usize) -> String {
        format!("job \"{}\" operation \"{}\"", self.job_of(operation).id, self.operations[operation].id)
    }
}

impl Operation {
    pub fn is_running(&self) -> bool {
        matches!(self.hold, Hold::Running { .. })
    }

    /// Whether it has to come before another operation of its machine.
    pub fn must_precede(&self, other: &Self) -> bool {
        match (self.hold, other.hold) {
            (Hold::Pinned { rank }, Hold::Pinned { rank: others }) => rank < others,
            _ => self.is_running(),
        }
    }

    pub fn option_on(&self, machine: usize) -> Option<MachineOption> {
        let found = self.options.binary_search_by_key(&machine, |option| option.machine);
        found.ok().map(|index| self.options[index])
    }
}

impl Step {
    /// A step that takes the same time on each of `machines`.
    pub fn new(id: impl Into<String>, duration: Duration, machines: impl IntoIterator<Item = usize>) -> Self {
        Self { id: id.into(), options: vec![(duration, machines.into_iter().collect())], costs: BTreeMap::new() }
    }
}
