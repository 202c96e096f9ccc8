//! A result in sentences: first for a planner, and then how good it is by the measure that was asked for.

use maud::{Markup, html};

use super::overview::Overview;
use super::shown::Shown;
use super::words;
use crate::figures::{amount, bound, by_when, count, percent, when, zone_note};
use crate::model::is_close;
use crate::solve::Reported;

pub fn headline(shown: Shown, overview: Overview) -> Markup {
    let (opening, [before, time, after]) = (overview.opening(), finish(shown));
    html! {
        (opening)
        p.headline[opening.0.is_empty()] { (before) strong { (time) } (after) " " (moves(shown)) }
        p.faint { (words::how_to_run(shown.result.head.solution.execution)) " " (zone_note(shown.instance())) }
    }
}

/// The same as plain lines, for the terminal.
pub fn opening_lines(shown: Shown) -> Vec<String> {
    let overview = shown.overview(None);
    let risks = overview.risks().into_iter().map(|(job, text)| format!("- {} {text}", shown.instance().jobs[job].id));
    overview
        .punctuality()
        .into_iter()
        .chain(risks)
        .chain([finish(shown).concat()])
        .chain(Some(moves(shown)).filter(|text| !text.is_empty()))
        .collect()
}

/// A sentence around the time at which all work is done.
fn finish(shown: Shown) -> [String; 3] {
    let (instance, solution, details) = (shown.instance(), &shown.result.head.solution, &shown.result.details);
    let on_means = when(instance, details.schedule.iter().map(|row| row.end).fold(0.0, f64::max));
    let (before, time, after) =
        match (solution.worst_case.as_ref().filter(|_| shown.is_about_makespan()), details.finish) {
            (Some(guarantee), _) => {
                let end = by_when(instance, guarantee.upper_bound - shown.change_cost());
                ("Whatever the durations within their intervals, all work is done by ", end, ".".into())
            }
            _ if shown.is_certain() => ("All work is done at ", on_means, ", if every duration is as planned.".into()),
            (_, Some(finish)) => {
                let likely = finish.p50.map(|median| format!(", and as likely as not by {}", when(instance, median)));
                let sure = format!(
                    " with a probability of {}%{}.",
                    shown.overview(None).confidence(),
                    likely.unwrap_or_default()
                );
                ("All work is done by ", by_when(instance, finish.promised), sure)
            }
            _ => ("On mean durations all work is done at ", on_means, ".".into()),
        };
    [before.into(), time, after]
}

/// It is empty unless a replan has moved something. A single step is named.
fn moves(shown: Shown) -> String {
    match shown.result.details.changes.as_ref().map(|changes| &changes.moved[..]) {
        None | Some([]) => String::new(),
        Some([only]) => format!("One step has moved: step {} of {}.", only.operation, only.job),
        Some(many) => format!("{} steps have moved.", many.len()),
    }
}

pub fn quality(shown: Shown) -> Markup {
    let head = &shown.result.head;
    html! {
        section #quality .card {
            h2 { "How good this plan is" }
            p { "Its aim: " (words::aim(head, shown.unit())) ". " (bought(shown)) }
            p { (words::other_execution(head, shown.unit())) }
            p.faint { (basis(shown)) " " (proof(shown)) }
        }
    }
}

fn bought(shown: Shown) -> Markup {
    let (head, unit) = (&shown.result.head, shown.unit());
    let (name, plan) = (shown.value_name(), head.solution.reported());
    let own = words::value(&head.model, unit, plan.value);
    if shown.is_certain() {
        let (cost, charge) = (words::cost_name(head.model.objective()), shown.change_cost());
        return html! {
            @if !shown.is_about_makespan() { "The " (cost) " is " strong { (unit.show((plan.metrics.expected - charge).max(0.0))) } ". " }
            @if charge > 0.0 { "The charge for change is " (amount(charge)) "." }
        };
    }
    // The value is then only the worst that was found, and so may be the baseline's.
    if let Some(guarantee) = head.solution.worst_case.as_ref().filter(|guarantee| !guarantee.exact) {
        let [low, high] = [bound(plan.value, f64::floor), bound(guarantee.upper_bound, f64::ceil)];
        return html! { "The " (name) " lies between " (low) " and " strong { (high) } (words::own_unit(&head.model, unit)) "." };
    }
    let Some(Reported { value, metrics }) = head.solution.reported_baseline() else {
        return html! { "The " (name) " is " strong { (own) } "." };
    };
    let (theirs, price) = (words::value(&head.model, unit, value), plan.metrics.expected - metrics.expected);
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
            @if has_price { ", at a price of " (unit.show_gap(price)) " on the mean" }
            "."
        }
    }
}

fn basis(shown: Shown) -> String {
    let head = &shown.result.head;
    let basis = match head.model.sampling {
        _ if shown.is_certain() => return "The file gives no uncertainty, so no risk can be told.".into(),
        Some(sampling) => {
            format!("Probabilities come from {} that the search has not seen.", count(sampling.validation, "sample"))
        }
        None => format!("Probabilities come from the {} given.", count(shown.instance().scenarios.len(), "scenario")),
    };
    match head.solution.threshold.zip(head.solution.reported().metrics.miss_probability) {
        Some((threshold, risk)) => {
            format!("The risk of passing T = {} is {}. {basis}", shown.unit().show(threshold), percent(risk))
        }
        None => basis,
    }
}

fn proof(shown: Shown) -> String {
    let (model, solution) = (&shown.result.head.model, &shown.result.head.solution);
    let holds = solution.validation.is_none() || solution.worst_case.is_some();
    // The sentences above may speak of another figure than the one that was minimised.
    let name = shown.value_name();
    match solution.lower_bound.filter(|&least| holds && least > 0.0) {
        _ if solution.optimal => format!("The plan is proven optimal for the {name}."),
        Some(least) => format!(
            "For any plan, the {name} is at least {}{}.",
            words::lower_bound(model, least),
            words::own_unit(model, shown.unit())
        ),
        None => String::new(),
    }
}
