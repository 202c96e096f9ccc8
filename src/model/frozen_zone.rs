//! Freezes the start of the previous plan.

use super::holds::held_order;
use super::instance::Instance;
use super::operation::{NO_MACHINE, Operation};
use super::orders::sort_topologically;
use super::policy::Frozen;

/// Each round frees the machines of one contradiction with the pins. After this many, all work is freed.
const MOST_ROUNDS: usize = 20;

/// Why work in the frozen zone is free.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Thaw {
    MachineIsDown,
    MachineIsNoOption,
    PredecessorIsFree,
    ContradictsPins,
}

impl Instance {
    /// Freezes what the previous plan starts before `until`. Returns the operations there that stay free.
    pub fn freeze(&mut self, until: f64) -> Vec<(usize, Thaw)> {
        let places = self.previous.as_ref().map(|previous| previous.places.clone()).unwrap_or_default();
        let (mut thawed, mut frozen) = (Vec::new(), Vec::new());
        for (index, place) in places.iter().enumerate().filter_map(|(index, place)| Some((index, place.as_ref()?))) {
            let Some(start) = place.start.filter(|&start| start < until && !self.operations[index].is_running()) else {
                continue;
            };
            match place.machine {
                None => thawed.push((index, Thaw::MachineIsNoOption)),
                Some(machine)
                    if self.operations[index].option_on(machine).is_some() && self.is_down(machine, start) =>
                {
                    thawed.push((index, Thaw::MachineIsDown))
                }
                Some(machine) => frozen.push(Frozen { operation: index, machine, rank: place.rank }),
            }
        }
        thawed.extend(self.freeze_work(&frozen));
        thawed
    }

    /// All that is frozen now.
    pub fn frozen_work(&self) -> Vec<Frozen> {
        let operations = self.operations.iter().enumerate();
        let frozen = |(operation, own): (usize, &Operation)| {
            Some(Frozen { operation, machine: own.options[0].machine, rank: own.frozen_rank? })
        };
        operations.filter_map(frozen).collect()
    }

    /// Returns those of these operations that stay free. None may be running.
    pub fn freeze_work(&mut self, frozen: &[Frozen]) -> Vec<(usize, Thaw)> {
        let (mut thawed, mut machines) = (Vec::new(), vec![NO_MACHINE; self.operations.len()]);
        for &Frozen { operation, machine, rank } in frozen {
            match self.operations[operation].option_on(machine) {
                None => thawed.push((operation, Thaw::MachineIsNoOption)),
                Some(_) => (self.operations[operation].frozen_rank, machines[operation]) = (Some(rank), machine),
            }
        }
        let all_options: Vec<_> = self.operations.iter().map(|operation| operation.options.clone()).collect();
        let waits_for: Vec<Vec<usize>> = (0..machines.len()).map(|index| self.predecessors(index).collect()).collect();
        let order = sort_topologically(&waits_for, |index| index).expect("a network has no cycle");
        for round in 0..=MOST_ROUNDS {
            for &index in &order {
                let waits_for_free_work = waits_for[index].iter().any(|&earlier| !self.operations[earlier].is_fixed());
                let operation = &mut self.operations[index];
                if waits_for_free_work && operation.frozen_rank.take().is_some() {
                    thawed.push((index, Thaw::PredecessorIsFree));
                }
                operation.options.clone_from(&all_options[index]);
                operation.options.retain(|option| operation.frozen_rank.is_none() || option.machine == machines[index]);
            }
            let Err(pair) = held_order(self, &order) else { break };
            for (index, operation) in self.operations.iter_mut().enumerate() {
                let is_blamed = round + 1 >= MOST_ROUNDS || pair.iter().any(|&held| machines[held] == machines[index]);
                if is_blamed && operation.frozen_rank.take().is_some() {
                    thawed.push((index, Thaw::ContradictsPins));
                }
            }
        }
        thawed
    }

    /// Whether it is under repair, or is now closed at a time at which the previous plan had it start work.
    fn is_down(&self, machine: usize, planned_start: f64) -> bool {
        let Some(machine) = self.machines.get(machine) else { return false };
        let is_closed = machine.calendar.as_ref().is_some_and(|hours| hours.next_open(planned_start) > planned_start);
        machine.repair.is_some() || (is_closed && planned_start >= self.now.unwrap_or(0.0))
    }
}
