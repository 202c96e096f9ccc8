//! When each machine next chooses its work: a tournament tree, which finds the earliest without a branch.

/// Machines that wait for one resource are all put off whenever one of them gets it. This keeps that from costing the
/// square of their number.
pub const MOST_DELAYS_PER_OPERATION: usize = 40;

/// In typical durations: how long a free unit may wait for more urgent work.
const LONGEST_TURN_DELAY: f32 = 0.3;
/// The urgency at which three quarters of that are gone.
const HIGH_URGENCY: f32 = 8.0;

/// How long, in typical durations, work lets others go first at a resource. It falls as the logarithm `urgency` rises.
#[inline]
pub fn turn_delay(urgency: f32) -> f32 {
    LONGEST_TURN_DELAY * (0.5 - 0.5 * urgency / (HIGH_URGENCY + urgency.abs()))
}

pub struct Agenda {
    /// The leaves are the second half. A key is a time's bits above a machine's number, since times are not negative
    /// and so order as their bits do.
    keys: Vec<u64>,
}

impl Agenda {
    pub fn new(machines: usize) -> Self {
        Self { keys: vec![u64::MAX; 2 * machines.next_power_of_two()] }
    }

    pub fn clear(&mut self) {
        self.keys.fill(u64::MAX);
    }

    /// `None` if no machine has a finite time.
    #[inline(always)]
    pub fn earliest(&self) -> Option<(f32, usize)> {
        let time = f32::from_bits((self.keys[1] >> 32) as u32);
        time.is_finite().then_some((time, self.keys[1] as u32 as usize))
    }

    #[inline(always)]
    pub fn set(&mut self, machine: usize, time: f32) {
        let (mut place, mut key) =
            (self.keys.len() / 2 + machine, u64::from(time.abs().to_bits()) << 32 | machine as u64);
        self.keys[place] = key;
        while place > 1 {
            key = key.min(self.keys[place ^ 1]);
            place /= 2;
            self.keys[place] = key;
        }
    }
}
