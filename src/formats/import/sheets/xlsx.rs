//! Reads the sheets of an xlsx workbook, cell by cell, so that a far-off cell claims no memory for the gap.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, Xlsx};

use super::archive::{Archive, Unpacking};
use super::grid::{Allowance, Grid, cell_of, damaged, time_cell};
use super::sheet::{Cell, Sheet};
use crate::formats::fault::Faults;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// Merged cells and formulas each take another pass over a sheet, so the XML is first searched for them. The last mark
/// is that of programs which write formulas without calculating them.
const MARKS: [&str; 4] = ["mergeCell ", "</f>", ":f>", "fullCalcOnLoad=\"1\""];

pub fn read(bytes: &[u8], unpacking: &mut Unpacking, allowance: &mut Allowance) -> Result<Vec<Sheet>, Faults> {
    let [has_merges, formula, prefixed_formula, may_be_stale] = Archive::open(bytes)?.survey(MARKS, unpacking)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let worksheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let (names, mut sheets) = (worksheets.map(|sheet| sheet.name.clone()).collect::<Vec<_>>(), Vec::new());
    for name in names {
        let mut grid = Grid::new(allowance);
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
        while let Some((found, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
            let format = cells.styles().get(style).and_then(|style| style.number_format.as_ref());
            let cell = match found.get_value() {
                DataRef::SharedString(text) => Cell::text(text),
                DataRef::DateTime(time) => time_cell(time, format.map(|format| &*format.format_code)),
                other => cell_of(&other.clone().into()),
            };
            grid.push(found.get_position(), cell)?;
        }
        drop(cells);
        if formula || prefixed_formula {
            for position in uncalculated(&mut workbook, &name, may_be_stale)? {
                grid.replace(position, Cell::Uncalculated)?;
            }
        }
        if has_merges {
            grid.fill_merged(&workbook.merge_cells_by_sheet_name(&name).map_err(damaged)?)?;
        }
        sheets.extend(grid.into_sheet(name));
    }
    Ok(sheets)
}

/// The formulas that have no stored result. A program that does not calculate stores nothing, or 0 for all of them.
fn uncalculated(workbook: &mut Workbook, sheet: &str, may_be_stale: bool) -> Result<Vec<(u32, u32)>, Faults> {
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let (mut empty, mut zero, mut has_result) = (Vec::new(), Vec::new(), false);
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
        match cell.value {
            _ if cell.formula.is_none() => {}
            DataRef::Empty => empty.push(cell.pos),
            DataRef::Float(0.0) => zero.push(cell.pos),
            DataRef::DateTime(time) if time.as_f64() == 0.0 => zero.push(cell.pos),
            _ => has_result = true,
        }
    }
    empty.extend(zero.into_iter().filter(|_| may_be_stale && !has_result));
    Ok(empty)
}
