//! Points and lengths of time as people read them, and as they type them back.

use jiff::Timestamp;
use jiff::civil::{Date, DateTime, Time};

use super::numbers::{amount, bound, count, figure, round_figure};
use crate::model::Instance;

pub const HOUR: f64 = 3600.0;
/// Each with its seconds.
const UNITS: [(&str, f64); 4] = [("second", 1.0), ("minute", 60.0), ("hour", HOUR), ("day", 86_400.0)];
/// A length is given in the next unit once it is this many of those.
const FEWEST_OF_A_UNIT: f64 = 1.5;
const WEEKDAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

fn on_wall_clock(instance: &Instance, time: f64) -> Option<DateTime> {
    instance.wall_clock().and_then(|(clock, zone)| Some(zone.to_datetime(clock.moment_of(time)?)))
}

/// To the minute on the wall clock, where the instance has dates.
pub fn moment(instance: &Instance, time: f64) -> String {
    on_wall_clock(instance, time).map_or_else(|| figure(time), |date| date.strftime("%Y-%m-%d %H:%M").to_string())
}

/// Like [`moment`], but never earlier than the time that it promises.
pub fn deadline(instance: &Instance, time: f64) -> String {
    moment(instance, rounded_up(instance, time))
}

/// A date is cut off after its minute, and a number after its last digit.
pub fn rounded_up(instance: &Instance, time: f64) -> f64 {
    instance.clock.map_or_else(|| round_figure(time, f64::ceil), |clock| time + 59.999 / clock.seconds_per_unit)
}

/// Such as `Mon `. It is empty without dates.
fn weekday(instance: &Instance, time: f64) -> String {
    on_wall_clock(instance, time).map(|date| date.strftime("%a ").to_string()).unwrap_or_default()
}

/// For a sentence: a [`moment`] with its weekday, or a number with its unit.
pub fn when(instance: &Instance, time: f64) -> String {
    match instance.clock {
        Some(_) => weekday(instance, time) + &moment(instance, time),
        None => amount(time) + &own_unit(instance),
    }
}

/// Like [`when`], but never earlier than the time that it promises.
pub fn by_when(instance: &Instance, time: f64) -> String {
    match instance.clock {
        Some(_) => when(instance, rounded_up(instance, time)),
        None => bound(time, f64::ceil) + &own_unit(instance),
    }
}

/// Like [`when`], for the end of something. Midnight is then 24:00 of the day before, which is the day that was meant.
pub fn until_when(instance: &Instance, time: f64) -> String {
    let eve = on_wall_clock(instance, time)
        .filter(|date| date.time() == Time::midnight())
        .and_then(|date| date.date().yesterday().ok());
    eve.map_or_else(|| when(instance, time), |day| day.strftime("%a %Y-%m-%d 24:00").to_string())
}

/// Such as ` minutes`, if the instance names a unit.
pub fn own_unit(instance: &Instance) -> String {
    UNITS
        .iter()
        .find(|unit| Some(unit.1) == instance.seconds_per_unit)
        .map(|unit| format!(" {}s", unit.0))
        .unwrap_or_default()
}

/// A length of time, such as `45 minutes` or `26.5 hours`. Days are left to instances that count in them, since a
/// reader could not tell them from working days.
pub fn span(instance: &Instance, time: f64) -> String {
    let Some(own) = instance.seconds_per_unit else { return amount(time) };
    let fits = |unit: &&(&str, f64)| {
        unit.1 == own || (own..=HOUR).contains(&unit.1) && time * own >= FEWEST_OF_A_UNIT * unit.1
    };
    let (name, seconds) = UNITS.iter().rfind(fits).unwrap_or(&UNITS[0]);
    let number = time * own / seconds;
    let rounded = if number < 1.0 {
        number
    } else if *seconds < HOUR || number >= 100.0 {
        number.round()
    } else {
        (number * 10.0).round() / 10.0
    };
    if rounded == 1.0 { count(1, name) } else { format!("{} {name}s", amount(rounded)) }
}

/// Reads a [`span`]. A bare number counts in units of `bare` seconds.
pub fn read_span(instance: &Instance, text: &str, bare: Option<f64>) -> Option<f64> {
    let text = text.trim().to_lowercase();
    let (number, name) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let mut groups = number.trim().split(',');
    let first = groups.next()?;
    // A comma that does not group thousands could be a decimal mark.
    let rest: Option<String> = groups.map(|group| (group.split('.').next()?.len() == 3).then_some(group)).collect();
    let number =
        format!("{first}{}", rest?).parse().ok().filter(|number: &f64| number.is_finite() && *number >= 0.0)?;
    let Some(own) = instance.seconds_per_unit else { return name.is_empty().then_some(number) };
    let named = || UNITS.iter().find(|unit| format!("{}s", unit.0).starts_with(name)).map(|unit| unit.1);
    Some(number * if name.is_empty() { bare.unwrap_or(own) } else { named()? } / own)
}

/// Reads what [`when`] or [`moment`] writes, or a timestamp. A date alone stands for its start, or with `is_end` for its
/// end.
pub fn read_when(instance: &Instance, text: &str, is_end: bool) -> Option<f64> {
    let Some((clock, zone)) = instance.wall_clock() else { return read_span(instance, text, None) };
    let text = text.trim();
    let has_weekday = text.get(..3).is_some_and(|start| WEEKDAYS.contains(&&*start.to_lowercase()));
    let text = if has_weekday { text.trim_start_matches(|sign: char| !sign.is_ascii_digit()) } else { text };
    let on_wall = || {
        let (day, time) = text.split_once([' ', 'T']).unwrap_or((text, if is_end { "24:00" } else { "00:00" }));
        let date = match (day.parse::<Date>().ok()?, time.trim()) {
            (day, "24:00") => day.tomorrow().ok()?.to_datetime(Time::midnight()),
            (day, time) => day.to_datetime(Time::strptime("%H:%M", time).ok()?),
        };
        zone.to_timestamp(date).ok()
    };
    Some(clock.time_of(text.parse::<Timestamp>().ok().or_else(on_wall)?))
}

/// The zone that [`moment`] shows, where the instance has dates.
pub fn zone_name(instance: &Instance) -> Option<String> {
    let (clock, zone) = instance.wall_clock()?;
    let fixed = || if clock.offset.is_zero() { "UTC".into() } else { format!("UTC{}", clock.offset) };
    Some(zone.iana_name().map_or_else(fixed, String::from))
}

/// A sentence that names that zone, or else the unit. It is empty without either.
pub fn zone_note(instance: &Instance) -> String {
    let unit = || instance.seconds_per_unit.map(|_| own_unit(instance).trim().into());
    zone_name(instance).or_else(unit).map(|zone| format!("Times are in {zone}.")).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use jiff::tz::{Offset, TimeZone};

    use super::*;
    use crate::model::{Clock, Shop};

    fn in_minutes() -> Instance {
        let clock = Clock {
            start: "2027-03-01T06:00:00+01:00".parse().unwrap(),
            offset: Offset::constant(1),
            seconds_per_unit: 60.0,
        };
        let time_zone = TimeZone::get("Europe/Berlin").ok();
        Instance {
            clock: Some(clock),
            time_zone,
            seconds_per_unit: Some(60.0),
            ..Instance::new(Shop::Job, Vec::new(), &[1.0])
        }
    }

    #[test]
    fn a_field_takes_dates_as_they_are_printed() {
        let instance = in_minutes();
        assert_eq!(when(&instance, 1500.0), "Tue 2027-03-02 07:00");
        for text in ["Tue 2027-03-02 07:00", " 2027-03-02 7:00", "tuesday, 2027-03-02T07:00", "2027-03-02T06:00:00Z"] {
            assert_eq!(read_when(&instance, text, false), Some(1500.0), "{text}");
        }
        assert_eq!(
            [false, true].map(|is_end| read_when(&instance, "2027-03-02", is_end)),
            [Some(1080.0), Some(2520.0)]
        );
        assert_eq!(until_when(&instance, 2520.0), "Tue 2027-03-02 24:00");
        assert_eq!(read_when(&instance, "Tue 2027-03-02 24:00", false), Some(2520.0));
        assert_eq!(
            ["noon", "1500", "2027-03-02 25:00", "", "äö"].map(|text| read_when(&instance, text, false)),
            [None; 5]
        );
    }

    #[test]
    fn a_length_has_a_unit_and_reads_back() {
        let (instance, times) = (in_minutes(), [0.0, 1.0, 89.0, 90.0, 1590.0, 1_200_000.0]);
        let texts = times.map(|time| span(&instance, time));
        assert_eq!(texts, ["0 minutes", "1 minute", "89 minutes", "1.5 hours", "26.5 hours", "20,000 hours"]);
        assert_eq!(texts.map(|text| read_span(&instance, &text, None)), times.map(Some));
        assert_eq!(
            ["2", "2h", "2,5", "2 weeks"].map(|text| read_span(&instance, text, Some(HOUR))),
            [Some(120.0), Some(120.0), None, None]
        );
    }
}
