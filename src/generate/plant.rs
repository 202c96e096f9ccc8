//! A lifelike plant: groups of like machines with setups and shifts, and orders with families and due dates.

use std::num::NonZeroUsize;

use rand::prelude::*;
use serde_json::{Value, json};

use super::draft::{Draft, Random};
use crate::model::Shop;

const MACHINES_PER_GROUP: usize = 2;
const FAMILIES: u32 = 8;
const STEPS: std::ops::RangeInclusive<usize> = 5..=10;
const MINUTES: std::ops::RangeInclusive<u32> = 10..=90;
/// Calendar minutes for each minute of a machine's work, at two shifts on five days, with setups and some idling.
const STRETCH: f64 = 3.0;

#[derive(Debug, clap::Args)]
pub struct Sizes {
    /// How many jobs, each of 5 to 10 operations
    #[arg(long, value_name = "N", default_value = "800")]
    jobs: NonZeroUsize,
    /// How many machines, in pairs that can do the same work
    #[arg(long, value_name = "N", default_value = "50")]
    machines: NonZeroUsize,
    /// How many equally likely scenarios
    #[arg(long, value_name = "N", default_value = "64")]
    scenarios: NonZeroUsize,
}

pub fn draw(sizes: &Sizes, random: &mut Random) -> anyhow::Result<Draft> {
    let [jobs, machines, scenarios] = [sizes.jobs, sizes.machines, sizes.scenarios].map(NonZeroUsize::get);
    let mut draft = Draft::new(
        format!("random plant {jobs}x{machines}"),
        Shop::Job,
        jobs.saturating_mul(*STEPS.end()),
        machines,
        scenarios,
    )?;
    draft.start = Some("2027-03-01T06:00:00+01:00");
    let ids = draft.machine_ids();
    let groups: Vec<_> = ids.chunks(MACHINES_PER_GROUP).collect();
    draft.machines =
        ids.iter().enumerate().map(|(index, id)| machine(id, index / MACHINES_PER_GROUP, random)).collect();
    let mean = |range: [f64; 2]| (range[0] + range[1]) / 2.0;
    let work_per_job =
        mean([*STEPS.start() as f64, *STEPS.end() as f64]) * mean([*MINUTES.start(), *MINUTES.end()].map(f64::from));
    let horizon = STRETCH * work_per_job * (1.0 + jobs as f64 / machines as f64);
    for _ in 0..jobs {
        let steps = random.random_range(STEPS);
        let step = |_| {
            let usual = f64::from(random.random_range(MINUTES));
            let duration: Value =
                (0..scenarios).map(|_| (usual * random.random_range(0.8..1.4)).round() as u32).collect();
            json!({"options": groups.choose(random), "duration": duration})
        };
        let operations = (0..steps).map(step).collect();
        draft.add_job([
            ("family", format!("F{}", random.random_range(1..=FAMILIES)).into()),
            ("due", ((horizon * random.random_range(0.1..1.0)) as u64).into()),
            ("weight", random.random_range(1..=3).into()),
            ("operations", operations),
        ]);
    }
    Ok(draft)
}

/// Every third group also works nights.
fn machine(id: &str, group: usize, random: &mut Random) -> Value {
    let end = if group.is_multiple_of(3) { "06:00" } else { "22:00" };
    let hours = json!([{"days": ["mon", "tue", "wed", "thu", "fri"], "start": "06:00", "end": end}]);
    json!({
        "id": id,
        "setups": {"default": random.random_range(10..=30)},
        "shifts": {"time_zone": "Europe/Berlin", "hours": hours},
    })
}
