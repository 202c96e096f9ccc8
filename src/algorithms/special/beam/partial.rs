//! Job orders of which only the two ends are settled.

use crate::algorithms::problem::Problem;
use crate::simulate::{LANES, Lanes, Rows};

/// Whole numbers up to here are exact in a lane.
const EXACT_UP_TO: f64 = (1 << 24) as f64;

/// The durations, with a row for each stage and a lane for each job.
pub struct Table {
    pub durations: Rows,
    pub jobs: usize,
    pub stages: usize,
    /// Whether no sum is rounded, so that a bound is a proof.
    pub is_exact: bool,
}

impl Table {
    pub fn new(problem: &Problem) -> Self {
        let (instance, kernel) = (problem.instance, problem.kernel());
        let (jobs, stages) = (instance.jobs.len(), instance.jobs[0].operations.len());
        let mut durations = Rows::zeroed(stages, jobs.div_ceil(LANES));
        for (index, job) in instance.jobs.iter().enumerate() {
            for (stage, operation) in instance.operations[job.operations.clone()].iter().enumerate() {
                durations[stage][index / LANES].0[index % LANES] =
                    kernel.durations.lane(operation.options[0].duration, 0);
            }
        }
        let times = || problem.scenarios.durations(0).iter().chain([&instance.jobs[0].release]);
        let is_exact = times().all(|time| time.fract() == 0.0) && times().sum::<f64>() < EXACT_UP_TO;
        Self { durations, jobs, stages, is_exact }
    }

    pub fn blocks(&self) -> usize {
        self.jobs.div_ceil(LANES)
    }

    /// Its steps, its state on two levels, and its share of the choices.
    pub fn bytes_per_partial(&self) -> usize {
        size_of::<Step>() * self.jobs + 2 * (size_of::<Stage>() * self.stages + 2 * self.blocks()) + size_of::<Lanes>()
    }
}

/// Adds a job to the front (side 0) or the back (side 1) of a partial order of the level before.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Step(u32, u32);

impl Step {
    pub fn new(parent: usize, job: usize, side: usize) -> Self {
        Self(parent as u32, (2 * job + side) as u32)
    }

    pub fn parent(self) -> usize {
        self.0 as usize
    }

    pub fn job(self) -> usize {
        self.1 as usize / 2
    }

    pub fn side(self) -> usize {
        self.1 as usize % 2
    }
}

#[derive(Clone, Copy, Default)]
pub struct Stage {
    /// For each side: how long its jobs occupy this stage, counted from that end, and how much of that is work.
    pub spans: [f32; 2],
    pub worked: [f32; 2],
    /// The work of the jobs that are not placed.
    pub left: f32,
}

/// The partial orders of one level.
pub struct Partials {
    stages: Vec<Stage>,
    /// A bit for each job that is not placed.
    open: Vec<u16>,
    stage_count: usize,
    blocks: usize,
}

impl Partials {
    pub fn root(table: &Table) -> Self {
        let stage =
            |stage| Stage { left: table.durations[stage].iter().flat_map(|block| block.0).sum(), ..Stage::default() };
        let open = |block: usize| u16::MAX >> ((block + 1) * LANES).saturating_sub(table.jobs);
        Self {
            stages: (0..table.stages).map(stage).collect(),
            open: (0..table.blocks()).map(open).collect(),
            stage_count: table.stages,
            blocks: table.blocks(),
        }
    }

    pub fn count(&self) -> usize {
        self.open.len() / self.blocks
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> (&[Stage], &[u16]) {
        (&self.stages[index * self.stage_count..][..self.stage_count], &self.open[index * self.blocks..][..self.blocks])
    }

    /// Of an order that is complete.
    pub fn makespan(&self, index: usize) -> f32 {
        self.get(index).0.iter().map(|stage| stage.spans[0] + stage.spans[1]).fold(0.0, f32::max)
    }

    pub fn grow_from(&mut self, table: &Table, parents: &Self, steps: &[Step]) {
        self.stages.clear();
        self.open.clear();
        for (index, step) in steps.iter().enumerate() {
            let ((stages, open), job, side) = (parents.get(step.parent()), step.job(), step.side());
            self.stages.extend_from_slice(stages);
            self.open.extend_from_slice(open);
            self.open[index * self.blocks + job / LANES] &= !(1 << (job % LANES));
            let (stages, mut time) = (&mut self.stages[index * self.stage_count..], 0.0_f32);
            for at in (0..table.stages).map(|turn| from_side(side, turn, table.stages)) {
                let (stage, duration) = (&mut stages[at], table.durations.lane(at, job));
                time = time.max(stage.spans[side]) + duration;
                (stage.spans[side], stage.left) = (time, stage.left - duration);
                stage.worked[side] += duration;
            }
        }
    }
}

/// The back of an order passes the stages in reverse.
#[inline(always)]
pub fn from_side(side: usize, turn: usize, stages: usize) -> usize {
    if side == 0 { turn } else { stages - 1 - turn }
}
