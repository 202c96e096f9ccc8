//! A range of values along an axis, and round numbers to label it with.

use jiff::Timestamp;
use jiff::tz::{Offset, TimeZone};

use crate::figures::amount;
use crate::model::Clock;

const DAY: i64 = 86_400;
const DATE_STEPS: [i64; 16] =
    [1, 5, 15, 60, 300, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200, DAY, 2 * DAY, 7 * DAY, 28 * DAY];
/// Seconds from the Unix epoch to the first Monday, on which weekly steps then fall.
const FIRST_MONDAY: i64 = 4 * DAY;
/// On a shorter scale, the step between ticks could round to 0.
const SHORTEST: f64 = 1e-302;

#[derive(Clone, Copy, Debug)]
pub struct Scale {
    pub from: f64,
    pub to: f64,
}

pub struct Tick {
    pub at: f64,
    pub label: String,
}

impl Scale {
    /// Never empty: a single value gets some room on either side.
    pub fn covering(values: impl IntoIterator<Item = f64>) -> Self {
        let widen = |(low, high): (f64, f64), value: f64| (low.min(value), high.max(value));
        let (from, to) = values.into_iter().fold((f64::INFINITY, f64::NEG_INFINITY), widen);
        match to - from {
            length if length > SHORTEST.max(1e-9 * to.abs()) => Self { from, to },
            _ if to > 10.0 * SHORTEST => Self { from: 0.95 * to, to: 1.05 * to },
            _ => Self { from: 0.0, to: 1.0 },
        }
    }

    /// With this share more at both ends, but no negative values that it did not have.
    pub fn padded(self, share: f64) -> Self {
        let room = share * self.length();
        Self { from: (self.from - room).max(if self.from < 0.0 { f64::MIN } else { 0.0 }), to: self.to + room }
    }

    pub fn length(self) -> f64 {
        self.to - self.from
    }

    /// 0 at its start and 1 at its end.
    pub fn share(self, value: f64) -> f64 {
        (value - self.from) / self.length()
    }

    /// About `most` or fewer, at 1, 2 or 5 times a power of ten apart.
    pub fn ticks(self, most: f64) -> Vec<Tick> {
        let step = round_step(self.length() / most);
        let multiples = (self.from / step).ceil() as i64..=(self.to / step).floor() as i64;
        let decimals = (-step.log10().floor()).max(0.0) as usize;
        let label = |at: f64| if (1..=6).contains(&decimals) { format!("{at:.decimals$}") } else { amount(at) };
        multiples.map(|multiple| multiple as f64 * step).map(|at| Tick { at, label: label(at) }).collect()
    }

    /// At round times of the day on the zone's wall clock. `None` where dates cannot tell the ticks apart.
    pub fn dated_ticks(self, most: f64, clock: Clock, zone: &TimeZone) -> Option<Vec<Tick>> {
        let seconds = self.length() * clock.seconds_per_unit;
        let step = DATE_STEPS.into_iter().find(|&step| step as f64 >= seconds / most).filter(|_| seconds >= 3.0);
        let in_days = || (round_step(seconds / most / DAY as f64) as i64).checked_mul(DAY);
        let step = step.or_else(|| in_days().filter(|_| seconds > DAY as f64))?;
        // Wall-clock times are counted as if they were in UTC.
        let steps_to = |time: f64| {
            let moment = clock.moment_of(time)?;
            Some(
                (moment.as_duration().as_secs_f64() + f64::from(zone.to_offset(moment).seconds())
                    - FIRST_MONDAY as f64)
                    / step as f64,
            )
        };
        let tick = |multiple: i64| {
            let wall_time = Offset::UTC
                .to_datetime(Timestamp::from_second(multiple.checked_mul(step)?.checked_add(FIRST_MONDAY)?).ok()?);
            let moment = zone.to_timestamp(wall_time).ok()?;
            let form = match step {
                _ if seconds > 300.0 * DAY as f64 => "%-d %b %Y",
                _ if multiple * step % DAY == 0 => "%a %-d %b",
                ..60 => "%H:%M:%S",
                _ => "%a %H:%M",
            };
            Some(Tick { at: clock.time_of(moment), label: zone.to_datetime(moment).strftime(form).to_string() })
        };
        let mut ticks: Vec<Tick> = (steps_to(self.from)?.ceil() as i64..=steps_to(self.to)?.floor() as i64)
            .map(tick)
            .collect::<Option<_>>()?;
        // The times that a change of offset skips fall on later ones.
        let mut last = f64::MIN;
        ticks.retain(|tick| {
            tick.at > last && {
                last = tick.at;
                true
            }
        });
        Some(ticks)
    }
}

fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.log10().floor());
    power * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= least).unwrap_or(10.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(ticks: Vec<Tick>) -> Vec<String> {
        ticks.into_iter().map(|tick| tick.label).collect()
    }

    #[test]
    fn ticks_are_round_at_any_scale() {
        assert_eq!(labels(Scale::covering([3.0, 47.0]).ticks(5.0)), ["10", "20", "30", "40"]);
        assert_eq!(labels(Scale::covering([1.0011, 1.0039]).ticks(3.0)), ["1.002", "1.003"]);
        for values in [&[][..], &[0.0], &[1e30], &[1e-300, 2e-300], &[0.0, 5e-324]] {
            assert!((1..=6).contains(&Scale::covering(values.iter().copied()).ticks(5.0).len()), "{values:?}");
        }
    }

    #[test]
    fn dated_ticks_follow_the_wall_clock_when_it_changes() {
        let start = "2027-03-27T00:00:00+01:00".parse().unwrap();
        let clock = Clock { start, offset: Offset::constant(1), seconds_per_unit: 3600.0 };
        let ticks =
            Scale::covering([0.0, 72.0]).dated_ticks(3.0, clock, &TimeZone::get("Europe/Berlin").unwrap()).unwrap();
        assert_eq!(ticks.iter().map(|tick| tick.at).collect::<Vec<_>>(), [0.0, 24.0, 47.0, 71.0]);
        assert_eq!(ticks[2].label, "Mon 29 Mar");
    }

    #[test]
    fn dated_ticks_fall_on_round_local_times() {
        let start = "2027-03-01T07:10:00+01:00".parse().unwrap();
        let clock = Clock { start, offset: Offset::constant(1), seconds_per_unit: 60.0 };
        let ticks = Scale::covering([0.0, 1440.0]).dated_ticks(4.0, clock, &TimeZone::fixed(clock.offset)).unwrap();
        assert_eq!(ticks[0].at, 290.0);
        assert_eq!(labels(ticks), ["Mon 12:00", "Mon 18:00", "Tue 2 Mar", "Tue 06:00"]);
        assert!(
            [1e12, 1e100].iter().all(|&end| Scale::covering([0.0, end])
                .dated_ticks(4.0, clock, &TimeZone::fixed(clock.offset))
                .is_none())
        );
    }
}
