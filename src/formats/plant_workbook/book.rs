//! Sheets of rows, whose columns are those that some row fills.

use jiff::civil::DateTime;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

/// A column is as wide as its header and its cells, in characters, within these bounds.
const WIDTHS: [usize; 2] = [10, 40];

pub enum Cell {
    Text(String),
    Number(f64),
    Date(DateTime),
    /// It only makes its column appear.
    Blank,
}

/// Each cell has its header.
pub type Row = Vec<(&'static str, Cell)>;

#[derive(Default)]
pub struct Book {
    /// Each with its name, and all its headers from left to right.
    sheets: Vec<(&'static str, &'static [&'static str], Vec<Row>)>,
    /// The headers that get the unit of time, and that unit.
    pub timed: &'static [&'static str],
    pub unit: Option<String>,
}

impl Book {
    /// A sheet without rows is left out.
    pub fn add(&mut self, name: &'static str, headers: &'static [&'static str], rows: Vec<Row>) {
        self.sheets.extend((!rows.is_empty()).then_some((name, headers, rows)));
    }

    pub fn save(&self, help: Option<&str>) -> Result<Vec<u8>, XlsxError> {
        let mut workbook = Workbook::new();
        if let Some(help) = help {
            workbook.add_worksheet().set_name("Read me")?.set_screen_gridlines(false).write_column(
                0,
                0,
                help.lines(),
            )?;
        }
        for (name, headers, rows) in &self.sheets {
            let is_used = |header: &&str| rows.iter().flatten().any(|cell| cell.0 == *header);
            let headers: Vec<_> = headers.iter().copied().filter(is_used).collect();
            self.write(workbook.add_worksheet().set_name(*name)?, &headers, rows)?;
        }
        workbook.save_to_buffer()
    }

    fn write(&self, sheet: &mut Worksheet, headers: &[&str], rows: &[Row]) -> Result<(), XlsxError> {
        let with_unit = |header: &&str| match self.unit.as_ref().filter(|_| self.timed.contains(header)) {
            Some(unit) => format!("{header} ({unit})"),
            None => header.to_string(),
        };
        let (titles, date_format) = (headers.iter().map(with_unit), Format::new().set_num_format("yyyy-mm-dd hh:mm"));
        let mut widths: Vec<_> = titles.clone().map(|title| title.len()).collect();
        sheet.write_row_with_format(0, 0, titles, &Format::new().set_bold())?.set_freeze_panes(1, 0)?;
        for (row, cells) in (1..).zip(rows) {
            for (header, cell) in cells {
                let index = headers.iter().position(|own| own == header).expect("a sheet lists all its headers");
                let (column, width) = (index as u16, &mut widths[index]);
                match cell {
                    Cell::Text(text) => {
                        *width = sheet.write_string(row, column, text).map(|_| text.chars().count())?.max(*width)
                    }
                    Cell::Number(number) => _ = sheet.write_number(row, column, *number)?,
                    Cell::Date(date) => {
                        let text = date.to_string();
                        sheet.write_datetime_with_format(
                            row,
                            column,
                            ExcelDateTime::parse_from_str(&text)?,
                            &date_format,
                        )?;
                        *width = "2027-03-01 06:00".len().max(*width);
                    }
                    Cell::Blank => {}
                }
            }
        }
        (0..).zip(widths).try_for_each(|(column, width)| {
            sheet.set_column_width(column, (width + 2).clamp(WIDTHS[0], WIDTHS[1]) as f64).map(drop)
        })
    }
}
