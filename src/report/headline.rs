//! What a planner wants to know first: when the work is done, how sure that is, and what the caution has bought.

use maud::{Markup, html};

use super::shown::Shown;
use super::words;
use crate::figures::{amount, bound, count, percent, zone_note};
use crate::model::is_close;
use crate::solve::Reported;

pub fn headline(shown: Shown) -> Markup {
    let execution = words::how_to_run(&shown.result.head);
    html! {
        p.headline { (finish(shown)) " " (bought(shown)) }
        @if !execution.is_empty() { p { (execution) } }
        p.faint { (basis(shown)) " " (proof(shown)) " " (zone_note(shown.instance())) }
    }
}

fn finish(shown: Shown) -> Markup {
    let (solution, details) = (&shown.result.head.solution, &shown.result.details);
    let on_means = details.schedule.iter().map(|row| row.end).fold(0.0, f64::max);
    let guarantee = solution.worst_case.as_ref().filter(|_| shown.is_about_makespan());
    // It is part of the bound, but takes no time.
    let change_cost = details.changes.as_ref().map_or(0.0, |changes| changes.cost);
    html! {
        @if let Some(guarantee) = guarantee {
            "Whatever the durations within their intervals, all work is done by "
            strong { (shown.deadline(guarantee.upper_bound - change_cost)) } "."
        } @else if shown.is_certain() {
            "All work is done at " strong { (shown.time(on_means)) } ", if every duration is as planned."
        } @else if let Some(finish) = details.finish {
            "All work is done by " strong { (shown.deadline(finish.promised)) } " with a probability of "
            (shown.confidence()) "%, and on average by " (shown.time(finish.expected)) "."
        } @else {
            "On mean durations all work is done at " strong { (shown.time(on_means)) } "."
        }
    }
}

fn bought(shown: Shown) -> Markup {
    let head = &shown.result.head;
    let (name, plan) = (words::value_name(&head.model, head.solution.threshold), head.solution.reported());
    let own = words::value(&head.model, plan.value);
    if shown.is_certain() {
        let (cost, own) = (words::cost_name(head.model.objective()), amount(plan.metrics.expected));
        return html! { @if !shown.is_about_makespan() { "The " (cost) " is " strong { (own) } "." } };
    }
    // The value is then only the worst that was found, and so may be the baseline's.
    if let Some(guarantee) = head.solution.worst_case.as_ref().filter(|guarantee| !guarantee.exact) {
        let [low, high] = [bound(plan.value, f64::floor), bound(guarantee.upper_bound, f64::ceil)];
        return html! { "The " (name) " lies between " (low) " and " strong { (high) } "." };
    }
    let Some(Reported { value, metrics }) = head.solution.reported_baseline() else {
        return html! { "The " (name) " is " strong { (own) } "." };
    };
    let (theirs, price) = (words::value(&head.model, value), plan.metrics.expected - metrics.expected);
    let has_price = price > 0.0 && !is_close(plan.metrics.expected, metrics.expected);
    let interval = head.solution.baseline.as_ref().and_then(|baseline| baseline.gain_ci95);
    html! {
        @if own == theirs {
            "The " (name) " is " strong { (own) } ", as for a plan made for mean durations."
        } @else if interval.is_some_and(|[low, high]| low <= 0.0 && 0.0 <= high) {
            "The " (name) " is " strong { (own) } "; the samples cannot tell that from the " (theirs)
            " of a plan made for mean durations."
        } @else if plan.value > value {
            "The " (name) " is " strong { (own) }
            "; a plan made for mean durations does better here, with " (theirs) "."
        } @else {
            "Against a plan made for mean durations, the " (name) " falls from " (theirs) " to " strong { (own) }
            @if has_price { ", at a price of " (amount(price)) " on the mean" }
            "."
        }
    }
}

fn basis(shown: Shown) -> String {
    let head = &shown.result.head;
    let basis = match head.model.sampling {
        _ if shown.is_certain() => return "The instance gives no uncertainty, so no risk can be told.".into(),
        Some(sampling) => {
            format!("Probabilities come from {} that the search has not seen.", count(sampling.validation, "sample"))
        }
        None => format!("Probabilities come from the {} given.", count(shown.instance().scenarios.len(), "scenario")),
    };
    match head.solution.threshold.zip(head.solution.reported().metrics.miss_probability) {
        Some((threshold, risk)) => {
            format!("The risk of passing T = {} is {}. {basis}", amount(threshold), percent(risk))
        }
        None => basis,
    }
}

fn proof(shown: Shown) -> String {
    let (model, solution) = (&shown.result.head.model, &shown.result.head.solution);
    let holds = solution.validation.is_none() || solution.worst_case.is_some();
    // The sentences above may speak of another figure than the one that was minimised.
    let name = words::value_name(model, solution.threshold);
    match solution.lower_bound.filter(|&least| holds && least > 0.0) {
        _ if solution.optimal => format!("The plan is proven optimal for the {name}."),
        Some(least) => format!("For any plan, the {name} is at least {}.", words::lower_bound(model, least)),
        None => String::new(),
    }
}
