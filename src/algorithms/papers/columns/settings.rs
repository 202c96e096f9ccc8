//! The parameters, with the values of section 4.1.

use crate::algorithms::algorithm::{Parameter, ParameterKind, Parameters};
use crate::algorithms::packing::Items;
use crate::algorithms::papers::declare::share;

pub const PARAMETERS: &[Parameter] =
    &[STARTS, KEPT_STARTS, KEPT_DIVE_STARTS, COLUMNS, SHARE_COLUMNS, DIVE_THRESHOLD, DIVE_CANDIDATES];

const STARTS: Parameter =
    count("starts", "How many random plans are drawn for first columns. Default: one for each job.", 1_000_000, None);
const KEPT_STARTS: Parameter = count("kept_starts", "How many of them are improved and kept.", 100, Some(10.0));
const KEPT_DIVE_STARTS: Parameter = count("kept_dive_starts", "The same after a column is fixed.", 100, Some(2.0));
const COLUMNS: Parameter =
    count("columns", "The most columns that a machine gains in a round. 1 ends this acceleration.", 100, Some(3.0));
const SHARE_COLUMNS: Parameter = Parameter {
    name: "share_columns",
    about: "Whether a machine takes the columns found for others, if they pay, instead of pricing its own.",
    kind: ParameterKind::Flag,
    default: Some(1.0),
};
const DIVE_THRESHOLD: Parameter =
    share("dive_threshold", "The dive fixes only columns whose value is above this. 1 ends it at once.", Some(0.15));
const DIVE_CANDIDATES: Parameter =
    count("dive_candidates", "How many columns the dive tries before it fixes one.", 100, Some(4.0));

const fn count(name: &'static str, about: &'static str, max: u64, default: Option<f64>) -> Parameter {
    Parameter { name, about, kind: ParameterKind::Integer { min: 1, max }, default }
}

pub struct Settings {
    /// λ
    pub starts: usize,
    /// α
    pub kept_starts: usize,
    pub kept_dive_starts: usize,
    /// θ
    pub columns: usize,
    pub share_columns: bool,
    /// δ
    pub dive_threshold: f64,
    /// n_c
    pub dive_candidates: usize,
}

impl Settings {
    pub fn new(given: &Parameters, items: &Items) -> Self {
        Self {
            starts: STARTS.value_or(given, items.list.len().max(1) as f64) as usize,
            kept_starts: KEPT_STARTS.value(given) as usize,
            kept_dive_starts: KEPT_DIVE_STARTS.value(given) as usize,
            columns: COLUMNS.value(given) as usize,
            share_columns: SHARE_COLUMNS.value(given) != 0.0,
            dive_threshold: DIVE_THRESHOLD.value(given),
            dive_candidates: DIVE_CANDIDATES.value(given) as usize,
        }
    }
}
