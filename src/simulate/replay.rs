//! The plain replay: one scenario at a time, in 64 bits. It defines what a plan costs.

use super::graph::{Graph, Node};
use super::scenarios::Scenarios;
use super::timing::{ExactTiming, Span};
use crate::model::{Instance, Objective, Plan, PlanParts, Tally, Ties, is_close};

/// The span of every operation in one scenario.
pub type Timeline = Vec<Span>;

/// A plan, prepared for being played many times.
pub struct Replay<'a> {
    instance: &'a Instance,
    steps: Vec<Step<'a>>,
    pub plan_parts: PlanParts,
}

/// A node of the plan's graph, with all that times it.
pub struct Step<'a> {
    pub operation: usize,
    /// An index into the durations.
    pub duration: usize,
    pub machine: usize,
    pub timing: ExactTiming<'a>,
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
        let graph = Graph::new(instance, plan).expect("plans never deadlock");
        let step = |Node { operation, option, in_job, on_machine }| Step {
            operation,
            duration: option.duration,
            machine: option.machine,
            timing: ExactTiming::of(instance, operation, option.machine, on_machine),
            release: instance.job_of(operation).release,
            now: instance.now.unwrap_or(0.0),
            in_job,
            on_machine,
        };
        Self { instance, steps: graph.nodes.into_iter().map(step).collect(), plan_parts: PlanParts::of(instance, plan) }
    }

    /// In an order in which nothing comes before what it waits for.
    pub fn steps(&self) -> &[Step<'a>] {
        &self.steps
    }

    pub fn play(&self, durations: &[f64], timeline: &mut Timeline) {
        timeline.resize(self.steps.len(), Span::default());
        for step in &self.steps {
            let [job_ready, machine_free] = step.waits(timeline);
            timeline[step.operation] = step.timing.span(job_ready, machine_free, durations[step.duration]);
        }
    }

    pub fn completions(&self, timeline: &Timeline) -> impl Iterator<Item = f64> {
        self.instance.jobs.iter().map(|job| job.last_operation().map_or(job.release, |last| timeline[last].end))
    }

    pub fn cost(&self, objective: Objective, timeline: &Timeline) -> f64 {
        self.cost_of(objective, objective.tally(&self.instance.jobs, self.completions(timeline)))
    }

    /// The cost of a run of this plan in which the jobs add up to `tally`.
    pub fn cost_of(&self, objective: Objective, tally: Tally<f64>) -> f64 {
        tally.cost(objective.makespan) + self.plan_parts.cost(self.instance, &objective)
    }

    pub fn costs(&self, objective: Objective, scenarios: &Scenarios) -> Vec<f64> {
        self.in_each(scenarios, |timeline| self.cost(objective, timeline))
    }

    pub fn costs_and_ties(&self, objective: Objective, scenarios: &Scenarios) -> (Vec<f64>, Ties) {
        let (mut tardiness, mut makespans) = (Vec::new(), Vec::new());
        let costs = self.in_each(scenarios, |timeline| {
            let tally = Objective::WEIGHTED_TARDINESS.tally(&self.instance.jobs, self.completions(timeline));
            tardiness.push(tally.job_costs);
            makespans.push(tally.makespan);
            self.cost(objective, timeline)
        });
        let ties = Ties {
            moved: self.plan_parts.moved as f64,
            weighted_tardiness: scenarios.weigh(&tardiness).expected(),
            makespan: scenarios.weigh(&makespans).expected(),
            setup_time: self.plan_parts.setup_time,
        };
        (costs, ties)
    }

    fn in_each(&self, scenarios: &Scenarios, mut read: impl FnMut(&Timeline) -> f64) -> Vec<f64> {
        let mut timeline = Timeline::new();
        let run = |durations| {
            self.play(durations, &mut timeline);
            read(&timeline)
        };
        scenarios.iter().map(run).collect()
    }

    /// Marks the operations that decide the cost: those on an unbroken chain to a completion that is charged for.
    pub fn critical(&self, objective: Objective, timeline: &Timeline) -> Vec<bool> {
        let mut critical = vec![false; timeline.len()];
        let makespan = self.completions(timeline).fold(0.0, f64::max);
        for job in &self.instance.jobs {
            let Some(last) = job.last_operation() else { continue };
            let (end, rates) = (timeline[last].end, objective.rates(job));
            critical[last] = (objective.makespan > 0.0 && is_close(end, makespan))
                || rates.completion > 0.0
                || (rates.cost(end) > 0.0 && !is_close(rates.due, end));
        }
        for step in self.steps.iter().rev() {
            if critical[step.operation] {
                let [job_ready, machine_free] = step.waits(timeline);
                let set_up = step.timing.machine_ready(machine_free);
                for (previous, wait) in [(step.in_job, job_ready), (step.on_machine, set_up)] {
                    if let Some(previous) = previous {
                        critical[previous] |= is_close(wait, job_ready.max(set_up));
                    }
                }
            }
        }
        critical
    }
}
