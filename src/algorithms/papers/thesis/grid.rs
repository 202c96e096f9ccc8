//! The unit that the cutting plane counts time in.

/// With more steps to a job than this, HiGHS' tolerances would blur whole steps.
const MOST_STEPS: u32 = 100_000;
/// Well within what results count as equal.
const ROUNDING: f64 = 1e-13;
/// The longest job's length where there is no common step.
const FREE_STEPS: f64 = 100.0;

pub struct Grid {
    /// Each job's duration, in steps.
    pub lengths: Vec<f64>,
    /// Whether all lengths are whole, and so every makespan. Only then may a bound rise by a step.
    pub is_whole: bool,
    longest: f64,
    steps: f64,
}

impl Grid {
    /// With the longest step that divides all durations: 1 for 4 and 7, but 0.25 for 1.5 and 2.25.
    pub fn new(durations: &[f64]) -> Self {
        let longest = durations.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let mut shares: Vec<f64> = durations.iter().map(|duration| duration / longest).collect();
        let lengths = shares.clone();
        shares.sort_unstable_by(f64::total_cmp);
        shares.dedup();
        let is_whole = |length: f64| (length - length.round()).abs() <= ROUNDING * length;
        let whole = (1..=MOST_STEPS).map(f64::from).find(|steps| shares.iter().all(|share| is_whole(share * steps)));
        let length = |share: f64| whole.map_or(share * FREE_STEPS, |steps| (share * steps).round());
        let (is_whole, steps) = (whole.is_some(), whole.unwrap_or(FREE_STEPS));
        Self { lengths: lengths.into_iter().map(length).collect(), is_whole, longest, steps }
    }

    /// The least makespan that is possible from `length` on.
    pub fn round_up(&self, length: f64) -> f64 {
        if self.is_whole { length.ceil() } else { length }
    }

    pub fn time(&self, length: f64) -> f64 {
        length * self.longest / self.steps
    }
}
