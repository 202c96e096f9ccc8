//! Writes a result's schedule for spreadsheets.

mod columns;
mod delimited;
mod workbook;

pub use delimited::{schedule_csv, table_csv, unguard};
pub use workbook::{machine_sheet_name, number_of_machine_sheet, schedule_xlsx};
