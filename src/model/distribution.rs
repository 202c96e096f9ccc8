//! The shapes that a random duration can have.

use std::f64::consts::{SQRT_2, TAU};

#[derive(Clone, Debug, PartialEq)]
pub enum Distribution {
    Uniform {
        min: f64,
        max: f64,
    },
    Triangular {
        min: f64,
        mode: f64,
        max: f64,
    },
    Pert {
        min: f64,
        mode: f64,
        max: f64,
    },
    /// Without its negative part. The fields describe the curve before that cut.
    Normal {
        mean: f64,
        std_dev: f64,
    },
    /// The fields describe the duration, not its logarithm.
    LogNormal {
        mean: f64,
        std_dev: f64,
    },
    Gamma {
        mean: f64,
        std_dev: f64,
    },
    Exponential {
        mean: f64,
    },
    /// Each value is equally likely. Never empty.
    Empirical(Vec<f64>),
}

impl Distribution {
    pub fn mean(&self) -> f64 {
        match *self {
            Self::Uniform { min, max } => min + (max - min) / 2.0,
            Self::Triangular { min, mode, max } => mode + (min + max - 2.0 * mode) / 3.0,
            Self::Pert { min, mode, max } => mode + (min + max - 2.0 * mode) / 6.0,
            Self::Normal { mean, std_dev } if std_dev > 0.0 => {
                let distance = mean / std_dev;
                let density = (-distance * distance / 2.0).exp() / TAU.sqrt();
                mean + std_dev * density / (libm::erfc(-distance / SQRT_2) / 2.0)
            }
            Self::Normal { mean, .. } | Self::LogNormal { mean, .. } | Self::Gamma { mean, .. } => mean,
            Self::Exponential { mean } => mean,
            Self::Empirical(ref values) => values.iter().sum::<f64>() / values.len() as f64,
        }
    }
}
