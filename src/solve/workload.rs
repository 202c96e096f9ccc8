//! Estimates the work around a search, so that it fits the time limit too. No clock has a say, so that one request
//! always gets the same samples.

use std::time::Duration;

use crate::model::{Execution, Instance, Model, Sampling};
use crate::simulate::{Dispatch, Purpose, Scenarios};

/// The time to write, check and print one row of a schedule. This and the next four come from a profile of a plant of
/// 8,000 jobs with 64 scenarios, since only in large shops does the report take a share of the time limit.
const ROW_NANOSECONDS: f64 = 3500.0;
/// The time to replay one operation in one scenario, and what the look-ups in a calendar add to it.
const REPLAY_NANOSECONDS: f64 = 20.0;
const CALENDAR_NANOSECONDS: f64 = 25.0;
/// The time to add one operation in one scenario to the quantiles and the criticalities.
const STATISTICS_NANOSECONDS: f64 = 40.0;
/// The time to put one operation of one scenario into the search's tables and bounds.
const TABLE_NANOSECONDS: f64 = 40.0;
/// What a scenario takes whatever its size: its buffers, and its place in the sorted costs.
const SCENARIO_NANOSECONDS: f64 = 600.0;
/// Even the shortest search replays this many plans: the first, the baseline and the last.
const FEWEST_REPLAYS: f64 = 3.0;

/// The most of a time limit that goes to drawing and playing the samples.
const SAMPLES_SHARE: f64 = 0.45;
/// Samples that take less are never cut, so that small requests give the same figures at any limit.
const LEAST_CUT: Duration = Duration::from_millis(250);
/// A shorter limit cuts them no further, since starting a job takes about as long.
const SHORTEST_LIMIT: Duration = Duration::from_millis(200);
/// No sample is cut below these sizes.
const FEWEST_SCENARIOS: usize = 1;
const FEWEST_FRESH: usize = 4;
/// Two executions are told apart on at most this many scenarios.
const MOST_CHOICE_SCENARIOS: usize = 200;

pub struct Workload<'a> {
    instance: &'a Instance,
    executions: &'static [Execution],
    /// A machine takes about as long as a step, since each has its own figures in each scenario.
    steps: f64,
    /// In nanoseconds for one scenario: of a fixed order, and of all executions together.
    replay: f64,
    runs: f64,
}

impl<'a> Workload<'a> {
    pub fn new(instance: &'a Instance, model: &Model) -> Self {
        let (steps, executions) =
            ((instance.step_count() + instance.machines.len()) as f64, model.executions(instance));
        let replay = steps * (REPLAY_NANOSECONDS + if instance.has_calendars() { CALENDAR_NANOSECONDS } else { 0.0 });
        let run = |execution: &Execution| match execution {
            Execution::FixedOrder => replay,
            Execution::Dispatch => Dispatch::nanoseconds(instance),
        };
        Self { instance, executions, steps, replay, runs: executions.iter().map(run).sum() }
    }

    /// The largest samples, up to those wanted, that leave time for a search. The fresh one is cut first.
    pub fn fit(&self, wanted: Sampling, time_limit: Duration) -> Sampling {
        let [search, fresh] =
            [self.for_search(wanted), self.for_fresh(wanted) + self.for_report(wanted.validation, true)];
        let allowed = SAMPLES_SHARE * time_limit.max(SHORTEST_LIMIT).as_nanos() as f64;
        if search + fresh <= allowed.max(LEAST_CUT.as_nanos() as f64) {
            return wanted;
        }
        let cut =
            |count: usize, share: f64, fewest: usize| ((count as f64 * share.min(1.0)) as usize).max(fewest).min(count);
        let to_search = search.min((allowed / 2.0).max(allowed - fresh));
        Sampling {
            scenarios: cut(wanted.scenarios, to_search / search, FEWEST_SCENARIOS),
            validation: cut(wanted.validation, (allowed - to_search) / fresh, FEWEST_FRESH),
            ..wanted
        }
    }

    /// The sizes with which a job that has been cancelled ends soon.
    pub fn in_haste(&self, wanted: Sampling) -> Sampling {
        self.fit(wanted, LEAST_CUT)
    }

    /// How many scenarios can be drawn, played and summed up in this time.
    pub fn draws_within(&self, time: Duration, most: usize) -> usize {
        let draws = Scenarios::draw_nanoseconds(self.instance, most, Purpose::Validation);
        ((time.as_nanos() as f64 / (draws + self.for_report(1, false))) as usize).min(most)
    }

    /// The size of the sample on which two executions are told apart.
    pub fn choice_scenarios(&self, validation: usize) -> usize {
        if self.executions.len() > 1 { validation.div_ceil(2).min(MOST_CHOICE_SCENARIOS) } else { 0 }
    }

    /// How long it takes to write up this many solutions.
    pub fn time_to_report(&self, sampling: Option<Sampling>, solutions: usize) -> Duration {
        let scenarios = sampling.map_or(self.instance.scenarios.len(), |sampling| sampling.validation);
        let rows = self.executions.len() as f64 * self.steps * ROW_NANOSECONDS;
        Duration::from_nanos(((self.for_report(scenarios, sampling.is_some()) + rows) * solutions as f64) as u64)
    }

    /// What follows a search besides the report: the replay of its last plan, the fresh sample, and the baseline's
    /// runs.
    pub fn time_to_conclude(&self, sampling: Option<Sampling>) -> Duration {
        let scenarios = sampling.map_or(self.instance.scenarios.len(), |sampling| sampling.scenarios);
        Duration::from_nanos((scenarios as f64 * self.replay + sampling.map_or(0.0, |own| self.for_fresh(own))) as u64)
    }

    fn for_search(&self, Sampling { scenarios, .. }: Sampling) -> f64 {
        let draws = Scenarios::draw_nanoseconds(self.instance, scenarios, Purpose::Search);
        scenarios as f64 * (draws + self.steps * TABLE_NANOSECONDS + FEWEST_REPLAYS * self.runs + SCENARIO_NANOSECONDS)
    }

    fn for_fresh(&self, Sampling { validation, .. }: Sampling) -> f64 {
        let draws = Scenarios::draw_nanoseconds(self.instance, validation, Purpose::Validation);
        (validation + self.choice_scenarios(validation)) as f64 * draws + validation as f64 * self.replay
    }

    fn for_report(&self, scenarios: usize, is_sampled: bool) -> f64 {
        let statistics = self.executions.len() as f64 * (self.steps * STATISTICS_NANOSECONDS + SCENARIO_NANOSECONDS);
        let to_choose = if is_sampled { self.choice_scenarios(scenarios) } else { 0 };
        scenarios as f64 * statistics + (scenarios + to_choose) as f64 * self.runs
    }
}

/// The least time in which a policy can be played in all listed scenarios, once to value it and once to report on it.
pub fn time_to_dispatch(instance: &Instance) -> Duration {
    Duration::from_nanos((2.0 * instance.possible_scenarios().count() as f64 * Dispatch::nanoseconds(instance)) as u64)
}
