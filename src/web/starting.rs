//! Takes the form that starts a run, or a shop with its first plan.

use axum::Json;
use axum::extract::State;
use serde_json::{Value, json};

use super::forms::{Fields, Next, bad_field};
use crate::app::App;
use crate::figures::CostUnit;
use crate::formats::{OBJECTIVES, quoted};
use crate::http::{JsonBody, Result};
use crate::model::Objective;

/// In seconds of lateness. A replan then moves a step only where that gains something.
const CHANGE_WEIGHT: f64 = 300.0;

pub async fn start_run(State(app): State<App>, JsonBody(mut request): JsonBody) -> Result<Json<Next>> {
    read_limit(&app, &mut request).await?;
    request.as_object_mut().map(|fields| fields.shift_remove("clock"));
    Next::to_run(app.submit(None, request).await?)
}

pub async fn start_shop(State(app): State<App>, JsonBody(mut request): JsonBody) -> Result<Json<Next>> {
    let unit = read_limit(&app, &mut request).await?;
    let mut shop = json!({"name": request["label"]});
    ["instance_id", "model", "solver", "clock"].into_iter().for_each(|key| shop[key] = request[key].clone());
    if let Some(unit) = unit.filter(|_| request["model"]["objective"] == "weighted_tardiness") {
        shop["replan"] = json!({"change_weight": CHANGE_WEIGHT / unit});
    }
    let id = app.create_shop(shop).await?.shop.id;
    // Of a frontier's plans, the planner chooses the one to release.
    let releases = request["model"]["risk"]["measure"] != "threshold_frontier";
    Next::to_run(app.plan(id, json!({"release": releases}), None).await?)
}

/// Turns a limit that is typed as the pages print it into a number. It gives the seconds in the instance's unit.
async fn read_limit(app: &App, request: &mut Value) -> Result<Option<f64>> {
    const LIMIT: &str = "/model/risk/threshold";
    let file = app.instance(Fields(request).uuid("instance_id")?).await?;
    let objective = OBJECTIVES
        .iter()
        .position(|name| request["model"]["objective"] == *name)
        .and_then(|place| Objective::PRESETS.get(place));
    let unit = CostUnit::of(&file.instance, objective.copied().unwrap_or(Objective::ZERO));
    if let Some(limit) = request.pointer_mut(LIMIT)
        && let Some(text) = limit.as_str()
    {
        *limit = unit
            .read(text)
            .ok_or_else(|| {
                bad_field(LIMIT, format!("{} is no limit for this goal; give {}.", quoted(text), unit.wanted()))
            })?
            .into();
    }
    Ok(file.instance.seconds_per_unit)
}
