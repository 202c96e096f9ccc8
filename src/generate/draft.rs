//! What the families share: an instance as it is written out, and the draw of its durations.

use std::fmt;
use std::ops::RangeInclusive;

use rand::RngExt;
use serde_json::{Value, json};

use crate::formats::LIMITS;
use crate::model::Shop;

/// A named generator, since `rand`'s default may change between versions.
pub type Random = rand_xoshiro::Xoshiro256PlusPlus;

/// An instance whose `Display` is its JSON, with a line for each job.
pub struct Draft {
    pub name: String,
    /// At first their count.
    pub machines: Value,
    /// Null if it has none.
    pub resources: Value,
    /// The moment from which it counts minutes, if it has dates.
    pub start: Option<&'static str>,
    shop: Shop,
    machine_count: usize,
    jobs: Vec<String>,
}

impl Draft {
    /// Refuses sizes that could not be solved.
    pub fn new(name: String, shop: Shop, operations: usize, machines: usize, scenarios: usize) -> anyhow::Result<Self> {
        match LIMITS.excess(shop, operations, machines, scenarios) {
            Some(excess) => anyhow::bail!(excess),
            None => Ok(Self {
                name,
                machines: machines.into(),
                resources: Value::Null,
                start: None,
                shop,
                machine_count: machines,
                jobs: Vec::new(),
            }),
        }
    }

    pub fn machine_ids(&self) -> Vec<String> {
        (1..=self.machine_count).map(|number| format!("M{number}")).collect()
    }

    /// Adds a job that has the next id and these fields.
    pub fn add_job<'a>(&mut self, fields: impl IntoIterator<Item = (&'a str, Value)>) {
        let id = ("id", format!("J{}", self.jobs.len() + 1).into());
        self.jobs.push(Value::from_iter(std::iter::once(id).chain(fields)).to_string());
    }
}

impl fmt::Display for Draft {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (name, shop, machines) = (json!(self.name), json!(self.shop), &self.machines);
        writeln!(out, "{{\n  \"name\": {name},\n  \"shop\": {shop},\n  \"machines\": {machines},")?;
        if !self.resources.is_null() {
            writeln!(out, "  \"resources\": {},", self.resources)?;
        }
        if let Some(start) = self.start {
            writeln!(out, "  \"start\": \"{start}\",\n  \"time_unit\": \"minutes\",")?;
        }
        write!(out, "  \"jobs\": [\n    {}\n  ]\n}}", self.jobs.join(",\n    "))
    }
}

/// A whole number for each scenario, or a plain one if there is just one scenario.
pub fn uniform_duration(range: RangeInclusive<u32>, scenarios: usize, random: &mut Random) -> Value {
    let mut draw = || Value::from(random.random_range(range.clone()));
    if scenarios == 1 { draw() } else { (0..scenarios).map(|_| draw()).collect() }
}
