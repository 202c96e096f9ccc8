//! How a request is to be solved.

use std::time::Duration;

use super::frontier::FRONTIER_POINTS;
use crate::algorithms::{self, AUTO, Algorithm, Budget, Cancel, Control, Parameters};
use crate::model::Plan;

#[derive(Clone, Debug)]
pub struct Settings {
    pub algorithm: String,
    /// `None` only together with `iterations`. With both, whichever ends first.
    pub time_limit: Option<Duration>,
    pub iterations: Option<u64>,
    /// Samples are cut to fit the time limit, or this time if it is longer.
    pub time_for_samples: Duration,
    /// A frontier is cut off after this many thresholds.
    pub frontier_points: usize,
    pub seed: u64,
    /// `None` is every core.
    pub threads: Option<usize>,
    pub parameters: Parameters,
    pub start_from: Option<Plan>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            algorithm: AUTO.name.into(),
            time_limit: Some(Duration::from_secs(10)),
            iterations: None,
            time_for_samples: Duration::ZERO,
            frontier_points: FRONTIER_POINTS,
            seed: 0,
            threads: None,
            parameters: Parameters::new(),
            start_from: None,
        }
    }
}

impl Settings {
    pub(super) fn algorithm(&self) -> &'static Algorithm {
        algorithms::find(&self.algorithm).expect("requests name a registered algorithm")
    }

    pub(super) fn run<T: Send>(&self, cancel: &Cancel, work: impl FnOnce(&mut Control) -> T + Send) -> T {
        let budget = Budget { time: self.time_limit, iterations: self.iterations };
        Control::run(budget, self.threads, self.seed, cancel, work)
    }
}
