//! An instance's frontier, and its stored plans ranked at any threshold.

use std::collections::HashMap;

use axum::extract::State;
use maud::{Markup, html};
use serde::Deserialize;
use serde_json::json;
use uuid::Uuid;

use super::jobs::{job_of, name_of};
use super::page::{Page, Visitor, local_time};
use super::solve_form::seconds;
use crate::api::{Amount, App, Path, Problem, Query, RankedPlan, Result, ranked_plans};
use crate::figures::{amount, figure, percent};
use crate::formats::ResultSummary;
use crate::model::Model;
use crate::report::{self, words};
use crate::store::ResultFilter;

const MOST_RESULTS: u32 = 10_000;
const PLANS_SHOWN: usize = 50;

#[derive(Deserialize)]
pub struct Question {
    threshold: Option<Amount>,
    /// It decides the objective. By default the newest.
    job: Option<Uuid>,
}

pub async fn page(
    State(app): State<App>,
    visitor: Visitor,
    Path(id): Path<Uuid>,
    Query(question): Query<Question>,
) -> Result<Page> {
    let instance = app.store.instance(id).await?.ok_or_else(|| Problem::no_such("instance", id))?;
    let filter = ResultFilter { instance_id: Some(id), ..ResultFilter::default() };
    let results = app.store.results(&filter, None, MOST_RESULTS).await?;
    let is_asked = |result: &ResultSummary| question.job.is_some() && result.job_id == question.job;
    let Some(lead) = results.iter().max_by_key(|result| (is_asked(result), result.id)) else {
        return Err(Problem::bad_request("This instance has no plan yet. Solve it first."));
    };
    let objective = lead.model.objective();
    let frontiers = results
        .iter()
        .filter(|result| result.model.objective() == objective && result.model.measure() == "threshold_frontier");
    let traced = frontiers.max_by_key(|result| (is_asked(result), result.id)).and_then(|result| result.job_id);
    let frontier: Vec<_> =
        results.iter().filter(|result| traced.is_some() && result.job_id == traced).cloned().collect();
    let usual = frontier
        .get(frontier.len() / 2)
        .and_then(|middle| middle.solution.threshold)
        .unwrap_or(lead.solution.metrics.p50);
    let threshold = question.threshold.map_or(usual, |given| given.0);
    // The frontier's own sample serves the ranking too, so that a plan has one penalty at its threshold on this page.
    let model = Model { objective, sampling: frontier.first().unwrap_or(lead).model.sampling, ..Model::default() };
    let ranked = ranked_plans(&app, id, threshold, model, None).await?;
    let job = job_of(&app, lead).await?;
    let name = job.as_ref().map_or("Plans", |job| name_of(job, Some(&instance)));

    let content = html! {
        header.title { div {
            h1 { "Thresholds: " (name) }
            p.faint { (words::size(instance.summary)) " · T is a limit on the " (words::cost_name(objective)) }
        } }
        .cards {
            section.card {
                h2 { "The least penalty found at each threshold" }
                @if frontier.is_empty() {
                    (offer_frontier(lead, name))
                } @else {
                    (report::frontier(&frontier, Some(threshold), true))
                }
            }
            section.card {
                form.inline {
                    h2 { label for="threshold" { "Stored plans, ranked at T =" } }
                    input #threshold name="threshold" type="number" min="0" step="any" value=(figure(threshold))
                        required;
                    @if let Some(job) = question.job { input type="hidden" name="job" value=(job); }
                    button { "Rank" }
                }
                (ranking(&ranked, &results, threshold))
            }
        }
    };
    Ok(visitor.page("Thresholds", content))
}

fn offer_frontier(like: &ResultSummary, label: &str) -> Markup {
    let mut request = json!({"instance_id": like.instance_id, "label": label, "model": like.model});
    request["model"]["risk"] = json!({"measure": "threshold_frontier"});
    html! {
        form.solve data-request=(request) {
            p { "No search has gone through the thresholds yet. One looks for the best plan for each." }
            .fields { (seconds(None)) }
            .answer {}
            p { button.primary { "Find the frontier" } }
        }
    }
}

fn ranking(ranked: &[RankedPlan], results: &[ResultSummary], threshold: f64) -> Markup {
    let results: HashMap<_, _> = results.iter().map(|result| (result.id, result)).collect();
    // Neighbours on a frontier often share a plan.
    let distinct: Vec<_> = ranked.chunk_by(|a, b| (a.penalty, a.expected) == (b.penalty, b.expected)).collect();
    let can_compare = distinct.len() > 1;
    html! {
        form action="/compare" {
            input type="hidden" name="threshold" value=(threshold);
            .rows { table #ranking {
                thead { tr {
                    th { "Solved for" }
                    @for name in ["Penalty", "Above T", "Mean"] { th.number { (name) } }
                    @if can_compare { th { "A" } th { "B" } }
                } }
                tbody {
                    @for (rank, equal) in distinct.iter().enumerate().take(PLANS_SHOWN) {
                        @let plan = &equal[0];
                        tr {
                            th scope="row" { (origin(plan, results.get(&plan.result_id).copied(), equal.len() - 1)) }
                            td.number { (amount(plan.penalty)) }
                            td.number { (percent(plan.miss_probability)) }
                            td.number { (amount(plan.expected)) }
                            @for (first, side) in ["a", "b"].into_iter().enumerate().filter(|_| can_compare) {
                                td { input type="radio" name=(side) value=(plan.result_id) checked[rank == first]
                                    aria-label={ "Rank " (rank + 1) " as plan " (side) }; }
                            }
                        }
                    }
                }
            } }
            @if distinct.len() > PLANS_SHOWN { p.faint { "and " (distinct.len() - PLANS_SHOWN) " more" } }
            @if results.values().any(|result| result.model.sampling.is_some()) {
                p.faint {
                    "This page uses the search's samples, so its figures differ a little from those on fresh ones."
                }
            }
            @if can_compare { p { button { "Compare A and B" } } }
        }
    }
}

fn origin(plan: &RankedPlan, result: Option<&ResultSummary>, equals: usize) -> Markup {
    html! {
        a href={ "/results/" (plan.result_id) } { (result.map_or("a plan".into(), words::aim)) }
        small.faint {
            @if let Some(result) = result { (local_time(result.created_at)) }
            @if equals > 0 { " · and " (equals) " more of the same cost" }
        }
    }
}
