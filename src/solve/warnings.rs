//! What a planner should know before trusting a result.

use super::findings::Findings;
use super::frontier::Thresholds;
use super::solution::{References, RowStatus, Solution, SolutionSummary, Validation};
use crate::algorithms::{Control, meets};
use crate::figures::{self, moment, percent, six_digits};
use crate::model::{
    DEFAULT_CONFIDENCE, Instance, Metrics, Model, Names, Objective, Operation, Risk, Sampling, is_close,
};

/// A promise is a quantile, which means little unless about this many scenarios may lie beyond it.
const SCENARIOS_BEYOND_PROMISE: f64 = 3.0;
/// A fresh sample that nobody has asked for may be cut to this size in silence: promises then still hold within 2
/// points.
const AMPLE_SAMPLES: usize = 2000;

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

/// Samples that were cut, and promises that rest on few scenarios. `used` is what the result rests on.
pub fn of_samples(instance: &Instance, model: &Model, used: Option<Sampling>) -> Vec<String> {
    let cut = model.sampling.zip(used).filter(|(wanted, used)| wanted != used).filter(|&(wanted, used)| {
        let is_default =
            Sampling::default_for(instance, model.risk).is_some_and(|usual| usual.validation == wanted.validation);
        !is_default || used.scenarios < wanted.scenarios || used.validation < AMPLE_SAMPLES
    });
    let cut = cut.map(|(wanted, used)| {
        format!(
            "to end in time, the search used {} of {} scenarios, and the report {} of {}; allow more time, or ask for fewer \
             in `model.sampling`",
            used.scenarios, wanted.scenarios, used.validation, wanted.validation
        )
    });
    let confidence = model.confidence.unwrap_or(DEFAULT_CONFIDENCE);
    let needed = (SCENARIOS_BEYOND_PROMISE / (1.0 - confidence) - 1e-6).ceil();
    let count = used.map_or(instance.possible_scenarios().count(), |used| used.validation);
    let promises_matter = model.confidence.is_some() || instance.has_due_dates();
    // Scenarios with probabilities of their own describe all that may happen, and are no examples.
    let odds: Vec<_> = instance.possible_scenarios().map(|scenario| instance.scenarios[scenario].probability).collect();
    let are_examples = used.is_some() || odds.iter().all(|&own| own == odds[0]);
    let are_few = promises_matter && are_examples && count > 1 && confidence < 1.0 && (count as f64) < needed;
    let few = are_few.then(|| {
        let (scenarios, level) =
            (figures::count(count, if used.is_some() { "sample" } else { "listed scenario" }), percent(confidence));
        match used {
            Some(_) => format!(
                "promises of {level} rest on {scenarios}; raise `model.sampling.validation` to {needed} or more"
            ),
            None => format!(
                "promises of {level} rest on {scenarios}, and hold only if nothing else can happen; if those are \
                 examples, list {needed} or more, or give distributions"
            ),
        }
    });
    cut.into_iter().chain(few).collect()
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
    let Thresholds::CutOff(kept) = findings.thresholds(risk)? else { return None };
    Some(format!("the frontier is cut off after {} thresholds; use a larger step", kept.len()))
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
