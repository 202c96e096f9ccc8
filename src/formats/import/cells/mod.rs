//! Reads the cells of a table into values, and notes every fault with its place.

mod conventions;
mod dates;
mod moments;
mod numbers;
mod opening;
mod reader;
mod reading;
mod terms;
mod times;
mod weekdays;

pub use moments::{Moment, read_date};
pub use numbers::{UNITS, seconds_in};
pub use reader::Cells;
pub use reading::{Outcome, Reading};
pub use terms::{Term, Terms};
pub use weekdays::read_weekdays;
