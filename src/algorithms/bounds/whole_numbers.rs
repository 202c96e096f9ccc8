//! Where all durations and releases are whole numbers, so is the makespan, and a lower bound on it may be rounded up.

use crate::model::Feature::{Calendars, ChargeForChange, Deterioration, Holds, Setups};
use crate::model::Features;

pub const HANDLES: Features =
    Features::CHAIN_SHOPS.without(&[Setups, Calendars, Deterioration, Holds, ChargeForChange]);

/// A bound that is above a whole number by this share is that number with a rounding error.
const ROUNDING: f64 = 1e-14;

pub fn round_up(makespan: f64, durations: &[f64], releases: &[f64]) -> f64 {
    let are_whole = durations.iter().chain(releases).all(|time| time.fract() == 0.0);
    if are_whole { (makespan * (1.0 - ROUNDING)).ceil() } else { makespan }
}
