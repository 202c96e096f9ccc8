//! What it would cost to move a step, or why it cannot go there. Nothing is stored.

use axum::Json;
use axum::extract::State;
use serde::{Deserialize, Serialize};
use serde_json::json;
use uuid::Uuid;

use super::entries::pin;
use super::frame::ShopPage;
use crate::app::{App, Depth};
use crate::figures::{count, span, when};
use crate::http::{JsonBody, Path, Problem, Result};
use crate::model::{Instance, Names};
use crate::report::changes::shift_in_words;
use crate::report::{Overview, listing};
use crate::solve::ScheduleRow;

/// A drop is rounded to this many seconds, and a start that is so near counts as on time.
const GRID: f64 = 900.0;
const NAMES_SHOWN: usize = 3;

#[derive(Deserialize)]
struct Move {
    order: String,
    step: String,
    machine: Option<String>,
    time: f64,
}

#[derive(Serialize)]
pub struct Trial {
    text: String,
    /// When the step would start. `None` if it cannot go to that machine at all.
    time: Option<f64>,
}

pub async fn try_move(State(app): State<App>, Path(id): Path<Uuid>, JsonBody(body): JsonBody) -> Result<Json<Trial>> {
    let wish: Move = serde_json::from_value(body)
        .map_err(|_| Problem::bad_request("The move cannot be read. Load the page again."))?;
    let view = app.view(id, Depth::MeanDurations).await?;
    let page = ShopPage::of(&view)?;
    if let Some(text) = obstacle(page.instance, &wish) {
        return Ok(Json(Trial { text, time: None }));
    }
    let wanted = on_grid(page.instance, wish.time).max(view.shop.now);
    let supposed = app
        .view_if(
            id,
            Depth::MeanDurations,
            &json!({"events": pin(&view, [&wish.order, &wish.step], wish.machine.as_deref(), wanted)}),
        )
        .await?;
    let moved = ShopPage::of(&supposed)?;
    let (before, after) =
        page.overview().zip(moved.overview()).ok_or_else(|| Problem::bad_request("No plan is released."))?;
    let row = row_of(after, &wish.order, &wish.step).filter(|row| row.status.is_some());
    // A pin that contradicts the others is dropped, or one of those is.
    let Some(row) = row.filter(|_| {
        pin_count(after)
            >= pin_count(before)
                + usize::from(row_of(before, &wish.order, &wish.step).is_some_and(|row| row.status.is_none()))
    }) else {
        let text = "It cannot go there: with the steps that are pinned, its order's steps would run in the wrong turn. Unpin one of those first.";
        return Ok(Json(Trial { text: text.into(), time: None }));
    };
    let place = format!(
        "{}, step {} would start {} on {}.",
        row.job,
        row.step_in_words(),
        when(after.instance, row.start),
        row.machine.as_deref().unwrap_or("no machine")
    );
    let text =
        [why_not_sooner(after, row, wish.time.min(wanted)).unwrap_or_default(), place, cost(before, after)].join(" ");
    Ok(Json(Trial { text: text.trim().into(), time: Some(row.start) }))
}

fn on_grid(instance: &Instance, time: f64) -> f64 {
    let Some(clock) = instance.clock else { return time };
    let start = clock.start.as_duration().as_secs_f64();
    (((start + time * clock.seconds_per_unit) / GRID).round() * GRID - start) / clock.seconds_per_unit
}

fn row_of<'a>(overview: Overview<'a>, order: &str, step: &str) -> Option<&'a ScheduleRow> {
    overview.details.schedule.iter().find(|row| row.job == order && row.operation == step)
}

fn pin_count(overview: Overview) -> usize {
    overview.instance.operations.iter().filter(|operation| operation.is_held()).count()
}

/// What rules the move out at any time.
fn obstacle(instance: &Instance, Move { order, step, machine, .. }: &Move) -> Option<String> {
    let names = Names::of(instance);
    let Ok(Some(index)) = names.operation(order, step) else {
        return Some("That step is no longer open. Load the page again.".into());
    };
    let operation = &instance.operations[index];
    if operation.is_running() || operation.done > 0.0 {
        return Some(format!(
            "Step {step} of {order} has been begun, so it cannot be pinned. To free it for another machine, choose Put back in the tablet view of its machine."
        ));
    }
    let machines = operation.choices().filter(|own| own.0 == 0).filter_map(|own| instance.machine_id(own.1.machine));
    let machines: Vec<_> = machines.map(String::from).collect();
    names.machine(machine.as_deref()).and_then(|machine| operation.option_on(machine)).is_none().then(
        || match &machines[..] {
            [] => format!("Step {step} of {order} needs no machine, so it stays in its lane."),
            _ => format!("Step {step} of {order} cannot run there. Its routing allows only {}.", listing(&machines)),
        },
    )
}

fn why_not_sooner(overview: Overview, row: &ScheduleRow, wished: f64) -> Option<String> {
    let (instance, names) = (overview.instance, Names::of(overview.instance));
    let slack = instance.clock.map_or(1e-9, |clock| GRID / clock.seconds_per_unit);
    let index = names.operation(&row.job, &row.operation).ok()?.filter(|_| row.start > wished + slack)?;
    let (wait, now) = (instance.start_wait(index), instance.now.unwrap_or(0.0));
    let before = wait
        .links
        .iter()
        .filter_map(|link| row_of(overview, &instance.job_of(link.from).id, &instance.operations[link.from].id));
    let last = before.max_by(|a, b| a.end.total_cmp(&b.end)).filter(|last| last.end > wished);
    let hours =
        names.machine(row.machine.as_deref()).and_then(|machine| instance.machines.get(machine)?.calendar.as_ref());
    let (machine, release) =
        (row.machine.as_deref().unwrap_or("its lane"), wait.release.max(instance.job_of(index).release));
    let cause = match last {
        Some(last) => {
            format!("step {} of {} comes first, and ends {}", last.step_in_words(), last.job, when(instance, last.end))
        }
        None if wished < now => "that time is past".into(),
        None if release > wished => format!("it is not released until {}", when(instance, release)),
        None if hours.is_some_and(|hours| hours.next_open(wished) > wished) => format!("{machine} is closed then"),
        None => format!("{machine} has to be set up, or is busy with work that is under way or pinned"),
    };
    Some(format!("It cannot start {}: {cause}.", when(instance, wished)))
}

/// Both plans are played on mean durations, so that no chance is in the difference.
fn cost(before: Overview, after: Overview) -> String {
    let (instance, ends) = (after.instance, |overview: Overview| {
        Vec::from_iter(overview.details.jobs.iter().map(|job| job.expected_completion))
    });
    let (old, new) = (ends(before), ends(after));
    let lateness = |ends: &[f64], job: usize| instance.jobs[job].due.map_or(0.0, |due| (ends[job] - due).max(0.0));
    let jobs = || 0..old.len().min(new.len());
    let (subject, change) = if instance.has_due_dates() {
        ("the orders are late by", jobs().map(|job| lateness(&new, job) - lateness(&old, job)).sum::<f64>())
    } else {
        ("all work ends", new.iter().copied().fold(0.0, f64::max) - old.iter().copied().fold(0.0, f64::max))
    };
    let mut sentences = vec![match change {
        _ if change.abs() < 1e-6 => "With usual times, that costs nothing.".into(),
        _ if instance.has_due_dates() => format!(
            "With usual times, {subject} {} {} in all.",
            span(instance, change.abs()),
            if change > 0.0 { "more" } else { "less" }
        ),
        _ => format!("With usual times, {subject} {}.", shift_in_words(instance, change)),
    }];
    for (from, to, outcome) in [(&old, &new, "Then late"), (&new, &old, "No longer late")] {
        let mut ids: Vec<_> = jobs()
            .filter(|&job| lateness(from, job) == 0.0 && lateness(to, job) > 0.0)
            .map(|job| instance.jobs[job].id.clone())
            .collect();
        let others = ids.split_off(ids.len().min(NAMES_SHOWN)).len();
        ids.extend((others > 0).then(|| count(others, "other")));
        sentences.extend((!ids.is_empty()).then(|| format!("{outcome}: {}.", listing(&ids))));
    }
    sentences.join(" ")
}
