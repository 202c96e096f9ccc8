//! Finds the bookings that are more likely slips than slow work, such as one that was left open overnight.

use std::f64::consts::LN_2;

use super::ratios::{Ratios, Sample};

/// A booking is an outlier if its logarithm is this many standard deviations from the usual one, and its time also
/// more than twice or less than half the usual one. Of lognormal durations, 1 in 16,000 is so far out.
const DEVIATIONS: f64 = 4.0;
/// The standard deviation of a normal distribution, for each unit of its median absolute deviation.
const DEVIATION_PER_MAD: f64 = 1.4826;
/// A smaller group leans on a wider one, for its median and for its spread.
const FEWEST_FOR_MEDIAN: usize = 7;
const FEWEST_FOR_SPREAD: usize = 30;

fn median(mut values: Vec<f64>) -> f64 {
    let middle = values.len() / 2;
    *values.select_nth_unstable_by(middle, f64::total_cmp).1
}

/// Of each group at one `level` that has at least `fewest` values.
fn medians(ratios: &Ratios, level: usize, fewest: usize, value: impl Fn(&Sample) -> f64) -> Vec<Option<f64>> {
    let mut groups = vec![Vec::new(); ratios.counts[level]];
    for sample in &ratios.samples {
        sample.groups[level].into_iter().for_each(|group| groups[group as usize].push(value(sample)));
    }
    groups.into_iter().map(|values| (values.len() >= fewest).then(|| median(values))).collect()
}

/// Takes them out, and gives their places among the bookings. A booking of no time at all is one too.
pub fn remove(ratios: &mut Ratios) -> Vec<u32> {
    // Bookings of no time must not become the median.
    let bounded = |sample: &Sample| if sample.log_ratio.is_finite() { sample.log_ratio } else { 0.0 };
    let of_plant = median(ratios.samples.iter().map(bounded).collect());
    let centres = [0, 1].map(|level| medians(ratios, level, FEWEST_FOR_MEDIAN, bounded));
    let centre = |sample: &Sample| [1, 0].into_iter().find_map(|level| centres[level][sample.groups[level]? as usize]);
    let distance = |sample: &Sample| (bounded(sample) - centre(sample).unwrap_or(of_plant)).abs();
    let spreads = medians(ratios, 0, FEWEST_FOR_SPREAD, distance);
    let usual_spread = median(ratios.samples.iter().map(distance).collect());
    let is_outlier = |sample: &Sample| {
        let spread = sample.groups[0].and_then(|machine| spreads[machine as usize]).unwrap_or(usual_spread);
        !sample.log_ratio.is_finite() || distance(sample) > LN_2.max(DEVIATIONS * DEVIATION_PER_MAD * spread)
    };
    let mut outliers: Vec<_> =
        ratios.samples.extract_if(.., |sample| is_outlier(sample)).map(|sample| sample.booking).collect();
    outliers.sort_unstable();
    outliers
}
