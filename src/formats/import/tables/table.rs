//! Finds a sheet's header, its columns and its rows of data.

use std::collections::HashSet;

use super::mapping::Mapping;
use crate::formats::import::sheets::{Cell, Place, Row, Sheet};
use crate::formats::import::words::{self, Header, Kind, Role};

/// How many title rows may stand above a header.
const MOST_TITLE_ROWS: usize = 30;
/// What a column holds is judged by this many of its first rows.
const SAMPLED_ROWS: usize = 200;

#[derive(Clone, Debug)]
pub struct Column {
    pub index: usize,
    pub header: String,
    pub role: Role,
    /// Whether its header leaves no doubt about the role.
    pub is_sure: bool,
    /// Whether `columns` has given it the role.
    pub is_mapped: bool,
    /// The seconds in the unit that the header names.
    pub unit: Option<f64>,
    /// The column that names each row's unit.
    pub units_in: Option<usize>,
}

#[derive(Clone)]
pub struct Table<'a> {
    pub sheet: &'a Sheet,
    pub titles: &'a [Row],
    pub header: &'a Row,
    pub rows: Vec<&'a Row>,
    /// One for each header, from left to right.
    pub columns: Vec<Column>,
}

impl Column {
    pub fn without_header(index: usize) -> Self {
        let header = String::new();
        Self { index, header, role: Role::Unknown, is_sure: false, is_mapped: false, unit: None, units_in: None }
    }
}

impl<'a> Table<'a> {
    /// Its header is the first of the rows that name the most roles. `None` if no row names any.
    pub fn find(sheet: &'a Sheet, mapping: &Mapping) -> Option<Self> {
        let roles_in = |row: &Row| {
            let roles = row.filled().map(|(index, cell)| column(sheet, index, cell, mapping).role);
            roles.filter(|&role| role != Role::Unknown).collect::<HashSet<_>>().len()
        };
        let rated = sheet.rows.iter().take(MOST_TITLE_ROWS).map(|row| (roles_in(row), row.filled().count()));
        let rated: Vec<_> = rated.collect();
        // A title such as "Orders" names one role too, so a row of several cells comes before it.
        let best = (0..rated.len()).rev().max_by_key(|&place| (rated[place].0, rated[place].1 > 1))?;
        (rated[best].0 > 0).then(|| Self::below(sheet, best, mapping))
    }

    /// The table whose header is the sheet's row at `place`.
    pub fn below(sheet: &'a Sheet, place: usize, mapping: &Mapping) -> Self {
        let header = &sheet.rows[place];
        let columns = header.filled().map(|(index, cell)| column(sheet, index, cell, mapping)).collect();
        // A printed list repeats its header on each page, and may have rows of dashes.
        let rows = sheet.rows[place + 1..]
            .iter()
            .filter(|row| {
                (row.cells != header.cells || header.cells.len() < 2) && !row.cells.iter().all(Cell::is_blank)
            })
            .collect();
        let mut table = Self { sheet, titles: &sheet.rows[..place], header, rows, columns };
        table.take_row_of_units();
        table.settle_rivals();
        table.link_columns_of_units();
        table
    }

    pub fn column(&self, role: Role) -> Option<&Column> {
        self.columns.iter().find(|column| column.role == role)
    }

    /// The column of the first of these roles that has one.
    pub fn first_of(&self, roles: &[Role]) -> Option<&Column> {
        roles.iter().find_map(|&role| self.column(role))
    }

    pub fn all(&self, role: Role) -> impl Iterator<Item = &Column> {
        self.columns.iter().filter(move |column| column.role == role)
    }

    pub fn has(&self, roles: &[Role]) -> bool {
        self.first_of(roles).is_some()
    }

    /// A role's column, if this row has something in it.
    pub fn filled(&self, row: &Row, role: Role) -> Option<&Column> {
        self.column(role).filter(|column| !row.cell(column.index).is_blank())
    }

    /// The first cells of a column that hold something.
    pub fn sample(&self, index: usize) -> impl Iterator<Item = &'a Cell> {
        self.rows.iter().map(move |row| row.cell(index)).filter(|cell| !cell.is_blank()).take(SAMPLED_ROWS)
    }

    pub fn has_numbers(&self, index: usize) -> bool {
        self.sample(index).any(is_amount)
    }

    pub fn header_place(&self) -> Place<'a> {
        self.sheet.place(self.header)
    }

    /// Gives the columns of one role another, unless the table has that already.
    pub fn rename(&mut self, from: Role, to: Role) {
        if !self.has(&[to]) || to.may_repeat() {
            self.recast(from, to);
        }
    }

    /// The same, whatever columns the table has.
    pub fn recast(&mut self, from: Role, to: Role) {
        self.columns.iter_mut().filter(|column| column.role == from).for_each(|column| column.role = to);
    }

    /// Takes a role from the columns that only a doubtful word has given it to.
    pub fn distrust(&mut self, role: Role) {
        let doubtful = self.columns.iter_mut().filter(|column| column.role == role && !column.is_sure);
        doubtful.for_each(|column| column.role = Role::Unknown);
    }

    /// Such as `| | min | h |` under the header.
    fn take_row_of_units(&mut self) {
        let Some(&row) = self.rows.first() else { return };
        let unit_in = |cell: &Cell| words::index_in("seconds", &cell.shown()).map(|seconds| seconds as f64);
        let is_note = |(index, cell): (usize, &Cell)| {
            cell.is_blank()
                || cell == self.header.cell(index)
                || !cell.shown().contains(|sign: char| sign.is_ascii_digit())
        };
        let noted = || self.columns.iter().filter(|column| !row.cell(column.index).is_blank());
        let names_time = |column: &Column| unit_in(row.cell(column.index)).is_some() && self.has_numbers(column.index);
        // Other units, such as pieces, stand in brackets or only above numbers.
        let names_other = |column: &Column| {
            let is_unit = row.cell(column.index).shown().starts_with(['(', '[']) || self.has_numbers(column.index);
            is_unit && (column.role.kind() != Kind::Time || column.unit.is_some())
        };
        let lacks_key = self.columns.first().is_some_and(|first| row.cell(first.index).is_blank());
        if row.filled().all(is_note)
            && (noted().any(names_time) || lacks_key && noted().next().is_some() && noted().all(names_other))
        {
            self.columns.iter_mut().for_each(|column| column.unit = column.unit.or(unit_in(row.cell(column.index))));
            self.rows.remove(0);
        }
    }

    /// Where two columns claim a role, the user's word wins, and then a sure header.
    fn settle_rivals(&mut self) {
        let has_max = self.has(&[Role::Max]);
        for column in self.columns.iter_mut().filter(|column| has_max && !column.is_mapped) {
            if Header::is_minimum_beside_a_maximum(&column.header) {
                (column.role, column.unit) = (Role::Min, None);
            }
        }
        let claims: HashSet<_> =
            self.columns.iter().map(|column| (column.role, column.is_sure, column.is_mapped)).collect();
        for place in 0..self.columns.len() {
            let Column { index, role, is_sure, is_mapped, .. } = self.columns[place];
            let is_duration = [Role::RunTime, Role::Actual].contains(&role);
            let is_given = |role| claims.contains(&(role, true, true));
            let is_beaten = |role| claims.contains(&(role, true, false));
            let is_number = [Kind::Number, Kind::Time].contains(&role.kind());
            if is_mapped || role == Role::Unknown || role.may_repeat() && role != Role::Scenario {
                continue;
            } else if is_given(role) || is_duration && is_given(Role::Duration) {
                self.columns[place].role = Role::Note;
            } else if !is_sure && (is_beaten(role) || is_number && !self.has_numbers(index)) {
                self.columns[place].role = Role::Unknown;
            }
        }
    }

    /// A lone column of units speaks for all times. Of several, each speaks for the column before it.
    fn link_columns_of_units(&mut self) {
        let names_times = |index| self.sample(index).any(|cell| words::which("seconds", &cell.shown()).is_some());
        let follows_quantity = |index: usize| self.column(Role::Quantity).is_some_and(|own| own.index + 1 == index);
        let is_metres = |index| {
            follows_quantity(index)
                && self
                    .sample(index)
                    .all(|cell| cell.shown().len() != "min".len() && !words::is("seconds.3600", &cell.shown()))
        };
        let of_times =
            self.all(Role::Unit).map(|column| column.index).filter(|&index| names_times(index) && !is_metres(index));
        let of_times: Vec<_> = of_times.collect();
        for column in &mut self.columns {
            if column.role == Role::Unit && of_times.binary_search(&column.index).is_err() {
                column.role = Role::Note;
            } else if column.role.kind() == Kind::Time && column.unit.is_none() {
                let next = of_times.binary_search(&(column.index + 1)).ok().or((of_times.len() == 1).then_some(0));
                column.units_in = next.map(|place| of_times[place]);
            }
        }
    }
}

fn column(sheet: &Sheet, index: usize, cell: &Cell, mapping: &Mapping) -> Column {
    let header = cell.shown().into_owned();
    let (Header { role, is_sure, unit }, mapped) = (Header::read(&header), mapping.role_of(sheet, &header));
    let is_mapped = mapped.is_some();
    let unit = unit.or_else(|| Header::unit_in(&header).filter(|_| is_mapped));
    Column {
        index,
        header,
        role: mapped.unwrap_or(role),
        is_sure: is_sure || is_mapped,
        is_mapped,
        unit,
        units_in: None,
    }
}

/// Whether a cell looks like a number or a length of time, and not like a name or a date.
pub fn is_amount(cell: &Cell) -> bool {
    match cell {
        Cell::Number(_) | Cell::Seconds(_) | Cell::Uncalculated => true,
        Cell::Text(_) => {
            let text = cell.shown();
            let is_date = ['-', '/', '.'].into_iter().any(|mark| text.matches(mark).count() == 2) && text.len() > 5;
            let mut letters = text.split(|sign: char| !sign.is_alphabetic()).filter(|word| !word.is_empty());
            text.starts_with(|sign: char| sign.is_ascii_digit() || sign == '.')
                && !is_date
                && letters.all(|word| words::which("seconds", word).is_some() || words::is("through", word))
        }
        _ => false,
    }
}
