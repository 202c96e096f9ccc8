//! The caller's attitude to risk, as asked for. [`super::Criterion`] is its form with every number known.

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Risk {
    #[default]
    Expected,
    WorstCase,
    MaxRegret,
    MeanVariance {
        alpha: f64,
    },
    MeanStd {
        gamma: f64,
    },
    BadScenarioSet {
        alpha: f64,
        threshold: Threshold,
    },
    ThresholdPenalty {
        threshold: Threshold,
    },
    ThresholdFrontier {
        step: f64,
    },
    /// `level` is below 1.
    Cvar {
        level: f64,
    },
    MissProbability {
        threshold: Threshold,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Threshold {
    At(f64),
    /// A multiple of the best expected cost.
    Ratio(f64),
}

impl Risk {
    pub fn threshold(self) -> Option<Threshold> {
        match self {
            Self::BadScenarioSet { threshold, .. }
            | Self::ThresholdPenalty { threshold }
            | Self::MissProbability { threshold } => Some(threshold),
            _ => None,
        }
    }

    pub fn has_thresholds(self) -> bool {
        self.threshold().is_some() || matches!(self, Self::ThresholdFrontier { .. })
    }

    /// Whether plans are valued against optima that must be found first.
    pub fn needs_references(self) -> bool {
        self == Self::MaxRegret || self.needs_best_expected()
    }

    /// Whether no plan can be valued before the best expected cost is known.
    pub fn needs_best_expected(self) -> bool {
        matches!(self, Self::BadScenarioSet { .. } | Self::ThresholdFrontier { .. })
            || matches!(self.threshold(), Some(Threshold::Ratio(_)))
    }
}

impl Threshold {
    pub fn resolve(self, best_expected: f64) -> f64 {
        match self {
            Self::At(threshold) => threshold,
            Self::Ratio(ratio) => ratio * best_expected,
        }
    }
}
