//! One run, while it runs and after.

use axum::extract::State;
use axum::response::Html;
use maud::{Markup, html};
use uuid::Uuid;

use super::page::{Page, Visitor, local_time};
use super::runs::{name_of, result_path, status};
use crate::app::App;
use crate::charts;
use crate::figures::amount;
use crate::formats::{JobDocument, JobStatus};
use crate::http::{Path, Problem, Result};
use crate::report::{self, words};
use crate::store::HistoryEntry;

/// More than a job's thinned history has for one threshold.
const MOST_FINDS: u32 = 5000;

pub async fn page(State(app): State<App>, visitor: Visitor, Path(id): Path<Uuid>) -> Result<Page> {
    let (job, history) = fetch(&app, id).await?;
    let instance = app.store.instance(job.instance_id).await?;
    let (name, is_live) = (name_of(&job, instance.as_ref()), job.finished_at.is_none());
    let content = html! {
        header.title {
            div {
                h1 { (name) }
                p.faint {
                    @if let Some(instance) = &instance { (words::size(instance.summary)) " · " }
                    "sent " (local_time(job.created_at))
                }
            }
            @if is_live { button #stop type="button" { "Stop and keep the best" } }
        }
        .answer {}
        section #progress .card data-job=[is_live.then_some(id)] { (state(&job, &history)) }
    };
    Ok(visitor.page(name, content))
}

pub async fn progress(State(app): State<App>, Path(id): Path<Uuid>) -> Result<Page> {
    let (job, history) = fetch(&app, id).await?;
    Ok(Html(state(&job, &history).into_string()))
}

async fn fetch(app: &App, id: Uuid) -> Result<(JobDocument, Vec<HistoryEntry>)> {
    let job = app.store.job(id).await?.ok_or_else(|| Problem::no_such("job", id))?;
    Ok((job, app.store.history(id, 0, MOST_FINDS).await?))
}

fn state(job: &JobDocument, history: &[HistoryEntry]) -> Markup {
    let elapsed = job.progress.as_ref().map_or(0.0, |progress| progress.elapsed_seconds);
    let finds = one_curve(history, job.finished_at.is_some());
    let name = match finds.last() {
        Some(HistoryEntry { stage, .. }) if stage == "references" => "mean cost".into(),
        Some(HistoryEntry { threshold: Some(_), .. }) => "score for one limit".into(),
        _ => "score".to_owned(),
    };
    html! {
        p.headline {
            (status(job.status)) " "
            @if job.status == JobStatus::Queued { "Waiting for a free worker." }
            @if job.status == JobStatus::Running { (doing(job)) " for " (format!("{elapsed:.1}")) " s. " }
            @if job.finished_at.is_some() && job.started_at.is_some() {
                "Searched for " (format!("{elapsed:.1}")) " s. "
            }
        }
        @if let Some(error) = &job.error { p.problem { (error) } }
        (report::warnings(&job.warnings))
        @if let Some(path) = result_path(job) {
            p {
                a #outcome .button.primary href=(path) {
                    @if job.results.len() > 1 { "Choose a threshold" } @else { "Open the plan" }
                }
            }
        }
        @if !finds.is_empty() {
            @let points: Vec<_> = finds.iter().map(|find| [find.elapsed_seconds, find.value]).collect();
            (charts::convergence(&points, elapsed, &name))
            p.faint { @if let Some(best) = finds.last() { "The best " (name) " is " (amount(best.value)) ". " } "The score is how far a plan falls short of the goal. Lower is better." }
        }
    }
}

fn doing(job: &JobDocument) -> &'static str {
    match job.progress.as_ref().map(|progress| progress.stage.as_str()) {
        Some("references") => "Finding the best mean cost to measure against,",
        _ => "Searching",
    }
}

/// Values compare only within one attempt, threshold and measure. A running job shows the latest such stretch,
/// and one that has ended its longest.
fn one_curve(history: &[HistoryEntry], has_ended: bool) -> Vec<&HistoryEntry> {
    let kind = |entry: &HistoryEntry| (entry.attempt, entry.threshold, entry.stage == "references");
    let stretches = history.chunk_by(|a, b| kind(a) == kind(b));
    let shown = stretches.max_by_key(|stretch| has_ended.then(|| (stretch[0].stage != "references", stretch.len())));
    history.iter().filter(|entry| shown.is_some_and(|shown| kind(entry) == kind(&shown[0]))).collect()
}
