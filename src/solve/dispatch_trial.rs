//! A quick look at whether dispatch would cost clearly less, for a request that names no execution.

use super::baseline::paired_margin;
use super::evidence::Evidence;
use crate::algorithms::{Control, PolicySearch, Problem, Search};
use crate::figures::amount;
use crate::model::{Criterion, Plan, Shop};
use crate::simulate::Dispatch;

/// The share of the budget for tuning a policy, and the iterations after which it is good enough to tell.
const TUNING_SHARE: f64 = 0.02;
const TUNING_ITERATIONS: u64 = 5000;
/// The scenarios that it is tuned on, and those that it is judged on.
const TUNING_SCENARIOS: usize = 2;
const JUDGING_SCENARIOS: usize = 8;
/// There is no trial if the runs in those would take more than this share of the time that is left.
const MOST_TIME_SHARE: f64 = 0.06;
/// A smaller saving, as a share of the cost, is not worth a change in how the floor works.
const CLEAR_SAVING: f64 = 0.1;

pub struct DispatchTrial<'a> {
    judged_on: Problem<'a>,
    /// Whether those are all the scenarios that there are.
    is_exact: bool,
    costs: Vec<f64>,
}

impl<'a> DispatchTrial<'a> {
    /// `guide` is a good plan for mean durations.
    pub fn run(evidence: &Evidence<'a>, guide: &Plan, control: &mut Control) -> Option<Self> {
        let (instance, scenarios) = (evidence.problem.instance, &evidence.problem.scenarios);
        let seconds = (TUNING_SCENARIOS + JUDGING_SCENARIOS) as f64 * Dispatch::nanoseconds(instance) * 1e-9;
        let lacks_time = control.time_left().is_some_and(|left| seconds > MOST_TIME_SHARE * left.as_secs_f64());
        if evidence.model.execution.is_some() || instance.shop == Shop::Flow || lacks_time || control.is_stopped() {
            return None;
        }
        let count = scenarios.count();
        let tuned_on = evidence.pose(scenarios.subset(0..count.min(TUNING_SCENARIOS)));
        let search = Search::new(&tuned_on, Criterion::Expected, &|_| ());
        let mut policies = PolicySearch::new(&tuned_on, &evidence.on_means, Some(guide));
        control.capped_part(TUNING_SHARE, TUNING_ITERATIONS, |control| policies.improve(&search, control));
        let is_exact = !evidence.is_sampled() && count <= JUDGING_SCENARIOS;
        let judged_on = if is_exact { evidence.pose(scenarios.clone()) } else { evidence.unseen(JUDGING_SCENARIOS) };
        Some(Self { costs: judged_on.replay(search.best().plan).costs, judged_on, is_exact })
    }

    pub fn warning(&self, plan: &Plan) -> Option<String> {
        let own_costs = self.judged_on.replay(plan.clone()).costs;
        let [own, dispatched] = [&own_costs, &self.costs].map(|costs| self.judged_on.scenarios.weigh(costs).expected());
        let margin = if self.is_exact { 0.0 } else { paired_margin(&own_costs, &self.costs) };
        (own - dispatched > margin.max(CLEAR_SAVING * own)).then(|| {
            let [own, dispatched] = [own, dispatched].map(amount);
            format!(
                "this plan keeps a fixed order, and in a quick trial its mean cost was {own}, against {dispatched} if free \
                 machines dispatch by a rule; set `model.execution` to \"best\" to search both, or to \"fixed_order\""
            )
        })
    }
}
