//! Puts a result's parts in order.

use maud::{DOCTYPE, Markup, html};

use super::board::{Alternatives, board};
use super::headline::{headline, quality};
use super::orders::orders;
use super::shown::Shown;
use super::{risk, tables, words};
use crate::figures::count;
use crate::formats::JobDocument;

pub fn document(title: &str, head: Markup, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) " · Steadyshop" }
                (head)
            }
            body { (body) }
        }
    };
    page.into_string()
}

/// They are folded away, so that they do not push the plan off the screen.
pub fn warnings(warnings: &[String]) -> Markup {
    html! {
        @if !warnings.is_empty() {
            details.warnings {
                summary { (count(warnings.len(), "note")) " on what was assumed" }
                ul { @for warning in warnings { li { (warning) } } }
            }
        }
    }
}

impl<'a> Shown<'a> {
    pub fn title(self, job: Option<&'a JobDocument>) -> &'a str {
        words::name(job, self.file.name.as_deref()).unwrap_or("Plan")
    }
}

/// `job` is the one that found the result, and `actions` stand beside the title.
pub fn result(shown: Shown, job: Option<&JobDocument>, actions: Markup, alternatives: Alternatives) -> Markup {
    let (head, is_page) = (&shown.result.head, alternatives == Alternatives::Fetched);
    let order_path = format!("/results/{}/order?id=", head.id);
    let overview = shown.overview(is_page.then_some(&order_path));
    html! {
        header.title {
            div { h1 { (shown.title(job)) } p.faint { (words::size(shown.file.summary())) } }
            (actions)
        }
        (headline(shown, overview))
        (warnings(job.map_or(&shown.result.warnings, |job| &job.warnings)))
        (board(shown, "Schedule", &[], alternatives))
        (orders(overview))
        .cards {
            (tables::machines(&shown.result.details))
            (quality(shown))
            @if !shown.is_certain() { (risk::against_baseline(shown)) }
            (tables::weighted_parts(shown))
            @if let Some(job) = job.filter(|job| job.results.len() > 1) {
                section.card { h2 { "Other thresholds" } (risk::frontier(&job.results, head.solution.threshold, is_page, shown.unit())) }
            }
        }
    }
}
