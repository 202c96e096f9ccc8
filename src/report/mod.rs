//! A result as HTML, for the pages and for a file that can be mailed. Knows no HTTP.

mod assets;
mod board;
pub mod changes;
mod file;
mod headline;
mod layout;
mod orders;
mod overview;
mod risk;
mod shown;
mod tables;
#[cfg(test)]
mod tests;
pub mod words;

pub use assets::{BOARD_SCRIPT, STYLE, hash_source};
pub use board::{Alternatives, board, frame};
pub use file::as_file;
pub use headline::opening_lines;
pub use layout::{document, result, warnings};
pub use orders::{order, orders};
pub use overview::{Overview, in_query, listing};
pub use risk::{costs, frontier};
pub use shown::Shown;
pub use tables::machines;
