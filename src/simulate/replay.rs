//! The plain replay: one scenario at a time, in 64 bits. It defines what a plan costs.

use super::graph::{Graph, Node};
use super::scenarios::Scenarios;
use super::timing::{AlwaysOpen, ExactTiming, Hours, Span, Timing};
use crate::model::{Instance, Objective, Plan, PlanParts, Tally, Ties, is_close};

/// The span of every operation in one scenario.
pub type Timeline = Vec<Span>;

/// A plan, prepared for being played many times.
pub struct Replay<'a> {
    instance: &'a Instance,
    steps: Vec<Step<'a>>,
    needs: Needs,
    pub plan_parts: PlanParts,
}

/// How much of the timing rule a plan's steps need. The rule is compiled once for each case, without the rest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Needs {
    DurationsOnly,
    SetupsOrDeterioration,
    Calendars,
}

impl Needs {
    fn of(timing: ExactTiming) -> Self {
        match timing {
            Timing { hours: Some(_), .. } => Self::Calendars,
            Timing { setup: 0.0, deterioration: 0.0, hours: None } => Self::DurationsOnly,
            Timing { hours: None, .. } => Self::SetupsOrDeterioration,
        }
    }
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
    pub fn waits(&self, timeline: &[Span]) -> [f64; 2] {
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
        let steps: Vec<_> = graph.nodes.into_iter().map(step).collect();
        let needs = steps.iter().map(|step| Needs::of(step.timing)).fold(Needs::DurationsOnly, Needs::max);
        Self { instance, steps, needs, plan_parts: PlanParts::of(instance, plan) }
    }

    /// In an order in which nothing comes before what it waits for.
    pub fn steps(&self) -> &[Step<'a>] {
        &self.steps
    }

    pub fn play(&self, durations: &[f64], timeline: &mut Timeline) {
        timeline.resize(self.steps.len(), Span::default());
        match self.needs {
            Needs::DurationsOnly => self.play_with(durations, timeline, |_| Timing::PLAIN),
            Needs::SetupsOrDeterioration => self.play_with(durations, timeline, |timing| timing.with_hours(AlwaysOpen)),
            Needs::Calendars => self.play_with(durations, timeline, |timing| timing),
        }
    }

    fn play_with<H: Hours<f64>>(
        &self,
        durations: &[f64],
        timeline: &mut [Span],
        narrow: impl Fn(ExactTiming<'a>) -> Timing<f64, H>,
    ) {
        for step in &self.steps {
            let [job_ready, machine_free] = step.waits(timeline);
            timeline[step.operation] = narrow(step.timing).span(job_ready, machine_free, durations[step.duration]);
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
            // One pass over the jobs serves both tallies, whose sums then do not wait for each other.
            let (mut own, mut for_ties) = (Tally::default(), Tally::default());
            for (job, end) in self.instance.jobs.iter().zip(self.completions(timeline)) {
                own = own.with_job(end, objective.rates(job).cost(end));
                for_ties = for_ties.with_job(end, Objective::WEIGHTED_TARDINESS.rates(job).cost(end));
            }
            tardiness.push(for_ties.job_costs);
            makespans.push(own.makespan);
            self.cost_of(objective, own)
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::samples::{self, TINY};

    #[test]
    fn each_narrowed_form_of_the_timing_rule_gives_the_times_of_the_whole_rule() {
        let mut seen = std::collections::BTreeSet::new();
        for seed in 0..60 {
            let instance = samples::any_floor(seed, TINY);
            let scenarios = Scenarios::listed(&instance);
            for plan in samples::all_plans(&instance).iter().take(5) {
                let narrowed = Replay::new(&instance, plan);
                let whole = Replay { needs: Needs::Calendars, ..Replay::new(&instance, plan) };
                let (mut found, mut expected) = (Timeline::new(), Timeline::new());
                narrowed.play(scenarios.durations(0), &mut found);
                whole.play(scenarios.durations(0), &mut expected);
                assert_eq!(found, expected, "seed {seed}");
                seen.insert(narrowed.needs);
            }
        }
        assert_eq!(seen.len(), 3);
    }
}
