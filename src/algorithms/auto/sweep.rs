//! Reorders machines for makespan, valuing each move exactly in all scenarios without a replay.
//!
//! A sweep plays the plan from one end to the other. Behind its front, a node's length is the longest path from the
//! side where the sweep began; ahead of it, the longest path to the other side, left there by the sweep before. Every
//! path crosses the front on some job's or machine's chain, so the makespan is the largest sum across the front.
//! Reordering operations that are ready at the front changes no length elsewhere, so a move costs one look at the
//! front, where a replay would visit every operation.

use fearless_simd::{Simd, dispatch, f32x16, prelude::*};
use rand::prelude::*;

use super::anneal::{Cooling, Judge, Walk};
use super::chains::{AFTER, BEFORE, Chains, Snapshot};
use crate::algorithms::problem::Problem;
use crate::model::Plan;
use crate::simulate::{Kernel, Lanes, Rows};

/// The most operations that one move reorders.
const WINDOW: usize = 6;
/// Paths this close to the makespan count as critical, since sums in another order round otherwise.
const NEARLY: f32 = 1.0 - 1e-5;
const NOT_READY: u64 = u64::MAX;

pub struct Sweep<'a> {
    kernel: &'a Kernel,
    chains: Chains,
    job_of: Vec<usize>,
    lengths: Rows,
    /// For each job and then each machine, its nodes just behind and just ahead of the front.
    front: Vec<[usize; 2]>,
    /// For each machine, when its next operation would end in the pacing scenario, with the machine in the low bits.
    turns: Vec<u64>,
    pacing_scenario: usize,
    /// The side that the sweep moves towards.
    ahead: usize,
    costs: Vec<Lanes>,
    trial: Vec<Lanes>,
    best: Snapshot,
}

impl<'a> Sweep<'a> {
    pub fn new(problem: &'a Problem, plan: &Plan) -> Self {
        let (instance, kernel) = (problem.instance, problem.kernel());
        let chains = Chains::new(instance, plan);
        let mut lengths = Rows::zeroed(chains.node_count(), kernel.blocks());
        for (job, &release) in kernel.releases.iter().enumerate() {
            lengths.fill_row(chains.job_end(job, BEFORE), release);
        }
        let mut sweep = Self {
            kernel,
            best: chains.snapshot(),
            chains,
            job_of: instance.operations.iter().map(|operation| operation.job).collect(),
            lengths,
            front: vec![[0; 2]; instance.jobs.len() + instance.machines.len()],
            turns: vec![NOT_READY; instance.machines.len()],
            pacing_scenario: 0,
            ahead: AFTER,
            costs: kernel.zero_row(),
            trial: kernel.zero_row(),
        };
        dispatch!(kernel.level, simd => sweep.pass(simd, None));
        sweep
    }

    /// One sweep, trying a move at each operation if there is a judge. It ends turned round.
    #[inline(always)]
    fn pass<S: Simd>(&mut self, simd: S, mut judge: Option<&mut Judge>) {
        self.open_front();
        while let Some(first) = self.next_turn() {
            let next = match judge.as_deref_mut() {
                Some(judge) => self.try_move(simd, first, judge),
                None => first,
            };
            self.advance(simd, next);
        }
        for block in 0..self.costs.len() {
            let longest = self.longest_across_front(simd, block);
            self.costs[block].store(longest);
        }
        self.ahead = 1 - self.ahead;
    }

    fn open_front(&mut self) {
        let (jobs, behind) = (self.kernel.releases.len(), 1 - self.ahead);
        for job in 0..jobs {
            let end = self.chains.job_end(job, behind);
            self.front[job] = [end, self.chains.in_job(end, self.ahead)];
        }
        for machine in 0..self.turns.len() {
            let end = self.chains.machine_end(machine, behind);
            self.front[jobs + machine] = [end, self.chains.on_machine(end, self.ahead)];
            self.update_turn(machine);
        }
    }

    #[inline(always)]
    fn machine_chain(&self, machine: usize) -> usize {
        self.kernel.releases.len() + machine
    }

    /// Whether all that its job does on the way to `node` lies behind the front.
    #[inline(always)]
    fn job_is_at(&self, node: usize) -> bool {
        self.job_of.get(node).is_some_and(|&job| self.front[job][1] == node)
    }

    #[inline(always)]
    fn update_turn(&mut self, machine: usize) {
        let [last, next] = self.front[self.machine_chain(machine)];
        self.turns[machine] = if self.job_is_at(next) {
            let scenario = self.pacing_scenario;
            let job_ready = self.lengths.lane(self.front[self.job_of[next]][0], scenario);
            let start = job_ready.max(self.lengths.lane(last, scenario));
            let end = start + self.kernel.durations.lane(self.chains.option(next).duration, scenario);
            u64::from(end.to_bits()) << 32 | machine as u64
        } else {
            NOT_READY
        };
    }

    /// The ready operation that ends first. Whatever would wait for it on its machine is then ready to overtake it.
    #[inline(always)]
    fn next_turn(&self) -> Option<usize> {
        let turn = self.turns.iter().fold(NOT_READY, |first, &turn| first.min(turn));
        (turn != NOT_READY).then(|| self.front[self.machine_chain(turn as u32 as usize)][1])
    }

    /// Sets the length of `operation` from its neighbours on `side`.
    #[inline(always)]
    fn measure<S: Simd>(&mut self, simd: S, operation: usize, side: usize) {
        let (in_job, on_machine) = (self.chains.in_job(operation, side), self.chains.on_machine(operation, side));
        let duration = self.chains.option(operation).duration;
        for (block, duration) in self.kernel.durations[duration].iter().enumerate() {
            let ready = self.lengths.load(simd, in_job, block).max(self.lengths.load(simd, on_machine, block));
            self.lengths.store(operation, block, ready + duration.load(simd));
        }
    }

    #[inline(always)]
    fn advance<S: Simd>(&mut self, simd: S, operation: usize) {
        self.measure(simd, operation, 1 - self.ahead);
        let (machine, next_in_job) = (self.chains.option(operation).machine, self.chains.in_job(operation, self.ahead));
        let machine_chain = self.machine_chain(machine);
        self.front[self.job_of[operation]] = [operation, next_in_job];
        self.front[machine_chain] = [operation, self.chains.on_machine(operation, self.ahead)];
        self.update_turn(machine);
        if self.chains.is_operation(next_in_job) {
            self.update_turn(self.chains.option(next_in_job).machine);
        }
    }

    /// Tries to rotate `first` and some ready operations after it. Returns the one that then comes first.
    #[inline(always)]
    fn try_move<S: Simd>(&mut self, simd: S, first: usize, judge: &mut Judge) -> usize {
        let second = self.chains.on_machine(first, self.ahead);
        if !self.job_is_at(second) {
            return first;
        }
        let mut window = [second; WINDOW];
        window[0] = first;
        let (mut count, mut coins) = (2, judge.random.next_u32());
        while count < WINDOW && coins & 1 == 1 {
            window[count] = self.chains.on_machine(window[count - 1], self.ahead);
            if !self.job_is_at(window[count]) {
                break;
            }
            (count, coins) = (count + 1, coins >> 1);
        }
        let last = window[count - 1];
        let around = [self.chains.on_machine(first, 1 - self.ahead), self.chains.on_machine(last, self.ahead)];
        let (moved, side, anchor) =
            if coins & 2 == 0 { (first, self.ahead, last) } else { (last, 1 - self.ahead, first) };
        let mut rotated = [last; WINDOW];
        if moved == first {
            rotated[..WINDOW - 1].copy_from_slice(&window[1..]);
            rotated[count - 1] = first;
        } else {
            rotated[1..].copy_from_slice(&window[..WINDOW - 1]);
        }
        let rotated = &rotated[..count];

        let changes_costs = self.value_move(simd, rotated, around);
        if changes_costs && !judge.accepts(simd, &self.trial) {
            return first;
        }
        self.chains.place(moved, self.chains.option(moved), side, anchor);
        for &operation in rotated[1..].iter().rev() {
            self.measure(simd, operation, self.ahead);
        }
        if changes_costs {
            std::mem::swap(&mut self.costs, &mut self.trial);
            if judge.is_record() {
                self.chains.save(&mut self.best);
            }
        }
        rotated[0]
    }

    /// Fills `trial` with the makespans if a machine did `reordered` between `around`, and says whether any differs.
    #[inline(always)]
    fn value_move<S: Simd>(&mut self, simd: S, reordered: &[usize], around: [usize; 2]) -> bool {
        let machine_chain = self.machine_chain(self.chains.option(reordered[0]).machine);
        let mut changes = false;
        for block in 0..self.costs.len() {
            let mut time = self.lengths.load(simd, around[0], block);
            let mut old = time + self.lengths.load(simd, self.front[machine_chain][1], block);
            let mut new = time;
            for &operation in reordered {
                let job_ready = self.lengths.load(simd, self.chains.in_job(operation, 1 - self.ahead), block);
                old = old.max(job_ready + self.lengths.load(simd, operation, block));
                let duration = self.kernel.durations.load(simd, self.chains.option(operation).duration, block);
                time = time.max(job_ready) + duration;
                new = new.max(time + self.lengths.load(simd, self.chains.in_job(operation, self.ahead), block));
            }
            new = new.max(time + self.lengths.load(simd, around[1], block));
            let present = self.costs[block].load(simd);
            let shortens_a_critical_path = old.simd_ge(present * NEARLY) & new.simd_lt(old);
            let elsewhere = if shortens_a_critical_path.any_true() {
                self.longest_elsewhere(simd, block, machine_chain, reordered)
            } else {
                present
            };
            let cost = new.max(elsewhere);
            changes |= cost.simd_ne(present).any_true();
            self.trial[block].store(cost);
        }
        changes
    }

    /// The longest path that crosses the front neither on `machine_chain` nor on the jobs of `operations`.
    #[inline(always)]
    fn longest_elsewhere<S: Simd>(
        &mut self,
        simd: S,
        block: usize,
        machine_chain: usize,
        operations: &[usize],
    ) -> f32x16<S> {
        // Only the far ends are set aside: an end node has length 0, and what is left is a path that stays.
        let nothing = self.chains.machine_end(0, BEFORE);
        let next_on_machine = std::mem::replace(&mut self.front[machine_chain][1], nothing);
        operations.iter().for_each(|&operation| self.front[self.job_of[operation]][1] = nothing);
        let longest = self.longest_across_front(simd, block);
        operations.iter().for_each(|&operation| self.front[self.job_of[operation]][1] = operation);
        self.front[machine_chain][1] = next_on_machine;
        longest
    }

    #[inline(always)]
    fn longest_across_front<S: Simd>(&self, simd: S, block: usize) -> f32x16<S> {
        let mut longest = f32x16::splat(simd, 0.0);
        for &[behind, ahead] in &self.front {
            longest = longest.max(self.lengths.load(simd, behind, block) + self.lengths.load(simd, ahead, block));
        }
        longest
    }
}

impl Walk for Sweep<'_> {
    fn cooling(&self) -> Cooling {
        Cooling::for_sequencing(self.job_of.len())
    }

    fn wander(&mut self, judge: &mut Judge) -> u64 {
        let sweeps = 1000_usize.div_ceil(self.job_of.len()).min(16);
        dispatch!(self.kernel.level, simd => for _ in 0..sweeps {
            judge.stand_at(simd, &self.costs);
            if judge.is_record() {
                self.chains.save(&mut self.best);
            }
            self.pacing_scenario = judge.random.random_range(0..self.kernel.scenario_count);
            self.pass(simd, Some(judge));
        });
        sweeps as u64
    }

    fn costs(&self) -> &[Lanes] {
        &self.costs
    }

    fn best_plan(&self) -> Plan {
        self.chains.plan(&self.best)
    }
}
