//! Flow shops whose machines break down, as in the paper on the expectation-risk rule.

use std::num::NonZeroUsize;

use serde_json::json;

use super::draft::{Draft, Random, uniform_duration};
use crate::model::Shop;

#[derive(Debug, clap::Args)]
pub struct Sizes {
    /// How many jobs
    #[arg(long, value_name = "N", default_value = "20")]
    jobs: NonZeroUsize,
    /// How many machines, and so operations in each job
    #[arg(long, value_name = "N", default_value = "10")]
    machines: NonZeroUsize,
    /// The mean processing time between a machine's failures; the paper uses 250 and 500
    #[arg(long, value_name = "T", default_value = "250", value_parser = clap::value_parser!(u32).range(1..))]
    mtbf: u32,
    /// Repairs take from 100 to 200, instead of from 20 to 50
    #[arg(long)]
    long_repairs: bool,
}

pub fn draw(sizes: &Sizes, random: &mut Random) -> anyhow::Result<Draft> {
    let [jobs, machines] = [sizes.jobs, sizes.machines].map(NonZeroUsize::get);
    let name = format!("random flow shop {jobs}x{machines}, mtbf {}", sizes.mtbf);
    let mut draft = Draft::new(name, Shop::Flow, jobs.saturating_mul(machines), machines, 1)?;
    let (min, max) = if sizes.long_repairs { (100, 200) } else { (20, 50) };
    let breakdowns = json!({"mtbf": sizes.mtbf, "repair": {"distribution": "uniform", "min": min, "max": max}});
    let route = draft.machine_ids();
    draft.machines = route.iter().map(|id| json!({"id": id, "breakdowns": breakdowns})).collect();
    for _ in 0..jobs {
        let step = |machine| json!({"machine": machine, "duration": uniform_duration(1..=99, 1, random)});
        draft.add_job([("operations", route.iter().map(step).collect())]);
    }
    Ok(draft)
}
