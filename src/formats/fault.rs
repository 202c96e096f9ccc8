//! What is wrong with a document, and where.

use std::fmt;

use serde::Serialize;
use utoipa::ToSchema;

/// One thing that is wrong with a document.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, ToSchema)]
pub struct Fault {
    /// A JSON Pointer to the value at fault, or to where a missing one belongs.
    pub pointer: String,
    /// A stable name for the kind of fault, such as `unknown_machine`.
    pub code: String,
    /// The cause and the remedy.
    pub detail: String,
}

/// All that is wrong with a document. Never empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Faults(pub Vec<Fault>);

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if !self.pointer.is_empty() {
            write!(out, "{}: ", self.pointer.escape_debug())?;
        }
        out.write_str(&self.detail)
    }
}

impl fmt::Display for Faults {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let lines: Vec<_> = self.0.iter().map(Fault::to_string).collect();
        out.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for Faults {}
