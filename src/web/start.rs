//! The first page: the shops, and the files or an example for a new one.

use axum::extract::State;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use maud::html;
use serde_json::Value;

use super::page::{Page, Visitor, local_time};
use super::source_form::source_form;
use crate::app::App;
use crate::http::{File, Path, Result, attachment};

struct Example {
    file: &'static str,
    title: &'static str,
    about: &'static str,
    content: &'static [u8],
}

macro_rules! example {
    ($file:literal, $title:literal, $about:literal) => {
        Example {
            file: $file,
            title: $title,
            about: $about,
            content: include_bytes!(concat!("../../examples/", $file)),
        }
    };
}

const EXAMPLES: [Example; 7] = [
    example!("week.xlsx", "A planner's week", "A workbook of 40 orders, with routings, machines and shifts"),
    example!("orders.csv", "Three orders", "A small table with due dates, and a range for each duration"),
    example!("machine-shop.json", "Machine shop", "Routes through several machines, in named scenarios"),
    example!("cabinet-week.json", "Cabinet shop", "A week with shifts, setups and dates"),
    example!("pump-works.json", "Pump works", "Assemblies, a setter and fitters, and hardening done outside"),
    example!("print-shop.json", "Print shop", "One route for all orders, which must not be late"),
    example!(
        "moulding-presses.json",
        "Moulding presses",
        "Parallel machines, with ten weeks of run times as scenarios"
    ),
];

const SHOPS_SHOWN: u32 = 100;

pub async fn page(State(app): State<App>, visitor: Visitor) -> Result<Page> {
    let shops = app.shops(None, SHOPS_SHOWN).await?;
    let content = html! {
        header.title { div { h1 { "Plan a schedule that holds up" } } }
        @if !shops.is_empty() {
            section #shops .card {
                h2 { "Your shops" }
                ul.entries {
                    @for shop in &shops {
                        li { a href={ "/shops/" (shop.id) } { (shop.name()) } span.faint { "since " (local_time(shop.created_at)) } }
                    }
                }
            }
        }
        .cards {
            (source_form(&Value::Null, None))
            section.card {
                h2 { "Or an example" }
                ul.examples {
                    @for Example { file, title, about, .. } in EXAMPLES {
                        li {
                            button type="button" data-example=(file) { (title) }
                            span { (about) }
                            a href={ "/examples/" (file) } aria-label={ "Download " (file) } { (file) }
                        }
                    }
                }
            }
        }
        #reading aria-live="polite" {}
    };
    Ok(visitor.page("Shops", content))
}

pub async fn example(Path(name): Path<String>) -> Response {
    match EXAMPLES.iter().find(|example| example.file == name) {
        Some(example) => attachment(File(example.content.into()), "application/octet-stream", example.file),
        None => StatusCode::NOT_FOUND.into_response(),
    }
}
