//! The times and the cost of a plan in each scenario. Times count from the first release, in mean durations.

use super::choices::Choices;
use crate::algorithms::linear::{Program, Variable};
use crate::algorithms::problem::Problem;
use crate::model::{Feature, Instance, JobRates, Objective, Operation, Tally};

/// A horizon of more durations than this drowns them in the solver's tolerances, and nothing could be claimed.
const LONGEST_HORIZON: f64 = 1e5;

/// Costs are scaled by at least this much for a unit of time, so that weights of 0 cause no division by 0.
const LEAST_RATE: f64 = 1e-30;

/// A number is `origin + unit * variable`.
#[derive(Clone, Copy)]
pub struct Scale {
    pub origin: f64,
    pub unit: f64,
}

impl Scale {
    pub fn scaled(self, number: f64) -> f64 {
        (number - self.origin) / self.unit
    }

    pub fn in_true_units(self, scaled: f64) -> f64 {
        self.origin + self.unit * scaled
    }
}

pub struct Costs {
    pub scale: Scale,
    /// For each scenario its cost, and a cost that no plan exceeds.
    pub scenarios: Vec<(Variable, f64)>,
    /// Scenario after scenario, each operation's start and end.
    spans: Vec<Vec<[Variable; 2]>>,
}

impl Costs {
    pub fn new(problem: &Problem, choices: &Choices, program: &mut Program) -> Option<Self> {
        let (instance, means) = (problem.instance, &problem.mean_durations);
        let origin = instance.jobs.iter().map(|job| job.release).fold(f64::INFINITY, f64::min);
        let time =
            Scale { origin, unit: (means.iter().sum::<f64>() / means.len().max(1) as f64).max(f64::MIN_POSITIVE) };
        let scale = if problem.objective == Objective::MAKESPAN {
            time
        } else {
            Scale { origin: 0.0, unit: time.unit * problem.objective.largest_rate(instance, time.unit).max(LEAST_RATE) }
        };
        let mut costs = Self { scale, scenarios: Vec::new(), spans: Vec::new() };
        for (durations, &lower_bound) in problem.scenarios.iter().zip(problem.lower_bounds()) {
            let latest = latest_end(instance, durations);
            let horizon = Some(time.scaled(latest)).filter(|&horizon| horizon <= LONGEST_HORIZON)?;
            let ceiling = scale.scaled(highest_cost(problem, origin, latest));
            let cost = program.real(0.0, scale.scaled(lower_bound).min(ceiling)..)?;
            let mut scenario = Scenario { instance, choices, program, durations, time, horizon, spans: Vec::new() };
            if problem.is_load_balancing() {
                scenario.add_loads(cost)?;
            } else {
                scenario.add_operations()?;
                if problem.features.has(Feature::Earliness) {
                    scenario.forbid_idling()?;
                }
                scenario.add_cost(problem.objective, scale, cost)?;
            }
            costs.spans.push(scenario.spans);
            costs.scenarios.push((cost, ceiling));
        }
        Some(costs)
    }

    /// Rises along every machine and every route.
    pub fn middle_of(&self, operation: usize, point: &[f64]) -> f64 {
        self.spans.iter().filter_map(|spans| spans.get(operation)).flatten().map(|time| point[time.index()]).sum()
    }
}

/// No plan ends later than all operations would, one after the other.
fn latest_end(instance: &Instance, durations: &[f64]) -> f64 {
    let longest = instance
        .operations
        .iter()
        .map(|operation| operation.options.iter().map(|option| durations[option.duration]).fold(0.0, f64::max));
    let last_release = instance.jobs.iter().map(|job| job.release).fold(0.0, f64::max);
    (last_release + longest.sum::<f64>()) * 10_f64.powf(instance.digits_of_growth())
}

/// No plan costs more whose jobs all end between these two times.
fn highest_cost(Problem { instance, objective, .. }: &Problem, earliest: f64, latest: f64) -> f64 {
    let rates = instance.jobs.iter().map(|job| objective.rates(job));
    let tally = rates
        .fold(Tally::default(), |tally, rates| tally.with_job(latest, rates.cost(latest).max(rates.cost(earliest))));
    let dearest = |work: &Operation| work.options.iter().map(|option| option.cost).fold(0.0, f64::max);
    tally.cost(objective.makespan) + objective.option_cost * instance.operations.iter().map(dearest).sum::<f64>()
}

struct Scenario<'a> {
    instance: &'a Instance,
    choices: &'a Choices,
    program: &'a mut Program,
    durations: &'a [f64],
    time: Scale,
    horizon: f64,
    spans: Vec<[Variable; 2]>,
}

impl Scenario<'_> {
    fn add_loads(&mut self, makespan: Variable) -> Option<()> {
        for machine in 0..self.instance.machines.len() {
            let work = self.instance.operations.iter().zip(&self.choices.options);
            let load = work.map(|(operation, taken)| {
                (taken[machine], -self.durations[operation.options[machine].duration] / self.time.unit)
            });
            self.program.require(load.chain([(makespan, 1.0)]), 0.0..)?;
        }
        Some(())
    }

    fn add_operations(&mut self) -> Option<()> {
        let Scale { origin, unit } = self.time;
        for (index, (operation, taken)) in self.instance.operations.iter().zip(&self.choices.options).enumerate() {
            let job = self.instance.job_of(index);
            let start = self.program.real(0.0, self.time.scaled(job.release)..=self.horizon)?;
            let end = self.program.real(0.0, 0.0..=self.horizon)?;
            let work = operation
                .options
                .iter()
                .zip(taken)
                .map(|(option, &taken)| (taken, -self.durations[option.duration] / unit));
            let aged = job.deterioration * origin / unit;
            self.program.require(work.chain([(end, 1.0), (start, -1.0 - job.deterioration)]), aged..=aged)?;
            for previous in self.instance.predecessors(index) {
                self.program.require([(start, 1.0), (self.spans[previous][1], -1.0)], 0.0..)?;
            }
            self.spans.push([start, end]);
        }
        for (&(earlier, later), &precedes) in &self.choices.precedes {
            self.program.require(
                [(self.spans[later][0], 1.0), (self.spans[earlier][1], -1.0), (precedes, -self.horizon)],
                -self.horizon..,
            )?;
        }
        Some(())
    }

    /// Where being late pays, each start must also be no later than one of the things that it waits for.
    fn forbid_idling(&mut self) -> Option<()> {
        let mut causes = vec![Vec::new(); self.spans.len()];
        let mut add_cause = |program: &mut Program, operation: usize, end: Option<Variable>, offset: f64| {
            let decides = program.binary(0.0)?;
            let idle = [(self.spans[operation][0], 1.0), (decides, self.horizon)]
                .into_iter()
                .chain(end.map(|end| (end, -1.0)));
            program.require(idle, ..=offset + self.horizon)?;
            causes[operation].push((decides, 1.0));
            Some(decides)
        };
        for operation in 0..self.spans.len() {
            let in_job = self.instance.previous_in_job(operation).map(|previous| self.spans[previous][1]);
            let release =
                if in_job.is_some() { 0.0 } else { self.time.scaled(self.instance.job_of(operation).release) };
            add_cause(self.program, operation, in_job, release)?;
        }
        for (&(earlier, later), &precedes) in &self.choices.precedes {
            let decides = add_cause(self.program, later, Some(self.spans[earlier][1]), 0.0)?;
            self.program.require([(decides, 1.0), (precedes, -1.0)], ..=0.0)?;
        }
        causes.into_iter().try_for_each(|causes| self.program.require(causes, 1.0..).map(drop))
    }

    /// `cost` is at least the sum of the objective's terms.
    fn add_cost(&mut self, objective: Objective, scale: Scale, cost: Variable) -> Option<()> {
        let per_time = self.time.unit / scale.unit;
        let mut terms = vec![(cost, 1.0)];
        let makespan = if objective.makespan > 0.0 { Some(self.program.real(0.0, 0.0..)?) } else { None };
        terms.extend(makespan.map(|makespan| (makespan, -objective.makespan * per_time)));
        for job in &self.instance.jobs {
            let end = match job.last_operation() {
                Some(last) => self.spans[last][1],
                None => self.program.real(0.0, self.time.scaled(job.release)..=self.time.scaled(job.release))?,
            };
            if let Some(makespan) = makespan {
                self.program.require([(makespan, 1.0), (end, -1.0)], 0.0..)?;
            }
            for (slope, zero_at) in hinges(objective.rates(job)) {
                let (term, slope) = (self.program.real(0.0, 0.0..)?, slope * per_time);
                self.program.require([(term, 1.0), (end, -slope)], -slope * self.time.scaled(zero_at)..)?;
                terms.push((term, -1.0));
            }
        }
        for (operation, taken) in self.instance.operations.iter().zip(&self.choices.options) {
            let options = operation.options.iter().zip(taken);
            terms.extend(options.map(|(option, &taken)| (taken, -objective.option_cost * option.cost / scale.unit)));
        }
        self.program.require(terms, scale.scaled(objective.makespan * self.time.origin)..).map(drop)
    }
}

/// A job's cost is the sum of these lines, each cut off at 0. Each has its slope and the time at which it is 0.
fn hinges(rates: JobRates<f64>) -> impl Iterator<Item = (f64, f64)> {
    let lines = [(rates.completion, rates.origin), (rates.tardiness, rates.due), (-rates.earliness, rates.due)];
    lines.into_iter().filter(|&(slope, _)| slope != 0.0)
}
