//! Numbers and durations as people type them.

use super::options::Decimal;

/// Each unit's name in an instance, its seconds, and its spellings.
pub const UNITS: [(&str, f64, &str); 4] = [
    ("seconds", 1.0, "s sec secs second seconds sek sekunde sekunden 秒"),
    ("minutes", 60.0, "m min mins minute minutes minuten 分 分钟"),
    ("hours", 3600.0, "h hr hrs hour hours std stunde stunden 时 小时"),
    ("days", 86_400.0, "d day days tag tage 天"),
];

pub fn seconds_in(unit: &str) -> Option<f64> {
    let unit = unit.trim().trim_end_matches('.').to_lowercase();
    UNITS.iter().find(|(_, _, spellings)| spellings.split(' ').any(|spelling| spelling == unit)).map(|unit| unit.1)
}

/// What the text means with a decimal point, and with a decimal comma.
pub fn readings(text: &str) -> [Option<f64>; 2] {
    [Decimal::Point, Decimal::Comma].map(|decimal| read_as(text, decimal))
}

fn read_as(text: &str, decimal: Decimal) -> Option<f64> {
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
