//! The forms with which a planner says what has happened, and the latest entries.

use std::collections::BTreeSet;

use axum::extract::State;
use maud::{Markup, html};
use serde_json::json;
use uuid::Uuid;

use super::frame::{ShopPage, Tab, draw};
use super::log::{in_words, latest_events, time_in_words};
use super::new_order;
use crate::app::{App, Depth};
use crate::formats::{id_in, listed};
use crate::http::{Path, Result};
use crate::model::Instance;
use crate::store::LoggedEvent;
use crate::web::forms::{action, choice, field};
use crate::web::page::{Page, Visitor};

const ENTRIES_SHOWN: u32 = 30;

pub async fn page(State(app): State<App>, visitor: Visitor, Path(id): Path<Uuid>) -> Result<Page> {
    let log = latest_events(&app, id, ENTRIES_SHOWN).await?;
    draw(&app, visitor, id, Depth::NoPlan, Tab::News, move |page| {
        Ok(html! { .cards { div { (forms(page)) } (entries(page, &log)) } })
    })
    .await
}

/// A form that opens under its title.
pub fn entry_form(page: &ShopPage, kind: &str, title: &str, fields: Markup, button: &str) -> Markup {
    html! {
        details.card.entry id=(kind) name="entry" {
            summary { (title) }
            form data-post=(page.to("/news")) {
                input type="hidden" name="kind" value=(kind);
                .fields { (fields) }
                .answer {}
                p { button.primary { (button) } }
            }
        }
    }
}

/// The fields of a change. What is left empty stays.
pub fn change_fields(page: &ShopPage) -> Markup {
    html! {
        (field("New due date", "due", "", &format!("Such as {}", page.now())))
        (field("New quantity", "quantity", "", ""))
        (field("New importance", "weight", "", "2 counts twice as much as 1"))
    }
}

fn forms(page: &ShopPage) -> Markup {
    let (instance, example) = (page.instance, format!("Such as {}", page.now()));
    let machines = || instance.machines.iter().map(|machine| (&*machine.id, &*machine.id));
    let groups: BTreeSet<_> =
        listed(page.view.document.get("machines")).filter_map(|machine| id_in(&machine["group"])).collect();
    let machine = || choice("Machine", "machine", machines());
    let window = || {
        html! {
            (choice("Machine", "machine", [("", "All machines")].into_iter().chain(groups.iter().map(|group| (&**group, &**group))).chain(machines())))
            (field("From", "from", "", &example)) (field("To", "to", "", &example))
        }
    };
    let order = || {
        choice(
            "Order",
            "order",
            instance.jobs.iter().filter(|job| !job.operations.is_empty()).map(|job| (&job.id, &job.id)),
        )
    };
    html! {
        @if page.has_own_clock() {
            (entry_form(page, "as_planned", "All went as planned", field("Until", "until", "", &format!("The time moves on to then. {example}")), "Book the plan until then"))
            (entry_form(page, "time", "Time has passed, with nothing booked", page.time_field("It is now"), "Set the time"))
        }
        (entry_form(page, "finished", "A step is done", html! { (steps(instance)) (choice("On", "machine", [("", "Its usual machine")].into_iter().chain(machines()))) (page.time_field("When")) }, "Book it as done"))
        (entry_form(page, "down", "A machine is down", html! { (machine()) (page.time_field("Since")) (field("Until", "until", "", "Empty if nobody knows")) (choice("The step that runs on it", "running", [("free", "May go on elsewhere"), ("stays", "Has to wait for it")])) }, "Report it down"))
        (entry_form(page, "up", "A machine runs again", html! { (machine()) (page.time_field("Since")) }, "Report it running"))
        (entry_form(page, "order", "An order has come", new_order::fields(page, ""), "Add the order"))
        (entry_form(page, "change", "An order has changed", html! { (order()) (change_fields(page)) }, "Change the order"))
        (entry_form(page, "cancel", "An order is cancelled", order(), "Cancel the order"))
        (entry_form(page, "extra", "There is an extra shift", window(), "Add the shift"))
        (entry_form(page, "unavailable", "A machine or the plant will be closed", window(), "Close it then"))
        p.card { a href=(page.to("/export")) { "Load a fresh export" } " to replace all orders and master data." }
    }
}

/// The open steps, order by order.
fn steps(instance: &Instance) -> Markup {
    html! {
        label.field {
            span { "Step" }
            select name="step" {
                @for job in &instance.jobs {
                    @for operation in &instance.operations[job.operations.clone()] {
                        option value=(json!([job.id, operation.id])) {
                            (job.id) ", step " (operation.id)
                            @if let Some(name) = operation.notes.as_ref().and_then(|notes| notes.name.as_ref()) { " (" (name) ")" }
                        }
                    }
                }
            }
            small.faint { "The steps before it count as done too" }
        }
    }
}

fn entries(page: &ShopPage, log: &[LoggedEvent]) -> Markup {
    html! {
        section #log .card {
            h2 { "The latest entries" }
            @if log.is_empty() { p { "Nothing has been entered yet." } }
            ul.entries {
                @for LoggedEvent { sent, retracted, superseded, .. } in log.iter().rev().filter(|event| event.sent["type"] != "retracted") {
                    @let text = html! { span.faint { (time_in_words(page.instance, &sent["at"])) } " " (in_words(page.instance, sent)) };
                    li {
                        @if *retracted || *superseded { s { (text) } span.faint { @if *retracted { "taken back" } @else { "replaced by an export" } } } @else {
                            span { (text) }
                            (action(&page.to("/news"), &[("kind", "undo"), ("events", &json!([sent["id"]]).to_string())], html! { button { "Take back" } }))
                        }
                    }
                }
            }
        }
    }
}
