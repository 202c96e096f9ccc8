//! Takes an instance's uncertainty from an MES export of what operations really took.

use std::collections::HashMap;

use serde_json::{Value, json};

use super::detect::read_sheets;
use super::draft::{Draft, refusal, some_of};
use super::headers::Role;
use super::numbers::seconds_in;
use super::options::{ActualsAs, ImportOptions};
use super::spread::items;
use super::table::Table;
use crate::formats::fault::Faults;
use crate::formats::json::{as_number, quoted};
use crate::formats::limits::{Limits, over};

/// Fewer observations say too little to stand for a distribution.
const FEWEST_OBSERVATIONS: usize = 3;
const ROLES: [Role; 6] = [Role::Job, Role::Step, Role::Operation, Role::Machine, Role::Duration, Role::Run];

struct Observation {
    row: usize,
    machine: Option<String>,
    run: usize,
    duration: f64,
    is_used: bool,
}

#[derive(Default)]
struct History {
    /// By job and step. Either is `None` throughout if the export has no such column.
    observations: HashMap<[Option<String>; 2], Vec<Observation>>,
    has_columns: [bool; 2],
    /// Empty unless they are to be scenarios.
    runs: Vec<String>,
    too_little: Vec<String>,
    /// How many more durations the instance may get, since one row can serve every job. `None` past the limit.
    room: Option<usize>,
}

pub fn apply_actuals(draft: &mut Draft, bytes: &[u8], options: &ImportOptions, limits: &Limits) -> Result<(), Faults> {
    let sheets = read_sheets(bytes, options, limits, &mut draft.warnings)?;
    let is_header =
        |roles: &[Role]| roles.contains(&Role::Duration) && ROLES[..3].iter().any(|role| roles.contains(role));
    let table = sheets.iter().find_map(|sheet| Table::find(sheet, options, is_header).transpose()).transpose()?;
    let table = table.ok_or_else(|| {
        refusal(
            "missing_column",
            "past durations need columns for the job or the operation, and for the duration; name them with `columns`",
        )
    })?;
    let most = limits.scenario_cells / 4;
    let mut history = History { room: Some(most), ..History::read(table, draft, options)? };
    let operations = items(draft.document.get_mut("jobs"))
        .map(|job| job["operations"].as_array().map_or(1, Vec::len))
        .sum::<usize>();
    if let Some(excess) = over(operations * history.runs.len(), most, "pairs of operation and run") {
        return Err(refusal("too_large", excess));
    }
    for (index, job) in items(draft.document.get_mut("jobs")).enumerate() {
        let id = id_of(&job["id"]).unwrap_or_else(|| format!("J{}", index + 1));
        history.replace(job, [&id, "1"]);
        for (index, operation) in items(job.get_mut("operations")).enumerate() {
            let step = id_of(&operation["id"]).unwrap_or_else(|| (index + 1).to_string());
            history.replace(operation, [&id, &step]);
            items(operation.get_mut("options")).for_each(|option| _ = history.replace(option, [&id, &step]));
        }
    }
    if history.room.is_none() {
        let detail = format_args!(
            "the operations have more than {most} past durations in all; send fewer, or say whose each one is"
        );
        return Err(refusal("too_large", detail));
    }
    if let Some(fields) = draft.document.as_object_mut().filter(|_| !history.runs.is_empty()) {
        fields.insert("scenarios".into(), history.runs.iter().map(|run| json!({"id": run})).collect());
    }
    history.warn(&mut draft.warnings);
    Ok(())
}

fn id_of(value: &Value) -> Option<String> {
    value.as_str().map(str::to_owned).or_else(|| value.as_f64().map(|number| number.to_string()))
}

impl History {
    fn read(mut table: Table, draft: &mut Draft, options: &ImportOptions) -> Result<Self, Faults> {
        let as_scenarios = options.actuals_as == Some(ActualsAs::Scenarios);
        let unit = draft.document["time_unit"].as_str().and_then(seconds_in);
        let cells = table.open(&ROLES[..5 + usize::from(as_scenarios)], options, unit, &mut draft.warnings)?;
        if as_scenarios && table.column(Role::Run).is_none() {
            return Err(refusal(
                "missing_column",
                "scenarios need a column that names the past run; name it with `columns`, as in run=Shift",
            ));
        }
        let key_columns = [table.column(Role::Job), table.column(Role::Step).or(table.column(Role::Operation))];
        let (mut history, mut runs) =
            (Self { has_columns: key_columns.map(|column| column.is_some()), ..Self::default() }, HashMap::new());
        for (row, column) in table.rows.iter().zip(table.column(Role::Duration).into_iter().cycle()) {
            let name = |role| table.column(role).and_then(|column| cells.name(row, column.index));
            let run = name(Role::Run).map_or(0, |run| {
                *runs.entry(run.clone()).or_insert_with(|| {
                    history.runs.push(run);
                    history.runs.len() - 1
                })
            });
            let duration = cells.duration(row, column.index, column.unit).unwrap_or_default();
            let key = key_columns.map(|column| cells.name(row, column?.index));
            history.observations.entry(key).or_default().push(Observation {
                row: row.number,
                machine: name(Role::Machine),
                run,
                duration,
                is_used: false,
            });
        }
        match (cells.finish()?, unit) {
            (Some(found), None) => draft
                .warnings
                .push(format!("past durations are in {found}, and the instance's times are taken to be so too")),
            // `time_unit` may name another unit than the instance has.
            (found, Some(unit)) => {
                if let Some(own) = found.and_then(seconds_in).filter(|&own| own != unit) {
                    history
                        .observations
                        .values_mut()
                        .flatten()
                        .for_each(|seen| seen.duration = seen.duration * own / unit);
                }
            }
            (None, None) => {}
        }
        Ok(history)
    }

    /// Replaces the duration of a job, an operation or an option, unless it has none or is skipped.
    fn replace(&mut self, owner: &mut Value, [job, step]: [&str; 2]) -> Option<()> {
        let (room, machine) = (self.room?, id_of(&owner["machine"]));
        let planned =
            owner.get_mut("duration").filter(|planned| !planned.is_null() && as_number(planned) != Some(0.0))?;
        let key = [0, 1].map(|part| self.has_columns[part].then(|| [job, step][part].to_owned()));
        let own = self.observations.get_mut(&key).into_iter().flatten();
        let own = own.filter(|seen| seen.machine.is_none() || machine.is_none() || seen.machine == machine);
        let (mut values, mut by_run) = (Vec::new(), vec![(0.0, 0.0); self.runs.len()]);
        for seen in own {
            seen.is_used = true;
            values.push(seen.duration);
            by_run
                .get_mut(seen.run)
                .into_iter()
                .for_each(|(sum, count)| (*sum, *count) = (*sum + seen.duration, *count + 1.0));
        }
        if self.runs.is_empty() {
            self.room = room.checked_sub(values.len());
        }
        let is_thin = if self.runs.is_empty() {
            values.len() < FEWEST_OBSERVATIONS
        } else {
            by_run.iter().any(|run| run.1 == 0.0)
        };
        self.too_little.extend(is_thin.then(|| format!("job {} operation {}", quoted(job), quoted(step))));
        if self.runs.is_empty() && !is_thin {
            *planned = json!({"distribution": "empirical", "values": values});
        } else if !self.runs.is_empty() && !values.is_empty() {
            let usual = values.iter().sum::<f64>() / values.len() as f64;
            *planned = by_run.into_iter().map(|(sum, count)| if count > 0.0 { sum / count } else { usual }).collect();
        }
        Some(())
    }

    fn warn(self, warnings: &mut Vec<String>) {
        if !self.too_little.is_empty() {
            let outcome = match self.runs.len() {
                0 => format!("have fewer than {FEWEST_OBSERVATIONS} past durations, and keep their planned ones"),
                _ => "are missing from some runs, and there take their mean, or without any history their planned \
                      duration"
                    .into(),
            };
            warnings.push(format!("too little history: {} {outcome}", some_of(&self.too_little)));
        }
        let mut unused: Vec<_> =
            self.observations.values().flatten().filter(|seen| !seen.is_used).map(|seen| seen.row).collect();
        unused.sort_unstable();
        if !unused.is_empty() {
            warnings.push(format!(
                "these rows of past durations match no operation: {}",
                some_of(&unused.iter().map(usize::to_string).collect::<Vec<_>>())
            ));
        }
    }
}
