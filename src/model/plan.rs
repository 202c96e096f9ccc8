//! Which machine and which units do each operation, and in what order.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::instance::Instance;
use super::operation::{MachineOption, NO_MACHINE};
use super::orders::{Conflict, merge_orders};
use super::policy::{Execution, Policy};
use super::resource::During;

/// All but `sequences` are empty unless the plan has something to say in them, so equal plans compare equal.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Plan {
    /// Each machine's operations in processing order. Work without a machine is in none.
    pub sequences: Vec<Vec<usize>>,
    /// By rising operation: those that take another than the first of their options on their machine, with its place
    /// among them.
    pub choices: Vec<(usize, usize)>,
    /// For each unit, its uses in order.
    pub units: Vec<Vec<UnitUse>>,
    /// By rising operation: those that are held back, and until when.
    pub not_before: Vec<(usize, Time)>,
    /// With a policy the floor dispatches, and all else is empty. Only the search for policies takes such a plan.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub policy: Option<Arc<Policy>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct UnitUse {
    pub operation: u32,
    pub during: During,
}

/// A time that is not negative, kept as its bits so that plans can be ordered and hashed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(from = "f64", into = "f64")]
pub struct Time(u64);

impl From<f64> for Time {
    fn from(time: f64) -> Self {
        Self(time.to_bits())
    }
}

impl From<Time> for f64 {
    fn from(time: Time) -> Self {
        Self::from_bits(time.0)
    }
}

/// An operation, and where it runs.
pub type Placement = (usize, MachineOption);

impl Plan {
    pub fn new(sequences: Vec<Vec<usize>>) -> Self {
        Self { sequences, ..Self::default() }
    }

    pub fn of_policy(policy: Policy) -> Self {
        Self { policy: Some(policy.into()), ..Self::default() }
    }

    pub fn execution(&self) -> Execution {
        if self.policy.is_some() { Execution::Dispatch } else { Execution::FixedOrder }
    }

    /// From `(operation, machine)` pairs, in the order in which each machine meets them.
    pub fn from_assignments(machine_count: usize, assignments: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut sequences = vec![Vec::new(); machine_count];
        for (operation, machine) in assignments.into_iter().filter(|&(_, machine)| machine != NO_MACHINE) {
            sequences[machine].push(operation);
        }
        Self::new(sequences)
    }

    pub fn from_placements(instance: &Instance, order: &[Placement]) -> Self {
        Self::from_assignments(
            instance.machines.len(),
            order.iter().map(|&(operation, option)| (operation, option.machine)),
        )
    }

    /// A flow shop's plan, in which every machine takes the jobs in this order.
    pub fn from_job_order(instance: &Instance, jobs: &[usize]) -> Self {
        let operations = jobs.iter().flat_map(|&job| instance.jobs[job].operations.clone());
        let assignments = operations.map(|operation| (operation, instance.operations[operation].options[0].machine));
        Self::from_assignments(instance.machines.len(), assignments)
    }

    /// Whether the machines' sequences are all that it says.
    pub fn has_only_sequences(&self) -> bool {
        self.choices.is_empty() && self.units.is_empty() && self.not_before.is_empty() && self.policy.is_none()
    }

    /// Makes an operation the next that a unit serves.
    pub fn use_unit(&mut self, instance: &Instance, unit: usize, operation: usize, during: During) {
        self.units.resize(instance.units.len(), Vec::new());
        self.units[unit].push(UnitUse { operation: operation as u32, during });
    }

    /// An order of the jobs that every machine keeps to. A conflict's sequence is a machine.
    pub fn job_order(&self, instance: &Instance) -> Result<Vec<usize>, Conflict> {
        let jobs = |sequence: &Vec<usize>| {
            sequence.iter().map(|&operation| instance.operations[operation].job).collect::<Vec<_>>()
        };
        merge_orders(instance.jobs.len(), self.sequences.iter().map(jobs))
    }

    pub fn sequence(&self, machine: usize) -> impl Iterator<Item = usize> {
        self.sequences[machine].iter().copied()
    }

    /// The machine of each operation.
    pub fn machines(&self, instance: &Instance) -> Vec<usize> {
        let mut machine_of = vec![NO_MACHINE; instance.operations.len()];
        for (machine, sequence) in self.sequences.iter().enumerate() {
            sequence.iter().for_each(|&operation| machine_of[operation] = machine);
        }
        machine_of
    }

    /// Which of its options on its machine an operation takes.
    pub fn choice(&self, operation: usize) -> usize {
        look_up(&self.choices, operation).unwrap_or(0)
    }

    /// The option of an operation that this plan puts on `machine`.
    pub fn option(&self, instance: &Instance, operation: usize, machine: usize) -> MachineOption {
        *instance.operations[operation]
            .options_on(machine)
            .get(self.choice(operation))
            .expect("plans use allowed options")
    }

    /// The option of each operation.
    pub fn options(&self, instance: &Instance) -> impl Iterator<Item = MachineOption> {
        self.machines(instance)
            .into_iter()
            .enumerate()
            .map(|(operation, machine)| self.option(instance, operation, machine))
    }

    pub fn held_until(&self, operation: usize) -> Option<f64> {
        look_up(&self.not_before, operation).map(f64::from)
    }
}

fn look_up<T: Copy>(entries: &[(usize, T)], operation: usize) -> Option<T> {
    entries.binary_search_by_key(&operation, |entry| entry.0).ok().map(|place| entries[place].1)
}
