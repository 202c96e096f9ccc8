//! The backward pass, which tells each operation what a delay would cost.
//!
//! In critical-path terms, an operation's *float* is how much later it may start without delaying any job. Here the
//! float is soft, and carries a price: a delay of x costs in proportion to 2^((x − float) / softness) per unit of
//! time. A costly job gives its last operation a negative float. Where two paths part, their prices add up, and where
//! two meet, the later one gets the larger share. One number for each operation thus sums up all jobs behind it, and
//! a move is estimated from its neighbours alone.

use rand::prelude::*;

use super::front::Front;
use super::softness::Softness;
use crate::algorithms::control::Random;
use crate::model::Number;
use crate::simulate::Width;

impl<W: Width, const PLANT: bool> Front<'_, W, PLANT> {
    /// The completion nodes must have their floats. Each other float is shifted at random, by up to half of `noise`.
    #[inline(always)]
    pub fn renew_floats(&mut self, softness: Softness, noise: f32, random: &mut Random) {
        for place in (0..self.agenda.len()).rev() {
            let shift = if noise > 0.0 { noise * (random.random::<f32>() - 0.5) } else { 0.0 };
            self.renew_float(self.agenda[place], softness, shift);
        }
    }

    #[inline(always)]
    pub fn renew_float(&mut self, operation: u32, softness: Softness, shift: f32) {
        let (width, node) = (self.width, *self.node(operation));
        for block in 0..width.blocks() {
            let own = self.times(operation, block);
            let end = width.load(&own.end);
            let job_float = if PLANT {
                self.job_float_in_plant(operation, block, softness)
            } else {
                let in_job = self.times(node.job_after, block);
                let job_lag = width.load(&in_job.job_lag);
                width.load(&in_job.float) - job_lag.at_most(job_lag.zero())
            };
            let machine_float = self.latest_start(node.next, block) - end - node.setup_after;
            let float = job_float.at_most(machine_float) - softness.overshoot::<W>(job_float - machine_float);
            // This shares the price out between the two predecessors, where each would otherwise get all of it.
            let float = float + softness.overshoot::<W>(width.load(&own.job_lag)) + shift;
            let own = self.times_mut(operation, block);
            W::store(&mut own.float, float);
            W::store(&mut own.job_deadline, end + job_float);
        }
    }

    #[inline(always)]
    pub fn latest_start(&self, node: u32, block: usize) -> W::Number {
        let times = self.times(node, block);
        self.width.load(&times.start) + self.width.load(&times.float)
    }
}
