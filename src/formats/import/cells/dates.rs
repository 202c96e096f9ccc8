//! Dates as people type them.

use jiff::civil::{Date, DateTime, Time};

use crate::formats::import::options::DateOrder;
use crate::formats::import::words;

/// The years in which a number such as 20270302 is taken for a date.
const YEARS: std::ops::Range<i16> = 1990..2100;

/// What the text means with the day first, and with the month first. They are the same unless it is open to both.
pub fn readings(text: &str) -> [Option<DateTime>; 2] {
    [DateOrder::Dmy, DateOrder::Mdy].map(|order| read_as(text, order))
}

/// The order that a text can only be read in.
pub fn order_shown_by(text: &str) -> Option<DateOrder> {
    match readings(text) {
        [Some(_), None] => Some(DateOrder::Dmy),
        [None, Some(_)] => Some(DateOrder::Mdy),
        _ => None,
    }
}

/// Whether a date has a time of day.
pub fn has_time(text: &str) -> bool {
    text.contains(':') || text.len() > "20270302".len() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `20270302`, `202703021400` or `20270302140000`.
fn read_compact(text: &str) -> Option<DateTime> {
    matches!(text.len(), 8 | 12 | 14).then_some(())?;
    DateTime::strptime("%Y%m%d%H%M%S", format!("{text:0<14}")).ok().filter(|date| YEARS.contains(&date.year()))
}

pub fn read_as(text: &str, order: DateOrder) -> Option<DateTime> {
    if text.bytes().all(|byte| byte.is_ascii_digit()) {
        return read_compact(text);
    }
    if text.as_bytes().get(4) == Some(&b'-')
        && text.len() != "2027-03-02 14".len()
        && let Ok(date) = text.parse()
    {
        return Some(date);
    }
    let text = text.to_lowercase();
    let (date, time) = match text.find(':') {
        Some(colon) => {
            let date = text[..colon].trim_end_matches(|character: char| character.is_ascii_digit());
            let (date, time) = (date.strip_suffix('t').unwrap_or(date), &text[date.len()..]);
            if matches!(time, "24:00" | "24:00:00") {
                return Some(read_date(date, order)?.tomorrow().ok()?.into());
            }
            (date, read_time(time)?)
        }
        None => (&*text, Time::midnight()),
    };
    Some(read_date(date, order)?.to_datetime(time))
}

pub fn read_time(text: &str) -> Option<Time> {
    let text = text.to_lowercase();
    let text = text.trim_end_matches("uhr").replace(' ', "");
    ["%H:%M", "%H:%M:%S%.f", "%I:%M%p", "%I:%M:%S%p"].into_iter().find_map(|form| Time::strptime(form, &text).ok())
}

fn read_date(text: &str, order: DateOrder) -> Option<Date> {
    let parts: Vec<_> =
        text.split([' ', ',', '.', '/', '-', '年', '月', '日']).filter(|part| !part.is_empty()).collect();
    let (&[first, second, third] | &[_, first, second, third]) = &parts[..] else { return None };
    (parts.len() == 3 || words::which("weekday", parts[0]).is_some()).then_some(())?;
    let named = |part: &str| part.starts_with(char::is_alphabetic).then(|| words::which_begins("month", part))?;
    // Points between the parts are written only with the day first.
    let [year, month, day] = match (named(first), named(second)) {
        (Some(_), _) => [third, first, second],
        _ if first.len() == 4 => [first, second, third],
        (_, None) if order == DateOrder::Mdy && !text.contains('.') => [third, first, second],
        _ => [third, second, first],
    };
    let century = match year.len() {
        2 => 2000,
        4 => 0,
        _ => return None,
    };
    let month = named(month).map(|index| index as i8).or_else(|| month.parse().ok())?;
    Date::new(century + year.parse::<i16>().ok()?, month, day.parse().ok()?).ok()
}
