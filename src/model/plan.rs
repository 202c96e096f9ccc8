//! Which machine does each operation, and in what order.

use super::instance::{Instance, MachineOption};
use super::orders::{Conflict, merge_orders};

/// Each machine's operations in processing order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Plan {
    pub sequences: Vec<Vec<usize>>,
}

/// An operation, and where it runs.
pub type Placement = (usize, MachineOption);

impl Plan {
    /// From `(operation, machine)` pairs, in the order in which each machine meets them.
    pub fn from_assignments(machine_count: usize, assignments: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut sequences = vec![Vec::new(); machine_count];
        for (operation, machine) in assignments {
            sequences[machine].push(operation);
        }
        Self { sequences }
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

    /// An order of the jobs that every machine keeps to. A conflict's sequence is a machine.
    pub fn job_order(&self, instance: &Instance) -> Result<Vec<usize>, Conflict> {
        let jobs =
            |sequence: &Vec<usize>| sequence.iter().map(|&operation| instance.operations[operation].job).collect();
        merge_orders(instance.jobs.len(), self.sequences.iter().map(jobs))
    }

    pub fn sequence(&self, machine: usize) -> impl Iterator<Item = usize> {
        self.sequences[machine].iter().copied()
    }

    /// The machine of each operation.
    pub fn machines(&self, instance: &Instance) -> Vec<usize> {
        let mut machine_of = vec![0; instance.operations.len()];
        for (machine, sequence) in self.sequences.iter().enumerate() {
            sequence.iter().for_each(|&operation| machine_of[operation] = machine);
        }
        machine_of
    }
}
