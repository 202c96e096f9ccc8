//! What a simulation does differently in a plant: a [`Player`] times the work, an operation may have several
//! predecessors, and machines take turns at the resources.

use super::rule::Rule;
use super::simulation::Simulation;
use crate::algorithms::agenda::{MOST_DELAYS_PER_OPERATION, turn_delay};
use crate::algorithms::problem::Problem;
use crate::model::Operation;
use crate::simulate::{OneScenario, OptionRow, Player, Slot};

pub struct PlantRun<'a> {
    pub player: Player<'a>,
    pub slots: Vec<Slot>,
    /// For each operation, how many things it waits for: at the start, and now. One that has no predecessor waits for its
    /// job's release. One that is running or frozen waits for ever, since it is placed before the run.
    first_waits: Vec<u32>,
    waits: Vec<u32>,
    /// For each machine: whether it has let others go first since it last took work, and the pin with a time that is in its queue.
    has_waited: Vec<bool>,
    timed_pins: Vec<Option<u32>>,
    delays_left: usize,
}

impl<'a> PlantRun<'a> {
    pub fn new(problem: &'a Problem, follows_a_pin: impl Fn(usize) -> bool) -> Self {
        let (player, machines) = (problem.player(), problem.tables().machines.len());
        let waits = |(index, operation): (usize, &Operation)| match operation.is_fixed() {
            true => u32::MAX,
            false => player.plant.operations[index].wait.links.len().max(1) as u32 + u32::from(follows_a_pin(index)),
        };
        let first_waits: Vec<_> = problem.instance.operations.iter().enumerate().map(waits).collect();
        Self {
            player,
            slots: Vec::new(),
            waits: first_waits.clone(),
            first_waits,
            has_waited: vec![false; machines],
            timed_pins: vec![None; machines],
            delays_left: 0,
        }
    }

    pub fn reset(&mut self) {
        self.player.restart();
        self.slots.clear();
        self.waits.copy_from_slice(&self.first_waits);
        self.delays_left = MOST_DELAYS_PER_OPERATION * self.waits.len();
    }

    /// Notes that one thing which `operation` waits for is planned. Once the last is, it gives the time of its arrival.
    pub fn free(&mut self, operation: usize, machine: usize) -> Option<f32> {
        self.waits[operation] -= 1;
        if self.waits[operation] > 0 {
            return None;
        }
        if self.player.plant.operations[operation].pinned_at.is_some() {
            self.timed_pins[machine] = Some(operation as u32);
        }
        Some(self.player.arrival(operation))
    }

    /// When the units for any of these options are free.
    #[inline]
    pub fn units_free(&self, options: &[OptionRow]) -> f32 {
        options.iter().map(|&option| self.player.units_free(option)).fold(f32::INFINITY, f32::min)
    }
}

impl<'a> Simulation<'a> {
    fn plant_mut(&mut self) -> &mut PlantRun<'a> {
        self.plant.as_mut().expect("only a plant's simulation gets here")
    }

    /// Starts the operation at `place` in the machine's queue, unless a pin is due before it would end, or it has to wait its
    /// turn at a resource. `index` is the rule's for it.
    pub(super) fn take_in_plant(&mut self, rule: &Rule, machine: usize, mut place: usize, index: f32) {
        let (tables, centre, station) = (self.tables, self.routing.centres[machine], self.stations[machine]);
        let mut operation = self.queues[centre].in_sight[place].operation as usize;
        let mut option = self.prepare_on(operation, machine);
        if let Some(pin) = self.plant_mut().timed_pins[machine].filter(|&pin| pin as usize != operation)
            && let Some(pins_place) = self.queues[centre].in_sight.iter().position(|waiting| waiting.operation == pin)
            && option.machine as usize == machine
            && self.would_delay(operation, pin as usize, machine)
        {
            (operation, place) = (pin as usize, pins_place);
            option = self.prepare_on(operation, machine);
        }
        let plant = self.plant_mut();
        if plant.player.plant.needs_resources(option) && option.machine as usize == machine && plant.delays_left > 0 {
            let claim = plant.player.turn(operation);
            if !plant.has_waited[machine] || tables.to_machine_time(OneScenario, machine, claim) > station.chooses {
                (plant.has_waited[machine], plant.delays_left) = (true, plant.delays_left - 1);
                let turn = claim + turn_delay(index) * tables.typical_duration;
                return self.choose_at(machine, tables.to_machine_time(OneScenario, machine, turn).max(station.chooses));
            }
        }
        self.remove_from_queue(centre, place);
        self.commit_in_plant(rule, operation, option);
    }

    fn would_delay(&mut self, prepared: usize, pin: usize, machine: usize) -> bool {
        let (tables, player) = (self.tables, &self.plant_mut().player);
        let (from, to) = (tables.operations[prepared].family, tables.operations[pin].family);
        let setup = tables.machines[machine].setups.between(from, to) + tables.own_setup(from, to, tables.options_of(pin)[0]);
        player.plant.operations[pin].pinned_at.is_some_and(|at| player.times(prepared).end + setup > at)
    }

    /// A machine that is free now is no bargain if another is faster or cheaper.
    fn prepare_on(&mut self, operation: usize, chooser: usize) -> OptionRow {
        let (tables, step) = (self.tables, &self.routing.steps[operation]);
        let options = if step.has_alike_options { tables.options_on(operation, chooser) } else { tables.options_of(operation) };
        let weight = self.routing.log_weights[step.customer].exp();
        self.plant_mut().player.prepare_best(operation, options, weight)
    }

    pub(super) fn place_fixed_work(&mut self, rule: &Rule) {
        for &operation in &self.plant_mut().player.plant.fixed {
            let option = self.prepare_on(operation, self.tables.options_of(operation)[0].machine as usize);
            self.commit_in_plant(rule, operation, option);
        }
    }

    fn commit_in_plant(&mut self, rule: &Rule, operation: usize, option: OptionRow) {
        let (tables, machine, plant) = (self.tables, option.machine as usize, self.plant_mut());
        plant.player.commit(operation);
        plant.slots.push(Slot { operation: operation as u32, option, time: 0.0 });
        plant.has_waited[machine] = false;
        plant.timed_pins[machine].take_if(|pin| *pin as usize == operation);
        let free = tables.to_machine_time(OneScenario, machine, plant.player.times(operation).end);
        let successors = plant.player.plant.operations[operation].successors.iter().map(|&(successor, _)| successor);
        (self.stations[machine].family, self.stations[machine].free) = (tables.operations[operation].family, free);
        self.choose_at(machine, free);
        for next in successors.chain(self.routing.steps[operation].next_pin) {
            if let Some(waiting) = self.free(rule, next) {
                self.enqueue(waiting);
            }
        }
    }
}
