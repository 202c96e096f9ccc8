mod bookings;
mod properties;

use std::collections::HashSet;

use serde_json::{Value, json};

use super::{Export, ExportSource, Floor, Standing};
use crate::formats::{InstanceFile, LIMITS, ShopEvent, read_events};

fn export(instance: &Value) -> Export {
    Export::new(ExportSource::of(&InstanceFile::read(instance).unwrap()))
}

/// Events without an id are numbered.
fn events(export: &Export, mut list: Value) -> Vec<ShopEvent> {
    for (place, event) in list.as_array_mut().unwrap().iter_mut().enumerate() {
        event.as_object_mut().unwrap().entry("id").or_insert(json!(format!("e{place}")));
    }
    let read = read_events(&json!({"events": list}), &export.context(None), &LIMITS);
    read.unwrap_or_else(|faults| panic!("{faults}")).into_iter().map(|sent| sent.event).collect()
}

fn standing(export: &Export, events: &[ShopEvent], now: f64) -> Standing {
    Floor::fold(export, &HashSet::new(), events, now).standing()
}
