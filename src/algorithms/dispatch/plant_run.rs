//! What a simulation has to remember of a plant.

use crate::algorithms::agenda::MOST_DELAYS_PER_OPERATION;
use crate::algorithms::problem::Problem;
use crate::model::Operation;
use crate::simulate::{OptionRow, Player, Slot};

pub struct PlantRun<'a> {
    pub player: Player<'a>,
    pub slots: Vec<Slot>,
    /// For each operation, how many things it waits for: at the start, and now. One that has no predecessor waits for
    /// its job's release. One that is running or frozen waits for ever, since it is placed before the run.
    first_waits: Vec<u32>,
    waits: Vec<u32>,
    /// For each machine: whether it has let others go first since it last took work, and the pin with a time that is in
    /// its queue.
    pub has_waited: Vec<bool>,
    pub timed_pins: Vec<Option<u32>>,
    pub delays_left: usize,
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
