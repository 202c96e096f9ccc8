//! A new plan or a what-if against the released plan, and the decision about it.

use axum::Json;
use axum::extract::State;
use axum::response::{IntoResponse, Redirect, Response};
use maud::{Markup, html};
use serde::Deserialize;
use serde_json::{Value, json};
use uuid::Uuid;

use super::entries::stamp;
use super::frame::{ShopPage, Tab, framed};
use crate::app::{App, AppError, Depth};
use crate::blocking::blocking;
use crate::figures::{by_when, count, percent, rounded_up, until_when};
use crate::formats::{ComparedJob, Comparison, id_in};
use crate::http::{JsonBody, Path, Query, Result};
use crate::report::changes::{self, changed_orders, shift_in_words};
use crate::report::{self, Alternatives, Overview, Shown, listing};
use crate::solve::JobPromise;
use crate::web::forms::{Fields, Next, action};
use crate::web::page::Visitor;
use crate::web::runs::job_of;

const NAMES_SHOWN: usize = 5;

#[derive(Deserialize)]
pub struct WhichPlan {
    result: Uuid,
}

/// What is known of the run besides its result.
struct Run {
    is_what_if: bool,
    /// The event of the order that it asks about.
    order: Option<Value>,
    is_outdated: bool,
}

pub async fn page(
    State(app): State<App>,
    visitor: Visitor,
    Path(id): Path<Uuid>,
    Query(which): Query<WhichPlan>,
) -> Result<Response> {
    let view = match app.view(id, Depth::Promises).await {
        Ok(view) if view.shop.released_result_id == Some(which.result) => {
            return Ok(Redirect::to(&format!("/shops/{id}")).into_response());
        }
        Ok(view) if view.instance.is_some() => view,
        Ok(_) | Err(AppError::NoSuch(..)) => {
            return Ok(Redirect::to(&format!("/results/{}", which.result)).into_response());
        }
        Err(error) => return Err(error.into()),
    };
    let (result, file) = app.result_with_instance(which.result).await?;
    let job = job_of(&app, &result.head)
        .await?
        .filter(|job| job.shop_id == Some(id))
        .ok_or(AppError::NoSuch("plan of this shop", which.result))?;
    let last_event = app.shop_log(id, view.shop.event_count - 1, 1).await?.pop();
    let run = Run {
        is_what_if: app.store.shop_of_job(job.id).await?.is_some_and(|own| own.1),
        order: order_in(job.meta.as_ref()),
        is_outdated: last_event.is_some_and(|event| event.received_at > job.created_at),
    };
    let draw = move || {
        let content = review(&ShopPage::of(&view)?, Shown { file: &file, result: &result }, &run);
        Ok(framed(visitor, &view, if run.order.is_some() { Tab::Sales } else { Tab::Plans }, content).into_response())
    };
    blocking(draw).await
}

fn order_in(meta: Option<&Value>) -> Option<Value> {
    meta?.get("event").filter(|event| event["type"] == "job_added").cloned()
}

fn review(page: &ShopPage, shown: Shown, run: &Run) -> Markup {
    let (id, order_path) = (shown.result.head.id.to_string(), format!("/results/{}/order?id=", shown.result.head.id));
    let (new, present) = (shown.overview(Some(&order_path)), page.overview());
    // A what-if is to show its own effect, and a replan how far it departs from what customers were told.
    let (before, names) = if run.is_what_if {
        (page.view.forecast.as_ref(), ["without it", "with it"])
    } else {
        (page.view.released.as_ref().map(|result| &result.details), ["as released", "new plan"])
    };
    let comparison = before.map(|before| Comparison::of(before, new.details));
    let changed = comparison.as_ref().map(|own| changed_orders(new.instance, own)).unwrap_or_default();
    let decide = |decision, button| action(&page.to("/review"), &[("decision", decision), ("result", &id)], button);
    html! {
        @if let Some(event) = &run.order { (shipping_date(new, &event["job"])) } @else {
            p.headline { strong { "With the new plan: " (new.punctuality().unwrap_or_default()) } }
            @if let Some(sentence) = present.and_then(Overview::punctuality) { p { "If you keep the released plan: " (sentence) } }
        }
        @if comparison.is_some() { p { @if !run.is_what_if { "Against the last release, with all that has happened since: " } (effect(new, &changed)) } }
        @if run.is_outdated { p.problem { "More has been entered since this run started. That still counts, but a new run would take it into account." } }
        .actions.screen {
            @if run.order.is_some() { (decide("accept", html! { button.primary { "Accept the order and replan" } })) }
            @if !run.is_what_if { (decide("release", html! { button.primary { "Release this plan" } })) }
            (decide("discard", html! { button { "Discard it" } }))
            a href={ "/results/" (id) } { "See it in full" }
        }
        @if let Some(comparison) = &comparison { (changes::promises(new, comparison, names, present.filter(|_| !run.is_what_if))) }
        (report::board(shown, "The new schedule", &[], Alternatives::Fetched))
        @if let Some(comparison) = &comparison { (changes::moves(new, comparison)) }
    }
}

fn shipping_date(new: Overview, job: &Value) -> Markup {
    let place = new.details.jobs.iter().position(|own| Some(&own.id) == id_in(job).as_ref());
    html! {
        @if let Some(place) = place {
            @let (instance, promise) = (new.instance, &new.details.jobs[place]);
            p.headline {
                strong { (promise.id) " can ship by " (by_when(instance, promise.promised_completion)) "." }
                @if instance.is_uncertain() {
                    " That holds " (new.confidence()) "% of the time."
                    @if let Some((due, chance)) = job["due"].as_f64().zip(promise.on_time_probability) { " Its chance to make " (until_when(instance, due)) " is " (percent(chance)) "." }
                }
            }
        }
    }
}

/// Who is delayed, and who is put at risk by that.
fn effect(new: Overview, changed: &[&ComparedJob]) -> String {
    let [later, earlier] =
        [1.0, -1.0].map(|sign| changed.iter().filter(|job| job.shift.is_some_and(|shift| shift * sign > 0.0)).count());
    let grade = |promise: &Option<JobPromise>| promise.as_ref().and_then(JobPromise::punctuality);
    let worse = changed.iter().filter(|job| job.a.is_some() && grade(&job.b) > grade(&job.a));
    let mut worse: Vec<_> =
        worse.filter_map(|job| Some(format!("{} ({})", job.id, shift_in_words(new.instance, job.shift?)))).collect();
    let others = worse.split_off(worse.len().min(NAMES_SHOWN)).len();
    worse.extend((others > 0).then(|| count(others, "other")));
    let risk = match &worse[..] {
        [] if new.instance.has_due_dates() => " No other order is put at risk.".into(),
        [] => String::new(),
        _ => format!(" More at risk than before: {}.", listing(&worse)),
    };
    format!("{} later, and {earlier} earlier.{risk}", count(later, "promise") + if later == 1 { " is" } else { " are" })
}

pub async fn decide(State(app): State<App>, Path(id): Path<Uuid>, JsonBody(body): JsonBody) -> Result<Json<Next>> {
    let (fields, home) = (Fields(&body), format!("/shops/{id}"));
    let result = app.result(fields.uuid("result")?).await?;
    let job = job_of(&app, &result.head)
        .await?
        .filter(|job| job.shop_id == Some(id))
        .ok_or(AppError::NoSuch("plan of this shop", result.head.id))?;
    match (fields.id("decision")?, order_in(job.meta.as_ref())) {
        ("release", _) => {
            app.release(id, result.head.id, None).await?;
            Ok(Next::saying(home, "The plan is released. The work lists follow it now."))
        }
        ("accept", Some(mut event)) => {
            // An order that came with no date is due when it was promised.
            let promise = result.details.jobs.iter().find(|own| Some(&own.id) == id_in(&event["job"]).as_ref());
            let view = app.view(id, Depth::NoPlan).await?;
            if event["job"].is_object() && event["job"]["due"].is_null() {
                event["job"]["due"] = json!(
                    promise
                        .zip(view.instance.as_ref())
                        .map(|(own, instance)| rounded_up(instance, own.promised_completion))
                );
            }
            let mut events = [event];
            stamp(&mut events, &view);
            app.add_events(id, json!({"events": events})).await?;
            Next::to_run(app.plan(id, json!({}), None).await?)
        }
        ("discard", _) => {
            // The other plans of a frontier are still to choose from.
            if job.results.len() == 1 {
                app.store.delete_job(job.id).await?;
            }
            Ok(Next::saying(home, "It is discarded, and the released plan stays."))
        }
        _ => Err(AppError::Unfit("The form cannot be read. Load the page again.".into()).into()),
    }
}
