//! Writes a result's schedule for spreadsheets.

mod columns;
mod delimited;
mod workbook;

pub use delimited::{schedule_csv, unguard};
pub use workbook::schedule_xlsx;
