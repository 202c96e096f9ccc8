//! The flags that limit what a server accepts.

use std::time::Duration;

use clap::builder::RangedU64ValueParser;

use crate::formats::{LIMITS, Limits};
use crate::http::RequestLimits;

const LONGEST_SECONDS: usize = LIMITS.time_limit_seconds as usize;

#[derive(clap::Args)]
#[command(next_help_heading = "Limits on new requests")]
pub struct LimitFlags {
    /// The largest body, as sent and when unpacked
    #[arg(long, env = "STEADYSHOP_MAX_BODY_MIB", value_name = "MIB")]
    #[arg(default_value_t = 256, value_parser = within(1, 900))]
    max_body_mib: usize,
    /// Numbers, strings, lists and objects in a body
    #[arg(long, env = "STEADYSHOP_MAX_JSON_VALUES", value_name = "N")]
    #[arg(default_value_t = 10_000_000, value_parser = within(1, 100_000_000))]
    max_json_values: usize,
    /// Lists and objects inside one another
    #[arg(long, env = "STEADYSHOP_MAX_NESTING", value_name = "N")]
    #[arg(default_value_t = LIMITS.nesting, value_parser = within(10, LIMITS.nesting))]
    max_nesting: usize,
    /// Machines in an instance
    #[arg(long, env = "STEADYSHOP_MAX_MACHINES", value_name = "N")]
    #[arg(default_value_t = LIMITS.machines, value_parser = within(1, LIMITS.machines))]
    max_machines: usize,
    /// Operations in an instance
    #[arg(long, env = "STEADYSHOP_MAX_OPERATIONS", value_name = "N")]
    #[arg(default_value_t = LIMITS.operations, value_parser = within(1, LIMITS.operations))]
    max_operations: usize,
    /// Listed scenarios in an instance
    #[arg(long, env = "STEADYSHOP_MAX_SCENARIOS", value_name = "N")]
    #[arg(default_value_t = LIMITS.scenarios, value_parser = within(1, LIMITS.scenarios))]
    max_scenarios: usize,
    /// Operations or machines, times scenarios, listed or sampled
    #[arg(long, env = "STEADYSHOP_MAX_SCENARIO_CELLS", value_name = "N")]
    #[arg(default_value_t = LIMITS.scenario_cells, value_parser = within(1, LIMITS.scenario_cells))]
    max_scenario_cells: usize,
    /// Results of one frontier
    #[arg(long, env = "STEADYSHOP_MAX_FRONTIER_POINTS", value_name = "N")]
    #[arg(default_value_t = LIMITS.frontier_points, value_parser = within(1, LIMITS.frontier_points))]
    max_frontier_points: usize,
    /// A shop's events in one request
    #[arg(long, env = "STEADYSHOP_MAX_EVENTS", value_name = "N")]
    #[arg(default_value_t = LIMITS.events, value_parser = within(1, LIMITS.events))]
    max_events: usize,
    /// The longest search, also of a job that gives only iterations
    #[arg(long, env = "STEADYSHOP_MAX_TIME_LIMIT_SECONDS", value_name = "S")]
    #[arg(default_value_t = LONGEST_SECONDS, value_parser = within(1, LONGEST_SECONDS))]
    max_time_limit_seconds: usize,
    /// The longest search of an evaluation, which runs while its caller waits
    #[arg(long, env = "STEADYSHOP_MAX_EVALUATION_SECONDS", value_name = "S")]
    #[arg(default_value_t = 300, value_parser = within(1, LONGEST_SECONDS))]
    max_evaluation_seconds: usize,
    /// How long a connection may take to send a request's headers, or stay idle
    #[arg(long, env = "STEADYSHOP_HEADER_TIMEOUT_SECONDS", value_name = "S")]
    #[arg(default_value_t = 30, value_parser = within(1, LONGEST_SECONDS))]
    header_timeout_seconds: usize,
    /// How long a whole body may take to arrive
    #[arg(long, env = "STEADYSHOP_BODY_TIMEOUT_SECONDS", value_name = "S")]
    #[arg(default_value_t = 120, value_parser = within(1, LONGEST_SECONDS))]
    body_timeout_seconds: usize,
}

fn within(least: usize, most: usize) -> RangedU64ValueParser<usize> {
    (least as u64..=most as u64).into()
}

impl LimitFlags {
    pub fn limits(&self) -> RequestLimits {
        RequestLimits {
            body_mib: self.max_body_mib,
            json_values: self.max_json_values,
            body_timeout: Duration::from_secs(self.body_timeout_seconds as u64),
            header_timeout: Duration::from_secs(self.header_timeout_seconds as u64),
            content: Limits {
                nesting: self.max_nesting,
                machines: self.max_machines,
                operations: self.max_operations,
                scenarios: self.max_scenarios,
                scenario_cells: self.max_scenario_cells,
                frontier_points: self.max_frontier_points,
                events: self.max_events,
                time_limit_seconds: self.max_time_limit_seconds as f64,
                ..LIMITS
            },
            evaluation_seconds: self.max_evaluation_seconds as f64,
        }
    }
}
