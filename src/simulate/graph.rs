//! An instance and a plan as one graph: each operation waits for its predecessors and for the one before it on its
//! machine.

use std::collections::HashMap;

use crate::model::{Instance, MachineOption, Plan};

/// An operation, with where it runs and what it waits for.
#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub operation: usize,
    pub option: MachineOption,
    pub in_job: Option<usize>,
    pub on_machine: Option<usize>,
}

pub struct Graph {
    /// In topological order: no node comes before what it waits for.
    pub nodes: Vec<Node>,
}

/// Operations of which each waits for the next, and the last for the first.
#[derive(Debug)]
pub struct Deadlock(pub Vec<usize>);

impl Graph {
    /// `plan` must hold every operation once, on one of its own machines.
    pub fn new(instance: &Instance, plan: &Plan) -> Result<Self, Deadlock> {
        let order = plan.topological_order(instance);
        if let Some(cycle) = find_cycle(instance, plan, &order) {
            return Err(Deadlock(cycle));
        }
        assert_eq!(order.len(), instance.operations.len(), "plans hold every operation");
        let mut last_on = vec![None; instance.machines.len()];
        let node = |(operation, machine): (usize, usize)| Node {
            operation,
            option: instance.operations[operation].option_on(machine).expect("plans use allowed machines"),
            in_job: instance.previous_in_job(operation),
            on_machine: last_on[machine].replace(operation),
        };
        Ok(Self { nodes: order.into_iter().map(node).collect() })
    }
}

impl Plan {
    /// `(operation, machine)` pairs in an order in which nothing comes before what it waits for.
    /// Operations in a deadlock, or behind one, are left out.
    pub fn topological_order(&self, instance: &Instance) -> Vec<(usize, usize)> {
        let mut order = Vec::with_capacity(instance.operations.len());
        let mut is_done = vec![false; instance.operations.len()];
        let mut done_on = vec![0; self.sequences.len()];
        let machine_of = self.machines(instance);
        let mut woken: Vec<usize> = (0..self.sequences.len()).rev().collect();
        while let Some(machine) = woken.pop() {
            while let Some(&operation) = self.sequences[machine].get(done_on[machine])
                && instance.predecessors(operation).all(|predecessor| is_done[predecessor])
            {
                order.push((operation, machine));
                done_on[machine] += 1;
                is_done[operation] = true;
                woken.extend(instance.successors(operation).map(|successor| machine_of[successor]));
            }
        }
        order
    }
}

/// Every operation that `order` leaves out waits for another such, so walking back from one must end in a cycle.
fn find_cycle(instance: &Instance, plan: &Plan, order: &[(usize, usize)]) -> Option<Vec<usize>> {
    let mut stuck = vec![true; instance.operations.len()];
    order.iter().for_each(|&(operation, _)| stuck[operation] = false);
    let mut operation = stuck.iter().position(|&stuck| stuck)?;
    let machine_of = plan.machines(instance);
    let first_stuck: Vec<_> =
        plan.sequences.iter().map(|sequence| sequence.iter().copied().find(|&other| stuck[other])).collect();
    let mut visited_at = HashMap::new();
    let mut trail = Vec::new();
    while !visited_at.contains_key(&operation) {
        visited_at.insert(operation, trail.len());
        trail.push(operation);
        let predecessor = instance.predecessors(operation).find(|&predecessor| stuck[predecessor]);
        operation = predecessor.or(first_stuck[machine_of[operation]])?;
    }
    Some(trail.split_off(visited_at[&operation]))
}
