//! The shop as a plain instance, which is valid whatever the events have said.

use std::collections::{BTreeSet, HashSet};

use serde_json::{Value, json};

use super::facts::{Floor, Job};
use super::remaining::{Planned, needs_times};
use crate::formats::{Fault, LIMITS, id_in, keep_links, listed, quoted, read_instance};
use crate::model::Instance;

/// Each round of mending clears up to a hundred faults, and may bring others to light.
const MOST_ROUNDS: usize = 200;

pub struct Standing {
    /// Only the open jobs, and the complete ones that those wait for.
    pub document: Value,
    /// `None` while it has no job at all.
    pub instance: Option<Instance>,
    pub warnings: Vec<String>,
}

impl Floor<'_> {
    /// Whether each job is in the instance.
    pub(super) fn working_set(&self) -> Vec<bool> {
        let mut is_kept: Vec<_> = self.jobs.iter().map(Job::is_open).collect();
        for job in self.jobs.iter().filter(|job| job.is_open()) {
            for &place in job.order.jobs_named().filter_map(|id| self.job_places.get(&**id)) {
                is_kept[place] |= self.jobs[place].cancelled_at.is_none();
            }
        }
        // An instance needs a job, so a shop that has run out of work shows the one that ended last.
        if !is_kept.contains(&true) {
            let ends = self
                .jobs
                .iter()
                .enumerate()
                .filter_map(|(place, job)| Some((job.completion().filter(|_| job.cancelled_at.is_none())?, place)));
            ends.max_by(|a, b| a.0.total_cmp(&b.0)).into_iter().for_each(|(_, place)| is_kept[place] = true);
        }
        is_kept
    }

    pub fn standing(&self) -> Standing {
        let is_kept = self.working_set();
        let jobs: Vec<_> = self.jobs.iter().zip(&is_kept).filter(|own| *own.1).map(|own| own.0).collect();
        let mut document = self.plant_since(self.horizon());
        let planned = Planned::of(&document, jobs.iter().copied().filter(|job| job.booked.iter().any(needs_times)));
        let (times, mut warnings) = (planned.times(), self.warnings());
        let write = |job: &&Job| {
            if let Some(unknown) =
                job.order.jobs_named().find(|id| !self.job_places.contains_key(&***id)).filter(|_| job.is_open())
            {
                warnings.push(format!(
                    "job {} waits for {}, which the shop does not have, so it does not wait",
                    quoted(&job.order.id),
                    quoted(unknown)
                ));
            }
            let mut json = job.order.json.clone();
            keep_links(&mut json, |id| self.job_places.get(id).is_some_and(|&place| is_kept[place]));
            self.cut_setups(job, &mut json, times.as_ref());
            json
        };
        document["jobs"] = jobs.iter().map(write).collect();
        document["state"] = self.state(&jobs, times.as_ref());
        for _ in 0..MOST_ROUNDS {
            if listed(document.get("jobs")).next().is_none() {
                break;
            }
            match read_instance(&document) {
                Ok(instance) => return Standing { document, instance: Some(instance), warnings },
                Err(faults) => self.mend(&mut document, &faults.0, &mut warnings),
            }
        }
        Standing { document, instance: None, warnings }
    }

    /// Events can contradict each other in ways that only the whole instance shows. This gives up the least that each
    /// fault is about, so that a replan is never refused.
    fn mend(&self, document: &mut Value, faults: &[Fault], warnings: &mut Vec<String>) {
        let mut removed = BTreeSet::new();
        for Fault { pointer, code, detail } in faults.iter().filter(|fault| fault.code != "more_faults") {
            let path: Vec<_> = pointer.split('/').skip(1).collect();
            let index = |place: usize| path.get(place).and_then(|step| step.parse::<usize>().ok());
            let outcome = match (&path[..], index(1), index(2)) {
                _ if self.export.is_flow_shop()
                    && ["wrong_shop", "differing_routes", "differing_orders"].contains(&&**code) =>
                {
                    document["shop"] = "job_shop".into();
                    "it is planned as a job shop"
                }
                (["state", list, _, "resources", ..], _, Some(row))
                    if !document["state"][list][row]["resources"].is_null() =>
                {
                    document["state"][list][row]["resources"].take();
                    "its `resources` are not read"
                }
                (["state", "running", ..], _, Some(row)) => {
                    removed.insert(("running", row));
                    "it goes back into the queue"
                }
                (["state", list, ..], _, row) => {
                    let list = ["finished", "interrupted", "pinned", "machines"]
                        .into_iter()
                        .find(|own| own == list)
                        .unwrap_or("running");
                    let last = listed(document["state"].get(list)).count().saturating_sub(1);
                    removed.insert((list, row.unwrap_or(last)));
                    if row.is_some() { "that is not read" } else { "the last one is dropped" }
                }
                (["jobs", ..], Some(job), _) if has_links(&document["jobs"][job]) => {
                    keep_links(&mut document["jobs"][job], |_| false);
                    "it waits for no other job"
                }
                (["jobs", ..], Some(job), _) => {
                    removed.insert(("jobs", job));
                    "the job is left out of the plan"
                }
                ([key @ ("machines" | "resources" | "unavailable" | "extra"), ..], member, _) => {
                    let place = member
                        .filter(|_| path.len() > 2 && ["machines", "resources"].contains(key))
                        .map_or(format!("/{key}"), |member| format!("/{key}/{member}"));
                    document
                        .pointer_mut(&place)
                        .into_iter()
                        .for_each(|own| *own = self.export.plant.pointer(&place).cloned().unwrap_or_default());
                    "the events about these hours are not read"
                }
                _ => {
                    removed.insert(("jobs", listed(document.get("jobs")).count() - 1));
                    "the last job is left out of the plan"
                }
            };
            warnings
                .extend((warnings.len() < LIMITS.faults).then(|| format!("{detail} ({code}); until then, {outcome}")));
        }
        remove(document, &removed);
    }
}

fn has_links(job: &Value) -> bool {
    let mut alone = job.clone();
    keep_links(&mut alone, |_| false);
    alone != *job
}

/// Takes rows out of their lists, and with a job all that names it.
fn remove(document: &mut Value, removed: &BTreeSet<(&str, usize)>) {
    let mut gone = HashSet::new();
    for &(list, index) in removed.iter().rev() {
        let rows = if list == "jobs" { &mut document["jobs"] } else { &mut document["state"][list] };
        let Some(row) = rows.as_array_mut().filter(|rows| index < rows.len()).map(|rows| rows.remove(index)) else {
            continue;
        };
        gone.extend(id_in(&row).filter(|_| list == "jobs"));
        if let Some(queue) = document["state"]["interrupted"].as_array_mut().filter(|_| list == "running") {
            let (key, left) = row
                .get("remaining")
                .map_or(("pieces_done", json!(row["pieces_done"].as_f64().unwrap_or(0.0))), |left| {
                    ("remaining", left.clone())
                });
            queue.push(json!({"job": row["job"], "operation": row["operation"], key: left}));
        }
    }
    for rows in document["state"].as_object_mut().into_iter().flatten().filter_map(|(_, rows)| rows.as_array_mut()) {
        rows.retain(|row| id_in(&row["job"]).is_none_or(|job| !gone.contains(&job)));
    }
    document["jobs"].as_array_mut().into_iter().flatten().for_each(|job| keep_links(job, |id| !gone.contains(id)));
}
