//! Reads the plan that a new one replaces.

use serde_json::{Value, json};

use super::instance::read_moment;
use super::reader::{Field, Form, Kind, Node, Span};
use super::schedule;
use crate::formats::limits::LIMITS;
use crate::model::{Instance, Names, Place, Previous};
use crate::solve::ScheduleRow;

const WEIGHT: Span = Span::closed(0.0, LIMITS.time);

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
    ],
    echoed: &[],
};

/// A row's job, operation and machine, and its start.
type Row = ([String; 3], Option<f64>);

/// Also gives the same `replan` with its rows written out, which needs no stored result.
pub fn read(node: Node, instance: Option<&Instance>, stored: Option<&[ScheduleRow]>) -> Option<(Previous, Value)> {
    node.object(&FORM)?;
    let change_weight = node.get("change_weight").and_then(|weight| weight.number(WEIGHT)).unwrap_or(0.0);
    let names = instance.map(Names::of);
    let rows: Vec<Row> = if !node.has_both("previous_schedule", "previous_result")
        && let Some(link) = node.get("previous_result")
    {
        let id = link.uuid()?;
        let stored = stored.or_else(|| {
            link.refuse("unknown_result", format_args!("no stored result has the id {id}; use one that exists"))
        })?;
        let clock = instance?.clock;
        // The two instances may count from different moments.
        let start = |row: &ScheduleRow| {
            clock
                .zip(row.start_at.as_ref().and_then(|at| at.parse().ok()))
                .map_or(row.start, |(clock, at)| clock.time_of(at))
        };
        stored
            .iter()
            .map(|row| ([&row.job, &row.operation, &row.machine].map(String::clone), Some(start(row).max(0.0))))
            .collect()
    } else {
        let list = node.require("previous_schedule", "give a result's rows, or its id as `previous_result`")?;
        list.list("row", LIMITS.operations)?;
        let clock = instance.and_then(|instance| instance.clock);
        let start = |row: Node| {
            Some(read_moment(row.get("start_at").filter(|_| clock.is_some()).or(row.get("start"))?, clock)?.max(0.0))
        };
        list.items().filter_map(|row| Some((schedule::read_row(row, names.as_ref())?, start(row)))).collect()
    };
    let (names, mut places) = (names?, vec![None; instance?.operations.len()]);
    for (rank, ([job, operation, machine], start)) in rows.iter().enumerate() {
        if let Ok(Some(operation)) = names.operation(job, operation) {
            places[operation] =
                Some(Place { machine: names.machine(machine), machine_id: machine.clone(), rank, start: *start });
        }
    }
    let written = |([job, operation, machine], start): &Row| {
        let operation = Some(operation).filter(|id| !id.is_empty());
        json!({
            "job": job, "operation": operation, "machine": machine, "start": start.map(|start| start.min(LIMITS.time)),
        })
    };
    let standalone =
        json!({"previous_schedule": rows.iter().map(written).collect::<Value>(), "change_weight": change_weight});
    Some((Previous { places, change_weight }, standalone))
}
