//! The order of plans: which of two is the better.

use super::metrics::is_close;

/// What plans are compared by: first the punctuality of pins, and then these in their order. Numbers that differ only
/// by rounding count as equal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Score {
    pub value: f64,
    pub expected: f64,
    pub ties: Ties,
}

/// What decides between plans of one value and one expected cost, in this order. Each is an expected, unweighted
/// amount.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Ties {
    /// The summed time by which pins start late on mean durations. It alone counts before the value.
    pub pin_delay: f64,
    pub moved: f64,
    pub weighted_tardiness: f64,
    pub makespan: f64,
    pub setup_time: f64,
}

impl Ties {
    /// A bound has these, so that it beats a plan only by value or expected cost, and a proof need not settle ties.
    pub const WORST: Self = Self {
        pin_delay: 0.0,
        moved: f64::INFINITY,
        weighted_tardiness: f64::INFINITY,
        makespan: f64::INFINITY,
        setup_time: f64::INFINITY,
    };
}

impl Score {
    pub const WORST: Self =
        Self { value: f64::INFINITY, expected: f64::INFINITY, ties: Ties { pin_delay: f64::INFINITY, ..Ties::WORST } };

    pub fn beats(self, other: Self) -> bool {
        let mut pairs = self.in_order().into_iter().zip(other.in_order());
        pairs.find(|&(own, others)| !is_close(own, others)).is_some_and(|(own, others)| own < others)
    }

    fn in_order(self) -> [f64; 7] {
        let Ties { pin_delay, moved, weighted_tardiness, makespan, setup_time } = self.ties;
        [pin_delay, self.value, self.expected, moved, weighted_tardiness, makespan, setup_time]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn score([value, expected, moved, weighted_tardiness, makespan, setup_time]: [f64; 6]) -> Score {
        Score { value, expected, ties: Ties { pin_delay: 0.0, moved, weighted_tardiness, makespan, setup_time } }
    }

    #[test]
    fn the_first_figure_that_differs_by_more_than_rounding_decides() {
        let plain = score([5.0; 6]);
        for decisive in 0..6 {
            let mut figures = [5.0 + 1e-14; 6];
            figures[decisive..].fill(9.0);
            figures[decisive] = 4.0;
            assert!(score(figures).beats(plain) && !plain.beats(score(figures)), "{figures:?}");
        }
        let cheap = score([1.0; 6]);
        assert!(plain.beats(Score { ties: Ties { pin_delay: 1.0, ..cheap.ties }, ..cheap }));
        assert!(!plain.beats(plain) && !Score { ties: Ties::WORST, ..plain }.beats(plain));
    }
}
