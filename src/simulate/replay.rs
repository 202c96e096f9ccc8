//! The plain replay: one scenario at a time, in 64 bits. It defines what a plan costs.

use super::scenarios::Scenarios;
use super::terms::{Span, Terms};
use crate::model::{Instance, Objective, Plan, is_close};

/// The span of every operation in one scenario.
pub type Timeline = Vec<Span>;

/// A plan, prepared for being played many times.
pub struct Replay<'a> {
    instance: &'a Instance,
    steps: Vec<Step<'a>>,
    has_plain_times: bool,
    pub change_cost: f64,
}

/// An operation, with what it waits for.
pub struct Step<'a> {
    pub operation: usize,
    /// An index into the durations.
    pub duration: usize,
    pub machine: usize,
    pub terms: Terms<'a>,
    /// When the job and the machine are first free.
    pub release: f64,
    pub now: f64,
    pub in_job: Option<usize>,
    pub on_machine: Option<usize>,
}

impl Step<'_> {
    /// When its job is ready for it, and when its machine is free to set up.
    #[inline]
    pub fn waits(&self, timeline: &Timeline) -> [f64; 2] {
        let end = |previous: usize| timeline[previous].end;
        [self.in_job.map_or(self.release, end), self.on_machine.map_or(self.now, end)]
    }
}

impl<'a> Replay<'a> {
    pub fn new(instance: &'a Instance, plan: &Plan) -> Self {
        let mut last_on = vec![None; instance.machines.len()];
        let step = |(operation, machine): (usize, usize)| Step {
            operation,
            duration: instance.operations[operation].option_on(machine).expect("plans use allowed machines").duration,
            machine,
            terms: Terms::of(instance, operation, machine, last_on[machine]),
            release: instance.job_of(operation).release,
            now: instance.now.unwrap_or(0.0),
            in_job: instance.previous_in_job(operation),
            on_machine: last_on[machine].replace(operation),
        };
        let steps: Vec<_> = plan.dispatch_order(instance).into_iter().map(step).collect();
        assert_eq!(steps.len(), instance.operations.len(), "plans hold every operation and never deadlock");
        Self { instance, steps, has_plain_times: instance.has_plain_times(), change_cost: plan.change_cost(instance) }
    }

    /// In an order in which nothing comes before what it waits for.
    pub fn steps(&self) -> &[Step<'a>] {
        &self.steps
    }

    pub fn play(&self, durations: &[f64], timeline: &mut Timeline) {
        timeline.resize(self.steps.len(), Span::default());
        for step in &self.steps {
            let ([job_ready, machine_free], duration) = (step.waits(timeline), durations[step.duration]);
            timeline[step.operation] = if self.has_plain_times {
                let start = job_ready.max(machine_free);
                Span { start, end: start + duration }
            } else {
                step.terms.time(job_ready, machine_free, duration)
            };
        }
    }

    pub fn completions(&self, timeline: &Timeline) -> impl Iterator<Item = f64> {
        self.instance.jobs.iter().map(|job| job.last_operation().map_or(job.release, |last| timeline[last].end))
    }

    pub fn cost(&self, objective: Objective, timeline: &Timeline) -> f64 {
        objective.cost(&self.instance.jobs, self.completions(timeline)) + self.change_cost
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
        let makespan = self.completions(timeline).fold(0.0, f64::max);
        for job in &self.instance.jobs {
            let Some(last) = job.last_operation() else { continue };
            let end = timeline[last].end;
            critical[last] = match objective {
                Objective::Makespan => is_close(end, makespan),
                Objective::WeightedCompletion => job.weight > 0.0,
                _ => objective.job_cost(job, end) > 0.0 && !job.due.is_some_and(|due| is_close(due, end)),
            };
        }
        for step in self.steps.iter().rev() {
            if critical[step.operation] {
                let [job_ready, machine_free] = step.waits(timeline);
                let set_up = step.terms.set_up(machine_free).end;
                for (previous, wait) in [(step.in_job, job_ready), (step.on_machine, set_up)] {
                    previous.inspect(|&previous| critical[previous] |= is_close(wait, job_ready.max(set_up)));
                }
            }
        }
        critical
    }
}
