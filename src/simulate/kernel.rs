//! An instance in 32-bit lanes.
//!
//! Times are measured from the first release, in a power of two near the mean duration. So whole numbers stay exact,
//! and times near 1e9 or 1e-3 keep as many digits as times near 100.

use fearless_simd::{Level, Simd, f32x16, prelude::*};

use super::lanes::{LANES, Lanes, Rows};
use super::scenarios::Scenarios;
use crate::model::{Instance, Objective};

/// Where deterioration stops counting, so that a hopeless plan stays finite, and so does its square.
const LATEST: f32 = 1e13;

pub struct Kernel {
    /// The instruction set that searches dispatch to.
    pub level: Level,
    pub scenario_count: usize,
    /// A row for each of [`Instance::durations`]. Padding lanes repeat the first scenario, so they change no maximum.
    pub durations: Rows,
    pub releases: Vec<f32>,
    /// One plus each job's deterioration. Empty where there is none.
    growths: Vec<f32>,
    objective: Objective,
    charges: Vec<Charge>,
    /// A cost is `cost_origin + cost_unit * lane`.
    cost_origin: f64,
    pub cost_unit: f64,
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
        let origin = instance.jobs.iter().map(|job| job.release).fold(f64::INFINITY, f64::min);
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
        for operation in &instance.operations {
            operation
                .options
                .iter()
                .for_each(|option| aged[option.duration] = instance.jobs[operation.job].deterioration * origin);
        }
        let growths = instance.jobs.iter().map(|job| (1.0 + job.deterioration) as f32);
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
            growths: if instance.deteriorates() { growths.collect() } else { Vec::new() },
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

    /// [`super::Terms::time`], for one block of scenarios.
    #[inline(always)]
    pub fn end_of<S: Simd>(
        &self,
        job: usize,
        job_ready: f32x16<S>,
        machine_free: f32x16<S>,
        duration: f32x16<S>,
    ) -> f32x16<S> {
        let start = job_ready.max(machine_free);
        match self.growths.get(job) {
            Some(&growth) => (start * growth + duration).min(LATEST),
            None => start + duration,
        }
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
