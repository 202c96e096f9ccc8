//! `worst_case` over intervals: the value and its proof come from the intervals, and all else from samples of them.

use super::baseline::BestOnMeans;
use super::evidence::{Evidence, Tried};
use super::findings::Findings;
use super::history::History;
use super::known_durations::least_cost;
use super::proof::{Proof, Rounding};
use super::settings::Settings;
use super::solution::{
    Baseline, ExecutionValue, Guarantee, Outcome, References, Solution, SolutionSummary, WorstDuration,
};
use super::stages::share;
use super::verify::{NONE_PASSES, REPLACED, first_failure};
use crate::algorithms::theorems::LONGEST_DURATIONS_ARE_WORST;
use crate::algorithms::{AUTO, Control, Guarded, Intervals, Minimax, Search, generate_scenarios, minimise_with_ties};
use crate::figures::six_digits;
use crate::model::{Criterion, Execution, ExecutionChoice, Features, Instance, Model, Plan};

/// Shares of the budget that is left: for the baseline, for the search, and then for the exact worst case of its plan.
const BASELINE_SHARE: f64 = 0.25;
const SEARCH_SHARE: f64 = 0.93;
const PROOF_SHARE: f64 = 0.9;

pub fn solve(evidence: &Evidence, settings: &Settings, history: &History, control: &mut Control) -> Outcome {
    let (problem, algorithm) = (&evidence.problem, settings.algorithm());
    let intervals = Intervals::new(problem.instance, problem.objective);
    let on_means = BestOnMeans::new(&evidence.on_means);
    let announce = |found: &Guarded, leads: bool| {
        if leads {
            history.tell(None, found.worst.value, &found.plan);
        }
        on_means.see(&found.plan);
    };
    let minimax = Minimax::new(&intervals, &announce);
    let share = if algorithm.builds_on_auto { BASELINE_SHARE } else { share::BASELINE_OF_PAPER };
    let baseline = control.part(share, |control| least_cost(&AUTO, &evidence.on_means, None, &|_| (), control).0.plan);
    on_means.start_from(&baseline);
    control.part(SEARCH_SHARE, |control| {
        for start in settings
            .start_from
            .iter()
            .filter(|plan| plan.policy.is_none())
            .chain(algorithm.builds_on_auto.then_some(&baseline))
        {
            control.part(0.2, |control| minimax.offer(start.clone(), control));
        }
        if algorithm.builds_on_auto && intervals.features.within(LONGEST_DURATIONS_ARE_WORST) {
            // One search on the longest durations is then all that is needed, and it can break its ties.
            let minimise = |search: &Search, control: &mut Control| {
                minimise_with_ties(search, control, |control| algorithm.run(search, &settings.parameters, control))
            };
            generate_scenarios(&minimax, minimise, control);
        } else {
            algorithm.guard(&minimax, &settings.parameters, control);
        }
    });
    let baseline = on_means.plan().unwrap_or(baseline);
    report_best(evidence, &minimax, &baseline, history, control)
        .unwrap_or_else(|invalid| fall_back(evidence, &minimax, invalid, baseline, history, control))
}

/// Reports the plan with the best guarantee, and ends the history on it. The error is that plan, if it fails the check.
fn report_best(
    evidence: &Evidence,
    minimax: &Minimax,
    baseline: &Plan,
    history: &History,
    control: &mut Control,
) -> Result<Outcome, Plan> {
    let best = control.part(PROOF_SHARE, |control| minimax.conclude(control));
    let baseline =
        if *baseline == best.plan { best.clone() } else { appraise(minimax.intervals, baseline.clone(), control) };
    let outcome = report(evidence, &best, minimax.lower_bound(), Some(&baseline));
    if first_failure(evidence.problem.instance, &outcome).is_some() {
        return Err(best.plan);
    }
    history.tell(None, best.worst.value, &best.plan);
    Ok(outcome)
}

/// Discards plans until the best one that is left passes the check.
fn fall_back(
    evidence: &Evidence,
    minimax: &Minimax,
    mut invalid: Plan,
    mut baseline: Plan,
    history: &History,
    control: &mut Control,
) -> Outcome {
    // The invalid plan may be the only one that the search has kept.
    minimax.offer(baseline.clone(), control);
    loop {
        minimax.discard(&invalid);
        let best_left = minimax.best().expect(NONE_PASSES);
        if baseline == invalid {
            baseline = best_left.plan;
        }
        match report_best(evidence, minimax, &baseline, history, control) {
            Ok(outcome) => return outcome.with_warning(REPLACED),
            Err(next) => invalid = next,
        }
    }
}

pub fn evaluate(evidence: &Evidence, plan: &Plan, control: &mut Control) -> Outcome {
    let intervals = Intervals::new(evidence.problem.instance, evidence.problem.objective);
    report(evidence, &appraise(&intervals, plan.clone(), control), 0.0, None)
}

fn appraise(intervals: &Intervals, plan: Plan, control: &mut Control) -> Guarded {
    let alone = Minimax::new(intervals, &|_, _| ());
    alone.offer(plan, control);
    alone.conclude(control)
}

fn report(evidence: &Evidence, best: &Guarded, lower_bound: f64, baseline: Option<&Guarded>) -> Outcome {
    let (problem, worst) = (&evidence.problem, &best.worst);
    let replay = |guarded: &Guarded| problem.replay(guarded.plan.clone());
    let judge = |tried: &Tried, guarded: &Guarded| Baseline {
        value: guarded.worst.value,
        ..evidence.judge([&Criterion::WorstCase; 2], tried)
    };
    let (own, of_baseline) = (replay(best), baseline.map(replay));
    let of_baseline = of_baseline.as_ref().map(|plan| evidence.try_out(plan));
    let (details, own) = evidence.write_up(&own, of_baseline.as_ref());
    let Baseline { value, metrics, validation, .. } = judge(&own, best);
    // Each worst case lies between its value and its upper bound.
    let with_gain = |(tried, theirs): (&Tried, &Guarded)| Baseline {
        gain: Some(theirs.worst.value - value),
        gain_ci95: Some([theirs.worst.value - worst.upper_bound(), theirs.worst.upper_bound() - value]),
        ..judge(tried, theirs)
    };
    // The samples lie in the intervals, so their bound holds too.
    let lower_bound = lower_bound.max(Findings::new(problem).lower_bound(&Criterion::WorstCase));
    let rounding = Rounding::new(problem.instance, problem.objective).of_cost(worst.upper_bound());
    let proof = Proof::new(worst.upper_bound(), lower_bound, rounding);
    // The value of an inexact worst case is too low, so a true bound may lie between it and the upper bound.
    let is_true = proof.lower_bound <= worst.upper_bound();
    let execution = Execution::FixedOrder;
    let of_execution = || vec![ExecutionValue { execution, value, validation: validation.clone() }];
    let summary = SolutionSummary {
        execution,
        executions: (evidence.model.execution == Some(ExecutionChoice::Best)).then(of_execution),
        value,
        threshold: None,
        lower_bound: Some(if is_true { proof.lower_bound.min(value) } else { proof.lower_bound }),
        optimal: proof.is_optimal,
        metrics,
        references: References::default(),
        baseline: of_baseline.as_ref().zip(baseline).map(with_gain),
        validation,
        worst_case: Some(Guarantee {
            upper_bound: worst.upper_bound(),
            exact: worst.is_exact(),
            durations: Some(worst_durations(problem.instance, best)),
        }),
    };
    let inexact = (!worst.is_exact()).then(|| {
        let [value, bound] = [value, worst.upper_bound()].map(six_digits);
        let features = Features::of(problem.instance, problem.objective);
        let range = format!("it lies between {value} and {bound}; promise {bound}");
        match Intervals::obstacle_to_exactness(features).map(|feature| feature.describe(problem.instance)) {
            Some(cause) => format!("the worst case is not exact, and with {cause} it cannot be made so: {range}"),
            None => format!("the worst case is not exact: {range}, or allow more time"),
        }
    });
    let model = Model { sampling: evidence.sampling_used(), ..evidence.model.clone() };
    Outcome { model, solutions: vec![Solution { summary, details: details.into() }], warnings: Vec::from_iter(inexact) }
}

fn worst_durations(instance: &Instance, Guarded { plan, worst }: &Guarded) -> Vec<WorstDuration> {
    let rows = instance.operations.iter().zip(plan.options(instance)).map(|(operation, option)| WorstDuration {
        job: instance.jobs[operation.job].id.clone(),
        operation: operation.id.clone(),
        machine: instance.machine_id(option.machine).map(String::from),
        duration: worst.durations[option.duration],
    });
    rows.collect()
}
