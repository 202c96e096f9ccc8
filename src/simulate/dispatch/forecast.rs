//! A time in the future, as the floor knows it.

use crate::model::Number;

/// When something arrives or falls free.
#[derive(Clone, Copy)]
pub struct Forecast {
    /// The true time. A choice may depend on it only once it has passed.
    actual: f64,
    /// From when on the floor can tell `expected`, which is when the work that it waits for has started.
    foreseen_from: f64,
    expected: f64,
}

impl Forecast {
    pub fn new(actual: f64, foreseen_from: f64, expected: f64) -> Self {
        Self { actual, foreseen_from, expected }
    }

    /// Of a time that is known in advance.
    pub fn certain(time: f64) -> Self {
        Self::new(time, 0.0, time)
    }

    /// Of a time that nobody can tell.
    pub fn unforeseen(time: f64) -> Self {
        Self::new(time, time, time)
    }

    /// Of the time at which both have come.
    #[inline]
    pub fn and(self, other: Self) -> Self {
        Self {
            actual: self.actual.at_least(other.actual),
            foreseen_from: self.foreseen_from.at_least(other.foreseen_from),
            expected: self.expected.at_least(other.expected),
        }
    }

    #[inline]
    pub fn delayed(self, lag: f64) -> Self {
        Self { actual: self.actual + lag, expected: self.expected + lag, ..self }
    }

    #[inline]
    pub fn has_come(self, now: f64) -> bool {
        self.actual <= now
    }

    /// It is `now` if it has come, and infinite if it is overdue or cannot be told yet.
    #[inline]
    pub fn seen_at(self, now: f64) -> f64 {
        if self.has_come(now) {
            now
        } else if self.foreseen_from <= now && now < self.expected {
            self.expected
        } else {
            f64::INFINITY
        }
    }

    /// The same for a time that comes `lag` later, and is certain once this one has come.
    #[inline]
    pub fn seen_after(self, lag: f64, now: f64) -> f64 {
        lag + if self.has_come(now) { self.actual } else { self.seen_at(now) }
    }

    /// When the floor first sees that it has come, or that it is expected within `look_ahead`.
    #[inline]
    pub fn comes_in_sight(self, look_ahead: f64) -> f64 {
        self.actual.min(self.foreseen_from.max(self.expected - look_ahead))
    }

    /// The next event that tells the floor something new about it. Only the clock of the simulation may use this.
    #[inline]
    pub fn next_news(self, now: f64) -> f64 {
        if self.has_come(now) {
            f64::INFINITY
        } else if self.foreseen_from > now {
            self.foreseen_from.min(self.actual)
        } else {
            self.actual
        }
    }

    /// The true time, from `now` on. Only the timing of work and the clock of the simulation may use this.
    #[inline]
    pub fn actual_from(self, now: f64) -> f64 {
        self.actual.max(now)
    }
}
