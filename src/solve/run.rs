//! The two ways in: find a plan, or judge the caller's own.

use std::time::Instant;

use super::evidence::Evidence;
use super::guarantee;
use super::history::{History, OnImprovement};
use super::settings::Settings;
use super::solution::Outcome;
use super::stages::Stages;
use super::verify::{NONE_PASSES, first_failure};
use super::warnings::{cut_short, of_plant, of_samples};
use crate::algorithms::{Cancel, Control};
use crate::model::{Instance, Model, Plan};

/// Blocks until the budget ends, the best plan is proven or `cancel` is set, and always returns a plan.
/// Every schedule has passed the checker.
///
/// `on_improvement` is called from the search's threads. Its last call for each threshold holds the returned plan.
pub fn solve(
    instance: &Instance,
    model: &Model,
    settings: &Settings,
    cancel: &Cancel,
    on_improvement: OnImprovement,
) -> Outcome {
    within_budget(instance, model, settings, cancel, |control| {
        solve_under(instance, model, settings, on_improvement, control)
    })
}

/// Solves on the threads of `control`.
pub(super) fn solve_under(
    instance: &Instance,
    model: &Model,
    settings: &Settings,
    on_improvement: OnImprovement,
    control: &mut Control,
) -> Outcome {
    let started = control.now();
    let evidence = gather_evidence(instance, model, settings, control);
    let history = History::new(&evidence.problem, on_improvement, started);
    if model.guards_intervals(instance) {
        guarantee::solve(&evidence, settings, &history, control)
    } else {
        Stages::new(&evidence, &history).solve(settings, control)
    }
}

/// It sets the time for the report aside.
fn gather_evidence<'a>(
    instance: &'a Instance,
    model: &'a Model,
    settings: &Settings,
    control: &mut Control,
) -> Evidence<'a> {
    let time_limit = settings.time_limit.map(|limit| limit.max(settings.time_for_samples));
    let evidence = Evidence::new(instance, model, time_limit, control.cancel());
    control.reserve(evidence.time_to_conclude() + evidence.time_to_report(1));
    evidence
}

/// It searches only for what the plan's value depends on.
pub fn evaluate(instance: &Instance, model: &Model, plan: &Plan, settings: &Settings, cancel: &Cancel) -> Outcome {
    let outcome = within_budget(instance, model, settings, cancel, |control| {
        let evidence = gather_evidence(instance, model, settings, control);
        let history = History::new(&evidence.problem, &|_| (), Instant::now());
        if model.guards_intervals(instance) {
            guarantee::evaluate(&evidence, plan, control)
        } else {
            Stages::new(&evidence, &history).evaluate(plan, control)
        }
    });
    // No other plan can stand in for the caller's own.
    assert!(first_failure(instance, &outcome).is_none(), "{NONE_PASSES}");
    outcome
}

fn within_budget(
    instance: &Instance,
    model: &Model,
    settings: &Settings,
    cancel: &Cancel,
    work: impl FnOnce(&mut Control) -> Outcome + Send,
) -> Outcome {
    settings.run(cancel, |control| {
        let mut outcome = work(control);
        let of_samples = of_samples(instance, model, outcome.model.sampling);
        let of_plant = of_plant(instance, model.objective, &outcome.solutions[0]);
        outcome.warnings = [instance.warnings.clone(), outcome.warnings, of_samples, of_plant].concat();
        outcome.warnings.extend(cut_short(control));
        outcome
    })
}
