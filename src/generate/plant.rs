//! A lifelike plant: groups of like machines with setups and shifts, and orders with families and due dates.

use std::num::NonZeroUsize;

use rand::prelude::*;
use serde_json::{Value, json};

use super::draft::{Draft, Random};
use crate::formats::LIMITS;
use crate::model::Shop;

const MACHINES_PER_GROUP: usize = 2;
const FAMILIES: u32 = 8;
const STEPS: std::ops::RangeInclusive<usize> = 5..=10;
const MINUTES: std::ops::RangeInclusive<u32> = 10..=90;
/// Calendar minutes for each minute of a machine's work, at two shifts on five days, with setups and some idling.
const STRETCH: f64 = 3.0;
/// Of every so many jobs, the last is an assembly of the two before it.
const JOBS_PER_ASSEMBLY: usize = 5;
const COMPONENTS: usize = 2;
/// The share of jobs whose route begins with two branches, and that of steps which have a lag.
const BRANCH_SHARE: f64 = 0.3;
const LAG_SHARE: f64 = 0.25;
const LAG_MINUTES: std::ops::RangeInclusive<u32> = 10..=120;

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
    /// Make every fifth job an assembly of the two before it, and let some routes branch
    #[arg(long)]
    assemblies: bool,
    /// How many operators share the work of every second pair of machines
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=LIMITS.capacity))]
    operators: Option<u64>,
    /// Put transport or drying time before a quarter of the steps
    #[arg(long)]
    lags: bool,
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
    draft.resources = sizes.operators.map(|capacity| json!([{"id": "operator", "capacity": capacity}])).into();
    let manned: Vec<_> = groups.iter().step_by(2).collect();
    for job in 0..jobs {
        let steps = random.random_range(STEPS);
        let step = |place| {
            let usual = f64::from(random.random_range(MINUTES));
            let duration: Value =
                (0..scenarios).map(|_| (usual * random.random_range(0.8..1.4)).round() as u32).collect();
            let group = groups.choose(random);
            let mut step = json!({"options": group, "duration": duration});
            if sizes.operators.is_some() && group.is_some_and(|group| manned.contains(&group)) {
                step["needs"] = json!(["operator"]);
            }
            if sizes.lags && place > 0 && random.random_bool(LAG_SHARE) {
                step["lag"] = random.random_range(LAG_MINUTES).into();
            }
            step
        };
        let mut operations: Value = (0..steps).map(step).collect();
        if sizes.assemblies && random.random_bool(BRANCH_SHARE) {
            branch(&mut operations);
        }
        let mut fields = vec![
            ("family", format!("F{}", random.random_range(1..=FAMILIES)).into()),
            ("due", ((horizon * random.random_range(0.1..1.0)) as u64).into()),
            ("weight", random.random_range(1..=3).into()),
        ];
        match JOBS_PER_ASSEMBLY - 1 - job % JOBS_PER_ASSEMBLY {
            0 if sizes.assemblies => {
                fields.push(("after", (0..COMPONENTS).rev().map(|back| format!("J{}", job - back)).collect()))
            }
            // A component is due when its assembly needs it.
            ahead @ ..=COMPONENTS if sizes.assemblies && job + ahead < jobs => fields.truncate(1),
            _ => {}
        }
        draft.add_job(fields.into_iter().chain([("operations", operations)]));
    }
    Ok(draft)
}

/// The first two steps and the next two run side by side, and the fifth joins them.
fn branch(operations: &mut Value) {
    operations[2]["after"] = json!([]);
    operations[2].as_object_mut().and_then(|step| step.shift_remove("lag"));
    operations[4]["after"] = json!([2, 4]);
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
