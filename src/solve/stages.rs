//! The stages of a job: a plan for mean durations, the references that the measure needs, and the search itself.

use super::baseline::BestOnMeans;
use super::dispatch_trial::DispatchTrial;
use super::evidence::Evidence;
use super::findings::Findings;
use super::history::History;
use super::known_durations::{least_cost, search_each_scenario};
use super::report::{Finalists, Reporter};
use super::settings::Settings;
use super::solution::Outcome;
use super::verify::{NONE_PASSES, REPLACED, first_failure};
use crate::algorithms::theorems::MEAN_DURATIONS_BOUND_THE_MEAN;
use crate::algorithms::{
    AUTO, Algorithm, Candidate, Control, Parameters, PolicySearch, Problem, Search, minimise_with_ties,
};
use crate::model::{Criterion, Execution, Features, Plan, Risk};

/// Each stage's share of the budget that is left when it begins.
pub mod share {
    /// A search on the means is many times quicker than one on scenarios, so it also does much of the main search's
    /// work.
    pub const BASELINE: f64 = 0.4;
    /// A policy only takes hints from that plan, and a paper's algorithm is weaker than `auto` even so.
    pub const BASELINE_OF_POLICY: f64 = 0.15;
    pub const BASELINE_OF_PAPER: f64 = 0.08;
    /// For a reference that the value depends on.
    pub const BEST_EXPECTED: f64 = 0.3;
    pub const SCENARIO_OPTIMA: f64 = 0.5;
    pub const FRESH_OPTIMA: f64 = 0.4;
    /// For a reference that only gives the range of sensible thresholds.
    pub const RANGE: f64 = 0.08;
    /// For two executions together, to see which leads, and then for one that trails clearly or hopelessly.
    pub const COMPARISON: f64 = 0.18;
    pub const TRAILING: f64 = 0.1;
    pub const HOPELESS: f64 = 0.01;
    /// The most that goes to writing up a frontier's plans.
    pub const FRONTIER_REPORT: f64 = 0.3;
}

/// An execution trails clearly if its expected cost is this many times the other's.
const CLEAR_LEAD: f64 = 1.15;
/// A fixed order that costs this many times as much is unlikely to catch up.
const HOPELESS_LEAD: f64 = 1.6;

pub struct Stages<'a, 'e> {
    evidence: &'a Evidence<'e>,
    problem: &'a Problem<'a>,
    risk: Risk,
    executions: &'static [Execution],
    findings: Findings<'a>,
    on_means: BestOnMeans<'a>,
    policies: Option<PolicySearch<'a>>,
    /// With two executions, that of policies in each search.
    dispatch_share: f64,
    fresh_optima: Vec<f64>,
    history: &'a History<'a>,
}

impl<'a, 'e> Stages<'a, 'e> {
    pub fn new(evidence: &'a Evidence<'e>, history: &'a History<'a>) -> Self {
        let (problem, model) = (&evidence.problem, evidence.model);
        Self {
            evidence,
            problem,
            risk: model.risk,
            executions: model.executions(problem.instance),
            findings: Findings::new(problem),
            on_means: BestOnMeans::new(&evidence.on_means),
            policies: None,
            dispatch_share: 0.5,
            fresh_optima: Vec::new(),
            history,
        }
    }

    pub fn solve(mut self, settings: &Settings, control: &mut Control) -> Outcome {
        self.findings.set_frontier(self.evidence.model.spacing.clone(), settings.frontier_points);
        let is_certain = self.problem.scenarios.count() == 1 && !self.evidence.is_sampled() && !self.may_dispatch();
        if !self.risk.needs_references() {
            self.history.follow(if is_certain { "search" } else { "baseline" }, &self.findings.criteria(self.risk)[0]);
        }
        let (baseline, trial) = if is_certain {
            (self.solve_certain(settings, control), None)
        } else {
            let first = self.first_plan(settings, control);
            let is_auto = settings.algorithm == AUTO.name;
            let trial = is_auto.then(|| DispatchTrial::run(self.evidence, &first.plan, control)).flatten();
            self.prepare(&first, settings, control);
            self.search(settings, control);
            (self.baseline(first, settings), trial)
        };
        match self.report_best(&baseline) {
            Ok((mut outcome, first)) => {
                outcome.warnings.extend(trial.and_then(|trial| trial.warning(&first)));
                outcome
            }
            Err(invalid) => self.fall_back(invalid, baseline, control),
        }
    }

    /// With one scenario, every measure and reference is best where the cost is least.
    fn solve_certain(&mut self, settings: &Settings, control: &mut Control) -> Candidate {
        self.take_start(settings);
        if let Some(first) = settings.algorithm().first_stage(self.risk) {
            control.part(share::BEST_EXPECTED, |control| {
                self.minimise(Criterion::Expected, control, |search, control| {
                    first.run(search, &Parameters::new(), control)
                })
            });
        }
        self.find_result(Criterion::Expected, settings, control)
    }

    fn may_dispatch(&self) -> bool {
        self.executions.contains(&Execution::Dispatch)
    }

    fn may_be_result(&self, plan: &Plan) -> bool {
        self.executions.contains(&plan.execution())
    }

    /// Reports the best plan for each criterion, and ends the history on it. It also gives the first of those plans,
    /// and as the error one that fails the check.
    fn report_best(&self, baseline: &Candidate) -> Result<(Outcome, Plan), Plan> {
        let with_best = |criterion| {
            let best = self.executions.iter().filter_map(|&execution| self.findings.best_as(execution, &criterion));
            let best = Some(best.collect::<Vec<_>>()).filter(|best| !best.is_empty()).expect(NONE_PASSES);
            (criterion, best)
        };
        let finalists: Vec<Finalists> = self.findings.criteria(self.risk).into_iter().map(with_best).collect();
        let (outcome, chosen) = self.reporter(Some(baseline)).outcome(&finalists);
        if let Some(index) = first_failure(self.problem.instance, &outcome) {
            return Err(chosen[index].plan.clone());
        }
        for ((criterion, _), best) in finalists.iter().zip(&chosen) {
            self.history.tell(criterion.threshold(), self.findings.score(criterion, best).value, &best.plan);
        }
        Ok((outcome, chosen[0].plan.clone()))
    }

    /// Discards plans until the best ones that are left pass the check.
    fn fall_back(mut self, mut invalid: Plan, mut baseline: Candidate, control: &mut Control) -> Outcome {
        // The invalid plan may be the only one that the stages have kept.
        let plain = self.problem.replay(least_cost(&AUTO, &self.evidence.on_means, None, &|_| (), control).0.plan);
        self.add(plain.clone());
        loop {
            self.findings.discard(&invalid);
            assert!(self.findings.best(&Criterion::Expected).is_some(), "{NONE_PASSES}");
            if baseline.plan == invalid {
                baseline = self.findings.best_as(Execution::FixedOrder, &Criterion::Expected).unwrap_or(&plain).clone();
            }
            match self.report_best(&baseline) {
                Ok((outcome, _)) => return outcome.with_warning(REPLACED),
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
        self.reporter(None).outcome(&[(criterion, vec![&given])]).0
    }

    fn reporter<'r>(&'r self, baseline: Option<&'r Candidate>) -> Reporter<'r, 'e> {
        Reporter { evidence: self.evidence, findings: &self.findings, baseline, fresh_optima: &self.fresh_optima }
    }

    fn add(&mut self, candidate: Candidate) {
        if self.may_be_result(&candidate.plan) {
            self.findings.add(candidate);
        }
    }

    fn take_start(&mut self, settings: &Settings) {
        if let Some(plan) = settings.start_from.as_ref().filter(|plan| self.may_be_result(plan)) {
            let start = self.problem.replay(plan.clone());
            self.history.see(&start);
            self.findings.add(start);
        }
    }

    /// Searches on mean durations.
    fn first_plan(&mut self, settings: &Settings, control: &mut Control) -> Candidate {
        let algorithm = settings.algorithm();
        if !algorithm.builds_on_auto {
            self.history.look_away();
        }
        self.take_start(settings);
        let start = settings.start_from.clone().filter(|plan| plan.policy.is_none() && algorithm.builds_on_auto);
        let share = match algorithm.builds_on_auto {
            true if self.may_dispatch() => share::BASELINE_OF_POLICY,
            true => share::BASELINE,
            false => share::BASELINE_OF_PAPER,
        };
        let first_stage = algorithm.first_stage(self.risk).unwrap_or(&AUTO);
        control.part(share, |control| self.search_on_means(first_stage, start, control))
    }

    fn search_on_means(&mut self, algorithm: &Algorithm, start: Option<Plan>, control: &mut Control) -> Candidate {
        let is_shown = self.executions.contains(&Execution::FixedOrder);
        let listener = |found: &Candidate| {
            if is_shown {
                self.history.see(&self.problem.replay(found.plan.clone()));
            }
        };
        let (best, lower_bound) = least_cost(algorithm, &self.evidence.on_means, start, &listener, control);
        let bounds_the_mean = match self.may_dispatch() {
            true => !self.problem.instance.is_uncertain() && self.hindsight_bounds_results(),
            false => Features::of(self.problem.instance, self.problem.objective).within(MEAN_DURATIONS_BOUND_THE_MEAN),
        };
        if bounds_the_mean {
            self.findings.add_bound(Criterion::Expected, lower_bound);
        }
        self.on_means.start_from(&best.plan);
        // The listener has replayed this plan already, and the history usually still holds it.
        let seen = self.history.best().filter(|seen| seen.plan == best.plan);
        let first = seen.unwrap_or_else(|| self.problem.replay(best.plan));
        self.add(first.clone());
        self.keep_announced();
        first
    }

    /// Whether no result's run costs less than the best fixed order for its durations. A policy may be less early by
    /// waiting, and is charged only for the moves of its run on mean durations.
    fn hindsight_bounds_results(&self) -> bool {
        !self.may_dispatch()
            || (self.problem.objective.earliness == 0.0 && self.problem.instance.change_weight() == 0.0)
    }

    /// The best plan on mean durations that any stage has seen.
    fn baseline(&mut self, first: Candidate, settings: &Settings) -> Candidate {
        let Some(plan) = self.on_means.plan().filter(|plan| *plan != first.plan) else { return first };
        let baseline = self.problem.replay(plan);
        if settings.algorithm().builds_on_auto {
            self.add(baseline.clone());
        }
        baseline
    }

    /// Finds a first policy, and the references.
    fn prepare(&mut self, first: &Candidate, settings: &Settings, control: &mut Control) {
        if self.executions.len() > 1 {
            control.part(share::COMPARISON, |control| self.compare_executions(control));
        } else if self.may_dispatch() {
            control.part(0.0, |control| self.improve_policies(Criterion::Expected, control));
        }
        if self.risk == Risk::MaxRegret {
            control.part(share::SCENARIO_OPTIMA, |control| self.scenario_optima(&first.plan, control));
        } else if self.risk.has_thresholds() {
            let share = if self.risk.needs_best_expected() { share::BEST_EXPECTED } else { share::RANGE };
            control.part(share, |control| self.minimise_by_auto(Criterion::Expected, control));
            control.part(share::RANGE, |control| self.minimise_by_auto(Criterion::WorstCase, control));
        }
        if !settings.algorithm().builds_on_auto {
            self.findings.set_aside();
            self.take_start(settings);
        }
        if settings.algorithm().first_stage(self.risk).is_some() {
            self.findings.add(first.clone());
        }
    }

    /// Searches both executions briefly, and leaves most of the rest to one that leads clearly.
    fn compare_executions(&mut self, control: &mut Control) {
        self.minimise(Criterion::Expected, control, |search, control| AUTO.run(search, &Parameters::new(), control));
        let cost = |execution| {
            let best = self.findings.best_as(execution, &Criterion::Expected);
            best.map_or(f64::INFINITY, |best| self.findings.score(&Criterion::Expected, best).value)
        };
        let (fixed, dispatched) = (cost(Execution::FixedOrder), cost(Execution::Dispatch));
        self.dispatch_share = if fixed > HOPELESS_LEAD * dispatched {
            1.0 - share::HOPELESS
        } else if fixed > CLEAR_LEAD * dispatched {
            1.0 - share::TRAILING
        } else if dispatched > CLEAR_LEAD * fixed {
            share::TRAILING
        } else {
            0.5
        };
    }

    fn search(&mut self, settings: &Settings, control: &mut Control) {
        // Each threshold that is searched may bring a plan of its own, so a short limit leaves some to their
        // neighbours.
        let (planned, each) = (self.findings.criteria(self.risk).len(), self.evidence.time_to_report(1));
        let time_left = control.time_left().filter(|_| !control.is_repeatable());
        let affordable =
            time_left.map_or(planned, |left| 1 + (share::FRONTIER_REPORT * left.div_duration_f64(each)) as usize);
        let stride = planned.div_ceil(affordable);
        control.reserve(self.evidence.time_to_report(planned.div_ceil(stride) - 1));
        for index in (0..).step_by(stride) {
            // A find may move the references, and with them the thresholds that are left.
            let criteria = self.findings.criteria(self.risk);
            let is_due = |criterion: &&Criterion| control.has_budget() || self.findings.best(criterion).is_none();
            let Some(criterion) = criteria.get(index).filter(is_due) else { break };
            self.history.follow("search", criterion);
            control.part(1.0 / (criteria.len() - index).div_ceil(stride) as f64, |control| {
                self.find_result(criterion.clone(), settings, control);
            });
        }
    }

    /// Each needs a search of its own, so of the fresh scenarios only as many get one as the search's sample has.
    fn scenario_optima(&mut self, start: &Plan, control: &mut Control) {
        if let Some(fresh) = self.evidence.fresh() {
            let first = self
                .evidence
                .pose(fresh.scenarios.subset(0..fresh.scenarios.count().min(self.problem.scenarios.count())));
            let mut findings = Findings::new(&first);
            findings.add(first.replay(start.clone()));
            control.part(share::FRESH_OPTIMA, |control| search_each_scenario(&mut findings, true, control));
            self.fresh_optima = findings.lowest().to_vec();
        }
        let keeps_bounds = self.hindsight_bounds_results();
        search_each_scenario(&mut self.findings, keeps_bounds, control);
    }

    fn minimise_by_auto(&mut self, criterion: Criterion, control: &mut Control) {
        if control.has_budget() {
            self.minimise(criterion, control, |search, control| AUTO.run(search, &Parameters::new(), control));
        }
    }

    /// The search that the request asks for. A paper's algorithm breaks no ties, so that its result is its own.
    fn find_result(&mut self, criterion: Criterion, settings: &Settings, control: &mut Control) -> Candidate {
        let algorithm = settings.algorithm();
        self.minimise(criterion, control, |search, control| {
            let run = |control: &mut Control| algorithm.run(search, &settings.parameters, control);
            if algorithm.builds_on_auto { minimise_with_ties(search, control, run) } else { run(control) }
        })
    }

    /// Searches each execution, and gives the best plan of the last. `run` is the search for a fixed order.
    fn minimise(
        &mut self,
        criterion: Criterion,
        control: &mut Control,
        run: impl FnOnce(&Search, &mut Control),
    ) -> Candidate {
        match self.executions {
            [Execution::Dispatch] => return self.improve_policies(criterion, control),
            [_, _] => {
                _ = control.part(self.dispatch_share, |control| self.improve_policies(criterion.clone(), control))
            }
            _ => {}
        }
        self.minimise_as(Execution::FixedOrder, criterion, |search| run(search, control))
    }

    fn improve_policies(&mut self, criterion: Criterion, control: &mut Control) -> Candidate {
        let begin = || PolicySearch::new(self.problem, &self.evidence.on_means, self.on_means.plan().as_ref());
        let mut policies = self.policies.take().unwrap_or_else(begin);
        let best = self.minimise_as(Execution::Dispatch, criterion, |search| policies.improve(search, control));
        self.policies = Some(policies);
        best
    }

    fn minimise_as(&mut self, execution: Execution, criterion: Criterion, run: impl FnOnce(&Search)) -> Candidate {
        let has_baseline = self.problem.instance.is_uncertain() || self.may_dispatch();
        let listener = |found: &Candidate| {
            self.history.see(found);
            if has_baseline {
                self.on_means.see(&found.plan);
            }
        };
        let search = Search::new(self.problem, criterion.clone(), &listener);
        if let Some(best) = self.findings.best_as(execution, &criterion) {
            search.admit(best);
        }
        search.raise_bound(self.findings.lower_bound(&criterion));
        run(&search);
        let (best, lower_bound) = (search.best(), search.lower_bound());
        self.findings.add(best.clone());
        // What a search proves of fixed orders does not hold for policies.
        if !self.may_dispatch() {
            self.findings.add_bound(criterion, lower_bound);
        }
        self.keep_announced();
        best
    }

    /// A stage with another aim may have passed a plan that suits the request better than the one it ended on.
    fn keep_announced(&mut self) {
        if let Some(best) = self.history.best() {
            self.findings.add(best);
        }
    }
}
