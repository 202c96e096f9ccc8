//! A plan, played in every scenario, with what the lists of a result need of that.

use super::cost_parts::MeanParts;
use crate::algorithms::Problem;
use crate::model::{Costs, Job, NO_MACHINE, Objective, Wait};
use crate::simulate::{Run, completions};

pub struct Played<'a> {
    problem: &'a Problem<'a>,
    /// Operation after operation, its end in each scenario.
    ends: Vec<f64>,
    last_ends: Vec<f64>,
    pub costs: Vec<f64>,
    pub parts: MeanParts,
    pub criticality: Vec<f64>,
    /// For each machine.
    pub utilisation: Vec<f64>,
    pub bottleneck: Vec<f64>,
}

impl<'a> Played<'a> {
    pub fn new(problem: &'a Problem, run: &mut dyn Run) -> Self {
        let (instance, count) = (problem.instance, problem.scenarios.count());
        let (operations, machines) = (instance.operations.len(), instance.machines.len());
        let zeros = |length| vec![0.0; length];
        let mut played = Self {
            problem,
            ends: zeros(operations * count),
            last_ends: zeros(count),
            costs: zeros(count),
            parts: MeanParts::default(),
            criticality: zeros(operations),
            utilisation: zeros(machines),
            bottleneck: zeros(machines),
        };
        for scenario in 0..count {
            run.play(problem.scenarios.durations(scenario));
            played.add(scenario, run);
        }
        // Sums of probabilities miss 1 by a rounding error, which would show.
        let shares = played.criticality.iter_mut().chain(&mut played.utilisation).chain(&mut played.bottleneck);
        shares.for_each(|share| *share = ((*share * 1e12).round() / 1e12).min(1.0));
        played
    }

    fn add(&mut self, scenario: usize, run: &dyn Run) {
        let Problem { instance, scenarios, objective, .. } = self.problem;
        let (probability, durations) = (scenarios.probabilities()[scenario], scenarios.durations(scenario));
        let critical = run.critical(*objective, durations);
        // Where nothing costs anything, the bottleneck is what holds up the last job.
        let holding_up =
            if critical.contains(&true) { &critical } else { &run.critical(Objective::MAKESPAN, durations) };
        let (mut busy, mut decisive) = (vec![0.0; instance.machines.len()], vec![0.0; instance.machines.len()]);
        run.visit_work(durations, &mut |operation, machine, work| {
            if machine != NO_MACHINE {
                busy[machine] += work;
                decisive[machine] += work * f64::from(holding_up[operation]);
            }
        });
        // These lists are filled in their own order, since the order of the steps would miss the cache.
        for (ends, span) in self.ends.chunks_exact_mut(scenarios.count()).zip(run.spans()) {
            ends[scenario] = span.end;
        }
        for (criticality, &is_critical) in self.criticality.iter_mut().zip(&critical) {
            *criticality += probability * f64::from(is_critical);
        }
        let (completions, parts): (Vec<f64>, _) = (completions(instance, run.spans()).collect(), run.plan_parts());
        self.parts.add_run(probability, &instance.jobs, &completions, parts);
        let tally = objective.tally(&instance.jobs, completions.iter().copied());
        self.costs[scenario] = parts.cost_of_run(instance, objective, tally);
        let (last_end, most) =
            (completions.iter().copied().fold(0.0, f64::max), decisive.iter().copied().fold(0.0, f64::max));
        self.last_ends[scenario] = last_end;
        let sharing = decisive.iter().filter(|&&work| work == most).count() as f64;
        for (index, machine) in instance.machines.iter().enumerate().filter(|&(index, _)| busy[index] > 0.0) {
            self.utilisation[index] +=
                probability * (busy[index] / machine.open_time(instance.now.unwrap_or(0.0), last_end)).clamp(0.0, 1.0);
            self.bottleneck[index] += probability * f64::from(most > 0.0 && decisive[index] == most) / sharing;
        }
    }

    pub fn last_ends(&self) -> Costs<'_> {
        self.problem.scenarios.weigh(&self.last_ends)
    }

    /// When a wait of `job` is over in each scenario. One that waits for no operation has a single, certain end.
    pub fn ends_of_wait(&self, wait: &Wait, job: &Job) -> Vec<f64> {
        let scenarios = 0..if wait.links.is_empty() { 1 } else { self.last_ends.len() };
        scenarios.map(|scenario| wait.end(job.release, |operation| self.ends_of(operation).values[scenario])).collect()
    }

    /// Pairs [`Self::ends_of_wait`] with their probabilities.
    pub fn weigh<'e>(&'e self, ends: &'e [f64]) -> Costs<'e> {
        if ends.len() == 1 { Costs { values: ends, probabilities: &[1.0] } } else { self.problem.scenarios.weigh(ends) }
    }

    pub fn ends_of(&self, operation: usize) -> Costs<'_> {
        let scenarios = &self.problem.scenarios;
        scenarios.weigh(&self.ends[operation * scenarios.count()..][..scenarios.count()])
    }
}
