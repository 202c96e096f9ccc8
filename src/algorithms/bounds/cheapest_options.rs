//! Each operation that is not planned yet costs at least its cheapest option.

use crate::model::{Features, Instance, Operation};

pub const HANDLES: Features = Features::CHAIN_SHOPS;

/// `next` holds each job's first operation that is not planned yet.
pub fn option_cost(instance: &Instance, next: &[usize]) -> f64 {
    let left = instance.jobs.iter().zip(next).flat_map(|(job, &next)| &instance.operations[next..job.operations.end]);
    let cheapest = |work: &Operation| work.options.iter().map(|option| option.cost).fold(f64::INFINITY, f64::min);
    left.map(cheapest).sum()
}
