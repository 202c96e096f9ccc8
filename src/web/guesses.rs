//! Fills in what a planner's tables leave open, so that a first plan needs no options. Each guess is shown in its field.

use jiff::Timestamp;
use jiff::civil::{DateTime, Time, Weekday};
use jiff::tz::TimeZone;

use crate::formats::{ImportOptions, Imported, listed, read_instance};
use crate::http::{RequestLimits, Result, Uploads, read_uploads};

/// The coefficient of variation that is assumed where nothing says how times vary.
const USUAL_VARIATION: f64 = 0.25;
/// Orders are taken to be today's if the first is due within so many days before and after now.
const DAYS_OVERDUE: i64 = 120;
const DAYS_AHEAD: i64 = 28;

pub struct Guess {
    /// The option that it fills in.
    pub name: &'static str,
    pub value: String,
    pub sentence: String,
}

/// `own_zone` is the browser's.
pub async fn read_with_guesses(
    uploads: Uploads,
    mut options: ImportOptions,
    own_zone: Option<String>,
    limits: RequestLimits,
) -> Result<(Imported, Vec<Guess>)> {
    let may_guess_variation = options.cv.is_none() && options.spread.is_none() && uploads.actuals.is_empty();
    options.cv = options.cv.filter(|&cv| cv != 0.0);
    let read = |options: &ImportOptions| read_uploads(uploads.clone(), None, options.clone(), limits);
    let zone = options.time_zone.as_ref().or(own_zone.as_ref()).and_then(|name| TimeZone::get(name).ok());
    let (now, mut guesses) = (zone.clone().unwrap_or(TimeZone::UTC).to_datetime(Timestamp::now()), Vec::new());
    let in_field = |start: DateTime| start.strftime("%Y-%m-%d %H:%M").to_string();
    let first = match read(&options).await {
        Err(problem) if problem.has_fault("no_clock") && options.start.is_none() => {
            options.start = Some(in_field(now));
            let first = read(&options).await?;
            let value = in_field(other_week(&first).unwrap_or(now));
            let sentence = format!("The files do not say when the plan starts, so it starts {value}.");
            options.start = Some(value.clone());
            guesses.push(Guess { name: "start", value, sentence });
            first
        }
        other => other?,
    };
    let (draft, is_dated) = (&first.draft, first.draft.document["start"].is_string());
    if draft.tables.is_empty() || !is_dated {
        return Ok((first, guesses));
    }
    let lacks_zone =
        options.time_zone.is_none() && draft.warnings.iter().any(|warning| warning.contains("set `time_zone`"));
    if let Some(value) = own_zone.filter(|_| lacks_zone && zone.is_some()) {
        options.time_zone = Some(value.clone());
        guesses.push(Guess {
            name: "time_zone",
            sentence: format!("The files name no time zone, so they are read in yours, {value}."),
            value,
        });
    }
    if may_guess_variation && read_instance(&draft.document).is_ok_and(|instance| !instance.is_uncertain()) {
        options.cv = Some(USUAL_VARIATION);
        let sentence = format!(
            "The files do not say how much times vary, so they are taken to vary by about {}%.",
            100.0 * USUAL_VARIATION
        );
        guesses.push(Guess { name: "cv", value: USUAL_VARIATION.to_string(), sentence });
    }
    Ok((if guesses.is_empty() { first } else { read(&options).await? }, guesses))
}

/// For orders of another time than the present: the Monday before the first due date.
fn other_week(imported: &Imported) -> Option<DateTime> {
    let dues =
        listed(imported.draft.document.get("jobs")).filter_map(|job| job["due"].as_str()?.parse::<Timestamp>().ok());
    let is_todays = |due: &Timestamp| {
        (-24 * DAYS_OVERDUE..=24 * DAYS_AHEAD).contains(&due.duration_since(Timestamp::now()).as_hours())
    };
    let day = TimeZone::UTC.to_datetime(dues.min().filter(|due| !is_todays(due))?).date();
    Some(day.nth_weekday(-1, Weekday::Monday).ok()?.to_datetime(Time::midnight()))
}
