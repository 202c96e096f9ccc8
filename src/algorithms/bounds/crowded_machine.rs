//! On identical machines, some machine gets `k + 1` of the `k * machines + 1` longest jobs: at best the shortest.

use crate::algorithms::theorems::MACHINES_ARE_INTERCHANGEABLE;
use crate::model::{Features, Instance};

pub const HANDLES: Features = MACHINES_ARE_INTERCHANGEABLE;

/// With more jobs a machine than this, the total load gives as good a bound.
const MOST_JOBS_A_MACHINE: usize = 64;

/// The work that some machine must do.
pub fn load(instance: &Instance, durations: &[f64]) -> f64 {
    let machines = instance.machines.len();
    let mut falling: Vec<_> = instance.operations.iter().map(|work| durations[work.options[0].duration]).collect();
    falling.sort_unstable_by(|a, b| b.total_cmp(a));
    let shortest_of = |k: usize| falling[k * machines - k..=k * machines].iter().sum::<f64>();
    (0..falling.len().div_ceil(machines).min(MOST_JOBS_A_MACHINE)).map(shortest_of).fold(0.0, f64::max)
}
