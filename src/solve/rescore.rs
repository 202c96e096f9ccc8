//! Judges stored plans again, with no search.

use std::time::Duration;

use super::evidence::Evidence;
use super::solution::ScheduleRow;
use crate::algorithms::{Cancel, Problem};
use crate::model::{Histogram, Instance, Metrics, Model, Plan};
use crate::simulate::Scenarios;

/// A caller waits for these rows, so their samples are cut to fit this time.
const SCHEDULE_TIME: Duration = Duration::from_secs(10);

pub fn schedule(instance: &Instance, model: &Model, plan: &Plan) -> Vec<ScheduleRow> {
    let evidence = Evidence::new(instance, model, Some(SCHEDULE_TIME), &Cancel::default());
    evidence.write_up(&evidence.problem.replay(plan.clone()), None).0.schedule
}

/// Judges stored plans of one instance at any threshold, with no search.
pub struct Rescorer<'a> {
    problem: Problem<'a>,
}

impl<'a> Rescorer<'a> {
    pub fn new(instance: &'a Instance, model: &Model) -> Self {
        Self { problem: Problem::new(instance, Scenarios::to_search(instance, model.sampling), model.objective) }
    }

    /// With sampling, on the scenarios that results are reported on.
    pub fn on_fresh(instance: &'a Instance, model: &Model) -> Self {
        let scenarios = Scenarios::to_validate(instance, model.sampling).unwrap_or_else(|| Scenarios::listed(instance));
        Self { problem: Problem::new(instance, scenarios, model.objective) }
    }

    /// The histograms share their bins.
    pub fn spreads(&self, plans: [Plan; 2], threshold: Option<f64>) -> [(Metrics, Histogram); 2] {
        let costs = plans.map(|plan| self.problem.replay(plan).costs);
        let [a, b] = costs.each_ref().map(|costs| self.problem.scenarios.weigh(costs));
        [(a, b), (b, a)].map(|(own, other)| (own.metrics(threshold), Histogram::of(own, Some(other))))
    }

    pub fn metrics(&self, plan: &Plan, threshold: f64) -> Metrics {
        self.problem.scenarios.weigh(&self.problem.replay(plan.clone()).costs).metrics(Some(threshold))
    }
}
