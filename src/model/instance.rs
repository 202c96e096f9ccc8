//! The shop, its jobs and their operations. Everything refers to everything else by index.

use std::collections::BTreeMap;
use std::sync::Arc;

use jiff::tz::TimeZone;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::clock::Clock;
use super::duration::{Breakdowns, Duration, Scenario};
use super::intersections::Intersections;
use super::job::{Job, SkippedStep};
use super::machine::Machine;
use super::operation::{MachineOption, Operation, Step};
use super::orders::{Conflict, merge_orders};
use super::previous::Previous;
use super::resource::{Demand, Resource, Unit};
use super::shared_variation::SharedVariation;
use super::wait::{Network, Wait};

/// How jobs move through the machines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub enum Shop {
    /// Each job has its own route, and may revisit a machine.
    #[serde(rename = "job_shop")]
    Job,
    /// All jobs pass the machines in one order, and all machines take the jobs in one order.
    #[serde(rename = "flow_shop")]
    Flow,
    /// Each job is one operation, on any machine.
    #[serde(rename = "parallel")]
    Parallel,
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub shop: Shop,
    pub machines: Vec<Machine>,
    /// Never empty, and the probabilities sum to 1. That of a scenario which running work has ruled out is 0.
    pub scenarios: Vec<Scenario>,
    pub shared_variation: SharedVariation,
    pub jobs: Vec<Job>,
    /// Job after job, each in route order. Skipped steps are not here: see [`Job::skipped`].
    pub operations: Vec<Operation>,
    /// Options that take the same time share an entry, so that identical machines cost no memory.
    pub durations: Vec<Duration>,
    /// The first is empty, and stands for all options that take nothing but a machine.
    pub demands: Vec<Demand>,
    pub resources: Vec<Resource>,
    /// Resource after resource.
    pub units: Vec<Unit>,
    pub intersections: Intersections,
    /// `None` where each job is a chain.
    pub network: Option<Network>,
    pub clock: Option<Clock>,
    /// These two are only for people: the length of its unit, if it names one, and the name of each family.
    pub seconds_per_unit: Option<f64>,
    pub families: Vec<String>,
    /// The zone in which people see times. Without one they see the offset of the clock's start.
    pub time_zone: Option<TimeZone>,
    /// In a replan, the present time. The instance then holds only the work that is left, and none is released earlier.
    pub now: Option<f64>,
    pub previous: Option<Previous>,
    /// What was read, but may not do what its writer meant.
    pub warnings: Vec<String>,
}

impl Instance {
    /// An instance without jobs. `odds` are scaled to sum to 1.
    pub fn new(shop: Shop, machines: Vec<Machine>, odds: &[f64]) -> Self {
        let total: f64 = odds.iter().sum();
        let scenarios = odds.iter().map(|odds| Scenario { probability: odds / total }).collect();
        Self {
            shop,
            machines,
            scenarios,
            shared_variation: SharedVariation::default(),
            jobs: Vec::new(),
            operations: Vec::new(),
            durations: Vec::new(),
            demands: vec![Demand::default()],
            resources: Vec::new(),
            units: Vec::new(),
            intersections: Intersections::default(),
            network: None,
            clock: None,
            seconds_per_unit: None,
            families: Vec::new(),
            time_zone: None,
            now: None,
            previous: None,
            warnings: Vec::new(),
        }
    }

    /// The steps form a chain, unless [`Self::connect`] is called once all jobs are there.
    pub fn add_job(&mut self, mut job: Job, route: Vec<Step>) {
        let first = self.operations.len();
        for step in route {
            if self.skips(&step) {
                let (Operation { id, notes, .. }, machine) = (step.operation, step.options[0].1[0].machine);
                let wait = Wait::after((first..self.operations.len()).next_back());
                job.skipped.push(SkippedStep { id, machine, wait, notes });
                continue;
            }
            let mut options = Vec::new();
            for (duration, sharing) in
                step.options.into_iter().flat_map(|option| self.interrupt(option)).collect::<Vec<_>>()
            {
                let duration = self.add_duration(duration);
                options.extend(sharing.into_iter().map(|option| MachineOption { duration, ..option }));
            }
            options.sort_by_key(|option| option.machine);
            self.operations.push(Operation { job: self.jobs.len(), options, ..step.operation });
        }
        job.operations = first..self.operations.len();
        self.jobs.push(job);
    }

    /// Whether a step has neither work nor a setup of its own.
    pub fn skips(&self, step: &Step) -> bool {
        let has_no_setup = |option: &MachineOption| self.demands[option.demand].setup == 0.0;
        step.options.iter().all(|(duration, options)| duration.is_skip() && options.iter().all(has_no_setup))
    }

    /// Gives its index in [`Self::durations`].
    pub fn add_duration(&mut self, duration: Duration) -> usize {
        self.durations.push(duration);
        self.durations.len() - 1
    }

    /// Gives each of an operation's machines its own entries in the durations, as a factor for each machine needs.
    pub fn split_durations_by_machine(&mut self) {
        let shared = std::mem::take(&mut self.durations);
        for there in self.operations.iter_mut().flat_map(|own| own.options.chunk_by_mut(|a, b| a.machine == b.machine))
        {
            let mut rows = BTreeMap::new();
            for option in there {
                option.duration = *rows.entry(option.duration).or_insert_with(|| {
                    self.durations.push(shared[option.duration].clone());
                    self.durations.len() - 1
                });
            }
        }
        for row in self.machines.iter_mut().filter_map(|machine| machine.repair.as_mut()) {
            self.durations.push(shared[*row].clone());
            *row = self.durations.len() - 1;
        }
    }

    /// The indices of the listed scenarios that running work has not ruled out.
    pub fn possible_scenarios(&self) -> impl Iterator<Item = usize> {
        (0..self.scenarios.len()).filter(|&scenario| self.scenarios[scenario].probability > 0.0)
    }

    /// Splits options by how their machines break down.
    fn interrupt(&self, (work, options): (Duration, Vec<MachineOption>)) -> Vec<(Duration, Vec<MachineOption>)> {
        let mut groups = BTreeMap::new();
        for option in options {
            let breakdowns = self.breakdowns_of(option.machine);
            groups
                .entry(breakdowns.map(Arc::as_ptr))
                .or_insert_with(|| (work.clone().on(breakdowns), Vec::new()))
                .1
                .push(option);
        }
        let mut groups: Vec<_> = groups.into_values().collect();
        groups.sort_by_key(|(_, options)| options[0].machine);
        groups
    }

    /// Machines that the instance does not list yet never break down, and nor does work without one.
    pub fn breakdowns_of(&self, machine: usize) -> Option<&Arc<Breakdowns>> {
        self.machines.get(machine)?.breakdowns.as_ref()
    }

    /// `None` for [`super::NO_MACHINE`].
    pub fn machine_id(&self, machine: usize) -> Option<&str> {
        self.machines.get(machine).map(|machine| &*machine.id)
    }

    pub fn mean_duration(&self, row: usize) -> f64 {
        self.durations[row].mean(&self.scenarios)
    }

    pub fn deteriorates(&self) -> bool {
        self.jobs.iter().any(|job| job.deterioration > 0.0)
    }

    /// The most by which deterioration can multiply a time, as a power of ten: all operations in one chain.
    pub fn digits_of_growth(&self) -> f64 {
        self.jobs.iter().map(|job| job.operations.len() as f64 * job.deterioration.ln_1p()).sum::<f64>()
            * std::f64::consts::LOG10_E
    }

    pub fn has_due_dates(&self) -> bool {
        self.jobs.iter().any(|job| job.due.is_some())
    }

    pub fn has_setups(&self) -> bool {
        self.machines.iter().any(|machine| machine.setups.is_some()) || self.has_own_setups()
    }

    pub fn has_calendars(&self) -> bool {
        self.machines.iter().any(|machine| machine.calendar.is_some())
            || self.units.iter().any(|unit| unit.calendar.is_some())
    }

    pub fn has_holds(&self) -> bool {
        self.operations.iter().any(Operation::is_held)
    }

    pub fn has_timed_pins(&self) -> bool {
        self.operations.iter().any(|operation| operation.pinned_at.is_some())
    }

    /// What each operation that leaves its place in the previous plan adds to the cost.
    pub fn change_weight(&self) -> f64 {
        self.previous.as_ref().map_or(0.0, |previous| previous.change_weight)
    }

    #[inline]
    pub fn family_of(&self, operation: usize) -> Option<usize> {
        self.operations[operation].family.or(self.job_of(operation).family)
    }

    /// The machine's changeover before an operation, after `previous` or as the machine's first.
    #[inline]
    pub fn setup_before(&self, operation: usize, machine: usize, previous: Option<usize>) -> f64 {
        if self.machines.get(machine).is_none_or(|own| own.setups.is_none()) || self.operations[operation].is_running()
        {
            return 0.0;
        }
        self.changeover(machine, self.set_up_for(machine, previous), self.family_of(operation))
    }

    /// A machine's changeover between two families.
    #[inline]
    pub fn changeover(&self, machine: usize, from: Option<usize>, to: Option<usize>) -> f64 {
        let setups = self.machines.get(machine).and_then(|machine| machine.setups.as_ref());
        setups.zip(from.zip(to)).map_or(0.0, |(setups, (from, to))| setups.between(from, to))
    }

    /// What the option's own setup adds to [`Self::setup_before`].
    pub fn own_setup_before(&self, operation: usize, option: MachineOption, previous: Option<usize>) -> f64 {
        self.own_setup(option.demand, self.set_up_for(option.machine, previous), self.family_of(operation))
    }

    /// It is left out within a family.
    #[inline]
    pub fn own_setup(&self, demand: usize, from: Option<usize>, to: Option<usize>) -> f64 {
        if demand == 0 || (to.is_some() && to == from) { 0.0 } else { self.demands[demand].setup }
    }

    /// Whether either of the two takes time.
    pub fn has_setup_before(&self, operation: usize, option: MachineOption, previous: Option<usize>) -> bool {
        self.setup_before(operation, option.machine, previous) + self.own_setup_before(operation, option, previous)
            > 0.0
    }

    #[inline]
    fn set_up_for(&self, machine: usize, previous: Option<usize>) -> Option<usize> {
        previous.map_or_else(|| self.machines.get(machine)?.last_family, |previous| self.family_of(previous))
    }

    /// What remains of a running operation has deteriorated already.
    pub fn deterioration_of(&self, operation: usize) -> f64 {
        if self.operations[operation].is_running() { 0.0 } else { self.job_of(operation).deterioration }
    }

    pub fn needs_sampling(&self) -> bool {
        self.shared_variation.is_some() || !self.durations.iter().all(Duration::is_given)
    }

    /// Whether any duration can turn out in more than one way.
    pub fn is_uncertain(&self) -> bool {
        self.scenarios.len() > 1 || self.needs_sampling()
    }

    pub fn has_intervals(&self) -> bool {
        self.durations.iter().any(Duration::is_interval)
    }

    /// An order of the machines that every job's route keeps to, as a flow shop needs. A conflict's sequence is a job.
    pub fn common_route(&self) -> Result<Vec<usize>, Conflict> {
        let route = |job: &Job| {
            job.operations.clone().map(|operation| self.operations[operation].options[0].machine).collect::<Vec<_>>()
        };
        merge_orders(self.machines.len(), self.jobs.iter().map(route))
    }

    /// Operations as the caller counts them: with the skipped and the finished ones.
    pub fn step_count(&self) -> usize {
        self.operations.len() + self.jobs.iter().map(|job| job.skipped.len() + job.finished.len()).sum::<usize>()
    }

    pub fn job_of(&self, operation: usize) -> &Job {
        &self.jobs[self.operations[operation].job]
    }

    /// Whether any operation has a choice of machines.
    pub fn is_flexible(&self) -> bool {
        self.operations.iter().any(|operation| operation.options.len() > 1)
    }

    /// RFC 3339, in the offset of the clock's start. `None` without a clock.
    pub fn date_of(&self, time: f64) -> Option<String> {
        self.clock?.date_of(time)
    }

    /// The clock, with the zone in which people see its times.
    pub fn wall_clock(&self) -> Option<(Clock, TimeZone)> {
        self.clock.map(|clock| (clock, self.time_zone.clone().unwrap_or(TimeZone::fixed(clock.offset))))
    }

    /// How messages name an operation.
    pub fn describe(&self, operation: usize) -> String {
        format!("job \"{}\" operation \"{}\"", self.job_of(operation).id, self.operations[operation].id)
    }
}
