//! The move between two machines: they trade the operations that are next at the front, or one hands some over.

use rand::prelude::*;

use super::estimate::{Estimator, Placed, change_cost};
use super::front::Front;
use crate::algorithms::control::Random;
use crate::simulate::Width;

/// How many operations a machine gives and takes, to draw from. Even trades are the most likely to pay, since they
/// keep both machines' loads.
const GIVEN: [usize; 8] = [1, 1, 1, 1, 2, 2, 3, 4];
const TAKEN: [usize; 8] = [0, 1, 1, 1, 1, 2, 2, 3];
const LONGEST_RUN: usize = 4;

/// The operations that are next on one machine, as they are and as they would be on another.
#[derive(Default)]
struct Run {
    machine: usize,
    here: [Placed; LONGEST_RUN],
    there: [Placed; LONGEST_RUN],
    length: usize,
    then: u32,
}

impl Run {
    /// Says whether all are ready and can go to `target`.
    #[inline(always)]
    fn take_next_on<W: Width, const PLANT: bool>(
        &mut self,
        front: &Front<W, PLANT>,
        machine: usize,
        length: usize,
        target: usize,
    ) -> bool {
        (self.machine, self.length, self.then) = (machine, length, front.next_on(machine));
        for place in 0..length {
            if !front.is_ready(self.then) {
                return false;
            }
            let Some(there) = front.tables.option_on(self.then as usize, target) else { return false };
            (self.here[place], self.there[place]) = ((self.then, front.node(self.then).option), (self.then, there));
            self.then = front.node(self.then).next;
        }
        true
    }
}

#[derive(Default)]
pub struct Transfer {
    runs: [Run; 2],
}

impl Transfer {
    /// Tries to give `first` to another of its machines, and says whether it did. It must be ready, flexible and next
    /// on its machine.
    #[inline(always)]
    pub fn try_move<W: Width, const PLANT: bool>(
        &mut self,
        front: &mut Front<W, PLANT>,
        first: u32,
        estimator: Estimator,
        random: &mut Random,
    ) -> bool {
        let (options, dice) = (front.tables.options_of(first as usize), random.next_u64());
        let home = front.node(first).option.machine as usize;
        let drawn = options[(((dice >> 32) * (options.len() as u64 - 1)) >> 32) as usize].machine as usize;
        let target = if drawn == home { options[options.len() - 1].machine as usize } else { drawn };
        let [given, taken, ..] = dice.to_le_bytes().map(usize::from);
        if target == home
            || !self.runs[0].take_next_on(front, home, GIVEN[given % GIVEN.len()], target)
            || !self.runs[1].take_next_on(front, target, TAKEN[taken % TAKEN.len()], home)
            || front.node(self.runs[1].then).is_fixed
        {
            return false;
        }
        let mut rise = 0.0;
        for (own, other) in self.runs.iter().zip(self.runs.iter().rev()) {
            let (leaving, arriving) = (&own.here[..own.length], &other.there[..other.length]);
            rise += estimator.rise_of_exchange(front, own.machine, [leaving, arriving], own.then)
                + change_cost(front, leaving);
        }
        if !estimator.accepts(rise, random) {
            return false;
        }
        for (own, other) in self.runs.iter().zip(self.runs.iter().rev()) {
            front.put_next(own.machine, &other.there[..other.length], own.then);
        }
        true
    }
}
