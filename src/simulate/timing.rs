//! The timing rule: when one operation sets up, starts and ends. It starts as soon as its job and its machine allow.
//!
//! The rule is generic over the [`Number`] that holds a time, and over the machine's [`Hours`].

use crate::model::{Calendar, Instance, Number, Scalar};

/// When something starts and ends.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Span<N = f64> {
    pub start: N,
    pub end: N,
}

/// When a machine is open. Work and setups pause while it is closed.
pub trait Hours<N: Number>: Copy {
    /// A quick test that nothing pauses between two times. It may say no when in doubt.
    fn never_pauses(self, start: N, end: N) -> bool;
    /// The first open moment from `time` on.
    fn opening(self, time: N) -> N;
    /// When `work` that may start at `time` is done. No work is done at once, even while the machine is closed.
    fn end_of_work(self, time: N, work: N) -> N;
    /// The first moment from `time` on at which `work` can be done without a pause.
    fn first_fit(self, time: N, work: N::Scalar) -> N;
}

#[derive(Clone, Copy, Debug)]
pub struct AlwaysOpen;

/// All that times an operation besides its duration and what it waits for.
#[derive(Clone, Copy, Debug)]
pub struct Timing<T, H> {
    pub setup: T,
    /// What the work grows by for each unit of its start.
    pub deterioration: T,
    pub hours: H,
}

/// The timing behind every reported number.
pub type ExactTiming<'a> = Timing<f64, Option<&'a Calendar>>;

impl<T: Scalar> Timing<T, AlwaysOpen> {
    /// With this constant, the rule compiles to one maximum and one addition.
    pub const PLAIN: Self = Self { setup: T::ZERO, deterioration: T::ZERO, hours: AlwaysOpen };
}

impl<T: Scalar, H: Copy> Timing<T, H> {
    #[inline(always)]
    pub fn with_hours<Other>(self, hours: Other) -> Timing<T, Other> {
        Timing { setup: self.setup, deterioration: self.deterioration, hours }
    }

    /// A machine sets up as soon as it is free, before the job arrives.
    #[inline(always)]
    pub fn set_up<N: Number<Scalar = T>>(self, machine_free: N) -> Span<N>
    where
        H: Hours<N>,
    {
        let start = self.start(machine_free, machine_free + self.setup);
        Span { start, end: self.machine_ready(machine_free) }
    }

    /// When the machine is set up for the operation.
    #[inline(always)]
    pub fn machine_ready<N: Number<Scalar = T>>(self, machine_free: N) -> N
    where
        H: Hours<N>,
    {
        if self.setup > T::ZERO { self.after(machine_free, machine_free.constant(self.setup)) } else { machine_free }
    }

    #[inline(always)]
    pub fn span<N: Number<Scalar = T>>(self, job_ready: N, machine_free: N, duration: N) -> Span<N>
    where
        H: Hours<N>,
    {
        self.work(job_ready.at_least(self.machine_ready(machine_free)), duration)
    }

    /// The end of [`Self::span`]. Without deterioration it does not depend on the start, which saves work.
    #[inline(always)]
    pub fn end<N: Number<Scalar = T>>(self, job_ready: N, machine_free: N, duration: N) -> N
    where
        H: Hours<N>,
    {
        let ready = job_ready.at_least(self.machine_ready(machine_free));
        if self.deterioration > T::ZERO {
            self.work(ready, duration).end.at_most(ready.constant(T::LATEST))
        } else {
            self.after(ready, duration)
        }
    }

    /// How much work an operation is if it starts at `start`.
    #[inline(always)]
    pub fn work_from<N: Number<Scalar = T>>(self, start: N, duration: N) -> N {
        if self.deterioration > T::ZERO { duration + start * self.deterioration } else { duration }
    }

    #[inline(always)]
    pub(super) fn work<N: Number<Scalar = T>>(self, ready: N, duration: N) -> Span<N>
    where
        H: Hours<N>,
    {
        let end = ready + self.work_from(ready, duration);
        if self.hours.never_pauses(ready, end) {
            return Span { start: ready, end };
        }
        let start = self.start(ready, end);
        Span { start, end: self.hours.end_of_work(start, self.work_from(start, duration)) }
    }

    /// What would end at `unpaused_end` waits for the machine to open, unless it takes no time.
    #[inline(always)]
    pub(super) fn start<N: Number<Scalar = T>>(self, ready: N, unpaused_end: N) -> N
    where
        H: Hours<N>,
    {
        N::choose(unpaused_end.is_above(ready), self.hours.opening(ready), ready)
    }

    #[inline(always)]
    pub(super) fn after<N: Number<Scalar = T>>(self, time: N, work: N) -> N
    where
        H: Hours<N>,
    {
        if self.hours.never_pauses(time, time + work) { time + work } else { self.hours.end_of_work(time, work) }
    }
}

impl<'a> ExactTiming<'a> {
    /// On `machine`, after `previous` or as its first.
    pub fn of(instance: &'a Instance, operation: usize, machine: usize, previous: Option<usize>) -> Self {
        Self {
            setup: instance.setup_before(operation, machine, previous),
            deterioration: instance.deterioration_of(operation),
            hours: instance.machines.get(machine).and_then(|machine| machine.calendar.as_deref()),
        }
    }

    /// A timing that is no worse than that in any plan.
    pub fn at_best(instance: &'a Instance, operation: usize) -> Self {
        let hours = match instance.operations[operation].options[..] {
            [only] => instance.machines[only.machine].calendar.as_deref(),
            _ => None,
        };
        Self { setup: 0.0, deterioration: instance.deterioration_of(operation), hours }
    }
}

impl<N: Number> Hours<N> for AlwaysOpen {
    #[inline(always)]
    fn never_pauses(self, _: N, _: N) -> bool {
        true
    }

    #[inline(always)]
    fn opening(self, time: N) -> N {
        time
    }

    #[inline(always)]
    fn end_of_work(self, time: N, work: N) -> N {
        time + work
    }

    #[inline(always)]
    fn first_fit(self, time: N, _: N::Scalar) -> N {
        time
    }
}

/// `None` is always open.
impl<N: Number, H: Hours<N>> Hours<N> for Option<H> {
    #[inline(always)]
    fn never_pauses(self, start: N, end: N) -> bool {
        if let Some(hours) = self { hours.never_pauses(start, end) } else { true }
    }

    #[inline(always)]
    fn opening(self, time: N) -> N {
        if let Some(hours) = self { hours.opening(time) } else { time }
    }

    #[inline(always)]
    fn end_of_work(self, time: N, work: N) -> N {
        if let Some(hours) = self { hours.end_of_work(time, work) } else { time + work }
    }

    #[inline(always)]
    fn first_fit(self, time: N, work: N::Scalar) -> N {
        if let Some(hours) = self { hours.first_fit(time, work) } else { time }
    }
}

impl Hours<f64> for &Calendar {
    #[inline(always)]
    fn never_pauses(self, start: f64, end: f64) -> bool {
        end <= start || self.is_surely_open(start, end)
    }

    fn opening(self, time: f64) -> f64 {
        self.next_open(time)
    }

    fn end_of_work(self, time: f64, work: f64) -> f64 {
        self.after_work(time, work)
    }

    fn first_fit(self, time: f64, work: f64) -> f64 {
        Calendar::first_fit(self, time, work)
    }
}
