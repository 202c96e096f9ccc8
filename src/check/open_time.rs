//! How long a machine and some units are all open between two times.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use crate::model::{Calendar, Instance};

/// Shifts have thousands of periods, and many machines share them, so each set of calendars is worked out once.
#[derive(Default)]
pub struct OpenTimes(RefCell<HashMap<Vec<usize>, Rc<Periods>>>);

/// The default is always open.
#[derive(Clone, Default)]
pub struct Hours(Option<Rc<Periods>>);

struct Periods {
    periods: Vec<[f64; 2]>,
    /// For each period, the summed length of those before it.
    open_before: Vec<f64>,
    /// The time after which the hours repeat, and the length of the stretch that repeats.
    repetition: Option<[f64; 2]>,
}

impl OpenTimes {
    /// `machine` need not be one of the instance's, for work that has none.
    pub fn of(&self, instance: &Instance, machine: usize, units: impl Iterator<Item = usize>) -> Hours {
        let of_machine = instance.machines.get(machine).and_then(|machine| machine.calendar.as_ref());
        let mut calendars: Vec<_> =
            units.filter_map(|unit| instance.units[unit].calendar.as_ref()).chain(of_machine).collect();
        calendars.sort_by_key(|calendar| Arc::as_ptr(calendar));
        calendars.dedup_by_key(|calendar| Arc::as_ptr(calendar));
        if calendars.is_empty() {
            return Hours(None);
        }
        let key = calendars.iter().map(|calendar| Arc::as_ptr(calendar).addr()).collect();
        Hours(Some(Rc::clone(
            self.0.borrow_mut().entry(key).or_insert_with(|| Rc::new(Periods::common_to(&calendars))),
        )))
    }
}

impl Hours {
    /// The result is negative if `to` lies before `from` and it is open in between.
    pub fn between(&self, from: f64, to: f64) -> f64 {
        self.0.as_ref().map_or(to - from, |periods| periods.open_until(to) - periods.open_until(from))
    }
}

impl Periods {
    fn common_to(calendars: &[&Arc<Calendar>]) -> Self {
        let repetition = common_repetition(calendars);
        let horizon = repetition.map_or(f64::INFINITY, |[horizon, _]| horizon);
        let periods = calendars.iter().map(|calendar| periods_until(calendar, horizon)).reduce(|a, b| overlaps(&a, &b));
        let periods = periods.unwrap_or_default();
        let (mut open_before, mut total) = (Vec::with_capacity(periods.len()), 0.0);
        for [start, end] in &periods {
            open_before.push(total);
            total += end - start;
        }
        Self { periods, open_before, repetition }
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

/// Together they repeat once each of them does, or else is open for good.
fn common_repetition(calendars: &[&Arc<Calendar>]) -> Option<[f64; 2]> {
    let [_, length] = calendars.iter().find_map(|calendar| calendar.repetition())?;
    let settles = |calendar: &&Arc<Calendar>| match calendar.repetition() {
        Some([horizon, _]) => horizon,
        None => calendar.open_periods().last().map_or(0.0, |[start, _]| start + length),
    };
    Some([calendars.iter().map(settles).fold(0.0, f64::max), length])
}

fn periods_until(calendar: &Calendar, until: f64) -> Vec<[f64; 2]> {
    let mut periods: Vec<_> = calendar.open_periods().collect();
    if let Some([horizon, length]) = calendar.repetition() {
        let cycle = overlaps(&periods, &[[horizon - length, horizon]]);
        for turn in 1..=((until - horizon) / length).ceil() as u32 {
            periods.extend(cycle.iter().map(|period| period.map(|time| time + f64::from(turn) * length)));
        }
    }
    overlaps(&periods, &[[0.0, until]])
}

/// Both lists are rising.
fn overlaps(mut one: &[[f64; 2]], mut other: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let mut common = Vec::new();
    while let (Some(a), Some(b)) = (one.first(), other.first()) {
        common.extend(Some([a[0].max(b[0]), a[1].min(b[1])]).filter(|[start, end]| start < end));
        if a[1] < b[1] { one = &one[1..] } else { other = &other[1..] }
    }
    common
}
