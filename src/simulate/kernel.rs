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
use crate::model::{Calendar, Instance, Objective};

/// Where deterioration stops counting, so that a hopeless plan stays finite, and so does its square.
const LATEST: f32 = 1e13;

pub struct Kernel {
    /// The instruction set that searches dispatch to.
    pub level: Level,
    pub scenario_count: usize,
    /// A row for each of [`Instance::durations`]. Padding lanes repeat the first scenario, so they change no maximum.
    pub durations: Rows,
    pub releases: Vec<f32>,
    /// Each operation's job, apart from the instance so that a large shop's stay in the cache.
    pub job_of: Vec<u32>,
    pub(super) has_plain_times: bool,
    /// For each machine. Those with one calendar share its breaks.
    breaks: Vec<Option<Arc<Breaks>>>,
    /// When the machines are first free.
    now: f32,
    time_unit: f64,
    objective: Objective,
    charges: Vec<Charge>,
    /// A cost is `cost_origin + cost_unit * lane`.
    cost_origin: f64,
    pub cost_unit: f64,
}

/// [`super::Terms`] in lanes.
#[derive(Clone, Copy)]
pub struct LaneTerms<'a> {
    /// What deterioration adds for each unit of the start.
    rate: f32,
    pub setup: f32,
    breaks: Option<&'a Breaks>,
}

/// What a job costs for each unit of time after and before `due`.
struct Charge {
    due: f32,
    late: f32,
    early: f32,
}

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
        let growth = 10_f64.powf(instance.digits_of_growth() / instance.machines.len() as f64);
        let unit = power_of_two_near(
            mean.max((last_release - origin) * 1e-9).max((growth - 1.0) * (mean + last_release) * 1e-6),
        );
        let in_lanes = |time: f64| (((time - origin) / unit) as f32).min(1e12);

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

        let earliness = f64::from(objective == Objective::EarlinessTardiness);
        let heaviest = instance.jobs.iter().map(|job| job.weight.max(earliness * job.earliness_weight));
        let weight_unit = match objective {
            Objective::Makespan => 1.0,
            _ => power_of_two_near(heaviest.fold(0.0, f64::max)),
        };
        // What a job would cost if it were complete at its release is the same for every plan, so it stays out.
        let mut cost_origin = if objective == Objective::Makespan { origin } else { 0.0 };
        let charge = |job: &crate::model::Job| {
            let due = if objective == Objective::WeightedCompletion { Some(0.0) } else { job.due };
            let Some(due) = due.filter(|_| objective != Objective::Makespan) else {
                return Charge { due: 0.0, late: 0.0, early: 0.0 };
            };
            cost_origin += job.weight * (job.release - due).max(0.0);
            Charge {
                due: in_lanes(due.max(job.release)),
                late: (job.weight / weight_unit) as f32,
                early: (earliness * job.earliness_weight / weight_unit) as f32,
            }
        };
        Self {
            level: Level::new(),
            scenario_count: count,
            durations,
            releases: instance.jobs.iter().map(|job| in_lanes(job.release)).collect(),
            job_of: instance.operations.iter().map(|operation| operation.job as u32).collect(),
            has_plain_times: instance.has_plain_times(),
            breaks: instance.machines.iter().map(|machine| machine.calendar.as_ref().map(&mut breaks_of)).collect(),
            now: instance.now.map_or(0.0, in_lanes),
            time_unit: unit,
            objective,
            charges: instance.jobs.iter().map(charge).collect(),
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

    pub fn cost_in_lanes(&self, cost: f64) -> f32 {
        (((cost - self.cost_origin) / self.cost_unit) as f32).clamp(-1e15, 1e15)
    }

    pub fn cost_of_lane(&self, lane: f32) -> f64 {
        self.cost_origin + self.cost_unit * f64::from(lane)
    }

    /// [`super::Terms::of`]. `None` where no operation has any.
    #[inline(always)]
    pub fn terms(
        &self,
        instance: &Instance,
        operation: usize,
        machine: usize,
        previous: Option<usize>,
    ) -> Option<LaneTerms<'_>> {
        if self.has_plain_times {
            return None;
        }
        Some(LaneTerms {
            rate: instance.deterioration_of(operation) as f32,
            setup: (instance.setup_before(operation, machine, previous) / self.time_unit) as f32,
            breaks: self.breaks[machine].as_deref(),
        })
    }

    /// [`super::Terms::time`], for one block of scenarios.
    #[inline(always)]
    pub fn end_of<S: Simd>(
        &self,
        simd: S,
        terms: Option<LaneTerms>,
        [job_ready, machine_free]: [f32x16<S>; 2],
        duration: f32x16<S>,
    ) -> f32x16<S> {
        let Some(LaneTerms { rate, setup, breaks }) = terms else { return job_ready.max(machine_free) + duration };
        let free = machine_free.max(self.now);
        match breaks {
            Some(breaks) => end_between_breaks(simd, breaks, [rate, setup], [job_ready, free, duration]),
            None => {
                let start = job_ready.max(free + setup);
                (start + (start * rate + duration)).min(LATEST)
            }
        }
    }

    /// Adds a cost that is the same in every scenario.
    pub fn add_cost(&self, cost: f64, costs: &mut [Lanes]) {
        let cost = ((cost / self.cost_unit) as f32).min(LATEST);
        costs.iter_mut().flat_map(|block| &mut block.0).for_each(|lane| *lane += cost);
    }

    /// The cost in each scenario, where job `j` is complete at row `last_rows[j]` of `ends`.
    #[inline(always)]
    pub fn costs<S: Simd>(&self, simd: S, ends: &Rows, last_rows: &[usize], costs: &mut [Lanes]) {
        for (block, cost) in costs.iter_mut().enumerate() {
            let mut total = f32x16::splat(simd, 0.0);
            for (job, &row) in last_rows.iter().enumerate() {
                total = self.add_job(total, job, ends.load(simd, row, block));
            }
            cost.store(total);
        }
    }

    /// Adds one job's cost to that of the jobs before it.
    #[inline(always)]
    pub fn add_job<S: Simd>(&self, so_far: f32x16<S>, job: usize, completion: f32x16<S>) -> f32x16<S> {
        if self.objective == Objective::Makespan {
            return so_far.max(completion);
        }
        let Charge { due, late, early } = self.charges[job];
        so_far + ((completion - due) * late).max((completion - due) * -early)
    }

    /// What one job adds to a sum objective.
    pub fn job_cost(&self, job: usize, completion: f32) -> f32 {
        let Charge { due, late, early } = self.charges[job];
        ((completion - due) * late).max((due - completion) * early)
    }
}

/// Out of line, since a copy in every hot loop and instruction set takes many minutes to compile.
#[inline(never)]
fn end_between_breaks<S: Simd>(
    simd: S,
    breaks: &Breaks,
    [rate, setup]: [f32; 2],
    [job_ready, free, duration]: [f32x16<S>; 3],
) -> f32x16<S> {
    simd.vectorize(
        #[inline(always)]
        || {
            let ready =
                job_ready.max(if setup > 0.0 { breaks.after_work(free, f32x16::splat(simd, setup)) } else { free });
            let start = if rate > 0.0 { breaks.next_open(ready) } else { ready };
            breaks.after_work(start, start * rate + duration).min(LATEST)
        },
    )
}
