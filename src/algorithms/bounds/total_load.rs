//! All machines as one: the work that is left, spread evenly.

use crate::model::Features;

pub const HANDLES: Features = Features::CHAIN_SHOPS;

pub fn makespan(machine_free: &[f64], work_left: f64) -> f64 {
    (machine_free.iter().sum::<f64>() + work_left) / machine_free.len() as f64
}
