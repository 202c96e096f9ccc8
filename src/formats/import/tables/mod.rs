//! Finds the table on each sheet, and recognises what it lists.

mod layout;
mod mapping;
mod matrix;
mod role_sets;
mod table;
mod totals;

pub use layout::{Layout, recognise};
pub use mapping::{Mapping, in_option};
pub use role_sets::{ORDER_TERMS, TIMES};
pub use table::{Column, Table};
