//! Identical parallel machines with scenarios, as in section 3.3.1 of the thesis on two-stage thresholds.
//!
//! The thesis gives the interval alone. We draw whole numbers from it, evenly, as its worked examples have them.

use std::num::NonZeroUsize;

use super::draft::{Draft, Random, uniform_duration};
use crate::model::Shop;

const SHORTEST: u32 = 10;

#[derive(Debug, clap::Args)]
pub struct Sizes {
    /// How many jobs
    #[arg(long, value_name = "N", default_value = "20")]
    jobs: NonZeroUsize,
    /// How many machines
    #[arg(long, value_name = "N", default_value = "5")]
    machines: NonZeroUsize,
    /// How many equally likely scenarios
    #[arg(long, value_name = "N", default_value = "16")]
    scenarios: NonZeroUsize,
    /// How far durations vary, from 0 to 100; the thesis uses 0.4, 0.6, 0.8 and 1
    #[arg(long, value_name = "X", default_value = "1", allow_negative_numbers = true)]
    spread: f64,
}

pub fn draw(sizes: &Sizes, random: &mut Random) -> anyhow::Result<Draft> {
    let [jobs, machines, scenarios] = [sizes.jobs, sizes.machines, sizes.scenarios].map(NonZeroUsize::get);
    let spread = sizes.spread;
    anyhow::ensure!((0.0..=100.0).contains(&spread), "--spread is {spread}; use a number from 0 to 100");
    let name = format!("random parallel shop {jobs}x{machines}, spread {spread}");
    let mut draft = Draft::new(name, Shop::Parallel, jobs, machines, scenarios)?;
    let longest = SHORTEST + (100.0 * spread).round() as u32;
    for _ in 0..jobs {
        draft.add_job([("duration", uniform_duration(SHORTEST..=longest, scenarios, random))]);
    }
    Ok(draft)
}
