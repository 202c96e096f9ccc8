//! Writes what is booked as an instance's `state`.

use std::collections::{BTreeMap, HashSet};

use serde_json::{Value, json};

use super::facts::Booked;
use super::facts::{Floor, Job};
use super::order::Step;
use super::remaining::{Times, needs_times};
use crate::formats::{as_number, id_in, listed, listed_mut};

impl Floor<'_> {
    pub(super) fn state(&self, jobs: &[&Job], times: Option<&Times>) -> Value {
        let [mut finished, mut running, mut interrupted, mut pinned] = <[Vec<(f64, &str, Value)>; 4]>::default();
        let mut taken = HashSet::new();
        for (job, step, booked) in
            jobs.iter().flat_map(|job| job.order.steps.iter().zip(&job.booked).map(move |own| (job, own.0, own.1)))
        {
            let new_row = || json!({"job": job.order.id, "operation": step.id});
            if step.is_skipped
                || booked.end.is_none() && !booked.has_begun() && booked.pin.is_none() && booked.setup_since.is_none()
            {
                continue;
            }
            let (mut row, start) = (new_row(), booked.stints.last().map(|stint| stint.start.max(0.0)));
            if let Some(end) = booked.end.map(|end| end.max(0.0)) {
                let start = booked.stints.first().map_or(end, |stint| stint.start.clamp(0.0, end));
                (row["machine"], row["start"], row["end"]) = (booked.machine.clone().into(), start.into(), end.into());
                booked.resources.into_iter().for_each(|resources| row["resources"] = resources.clone());
                finished.push((end, "", row));
                continue;
            }
            // From one start and its duration, the instance's reader can tell what is left.
            if needs_times(booked) && booked.has_begun() {
                let (key, left) = times
                    .and_then(|times| times.of(&job.order.id, &step.id, booked))
                    .map_or(("pieces_done", json!(0)), |own| own.left(self.now));
                row[key] = left;
            }
            if let Some(start) = start.filter(|_| booked.is_running()) {
                (row["machine"], row["start"]) = (booked.machine.clone().into(), start.into());
                resources_of(step, booked, &mut taken).into_iter().for_each(|resources| row["resources"] = resources);
                // Where two need the same operator, the later start keeps it.
                running.push((-start, "", row));
            } else if booked.has_begun() {
                interrupted.push((0.0, "", row));
            } else if let Some((order, id, row)) = pin_of(step, booked, new_row(), !self.export.is_flow_shop()) {
                pinned.push((order, id, row));
            }
        }
        let mut state = json!({"now": self.now});
        for (key, mut rows) in
            [("finished", finished), ("running", running), ("interrupted", interrupted), ("pinned", pinned)]
        {
            rows.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(b.1)));
            state[key] = rows.into_iter().map(|row| row.2).collect();
        }
        state["machines"] = self.machine_rows(times).into();
        state
    }

    /// A machine's row can say what is left of a setup only by its family. Without one, the step's own setup is cut.
    pub(super) fn cut_setups(&self, job: &Job, json: &mut Value, times: Option<&Times>) {
        for (place, (step, booked)) in
            job.order.steps.iter().zip(&job.booked).enumerate().filter(|(_, (step, _))| step.family.is_none())
        {
            let Some(((machine, since), times)) = booked.machine.as_deref().zip(booked.setup_since).zip(times) else {
                continue;
            };
            let length =
                step.ways.iter().find(|way| way.machine.as_deref() == Some(machine)).map_or(0.0, |way| way.setup);
            if length > 0.0 {
                let left = json!((length - times.open(machine, since, self.now)).max(0.0));
                json["operations"] = json
                    .get("operations")
                    .filter(|own| own.is_array())
                    .unwrap_or(&self.export.catalogue.part_of(json)["operations"])
                    .clone();
                let operation = &mut json["operations"][place];
                listed_mut(operation.get_mut("options"))
                    .filter(|option| option.is_object())
                    .for_each(|option| option["setup"] = left.clone());
                operation["setup"] = left;
            }
        }
    }

    /// By machine: the last step that was booked on it, and when.
    pub(super) fn last_steps(&self, counts_setups: bool) -> BTreeMap<&str, (f64, [usize; 2])> {
        let mut last = BTreeMap::<_, (f64, _)>::new();
        for (place, job) in self.jobs.iter().enumerate() {
            for (step, booked) in job.booked.iter().enumerate() {
                let stint = booked.stints.last().map(|stint| stint.end.unwrap_or(f64::INFINITY));
                let time = booked
                    .setup_since
                    .filter(|_| counts_setups)
                    .map(|_| f64::INFINITY)
                    .or(booked.end.filter(|_| !booked.is_implied))
                    .or(stint);
                if let Some((machine, time)) = booked.machine.as_deref().zip(time)
                    && last.get(machine).is_none_or(|known| time >= known.0)
                {
                    last.insert(machine, (time, [place, step]));
                }
            }
        }
        last
    }

    /// A machine keeps its family when the job that set it up has left.
    pub(super) fn machine_rows(&self, times: Option<&Times>) -> Vec<Value> {
        let (last, before_setups) = (self.last_steps(true), self.last_steps(false));
        let row = |id: String| {
            let given = self.export.machine_rows.get(&id).unwrap_or(&Value::Null);
            let family_after = |last: Option<&(f64, [usize; 2])>| match last
                .filter(|last| last.0 > self.export.now || given["family"].is_null())
            {
                Some(&(_, [job, step])) => self.jobs[job].order.steps[step].family.clone(),
                None => id_in(&given["family"]),
            };
            let (family, mut row) = (family_after(last.get(&*id)), json!({"machine": id}));
            let busy = self
                .busy
                .get(&id)
                .map(|&[job, step]| (&self.jobs[job].order.steps[step], &self.jobs[job].booked[step]));
            let setup_left = match busy {
                Some((step, Booked { setup_since: Some(since), .. })) if family.is_some() => {
                    let length =
                        setup_length(self.export.machine(&id), family_after(before_setups.get(&*id)), step, &id);
                    length - times.map_or(0.0, |times| times.open(&id, *since, self.now))
                }
                Some(_) => 0.0,
                None => as_number(&given["setup_remaining"]).unwrap_or(0.0) - (self.now - self.export.now).max(0.0),
            };
            let values = [
                family.map(Value::from),
                (setup_left > 0.0).then(|| setup_left.into()),
                self.repair_left(&id).filter(|_| !self.export.is_flow_shop()),
            ];
            let fields = ["family", "setup_remaining", "repair"]
                .into_iter()
                .zip(values)
                .filter_map(|(key, value)| Some((key, value?)));
            (fields.map(|(key, value)| row[key] = value).count() > 0).then_some(row)
        };
        listed(self.export.plant.get("machines")).filter_map(id_in).filter_map(row).collect()
    }
}

/// The changeover and the step's own setup, as `docs/plant.md` has them.
fn setup_length(machine: &Value, before: Option<String>, step: &Step, id: &str) -> f64 {
    let is_pair = |pair: &&Value| id_in(&pair["from"]) == before && id_in(&pair["to"]) == step.family;
    let of_pair = listed(machine["setups"].get("times")).find(is_pair).and_then(|pair| as_number(&pair["duration"]));
    if before == step.family {
        return of_pair.unwrap_or(0.0);
    }
    let own = step.ways.iter().find(|way| way.machine.as_deref() == Some(id)).map_or(0.0, |way| way.setup);
    own + of_pair.or(before.and(as_number(&machine["setups"]["default"]))).unwrap_or(0.0)
}

/// Where a booking does not say who does the work, it is the first crew that no other step has.
fn resources_of(step: &Step, booked: &Booked, taken: &mut HashSet<String>) -> Option<Value> {
    let ways: Vec<_> = step.ways.iter().filter(|way| way.machine == booked.machine).collect();
    booked.resources.cloned().or_else(|| {
        let free = ways
            .iter()
            .find(|way| way.crew.iter().all(|id| !taken.contains(id)))
            .or(ways.first())
            .filter(|_| ways.len() > 1)?;
        taken.extend(free.crew.iter().cloned());
        Some(free.crew.clone().into())
    })
}

/// A step whose setup has begun stays on that machine, ahead of its other pins. Pins follow their times, and then the
/// order in which they were set.
fn pin_of<'a>(step: &Step, booked: &Booked<'a>, mut row: Value, takes_times: bool) -> Option<(f64, &'a str, Value)> {
    let machine = booked
        .machine
        .clone()
        .filter(|_| booked.setup_since.is_some())
        .or(booked.pin.and_then(|pin| pin.machine.clone()));
    machine.as_deref().is_none_or(|machine| step.may_run_on(machine)).then_some(())?;
    row["machine"] = machine.or(step.ways[0].machine.clone()).into();
    let Some(pin) = booked.pin.filter(|_| booked.setup_since.is_none()) else { return Some((f64::MIN, "", row)) };
    pin.time.filter(|_| takes_times).into_iter().for_each(|at| row["at"] = at.max(0.0).into());
    Some((pin.time.unwrap_or(pin.at), &pin.id, row))
}
