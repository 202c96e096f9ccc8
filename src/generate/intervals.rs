//! Job shops with interval durations and due dates, as in section 5.1 of the paper on minimax scheduling.

use std::num::NonZeroUsize;

use rand::prelude::*;
use serde_json::{Value, json};

use super::draft::{Draft, Random};
use crate::model::Shop;

const SHORTEST: u32 = 10;
/// Due dates centre on this share of a machine's mean load, and spread over this share of their centre.
const DUE_CENTRE: f64 = 0.7;
const DUE_RANGE: f64 = 0.6;

#[derive(Debug, clap::Args)]
pub struct Sizes {
    /// How many jobs
    #[arg(long, value_name = "N", default_value = "10")]
    jobs: NonZeroUsize,
    /// How many machines, and so operations in each job
    #[arg(long, value_name = "N", default_value = "3")]
    machines: NonZeroUsize,
    /// Intervals start between 10 and this; the paper uses 10 and 20
    #[arg(long, value_name = "T", default_value = "20", value_parser = clap::value_parser!(u32).range(10..=1_000_000))]
    highest_min: u32,
    /// An interval is at most this many percent of its start wide; the paper uses 20 to 100
    #[arg(long, value_name = "PERCENT", default_value = "60", value_parser = clap::value_parser!(u32).range(..=1000))]
    width: u32,
}

pub fn draw(sizes: &Sizes, random: &mut Random) -> anyhow::Result<Draft> {
    let [jobs, machines] = [sizes.jobs, sizes.machines].map(NonZeroUsize::get);
    let name = format!("random job shop {jobs}x{machines} with intervals");
    let mut draft = Draft::new(name, Shop::Job, jobs.saturating_mul(machines), machines, 1)?;
    let (mut route, mut load) = (draft.machine_ids(), 0.0);
    let mut draw_route = || {
        route.shuffle(random);
        let step = |machine| {
            let min = random.random_range(SHORTEST..=sizes.highest_min);
            let max = min + random.random_range(0..=min * sizes.width / 100);
            load += f64::from(min + max) / 2.0 / machines as f64;
            json!({"machine": machine, "duration": {"min": min, "max": max}})
        };
        route.iter().map(step).collect()
    };
    let routes: Vec<Value> = (0..jobs).map(|_| draw_route()).collect();
    for operations in routes {
        let due = DUE_CENTRE * load * (1.0 + DUE_RANGE * random.random_range(-0.5..0.5));
        let [weight, earliness] = [(); 2].map(|()| Value::from(random.random_range(1..=3)));
        draft.add_job([
            ("due", (due.round() as u64).into()),
            ("weight", weight),
            ("earliness_weight", earliness),
            ("operations", operations),
        ]);
    }
    Ok(draft)
}
