//! Replaces a shop's orders and master data with fresh files.

use axum::Json;
use axum::extract::State;
use maud::html;
use serde_json::json;
use uuid::Uuid;

use super::frame::{Tab, framed};
use super::log::{in_words, latest_events};
use crate::app::{App, AppError, Depth};
use crate::figures::moment;
use crate::formats::{Draft, EventType};
use crate::http::{JsonBody, Path, Result};
use crate::web::forms::{Fields, Next};
use crate::web::page::{Page, Visitor};
use crate::web::reading::OPTIONS_IN_META;
use crate::web::source_form::source_form;

const SUPERSEDED: [EventType; 4] =
    [EventType::JobAdded, EventType::JobChanged, EventType::JobCancelled, EventType::HoursChanged];
/// A planner's entries since the last export are among this many.
const EVENTS_SEARCHED: u32 = 2000;

/// The options are those with which the last export was read.
pub async fn page(State(app): State<App>, visitor: Visitor, Path(id): Path<Uuid>) -> Result<Page> {
    let view = app.view(id, Depth::NoPlan).await?;
    let mut lost = latest_events(&app, id, EVENTS_SEARCHED).await?;
    lost.retain(|event| {
        !event.retracted && !event.superseded && SUPERSEDED.iter().any(|kind| event.sent["type"] == kind.name())
    });
    let mut options =
        Some(view.document["meta"][OPTIONS_IN_META].clone()).filter(|own| own.is_object()).unwrap_or(json!({}));
    if let Some(instance) = view.instance.as_ref().filter(|instance| instance.clock.is_some()) {
        (options["start"], options["now"]) = (json!(moment(instance, 0.0)), json!(null));
        options["time_zone"] = json!(instance.time_zone.as_ref().and_then(|zone| zone.iana_name()));
    }
    let content = html! {
        p { "After a fresh export, the orders, routings and hours are those of its files. What is booked as started or done stays, unless the files say how far the work is." }
        @if let Some(instance) = view.instance.as_ref().filter(|_| !lost.is_empty()) {
            #lost .problem {
                strong { "These entries are lost, unless the files have them too:" }
                ul { @for event in &lost { li { (in_words(instance, &event.sent)) } } }
            }
        }
        .cards { (source_form(&options, Some(id))) }
        #reading aria-live="polite" {}
    };
    Ok(framed(visitor, &view, Tab::News, content))
}

pub async fn replace(State(app): State<App>, Path(id): Path<Uuid>, JsonBody(body): JsonBody) -> Result<Json<Next>> {
    let stored = Fields(&body).uuid("instance")?;
    let (document, warnings) =
        app.store.instance_with_warnings(stored).await?.ok_or(AppError::NoSuch("instance", stored))?;
    let mut draft = Draft::of(document);
    draft.warnings = warnings;
    app.replace_export(id, draft).await?;
    Ok(Next::saying(
        format!("/shops/{id}"),
        "The fresh export is in. The released plan still holds, with new work fitted in, until you replan.",
    ))
}
