//! Holds back the last operations of early jobs.
//!
//! A backward pass finds how late each operation may be without taking any job past its *target*, which is its due date
//! unless a search has shifted it.

use super::{Player, Slot};
use crate::model::{During, Pause};
use crate::simulate::breaks::Breaks;

/// Times that are whole multiples of this are exact in 32 bits. Others are brought forward by the share after it, so
/// that rounding does not take work past a closing or a due date.
const EXACT_STEP: f64 = 0.125;
const ROUNDING: f32 = 1e-6;

/// By when an operation must have reached each of its times.
#[derive(Clone, Copy)]
struct Deadlines {
    setup_end: f32,
    handover: f32,
    end: f32,
}

impl Player<'_> {
    /// Plays a whole list from the start, and holds work back if the objective allows. `shifts` is empty, or has for
    /// each job how far its target lies after its due date.
    pub fn play_whole(&mut self, slots: &[Slot], shifts: &[f32]) {
        if self.plant.holds_back {
            for (placing, operation) in self.placings.iter_mut().zip(&self.plant.operations) {
                placing.timing.not_before = operation.pinned_at.unwrap_or(0.0);
            }
            let in_lanes = std::mem::take(&mut self.in_lanes);
            self.restart();
            self.play(slots);
            self.in_lanes = in_lanes;
            self.hold_back(slots, shifts);
        }
        self.restart();
        self.play(slots);
    }

    /// The operations that are held back, with their times in the instance's unit.
    pub(super) fn held_back(&self) -> impl Iterator<Item = (usize, f64)> {
        let is_held = |&operation: &usize| {
            self.placings[operation].timing.not_before > 0.0 && self.plant.operations[operation].pinned_at.is_none()
        };
        (0..self.placings.len()).filter(is_held).map(|operation| {
            let in_lanes = self.placings[operation].timing.not_before;
            let time = self.kernel.time_of_lane(in_lanes);
            (
                operation,
                if time % EXACT_STEP == 0.0 { time } else { self.kernel.time_of_lane(in_lanes * (1.0 - ROUNDING)) },
            )
        })
    }

    fn hold_back(&mut self, slots: &[Slot], shifts: &[f32]) {
        let mut deadlines = vec![Deadlines { setup_end: f32::MAX, handover: f32::MAX, end: f32::MAX }; slots.len()];
        for (completion, target) in self.plant.completions.iter().zip(self.targets(shifts)) {
            completion.links.iter().for_each(|link| tighten(&mut deadlines[link.from].end, target - link.lag));
        }
        for operation in slots.iter().rev().map(|slot| slot.operation as usize) {
            let (step, times, own) = (self.step(operation), self.planned[operation], deadlines[operation]);
            let (timing, row) = (step.timing, &self.plant.operations[operation]);
            let work = timing.work.work_from(
                times.start,
                self.plant.planned_durations[self.placings[operation].option.duration as usize],
            );
            let latest = last_start(timing.work.hours, own.end, work, timing.pause).min(last_start(
                timing.work.hours,
                own.handover,
                work * timing.transfer,
                timing.pause,
            ));
            let start = if row.is_running || row.pinned_at.is_some() { times.start } else { latest.max(times.start) };
            let setup_start =
                last_start(timing.setup_hours, start.min(own.setup_end), timing.work.setup, Pause::Resume);
            let setup_start = setup_start.max(times.setup_start);
            for link in &step.wait.links {
                let (earlier, needed) =
                    (&mut deadlines[link.from], if timing.setup_waits_for_job { setup_start } else { start });
                tighten(if link.overlaps { &mut earlier.handover } else { &mut earlier.end }, needed - link.lag);
                if link.overlaps {
                    let last_pieces = work * self.plant.operations[link.from].transfer;
                    tighten(
                        &mut earlier.end,
                        last_start(timing.work.hours, own.end, last_pieces, timing.pause) - link.lag,
                    );
                }
            }
            step.on_machine.into_iter().for_each(|previous| tighten(&mut deadlines[previous].end, setup_start));
            for (hold, previous) in step.holds.iter().filter_map(|hold| Some((hold, hold.previous?))) {
                let earlier = &mut deadlines[previous.operation as usize];
                let released = if previous.during == During::Setup { &mut earlier.setup_end } else { &mut earlier.end };
                tighten(released, if hold.during.covers_setup() { setup_start } else { start });
            }
            if start > times.start && row.completes.iter().any(|&(job, _)| self.kernel.job_rates[job].earliness > 0.0) {
                self.placings[operation].timing.not_before = start;
            }
        }
    }

    /// No job's target is before its present completion. One that costs nothing may end as late as any.
    fn targets(&self, shifts: &[f32]) -> Vec<f32> {
        let (rates, makespan_weight) = (&self.kernel.job_rates, self.kernel.makespan_weight);
        let makespan = (0..rates.len()).map(|job| self.completion(job)).fold(0.0, f32::max);
        let last_due = rates.iter().map(|rates| rates.due).fold(makespan, f32::max);
        let target = |job: usize| {
            let (rates, completion) = (rates[job], self.completion(job));
            let latest = if makespan_weight > 0.0 && makespan_weight >= rates.earliness { makespan } else { last_due };
            let wanted = match rates.earliness + rates.tardiness + rates.late > 0.0 {
                _ if rates.completion > rates.earliness => completion,
                true => rates.due.min(latest),
                false => latest,
            };
            (wanted + shifts.get(job).unwrap_or(&0.0)).max(completion)
        };
        (0..rates.len()).map(target).collect()
    }
}

fn tighten(deadline: &mut f32, time: f32) {
    *deadline = deadline.min(time);
}

fn last_start(hours: Option<&Breaks>, end: f32, work: f32, pause: Pause) -> f32 {
    hours.filter(|_| work > 0.0).map_or(end - work, |breaks| breaks.last_start(end, work, pause))
}
