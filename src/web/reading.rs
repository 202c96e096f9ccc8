//! Stores an uploaded file, and shows what was read.

use axum::extract::{Request, State};
use axum::response::Html;
use maud::{Markup, html};
use serde_json::{Value, json};

use super::page::Page;
use super::solve_form::solve_form;
use crate::api::{App, Query, Result, Stored, read_uploads, receive_files, store_draft};
use crate::blocking::blocking;
use crate::figures::{amount, count, moment, zone_note};
use crate::formats::{Draft, ImportOptions, Imported, InstanceFile};
use crate::model::{Instance, Job, Operation, Shop};
use crate::report::{self, words};
use crate::simulate::Scenarios;

const JOBS_SHOWN: usize = 6;
const STEPS_SHOWN: usize = 5;

pub async fn upload(State(app): State<App>, Query(options): Query<ImportOptions>, request: Request) -> Result<Page> {
    let uploads = receive_files(request, &app.limits).await?;
    let Imported { mut draft, request, .. } = read_uploads(uploads, None, options, app.limits).await?;
    let mut request = for_the_form(request.unwrap_or(json!({})), &mut draft);
    let Stored { file, entry, warnings, .. } = store_draft(&app, draft).await?;
    request["instance_id"] = json!(entry.id);
    let draw = move || html! { .cards { (summary(&file, &warnings)) (solve_form(&file, &request)) } };
    Ok(Html(blocking(draw).await.into_string()))
}

/// What a whole request has around its instance.
fn for_the_form(mut request: Value, draft: &mut Draft) -> Value {
    request.as_object_mut().map(|fields| fields.shift_remove("instance"));
    // Trying a file out must not notify its MES, and an evaluation's plan has no place in a job.
    for field in ["callback_url", "schedule"] {
        let removed = request.as_object_mut().and_then(|fields| fields.shift_remove(field));
        draft.warnings.extend(removed.map(|_| format!("the request's `{field}` is not used here")));
    }
    request
}

fn summary(file: &InstanceFile, warnings: &[String]) -> Markup {
    let (instance, means) = (&file.instance, Scenarios::listed(&file.instance).means());
    let shop = match instance.shop {
        Shop::Job => "A job shop",
        Shop::Flow => "A flow shop",
        Shop::Parallel => "Parallel machines",
    };
    let has_due_dates = instance.has_due_dates();
    html! {
        section.card {
            h2 { "What was read" @if let Some(name) = &file.name { ": " (name) } }
            p { (shop) " with " strong { (words::size(file.summary())) } ". " (uncertainty(instance)) " " (zone_note(instance)) }
            (report::warnings(warnings))
            .rows { table {
                thead { tr {
                    th { "Job" }
                    th { "Route, with mean durations" @if let Some(unit) = file.time_unit() { " in " (unit) } }
                    @if has_due_dates { th.number { "Due" } }
                } }
                tbody {
                    @for job in instance.jobs.iter().take(JOBS_SHOWN) {
                        tr {
                            th scope="row" { (job.id) }
                            td.route { (route(instance, job, &means)) }
                            @if has_due_dates { td.number { @if let Some(due) = job.due { (moment(instance, due)) } } }
                        }
                    }
                }
            } }
            @if instance.is_flexible() { p.faint { "* or another machine" } }
            @if instance.jobs.len() > JOBS_SHOWN { p.faint { "and " (instance.jobs.len() - JOBS_SHOWN) " more" } }
        }
    }
}

fn uncertainty(instance: &Instance) -> String {
    match (instance.scenarios.len(), instance.needs_sampling()) {
        (1, false) => "Every duration is fixed. To plan for risk, say in the options how far durations vary.".into(),
        (1, true) => "Durations are left to chance, and will be sampled.".into(),
        (listed, false) => format!("Durations come in {}.", count(listed, "scenario")),
        (listed, true) => format!("Durations come in {}, and some are left to chance.", count(listed, "scenario")),
    }
}

fn route(instance: &Instance, job: &Job, means: &[f64]) -> String {
    let step = |operation: &Operation| {
        let (first, choice) = (operation.options[0], if operation.options.len() > 1 { "*" } else { "" });
        format!(
            "{}{choice}\u{a0}({})",
            instance.machine_id(first.machine).unwrap_or("no machine"),
            amount(means[first.duration])
        )
    };
    let steps = instance.operations[job.operations.clone()].iter().take(STEPS_SHOWN).map(step);
    steps.chain((job.operations.len() > STEPS_SHOWN).then(|| "…".into())).collect::<Vec<_>>().join(" → ")
}
