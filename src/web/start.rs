//! The first page: pick an example, or drop a file.

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use maud::{Markup, html};

use super::page::{Page, Visitor};
use crate::api::{File, Path, attachment};

struct Example {
    file: &'static str,
    title: &'static str,
    about: &'static str,
    content: &'static str,
}

macro_rules! example {
    ($file:literal, $title:literal, $about:literal) => {
        Example { file: $file, title: $title, about: $about, content: include_str!(concat!("../../examples/", $file)) }
    };
}

const EXAMPLES: [Example; 6] = [
    example!("orders.csv", "Three orders", "A small table with due dates, and a range for each duration"),
    example!("machine-shop.json", "Machine shop", "Routes through several machines, in named scenarios"),
    example!("cabinet-week.json", "Cabinet shop", "A week with shifts, setups, breakdowns and dates"),
    example!("pump-works.json", "Pump works", "Assemblies, a setter and fitters, and hardening done outside"),
    example!("print-shop.json", "Print shop", "One route for all jobs, which must not be late"),
    example!(
        "moulding-presses.json",
        "Moulding presses",
        "Parallel machines, with ten weeks of run times as scenarios"
    ),
];

/// The query parameters of `POST /v1/instances`, each with its label, and its choices or else an example.
const OPTIONS: [(&str, &str, &[&str]); 16] = [
    ("spread", "Durations vary by", &["20%"]),
    ("machines", "Parallel machines", &["4"]),
    ("columns", "What columns hold", &["job=Lot,duration=Takt"]),
    ("time_unit", "Unit of plain numbers", &["seconds", "minutes", "hours", "days"]),
    ("start", "Time 0", &["2027-03-01 06:00"]),
    ("time_zone", "Time zone", &["Europe/Berlin"]),
    ("now", "Present time", &["2027-03-02 06:00"]),
    ("priority_order", "Priorities", &["low_first", "high_first"]),
    ("due_at", "A due date is its day's", &["end", "start"]),
    ("date_order", "Day or month first", &["dmy", "mdy"]),
    ("decimal", "Decimal mark", &["point", "comma"]),
    ("sheet", "Sheet", &["Orders"]),
    ("shop", "Kind of shop", &["job_shop", "flow_shop", "parallel"]),
    ("format", "Format", &["jsplib"]),
    ("index", "Which instance", &["1"]),
    ("encoding", "Encoding", &["windows-1252"]),
];

pub async fn page(visitor: Visitor) -> Page {
    let content = html! {
        header.title { div { h1 { "Plan a schedule that holds up" } } }
        .cards {
            form #source .card {
                h2 { "Your file" }
                label.drop {
                    input type="file";
                    strong { "Drop a file here, or choose one" }
                    span.faint { "A workbook, a CSV table, a zip of tables, JSON, or benchmark text" }
                }
                p { a href="/v1/template.xlsx" { "Download a template workbook" } }
                details {
                    summary { "Options for reading it" }
                    .fields { @for (name, label, choices) in OPTIONS { (option(name, label, choices)) } }
                }
            }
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
    visitor.page("New plan", content)
}

/// It shows the option's name too, since that is what an error names.
fn option(name: &str, label: &str, choices: &[&str]) -> Markup {
    html! {
        label.field {
            span { (label) " " code { (name) } }
            @if let [example] = choices {
                input name=(name) placeholder={ "such as " (example) };
            } @else {
                select name=(name) {
                    option value="" { "as the file shows" }
                    @for choice in choices { option { (choice) } }
                }
            }
        }
    }
}

pub async fn example(Path(name): Path<String>) -> Response {
    match EXAMPLES.iter().find(|example| example.file == name) {
        Some(example) => attachment(File(example.content.into()), "text/plain; charset=utf-8", example.file),
        None => StatusCode::NOT_FOUND.into_response(),
    }
}
