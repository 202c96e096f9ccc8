//! A flow shop's job order in lanes, and the best place in it for one more job.

use fearless_simd::{Simd, f32x16, prelude::*};
use rand::prelude::*;

use super::stages::Stages;
use crate::algorithms::control::Random;
use crate::algorithms::problem::Problem;
use crate::model::Feature::{FlowShop, Holds, Makespan, SeveralScenarios, UnequalReleases};
use crate::model::{Features, Instance, Plan};
use crate::simulate::{Kernel, LaneScore, Lanes, Rows, Scorer};

/// Where each place needs a replay, only those this near to the job's old one are tried.
const REACH: usize = 12;

/// The cost is the longest path, so a place can be valued from the paths on either side of it (Taillard, 1990).
const JOINS_PATHS: Features = Features::new(&[FlowShop, Makespan, SeveralScenarios, UnequalReleases]);

pub struct Line<'a> {
    instance: &'a Instance,
    kernel: &'a Kernel,
    stages: Stages<'a>,
    has_holds: bool,
    joins_paths: bool,
    order: Vec<usize>,
    /// For the first `k` jobs: when each stage is free, and in two more rows their makespan and job costs.
    /// A replay works in spare rows after them.
    heads: Rows,
    /// For the last `k` jobs: the longest path from each stage to the end, and in one more row that from any release.
    tails: Rows,
    /// The largest `k` for which these are up to date.
    fresh_heads: usize,
    fresh_tails: usize,
    trial: Vec<Lanes>,
    /// Of the order after the last insertion.
    pub costs: Vec<Lanes>,
}

impl<'a> Line<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let (instance, kernel) = (problem.instance, problem.kernel());
        let (jobs, stages) = (instance.jobs.len(), Stages::new(instance, kernel));
        let table = |places: usize| Rows::zeroed(places * stages.width(), kernel.blocks());
        Self {
            instance,
            kernel,
            has_holds: problem.features.has(Holds),
            joins_paths: problem.features.within(JOINS_PATHS),
            order: Vec::with_capacity(jobs),
            heads: table(jobs + 2),
            tails: table(jobs + 1),
            stages,
            fresh_heads: 0,
            fresh_tails: 0,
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
    pub fn score<S: Simd>(&mut self, simd: S, scorer: &Scorer) -> LaneScore {
        self.renew_heads(simd);
        for (block, cost) in self.trial.iter_mut().enumerate() {
            cost.store(self.stages.cost(simd, block, &self.heads, self.order.len() * self.stages.width()));
        }
        self.add_plan_cost(None);
        self.costs.copy_from_slice(&self.trial);
        scorer.score(simd, &self.costs)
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
    ) -> LaneScore {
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
        let (mut best, mut chosen, mut ties) = (LaneScore::WORST, *places.end(), 1);
        for place in places {
            for block in 0..self.trial.len() {
                let cost = if self.joins_paths {
                    self.join(simd, block, job, place)
                } else if self.kernel.is_plain {
                    self.replay::<S, true>(simd, block, job, place)
                } else {
                    self.replay::<S, false>(simd, block, job, place)
                };
                self.trial[block].store(cost);
            }
            if !self.joins_paths {
                self.add_plan_cost(Some((job, place)));
            }
            let score = scorer.score(simd, &self.trial);
            if score.energy <= best.energy {
                ties = if score.energy == best.energy { ties + 1 } else { 1 };
                if ties == 1 || random.random_ratio(1, ties) {
                    (best, chosen) = (score, place);
                    std::mem::swap(&mut self.costs, &mut self.trial);
                }
            }
        }
        self.order.insert(chosen, job);
        self.touch(chosen, chosen + 1);
        best
    }

    /// The places at which `job` breaks no hold, given that all held jobs but this one are in the order.
    fn allowed_places(&self, job: usize) -> (usize, usize) {
        if !self.has_holds {
            return (0, self.order.len());
        }
        let must_precede = |one, other| self.stages.must_precede(one, other);
        let first = self.order.iter().rposition(|&other| must_precede(other, job)).map_or(0, |place| place + 1);
        (first, self.order.iter().position(|&other| must_precede(job, other)).unwrap_or(self.order.len()))
    }

    /// Adds the cost of the plan itself, with `job` at `place` if one is given.
    fn add_plan_cost(&mut self, added: Option<(usize, usize)>) {
        if self.kernel.has_plan_cost {
            let mut order = self.order.clone();
            if let Some((job, place)) = added {
                order.insert(place, job);
            }
            let plan = Plan::from_job_order(self.instance, &order);
            self.kernel.add_plan_cost(self.instance, |machine| plan.sequence(machine), &mut self.trial);
        }
    }

    #[inline(always)]
    fn renew_heads<S: Simd>(&mut self, simd: S) {
        if self.kernel.is_plain { self.play_heads::<S, true>(simd) } else { self.play_heads::<S, false>(simd) }
    }

    #[inline(always)]
    fn play_heads<S: Simd, const PLAIN: bool>(&mut self, simd: S) {
        let width = self.stages.width();
        for place in self.fresh_heads..self.order.len() {
            let rows = [place * width, (place + 1) * width];
            for block in 0..self.trial.len() {
                let job = (self.order[place], self.order[..place].iter().rev().copied());
                self.stages.play::<S, PLAIN>(simd, block, job, &mut self.heads, rows);
            }
        }
        self.fresh_heads = self.order.len();
    }

    #[inline(always)]
    fn renew_tails<S: Simd>(&mut self, simd: S) {
        let width = self.stages.width();
        for count in self.fresh_tails..self.order.len() {
            let (job, after) = (self.order[self.order.len() - 1 - count], count * width);
            for block in 0..self.trial.len() {
                let mut length = f32x16::splat(simd, 0.0);
                for stage in (0..self.stages.count).rev() {
                    let tail = self.stages.pass::<S, true>(
                        simd,
                        block,
                        (job, stage),
                        std::iter::empty(),
                        (&mut length, self.tails.load(simd, after + stage, block)),
                    );
                    self.tails.store(after + width + stage, block, tail);
                }
                let from_release =
                    self.tails.load(simd, after + self.stages.count, block).max(length + self.kernel.releases[job]);
                self.tails.store(after + width + self.stages.count, block, from_release);
            }
        }
        self.fresh_tails = self.order.len();
    }

    /// The makespan with `job` at `place`: every path leaves it on some stage, or begins at a later release.
    #[inline(always)]
    fn join<S: Simd>(&self, simd: S, block: usize, job: usize, place: usize) -> f32x16<S> {
        let (before, after) = (place * self.stages.width(), (self.order.len() - place) * self.stages.width());
        let mut time = f32x16::splat(simd, self.kernel.releases[job]);
        let mut longest = self.heads.load(simd, before + self.stages.count, block).max(self.tails.load(
            simd,
            after + self.stages.count,
            block,
        ));
        for stage in 0..self.stages.count {
            let free = self.stages.pass::<S, true>(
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
        let (order, width) = (&self.order, self.stages.width());
        let job_at = |at: usize| if at == place { job } else { order[at - usize::from(at > place)] };
        let (mut before, spare) = (place * width, (self.instance.jobs.len() + 1) * width);
        for next in place..=order.len() {
            let job = (job_at(next), (0..next).rev().map(job_at));
            self.stages.play::<S, PLAIN>(simd, block, job, &mut self.heads, [before, spare]);
            before = spare;
        }
        self.stages.cost(simd, block, &self.heads, spare)
    }
}
