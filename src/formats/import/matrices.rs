//! Reads job × machine matrices, and workbooks with one sheet of machines and one of durations.

use std::collections::HashMap;

use serde_json::{Value, json};

use super::cells::Cells;
use super::draft::{Draft, refusal};
use super::headers::{Role, counted_by, is_total, role_of};
use super::numbers::seconds_in;
use super::options::{Format, ImportOptions};
use super::sheet::{Cell, Row, Sheet};
use super::table::Table;
use super::terms::{TERMS, TermReader};
use crate::formats::fault::Faults;
use crate::formats::json::quoted;

/// A row of column labels, above rows that each start with a label.
pub struct Matrix<'a> {
    sheet: &'a Sheet,
    header: &'a Row,
    rows: &'a [Row],
    label_column: usize,
    columns: Vec<usize>,
    warnings: Vec<String>,
}

fn is_blank(cell: &Cell) -> bool {
    matches!(&*cell.shown(), "" | "-" | "–")
}

impl<'a> Matrix<'a> {
    pub fn find(sheet: &'a Sheet) -> Option<Self> {
        let place = sheet.rows.iter().position(|row| row.filled().nth(1).is_some())?;
        let (header, mut rows) = (&sheet.rows[place], &sheet.rows[place + 1..]);
        let label_column = rows.iter().filter_map(|row| row.filled().next()).map(|(column, _)| column).min()?;
        let mut warnings = Vec::from_iter((place > 0).then(|| {
            format!("{} {} is the header, and those above are taken as titles", sheet.row_prefix(), header.number)
        }));
        if let [data @ .., last] = rows
            && is_total(&last.cell(label_column).shown())
        {
            rows = data;
            warnings.push(format!("{} {} is taken as totals, and left out", sheet.row_prefix(), last.number));
        }
        let width = rows.iter().filter_map(|row| row.filled().last()).map(|(column, _)| column + 1).max()?;
        let (totals, columns): (Vec<_>, _) =
            (label_column + 1..width).partition(|&column| is_total(&header.cell(column).shown()));
        warnings.extend(totals.first().map(|&column| {
            format!("{} is taken to head totals, which are left out", sheet.place(header.number, column))
        }));
        Some(Self { sheet, header, rows, label_column, columns, warnings })
    }

    /// Whether its labels leave little doubt. A table with unknown headers must not pass for a matrix.
    pub fn is_evident(&self) -> bool {
        let labels = || self.columns.iter().map(|&column| self.header.cell(column).shown());
        let is_counted = labels().all(|label| matches!(counted_by(&label), Some(Role::Machine | Role::Job)));
        let has_job_corner = role_of(&self.header.cell(self.label_column).shown()) == Some(Role::Job);
        self.columns.len() > 1 && (is_counted || (has_job_corner && labels().all(|label| role_of(&label).is_none())))
    }

    fn cells(&self, options: &ImportOptions) -> Result<Cells<'a>, Faults> {
        let values = self.rows.iter().flat_map(|row| self.columns_in(row).map(|column| row.cell(column)));
        Cells::new(self.sheet, values, options, None)
    }

    /// As far as the row goes, so that one long row does not make all others slow.
    fn columns_in(&self, row: &Row) -> impl Iterator<Item = usize> {
        self.columns.iter().copied().take_while(|&column| column < row.cells.len())
    }

    fn draft(&self, shop: &str, jobs: Value) -> Draft {
        let (row_prefix, rows) = (self.sheet.row_prefix(), self.rows.iter().map(|row| vec![row.number]).collect());
        Draft { document: json!({"shop": shop, "jobs": jobs}), warnings: self.warnings.clone(), row_prefix, rows }
    }

    /// Durations on each machine: a flow shop, or with `shop` set to `parallel`, unrelated machines.
    pub fn read_durations(&self, options: &ImportOptions) -> Result<Draft, Faults> {
        let cells = self.cells(options)?;
        let across: Vec<_> = self.columns.iter().map(|&column| cells.name(self.header, column)).collect();
        let down: Vec<_> = self.rows.iter().map(|row| cells.name(row, self.label_column)).collect();
        let counts =
            |labels: &[Option<String>], role| labels.iter().flatten().all(|label| counted_by(label) == Some(role));
        let is_turned = counts(&across, Role::Job) || (counts(&down, Role::Machine) && !counts(&across, Role::Machine));
        let (jobs, machines) = if is_turned { (&across, &down) } else { (&down, &across) };
        let mut routes = vec![Vec::new(); jobs.len()];
        for (place, row) in self.rows.iter().enumerate() {
            for (index, column) in self.columns_in(row).enumerate().filter(|&(_, column)| !is_blank(row.cell(column))) {
                let (job, machine) = if is_turned { (index, place) } else { (place, index) };
                routes[job].push(json!({"machine": machines[machine], "duration": cells.duration(row, column, None)}));
            }
        }
        let is_parallel = options.shop.as_deref() == Some("parallel");
        let job = |(id, route)| {
            let operations = if is_parallel { json!([{"options": route}]) } else { Value::Array(route) };
            json!({"id": id, "operations": operations})
        };
        let mut draft = self.draft("flow_shop", jobs.iter().zip(routes).map(job).collect());
        if is_turned {
            draft.rows.clear();
        }
        if options.shop.is_none() && options.format != Some(Format::Matrix) {
            draft.warnings.push(
                "this is read as a flow shop's matrix of durations; if it is not, set `shop` or `columns`".into(),
            );
        }
        TermReader::default().finish(cells, options, &mut draft)?;
        Ok(draft)
    }

    /// These are each job's machines in route order, and `durations` has the same shape. `terms` has a row a job.
    pub fn read_routes(
        &self,
        durations: &Matrix,
        terms: Option<Table>,
        options: &ImportOptions,
    ) -> Result<Draft, Faults> {
        if (self.rows.len(), self.columns.len()) != (durations.rows.len(), durations.columns.len()) {
            let size = |matrix: &Matrix| {
                format!(
                    "{} has {} × {} cells",
                    quoted(matrix.sheet.name.as_deref().unwrap_or_default()),
                    matrix.rows.len(),
                    matrix.columns.len()
                )
            };
            return Err(refusal(
                "conflicting_cells",
                format_args!("sheet {}, but {}; make them agree", size(self), size(durations)),
            ));
        }
        let (names, times) = (self.cells(options)?, durations.cells(options)?);
        let job = |(machine_row, time_row): (&Row, &Row)| {
            let id = names.name(machine_row, self.label_column);
            if times.name(time_row, durations.label_column) != id {
                times.refuse::<()>(
                    time_row,
                    durations.label_column,
                    "conflicting_cells",
                    "the sheet of machines has another job in this place; put both in one order",
                );
            }
            let pairs =
                self.columns.iter().zip(&durations.columns).take(machine_row.cells.len().max(time_row.cells.len()));
            let steps = pairs
                .filter(|&(&machine, &time)| !(is_blank(machine_row.cell(machine)) && is_blank(time_row.cell(time))));
            let step = |(&machine, &time)| {
                let (machine, duration) = (names.name(machine_row, machine), times.duration(time_row, time, None));
                json!({"machine": machine, "duration": duration})
            };
            json!({"id": id, "operations": steps.map(step).collect::<Value>()})
        };
        let mut draft = self.draft("job_shop", self.rows.iter().zip(durations.rows).map(job).collect());
        draft.warnings.extend_from_slice(&durations.warnings);
        names.finish()?;
        TermReader::default().finish(times, options, &mut draft)?;
        terms.map(|table| add_terms(table, options, &mut draft)).transpose()?;
        Ok(draft)
    }
}

pub fn is_terms_header(roles: &[Role]) -> bool {
    roles.contains(&Role::Job) && TERMS.iter().any(|(role, _)| roles.contains(role))
}

fn add_terms(mut table: Table, options: &ImportOptions, draft: &mut Draft) -> Result<(), Faults> {
    let roles: Vec<_> = TERMS.iter().map(|term| term.0).chain([Role::Job]).collect();
    let unit = draft.document["time_unit"].as_str().and_then(seconds_in);
    let (cells, mut terms) = (table.open(&roles, options, unit, &mut draft.warnings)?, TermReader::default());
    let jobs = draft.document["jobs"].as_array_mut().into_iter().flatten().filter_map(Value::as_object_mut);
    let mut jobs: HashMap<_, _> = jobs.map(|job| (job["id"].as_str().map(str::to_owned), job)).collect();
    let column = table.column(Role::Job).map_or(0, |column| column.index);
    for row in table.rows {
        match jobs.get_mut(&cells.name(row, column)) {
            Some(job) => terms.read(&table, &cells, row, job),
            None => {
                _ = cells.refuse::<()>(
                    row,
                    column,
                    "unknown_job",
                    "the other sheets have no such job; correct or remove the row",
                )
            }
        }
    }
    terms.finish(cells, options, draft)?;
    if let Some(found) = draft.document["time_unit"].as_str().filter(|_| unit.is_none()) {
        let warning = format!("the durations have no unit, and are taken to be in {found}; if not, set `time_unit`");
        draft.warnings.push(warning);
    }
    Ok(())
}
