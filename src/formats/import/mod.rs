//! Reads the files that planners and researchers have. Each reader writes an instance's JSON, which the one reader of
//! that then validates.

mod actuals;
mod benchmarks;
mod cells;
mod dates;
mod delimited;
mod detect;
mod draft;
mod headers;
mod matrices;
mod numbers;
mod options;
mod routings;
mod schedule;
mod sheet;
mod spellings;
mod spread;
mod table;
mod terms;
#[cfg(test)]
mod tests;
mod text;
mod workbook;

pub use actuals::apply_actuals;
pub use detect::{Content, as_json, read_content};
pub use draft::Draft;
pub use options::ImportOptions;
pub use schedule::read_schedule;
pub use text::json_as_utf8;
