//! The floor under a dispatching policy: each free machine takes, or briefly waits for, the operation that ranks first.
//!
//! An operation is timed as soon as it is taken, with its true duration. Choices see such times only through a
//! [`forecast::Forecast`], which hides what has not happened yet. `docs/dispatch.md` states the rule for users.

mod choose;
mod critical;
mod floor;
mod forecast;
mod layout;
mod queue;
mod simulation;
mod take;
mod units;

use std::borrow::Cow;

use self::floor::Floor;
pub use self::layout::Layout;
use self::simulation::Simulation;
use super::run::{Performed, Run, charged_ends, completions, pin_delay};
use super::scenarios::Scenarios;
use super::timing::Span;
use crate::model::{Instance, Objective, Operation, Plan, PlanParts, Policy, Ties, moved};

/// About how long a run takes: for each operation, for each of its options, and for each machine that may wait for a
/// unit that it gives back. They come from plants of 40 to 800 jobs.
const OPERATION_NANOSECONDS: f64 = 500.0;
const OPTION_NANOSECONDS: f64 = 10.0;
const RIVAL_NANOSECONDS: f64 = 150.0;

pub struct Dispatch<'a> {
    /// These two are its own where the policy freezes work that the instance does not.
    instance: Cow<'a, Instance>,
    layout: Cow<'a, Layout>,
    policy: Policy,
    floor: Floor,
    /// These two are those of the run on mean durations, which is the schedule that people are shown.
    moved: usize,
    pub pin_delay: f64,
}

impl<'a> Dispatch<'a> {
    pub fn new(instance: &'a Instance, layout: &'a Layout, policy: Policy) -> Self {
        let (mut instance, mut layout) = (Cow::Borrowed(instance), Cow::Borrowed(layout));
        if policy.frozen.iter().any(|own| instance.operations[own.operation].frozen_rank.is_none()) {
            instance.to_mut().freeze_work(&policy.frozen);
            layout = Cow::Owned(Layout::new(&instance));
        }
        let floor = Floor::new(&instance, &layout);
        let mut dispatch = Self { instance, layout, policy, floor, moved: 0, pin_delay: 0.0 };
        dispatch.revise(|_| ());
        dispatch
    }

    pub fn revise(&mut self, change: impl FnOnce(&mut Policy)) {
        change(&mut self.policy);
        if self.instance.previous.is_none() && !self.layout.has_timed_pins {
            return;
        }
        simulate(&self.instance, &self.layout, &self.policy, &self.layout.mean_durations, &mut self.floor);
        let assignments = self.floor.taken.iter().map(|taken| (taken.operation, taken.option.machine));
        let orders = Plan::from_assignments(self.instance.machines.len(), assignments);
        self.moved = moved(&self.instance, |machine| orders.sequence(machine));
        self.pin_delay = pin_delay(&self.instance, self.spans());
    }

    pub fn completions(&self) -> impl Iterator<Item = f64> {
        completions(&self.instance, self.spans())
    }

    /// That of the last run.
    pub fn cost(&self, objective: Objective) -> f64 {
        let tally = objective.tally(&self.instance.jobs, self.completions());
        self.plan_parts().cost_of_run(&self.instance, &objective, tally)
    }

    pub fn costs_and_ties(&mut self, objective: Objective, scenarios: &Scenarios) -> (Vec<f64>, Ties) {
        let run = |durations| {
            self.play(durations);
            let for_ties = Objective::WEIGHTED_TARDINESS.tally(&self.instance.jobs, self.completions());
            [self.cost(objective), for_ties.job_costs, for_ties.makespan, self.floor.setup_time]
        };
        let runs: Vec<_> = scenarios.iter().map(run).collect();
        let [costs, rest @ ..] = [0, 1, 2, 3].map(|figure| runs.iter().map(|run| run[figure]).collect::<Vec<_>>());
        let [weighted_tardiness, makespan, setup_time] = rest.map(|values| scenarios.weigh(&values).expected());
        (costs, Ties { pin_delay: self.pin_delay, moved: self.moved as f64, weighted_tardiness, makespan, setup_time })
    }

    /// About how long one run takes.
    pub fn nanoseconds(instance: &Instance) -> f64 {
        let of_operation = |operation: &Operation| {
            let has_needs = !instance.demands[operation.options[0].demand].needs.is_empty();
            let rivals = if has_needs { instance.machines.len().min(instance.operations.len()) + 1 } else { 0 };
            OPERATION_NANOSECONDS
                + OPTION_NANOSECONDS * operation.options.len() as f64
                + RIVAL_NANOSECONDS * rivals as f64
        };
        instance.operations.iter().map(of_operation).sum::<f64>() + OPTION_NANOSECONDS * instance.machines.len() as f64
    }
}

impl Run for Dispatch<'_> {
    fn play(&mut self, durations: &[f64]) {
        simulate(&self.instance, &self.layout, &self.policy, durations, &mut self.floor);
    }

    fn spans(&self) -> &[Span] {
        &self.floor.spans
    }

    fn plan_parts(&self) -> PlanParts {
        PlanParts { moved: self.moved, setup_time: self.floor.setup_time, option_cost: self.floor.option_cost }
    }

    fn visit_work(&self, _: &[f64], visit: &mut dyn FnMut(usize, usize, f64)) {
        self.floor
            .taken
            .iter()
            .for_each(|taken| visit(taken.operation, taken.option.machine, taken.setup + taken.work));
    }

    fn critical(&self, objective: Objective, _: &[f64]) -> Vec<bool> {
        let mut critical = charged_ends(&self.instance, objective, self.spans());
        critical::trace(&self.layout, &self.floor, &mut critical);
        critical
    }

    fn performed(&self) -> Vec<Performed> {
        let performed = self.floor.taken.iter().map(|taken| Performed {
            operation: taken.operation,
            option: taken.option,
            choice: taken.choice,
            units: self.floor.holds[taken.holds.clone()].iter().map(|hold| hold.unit as usize).collect(),
            not_before: Some(self.policy.ranks[taken.operation].not_before)
                .filter(|&time| time > 0.0 && !self.instance.operations[taken.operation].is_running()),
            setup: taken.setup,
            setup_start: self.floor.times[taken.operation].setup_start,
        });
        performed.collect()
    }
}

fn simulate(instance: &Instance, layout: &Layout, policy: &Policy, durations: &[f64], floor: &mut Floor) {
    Simulation { instance, layout, policy, durations, floor, now: instance.now.unwrap_or(0.0) }.run();
}
