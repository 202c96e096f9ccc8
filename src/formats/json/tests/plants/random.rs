//! Random requests that mix all features of a plant. Times are whole hours, so that much work ends exactly at a break.

use std::ops::RangeInclusive;

use rand::prelude::*;
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use serde_json::{Value, json};

/// Every calendar is open from 08:00 to 16:00 on Mondays, so all work that may not pause fits, repairs included.
const LONGEST_WORK: u32 = 6;
const FAMILIES: [&str; 3] = ["red", "green", "blue"];

#[derive(Clone, Copy)]
pub struct Size {
    pub jobs: usize,
    pub most_steps: usize,
    pub machines: usize,
    /// Whether durations may be left to chance, and may deteriorate. Both end the whole numbers.
    pub may_be_inexact: bool,
}

pub struct Draws {
    random: Random,
    size: Size,
    scenarios: usize,
    is_inexact: bool,
    /// The probability of each feature in each place where it can be. A quarter of them are 0.
    shares: [f64; 16],
}

#[derive(Clone, Copy)]
enum Use {
    Branch,
    Assembly,
    Lag,
    Release,
    Transfer,
    Outside,
    Pause,
    Need,
    Workers,
    Setup,
    Changeover,
    Hours,
    Pieces,
    Skip,
    Pin,
    MachineState,
}

impl Draws {
    pub fn new(seed: u64, size: Size) -> Self {
        let mut random = Random::seed_from_u64(seed);
        let shares = std::array::from_fn(|_| *[0.0, 0.15, 0.3, 0.5].choose(&mut random).unwrap());
        let (scenarios, is_inexact) =
            (*[1, 1, 3, 19].choose(&mut random).unwrap(), size.may_be_inexact && random.random_ratio(1, 3));
        Self { random, size, scenarios, is_inexact, shares }
    }

    fn uses(&mut self, feature: Use) -> bool {
        self.random.random_bool(self.shares[feature as usize])
    }

    fn whole(&mut self, range: RangeInclusive<u32>) -> u32 {
        self.random.random_range(range)
    }

    fn one_of<T: Clone>(&mut self, items: &[T]) -> T {
        items.choose(&mut self.random).unwrap().clone()
    }

    pub fn objective(&mut self) -> Value {
        let keys = [
            "makespan",
            "weighted_completion",
            "weighted_tardiness",
            "late_jobs",
            "setup_time",
            "option_cost",
            "earliness",
        ];
        let mut weights = Value::from_iter(keys.map(|key| (key, self.one_of(&[0.0, 0.0, 0.0, 0.5, 2.0]))));
        weights[self.one_of(&keys[..3])] = json!(1);
        weights
    }

    pub fn instance(&mut self) -> Value {
        let machines: Vec<_> = (0..self.size.machines).map(|index| self.machine(index)).collect();
        let mut crew = json!({"id": "crew", "capacity": 2 + usize::from(self.size.jobs > 3)});
        if self.uses(Use::Hours) {
            crew["shifts"] = json!({"hours": [{"start": "06:00", "end": "17:00"}, {"start": "17:00", "end": "06:00", "capacity": 1}]});
        }
        let resources = [crew, self.with_hours(json!({"id": "ann"})), self.with_hours(json!({"id": "bo"}))];
        let mut instance = json!({
            "shop": "job_shop", "start": "2027-03-01T00:00:00Z", "time_unit": "hours", "time_zone": "UTC",
            "scenarios": vec![json!({}); self.scenarios], "machines": machines, "resources": resources,
            "jobs": (0..self.size.jobs).map(|index| self.job(index)).collect::<Value>(),
        });
        if self.uses(Use::Hours) {
            instance["unavailable"] = json!([self.window()]);
        }
        instance
    }

    fn window(&mut self) -> Value {
        let start = self.whole(0..=60);
        json!({"start": start, "end": start + self.whole(1..=9)})
    }

    fn with_hours(&mut self, mut owner: Value) -> Value {
        if self.uses(Use::Hours) {
            let days = self.one_of(&[json!(null), json!(["mon", "tue", "wed", "fri"])]);
            owner["shifts"] = json!({"hours": [{"days": days, "start": self.one_of(&["06:00", "08:00"]), "end": self.one_of(&["16:00", "22:00"])}]});
            owner["extra"] = json!([self.window()]);
        }
        if self.uses(Use::Hours) {
            owner["unavailable"] = json!([self.window(), self.window()]);
        }
        owner
    }

    fn machine(&mut self, index: usize) -> Value {
        let mut machine = self.with_hours(json!({"id": format!("M{index}"), "group": format!("G{}", index / 2)}));
        if self.uses(Use::Changeover) {
            machine["setups"] = json!({"default": self.whole(0..=3), "times": [{"from": "red", "to": "red", "duration": self.whole(0..=1)}]});
        }
        if self.is_inexact && index == 0 {
            machine["breakdowns"] = json!({"mtbf": 20, "repair": 2});
        }
        machine
    }

    fn job(&mut self, index: usize) -> Value {
        let steps = self.random.random_range(1..=self.size.most_steps);
        let mut job = json!({
            "id": index, "quantity": self.whole(1..=2), "weight": self.whole(0..=3), "earliness_weight": self.whole(0..=2),
            "due": self.whole(0..=8 * self.size.jobs as u32), "family": self.random.random_ratio(5, 6).then(|| self.one_of(&FAMILIES)),
            "operations": (0..steps).map(|place| self.step(index, place)).collect::<Value>(),
        });
        if index > 0 && self.uses(Use::Assembly) {
            job["after"] = json!((0..index).sample(&mut self.random, 2));
        }
        if self.uses(Use::Release) {
            job["release"] = self.whole(0..=20).into();
        }
        if self.is_inexact && self.random.random_ratio(1, 8) {
            job["deterioration"] = json!(0.005);
        }
        job
    }

    /// A zero in a list takes no time, but does not skip its step.
    fn duration(&mut self, most: u32) -> Value {
        match self.random.random_range(0..4) {
            0 if self.is_inexact => json!({"min": 0, "max": most}),
            0 | 1 => self.whole(1..=most).into(),
            _ => (0..self.scenarios).map(|_| self.whole(0..=most)).collect(),
        }
    }

    fn step(&mut self, job: usize, place: usize) -> Value {
        let mut step = json!({"duration": self.duration(LONGEST_WORK)});
        if self.uses(Use::Pieces) {
            step = json!({"duration": self.duration(LONGEST_WORK / 3), "per_piece": self.duration(LONGEST_WORK / 3)});
        }
        if self.uses(Use::Outside) && self.random.random() {
            step["outside"] = json!(true);
        } else {
            self.add_means(&mut step);
        }
        if self.uses(Use::Skip) && self.random.random() {
            step = json!({"machine": "M0", "duration": 0});
        }
        if self.uses(Use::Branch) {
            let mut after: Vec<Value> = (1..=place).sample(&mut self.random, 2).into_iter().map(Value::from).collect();
            after.truncate(self.random.random_range(0..=2));
            if job > 0 && self.uses(Use::Assembly) {
                after.push(json!({"job": self.random.random_range(0..job), "operation": 1, "lag": self.whole(0..=2)}));
            }
            step["after"] = after.into();
        }
        for (feature, key, value) in [
            (Use::Lag, "lag", json!(self.whole(1..=5))),
            (Use::Release, "release", json!(self.whole(1..=30))),
            (Use::Transfer, "transfer", json!(self.one_of(&[0.25, 0.5]))),
            (Use::Changeover, "family", json!(self.one_of(&FAMILIES))),
        ] {
            if self.uses(feature) {
                step[key] = value;
            }
        }
        step
    }

    fn add_means(&mut self, step: &mut Value) {
        let index = self.random.random_range(0..self.size.machines);
        let machine = self.one_of(&[format!("M{index}"), format!("M{index}"), format!("G{}", index / 2)]);
        if self.uses(Use::Need) {
            let mut need = |amount| json!({"resource": "crew", "amount": amount, "during": self.one_of(&["work", "setup", "both"])});
            step["needs"] =
                json!([[need(2)].to_vec(), [need(1)].to_vec(), [need(1), need(1)].to_vec()].choose(&mut self.random));
        }
        if self.uses(Use::Workers) {
            let during = self.one_of(&["work", "work", "setup", "both"]);
            let options = ["ann", "bo"].map(|worker| json!({"machine": format!("M{index}"), "needs": [{"resource": worker, "during": during}], "cost": self.whole(0..=3)}));
            step["options"] = json!(options);
            step["options"][0]["duration"] = self.duration(LONGEST_WORK / 3);
        } else if step["needs"].is_null() || self.random.random_ratio(3, 4) {
            step["machine"] = machine.into();
        }
        if self.uses(Use::Setup) {
            step["setup"] = self.whole(1..=3).into();
        }
        if self.uses(Use::Pause) {
            step["pause"] = self.one_of(&["never", "unattended"]).into();
        }
    }

    /// The request at some time of this schedule of it. Half of the requests stay as they are.
    pub fn replan(&mut self, mut request: Value, rows: &[Value]) -> Value {
        let time = |row: &Value, key: &str| row[key].as_f64().unwrap();
        if self.random.random() {
            return request;
        }
        let now =
            (rows.iter().map(|row| time(row, "end")).fold(0.0, f64::max) * self.random.random_range(0.0..0.5)).floor();
        let mut state = json!({"now": now, "finished": [], "running": [], "pinned": [], "machines": []});
        let mut add = |list: &str, row: Value| state[list].as_array_mut().unwrap().push(row);
        for mut row in rows.iter().cloned() {
            if time(&row, "end") <= now {
                add("finished", row);
            } else if time(&row, "start") < now {
                row["remaining"] = self.duration(LONGEST_WORK);
                add("running", row);
            } else if self.uses(Use::Pin) && self.random.random() {
                row["at"] = json!(self.random.random::<bool>().then(|| time(&row, "start").floor()));
                add("pinned", row);
            }
        }
        for machine in (0..self.size.machines).map(|index| format!("M{index}")) {
            let is_idle = rows
                .iter()
                .all(|row| row["machine"] != *machine || time(row, "end") <= now || time(row, "start") >= now);
            if self.uses(Use::MachineState) {
                let repair = self.random.random::<bool>().then(|| self.duration(LONGEST_WORK));
                add(
                    "machines",
                    json!({"machine": machine, "family": self.one_of(&FAMILIES), "repair": repair, "setup_remaining": is_idle.then(|| self.whole(0..=2))}),
                );
            }
        }
        request["instance"]["state"] = state;
        request["replan"] = json!({
            "previous_schedule": rows, "change_weight": self.whole(0..=1),
            "frozen_for": self.random.random::<bool>().then(|| self.whole(1..=12)),
        });
        request
    }
}
