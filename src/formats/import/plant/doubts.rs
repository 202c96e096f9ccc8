//! Warns of columns whose header has a second meaning, where their numbers suggest that one.

use crate::formats::import::cells::Cells;
use crate::formats::import::tables::{Column, in_option};
use crate::formats::import::words::{Header, Role};
use crate::formats::json::quoted;

/// Weights that planners give are small whole numbers, and kilograms rarely are.
const LARGEST_USUAL_WEIGHT: f64 = 20.0;
/// A range of durations rarely reaches this many times the usual one, and a range of lot sizes often does.
const WIDEST_USUAL_RANGE: f64 = 5.0;

pub fn warn(cells: &Cells) {
    let doubtful = |role| cells.column(role).filter(|column| !column.is_sure);
    let numbers = |column: &Column| {
        let texts = cells.sample(column.index).map(|cell| cell.shown().replace(',', "."));
        texts.map(|text| text.parse().unwrap_or(f64::NAN)).collect::<Vec<f64>>()
    };
    let warn = |columns: &[&Column], taken_for: &str, may_be: &str| {
        let headers: Vec<_> = columns.iter().map(|column| quoted(&column.header)).collect();
        let entries: Vec<_> = columns.iter().map(|column| format!("ignore={}", in_option(&column.header))).collect();
        let (place, verb) = (cells.header_place(), if columns.len() > 1 { "are" } else { "is" });
        let (headers, entries) = (headers.join(" and "), entries.join(","));
        cells.reading.warn(format_args!(
            "{place}: {headers} {verb} read as {taken_for}; for {may_be}, set `columns` to {entries}"
        ));
    };
    let is_odd = |weight: &f64| *weight > LARGEST_USUAL_WEIGHT || weight.fract() != 0.0;
    if let Some(weight) = doubtful(Role::Weight).filter(|column| numbers(column).iter().any(is_odd)) {
        warn(&[weight], "how much each job's delay counts", "a mass such as kilograms");
    }
    if let Some(((min, max), usual)) =
        doubtful(Role::Min).zip(doubtful(Role::Max)).zip(cells.first_of(&[Role::Duration, Role::PerPiece]))
    {
        let [maxima, usual] = [max, usual].map(numbers);
        let varies = |numbers: &[f64]| numbers.windows(2).any(|pair| pair[0] != pair[1]);
        let is_wide = maxima.iter().zip(&usual).any(|(max, usual)| *max > WIDEST_USUAL_RANGE * usual);
        if is_wide || varies(&usual) && !varies(&maxima) {
            warn(&[min, max], "the shortest and the longest duration", "lot sizes or other limits");
        }
    }
    let is_also_hours = |column: &&Column| Header::unit_in(&column.header).is_some() && !cells.has(&[Role::Mean]);
    if let Some(std_dev) = doubtful(Role::StdDev).filter(is_also_hours) {
        warn(&[std_dev], "the standard deviation of the duration", "hours");
    }
    if let Some(wait) = doubtful(Role::Lag) {
        let (place, header, own) = (cells.header_place(), quoted(&wait.header), in_option(&wait.header));
        cells.reading.warn(format_args!(
            "{place}: {header} is read as a wait before its step; for one after it, set `columns` to lag_after={own}"
        ));
    }
}
