//! The scenarios that a request's plans are compared on, and those that they are reported on.

use std::sync::OnceLock;
use std::time::Duration;

use super::details::{Written, write_up};
use super::solution::{Baseline, SolutionDetails, Validation};
use super::workload::Workload;
use crate::algorithms::{Cancel, Candidate, Problem};
use crate::model::{self, Costs, Criterion, Histogram, Instance, Metrics, Model, Sampling, Z_95};
use crate::simulate::{Purpose, Scenarios};

pub struct Evidence<'a> {
    pub problem: Problem<'a>,
    /// The same shop on the true means, where the problem has only those of its sample.
    pub on_means: Problem<'a>,
    pub model: &'a Model,
    /// The model's, or less where that would not fit the time limit.
    sampling: Option<Sampling>,
    workload: Workload<'a>,
    cancel: Cancel,
    /// With sampling, scenarios that no search for the plan sees. They are drawn late, so that a first plan comes
    /// early.
    fresh: OnceLock<Option<Problem<'a>>>,
    to_choose_on: OnceLock<Option<Problem<'a>>>,
}

/// A plan that has also been run on the fresh scenarios.
pub struct Tried<'a> {
    pub candidate: &'a Candidate,
    /// Empty without sampling.
    pub fresh_costs: Vec<f64>,
}

impl<'a> Evidence<'a> {
    pub fn new(instance: &'a Instance, model: &'a Model, time_limit: Option<Duration>, cancel: &Cancel) -> Self {
        let workload = Workload::new(instance, model);
        let sampling = model.sampling.map(|wanted| time_limit.map_or(wanted, |limit| workload.fit(wanted, limit)));
        let drawn = sampling.map(|sampling| draw(instance, &workload, sampling, Purpose::Search, cancel));
        let problem = Problem::new(instance, drawn.unwrap_or_else(|| Scenarios::listed(instance)), model.objective);
        let means =
            if sampling.is_some() { Scenarios::listed(instance).means() } else { problem.mean_durations.clone() };
        let sampling = sampling.map(|sampling| Sampling { scenarios: problem.scenarios.count(), ..sampling });
        let (on_means, cancel, (fresh, to_choose_on)) =
            (problem.with_durations(&means), cancel.clone(), Default::default());
        Self { problem, on_means, model, sampling, workload, cancel, fresh, to_choose_on }
    }

    pub fn is_sampled(&self) -> bool {
        self.sampling.is_some()
    }

    pub fn fresh(&self) -> Option<&Problem<'a>> {
        let draw = |sampling| draw(self.problem.instance, &self.workload, sampling, Purpose::Validation, &self.cancel);
        self.fresh.get_or_init(|| self.sampling.map(|sampling| self.pose(draw(sampling)))).as_ref()
    }

    /// With sampling, scenarios that neither the search nor the report uses.
    pub fn to_choose_on(&self) -> Option<&Problem<'a>> {
        let draw = |Sampling { validation, .. }| self.unseen(self.workload.choice_scenarios(validation));
        self.to_choose_on.get_or_init(|| self.sampling_used().map(draw)).as_ref()
    }

    /// A few of that kind. Without sampling they are drawn among the listed ones.
    pub fn unseen(&self, count: usize) -> Problem<'a> {
        let seed = self.sampling.map_or(0, |sampling| sampling.seed);
        self.pose(Scenarios::drawn(self.problem.instance, count, seed, Purpose::Choice))
    }

    pub fn pose(&self, scenarios: Scenarios) -> Problem<'a> {
        Problem::new(self.problem.instance, scenarios, self.problem.objective)
    }

    pub fn sampling_used(&self) -> Option<Sampling> {
        Some(Sampling { validation: self.fresh()?.scenarios.count(), ..self.sampling? })
    }

    /// An estimate of how long it takes to write up this many solutions.
    pub fn time_to_report(&self, solutions: usize) -> Duration {
        self.workload.time_to_report(self.sampling, solutions)
    }

    /// An estimate of what follows a search besides the report.
    pub fn time_to_conclude(&self) -> Duration {
        self.workload.time_to_conclude(self.sampling)
    }

    /// Promises rest on the fresh scenarios where there are any. The histograms of its costs and the baseline's share
    /// their bins.
    pub fn write_up<'c>(&self, candidate: &'c Candidate, baseline: Option<&Tried>) -> (SolutionDetails, Tried<'c>) {
        let (problem, means) = (self.fresh().unwrap_or(&self.problem), &self.on_means.mean_durations);
        let Written { details, costs } = write_up(problem, means, self.model.confidence, &candidate.plan);
        let tried = Tried { candidate, fresh_costs: if self.is_sampled() { costs } else { Vec::new() } };
        let (own, of_baseline) = (self.to_report(&tried), baseline.map(|baseline| self.to_report(baseline)));
        let details = SolutionDetails {
            scenario_costs: self.scenario_costs(candidate),
            cost_histogram: Some(Histogram::of(own, of_baseline)),
            baseline_histogram: of_baseline.map(|costs| Histogram::of(costs, Some(own))),
            ..details
        };
        (details, tried)
    }

    /// The list also has the listed scenarios that running work has ruled out.
    fn scenario_costs(&self, candidate: &Candidate) -> Vec<f64> {
        let instance = self.problem.instance;
        if self.is_sampled() || candidate.costs.len() == instance.scenarios.len() {
            return candidate.costs.clone();
        }
        let all =
            Scenarios::some_listed(instance, &Vec::from_iter(0..instance.scenarios.len()), model::Duration::mean_in);
        self.pose(all).replay(candidate.plan.clone()).costs
    }

    pub fn try_out<'c>(&self, candidate: &'c Candidate) -> Tried<'c> {
        let fresh_costs = self.fresh().map(|fresh| fresh.replay(candidate.plan.clone()).costs);
        Tried { candidate, fresh_costs: fresh_costs.unwrap_or_default() }
    }

    /// The costs to report on: the fresh ones, where there are any.
    fn to_report<'c>(&'c self, tried: &'c Tried) -> Costs<'c> {
        match self.fresh() {
            Some(fresh) => fresh.scenarios.weigh(&tried.fresh_costs),
            None => self.problem.scenarios.weigh(&tried.candidate.costs),
        }
    }

    /// `criteria` are the one for the search's scenarios, and the one for the fresh.
    pub fn judge(&self, criteria: [&Criterion; 2], tried: &Tried) -> Baseline {
        let costs = self.problem.scenarios.weigh(&tried.candidate.costs);
        let validation = self.is_sampled().then(|| self.validate(criteria[1], self.to_report(tried)));
        let (value, metrics) = (criteria[0].value(costs), costs.metrics(criteria[0].threshold()));
        Baseline { value, metrics, validation, gain: None, gain_ci95: None }
    }

    /// A value on fresh costs. A penalty is a sum over scenarios, so it is scaled to the size of the search's sample.
    pub fn fresh_value(&self, criterion: &Criterion, costs: Costs) -> f64 {
        let is_sum = matches!(criterion, Criterion::ThresholdPenalty { .. });
        criterion.value(costs) * if is_sum { self.to_search_size(costs) } else { 1.0 }
    }

    fn to_search_size(&self, costs: Costs) -> f64 {
        self.problem.scenarios.count() as f64 / costs.values.len() as f64
    }

    fn validate(&self, criterion: &Criterion, costs: Costs) -> Validation {
        let metrics = costs.metrics(criterion.threshold());
        let margin = Z_95 * costs.sample_std_dev() / (costs.values.len() as f64).sqrt();
        Validation {
            value: self.fresh_value(criterion, costs),
            expected_ci95: [metrics.expected - margin, metrics.expected + margin],
            metrics: Metrics {
                penalty: metrics.penalty.map(|penalty| penalty * self.to_search_size(costs)),
                ..metrics
            },
        }
    }
}

/// After a cancel the sample is smaller, if it would take long.
fn draw(instance: &Instance, workload: &Workload, sampling: Sampling, purpose: Purpose, cancel: &Cancel) -> Scenarios {
    let size = |own: Sampling| if purpose == Purpose::Search { own.scenarios } else { own.validation };
    let (wanted, in_haste) = (size(sampling), size(workload.in_haste(sampling)));
    let whole = Scenarios::drawn_unless(instance, wanted, sampling.seed, purpose, &|| {
        in_haste < wanted && cancel.is_cancelled()
    });
    whole.unwrap_or_else(|| Scenarios::drawn(instance, in_haste, sampling.seed, purpose))
}
