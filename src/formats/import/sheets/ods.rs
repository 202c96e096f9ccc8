//! Reads the sheets of an OpenDocument workbook.

use std::io::Cursor;

use calamine::{Dimensions, Ods, Reader};
use quick_xml::events::{BytesStart, Event};

use super::archive::{Archive, Unpacking};
use super::grid::{Allowance, Grid, damaged};
use super::sheet::Sheet;
use crate::formats::fault::Faults;

/// calamine keeps a value and a formula for each place, and copies both once.
const COPIES: usize = 4;

pub fn read(bytes: &[u8], unpacking: &mut Unpacking, allowance: &mut Allowance) -> Result<Vec<Sheet>, Faults> {
    let mut archive = Archive::open(bytes)?;
    archive.survey([], unpacking)?;
    let merged = survey(&archive.read("content.xml")?, allowance.clone())?;
    let (mut workbook, mut sheets) = (Ods::new(Cursor::new(bytes)).map_err(damaged)?, Vec::new());
    for (name, merged) in workbook.sheet_names().into_iter().zip(merged) {
        let mut grid = Grid::of_range(&workbook.worksheet_range(&name).map_err(damaged)?, allowance)?;
        grid.fill_merged(&merged)?;
        sheets.extend(grid.into_sheet(name));
    }
    Ok(sheets)
}

/// Gives each sheet's merged cells, which calamine does not. It also refuses a file whose repeated rows and cells
/// would take too much memory, since calamine writes them out.
fn survey(content: &[u8], mut allowance: Allowance) -> Result<Vec<Vec<Dimensions>>, Faults> {
    let (mut reader, mut merged) = (quick_xml::Reader::from_reader(content), Vec::<Vec<Dimensions>>::new());
    // The row and the column are those after the present cell's repeats.
    let (mut row, mut column, mut rows, mut columns, mut width, mut area) = (0_usize, 0_usize, 1, 1, 0, 0);
    loop {
        let (element, has_content) = match reader.read_event().map_err(damaged)? {
            Event::Eof => return Ok(merged),
            Event::Start(element) => (element, true),
            Event::Empty(element) => (element, false),
            Event::Text(text) => {
                allowance.take(0, text.trim().len().saturating_mul(rows).saturating_mul(columns))?;
                continue;
            }
            _ => continue,
        };
        match element.name().as_ref() {
            "table:table" => {
                (row, width, area) = (0, 0, 0);
                merged.push(Vec::new());
            }
            "table:table-row" => {
                (rows, column) = (count(&element, "table:number-rows-repeated"), 0);
                row = row.saturating_add(rows);
            }
            "table:table-cell" | "table:covered-table-cell" => {
                columns = count(&element, "table:number-columns-repeated");
                column = column.saturating_add(columns);
                if has_content || ["value", "formula"].iter().any(|word| element.contains(word)) {
                    width = column.max(width);
                    let grown = row.saturating_mul(width).saturating_sub(area);
                    // A short element holds no text in its attributes.
                    let text_bytes = element.len().saturating_sub(200).saturating_mul(rows).saturating_mul(columns);
                    allowance.take(grown.saturating_mul(COPIES), text_bytes)?;
                    area += grown;
                    let start = ((row.saturating_sub(rows)) as u32, (column - columns) as u32);
                    let below = count(&element, "table:number-rows-spanned") as u32 - 1;
                    let region = Dimensions { start, end: (start.0.saturating_add(below), start.1) };
                    merged.last_mut().into_iter().filter(|_| below > 0).for_each(|sheet| sheet.push(region));
                }
            }
            "text:s" => allowance.take(0, count(&element, "text:c").saturating_mul(rows).saturating_mul(columns))?,
            _ => {}
        }
    }
}

/// An attribute that counts something, and is at least 1.
fn count(element: &BytesStart, name: &str) -> usize {
    let attribute = element.try_get_attribute(name).ok().flatten();
    attribute.map_or(1, |attribute| attribute.value.parse().unwrap_or(u32::MAX).max(1) as usize)
}
