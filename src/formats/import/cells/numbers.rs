//! Numbers and durations as people type them.

use crate::formats::import::options::Decimal;
use crate::formats::import::words;

/// Each unit's name in an instance, and its seconds.
pub const UNITS: [(&str, f64); 4] = [("seconds", 1.0), ("minutes", MINUTE), ("hours", 3600.0), ("days", 86_400.0)];
pub const MINUTE: f64 = 60.0;

pub fn seconds_in(unit: &str) -> Option<f64> {
    let is_word = unit.chars().all(|character| character.is_alphabetic() || " .()[]".contains(character));
    words::index_in("seconds", unit).filter(|_| is_word).map(|seconds| seconds as f64)
}

/// What the text means with a decimal point, and with a decimal comma.
pub fn readings(text: &str) -> [Option<f64>; 2] {
    [Decimal::Point, Decimal::Comma].map(|decimal| read_as(text, decimal))
}

pub fn read_as(text: &str, decimal: Decimal) -> Option<f64> {
    if text.bytes().all(|byte| byte.is_ascii_digit()) {
        return text.parse().ok().filter(|number: &f64| number.is_finite());
    }
    let (mark, grouping) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    let (whole, fraction) = text.split_once(mark).map_or((text, None), |(whole, fraction)| (whole, Some(fraction)));
    let groups: Vec<_> = whole.split([grouping, ' ', '\'']).collect();
    if let [first, rest @ ..] = &groups[..]
        && !rest.is_empty()
    {
        let first = first.trim_start_matches(['-', '+']);
        let is_digits = |group: &&str| group.bytes().all(|byte| byte.is_ascii_digit());
        ((1..=3).contains(&first.len())
            && !first.starts_with('0')
            && is_digits(&first)
            && rest.iter().all(|group| group.len() == 3 && is_digits(group)))
        .then_some(())?;
    }
    let plain = groups.concat() + &fraction.map(|fraction| format!(".{fraction}")).unwrap_or_default();
    plain.parse().ok().filter(|number: &f64| number.is_finite())
}

/// The mark that a text can only be read with.
pub fn mark_shown_by(text: &str) -> Option<Decimal> {
    let number = text.trim_end_matches(|character: char| character.is_alphabetic() || character == ' ');
    match readings(number) {
        [Some(_), None] => Some(Decimal::Point),
        [None, Some(_)] => Some(Decimal::Comma),
        _ => None,
    }
}

/// The seconds of `1:30` or `1:30:15`, which start with hours.
pub fn clock_time(text: &str) -> Option<f64> {
    text.contains(':').then_some(())?;
    let parts: Vec<u32> = text.split(':').map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let is_sound = (2..=3).contains(&parts.len()) && parts[1..].iter().all(|&part| part < 60);
    is_sound.then(|| parts.iter().zip([3600.0, 60.0, 1.0]).map(|(&part, seconds)| f64::from(part) * seconds).sum())
}

/// The numbers of `1 h 30 min`, each with its unit's seconds.
pub fn parts_with_units(mut text: &str) -> Option<Vec<(&str, f64)>> {
    let mut parts = Vec::new();
    while !text.is_empty() {
        let (number, rest) = text.split_at(text.find(char::is_alphabetic)?);
        let (unit, rest) = rest.split_at(rest.find(|character: char| character.is_ascii_digit()).unwrap_or(rest.len()));
        parts.push((number.trim(), seconds_in(unit)?));
        text = rest;
    }
    Some(parts)
}

/// The two ends of `480-660 min` or `2 h to 3 h`.
pub fn ends_of_range(text: &str) -> Option<[&str; 2]> {
    let word = || text.split(' ').find(|word| words::is("through", word));
    let (low, high) = (text.split_once(['-', '–', '~']).or_else(|| text.split_once("..")))
        .or_else(|| text.split_once(&format!(" {} ", word()?)))?;
    let starts_with_digit = |end: &&str| end.starts_with(|character: char| character.is_ascii_digit());
    Some([low.trim(), high.trim()]).filter(|ends| ends.iter().all(starts_with_digit) && !low.ends_with(['e', 'E']))
}
