//! The move on one machine: a run of operations overtakes the run that is next at the front.

use rand::prelude::*;

use super::estimate::{Estimator, Placed, change_cost};
use super::front::Front;
use crate::algorithms::control::Random;
use crate::model::Number;
use crate::simulate::Width;

/// The most operations that are overtaken, and that overtake. Longer moves are seldom taken, and cost more to estimate.
const MOST_OVERTAKEN: usize = 24;
const MOST_OVERTAKING: usize = 8;
/// The most operations, or runs of one family, that a move takes beyond its first.
const MOST_FURTHER: usize = MOST_OVERTAKING - 2;
/// On a machine with setups, the share of moves that keep runs of one family together.
const FAMILY_SHARE: f32 = 0.4;
/// In typical durations. Shorter setups are not worth moves of their own, unless the objective counts them.
const SLIGHT_SETUP: f32 = 0.01;
/// An operation may overtake if it arrives within this many typical durations after the overtaken one would end.
const LONGEST_WAIT: f32 = 2.0;

#[derive(Default)]
pub struct Reorder {
    /// The overtaken operations, and after them those that overtake.
    window: [Placed; MOST_OVERTAKEN + MOST_OVERTAKING],
    length: usize,
    /// The node after the window.
    then: u32,
}

impl Reorder {
    /// Tries one move against `first`, which must be ready and next on its machine.
    #[inline(always)]
    pub fn try_move<W: Width, const PLANT: bool>(
        &mut self,
        front: &mut Front<W, PLANT>,
        first: u32,
        estimator: Estimator,
        random: &mut Random,
    ) {
        let (machine, dice) = (front.node(first).option.machine as usize, random.next_u64());
        let [kind, side, ..] = dice.to_le_bytes();
        (self.length, self.then) = (0, first);
        self.extend(front);
        let setups_matter = front.tables.setup_weight > 0.0
            || (PLANT && front.tables.has_own_setups)
            || front.tables.machines[machine].longest_setup > SLIGHT_SETUP * front.tables.typical_duration;
        let is_by_family = setups_matter && f32::from(kind) < 256.0 * FAMILY_SHARE;
        // Each further operation, or run of one family, makes a move half as likely.
        let further = ((dice >> 16) | 1 << MOST_FURTHER).trailing_zeros() as usize;
        let most_overtaking = if is_by_family {
            self.take_runs(front, machine, side & 1 == 0, further);
            if side & 6 == 0 { 1 } else { MOST_OVERTAKING }
        } else if side & 1 == 0 {
            while self.length <= further && front.is_operation(self.then) {
                self.extend(front);
            }
            1
        } else {
            1 + further
        };
        let overtaken = self.length;
        self.take_overtaking(front, most_overtaking, is_by_family);
        let (slow, fast) = self.window[..self.length].split_at(overtaken);
        if fast.is_empty() {
            return;
        }
        let rise = estimator.rise_of_rotation(front, &self.window[..self.length], overtaken, self.then)
            + change_cost(front, slow).min(change_cost(front, fast));
        if estimator.accepts(rise, random) {
            self.make(front, overtaken, estimator);
        }
    }

    #[inline(always)]
    fn extend<W: Width, const PLANT: bool>(&mut self, front: &Front<W, PLANT>) {
        let node = front.node(self.then);
        self.window[self.length] = (self.then, node.option);
        (self.length, self.then) = (self.length + 1, node.next);
    }

    /// Takes all that stands before the next operation for which the machine is set up already, if `continues_family`
    /// and the first is not one. Otherwise it takes the first operation's run of one family, and `further` runs more.
    #[inline(always)]
    fn take_runs<W: Width, const PLANT: bool>(
        &mut self,
        front: &Front<W, PLANT>,
        machine: usize,
        continues_family: bool,
        mut further: usize,
    ) {
        let set_up_for = front.node(front.last_on(machine)).family;
        let mut family = front.node(self.window[0].0).family;
        let continues_family = continues_family && family != set_up_for;
        while self.length < MOST_OVERTAKEN && front.is_operation(self.then) {
            let next = front.node(self.then).family;
            if continues_family {
                if next == set_up_for && self.arrives_by(front, self.first_end(front)) {
                    return;
                }
            } else if next != family {
                let Some(fewer) = further.checked_sub(1) else { return };
                (family, further) = (next, fewer);
            }
            self.extend(front);
        }
    }

    /// Takes up to `most` operations, as long as their jobs arrive in time to keep the machine busy.
    #[inline(always)]
    fn take_overtaking<W: Width, const PLANT: bool>(
        &mut self,
        front: &Front<W, PLANT>,
        most: usize,
        of_one_family: bool,
    ) {
        let (mut time, family) = (self.first_end(front), front.node(self.then).family);
        for _ in 0..most {
            let node = front.node(self.then);
            if !self.arrives_by(front, time) || (of_one_family && node.family != family) {
                return;
            }
            time += front.tables.mean_durations[node.option.duration as usize];
            self.extend(front);
        }
    }

    /// An operation that arrives much later than this would only make the machine wait.
    #[inline(always)]
    fn first_end<W: Width, const PLANT: bool>(&self, front: &Front<W, PLANT>) -> f32 {
        front.node(self.window[0].0).time + LONGEST_WAIT * front.tables.typical_duration
    }

    #[inline(always)]
    fn arrives_by<W: Width, const PLANT: bool>(&self, front: &Front<W, PLANT>, time: f32) -> bool {
        front.is_operation(self.then) & time.is_above(front.node(front.node(self.then).job_before).time)
    }

    /// The move is dropped if it would break a hold or cause a deadlock.
    #[inline(always)]
    fn make<W: Width, const PLANT: bool>(&self, front: &mut Front<W, PLANT>, overtaken: usize, estimator: Estimator) {
        let (slow, fast) = self.window[..self.length].split_at(overtaken);
        let (first, machine) = (slow[0].0, slow[0].1.machine as usize);
        let has_pin = |run: &[Placed]| run.iter().any(|&(operation, _)| front.node(operation).is_pinned);
        if front.node(first).is_fixed || (has_pin(fast) && has_pin(slow)) {
            return;
        }
        for &(operation, _) in fast {
            while !front.is_ready(operation) {
                if !front.pull(front.node(operation).job_before, machine) {
                    return;
                }
            }
        }
        front.put_next(machine, fast, first);
        front.link(machine, slow[overtaken - 1].0, self.then);
        for &(operation, _) in slow[1..].iter().rev() {
            front.renew_float(operation, estimator.softness, 0.0);
        }
    }
}
