//! The form that takes a plant's files, with the options for reading them.

use maud::{Markup, html};
use serde_json::Value;
use uuid::Uuid;

/// Coefficients of variation, as a planner would tell them apart.
const VARIATIONS: [(&str, &str); 5] = [
    ("", "As the files say"),
    ("0", "Not at all"),
    ("0.1", "A little: by about 10%"),
    ("0.25", "As in most shops: by about 25%"),
    ("0.4", "A lot: by about 40%"),
];

/// Further query parameters of `POST /v1/instances`, each with its label, and its choices or else an example.
const OPTIONS: [(&str, &str, &[&str]); 14] = [
    ("spread", "Times lie within", &["20%"]),
    ("machines", "Parallel machines", &["4"]),
    ("columns", "What columns hold", &["job=Lot,duration=Takt"]),
    ("time_unit", "Unit of plain numbers", &["seconds", "minutes", "hours", "days"]),
    ("now", "Present time", &["2027-03-02 06:00"]),
    ("priority_order", "Priorities", &["low_first", "high_first"]),
    ("due_at", "A due date is its day's", &["end", "start"]),
    ("date_order", "Day or month first", &["dmy", "mdy"]),
    ("decimal", "Decimal mark", &["point", "comma"]),
    ("sheet", "Sheet", &["Orders"]),
    ("shop", "Kind of shop", &["job_shop", "flow_shop", "parallel"]),
    ("format", "Format", &["jsplib"]),
    ("index", "Which of its shops", &["1"]),
    ("encoding", "Encoding", &["windows-1252"]),
];

/// `known` has the options to begin with, and `shop` is the one that the files are a fresh export for.
pub fn source_form(known: &Value, shop: Option<Uuid>) -> Markup {
    let value = |name: &str| known[name].as_str().unwrap_or_default();
    html! {
        form #source .card {
            h2 { "Your files" }
            @if let Some(shop) = shop { input type="hidden" name="for_shop" value=(shop); }
            label.drop {
                input type="file" multiple;
                strong { "Drop a workbook here, or choose one" }
                span.faint { "CSV tables, a zip of them, JSON and benchmark text work too" }
            }
            p { a href="/v1/template.xlsx" { "Download a template workbook" } }
            .fields {
                label.field { span { "The plan starts" } input name="start" value=(value("start")) placeholder="such as 2027-03-01 06:00"; }
                label.field { span { "Time zone" } input name="time_zone" value=(value("time_zone")) placeholder="such as Europe/Berlin"; }
                label.field {
                    span { "How much do times vary?" }
                    select name="cv" { @for (own, label) in VARIATIONS { option value=(own) selected[own == value("cv")] { (label) } } }
                }
                label.field { span { "Or learn that from past bookings" } input #actuals type="file"; }
            }
            details {
                summary { "More options for reading them" }
                .fields { @for (name, label, choices) in OPTIONS { (option(name, label, choices, value(name))) } }
            }
        }
    }
}

/// It shows the option's name too, since that is what an error names.
fn option(name: &str, label: &str, choices: &[&str], value: &str) -> Markup {
    html! {
        label.field {
            span { (label) " " code { (name) } }
            @if let [example] = choices {
                input name=(name) value=(value) placeholder={ "such as " (example) };
            } @else {
                select name=(name) {
                    option value="" { "as the file shows" }
                    @for &choice in choices { option selected[choice == value] { (choice) } }
                }
            }
        }
    }
}
