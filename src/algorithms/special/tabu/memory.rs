//! Which operations may not get back ahead of which, and for how long.

use rand::prelude::*;

use crate::algorithms::chains::AFTER;
use crate::algorithms::control::Random;

/// Few pairs are forbidden at a time, so a small hashed table serves any shop. A collision forbids one move too many.
const SLOT_BITS: u32 = 13;

/// Steps for which a move stays forbidden, on average, before the shape of the shop adds to it.
const TENURE: u64 = 5;
/// An operation that has changed machines stays for this many steps more.
const TRANSFER_TENURE: u64 = 4;

pub struct Memory {
    forbidden_until: Vec<u64>,
    step: u64,
    tenure: u64,
}

impl Memory {
    pub fn new(jobs_per_machine: usize) -> Self {
        let tenure = TENURE + jobs_per_machine.min(20) as u64;
        Self { forbidden_until: vec![0; 1 << SLOT_BITS], step: 0, tenure }
    }

    /// Whether `operation` may not come to lie on `side` of the `passed`.
    pub fn forbids(&self, operation: usize, side: usize, passed: &[usize]) -> bool {
        passed.iter().any(|&other| self.forbidden_until[slot(operation, side, other)] > self.step)
    }

    /// Lets a step pass in which no move was possible.
    pub fn wait(&mut self) {
        self.step += 1;
    }

    pub fn forbids_transfer(&self, operation: usize) -> bool {
        self.forbidden_until[slot(operation, AFTER, operation)] > self.step
    }

    pub fn forbid_transfer(&mut self, operation: usize, random: &mut Random) {
        self.forbidden_until[slot(operation, AFTER, operation)] = self.step_on(self.tenure + TRANSFER_TENURE, random);
    }

    pub fn forbid_return(&mut self, operation: usize, side: usize, passed: &[usize], random: &mut Random) {
        let until = self.step_on(self.tenure, random);
        passed.iter().for_each(|&other| self.forbidden_until[slot(operation, 1 - side, other)] = until);
    }

    /// Counts a step, and draws the one at which its ban ends.
    fn step_on(&mut self, tenure: u64, random: &mut Random) -> u64 {
        self.step += 1;
        self.step + random.random_range(tenure / 2..=tenure * 3 / 2)
    }
}

fn slot(operation: usize, side: usize, other: usize) -> usize {
    let (earlier, later) = if side == AFTER { (other, operation) } else { (operation, other) };
    (((earlier as u64) << 20 | later as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - SLOT_BITS)) as usize
}
