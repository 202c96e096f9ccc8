//! Turns parameters into a policy: apparent tardiness cost with setups, with a price for each work centre's time.

use std::collections::HashMap;
use std::sync::Arc;

use super::parameters::{Constants, Parameters, Shape};
use crate::algorithms::dispatch::urgent_paths;
use crate::algorithms::problem::Problem;
use crate::model::{Instance, MachineOption, Plan, PlannedOption, PlannedWork, Policy, Rank, Rates, list_order};
use crate::simulate::{FixedOrder, Run};

/// What one step changes: the logarithm of a work centre's figures, a job's priority, its lead in typical durations,
/// and an operation's priority.
const CENTRE_STEP: f64 = 0.15;
const BOOST_STEP: f64 = 0.25;
pub const LEAD_STEP: f64 = 1.5;
const OPERATION_STEP: f64 = 0.15;
/// Stands for a weight or a time of 0, which has no logarithm, as a share of the usual one.
const TINY: f64 = 1e-6;
/// What work gains that a pin with a time waits for, which puts it before all other.
const PIN_BOOST: f64 = 30.0;
/// No number of a policy is larger, so that an evaluation can read it.
const LARGEST: f64 = 1e30;

pub struct Family<'a> {
    pub problem: &'a Problem<'a>,
    pub shape: Shape,
    /// Each job's cost of delay, as a multiple of the mean.
    pub weights: Vec<f64>,
    /// The mean of the operations' planned durations, which is the unit of the parameters.
    typical: f64,
    /// With no operation before those that wait for it.
    backwards: Vec<Step>,
    /// For each machine, its place among the work centres that have work.
    centres: Vec<Option<usize>>,
    planned: Arc<[PlannedWork]>,
    has_guide: bool,
}

/// An operation, with its times in typical durations.
struct Step {
    operation: usize,
    centre: usize,
    /// The job that it is most urgent for, and the next operation on its way there.
    customer: usize,
    next: Option<usize>,
    duration: f64,
    lag: f64,
    log_duration: f64,
    /// The logarithm of its customer's weight, with the boost of a pin.
    base: f64,
    guided_start: f64,
}

impl<'a> Family<'a> {
    pub fn new(problem: &'a Problem<'a>, on_means: &Problem, guide: Option<&Plan>) -> Self {
        let (instance, layout, means) = (problem.instance, problem.layout(), &on_means.mean_durations);
        let shortest =
            |options: &[MachineOption]| options.iter().map(|option| means[option.duration]).fold(f64::MAX, f64::min);
        let durations: Vec<_> = instance.operations.iter().map(|operation| shortest(&operation.options)).collect();
        let typical =
            Some(durations.iter().sum::<f64>() / durations.len() as f64).filter(|mean| mean.is_normal()).unwrap_or(1.0);
        let costs_of_delay = costs_of_delay(problem, typical);
        let mean_cost = costs_of_delay.iter().sum::<f64>() / costs_of_delay.len() as f64;
        let weight = |cost: &f64| if mean_cost > 0.0 { (cost / mean_cost).max(TINY) } else { 1.0 };
        let weights: Vec<f64> = costs_of_delay.iter().map(weight).collect();
        let (paths, guided_starts) = (urgent_paths(on_means), guide.map(|plan| starts_on_means(instance, plan, means)));
        let (mut places, mut feeds_pin) = (HashMap::new(), vec![false; durations.len()]);
        let step = |operation: usize| {
            let (own, path, count) = (&layout.steps[operation], paths[operation], places.len());
            feeds_pin[operation] = instance.operations[operation].pinned_at.is_some()
                || own.followers.iter().any(|&(follower, _)| feeds_pin[follower]);
            let link =
                own.followers.iter().find(|&&(follower, _)| Some(follower) == path.next).and_then(|&(_, link)| link);
            Step {
                operation,
                centre: *places.entry(own.centre).or_insert(count),
                customer: path.customer,
                next: path.next,
                duration: durations[operation] / typical,
                lag: link.map_or(0.0, |link| link.lag / typical),
                log_duration: (durations[operation] / typical).max(TINY).ln(),
                base: weights[path.customer].ln() + if feeds_pin[operation] { PIN_BOOST } else { 0.0 },
                guided_start: guided_starts.as_ref().map_or(0.0, |starts| starts[operation] / typical),
            }
        };
        let backwards = list_order(instance, (0..durations.len()).collect()).into_iter().rev().map(step).collect();
        let plan_work = |(operation, &duration): (usize, &f64)| {
            let cost_of_delay = mean_cost.max(f64::MIN_POSITIVE) * weights[paths[operation].customer];
            planned_work(on_means, operation, duration, cost_of_delay)
        };
        Self {
            problem,
            shape: Shape::new(places.len(), weights.len(), durations.len()),
            planned: durations.iter().enumerate().map(plan_work).collect(),
            weights,
            typical,
            backwards,
            centres: layout.centres[..instance.machines.len()]
                .iter()
                .map(|centre| places.get(centre).copied())
                .collect(),
            has_guide: guide.is_some(),
        }
    }

    /// Rules that suit the objective, the most likely first. Never empty.
    pub fn starts(&self) -> Vec<Parameters> {
        let objective = self.problem.objective;
        let apparent_tardiness_cost = Constants {
            duration: 0.3,
            work_left: 0.4,
            follow: 0.002,
            lead: 0.0,
            allowance: 2.0,
            hold: 3.0,
            slack: 0.1,
            setup: 6.0,
            wait: 12.0,
            slowness: 3.0,
            batch: 0.04,
            look_ahead: 1.0,
            detour: 0.6,
        };
        let least_slack = Constants { work_left: 0.1, slack: 0.4, setup: 15.0, wait: 30.0, ..apparent_tardiness_cost };
        let least_work_left = Constants { work_left: 1.0, slack: 0.0, ..apparent_tardiness_cost };
        // On parallel machines this is longest processing time first.
        let most_work_left = Constants { duration: 0.0, work_left: -4.0, wait: 10.0, ..least_work_left };
        let rules = [
            (apparent_tardiness_cost, objective.needs_due_dates()),
            (least_slack, objective.needs_due_dates()),
            (least_work_left, objective.charges_jobs()),
            (most_work_left, objective.makespan > 0.0 || !objective.charges_jobs()),
        ];
        let mut rules: Vec<_> = rules.into_iter().filter_map(|(rule, suits)| suits.then_some(rule)).collect();
        if self.has_guide {
            let first = rules[0];
            let guided =
                [0.05, 0.2, 1.0].map(|follow| Constants { follow, setup: first.setup + 4.0 * follow, ..first });
            // This one keeps the guide's order wherever that means little waiting.
            let faithful = Constants { follow: 10.0, setup: 2.0, wait: 5.0, look_ahead: 3.0, ..first };
            rules.splice(1..1, guided.into_iter().chain([faithful]));
        }
        rules.into_iter().map(|rule| Parameters::new(rule, &self.shape)).collect()
    }

    pub fn policy(&self, parameters: &Parameters) -> Policy {
        let ranks = vec![Rank::default(); self.backwards.len()];
        let mut policy = Policy {
            rates: Rates::default(),
            setup_rates: Vec::new(),
            ranks,
            planned: self.planned.clone(),
            frozen: self.problem.instance.frozen_work(),
        };
        self.fill_in(parameters, &mut policy, &mut Vec::new());
        policy
    }

    /// `rests` is room to work in.
    pub fn fill_in(&self, parameters: &Parameters, policy: &mut Policy, rests: &mut Vec<[f64; 2]>) {
        let (constants, typical, problem) = (parameters.constants(), self.typical, self.problem);
        let rate = |constant: f64| (constant / typical).min(LARGEST);
        policy.rates = Rates {
            slack: rate(constants.slack),
            wait: rate(constants.wait),
            slowness: rate(constants.slowness),
            batch: constants.batch,
            look_ahead: (constants.look_ahead * typical).min(LARGEST),
            detour: constants.detour,
        };
        let factors: Vec<f64> =
            self.shape.centres.clone().map(|index| (CENTRE_STEP * parameters.step(index)).exp()).collect();
        let (of_centres, _) = factors.as_chunks::<3>();
        policy.setup_rates.clear();
        let setup_factor = |centre: &Option<usize>| centre.map_or(1.0, |centre| of_centres[centre][0]);
        policy.setup_rates.extend(self.centres.iter().map(|centre| rate(constants.setup * setup_factor(centre))));
        rests.resize(self.backwards.len(), [0.0; 2]);
        for step in &self.backwards {
            let ([_, price, congestion], job) = (of_centres[step.centre], &problem.instance.jobs[step.customer]);
            let [work, time] = step.next.map_or([0.0; 2], |next| rests[next]);
            let (work, time) =
                (work + price * step.duration, time + step.lag + constants.allowance * congestion * step.duration);
            rests[step.operation] = [work, time];
            let [boost, lead] = [0, 1].map(|own| parameters.step(self.shape.jobs.start + 2 * step.customer + own));
            let boosts =
                BOOST_STEP * boost + OPERATION_STEP * parameters.step(self.shape.operations.start + step.operation);
            let priority = step.base + boosts
                - constants.duration * step.log_duration
                - constants.work_left * f64::from((work.max(TINY) as f32).ln())
                - constants.follow * step.guided_start;
            let due = job.due.filter(|_| constants.slack > 0.0);
            let urgent_from = due.map_or(0.0, |due| due - (constants.lead + LEAD_STEP * lead + time) * typical);
            let is_held = problem.objective.holds_back && job.earliness_weight > 0.0;
            let not_before = due
                .filter(|_| is_held)
                .map_or(0.0, |due| (urgent_from - constants.hold * typical).clamp(0.0, due.max(0.0)));
            let [priority, urgent_from] = [priority, urgent_from].map(|number| number.clamp(-LARGEST, LARGEST));
            policy.ranks[step.operation] = Rank { priority, urgent_from, not_before };
        }
    }
}

/// What each job's delay costs for each unit of time, roughly.
fn costs_of_delay(problem: &Problem, typical: f64) -> Vec<f64> {
    let (objective, jobs) = (problem.objective, &problem.instance.jobs);
    let rates = jobs.iter().map(|job| objective.rates(job));
    rates
        .map(|own| own.completion + own.tardiness + own.late / typical + objective.makespan / jobs.len() as f64)
        .collect()
}

fn starts_on_means(instance: &Instance, plan: &Plan, means: &[f64]) -> Vec<f64> {
    let mut run = FixedOrder::new(instance, plan);
    run.play(means);
    run.spans().iter().map(|span| span.start - instance.now.unwrap_or(0.0)).collect()
}

fn planned_work(on_means: &Problem, operation: usize, duration: f64, cost_of_delay: f64) -> PlannedWork {
    let work = &on_means.instance.operations[operation];
    let cheapest = work.options.iter().map(|option| option.cost).fold(f64::INFINITY, f64::min);
    let planned = |(choice, option): (usize, &MachineOption)| PlannedOption {
        machine: option.machine,
        choice,
        duration: on_means.mean_durations[option.duration],
        penalty: (on_means.objective.option_cost * (option.cost - cheapest) / cost_of_delay.max(f64::MIN_POSITIVE))
            .min(LARGEST),
    };
    let all = work.choices().map(planned);
    PlannedWork { duration, options: all.filter(|own| own.duration != duration || own.penalty > 0.0).collect() }
}
