//! The plain replay: one scenario at a time, in 64 bits. It defines what a plan costs.

use super::scenarios::Scenarios;
use super::terms::{Span, Terms};
use crate::model::{Instance, Objective, Plan, is_close};

/// The span of every operation in one scenario.
pub type Timeline = Vec<Span>;

/// A plan, prepared for being played many times.
pub struct Replay<'a> {
    instance: &'a Instance,
    steps: Vec<Step>,
}

/// An operation, with what it waits for.
pub struct Step {
    pub operation: usize,
    /// An index into the durations.
    pub duration: usize,
    pub terms: Terms,
    pub release: f64,
    pub in_job: Option<usize>,
    pub on_machine: Option<usize>,
}

impl<'a> Replay<'a> {
    pub fn new(instance: &'a Instance, plan: &Plan) -> Self {
        let mut last_on = vec![None; instance.machines.len()];
        let step = |(operation, machine): (usize, usize)| Step {
            operation,
            duration: instance.operations[operation].option_on(machine).expect("plans use allowed machines").duration,
            terms: Terms::of(instance, operation),
            release: instance.job_of(operation).release,
            in_job: instance.previous_in_job(operation),
            on_machine: last_on[machine].replace(operation),
        };
        let steps: Vec<_> = plan.dispatch_order(instance).into_iter().map(step).collect();
        assert_eq!(steps.len(), instance.operations.len(), "plans hold every operation and never deadlock");
        Self { instance, steps }
    }

    /// In an order in which nothing comes before what it waits for.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    pub fn play(&self, durations: &[f64], timeline: &mut Timeline) {
        timeline.resize(self.steps.len(), Span::default());
        for step in &self.steps {
            let job_ready = step.in_job.map_or(step.release, |previous| timeline[previous].end);
            let machine_free = step.on_machine.map_or(0.0, |previous| timeline[previous].end);
            timeline[step.operation] = step.terms.time(job_ready, machine_free, durations[step.duration]);
        }
    }

    pub fn completions(&self, timeline: &Timeline) -> impl Iterator<Item = f64> {
        self.instance.jobs.iter().map(|job| job.last_operation().map_or(job.release, |last| timeline[last].end))
    }

    pub fn cost(&self, objective: Objective, timeline: &Timeline) -> f64 {
        objective.cost(&self.instance.jobs, self.completions(timeline))
    }

    pub fn costs(&self, objective: Objective, scenarios: &Scenarios) -> Vec<f64> {
        let mut timeline = Timeline::new();
        let cost = |durations| {
            self.play(durations, &mut timeline);
            self.cost(objective, &timeline)
        };
        scenarios.iter().map(cost).collect()
    }

    /// Marks the operations that decide the cost: those on an unbroken chain to a completion that is charged for.
    pub fn critical(&self, objective: Objective, timeline: &Timeline) -> Vec<bool> {
        let mut critical = vec![false; timeline.len()];
        let cost = self.cost(objective, timeline);
        for job in &self.instance.jobs {
            let Some(last) = job.last_operation() else { continue };
            let end = timeline[last].end;
            critical[last] = match objective {
                Objective::Makespan => is_close(end, cost),
                Objective::WeightedCompletion => job.weight > 0.0,
                _ => objective.job_cost(job, end) > 0.0 && !job.due.is_some_and(|due| is_close(due, end)),
            };
        }
        for step in self.steps.iter().rev() {
            if critical[step.operation] {
                for previous in [step.in_job, step.on_machine].into_iter().flatten() {
                    critical[previous] |= is_close(timeline[previous].end, timeline[step.operation].start);
                }
            }
        }
        critical
    }
}
