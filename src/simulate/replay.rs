//! The plain replay: one scenario at a time, in 64 bits. It defines what a plan costs.

use std::ops::Deref;

use super::graph::{Graph, Node};
use super::plant_replay::PlantReplay;
use super::plant_timing::Times;
use super::run::{charged_ends, completions, pin_delay};
use super::scenarios::Scenarios;
use super::timing::{AlwaysOpen, ExactTiming, Hours, Span, Timing};
use crate::model::{Instance, Objective, Plan, PlanParts, Tally, Ties, is_close, moved};

/// The span of every operation in one scenario.
#[derive(Debug, Default, PartialEq)]
pub struct Timeline {
    spans: Vec<Span>,
    /// All their times, where the plan takes the plant's timing rule.
    in_plant: Vec<Times>,
}

impl Timeline {
    pub fn new() -> Self {
        Self::default()
    }
}

impl Deref for Timeline {
    type Target = [Span];

    fn deref(&self) -> &[Span] {
        &self.spans
    }
}

/// A plan, prepared for being played many times.
pub struct Replay<'a> {
    instance: &'a Instance,
    steps: Vec<Step<'a>>,
    needs: Needs,
    /// `None` where the timing rule of chains will do.
    plant: Option<PlantReplay<'a>>,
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

/// A node of the plan's graph, with all that times it in a chain shop. In a plant, `timing` still has its whole setup.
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
        let step = |&Node { operation, option, on_machine }: &Node| Step {
            operation,
            duration: option.duration,
            machine: option.machine,
            timing: ExactTiming::of(instance, operation, option.machine, on_machine),
            release: instance.job_of(operation).release,
            now: instance.now.unwrap_or(0.0),
            in_job: instance.previous_in_job(operation),
            on_machine,
        };
        let mut steps: Vec<_> = graph.nodes.iter().map(step).collect();
        let needs = steps.iter().map(|step| Needs::of(step.timing)).fold(Needs::DurationsOnly, Needs::max);
        if plan.has_only_sequences() && instance.is_chain_shop() {
            return Self { instance, steps, needs, plant: None, plan_parts: PlanParts::of(instance, plan) };
        }
        let plant = PlantReplay::new(instance, plan, &graph.nodes);
        steps.iter_mut().zip(plant.setups()).for_each(|(step, setup)| step.timing.setup = setup);
        let plan_parts = PlanParts {
            moved: moved(instance, |machine| plan.sequence(machine)),
            setup_time: plant.setups().fold(0.0, |total, setup| total + setup),
            option_cost: graph.nodes.iter().fold(0.0, |total, node| total + node.option.cost),
        };
        Self { instance, steps, needs, plant: Some(plant), plan_parts }
    }

    /// In an order in which nothing comes before what it waits for.
    pub fn steps(&self) -> &[Step<'a>] {
        &self.steps
    }

    pub fn play(&self, durations: &[f64], timeline: &mut Timeline) {
        let Timeline { spans: timeline, in_plant } = timeline;
        if let Some(plant) = &self.plant {
            plant.play(durations, in_plant);
            timeline.clear();
            return timeline.extend(in_plant.iter().map(|times| Span { start: times.start, end: times.end }));
        }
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
        completions(self.instance, timeline)
    }

    pub fn setup_start(&self, step: &Step, timeline: &Timeline) -> f64 {
        match self.plant {
            Some(_) => timeline.in_plant[step.operation].setup_start,
            None => step.timing.set_up(step.waits(timeline)[1]).start,
        }
    }

    /// The plan's operations by when they first take their units, as far as its orders allow. Running work goes first.
    pub fn list(&self, plan: &Plan, timeline: &Timeline) -> Vec<usize> {
        let starts = || timeline.iter().map(|span| span.start).collect();
        let claims: Vec<f64> = self.plant.as_ref().map_or_else(starts, |plant| plant.claims(&timeline.in_plant));
        // Times are not negative, so they order as their bits do.
        let rank = |operation: usize| (!self.instance.operations[operation].is_running(), claims[operation].to_bits());
        plan.order_by(self.instance, rank).expect("plans never deadlock")
    }

    fn pin_delay(&self) -> f64 {
        if !self.instance.has_timed_pins() {
            return 0.0;
        }
        let means: Vec<_> = (0..self.instance.durations.len()).map(|row| self.instance.mean_duration(row)).collect();
        let mut timeline = Timeline::new();
        self.play(&means, &mut timeline);
        pin_delay(self.instance, &timeline)
    }

    pub fn cost(&self, objective: Objective, timeline: &Timeline) -> f64 {
        self.cost_of(objective, objective.tally(&self.instance.jobs, self.completions(timeline)))
    }

    /// The cost of a run of this plan in which the jobs add up to `tally`.
    pub fn cost_of(&self, objective: Objective, tally: Tally<f64>) -> f64 {
        self.plan_parts.cost_of_run(self.instance, &objective, tally)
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
            pin_delay: self.pin_delay(),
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
    pub fn critical(&self, objective: Objective, durations: &[f64], timeline: &Timeline) -> Vec<bool> {
        let mut critical = charged_ends(self.instance, objective, timeline);
        if let Some(plant) = &self.plant {
            plant.trace_critical(durations, &timeline.in_plant, &mut critical);
            return critical;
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
