//! A new order: its fields, and the question of when it could ship.

use axum::Json;
use axum::extract::State;
use maud::{Markup, html};
use serde_json::{Value, json};
use uuid::Uuid;

use super::frame::{ShopPage, Tab, draw};
use crate::app::{App, Depth};
use crate::formats::{id_in, keep_links, listed, quoted};
use crate::http::{JsonBody, Path, Result};
use crate::web::forms::{Fields, Next, bad_field, choice, field};
use crate::web::page::{Page, Visitor};

pub async fn page(State(app): State<App>, visitor: Visitor, Path(id): Path<Uuid>) -> Result<Page> {
    let form = |page: &ShopPage| {
        Ok(html! {
            form.card data-post=(page.to("/sales")) {
                h2 { "When could a new order ship, and whom would it delay?" }
                p.faint { "This changes nothing until you accept the order. For an order that you have, see its promise in the " a href=(page.path) { "plan" } "." }
                .fields { (fields(page, ". Left empty, it goes as early as its importance allows, and may delay more orders")) }
                .answer {}
                p { button.primary { "Find its date" } }
            }
        })
    };
    draw(&app, visitor, id, Depth::NoPlan, Tab::Sales, form).await
}

/// Starts a what-if. Its `meta` keeps the event, for when the order is accepted.
pub async fn ask(State(app): State<App>, Path(id): Path<Uuid>, JsonBody(body): JsonBody) -> Result<Json<Next>> {
    let view = app.view(id, Depth::NoPlan).await?;
    let mut event = event(&ShopPage::of(&view)?, &Fields(&body))?;
    let meta = json!({"event": event});
    // Without a date it would be planned last, and the question is how soon it can be done.
    if event["job"]["due"].is_null() {
        event["job"]["due"] = view.shop.now.into();
    }
    let label = format!("What if: {}", id_in(&event["job"]).unwrap_or_default().chars().take(100).collect::<String>());
    Next::to_run(app.plan(id, json!({"events": [event], "meta": meta, "label": label}), None).await?)
}

/// An order is for a part, or else follows the route of another.
pub fn fields(page: &ShopPage, hint: &str) -> Markup {
    let document = &page.view.document;
    let parts = listed(document.get("parts")).filter_map(id_in).map(|id| (json!({"part": id}).to_string(), id));
    let own_routes =
        listed(document.get("jobs")).filter(|job| !job["operations"].is_null() || !job["duration"].is_null());
    let others =
        own_routes.filter_map(id_in).map(|id| (json!({"like": id}).to_string(), format!("The same as order {id}")));
    html! {
        (field("Order number", "order", "", ""))
        (choice("Part", "route", parts.chain(others)))
        (field("Quantity", "quantity", "", ""))
        (field("Wanted by", "due", "", &format!("Such as {}{hint}", page.now())))
        (field("Importance", "weight", "1", "2 counts twice as much as 1"))
    }
}

pub fn event(page: &ShopPage, fields: &Fields) -> Result<Value> {
    let (id, route) = (fields.id("order")?.trim(), fields.json("route")?);
    if page.instance.jobs.iter().any(|job| job.id == id) {
        return Err(bad_field("order", format!("The shop has an order {} already. Give another number.", quoted(id))));
    }
    let model = listed(page.view.document.get("jobs")).find(|job| id_in(job) == id_in(&route["like"]));
    let (mut job, quantity) =
        (model.cloned().unwrap_or_else(|| json!({"part": route["part"]})), fields.number("quantity")?);
    if model.is_none() && quantity.is_none() {
        return Err(bad_field("quantity", "Say how many pieces the order is for."));
    }
    keep_links(&mut job, |_| false);
    let due = fields.time("due", page.instance, true)?;
    (job["id"], job["release"], job["due"], job["weight"]) =
        (json!(id), Value::Null, json!(due), json!(fields.number("weight")?));
    quantity.into_iter().for_each(|quantity| job["quantity"] = quantity.into());
    Ok(json!({"type": "job_added", "job": job}))
}
