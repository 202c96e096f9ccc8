//! Folds a shop's export and its events into a plain instance with `state`. All of it is a pure function of those and
//! of the present time, so neither the order in which events arrive nor a repeat can matter.

mod bookings;
mod export;
mod facts;
mod fold;
mod handover;
mod hours;
mod order;
mod records;
mod remaining;
mod standing;
mod state;
#[cfg(test)]
mod tests;
mod timescale;

pub use export::{Export, ExportSource, Prepared};
pub use facts::Floor;
pub use records::{Accuracy, JobRecord, Settlement, bookings_csv};
pub use standing::Standing;
pub use timescale::Timescale;
