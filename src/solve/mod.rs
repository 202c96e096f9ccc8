//! Runs a request through its stages and reports on the plans. Knows no HTTP, SQL or async runtime.

mod solution;

pub use solution::*;
