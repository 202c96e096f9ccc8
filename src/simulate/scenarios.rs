//! The table of durations that plans are judged on.

use crate::model::{Costs, Duration, Instance};

/// The instance lists values by duration and the table by scenario. Copying this many durations at a time keeps the
/// lines that are being read in the first-level cache.
const BLOCK_DURATIONS: usize = 64;

/// One value for every entry of [`Instance::durations`] in every scenario.
#[derive(Clone, Debug)]
pub struct Scenarios {
    probabilities: Vec<f64>,
    /// Scenario after scenario.
    durations: Vec<f64>,
}

impl Scenarios {
    /// The instance's own scenarios, as far as they are still possible. What they leave to chance stands at its mean.
    pub fn listed(instance: &Instance) -> Self {
        Self::listed_with(instance, Duration::mean_in)
    }

    pub fn listed_with(instance: &Instance, value: impl Fn(&Duration, usize) -> f64) -> Self {
        Self::some_listed(instance, &Vec::from_iter(instance.possible_scenarios()), value)
    }

    /// The listed scenarios with these indices.
    pub fn some_listed(instance: &Instance, indices: &[usize], value: impl Fn(&Duration, usize) -> f64) -> Self {
        let probabilities: Vec<f64> = indices.iter().map(|&index| instance.scenarios[index].probability).collect();
        let width = instance.durations.len();
        let mut durations = vec![0.0; probabilities.len() * width];
        for (block, entries) in instance.durations.chunks(BLOCK_DURATIONS).enumerate() {
            for (&scenario, row) in indices.iter().zip(durations.chunks_exact_mut(width)) {
                for (cell, duration) in row[block * BLOCK_DURATIONS..].iter_mut().zip(entries) {
                    *cell = value(duration, scenario);
                }
            }
        }
        Self { probabilities, durations }
    }

    /// `durations` holds scenario after scenario.
    pub fn equally_likely(count: usize, durations: Vec<f64>) -> Self {
        Self { probabilities: vec![1.0 / count as f64; count], durations }
    }

    /// These of them, as equally likely ones.
    pub fn subset(&self, indices: impl ExactSizeIterator<Item = usize>) -> Self {
        Self::equally_likely(indices.len(), indices.flat_map(|scenario| self.durations(scenario)).copied().collect())
    }

    pub fn count(&self) -> usize {
        self.probabilities.len()
    }

    pub fn probabilities(&self) -> &[f64] {
        &self.probabilities
    }

    pub fn durations(&self, scenario: usize) -> &[f64] {
        let width = self.durations.len() / self.count();
        &self.durations[scenario * width..][..width]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[f64]> {
        (0..self.count()).map(|scenario| self.durations(scenario))
    }

    /// Measured from the first scenario, so that a known duration stays exactly what it is.
    pub fn means(&self) -> Vec<f64> {
        let first = self.durations(0);
        let mut offsets = vec![0.0; first.len()];
        for (durations, probability) in self.iter().zip(&self.probabilities) {
            for ((offset, duration), first) in offsets.iter_mut().zip(durations).zip(first) {
                *offset += probability * (duration - first);
            }
        }
        offsets.iter().zip(first).map(|(offset, first)| (first + offset).max(0.0)).collect()
    }

    /// Pairs one value a scenario with the scenarios' probabilities.
    pub fn weigh<'a>(&'a self, values: &'a [f64]) -> Costs<'a> {
        Costs { values, probabilities: &self.probabilities }
    }
}
