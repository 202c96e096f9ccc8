//! Plans' costs side by side, and the frontier.

use maud::{Markup, html};

use super::shown::Shown;
use super::words;
use crate::charts::{self, FrontierPoint, Spread};
use crate::figures::{CostUnit, percent};
use crate::formats::ResultSummary;
use crate::model::{Costs, Histogram, Metrics};

pub fn against_baseline(shown: Shown) -> Markup {
    let (solution, histogram) = (&shown.result.head.solution, histogram(shown));
    let of_baseline = shown.result.details.baseline_histogram.as_ref();
    let mut plans = vec![("This plan", solution.reported().metrics, Some(&histogram))];
    plans.extend(solution.reported_baseline().map(|plan| ("Made for mean durations", plan.metrics, of_baseline)));
    costs(shown, &plans, solution.threshold)
}

/// A stored result without one still has the costs of the search's scenarios.
fn histogram(shown: Shown) -> Histogram {
    shown.result.details.cost_histogram.clone().unwrap_or_else(|| {
        let values = &shown.result.details.scenario_costs;
        let probabilities = match shown.result.head.model.sampling {
            Some(_) => vec![1.0 / values.len() as f64; values.len()],
            None => shown.instance().scenarios.iter().map(|scenario| scenario.probability).collect(),
        };
        Histogram::of(Costs { values, probabilities: &probabilities }, None)
    })
}

/// Named plans, all costed by `shown`'s objective.
pub fn costs(shown: Shown, plans: &[(&str, &Metrics, Option<&Histogram>)], threshold: Option<f64>) -> Markup {
    let (cost, unit) = (words::cost_name(shown.result.head.model.objective()), shown.unit());
    let spreads =
        plans.iter().filter_map(|&(name, metrics, histogram)| Some(Spread { name, histogram: histogram?, metrics }));
    html! {
        section.card {
            h2 { "How the " (cost) (shown.with_charge()) " may turn out" }
            (charts::distribution(&spreads.collect::<Vec<_>>(), threshold, cost, unit))
            .rows tabindex="0" role="region" aria-label="Table of costs" { table {
                thead { tr {
                    th { "Plan" }
                    @for name in ["At best", "Half the time", "9 times in 10", "At worst"] { th.number { (name) } }
                    @if threshold.is_some() { th.number { "Above T" } }
                } }
                tbody {
                    @for (name, metrics, _) in plans {
                        tr {
                            th scope="row" { (name) }
                            @for cost in [metrics.best, metrics.p50, metrics.p90, metrics.worst] {
                                td.number { (unit.show(cost)) }
                            }
                            @if let Some(risk) = metrics.miss_probability { td.number { (percent(risk)) } }
                        }
                    }
                }
            } }
        }
    }
}

/// The chart of one job's results, on the search's scenarios as a ranking has them. `marked` is a threshold to point
/// out.
pub fn frontier(results: &[ResultSummary], marked: Option<f64>, has_links: bool, unit: CostUnit) -> Markup {
    let point = |result: &ResultSummary| {
        let (threshold, metrics) = (result.solution.threshold?, &result.solution.metrics);
        Some(FrontierPoint {
            threshold,
            chance: 1.0 - metrics.miss_probability?,
            link: has_links.then(|| format!("/results/{}", result.id)),
            is_current: marked == Some(threshold),
        })
    };
    html! {
        (charts::frontier(&results.iter().filter_map(point).collect::<Vec<_>>(), marked, unit))
        p.faint {
            "Each point is the plan that overruns its limit T least. A looser limit is easier to keep."
            @if has_links { " Click a point to open its plan." }
        }
    }
}
