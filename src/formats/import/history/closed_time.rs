//! Takes the time in which a machine was closed out of the bookings that are given by their stamps.

use serde_json::{Map, Value, json};

use super::bookings::Bookings;
use crate::formats::import::draft::{Draft, machines_of};
use crate::formats::import::keys::Keys;
use crate::formats::json::{InstanceFile, id_of};

const HOURS: [&str; 3] = ["shifts", "unavailable", "extra"];

/// Windows that count from the instance's time 0 all lie after the bookings, and are left out.
fn hours_of(owner: &Value) -> Map<String, Value> {
    let mut hours: Map<_, _> = HOURS.iter().filter_map(|&key| Some((key.into(), owner.get(key)?.clone()))).collect();
    let is_dated = |end: &Value| end.as_str().is_some_and(|text| text.contains(':'));
    hours
        .values_mut()
        .filter_map(Value::as_array_mut)
        .for_each(|list| list.retain(|window| is_dated(&window["start"]) && is_dated(&window["end"])));
    hours
}

pub fn subtract(bookings: &mut Bookings, draft: &mut Draft) {
    let instance = &draft.document;
    let has_hours = std::iter::once(instance).chain(machines_of(instance)).any(|owner| !hours_of(owner).is_empty());
    let first = bookings.list.iter().filter(|booking| booking.end.is_some()).filter_map(|booking| booking.date).min();
    let Some(first) = first.filter(|_| has_hours) else { return };
    // The calendars start at time 0, so they are laid out again for a shop that starts with the first booking. Its
    // first machine has the plant's hours.
    let own = machines_of(instance)
        .zip(1..)
        .map(|(machine, id)| Value::from_iter(hours_of(machine).into_iter().chain([("id".into(), json!(id))])));
    let mut past = json!({"start": first, "jobs": [{"duration": 1}], "machines": std::iter::once(json!(0)).chain(own).collect::<Value>()});
    ["time_unit", "time_zone"].into_iter().for_each(|key| past[key] = instance[key].clone());
    hours_of(instance).into_iter().for_each(|(key, hours)| past[key] = hours);
    let Some((clock, past)) =
        InstanceFile::read(&past).ok().and_then(|file| Some((file.instance.clock?, file.instance)))
    else {
        return draft.warnings.push(
            "the plant's hours cannot be laid out for the time of the bookings, so closed time counts as work".into(),
        );
    };
    let (mut names, mut indices) = (Keys::default(), Vec::new());
    for (machine, index) in machines_of(instance).zip(1..) {
        for name in [machine, &machine["id"], &machine["group"]].into_iter().filter_map(id_of) {
            if names.add(&name) == indices.len() {
                indices.push(index);
            }
        }
    }
    let machines: Vec<_> =
        bookings.machines.names().iter().map(|name| names.find(name).map_or(0, |key| indices[key])).collect();
    for booking in &mut bookings.list {
        let Some((start, end)) = booking.date.zip(booking.end) else { continue };
        let machine = &past.machines[booking.machine.map_or(0, |machine| machines[machine as usize])];
        let open = machine.open_time(clock.time_of(start), clock.time_of(end));
        // Work that lies wholly in closed time was overtime.
        if open > 0.0 && open < booking.actual * (1.0 - 1e-9) {
            booking.actual = open;
        }
    }
}
