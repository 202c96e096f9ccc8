//! What must be known of a document before its jobs are read. It notes no fault.

use std::cmp::Reverse;
use std::collections::HashMap;

use serde_json::Value;

use super::steps::is_outside;
use crate::formats::json::reader::{Node, as_number};
use crate::model::Shop;

/// The shop that the first job with any work suggests.
pub fn likely_shop(jobs: Node) -> Shop {
    let shop_of = |job: Node| match ["operations", "duration", "part"].map(|key| job.get(key).is_some()) {
        [false, true, _] => Some(Shop::Parallel),
        [false, false, false] => None,
        _ => Some(Shop::Job),
    };
    jobs.items().find_map(shop_of).unwrap_or(Shop::Job)
}

/// With those that jobs take from their parts.
pub fn operation_count(instance: Node) -> usize {
    let spelling = |id: &Value| as_number(id).map_or_else(|| id.to_string(), |number| number.to_string());
    let length = |owner: Node| owner.field("operations").items().len();
    let (parts, mut lengths) = (instance.field("parts"), HashMap::new());
    for part in parts.items() {
        let longest = lengths.entry(spelling(&part.value["id"])).or_insert(0);
        *longest = length(part).max(*longest);
    }
    let of_job = |job: Node| match (length(job), job.get("part")) {
        (0, Some(part)) => lengths.get(&spelling(part.value)).copied().unwrap_or(0),
        (own, _) => own,
    };
    instance.field("jobs").items().map(|job| of_job(job).max(1)).sum()
}

/// The length that most lists of durations have, so that the odd one out gets the blame. 1 if there are no lists.
pub fn usual_list_length(instance: Node) -> usize {
    let mut votes = HashMap::new();
    let mut vote = |owner: Node, key: &str| {
        let (length, first_seen) = (owner.field(key).items().len(), Reverse(votes.len()));
        if length > 0 {
            votes.entry(length).or_insert((0, first_seen)).0 += 1;
        }
    };
    for owner in instance.field("jobs").items().chain(instance.field("parts").items()) {
        vote(owner, "duration");
        for operation in owner.field("operations").items() {
            for way in std::iter::once(operation).chain(operation.field("options").items()) {
                ["duration", "per_piece"].into_iter().for_each(|key| vote(way, key));
            }
        }
    }
    instance.field("machines").items().for_each(|machine| vote(machine.field("breakdowns"), "repair"));
    instance.field("state").field("machines").items().for_each(|machine| vote(machine, "repair"));
    votes.into_iter().max_by_key(|&(_, rank)| rank).map_or(1, |(length, _)| length)
}

/// In a parallel shop: whether some job leaves the choice among all machines to the search.
pub fn may_use_any_machine(instance: Node) -> bool {
    let is_open =
        |operation: Node| operation.get("machine").or(operation.get("options")).is_none() && !is_outside(operation);
    let (jobs, parts) = (instance.field("jobs"), instance.field("parts"));
    jobs.items()
        .chain(parts.items())
        .any(|owner| owner.get("duration").is_some() || owner.field("operations").items().any(is_open))
}

/// Whether any job has a due date.
pub fn has_due_dates(document: &Value) -> bool {
    document["jobs"].as_array().is_some_and(|jobs| jobs.iter().any(|job| !job["due"].is_null()))
}
