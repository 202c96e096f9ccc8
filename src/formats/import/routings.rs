//! Reads a table with one row for each operation, or for each job of a parallel shop.

use std::collections::HashMap;

use serde_json::{Map, Value, json};

use super::cells::Cells;
use super::draft::{Draft, refusal};
use super::headers::{ROLES, Role, plain};
use super::options::ImportOptions;
use super::sheet::{Cell, Row};
use super::spellings::Spellings;
use super::table::{Column, Table};
use super::terms::TermReader;
use crate::formats::fault::Faults;

const DURATIONS: [Role; 4] = [Role::Duration, Role::Scenario, Role::Mean, Role::Max];
const MACHINE_COUNTS: [&str; 6] =
    ["machines", "machinecount", "numberofmachines", "maschinen", "anzahlmaschinen", "机器数"];

pub fn is_header(roles: &[Role]) -> bool {
    DURATIONS.iter().any(|role| roles.contains(role))
        && [Role::Job, Role::Machine].iter().any(|role| roles.contains(role))
}

#[derive(Default)]
struct Job {
    fields: Map<String, Value>,
    steps: Vec<Step>,
    step_indices: HashMap<(Option<String>, Option<String>), usize>,
}

struct Step {
    row: usize,
    id: Option<String>,
    /// The numbers in its label, by which the route is ordered.
    position: Option<Vec<f64>>,
    options: Vec<(Option<String>, Value)>,
}

pub fn read(mut table: Table, options: &ImportOptions) -> Result<Draft, Faults> {
    let mut draft = Draft { document: json!({}), row_prefix: table.sheet.row_prefix(), ..Draft::default() };
    let roles: Vec<_> = ROLES.iter().map(|role| role.0).filter(|&role| role != Role::Run).collect();
    let cells = table.open(&roles, options, None, &mut draft.warnings)?;
    let Some(job_column) = table.column(Role::Job).map(|column| column.index) else {
        return Err(refusal(
            "missing_column",
            "no column names the job; add one, or name it with `columns`, as in job=Lot",
        ));
    };
    let has_machines = table.column(Role::Machine).is_some();
    let (mut jobs, mut indices, mut terms) = (Vec::<Job>::new(), HashMap::new(), TermReader::default());
    let (mut current, mut first_carried) = (None, None);
    let [mut job_names, mut machine_names] = <[Spellings; 2]>::default();
    for row in table.rows {
        // Merged cells name a job once, above all its rows.
        if *row.cell(job_column) == Cell::Empty && has_machines && current.is_some() {
            first_carried = first_carried.or(Some(row.number));
        } else {
            current = cells.name(row, job_column).map(|id| {
                // In a job list, every row is a job of its own.
                let id = if has_machines { job_names.settle(id) } else { id };
                *indices.entry(id.clone()).or_insert_with(|| {
                    jobs.push(Job { fields: Map::from_iter([("id".into(), id.into())]), ..Job::default() });
                    jobs.len() - 1
                })
            });
        }
        if let Some(job) = current.map(|index| &mut jobs[index]) {
            terms.read(&table, &cells, row, &mut job.fields);
            add_step(&table, &cells, row, job, &mut machine_names);
        }
    }
    terms.finish(cells, options, &mut draft)?;
    draft.warnings.extend(job_names.warning("jobs").into_iter().chain(machine_names.warning("machines")));
    draft.warnings.extend(
        first_carried
            .map(|row| format!("{} {row} and any like it name no job, and go to the job above", draft.row_prefix)),
    );
    if has_machines {
        draft.document["shop"] = "job_shop".into();
    } else {
        (draft.document["shop"], draft.document["machines"]) = ("parallel".into(), machine_count(&table, options)?);
    }
    if let Some(names) = scenario_names(&table) {
        draft.document["scenarios"] = names;
    }
    let is_numbered = order_routes(&mut jobs);
    if !is_numbered && table.column(Role::Step).or(table.column(Role::Operation)).is_some() {
        draft.warnings.push("some steps have no number, so their routes follow the order of the rows".into());
    }
    draft.rows = jobs.iter().map(|job| job.steps.iter().map(|step| step.row).collect()).collect();
    draft.document["jobs"] = jobs.into_iter().map(write_job).collect();
    Ok(draft)
}

/// Rows with the same step are that operation's options.
fn add_step(table: &Table, cells: &Cells, row: &Row, job: &mut Job, machine_names: &mut Spellings) -> Option<()> {
    let label = |role| table.column(role).map_or(Some(None), |column| cells.name(row, column.index).map(Some));
    let (step, operation, machine, duration) =
        (label(Role::Step), label(Role::Operation), label(Role::Machine), read_duration(table, cells, row));
    let (step, operation, option) = (step?, operation?, (machine?.map(|name| machine_names.settle(name)), duration?));
    let label = step.as_ref().or(operation.as_ref());
    let (position, next) = (label.and_then(|label| numbers_in(label)), job.steps.len());
    let index =
        if label.is_some() { *job.step_indices.entry((step.clone(), operation.clone())).or_insert(next) } else { next };
    if index == next {
        // A name may come twice in one route, so the step makes the id.
        job.steps.push(Step { row: row.number, id: step.or(operation), position, options: Vec::new() });
    }
    job.steps[index].options.push(option);
    Some(())
}

/// `2.5` is one number, and `OP10-2` two.
fn numbers_in(label: &str) -> Option<Vec<f64>> {
    let runs = || {
        label.split(|character: char| !character.is_ascii_digit()).filter_map(|digits| digits.parse().ok()).collect()
    };
    Some(label.parse().map_or_else(|_| runs(), |number| vec![number])).filter(|numbers: &Vec<f64>| !numbers.is_empty())
}

/// Says whether every step had a number to go by.
fn order_routes(jobs: &mut [Job]) -> bool {
    let mut all_numbered = true;
    for steps in jobs.iter_mut().map(|job| &mut job.steps).filter(|steps| steps.len() > 1) {
        if steps.iter().all(|step| step.position.iter().flatten().next().is_some_and(|number| number.is_finite())) {
            steps.sort_by(|a, b| a.position.partial_cmp(&b.position).unwrap_or(std::cmp::Ordering::Equal));
        } else {
            all_numbered = false;
        }
    }
    all_numbered
}

/// The richest form that the row fills in. A plain duration then stands for the mode or the mean.
fn read_duration(table: &Table, cells: &Cells, row: &Row) -> Option<Value> {
    let read = |column: &Column| cells.duration(row, column.index, column.unit);
    let needed =
        |roles: &[Role], name: &str, beside: usize| match roles.iter().find_map(|&role| table.filled(row, role)) {
            Some(column) => read(column),
            None => cells.refuse(
                row,
                table.column(roles[0]).map_or(beside, |column| column.index),
                "empty_cell",
                format_args!("the row has no {name}; fill it in"),
            ),
        };
    let scenarios = || table.columns.iter().filter(|column| column.role == Role::Scenario);
    if scenarios().any(|column| *row.cell(column.index) != Cell::Empty) {
        return scenarios().map(read).collect::<Vec<_>>().into_iter().collect();
    }
    if let Some(end) = table.filled(row, Role::Min).or(table.filled(row, Role::Max)) {
        let (min, max) = needed(&[Role::Min], "minimum", end.index).zip(needed(&[Role::Max], "maximum", end.index))?;
        return Some(match table.filled(row, Role::Mode).or(table.filled(row, Role::Duration)) {
            Some(mode) => json!({"distribution": "triangular", "min": min, "mode": read(mode)?, "max": max}),
            None => json!({"min": min, "max": max}),
        });
    }
    let first = DURATIONS.iter().find_map(|&role| table.column(role)).map_or(0, |column| column.index);
    let mean = needed(&[Role::Duration, Role::Mean, Role::Mode], "duration", first)?;
    Some(match table.filled(row, Role::StdDev).map(read) {
        Some(std_dev) if mean > 0.0 => json!({"distribution": "lognormal", "mean": mean, "std_dev": std_dev?}),
        _ => mean.into(),
    })
}

fn scenario_names(table: &Table) -> Option<Value> {
    table.column(Role::Scenario)?;
    Some(
        table
            .columns
            .iter()
            .filter(|column| column.role == Role::Scenario)
            .map(|column| json!({"id": column.header}))
            .collect(),
    )
}

/// From the option, or from a title row such as `Machines | 4`.
fn machine_count(table: &Table, options: &ImportOptions) -> Result<Value, Faults> {
    let in_title = |row: &Row| {
        let mut cells = row.filled().map(|(_, cell)| cell.shown());
        cells.find(|label| MACHINE_COUNTS.contains(&&*plain(label)))?;
        cells.next().map(Value::from)
    };
    options.machines.map(Value::from).or_else(|| table.titles.iter().find_map(in_title)).ok_or_else(|| {
        refusal(
            "missing_column",
            "no column names the machine; name it with `columns`, or for parallel machines set `machines` to their \
             number",
        )
    })
}

fn write_job(Job { mut fields, steps, .. }: Job) -> Value {
    let write_step = |Step { id, options, .. }| {
        let option = |(machine, duration): (Option<String>, Value)| {
            machine.map(|machine| ("machine", machine.into())).into_iter().chain([("duration", duration)])
        };
        let id = id.map(|id| ("id", Value::from(id))).into_iter();
        match <[_; 1]>::try_from(options) {
            Ok([only]) => id.chain(option(only)).collect::<Value>(),
            Err(options) => id
                .chain([("options", options.into_iter().map(|each| option(each).collect::<Value>()).collect())])
                .collect(),
        }
    };
    fields.insert("operations".into(), steps.into_iter().map(write_step).collect());
    fields.into()
}
