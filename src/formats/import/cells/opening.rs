//! Opens a table for reading: checks its columns, and accounts for all that is left out.

use super::conventions::Conventions;
use super::reader::Cells;
use super::reading::Reading;
use crate::formats::import::draft::{ColumnRead, TableRead, some_of};
use crate::formats::import::sheets::{Cell, Row, letters};
use crate::formats::import::tables::{Column, Layout, Table, in_option};
use crate::formats::import::words::{Kind, Role, looks_like_timing};
use crate::formats::json::quoted;

impl<'a> Cells<'a> {
    /// Keeps the columns of these roles.
    pub fn open(mut table: Table<'a>, layout: Layout, roles: &[Role], reading: &'a Reading<'a>) -> Self {
        if table.rows.is_empty() && !layout.has_routes() {
            reading.warn(format_args!("{} is a header with no rows below it", table.header_place()));
        }
        if ![Layout::Settings, Layout::Shifts, Layout::Windows].contains(&layout) {
            table.drop_totals().into_iter().for_each(|warning| reading.warn(warning));
        }
        let is_used = |column: &Column| roles.contains(&column.role) || column.role == Role::Unit;
        let read = |column: &Column| ColumnRead {
            header: column.header.clone(),
            role: (is_used(column) && column.role != Role::Unknown).then(|| column.role.name()),
        };
        let (name, columns) = (table.sheet.title().into(), table.columns.iter().map(read).collect());
        reading.tables.borrow_mut().push(TableRead { name, holds: layout.name(), rows: table.rows.len(), columns });

        let (used, unused): (Vec<_>, Vec<_>) = std::mem::take(&mut table.columns).into_iter().partition(is_used);
        table.columns = used;
        // A history changes no time by its other columns, since its bookings say what happened.
        if layout != Layout::History {
            unused.iter().for_each(|column| refuse_if_it_changes_times(&table, column, reading));
        }
        refuse_rivals(&table, reading);
        warn_of_what_is_left_out(&table, &unused, reading);
        let conventions = Conventions::given(reading.options).or_shown_by(&[&table]).or(reading.conventions);
        Self { table, reading, conventions }
    }
}

fn refuse_if_it_changes_times(table: &Table, column: &Column, reading: &Reading) {
    let (header, place) = (quoted(&column.header), table.header_place().in_column(column.index));
    let is_set = |cell: &Cell| !matches!(&*cell.shown(), "0" | "0.0" | "0,0" | "0:00" | "00:00");
    let has_values = table.sample(column.index).any(is_set);
    let is_suspect = match column.role {
        Role::Unknown => looks_like_timing(&column.header) && table.has_numbers(column.index),
        Role::LongestWait if has_values => {
            return reading
                .warn(format_args!("{place}: {header} is taken for a longest wait, which plans do not keep"));
        }
        role => role.changes_times(),
    };
    if is_suspect && has_values {
        let own = in_option(&column.header);
        let on_sheet = if table.sheet.title().is_empty() {
            own.clone()
        } else {
            format!("{}!{own}", in_option(table.sheet.title()))
        };
        let detail = format_args!(
            "{header} looks as if it changes times, but has no role in this table; give it one with `columns`, such as \
             setup, per_piece, lag or quantity, or set `columns` to ignore={on_sheet}"
        );
        reading.fault(place, "unused_column", detail);
    }
}

fn refuse_rivals(table: &Table, reading: &Reading) {
    let single: Vec<_> = table.columns.iter().filter(|column| !column.role.may_repeat()).collect();
    for (place, second) in single.iter().enumerate() {
        if let Some(first) = single[..place].iter().find(|first| first.role == second.role) {
            let (one, other, role) = (quoted(&first.header), quoted(&second.header), first.role.name());
            let remedy = if crate::formats::import::words::plain(&first.header)
                == crate::formats::import::words::plain(&second.header)
            {
                "rename or remove one".into()
            } else {
                format!("choose by setting `columns` to {role}={}", in_option(&first.header))
            };
            let detail = format_args!("both {one} and {other} may hold the {role}; {remedy}");
            return reading.fault(table.header_place(), "ambiguous_column", detail);
        }
    }
}

fn warn_of_what_is_left_out(table: &Table, unused: &[Column], reading: &Reading) {
    let mut is_unused = vec![false; table.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0)];
    table.rows.iter().copied().flat_map(Row::filled).for_each(|(column, _)| is_unused[column] = true);
    let known = unused
        .iter()
        .filter(|column| column.is_mapped && column.role == Role::Ignore || column.role == Role::LongestWait);
    table.columns.iter().chain(known).for_each(|column| _ = is_unused.get_mut(column.index).map(std::mem::take));
    let name = |index: usize| format!("{} {}", letters(index), quoted(&table.header.cell(index).shown()));
    let names: Vec<_> = (0..is_unused.len()).filter(|&index| is_unused[index]).map(name).collect();
    let place = table.header_place();
    if !names.is_empty() {
        reading.warn(format_args!(
            "{place}: these columns are not used: {}; `columns` can give them a role",
            some_of(&names)
        ));
    }
    if let Some(last) = table.titles.last() {
        reading.warn(format_args!("{} and any above it are taken as titles", table.sheet.place(last)));
    }
    let is_bare = |column: &&Column| {
        let is_plain = |cell: &Cell| matches!(cell, Cell::Number(_)) || cell.shown().parse::<f64>().is_ok();
        column.role.kind() == Kind::Time
            && column.unit.or(column.units_in.map(|_| 1.0)).is_none()
            && table.sample(column.index).any(is_plain)
    };
    let borrowed = reading.stated_unit.filter(|_| reading.options.time_unit.is_none());
    if let Some((column, unit)) =
        table.columns.iter().find(is_bare).zip(super::UNITS.iter().find(|unit| Some(unit.1) == borrowed))
    {
        let header = quoted(&column.header);
        reading.warn(format_args!(
            "{place}: {header} names no unit, and is read in {}; if that is wrong, put its unit in the header",
            unit.0
        ));
    }
}
