//! Picks single values out of a document without validating it.

use serde_json::Value;

use super::reader::as_number;

/// The items of a list. Anything else has none.
pub fn listed(list: Option<&Value>) -> impl Iterator<Item = &Value> {
    list.and_then(Value::as_array).into_iter().flatten()
}

pub fn listed_mut(list: Option<&mut Value>) -> impl Iterator<Item = &mut Value> {
    list.and_then(Value::as_array_mut).into_iter().flatten()
}

/// An id, which may be a number.
pub fn id_of(value: &Value) -> Option<String> {
    match value {
        Value::String(id) => Some(id.clone()),
        Value::Number(number) if number.is_f64() => number.as_f64().map(|number| number.to_string()),
        Value::Number(number) => Some(number.to_string()),
        _ => None,
    }
}

/// The same, or the field `id` of an object.
pub fn id_in(value: &Value) -> Option<String> {
    id_of(value.get("id").unwrap_or(value))
}

/// The figure that a planner would name for a duration in any form.
pub fn nominal_duration(duration: &Value) -> Option<f64> {
    let mean = |list: &Vec<Value>| Some(list.iter().filter_map(as_number).sum::<f64>() / list.len().max(1) as f64);
    let middle = || Some((as_number(&duration["min"])? + as_number(&duration["max"])?) / 2.0);
    let listed = || duration.as_array().or(duration["values"].as_array()).and_then(mean);
    [duration, &duration["mean"], &duration["mode"]].into_iter().find_map(as_number).or_else(middle).or_else(listed)
}

/// Takes out of a job what it waits for in the jobs that are not `kept`.
pub fn keep_links(job: &mut Value, kept: impl Fn(&str) -> bool) {
    let own = id_in(job);
    let stays = |id: &Value| id_in(id).is_none_or(|id| Some(&id) == own.as_ref() || kept(&id));
    job.get_mut("after").and_then(Value::as_array_mut).into_iter().for_each(|after| after.retain(stays));
    for step in listed_mut(job.get_mut("operations")) {
        let after = step.get_mut("after").and_then(Value::as_array_mut);
        after.into_iter().for_each(|after| after.retain(|entry| stays(&entry["job"])));
    }
}
