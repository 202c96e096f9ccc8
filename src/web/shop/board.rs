//! The released plan, from where the shop stands.

use axum::extract::State;
use maud::{Markup, html};
use serde_json::json;
use uuid::Uuid;

use super::frame::{ShopPage, Tab, draw};
use crate::app::{App, Depth};
use crate::charts::Gantt;
use crate::figures::{HOUR, by_when, count, when};
use crate::http::{Path, Result};
use crate::model::Instance;
use crate::report::{self, Overview, words};
use crate::solve::RowStatus;
use crate::web::forms::action;
use crate::web::page::{Page, Visitor};

pub async fn page(State(app): State<App>, visitor: Visitor, Path(id): Path<Uuid>) -> Result<Page> {
    draw(&app, visitor, id, Depth::Promises, Tab::Plan, |page| {
        Ok(page.overview().map_or_else(|| page.without_plan(), |overview| plan(page, overview)))
    })
    .await
}

fn plan(page: &ShopPage, overview: Overview) -> Markup {
    let Overview { instance, details, .. } = overview;
    if instance.operations.is_empty() {
        return html! { p.headline { "All orders are complete." } };
    }
    let (opening, released) = (overview.opening(), page.view.released.as_ref());
    let unplanned = instance
        .jobs
        .iter()
        .filter(|job| released.is_some_and(|result| result.details.jobs.iter().all(|own| own.id != job.id)))
        .count();
    // Finished work would stretch the chart over weeks that are past.
    let ahead: Vec<_> = details.schedule.iter().filter(|row| row.is_to_do()).cloned().collect();
    let chart = Gantt::new(instance, &ahead, &[]).with_promises(&details.jobs).movable().for_page();
    html! {
        (opening)
        p.headline[opening.0.is_empty()] {
            @if let Some(finish) = details.finish {
                "All work is done by " strong { (by_when(instance, finish.promised)) }
                @if instance.is_uncertain() { " with a probability of " (overview.confidence()) "%" } ". "
            }
            @if unplanned > 0 { "The plan was made without " (count(unplanned, "new order")) ", so a replan may do better." }
        }
        p.faint { (words::how_to_run(details.execution())) }
        (report::warnings(&page.view.warnings))
        (report::frame(instance, "Schedule", html! {}, chart, move_panel(page)))
        (pins(page, overview))
        (report::orders(overview))
        .cards { (report::machines(details)) }
    }
}

/// `moves.js` fills it in.
fn move_panel(page: &ShopPage) -> Markup {
    html! {
        div #move .screen data-path=(page.to("/moves")) data-nudge=[nudge(page.instance)] {
            p.faint { "To overrule the plan, drag a step, or hold it and press Shift with the arrow keys." }
            form.trial data-post=(page.to("/news")) hidden {
                @for name in ["step", "machine", "time"] { input type="hidden" name=(name); }
                input type="hidden" name="kind" value="pin";
                p role="status" {}
                button.primary { "Pin it there" }
                button type="reset" { "Undo the move" }
                .answer {}
            }
        }
    }
}

/// How far one key moves a step.
fn nudge(instance: &Instance) -> Option<f64> {
    instance.clock.map(|clock| HOUR / clock.seconds_per_unit)
}

fn pins(page: &ShopPage, overview: Overview) -> Markup {
    let pinned: Vec<_> = overview.details.schedule.iter().filter(|row| row.status == Some(RowStatus::Pinned)).collect();
    html! {
        @if !pinned.is_empty() {
            section #pins .card {
                h2 { "Pinned, or being set up" }
                ul.entries {
                    @for row in pinned {
                        @let step = json!([row.job, row.operation]).to_string();
                        li {
                            span { (overview.link_to(&row.job)) ", step " (row.step_in_words()) " on " (row.machine.as_deref().unwrap_or("no machine")) ", " (when(page.instance, row.start)) }
                            (action(&page.to("/news"), &[("kind", "unpin"), ("step", &step)], html! { button.screen { "Unpin" } }))
                        }
                    }
                }
            }
        }
    }
}
