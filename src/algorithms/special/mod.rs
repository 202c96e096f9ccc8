//! Searches for textbook cases. Each declares the features that it handles, and is never taught a new one.

pub mod beam;
pub mod flow;
pub mod loads;
pub mod pack;
pub mod serial;
pub mod sweep;
pub mod tabu;
