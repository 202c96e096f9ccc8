//! The documents that come in and go out, with their validation.

mod export;
mod fault;
mod hosts;
mod import;
mod json;
mod limits;
mod plant_workbook;

pub use export::{WORK_LIST_HEADERS, schedule_csv, schedule_xlsx, table_csv, work_lists, work_lists_xlsx};
pub use fault::{Fault, Faults};
pub use hosts::CallbackHosts;
pub use import::{
    Draft, ImportOptions, Imported, Input, Learned, Role, ScheduleTable, TableRead, Upload, as_json, import, in_option,
    json_as_utf8,
};
pub use json::*;
pub use limits::{LIMITS, Limits};
pub use plant_workbook::{plant_workbook, template};
