//! The longest paths to and from every operation, in whole ticks so that ties are exact.

use rand::prelude::*;

use crate::algorithms::chains::{AFTER, BEFORE, Chains};
use crate::algorithms::control::Random;
use crate::algorithms::problem::Problem;
use crate::algorithms::topological_order::TopologicalOrder;
use crate::model::{MachineOption, Plan};

/// With `BRANCHES`, an operation may have several predecessors and successors.
pub struct Paths<const BRANCHES: bool> {
    pub chains: Chains,
    pub makespan: u32,
    order: TopologicalOrder,
    /// Per node; at least one tick for an operation.
    durations: Vec<u32>,
    /// For each entry of the instance's durations.
    ticks: Vec<u32>,
    /// The longest path from each side up to and including a node.
    lengths: [Vec<u32>; 2],
    last_operations: Vec<usize>,
    origin: f64,
    ticks_per_unit: f64,
}

/// The longest of `lengths` among a node's neighbours in its job.
#[inline(always)]
fn longest_in_job<const BRANCHES: bool>(chains: &Chains, lengths: &[u32], node: usize, side: usize) -> u32 {
    chains.all_in_job::<BRANCHES>(node, side).fold(0, |longest, neighbour| longest.max(lengths[neighbour]))
}

impl<const BRANCHES: bool> Paths<BRANCHES> {
    pub fn new(problem: &Problem, plan: &Plan) -> Self {
        let instance = problem.instance;
        let chains = Chains::new(instance, plan);
        let releases = || instance.jobs.iter().map(|job| job.release);
        let origin = releases().fold(f64::INFINITY, f64::min);
        let horizon = releases().fold(0.0, f64::max) - origin + problem.mean_durations.iter().sum::<f64>();
        let mut paths = Self {
            makespan: 0,
            order: TopologicalOrder::new(instance, plan, &chains),
            durations: vec![0; chains.node_count()],
            ticks: Vec::new(),
            lengths: [0, 1].map(|_| vec![0; chains.node_count()]),
            last_operations: (0..instance.operations.len())
                .filter(|&operation| instance.successors(operation).next().is_none())
                .collect(),
            origin,
            // A power of two keeps whole numbers whole; the horizon leaves room for adding two paths.
            ticks_per_unit: (30.0 - horizon.max(1e-200).log2()).floor().exp2(),
            chains,
        };
        paths.ticks = problem
            .mean_durations
            .iter()
            .map(|duration| ((duration * paths.ticks_per_unit).round() as u32).max(1))
            .collect();
        for operation in 0..instance.operations.len() {
            paths.durations[operation] = paths.ticks[paths.chains.option(operation).duration];
        }
        for (job, release) in releases().enumerate() {
            paths.lengths[BEFORE][paths.chains.job_end(job, BEFORE)] = paths.in_ticks(release);
        }
        paths.measure(0, instance.operations.len());
        paths
    }

    pub fn in_ticks(&self, time: f64) -> u32 {
        ((time - self.origin) * self.ticks_per_unit).round() as u32
    }

    pub fn start(&self, operation: usize) -> u32 {
        self.lengths[BEFORE][operation] - self.durations[operation]
    }

    /// Renews the lengths that a change within these positions of the order can reach.
    fn measure(&mut self, from: usize, to: usize) {
        let [ends, tails] = &mut self.lengths;
        let renew = |lengths: &mut [u32], side: usize, operation: usize| {
            let in_job = longest_in_job::<BRANCHES>(&self.chains, lengths, operation, side);
            lengths[operation] =
                in_job.max(lengths[self.chains.on_machine(operation, side)]) + self.durations[operation];
        };
        self.order.operations[from..].iter().for_each(|&operation| renew(ends, BEFORE, operation as usize));
        self.order.operations[..to].iter().rev().for_each(|&operation| renew(tails, AFTER, operation as usize));
        self.makespan = self.last_operations.iter().map(|&last| ends[last]).max().unwrap_or(0);
    }

    /// One of the longest paths, at random, from start to end.
    pub fn critical_path(&self, path: &mut Vec<usize>, random: &mut Random) {
        let ends = &self.lengths[BEFORE];
        let latest = self.last_operations.iter().copied().filter(|&last| ends[last] == self.makespan);
        let mut node = latest.choose(random).unwrap_or(usize::MAX);
        let mut coins = random.next_u64();
        path.clear();
        while self.chains.is_operation(node) {
            path.push(node);
            coins = coins.rotate_right(1);
            let later =
                |one: usize, other: usize| if ends[other] + (coins >> 63) as u32 > ends[one] { other } else { one };
            let in_job = self.chains.all_in_job::<BRANCHES>(node, BEFORE).reduce(later).unwrap_or(node);
            let on_machine = self.chains.on_machine(node, BEFORE);
            node = if ends[on_machine] + (coins & 1) as u32 > ends[in_job] { on_machine } else { in_job };
        }
        path.reverse();
    }

    /// A sufficient test that `operation` can go to `side` of the `passed` without a deadlock:
    /// each of its job's next steps that way has too short a path to lead through the last of them.
    #[inline]
    pub fn can_pass(&self, operation: usize, side: usize, passed: &[usize]) -> bool {
        let farthest = passed[if side == AFTER { passed.len() - 1 } else { 0 }];
        let lengths = &self.lengths[side];
        let is_clear = |neighbour: usize| {
            !self.chains.is_operation(neighbour)
                || (neighbour != farthest && lengths[neighbour] - self.durations[neighbour] < lengths[farthest])
        };
        // A chain's one neighbour is tested by itself, since the iterator is not inlined here.
        if BRANCHES {
            self.chains.all_in_job::<true>(operation, side).all(is_clear)
        } else {
            is_clear(self.chains.in_job(operation, side))
        }
    }

    /// The longest path through the reordered operations, if no other length changed.
    pub fn estimate(&self, operation: usize, side: usize, passed: &[usize]) -> u32 {
        let [ends, tails] = &self.lengths;
        let (first, last) = if side == AFTER { (operation, passed[passed.len() - 1]) } else { (passed[0], operation) };
        let (mut time, mut longest) = (ends[self.chains.on_machine(first, BEFORE)], 0);
        let mut visit = |operation: usize| {
            time =
                time.max(longest_in_job::<BRANCHES>(&self.chains, ends, operation, BEFORE)) + self.durations[operation];
            longest = longest.max(time + longest_in_job::<BRANCHES>(&self.chains, tails, operation, AFTER));
        };
        if side == BEFORE {
            visit(operation);
        }
        passed.iter().copied().for_each(&mut visit);
        if side == AFTER {
            visit(operation);
        }
        longest.max(time + tails[self.chains.on_machine(last, AFTER)])
    }

    /// How much longer the operation takes with this option, if it does.
    pub fn slowdown(&self, operation: usize, option: MachineOption) -> u32 {
        self.ticks[option.duration].saturating_sub(self.durations[operation])
    }

    /// The node on another machine after which `operation` would have the shortest path through it, and that path.
    pub fn best_gap(&self, operation: usize, option: MachineOption) -> Option<(usize, u32)> {
        let [ends, tails] = &self.lengths;
        let [head, tail] =
            [BEFORE, AFTER].map(|side| longest_in_job::<BRANCHES>(&self.chains, &self.lengths[side], operation, side));
        let in_job = |side: usize| self.chains.all_in_job::<BRANCHES>(operation, side);
        // Sufficient tests that no path leads from `from` to `to`.
        let is_apart = |from: usize, to: usize| {
            !self.chains.is_operation(from)
                || !self.chains.is_operation(to)
                || (from != to
                    && (tails[from] - self.durations[from] < tails[to] || ends[to] - self.durations[to] < ends[from]))
        };
        let (mut before, mut best) = (self.chains.machine_end(option.machine, BEFORE), None);
        loop {
            let after = self.chains.on_machine(before, AFTER);
            let length = head.max(ends[before]) + self.ticks[option.duration] + tail.max(tails[after]);
            if best.is_none_or(|(_, shortest)| length < shortest)
                && in_job(AFTER).all(|later| is_apart(later, before))
                && in_job(BEFORE).all(|earlier| is_apart(after, earlier))
            {
                best = Some((before, length));
            }
            // From here on the path only starts later.
            if !self.chains.is_operation(after) || (tails[after] <= tail && best.is_some()) {
                return best;
            }
            before = after;
        }
    }

    pub fn place(&mut self, operation: usize, option: MachineOption, side: usize, anchor: usize) {
        self.chains.place(operation, option, side, anchor);
        self.durations[operation] = self.ticks[option.duration];
        let window = self.order.repair::<BRANCHES>(&self.chains, operation).expect("moves are tested for deadlocks");
        self.measure(window.start, window.end);
    }
}
