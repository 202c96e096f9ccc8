//! Seeded random instances, in the families that the literature tests on. One file a family.

mod deteriorating;
mod draft;
mod flow_shop;
mod intervals;
mod job_shop;
mod parallel;
mod plant;

use rand::SeedableRng;

use self::draft::{Draft, Random};

/// A family of instances, with its sizes. The same family, sizes and seed always give the same instance.
#[derive(Debug, clap::Subcommand)]
pub enum Family {
    /// Each job visits every machine once, in random order; durations are uniform from 1 to 100 (Wang, Yang and Li)
    JobShop(job_shop::Sizes),
    /// A flow shop whose machines break down; durations are uniform from 1 to 99 (Zhang and Zhou)
    FlowShop(flow_shop::Sizes),
    /// A job shop with interval durations, due dates and weights (Yang, Xi, Xia and Wang)
    Intervals(intervals::Sizes),
    /// Identical parallel machines; durations are uniform from 10 to 10 + 100 × spread (Xie)
    Parallel(parallel::Sizes),
    /// Identical parallel machines; durations from 1 to 100 deteriorate at rates from 0 to 0.4 (Sun and others)
    Deteriorating(deteriorating::Sizes),
    /// A lifelike plant with machine options, setups, shifts and due dates, and on request assemblies, operators and
    /// lags
    Plant(plant::Sizes),
}

impl Family {
    pub fn draw(&self, seed: u64) -> anyhow::Result<Draft> {
        let random = &mut Random::seed_from_u64(seed);
        let mut draft = match self {
            Self::JobShop(sizes) => job_shop::draw(sizes, random),
            Self::FlowShop(sizes) => flow_shop::draw(sizes, random),
            Self::Intervals(sizes) => intervals::draw(sizes, random),
            Self::Parallel(sizes) => parallel::draw(sizes, random),
            Self::Deteriorating(sizes) => deteriorating::draw(sizes, random),
            Self::Plant(sizes) => plant::draw(sizes, random),
        }?;
        draft.name += &format!(", seed {seed}");
        Ok(draft)
    }
}
