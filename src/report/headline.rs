//! What a planner wants to know first: when the work is done, how sure that is, and what the caution has bought.

use maud::{Markup, html};

use super::shown::Shown;
use super::words;
use crate::figures::{amount, count, percent};
use crate::solve::Reported;

pub fn headline(shown: Shown) -> Markup {
    html! {
        p.headline { (finish(shown)) " " (bought(shown)) }
        p.faint { (basis(shown)) " " (proof(shown)) }
    }
}

fn finish(shown: Shown) -> Markup {
    let (solution, details) = (&shown.result.head.solution, &shown.result.details);
    let on_means = details.schedule.iter().map(|row| row.end).fold(0.0, f64::max);
    let guarantee = solution.worst_case.as_ref().filter(|_| shown.is_about_makespan());
    html! {
        @if let Some(guarantee) = guarantee {
            "Whatever the durations within their intervals, all work is done by "
            strong { (shown.time(guarantee.upper_bound)) } "."
        } @else if shown.is_certain() {
            "All work is done at " strong { (shown.time(on_means)) } ", if every duration is as planned."
        } @else if let Some(finish) = details.finish {
            "All work is done by " strong { (shown.time(finish.promised)) } " with a probability of "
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
    let Some(Reported { value, metrics }) = head.solution.reported_baseline().filter(|_| !shown.is_certain()) else {
        let cost = if shown.is_certain() { words::cost_name(head.model.objective) } else { &name };
        let own = if shown.is_certain() { amount(plan.metrics.expected) } else { own };
        return html! { @if !(shown.is_certain() && shown.is_about_makespan()) { "The " (cost) " is " strong { (own) } "." } };
    };
    let (theirs, price) = (words::value(&head.model, value), plan.metrics.expected - metrics.expected);
    html! {
        @if own == theirs {
            "The " (name) " is " strong { (own) } ", as for a plan made for mean durations."
        } @else if plan.value > value {
            "The " (name) " is " strong { (own) } "; a plan made for mean durations does better here, with " (theirs) "."
        } @else {
            "Against a plan made for mean durations, the " (name) " falls from " (theirs) " to " strong { (own) }
            @if price > 0.0 { ", at a price of " (amount(price)) " on the mean" }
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
    match solution.lower_bound.filter(|&bound| holds && bound > 0.0) {
        _ if solution.optimal => "The plan is proven optimal.".into(),
        Some(bound) => format!("No plan can get below {}.", words::value(model, bound)),
        None => String::new(),
    }
}
