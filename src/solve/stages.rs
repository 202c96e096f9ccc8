//! The stages of a job: a plan for mean durations, the references that the measure needs, and the search itself.

use super::evidence::Evidence;
use super::findings::Findings;
use super::history::History;
use super::report::Reporter;
use super::settings::Settings;
use super::solution::Outcome;
use super::verify::{NONE_PASSES, REPLACED, first_failure};
use crate::algorithms::theorems::MEAN_DURATIONS_BOUND_THE_MEAN;
use crate::algorithms::{
    AUTO, Algorithm, Candidate, Control, Listener, Parameters, Problem, Search, minimise_with_ties,
};
use crate::model::{Criterion, Features, Plan, Risk};

/// Each stage's share of the budget that is left when it begins.
pub mod share {
    pub const BASELINE: f64 = 0.08;
    /// For a reference that the value depends on.
    pub const BEST_EXPECTED: f64 = 0.3;
    pub const SCENARIO_OPTIMA: f64 = 0.5;
    /// For a reference that only gives the range of sensible thresholds.
    pub const RANGE: f64 = 0.08;
}

pub struct Stages<'a> {
    evidence: &'a Evidence<'a>,
    problem: &'a Problem<'a>,
    risk: Risk,
    findings: Findings<'a>,
    fresh_optima: Vec<f64>,
    history: &'a History<'a>,
}

impl<'a> Stages<'a> {
    pub fn new(evidence: &'a Evidence<'a>, risk: Risk, history: &'a History<'a>) -> Self {
        let problem = &evidence.problem;
        Self { evidence, problem, risk, findings: Findings::new(problem), fresh_optima: Vec::new(), history }
    }

    pub fn solve(mut self, settings: &Settings, control: &mut Control) -> Outcome {
        self.findings.frontier_points = settings.frontier_points;
        let is_certain = self.problem.scenarios.count() == 1 && self.evidence.fresh.is_none();
        if !self.risk.needs_references() {
            self.history.follow(if is_certain { "search" } else { "baseline" }, &self.findings.criteria(self.risk)[0]);
        }
        let baseline = if is_certain {
            // With one scenario, every measure and reference is best where the cost is least.
            self.take_start(settings);
            if let Some(first) = settings.algorithm().first_stage(self.risk) {
                control.part(share::BEST_EXPECTED, |control| {
                    self.minimise(Criterion::Expected, |search| first.run(search, &Parameters::new(), control))
                });
            }
            self.find_result(Criterion::Expected, settings, control)
        } else {
            let baseline = self.prepare(settings, control);
            self.search(settings, control);
            baseline
        };
        self.report_best(&baseline).unwrap_or_else(|invalid| self.fall_back(invalid, baseline, control))
    }

    /// Reports the best plan for each criterion, and ends the history on it. The error is one that fails the check.
    fn report_best(&self, baseline: &Candidate) -> Result<Outcome, Plan> {
        let with_best = |criterion| {
            let best = self.findings.best(&criterion).expect("the search always leaves a plan");
            (criterion, best)
        };
        let chosen: Vec<_> = self.findings.criteria(self.risk).into_iter().map(with_best).collect();
        let outcome = self.reporter(Some(baseline)).outcome(&chosen);
        if let Some(index) = first_failure(self.problem.instance, &outcome) {
            return Err(chosen[index].1.plan.clone());
        }
        for (criterion, best) in chosen {
            self.history.tell(criterion.threshold(), self.findings.score(&criterion, best).value, &best.plan);
        }
        Ok(outcome)
    }

    /// Discards plans until the best ones that are left pass the check.
    fn fall_back(mut self, mut invalid: Plan, mut baseline: Candidate, control: &mut Control) -> Outcome {
        // The invalid plan may be the only one that the stages have kept.
        let on_means = self.problem.with_durations(&self.evidence.mean_durations);
        self.findings.add(self.problem.replay(least_cost(&AUTO, &on_means, None, &|_| (), control).0.plan));
        loop {
            self.findings.discard(&invalid);
            let best_left = self.findings.best(&Criterion::Expected).expect(NONE_PASSES);
            if baseline.plan == invalid {
                baseline = best_left.clone();
            }
            match self.report_best(&baseline) {
                Ok(outcome) => return outcome.with_warning(REPLACED),
                Err(next) => invalid = next,
            }
        }
    }

    pub fn evaluate(mut self, plan: &Plan, control: &mut Control) -> Outcome {
        let given = self.problem.replay(plan.clone());
        self.findings.add(given.clone());
        if self.risk == Risk::MaxRegret {
            self.scenario_optima(plan, control);
        } else if self.risk.needs_best_expected() {
            control.part(0.8, |control| self.minimise_by_auto(Criterion::Expected, control));
            self.minimise_by_auto(Criterion::WorstCase, control);
        }
        let criterion = self.findings.criteria(self.risk).swap_remove(0);
        self.reporter(None).outcome(&[(criterion, &given)])
    }

    fn reporter<'r>(&'r self, baseline: Option<&'r Candidate>) -> Reporter<'r> {
        let Self { evidence, findings, risk, fresh_optima, .. } = self;
        Reporter { evidence, findings, risk: *risk, baseline, fresh_optima }
    }

    fn take_start(&mut self, settings: &Settings) {
        if let Some(plan) = &settings.start_from {
            let start = self.problem.replay(plan.clone());
            self.history.see(&start);
            self.findings.add(start);
        }
    }

    /// Finds the baseline, which it returns, and the references.
    fn prepare(&mut self, settings: &Settings, control: &mut Control) -> Candidate {
        let builds_on_auto = settings.algorithm().builds_on_auto;
        if !builds_on_auto {
            self.history.look_away();
        }
        self.take_start(settings);
        let first_stage = settings.algorithm().first_stage(self.risk);
        let baseline = control.part(share::BASELINE, |control| self.baseline(first_stage.unwrap_or(&AUTO), control));
        if self.risk == Risk::MaxRegret {
            control.part(share::SCENARIO_OPTIMA, |control| self.scenario_optima(&baseline.plan, control));
        } else if self.risk.has_thresholds() {
            let share = if self.risk.needs_best_expected() { share::BEST_EXPECTED } else { share::RANGE };
            control.part(share, |control| self.minimise_by_auto(Criterion::Expected, control));
            control.part(share::RANGE, |control| self.minimise_by_auto(Criterion::WorstCase, control));
        }
        if !builds_on_auto {
            self.findings.set_aside();
            self.take_start(settings);
        }
        if first_stage.is_some() {
            self.findings.add(baseline.clone());
        }
        baseline
    }

    fn search(&mut self, settings: &Settings, control: &mut Control) {
        let planned = self.findings.criteria(self.risk).len();
        control.reserve(self.evidence.time_to_report(planned - 1));
        for index in 0.. {
            // A find may move the references, and with them the thresholds that are left.
            let criteria = self.findings.criteria(self.risk);
            let is_due = |criterion: &&Criterion| control.has_budget() || self.findings.best(criterion).is_none();
            let Some(criterion) = criteria.get(index).filter(is_due) else { break };
            self.history.follow("search", criterion);
            control.part(1.0 / (criteria.len() - index) as f64, |control| {
                self.find_result(criterion.clone(), settings, control);
            });
        }
    }

    fn baseline(&mut self, algorithm: &Algorithm, control: &mut Control) -> Candidate {
        let on_means = self.problem.with_durations(&self.evidence.mean_durations);
        let listener = |found: &Candidate| self.history.see(&self.problem.replay(found.plan.clone()));
        let (best, lower_bound) = least_cost(algorithm, &on_means, None, &listener, control);
        if Features::of(self.problem.instance, self.problem.objective).within(MEAN_DURATIONS_BOUND_THE_MEAN) {
            self.findings.add_bound(Criterion::Expected, lower_bound);
        }
        // The listener has replayed this plan already, and the history usually still holds it.
        let seen = self.history.best().filter(|seen| seen.plan == best.plan);
        let baseline = seen.unwrap_or_else(|| self.problem.replay(best.plan));
        self.findings.add(baseline.clone());
        self.keep_announced();
        baseline
    }

    fn scenario_optima(&mut self, start: &Plan, control: &mut Control) {
        if let Some(fresh) = &self.evidence.fresh {
            let mut findings = Findings::new(fresh);
            findings.add(fresh.replay(start.clone()));
            control.part(0.4, |control| search_each_scenario(&mut findings, control));
            self.fresh_optima = findings.lowest().to_vec();
        }
        search_each_scenario(&mut self.findings, control);
    }

    fn minimise_by_auto(&mut self, criterion: Criterion, control: &mut Control) {
        if control.has_budget() {
            self.minimise(criterion, |search| AUTO.run(search, &Parameters::new(), control));
        }
    }

    /// The search that the request asks for. A paper's algorithm breaks no ties, so that its result is its own.
    fn find_result(&mut self, criterion: Criterion, settings: &Settings, control: &mut Control) -> Candidate {
        let algorithm = settings.algorithm();
        self.minimise(criterion, |search| {
            let run = |control: &mut Control| algorithm.run(search, &settings.parameters, control);
            if algorithm.builds_on_auto { minimise_with_ties(search, control, run) } else { run(control) }
        })
    }

    fn minimise(&mut self, criterion: Criterion, run: impl FnOnce(&Search)) -> Candidate {
        let listener = |found: &Candidate| self.history.see(found);
        let search = Search::new(self.problem, criterion.clone(), &listener);
        if let Some(best) = self.findings.best(&criterion) {
            search.admit(best);
        }
        search.raise_bound(self.findings.lower_bound(&criterion));
        run(&search);
        self.findings.add(search.best());
        self.findings.add_bound(criterion, search.lower_bound());
        self.keep_announced();
        search.best()
    }

    /// A stage with another aim may have passed a plan that suits the request better than the one it ended on.
    fn keep_announced(&mut self) {
        if let Some(best) = self.history.best() {
            self.findings.add(best);
        }
    }
}

fn search_each_scenario(findings: &mut Findings, control: &mut Control) {
    let problem = findings.problem;
    let optima = control.for_each((0..problem.scenarios.count()).collect(), |scenario, control| {
        control.has_budget().then(|| {
            let alone = problem.with_durations(problem.scenarios.durations(scenario));
            let start = findings.best_in(scenario).map(|start| start.plan.clone());
            let (best, lower_bound) = least_cost(&AUTO, &alone, start, &|_| (), control);
            (scenario, best.costs[0], lower_bound)
        })
    });
    for (scenario, cost, lower_bound) in optima.into_iter().flatten() {
        findings.add_scenario(scenario, cost, lower_bound);
    }
}

/// The best plan that `algorithm` finds for known durations, and a cost that none undercuts.
pub fn least_cost(
    algorithm: &Algorithm,
    problem: &Problem,
    start: Option<Plan>,
    listener: Listener,
    control: &mut Control,
) -> (Candidate, f64) {
    let search = Search::new(problem, Criterion::Expected, listener);
    if let Some(plan) = start {
        search.offer(plan);
    }
    algorithm.run(&search, &Parameters::new(), control);
    (search.best(), search.lower_bound())
}
