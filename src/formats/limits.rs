//! Ceilings on what one request may ask for. They are checked before anything of that size is allocated.
//!
//! A server may hold new requests to lower ones. What is stored is always read against [`LIMITS`].

use crate::model::Shop;
use crate::solve::FRONTIER_POINTS;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub machines: usize,
    pub operations: usize,
    pub scenarios: usize,
    pub search_samples: u64,
    pub validation_samples: u64,
    /// Operations × scenarios, and machines × scenarios: the tables that a search keeps.
    pub scenario_cells: usize,
    /// Jobs × machines in a parallel shop, where each job may go to any machine.
    pub machine_choices: usize,
    /// Options of all operations, with groups and parts written out.
    pub options: usize,
    pub resources: usize,
    /// Units of one resource, and of all.
    pub capacity: u64,
    pub units: usize,
    /// Entries in one list of `needs`.
    pub needs: usize,
    /// The units that all operations hold, which a result lists.
    pub units_held: usize,
    /// Pairs of an operation and a predecessor.
    pub links: usize,
    /// Closed windows in all calendars that differ, and as many again in their intersections.
    pub breaks: usize,
    pub quantity: f64,
    /// Bytes of `name` and `meta` that the rows of a result repeat.
    pub repeated_bytes: usize,
    pub frontier_points: usize,
    /// A shop's events in one request.
    pub events: usize,
    pub threads: u64,
    pub time_limit_seconds: f64,
    pub iterations: u64,
    pub time: f64,
    pub weight: f64,
    pub option_cost: f64,
    /// Of [`crate::model::Instance::digits_of_growth`]. Squared costs then stay finite for every plan.
    pub digits_of_growth: f64,
    /// Characters in an id, a name or a label.
    pub text_length: usize,
    pub url_length: usize,
    /// Lists and objects inside one another.
    pub nesting: usize,
    /// Faults and warnings that are listed one by one. The rest are counted.
    pub faults: usize,
    pub warnings: usize,
}

pub const LIMITS: Limits = Limits {
    machines: 10_000,
    operations: 100_000,
    scenarios: 10_000,
    search_samples: 100_000,
    validation_samples: 1_000_000,
    scenario_cells: 20_000_000,
    machine_choices: 5_000_000,
    options: 10_000_000,
    resources: 10_000,
    capacity: 1000,
    units: 100_000,
    needs: 100,
    units_held: 2_000_000,
    links: 2_000_000,
    breaks: 5_000_000,
    quantity: 1e9,
    repeated_bytes: 100_000_000,
    frontier_points: FRONTIER_POINTS,
    events: 10_000,
    threads: 256,
    time_limit_seconds: 86_400.0,
    iterations: 1_000_000_000_000,
    time: 1e12,
    weight: 1e9,
    option_cost: 1e12,
    digits_of_growth: 100.0,
    text_length: 200,
    url_length: 2000,
    nesting: 64,
    faults: 100,
    warnings: 20,
};

impl Limits {
    /// Why an instance of this size is too large, if it is.
    pub fn excess(&self, shop: Shop, operations: usize, machines: usize, scenarios: usize) -> Option<String> {
        let choices = if shop == Shop::Parallel { operations.saturating_mul(machines) } else { 0 };
        over(machines, self.machines, "machines")
            .or_else(|| over(operations, self.operations, "operations"))
            .or_else(|| over(scenarios, self.scenarios, "scenarios"))
            .or_else(|| over(operations * scenarios, self.scenario_cells, "pairs of operation and scenario"))
            .or_else(|| over(machines * scenarios, self.scenario_cells, "pairs of machine and scenario"))
            .or_else(|| over(choices, self.machine_choices, "pairs of job and machine"))
    }
}

/// The complaint about more than `most` of something.
pub fn over(count: usize, most: usize, what: &str) -> Option<String> {
    (count > most).then(|| format!("{count} {what} are over the limit of {most}; use fewer"))
}
