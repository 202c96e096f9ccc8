//! The timing rule for the whole plant: for work that has several predecessors, holds resources, or must not pause.
//!
//! It builds on the [`Timing`] of one machine. The plain replay and the searches' [`super::Player`] both run it.

use super::timing::{Hours, Span, Timing};
use crate::model::{During, Instance, Number, Pause, Scalar, UnitUse, Wait};

/// When an operation sets up and works. Without a setup, that begins and ends when the machine is free.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Times<N = f64> {
    pub setup_start: N,
    pub setup_end: N,
    pub start: N,
    /// When its first batch is done, so that a successor which overlaps with it may start.
    pub handover: N,
    pub end: N,
}

/// A unit that an operation holds, and the use of that unit before it.
#[derive(Clone, Copy, Debug)]
pub struct UnitHold {
    pub unit: u32,
    pub during: During,
    pub previous: Option<UnitUse>,
}

/// All that times an operation besides its duration and what it waits for.
#[derive(Clone, Copy, Debug)]
pub struct PlantTiming<T, H> {
    /// With the hours of the work. Its `setup` is the changeover and the own setup together.
    pub work: Timing<T, H>,
    pub setup_hours: H,
    /// A setup that is the operation's own, or needs a resource, does not start before the work could.
    pub setup_waits_for_job: bool,
    pub pause: Pause,
    pub mean_duration: T,
    pub not_before: T,
    pub transfer: T,
    pub is_running: bool,
    /// The work that was done before the plan begins.
    pub done: T,
}

/// An operation of a plan, with what it waits for.
#[derive(Clone, Copy)]
pub struct PlantStep<'a, T, H> {
    pub timing: &'a PlantTiming<T, H>,
    /// Its `release` includes the job's.
    pub wait: &'a Wait<T>,
    pub on_machine: Option<usize>,
    pub holds: &'a [UnitHold],
}

/// What the operations before a step have come to, in the scenarios of one number.
pub trait Earlier<N: Number>: Copy {
    fn times(self, operation: usize) -> Times<N>;
    fn transfer(self, operation: usize) -> N::Scalar;
}

/// The times of all operations in one scenario.
#[derive(Clone, Copy)]
pub struct Played<'a>(pub &'a Instance, pub &'a [Times]);

impl Earlier<f64> for Played<'_> {
    fn times(self, operation: usize) -> Times {
        self.1[operation]
    }

    fn transfer(self, operation: usize) -> f64 {
        self.0.operations[operation].transfer
    }
}

impl<N: Copy> Times<N> {
    /// When a unit that it holds for this long is free again.
    #[inline(always)]
    pub fn release(&self, during: During) -> N {
        if during == During::Setup { self.setup_end } else { self.end }
    }

    /// When it lets a successor go on, before any lag.
    #[inline(always)]
    pub fn passes_on(&self, overlaps: bool) -> N {
        if overlaps { self.handover } else { self.end }
    }
}

/// When releases, predecessors and lags let work start. `any` only lends its instruction set.
#[inline(always)]
pub fn job_ready<N: Number>(wait: &Wait<N::Scalar>, earlier: impl Earlier<N>, any: N) -> N {
    let mut ready = any.constant(wait.release);
    for link in &wait.links {
        ready = ready.at_least(earlier.times(link.from).passes_on(link.overlaps) + link.lag);
    }
    ready
}

/// A machine is first down for what is left of its `repair`, and then ends the setup that it has begun.
#[inline(always)]
pub fn first_free<N: Number, H: Hours<N>>(now: N::Scalar, repair: N, setup_remaining: N::Scalar, hours: H) -> N {
    Timing { setup: setup_remaining, deterioration: N::Scalar::ZERO, hours }.machine_ready(repair + now)
}

impl<T: Scalar, H: Copy> PlantStep<'_, T, H> {
    /// When its setup and its work could each start, if neither had to wait for the other or for open time.
    #[inline(always)]
    pub fn waits<N: Number<Scalar = T>>(&self, first_free: N, earlier: impl Earlier<N>) -> [N; 2] {
        let timing = self.timing;
        let ready = if timing.is_running { first_free } else { job_ready(self.wait, earlier, first_free) };
        let mut for_setup = if let Some(previous) = self.on_machine { earlier.times(previous).end } else { first_free };
        let mut for_work = ready.at_least(ready.constant(timing.not_before));
        if timing.setup_waits_for_job {
            for_setup = for_setup.at_least(ready);
        }
        for hold in self.holds {
            if let Some(UnitUse { operation, during }) = hold.previous {
                let free = earlier.times(operation as usize).release(during);
                if hold.during.covers_setup() {
                    for_setup = for_setup.at_least(free);
                } else {
                    for_work = for_work.at_least(free);
                }
            }
        }
        [for_setup, for_work]
    }

    /// `first_free` is when its machine is first free, or the present time for work without one.
    #[inline(always)]
    pub fn times<N: Number<Scalar = T>>(&self, first_free: N, duration: N, earlier: impl Earlier<N>) -> Times<N>
    where
        H: Hours<N>,
    {
        let (timing, [for_setup, for_work]) = (self.timing, self.waits(first_free, earlier));
        let setup = if timing.work.setup > T::ZERO {
            timing.work.with_hours(timing.setup_hours).set_up(for_setup)
        } else {
            Span { start: for_setup, end: for_setup }
        };
        let Span { start, mut end } = timing.span(for_work.at_least(setup.end), duration);
        let whole_work = timing.work.work_from(start, duration) + timing.done;
        // The last pieces of a predecessor that overlaps with it can be worked on only once they have arrived.
        for link in &self.wait.links {
            if link.overlaps {
                let arrive = earlier.times(link.from).end + link.lag;
                end = end.at_least(timing.after(arrive, whole_work * earlier.transfer(link.from)));
            }
        }
        if let Some(last) = self.wait.last_pieces {
            end = end.at_least(timing.after(end.constant(last.arrive), whole_work * last.share));
        }
        let end = end.at_most(end.constant(T::LATEST));
        let handover = timing.handover(Span { start, end }, whole_work);
        Times { setup_start: setup.start, setup_end: setup.end, start, handover, end }
    }

    /// When it first takes any of its units. This never falls from an operation to one that waits for its end.
    #[inline(always)]
    pub fn claim<N: Copy>(&self, times: &Times<N>) -> N {
        if self.holds.iter().any(|hold| hold.during.covers_setup()) { times.setup_start } else { times.start }
    }
}

impl<T: Scalar, H: Copy> PlantTiming<T, H> {
    /// The times of work that has started, if it waits for nothing more.
    #[inline(always)]
    pub fn unhindered<N: Number<Scalar = T>>(&self, start: N, duration: N) -> Times<N>
    where
        H: Hours<N>,
    {
        let work = self.work.work_from(start, duration);
        let end = self.after(start, work);
        let handover = self.handover(Span { start, end }, work + self.done);
        Times { setup_start: start, setup_end: start, start, handover, end }
    }

    #[inline(always)]
    fn handover<N: Number<Scalar = T>>(&self, Span { start, end }: Span<N>, whole_work: N) -> N
    where
        H: Hours<N>,
    {
        if self.transfer < T::ONE {
            self.after(start, (whole_work * self.transfer - self.done).at_least(end.zero())).at_most(end)
        } else {
            end
        }
    }

    #[inline(always)]
    fn span<N: Number<Scalar = T>>(&self, ready: N, duration: N) -> Span<N>
    where
        H: Hours<N>,
    {
        let start = match self.pause {
            Pause::Resume => return self.work.work(ready, duration),
            _ if self.is_running => ready,
            Pause::Never => self.work.hours.first_fit(ready, self.mean_duration),
            Pause::Unattended => self.work.start(ready, ready + self.work.work_from(ready, duration)),
        };
        Span { start, end: start + self.work.work_from(start, duration) }
    }

    /// When some of its work is done that goes on from `time`.
    #[inline(always)]
    fn after<N: Number<Scalar = T>>(&self, time: N, work: N) -> N
    where
        H: Hours<N>,
    {
        if self.pause == Pause::Resume { self.work.after(time, work) } else { time + work }
    }
}
