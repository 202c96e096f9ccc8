//! A shop's plans so far, and the start of a new one.

use axum::Json;
use axum::extract::State;
use maud::{Markup, html};
use serde_json::json;
use uuid::Uuid;

use super::frame::{ShopPage, Tab, framed};
use crate::app::{App, Depth, ShopView};
use crate::figures::count;
use crate::floor::Accuracy;
use crate::formats::JobDocument;
use crate::http::{JsonBody, Path, Result};
use crate::store::JobFilter;
use crate::web::forms::{Fields, Next, action};
use crate::web::page::{Page, Visitor, local_time};
use crate::web::runs::{result_path, status};

const PLANS_SHOWN: u32 = 50;

pub async fn page(State(app): State<App>, visitor: Visitor, Path(id): Path<Uuid>) -> Result<Page> {
    let (view, accuracy) = (app.view(id, Depth::NoPlan).await?, app.accuracy(id).await?);
    let runs = app.store.jobs(&JobFilter { shop_id: Some(id), ..JobFilter::default() }, None, PLANS_SHOWN).await?;
    let path = format!("/shops/{id}");
    let content = html! {
        (table(&view, &runs))
        .cards {
            section.card {
                h2 { "Trade the average for safety" }
                p { "This looks for a plan for each of a range of limits, and shows how likely each is to be kept." }
                (action(&format!("{path}/plans"), &[("frontier", "yes")], html! { button { "Show me the choices" } }))
            }
            (record(&accuracy))
            details.card {
                summary { "Delete this shop" }
                p { "All that was entered for it is deleted too. Its plans stay among the runs." }
                (action(&format!("{path}/delete"), &[], html! { button { "Delete it for good" } }))
            }
        }
    };
    Ok(framed(visitor, &view, Tab::Plans, content))
}

fn table(view: &ShopView, runs: &[JobDocument]) -> Markup {
    let plans: Vec<_> = runs.iter().filter_map(|run| run.results.first()).map(|result| result.id).collect();
    let released_in = |run: &JobDocument| {
        run.results.iter().map(|result| result.id).find(|&id| Some(id) == view.shop.released_result_id)
    };
    html! {
        form.card action="/compare" {
            h2 { "Plans, the newest first" }
            .wide { table #plans {
                thead { tr { @for name in ["Made", "Name", "State", "Plan", "A", "B"] { th { (name) } } } }
                tbody {
                    @for run in runs {
                        @let first = run.results.first().map(|result| result.id);
                        tr {
                            th scope="row" { a href={ "/jobs/" (run.id) } { (local_time(run.created_at)) } }
                            td { (run.label.as_deref().unwrap_or_default()) }
                            td { @if released_in(run).is_some() { span.status.running { "released" } } @else { (status(run.status)) } }
                            td {
                                @if let Some(id) = released_in(run) { a href={ "/results/" (id) } { "Open as released" } }
                                @else if let Some(path) = result_path(run) { a href=(path) { "Open" } }
                            }
                            @for (side, usual) in [("a", plans.get(1)), ("b", plans.first())] {
                                td { @if let Some(id) = released_in(run).or(first) {
                                    input type="radio" name=(side) value=(id) checked[first.as_ref() == usual] aria-label={ "As plan " (side) };
                                } }
                            }
                        }
                    }
                }
            } }
            @if plans.len() > 1 { p { button { "Compare A and B" } } }
        }
    }
}

fn record(Accuracy { promised, kept, kept_last, .. }: &Accuracy) -> Markup {
    html! {
        section.card {
            h2 { "Promises kept" }
            p {
                @if *promised == 0 { "No order that had a promise is complete yet." } @else {
                    "Of " (count(*promised, "complete order")) ", " (kept) " kept their first promise and " (kept_last) " their last."
                }
            }
        }
    }
}

pub async fn start(State(app): State<App>, Path(id): Path<Uuid>, JsonBody(body): JsonBody) -> Result<Json<Next>> {
    let (shop, wants_frontier) = (app.view(id, Depth::NoPlan).await?, Fields(&body).text("frontier").is_some());
    let name: String = shop.shop.name().chars().take(100).collect();
    let label =
        format!("{name}: {} of {}", if wants_frontier { "the choices" } else { "replan" }, ShopPage::of(&shop)?.now());
    let model = wants_frontier.then(|| json!({"risk": {"measure": "threshold_frontier"}}));
    Next::to_run(app.plan(id, json!({"label": label, "model": model}), None).await?)
}

pub async fn delete_shop(State(app): State<App>, Path(id): Path<Uuid>) -> Result<Json<Next>> {
    app.delete_shop(id).await?;
    Ok(Next::to("/".into()))
}
