//! The lengths of paths on either side of a sweep's front, and what reordering operations at the front would cost.
//!
//! Behind the front, a node's length is the longest path from the side where the sweep began; ahead of it, the longest
//! path to the other side, left there by the sweep before. Every path crosses the front on some job's or machine's
//! chain, so the makespan is the largest sum across the front. Reordering operations that are ready at the front
//! changes no length elsewhere, so a move costs one look at the front, where a replay would visit every operation.
//!
//! The loops take `N` blocks of scenarios at a time, since finding a row costs more than the arithmetic on one block.

use fearless_simd::{Simd, f32x16, prelude::*};

use crate::algorithms::chains::{AFTER, BEFORE, Chains};
use crate::model::{Instance, Plan};
use crate::simulate::{Kernel, Lanes, Rows};

/// Paths this close to the makespan count as critical, since sums in another order round otherwise.
const NEARLY: f32 = 1.0 - 1e-5;

pub struct Front<'a> {
    pub chains: Chains,
    /// The side that the sweep moves towards.
    pub ahead: usize,
    /// The makespans now, and after the move that was valued last.
    pub costs: Vec<Lanes>,
    pub trial: Vec<Lanes>,
    kernel: &'a Kernel,
    job_of: &'a [u32],
    lengths: Rows,
    /// For each job and then each machine, its nodes just behind and just ahead of the front.
    crossings: Vec<[u32; 2]>,
}

/// What a first look at a move tells.
#[derive(Clone, Copy, PartialEq)]
pub enum Effect {
    None,
    Exact,
    /// It shortens a longest path, so `trial` is too low wherever another path is longer.
    AtLeast,
}

impl<'a> Front<'a> {
    pub fn new(instance: &Instance, kernel: &'a Kernel, plan: &Plan) -> Self {
        let chains = Chains::new(instance, plan);
        let mut lengths = Rows::zeroed(chains.node_count(), kernel.blocks());
        for (job, &release) in kernel.releases.iter().enumerate() {
            lengths.fill_row(chains.job_end(job, BEFORE), release);
        }
        Self {
            chains,
            ahead: AFTER,
            costs: kernel.zero_row(),
            trial: kernel.zero_row(),
            kernel,
            job_of: &kernel.job_of,
            lengths,
            crossings: vec![[0; 2]; instance.jobs.len() + instance.machines.len()],
        }
    }

    pub fn open(&mut self) {
        let (jobs, behind) = (self.kernel.releases.len(), 1 - self.ahead);
        for (chain, crossing) in self.crossings.iter_mut().enumerate() {
            let end = if chain < jobs {
                self.chains.job_end(chain, behind)
            } else {
                self.chains.machine_end(chain - jobs, behind)
            };
            let next = if chain < jobs {
                self.chains.in_job(end, self.ahead)
            } else {
                self.chains.on_machine(end, self.ahead)
            };
            *crossing = [end as u32, next as u32];
        }
    }

    /// Ends a sweep that has passed every operation, and turns round.
    #[inline(always)]
    pub fn close<S: Simd, const N: usize>(&mut self, simd: S) {
        self.trial.fill(Lanes::default());
        self.raise_to_longest::<S, N>(simd);
        std::mem::swap(&mut self.costs, &mut self.trial);
        self.ahead = 1 - self.ahead;
    }

    pub fn length(&self, operation: usize, scenario: usize) -> f32 {
        self.lengths.lane(operation, scenario)
    }

    /// Whether `node` is the next operation of its job.
    #[inline(always)]
    pub fn is_ready(&self, node: usize) -> bool {
        self.job_of.get(node).is_some_and(|&job| self.crossings[job as usize][1] == node as u32)
    }

    #[inline(always)]
    fn machine_chain(&self, operation: usize) -> usize {
        self.kernel.releases.len() + self.chains.option(operation).machine
    }

    #[inline(always)]
    pub fn pass<S: Simd, const N: usize>(&mut self, simd: S, operation: usize) {
        let (chains, behind) = (&self.chains, 1 - self.ahead);
        let (in_job, on_machine) = (chains.in_job(operation, behind), chains.on_machine(operation, behind));
        for first in (0..self.costs.len() / N).map(|bundle| bundle * N) {
            let mut ends = [f32x16::splat(simd, 0.0); N];
            let (job, machine) = (self.lengths.bundle::<N>(in_job, first), self.lengths.bundle::<N>(on_machine, first));
            let durations = self.kernel.durations.bundle::<N>(chains.option(operation).duration, first);
            for at in 0..N {
                ends[at] = job[at].load(simd).max(machine[at].load(simd)) + durations[at].load(simd);
            }
            for (length, end) in self.lengths.bundle_mut::<N>(operation, first).iter_mut().zip(ends) {
                length.store(end);
            }
        }
        let machine_chain = self.machine_chain(operation);
        self.crossings[self.job_of[operation] as usize] =
            [operation as u32, chains.in_job(operation, self.ahead) as u32];
        self.crossings[machine_chain] = [operation as u32, chains.on_machine(operation, self.ahead) as u32];
    }

    /// Fills `trial` as if a machine did its next operations in this order, and then went on with `then`.
    #[inline(always)]
    pub fn value<S: Simd, const N: usize>(&mut self, simd: S, reordered: &[usize], then: usize) -> Effect {
        let (chains, lengths) = (&self.chains, &self.lengths);
        let [last, next] = self.crossings[self.machine_chain(reordered[0])].map(|node| node as usize);
        let zero = f32x16::splat(simd, 0.0);
        let (mut changes, mut shortens) = (zero.simd_ne(zero), zero.simd_ne(zero));
        let bundles = self.costs.as_chunks::<N>().0.iter().zip(self.trial.as_chunks_mut::<N>().0);
        for (first, (costs, trial)) in (0..).step_by(N).zip(bundles) {
            let (mut time, mut old, mut new) = ([zero; N], [zero; N], [zero; N]);
            let (free, to_end) = (lengths.bundle::<N>(last, first), lengths.bundle::<N>(next, first));
            for at in 0..N {
                time[at] = free[at].load(simd);
                old[at] = time[at] + to_end[at].load(simd);
            }
            for &operation in reordered {
                let job_ready = lengths.bundle::<N>(chains.in_job(operation, 1 - self.ahead), first);
                let rest_of_job = lengths.bundle::<N>(chains.in_job(operation, self.ahead), first);
                let to_end = lengths.bundle::<N>(operation, first);
                let durations = self.kernel.durations.bundle::<N>(chains.option(operation).duration, first);
                for at in 0..N {
                    old[at] = old[at].max(job_ready[at].load(simd) + to_end[at].load(simd));
                    time[at] = time[at].max(job_ready[at].load(simd)) + durations[at].load(simd);
                    new[at] = new[at].max(time[at] + rest_of_job[at].load(simd));
                }
            }
            let rest_of_machine = lengths.bundle::<N>(then, first);
            for at in 0..N {
                let (new, present) = (new[at].max(time[at] + rest_of_machine[at].load(simd)), costs[at].load(simd));
                let is_shortened = old[at].simd_ge(present * NEARLY) & new.simd_lt(old[at]);
                trial[at].store(is_shortened.select(new, new.max(present)));
                (changes, shortens) = (changes | new.simd_gt(present), shortens | is_shortened);
            }
        }
        match (shortens.any_true(), changes.any_true()) {
            (true, _) => Effect::AtLeast,
            (false, true) => Effect::Exact,
            (false, false) => Effect::None,
        }
    }

    /// Makes `trial` exact, by the paths that cross the front neither on the machine nor on the jobs of `reordered`.
    #[inline(always)]
    pub fn complete<S: Simd, const N: usize>(&mut self, simd: S, reordered: &[usize]) {
        // Only the far ends are set aside: an end node has length 0, and what is left is a path that stays.
        let (nothing, machine_chain) = (self.chains.machine_end(0, BEFORE) as u32, self.machine_chain(reordered[0]));
        let next_on_machine = std::mem::replace(&mut self.crossings[machine_chain][1], nothing);
        reordered.iter().for_each(|&operation| self.crossings[self.job_of[operation] as usize][1] = nothing);
        self.raise_to_longest::<S, N>(simd);
        reordered.iter().for_each(|&operation| self.crossings[self.job_of[operation] as usize][1] = operation as u32);
        self.crossings[machine_chain][1] = next_on_machine;
    }

    #[inline(always)]
    fn raise_to_longest<S: Simd, const N: usize>(&mut self, simd: S) {
        for (first, trial) in (0..).step_by(N).zip(self.trial.as_chunks_mut::<N>().0) {
            let mut longest = [f32x16::splat(simd, 0.0); N];
            for &[behind, ahead] in &self.crossings {
                let (behind, ahead) =
                    (self.lengths.bundle::<N>(behind as usize, first), self.lengths.bundle::<N>(ahead as usize, first));
                for at in 0..N {
                    longest[at] = longest[at].max(behind[at].load(simd) + ahead[at].load(simd));
                }
            }
            for (cost, longest) in trial.iter_mut().zip(longest) {
                cost.store(cost.load(simd).max(longest));
            }
        }
    }
}
