//! The thresholds of a frontier.

use crate::model::{Instance, Spacing, is_close};

/// The most results of one frontier.
pub const FRONTIER_POINTS: usize = 200;
/// The most rows that all results of one frontier have together, since each is stored whole.
pub const FRONTIER_ROWS: usize = 1_000_000;
/// Left to itself, a frontier has at least the first number of thresholds, and the second where its step falls short.
const FEWEST_POINTS: usize = 5;
const SPREAD_POINTS: usize = 20;

#[derive(Clone, Debug)]
pub struct Frontier {
    pub spacing: Spacing,
    pub most_points: usize,
}

#[derive(Debug, PartialEq)]
pub enum Thresholds {
    Stepped(Vec<f64>),
    /// They stop short of the best worst case.
    CutOff(Vec<f64>),
    Listed(Vec<f64>),
}

/// How many thresholds [`FRONTIER_ROWS`] allows. Jobs, machines and scenarios each have a row in a result too.
pub fn most_points(instance: &Instance, scenarios: usize) -> usize {
    let rows = instance.step_count() + instance.jobs.len() + instance.machines.len() + scenarios;
    (FRONTIER_ROWS / rows).clamp(FEWEST_POINTS, FRONTIER_POINTS)
}

impl Frontier {
    /// They run from the best expected cost to the best worst case, past which the best plan has no bad scenario.
    pub fn thresholds(&self, step: f64, [first, last]: [f64; 2]) -> Thresholds {
        // From a best expected cost of 0 no step leads on.
        let later = (1..).map(|k| (1.0 + f64::from(k) * step) * first);
        let later = later.take_while(|&at| at > 0.0 && (at <= last || is_close(at, last)));
        let mut stepped: Vec<_> = std::iter::once(first).chain(later).take(self.most_points + 1).collect();
        let is_cut_off = stepped.len() > self.most_points;
        stepped.truncate(self.most_points);
        let fewest = FEWEST_POINTS.min(self.most_points);
        match &self.spacing {
            Spacing::Listed(listed) => Thresholds::Listed(listed.clone()),
            Spacing::Automatic if is_cut_off && self.most_points > 1 => {
                let gaps = SPREAD_POINTS.min(self.most_points) - 1;
                Thresholds::Listed((0..=gaps).map(|k| first + (last - first) * (k as f64 / gaps as f64)).collect())
            }
            _ if is_cut_off => Thresholds::CutOff(stepped),
            Spacing::Automatic if stepped.len() < fewest && first < last && !is_close(first, last) => {
                Thresholds::Listed(filled_up(stepped, last, fewest))
            }
            _ => Thresholds::Stepped(stepped),
        }
    }
}

/// Adds `last`, and then halves the widest gap until there are enough.
fn filled_up(mut thresholds: Vec<f64>, last: f64, count: usize) -> Vec<f64> {
    if thresholds.last().is_some_and(|&at| at < last && !is_close(at, last)) {
        thresholds.push(last);
    }
    while thresholds.len() < count {
        let width = |&gap: &usize| thresholds[gap] - thresholds[gap - 1];
        let Some(widest) = (1..thresholds.len()).rev().max_by(|a, b| width(a).total_cmp(&width(b))) else { break };
        thresholds.insert(widest, thresholds[widest - 1].midpoint(thresholds[widest]));
    }
    thresholds
}

impl Thresholds {
    pub fn into_values(self) -> Vec<f64> {
        let (Self::Stepped(values) | Self::CutOff(values) | Self::Listed(values)) = self;
        values
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn thresholds(spacing: Spacing, range: [f64; 2]) -> Thresholds {
        Frontier { spacing, most_points: FRONTIER_POINTS }.thresholds(0.25, range)
    }

    #[test]
    fn a_given_step_is_kept_and_the_default_is_corrected() {
        assert_eq!(thresholds(Spacing::Stepped, [8.0, 11.0]), Thresholds::Stepped(vec![8.0, 10.0]));
        assert_eq!(thresholds(Spacing::Automatic, [8.0, 11.0]), Thresholds::Listed(vec![8.0, 8.5, 9.0, 10.0, 11.0]));
        assert_eq!(thresholds(Spacing::Automatic, [8.0, 8.0]), Thresholds::Stepped(vec![8.0]));
        assert_eq!(thresholds(Spacing::Automatic, [8.0, 17.0]), Thresholds::Stepped(vec![8.0, 10.0, 12.0, 14.0, 16.0]));
        assert_eq!(thresholds(Spacing::Automatic, [0.0, 4.0]), Thresholds::Listed(vec![0.0, 1.0, 2.0, 3.0, 4.0]));
        assert!(matches!(thresholds(Spacing::Stepped, [1.0, 96.0]), Thresholds::CutOff(values) if values.len() == 200));
        let spread = thresholds(Spacing::Automatic, [1.0, 96.0]).into_values();
        assert!(spread.len() == 20 && is_close(spread[1], 6.0) && spread[19] == 96.0);
    }
}
