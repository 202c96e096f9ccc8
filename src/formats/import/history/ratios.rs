//! Compares each booking with its planned time, which makes orders of any size comparable.

use std::collections::HashMap;

use serde_json::Value;

use super::bookings::{Booking, Bookings, index_in};
use crate::formats::json::{as_number, id_of, nominal_duration};

const SECONDS_PER_WEEK: i64 = 7 * 86_400;
/// Unix time starts on a Thursday, this long after a Monday.
const SECONDS_SINCE_MONDAY: i64 = 3 * 86_400;

/// The groups that a booking belongs to, from the widest to the narrowest: its machine, its part's step, and that
/// step on that machine.
pub type Groups = [Option<u32>; 3];

#[derive(Clone, Copy)]
pub struct Sample {
    /// Its place among the bookings.
    pub booking: u32,
    /// The logarithm of actual over planned time.
    pub log_ratio: f64,
    pub groups: Groups,
    pub job: Option<u32>,
    /// Its week, or else its run.
    pub period: Option<i64>,
}

pub struct Ratios {
    /// From the earliest to the latest.
    pub samples: Vec<Sample>,
    /// How many groups there are of each kind.
    pub counts: [usize; 3],
    steps: HashMap<[Option<u32>; 2], u32>,
    steps_on_machines: HashMap<[u32; 2], u32>,
}

/// What the instance plans for one way to do a step.
#[derive(Clone, Copy)]
pub struct Planned {
    pub setup: f64,
    pub fixed: f64,
    pub per_piece: f64,
}

impl Planned {
    /// An option takes from its operation what it does not say itself.
    pub fn of(option: &Value, operation: &Value) -> Self {
        let time = |key| [option, operation].into_iter().find_map(|owner| nominal_duration(&owner[key])).unwrap_or(0.0);
        Self { setup: time("setup"), fixed: time("duration"), per_piece: time("per_piece") }
    }

    pub fn work(self, quantity: f64) -> f64 {
        self.fixed + quantity * self.per_piece
    }
}

pub fn step_id(operation: &Value, index: usize) -> String {
    id_of(&operation["id"]).unwrap_or_else(|| (index + 1).to_string())
}

/// The index of a step among the bookings' keys, which may have its id or its name.
pub fn step_key(bookings: &Bookings, operation: &Value, index: usize) -> Option<u32> {
    index_in(&bookings.steps, Some(&step_id(operation, index)))
        .or_else(|| index_in(&bookings.steps, operation["name"].as_str()))
}

/// By part and step: the operation, and the quantity that a plain duration of it is for.
type Plans<'a> = HashMap<[Option<u32>; 2], (&'a Value, Option<f64>)>;

fn plans<'a>(bookings: &Bookings, instance: &'a Value) -> Plans<'a> {
    let (mut plans, list) = (Plans::new(), |key: &str| instance[key].as_array().into_iter().flatten());
    let parts = list("parts").map(|part| (part, id_of(&part["id"])));
    for (owner, part) in parts.chain(list("jobs").map(|job| (job, id_of(&job["part"]).or(id_of(&job["id"]))))) {
        let Some(part) = index_in(&bookings.parts, part.as_deref()) else { continue };
        for (index, operation) in owner["operations"].as_array().into_iter().flatten().enumerate() {
            if let Some(step) = step_key(bookings, operation, index) {
                plans.entry([Some(part), Some(step)]).or_insert((operation, as_number(&owner["quantity"])));
            }
        }
    }
    plans
}

/// A booking without a planned time of its own has the one that the instance's routing gives its quantity.
fn planned_time(booking: &Booking, bookings: &Bookings, plans: &Plans) -> Option<f64> {
    let (operation, quantity) = *plans.get(&[booking.part, booking.step])?;
    let options = operation["options"].as_array().map_or(&[][..], Vec::as_slice);
    let is_booked = |option: &&Value| index_in(&bookings.machines, option["machine"].as_str()) == booking.machine;
    let planned = Planned::of(options.iter().find(is_booked).or(options.first()).unwrap_or(operation), operation);
    let work = match (booking.quantity, quantity) {
        (Some(booked), Some(own)) if planned.per_piece == 0.0 => planned.fixed * booked / own,
        (None, None) if planned.per_piece > 0.0 => return None,
        (booked, own) => planned.work(booked.or(own).unwrap_or(1.0)),
    };
    Some(planned.setup + work)
}

impl Ratios {
    pub fn of(bookings: &Bookings, instance: &Value) -> Self {
        let (steps, steps_on_machines) = Default::default();
        let mut ratios = Self { samples: Vec::new(), counts: [0; 3], steps, steps_on_machines };
        let lacks_plans = bookings.list.iter().any(|booking| booking.planned.is_none());
        let plans = if lacks_plans { plans(bookings, instance) } else { Plans::new() };
        for (booking, index) in bookings.list.iter().zip(0..).filter(|_| !bookings.are_scenarios) {
            let planned = booking.planned.or_else(|| planned_time(booking, bookings, &plans));
            let Some(planned) = planned.filter(|&planned| planned > 0.0 && planned.is_finite()) else { continue };
            let (next_step, next_on_machine) = (ratios.steps.len() as u32, ratios.steps_on_machines.len() as u32);
            let step = booking
                .part
                .or(booking.step)
                .map(|_| *ratios.steps.entry([booking.part, booking.step]).or_insert(next_step));
            let on_machine = step
                .zip(booking.machine)
                .map(|key| *ratios.steps_on_machines.entry(key.into()).or_insert(next_on_machine));
            let week = booking.date.map(|date| (date.as_second() + SECONDS_SINCE_MONDAY).div_euclid(SECONDS_PER_WEEK));
            ratios.samples.push(Sample {
                booking: index,
                log_ratio: (booking.actual / planned).ln(),
                groups: [booking.machine, step, on_machine],
                job: booking.job,
                period: week.or(booking.run.map(i64::from)),
            });
        }
        if bookings.list.iter().all(|booking| booking.date.is_some()) {
            ratios.samples.sort_by_key(|sample| bookings.list[sample.booking as usize].date);
        }
        ratios.counts = [bookings.machines.names().len(), ratios.steps.len(), ratios.steps_on_machines.len()];
        ratios
    }

    /// The groups of an operation of the instance, by its indices among the bookings' keys.
    pub fn groups_of(&self, part_and_step: [Option<u32>; 2], machine: Option<u32>) -> Groups {
        let step = self.steps.get(&part_and_step).copied();
        [machine, step, step.zip(machine).and_then(|key| self.steps_on_machines.get(&<[u32; 2]>::from(key)).copied())]
    }
}
