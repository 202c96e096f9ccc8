//! An instance compiled into flat tables, in the kernel's units, for the general search and the dispatching rule.
//!
//! Each machine counts in its own [`OpenTime`]. Jobs travel between machines in *shop time*, which is that same open
//! time if all machines share one calendar, and the wall clock otherwise. Most plants thus convert a time only where a
//! job is complete. With the features of a [plant](Features::is_plant), shop time is always the wall clock.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::kernel::Kernel;
use super::lanes::lane;
use super::open_time::OpenTime;
use super::option_row::OptionRow;
use super::plant_tables::PlantTables;
use super::setup_table::{Family, SetupTable};
use super::timing::{AlwaysOpen, Timing};
use super::width::Width;
use crate::model::{Calendar, Features, Hold, Instance, NO_MACHINE, Number, Objective, Operation, Setups};

pub struct Tables {
    pub operations: Vec<OperationRow>,
    /// Those of the instance, and then one of its own for each operation that may do without.
    pub machines: Vec<MachineRow>,
    real_machines: usize,
    /// Operation after operation, each by rising machine.
    options: Vec<OptionRow>,
    /// For each option, with the objective's weight. It is empty if that is 0.
    option_costs: Vec<f32>,
    pub plant: Option<PlantTables>,
    /// For each row of [`Kernel::durations`].
    pub mean_durations: Vec<f32>,
    /// The mean of the operations' shortest durations, which is the scale of every move.
    pub typical_duration: f32,
    /// For each job, in shop time. A job without a due date is due at its release.
    pub releases: Vec<f32>,
    pub due_dates: Vec<f32>,
    /// What a unit of setup time and a moved operation add to the cost.
    pub setup_weight: f32,
    pub change_weight: f32,
    pub has_option_costs: bool,
    pub has_own_setups: bool,
    /// `None` is the wall clock.
    shop_clock: Option<OpenTime>,
    /// Whether some machine's clock differs from shop time.
    pub has_several_clocks: bool,
}

#[derive(Clone)]
pub struct OperationRow {
    pub job: usize,
    /// The family that the machine must be set up for, and the one that it is left set up for. They differ for running
    /// work, which needs no setup.
    pub needs_family: Family,
    pub family: Family,
    pub deterioration: f32,
    pub hold: Hold,
    options: Range<u32>,
}

pub struct MachineRow {
    pub setups: SetupTable,
    pub longest_setup: f32,
    /// What it is set up for, and when it is first free by its own clock.
    pub first_family: Family,
    pub first_free: f32,
    /// `None` is shop time.
    clock: Option<Arc<OpenTime>>,
}

impl Tables {
    pub fn new(instance: &Instance, objective: Objective, kernel: &Kernel, probabilities: &[f64]) -> Self {
        let clock_of = |calendar: &Calendar| OpenTime::new(calendar, |time| kernel.time_in_lanes(time));
        let is_plant = Features::of(instance, objective).is_plant();
        let first_calendar = if is_plant { &None } else { &instance.machines[0].calendar };
        let has_several_clocks = instance.machines.iter().any(|machine| machine.calendar != *first_calendar);
        let shop_clock = first_calendar.as_deref().filter(|_| !has_several_clocks).map(clock_of);
        let in_shop_time = |time: f32| shop_clock.as_ref().map_or(time, |clock| clock.of_wall_time(time));

        let mut clocks = HashMap::new();
        let setups = SetupTable::of_each_machine(instance, kernel);
        let machines = instance.machines.iter().zip(setups).map(|(machine, setups)| {
            let clock = machine.calendar.as_ref().filter(|_| has_several_clocks).map(|calendar| {
                Arc::clone(clocks.entry(Arc::as_ptr(calendar)).or_insert_with(|| Arc::new(clock_of(calendar))))
            });
            let first_free = clock.as_ref().map_or(in_shop_time(kernel.now), |clock| clock.of_wall_time(kernel.now));
            let longest_setup = kernel.length_in_lanes(machine.setups.as_ref().map_or(0.0, Setups::longest));
            MachineRow { setups, longest_setup, first_family: Family::of(machine.last_family), first_free, clock }
        });
        let mut machines: Vec<_> = machines.collect();

        let (mut options, mut option_costs) = (Vec::new(), Vec::new());
        let operation_row = |(index, operation): (usize, &Operation)| {
            let first = options.len() as u32;
            options.extend(operation.options.iter().zip(first..).map(|(option, index)| OptionRow {
                machine: option.machine.min(machines.len()) as u32,
                duration: option.duration as u32,
                index,
            }));
            if operation.may_do_without_machine() {
                let (setups, first_family) = (SetupTable::Uniform(0.0), Family::NONE);
                machines.push(MachineRow {
                    setups,
                    longest_setup: 0.0,
                    first_family,
                    first_free: kernel.now,
                    clock: None,
                });
            }
            let costs = operation.options.iter().filter(|_| objective.option_cost > 0.0);
            option_costs.extend(costs.map(|option| kernel.added_cost_in_lanes(objective.option_cost * option.cost)));
            let family = Family::of(instance.family_of(index));
            OperationRow {
                job: operation.job,
                needs_family: if operation.is_running() { Family::NONE } else { family },
                family,
                deterioration: instance.deterioration_of(index) as f32,
                hold: operation.hold,
                options: first..options.len() as u32,
            }
        };
        let operations = instance.operations.iter().enumerate().map(operation_row).collect();

        let mean_duration = |row: usize| {
            let weighted = |(scenario, probability)| probability * f64::from(lane(&kernel.durations[row], scenario));
            probabilities.iter().enumerate().map(weighted).sum::<f64>() as f32
        };
        let due = |job: usize| kernel.job_rates.get(job).map_or(kernel.releases[job], |rates| rates.due);
        let mut tables = Self {
            operations,
            machines,
            real_machines: instance.machines.len(),
            options,
            option_costs,
            plant: None,
            mean_durations: (0..instance.durations.len()).map(mean_duration).collect(),
            typical_duration: 1.0,
            releases: kernel.releases.iter().copied().map(in_shop_time).collect(),
            due_dates: (0..instance.jobs.len()).map(due).map(in_shop_time).collect(),
            setup_weight: kernel.added_cost_in_lanes(objective.setup_time * kernel.time_unit),
            change_weight: kernel.added_cost_in_lanes(instance.change_weight()),
            has_option_costs: objective.option_cost > 0.0,
            has_own_setups: instance.has_own_setups(),
            shop_clock,
            has_several_clocks,
        };
        let total: f32 = (0..instance.operations.len()).map(|operation| tables.shortest_duration(operation)).sum();
        if total > 0.0 {
            tables.typical_duration = (total / instance.operations.len() as f32).max(f32::EPSILON);
        }
        tables.plant = is_plant.then(|| PlantTables::new(instance, objective, kernel, &tables.mean_durations));
        tables
    }

    /// The instance's machine, which may be [`NO_MACHINE`].
    pub fn machine_of(&self, option: OptionRow) -> usize {
        Some(option.machine as usize).filter(|&machine| machine < self.real_machines).unwrap_or(NO_MACHINE)
    }

    /// The reverse of [`Self::machine_of`].
    pub fn row_of_machine(&self, operation: usize, machine: usize) -> usize {
        let own = self.options_of(operation).last().filter(|_| machine == NO_MACHINE);
        own.map_or(machine, |option| option.machine as usize)
    }

    #[inline(always)]
    pub fn cost_of(&self, option: OptionRow) -> f32 {
        if self.has_option_costs { self.option_costs[option.index as usize] } else { 0.0 }
    }

    /// What an operation's own setup adds to the changeover from a family.
    #[inline(always)]
    pub fn own_setup(&self, from: Family, to: Family, option: OptionRow) -> f32 {
        match &self.plant {
            Some(plant) if !to.continues(from) => plant.options[option.index as usize].own_setup,
            _ => 0.0,
        }
    }

    #[inline(always)]
    pub fn options_of(&self, operation: usize) -> &[OptionRow] {
        let Range { start, end } = self.operations[operation].options;
        &self.options[start as usize..end as usize]
    }

    #[inline]
    pub fn options_on(&self, operation: usize, machine: usize) -> &[OptionRow] {
        let options = self.options_of(operation);
        let later = &options[options.partition_point(|option| (option.machine as usize) < machine)..];
        &later[..later.partition_point(|option| option.machine as usize == machine)]
    }

    /// One of [`Self::options_on`].
    #[inline(always)]
    pub fn option_on(&self, operation: usize, machine: usize) -> Option<OptionRow> {
        let options = self.options_of(operation);
        options.binary_search_by_key(&(machine as u32), |option| option.machine).ok().map(|found| options[found])
    }

    /// The mean duration on its fastest machine.
    pub fn shortest_duration(&self, operation: usize) -> f32 {
        let durations = self.options_of(operation).iter().map(|option| self.mean_durations[option.duration as usize]);
        durations.fold(f32::INFINITY, f32::min)
    }

    /// The timing on a machine's own clock, where it is always open.
    #[inline(always)]
    pub fn timing(setup: f32, deterioration: f32) -> Timing<f32, AlwaysOpen> {
        Timing { setup, deterioration, hours: AlwaysOpen }
    }

    /// From shop time to a machine's own clock.
    #[inline(always)]
    pub fn to_machine_time<W: Width>(&self, width: W, machine: usize, time: W::Number) -> W::Number {
        match self.clock_of(machine) {
            Some(clock) => open_time(width, clock, time),
            None => time,
        }
    }

    /// From a machine's own clock to shop time.
    #[inline(always)]
    pub fn to_shop_time<W: Width>(&self, width: W, machine: usize, time: W::Number) -> W::Number {
        match self.clock_of(machine) {
            Some(clock) => wall_time(width, clock, time),
            None => time,
        }
    }

    /// From shop time to the wall clock.
    #[inline(always)]
    pub fn to_wall_time<W: Width>(&self, width: W, time: W::Number) -> W::Number {
        match &self.shop_clock {
            Some(clock) => wall_time(width, clock, time),
            None => time,
        }
    }

    /// When a job is complete by the wall clock, if it is through at `end` in shop time. A job with no work left is
    /// complete at its release, even where that lies in a break.
    #[inline(always)]
    pub fn completion<W: Width>(&self, width: W, kernel: &Kernel, job: usize, end: W::Number) -> W::Number {
        self.to_wall_time(width, end).at_least(width.splat(kernel.releases[job]))
    }

    #[inline(always)]
    fn clock_of(&self, machine: usize) -> Option<&OpenTime> {
        if self.has_several_clocks { self.machines[machine].clock.as_deref() } else { None }
    }
}

/// Both conversions are out of line, since a copy in every hot loop and instruction set is slow to compile.
#[inline(never)]
fn open_time<W: Width>(width: W, clock: &OpenTime, wall_time: W::Number) -> W::Number {
    width.run(
        #[inline(always)]
        || clock.of_wall_time(wall_time),
    )
}

#[inline(never)]
fn wall_time<W: Width>(width: W, clock: &OpenTime, open_time: W::Number) -> W::Number {
    width.run(
        #[inline(always)]
        || clock.to_wall_time(open_time),
    )
}
