//! A machine's calendar in lanes. Scenarios lie close together, so all lanes walk the same few breaks.

use fearless_simd::{Simd, f32x16, prelude::*};

use crate::model::Calendar;

/// Work that ends within this share of a break's start is taken to end before it.
const ROUNDING: f32 = 4e-7;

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

    #[inline(always)]
    fn not_over<S: Simd>(&self, time: f32x16<S>) -> &[[f32; 2]] {
        let step = ((time.reduce_min() * self.steps_per_unit) as usize).min(self.first_in_step.len() - 1);
        &self.windows[self.first_in_step[step] as usize..]
    }

    /// [`Calendar::after_work`]
    #[inline(always)]
    pub fn after_work<S: Simd>(&self, time: f32x16<S>, work: f32x16<S>) -> f32x16<S> {
        let mut end = time + work;
        for &[closes, opens] in self.not_over(time) {
            let reaches = end.simd_gt(closes + closes.abs() * ROUNDING);
            let is_inside = time.simd_ge(closes);
            if !(reaches | is_inside).any_true() {
                break;
            }
            let pause = (-time.max(closes) + opens).max(0.0);
            end = ((reaches | is_inside) & work.simd_gt(0.0)).select(end + pause, end);
        }
        end
    }

    /// [`Calendar::next_open`]
    #[inline(always)]
    pub fn next_open<S: Simd>(&self, mut time: f32x16<S>) -> f32x16<S> {
        for &[closes, opens] in self.not_over(time) {
            let reaches = time.simd_ge(closes - closes.abs().min(1e30) * ROUNDING);
            if !reaches.any_true() {
                break;
            }
            time = reaches.select(time.max(opens), time);
        }
        time
    }
}
