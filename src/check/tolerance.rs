//! How far two computations of one time may differ.

/// A share of the largest time involved. The simulation lets work overrun a shift by 1e-12 of its end, and sums of
/// open time over years of shifts lose about as much again, so this leaves a margin of fifty times.
const ROUNDING: f64 = 1e-10;

/// The rounding error that is allowed in a result which is computed from times up to `magnitude`.
pub fn tolerance(magnitude: f64) -> f64 {
    ROUNDING * magnitude.abs()
}

pub fn is_at_or_after(time: f64, earliest: f64) -> bool {
    time >= earliest - tolerance(earliest)
}
