//! The amounts that follow from a plan alone, and so cost the same in every scenario.

use super::instance::Instance;
use super::objective::{Objective, Tally};
use super::plan::Plan;

/// None of them falls when a machine's sequence is continued, so those of a partial plan are a lower bound.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlanParts {
    /// How many operations have left their place in the previous plan.
    pub moved: usize,
    pub setup_time: f64,
    pub option_cost: f64,
}

impl PlanParts {
    pub fn of(instance: &Instance, plan: &Plan) -> Self {
        let sequence_of = |machine| plan.sequence(machine);
        Self {
            moved: moved(instance, sequence_of),
            setup_time: setup_time(instance, sequence_of),
            option_cost: option_cost(instance, sequence_of),
        }
    }

    pub fn cost(&self, instance: &Instance, objective: &Objective) -> f64 {
        instance.change_weight() * self.moved as f64
            + objective.setup_time * self.setup_time
            + objective.option_cost * self.option_cost
    }

    /// The whole cost of a run in which the jobs add up to `tally`.
    pub fn cost_of_run(&self, instance: &Instance, objective: &Objective, tally: Tally<f64>) -> f64 {
        tally.cost(objective.makespan) + self.cost(instance, objective)
    }

    /// [`Self::cost`] for a search, which gives each machine's sequence. Amounts without a weight are not computed.
    pub fn cost_of<S: Iterator<Item = usize>>(
        instance: &Instance,
        objective: &Objective,
        sequence_of: impl Fn(usize) -> S,
    ) -> f64 {
        let weighted = Self {
            moved: if instance.change_weight() > 0.0 { moved(instance, &sequence_of) } else { 0 },
            setup_time: if objective.setup_time > 0.0 { setup_time(instance, &sequence_of) } else { 0.0 },
            option_cost: if objective.option_cost > 0.0 { option_cost(instance, &sequence_of) } else { 0.0 },
        };
        weighted.cost(instance, objective)
    }
}

pub fn moved<S: Iterator<Item = usize>>(instance: &Instance, sequence_of: impl Fn(usize) -> S) -> usize {
    let Some(previous) = &instance.previous else { return 0 };
    (0..instance.machines.len()).map(|machine| previous.moved(machine, sequence_of(machine)).len()).sum()
}

fn setup_time<S: Iterator<Item = usize>>(instance: &Instance, sequence_of: impl Fn(usize) -> S) -> f64 {
    let mut total = 0.0;
    for machine in (0..instance.machines.len()).filter(|&machine| instance.machines[machine].setups.is_some()) {
        let mut previous = None;
        for operation in sequence_of(machine) {
            total += instance.setup_before(operation, machine, previous.replace(operation));
        }
    }
    total
}

fn option_cost<S: Iterator<Item = usize>>(instance: &Instance, sequence_of: impl Fn(usize) -> S) -> f64 {
    let chosen = |machine| sequence_of(machine).filter_map(move |index| instance.operations[index].option_on(machine));
    (0..instance.machines.len()).flat_map(chosen).fold(0.0, |total, option| total + option.cost)
}
