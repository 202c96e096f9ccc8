//! The machines that hold the work up, and the parts of a cost.

use maud::{Markup, html};

use super::shown::Shown;
use crate::figures::{amount, percent};
use crate::solve::SolutionDetails;

pub fn machines(details: &SolutionDetails) -> Markup {
    let mut machines: Vec<_> = details.machines.iter().collect();
    machines.sort_by(|a, b| {
        b.bottleneck_probability.total_cmp(&a.bottleneck_probability).then(b.utilisation.total_cmp(&a.utilisation))
    });
    html! {
        section.card hidden[machines.is_empty()] {
            h2 { "Machines" }
            .rows tabindex="0" role="region" aria-label="Table of machines" { table {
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
