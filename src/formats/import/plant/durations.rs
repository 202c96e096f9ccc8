//! Reads how long a row's work takes, from the columns that say so together.

use serde_json::{Value, json};

use super::values::Way;
use crate::formats::import::cells::{Cells, Reading};
use crate::formats::import::sheets::Row;
use crate::formats::import::tables::{Column, Table, in_option};
use crate::formats::import::words::{self, Role, Role::*};
use crate::formats::json::quoted;

pub const UNCERTAINTY: [Role; 7] = [Scenario, Min, Mode, Max, Mean, StdDev, Variation];

/// Decides what the headers mean that only say "time".
pub fn settle_roles(table: &mut Table, has_quantities: bool, reading: &Reading) {
    let is_open = has_quantities && !table.has(&[PerPiece, BaseQuantity]);
    if let Some(column) = table.column(RunTime).filter(|_| is_open) {
        let (header, own) = (quoted(&column.header), in_option(&column.header));
        let detail = format_args!(
            "{header} may be the time for one piece, or for the whole quantity; for one piece set `columns` to \
             per_piece={own}, and for the whole quantity to duration={own}"
        );
        reading.fault(table.header_place().in_column(column.index), "ambiguous_column", detail);
    } else if is_open
        && let Some(column) = table.column(Duration).filter(|column| !column.is_mapped && !is_fixed(column))
    {
        reading.warn(format_args!(
            "{}: {} is read as the time for the whole quantity; if it is for one piece, set `columns` to per_piece={}",
            table.header_place(),
            quoted(&column.header),
            in_option(&column.header)
        ));
    }
    if table.has(&[BaseQuantity]) {
        [RunTime, Duration].into_iter().for_each(|role| table.rename(role, PerPiece));
    }
    table.recast(RunTime, Duration);
    [Planned, Actual].into_iter().for_each(|role| table.rename(role, Duration));
}

/// Whether its header says that it does not depend on the quantity.
fn is_fixed(column: &Column) -> bool {
    words::mentions("fixed", &column.header)
}

/// The columns of uncertainty describe the duration, or in a table without one the time a piece.
pub fn read(cells: &Cells, row: &Row, way: &mut Way, may_be_empty: bool) -> Option<()> {
    let plain = |role| cells.filled(row, role).map_or(Some(None), |column| cells.duration(row, column).map(Some));
    let terms = cells.terms(row, &[BaseQuantity, Variation]);
    if cells.has(&[PerPiece]) && !cells.has(&[Duration]) {
        way.per_piece = read_form(cells, row, PerPiece)?;
    } else {
        (way.duration, way.per_piece) = (read_form(cells, row, Duration)?, plain(PerPiece)?);
        way.may_be_total = cells.column(Duration).is_some_and(|column| !column.is_mapped && !is_fixed(column));
    }
    if let Some((base, time)) = terms.number(BaseQuantity).zip(way.per_piece.as_mut()) {
        let column = cells.column(BaseQuantity)?.index;
        let share = time.as_f64().filter(|_| base > 0.0).map(|time| time / base);
        *time = share.or_else(|| cells.refuse_value(row, column, "a number above 0, beside a plain time"))?.into();
    }
    for time in way.duration.iter_mut().chain(&mut way.per_piece) {
        if let Some((mean, variation)) = time.as_f64().zip(terms.number(Variation)) {
            *time = lognormal(mean, mean * variation);
        }
    }
    if way.duration.is_none() && way.per_piece.is_none() && !may_be_empty {
        if way.terms.number(Setup).is_none() {
            let column = cells.first_of(&[Duration, PerPiece, Scenario, Mean, Max]).map_or(0, |column| column.index);
            return cells.refuse(row, column, "empty_cell", "the row has no duration; fill it in");
        }
        way.duration = Some(0.0.into());
    }
    Some(())
}

fn lognormal(mean: f64, std_dev: f64) -> Value {
    if mean > 0.0 { json!({"distribution": "lognormal", "mean": mean, "std_dev": std_dev}) } else { mean.into() }
}

/// The richest form that the row fills in, in which the column of `role` stands for the mode or the mean. The outer
/// `None` is a fault.
fn read_form(cells: &Cells, row: &Row, role: Role) -> Option<Option<Value>> {
    let time = |column: &Column| cells.time(row, column);
    if cells.all(Scenario).any(|column| !row.cell(column.index).is_empty()) {
        return cells.all(Scenario).map(time).collect::<Vec<_>>().into_iter().collect::<Option<Value>>().map(Some);
    }
    if let Some(end) = cells.filled(row, Min).or(cells.filled(row, Max)) {
        let needed = |role, name| match cells.filled(row, role) {
            Some(column) => time(column),
            None => {
                let column = cells.column(role).unwrap_or(end).index;
                cells.refuse(row, column, "empty_cell", format_args!("the row has no {name}; fill it in"))
            }
        };
        let (min, max) = needed(Min, "minimum").zip(needed(Max, "maximum"))?;
        return Some(Some(match cells.filled(row, Mode).or(cells.filled(row, role)) {
            Some(mode) => json!({"distribution": "triangular", "min": min, "mode": time(mode)?, "max": max}),
            None => json!({"min": min, "max": max}),
        }));
    }
    let Some(mean) = [role, Mean, Mode].into_iter().find_map(|role| cells.filled(row, role)) else { return Some(None) };
    Some(Some(match cells.filled(row, StdDev) {
        Some(std_dev) => lognormal(time(mean)?, time(std_dev)?),
        None => cells.duration(row, mean)?,
    }))
}

/// The time by the wall clock from a row's start to its end.
pub fn between_stamps(cells: &Cells, row: &Row) -> Option<f64> {
    cells.span(row, cells.column(Start)?, cells.column(End)?).map(|span| span.length)
}
