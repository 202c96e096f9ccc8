//! What remains of running work, given that it has lasted this long.

use std::sync::Arc;

use super::atoms::Atoms;
use super::distribution::Distribution;
use super::duration::{Duration, Scenario};
use super::metrics::is_close;

/// What remains of a distribution is kept as this many equally likely values, which resolves a quantile to 0.2%.
const SLICES: usize = 512;
/// The points at which a density is taken, and how many of them remain where two distributions are combined.
const GRID_POINTS: usize = 2048;
const COMBINED_POINTS: usize = 96;
/// With a smaller share of the listed scenarios left, the rest would be too few to plan on, so none is ruled out.
const LEAST_POSSIBLE_SHARE: f64 = 0.25;
/// Multiples of this spread evenly between 0 and 1.
const GOLDEN_SECTION: f64 = 0.618_033_988_749_895;

pub struct Running {
    pub operation: usize,
    /// Its whole work, without repairs.
    pub work: Duration,
    /// How much of that is done.
    pub done: f64,
    /// With shared variation, the factor by which its work is multiplied.
    pub factor: Option<Distribution>,
}

impl Running {
    /// `None` if it has outlasted all that was thought possible.
    pub fn remaining(&self, scenarios: &[Scenario]) -> Option<Duration> {
        let Self { work, done, .. } = self;
        let as_duration = |values: Vec<f64>| Duration::Random(Distribution::Empirical(values).into());
        if let Some(factor) = &self.factor {
            let whole = match *work {
                Duration::Known(value) => Atoms::of(factor, done / value, GRID_POINTS).map(|factor| factor * value),
                _ => {
                    atoms(work, scenarios, 0.0)
                        .combine(Atoms::of(factor, 0.0, GRID_POINTS), COMBINED_POINTS, |a, b| a * b)
                }
            };
            let rest = Arc::new(Distribution::Empirical(whole.map(|value| value - done).slices(SLICES)?));
            return Some(Duration::Remaining { whole: work.clone().into(), done: *done, rest });
        }
        match work {
            Duration::Known(value) => self.left_of(*value).map(Duration::Known),
            Duration::Listed(values) => self.left_in_each(values, scenarios),
            _ if *done == 0.0 => Some(work.clone()),
            _ if work.range_in(0).is_some() => {
                let ranges = || (0..scenarios.len()).filter_map(|scenario| work.range_in(scenario));
                let min = ranges().map(|range| range[0]).fold(f64::INFINITY, f64::min);
                let max = self.left_of(ranges().map(|range| range[1]).fold(0.0, f64::max))?;
                Some(Duration::Interval { min: self.left_of(min).unwrap_or(0.0), max })
            }
            Duration::Random(law) if matches!(**law, Distribution::Exponential { .. }) && *done > 0.0 => {
                Some(work.clone())
            }
            Duration::Random(law) if let Distribution::Empirical(values) = &**law => {
                let left: Vec<_> = values.iter().filter_map(|&value| self.left_of(value)).collect();
                (!left.is_empty()).then(|| as_duration(left))
            }
            _ => atoms(work, scenarios, *done).map(|value| value - done).slices(SLICES).map(as_duration),
        }
    }

    fn left_of(&self, whole: f64) -> Option<f64> {
        (whole >= self.done || is_close(whole, self.done)).then(|| (whole - self.done).max(0.0))
    }

    /// A scenario that it rules out takes one of the possible durations, each about as often as it is likely.
    fn left_in_each(&self, values: &[f64], scenarios: &[Scenario]) -> Option<Duration> {
        let (mut possible, mut total) = (Vec::new(), 0.0);
        for (left, scenario) in
            values.iter().zip(scenarios).filter_map(|(&whole, own)| Some((self.left_of(whole)?, own)))
        {
            total += scenario.probability;
            possible.push((total, left));
        }
        let last = possible.len().checked_sub(1)?;
        let stand_in = |scenario: usize| {
            let share = ((scenario + values.len() * self.operation) as f64 * GOLDEN_SECTION).fract();
            possible[possible.partition_point(|&(covered, _)| covered <= share * total).min(last)].1
        };
        let left = |(scenario, &whole): (usize, &f64)| self.left_of(whole).unwrap_or_else(|| stand_in(scenario));
        Some(Duration::Listed(values.iter().enumerate().map(left).collect()))
    }
}

/// The scenarios, with a probability of 0 for those in which some of the running work would be over by now.
pub fn still_possible(scenarios: &[Scenario], running: &[Running]) -> Vec<Scenario> {
    let mut is_possible = vec![true; scenarios.len()];
    for own in running.iter().filter(|own| own.factor.is_none()) {
        // Work that has outlasted every scenario says nothing of which is true.
        if let Duration::Listed(values) = &own.work
            && values.iter().any(|&whole| own.left_of(whole).is_some())
        {
            is_possible.iter_mut().zip(values.iter()).for_each(|(is, &whole)| *is &= own.left_of(whole).is_some());
        }
    }
    let count = is_possible.iter().filter(|&&is| is).count();
    if count == scenarios.len() || (count as f64) < LEAST_POSSIBLE_SHARE * scenarios.len() as f64 {
        return scenarios.to_vec();
    }
    let odds = || scenarios.iter().zip(&is_possible).map(|(scenario, &is)| scenario.probability * f64::from(is));
    let total: f64 = odds().sum();
    odds().map(|odds| Scenario { probability: odds / total }).collect()
}

/// Values below `floor` may be left out.
fn atoms(duration: &Duration, scenarios: &[Scenario], floor: f64) -> Atoms {
    match duration {
        Duration::Known(value) => Atoms(vec![[*value, 1.0]]),
        Duration::Listed(values) => {
            Atoms(values.iter().zip(scenarios).map(|(&value, own)| [value, own.probability]).collect())
        }
        &Duration::Interval { min, max } => Atoms::of(&Distribution::Uniform { min, max }, floor, GRID_POINTS),
        Duration::Random(law) | Duration::Remaining { rest: law, .. } => Atoms::of(law, floor, GRID_POINTS),
        Duration::Interrupted { work, .. } => atoms(work, scenarios, floor),
        Duration::Lot { fixed, quantity, per_piece } => match **fixed {
            Duration::Known(fixed) => {
                atoms(per_piece, scenarios, (floor - fixed) / quantity).map(|each| fixed + quantity * each)
            }
            _ => {
                let [fixed, per_piece] = [fixed, per_piece].map(|part| atoms(part, scenarios, 0.0));
                fixed.combine(per_piece, COMBINED_POINTS, |fixed, each| fixed + quantity * each)
            }
        },
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scenarios(count: usize) -> Vec<Scenario> {
        vec![Scenario { probability: 1.0 / count as f64 }; count]
    }

    fn running(work: Duration, done: f64) -> Running {
        Running { operation: 0, work, done, factor: None }
    }

    #[test]
    fn scenarios_are_ruled_out_only_while_a_quarter_of_them_remains() {
        let odds = |lists: &[[f64; 5]]| {
            let running: Vec<_> = lists.iter().map(|&list| running(Duration::Listed(list.into()), 5.0)).collect();
            still_possible(&scenarios(5), &running).iter().map(|own| own.probability).collect::<Vec<_>>()
        };
        assert_eq!(odds(&[[1.0, 5.0, 9.0, 2.0, 9.0], [9.0, 9.0, 9.0, 9.0, 1.0]]), [0.0, 0.5, 0.5, 0.0, 0.0]);
        assert_eq!(odds(&[[1.0, 5.0, 9.0, 2.0, 9.0], [9.0, 9.0, 1.0, 9.0, 1.0]]), [0.2; 5]);
        assert_eq!(odds(&[[1.0; 5], [9.0, 9.0, 9.0, 9.0, 1.0]]), [0.25, 0.25, 0.25, 0.25, 0.0]);
    }

    #[test]
    fn a_duration_that_is_ruled_out_takes_a_possible_one() {
        let left = running(Duration::Listed([1.0, 7.0, 2.0, 9.0].into()), 5.0).remaining(&scenarios(4)).unwrap();
        let values = [0, 1, 2, 3].map(|scenario| left.mean_in(scenario));
        assert!(values[1] == 2.0 && values[3] == 4.0 && values.iter().all(|value| [2.0, 4.0].contains(value)));
    }

    #[test]
    fn an_interval_keeps_its_range_and_bounded_work_can_be_outlasted() {
        let left = |work, done| running(work, done).remaining(&scenarios(1));
        let interval = || Duration::Interval { min: 4.0, max: 10.0 };
        assert_eq!(left(interval(), 1.0), Some(Duration::Interval { min: 3.0, max: 9.0 }));
        assert_eq!(left(interval(), 6.0), Some(Duration::Interval { min: 0.0, max: 4.0 }));
        let pert = Duration::Random(Distribution::Pert { min: 1.0, mode: 2.0, max: 10.0 }.into());
        assert_eq!([interval(), pert, Duration::Known(10.0)].map(|work| left(work, 11.0)), [None, None, None]);
    }
}
