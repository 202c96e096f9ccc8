//! Ties an instance's times to dates.

use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};

#[derive(Clone, Copy, Debug)]
pub struct Clock {
    /// The moment that is time 0, and the offset that it was written in.
    pub start: Timestamp,
    pub offset: Offset,
    pub seconds_per_unit: f64,
}

impl Clock {
    pub fn time_of(&self, moment: Timestamp) -> f64 {
        moment.duration_since(self.start).as_secs_f64() / self.seconds_per_unit
    }

    /// To the millisecond. `None` after the year 9999.
    pub fn moment_of(&self, time: f64) -> Option<Timestamp> {
        self.start.checked_add(SignedDuration::from_millis((time * self.seconds_per_unit * 1e3).round() as i64)).ok()
    }

    /// The same in RFC 3339.
    pub fn date_of(&self, time: f64) -> Option<String> {
        let moment = self.moment_of(time)?;
        Some(if self.offset.is_zero() {
            moment.to_string()
        } else {
            moment.display_with_offset(self.offset).to_string()
        })
    }
}
