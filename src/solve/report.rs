//! Writes the chosen plans up for a planner.

use std::sync::Arc;

use super::baseline::margin_of_gain;
use super::evidence::{Evidence, Tried};
use super::findings::Findings;
use super::frontier::Thresholds;
use super::solution::{Baseline, ExecutionValue, Outcome, Reference, References, Solution, SolutionSummary};
use super::warnings::warnings;
use crate::algorithms::{Candidate, Problem};
use crate::model::{Criterion, ExecutionChoice, Model, Risk, Score, Spacing};

pub struct Reporter<'a, 'e> {
    pub evidence: &'a Evidence<'e>,
    pub findings: &'a Findings<'a>,
    pub baseline: Option<&'a Candidate>,
    /// For `max_regret` with sampling, the best cost found for each of the first fresh scenarios alone.
    pub fresh_optima: &'a [f64],
}

/// A criterion, with the best plan for it of each execution that the request allows.
pub type Finalists<'a> = (Criterion, Vec<&'a Candidate>);

impl Reporter<'_, '_> {
    /// Beside the outcome, it gives the plan of each solution.
    pub fn outcome<'c>(&self, finalists: &[Finalists<'c>]) -> (Outcome, Vec<&'c Candidate>) {
        let (evidence, risk) = (self.evidence, self.evidence.model.risk);
        let baseline = self.baseline.map(|baseline| evidence.try_out(baseline));
        let references = self.findings.references(risk);
        // A better reference, or another sample, would pose another problem.
        let is_posed = references.scenario_optima.iter().flatten().all(|optimum| optimum.proven)
            && (!risk.needs_best_expected() || references.best_expected.is_some_and(|best| best.proven))
            && !evidence.is_sampled();
        let (mut solutions, mut chosen) = (Vec::new(), Vec::new());
        // Neighbours on a frontier often share their plans.
        for run in finalists.chunk_by(|(_, own), (_, next)| own.iter().zip(next).all(|(a, b)| a.plan == b.plan)) {
            let written = run[0].1.iter().map(|candidate| evidence.write_up(candidate, baseline.as_ref()));
            let (details, tried): (Vec<_>, Vec<_>) = written.map(|(details, tried)| (Arc::new(details), tried)).unzip();
            let unseen = (tried.len() > 1).then(|| evidence.to_choose_on()).flatten();
            let on_unseen = |problem: &Problem| run[0].1.iter().map(|own| problem.replay(own.plan.clone())).collect();
            let unseen_runs: Option<Vec<Candidate>> = unseen.map(on_unseen);
            for (criterion, candidates) in run {
                let winner = self.winner(criterion, candidates, unseen_runs.as_deref());
                let mut summary = self.summary(criterion, &tried, winner, baseline.as_ref(), is_posed);
                // An evaluation at a given threshold has not searched for references.
                if self.baseline.is_some() || risk.needs_references() {
                    summary.references = self.with_ruled_out(references.clone(), &details[winner].scenario_costs);
                }
                solutions.push(Solution { summary, details: details[winner].clone() });
                chosen.push(candidates[winner]);
            }
        }
        let warnings = warnings(self.findings, risk, &solutions[0].summary);
        let mut model = Model { sampling: evidence.sampling_used(), ..evidence.model.clone() };
        if let Some(Thresholds::Listed(thresholds)) = self.findings.thresholds(risk) {
            model.spacing = Spacing::Listed(thresholds);
        }
        (Outcome { model, solutions, warnings }, chosen)
    }

    /// The place of the finalist with the lowest value, on scenarios that nothing else uses if there are any.
    fn winner(&self, criterion: &Criterion, finalists: &[&Candidate], unseen_runs: Option<&[Candidate]>) -> usize {
        let scores: Vec<Score> = match unseen_runs.and_then(|runs| Some((runs, self.evidence.to_choose_on()?))) {
            Some((runs, problem)) => {
                // No search has solved these scenarios, so each finalist's regret is against the other.
                let least = |scenario: usize| runs.iter().map(|run| run.costs[scenario]).fold(f64::INFINITY, f64::min);
                let between = Criterion::MaxRegret { optima: (0..problem.scenarios.count()).map(least).collect() };
                let criterion = if matches!(criterion, Criterion::MaxRegret { .. }) { &between } else { criterion };
                runs.iter().map(|run| problem.score(criterion, run)).collect()
            }
            None => finalists.iter().map(|own| self.findings.score(criterion, own)).collect(),
        };
        (0..scores.len()).reduce(|best, next| if scores[next].beats(scores[best]) { next } else { best }).unwrap_or(0)
    }

    /// A listed scenario that running work has ruled out keeps its place, with the result's cost and no proof.
    fn with_ruled_out(&self, mut references: References, scenario_costs: &[f64]) -> References {
        let instance = self.evidence.problem.instance;
        if let Some(optima) = references.scenario_optima.as_mut().filter(|optima| optima.len() < scenario_costs.len()) {
            let mut all: Vec<_> =
                scenario_costs.iter().map(|&value| Reference { value, proven: false, lower_bound: 0.0 }).collect();
            instance.possible_scenarios().zip(&*optima).for_each(|(scenario, &optimum)| all[scenario] = optimum);
            *optima = all;
        }
        references
    }

    fn for_fresh(&self, criterion: &Criterion, fresh_costs: &[f64]) -> Criterion {
        let optima = self.fresh_optima.iter().zip(fresh_costs).map(|(optimum, &cost)| optimum.min(cost));
        if self.evidence.model.risk == Risk::MaxRegret {
            Criterion::MaxRegret { optima: optima.collect() }
        } else {
            criterion.clone()
        }
    }

    /// It has no references yet.
    fn summary(
        &self,
        criterion: &Criterion,
        finalists: &[Tried],
        winner: usize,
        baseline: Option<&Tried>,
        is_posed: bool,
    ) -> SolutionSummary {
        let (evidence, own) = (self.evidence, &finalists[winner]);
        let criteria = [criterion, &self.for_fresh(criterion, &own.fresh_costs)];
        let judged = evidence.judge(criteria, own);
        let baseline = baseline.map(|baseline| {
            let theirs = evidence.judge(criteria, baseline);
            let gain = theirs.reported_value() - judged.reported_value();
            let margin =
                if evidence.is_sampled() { margin_of_gain(evidence, criteria[1], [baseline, own]) } else { 0.0 };
            Baseline { gain: Some(gain), gain_ci95: Some([gain - margin, gain + margin]), ..theirs }
        });
        let of_finalist = |tried: &Tried| {
            let Baseline { value, validation, .. } = evidence.judge(criteria, tried);
            ExecutionValue { execution: tried.candidate.plan.execution(), value, validation }
        };
        let proof = self.findings.proof(criterion, own.candidate);
        SolutionSummary {
            execution: own.candidate.plan.execution(),
            executions: (evidence.model.execution == Some(ExecutionChoice::Best))
                .then(|| finalists.iter().map(of_finalist).collect()),
            value: judged.value,
            threshold: criterion.threshold(),
            lower_bound: Some(proof.lower_bound),
            optimal: proof.is_optimal && is_posed,
            metrics: judged.metrics,
            references: References::default(),
            baseline,
            validation: judged.validation,
            worst_case: None,
        }
    }
}
