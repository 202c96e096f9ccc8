mod bookings;
mod properties;

use std::collections::HashSet;

use serde_json::{Value, json};

use super::{Export, ExportSource, Floor, Prepared, Standing};
use crate::formats::{InstanceFile, LIMITS, read_events};

fn export(instance: &Value) -> Export {
    Export::new(ExportSource::of(&InstanceFile::read(instance).unwrap()))
}

/// Events without an id are numbered.
fn events(export: &Export, mut list: Value) -> Vec<Prepared> {
    for (place, event) in list.as_array_mut().unwrap().iter_mut().enumerate() {
        event.as_object_mut().unwrap().entry("id").or_insert(json!(format!("e{place}")));
    }
    let read = read_events(&json!({"events": list}), &export.context(None), &LIMITS);
    read.unwrap_or_else(|faults| panic!("{faults}")).into_iter().map(|sent| export.prepare(sent.event)).collect()
}

fn standing(export: &Export, events: &[Prepared], now: f64) -> Standing {
    Floor::fold(export, &HashSet::new(), events, now).standing()
}
