//! How sharply a price rises near a deadline. See [`super::floats`].

use crate::model::Number;
use crate::simulate::Width;

/// The scale of time over which a price doubles.
#[derive(Clone, Copy)]
pub struct Softness {
    pub time: f32,
    pub doublings_per_time: f32,
}

impl Softness {
    pub fn new(time: f32) -> Self {
        Self { time, doublings_per_time: time.recip() }
    }

    /// The price at `excess` past a deadline, where it is 1.
    #[inline(always)]
    pub fn price<W: Width>(self, excess: W::Number) -> W::Number {
        W::exp2(excess * self.doublings_per_time)
    }

    /// How far the soft maximum of two times lies above the true one. This parabola is close to
    /// `time` × log₂(1 + 2^(−|difference| / `time`)), and far cheaper.
    #[inline(always)]
    pub fn overshoot<W: Width>(self, difference: W::Number) -> W::Number {
        let distance = difference.at_least(difference.zero() - difference);
        let nearness = (distance * (-0.25 * self.doublings_per_time) + 1.0).at_least(distance.zero());
        nearness * nearness * self.time
    }
}
