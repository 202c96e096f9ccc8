//! The orders and master data that a shop was last given.

use std::collections::HashMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::order::{Catalogue, Order};
use crate::formats::{
    EventContext, EventType, InstanceFile, ShopEvent, as_number, clock_of, id_in, listed, listed_mut,
};
use crate::model::Clock;

/// Marks the progress of an export's `state`, which says itself whether the step runs.
pub const STAYS_IN_QUEUE: &str = "stays_in_queue";

pub struct Export {
    /// The instance without its jobs and its state.
    pub plant: Value,
    pub clock: Option<Clock>,
    pub catalogue: Catalogue,
    pub orders: Vec<Arc<Order>>,
    /// What its `state` says, as events.
    pub bookings: Vec<Prepared>,
    /// The rows of its `state.machines`, by machine, and the time at which they held.
    pub machine_rows: HashMap<String, Value>,
    pub now: f64,
}

/// An export in its stored form.
#[derive(Serialize, Deserialize)]
pub struct ExportSource {
    /// The instance without its state.
    instance: Value,
    /// These three are what its `state` says, or else what it has taken over from the export before.
    pub(super) bookings: Vec<ShopEvent>,
    pub(super) machine_rows: Vec<Value>,
    pub(super) now: f64,
}

impl ExportSource {
    /// Writes out all that the instance leaves to its jobs, since those will come and go: their ids, the machines, the
    /// kind of shop and the scenarios.
    pub fn of(file: &InstanceFile) -> Self {
        let (mut document, instance): (Value, _) =
            (serde_json::from_str(&file.document).expect("it was read from JSON"), &file.instance);
        document["shop"] = json!(instance.shop);
        if !document["machines"].is_array() && !instance.machines.is_empty() {
            document["machines"] = instance.machines.iter().map(|machine| &*machine.id).collect();
        }
        if document["scenarios"].is_null() && instance.scenarios.len() > 1 {
            document["scenarios"] = vec![json!({}); instance.scenarios.len()].into();
        }
        for (job, read) in document["jobs"].as_array_mut().into_iter().flatten().zip(&instance.jobs) {
            job["id"] = read.id.clone().into();
        }
        let (state, now) = (take(&mut document, "state"), instance.now.unwrap_or(0.0));
        let machine_rows = listed(state.get("machines")).cloned().collect();
        Self { instance: document, bookings: bookings_of(&state, now, instance.clock), machine_rows, now }
    }
}

/// An event that is ready to be folded. Reading a new job's route takes most of a fold's time, so that is done once.
pub struct Prepared {
    pub event: ShopEvent,
    pub(super) order: Option<Arc<Order>>,
}

fn take(object: &mut Value, key: &str) -> Value {
    object.as_object_mut().and_then(|fields| fields.shift_remove(key)).unwrap_or_default()
}

impl Export {
    pub fn new(ExportSource { instance: mut plant, bookings, machine_rows, now }: ExportSource) -> Self {
        let (mut jobs, clock, catalogue) = (take(&mut plant, "jobs"), clock_of(&plant), Catalogue::of(&plant));
        let orders = listed_mut(Some(&mut jobs)).map(|job| Arc::new(Order::new(job.take(), &catalogue))).collect();
        let machine_rows = machine_rows.into_iter().filter_map(|row| Some((id_in(&row["machine"])?, row))).collect();
        let bookings = bookings.into_iter().map(|event| Prepared { event, order: None }).collect();
        Self { plant, clock, catalogue, orders, bookings, machine_rows, now }
    }

    pub fn prepare(&self, event: ShopEvent) -> Prepared {
        let order = || Arc::new(Order::new(Value::Object(event.fields.clone()), &self.catalogue));
        Prepared { order: (event.kind == EventType::JobAdded).then(order), event }
    }

    /// A flow shop can honour neither a repair of unknown length nor the time of a pin.
    pub fn is_flow_shop(&self) -> bool {
        self.plant["shop"] == "flow_shop"
    }

    pub fn machines(&self) -> impl Iterator<Item = &String> {
        self.catalogue.machine_places.keys()
    }

    /// `now` is given for a what-if.
    pub fn context(&self, now: Option<f64>) -> EventContext<'_> {
        EventContext { plant: &self.plant, clock: self.clock, now }
    }

    pub fn machine(&self, id: &str) -> &Value {
        self.catalogue.machine_places.get(id).map_or(&Value::Null, |&place| &self.plant["machines"][place])
    }
}

/// A number or a timestamp of a valid document.
fn time_in(value: &Value, clock: Option<Clock>) -> Option<f64> {
    as_number(value).or_else(|| Some(clock?.time_of(value.as_str()?.trim().parse().ok()?)))
}

fn bookings_of(state: &Value, now: f64, clock: Option<Clock>) -> Vec<ShopEvent> {
    let mut events = Vec::new();
    for list in ["finished", "running", "interrupted", "pinned", "machines"] {
        for (place, row) in listed(state.get(list)).enumerate() {
            let time = |key| time_in(&row[key], clock);
            let mut add = |kind, at: Option<f64>, time, keys: &[&str]| {
                let fields = keys
                    .iter()
                    .filter(|key| !row[**key].is_null())
                    .map(|&key| (key.into(), row[key].clone()))
                    .collect();
                let [job, operation, machine] = ["job", "operation", "machine"].map(|key| id_in(&row[key]));
                // Pins keep the order of their ids.
                let event = ShopEvent::new(format!("state.{list}.{place:06}"), kind, at.unwrap_or(now));
                events.push(ShopEvent { job, operation, machine, time, fields, ..event });
            };
            let says_progress = !row["remaining"].is_null() || !row["pieces_done"].is_null();
            match list {
                "finished" => add(EventType::Finished, time("end"), time("start"), &["resources"]),
                "running" => add(EventType::Started, time("start"), None, &["resources"]),
                "pinned" => add(EventType::Pinned, None, time("at"), &[]),
                "machines" if !row["repair"].is_null() => add(EventType::MachineDown, None, None, &["repair"]),
                _ => {}
            }
            if says_progress && list != "finished" && list != "pinned" {
                add(EventType::Progress, None, None, &["remaining", "pieces_done"]);
            }
        }
    }
    events
        .iter_mut()
        .filter(|event| event.kind == EventType::Progress)
        .for_each(|event| _ = event.fields.insert(STAYS_IN_QUEUE.into(), true.into()));
    events
}
