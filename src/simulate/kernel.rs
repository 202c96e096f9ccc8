//! An instance in 32-bit lanes.
//!
//! Times are measured from the first release, in a power of two near the mean duration. So whole numbers stay exact,
//! and times near 1e9 or 1e-3 keep as many digits as times near 100.

use std::collections::HashMap;
use std::sync::Arc;

use fearless_simd::{Level, Simd, f32x16, prelude::*};

use super::breaks::Breaks;
use super::lanes::{LANES, Lanes, Rows};
use super::scenarios::Scenarios;
use super::timing::{AlwaysOpen, Timing};
use crate::model::Feature::{Calendars, ChargeForChange, Deterioration, OptionCost, SetupTime, Setups};
use crate::model::{Calendar, Features, Instance, Job, JobRates, Number, Objective, PlanParts, Scalar, Tally};

/// The requests in which an operation just takes its duration, from when its job and its machine are free.
const PLAIN_TIMING: Features = Features::CHAIN_SHOPS.without(&[Setups, Calendars, Deterioration]);

/// Given times are cut to this many time units, which keeps them finite and below [`Scalar::LATEST`].
const FARTHEST: f32 = 1e12;
/// A job that passes its due date by this share of it is on time: a sum in 32 bits is off by up to about that much.
const DUE_ROUNDING: f32 = 1e-6;

pub struct Kernel {
    /// The instruction set that searches run on.
    pub level: Level,
    pub scenario_count: usize,
    /// A row for each of [`Instance::durations`]. Padding lanes repeat the first scenario, so they change no maximum.
    pub durations: Rows,
    pub releases: Vec<f32>,
    /// Each operation's job, apart from the instance so that a large shop's stay in the cache.
    pub job_of: Vec<u32>,
    /// Whether [`Timing::PLAIN`] times every operation. Hot loops are compiled apart for that case.
    pub is_plain: bool,
    /// Whether a plan has a cost of its own, which [`Self::add_plan_cost`] adds.
    pub has_plan_cost: bool,
    /// For each machine. Those with one calendar share its breaks.
    breaks: Vec<Option<Arc<Breaks>>>,
    /// When the machines are first free.
    pub now: f32,
    /// A time is `time_origin + time_unit * lane`.
    time_origin: f64,
    pub time_unit: f64,
    objective: Objective,
    pub makespan_weight: f32,
    /// For each job. It is empty if the objective charges for none.
    pub job_rates: Vec<JobRates<f32>>,
    /// A cost is `cost_origin + cost_unit * lane`.
    cost_origin: f64,
    pub cost_unit: f64,
}

/// The timing in the kernel's units, for one scenario in `f32` or for a block of them in lanes.
pub type LaneTiming<'a> = Timing<f32, Option<&'a Breaks>>;

fn power_of_two_near(value: f64) -> f64 {
    if value > 0.0 { value.log2().round().clamp(-900.0, 900.0).exp2() } else { 1.0 }
}

impl Kernel {
    pub fn new(instance: &Instance, scenarios: &Scenarios, objective: Objective) -> Self {
        let count = scenarios.count();
        let rows = instance.durations.len();
        let total: f64 = scenarios.iter().flatten().sum();
        let origin = instance.jobs.iter().map(|job| job.release).chain(instance.now).fold(f64::INFINITY, f64::min);
        let last_release = instance.jobs.iter().map(|job| job.release).fold(0.0, f64::max);
        // The second term keeps squares finite when durations are nothing beside the releases, and the third
        // when they are nothing beside what deterioration adds.
        let mean = total / (rows * count).max(1) as f64;
        let growth = 10_f64.powf(instance.digits_of_growth() / instance.machines.len().max(1) as f64);
        let unit = power_of_two_near(
            mean.max((last_release - origin) * 1e-9).max((growth - 1.0) * (mean + last_release) * 1e-6),
        );
        let in_lanes = |time: f64| (((time - origin) / unit) as f32).min(FARTHEST);

        // What deterioration adds for the time before the origin is part of the duration.
        let mut aged = vec![0.0; rows];
        for (index, operation) in instance.operations.iter().enumerate() {
            operation
                .options
                .iter()
                .for_each(|option| aged[option.duration] = instance.deterioration_of(index) * origin);
        }
        let mut shared = HashMap::new();
        let mut breaks_of = |calendar: &Arc<Calendar>| -> Arc<Breaks> {
            Arc::clone(shared.entry(Arc::as_ptr(calendar)).or_insert_with(|| Breaks::new(calendar, in_lanes).into()))
        };
        let mut durations = Rows::zeroed(rows, count.div_ceil(LANES));
        for at in 0..count.next_multiple_of(LANES) {
            for (row, duration) in scenarios.durations(if at < count { at } else { 0 }).iter().enumerate() {
                durations[row][at / LANES].0[at % LANES] = ((duration + aged[row]) / unit) as f32;
            }
        }

        let weight_unit = power_of_two_near(objective.largest_rate(instance, unit));
        // What a job would cost if it were complete at its release is the same for every plan, so it stays out.
        let mut cost_origin = objective.makespan * origin;
        let rates_in_lanes = |job: &Job| {
            let rates = objective.rates(job);
            cost_origin += JobRates { earliness: 0.0, ..rates }.cost(job.release);
            let can_be_on_time = job.release <= rates.on_time_until;
            JobRates {
                completion: (rates.completion / weight_unit) as f32,
                origin: in_lanes(job.release),
                tardiness: (rates.tardiness / weight_unit) as f32,
                earliness: (rates.earliness / weight_unit) as f32,
                due: in_lanes(rates.due.max(job.release)),
                late: if can_be_on_time { (rates.late / (unit * weight_unit)) as f32 } else { 0.0 },
                on_time_until: in_lanes(rates.on_time_until.max(job.release)) * (1.0 + DUE_ROUNDING),
            }
        };
        let job_rates = instance.jobs.iter().filter(|_| objective.charges_jobs()).map(rates_in_lanes).collect();
        let features = Features::of(instance, objective);
        Self {
            level: Level::new(),
            scenario_count: count,
            durations,
            releases: instance.jobs.iter().map(|job| in_lanes(job.release)).collect(),
            job_of: instance.operations.iter().map(|operation| operation.job as u32).collect(),
            is_plain: features.within(PLAIN_TIMING),
            has_plan_cost: [ChargeForChange, SetupTime, OptionCost].into_iter().any(|term| features.has(term)),
            breaks: instance.machines.iter().map(|machine| machine.calendar.as_ref().map(&mut breaks_of)).collect(),
            now: instance.now.map_or(0.0, in_lanes),
            time_origin: origin,
            time_unit: unit,
            objective,
            makespan_weight: (objective.makespan / weight_unit) as f32,
            job_rates,
            cost_origin,
            cost_unit: unit * weight_unit,
        }
    }

    #[inline(always)]
    pub fn blocks(&self) -> usize {
        self.scenario_count.div_ceil(LANES)
    }

    pub fn zero_row(&self) -> Vec<Lanes> {
        vec![Lanes::default(); self.blocks()]
    }

    pub fn time_in_lanes(&self, time: f64) -> f32 {
        self.length_in_lanes(time - self.time_origin)
    }

    pub fn time_of_lane(&self, lane: f32) -> f64 {
        self.time_origin + self.time_unit * f64::from(lane)
    }

    #[inline(always)]
    pub fn length_in_lanes(&self, length: f64) -> f32 {
        ((length / self.time_unit) as f32).min(FARTHEST)
    }

    /// A part of a cost, where [`Self::cost_in_lanes`] takes a whole one.
    pub fn added_cost_in_lanes(&self, cost: f64) -> f32 {
        ((cost / self.cost_unit) as f32).min(f32::LATEST)
    }

    pub fn cost_in_lanes(&self, cost: f64) -> f32 {
        (((cost - self.cost_origin) / self.cost_unit) as f32).clamp(-1e15, 1e15)
    }

    pub fn cost_of_lane(&self, lane: f32) -> f64 {
        self.cost_origin + self.cost_unit * f64::from(lane)
    }

    /// The timing on `machine`, after `previous` or as its first. `None` stands for [`Timing::PLAIN`].
    #[inline(always)]
    pub fn timing(
        &self,
        instance: &Instance,
        operation: usize,
        machine: usize,
        previous: Option<usize>,
    ) -> Option<LaneTiming<'_>> {
        if self.is_plain {
            return None;
        }
        Some(Timing {
            setup: self.length_in_lanes(instance.setup_before(operation, machine, previous)),
            deterioration: instance.deterioration_of(operation) as f32,
            hours: self.breaks[machine].as_deref(),
        })
    }

    /// [`Timing::end`] for one block of scenarios. A machine that has done nothing yet may be given as free at 0.
    #[inline(always)]
    pub fn end_of<S: Simd>(
        &self,
        simd: S,
        timing: Option<LaneTiming>,
        [job_ready, machine_free]: [f32x16<S>; 2],
        duration: f32x16<S>,
    ) -> f32x16<S> {
        let Some(timing) = timing else { return Timing::<f32, _>::PLAIN.end(job_ready, machine_free, duration) };
        let free = machine_free.max(self.now);
        match timing.hours {
            Some(breaks) => end_between_breaks(simd, timing.with_hours(breaks), [job_ready, free, duration]),
            None => timing.with_hours(AlwaysOpen).end(job_ready, free, duration),
        }
    }

    /// Adds the cost of the plan itself, which is the same in every scenario.
    pub fn add_plan_cost<I: Iterator<Item = usize>>(
        &self,
        instance: &Instance,
        sequence_of: impl Fn(usize) -> I,
        costs: &mut [Lanes],
    ) {
        if self.has_plan_cost {
            let cost = PlanParts::cost_of(instance, &self.objective, sequence_of);
            let cost = self.added_cost_in_lanes(cost);
            costs.iter_mut().flat_map(|block| &mut block.0).for_each(|lane| *lane += cost);
        }
    }

    /// The cost in each scenario, without that of the plan itself. Job `j` is complete at row `last_rows[j]` of `ends`.
    #[inline(always)]
    pub fn costs<S: Simd>(&self, simd: S, ends: &Rows, last_rows: &[usize], costs: &mut [Lanes]) {
        let zero = f32x16::splat(simd, 0.0);
        for (block, cost) in costs.iter_mut().enumerate() {
            let mut tally = Tally { makespan: zero, job_costs: zero };
            for (job, &row) in last_rows.iter().enumerate() {
                let completion = ends.load(simd, row, block);
                tally = tally.with_job(completion, self.job_cost(job, completion));
            }
            cost.store(tally.cost(self.makespan_weight));
        }
    }

    /// What one job adds to the cost, apart from the makespan.
    #[inline(always)]
    pub fn job_cost<N: Number<Scalar = f32>>(&self, job: usize, completion: N) -> N {
        if let Some(rates) = self.job_rates.get(job) { rates.cost(completion) } else { completion.zero() }
    }
}

/// Out of line, since a copy in every hot loop and instruction set takes many minutes to compile.
#[inline(never)]
fn end_between_breaks<S: Simd>(
    simd: S,
    timing: Timing<f32, &Breaks>,
    [job_ready, free, duration]: [f32x16<S>; 3],
) -> f32x16<S> {
    simd.vectorize(
        #[inline(always)]
        || timing.end(job_ready, free, duration),
    )
}

/// Asserts that a cost in lanes is the exact one, up to rounding.
#[cfg(test)]
#[track_caller]
pub fn assert_same(kernel: &Kernel, lane: f32, cost: f64) {
    let exact = kernel.cost_in_lanes(cost);
    assert!((lane - exact).abs() <= 1e-4 * (1.0 + exact.abs()), "{lane} in lanes, {exact} by the replay");
}
