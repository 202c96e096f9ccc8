//! Walks a JSON value and notes every fault on the way, instead of stopping at the first.
//!
//! A reader that answers `None` for a value that is present has noted why.

mod form;
mod node;
mod objects;
mod scalars;
mod wording;

pub use form::{Field, Form, Kind, Span};
pub use node::{Node, read_document};
pub use scalars::{as_number, as_uuid};
pub use wording::{closest, one_of, quoted};
