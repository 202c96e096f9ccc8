//! Costs and thresholds as a date or in hours, where the objective makes them one.

use super::numbers::amount;
use super::times::{HOUR, read_span, read_when, span, when};
use crate::model::{Instance, Objective};

#[derive(Clone, Copy)]
pub struct CostUnit<'a> {
    pub instance: &'a Instance,
    pub kind: CostKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CostKind {
    /// The time at which all work is done.
    Moment,
    /// A sum of times.
    Time,
    Plain,
}

impl<'a> CostUnit<'a> {
    pub fn of(instance: &'a Instance, objective: Objective) -> Self {
        let kind = match objective {
            Objective::MAKESPAN => CostKind::Moment,
            _ if Objective::PRESETS.contains(&objective) && instance.seconds_per_unit.is_some() => CostKind::Time,
            _ => CostKind::Plain,
        };
        Self { instance, kind }
    }

    pub fn show(self, cost: f64) -> String {
        match self.kind {
            CostKind::Moment => when(self.instance, cost),
            CostKind::Time => span(self.instance, cost),
            CostKind::Plain => amount(cost),
        }
    }

    /// For the difference of two costs.
    pub fn show_gap(self, gap: f64) -> String {
        if self.kind == CostKind::Plain { amount(gap) } else { span(self.instance, gap) }
    }

    /// It takes what [`Self::show`] writes. A bare sum of times is in hours.
    pub fn read(self, text: &str) -> Option<f64> {
        match self.kind {
            CostKind::Moment => read_when(self.instance, text, true).filter(|&time| time >= 0.0),
            CostKind::Time => read_span(self.instance, text, Some(HOUR)),
            CostKind::Plain => read_span(self.instance, text, None),
        }
    }

    /// What to type. It reads well after "give".
    pub fn wanted(self) -> String {
        match self.kind {
            CostKind::Moment if self.instance.clock.is_some() => {
                format!("a date, such as {}", self.show(self.instance.now.unwrap_or(0.0)))
            }
            CostKind::Time => "a number of hours".into(),
            _ => "a number".into(),
        }
    }
}
