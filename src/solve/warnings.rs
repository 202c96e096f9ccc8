//! What a planner should know before trusting a result.

use super::findings::Findings;
use super::solution::{References, RowStatus, Solution, SolutionSummary, Validation};
use crate::algorithms::{Control, meets};
use crate::figures::{moment, six_digits};
use crate::model::{Instance, Metrics, Names, Objective, Operation, Risk, is_close};

pub fn warnings(findings: &Findings, risk: Risk, first: &SolutionSummary) -> Vec<String> {
    let all = [
        threshold_out_of_range(first),
        frontier_cut_off(findings, risk),
        steadier_but_slower(risk, first),
        worst_of_a_sample(findings, risk, first),
    ];
    all.into_iter().flatten().collect()
}

/// Pins that do not start when they should, and what the plant's features leave unproven.
pub fn of_plant(instance: &Instance, objective: Objective, solution: &Solution) -> Vec<String> {
    let mut rows = solution.details.schedule.iter().filter(|row| row.status == Some(RowStatus::Pinned)).peekable();
    let names = rows.peek().is_some().then(|| Names::of(instance));
    let pins: Vec<(usize, f64)> =
        rows.filter_map(|row| Some((names.as_ref()?.operation(&row.job, &row.operation).ok()??, row.start))).collect();
    let first_of = |wanted: fn(&Operation) -> Option<f64>, is_off: fn(&f64, &f64) -> bool| {
        let mut off = pins.iter().filter_map(|&(index, start)| {
            let wanted = wanted(&instance.operations[index])
                .filter(|wanted| is_off(&start, wanted) && !is_close(start, *wanted))?;
            Some((instance.describe(index), moment(instance, start), moment(instance, wanted)))
        });
        let (first, others) = (off.next()?, off.count());
        Some((first, if others > 0 { format!(", like {others} more") } else { String::new() }))
    };
    let late = first_of(|operation| operation.pinned_at, f64::gt).map(|((name, start, at), others)| {
        format!("{name} is pinned `at` {at}, but starts late at {start}{others}; move the pin, or what holds it up")
    });
    let early = first_of(|operation| operation.pinned_row_start, f64::lt).map(|((name, start, given), others)| {
        format!("{name} starts at {start}, before the `start` of {given} in its pinned row{others}; a pin keeps a time only with `at`")
    });
    let has_gap = !solution.summary.optimal;
    let unbounded = (has_gap && objective.holds_back).then(|| {
        "work may be held back, so the lower bound counts no earliness, and only a plan that meets it is proven optimal".into()
    });
    let unpinned = (has_gap && instance.has_timed_pins()).then(|| {
        "pins with `at` go before the value, and the lower bound also counts plans in which they are late, so it may not be reachable".into()
    });
    [late, early, unbounded, unpinned].into_iter().flatten().collect()
}

pub fn cut_short(control: &Control) -> Option<String> {
    (control.is_repeatable() && control.time_left().is_some_and(|left| left.is_zero())).then(|| {
        "the time limit came before the end of the `iterations`, so the same request may give another result; \
         use fewer iterations"
            .into()
    })
}

fn threshold_out_of_range(result: &SolutionSummary) -> Option<String> {
    let References { best_expected, best_worst, .. } = result.references;
    let (threshold, low, high) = (result.threshold?, best_expected?.value, best_worst?.value);
    (!(meets(low, threshold) && meets(threshold, high))).then(|| {
        let [threshold, low, high] = [threshold, low, high].map(six_digits);
        format!(
            "the threshold {threshold} lies outside {low} to {high}, from the best expected cost to the best worst \
             case; a threshold in that range tells plans apart best"
        )
    })
}

fn frontier_cut_off(findings: &Findings, risk: Risk) -> Option<String> {
    let Risk::ThresholdFrontier { step } = risk else { return None };
    let points = findings.frontier_points;
    findings.frontier(step).nth(points)?;
    Some(format!("the frontier is cut off after {points} thresholds; use a larger step"))
}

fn steadier_but_slower(risk: Risk, result: &SolutionSummary) -> Option<String> {
    let remedy = match risk {
        Risk::MeanVariance { .. } => "a lower `alpha`",
        Risk::MeanStd { .. } => "a higher `gamma`",
        _ => return None,
    };
    let baseline = result.baseline.as_ref()?;
    let mean_and_worst = |metrics: &Metrics, validation: &Option<Validation>| {
        let metrics = validation.as_ref().map_or(metrics, |validation| &validation.metrics);
        [metrics.expected, metrics.worst]
    };
    let [ours, theirs] =
        [mean_and_worst(&result.metrics, &result.validation), mean_and_worst(&baseline.metrics, &baseline.validation)];
    (!meets(ours[0], theirs[0]) && !meets(ours[1], theirs[1])).then(|| {
        let ([mean, worst], [their_mean, their_worst]) = (ours.map(six_digits), theirs.map(six_digits));
        format!(
            "this plan is steadier only by being slower: it is worse than the baseline both in the mean ({mean} \
             against {their_mean}) and in the worst case ({worst} against {their_worst}); use {remedy}, or `cvar`"
        )
    })
}

fn worst_of_a_sample(findings: &Findings, risk: Risk, result: &SolutionSummary) -> Option<String> {
    (matches!(risk, Risk::WorstCase | Risk::MaxRegret) && result.validation.is_some()).then(|| {
        format!(
            "the value is the worst of {} samples, and no guarantee; use `cvar`, or `worst_case` with intervals alone",
            findings.problem.scenarios.count()
        )
    })
}
