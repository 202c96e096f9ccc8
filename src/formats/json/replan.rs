//! Reads the plan that a new one replaces.

use serde_json::{Value, json};

use super::instance::{MOMENT, read_moment};
use super::reader::{Field, Form, Kind, Node, Span};
use super::schedule;
use crate::formats::limits::LIMITS;
use crate::model::{Clock, Instance, Names, Place, PlanRow, Previous, Thaw};
use crate::solve::ScheduleRow;

const WEIGHT: Span = Span::closed(0.0, LIMITS.time);
const LENGTH: Span = Span::closed(0.0, LIMITS.time);

pub const FORM: Form = Form {
    name: "Replan",
    about: "The plan to start from and to compare with. Its jobs need not be those of this instance.",
    fields: &[
        Field::optional("previous_result", Kind::Uuid, "A stored result. Give this or `previous_schedule`."),
        Field::optional("previous_schedule", schedule::KIND, "A result's rows. Give this or `previous_result`."),
        Field::optional(
            "change_weight",
            Kind::Number(WEIGHT),
            "What each moved operation adds to the cost. Default: 0.",
        ),
        Field::optional(
            "frozen_until",
            MOMENT,
            "What the previous plan starts before then keeps its machine and its order, ahead of all other work.",
        ),
        Field::optional("frozen_for", Kind::Number(LENGTH), "The same, as a time from `now` on."),
    ],
    echoed: &[],
};

/// Gives the instance its previous plan. Returns the same `replan` with its rows written out, which needs no stored
/// result.
pub fn read(node: Node, instance: Option<&mut Instance>, stored: Option<&[ScheduleRow]>) -> Option<Value> {
    node.object(&FORM)?;
    let change_weight = node.get("change_weight").and_then(|weight| weight.number(WEIGHT)).unwrap_or(0.0);
    let (known, mut listed) = (instance.as_deref(), Vec::new());
    let (names, clock) = (known.map(Names::of), known.and_then(|instance| instance.clock));
    let frozen_until = known.and_then(|instance| read_frozen_until(node, instance));
    let rows: Vec<(PlanRow, Option<f64>)> = if !node.has_both("previous_schedule", "previous_result")
        && let Some(link) = node.get("previous_result")
    {
        let id = link.uuid()?;
        let stored = stored.or_else(|| {
            link.refuse("unknown_result", format_args!("no stored result has the id {id}; use one that exists"))
        })?;
        stored_rows(stored, clock)
    } else {
        let list = node.require("previous_schedule", "give a result's rows, or its id as `previous_result`")?;
        list.list("row", LIMITS.operations)?;
        let start = |row: Node| {
            let start = row.get("start_at").filter(|_| clock.is_some()).or(row.get("start"));
            let remedy = "a frozen zone needs to know when each row starts";
            let start = if frozen_until.is_some() { start.or_else(|| row.require("start", remedy)) } else { start };
            Some(read_moment(start?, clock)?.max(0.0))
        };
        listed
            .extend(list.items().filter_map(|row| Some((schedule::read_row(row, names.as_ref(), clock)?, start(row)))));
        listed.iter().map(|(row, start)| (row.borrow(), *start)).collect()
    };
    let previous = Previous { places: places(known?, &names?, &rows), change_weight };
    let mut standalone =
        json!({"previous_schedule": rows.iter().map(written).collect::<Value>(), "change_weight": change_weight});
    let instance = instance?;
    instance.previous = Some(previous);
    if let Some(until) = frozen_until {
        standalone["frozen_until"] = until.into();
        let thawed = instance.freeze(until);
        instance.warnings.extend(thaw_warnings(instance, &thawed));
    }
    Some(standalone)
}

/// Gives the instance a result's rows as its previous plan, with no charge for change.
pub fn follow(instance: &mut Instance, rows: &[ScheduleRow]) {
    let places = places(instance, &Names::of(instance), &stored_rows(rows, instance.clock));
    instance.previous = Some(Previous { places, change_weight: 0.0 });
}

/// Each row with its start. The two instances may count from different moments.
fn stored_rows(rows: &[ScheduleRow], clock: Option<Clock>) -> Vec<(PlanRow<'_>, Option<f64>)> {
    let start = |row: &ScheduleRow| {
        clock
            .zip(row.start_at.as_ref().and_then(|at| at.parse().ok()))
            .map_or(row.start, |(clock, at)| clock.time_of(at))
    };
    rows.iter().map(|row| (row.as_plan_row(), Some(start(row).max(0.0)))).collect()
}

fn read_frozen_until(node: Node, instance: &Instance) -> Option<f64> {
    node.has_both("frozen_until", "frozen_for");
    let counted = node.get("frozen_for").and_then(|length| Some(instance.now.unwrap_or(0.0) + length.number(LENGTH)?));
    let until = counted.or_else(|| read_moment(node.get("frozen_until")?, instance.clock))?;
    Some(until.clamp(0.0, LIMITS.time))
}

fn places(instance: &Instance, names: &Names, rows: &[(PlanRow, Option<f64>)]) -> Vec<Option<Place>> {
    let mut places = vec![None; instance.operations.len()];
    for (rank, &(ref row, start)) in rows.iter().enumerate() {
        if let Ok(Some(operation)) = names.operation(row.job, row.operation) {
            let (machine, held) = (names.machine(row.machine), names.resources(&row.resources).unwrap_or_default());
            let choice = machine.and_then(|machine| names.choice(operation, machine, &held, row.option)).unwrap_or(0);
            places[operation] =
                Some(Place { machine, machine_id: row.machine.unwrap_or_default().into(), choice, rank, start });
        }
    }
    places
}

fn written((row, start): &(PlanRow, Option<f64>)) -> Value {
    let (operation, start) =
        (Some(row.operation).filter(|id| !id.is_empty()), start.map(|start| start.min(LIMITS.time)));
    let mut written = json!({"job": row.job, "operation": operation, "machine": row.machine, "start": start});
    if !row.resources.is_empty() {
        written["resources"] = row.resources.iter().map(|(id, unit)| json!({"resource": id, "unit": unit})).collect();
    }
    row.option.into_iter().for_each(|option| written["option"] = option.into());
    written
}

/// One for each reason.
fn thaw_warnings(instance: &Instance, thawed: &[(usize, Thaw)]) -> Vec<String> {
    let reasons = [
        (Thaw::MachineIsDown, "its machine is down"),
        (Thaw::MachineIsNoOption, "its machine is no longer an option for it"),
        (Thaw::ContradictsPins, "its order contradicts the pins or the routes"),
        (Thaw::PredecessorIsFree, "it waits for work that is free"),
    ];
    let warning = |(reason, cause): (Thaw, &str)| {
        let mut operations = thawed.iter().filter(|entry| entry.1 == reason);
        let (first, others) = (instance.describe(operations.next()?.0), operations.count());
        let others = if others > 0 { format!(", and so are {others} more for that reason") } else { String::new() };
        Some(format!("{first} lies in the frozen zone, but is free because {cause}{others}"))
    };
    reasons.into_iter().filter_map(warning).collect()
}
