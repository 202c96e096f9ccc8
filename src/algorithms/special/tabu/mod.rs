//! Tabu search for the makespan of a job shop with known durations, whose routes may branch and join.
//!
//! Moves are those of N7 (Zhang, Li, Guan and Rao, 2007): within a block of a critical path, an operation goes to the
//! block's edge, or one at the edge goes inside. They are ranked by the estimate of Balas and Vazacopoulos. A critical
//! operation may also go to the best gap on another of its machines (Mastrolilli and Gambardella, 2000).

mod memory;
mod paths;

use rand::prelude::*;

use self::memory::Memory;
use self::paths::Paths;
use crate::algorithms::anneal::Origin;
use crate::algorithms::chains::{AFTER, BEFORE};
use crate::algorithms::control::{Control, Random};
use crate::algorithms::problem::Problem;
use crate::algorithms::search::{ProgressThrottle, Search};
use crate::model::Feature::{JobShop, Makespan, Network, Options, UnequalReleases};
use crate::model::{Features, MachineOption, Operation, Plan, Wait};

const HANDLES: Features = Features::new(&[JobShop, Makespan, Options, UnequalReleases, Network]);

const BATCH: u64 = 16;

/// Takes the operation at one end of `path[first..=last]` past the others, towards `side`.
#[derive(Clone, Copy)]
struct Move {
    first: usize,
    last: usize,
    side: usize,
}

impl Move {
    /// The operation that moves, and those that it passes.
    fn split(self, path: &[usize]) -> (usize, &[usize]) {
        if self.side == AFTER {
            (path[self.first], &path[self.first + 1..=self.last])
        } else {
            (path[self.last], &path[self.first..self.last])
        }
    }
}

/// Takes an operation to another machine, after the node `anchor`.
#[derive(Clone, Copy)]
struct Transfer {
    operation: usize,
    option: MachineOption,
    anchor: usize,
}

struct Tabu<'a, const BRANCHES: bool> {
    /// Empty where no operation has a choice.
    flexible: &'a [Operation],
    paths: Paths<BRANCHES>,
    memory: Memory,
    path: Vec<usize>,
    moves: Vec<Move>,
    best_makespan: u32,
}

/// A network must have no lags, no overlaps, and no releases but those of the jobs.
pub fn fits(problem: &Problem) -> bool {
    let instance = problem.instance;
    let is_plain = |wait: &Wait, job: usize| {
        let has_no_release = wait.release <= instance.jobs[job].release && wait.last_pieces.is_none();
        has_no_release && wait.links.iter().all(|link| link.lag == 0.0 && !link.overlaps)
    };
    problem.features.within(HANDLES)
        && instance.network.as_ref().is_none_or(|network| {
            network.starts.iter().zip(&instance.operations).all(|(wait, operation)| is_plain(wait, operation.job))
                && network.completions.iter().zip(0..).all(|(wait, job)| is_plain(wait, job))
        })
}

pub fn improve(search: &Search, start: &Plan, _: Origin, control: &mut Control) -> Plan {
    if search.problem.features.has(Network) {
        run::<true>(search, start, control)
    } else {
        run::<false>(search, start, control)
    }
}

fn run<const BRANCHES: bool>(search: &Search, start: &Plan, control: &mut Control) -> Plan {
    let instance = search.problem.instance;
    let paths = Paths::<BRANCHES>::new(search.problem, start);
    let goal = paths.in_ticks(search.cost_bound());
    let mut best = paths.chains.snapshot();
    let memory = Memory::new(instance.jobs.len() / instance.machines.len());
    let flexible = if instance.is_flexible() { &instance.operations[..] } else { &[] };
    let mut tabu = Tabu { flexible, best_makespan: paths.makespan, paths, memory, path: Vec::new(), moves: Vec::new() };
    let mut throttle = ProgressThrottle::new();
    while tabu.best_makespan > goal && search.goes_on(control, BATCH) {
        for _ in 0..BATCH {
            tabu.step(&mut control.random);
            if tabu.paths.makespan < tabu.best_makespan {
                tabu.best_makespan = tabu.paths.makespan;
                tabu.paths.chains.save(&mut best);
            }
        }
        throttle.offer_if_due(search, control, || tabu.paths.chains.plan(&best));
    }
    tabu.paths.chains.plan(&best)
}

impl<const BRANCHES: bool> Tabu<'_, BRANCHES> {
    fn step(&mut self, random: &mut Random) {
        self.paths.critical_path(&mut self.path, random);
        self.list_moves();
        let (chosen, estimate) = self.choose(random);
        if let Some(Transfer { operation, option, anchor }) = self.better_transfer(estimate, random) {
            self.memory.forbid_transfer(operation, random);
            return self.paths.place(operation, option, AFTER, anchor);
        }
        let Some(chosen) = chosen else { return self.memory.wait() };
        let (operation, passed) = chosen.split(&self.path);
        let anchor = self.path[if chosen.side == AFTER { chosen.last } else { chosen.first }];
        self.memory.forbid_return(operation, chosen.side, passed, random);
        self.paths.place(operation, self.paths.chains.option(operation), chosen.side, anchor);
    }

    /// The most promising change of machine for a critical operation, if it promises more than `rival`.
    fn better_transfer(&self, rival: u32, random: &mut Random) -> Option<Transfer> {
        let (mut chosen, mut lowest, mut ties) = (None, rival, 1);
        let critical = self.path.iter().take_while(|_| !self.flexible.is_empty());
        for &operation in critical.filter(|&&operation| !self.memory.forbids_transfer(operation)) {
            let home = self.paths.chains.option(operation).machine;
            for &option in self.flexible[operation].options.iter().filter(|option| option.machine != home) {
                let Some((anchor, length)) = self.paths.best_gap(operation, option) else { continue };
                // A slower machine adds work that other paths will feel, so its extra time counts twice.
                let estimate = length.saturating_add(self.paths.slowdown(operation, option));
                if estimate <= lowest {
                    ties = if estimate < lowest { 1 } else { ties + 1 };
                    lowest = estimate;
                    if ties == 1 || random.random_ratio(1, ties) {
                        chosen = Some(Transfer { operation, option, anchor });
                    }
                }
            }
        }
        chosen
    }

    fn list_moves(&mut self) {
        self.moves.clear();
        let (paths, path) = (&self.paths, &self.path);
        let mut first = 0;
        for block in path.chunk_by(|&a, &b| paths.chains.on_machine(a, AFTER) == b) {
            let last = first + block.len() - 1;
            // A path gets no shorter by reordering its very start or end, unless a release holds the start back.
            let front_matters = first > 0 || paths.start(path[0]) > 0;
            let back_matters = last + 1 < path.len();
            let mut add = |first: usize, last: usize| {
                let sides = if last == first + 1 { AFTER..AFTER + 1 } else { BEFORE..AFTER + 1 };
                for candidate in sides.map(|side| Move { first, last, side }) {
                    let (operation, passed) = candidate.split(path);
                    if paths.can_pass(operation, candidate.side, passed) {
                        self.moves.push(candidate);
                    }
                }
            };
            if front_matters {
                (first + 1..=last).for_each(|inner| add(first, inner));
            }
            if back_matters {
                (first + usize::from(front_matters)..last).for_each(|inner| add(inner, last));
            }
            first = last + 1;
        }
    }

    /// The most promising move that is allowed, or that promises a record, and its estimate. Failing that, any.
    fn choose(&mut self, random: &mut Random) -> (Option<Move>, u32) {
        let (mut chosen, mut lowest, mut ties) = (None, u32::MAX, 0);
        for &candidate in &self.moves {
            let (operation, passed) = candidate.split(&self.path);
            let estimate = self.paths.estimate(operation, candidate.side, passed);
            if estimate > lowest
                || (estimate >= self.best_makespan && self.memory.forbids(operation, candidate.side, passed))
            {
                continue;
            }
            ties = if estimate < lowest { 1 } else { ties + 1 };
            lowest = estimate;
            if ties == 1 || random.random_ratio(1, ties) {
                chosen = Some(candidate);
            }
        }
        (chosen.or_else(|| self.moves.choose(random).copied()), lowest)
    }
}
