//! One machine's queue, for a tablet beside it.

use axum::extract::State;
use maud::{Markup, html};
use serde::Deserialize;
use serde_json::json;
use uuid::Uuid;

use super::frame::ShopPage;
use crate::app::{App, Depth, QueueItem};
use crate::figures::{amount, span, until_when, when};
use crate::http::{Path, Query, Result};
use crate::model::Instance;
use crate::solve::RowStatus;
use crate::web::forms::action;
use crate::web::page::{Page, Visitor};

const ITEMS_SHOWN: usize = 12;

#[derive(Deserialize)]
pub struct WhichMachine {
    id: String,
}

pub async fn page(
    State(app): State<App>,
    visitor: Visitor,
    Path(id): Path<Uuid>,
    Query(machine): Query<WhichMachine>,
) -> Result<Page> {
    let (items, view) = (app.queue(id, &machine.id).await?.items, app.view(id, Depth::NoPlan).await?);
    let page = ShopPage::of(&view)?;
    let is_busy = items.iter().any(|item| item.status == Some(RowStatus::Running));
    let content = html! {
        .tablet {
            header.title { h1 { (machine.id) } a href=(page.to("/lists")) { "All machines" } }
            #notice role="status" {}
            #queue data-refresh="15" {
                p.faint { "It is now " (page.now()) "." }
                @if let Some(text) = standstill(page.instance, &machine.id) { p.problem { (text) } }
                @if items.is_empty() { p.headline { "Nothing waits for this machine." } }
                @for (place, item) in items.iter().enumerate().take(ITEMS_SHOWN) { (card(&page, &machine.id, item, place == 0, is_busy)) }
                @if items.len() > ITEMS_SHOWN { p.faint { "and " (items.len() - ITEMS_SHOWN) " more" } }
            }
        }
    };
    Ok(visitor.page(&machine.id, content))
}

/// `None` while the machine can work.
fn standstill(instance: &Instance, id: &str) -> Option<String> {
    let (machine, now) = instance.machines.iter().find(|machine| machine.id == id).zip(instance.now)?;
    let opening = machine.calendar.as_ref().map(|hours| hours.next_open(now)).filter(|&opening| opening > now);
    let closed = opening.map(|opening| format!("{id} is down or closed until {}.", when(instance, opening)));
    machine.repair.map(|_| format!("{id} is down.")).or(closed)
}

fn card(page: &ShopPage, machine: &str, item: &QueueItem, is_first: bool, is_busy: bool) -> Markup {
    let (instance, is_running) = (page.instance, item.status == Some(RowStatus::Running));
    let step = json!([item.job, item.operation]).to_string();
    let button = |kind, label: &str, is_usual: bool| {
        action(
            &page.to("/news"),
            &[("kind", kind), ("step", &step), ("machine", machine)],
            html! { button.primary[is_usual] { (label) } },
        )
    };
    let elsewhere = item.machine.as_deref().filter(|&own| own != machine);
    html! {
        section.card.item.current[is_first] {
            div {
                h2 { (item.job) ", step " (item.operation) @if let Some(name) = &item.name { " (" (name) ")" } }
                p {
                    @if let Some(quantity) = item.quantity { (amount(quantity)) " × " }
                    (item.part.as_deref().unwrap_or_default())
                    @if item.setup > 0.0 && elsewhere.is_none() { " · setup " (span(instance, item.setup)) }
                    @if let Some(due) = item.due { " · due " (until_when(instance, due)) }
                }
                p.faint {
                    @if is_running { "Running since " (when(instance, item.start)) }
                    @else if !item.ready { "Not here yet. It is planned for " (when(instance, item.start)) }
                    @else if let Some(other) = elsewhere { "Ready, and planned for " (other) }
                    @else { "Ready" }
                }
            }
            .buttons {
                @if is_running {
                    (button("interrupted", "Put back", false)) (button("finished", "Done", true))
                } @else if !is_busy {
                    @if is_first && item.setup > 0.0 && item.status.is_none() { (button("setup_started", "Set up", false)) }
                    (button("started", "Start", is_first && item.ready))
                }
            }
        }
    }
}
