//! Decides when a lease that has run out means that its worker is gone.
//!
//! In an outage every lease runs out, though its worker solves on. So a process takes jobs over only when it has itself
//! been in touch with the database for a while, in which a live worker would have renewed.

use std::time::{Duration, SystemTime};

/// The while, unless the lease is shorter.
const SETTLING: Duration = Duration::from_secs(5);
/// A longer pause between two looks means that this process was frozen, or its machine asleep.
const LONGEST_PAUSE: Duration = Duration::from_secs(3);

/// Goes by the wall clock, since the monotonic one may stand still in sleep.
pub struct Contact {
    settling: Duration,
    /// The first and the last of an unbroken run of answers.
    span: Option<(SystemTime, SystemTime)>,
}

impl Contact {
    pub fn new(lease: Duration) -> Self {
        Self { settling: lease.min(SETTLING), span: None }
    }

    pub fn note(&mut self, answered: bool, now: SystemTime) {
        self.span = answered.then(|| (self.span.map_or(now, |(first, _)| first), now));
    }

    /// Call it just before each look at the queue.
    pub fn may_take_over(&mut self, now: SystemTime) -> bool {
        self.span = self.span.filter(|&(_, last)| now.duration_since(last).is_ok_and(|pause| pause <= LONGEST_PAUSE));
        self.span.is_some_and(|(first, _)| now >= first + self.settling)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Looks at each of `seconds`, and returns those at which it would take over.
    fn takeovers(seconds: impl Iterator<Item = u64>, fails_at: u64) -> Vec<u64> {
        let mut contact = Contact::new(Duration::from_secs(2));
        let look = |&second: &u64| {
            let now = SystemTime::UNIX_EPOCH + Duration::from_secs(second);
            let may = contact.may_take_over(now);
            contact.note(second != fails_at, now);
            may
        };
        seconds.filter(look).collect()
    }

    #[test]
    fn takeovers_wait_after_a_start_an_outage_and_a_freeze() {
        assert_eq!(takeovers(0..8, 3), [2, 3, 6, 7]);
        assert_eq!(takeovers((0..3).chain(60..64), u64::MAX), [2, 62, 63]);
    }
}
