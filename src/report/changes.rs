//! How one plan differs from another: whose promise has changed, and what has moved.

use std::collections::HashMap;

use maud::{Markup, html};

use super::orders::chance_cell;
use super::overview::{Overview, date_cell, due_cell};
use crate::figures::{count, span};
use crate::formats::{ComparedJob, Comparison};
use crate::model::Instance;

const MOST_ROWS: usize = 500;
/// In seconds. Promises rest on draws, and two of them differ by about this much by chance alone.
const NOISE: f64 = 900.0;

/// The orders that are new, or whose promise has shifted, the most delayed first.
pub fn changed_orders<'a>(instance: &Instance, comparison: &'a Comparison) -> Vec<&'a ComparedJob> {
    let noise = instance
        .seconds_per_unit
        .filter(|_| instance.clock.is_some() && instance.is_uncertain())
        .map_or(1e-9, |unit| NOISE / unit);
    let mut jobs: Vec<_> = comparison
        .jobs
        .iter()
        .filter(|job| job.b.is_some() && job.shift.is_none_or(|shift| shift.abs() > noise))
        .collect();
    jobs.sort_by(|a, b| b.shift.unwrap_or(f64::INFINITY).total_cmp(&a.shift.unwrap_or(f64::INFINITY)));
    jobs
}

pub fn shift_in_words(instance: &Instance, shift: f64) -> String {
    format!("{} {}", span(instance, shift.abs()), if shift > 0.0 { "later" } else { "earlier" })
}

/// `later` is the plan `b` of the comparison, and `names` are those of its two sides. `kept` is what has become of
/// the plan `a`, whose chances are then shown in place of the old ones.
pub fn promises(later: Overview, comparison: &Comparison, names: [&str; 2], kept: Option<Overview>) -> Markup {
    let if_kept: HashMap<_, _> = kept.iter().flat_map(|own| &own.details.jobs).map(|job| (&job.id, job)).collect();
    let (instance, jobs) = (later.instance, changed_orders(later.instance, comparison));
    let dues: HashMap<_, _> = instance.jobs.iter().map(|job| (&job.id, job.due)).collect();
    let has_due_dates = instance.has_due_dates();
    html! {
            section #promises .card {
                h2 { "Whose promise changes" }
                @if jobs.is_empty() { p { "None does." } } @else {
                    .rows tabindex="0" role="region" aria-label="Table of promises" { table {
                        thead { tr {
                            th { "Order" } th.number { "Change" }
                            @for name in names { th.number { "Promise, " (name) } }
                            @if has_due_dates { th.number { "Due" } @for name in [kept.map_or(names[0], |_| "if you keep the old"), names[1]] { th.number { "On time, " (name) } } }
                        } }
                        tbody {
                            @for (job, own) in jobs.iter().take(MOST_ROWS).filter_map(|job| Some((job, job.b.as_ref()?))) {
                                tr {
                                    th scope="row" { (later.link_to(&job.id)) }
                                    td.number { (job.shift.map_or("new".into(), |shift| shift_in_words(instance, shift))) }
                                    @if let Some(shift) = job.shift { (later.promise_cell(own.promised_completion - shift)) } @else { td {} }
                                    (later.promise_cell(own.promised_completion))
                                    // A new order that is due at once has only been asked for as soon as possible.
    @if has_due_dates && job.a.is_none() && dues[&job.id] == instance.now { td colspan="3" {} } @else if has_due_dates { (due_cell(instance, dues[&job.id])) (chance_cell(if kept.is_some() { if_kept.get(&job.id).copied() } else { job.a.as_ref() })) (chance_cell(Some(own))) }
                                }
                            }
                        }
                    } }
                    @if jobs.len() > MOST_ROWS { p.faint { "and " (jobs.len() - MOST_ROWS) " more" } }
                }
            }
        }
}

pub fn moves(later: Overview, comparison: &Comparison) -> Markup {
    let (instance, moved) = (later.instance, &comparison.moved);
    html! {
        section #moves .card {
            h2 { "What moves: " (count(moved.len(), "step")) }
            p.faint { "A step moves if it changes its machine or its place in a machine's list, with usual times." }
            @if !moved.is_empty() {
                .rows tabindex="0" role="region" aria-label="Table of moves" { table {
                    thead { tr { th { "Order" } th { "Step" } th { "From" } th.number { "Start there" } th { "To" } th.number { "New start" } } }
                    tbody {
                        @for step in moved.iter().take(MOST_ROWS) {
                            tr {
                                th scope="row" { (later.link_to(&step.job)) }
                                td { (step.operation) }
                                td { (step.previous_machine) } (date_cell(instance, step.previous_start))
                                td { (step.machine) } (date_cell(instance, Some(step.start)))
                            }
                        }
                    }
                } }
                @if moved.len() > MOST_ROWS { p.faint { "and " (moved.len() - MOST_ROWS) " more" } }
            }
        }
    }
}
