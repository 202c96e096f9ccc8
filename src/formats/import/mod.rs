//! Reads the files that planners and researchers have, into an instance's JSON, which the one reader of that then
//! validates.
//!
//! A table goes through `sheets` (bytes to cells), `tables` (headers to a layout), `cells` (cells to values) and
//! `plant` (values to JSON). `words` has all that depends on a language.

mod benchmarks;
mod cells;
mod draft;
mod history;
mod importer;
mod keys;
mod options;
mod plant;
mod schedule;
mod sheets;
mod spread;
mod tables;
#[cfg(test)]
mod tests;
mod words;

pub use draft::{Draft, TableRead};
pub use history::Learned;
pub use importer::{Imported, Input, as_json, import};
pub use options::ImportOptions;
pub use schedule::ScheduleTable;
pub use sheets::{Upload, json_as_utf8};
pub use tables::in_option;
pub use words::Role;
