//! The work that waits at one work centre.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use crate::simulate::Family;

/// A machine ranks at most this many operations for each choice, which keeps a huge queue from costing the square of
/// its length. The others wait in the order of the rank that they would have without a setup.
pub const MOST_IN_SIGHT: usize = 200;

#[derive(Clone, Copy)]
pub struct Waiting {
    pub operation: u32,
    pub family: Family,
    /// Whether every machine of the work centre can do it, in the same time and at the same cost.
    pub suits_all_alike: bool,
    /// When its job arrives, and when its slack runs out, in shop time.
    pub arrives: f32,
    pub urgent_from: f32,
    /// Its index once the slack has run out, and without a setup or idle time.
    pub top_index: f32,
    /// Its index at time 0, by which it waits out of sight.
    pub first_index: f32,
}

#[derive(Default)]
pub struct Queue {
    pub in_sight: Vec<Waiting>,
    out_of_sight: BinaryHeap<Waiting>,
}

impl Queue {
    /// Says whether the operation is in sight.
    #[inline(always)]
    pub fn push(&mut self, waiting: Waiting) -> bool {
        let has_room = self.in_sight.len() < MOST_IN_SIGHT;
        if has_room {
            self.in_sight.push(waiting)
        } else {
            self.out_of_sight.push(waiting)
        }
        has_room
    }

    /// Returns the operation that comes into sight in its place.
    #[inline(always)]
    pub fn remove(&mut self, place: usize) -> Option<Waiting> {
        self.in_sight.swap_remove(place);
        let next = self.out_of_sight.pop()?;
        self.in_sight.push(next);
        Some(next)
    }
}

impl Ord for Waiting {
    fn cmp(&self, other: &Self) -> Ordering {
        self.first_index.total_cmp(&other.first_index)
    }
}

impl PartialOrd for Waiting {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Waiting {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Waiting {}
