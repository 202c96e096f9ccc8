//! The jobs most at risk, and the machines that hold the work up.

use maud::{Markup, html};

use super::shown::Shown;
use crate::figures::{amount, deadline, moment, percent};

/// Below this probability of being on time, a job is flagged.
const SAFE: f64 = 0.9;
/// The workbook has the rest.
const MOST_JOBS: usize = 1000;

pub fn jobs(shown: Shown) -> Markup {
    let (instance, details) = (shown.instance(), &shown.result.details);
    let has_due_dates = instance.has_due_dates();
    let at_risk = details.jobs.iter().filter(|job| job.on_time_probability.is_some_and(|chance| chance < SAFE)).count();
    html! {
        section.card {
            h2 {
                @if has_due_dates {
                    "Jobs at risk: " (at_risk) " of " (details.jobs.len())
                } @else {
                    "Jobs, the last to end first"
                }
            }
            .rows tabindex="0" { table {
                thead { tr {
                    th { "Job" }
                    th.number { @if shown.is_certain() { "End" } @else { "Mean end" } }
                    @if !shown.is_certain() { th.number { "P" (shown.confidence()) " end" } }
                    @if has_due_dates { th.number { "Due" } th.number { "On time" } }
                } }
                tbody {
                    @for index in details.jobs_by_risk().into_iter().take(MOST_JOBS) {
                        @let promise = &details.jobs[index];
                        tr {
                            th scope="row" { button.link type="button" data-follow=(index) { (promise.id) } }
                            td.number { (moment(instance, promise.expected_completion)) }
                            @if !shown.is_certain() { td.number { (deadline(instance, promise.promised_completion)) } }
                            @if has_due_dates {
                                td.number { @if let Some(due) = instance.jobs[index].due { (moment(instance, due)) } }
                                td.number {
                                    @if let Some(chance) = promise.on_time_probability {
                                        span.flag[chance < SAFE] { (percent(chance)) }
                                    }
                                }
                            }
                        }
                    }
                }
            } }
            @if details.jobs.len() > MOST_JOBS { p.faint { "The workbook has all " (details.jobs.len()) " jobs." } }
            @if has_due_dates {
                p.faint { "A job is at risk if its chance to be on time is below " (percent(SAFE)) "." }
            }
        }
    }
}

pub fn machines(shown: Shown) -> Markup {
    let mut machines: Vec<_> = shown.result.details.machines.iter().collect();
    machines.sort_by(|a, b| {
        b.bottleneck_probability.total_cmp(&a.bottleneck_probability).then(b.utilisation.total_cmp(&a.utilisation))
    });
    html! {
        section.card hidden[machines.is_empty()] {
            h2 { "Machines" }
            .rows tabindex="0" { table {
                thead { tr { th { "Machine" } th.number { "Busy" } th.number { "Chance to be the bottleneck" } } }
                tbody {
                    @for machine in machines {
                        tr {
                            th scope="row" { (machine.id) }
                            @for share in [machine.utilisation, machine.bottleneck_probability] {
                                td.number { (percent(share)) meter value=(share) aria-hidden="true" {} }
                            }
                        }
                    }
                }
            } }
        }
    }
}

/// Nothing unless the objective is a weighted sum.
pub fn weighted_parts(shown: Shown) -> Markup {
    let parts = shown.result.weighted_parts();
    html! {
        @if !parts.is_empty() {
            section.card {
                h2 { "What the cost is made of" }
                .rows tabindex="0" { table {
                    thead { tr {
                        th { "Part" }
                        @for name in ["Weight", "Mean amount", "Cost"] { th.number { (name) } }
                    } }
                    tbody {
                        @for (key, weight, mean) in parts {
                            tr {
                                th scope="row" { (key.replace('_', " ")) }
                                td.number { (weight) }
                                @for figure in [mean, weight * mean] { td.number { (amount(figure)) } }
                            }
                        }
                    }
                } }
            }
        }
    }
}
