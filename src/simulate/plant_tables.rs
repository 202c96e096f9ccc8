//! What the plant's timing rule needs of an instance, in the kernel's units.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::breaks::Breaks;
use super::kernel::Kernel;
use super::option_row::OptionRow;
use crate::model::{
    During, Instance, LastPieces, Link, MachineOption, Need, Objective, OpenHours, Operation, Pause, Wait, list_order,
};

/// An option has hours for at most this many combinations of its units' tiers. Further needs count with their fewest
/// hours.
const MOST_COMBINATIONS: usize = 64;
/// A unit of time by which a pin is late costs this many times as much as one by which all jobs are.
const PIN_PRECEDENCE: f32 = 1000.0;

/// `None` is always open.
pub type LaneHours = Option<Arc<Breaks>>;

pub struct PlantTables {
    pub operations: Vec<PlantOperation>,
    /// As [`OptionRow::index`] counts them.
    pub options: Vec<PlantOption>,
    /// For each job. Its `release` includes the job's.
    pub completions: Vec<Wait<f32>>,
    /// Those of the instance. Work without a machine has no entry.
    pub machines: Vec<PlantMachine>,
    /// For each row of the durations, the value that choices are made on: the mean, or the only scenario's.
    pub planned_durations: Vec<f32>,
    /// The running and then the frozen operations, with which every list begins.
    pub fixed: Vec<usize>,
    pub has_needs: bool,
    pub holds_back: bool,
    /// What a unit of time costs by which a pin is late.
    pub pin_weight: f32,
}

pub struct PlantOperation {
    /// Its `release` includes the job's.
    pub wait: Wait<f32>,
    /// The operations and the jobs' completions that wait for it, each with its link.
    pub successors: Vec<(usize, Link<f32>)>,
    pub completes: Vec<(usize, Link<f32>)>,
    /// The longest path of planned durations and lags from its end to a completion.
    pub tail: f32,
    pub pause: Pause,
    pub transfer: f32,
    pub done: f32,
    pub pinned_at: Option<f32>,
    pub is_running: bool,
}

pub struct PlantOption {
    /// Its place among its operation's options on its machine.
    pub choice: usize,
    pub own_setup: f32,
    pub mean_duration: f32,
    pub staffing: Arc<Staffing>,
}

/// What an option needs, and the hours that follow from the units it gets. Many options share one.
pub struct Staffing {
    pub needs: Vec<NeedRow>,
    /// For each combination of tiers: the hours of the setup, and of the work.
    pub hours: Vec<[LaneHours; 2]>,
    /// A bit for each resource that it needs. Resources may share a bit.
    pub resource_bits: u64,
}

pub struct NeedRow {
    pub need: Need,
    /// All units of its resource.
    pub units: Range<usize>,
    /// The tiers that it may use: the unit after the last of each, and its hours.
    pub tiers: Vec<(usize, LaneHours)>,
    /// What one tier more adds to the index of a combination.
    pub stride: usize,
}

pub struct PlantMachine {
    /// A row of the durations.
    pub repair: Option<usize>,
    pub setup_remaining: f32,
    pub hours: LaneHours,
}

/// Compiles each calendar and each staffing once.
struct Compiler<'a> {
    instance: &'a Instance,
    kernel: &'a Kernel,
    breaks: HashMap<usize, Arc<Breaks>>,
    /// By the address of the machine's calendar, the demand, and the usable units.
    staffings: HashMap<(usize, usize, Vec<usize>), Arc<Staffing>>,
}

impl PlantTables {
    pub fn new(instance: &Instance, objective: Objective, kernel: &Kernel, scenario_means: &[f32]) -> Self {
        let mut compiler = Compiler { instance, kernel, breaks: HashMap::new(), staffings: HashMap::new() };
        let true_means: Vec<_> =
            (0..instance.durations.len()).map(|row| kernel.length_in_lanes(instance.mean_duration(row))).collect();
        let mut planned_durations =
            if kernel.scenario_count == 1 { scenario_means.to_vec() } else { true_means.clone() };
        let mut options = Vec::new();
        for (index, operation) in instance.operations.iter().enumerate() {
            // The kernel's durations include what deterioration adds for the time before its origin.
            let aged = -kernel.time_in_lanes(0.0) * instance.deterioration_of(index) as f32;
            for (choice, &option) in operation.choices() {
                let mean_duration = true_means[option.duration];
                if kernel.scenario_count > 1 {
                    planned_durations[option.duration] = mean_duration + aged;
                }
                let own_setup = kernel.length_in_lanes(instance.demands[option.demand].setup);
                options.push(PlantOption {
                    choice,
                    own_setup,
                    mean_duration,
                    staffing: compiler.staffing(index, option),
                });
            }
        }
        let machines = instance.machines.iter().map(|machine| PlantMachine {
            repair: machine.repair,
            setup_remaining: kernel.length_in_lanes(machine.setup_remaining),
            hours: compiler.hours(&machine.calendar),
        });
        let of_jobs: f32 = kernel
            .job_rates
            .iter()
            .map(|rates| rates.completion + rates.tardiness + rates.earliness + rates.late)
            .sum();
        let order = list_order(instance, (0..instance.operations.len()).collect());
        let mut tables = Self {
            machines: machines.collect(),
            operations: instance
                .operations
                .iter()
                .enumerate()
                .map(|(index, operation)| compiler.operation(index, operation))
                .collect(),
            options,
            completions: (0..instance.jobs.len())
                .map(|job| compiler.wait(&instance.completion_wait(job), job))
                .collect(),
            planned_durations,
            fixed: order.iter().copied().take_while(|&operation| instance.operations[operation].is_fixed()).collect(),
            has_needs: instance.has_needs(),
            holds_back: objective.holds_back,
            pin_weight: PIN_PRECEDENCE * (kernel.makespan_weight + of_jobs).max(1.0),
        };
        tables.link_forwards(instance, &order);
        tables
    }

    #[inline]
    pub fn needs_resources(&self, option: OptionRow) -> bool {
        self.options[option.index as usize].staffing.resource_bits != 0
    }

    fn link_forwards(&mut self, instance: &Instance, order: &[usize]) {
        for (job, completion) in self.completions.iter().enumerate() {
            for &link in &completion.links {
                let earlier = &mut self.operations[link.from];
                earlier.completes.push((job, link));
                earlier.tail = earlier.tail.max(link.lag);
            }
        }
        for &operation in order.iter().rev() {
            let durations =
                instance.operations[operation].options.iter().map(|option| self.planned_durations[option.duration]);
            let (duration, tail) = (durations.fold(f32::INFINITY, f32::min), self.operations[operation].tail);
            for link in self.operations[operation].wait.links.clone() {
                let earlier = &mut self.operations[link.from];
                earlier.successors.push((operation, link));
                let share = if link.overlaps { earlier.transfer } else { 1.0 };
                earlier.tail = earlier.tail.max(link.lag + share * duration + tail);
            }
        }
    }
}

impl Compiler<'_> {
    fn operation(&self, index: usize, operation: &Operation) -> PlantOperation {
        PlantOperation {
            wait: self.wait(&self.instance.start_wait(index), operation.job),
            successors: Vec::new(),
            completes: Vec::new(),
            tail: 0.0,
            pause: operation.pause,
            transfer: operation.transfer as f32,
            done: self.kernel.length_in_lanes(operation.done),
            pinned_at: operation.pinned_at.map(|time| self.kernel.time_in_lanes(time)),
            is_running: operation.is_running(),
        }
    }

    fn wait(&self, wait: &Wait, job: usize) -> Wait<f32> {
        let kernel = self.kernel;
        let link = |&Link { from, lag, overlaps }: &Link| Link { from, lag: kernel.length_in_lanes(lag), overlaps };
        let last_pieces =
            |last: LastPieces| LastPieces { arrive: kernel.time_in_lanes(last.arrive), share: last.share as f32 };
        Wait {
            release: kernel.time_in_lanes(wait.release).max(kernel.releases[job]),
            links: wait.links.iter().map(link).collect(),
            last_pieces: wait.last_pieces.map(last_pieces),
        }
    }

    fn hours(&mut self, hours: &OpenHours) -> LaneHours {
        let (calendar, kernel) = (hours.as_ref()?, self.kernel);
        let compile = || Arc::new(Breaks::new(calendar, |time| kernel.time_in_lanes(time)));
        Some(Arc::clone(self.breaks.entry(Arc::as_ptr(calendar).addr()).or_insert_with(compile)))
    }

    fn staffing(&mut self, operation: usize, option: MachineOption) -> Arc<Staffing> {
        let usable = self.instance.usable_units(operation, option).expect("options are checked when they are read");
        let calendar = self.instance.machines.get(option.machine).and_then(|machine| machine.calendar.as_ref());
        let key = (calendar.map_or(0, |calendar| Arc::as_ptr(calendar).addr()), option.demand, usable);
        if let Some(known) = self.staffings.get(&key) {
            return Arc::clone(known);
        }
        let staffing = Arc::new(self.new_staffing(option, &key.2));
        self.staffings.insert(key, Arc::clone(&staffing));
        staffing
    }

    fn new_staffing(&mut self, option: MachineOption, usable: &[usize]) -> Staffing {
        let (instance, mut needs, mut combinations) = (self.instance, Vec::new(), 1);
        for (&need, &usable) in instance.demands[option.demand].needs.iter().zip(usable) {
            let units = instance.resources[need.resource].units.clone();
            let ends = instance.tiers_of(need.resource).take_while(|&count| count < usable).chain([usable]);
            let tiers: Vec<_> = ends
                .map(|count| (units.start + count, self.hours(&instance.units[units.start + count - 1].calendar)))
                .collect();
            let stride = if combinations * tiers.len() <= MOST_COMBINATIONS { combinations } else { 0 };
            combinations = combinations.max(stride * tiers.len());
            needs.push(NeedRow { need, units, tiers, stride });
        }
        let hours_in = |combination: usize| {
            [During::covers_setup, During::covers_work].map(|covers| {
                let last_unit = |row: &NeedRow| {
                    let tier =
                        combination.checked_div(row.stride).map_or(row.tiers.len() - 1, |tier| tier % row.tiers.len());
                    row.tiers[tier].0 - 1
                };
                let units = needs.iter().filter(|row| covers(row.need.during(0, true))).map(last_unit);
                self.hours(&instance.joint_hours(option.machine, units).expect("usable units are open together"))
            })
        };
        let hours = (0..combinations).map(hours_in).collect();
        let resource_bits = needs.iter().fold(0, |bits, row| bits | 1 << (row.need.resource % 64));
        Staffing { needs, hours, resource_bits }
    }
}
