//! One order of a shop: why it ends when it does, and what can be said of it.

use axum::extract::State;
use maud::html;
use uuid::Uuid;

use super::frame::{ShopPage, Tab, draw};
use super::news::{change_fields, entry_form};
use crate::app::{App, Depth};
use crate::http::{Path, Query, Result};
use crate::report;
use crate::web::page::{Page, Visitor};
use crate::web::result::WhichOrder;

pub async fn page(
    State(app): State<App>,
    visitor: Visitor,
    Path(id): Path<Uuid>,
    Query(which): Query<WhichOrder>,
) -> Result<Page> {
    let content = move |page: &ShopPage| {
        let Some(overview) = page.overview() else { return Ok(page.without_plan()) };
        let Some(job) = which.place_in(page.instance) else {
            return Ok(
                html! { p.headline { "Order " (which.id) " is not open: it is complete or cancelled, or has not come." } },
            );
        };
        let order = html! { input type="hidden" name="order" value=(which.id); };
        Ok(html! {
            (report::order(overview, job))
            .cards.screen {
                div { (entry_form(page, "change", "This order has changed", html! { (order) (change_fields(page)) }, "Change the order")) }
                div { (entry_form(page, "cancel", "This order is cancelled", order, "Cancel the order")) }
            }
        })
    };
    draw(&app, visitor, id, Depth::Promises, Tab::Plan, content).await
}
