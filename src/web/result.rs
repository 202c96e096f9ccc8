//! One result.

use axum::extract::State;
use axum::response::{Html, Response};
use maud::{Markup, html};
use serde::Deserialize;
use uuid::Uuid;

use super::page::{Page, Visitor};
use super::runs::job_of;
use crate::app::App;
use crate::blocking::blocking;
use crate::formats::{JobDocument, ResultSummary, quoted};
use crate::http::{File, Path, Problem, Query, Result, Scenario, attachment};
use crate::model::Instance;
use crate::report::{self, Alternatives, Shown};

pub async fn page(State(app): State<App>, visitor: Visitor, Path(id): Path<Uuid>) -> Result<Page> {
    with_result(&app, id, move |shown, job| {
        visitor.page(
            shown.title(job),
            report::result(
                shown,
                job,
                actions(&shown.result.head, job.and_then(|job| job.shop_id)),
                Alternatives::Fetched,
            ),
        )
    })
    .await
}

pub async fn gantt(State(app): State<App>, Path(id): Path<Uuid>, Query(scenario): Query<Scenario>) -> Result<Page> {
    with_result(&app, id, move |shown, _| {
        Ok(Html(shown.gantt(scenario.outlook(shown.instance())?, &shown.result.details.schedule).into_string()))
    })
    .await?
}

#[derive(Deserialize)]
pub struct WhichOrder {
    pub id: String,
}

impl WhichOrder {
    pub fn place_in(&self, instance: &Instance) -> Option<usize> {
        instance.jobs.iter().position(|job| job.id == self.id)
    }
}

pub async fn order(
    State(app): State<App>,
    visitor: Visitor,
    Path(id): Path<Uuid>,
    Query(which): Query<WhichOrder>,
) -> Result<Page> {
    with_result(&app, id, move |shown, job| {
        let unknown = || Problem::bad_request(format!("This plan has no order {}.", quoted(&which.id)));
        let (place, path) = (which.place_in(shown.instance()).ok_or_else(unknown)?, format!("/results/{id}/order?id="));
        Ok(part_of_result(
            visitor,
            shown,
            job,
            &format!("Order {}", which.id),
            report::order(shown.overview(Some(&path)), place),
        ))
    })
    .await?
}

pub async fn lists(State(app): State<App>, visitor: Visitor, Path(id): Path<Uuid>) -> Result<Page> {
    with_result(&app, id, move |shown, job| {
        let lists = super::lists::lists(
            shown.instance(),
            &shown.result.details,
            &format!("/v1/results/{id}/schedule.xlsx"),
            None,
        );
        part_of_result(visitor, shown, job, "Work lists", lists)
    })
    .await
}

fn part_of_result(visitor: Visitor, shown: Shown, job: Option<&JobDocument>, title: &str, content: Markup) -> Page {
    let back = html! { a.screen href={ "/results/" (shown.result.head.id) } { "Back to the plan" } };
    visitor.page(title, html! { header.title { h1 { (title) ": " (shown.title(job)) } (back) } (content) })
}

pub async fn download(State(app): State<App>, Path(id): Path<Uuid>) -> Result<Response> {
    let file = with_result(&app, id, report::as_file).await?;
    Ok(attachment(File(file.into()), "text/html; charset=utf-8", &format!("plan-{id}.html")))
}

async fn with_result<T: Send + 'static>(
    app: &App,
    id: Uuid,
    draw: impl FnOnce(Shown, Option<&JobDocument>) -> T + Send + 'static,
) -> Result<T> {
    let (result, file) = app.result_with_instance(id).await?;
    let job = job_of(app, &result.head).await?;
    Ok(blocking(move || draw(Shown { file: &file, result: &result }, job.as_ref())).await)
}

fn actions(ResultSummary { id, job_id, instance_id, solution, .. }: &ResultSummary, shop: Option<Uuid>) -> Markup {
    let threshold = solution.threshold.unwrap_or(solution.metrics.p50);
    let thresholds = format!("/instances/{instance_id}/thresholds?threshold={threshold}");
    html! {
        .actions {
            @if let Some(shop) = shop { a.button.primary href={ "/shops/" (shop) "/review?result=" (id) } { "Review it in its shop" } }
            a.button href={ "/results/" (id) "/lists" } { "Work lists" }
            a.button href={ (thresholds) @if let Some(job) = job_id { "&job=" (job) } } {
                "Thresholds and other plans"
            }
            @if let Some(job) = job_id { a.button href={ "/jobs/" (job) } { "The run" } }
            span.faint { "Download" }
            a.button href={ "/v1/results/" (id) "/schedule.xlsx" } { "Excel" }
            a.button href={ "/v1/results/" (id) "/schedule.csv" } { "CSV" }
            a.button href={ "/v1/results/" (id) "/gantt.svg" } download={ "gantt-" (id) ".svg" } { "Chart" }
            a.button href={ "/results/" (id) "/report.html" } { "Report" }
        }
    }
}
