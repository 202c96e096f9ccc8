//! Finds a sheet's header, its columns and its rows of data.

use super::cells::Cells;
use super::draft::{refusal, some_of};
use super::headers::{ROLES, Role, is_total, plain, role_of, split_unit};
use super::options::ImportOptions;
use super::sheet::{Cell, Row, Sheet, letters};
use crate::formats::fault::Faults;
use crate::formats::json::quoted;
use crate::formats::limits::{LIMITS, over};

/// How many title rows may stand above a header.
const MOST_TITLE_ROWS: usize = 30;

#[derive(Clone, Debug)]
pub struct Column {
    pub index: usize,
    pub role: Role,
    pub header: String,
    /// The seconds in the unit that the header names.
    pub unit: Option<f64>,
}

pub struct Table<'a> {
    pub sheet: &'a Sheet,
    pub titles: &'a [Row],
    header: &'a Row,
    pub rows: &'a [Row],
    totals: Option<&'a Row>,
    pub columns: Vec<Column>,
}

impl<'a> Table<'a> {
    /// Its header is the first row whose roles are `enough`.
    pub fn find(
        sheet: &'a Sheet,
        options: &ImportOptions,
        enough: impl Fn(&[Role]) -> bool,
    ) -> Result<Option<Self>, Faults> {
        let mapping = read_mapping(options.columns.as_deref().unwrap_or_default())?;
        let mut candidates = sheet.rows.iter().take(MOST_TITLE_ROWS).map(|row| columns_of(row, &mapping)).enumerate();
        let Some((place, columns)) =
            candidates.find(|(_, columns)| enough(&columns.iter().map(|column| column.role).collect::<Vec<_>>()))
        else {
            return Ok(None);
        };
        let header = &sheet.rows[place];
        let mut table =
            Self { sheet, titles: &sheet.rows[..place], header, rows: &sheet.rows[place + 1..], totals: None, columns };
        if let [rows @ .., last] = table.rows
            && last.filled().next().is_some_and(|(_, label)| is_total(&label.shown()))
            && table.column(Role::Machine).is_none_or(|machine| {
                *last.cell(machine.index) == Cell::Empty || is_total(&last.cell(machine.index).shown())
            })
        {
            (table.rows, table.totals) = (rows, Some(last));
        }
        Ok(Some(table))
    }

    pub fn column(&self, role: Role) -> Option<&Column> {
        self.columns.iter().find(|column| column.role == role)
    }

    /// A role's column, if this row has something in it.
    pub fn filled(&self, row: &Row, role: Role) -> Option<&Column> {
        self.column(role).filter(|column| *row.cell(column.index) != Cell::Empty)
    }

    /// A row's cell under a header that has no role, if there is something in it.
    pub fn cell_under<'r>(&self, header: &str, row: &'r Row) -> Option<&'r Cell> {
        let (column, _) = self.header.filled().find(|(_, cell)| plain(&cell.shown()) == plain(header))?;
        Some(row.cell(column)).filter(|&cell| *cell != Cell::Empty)
    }

    /// Keeps the columns of these roles, and gives a reader for their cells. Warns of all that is left out.
    pub fn open(
        &mut self,
        roles: &[Role],
        options: &ImportOptions,
        unit: Option<f64>,
        warnings: &mut Vec<String>,
    ) -> Result<Cells<'a>, Faults> {
        self.columns.retain(|column| roles.contains(&column.role));
        self.check_columns(options)?;
        self.warn(warnings);
        let is_value = |column: &&Column| {
            !matches!(column.role, Role::Job | Role::Step | Role::Operation | Role::Machine | Role::Family | Role::Run)
        };
        let columns: Vec<_> = self.columns.iter().filter(is_value).collect();
        let of_durations = columns
            .iter()
            .filter(|column| !matches!(column.role, Role::Release | Role::Due))
            .find_map(|column| column.unit);
        let values = self.rows.iter().flat_map(|row| columns.iter().map(|column| row.cell(column.index)));
        Cells::new(self.sheet, values, options, unit.or(of_durations))
    }

    fn check_columns(&self, options: &ImportOptions) -> Result<(), Faults> {
        let place = format!("{} {}", self.sheet.row_prefix(), self.header.number);
        for (_, header) in read_mapping(options.columns.as_deref().unwrap_or_default())? {
            if self.header.filled().all(|(_, cell)| plain(&cell.shown()) != plain(header)) {
                return Err(refusal(
                    "bad_option",
                    format_args!("{place} has no header {}; correct `columns`", quoted(header)),
                ));
            }
        }
        for second in self.columns.iter().filter(|column| column.role != Role::Scenario) {
            if let Some(first) = self.column(second.role).filter(|first| first.index != second.index) {
                let role = ROLES.iter().find(|role| role.0 == first.role).map_or("", |role| role.1);
                let (one, other) = (quoted(&first.header), quoted(&second.header));
                let detail = format_args!(
                    "{place}: both {one} and {other} may hold the {role}; choose with `columns`, as in {role}={}",
                    first.header
                );
                return Err(refusal("ambiguous_column", detail));
            }
        }
        // Each row is read in every scenario, however few cells it has.
        let scenarios = self.columns.iter().filter(|column| column.role == Role::Scenario).count();
        if let Some(excess) = over(self.rows.len() * scenarios, LIMITS.scenario_cells, "pairs of row and scenario") {
            return Err(refusal("too_large", format_args!("{place}: {excess}")));
        }
        if self.rows.is_empty() {
            Err(refusal("empty_list", format_args!("{place} is a header with no rows below it; add some")))
        } else {
            Ok(())
        }
    }

    fn warn(&self, warnings: &mut Vec<String>) {
        let mut is_unused = vec![false; self.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0)];
        self.rows.iter().flat_map(Row::filled).for_each(|(column, _)| is_unused[column] = true);
        self.columns.iter().for_each(|column| _ = is_unused.get_mut(column.index).map(std::mem::take));
        let name = |index: usize| format!("{} {}", letters(index), quoted(&self.header.cell(index).shown()));
        let unused: Vec<_> = (0..is_unused.len()).filter(|&index| is_unused[index]).map(name).collect();
        let prefix = self.sheet.row_prefix();
        if !unused.is_empty() {
            warnings.push(format!(
                "{prefix} {}: these columns are not used: {}; `columns` can give them a role",
                self.header.number,
                some_of(&unused)
            ));
        }
        warnings.extend(
            self.titles.last().map(|last| format!("{prefix} {} and any above it are taken as titles", last.number)),
        );
        warnings
            .extend(self.totals.map(|totals| format!("{prefix} {} is taken as totals, and left out", totals.number)));
    }
}

fn read_mapping(text: &str) -> Result<Vec<(Role, &str)>, Faults> {
    let entry = |entry| {
        let pair = str::split_once(entry, '=')
            .and_then(|(name, header)| Some((ROLES.iter().find(|role| role.1 == name.trim())?.0, header.trim())));
        pair.ok_or_else(|| {
            let roles = ROLES.map(|role| role.1).join(", ");
            refusal(
                "bad_option",
                format_args!("`columns` has {}; write ROLE=HEADER, with one of these roles: {roles}", quoted(entry)),
            )
        })
    };
    text.split(',').filter(|entry| !entry.trim().is_empty()).map(entry).collect()
}

/// A role that the mapping gives to one header goes to no other.
fn columns_of(row: &Row, mapping: &[(Role, &str)]) -> Vec<Column> {
    let has_max = row.filled().any(|(_, cell)| role_of(&cell.shown()) == Some(Role::Max));
    let column = |(index, cell): (usize, &Cell)| {
        let header = cell.shown();
        let mapped = mapping.iter().find(|(_, named)| plain(named) == plain(&header)).map(|&(role, _)| role);
        // Beside a maximum, `duration min` is a minimum, and not in minutes.
        let is_min = has_max && role_of(&plain(&header)) == Some(Role::Min) && !header.contains(['(', '[']);
        let usual = if is_min { Some(Role::Min) } else { role_of(&header) };
        let role = mapped.or(usual.filter(|usual| mapping.iter().all(|(role, _)| role != usual)))?;
        Some(Column { index, role, unit: split_unit(&header).1.filter(|_| !is_min), header })
    };
    row.filled().filter_map(column).collect()
}
