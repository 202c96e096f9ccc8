//! What every algorithm says about itself.

use std::collections::BTreeMap;

use super::control::Control;
use super::search::Search;
use crate::model::{Instance, Model};

/// The values that a request gives, by name. A flag is 0 or 1.
pub type Parameters = BTreeMap<String, f64>;

pub struct Algorithm {
    pub name: &'static str,
    pub summary: &'static str,
    /// The requests that it takes, in words.
    pub fits: &'static str,
    pub parameters: &'static [Parameter],
    pub(super) check: fn(&Instance, &Model) -> Option<String>,
    pub(super) run: fn(&Search, &Parameters, &mut Control),
}

pub struct Parameter {
    pub name: &'static str,
    pub about: &'static str,
    pub kind: ParameterKind,
    /// `None` where it depends on the instance.
    pub default: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
#[expect(dead_code, reason = "`auto` has no parameters")]
pub enum ParameterKind {
    Integer { min: u64, max: u64 },
    Number { min: f64, max: f64 },
    Flag,
}

impl Algorithm {
    /// Why it cannot take this request.
    pub fn misfit(&self, instance: &Instance, model: &Model) -> Option<String> {
        (self.check)(instance, model)
    }

    /// Leaves at least one plan in `search`, however small the budget.
    pub fn run(&self, search: &Search, parameters: &Parameters, control: &mut Control) {
        (self.run)(search, parameters, control);
    }
}
