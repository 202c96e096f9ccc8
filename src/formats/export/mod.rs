//! Writes a result's schedule for spreadsheets.

mod columns;
mod delimited;
mod work_lists;
mod workbook;

pub use delimited::{schedule_csv, table_csv, unguard};
pub use work_lists::{WORK_LIST_HEADERS, work_lists, work_lists_xlsx};
pub use workbook::{machine_sheet_name, number_of_machine_sheet, schedule_xlsx};
