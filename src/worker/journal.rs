//! Thins a search's improvements to those worth storing.

use crate::solve::Improvement;

/// Each slot of time is this much longer than the one before, so that the early, steep part keeps its shape.
const SLOT_GROWTH: f64 = 1.25;
const FIRST_SLOT_SECONDS: f64 = 0.001;

/// Keeps the very first improvement and, for each stage and threshold, the last in each slot of time.
#[derive(Default)]
pub struct Journal {
    unwritten: Vec<Improvement>,
    /// Whether the very first improvement has left `unwritten`.
    first_taken: bool,
}

fn slot(found: &Improvement) -> i32 {
    (found.elapsed_seconds / FIRST_SLOT_SECONDS).max(1.0).log(SLOT_GROWTH) as i32
}

impl Journal {
    pub fn note(&mut self, found: Improvement) {
        let replaceable = self.unwritten.iter().enumerate().skip(usize::from(!self.first_taken));
        let outdated = replaceable
            .rev()
            .take_while(|(_, old)| slot(old) == slot(&found))
            .find(|(_, old)| (old.stage, old.threshold) == (found.stage, found.threshold));
        if let Some((index, _)) = outdated {
            self.unwritten.remove(index);
        }
        self.unwritten.push(found);
    }

    pub fn take(&mut self) -> Vec<Improvement> {
        self.first_taken |= !self.unwritten.is_empty();
        std::mem::take(&mut self.unwritten)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Plan;

    #[test]
    fn thinning_keeps_the_first_solution_and_the_last_of_each_threshold() {
        let mut journal = Journal::default();
        for step in 0..30_000 {
            journal.note(Improvement {
                stage: "search",
                elapsed_seconds: f64::from(step) * 1e-5,
                threshold: Some(f64::from(step % 3)),
                value: f64::from(-step),
                plan: Plan::default(),
            });
        }
        let values: Vec<f64> = journal.take().iter().map(|found| -found.value).collect();
        assert!((30..100).contains(&values.len()), "{} entries", values.len());
        assert!(values.is_sorted());
        assert_eq!(values[0], 0.0);
        assert!(values.ends_with(&[29_997.0, 29_998.0, 29_999.0]));
        assert!(journal.take().is_empty());
    }
}
