//! Finds the table on each sheet, and recognises what it lists.

mod layout;
mod mapping;
mod matrix;
mod recognition;
mod role_sets;
mod table;
mod totals;

pub use layout::Layout;
pub use mapping::{Mapping, in_option};
pub use recognition::recognise;
pub use role_sets::{ORDER_TERMS, TIMES};
pub use table::{Column, Table};
