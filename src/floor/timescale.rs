//! Tells a shop's time.

use jiff::Timestamp;
use jiff::tz::Offset;
use serde::{Deserialize, Serialize};

use crate::formats::{LIMITS, ShopClock};
use crate::model::{Clock, Instance};

/// What is needed of an export to tell the shop's time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Timescale {
    /// `None` without dates.
    dates: Option<Dates>,
    /// The export's own present time.
    now: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Dates {
    start: Timestamp,
    offset_seconds: i32,
    seconds_per_unit: f64,
}

impl Timescale {
    pub fn of(instance: &Instance) -> Self {
        let dates = |Clock { start, offset, seconds_per_unit }| Dates {
            start,
            offset_seconds: offset.seconds(),
            seconds_per_unit,
        };
        Self { dates: instance.clock.map(dates), now: instance.now.unwrap_or(0.0) }
    }

    /// For an export that says nothing of the present time, and replaces one with the timescale `earlier`.
    pub fn after(self, earlier: Self) -> Self {
        if earlier.now > 0.0 {
            Self { now: (earlier.now + (earlier.origin() - self.origin())).max(0.0), ..self }
        } else {
            self
        }
    }

    pub fn clock(self) -> Option<Clock> {
        let Dates { start, offset_seconds, seconds_per_unit } = self.dates?;
        Some(Clock { start, offset: Offset::from_seconds(offset_seconds).ok()?, seconds_per_unit })
    }

    /// The seconds in a unit.
    pub fn unit(self) -> Option<f64> {
        self.dates.map(|dates| dates.seconds_per_unit)
    }

    /// Time 0 as a moment: in the shop's unit since 1970, which lets times be compared across exports.
    pub fn origin(self) -> f64 {
        self.dates.map_or(0.0, |dates| dates.start.as_millisecond() as f64 / 1e3 / dates.seconds_per_unit)
    }

    /// `latest` is the time of the latest event. The real time is rounded up to the second, so that answers can be shared.
    pub fn now(self, clock: ShopClock, latest: f64, real_time: Timestamp) -> f64 {
        let wall = self
            .dates
            .filter(|_| clock == ShopClock::Wall)
            .map(|dates| real_time.duration_since(dates.start).as_secs_f64().ceil() / dates.seconds_per_unit);
        wall.unwrap_or(latest).max(self.now).min(LIMITS.time)
    }
}
