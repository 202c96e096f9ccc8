//! Identical parallel machines with deteriorating jobs, as in section 4.1 of the paper on column generation.

use std::num::NonZeroUsize;

use rand::RngExt;

use super::draft::{Draft, Random, uniform_duration};
use crate::model::Shop;

/// More jobs than this could take a plan's times past the limit on deterioration.
const MOST_JOBS: usize = 1000;

#[derive(Debug, clap::Args)]
pub struct Sizes {
    /// How many jobs
    #[arg(long, value_name = "N", default_value = "40")]
    jobs: NonZeroUsize,
    /// How many machines
    #[arg(long, value_name = "N", default_value = "8")]
    machines: NonZeroUsize,
}

pub fn draw(sizes: &Sizes, random: &mut Random) -> anyhow::Result<Draft> {
    let [jobs, machines] = [sizes.jobs, sizes.machines].map(NonZeroUsize::get);
    anyhow::ensure!(jobs <= MOST_JOBS, "--jobs is {jobs}; deteriorating jobs overflow, so use at most {MOST_JOBS}");
    let mut draft =
        Draft::new(format!("{jobs} deteriorating jobs on {machines} machines"), Shop::Parallel, jobs, machines, 1)?;
    for _ in 0..jobs {
        let rate = f64::from(random.random_range(0..=40)) / 100.0;
        draft.add_job([("duration", uniform_duration(1..=100, 1, random)), ("deterioration", rate.into())]);
    }
    Ok(draft)
}
