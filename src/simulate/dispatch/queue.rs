//! The work that waits at one work centre.

use std::collections::BinaryHeap;

use super::forecast::Forecast;

/// A queue shows at most this many operations, which keeps a huge one from costing the square of its length. It is part
/// of the rule, so stored policies depend on it.
const MOST_IN_SIGHT: usize = 256;

pub const NO_FAMILY: usize = usize::MAX;

#[derive(Clone, Copy)]
pub struct Waiting {
    pub operation: usize,
    pub priority: f64,
    pub urgent_from: f64,
    /// These two repeat its step, so that a scan of the queue reads nothing else.
    pub family: usize,
    pub batch: usize,
}

#[derive(Default)]
pub struct Queue {
    pub in_sight: Vec<Waiting>,
    /// Each by its index at time 0, and then by its number from the last.
    behind: BinaryHeap<(i64, usize)>,
}

/// What the floor knows of an operation that has not been taken.
#[derive(Clone, Copy)]
pub struct Coming {
    /// How many of its leaders are not taken yet.
    pub leaders_left: u32,
    /// When its releases, predecessors and lags let it start, as expected when those had all started.
    pub arrival: Forecast,
}

impl Queue {
    /// Whether an operation that joins now has to wait out of sight.
    #[inline]
    pub fn is_full(&self) -> bool {
        self.in_sight.len() >= MOST_IN_SIGHT
    }

    pub fn put_behind(&mut self, operation: usize, first_index: f64) {
        // This is the key by which `f64::total_cmp` orders.
        let bits = first_index.to_bits() as i64;
        self.behind.push((bits ^ ((bits >> 63) as u64 >> 1) as i64, usize::MAX - operation));
    }

    /// The operation that comes into sight, if there is room for one.
    #[inline]
    pub fn next_behind(&mut self) -> Option<usize> {
        if self.is_full() { None } else { self.behind.pop().map(|(_, from_last)| usize::MAX - from_last) }
    }
}
