//! The list of runs.

use std::collections::HashMap;

use axum::extract::State;
use maud::{Markup, html};
use serde::Deserialize;
use uuid::Uuid;

use super::page::{Page, Visitor, local_time};
use crate::app::App;
use crate::figures::count;
use crate::formats::{JobDocument, JobStatus, ResultSummary};
use crate::http::{Query, Result};
use crate::report::words;
use crate::store::{InstanceEntry, JobFilter};

const JOBS_SHOWN: usize = 50;

#[derive(Deserialize)]
pub struct Place {
    before: Option<Uuid>,
}

pub async fn page(State(app): State<App>, visitor: Visitor, Query(Place { before }): Query<Place>) -> Result<Page> {
    let all = JobFilter::default();
    let mut jobs = app.store.jobs(&all, before, JOBS_SHOWN as u32 + 1).await?;
    let older = jobs.get(JOBS_SHOWN).map(|_| jobs[JOBS_SHOWN - 1].id);
    jobs.truncate(JOBS_SHOWN);
    let mut instances = HashMap::new();
    for id in jobs.iter().map(|job| job.instance_id) {
        if !instances.contains_key(&id) {
            instances.extend(app.store.instance(id).await?.map(|entry| (id, entry)));
        }
    }
    let content = html! {
        header.title { h1 { "Runs" } a.button.primary href="/" { "New plan" } }
        section #jobs .card data-refresh=[jobs.iter().any(|job| job.finished_at.is_none()).then_some(2)] {
            @if jobs.is_empty() {
                p { "Nothing has been solved yet." }
            } @else {
                .wide { table {
                    thead { tr { @for name in ["Name", "Status", "Shop", "Sent", "Result"] { th { (name) } } } }
                    tbody { @for job in &jobs { (row(job, instances.get(&job.instance_id))) } }
                } }
            }
            @if let Some(id) = older { p { a href={ "/jobs?before=" (id) } { "Older runs" } } }
        }
    };
    Ok(visitor.page("Runs", content))
}

fn row(job: &JobDocument, instance: Option<&InstanceEntry>) -> Markup {
    html! {
        tr {
            th scope="row" { a href={ "/jobs/" (job.id) } { (name_of(job, instance)) } }
            td { (status(job.status)) }
            td { @if let Some(instance) = instance { (words::size(instance.summary)) } }
            td { (local_time(job.created_at)) }
            td { (outcome(job)) }
        }
    }
}

/// The job that found a result. An evaluation has none.
pub async fn job_of(app: &App, result: &ResultSummary) -> Result<Option<JobDocument>> {
    let Some(id) = result.job_id else { return Ok(None) };
    Ok(app.store.job(id).await?)
}

pub fn name_of<'a>(job: &'a JobDocument, instance: Option<&'a InstanceEntry>) -> &'a str {
    words::name(Some(job), instance.and_then(|instance| instance.name.as_deref())).unwrap_or("Unnamed run")
}

pub fn status(status: JobStatus) -> Markup {
    let word = match status {
        JobStatus::Queued => "waiting",
        JobStatus::Running => "running",
        JobStatus::Succeeded => "done",
        JobStatus::Failed => "failed",
        JobStatus::Cancelled => "stopped",
    };
    html! { span.status.(word) { (word) } }
}

/// Where its result is shown. A frontier has many, and the planner chooses first.
pub fn result_path(job: &JobDocument) -> Option<String> {
    match &job.results[..] {
        [] => None,
        [only] => Some(
            job.shop_id
                .map_or(format!("/results/{}", only.id), |shop| format!("/shops/{shop}/review?result={}", only.id)),
        ),
        _ => Some(format!("/instances/{}/thresholds?job={}", job.instance_id, job.id)),
    }
}

fn outcome(job: &JobDocument) -> Markup {
    html! {
        @if let Some(path) = result_path(job) {
            a href=(path) {
                @if job.results.len() == 1 {
                    "the plan"
                } @else {
                    "plans for " (count(job.results.len(), "threshold"))
                }
            }
        }
    }
}
