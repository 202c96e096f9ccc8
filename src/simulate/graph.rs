//! An instance and a plan as one graph: each operation waits for its predecessors, and for the one before it on its
//! machine and on each of its units.

use super::plant_timing::UnitHold;
use crate::model::{Instance, MachineOption, Plan, sort_topologically, walk_into_cycle};

/// An operation, with where it runs and the one before it there.
#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub operation: usize,
    pub option: MachineOption,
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
        let mut last_on = vec![None; instance.machines.len()];
        let node = |(operation, machine): (usize, usize)| Node {
            operation,
            option: plan.option(instance, operation, machine),
            on_machine: last_on.get_mut(machine).and_then(|last| last.replace(operation)),
        };
        Ok(Self { nodes: plan.sort(instance)?.into_iter().map(node).collect() })
    }
}

impl Plan {
    /// `(operation, machine)` pairs in an order in which nothing comes before what it waits for.
    pub fn topological_order(&self, instance: &Instance) -> Vec<(usize, usize)> {
        self.sort(instance).expect("plans never deadlock")
    }

    /// A topological order in which the operation of the lowest `rank` goes first where there is a choice.
    pub fn order_by<R: Ord>(&self, instance: &Instance, rank: impl Fn(usize) -> R) -> Result<Vec<usize>, Deadlock> {
        let predecessors = |operation| instance.predecessors(operation).collect();
        let mut waits_for: Vec<Vec<usize>> = (0..instance.operations.len()).map(predecessors).collect();
        for &[earlier, later] in self.sequences.iter().flat_map(|sequence| sequence.array_windows()) {
            waits_for[later].push(earlier);
        }
        for [earlier, later] in self.units.iter().flat_map(|uses| uses.array_windows()) {
            waits_for[later.operation as usize].push(earlier.operation as usize);
        }
        sort_topologically(&waits_for, rank).map_err(Deadlock)
    }

    /// For each operation, its units: resource after resource, and of each first those that both its setup and its work
    /// hold.
    pub fn holds(&self, instance: &Instance) -> Vec<Vec<UnitHold>> {
        let mut holds = vec![Vec::new(); instance.operations.len()];
        for (uses, unit) in self.units.iter().zip(0..) {
            let mut previous = None;
            for &own in uses {
                holds[own.operation as usize].push(UnitHold {
                    unit,
                    during: own.during,
                    previous: previous.replace(own),
                });
            }
        }
        let key = |hold: &UnitHold| (instance.units[hold.unit as usize].resource, hold.during);
        holds.iter_mut().for_each(|own| own.sort_by_key(key));
        holds
    }

    fn sort(&self, instance: &Instance) -> Result<Vec<(usize, usize)>, Deadlock> {
        let machine_of = self.machines(instance);
        if self.units.is_empty() && self.sequences.iter().map(Vec::len).sum::<usize>() == machine_of.len() {
            return self.sort_along_machines(instance, &machine_of);
        }
        let order = self.order_by(instance, |operation| operation)?;
        Ok(order.into_iter().map(|operation| (operation, machine_of[operation])).collect())
    }

    /// The quick way, for a plan that is all in its machines' sequences.
    fn sort_along_machines(&self, instance: &Instance, machine_of: &[usize]) -> Result<Vec<(usize, usize)>, Deadlock> {
        let mut order = Vec::with_capacity(machine_of.len());
        let mut waits: Vec<usize> =
            (0..machine_of.len()).map(|operation| instance.predecessors(operation).count()).collect();
        let mut done_on = vec![0; self.sequences.len()];
        let mut woken: Vec<usize> = (0..self.sequences.len()).rev().collect();
        while let Some(machine) = woken.pop() {
            while let Some(&operation) = self.sequences[machine].get(done_on[machine])
                && waits[operation] == 0
            {
                order.push((operation, machine));
                done_on[machine] += 1;
                for successor in instance.successors(operation) {
                    waits[successor] -= 1;
                    woken.push(machine_of[successor]);
                }
            }
        }
        if order.len() == machine_of.len() {
            return Ok(order);
        }
        // Every operation that is left out waits for another such, so walking back from one must end in a cycle.
        let mut is_stuck = vec![true; machine_of.len()];
        order.iter().for_each(|&(operation, _)| is_stuck[operation] = false);
        let holder = |operation: usize| {
            let machine = machine_of[operation];
            let predecessor = instance.predecessors(operation).find(|&predecessor| is_stuck[predecessor]);
            predecessor.unwrap_or(self.sequences[machine][done_on[machine]])
        };
        Err(Deadlock(walk_into_cycle(is_stuck.iter().position(|&is_stuck| is_stuck).unwrap_or(0), holder)))
    }
}
