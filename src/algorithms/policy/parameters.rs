//! The numbers that the search varies. Each counts in steps from its starting point, so that one size of change suits
//! all.

use std::ops::Range;

use rand::prelude::*;
use rand_distr::StandardNormal;

use crate::algorithms::control::Random;

/// No parameter moves further, which keeps every rate finite.
const MOST_STEPS: f32 = 60.0;
/// The size of a change in hill climbing, in steps.
const JOLT: f32 = 3.0;
/// How many steps the constants are varied by, alone and among the rest, and how many the jobs' parameters. Others get
/// 1.
const CONSTANTS_ALONE: f32 = 2.0;
const CONSTANTS_AMONG_ALL: f32 = 0.5;
const JOBS: f32 = 1.5;
/// A group of parameters is varied only with this many runs for each of them, since it otherwise adds only noise.
const RUNS_PER_CENTRE_PARAMETER: f64 = 10.0;
const RUNS_PER_JOB_PARAMETER: f64 = 4.0;
const RUNS_PER_OPERATION_PARAMETER: f64 = 30.0;

/// The constants of a rule. Times count in typical durations, and rates are for one of those.
#[derive(Clone, Copy, Debug)]
pub struct Constants {
    /// What the logarithms of an operation's duration and of its job's work left take off its priority.
    pub duration: f64,
    pub work_left: f64,
    /// What its start in the guiding plan takes off.
    pub follow: f64,
    /// It is urgent from its due date, less `lead` and `allowance` times its work left.
    pub lead: f64,
    pub allowance: f64,
    /// Where work may be held back: how long before that it may start.
    pub hold: f64,
    /// These are the rule's own rates.
    pub slack: f64,
    pub setup: f64,
    pub wait: f64,
    pub slowness: f64,
    pub batch: f64,
    pub look_ahead: f64,
    pub detour: f64,
}

const CONSTANT_COUNT: usize = 14;

/// Where each group lies among the steps: the constants, three for each work centre, two for each job, and one for each
/// operation.
pub struct Shape {
    pub centres: Range<usize>,
    pub jobs: Range<usize>,
    pub operations: Range<usize>,
}

#[derive(Clone)]
pub struct Parameters {
    pub start: Constants,
    pub steps: Vec<f32>,
}

/// How far each of the first parameters is varied, in steps. The others stay.
pub struct Steps(pub Vec<f32>);

impl Shape {
    pub fn new(centres: usize, jobs: usize, operations: usize) -> Self {
        let centres = CONSTANT_COUNT..CONSTANT_COUNT + 3 * centres;
        let jobs = centres.end..centres.end + 2 * jobs;
        Self { operations: jobs.end..jobs.end + operations, centres, jobs }
    }
}

impl Parameters {
    pub fn new(start: Constants, shape: &Shape) -> Self {
        Self { start, steps: vec![0.0; shape.operations.end] }
    }

    #[inline]
    pub fn step(&self, index: usize) -> f64 {
        self.steps[index].clamp(-MOST_STEPS, MOST_STEPS).into()
    }

    /// One step of each is about the change that makes a difference.
    pub fn constants(&self) -> Constants {
        let (start, factor) = (self.start, |index: usize, step: f64| (step * self.step(index)).exp());
        // A common factor changes how much the jobs' weights count.
        let common = factor(0, 0.15);
        Constants {
            duration: common * (start.duration + 0.08 * self.step(1)),
            work_left: common * (start.work_left + 0.15 * start.work_left.abs().max(1.0) * self.step(2)),
            follow: common * start.follow * factor(3, 0.3),
            lead: start.lead + self.step(4),
            allowance: start.allowance * factor(5, 0.15),
            hold: start.hold * factor(6, 0.3),
            slack: common * start.slack * factor(7, 0.2),
            setup: common * start.setup * factor(8, 0.2),
            wait: common * start.wait * factor(9, 0.25),
            slowness: common * start.slowness * factor(10, 0.3),
            batch: start.batch * factor(11, 0.4),
            look_ahead: start.look_ahead * factor(12, 0.3),
            detour: start.detour * factor(13, 0.4),
        }
    }

    /// Changes one at random.
    pub fn jolt(&mut self, random: &mut Random) {
        let index = random.random_range(0..self.steps.len());
        self.steps[index] += JOLT * random.sample::<f32, _>(StandardNormal);
    }
}

impl Steps {
    pub fn of_constants(shape: &Shape) -> Self {
        Self(vec![CONSTANTS_ALONE; shape.centres.start])
    }

    pub fn for_runs(shape: &Shape, runs: f64) -> Self {
        let mut sizes = vec![CONSTANTS_AMONG_ALL; shape.centres.start];
        let groups = [
            (&shape.centres, RUNS_PER_CENTRE_PARAMETER, 1.0),
            (&shape.jobs, RUNS_PER_JOB_PARAMETER, JOBS),
            (&shape.operations, RUNS_PER_OPERATION_PARAMETER, 1.0),
        ];
        for (group, _, size) in groups.into_iter().take_while(|&(group, needed, _)| runs >= needed * group.len() as f64)
        {
            sizes.resize(group.end, size);
        }
        Self(sizes)
    }
}
