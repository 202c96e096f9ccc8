//! A column: the work of one machine.

use std::sync::Arc;

use crate::algorithms::packing::Items;

const ROUNDING: f64 = 1e-12;

#[derive(Clone, Debug)]
pub struct Column {
    /// Rising, which is the paper's SRF order.
    pub jobs: Arc<[usize]>,
    pub finish: f64,
}

impl Column {
    pub fn new(items: &Items, jobs: &[usize]) -> Self {
        Self { jobs: jobs.into(), finish: items.finish(jobs) }
    }

    /// Whether it can be part of a plan that beats this makespan.
    pub fn beats(&self, makespan: f64) -> bool {
        self.finish < makespan * (1.0 - ROUNDING)
    }
}

pub fn makespan(columns: &[Column]) -> f64 {
    columns.iter().map(|column| column.finish).fold(0.0, f64::max)
}
