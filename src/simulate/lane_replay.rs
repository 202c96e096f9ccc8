//! A whole plan played through all scenarios at once, for searches that value each plan from scratch.

use fearless_simd::Simd;

use super::kernel::Kernel;
use super::lanes::{LANES, Lanes, Rows, with_simd};
use crate::model::{Instance, Placement, Plan};

/// Holds all the memory that it needs.
pub struct LaneReplay<'a> {
    instance: &'a Instance,
    kernel: &'a Kernel,
    job_ready: Rows,
    machine_free: Rows,
    last_on: Vec<Option<usize>>,
    /// Each job's row in `job_ready`.
    job_rows: Vec<usize>,
    lane_costs: Vec<Lanes>,
    costs: Vec<f64>,
}

impl<'a> LaneReplay<'a> {
    pub fn new(instance: &'a Instance, kernel: &'a Kernel) -> Self {
        Self {
            instance,
            kernel,
            job_ready: Rows::zeroed(instance.jobs.len(), kernel.blocks()),
            machine_free: Rows::zeroed(instance.machines.len(), kernel.blocks()),
            last_on: vec![None; instance.machines.len()],
            job_rows: (0..instance.jobs.len()).collect(),
            lane_costs: kernel.zero_row(),
            costs: vec![0.0; kernel.scenario_count],
        }
    }

    /// The cost in each scenario, in true units but only as exact as the lanes are. `order` holds every operation,
    /// none before what it waits for.
    pub fn costs(&mut self, order: &[Placement]) -> &[f64] {
        if self.kernel.is_plain {
            with_simd!(self.kernel.level, simd => self.play::<_, true>(simd, order));
        } else {
            with_simd!(self.kernel.level, simd => self.play::<_, false>(simd, order));
        }
        if self.kernel.has_plan_cost {
            let plan = Plan::from_placements(self.instance, order);
            self.kernel.add_plan_cost(self.instance, |machine| plan.sequence(machine), &mut self.lane_costs);
        }
        let lanes = self.lane_costs.iter().zip(self.costs.chunks_mut(LANES));
        for (block, costs) in lanes {
            costs.iter_mut().zip(block.0).for_each(|(cost, lane)| *cost = self.kernel.cost_of_lane(lane));
        }
        &self.costs
    }

    #[inline(always)]
    fn play<S: Simd, const PLAIN: bool>(&mut self, simd: S, order: &[Placement]) {
        let kernel = self.kernel;
        for (job, &release) in kernel.releases.iter().enumerate() {
            self.job_ready.fill_row(job, release);
        }
        for machine in 0..self.instance.machines.len() {
            self.machine_free.fill_row(machine, 0.0);
        }
        self.last_on.fill(None);
        for &(operation, option) in order {
            let timing = if PLAIN {
                None
            } else {
                kernel.timing(self.instance, operation, option.machine, self.last_on[option.machine].replace(operation))
            };
            let job_ready = &mut self.job_ready[kernel.job_of[operation] as usize];
            let waits = job_ready.iter_mut().zip(&mut self.machine_free[option.machine]);
            for ((ready, free), duration) in waits.zip(&kernel.durations[option.duration]) {
                let end = kernel.end_of(simd, timing, [ready.load(simd), free.load(simd)], duration.load(simd));
                ready.store(end);
                free.store(end);
            }
        }
        kernel.costs(simd, &self.job_ready, &self.job_rows, &mut self.lane_costs);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rand::prelude::*;
    use rand_xoshiro::Xoshiro256PlusPlus as Random;

    use super::*;
    use crate::model::samples::{self, MODEST};
    use crate::model::{Duration, Job, Machine, Objective, Shop, Step};
    use crate::simulate::lanes::levels;
    use crate::simulate::{Replay, Scenarios};

    fn any_order(instance: &Instance, random: &mut Random) -> Vec<Placement> {
        let mut routes: Vec<_> = instance.jobs.iter().map(|job| job.operations.clone()).collect();
        let mut next = || {
            let operation = routes.iter_mut().filter(|route| route.start < route.end).choose(random)?.next()?;
            Some((operation, *instance.operations[operation].options.choose(random)?))
        };
        std::iter::from_fn(&mut next).collect()
    }

    #[test]
    fn a_job_that_ends_at_its_due_date_up_to_rounding_is_on_time() {
        let late_jobs = |steps: u32, due: f64| {
            let mut instance = Instance::new(Shop::Job, vec![Machine::new("saw")], &[1.0]);
            let route = (0..steps).map(|id| Step::new(id.to_string(), Duration::Known(0.1), [0]));
            instance.add_job(Job { due: Some(due), ..Job::new("A") }, route.collect());
            let objective = Objective { late_jobs: 1.0, ..Objective::ZERO };
            let kernel = Kernel::new(&instance, &Scenarios::listed(&instance), objective);
            let order: Vec<_> = instance.operations.iter().map(|step| step.options[0]).enumerate().collect();
            LaneReplay::new(&instance, &kernel).costs(&order)[0]
        };
        for steps in 1..40 {
            let due = f64::from(steps) / 10.0;
            assert_eq!([late_jobs(steps, due), late_jobs(steps, due - 1e-4)], [0.0, 1.0], "{steps} steps");
        }
    }

    proptest! {
        #![proptest_config(samples::seeded(100))]

        #[test]
        fn lanes_cost_any_plan_as_the_plain_replay_does_on_every_instruction_set(seed: u64) {
            let instance = samples::any_floor(seed, MODEST);
            let (scenarios, random) = (Scenarios::listed(&instance), &mut Random::seed_from_u64(seed));
            let orders = [0, 1].map(|_| any_order(&instance, random));
            for objective in samples::OBJECTIVES {
                let mut kernel = Kernel::new(&instance, &scenarios, objective);
                let mut found = Vec::new();
                for level in levels() {
                    kernel.level = level;
                    let mut replay = LaneReplay::new(&instance, &kernel);
                    found.push(orders.each_ref().map(|order| replay.costs(order).to_vec()));
                }
                prop_assert!(found.iter().all(|costs| *costs == found[0]));
                for (order, costs) in orders.iter().zip(&found[0]) {
                    let plan = Plan::from_placements(&instance, order);
                    let exact = Replay::new(&instance, &plan).costs(objective, &scenarios);
                    prop_assert_eq!(costs.len(), exact.len());
                    for (cost, exact) in costs.iter().zip(exact) {
                        let tolerance = 1e-4 * (kernel.cost_unit + exact);
                        prop_assert!((cost - exact).abs() <= tolerance, "{cost} is not {exact}");
                    }
                }
            }
        }
    }
}
