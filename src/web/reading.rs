//! Stores an uploaded file, and shows what was read.

use std::collections::HashMap;

use axum::extract::{Request, State};
use axum::response::Html;
use maud::{Markup, html};
use serde::Deserialize;
use serde_json::{Value, json};
use uuid::Uuid;

use super::forms::action;
use super::guesses::{Guess, read_with_guesses};
use super::page::Page;
use super::sheets::sheets;
use super::solve_form::solve_form;
use crate::app::Stored;
use crate::blocking::blocking;
use crate::figures::{amount, count, until_when, zone_note};
use crate::formats::{Draft, ImportOptions, Imported, Learned};
use crate::http::{Context, Query, Result, receive_files};
use crate::model::{Instance, Job, Operation};
use crate::report::words;
use crate::simulate::Scenarios;

/// The key in an instance's `meta` that keeps the options of its reading, for the next export.
pub const OPTIONS_IN_META: &str = "read_with";
const JOBS_SHOWN: usize = 300;
const STEPS_SHOWN: usize = 5;

#[derive(Deserialize)]
pub struct Occasion {
    /// The shop that the files are a fresh export for.
    for_shop: Option<Uuid>,
    own_zone: Option<String>,
}

pub async fn upload(
    State(Context { app, limits, .. }): State<Context>,
    Query(options): Query<ImportOptions>,
    Query(Occasion { for_shop, own_zone }): Query<Occasion>,
    Query(mut as_typed): Query<HashMap<String, String>>,
    request: Request,
) -> Result<Page> {
    let uploads = receive_files(request, &limits).await?;
    let (Imported { mut draft, request, learned }, guesses) =
        read_with_guesses(uploads, options, own_zone, limits).await?;
    let mut request = for_the_form(request.unwrap_or(json!({})), &mut draft);
    if !draft.tables.is_empty() && draft.document["meta"].is_null() {
        as_typed.retain(|name, _| name != "for_shop" && name != "own_zone");
        as_typed.extend(guesses.iter().map(|guess| (guess.name.into(), guess.value.clone())));
        draft.document["meta"] = json!({OPTIONS_IN_META: as_typed});
    }
    let stored = app.store_draft(draft).await?;
    request["instance_id"] = json!(stored.entry.id);
    let draw = move || {
        let next = match for_shop {
            Some(shop) => html! { section.card {
                h2 { "If that is right" }
                (action(&format!("/shops/{shop}/export"), &[("instance", &stored.entry.id.to_string())], html! { button.primary { "Use this export" } }))
            } },
            None => solve_form(&stored.file, &request),
        };
        html! { .cards { (summary(&stored, &guesses, learned.as_ref())) (next) } (sheets(&stored.tables)) }
    };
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

fn summary(Stored { file, warnings, .. }: &Stored, guesses: &[Guess], learned: Option<&Learned>) -> Markup {
    let (instance, means) = (&file.instance, Scenarios::listed(&file.instance).means());
    let (has_due_dates, has_parts) = (instance.has_due_dates(), instance.jobs.iter().any(|job| job.part.is_some()));
    html! {
        section.card {
            h2 { "What was read" @if let Some(name) = &file.name { ": " (name) } }
            p { strong { (words::size(file.summary())) } ". " (uncertainty(instance)) " " (zone_note(instance)) }
            @if !guesses.is_empty() || !warnings.is_empty() {
                .warnings { ul {
                    @for Guess { name, value, sentence } in guesses { li data-guess=(name) data-value=(value) { (sentence) " You can change that above." } }
                    @for warning in warnings { li { (warning) } }
                } }
            }
            @if let Some(learned) = learned { details { summary { "What the past bookings say" } pre.wide tabindex="0" { (learned) } } }
            .rows tabindex="0" role="region" aria-label="The first orders" { table {
                thead { tr {
                    th { "Order" }
                    @if has_parts { th { "Part" } }
                    th { "Route, with usual times and no setups" @if let Some(unit) = file.time_unit() { ", in " (unit) } }
                    @if has_due_dates { th.number { "Due" } }
                } }
                tbody {
                    @for job in instance.jobs.iter().take(JOBS_SHOWN) {
                        tr {
                            th scope="row" { (job.id) }
                            @if has_parts { td { @if let Some(quantity) = job.quantity { (amount(quantity)) "\u{a0}×\u{a0}" } (job.part.as_deref().unwrap_or_default()) } }
                            td.route { (route(instance, job, &means)) }
                            @if has_due_dates { td.number { @if let Some(due) = job.due { (until_when(instance, due)) } } }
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
        (1, false) => "Every time is fixed. To plan for risk, say above how much times vary.".into(),
        (1, true) => "Times vary.".into(),
        (listed, false) => format!("Times come in {}.", count(listed, "scenario")),
        (listed, true) => format!("Times come in {}, and some vary besides.", count(listed, "scenario")),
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
