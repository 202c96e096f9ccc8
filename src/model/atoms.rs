//! A distribution as a finite list of values with weights, for the sums and conditions that have no formula.

use super::distribution::Distribution;

/// A normal density falls to 2e-9 of its peak where the square of the deviation has risen by this much.
const SQUARED_REACH: f64 = 40.0;
/// A gamma density has fallen as far this many deviations, and this many scales, beyond its mean.
const GAMMA_DEVIATIONS: f64 = 7.0;
const GAMMA_SCALES: f64 = 20.0;

/// Values with their weights, which need not sum to 1.
pub struct Atoms(pub Vec<[f64; 2]>);

impl Atoms {
    /// A density is taken at `count` points, all from `floor` on, so that a far tail is resolved as well as the middle.
    pub fn of(distribution: &Distribution, floor: f64, count: usize) -> Self {
        let on_grid = |[low, high]: [f64; 2], at: &dyn Fn(f64) -> [f64; 2]| {
            let points = (0..if low < high { count } else { 0 }).map(|point| (point as f64 + 0.5) / count as f64);
            Self::from_logarithms(points.map(|share| at(low + share * (high - low))).collect())
        };
        let normal = |from: f64, value: &dyn Fn(f64) -> f64| {
            let range = [from.max(-SQUARED_REACH.sqrt()), (from.max(0.0).powi(2) + SQUARED_REACH).sqrt()];
            on_grid(range, &|deviation| [value(deviation), -deviation * deviation / 2.0])
        };
        let gamma = |mean: f64, std_dev: f64| {
            let (shape, scale) = ((mean / std_dev).powi(2), std_dev * std_dev / mean);
            let low = floor.max(mean - GAMMA_DEVIATIONS * std_dev).max(0.0);
            let high = floor.max(mean) + GAMMA_DEVIATIONS * std_dev + GAMMA_SCALES * scale;
            // The grid is even in the root of the value, which tames the pole that the density may have at 0.
            let at = |root: f64| [root * root, (2.0 * shape - 1.0) * root.ln() - root * root / scale];
            on_grid([low.sqrt(), high.sqrt()], &at)
        };
        match *distribution {
            Distribution::Empirical(ref values) => Self(values.iter().map(|&value| [value, 1.0]).collect()),
            Distribution::Uniform { min, max } if min < max => on_grid([min.max(floor), max], &|value| [value, 0.0]),
            Distribution::Triangular { min, mode, max } if min < max => {
                let height = |value: f64| ((value - min) / (mode - min)).min((max - value) / (max - mode));
                on_grid([min.max(floor), max], &|value| [value, height(value).ln()])
            }
            Distribution::Pert { min, mode, max } if min < max => {
                let [rise, fall] = [mode - min, max - mode].map(|side| 4.0 * side / (max - min));
                on_grid([min.max(floor), max], &|value| [value, rise * (value - min).ln() + fall * (max - value).ln()])
            }
            Distribution::Normal { mean, std_dev } if std_dev > 0.0 => {
                normal((floor.max(0.0) - mean) / std_dev, &|deviation| mean + std_dev * deviation)
            }
            Distribution::LogNormal { mean, std_dev } if std_dev > 0.0 && mean > 0.0 => {
                let spread = (std_dev / mean).powi(2).ln_1p().sqrt();
                let median = mean * (-spread * spread / 2.0).exp();
                normal((floor.max(0.0) / median).ln() / spread, &|deviation| median * (spread * deviation).exp())
            }
            Distribution::Gamma { mean, std_dev } if std_dev > 0.0 && mean > 0.0 => gamma(mean, std_dev),
            Distribution::Exponential { mean } if mean > 0.0 => gamma(mean, mean),
            _ => Self(vec![[distribution.mean(), 1.0]]),
        }
    }

    /// From values with the logarithms of their weights.
    fn from_logarithms(mut atoms: Vec<[f64; 2]>) -> Self {
        atoms.retain(|atom| atom.iter().all(|number| number.is_finite()));
        let peak = atoms.iter().map(|atom| atom[1]).fold(f64::NEG_INFINITY, f64::max);
        Self(atoms.into_iter().map(|[value, logarithm]| [value, (logarithm - peak).exp()]).collect())
    }

    pub fn map(self, change: impl Fn(f64) -> f64) -> Self {
        Self(self.0.into_iter().map(|[value, weight]| [change(value), weight]).collect())
    }

    /// Those of a function of two independent values. Each side is first cut down to `most` atoms, if it has more.
    pub fn combine(self, other: Self, most: usize, join: impl Fn(f64, f64) -> f64) -> Self {
        let [own, other] = [self, other].map(|side| side.merged(most));
        let with_all =
            |&[value, weight]: &[f64; 2]| other.iter().map(move |&[next, share]| (value, next, weight * share));
        Self(own.iter().flat_map(with_all).map(|(value, next, weight)| [join(value, next), weight]).collect())
    }

    /// Neighbours are merged by their number and not by their weight, so that a tail keeps its shape.
    fn merged(mut self, most: usize) -> Vec<[f64; 2]> {
        self.0.retain(|atom| atom[1] > 0.0);
        self.0.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
        let merge = |atoms: &[[f64; 2]]| {
            let weight: f64 = atoms.iter().map(|atom| atom[1]).sum();
            [atoms.iter().map(|atom| atom[0] * (atom[1] / weight)).sum(), weight]
        };
        self.0.chunks(self.0.len().div_ceil(most).max(1)).map(merge).collect()
    }

    /// The means of `count` equally likely slices of what is not negative. `None` if nothing is.
    pub fn slices(mut self, count: usize) -> Option<Vec<f64>> {
        self.0.retain(|&[value, weight]| value >= 0.0 && weight > 0.0);
        self.0.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
        let total: f64 = self.0.iter().map(|atom| atom[1]).sum();
        let (mut means, mut covered) = (vec![0.0; count], 0.0);
        for &[value, weight] in &self.0 {
            let (from, to): (f64, f64) = (covered, covered + weight / total * count as f64);
            for (slice, mean) in means.iter_mut().enumerate().take(to.ceil() as usize).skip(from as usize) {
                *mean += value * (to.min(slice as f64 + 1.0) - from.max(slice as f64));
            }
            covered = to;
        }
        (total > 0.0).then_some(means)
    }
}
