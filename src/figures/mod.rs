//! Numbers and times, for people to read.

mod costs;
mod numbers;
mod times;

pub use self::costs::{CostKind, CostUnit};
pub use self::numbers::{amount, bound, count, figure, percent, six_digits};
pub use self::times::{
    HOUR, by_when, deadline, moment, own_unit, read_when, rounded_up, span, until_when, when, zone_name, zone_note,
};
