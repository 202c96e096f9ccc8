//! A result with its instance.

use super::overview::Overview;
use super::words;
use crate::figures::{CostKind, CostUnit};
use crate::formats::{InstanceFile, ResultDocument};
use crate::model::{Instance, Objective};

#[derive(Clone, Copy)]
pub struct Shown<'a> {
    pub file: &'a InstanceFile,
    pub result: &'a ResultDocument,
}

impl<'a> Shown<'a> {
    pub fn instance(self) -> &'a Instance {
        &self.file.instance
    }

    pub fn overview(self, order_path: Option<&'a str>) -> Overview<'a> {
        Overview {
            instance: self.instance(),
            details: &self.result.details,
            confidence: self.result.head.model.confidence,
            order_path,
        }
    }

    pub fn unit(self) -> CostUnit<'a> {
        let unit = CostUnit::of(self.instance(), self.result.head.model.objective());
        // The charge is part of the cost, and of no date.
        if self.change_cost() > 0.0 && unit.kind == CostKind::Moment {
            CostUnit { kind: CostKind::Plain, ..unit }
        } else {
            unit
        }
    }

    pub(super) fn change_cost(self) -> f64 {
        self.result.details.changes.as_ref().map_or(0.0, |changes| changes.cost)
    }

    /// What has to be added to the name of a cost that is more than its objective.
    pub(super) fn with_charge(self) -> &'static str {
        if self.change_cost() > 0.0 { ", with the charge for change," } else { "" }
    }

    pub(super) fn value_name(self) -> String {
        words::value_name(&self.result.head, self.unit()) + self.with_charge()
    }

    pub(super) fn is_certain(self) -> bool {
        !self.instance().is_uncertain()
    }

    pub(super) fn is_about_makespan(self) -> bool {
        self.result.head.model.objective() == Objective::MAKESPAN
    }
}
