//! Durations that rise and fall together: those of one job, of one machine, or of the whole shop.

use super::distribution::Distribution;

/// Each is the coefficient of variation of a lognormal factor of mean 1, which a run draws once for each job, once for
/// each machine and once for the shop.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SharedVariation {
    pub job: f64,
    pub machine: f64,
    pub shop: f64,
}

impl SharedVariation {
    pub fn is_some(self) -> bool {
        self != Self::default()
    }

    /// The product of an operation's factors.
    pub fn product(self, has_machine: bool) -> Distribution {
        let own = [self.job, if has_machine { self.machine } else { 0.0 }, self.shop];
        factor((own.iter().map(|variation| 1.0 + variation * variation).product::<f64>() - 1.0).sqrt())
    }
}

pub fn factor(variation: f64) -> Distribution {
    Distribution::LogNormal { mean: 1.0, std_dev: variation }
}
