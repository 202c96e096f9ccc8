//! Takes an instance's uncertainty from an MES export of what operations really took.

mod apply;
mod bookings;
mod closed_time;
mod model;
mod outliers;
mod own_rows;
mod ratios;
mod report;
mod shared;

use self::bookings::Bookings;
pub use self::bookings::lists_bookings;
use self::model::Model;
use self::ratios::Ratios;
pub use self::report::Learned;
use super::draft::Draft;
use super::options::ImportOptions;
use super::tables::Table;
use crate::formats::fault::Faults;
use crate::formats::limits::Limits;

/// Fewer bookings say too little about a whole plant.
const FEWEST_RATIOS: usize = 10;

/// An operation with enough bookings of its own takes those. All others take what the bookings say about their part,
/// step and machine, if those can be compared with a plan.
pub fn learn(
    draft: &mut Draft,
    tables: Vec<Table>,
    options: &ImportOptions,
    limits: &Limits,
) -> Result<Option<Learned>, Faults> {
    let mut bookings = Bookings::read(tables, draft, options)?;
    closed_time::subtract(&mut bookings, draft);
    let ratios = Some(Ratios::of(&bookings, &draft.document)).filter(|ratios| ratios.samples.len() >= FEWEST_RATIOS);
    let has_own_rows = own_rows::apply(draft, &bookings, ratios.is_some(), limits)?;
    let Some(mut ratios) = ratios else { return Ok(None) };
    let outliers = outliers::remove(&mut ratios);
    let model = Model::fit(&ratios.samples, ratios.counts);
    // Durations that are drawn from their own bookings have all their variation in them already.
    let shared = if has_own_rows { Default::default() } else { shared::estimate(&ratios.samples, &model) };
    let shared = apply::to_instance(draft, &bookings, &ratios, &model, shared)?;
    let learned = Learned::of(&bookings, &ratios, &model, &outliers, shared);
    draft.warnings.extend(learned.warnings());
    Ok(Some(learned))
}
