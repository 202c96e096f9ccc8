//! `steadyshop compare`

use std::path::{Path, PathBuf};

use anyhow::Context;
use jiff::Timestamp;
use jiff::tz::TimeZone;
use serde_json::{Value, json};

use super::input::read_json;
use super::output;
use super::table::table;
use crate::figures::{count, figure, percent};
use crate::formats::{Comparison, ResultDocument};
use crate::solve::JobPromise;

#[derive(clap::Args)]
pub struct CompareArgs {
    /// A result or a job, as `solve --json` prints it. `-` reads standard input
    a: PathBuf,
    /// The other
    b: PathBuf,
    /// Print it as the service would, instead of tables
    #[arg(long)]
    json: bool,
}

pub fn run(args: &CompareArgs) -> anyhow::Result<()> {
    let (a, b) = (read_result(&args.a)?, read_result(&args.b)?);
    let comparison = Comparison::of(&a.details, &b.details);
    if args.json {
        output::print_json(&comparison)
    } else {
        output::print(in_words(&comparison, b.details.time_zone.as_deref()))
    }
}

fn read_result(path: &Path) -> anyhow::Result<ResultDocument> {
    let mut document = read_json(path)?;
    let result = document.get_mut("result").map(Value::take).unwrap_or(document);
    serde_json::from_value(result)
        .with_context(|| format!("{} holds no result; give what `solve --json` prints", path.display()))
}

fn in_words(comparison: &Comparison, zone: Option<&str>) -> String {
    let mut changed: Vec<_> = comparison.jobs.iter().filter(|job| job.shift != Some(0.0)).collect();
    changed.sort_by(|a, b| b.shift.unwrap_or(f64::INFINITY).total_cmp(&a.shift.unwrap_or(f64::INFINITY)));
    let [later, earlier] =
        [1.0, -1.0].map(|sign| changed.iter().filter(|job| job.shift.is_some_and(|shift| shift * sign > 0.0)).count());
    let moved = count(comparison.moved.len(), "operation");
    let mut blocks = vec![format!(
        "From A to B, {} later and {earlier} earlier, and {moved} moved.",
        count(later, "promise") + if later == 1 { " is" } else { " are" }
    )];

    let wall_clock = zone.and_then(|zone| TimeZone::get(zone).ok());
    let rows = changed.iter().map(|job| {
        let [a, b] = [&job.a, &job.b].map(Option::as_ref);
        let [promised_a, promised_b] =
            [a, b].map(|own| own.map_or("not in it".into(), |own| promised(own, wall_clock.as_ref())));
        let [on_time_a, on_time_b] =
            [a, b].map(|own| own.and_then(|own| own.on_time_probability).map(percent).unwrap_or_default());
        let shift = job.shift.map(|shift| format!("{}{}", if shift > 0.0 { "+" } else { "" }, figure(shift)));
        vec![job.id.clone(), promised_a, promised_b, shift.unwrap_or_default(), on_time_a, on_time_b]
    });
    let header = ["Order", "Promise in A", "Promise in B", "Shift", "On time in A", "On time in B"];
    blocks.extend((!changed.is_empty()).then(|| table(&header, &[], rows)));
    blocks.extend(zone.filter(|_| !changed.is_empty()).map(|zone| format!("Times are in {zone}.")));

    let [a, b] = [comparison.cost_parts.a, comparison.cost_parts.b].map(|parts| json!(parts));
    let amounts = a.as_object().into_iter().flatten().filter_map(|(key, a)| Some((key, a.as_f64()?, b[key].as_f64()?)));
    let rows: Vec<_> = amounts
        .filter(|own| own.1 + own.2 > 0.0)
        .map(|(key, a, b)| vec![key.replace('_', " "), figure(a), figure(b)])
        .collect();
    blocks.extend((!rows.is_empty()).then(|| table(&["Expected", "A", "B"], &[], rows.into_iter())));
    blocks.join("\n\n")
}

/// A date is rounded up to its minute, since it is a promise.
fn promised(promise: &JobPromise, zone: Option<&TimeZone>) -> String {
    let moment = promise
        .promised_at
        .as_ref()
        .and_then(|at| at.parse::<Timestamp>().ok()?.checked_add(std::time::Duration::from_millis(59_999)).ok());
    match moment.zip(zone) {
        Some((moment, zone)) => zone.to_datetime(moment).strftime("%Y-%m-%d %H:%M").to_string(),
        None => promise.promised_at.clone().unwrap_or_else(|| figure(promise.promised_completion)),
    }
}
