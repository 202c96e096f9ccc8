//! What a sweep does differently in a plant.
//!
//! A player gives the true times. The front keeps them in the form of a chain shop's, so that the same estimates
//! serve: all that holds an operation up besides its job, its machine and its setup counts as part of its duration.

use super::front::Front;
use super::plant_front::PlantFront;
use super::softness::Softness;
use crate::model::{Number, Scalar};
use crate::simulate::{OptionRow, Width};

/// A pin with a time has a price of at least 2 to this power, where that of a job is about 1.
const PIN_DOUBLINGS: f32 = 14.0;

impl<'a, W: Width, const PLANT: bool> Front<'a, W, PLANT> {
    #[inline(always)]
    pub fn plant(&self) -> &PlantFront<'a> {
        self.plant.as_ref().expect("only a plant's sweep gets here")
    }

    #[inline(always)]
    pub fn plant_mut(&mut self) -> &mut PlantFront<'a> {
        self.plant.as_mut().expect("only a plant's sweep gets here")
    }

    /// [`Self::pass`] in a plant.
    #[inline(never)]
    pub fn pass_in_plant(&mut self, operation: u32) {
        let option = self.node(operation).option;
        self.plant_mut().player.prepare(operation as usize, option);
        self.pass_prepared(operation);
    }

    /// Passes the operation that the player has prepared last.
    #[inline(never)]
    pub fn pass_prepared(&mut self, operation: u32) {
        let (index, option) = (operation as usize, self.node(operation).option);
        self.plant_mut().player.commit(index);
        let (before, end) = (self.last_on(option.machine as usize), self.plant().player.times(index).end);
        self.move_past(operation, end);
        self.width.run(
            #[inline(always)]
            || {
                self.copy_times(operation, option, before);
                for &(successor, _) in &self.plant().player.plant.operations[index].successors {
                    if self.reaches(operation, successor) {
                        self.copy_arrival(successor);
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn copy_times(&mut self, operation: u32, option: OptionRow, before: u32) {
        let (width, tables, machine) = (self.width, self.tables, option.machine as usize);
        self.copy_arrival(operation as usize);
        for block in 0..width.blocks() {
            let job_ready = tables.to_machine_time(width, machine, width.load(&self.times(operation, block).job_ready));
            let machine_ready = width.load(&self.times(before, block).end) + self.node(before).setup_after;
            let start = job_ready.at_least(machine_ready);
            let end = self.plant().player.times_in(width, operation as usize, block).end;
            let end = tables.to_machine_time(width, machine, end).at_least(start);
            let times = self.times_mut(operation, block);
            W::store(&mut times.job_lag, job_ready - machine_ready);
            W::store(&mut times.start, start);
            W::store(&mut times.end, end);
            self.set_duration(option, block, end - start);
        }
    }

    #[inline(always)]
    fn copy_arrival(&mut self, operation: usize) {
        for block in 0..self.width.blocks() {
            let arrival = self.plant().player.arrival_in(self.width, operation, block);
            W::store(&mut self.times_mut(operation as u32, block).job_ready, arrival);
        }
    }

    /// Says whether `passed` was the last of the successor's predecessors. The successor's `job_before` is kept on one
    /// that is not passed yet, for as long as there is one.
    fn reaches(&mut self, passed: u32, successor: usize) -> bool {
        if self.is_loading() {
            self.nodes[successor].job_before = passed;
        }
        if self.is_loading() || self.nodes[successor].job_before != passed {
            return false;
        }
        let links = &self.plant().player.plant.operations[successor].wait.links;
        let cursor = self.plant().cursors[successor] as usize;
        let mut places = (cursor..links.len()).chain(0..cursor);
        let Some(place) = places.find(|&place| !self.is_passed(links[place].from as u32)) else { return true };
        (self.nodes[successor].job_before, self.plant_mut().cursors[successor]) =
            (links[place].from as u32, place as u32);
        false
    }

    /// Gives the completion nodes their times, once all operations are passed.
    #[inline(never)]
    pub fn copy_completions(&mut self) {
        self.width.run(
            #[inline(always)]
            || {
                for job in 0..self.plant().player.plant.completions.len() {
                    for block in 0..self.width.blocks() {
                        let completion = self.plant().player.completion_in(self.width, job, block);
                        W::store(&mut self.times_mut(self.completion(job), block).job_ready, completion);
                    }
                }
            },
        );
    }

    /// How much later an operation may end, as its successors and the completions that wait for it see it.
    #[inline(never)]
    pub fn job_float_in_plant(&self, operation: u32, block: usize, softness: Softness) -> W::Number {
        let (width, player) = (self.width, &self.plant().player);
        let own = &player.plant.operations[operation as usize];
        width.run(
            #[inline(always)]
            || {
                let times = player.times_in(width, operation as usize, block);
                let mut float =
                    width.splat(if own.pinned_at.is_some() { -PIN_DOUBLINGS * softness.time } else { f32::LATEST });
                for (links, first_node) in [(&own.successors, 0), (&own.completes, self.completion(0))] {
                    for &(index, link) in links {
                        let later = self.times(first_node + index as u32, block);
                        let slack = width.load(&later.job_ready) - times.passes_on(link.overlaps) - link.lag;
                        let job_lag = width.load(&later.job_lag);
                        let by_link =
                            width.load(&later.float) + slack.at_least(slack.zero()) - job_lag.at_most(job_lag.zero());
                        float = float.at_most(by_link) - softness.overshoot::<W>(float - by_link);
                    }
                }
                float
            },
        )
    }
}
