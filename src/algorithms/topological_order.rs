//! An order of the operations in which none comes before what it waits for, kept up as the plan changes.

use std::ops::Range;

use super::chains::{AFTER, BEFORE, Chains};
use crate::model::{Instance, Plan};

pub struct TopologicalOrder {
    pub operations: Vec<u32>,
    positions: Vec<u32>,
    /// Per node; all false between calls.
    carried: Vec<bool>,
    travellers: Vec<u32>,
}

impl TopologicalOrder {
    pub fn new(instance: &Instance, plan: &Plan, chains: &Chains) -> Self {
        let operations: Vec<u32> =
            plan.topological_order(instance).iter().map(|&(operation, _)| operation as u32).collect();
        let mut positions = vec![0; operations.len()];
        operations.iter().zip(0..).for_each(|(&operation, position)| positions[operation as usize] = position);
        Self { operations, positions, carried: vec![false; chains.node_count()], travellers: Vec::new() }
    }

    #[inline(always)]
    pub fn position(&self, operation: usize) -> usize {
        self.positions[operation] as usize
    }

    /// Repairs the order after `moved` got new machine neighbours, and gives the positions that changed, with its own.
    /// `None` means that the plan now deadlocks; the order is then untouched.
    pub fn repair<const BRANCHES: bool>(&mut self, chains: &Chains, moved: usize) -> Option<Range<usize>> {
        let (before, after) = (chains.on_machine(moved, BEFORE), chains.on_machine(moved, AFTER));
        let from = self.position(moved);
        if chains.is_operation(before) && self.position(before) > from {
            let to = self.position(before);
            self.carry::<BRANCHES>(chains, BEFORE, from..to + 1, from..to + 1)
        } else if chains.is_operation(after) && self.position(after) < from {
            let to = self.position(after);
            self.carry::<BRANCHES>(chains, AFTER, to..from + 1, (to..from + 1).rev())
        } else {
            Some(from..from + 1)
        }
    }

    /// Carries the operation at the start of `way` past the one at its end, with all that is tied to it on the way.
    #[inline(always)]
    fn carry<const BRANCHES: bool>(
        &mut self,
        chains: &Chains,
        behind: usize,
        window: Range<usize>,
        way: impl Iterator<Item = usize> + Clone,
    ) -> Option<Range<usize>> {
        let mut deadlocks = false;
        for (step, position) in way.clone().enumerate() {
            let operation = self.operations[position] as usize;
            deadlocks = step == 0
                || chains.all_in_job::<BRANCHES>(operation, behind).any(|neighbour| self.carried[neighbour])
                || self.carried[chains.on_machine(operation, behind)];
            self.carried[operation] = deadlocks;
        }
        self.travellers.clear();
        let mut vacant = way.clone();
        for position in way {
            let operation = self.operations[position];
            if std::mem::take(&mut self.carried[operation as usize]) {
                self.travellers.push(operation);
            } else if !deadlocks && let Some(position) = vacant.next() {
                self.operations[position] = operation;
                self.positions[operation as usize] = position as u32;
            }
        }
        if deadlocks {
            return None;
        }
        for (position, &operation) in vacant.zip(&self.travellers) {
            self.operations[position] = operation;
            self.positions[operation as usize] = position as u32;
        }
        Some(window)
    }
}
