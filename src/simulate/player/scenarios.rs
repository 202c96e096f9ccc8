//! Follows the choices of a [`Player`] through all scenarios.

use fearless_simd::Simd;

use super::Player;
use crate::model::{Number, Tally};
use crate::simulate::lanes::{Lanes, with_simd};
use crate::simulate::plant_timing::{Earlier, Times, first_free, job_ready};
use crate::simulate::width::{InLanes, Width};

/// The times in one block of scenarios.
#[derive(Clone, Copy)]
struct Block<'a, 'p, W> {
    player: &'a Player<'p>,
    width: W,
    block: usize,
}

impl<W: Width> Earlier<W::Number> for Block<'_, '_, W> {
    #[inline(always)]
    fn times(self, operation: usize) -> Times<W::Number> {
        let width = self.width;
        if W::IS_ONE_SCENARIO {
            let Times { setup_start, setup_end, start, handover, end } = self.player.planned[operation];
            let [setup_start, setup_end] = [width.splat(setup_start), width.splat(setup_end)];
            return Times {
                setup_start,
                setup_end,
                start: width.splat(start),
                handover: width.splat(handover),
                end: width.splat(end),
            };
        }
        let times = &self.player.in_lanes[operation * width.blocks() + self.block];
        Times {
            setup_start: width.load_lanes(&times.setup_start),
            setup_end: width.load_lanes(&times.setup_end),
            start: width.load_lanes(&times.start),
            handover: width.load_lanes(&times.handover),
            end: width.load_lanes(&times.end),
        }
    }

    #[inline(always)]
    fn transfer(self, operation: usize) -> f32 {
        self.player.plant.operations[operation].transfer
    }
}

impl Player<'_> {
    /// From now on it plays every scenario too.
    pub fn in_all_scenarios(mut self) -> Self {
        if self.kernel.scenario_count > 1 {
            self.in_lanes = vec![Times::default(); self.planned.len() * self.kernel.blocks()];
        }
        self
    }

    /// This and the next three are for a player that is [`Self::in_all_scenarios`].
    #[inline(always)]
    pub fn times_in<W: Width>(&self, width: W, operation: usize, block: usize) -> Times<W::Number> {
        Block { player: self, width, block }.times(operation)
    }

    #[inline(always)]
    pub fn arrival_in<W: Width>(&self, width: W, operation: usize, block: usize) -> W::Number {
        let own = &self.plant.operations[operation];
        let pinned_at = width.splat(own.pinned_at.unwrap_or(0.0));
        job_ready(&own.wait, Block { player: self, width, block }, pinned_at).at_least(pinned_at)
    }

    #[inline(always)]
    pub fn completion_in<W: Width>(&self, width: W, job: usize, block: usize) -> W::Number {
        job_ready(&self.plant.completions[job], Block { player: self, width, block }, width.splat(0.0))
    }

    /// The cost of the whole list that has just been played.
    pub fn costs(&self, costs: &mut [Lanes]) {
        let change_cost = self.change_cost();
        if self.in_lanes.is_empty() {
            return costs[0].0.fill(self.planned_cost() + change_cost);
        }
        with_simd!(self.kernel.level, simd => self.costs_in_lanes(simd, self.state.plan_cost + change_cost, costs));
    }

    #[inline(always)]
    fn costs_in_lanes<S: Simd>(&self, simd: S, plan_cost: f32, costs: &mut [Lanes]) {
        let width = InLanes { simd, blocks: costs.len() };
        for (block, cost) in costs.iter_mut().enumerate() {
            let mut tally = Tally { makespan: width.splat(0.0), job_costs: width.splat(plan_cost) };
            for job in 0..self.plant.completions.len() {
                let completion = self.completion_in(width, job, block);
                tally = tally.with_job(completion, self.kernel.job_cost(job, completion));
            }
            cost.store(tally.cost(self.kernel.makespan_weight));
        }
    }

    #[inline(never)]
    pub(super) fn follow_in_lanes(&mut self, operation: usize) {
        with_simd!(self.kernel.level, simd => self.follow(simd, operation));
    }

    #[inline(always)]
    fn follow<S: Simd>(&mut self, simd: S, operation: usize) {
        let (kernel, placing) = (self.kernel, &self.placings[operation]);
        let (width, option) = (InLanes { simd, blocks: kernel.blocks() }, placing.option);
        let machine = self.plant.machines.get(option.machine as usize).filter(|_| placing.on_machine.is_none());
        for block in 0..width.blocks {
            let mut free = width.splat(kernel.now);
            if let Some(machine) = machine {
                let repair = if let Some(row) = machine.repair {
                    kernel.durations.load(simd, row, block)
                } else {
                    width.splat(0.0)
                };
                free = first_free(kernel.now, repair, machine.setup_remaining, machine.hours.as_deref());
            }
            let duration = kernel.durations.load(simd, option.duration as usize, block);
            let times = self.step(operation).times(free, duration, Block { player: self, width, block });
            let kept = &mut self.in_lanes[operation * width.blocks + block];
            kept.setup_start.store(times.setup_start);
            kept.setup_end.store(times.setup_end);
            kept.start.store(times.start);
            kept.handover.store(times.handover);
            kept.end.store(times.end);
        }
    }
}
