//! The forward pass where operations share resources. A unit is lost until the start of the operation that takes it, so
//! operations must be passed in the order of time. Those that want a unit at about the same time go by their prices.

use super::estimate::Estimator;
use super::front::Front;
use crate::algorithms::agenda::{Agenda, MOST_DELAYS_PER_OPERATION, turn_delay};
use crate::simulate::Width;

/// It hands out operations that are ready and next on their machines, for a move to be tried on each.
pub struct ByTime {
    agenda: Agenda,
    /// For each operation, whether a move has been tried on it in this sweep.
    is_tried: Vec<bool>,
    /// How many of the passed operations have had their followers woken.
    seen: usize,
    delays_left: usize,
}

impl ByTime {
    pub fn new(machines: usize, operations: usize) -> Self {
        Self { agenda: Agenda::new(machines), is_tried: vec![false; operations], seen: 0, delays_left: 0 }
    }

    pub fn open<W: Width, const PLANT: bool>(&mut self, front: &mut Front<W, PLANT>) {
        self.is_tried.fill(false);
        (self.seen, self.delays_left) = (0, MOST_DELAYS_PER_OPERATION * self.is_tried.len());
        let machines = 0..front.tables.machines.len();
        front.plant_mut().relinked.extend(machines);
    }

    /// Passes operations up to the next that no move has been tried on. `None` once all are passed.
    #[inline(never)]
    pub fn next<W: Width, const PLANT: bool>(
        &mut self,
        front: &mut Front<W, PLANT>,
        estimator: Estimator,
    ) -> Option<u32> {
        loop {
            self.wake_machines(front);
            let (time, machine) = self.agenda.earliest()?;
            let operation = front.next_on(machine);
            if !std::mem::replace(&mut self.is_tried[operation as usize], true) {
                return Some(operation);
            }
            let (tables, index) = (front.tables, operation as usize);
            let option = front.plant_mut().player.prepare_best(index, tables.options_on(index, machine), 1.0);
            front.nodes[index].option = option;
            let player = &front.plant().player;
            if player.plant.needs_resources(option) && self.delays_left > 0 {
                // This is Smith's rule: the logarithm of the price of its delay over its duration.
                let float = W::mean(front.width.load(&front.times(operation, 0).float));
                let duration = player.plant.planned_durations[option.duration as usize] / tables.typical_duration;
                let urgency = -float * estimator.softness.doublings_per_time - (duration + f32::EPSILON).log2();
                let turn = player.turn(index) + turn_delay(urgency) * tables.typical_duration;
                if turn > time {
                    self.delays_left -= 1;
                    self.agenda.set(machine, turn);
                    continue;
                }
            }
            front.pass_prepared(operation);
        }
    }

    fn wake_machines<W: Width, const PLANT: bool>(&mut self, front: &mut Front<W, PLANT>) {
        while let Some(machine) = front.plant_mut().relinked.pop() {
            self.wake(front, machine);
        }
        while let Some(&passed) = front.passed.get(self.seen) {
            self.seen += 1;
            self.wake(front, front.node(passed).option.machine as usize);
            for &(successor, _) in &front.plant().player.plant.operations[passed as usize].successors {
                let machine = front.nodes[successor].option.machine as usize;
                if front.next_on(machine) as usize == successor {
                    self.wake(front, machine);
                }
            }
        }
    }

    /// Its time is one before which its next operation cannot start.
    fn wake<W: Width, const PLANT: bool>(&mut self, front: &Front<W, PLANT>, machine: usize) {
        let next = front.next_on(machine);
        let time = front
            .is_ready(next)
            .then(|| front.plant().player.arrival(next as usize).max(front.node(front.last_on(machine)).time));
        self.agenda.set(machine, time.unwrap_or(f32::INFINITY));
    }
}
