//! Finds the table on each sheet, and recognises what it lists.

mod layout;
mod mapping;
mod matrix;
mod table;
mod totals;

pub use layout::{Layout, ORDER_TERMS, TIMES, recognise};
pub use mapping::{Mapping, in_option};
pub use table::{Column, Table};
