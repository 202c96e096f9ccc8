//! Balances identical parallel machines for makespan, by moving and swapping jobs.
//!
//! The makespan ignores every move that leaves the fullest machine alone. So the search steers by a soft maximum, the
//! logarithm of a sum with one term a machine, which a move updates from its two machines. It sharpens as the search
//! cools.

use fearless_simd::{Simd, f32x16, prelude::*};
use rand::prelude::*;

use crate::algorithms::anneal::{Annealer, Cooling, Neighbourhood};
use crate::algorithms::problem::Problem;
use crate::algorithms::theorems::ONLY_LOADS_MATTER;
use crate::model::{Features, Plan};
use crate::simulate::{Kernel, Lanes, Rows, rough_exp2, rough_log2, with_simd};

pub const HANDLES: Features = ONLY_LOADS_MATTER;

/// How soft the maximum is at first, as a share of the spread of durations.
const SOFTNESS: f32 = 1.0;
/// With fewer machines more moves touch the fullest, so less softness is needed, down to half.
const MACHINES_FOR_FULL_SOFTNESS: f32 = 40.0;

pub struct Loads<'a> {
    kernel: &'a Kernel,
    machine_count: usize,
    machine_of: Vec<u32>,
    /// The jobs' durations, and a last row of zeros: swapping with that is moving.
    durations: Rows,
    loads: Rows,
    /// How much durations differ: the scale on which loads can be evened out.
    spread: f32,
    softness: f32,
    /// The makespans when the batch began. Terms and soft costs are measured from them.
    anchors: Vec<Lanes>,
    anchor_logs: Vec<Lanes>,
    terms: Rows,
    sums: Vec<Lanes>,
    costs: Vec<Lanes>,
    trial: Vec<Lanes>,
    best: Vec<u32>,
}

impl<'a> Loads<'a> {
    pub fn new(problem: &'a Problem, plan: &Plan) -> Self {
        let (instance, kernel) = (problem.instance, problem.kernel());
        let machine_of: Vec<u32> = plan.machines(instance).into_iter().map(|machine| machine as u32).collect();
        let (jobs, machine_count) = (machine_of.len(), instance.machines.len());
        let mut durations = Rows::zeroed(jobs + 1, kernel.blocks());
        for (job, operation) in instance.operations.iter().enumerate() {
            durations[job].copy_from_slice(&kernel.durations[operation.options[0].duration]);
        }
        let gap = |job: usize| {
            let scenario = job % kernel.scenario_count;
            (durations.lane(job, scenario) - durations.lane((job + jobs / 2) % jobs, scenario)).abs()
        };
        let mut neighbourhood = Self {
            kernel,
            machine_count,
            spread: ((0..jobs).map(gap).sum::<f32>() / jobs as f32).max(1e-4),
            softness: 1.0,
            best: machine_of.clone(),
            machine_of,
            durations,
            loads: Rows::zeroed(machine_count, kernel.blocks()),
            anchors: kernel.zero_row(),
            anchor_logs: kernel.zero_row(),
            terms: Rows::zeroed(machine_count, kernel.blocks()),
            sums: kernel.zero_row(),
            costs: kernel.zero_row(),
            trial: kernel.zero_row(),
        };
        with_simd!(kernel.level, simd => neighbourhood.anchor(simd));
        neighbourhood
    }

    /// Adds everything up afresh, which also clears the rounding that the moves have gathered.
    #[inline(always)]
    fn anchor<S: Simd>(&mut self, simd: S) {
        (0..self.machine_count).for_each(|machine| self.loads.fill_row(machine, 0.0));
        for (job, &machine) in self.machine_of.iter().enumerate() {
            for (load, duration) in self.loads[machine as usize].iter_mut().zip(&self.durations[job]) {
                load.store(load.load(simd) + duration.load(simd));
            }
        }
        self.find_makespans(simd);
        self.anchors.copy_from_slice(&self.costs);
        for block in 0..self.costs.len() {
            for machine in 0..self.machine_count {
                let term = self.term(simd, block, self.loads.load(simd, machine, block));
                self.terms.store(machine, block, term);
            }
            let sum = self.add_terms(simd, block);
            self.anchor_logs[block].store(rough_log2(sum));
        }
    }

    #[inline(always)]
    fn find_makespans<S: Simd>(&mut self, simd: S) {
        for (block, cost) in self.costs.iter_mut().enumerate() {
            let mut longest = f32x16::splat(simd, 0.0);
            for machine in 0..self.machine_count {
                longest = longest.max(self.loads.load(simd, machine, block));
            }
            cost.store(longest);
        }
    }

    #[inline(always)]
    fn add_terms<S: Simd>(&mut self, simd: S, block: usize) -> f32x16<S> {
        let mut sum = f32x16::splat(simd, 0.0);
        for machine in 0..self.machine_count {
            sum += self.terms.load(simd, machine, block);
        }
        self.sums[block].store(sum);
        sum
    }

    #[inline(always)]
    fn term<S: Simd>(&self, simd: S, block: usize, load: f32x16<S>) -> f32x16<S> {
        rough_exp2((load - self.anchors[block].load(simd)) * self.softness.recip())
    }

    /// The loads of `machines` if they traded `jobs`.
    #[inline(always)]
    fn traded<S: Simd>(&self, simd: S, block: usize, jobs: [usize; 2], machines: [usize; 2]) -> [f32x16<S>; 2] {
        let shift = self.durations.load(simd, jobs[0], block) - self.durations.load(simd, jobs[1], block);
        [self.loads.load(simd, machines[0], block) - shift, self.loads.load(simd, machines[1], block) + shift]
    }

    #[inline(always)]
    fn try_move<S: Simd>(&mut self, simd: S, job: usize, annealer: &mut Annealer) {
        let (count, dice) = (self.machine_of.len(), annealer.random.next_u64());
        let below = |limit: usize| (((dice >> 32) * limit as u64) >> 32) as usize;
        let (other, target) = match dice % 8 {
            0 => (count, below(self.machine_count)),
            _ => (below(count), self.machine_of[below(count)] as usize),
        };
        let (jobs, machines) = ([job, other], [self.machine_of[job] as usize, target]);
        if machines[0] == machines[1] {
            return;
        }
        for block in 0..self.costs.len() {
            let loads = self.traded(simd, block, jobs, machines);
            let leaving = self.terms.load(simd, machines[0], block) + self.terms.load(simd, machines[1], block);
            let others = (self.sums[block].load(simd) - leaving).max(0.0);
            let sum = others + self.term(simd, block, loads[0]) + self.term(simd, block, loads[1]);
            let rise = (rough_log2(sum) - self.anchor_logs[block].load(simd)) * self.softness;
            self.trial[block].store(self.anchors[block].load(simd) + rise);
        }
        if annealer.accepts(simd, &self.trial) {
            self.trade(simd, jobs, machines);
            if annealer.update_best_at(simd, &self.costs) {
                self.best.copy_from_slice(&self.machine_of);
            }
        }
    }

    #[inline(always)]
    fn trade<S: Simd>(&mut self, simd: S, jobs: [usize; 2], machines: [usize; 2]) {
        for block in 0..self.costs.len() {
            for (machine, load) in machines.into_iter().zip(self.traded(simd, block, jobs, machines)) {
                self.loads.store(machine, block, load);
                let term = self.term(simd, block, load);
                self.terms.store(machine, block, term);
            }
            self.add_terms(simd, block);
        }
        self.machine_of[jobs[0]] = machines[1] as u32;
        if let Some(machine) = self.machine_of.get_mut(jobs[1]) {
            *machine = machines[0] as u32;
        }
        self.find_makespans(simd);
    }
}

impl Neighbourhood for Loads<'_> {
    fn cooling(&self) -> Cooling {
        Cooling { hot: 0.1, warm: 0.05, cold: 0.01 }
    }

    fn run_batch(&mut self, annealer: &mut Annealer) -> u64 {
        let rounds = 1000_usize.div_ceil(self.machine_of.len()).clamp(4, 64);
        let need = (self.machine_count as f32 / MACHINES_FOR_FULL_SOFTNESS).sqrt().clamp(0.5, 1.0);
        self.softness = self.spread * SOFTNESS * need * annealer.heat;
        with_simd!(self.kernel.level, simd => {
            self.anchor(simd);
            annealer.stand_at(simd, &self.costs);
            if annealer.update_best() {
                self.best.copy_from_slice(&self.machine_of);
            }
            for _ in 0..rounds {
                for job in 0..self.machine_of.len() {
                    self.try_move(simd, job, annealer);
                }
            }
        });
        rounds as u64
    }

    fn costs(&self) -> &[Lanes] {
        &self.costs
    }

    fn best_plan(&self) -> Plan {
        Plan::from_assignments(self.machine_count, self.best.iter().map(|&machine| machine as usize).enumerate())
    }
}
