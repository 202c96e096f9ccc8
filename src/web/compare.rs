//! Two plans of one instance, side by side.

use axum::extract::State;
use maud::{Markup, html};
use serde::Deserialize;
use uuid::Uuid;

use super::page::{Page, Visitor};
use crate::api::{Amount, App, Problem, Query, Result, result_with_instance};
use crate::blocking::blocking;
use crate::figures::{amount, moment};
use crate::model::Model;
use crate::report::{self, Alternatives, Shown, words};
use crate::solve::Rescorer;

const NAMES: [&str; 2] = ["Plan A", "Plan B"];
const JOBS_SHOWN: usize = 200;

#[derive(Deserialize)]
pub struct Pair {
    a: Uuid,
    b: Uuid,
    threshold: Option<Amount>,
}

pub async fn page(State(app): State<App>, visitor: Visitor, Query(pair): Query<Pair>) -> Result<Page> {
    let (a, file) = result_with_instance(&app, pair.a).await?;
    let b = app.store.result(pair.b).await?.ok_or_else(|| Problem::no_such("result", pair.b))?;
    if a.head.instance_id != b.head.instance_id {
        return Err(Problem::bad_request("These plans are for different instances. Choose two of one."));
    }
    let threshold = pair.threshold.map(|given| given.0);
    let draw =
        move || visitor.page("Two plans", comparison([&a, &b].map(|result| Shown { file: &file, result }), threshold));
    Ok(blocking(draw).await)
}

fn comparison(plans: [Shown; 2], threshold: Option<f64>) -> Markup {
    // Both are costed by A's objective and on its samples, whatever B was solved for.
    let (instance, model) = (plans[0].instance(), &plans[0].result.head.model);
    let rescorer = Rescorer::on_fresh(
        instance,
        &Model { objective: model.objective(), sampling: model.sampling, ..Model::default() },
    );
    let spreads = rescorer.spreads(plans.map(|shown| shown.result.details.plan(instance)), threshold);
    let named = [0, 1].map(|side| (NAMES[side], &spreads[side].0, Some(&spreads[side].1)));
    html! {
        header.title { div {
            h1 { "Two plans, side by side" }
            @for (name, shown) in NAMES.into_iter().zip(plans) {
                p { a href={ "/results/" (shown.result.head.id) } { (name) } ": " (words::aim(&shown.result.head)) }
            }
        } }
        .cards {
            (report::costs(plans[0], &named, threshold))
            (differences(plans))
        }
        @for side in [0, 1] {
            (report::board(plans[side], NAMES[side], &plans[1 - side].result.details.schedule, Alternatives::Fetched))
        }
    }
}

/// Each job's P90 end in both plans, the largest difference first.
fn differences(plans: [Shown; 2]) -> Markup {
    let instance = plans[0].instance();
    let pairs = plans[0].result.details.jobs.iter().zip(&plans[1].result.details.jobs);
    let mut jobs: Vec<_> = pairs.map(|(a, b)| (&a.id, a.p90_completion, b.p90_completion)).collect();
    jobs.sort_by(|a, b| (b.2 - b.1).abs().total_cmp(&(a.2 - a.1).abs()));
    html! {
        section.card {
            h2 { "P90 end of each job, the largest difference first" }
            .rows tabindex="0" { table {
                thead {
                    tr {
                        th { "Job" }
                        @for name in NAMES { th.number { (name) } }
                        th.number { "B against A" @if let Some(unit) = plans[0].file.time_unit() { ", in " (unit) } }
                    }
                }
                tbody {
                    @for &(id, a, b) in jobs.iter().take(JOBS_SHOWN) {
                        tr {
                            th scope="row" { (id) }
                            @for end in [a, b] { td.number { (moment(instance, end)) } }
                            td.number {
                                @if b > a {
                                    (amount(b - a)) " later"
                                } @else if b < a {
                                    (amount(a - b)) " earlier"
                                } @else {
                                    "same"
                                }
                            }
                        }
                    }
                }
            } }
        }
    }
}
