//! Reads CSV and its kin.

use super::grid::Allowance;
use super::sheet::{Cell, Row, Sheet};
use crate::formats::export::unguard;
use crate::formats::fault::Faults;
use crate::formats::import::draft::refusal;

/// On a tie the last wins: a decimal comma may stand in every row of the others.
const DELIMITERS: [u8; 4] = *b"|,;\t";
const SAMPLED_ROWS: usize = 40;

pub fn read(text: &str, allowance: &mut Allowance) -> Result<Sheet, Faults> {
    // Old Macs end lines with a carriage return alone, which would leave every row with the number 1.
    let text = &*if text.contains('\n') { text.into() } else { std::borrow::Cow::from(text.replace('\r', "\n")) };
    let declared =
        text.strip_prefix("sep=").and_then(|rest| rest.bytes().next()).filter(|byte| DELIMITERS.contains(byte));
    let delimiter = declared
        .or_else(|| DELIMITERS.into_iter().max_by_key(|&delimiter| regularity(text, delimiter)))
        .unwrap_or(b',');
    let mut sheet = Sheet { has_commas: delimiter == b',', ..Sheet::default() };
    let (mut counted, mut number) = (0, 1);
    let (mut records, mut record) = (reader(text, delimiter), csv::StringRecord::new());
    let mut next = |record: &mut _| records.read_record(record).map_err(|error| refusal("unreadable_file", error));
    if declared.is_some() {
        next(&mut record)?;
    }
    while next(&mut record)? {
        // A record's position is where the last one ended, before any empty lines.
        let from = record.position().map_or(counted, |position| position.byte() as usize);
        let start = from + text.as_bytes()[from..].iter().take_while(|byte| b"\r\n".contains(byte)).count();
        number += text.as_bytes()[counted.min(start)..start].iter().filter(|&&byte| byte == b'\n').count();
        counted = start;
        allowance.take(record.len(), size_of::<Row>())?;
        let row = Row { number, cells: record.iter().map(|field| Cell::text(unguard(field))).collect() };
        if row.filled().next().is_some() {
            sheet.rows.push(row);
        }
    }
    if swallows_rows(&text[counted..], delimiter) {
        let detail = format_args!("row {number}: a quotation mark opens a cell and never closes it; add or remove one");
        return Err(refusal("unreadable_file", detail));
    }
    Ok(sheet)
}

/// The reader takes all that follows an open quote for one cell, and so it would take a further row too.
fn swallows_rows(last_record: &str, delimiter: u8) -> bool {
    last_record.trim_end().contains('\n')
        && reader(&format!("{last_record}\nrow"), delimiter).into_records().count() == 1
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

/// How many of the first rows this delimiter splits into the same number of several fields.
fn regularity(text: &str, delimiter: u8) -> usize {
    let sample = &text[..text.floor_char_boundary(1 << 20)];
    let widths: Vec<_> =
        reader(sample, delimiter).into_records().take(SAMPLED_ROWS).flatten().map(|record| record.len()).collect();
    widths
        .iter()
        .filter(|&&width| width > 1)
        .map(|width| widths.iter().filter(|&other| other == width).count())
        .max()
        .unwrap_or(0)
}
