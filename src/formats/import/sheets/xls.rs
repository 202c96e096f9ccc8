//! Reads the sheets of an xls workbook, Excel's format until 2003.

use std::io::{Cursor, Read};

use calamine::{Data, Reader, Xls, XlsError, XlsOptions};

use super::grid::{Allowance, Grid, damaged, too_many_cells};
use super::sheet::Sheet;
use crate::formats::fault::Faults;
use crate::formats::import::draft::refusal;

/// The types of the records for the table of shared texts, for its continuation, and for a cell that names such a text.
const SHARED_TEXTS: u16 = 0x00FC;
const CONTINUATION: u16 = 0x003C;
const TEXT_CELL: u16 = 0x00FD;
/// A text's flags: it has two bytes a character, phonetic data, or runs of formatting.
const IS_WIDE: usize = 1;
const HAS_PHONETICS: usize = 4;
const HAS_RUNS: usize = 8;

pub fn read(bytes: &[u8], allowance: &mut Allowance) -> Result<Vec<Sheet>, Faults> {
    let stream = workbook_stream(bytes).ok_or_else(|| {
        refusal("unreadable_file", "this Office file is encrypted or no workbook; save it as a plain xlsx or as CSV")
    })?;
    allowance.clone().take(0, characters_in_cells(&stream))?;
    let mut options = XlsOptions::default();
    options.max_cells = allowance.cells_left() * size_of::<super::Cell>() / size_of::<Data>();
    let mut workbook = Xls::new_with_options(Cursor::new(bytes), options).map_err(|error| match error {
        XlsError::CellLimitExceeded { .. } => too_many_cells(),
        error => damaged(error),
    })?;
    let mut sheets = Vec::new();
    for name in workbook.sheet_names() {
        let mut grid = Grid::of_range(&workbook.worksheet_range(&name).map_err(damaged)?, allowance)?;
        grid.fill_merged(&workbook.merge_cells_by_sheet_name(&name).map_err(damaged)?)?;
        sheets.extend(grid.into_sheet(name));
    }
    Ok(sheets)
}

fn workbook_stream(bytes: &[u8]) -> Option<Vec<u8>> {
    let (mut file, mut stream) = (cfb::CompoundFile::open(Cursor::new(bytes)).ok()?, Vec::new());
    let name = ["/Workbook", "/Book"].into_iter().find(|name| file.is_stream(name))?;
    file.open_stream(name).ok()?.take(bytes.len() as u64).read_to_end(&mut stream).ok()?;
    Some(stream)
}

/// calamine copies a shared text into every cell that names it, and sets no limit on that.
fn characters_in_cells(mut stream: &[u8]) -> usize {
    let mut records = Vec::new();
    while let Some((kind, length)) = take(&mut stream, 2).zip(take(&mut stream, 2))
        && let Some(body) = stream.split_off(..length)
    {
        records.push((kind as u16, body));
    }
    let table = records.iter().rposition(|record| record.0 == SHARED_TEXTS).map_or(&[][..], |first| &records[first..]);
    let continued = table.iter().skip(1).take_while(|record| record.0 == CONTINUATION).count();
    let lengths = text_lengths(table.iter().take(1 + continued).map(|record| record.1));
    let cells = records.iter().filter(|record| record.0 == TEXT_CELL);
    cells.filter_map(|record| lengths.get(take(&mut record.1.get(6..)?, 4)?)).sum()
}

fn text_lengths<'a>(mut records: impl Iterator<Item = &'a [u8]>) -> Vec<usize> {
    let mut record = records.next().and_then(|first| first.get(8..)).unwrap_or_default();
    let mut next_length = || {
        if record.is_empty() {
            record = records.next()?;
        }
        let (length, mut flags) = take(&mut record, 2).zip(take(&mut record, 1))?;
        let runs = if flags & HAS_RUNS > 0 { take(&mut record, 2)? } else { 0 };
        let mut trailer = 4 * runs + if flags & HAS_PHONETICS > 0 { take(&mut record, 4)? } else { 0 };
        let mut left = length;
        // Characters that go on in the next record are preceded there by their width.
        while record.split_off(..left << (flags & IS_WIDE)).is_none() {
            left -= record.len() >> (flags & IS_WIDE);
            record = records.next()?;
            flags = take(&mut record, 1)?;
        }
        while record.split_off(..trailer).is_none() {
            trailer -= record.len();
            record = records.next()?;
        }
        Some(length)
    };
    std::iter::from_fn(&mut next_length).collect()
}

/// Takes a little-endian number of `width` bytes from the front.
fn take(bytes: &mut &[u8], width: usize) -> Option<usize> {
    Some(bytes.split_off(..width)?.iter().rev().fold(0, |number, &byte| number << 8 | usize::from(byte)))
}
