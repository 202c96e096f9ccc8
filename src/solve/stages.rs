//! The stages of a job: a plan for mean durations, the references that the measure needs, and the search itself.

use std::time::Instant;

use super::findings::Findings;
use super::history::{History, OnImprovement};
use super::report::{self, Reporter};
use super::settings::Settings;
use super::solution::Outcome;
use crate::algorithms::{self, AUTO, Algorithm, Cancel, Candidate, Control, Listener, Parameters, Problem, Search};
use crate::model::{Criterion, Instance, Model, Plan, Risk};
use crate::simulate::Scenarios;

/// Each stage's share of the budget that is left when it begins.
mod share {
    pub const BASELINE: f64 = 0.08;
    /// For a reference that the value depends on.
    pub const BEST_EXPECTED: f64 = 0.3;
    pub const SCENARIO_OPTIMA: f64 = 0.5;
    /// For a reference that only gives the range of sensible thresholds.
    pub const RANGE: f64 = 0.08;
}

/// Blocks until the budget ends, the best plan is proven or `cancel` is set, and always returns a plan.
///
/// `on_improvement` is called from the search's threads. Its last call for each threshold holds the returned plan.
pub fn solve(
    instance: &Instance,
    model: &Model,
    settings: &Settings,
    cancel: &Cancel,
    on_improvement: OnImprovement,
) -> Outcome {
    let started = Instant::now();
    settings.run(cancel, |control| {
        let problem = Problem::new(instance, Scenarios::listed(instance), model.objective);
        control.reserve(report::time_for(&problem, 2));
        let mut stages = Stages::new(&problem, model.risk, on_improvement, started);
        let baseline = stages.run(settings, control);
        let Stages { findings, history, .. } = stages;
        let chosen = findings.criteria(model.risk).into_iter().map(|criterion| {
            let best = findings.best(&criterion);
            history.close(criterion.threshold(), findings.score(&criterion, best).value, &best.plan);
            (criterion, best)
        });
        Reporter { findings: &findings, risk: model.risk, baseline: Some(&baseline) }.outcome(chosen.collect())
    })
}

/// Reports on the caller's own plan. It searches only for references that the value depends on.
pub fn evaluate(instance: &Instance, model: &Model, plan: &Plan, settings: &Settings, cancel: &Cancel) -> Outcome {
    settings.run(cancel, |control| {
        let problem = Problem::new(instance, Scenarios::listed(instance), model.objective);
        let mut stages = Stages::new(&problem, model.risk, &|_| (), Instant::now());
        let given = problem.replay(plan.clone());
        stages.findings.add(given.clone());
        if model.risk == Risk::MaxRegret {
            stages.scenario_optima(control);
        } else if model.risk.needs_best_expected() {
            control.part(0.8, |control| stages.minimise_by_auto(Criterion::Expected, control));
            stages.minimise_by_auto(Criterion::WorstCase, control);
        }
        let criterion = stages.findings.criteria(model.risk).swap_remove(0);
        Reporter { findings: &stages.findings, risk: model.risk, baseline: None }.outcome(vec![(criterion, &given)])
    })
}

struct Stages<'a> {
    problem: &'a Problem<'a>,
    risk: Risk,
    findings: Findings<'a>,
    history: History<'a>,
}

impl<'a> Stages<'a> {
    fn new(problem: &'a Problem<'a>, risk: Risk, on_improvement: OnImprovement<'a>, started: Instant) -> Self {
        Self {
            problem,
            risk,
            findings: Findings::new(problem),
            history: History::new(problem, on_improvement, started),
        }
    }

    /// Returns the baseline.
    fn run(&mut self, settings: &Settings, control: &mut Control) -> Candidate {
        let algorithm = algorithms::find(&settings.algorithm).expect("requests name a registered algorithm");
        let is_certain = self.problem.scenarios.count() == 1;
        if !self.risk.needs_references() {
            self.history.follow(if is_certain { "search" } else { "baseline" }, &self.findings.criteria(self.risk)[0]);
        }
        if let Some(plan) = &settings.start_from {
            let start = self.problem.replay(plan.clone());
            self.history.see(&start);
            self.findings.add(start);
        }
        if is_certain {
            // With one scenario, every measure and reference is best where the cost is least.
            self.minimise(Criterion::Expected, algorithm, &settings.parameters, control);
            return self.findings.best(&Criterion::Expected).clone();
        }
        let baseline = control.part(share::BASELINE, |control| self.baseline(control));
        self.references(control);
        let planned = self.findings.criteria(self.risk).len();
        control.reserve(report::time_for(self.problem, planned - 1));
        for index in 0.. {
            // A find may move the references, and with them the thresholds that are left.
            let criteria = self.findings.criteria(self.risk);
            let Some(criterion) = criteria.get(index).filter(|_| control.has_budget()) else { break };
            self.history.follow("search", criterion);
            control.part(1.0 / (criteria.len() - index) as f64, |control| {
                self.minimise(criterion.clone(), algorithm, &settings.parameters, control);
            });
        }
        baseline
    }

    fn baseline(&mut self, control: &mut Control) -> Candidate {
        let on_means = self.problem.with_durations(&self.problem.mean_durations);
        let listener = |found: &Candidate| self.history.see(&self.problem.replay(found.plan.clone()));
        let (best, _) = least_cost(&on_means, None, &listener, control);
        let baseline = self.problem.replay(best.plan);
        self.findings.add(baseline.clone());
        self.keep_announced();
        baseline
    }

    fn references(&mut self, control: &mut Control) {
        if self.risk == Risk::MaxRegret {
            control.part(share::SCENARIO_OPTIMA, |control| self.scenario_optima(control));
        } else if self.risk.has_thresholds() {
            let share = if self.risk.needs_best_expected() { share::BEST_EXPECTED } else { share::RANGE };
            control.part(share, |control| self.minimise_by_auto(Criterion::Expected, control));
            control.part(share::RANGE, |control| self.minimise_by_auto(Criterion::WorstCase, control));
        }
    }

    fn scenario_optima(&mut self, control: &mut Control) {
        let (problem, findings) = (self.problem, &self.findings);
        let optima = control.for_each((0..problem.scenarios.count()).collect(), |scenario, control| {
            control.has_budget().then(|| {
                let alone = problem.with_durations(problem.scenarios.durations(scenario));
                let start = findings.best_in(scenario).map(|start| start.plan.clone());
                let (best, floor) = least_cost(&alone, start, &|_| (), control);
                (scenario, best.costs[0], floor)
            })
        });
        for (scenario, cost, floor) in optima.into_iter().flatten() {
            self.findings.add_scenario(scenario, cost, floor);
        }
    }

    fn minimise_by_auto(&mut self, criterion: Criterion, control: &mut Control) {
        if control.has_budget() {
            self.minimise(criterion, &AUTO, &Parameters::new(), control);
        }
    }

    fn minimise(
        &mut self,
        criterion: Criterion,
        algorithm: &Algorithm,
        parameters: &Parameters,
        control: &mut Control,
    ) {
        let listener = |found: &Candidate| self.history.see(found);
        let search = Search::new(self.problem, criterion.clone(), &listener);
        if !self.findings.plans.is_empty() {
            search.admit(self.findings.best(&criterion));
        }
        algorithm.run(&search, parameters, control);
        self.findings.add(search.best());
        self.findings.add_bound(criterion, search.lower_bound());
        self.keep_announced();
    }

    /// A stage with another aim may have passed a plan that suits the request better than the one it ended on.
    fn keep_announced(&mut self) {
        if let Some(best) = self.history.best() {
            self.findings.add(best);
        }
    }
}

/// The best plan that `auto` finds for known durations, and a cost that none undercuts.
fn least_cost(problem: &Problem, start: Option<Plan>, listener: Listener, control: &mut Control) -> (Candidate, f64) {
    let search = Search::new(problem, Criterion::Expected, listener);
    start.map(|plan| search.offer(plan));
    AUTO.run(&search, &Parameters::new(), control);
    (search.best(), search.lower_bound())
}
