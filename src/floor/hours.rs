//! Applies breakdowns and changes of hours.

use serde_json::{Value, json};

use super::facts::{Floor, Outage};
use super::remaining::shortened;
use crate::formats::{EventType, ShopEvent, as_number, id_in, listed, nominal_duration, quoted, seconds_per_unit};

const SECONDS_PER_DAY: f64 = 86_400.0;

impl<'a> Floor<'a> {
    pub(super) fn apply_hours(&mut self, event: &'a ShopEvent) {
        let machine =
            event.machine.as_deref().filter(|machine| self.export.catalogue.machine_places.contains_key(*machine));
        match (event.kind, machine) {
            (EventType::HoursChanged, _) => self.hours.changes.push(event),
            (EventType::SetupStarted | EventType::Started, Some(machine)) => {
                let last = self.hours.outages.get_mut(machine).and_then(|outages| outages.last_mut());
                let is_down = |last: &&mut Outage| {
                    last.down.at < event.at && last.end().or(last.planned_end()).is_none_or(|end| end > event.at)
                };
                if last.filter(is_down).map(|last| last.ended_by = Some(event)).is_some() {
                    self.warn(event, format_args!("{} was down, and counts as up from then on", quoted(machine)));
                }
            }
            (EventType::MachineDown | EventType::MachineUp, Some(machine)) => {
                let outages = self.hours.outages.entry(machine).or_default();
                match outages.last_mut().filter(|last| last.ended_by.is_none()) {
                    Some(last) => last.ended_by = Some(event),
                    None => self.hours.idle_ups.extend((event.kind == EventType::MachineUp).then_some(event)),
                }
                outages
                    .extend((event.kind == EventType::MachineDown).then_some(Outage { down: event, ended_by: None }));
                if event.kind == EventType::MachineDown && event.time.is_none() && !event.fields.contains_key("repair")
                {
                    let assumed = if self.export.machine(machine)["breakdowns"].is_null() {
                        "a day"
                    } else {
                        "its usual repair time"
                    };
                    self.warn(
                        event,
                        format_args!(
                            "it does not say how long {} is down, so {assumed} is assumed until it is up",
                            quoted(machine)
                        ),
                    );
                }
            }
            _ => {}
        }
    }

    /// How long a machine is still down, if its outage has no known end. A repair that has outlasted its estimate is
    /// taken to need that again.
    pub(super) fn repair_left(&self, machine: &str) -> Option<Value> {
        let down = self.hours.outages.get(machine)?.last().filter(|outage| outage.end().is_none())?.down;
        let Some(repair) = down.fields.get("repair") else {
            let unit = seconds_per_unit(&self.export.plant).unwrap_or(60.0);
            return Some(
                self.export.machine(machine)["breakdowns"]
                    .get("repair")
                    .cloned()
                    .unwrap_or(json!(SECONDS_PER_DAY / unit)),
            );
        };
        shortened(repair, self.now - down.at).or_else(|| as_number(repair).is_none().then(|| repair.clone()))
    }

    /// The end of the closed window that an outage is, as far as it is known.
    pub(super) fn window_end(&self, outage: &Outage) -> f64 {
        let repair = outage
            .down
            .machine
            .as_deref()
            .filter(|_| self.export.is_flow_shop())
            .and_then(|machine| self.repair_left(machine));
        let ahead = repair.as_ref().and_then(nominal_duration).unwrap_or(0.0);
        outage.end().unwrap_or(self.now + ahead).min(outage.planned_end().unwrap_or(f64::INFINITY))
    }

    /// Hours that ended before this time no longer bear on any work that is open.
    pub(super) fn horizon(&self) -> f64 {
        let booked = self.jobs.iter().filter(|job| job.is_open()).flat_map(|job| &job.booked);
        booked
            .flat_map(|own| own.stints.first().map(|stint| stint.start).into_iter().chain(own.setup_since))
            .fold(self.now, f64::min)
    }

    /// The master data, with the windows that end after `horizon`.
    pub(super) fn plant_since(&self, horizon: f64) -> Value {
        let mut plant = self.export.plant.clone();
        for (machine, outages) in &self.hours.outages {
            for window in outages.iter().map(|outage| [outage.down.at.max(0.0), self.window_end(outage)]) {
                if window[1] > horizon.max(window[0]) {
                    add(
                        member(&mut plant, "machines", machine),
                        "unavailable",
                        json!({"start": window[0], "end": window[1]}),
                    );
                }
            }
        }
        for change in &self.hours.changes {
            let names = |key: &str| listed(change.fields.get(key)).filter_map(id_in);
            let machines =
                names("machines").flat_map(|name| self.export.catalogue.members(name)).map(|id| ("machines", id));
            let owners: Vec<_> = machines.chain(names("resources").map(|id| ("resources", id))).collect();
            for key in ["extra", "unavailable"] {
                for window in listed(change.fields.get(key)).filter(|window| as_number(&window["end"]) > Some(horizon))
                {
                    add(owners.is_empty().then_some(&mut plant), key, window.clone());
                    owners.iter().for_each(|(list, id)| add(member(&mut plant, list, id), key, window.clone()));
                }
            }
        }
        plant
    }
}

/// A machine or a resource, as an object.
fn member<'p>(plant: &'p mut Value, list: &str, id: &str) -> Option<&'p mut Value> {
    let member = plant.get_mut(list)?.as_array_mut()?.iter_mut().find(|member| id_in(member).as_deref() == Some(id))?;
    if !member.is_object() {
        *member = json!({"id": id});
    }
    Some(member)
}

fn add(owner: Option<&mut Value>, key: &str, window: Value) {
    match owner.map(|owner| &mut owner[key]) {
        Some(Value::Array(list)) => list.push(window),
        Some(none) => *none = json!([window]),
        None => {}
    }
}
