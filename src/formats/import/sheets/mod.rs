//! From the bytes of files to grids of cells.

mod archive;
mod delimited;
mod files;
mod grid;
mod ods;
mod sheet;
mod text;
mod xls;
mod xlsx;

pub use files::{Upload, is_binary, read_sheets};
pub use sheet::{Cell, Place, Row, Sheet, letters};
pub use text::{Text, decode, json_as_utf8};
