//! Dates as people type them.

use jiff::civil::{Date, DateTime, Time};

use super::options::DateOrder;

const MONTHS: [&str; 12] =
    ["jan", "feb", "mar mär mrz", "apr", "may mai", "jun", "jul", "aug", "sep", "oct okt", "nov", "dec dez"];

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

fn read_as(text: &str, order: DateOrder) -> Option<DateTime> {
    let text = text.to_lowercase();
    let (date, time) = match text.find(':') {
        Some(colon) => {
            let date = text[..colon].trim_end_matches(|character: char| character.is_ascii_digit());
            (date.strip_suffix('t').unwrap_or(date), read_time(&text[date.len()..])?)
        }
        None => (&*text, Time::midnight()),
    };
    Some(read_date(date, order)?.to_datetime(time))
}

fn read_time(text: &str) -> Option<Time> {
    let text = text.trim_end_matches("uhr").replace(' ', "");
    ["%H:%M", "%H:%M:%S%.f", "%I:%M%p", "%I:%M:%S%p"].into_iter().find_map(|form| Time::strptime(form, &text).ok())
}

fn read_date(text: &str, order: DateOrder) -> Option<Date> {
    let parts: Vec<_> =
        text.split([' ', ',', '.', '/', '-', '年', '月', '日']).filter(|part| !part.is_empty()).collect();
    let [first, second, third] = parts[..] else { return None };
    let named = |part: &str| MONTHS.iter().position(|names| names.split(' ').any(|name| part.starts_with(name)));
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
    let month = named(month).map(|index| index as i8 + 1).or_else(|| month.parse().ok())?;
    Date::new(century + year.parse::<i16>().ok()?, month, day.parse().ok()?).ok()
}
