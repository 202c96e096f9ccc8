//! An instance's frontier, and its stored plans ranked at any threshold.

use std::collections::HashMap;

use axum::extract::State;
use maud::{Markup, html};
use serde::Deserialize;
use serde_json::json;
use uuid::Uuid;

use super::page::{Page, Visitor, local_time};
use super::runs::{job_of, name_of};
use super::solve_form::seconds;
use crate::app::{App, RankedPlan};
use crate::figures::{CostUnit, percent};
use crate::formats::{ResultSummary, quoted};
use crate::http::{Amount, Path, Problem, Query, Result};
use crate::model::Model;
use crate::report::{self, words};
use crate::store::ResultFilter;

const MOST_RESULTS: u32 = 10_000;
const PLANS_SHOWN: usize = 50;

#[derive(Deserialize)]
pub struct Question {
    threshold: Option<Amount>,
    /// The same as a planner types it.
    limit: Option<String>,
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
        return Err(Problem::bad_request("There is no plan for this yet. Make one first."));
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
    let file = app.instance(id).await?;
    let unit = CostUnit::of(&file.instance, objective);
    let typed = question.limit.as_deref().map(|text| unit.read(text).ok_or(text));
    let threshold = typed.and_then(|typed| typed.ok()).or(question.threshold.map(|given| given.0)).unwrap_or(usual);
    // The frontier's own sample serves the ranking too, so that a plan has one penalty at its threshold on this page.
    let model = Model { objective, sampling: frontier.first().unwrap_or(lead).model.sampling, ..Model::default() };
    let ranked = app.ranked_plans(id, threshold, model, None).await?;
    let job = job_of(&app, lead).await?;
    let name = job.as_ref().map_or("Plans", |job| name_of(job, Some(&instance)));

    let content = html! {
        header.title { div {
            h1 { "Thresholds: " (name) }
            p { "T is a limit on the " (words::cost_in_words(objective)) ". A plan for a tight limit is good on most days, and one for a loose limit guards against the bad ones. Open a plan to see its orders, and to release it." }
        }
            @if let Some(shop) = job.as_ref().and_then(|job| job.shop_id) { a href={ "/shops/" (shop) "/plans" } { "Back to the shop" } }
        }
        .cards {
            section.card {
                h2 { "How likely each limit is to be kept" }
                @if frontier.is_empty() {
                    (offer_frontier(lead, name))
                } @else {
                    (report::frontier(&frontier, Some(threshold), true, unit))
                }
            }
            section.card {
                form.inline {
                    h2 { label for="limit" { "The plans, ranked at T =" } }
                    input #limit name="limit" value=(unit.show(threshold)) required;
                    @if let Some(job) = question.job { input type="hidden" name="job" value=(job); }
                    button { "Rank" }
                }
                @if let Some(Err(text)) = typed { p.problem role="alert" { (quoted(text)) " is no limit; give " (unit.wanted()) "." } }
                (ranking(&ranked, &results, threshold, unit))
            }
        }
    };
    Ok(visitor.page("Thresholds", content))
}

fn offer_frontier(like: &ResultSummary, label: &str) -> Markup {
    let mut request = json!({"instance_id": like.instance_id, "label": label, "model": like.model});
    request["model"]["risk"] = json!({"measure": "threshold_frontier"});
    html! {
        form data-post="/jobs" data-request=(request) {
            p { "No search has gone through the thresholds yet. One looks for the best plan for each." }
            .fields { (seconds(None)) }
            .answer {}
            p { button.primary { "Find the frontier" } }
        }
    }
}

fn ranking(ranked: &[RankedPlan], results: &[ResultSummary], threshold: f64, unit: CostUnit) -> Markup {
    let results: HashMap<_, _> = results.iter().map(|result| (result.id, result)).collect();
    // Neighbours on a frontier often share a plan.
    let distinct: Vec<_> = ranked.chunk_by(|a, b| (a.penalty, a.expected) == (b.penalty, b.expected)).collect();
    let can_compare = distinct.len() > 1;
    html! {
        form action="/compare" {
            input type="hidden" name="threshold" value=(threshold);
            .rows tabindex="0" role="region" aria-label="Ranking" { table #ranking {
                thead { tr {
                    th { "The plan made for" }
                    @for name in [format!("Chance to keep {}", unit.show(threshold)), "On average".into()] { th.number { (name) } }
                    @if can_compare { th { "A" } th { "B" } }
                } }
                tbody {
                    @for (rank, equal) in distinct.iter().enumerate().take(PLANS_SHOWN) {
                        @let plan = &equal[0];
                        tr {
                            th scope="row" { (origin(plan, results.get(&plan.result_id).copied(), equal.len() - 1, unit)) }
                            td.number { (percent(1.0 - plan.miss_probability)) }
                            td.number { (unit.show_gap(plan.expected)) }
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
                    "The plan that overruns T least stands first. A plan's own page may show slightly different figures."
                }
            }
            @if !can_compare && ranked.len() > 1 { p { "One plan is the best at every limit, so there is nothing to trade." } }
            @if can_compare { p { button { "Compare A and B" } } }
        }
    }
}

fn origin(plan: &RankedPlan, result: Option<&ResultSummary>, equals: usize, unit: CostUnit) -> Markup {
    html! {
        a href={ "/results/" (plan.result_id) } { (result.map_or("a plan".into(), |result| match result.solution.threshold {
            Some(limit) => format!("the limit {}", unit.show(limit)),
            None if result.model.measure() == "expected" && result.job_id.is_some() => "the best average".into(),
            None => words::aim(result, unit),
        })) }
        small.faint {
            @if let Some(result) = result { (local_time(result.created_at)) }
            @if equals > 0 { " · and " (equals) " more that do just as well" }
        }
    }
}
