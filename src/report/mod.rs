//! A result as HTML, for the pages and for a file that can be mailed. Knows no HTTP.

mod assets;
mod board;
mod file;
mod headline;
mod layout;
mod risk;
mod shown;
mod tables;
#[cfg(test)]
mod tests;
pub mod words;

pub use assets::{BOARD_SCRIPT, STYLE, hash_source};
pub use board::{Alternatives, board};
pub use file::as_file;
pub use layout::{document, result, warnings};
pub use risk::{costs, frontier};
pub use shown::Shown;
