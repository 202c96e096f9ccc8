//! The sets of roles that several layouts share.

use crate::formats::import::words::{Role, Role::*};

/// A table of routings needs one of these.
pub const TIMES: [Role; 8] = [Duration, RunTime, PerPiece, Scenario, Mean, Max, Planned, Actual];
/// These describe an order as a whole.
pub const ORDER_TERMS: [Role; 11] =
    [Part, Quantity, Release, Due, Priority, Weight, EarlinessWeight, Deterioration, Family, Parent, Json];
pub const OWNERS: [Role; 2] = [Job, Part];
pub const LABELS: [Role; 2] = [Step, Operation];
pub const PLACES: [Role; 2] = [Machine, Group];
