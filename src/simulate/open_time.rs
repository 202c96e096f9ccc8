//! A clock that stops while a machine is closed. On it, work ends after one addition, whatever breaks it spans.

use crate::model::{Calendar, Number};

/// Work that ends within this share of a break's start is taken to end before it.
const ROUNDING: f32 = 4e-7;

#[derive(Clone, Copy)]
struct Break {
    /// When it begins, by the wall clock and in open time.
    closes: f32,
    closes_in_open_time: f32,
    length: f32,
}

/// Where the calendar starts to repeat, this clock takes it to be open.
pub struct OpenTime {
    /// Rising, and closed by one that never comes.
    breaks: Vec<Break>,
    by_wall_time: Index,
    by_open_time: Index,
}

/// For each of some equal steps of time, how many breaks are surely over.
struct Index {
    over: Vec<u32>,
    steps_per_unit: f32,
}

impl Index {
    /// With this many steps for each break, a look-up seldom has to walk past one.
    const STEPS_PER_BREAK: usize = 4;

    fn new(ends: &[f32]) -> Self {
        let steps = Self::STEPS_PER_BREAK * ends.len();
        let steps_per_unit = ends.last().map_or(0.0, |&last| steps as f32 / last.max(1.0));
        let over = |step| ends.partition_point(|&end| ((end * steps_per_unit) as usize) < step) as u32;
        Self { over: (0..=steps).map(over).collect(), steps_per_unit }
    }

    #[inline(always)]
    fn over_at(&self, time: f32) -> usize {
        self.over[((time * self.steps_per_unit) as u32 as usize).min(self.over.len() - 1)] as usize
    }
}

impl OpenTime {
    /// `in_lanes` turns a time of the instance into one of the kernel.
    pub fn new(calendar: &Calendar, in_lanes: impl Fn(f64) -> f32) -> Self {
        let (mut breaks, mut closed) = (Vec::new(), 0.0_f64);
        for [closes, opens] in calendar.breaks().map(|window| window.map(|time| in_lanes(time).max(0.0))) {
            if closes < opens {
                let closes_in_open_time = (f64::from(closes) - closed) as f32;
                breaks.push(Break { closes, closes_in_open_time, length: opens - closes });
                closed += f64::from(opens - closes);
            }
        }
        let index = |end: fn(&Break) -> f32| Index::new(&breaks.iter().map(end).collect::<Vec<_>>());
        let by_wall_time = index(|pause| pause.closes + pause.length);
        let by_open_time = index(|pause| pause.closes_in_open_time * (1.0 + ROUNDING));
        let closes = f32::MAX / 2.0;
        breaks.push(Break { closes, closes_in_open_time: closes, length: 0.0 });
        Self { breaks, by_wall_time, by_open_time }
    }

    /// What this clock shows at a time of the wall clock.
    #[inline(always)]
    pub fn of_wall_time<N: Number<Scalar = f32>>(&self, time: N) -> N {
        let over = self.by_wall_time.over_at(time.lowest());
        let mut closed = time.constant(self.closed_in_first(over));
        for pause in &self.breaks[over..] {
            if !N::in_any(time.is_above(time.constant(pause.closes))) {
                break;
            }
            closed = closed + (time - pause.closes).at_least(time.zero()).at_most(time.constant(pause.length));
        }
        time - closed
    }

    /// The first time of the wall clock at which this clock shows `time`.
    #[inline(always)]
    pub fn to_wall_time<N: Number<Scalar = f32>>(&self, time: N) -> N {
        let over = self.by_open_time.over_at(time.lowest());
        let mut wall_time = time + self.closed_in_first(over);
        for pause in &self.breaks[over..] {
            let is_after = time.is_above(time.constant(pause.closes_in_open_time * (1.0 + ROUNDING)));
            if !N::in_any(is_after) {
                break;
            }
            wall_time = N::choose(is_after, wall_time + pause.length, wall_time);
        }
        wall_time
    }

    #[inline(always)]
    fn closed_in_first(&self, breaks: usize) -> f32 {
        breaks.checked_sub(1).map_or(0.0, |last| {
            let pause = self.breaks[last];
            pause.closes - pause.closes_in_open_time + pause.length
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::model::samples;

    proptest! {
        #![proptest_config(samples::seeded(300))]

        /// Whole numbers make much of the work end exactly at a break.
        #[test]
        fn one_addition_in_open_time_ends_work_when_the_calendar_does(
            closed in prop::collection::vec((0..60_u32, 0..9_u32), 0..8),
            from in 0..70_u32,
            work in 1..30_u32,
        ) {
            let closed: Vec<_> = closed.iter().map(|&(start, length)| [start, start + length].map(f64::from)).collect();
            let calendar = Calendar::without(&closed);
            let clock = OpenTime::new(&calendar, |time| time as f32);
            let end = clock.to_wall_time(clock.of_wall_time(from as f32) + work as f32);
            prop_assert_eq!(f64::from(end), calendar.after_work(from.into(), work.into()));
        }
    }
}
