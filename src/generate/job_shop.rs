//! Job shops with scenarios, as in the paper on bad-scenario sets, but on random routes instead of benchmark ones.

use std::num::NonZeroUsize;

use rand::seq::SliceRandom;
use serde_json::json;

use super::draft::{Draft, Random, uniform_duration};
use crate::model::Shop;

#[derive(Debug, clap::Args)]
pub struct Sizes {
    /// How many jobs
    #[arg(long, value_name = "N", default_value = "10")]
    jobs: NonZeroUsize,
    /// How many machines, and so operations in each job
    #[arg(long, value_name = "N", default_value = "10")]
    machines: NonZeroUsize,
    /// How many equally likely scenarios
    #[arg(long, value_name = "N", default_value = "50")]
    scenarios: NonZeroUsize,
}

pub fn draw(sizes: &Sizes, random: &mut Random) -> anyhow::Result<Draft> {
    let [jobs, machines, scenarios] = [sizes.jobs, sizes.machines, sizes.scenarios].map(NonZeroUsize::get);
    let name = format!("random job shop {jobs}x{machines}");
    let mut draft = Draft::new(name, Shop::Job, jobs.saturating_mul(machines), machines, scenarios)?;
    let mut route = draft.machine_ids();
    for _ in 0..jobs {
        route.shuffle(random);
        let step = |machine| json!({"machine": machine, "duration": uniform_duration(1..=100, scenarios, random)});
        draft.add_job([("operations", route.iter().map(step).collect())]);
    }
    Ok(draft)
}
