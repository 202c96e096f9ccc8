//! A plan as one list of all operations, each with its machine and a time. Changing times and sorting the list again
//! moves whole jobs, and can never cause a deadlock.

use crate::algorithms::problem::Problem;
use crate::model::{Feature, Plan, held_order};
use crate::simulate::OptionRow;

#[derive(Clone, Copy)]
pub struct Slot {
    pub operation: u32,
    pub option: OptionRow,
    /// About when it ends, in shop time. It never falls along a route or a machine.
    pub time: f32,
}

/// Its slots are in topological order.
#[derive(Clone, Default)]
pub struct Timetable {
    pub slots: Vec<Slot>,
}

impl Timetable {
    /// Its times are all 0, until a sweep has played it.
    pub fn of(problem: &Problem, plan: &Plan) -> Self {
        let tables = problem.tables();
        let slot = |(operation, machine): (usize, usize)| Slot {
            operation: operation as u32,
            option: tables.option_on(operation, machine).expect("plans use allowed machines"),
            time: 0.0,
        };
        Self { slots: plan.topological_order(problem.instance).into_iter().map(slot).collect() }
    }

    pub fn plan(&self, problem: &Problem) -> Plan {
        let assignments = self.slots.iter().map(|slot| (slot.operation as usize, slot.option.machine as usize));
        Plan::from_assignments(problem.instance.machines.len(), assignments)
    }

    pub fn by_operation(&self) -> Vec<Slot> {
        let mut slots = self.slots.clone();
        self.slots.iter().for_each(|&slot| slots[slot.operation as usize] = slot);
        slots
    }

    /// Puts the slots in the order of their times, as far as running and pinned work allows. Operations of one job that
    /// have the same time keep their order.
    pub fn sort(&mut self, problem: &Problem) {
        self.slots.sort_by(|a, b| a.time.total_cmp(&b.time));
        if problem.features.has(Feature::Holds) {
            let priority: Vec<_> = self.slots.iter().map(|slot| slot.operation as usize).collect();
            let order = held_order(problem.instance, &priority).expect("holds are checked when they are read");
            let slots = self.by_operation();
            self.slots = order.into_iter().map(|operation| slots[operation]).collect();
        }
    }
}
