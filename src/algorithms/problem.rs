//! An instance with its scenarios and objective: all that searches for different criteria share.

use std::sync::OnceLock;

use super::bounds::LowerBounds;
use super::theorems::{ONLY_LOADS_MATTER, RATIO_ORDER_IS_BEST};
use crate::model::{Criterion, Features, Instance, Objective, Plan, Score, Shop, Ties};
use crate::simulate::{Kernel, Replay, Scenarios, Tables};

pub struct Problem<'a> {
    pub instance: &'a Instance,
    pub scenarios: Scenarios,
    pub objective: Objective,
    /// Those of the request, with its uncertainty as these scenarios have it.
    pub features: Features,
    pub mean_durations: Vec<f64>,
    kernel: OnceLock<Kernel>,
    tables: OnceLock<Tables>,
    lower_bounds: OnceLock<Vec<f64>>,
}

/// A plan with its cost in each scenario of a problem, by the plain replay.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub plan: Plan,
    pub costs: Vec<f64>,
    pub ties: Ties,
}

impl Candidate {
    /// Equal scores go by the plan itself, so that it does not matter which thread comes first.
    pub fn displaces(&self, score: Score, best: &Self, best_score: Score) -> bool {
        score.beats(best_score) || (!best_score.beats(score) && self.plan < best.plan)
    }
}

impl<'a> Problem<'a> {
    pub fn new(instance: &'a Instance, scenarios: Scenarios, objective: Objective) -> Self {
        let mean_durations = scenarios.means();
        let features = Features::of(instance, objective).on_scenarios(scenarios.count());
        Self {
            instance,
            scenarios,
            objective,
            features,
            mean_durations,
            kernel: OnceLock::new(),
            tables: OnceLock::new(),
            lower_bounds: OnceLock::new(),
        }
    }

    /// The same shop and objective, with these durations known.
    pub fn with_durations(&self, durations: &[f64]) -> Self {
        Self::new(self.instance, Scenarios::equally_likely(1, durations.to_vec()), self.objective)
    }

    pub fn kernel(&self) -> &Kernel {
        self.kernel.get_or_init(|| Kernel::new(self.instance, &self.scenarios, self.objective))
    }

    pub fn tables(&self) -> &Tables {
        let probabilities = self.scenarios.probabilities();
        self.tables.get_or_init(|| Tables::new(self.instance, self.objective, self.kernel(), probabilities))
    }

    #[cfg(test)]
    pub fn use_level(&mut self, level: fearless_simd::Level) {
        let mut kernel = Kernel::new(self.instance, &self.scenarios, self.objective);
        kernel.level = level;
        self.kernel = kernel.into();
    }

    /// For each scenario, a cost that no plan undercuts.
    pub fn lower_bounds(&self) -> &[f64] {
        let bounds =
            || LowerBounds::new(self.instance, self.objective, self.features).of_any_plan(self.scenarios.iter());
        self.lower_bounds.get_or_init(bounds)
    }

    pub fn replay(&self, plan: Plan) -> Candidate {
        let (costs, ties) = Replay::new(self.instance, &plan).costs_and_ties(self.objective, &self.scenarios);
        Candidate { plan, costs, ties }
    }

    pub fn score(&self, criterion: &Criterion, candidate: &Candidate) -> Score {
        Score { ties: candidate.ties, ..criterion.score(self.scenarios.weigh(&candidate.costs)) }
    }

    /// Whether the cost lies mainly in how parallel machines share the work, and little in its order.
    pub fn only_spreads_work(&self) -> bool {
        self.instance.shop == Shop::Parallel && !self.objective.charges_jobs()
    }

    pub fn is_load_balancing(&self) -> bool {
        self.features.within(ONLY_LOADS_MATTER)
    }

    /// Whether a machine's work is just a set of jobs of known durations, whose best order follows from a rule.
    pub fn is_packing(&self) -> bool {
        self.features.within(RATIO_ORDER_IS_BEST)
    }
}
