//! Any two plans, side by side.

use axum::extract::State;
use maud::{Markup, html};
use serde::Deserialize;
use uuid::Uuid;

use super::page::{Page, Visitor, local_time};
use crate::app::App;
use crate::blocking::blocking;
use crate::formats::Comparison;
use crate::http::{Amount, Query, Result};
use crate::model::Model;
use crate::report::{self, Alternatives, Shown, changes, words};
use crate::solve::Rescorer;

const NAMES: [&str; 2] = ["Plan A", "Plan B"];

#[derive(Deserialize)]
pub struct Pair {
    a: Uuid,
    b: Uuid,
    threshold: Option<Amount>,
}

pub async fn page(State(app): State<App>, visitor: Visitor, Query(pair): Query<Pair>) -> Result<Page> {
    let plans = [app.result_with_instance(pair.a).await?, app.result_with_instance(pair.b).await?];
    let threshold = pair.threshold.map(|given| given.0);
    let draw = move || {
        visitor.page("Two plans", comparison(plans.each_ref().map(|(result, file)| Shown { file, result }), threshold))
    };
    Ok(blocking(draw).await)
}

fn comparison(plans: [Shown; 2], threshold: Option<f64>) -> Markup {
    let [a, b] = plans.map(|shown| shown.result);
    let (comparison, later) = (Comparison::of(&a.details, &b.details), plans[1].overview(None));
    let is_one_instance = a.head.instance_id == b.head.instance_id;
    html! {
        header.title { h1 { "Two plans, side by side" } }
        @for (name, shown) in NAMES.into_iter().zip(plans) {
            @let head = &shown.result.head;
            p {
                a href={ "/results/" (head.id) } { (name) } ", made " (local_time(head.created_at)) ". "
                strong { (shown.overview(None).punctuality().unwrap_or_default()) }
                @if let Some(limit) = head.solution.threshold { " Its limit T is " (shown.unit().show(limit)) "." }
            }
        }
        (changes::promises(later, &comparison, ["A", "B"], None))
        .cards {
            @if is_one_instance { (costs(plans, threshold)) }
            (changes::moves(later, &comparison))
        }
        @for side in [0, 1] {
            @let beside = if is_one_instance { &plans[1 - side].result.details.schedule[..] } else { &[] };
            (report::board(plans[side], NAMES[side], beside, Alternatives::Fetched))
            p.faint { "Its aim: " (words::aim(&plans[side].result.head, plans[side].unit())) "." }
        }
    }
}

/// Both are costed by A's objective and on its samples, whatever B was solved for.
fn costs(plans: [Shown; 2], threshold: Option<f64>) -> Markup {
    let (instance, model) = (plans[0].instance(), &plans[0].result.head.model);
    let rescorer = Rescorer::on_fresh(
        instance,
        &Model { objective: model.objective(), sampling: model.sampling, ..Model::default() },
    );
    let spreads = rescorer.spreads(plans.map(|shown| shown.result.details.plan(instance)), threshold);
    report::costs(plans[0], &[0, 1].map(|side| (NAMES[side], &spreads[side].0, Some(&spreads[side].1))), threshold)
}
