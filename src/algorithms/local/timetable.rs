//! A plan as one list of all operations, each with its machine and a time. Changing times and sorting the list again
//! moves whole jobs, and can never cause a deadlock.

use crate::algorithms::problem::Problem;
use crate::model::{Feature, Plan, list_order};
use crate::simulate::{Replay, Slot, Timeline};

/// Its slots are in topological order.
#[derive(Clone, Default)]
pub struct Timetable {
    pub slots: Vec<Slot>,
}

impl Timetable {
    /// Its times are all 0, until a sweep has played it.
    pub fn of(problem: &Problem, plan: &Plan) -> Self {
        if problem.features.is_plant() {
            return Self::by_time(problem, plan);
        }
        let slot = |(operation, machine): (usize, usize)| problem.slot(operation, machine, 0);
        Self { slots: plan.topological_order(problem.instance).into_iter().map(slot).collect() }
    }

    /// The same, in the order of time on mean durations.
    pub fn by_time(problem: &Problem, plan: &Plan) -> Self {
        let instance = problem.instance;
        let (replay, mut timeline) = (Replay::new(instance, plan), Timeline::new());
        replay.play(&problem.mean_durations, &mut timeline);
        let (machines, mut order) = (plan.machines(instance), replay.list(plan, &timeline));
        if problem.features.has(Feature::FrozenZone) {
            order = list_order(instance, order);
        }
        Self {
            slots: order
                .into_iter()
                .map(|operation| problem.slot(operation, machines[operation], plan.choice(operation)))
                .collect(),
        }
    }

    pub fn plan(&self, problem: &Problem) -> Plan {
        problem.plan_of(&self.slots, &[])
    }

    pub fn by_operation(&self) -> Vec<Slot> {
        let mut slots = self.slots.clone();
        self.slots.iter().for_each(|&slot| slots[slot.operation as usize] = slot);
        slots
    }

    /// Puts the slots in the order of their times, as far as predecessors and holds allow. Operations of one job that
    /// have the same time keep their order.
    pub fn sort(&mut self, problem: &Problem) {
        self.slots.sort_by(|a, b| a.time.total_cmp(&b.time));
        if problem.features.has(Feature::Holds) || problem.features.is_plant() {
            let order = list_order(problem.instance, self.slots.iter().map(|slot| slot.operation as usize).collect());
            let slots = self.by_operation();
            self.slots = order.into_iter().map(|operation| slots[operation]).collect();
        }
    }
}
