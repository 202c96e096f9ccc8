//! One result.

use axum::extract::State;
use axum::response::{Html, Response};
use maud::{Markup, html};
use uuid::Uuid;

use super::jobs::job_of;
use super::page::{Page, Visitor};
use crate::api::{App, File, Path, Query, Result, Scenario, attachment, result_with_instance};
use crate::blocking::blocking;
use crate::formats::{JobDocument, ResultSummary};
use crate::report::{self, Alternatives, Shown};

pub async fn page(State(app): State<App>, visitor: Visitor, Path(id): Path<Uuid>) -> Result<Page> {
    with_result(&app, id, move |shown, job| {
        visitor.page(shown.title(job), report::result(shown, job, actions(&shown.result.head), Alternatives::Fetched))
    })
    .await
}

pub async fn gantt(State(app): State<App>, Path(id): Path<Uuid>, Query(scenario): Query<Scenario>) -> Result<Page> {
    with_result(&app, id, move |shown, _| {
        Ok(Html(shown.gantt(scenario.outlook(shown.instance())?, &shown.result.details.schedule).into_string()))
    })
    .await?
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
    let (result, file) = result_with_instance(app, id).await?;
    let job = job_of(app, &result.head).await?;
    Ok(blocking(move || draw(Shown { file: &file, result: &result }, job.as_ref())).await)
}

fn actions(ResultSummary { id, job_id, instance_id, solution, .. }: &ResultSummary) -> Markup {
    let threshold = solution.threshold.unwrap_or(solution.metrics.p50);
    let thresholds = format!("/instances/{instance_id}/thresholds?threshold={threshold}");
    html! {
        .actions {
            a.button href={ (thresholds) @if let Some(job) = job_id { "&job=" (job) } } {
                "Thresholds and other plans"
            }
            @if let Some(job) = job_id { a.button href={ "/jobs/" (job) } { "The search" } }
            span.faint { "Download" }
            a.button href={ "/v1/results/" (id) "/schedule.xlsx" } { "Excel" }
            a.button href={ "/v1/results/" (id) "/schedule.csv" } { "CSV" }
            a.button href={ "/v1/results/" (id) "/gantt.svg" } download={ "gantt-" (id) ".svg" } { "Chart" }
            a.button href={ "/results/" (id) "/report.html" } { "Report" }
        }
    }
}
