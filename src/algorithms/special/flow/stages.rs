//! A flow shop's stages, and one job's way through them in lanes.

use fearless_simd::{Simd, f32x16, prelude::*};

use crate::model::{Instance, Operation, Tally};
use crate::simulate::{Kernel, Rows};

#[derive(Clone, Copy)]
struct Work {
    operation: u32,
    machine: u32,
    duration: u32,
}

pub struct Stages<'a> {
    instance: &'a Instance,
    kernel: &'a Kernel,
    /// Job after job, its operation at each stage. `None` is a stage that it skips.
    work: Vec<Option<Work>>,
    pub count: usize,
    has_setups: bool,
}

impl<'a> Stages<'a> {
    pub fn new(instance: &'a Instance, kernel: &'a Kernel) -> Self {
        let mut route = instance.common_route().expect("a flow shop has one route");
        let mut stage_of = vec![None; instance.machines.len()];
        instance.operations.iter().for_each(|operation| stage_of[operation.options[0].machine] = Some(0));
        route.retain(|&machine| stage_of[machine].is_some());
        route.iter().enumerate().for_each(|(stage, &machine)| stage_of[machine] = Some(stage));
        let mut work = vec![None; instance.jobs.len() * route.len()];
        for (index, operation) in instance.operations.iter().enumerate() {
            let option = operation.options[0];
            work[operation.job * route.len() + stage_of[option.machine].unwrap_or(0)] = Some(Work {
                operation: index as u32,
                machine: option.machine as u32,
                duration: option.duration as u32,
            });
        }
        Self { instance, kernel, work, count: route.len(), has_setups: instance.has_setups() }
    }

    /// The rows that one place of an order takes: one for each stage, and two for the tally.
    #[inline(always)]
    pub fn width(&self) -> usize {
        self.count + 2
    }

    #[inline(always)]
    fn work_of(&self, job: usize, stage: usize) -> Option<Work> {
        self.work[job * self.count + stage]
    }

    fn operation_of(&self, job: usize, stage: usize) -> Option<&Operation> {
        self.work_of(job, stage).map(|work| &self.instance.operations[work.operation as usize])
    }

    /// Whether a hold keeps one job ahead of the other.
    pub fn must_precede(&self, one: usize, other: usize) -> bool {
        (0..self.count)
            .filter_map(|stage| self.operation_of(one, stage).zip(self.operation_of(other, stage)))
            .any(|(one, other)| one.must_precede(other))
    }

    /// Takes a job through one stage, and gives the time at which that stage is then free.
    /// `earlier` are the jobs before it, the nearest first.
    #[inline(always)]
    pub fn pass<S: Simd, const PLAIN: bool>(
        &self,
        simd: S,
        block: usize,
        (job, stage): (usize, usize),
        earlier: impl Iterator<Item = usize>,
        (job_ready, free): (&mut f32x16<S>, f32x16<S>),
    ) -> f32x16<S> {
        let Some(work) = self.work_of(job, stage) else { return free };
        let timing = if PLAIN {
            None
        } else {
            let previous = earlier.take_while(|_| self.has_setups).find_map(|job| self.work_of(job, stage));
            self.kernel.timing(
                self.instance,
                work.operation as usize,
                work.machine as usize,
                previous.map(|work| work.operation as usize),
            )
        };
        let duration = self.kernel.durations.load(simd, work.duration as usize, block);
        *job_ready = self.kernel.end_of(simd, timing, [*job_ready, free], duration);
        *job_ready
    }

    /// Takes a job through all stages. From row `before` on, `heads` says when each stage is free, and then the tally
    /// of the earlier jobs. The same with this job goes to the rows from `after` on.
    #[inline(always)]
    pub fn play<S: Simd, const PLAIN: bool>(
        &self,
        simd: S,
        block: usize,
        (job, earlier): (usize, impl Iterator<Item = usize> + Clone),
        heads: &mut Rows,
        [before, after]: [usize; 2],
    ) {
        let mut time = f32x16::splat(simd, self.kernel.releases[job]);
        for stage in 0..self.count {
            let free = heads.load(simd, before + stage, block);
            let free = self.pass::<S, PLAIN>(simd, block, (job, stage), earlier.clone(), (&mut time, free));
            heads.store(after + stage, block, free);
        }
        let tally = self.tally(simd, block, heads, before).with_job(time, self.kernel.job_cost(job, time));
        heads.store(after + self.count, block, tally.makespan);
        heads.store(after + self.count + 1, block, tally.job_costs);
    }

    /// What the jobs cost that have been played into the rows from `first` on.
    #[inline(always)]
    pub fn cost<S: Simd>(&self, simd: S, block: usize, heads: &Rows, first: usize) -> f32x16<S> {
        self.tally(simd, block, heads, first).cost(self.kernel.makespan_weight)
    }

    #[inline(always)]
    fn tally<S: Simd>(&self, simd: S, block: usize, heads: &Rows, first: usize) -> Tally<f32x16<S>> {
        let row = first + self.count;
        Tally { makespan: heads.load(simd, row, block), job_costs: heads.load(simd, row + 1, block) }
    }
}
