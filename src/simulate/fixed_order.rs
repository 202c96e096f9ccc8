//! The runs of a plan whose orders are fixed.

use super::replay::{Replay, Timeline};
use super::run::{Performed, Run};
use super::timing::Span;
use crate::model::{Instance, Objective, Plan, PlanParts};

pub struct FixedOrder<'a> {
    instance: &'a Instance,
    plan: &'a Plan,
    replay: Replay<'a>,
    timeline: Timeline,
}

impl<'a> FixedOrder<'a> {
    pub fn new(instance: &'a Instance, plan: &'a Plan) -> Self {
        Self { instance, plan, replay: Replay::new(instance, plan), timeline: Timeline::new() }
    }
}

impl Run for FixedOrder<'_> {
    fn play(&mut self, durations: &[f64]) {
        self.replay.play(durations, &mut self.timeline);
    }

    fn spans(&self) -> &[Span] {
        &self.timeline
    }

    fn plan_parts(&self) -> PlanParts {
        self.replay.plan_parts
    }

    fn visit_work(&self, durations: &[f64], visit: &mut dyn FnMut(usize, usize, f64)) {
        for step in self.replay.steps() {
            let work = step.timing.work_from(self.timeline[step.operation].start, durations[step.duration]);
            visit(step.operation, step.machine, step.timing.setup + work);
        }
    }

    fn critical(&self, objective: Objective, durations: &[f64]) -> Vec<bool> {
        self.replay.critical(objective, durations, &self.timeline)
    }

    fn performed(&self) -> Vec<Performed> {
        let Self { instance, plan, replay, timeline } = self;
        let mut steps: Vec<_> = replay.steps().iter().collect();
        let holds = if plan.units.is_empty() { Vec::new() } else { plan.holds(instance) };
        if !holds.is_empty() {
            steps.sort_unstable_by_key(|step| step.operation);
            steps = replay.list(plan, timeline).into_iter().map(|operation| steps[operation]).collect();
        }
        let performed = steps.into_iter().map(|step| Performed {
            operation: step.operation,
            option: plan.option(instance, step.operation, step.machine),
            choice: plan.choice(step.operation),
            units: holds.get(step.operation).into_iter().flatten().map(|hold| hold.unit as usize).collect(),
            not_before: plan.held_until(step.operation),
            setup: step.timing.setup,
            setup_start: replay.setup_start(step, timeline),
        });
        performed.collect()
    }
}
