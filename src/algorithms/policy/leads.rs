//! Run after run, late jobs get more lead and the others less. One run thus teaches something about every job.

use rand::prelude::*;

use super::descent::{Learner, Runner};
use super::family::LEAD_STEP;
use super::parameters::Parameters;
use crate::algorithms::control::Random;

/// In typical durations: the lead that a job loses in all if it is never late, and the most that it loses in one run.
const WHOLE_LOSS: f64 = 20.0;
const LARGEST_LOSS: f64 = 0.2;
/// A job that is late even with this lead gets no more, so that it does not make others late too.
const LONGEST_LEAD: f64 = 6.0;
/// A late job of mean weight gains this many times what another loses.
const LATE_GAIN: f64 = 2.5;

pub struct Leads;

impl Learner for Leads {
    const RUNS: u64 = 1;

    fn step(&mut self, runner: &mut Runner, parameters: &mut Parameters, runs: f64, left: f64, random: &mut Random) {
        let (family, problem) = (runner.family, runner.family.problem);
        runner.set(parameters);
        runner.cost_in(random.random_range(0..problem.scenarios.count()));
        let loss = (2.0 * WHOLE_LOSS / runs).min(LARGEST_LOSS) * left / LEAD_STEP;
        let leads = parameters.steps[family.shape.jobs.clone()].iter_mut().skip(1).step_by(2);
        for (((lead, job), end), weight) in
            leads.zip(&problem.instance.jobs).zip(runner.completions()).zip(&family.weights)
        {
            if job.due.is_none_or(|due| end <= due) {
                *lead -= loss as f32;
            } else if f64::from(*lead) * LEAD_STEP < LONGEST_LEAD {
                *lead += (LATE_GAIN * loss * weight) as f32;
            }
        }
    }
}
