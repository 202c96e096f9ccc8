//! Random changes to the rest of a list, which all concern its first operation. None can cause a deadlock or break a
//! hold.

use rand::prelude::*;
use rand_distr::StandardNormal;

use crate::algorithms::control::Random;
use crate::algorithms::problem::Problem;
use crate::model::Hold;
use crate::simulate::{Kernel, OptionRow, PlantTables, Player, Slot, Tables};

/// The share of a flexible operation's moves that change its option.
const OPTION_SHARE: f32 = 0.5;
/// The most rivals that a move passes. Each further one makes it a third less likely.
const MOST_RIVALS: usize = 12;
const FURTHER_SHARE: f32 = 0.67;

pub struct Moves<'a> {
    kernel: &'a Kernel,
    tables: &'a Tables,
    plant: &'a PlantTables,
    /// The number of the last move that carries an operation, all of a machine's work, or a machine's pins.
    operation_marks: Vec<u32>,
    machine_marks: Vec<u32>,
    pin_marks: Vec<u32>,
    number: u32,
    carried: Vec<Slot>,
}

impl<'a> Moves<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let tables = problem.tables();
        Self {
            kernel: problem.kernel(),
            tables,
            plant: tables.plant.as_ref().expect("lists are annealed only in plants"),
            operation_marks: vec![0; tables.operations.len()],
            machine_marks: vec![0; tables.machines.len()],
            pin_marks: vec![0; tables.machines.len()],
            number: 0,
            carried: Vec::new(),
        }
    }

    /// Says whether it has changed anything.
    pub fn change(&mut self, slots: &mut [Slot], random: &mut Random) -> bool {
        if self.tables.options_of(slots[0].operation as usize).len() > 1 && random.random::<f32>() < OPTION_SHARE {
            self.change_option(slots, random);
            if random.random_ratio(1, 3) {
                self.reorder(slots, random);
            }
            return true;
        }
        self.reorder(slots, random)
    }

    /// Gives the first operation another option. Half of the time, the next rival there gets what it has left.
    fn change_option(&self, slots: &mut [Slot], random: &mut Random) {
        let (operation, old) = (slots[0].operation as usize, slots[0].option);
        let duration = |option: &OptionRow| self.plant.planned_durations[option.duration as usize];
        let options = self.tables.options_of(operation);
        let mut draw = || {
            let drawn = options[random.random_range(1..options.len())];
            if drawn.index == old.index { options[0] } else { drawn }
        };
        // Among many options most are slow, so the faster of two is taken.
        let (one, other) = (draw(), draw());
        let new = if options.len() > 4 && duration(&other) < duration(&one) { other } else { one };
        slots[0].option = new;
        if random.random() {
            return;
        }
        let by_machine = new.machine != old.machine;
        let Some(rival) = self.rival(slots, by_machine, 0) else { return };
        let Slot { operation, option, .. } = slots[rival];
        let there =
            self.tables.options_on(operation as usize, if by_machine { old.machine } else { option.machine } as usize);
        let wanted = self.resource_bits(if by_machine && random.random() { option } else { old });
        let fitting = there.iter().find(|&&option| self.resource_bits(option) == wanted);
        slots[rival].option = fitting.or_else(|| there.choose(random)).copied().unwrap_or(option);
    }

    /// Either a rival goes before the first operation, or that goes behind the rival.
    fn reorder(&mut self, slots: &mut [Slot], random: &mut Random) -> bool {
        let first = slots[0].option;
        let has_machine = self.tables.machine_of(first) == first.machine as usize;
        let by_machine = has_machine && (self.resource_bits(first) == 0 || random.random());
        let further_share = if by_machine { FURTHER_SHARE / 2.0 } else { FURTHER_SHARE };
        let further = (0..MOST_RIVALS).take_while(|_| random.random::<f32>() < further_share).count();
        let Some(rival) = self.rival(slots, by_machine, further) else { return false };
        let (window, keeps_other_machines, pulls) = (&mut slots[..=rival], random.random(), random.random());
        if pulls {
            window.reverse();
        }
        let has_moved = self.carry_first_to_end(window, pulls, keeps_other_machines);
        if pulls {
            window.reverse();
        }
        has_moved
    }

    /// The place of a later operation that shares the first one's machine, or else a resource with it. It passes up to
    /// `further` such.
    fn rival(&self, slots: &[Slot], by_machine: bool, further: usize) -> Option<usize> {
        let (machine, bits) = (slots[0].option.machine, self.resource_bits(slots[0].option));
        let is_rival = |&place: &usize| match by_machine {
            true => slots[place].option.machine == machine,
            false => self.resource_bits(slots[place].option) & bits != 0,
        };
        (1..if by_machine || bits != 0 { slots.len() } else { 0 }).filter(is_rival).take(further + 1).last()
    }

    /// Takes along all that has to follow it, or to precede it if the window `is_reversed`. It gives up if that
    /// includes the last.
    fn carry_first_to_end(&mut self, window: &mut [Slot], is_reversed: bool, keeps_other_machines: bool) -> bool {
        self.number = self.number.wrapping_add(1);
        let (mark, own_machine, mut vacant) = (self.number, window[0].option.machine as usize, 0);
        self.operation_marks[window[0].operation as usize] = mark;
        self.carried.clear();
        let last = window[window.len() - 1].operation;
        for place in 0..window.len() {
            let (slot, machine) = (window[place], window[place].option.machine as usize);
            let is_pinned = matches!(self.tables.operations[slot.operation as usize].hold, Hold::Pinned { .. });
            if self.operation_marks[slot.operation as usize] != mark
                && self.machine_marks[machine] != mark
                && !(is_pinned && self.pin_marks[machine] == mark)
            {
                (window[vacant], vacant) = (slot, vacant + 1);
                continue;
            }
            self.carried.push(slot);
            let own = &self.plant.operations[slot.operation as usize];
            if is_reversed {
                own.wait.links.iter().for_each(|link| self.operation_marks[link.from] = mark);
            } else {
                own.successors.iter().for_each(|&(successor, _)| self.operation_marks[successor] = mark);
            }
            if keeps_other_machines && machine != own_machine {
                self.machine_marks[machine] = mark;
            }
            if is_pinned {
                self.pin_marks[machine] = mark;
            }
        }
        window[vacant..].copy_from_slice(&self.carried);
        window[window.len() - 1].operation != last
    }

    /// Shifts a job's target: back to its due date, by a little, or by as much as some job misses its own.
    pub fn shift_target(&self, shifts: &mut [f32], player: &Player, random: &mut Random) {
        let [job, other] = [(); 2].map(|()| random.random_range(0..shifts.len()));
        shifts[job] = match random.random_range(0..4) {
            0 => 0.0,
            1 => {
                shifts[job]
                    + self.tables.typical_duration
                        * random.random::<f32>().powi(2)
                        * random.sample::<f32, _>(StandardNormal)
            }
            _ => shifts[job] + self.kernel.job_rates[other].due - player.completion(other),
        };
    }

    fn resource_bits(&self, option: OptionRow) -> u64 {
        self.plant.options[option.index as usize].staffing.resource_bits
    }
}
