//! An instance with its scenarios and objective: all that searches for different criteria share.

use std::sync::OnceLock;

use super::bounds;
use super::theorems::{ONLY_LOADS_MATTER, RATIO_ORDER_IS_BEST};
use crate::model::{Criterion, Features, Instance, Objective, Plan, Policy, Score, Shop, Ties};
use crate::simulate::{Dispatch, FixedOrder, Kernel, Layout, Player, Replay, Run, Scenarios, Slot, Tables};

pub struct Problem<'a> {
    pub instance: &'a Instance,
    pub scenarios: Scenarios,
    pub objective: Objective,
    /// Those of the request, with its uncertainty as these scenarios have it.
    pub features: Features,
    pub mean_durations: Vec<f64>,
    kernel: OnceLock<Kernel>,
    tables: OnceLock<Tables>,
    layout: OnceLock<Layout>,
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
            layout: OnceLock::new(),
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

    pub fn layout(&self) -> &Layout {
        self.layout.get_or_init(|| Layout::new(self.instance))
    }

    pub fn dispatch(&self, policy: Policy) -> Dispatch<'_> {
        Dispatch::new(self.instance, self.layout(), policy)
    }

    /// What plays a plan of either execution.
    pub fn run<'r>(&'r self, plan: &'r Plan) -> Box<dyn Run + 'r> {
        match &plan.policy {
            Some(policy) => Box::new(self.dispatch(Policy::clone(policy))),
            None => Box::new(FixedOrder::new(self.instance, plan)),
        }
    }

    /// Only for a plant.
    pub fn player(&self) -> Player<'_> {
        Player::new(self.instance, self.kernel(), self.tables())
    }

    /// The plan of a list. See [`Player::play_whole`] for `shifts`.
    pub fn plan_of(&self, slots: &[Slot], shifts: &[f32]) -> Plan {
        if !self.features.is_plant() {
            let assignments = slots.iter().map(|slot| (slot.operation as usize, slot.option.machine as usize));
            return Plan::from_assignments(self.instance.machines.len(), assignments);
        }
        let mut player = self.player();
        player.play_whole(slots, shifts);
        player.plan(slots)
    }

    /// An entry of a list, with no time yet. `choice` counts among the operation's options on that machine.
    pub fn slot(&self, operation: usize, machine: usize, choice: usize) -> Slot {
        let options = self.tables().options_on(operation, self.tables().row_of_machine(operation, machine));
        Slot { operation: operation as u32, option: *options.get(choice).unwrap_or(&options[0]), time: 0.0 }
    }

    #[cfg(test)]
    pub fn use_level(&mut self, level: fearless_simd::Level) {
        let mut kernel = Kernel::new(self.instance, &self.scenarios, self.objective);
        kernel.level = level;
        self.kernel = kernel.into();
    }

    /// For each scenario, a cost that no plan undercuts.
    pub fn lower_bounds(&self) -> &[f64] {
        let bounds = || bounds::of_any_plan(self.instance, self.objective, self.features, self.scenarios.iter());
        self.lower_bounds.get_or_init(bounds)
    }

    pub fn replay(&self, plan: Plan) -> Candidate {
        let (costs, ties) = match &plan.policy {
            Some(policy) => self.dispatch(Policy::clone(policy)).costs_and_ties(self.objective, &self.scenarios),
            None => Replay::new(self.instance, &plan).costs_and_ties(self.objective, &self.scenarios),
        };
        Candidate { plan, costs, ties }
    }

    pub fn score(&self, criterion: &Criterion, candidate: &Candidate) -> Score {
        Score { ties: candidate.ties, ..criterion.score(self.scenarios.weigh(&candidate.costs)) }
    }

    /// What a delay of one typical duration costs in the kernel's units, which is the scale of temperatures. Of the
    /// objective's terms it takes the one with the least weight, so that none drowns in them.
    pub fn cost_of_typical_delay(&self) -> f32 {
        let (kernel, tables) = (self.kernel(), self.tables());
        let duration = tables.typical_duration;
        let of_jobs = kernel.job_rates.iter().map(|rates| (rates.completion + rates.tardiness) * duration + rates.late);
        let mut of_jobs: Vec<f32> = of_jobs.filter(|&cost| cost > 0.0).collect();
        of_jobs.sort_unstable_by(f32::total_cmp);
        let median_job = of_jobs.get(of_jobs.len() / 2).copied().unwrap_or(0.0);
        let scales = [median_job, kernel.makespan_weight * duration, tables.setup_weight * duration];
        scales.into_iter().filter(|&scale| scale > 0.0).reduce(f32::min).unwrap_or(0.0)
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
