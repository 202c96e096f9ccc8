//! Plays a *list*: all operations with their options, in an order in which none comes before what it waits for.
//!
//! Each operation goes to the end of its machine's sequence, and takes the units that suit it then. That choice is made
//! on planned durations, so it is the same in every scenario, and the scenarios follow in lanes.

mod hold_back;
mod scenarios;
mod units;

use std::ops::Range;

use self::units::Units;
use super::breaks::Breaks;
use super::kernel::Kernel;
use super::lanes::Lanes;
use super::option_row::OptionRow;
use super::plant_tables::{PlantOperation, PlantTables};
use super::plant_timing::{Earlier, PlantStep, PlantTiming, Times, UnitHold, first_free, job_ready};
use super::tables::{OperationRow, Tables};
use super::timing::Timing;
use crate::model::{Instance, Plan, Tally, moved};

/// A pin that starts within this share after its time is punctual: a sum in 32 bits is off by up to about that much.
const PIN_ROUNDING: f32 = 1e-6;

/// An entry of a list.
#[derive(Clone, Copy)]
pub struct Slot {
    pub operation: u32,
    pub option: OptionRow,
    /// About when it takes place, in shop time. It never falls along a route or a machine.
    pub time: f32,
}

/// Where the machines and the units stand after some part of a list.
#[derive(Clone, Default)]
pub struct Checkpoint {
    last_on: Vec<Option<u32>>,
    units: Units,
    /// How many entries of [`Player::holds`] are final.
    hold_count: usize,
    /// That of setups, options and late pins.
    plan_cost: f32,
}

/// How an operation was last placed.
#[derive(Clone)]
struct Placing<'a> {
    option: OptionRow,
    timing: PlantTiming<f32, Option<&'a Breaks>>,
    on_machine: Option<u32>,
    holds: Range<u32>,
}

pub struct Player<'a> {
    instance: &'a Instance,
    kernel: &'a Kernel,
    tables: &'a Tables,
    pub plant: &'a PlantTables,
    state: Checkpoint,
    /// For each operation. Only those that have been placed are up to date.
    placings: Vec<Placing<'a>>,
    planned: Vec<Times<f32>>,
    /// Operation after operation, a block at a time. It is empty where only planned durations are played.
    in_lanes: Vec<Times<Lanes>>,
    holds: Vec<UnitHold>,
    /// The places in [`Checkpoint::units`] of the units that the last prepared operation would take.
    picks: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Planned<'a>(&'a PlantTables, &'a [Times<f32>]);

impl Earlier<f32> for Planned<'_> {
    #[inline(always)]
    fn times(self, operation: usize) -> Times<f32> {
        self.1[operation]
    }

    #[inline(always)]
    fn transfer(self, operation: usize) -> f32 {
        self.0.operations[operation].transfer
    }
}

impl<'a> Player<'a> {
    /// It plays only planned durations. `tables` must be those of a plant.
    pub fn new(instance: &'a Instance, kernel: &'a Kernel, tables: &'a Tables) -> Self {
        let plant = tables.plant.as_ref().expect("lists are played only in plants");
        let unplaced = |(operation, row): (&PlantOperation, &OperationRow)| Placing {
            option: OptionRow::default(),
            timing: PlantTiming {
                work: Timing { setup: 0.0, deterioration: row.deterioration, hours: None },
                setup_hours: None,
                setup_waits_for_job: false,
                pause: operation.pause,
                mean_duration: 0.0,
                not_before: operation.pinned_at.unwrap_or(0.0),
                transfer: operation.transfer,
                is_running: operation.is_running,
                done: operation.done,
            },
            on_machine: None,
            holds: 0..0,
        };
        let mut player = Self {
            instance,
            kernel,
            tables,
            plant,
            state: Checkpoint::default(),
            placings: plant.operations.iter().zip(&tables.operations).map(unplaced).collect(),
            planned: vec![Times::default(); plant.operations.len()],
            in_lanes: Vec::new(),
            holds: Vec::new(),
            picks: Vec::new(),
        };
        player.restart();
        player
    }

    /// Goes back to before the first operation.
    pub fn restart(&mut self) {
        self.state.last_on.clear();
        self.state.last_on.resize(self.tables.machines.len(), None);
        self.state.units.reset(if self.plant.has_needs { self.instance.units.len() } else { 0 });
        (self.state.hold_count, self.state.plan_cost) = (0, 0.0);
    }

    pub fn save(&self, checkpoint: &mut Checkpoint) {
        checkpoint.copy_from(&self.state);
    }

    /// The operations before the checkpoint must not have been placed again since.
    pub fn resume(&mut self, checkpoint: &Checkpoint) {
        self.state.copy_from(checkpoint);
    }

    /// On planned durations.
    #[inline(always)]
    pub fn times(&self, operation: usize) -> &Times<f32> {
        &self.planned[operation]
    }

    /// When an operation that is prepared or placed first takes any of its units.
    #[inline]
    pub fn claim(&self, operation: usize) -> f32 {
        self.step(operation).claim(&self.planned[operation])
    }

    /// The time by which a prepared operation takes its turn at the units. One that would pause keeps them idle
    /// meanwhile, so it lets all go first that can use them before it resumes. If a unit is still free then, it has
    /// lost nothing.
    #[inline]
    pub fn turn(&self, operation: usize) -> f32 {
        let (times, placing) = (&self.planned[operation], &self.placings[operation]);
        let work =
            placing.timing.work.work_from(times.start, self.plant.planned_durations[placing.option.duration as usize]);
        self.claim(operation) + (times.end - times.start - work).max(0.0)
    }

    /// When its predecessors, which must be placed, and its pin let it start.
    #[inline]
    pub fn arrival(&self, operation: usize) -> f32 {
        let own = &self.plant.operations[operation];
        job_ready(&own.wait, Planned(self.plant, &self.planned), 0.0).max(own.pinned_at.unwrap_or(0.0))
    }

    #[inline]
    pub fn completion(&self, job: usize) -> f32 {
        job_ready(&self.plant.completions[job], Planned(self.plant, &self.planned), 0.0)
    }

    /// When enough units for an option's work are free.
    #[inline]
    pub fn units_free(&self, option: OptionRow) -> f32 {
        let needs = self.plant.options[option.index as usize].staffing.needs.iter();
        needs.map(|row| self.state.units.free_for(row, row.need.work)).fold(0.0, f32::max)
    }

    #[inline]
    pub fn place(&mut self, operation: usize, option: OptionRow) {
        self.prepare(operation, option);
        self.commit(operation);
    }

    pub fn play(&mut self, slots: &[Slot]) {
        slots.iter().for_each(|slot| self.place(slot.operation as usize, slot.option));
    }

    /// Times an operation as if it were the next of the list, and returns its planned end.
    #[inline]
    pub fn prepare(&mut self, operation: usize, option: OptionRow) -> f32 {
        let is_running = self.plant.operations[operation].is_running;
        let held = if is_running { &self.instance.operations[operation].held_units[..] } else { &[] };
        self.prepare_with(operation, option, held)
    }

    /// Prepares the option, of those that are given, on which the operation ends soonest for its cost.
    pub fn prepare_best(&mut self, operation: usize, options: &[OptionRow], cost_of_time: f32) -> OptionRow {
        let mut best = (f32::INFINITY, options[0]);
        for &option in options.iter().filter(|_| options.len() > 1) {
            let merit = self.prepare(operation, option) + self.tables.cost_of(option) / cost_of_time;
            best = if merit < best.0 { (merit, option) } else { best };
        }
        self.prepare(operation, best.1);
        best.1
    }

    /// [`Self::prepare`] with these units among those that it takes, as far as it needs them.
    pub fn prepare_with(&mut self, operation: usize, option: OptionRow, given_units: &[usize]) -> f32 {
        let (tables, plant, machine) = (self.tables, self.plant, option.machine as usize);
        let (row, own) = (&tables.operations[operation], &plant.options[option.index as usize]);
        let on_machine = self.state.last_on[machine];
        let machine_row = &tables.machines[machine];
        let family =
            on_machine.map_or(machine_row.first_family, |previous| tables.operations[previous as usize].family);
        let own_setup = if row.family.continues(family) { 0.0 } else { own.own_setup };
        let setup = machine_row.setups.between(family, row.needs_family) + own_setup;
        let first_free = if on_machine.is_some() { self.kernel.now } else { self.first_free(machine) };

        self.holds.truncate(self.state.hold_count);
        self.picks.clear();
        let mut combinations = [0, 0];
        if !own.staffing.needs.is_empty() {
            let machine_free = on_machine.map_or(first_free, |previous| self.planned[previous as usize].end);
            let request = units::Request {
                needs: &own.staffing.needs,
                given: given_units,
                setup,
                work: own.mean_duration,
                ready: self.arrival(operation).max(machine_free),
                packs_tightly: self.kernel.scenario_count == 1,
            };
            combinations = self.state.units.pick(&request, &mut self.picks, &mut self.holds);
        }
        let holds = &self.holds[self.state.hold_count..];
        let placing = &mut self.placings[operation];
        (placing.option, placing.on_machine) = (option, on_machine);
        placing.holds = self.state.hold_count as u32..self.holds.len() as u32;
        let timing = &mut placing.timing;
        (timing.work.setup, timing.mean_duration) = (setup, own.mean_duration);
        timing.setup_hours = own.staffing.hours[combinations[0]][0].as_deref();
        timing.work.hours = own.staffing.hours[combinations[1]][1].as_deref();
        timing.setup_waits_for_job =
            own_setup > 0.0 || (setup > 0.0 && holds.iter().any(|hold| hold.during.covers_setup()));

        let duration = plant.planned_durations[option.duration as usize];
        let times = self.step(operation).times(first_free, duration, Planned(plant, &self.planned));
        self.planned[operation] = times;
        times.end
    }

    /// Places the operation that was prepared last.
    pub fn commit(&mut self, operation: usize) {
        let (placing, times, state) = (&self.placings[operation], &self.planned[operation], &mut self.state);
        state.last_on[placing.option.machine as usize] = Some(operation as u32);
        if !self.picks.is_empty() {
            let needs = &self.plant.options[placing.option.index as usize].staffing.needs;
            state.units.take(needs, &self.picks, &self.holds[state.hold_count..], operation as u32, times);
            state.hold_count = self.holds.len();
        }
        state.plan_cost += self.tables.setup_weight * placing.timing.work.setup + self.tables.cost_of(placing.option);
        if let Some(at) = self.plant.operations[operation].pinned_at {
            state.plan_cost += self.plant.pin_weight * (times.start - at - PIN_ROUNDING * at.abs()).max(0.0);
        }
        if !self.in_lanes.is_empty() {
            self.follow_in_lanes(operation);
        }
    }

    #[inline(always)]
    fn step(&self, operation: usize) -> PlantStep<'_, f32, Option<&'a Breaks>> {
        let Placing { timing, on_machine, holds, .. } = &self.placings[operation];
        PlantStep {
            timing,
            wait: &self.plant.operations[operation].wait,
            on_machine: on_machine.map(|previous| previous as usize),
            holds: &self.holds[holds.start as usize..holds.end as usize],
        }
    }

    fn first_free(&self, machine: usize) -> f32 {
        self.plant.machines.get(machine).map_or(self.kernel.now, |row| {
            let repair = row.repair.map_or(0.0, |repair| self.plant.planned_durations[repair]);
            first_free(self.kernel.now, repair, row.setup_remaining, row.hours.as_deref())
        })
    }

    /// That of a whole list on planned durations, without a charge for change.
    pub fn planned_cost(&self) -> f32 {
        let completions = (0..self.plant.completions.len()).map(|job| (job, self.completion(job)));
        let tally =
            completions.fold(Tally::default(), |tally, (job, end)| tally.with_job(end, self.kernel.job_cost(job, end)));
        tally.cost(self.kernel.makespan_weight) + self.state.plan_cost
    }

    fn change_cost(&self) -> f32 {
        if self.tables.change_weight == 0.0 {
            return 0.0;
        }
        let sequence_of = |machine: usize| {
            let backwards =
                std::iter::successors(self.state.last_on[machine], |&later| self.placings[later as usize].on_machine);
            backwards.collect::<Vec<_>>().into_iter().rev().map(|operation| operation as usize)
        };
        self.tables.change_weight * moved(self.instance, sequence_of) as f32
    }

    /// The plan of the whole list that has just been played.
    pub fn plan(&self, slots: &[Slot]) -> Plan {
        let operations = || slots.iter().map(|slot| slot.operation as usize);
        let assignments =
            operations().map(|operation| (operation, self.tables.machine_of(self.placings[operation].option)));
        let mut plan = Plan::from_assignments(self.instance.machines.len(), assignments);
        for operation in operations() {
            for hold in self.step(operation).holds {
                plan.use_unit(self.instance, hold.unit as usize, operation, hold.during);
            }
        }
        let choice = |placing: &Placing| self.plant.options[placing.option.index as usize].choice;
        plan.choices = self.placings.iter().map(choice).enumerate().filter(|&(_, choice)| choice > 0).collect();
        plan.not_before = self.held_back().map(|(operation, time)| (operation, time.into())).collect();
        plan
    }
}

impl Checkpoint {
    fn copy_from(&mut self, other: &Self) {
        self.last_on.clone_from(&other.last_on);
        self.units.copy_from(&other.units);
        (self.hold_count, self.plan_cost) = (other.hold_count, other.plan_cost);
    }
}
