//! A machine's calendar in lanes. Scenarios lie close together, so all lanes walk the same few breaks.

use super::timing::Hours;
use crate::model::{Calendar, Number, Pause};

/// Work that ends within this share of a break's start is taken to end before it.
const ROUNDING: f32 = 4e-7;

/// Unattended work that has to start before a break does so by this share of its length.
const HEAD_START: f32 = 0.01;

pub struct Breaks {
    /// Rising, and closed by one that never comes. Where the calendar starts to repeat, lanes take it to be open.
    windows: Vec<[f32; 2]>,
    /// For each of some equal steps of time, the first break that may not be over.
    first_in_step: Vec<u32>,
    steps_per_unit: f32,
}

impl Breaks {
    pub fn new(calendar: &Calendar, in_lanes: impl Fn(f64) -> f32) -> Self {
        let mut windows: Vec<_> =
            calendar.breaks().map(|window| window.map(&in_lanes)).filter(|window| window[1] > 0.0).collect();
        let steps = 2 * windows.len();
        let steps_per_unit = windows.last().map_or(0.0, |last| steps as f32 / last[1]);
        let first =
            |step: usize| windows.partition_point(|window| ((window[1] * steps_per_unit) as usize) < step) as u32;
        let first_in_step = (0..=steps).map(first).collect();
        windows.push([f32::INFINITY; 2]);
        Self { windows, first_in_step, steps_per_unit }
    }

    /// The latest start from which `work` is done by `end`. It may lie before time 0.
    pub fn last_start(&self, end: f32, mut work: f32, pause: Pause) -> f32 {
        let begun_before = |time: f32| &self.windows[..self.windows.partition_point(|window| window[0] < time)];
        if pause == Pause::Unattended {
            let closed = begun_before((end - work).next_up()).last().filter(|window| end - work < window[1]);
            return closed.map_or(end - work, |window| window[0] - HEAD_START * work);
        }
        let mut time = end;
        for &[closes, opens] in begun_before(end).iter().rev() {
            if time - opens >= work {
                break;
            }
            if pause == Pause::Resume {
                work -= (time - opens).max(0.0);
            }
            time = closes;
        }
        time - work
    }

    #[inline(always)]
    fn not_over(&self, time: f32) -> &[[f32; 2]] {
        let step = ((time * self.steps_per_unit) as usize).min(self.first_in_step.len() - 1);
        &self.windows[self.first_in_step[step] as usize..]
    }
}

impl<N: Number<Scalar = f32>> Hours<N> for &Breaks {
    /// A test would cost as much as the walk that it saves.
    #[inline(always)]
    fn never_pauses(self, _: N, _: N) -> bool {
        false
    }

    #[inline(always)]
    fn opening(self, mut time: N) -> N {
        for &[closes, opens] in self.not_over(time.lowest()) {
            let reaches = time.is_at_least(time.constant(closes - closes.abs().min(1e30) * ROUNDING));
            if !N::in_any(reaches) {
                break;
            }
            time = N::choose(reaches, time.at_least(time.constant(opens)), time);
        }
        time
    }

    #[inline(always)]
    fn end_of_work(self, time: N, work: N) -> N {
        let mut end = time + work;
        for &[closes, opens] in self.not_over(time.lowest()) {
            let reaches = end.is_above(time.constant(closes + closes.abs() * ROUNDING));
            let pauses = reaches | time.is_at_least(time.constant(closes));
            if !N::in_any(pauses) {
                break;
            }
            let pause = (time.constant(opens) - time.at_least(time.constant(closes))).at_least(time.zero());
            end = N::choose(pauses & work.is_above(time.zero()), end + pause, end);
        }
        end
    }

    #[inline(always)]
    fn first_fit(self, mut time: N, work: f32) -> N {
        for &[closes, opens] in self.not_over(time.lowest()) {
            let reaches = (time + work).is_above(time.constant(closes + closes.abs() * ROUNDING));
            if work <= 0.0 || !N::in_any(reaches) {
                break;
            }
            time = N::choose(reaches, time.at_least(time.constant(opens)), time);
        }
        time
    }
}
