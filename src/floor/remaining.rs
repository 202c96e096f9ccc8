//! How long a step has been worked on, and what is left of it.

use serde_json::{Value, json};

use super::facts::Booked;
use super::facts::Job;
use crate::formats::{as_number, id_in, keep_links, listed, read_instance};
use crate::model::{Booking, Duration, Instance, MachineOption, NO_MACHINE, Names};

/// Some of the shop's jobs as if nothing had happened to them, which tells planned times and open hours.
pub struct Planned(Option<Instance>);

impl Planned {
    pub fn of<'j>(plant: &Value, jobs: impl Iterator<Item = &'j Job<'j>>) -> Self {
        let alone = |job: &Job| {
            let mut json = job.order.json.clone();
            keep_links(&mut json, |_| false);
            json
        };
        let jobs: Vec<_> = jobs.map(alone).collect();
        if jobs.is_empty() {
            return Self(None);
        }
        let mut instance = plant.clone();
        instance["jobs"] = jobs.into();
        if instance["shop"] == "flow_shop" {
            instance["shop"] = "job_shop".into();
        }
        Self(read_instance(&instance).ok())
    }

    pub fn times(&self) -> Option<Times<'_>> {
        self.0.as_ref().map(|instance| Times { instance, names: Names::of(instance) })
    }
}

pub struct Times<'a> {
    instance: &'a Instance,
    names: Names<'a>,
}

/// One step with its bookings.
pub struct StepTimes<'a> {
    times: &'a Times<'a>,
    operation: usize,
    booked: &'a Booked<'a>,
    /// The one that it was last booked on, and a unit of each resource that it holds there.
    option: MachineOption,
    units: Vec<usize>,
}

impl Times<'_> {
    pub fn of<'a>(&'a self, job: &str, step: &str, booked: &'a Booked) -> Option<StepTimes<'a>> {
        let (instance, operation) = (self.instance, self.names.operation(job, step).ok()??);
        let named = listed(booked.resources).filter_map(|held| {
            let id = id_in(held.get("resource").unwrap_or(held))?;
            let units = instance.resources.iter().find(|resource| resource.id == id)?.units.clone();
            units.clone().nth(as_number(&held["unit"]).map_or(0, |number| number as usize - 1)).or(units.min())
        });
        let mut units: Vec<_> = named.collect();
        let option = instance.booked_option(operation, self.machine(booked.machine.as_deref()), &units);
        for need in instance.demands[option.demand].needs.iter().filter(|need| need.work > 0) {
            let is_named = units.iter().any(|&unit| instance.units[unit].resource == need.resource);
            units.extend((!is_named).then_some(instance.resources[need.resource].units.start));
        }
        units.sort_unstable();
        Some(StepTimes { times: self, operation, booked, option, units })
    }

    fn machine(&self, id: Option<&str>) -> usize {
        self.names.machine(id).unwrap_or(NO_MACHINE)
    }

    pub fn open(&self, machine: &str, from: f64, to: f64) -> f64 {
        let (machine, from) = (self.instance.machines.get(self.machine(Some(machine))), from.max(0.0));
        if to > from { machine.map_or(to - from, |machine| machine.open_time(from, to)) } else { 0.0 }
    }
}

impl StepTimes<'_> {
    fn duration(&self) -> &Duration {
        self.times.instance.durations[self.option.duration].without_repairs()
    }

    /// The mean of its whole work.
    pub fn work(&self) -> f64 {
        self.duration().mean(&self.times.instance.scenarios)
    }

    /// The time in which it was worked on, between two moments.
    pub fn worked(&self, since: f64, until: f64) -> f64 {
        let stints = self.booked.stints.iter().map(|stint| {
            let (machine, start) = (self.times.machine(stint.machine.as_deref()), stint.start.max(since).max(0.0));
            let booking = Booking { machine, units: self.units.clone(), start };
            booking.work_until(self.times.instance, self.operation, stint.end.unwrap_or(until).max(start))
        });
        stints.sum()
    }

    /// The field of its row in `state` that says what is left. That is as uncertain as what it comes from.
    pub fn left(&self, now: f64) -> (&'static str, Value) {
        let (instance, report) = (self.times.instance, self.booked.report);
        let worked = self.worked(report.map_or(f64::MIN, |report| report.at), now);
        if let Some(remaining) = report.and_then(|report| report.fields.get("remaining")) {
            return ("remaining", shortened(remaining, worked).unwrap_or(json!(0.0)));
        }
        let quantity = instance.job_of(self.operation).quantity.unwrap_or(1.0).max(f64::MIN_POSITIVE);
        let reported = report.and_then(|report| as_number(report.fields.get("pieces_done")?)).unwrap_or(0.0) / quantity;
        let left = (self.work() * (1.0 - reported) - worked).max(0.0);
        match self.duration() {
            Duration::Known(_) => ("remaining", left.into()),
            _ if left == 0.0 => ("remaining", left.into()),
            _ => ("pieces_done", (quantity * (1.0 - left / self.work())).max(0.0).into()),
        }
    }
}

/// Whether what is left of a step follows from more than its duration and one start.
pub fn needs_times(booked: &Booked) -> bool {
    booked.end.is_none()
        && (booked.report.is_some()
            || booked.setup_since.is_some()
            || booked.stints.len() > usize::from(booked.is_running()))
}

/// A duration in any form, after `elapsed` of it has passed. `None` if it cannot last that long.
pub fn shortened(duration: &Value, elapsed: f64) -> Option<Value> {
    let left = |time: &Value| as_number(time).map(|time| (time - elapsed).max(0.0));
    let (mut rest, spread) = (duration.clone(), as_number(&duration["std_dev"]));
    let longest = match duration {
        _ if elapsed <= 0.0 => return Some(rest),
        Value::Array(times) => {
            rest = times.iter().filter_map(left).collect();
            times.iter().filter_map(left).reduce(f64::max)
        }
        _ if let Some(values) = duration["values"].as_array() => {
            rest["values"] = values.iter().filter_map(left).filter(|&left| left > 0.0).collect();
            values.iter().filter_map(left).reduce(f64::max)
        }
        // What is left of a long tail is about as long as its spread. An exponential one stays as it was.
        _ if let Some(mean) = as_number(&duration["mean"]) => {
            let mean = spread.map_or(mean, |spread| (mean - elapsed).max(spread.min(mean)));
            rest["mean"] = mean.into();
            Some(mean)
        }
        Value::Object(_) => {
            ["min", "mode", "max"]
                .into_iter()
                .for_each(|key| left(&duration[key]).into_iter().for_each(|time| rest[key] = time.into()));
            left(&duration["max"])
        }
        _ => left(duration).inspect(|&time| rest = time.into()),
    };
    (longest > Some(0.0)).then_some(rest)
}
