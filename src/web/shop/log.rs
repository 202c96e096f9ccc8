//! A shop's events in a planner's words.

use serde_json::Value;
use uuid::Uuid;

use crate::app::App;
use crate::figures::{amount, read_when, until_when, when};
use crate::formats::{as_number, id_in, listed};
use crate::http::Result;
use crate::model::Instance;
use crate::store::LoggedEvent;

/// The last `count` that have arrived, the oldest first.
pub async fn latest_events(app: &App, id: Uuid, count: u32) -> Result<Vec<LoggedEvent>> {
    Ok(app.shop_log(id, app.shop(id).await?.event_count - i64::from(count), count).await?)
}

fn time_in(instance: &Instance, time: &Value) -> Option<f64> {
    as_number(time).or_else(|| read_when(instance, time.as_str()?, false))
}

pub fn time_in_words(instance: &Instance, time: &Value) -> String {
    time_in(instance, time).map(|time| when(instance, time)).unwrap_or_default()
}

pub fn in_words(instance: &Instance, event: &Value) -> String {
    let [job, operation, machine] = ["job", "operation", "machine"].map(|key| id_in(&event[key]).unwrap_or_default());
    let step = if operation.is_empty() { job.clone() } else { format!("{job}, step {operation}") };
    let windows = |key: &str, state: &str| {
        let window = |own: &Value| {
            format!(
                " {state} from {} to {}",
                time_in_words(instance, &own["start"]),
                time_in_words(instance, &own["end"])
            )
        };
        listed(event.get(key)).map(window).collect::<String>()
    };
    match event["type"].as_str().unwrap_or_default() {
        "setup_started" => format!("The setup for {step} has started"),
        "started" => format!("{step} has started"),
        "finished" => format!("{step} is done"),
        "interrupted" => format!("{step} is back in the queue"),
        "progress" => format!("{step} has made progress"),
        "pinned" => format!("{step} is pinned"),
        "unpinned" => format!("{step} is free again"),
        "machine_down" if !event["until"].is_null() => {
            format!("{machine} is down until {}", time_in_words(instance, &event["until"]))
        }
        "machine_down" => format!("{machine} is down"),
        "machine_up" => format!("{machine} runs again"),
        "job_added" => format!("Order {job} has come"),
        "job_changed" => {
            let due = time_in(instance, &event["due"]).map(|due| format!(", due {}", until_when(instance, due)));
            let amounts = [("quantity", "quantity"), ("weight", "importance")]
                .map(|(key, name)| as_number(&event[key]).map(|own| format!(", {name} {}", amount(own))));
            format!("Order {job} has changed{}", amounts.into_iter().chain([due]).flatten().collect::<String>())
        }
        "job_cancelled" => format!("Order {job} is cancelled"),
        "hours_changed" => {
            let names: Vec<_> =
                listed(event.get("machines")).chain(listed(event.get("resources"))).filter_map(id_in).collect();
            format!(
                "{}:{}{}",
                if names.is_empty() { "All machines".into() } else { names.join(", ") },
                windows("extra", "open"),
                windows("unavailable", "closed")
            )
        }
        _ => "Time has passed".into(),
    }
}
