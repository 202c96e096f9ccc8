//! Turns what a planner says has happened into the shop's events.

use axum::Json;
use axum::extract::State;
use serde_json::{Value, json};
use uuid::Uuid;

use super::frame::ShopPage;
use super::new_order;
use crate::app::{App, Depth, ShopView};
use crate::figures::count;
use crate::formats::{EventType, ShopEvent, listed, quoted};
use crate::http::{JsonBody, Path, Problem, Result};
use crate::solve::RowStatus;
use crate::web::forms::{Fields, Next, Undo, bad_field};

/// The types of events about a step, each with the state that it leaves the step in.
const BOOKINGS: [(&str, &str); 4] = [
    ("setup_started", "being set up"),
    ("started", "started"),
    ("interrupted", "back in the queue"),
    ("finished", "done"),
];

/// The page is loaded again, and says what was entered.
pub async fn enter(State(app): State<App>, Path(id): Path<Uuid>, JsonBody(body): JsonBody) -> Result<Json<Next>> {
    let fields = Fields(&body);
    let view = app
        .view(id, if fields.text("kind") == Some("as_planned") { Depth::MeanDurations } else { Depth::NoPlan })
        .await?;
    let (mut events, said) = events_of(&ShopPage::of(&view)?, &fields)?;
    let ids = stamp(&mut events, &view);
    let receipt = app.add_events(id, json!({"events": events})).await?;
    // The id of an event means nothing to a planner.
    let warnings = receipt
        .warnings
        .iter()
        .map(|warning| warning.split_once("\": ").map_or(&**warning, |parts| parts.1).to_owned());
    let undo =
        Undo { path: format!("/shops/{id}/news"), fields: json!({"kind": "undo", "events": json!(ids).to_string()}) };
    Ok(Json(Next {
        go: String::new(),
        notes: [said].into_iter().chain(warnings).collect(),
        undo: (!ids.is_empty()).then_some(undo),
    }))
}

/// Gives each event an id and a time. It returns the ids of those that can be taken back.
pub fn stamp(events: &mut [Value], view: &ShopView) -> Vec<Uuid> {
    let stamp = |event: &mut Value| {
        let id = Uuid::now_v7();
        (event["id"], event["at"]) = (json!(id), json!(event["at"].as_f64().unwrap_or(view.shop.now)));
        (event["type"] != "retracted").then_some(id)
    };
    events.iter_mut().filter_map(stamp).collect()
}

/// With a sentence that confirms them.
fn events_of(page: &ShopPage, fields: &Fields) -> Result<(Vec<Value>, String)> {
    let (instance, view) = (page.instance, page.view);
    let at = fields.time("at", instance, false)?.filter(|_| fields.text("at") != Some(&page.now()));
    let step = || {
        serde_json::from_value::<[String; 2]>(fields.json("step")?)
            .map_err(|_| bad_field("step", "Choose a step from the list."))
    };
    let order = || {
        let id = fields.id("order")?;
        let unknown = || bad_field("order", format!("The shop has no open order {}.", quoted(id)));
        instance.jobs.iter().any(|job| job.id == id).then_some(id).ok_or_else(unknown)
    };
    let machine = fields.id("machine").ok();
    Ok(match fields.id("kind")? {
        kind if let Some((_, state)) = BOOKINGS.iter().find(|own| own.0 == kind) => {
            let [job, operation] = step()?;
            let said = format!("Step {operation} of {job} is {state}.");
            (vec![json!({"type": kind, "at": at, "job": job, "operation": operation, "machine": machine})], said)
        }
        "as_planned" => as_planned(page, fields.time("until", instance, false)?.unwrap_or(view.shop.now))?,
        "down" => {
            let (mut events, mut said) = down(page, fields.id("machine")?, at, fields.time("until", instance, true)?)?;
            let is_on_it = |&index: &usize| {
                instance.operations[index].is_running()
                    && instance.machine_id(instance.operations[index].options[0].machine) == machine
            };
            let is_freed = fields.text("running") == Some("free") && at.is_none_or(|at| at <= view.shop.now);
            if let Some(index) = (0..instance.operations.len()).find(is_on_it).filter(|_| is_freed) {
                let (job, operation) = (&instance.job_of(index).id, &instance.operations[index].id);
                events.push(json!({"type": "interrupted", "job": job, "operation": operation}));
                said += &format!(" Step {operation} of {job} is back in the queue, with what it has left.");
            }
            (events, said)
        }
        "up" => (
            vec![json!({"type": "machine_up", "at": at, "machine": machine})],
            format!("{} is running again.", fields.id("machine")?),
        ),
        kind @ ("extra" | "unavailable") => {
            let [start, end] =
                [fields.needed_time("from", instance, false)?, fields.needed_time("to", instance, true)?];
            if end <= start.max(view.shop.now) {
                return Err(bad_field("to", "The end must lie after the start, and after now."));
            }
            let said = format!(
                "{} {} then.",
                machine.map_or("All machines are".into(), |id| format!("{id} is")),
                if kind == "extra" { "open" } else { "closed" }
            );
            (
                vec![
                    json!({"type": "hours_changed", "machines": machine.map(|id| [id]), kind: [{"start": start.max(0.0), "end": end}]}),
                ],
                said,
            )
        }
        "order" => (vec![new_order::event(page, fields)?], format!("Order {} is added.", fields.id("order")?.trim())),
        "change" => {
            let changes = [
                ("due", fields.time("due", instance, true)?),
                ("quantity", fields.number("quantity")?),
                ("weight", fields.number("weight")?),
            ];
            let mut event = json!({"type": "job_changed", "job": order()?});
            if changes.into_iter().filter_map(|(key, value)| value.map(|value| event[key] = value.into())).count() == 0
            {
                return Err(bad_field("due", "Fill in what changes."));
            }
            (vec![event], format!("Order {} is changed.", order()?))
        }
        "cancel" => {
            (vec![json!({"type": "job_cancelled", "job": order()?})], format!("Order {} is cancelled.", order()?))
        }
        "time" => {
            let later = at
                .filter(|&at| at > view.shop.now)
                .ok_or_else(|| bad_field("at", format!("Give a time after {}.", page.now())))?;
            (
                vec![json!({"type": "tick", "at": later})],
                "The time has moved on. Work that is not booked counts as still to do.".into(),
            )
        }
        "pin" => {
            let ([job, operation], time) = (step()?, fields.number("time")?.unwrap_or(view.shop.now));
            (
                pin(view, [&job, &operation], machine, time),
                format!("Step {operation} of {job} is pinned. A replan fits the other work around it."),
            )
        }
        "unpin" => {
            let [job, operation] = step()?;
            (
                vec![json!({"type": "unpinned", "job": job, "operation": operation})],
                format!("Step {operation} of {job} is free again."),
            )
        }
        // A retraction counts at once. With a time of its own it would hold a clock that it is to turn back.
        "undo" => (
            listed(Some(&fields.json("events")?))
                .map(|id| json!({"type": "retracted", "at": 0, "event": id}))
                .collect(),
            "That is taken back.".into(),
        ),
        _ => return Err(Problem::bad_request("The form cannot be read. Load the page again.")),
    })
}

/// Of two opposite events at one moment, the one that frees would win, whichever came last. So it is retracted.
fn retractions(view: &ShopView, kind: EventType, is_about: impl Fn(&ShopEvent) -> bool) -> Vec<Value> {
    view.present_events
        .iter()
        .filter(|event| event.kind == kind && is_about(event))
        .map(|event| json!({"type": "retracted", "event": event.id}))
        .collect()
}

pub fn pin(view: &ShopView, [job, operation]: [&str; 2], machine: Option<&str>, time: f64) -> Vec<Value> {
    let mut events = retractions(view, EventType::Unpinned, |event| {
        event.job.as_deref() == Some(job) && event.operation.as_deref() == Some(operation)
    });
    events.push(json!({"type": "pinned", "job": job, "operation": operation, "machine": machine, "at_time": time}));
    events
}

/// A stop that lies ahead and has an end is closed time, which plans can work around.
fn down(page: &ShopPage, machine: &str, from: Option<f64>, until: Option<f64>) -> Result<(Vec<Value>, String)> {
    let (start, said) = (from.unwrap_or(page.view.shop.now), format!("{machine} is down."));
    if until.is_some_and(|end| end <= start) {
        return Err(bad_field("until", "The end must lie after the start."));
    }
    if let Some(end) = until.filter(|_| start > page.view.shop.now) {
        return Ok((
            vec![
                json!({"type": "hours_changed", "machines": [machine], "unavailable": [{"start": start, "end": end}]}),
            ],
            said,
        ));
    }
    let mut events = retractions(page.view, EventType::MachineUp, |event| event.machine.as_deref() == Some(machine));
    events.push(json!({"type": "machine_down", "at": start, "machine": machine, "until": until}));
    Ok((events, said))
}

/// Books the released plan, with usual times, from where the shop stands. The ends have no starts, so that the record of
/// real times does not take them in.
fn as_planned(page: &ShopPage, until: f64) -> Result<(Vec<Value>, String)> {
    if until <= page.view.shop.now || !page.has_own_clock() {
        return Err(bad_field("until", format!("Give a time after {}.", page.now())));
    }
    let rows = page.view.forecast.iter().flat_map(|details| &details.schedule).filter(|row| row.is_to_do());
    let (mut events, mut done) = (vec![json!({"type": "tick", "at": until})], 0);
    for row in rows.filter(|row| row.end <= until || row.start < until && row.status != Some(RowStatus::Running)) {
        let (kind, at) = if row.end <= until { ("finished", row.end) } else { ("started", row.start) };
        let resources = Some(&row.resources).filter(|units| !units.is_empty());
        events.push(json!({"type": kind, "at": at, "job": row.job, "operation": row.operation, "machine": row.machine, "resources": resources}));
        done += usize::from(row.end <= until);
    }
    events.sort_by(|a, b| a["at"].as_f64().unwrap_or(until).total_cmp(&b["at"].as_f64().unwrap_or(until)));
    let said = format!("Booked as planned: {} done, and {} started.", count(done, "step"), events.len() - 1 - done);
    Ok((events, said))
}
