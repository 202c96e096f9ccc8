//! How long each machine is open between two times.

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use crate::model::{Calendar, Machine};

/// The hours of each machine. `None` is always open.
pub struct OpenTimes(Vec<Option<Rc<Hours>>>);

struct Hours {
    periods: Vec<[f64; 2]>,
    /// For each period, the summed length of those before it.
    open_before: Vec<f64>,
    /// The time after which the hours repeat, and the length of the stretch that repeats.
    repetition: Option<[f64; 2]>,
}

impl OpenTimes {
    pub fn new(machines: &[Machine]) -> Self {
        // Shifts have thousands of periods, and many machines share them.
        let mut shared = HashMap::new();
        let mut hours_of = |calendar: &Arc<Calendar>| {
            Rc::clone(shared.entry(Arc::as_ptr(calendar)).or_insert_with(|| Rc::new(Hours::new(calendar))))
        };
        Self(machines.iter().map(|machine| machine.calendar.as_ref().map(&mut hours_of)).collect())
    }

    /// The result is negative if `to` lies before `from` and the machine is open in between.
    pub fn between(&self, machine: usize, from: f64, to: f64) -> f64 {
        self.0[machine].as_ref().map_or(to - from, |hours| hours.open_until(to) - hours.open_until(from))
    }
}

impl Hours {
    fn new(calendar: &Calendar) -> Self {
        let periods: Vec<_> = calendar.open_periods().collect();
        let (mut open_before, mut total) = (Vec::with_capacity(periods.len()), 0.0);
        for [start, end] in &periods {
            open_before.push(total);
            total += end - start;
        }
        Self { periods, open_before, repetition: calendar.repetition() }
    }

    fn open_until(&self, time: f64) -> f64 {
        let Some([horizon, length]) = self.repetition.filter(|&[horizon, _]| time > horizon) else {
            return self.listed_until(time);
        };
        let since_cycle_start = |offset: f64| {
            let cycle_start = horizon - length;
            self.listed_until(cycle_start + offset) - self.listed_until(cycle_start)
        };
        let whole_cycles = ((time - horizon) / length).floor();
        let rest = time - horizon - whole_cycles * length;
        self.listed_until(horizon) + whole_cycles * since_cycle_start(length) + since_cycle_start(rest)
    }

    fn listed_until(&self, time: f64) -> f64 {
        let begun = self.periods.partition_point(|&[start, _]| start < time);
        begun.checked_sub(1).map_or(0.0, |last| {
            let [start, end] = self.periods[last];
            self.open_before[last] + (end.min(time) - start)
        })
    }
}
