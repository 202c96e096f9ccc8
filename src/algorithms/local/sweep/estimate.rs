//! What a machine's next few operations cost in some order, judged by the floats of what waits for them.

use rand::prelude::*;
use rand_distr::Exp1;

use super::front::Front;
use super::softness::Softness;
use crate::algorithms::control::Random;
use crate::simulate::{Family, OptionRow, SetupTable, Tables, Width};

/// An operation on a machine that it is, or might be, on.
pub type Placed = (u32, OptionRow);

/// The terms on which one sweep estimates and accepts moves.
#[derive(Clone, Copy)]
pub struct Estimator {
    pub softness: Softness,
    /// The mean rise in cost that a move may still bring. It lets work with plenty of float move freely.
    pub temperature: f32,
}

impl Estimator {
    /// The rise in cost if a machine took `window`, which is next on it, from place `first` on, and then the rest.
    #[inline(always)]
    pub fn rise_of_rotation<W: Width, const PLANT: bool>(
        self,
        front: &Front<W, PLANT>,
        window: &[Placed],
        first: usize,
        then: u32,
    ) -> f32 {
        let (machine, mut rise) = (window[0].1.machine as usize, Rise::new(front));
        for block in 0..front.width.blocks() {
            // One loop for both orders has fewer branches that the processor cannot foresee than two loops.
            let mut old = Trial::at_front(front, machine, block, self.softness);
            let (mut new, mut place) = (old, first);
            for &placed in window {
                old.take(front, placed);
                new.take(front, window[place]);
                place = if place + 1 == window.len() { 0 } else { place + 1 };
            }
            rise.add(front, [old, new], then);
        }
        rise.total(self.softness)
    }

    /// The rise in cost on `machine` if it took `arriving` in place of `leaving`, which is next on it.
    #[inline(always)]
    pub fn rise_of_exchange<W: Width, const PLANT: bool>(
        self,
        front: &Front<W, PLANT>,
        machine: usize,
        [leaving, arriving]: [&[Placed]; 2],
        then: u32,
    ) -> f32 {
        let mut rise = Rise::new(front);
        for block in 0..front.width.blocks() {
            let mut old = Trial::at_front(front, machine, block, self.softness);
            let mut new = old;
            for &placed in leaving {
                old.take(front, placed);
            }
            for &placed in arriving {
                new.take(front, placed);
            }
            rise.add(front, [old, new], then);
        }
        let option_cost = |run: &[Placed]| run.iter().map(|&(_, option)| front.tables.cost_of(option)).sum::<f32>();
        rise.total(self.softness)
            + if front.tables.has_option_costs { option_cost(arriving) - option_cost(leaving) } else { 0.0 }
    }

    /// The Metropolis rule.
    #[inline(always)]
    pub fn accepts(self, rise: f32, random: &mut Random) -> bool {
        // A rise of this many temperatures is taken less than once in a million times, so it needs no draw.
        const HOPELESS: f32 = 14.0;
        rise <= 0.0 || (rise < HOPELESS * self.temperature && rise < self.temperature * random.sample::<f32, _>(Exp1))
    }
}

/// A machine that works on from the front, in one block of scenarios, without changing the plan.
#[derive(Clone, Copy)]
struct Trial<'a, W: Width> {
    machine: usize,
    setups: &'a SetupTable,
    block: usize,
    softness: Softness,
    free: W::Number,
    family: Family,
    setup_time: f32,
    /// The summed prices of the ends so far, as their jobs see them.
    prices: W::Number,
}

impl<'a, W: Width> Trial<'a, W> {
    #[inline(always)]
    fn at_front<const PLANT: bool>(
        front: &Front<'a, W, PLANT>,
        machine: usize,
        block: usize,
        softness: Softness,
    ) -> Self {
        let last = front.last_on(machine);
        Self {
            machine,
            setups: &front.tables.machines[machine].setups,
            block,
            softness,
            free: front.width.load(&front.times(last, block).end),
            family: front.node(last).family,
            setup_time: 0.0,
            prices: front.width.splat(0.0),
        }
    }

    #[inline(always)]
    fn take<const PLANT: bool>(&mut self, front: &Front<W, PLANT>, (operation, option): Placed) {
        let (width, tables) = (front.width, front.tables);
        let (node, times) = (front.node(operation), front.times(operation, self.block));
        let timing =
            Tables::timing(front.setup_before(self.setups, self.family, operation, option), node.deterioration);
        let job_ready = tables.to_machine_time(width, self.machine, width.load(&times.job_ready));
        self.free = timing.end(job_ready, self.free, front.duration(option, self.block));
        (self.family, self.setup_time) = (node.family, self.setup_time + timing.setup);
        // The deadline is by the clock of the machine that the operation is on now.
        let end = match node.option.machine as usize {
            home if !tables.has_several_clocks || home == self.machine => self.free,
            home => tables.to_machine_time(width, home, tables.to_shop_time(width, self.machine, self.free)),
        };
        self.prices = self.prices + self.softness.price::<W>(end - width.load(&times.job_deadline));
    }

    /// Sets up for the node `then`, which has all the rest of the machine's work behind it.
    #[inline(always)]
    fn go_on_with<const PLANT: bool>(&mut self, front: &Front<W, PLANT>, then: u32) {
        let setup = front.setup_before(self.setups, self.family, then, front.node(then).option);
        let ready = Tables::timing(setup, 0.0).machine_ready(self.free);
        self.setup_time += setup;
        self.prices = self.prices + self.softness.price::<W>(ready - front.latest_start(then, self.block));
    }
}

/// How much more one trial costs than another, over all blocks.
struct Rise<W: Width> {
    prices: W::Number,
    setup_cost: f32,
}

impl<W: Width> Rise<W> {
    #[inline(always)]
    fn new<const PLANT: bool>(front: &Front<W, PLANT>) -> Self {
        Self { prices: front.width.splat(0.0), setup_cost: 0.0 }
    }

    #[inline(always)]
    fn add<const PLANT: bool>(&mut self, front: &Front<W, PLANT>, [mut old, mut new]: [Trial<W>; 2], then: u32) {
        old.go_on_with(front, then);
        new.go_on_with(front, then);
        self.prices = self.prices + (new.prices - old.prices);
        self.setup_cost = front.tables.setup_weight * (new.setup_time - old.setup_time);
    }

    /// A cost is the integral of its price, which doubles every `softness.time`.
    #[inline(always)]
    fn total(self, softness: Softness) -> f32 {
        W::sum(self.prices) * (softness.time * std::f32::consts::LOG2_E) + self.setup_cost
    }
}

/// What it is charged as a change to the previous plan if these operations move.
#[inline(always)]
pub fn change_cost<W: Width, const PLANT: bool>(front: &Front<W, PLANT>, run: &[Placed]) -> f32 {
    if front.tables.change_weight == 0.0 {
        return 0.0;
    }
    front.tables.change_weight * run.iter().filter(|(operation, _)| front.node(*operation).is_in_place).count() as f32
}
