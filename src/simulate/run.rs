//! What a report needs to know of one run, whichever execution it follows.

use crate::model::{Instance, MachineOption, Objective, PlanParts, is_close};

use super::timing::Span;

/// An operation as it was carried out.
pub struct Performed {
    pub operation: usize,
    pub option: MachineOption,
    /// Which of its options on that machine it took.
    pub choice: usize,
    pub units: Vec<usize>,
    pub not_before: Option<f64>,
    pub setup: f64,
    pub setup_start: f64,
}

/// Plays one scenario at a time. All other methods speak of the last.
pub trait Run {
    fn play(&mut self, durations: &[f64]);

    /// For each operation.
    fn spans(&self) -> &[Span];

    fn plan_parts(&self) -> PlanParts;

    /// Visits each operation with its machine, and the open time that its setup and its work took.
    fn visit_work(&self, durations: &[f64], visit: &mut dyn FnMut(usize, usize, f64));

    /// Marks the operations that decide the cost: those on an unbroken chain to a completion that is charged for.
    fn critical(&self, objective: Objective, durations: &[f64]) -> Vec<bool>;

    /// In an order in which each machine and each unit meets its operations.
    fn performed(&self) -> Vec<Performed>;
}

pub fn completions(instance: &Instance, spans: &[Span]) -> impl Iterator<Item = f64> {
    (0..instance.jobs.len()).map(|job| instance.completion(job, |operation| spans[operation].end))
}

/// Marks the operations whose ends decide a completion that is charged for.
pub fn charged_ends(instance: &Instance, objective: Objective, spans: &[Span]) -> Vec<bool> {
    let mut critical = vec![false; spans.len()];
    let makespan = completions(instance, spans).fold(0.0, f64::max);
    for (index, (job, end)) in instance.jobs.iter().zip(completions(instance, spans)).enumerate() {
        let rates = objective.rates(job);
        if (objective.makespan > 0.0 && is_close(end, makespan))
            || rates.completion > 0.0
            || (rates.cost(end) > 0.0 && !is_close(rates.due, end))
        {
            for link in &instance.completion_wait(index).links {
                critical[link.from] |= is_close(spans[link.from].end + link.lag, end);
            }
        }
    }
    critical
}

/// The summed time by which pins start late.
pub fn pin_delay(instance: &Instance, spans: &[Span]) -> f64 {
    let pins =
        instance.operations.iter().zip(spans).filter_map(|(operation, span)| Some((operation.pinned_at?, span.start)));
    pins.filter(|&(at, start)| !is_close(at, start)).fold(0.0, |total, (at, start)| total + (start - at))
}
