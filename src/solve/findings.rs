//! Every plan and proof that a job's stages have found. References and results are read from it at the end, so a late
//! find still improves an earlier reference, and no result is beaten by another's plan.

use super::frontier::{FRONTIER_POINTS, Frontier, Thresholds, most_points};
use super::proof::{Proof, Rounding};
use super::solution::{Reference, References};
use crate::algorithms::{Candidate, Problem};
use crate::model::{Criterion, Execution, Plan, Risk, Score, Spacing, Ties};

pub struct Findings<'a> {
    pub problem: &'a Problem<'a>,
    frontier: Frontier,
    plans: Vec<Candidate>,
    /// Results are chosen among the plans from this index on.
    first_eligible: usize,
    /// For each scenario: a cost that no plan undercuts, and the lowest that a plan has reached.
    lower_bounds: Vec<f64>,
    lowest: Vec<f64>,
    bounds: Vec<(Criterion, f64)>,
    rounding: Rounding,
}

impl<'a> Findings<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        let (lower_bounds, lowest) = (problem.lower_bounds().to_vec(), vec![f64::INFINITY; problem.scenarios.count()]);
        Self {
            problem,
            frontier: Frontier { spacing: Spacing::Stepped, most_points: FRONTIER_POINTS },
            plans: Vec::new(),
            first_eligible: 0,
            lower_bounds,
            lowest,
            bounds: Vec::new(),
            rounding: Rounding::new(problem.instance, problem.objective),
        }
    }

    pub fn set_frontier(&mut self, spacing: Spacing, points: usize) {
        let most_points = points.min(most_points(self.problem.instance, self.problem.scenarios.count()));
        self.frontier = Frontier { spacing, most_points };
    }

    pub fn add(&mut self, candidate: Candidate) {
        self.lowest.iter_mut().zip(&candidate.costs).for_each(|(lowest, &cost)| *lowest = lowest.min(cost));
        if !self.eligible().iter().any(|known| known.costs == candidate.costs && known.plan == candidate.plan) {
            self.plans.push(candidate);
        }
    }

    /// Forgets a plan that has proved invalid, and all that searches have reached and proven, which may rest on it.
    pub fn discard(&mut self, plan: &Plan) {
        let others = std::mem::take(&mut self.plans).into_iter().filter(|known| known.plan != *plan);
        *self = Self { frontier: self.frontier.clone(), ..Self::new(self.problem) };
        others.for_each(|candidate| self.add(candidate));
    }

    pub fn add_bound(&mut self, criterion: Criterion, bound: f64) {
        if self.lower_bounds.len() == 1 && criterion == Criterion::Expected {
            self.add_scenario(0, f64::INFINITY, bound);
        }
        self.bounds.push((criterion, bound));
    }

    /// What a search of one scenario alone has reached and proven.
    pub fn add_scenario(&mut self, scenario: usize, cost: f64, lower_bound: f64) {
        self.lowest[scenario] = self.lowest[scenario].min(cost);
        self.lower_bounds[scenario] = self.lower_bounds[scenario].max(lower_bound);
    }

    pub fn score(&self, criterion: &Criterion, candidate: &Candidate) -> Score {
        self.problem.score(criterion, candidate)
    }

    /// The plans so far still count for references, but none will be a result.
    pub fn set_aside(&mut self) {
        self.first_eligible = self.plans.len();
    }

    fn eligible(&self) -> &[Candidate] {
        &self.plans[self.first_eligible..]
    }

    /// The best plan that may be a result.
    pub fn best(&self, criterion: &Criterion) -> Option<&Candidate> {
        best_of(self.eligible(), |candidate| self.score(criterion, candidate)).map(|(_, best)| best)
    }

    /// The same among those of one execution.
    pub fn best_as(&self, execution: Execution, criterion: &Criterion) -> Option<&Candidate> {
        let own = self.eligible().iter().filter(|candidate| candidate.plan.execution() == execution);
        best_of(own, |candidate| self.score(criterion, candidate)).map(|(_, best)| best)
    }

    /// For each scenario, the lowest cost that any plan has reached.
    pub fn lowest(&self) -> &[f64] {
        &self.lowest
    }

    /// The fixed order to start from for one scenario alone.
    pub fn best_in(&self, scenario: usize) -> Option<&Candidate> {
        self.plans
            .iter()
            .filter(|own| own.plan.policy.is_none())
            .min_by(|a, b| a.costs[scenario].total_cmp(&b.costs[scenario]))
    }

    pub fn lower_bound(&self, criterion: &Criterion) -> f64 {
        let probabilities = self.problem.scenarios.probabilities();
        let proven = self.bounds.iter().map(|(proven_for, bound)| match proven_for {
            _ if proven_for == criterion => *bound,
            Criterion::Expected => criterion.bound_by_mean(*bound, probabilities),
            _ => 0.0,
        });
        proven.fold(criterion.bound(self.problem.scenarios.weigh(&self.lower_bounds)).value.max(0.0), f64::max)
    }

    /// What the bounds prove about a plan.
    pub fn proof(&self, criterion: &Criterion, candidate: &Candidate) -> Proof {
        let costs = self.problem.scenarios.weigh(&candidate.costs);
        Proof::new(criterion.value(costs), self.lower_bound(criterion), self.rounding.of_value(criterion, costs))
    }

    /// The best of all plans, whether or not it may be a result. Ties do not count, since a plan that won one could
    /// move a reference by a rounding error, and the bounds proven against that reference would no longer apply.
    fn reference_plan(&self, criterion: &Criterion) -> (Score, &Candidate) {
        let score = |candidate: &Candidate| Score {
            ties: Ties { pin_delay: candidate.ties.pin_delay, ..Ties::WORST },
            ..criterion.score(self.problem.scenarios.weigh(&candidate.costs))
        };
        best_of(&self.plans, score).expect("the first stage always leaves a plan")
    }

    fn best_value(&self, criterion: &Criterion) -> f64 {
        self.reference_plan(criterion).0.value
    }

    fn reference(&self, criterion: &Criterion) -> Reference {
        let (score, best) = self.reference_plan(criterion);
        Reference::new(score.value, self.proof(criterion, best))
    }

    pub fn references(&self, risk: Risk) -> References {
        let optimum = |(&value, &lower_bound): (&f64, &f64)| {
            Reference::new(value, Proof::new(value, lower_bound, self.rounding.of_cost(value)))
        };
        References {
            best_expected: risk.has_thresholds().then(|| self.reference(&Criterion::Expected)),
            best_worst: risk.has_thresholds().then(|| self.reference(&Criterion::WorstCase)),
            scenario_optima: (risk == Risk::MaxRegret)
                .then(|| self.lowest.iter().zip(&self.lower_bounds).map(optimum).collect()),
        }
    }

    /// What `risk` asks to minimise, by the references known now: one criterion, or a frontier's.
    pub fn criteria(&self, risk: Risk) -> Vec<Criterion> {
        let best_expected = if risk.needs_best_expected() { self.best_value(&Criterion::Expected) } else { 0.0 };
        vec![match risk {
            Risk::Expected => Criterion::Expected,
            Risk::WorstCase => Criterion::WorstCase,
            Risk::MaxRegret => Criterion::MaxRegret { optima: self.lowest.clone() },
            Risk::MeanVariance { alpha } => Criterion::MeanVariance { alpha },
            Risk::MeanStd { gamma } => Criterion::MeanStd { gamma },
            Risk::BadScenarioSet { alpha, threshold } => {
                Criterion::BadScenarioSet { alpha, threshold: threshold.resolve(best_expected), best_expected }
            }
            Risk::ThresholdPenalty { threshold } => {
                Criterion::ThresholdPenalty { threshold: threshold.resolve(best_expected) }
            }
            Risk::ThresholdFrontier { .. } => {
                let thresholds = self.thresholds(risk).into_iter().flat_map(Thresholds::into_values);
                return thresholds.map(|threshold| Criterion::ThresholdPenalty { threshold }).collect();
            }
            Risk::Cvar { level } => Criterion::Cvar { level },
            Risk::MissProbability { threshold } => {
                Criterion::MissProbability { threshold: threshold.resolve(best_expected) }
            }
        }]
    }

    /// Those of a frontier, by the references known now.
    pub fn thresholds(&self, risk: Risk) -> Option<Thresholds> {
        let Risk::ThresholdFrontier { step } = risk else { return None };
        let range = [Criterion::Expected, Criterion::WorstCase].map(|criterion| self.best_value(&criterion));
        Some(self.frontier.thresholds(step, range))
    }
}

fn best_of<'c>(
    plans: impl IntoIterator<Item = &'c Candidate>,
    score: impl Fn(&Candidate) -> Score,
) -> Option<(Score, &'c Candidate)> {
    let scored = plans.into_iter().map(|candidate| (score(candidate), candidate));
    scored.reduce(|best, next| if next.0.beats(best.0) { next } else { best })
}
