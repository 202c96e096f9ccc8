//! A flow shop's job order in lanes, and the best place in it for one more job.

use fearless_simd::{Simd, f32x16, prelude::*};
use rand::prelude::*;

use crate::algorithms::control::Random;
use crate::algorithms::problem::Problem;
use crate::model::{Instance, Objective, Plan};
use crate::simulate::{Kernel, Lanes, Rows, Scorer, Verdict};

/// Where each place needs a replay, only those this near to the job's old one are tried.
const REACH: usize = 12;

#[derive(Clone, Copy)]
struct Work {
    operation: u32,
    machine: u32,
    duration: u32,
}

pub struct Line<'a> {
    instance: &'a Instance,
    kernel: &'a Kernel,
    /// Job after job, its operation at each stage. `None` is a stage that it skips.
    work: Vec<Option<Work>>,
    stages: usize,
    has_setups: bool,
    has_holds: bool,
    has_plain_times: bool,
    /// Whether a place can be valued from the paths on either side of it (Taillard, 1990).
    joins_paths: bool,
    order: Vec<usize>,
    /// For the first `k` jobs: when each stage is free, and in one more row their cost.
    heads: Rows,
    /// For the last `k` jobs: the longest path from each stage to the end, and in one more row that from any release.
    tails: Rows,
    /// The largest `k` for which these are up to date.
    fresh_heads: usize,
    fresh_tails: usize,
    scratch: Vec<Lanes>,
    trial: Vec<Lanes>,
    /// Of the order after the last insertion.
    pub costs: Vec<Lanes>,
}

impl<'a> Line<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let (instance, kernel) = (problem.instance, problem.kernel());
        let mut route = instance.common_route().expect("a flow shop has one route");
        let mut stage_of = vec![None; instance.machines.len()];
        instance.operations.iter().for_each(|operation| stage_of[operation.options[0].machine] = Some(0));
        route.retain(|&machine| stage_of[machine].is_some());
        route.iter().enumerate().for_each(|(stage, &machine)| stage_of[machine] = Some(stage));
        let (jobs, stages) = (instance.jobs.len(), route.len());
        let mut work = vec![None; jobs * stages];
        for (index, operation) in instance.operations.iter().enumerate() {
            let option = operation.options[0];
            work[operation.job * stages + stage_of[option.machine].unwrap_or(0)] = Some(Work {
                operation: index as u32,
                machine: option.machine as u32,
                duration: option.duration as u32,
            });
        }
        let table = || Rows::zeroed((jobs + 1) * (stages + 1), kernel.blocks());
        Self {
            instance,
            kernel,
            has_setups: instance.has_setups(),
            has_holds: instance.has_holds(),
            has_plain_times: instance.has_plain_times(),
            work,
            stages,
            joins_paths: problem.objective == Objective::Makespan
                && instance.has_plain_times()
                && instance.replan_field().is_none(),
            order: Vec::with_capacity(jobs),
            heads: table(),
            tails: table(),
            fresh_heads: 0,
            fresh_tails: 0,
            scratch: vec![Lanes::default(); stages],
            trial: kernel.zero_row(),
            costs: kernel.zero_row(),
        }
    }

    pub fn order(&self) -> &[usize] {
        &self.order
    }

    pub fn set_order(&mut self, order: &[usize]) {
        order.clone_into(&mut self.order);
        (self.fresh_heads, self.fresh_tails) = (0, 0);
    }

    pub fn remove(&mut self, place: usize) -> usize {
        let job = self.order.remove(place);
        self.touch(place, place);
        job
    }

    /// About how many replays one insertion is worth.
    pub fn iterations_per_insertion(&self) -> u64 {
        if self.joins_paths { 2 } else { REACH.min(self.order.len() / 2 + 1) as u64 }
    }

    /// The jobs before `from`, and those from `to` on, are as they were.
    fn touch(&mut self, from: usize, to: usize) {
        self.fresh_heads = self.fresh_heads.min(from);
        self.fresh_tails = self.fresh_tails.min(self.order.len() - to);
    }

    #[inline(always)]
    pub fn judge<S: Simd>(&mut self, simd: S, scorer: &Scorer) -> Verdict {
        self.renew_heads(simd);
        self.trial.copy_from_slice(&self.heads[self.order.len() * (self.stages + 1) + self.stages]);
        self.charge_change(None);
        self.costs.copy_from_slice(&self.trial);
        scorer.judge(simd, &self.costs)
    }

    /// Puts `job` where the energy is least. Equally good places are drawn among.
    #[inline(always)]
    pub fn insert<S: Simd>(
        &mut self,
        simd: S,
        job: usize,
        near: usize,
        scorer: &Scorer,
        random: &mut Random,
    ) -> Verdict {
        self.renew_heads(simd);
        let last = self.order.len();
        let places = if self.joins_paths {
            self.renew_tails(simd);
            0..=last
        } else {
            let (first, last) = self.allowed_places(job);
            let near = near.clamp(first, last);
            near.saturating_sub(REACH).max(first)..=(near + REACH).min(last)
        };
        let (mut best, mut chosen, mut ties) = (Verdict::WORST, *places.end(), 1);
        for place in places {
            for block in 0..self.trial.len() {
                let cost = if self.joins_paths {
                    self.join(simd, block, job, place)
                } else if self.has_plain_times {
                    self.replay::<S, true>(simd, block, job, place)
                } else {
                    self.replay::<S, false>(simd, block, job, place)
                };
                self.trial[block].store(cost);
            }
            if !self.joins_paths {
                self.charge_change(Some((job, place)));
            }
            let verdict = scorer.judge(simd, &self.trial);
            if verdict.energy <= best.energy {
                ties = if verdict.energy == best.energy { ties + 1 } else { 1 };
                if ties == 1 || random.random_ratio(1, ties) {
                    (best, chosen) = (verdict, place);
                    std::mem::swap(&mut self.costs, &mut self.trial);
                }
            }
        }
        self.order.insert(chosen, job);
        self.touch(chosen, chosen + 1);
        best
    }

    #[inline(always)]
    fn work_of(&self, job: usize, stage: usize) -> Option<Work> {
        self.work[job * self.stages + stage]
    }

    /// The places at which `job` breaks no hold, given that all held jobs but this one are in the order.
    fn allowed_places(&self, job: usize) -> (usize, usize) {
        if !self.has_holds {
            return (0, self.order.len());
        }
        let operation =
            |job, stage| self.work_of(job, stage).map(|work| &self.instance.operations[work.operation as usize]);
        let must_precede = |one, other| {
            (0..self.stages)
                .filter_map(|stage| operation(one, stage).zip(operation(other, stage)))
                .any(|(one, other)| one.must_precede(other))
        };
        let first = self.order.iter().rposition(|&other| must_precede(other, job)).map_or(0, |place| place + 1);
        (first, self.order.iter().position(|&other| must_precede(job, other)).unwrap_or(self.order.len()))
    }

    /// Adds what leaving the previous plan costs, with `job` at `place` if one is given.
    fn charge_change(&mut self, added: Option<(usize, usize)>) {
        if self.instance.previous.as_ref().is_some_and(|previous| previous.change_weight > 0.0) {
            let mut order = self.order.clone();
            added.inspect(|&(job, place)| order.insert(place, job));
            self.kernel
                .add_cost(Plan::from_job_order(self.instance, &order).change_cost(self.instance), &mut self.trial);
        }
    }

    /// Takes a job through one stage, and gives the time at which that stage is then free.
    /// `earlier` are the jobs before it, the nearest first.
    #[inline(always)]
    fn pass<S: Simd, const PLAIN: bool>(
        &self,
        simd: S,
        block: usize,
        (job, stage): (usize, usize),
        earlier: impl Iterator<Item = usize>,
        (job_ready, free): (&mut f32x16<S>, f32x16<S>),
    ) -> f32x16<S> {
        let Some(work) = self.work_of(job, stage) else { return free };
        let terms = if PLAIN {
            None
        } else {
            let previous = earlier.take_while(|_| self.has_setups).find_map(|job| self.work_of(job, stage));
            self.kernel.terms(
                self.instance,
                work.operation as usize,
                work.machine as usize,
                previous.map(|work| work.operation as usize),
            )
        };
        let duration = self.kernel.durations.load(simd, work.duration as usize, block);
        *job_ready = self.kernel.end_of(simd, terms, [*job_ready, free], duration);
        *job_ready
    }

    #[inline(always)]
    fn renew_heads<S: Simd>(&mut self, simd: S) {
        if self.has_plain_times { self.play_heads::<S, true>(simd) } else { self.play_heads::<S, false>(simd) }
    }

    #[inline(always)]
    fn play_heads<S: Simd, const PLAIN: bool>(&mut self, simd: S) {
        let width = self.stages + 1;
        for place in self.fresh_heads..self.order.len() {
            let (job, before) = (self.order[place], place * width);
            for block in 0..self.trial.len() {
                let mut time = f32x16::splat(simd, self.kernel.releases[job]);
                for stage in 0..self.stages {
                    let free = self.pass::<S, PLAIN>(
                        simd,
                        block,
                        (job, stage),
                        self.order[..place].iter().rev().copied(),
                        (&mut time, self.heads.load(simd, before + stage, block)),
                    );
                    self.heads.store(before + width + stage, block, free);
                }
                let cost = self.kernel.add_job(self.heads.load(simd, before + self.stages, block), job, time);
                self.heads.store(before + width + self.stages, block, cost);
            }
        }
        self.fresh_heads = self.order.len();
    }

    #[inline(always)]
    fn renew_tails<S: Simd>(&mut self, simd: S) {
        let width = self.stages + 1;
        for count in self.fresh_tails..self.order.len() {
            let (job, after) = (self.order[self.order.len() - 1 - count], count * width);
            for block in 0..self.trial.len() {
                let mut length = f32x16::splat(simd, 0.0);
                for stage in (0..self.stages).rev() {
                    let tail = self.pass::<S, true>(
                        simd,
                        block,
                        (job, stage),
                        std::iter::empty(),
                        (&mut length, self.tails.load(simd, after + stage, block)),
                    );
                    self.tails.store(after + width + stage, block, tail);
                }
                let from_release =
                    self.tails.load(simd, after + self.stages, block).max(length + self.kernel.releases[job]);
                self.tails.store(after + width + self.stages, block, from_release);
            }
        }
        self.fresh_tails = self.order.len();
    }

    /// The makespan with `job` at `place`: every path leaves it on some stage, or begins at a later release.
    #[inline(always)]
    fn join<S: Simd>(&self, simd: S, block: usize, job: usize, place: usize) -> f32x16<S> {
        let (before, after) = (place * (self.stages + 1), (self.order.len() - place) * (self.stages + 1));
        let mut time = f32x16::splat(simd, self.kernel.releases[job]);
        let mut longest =
            self.heads.load(simd, before + self.stages, block).max(self.tails.load(simd, after + self.stages, block));
        for stage in 0..self.stages {
            let free = self.pass::<S, true>(
                simd,
                block,
                (job, stage),
                std::iter::empty(),
                (&mut time, self.heads.load(simd, before + stage, block)),
            );
            longest = longest.max(free + self.tails.load(simd, after + stage, block));
        }
        longest.max(time)
    }

    /// The cost with `job` at `place`, by playing it and all that follow.
    #[inline(always)]
    fn replay<S: Simd, const PLAIN: bool>(&mut self, simd: S, block: usize, job: usize, place: usize) -> f32x16<S> {
        let before = place * (self.stages + 1);
        for (stage, free) in self.scratch.iter_mut().enumerate() {
            *free = self.heads[before + stage][block];
        }
        let mut cost = self.heads.load(simd, before + self.stages, block);
        for next in place..=self.order.len() {
            let order = &self.order;
            let job_at = |at: usize| if at == place { job } else { order[at - usize::from(at > place)] };
            let job = job_at(next);
            let mut time = f32x16::splat(simd, self.kernel.releases[job]);
            for stage in 0..self.stages {
                let free = self.pass::<S, PLAIN>(
                    simd,
                    block,
                    (job, stage),
                    (0..next).rev().map(job_at),
                    (&mut time, self.scratch[stage].load(simd)),
                );
                self.scratch[stage].store(free);
            }
            cost = self.kernel.add_job(cost, job, time);
        }
        cost
    }
}
