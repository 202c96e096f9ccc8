//! Days of the week as people list them.

use crate::formats::import::words;

/// `Mon-Fri`, `Mo, Mi, Fr`, `Sun to Thu`, `weekdays` or `1-5`, as numbers from 1 for Monday, in their order there.
pub fn read_weekdays(text: &str) -> Option<Vec<usize>> {
    if let Some(digits) = words::which("week", text) {
        return Some(digits.bytes().map(|digit| usize::from(digit - b'0')).collect());
    }
    let spaced = text.replace(['-', '–', '~', '至', '到'], " - ");
    let parts =
        spaced.split([' ', ',', ';', '/', '+', '&', '、']).filter(|part| !part.is_empty() && !words::is("and", part));
    let (mut days, mut is_range) = (Vec::<usize>::new(), false);
    for part in parts {
        if part == "-" || words::is("through", part) {
            is_range = true;
            continue;
        }
        let day = words::index_in("weekday", part).or_else(|| part.parse().ok().filter(|day| (1..=7).contains(day)))?;
        let first = if std::mem::take(&mut is_range) { *days.last()? } else { day };
        for next in (0..=(day + 7 - first) % 7).map(|later| (first - 1 + later) % 7 + 1) {
            days.extend(Some(next).filter(|next| !days.contains(next)));
        }
    }
    (!is_range && !days.is_empty()).then_some(days)
}
