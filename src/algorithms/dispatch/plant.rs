//! What a simulation does differently in a plant: a player times the work, an operation may have several
//! predecessors, and machines take turns at the resources.

use super::plant_run::PlantRun;
use super::rule::Rule;
use super::simulation::Simulation;
use crate::algorithms::agenda::turn_delay;
use crate::simulate::{OneScenario, OptionRow, Slot};

impl<'a> Simulation<'a> {
    fn plant_mut(&mut self) -> &mut PlantRun<'a> {
        self.plant.as_mut().expect("only a plant's simulation gets here")
    }

    /// Starts the operation at `place` in the machine's queue, unless a pin is due before it would end, or it has to
    /// wait its turn at a resource. `index` is the rule's for it.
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
                return self
                    .choose_at(machine, tables.to_machine_time(OneScenario, machine, turn).max(station.chooses));
            }
        }
        self.remove_from_queue(centre, place);
        self.commit_in_plant(rule, operation, option);
    }

    fn would_delay(&mut self, prepared: usize, pin: usize, machine: usize) -> bool {
        let (tables, player) = (self.tables, &self.plant_mut().player);
        let (from, to) = (tables.operations[prepared].family, tables.operations[pin].family);
        let setup =
            tables.machines[machine].setups.between(from, to) + tables.own_setup(from, to, tables.options_of(pin)[0]);
        player.plant.operations[pin].pinned_at.is_some_and(|at| player.times(prepared).end + setup > at)
    }

    /// A machine that is free now is no bargain if another is faster or cheaper.
    fn prepare_on(&mut self, operation: usize, chooser: usize) -> OptionRow {
        let (tables, step) = (self.tables, &self.routing.steps[operation]);
        let options =
            if step.has_alike_options { tables.options_on(operation, chooser) } else { tables.options_of(operation) };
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
