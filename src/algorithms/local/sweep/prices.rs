//! What a plan costs in each scenario, and what a later completion would cost each job: its price.

use rand::prelude::*;
use rand_distr::Exp1;

use super::front::Front;
use super::softness::Softness;
use crate::algorithms::control::Random;
use crate::model::{JobRates, Number, Tally};
use crate::simulate::{Kernel, Lanes, Width};

/// The share of jobs whose luck is drawn anew in each sweep. The rest keep theirs, since a job needs a few sweeps to
/// move.
const REDRAW_SHARE: f32 = 0.4;
/// How far around a job's end its price is taken, in typical durations. It is drawn anew each time, so that a step in
/// the cost is felt more the nearer it is.
const MEAN_REACH: f32 = 2.0;
const LEAST_REACH_SHARE: f32 = 0.1;
/// Added to every price, so that its logarithm is finite.
const LEAST_PRICE: f32 = 1e-18;

pub struct Prices<'a> {
    kernel: &'a Kernel,
    /// For each job, a draw from 0 to 1 that lowers its price for some sweeps.
    luck: Vec<f32>,
}

impl<'a> Prices<'a> {
    pub fn new(kernel: &'a Kernel) -> Self {
        Self { kernel, luck: vec![0.5; kernel.releases.len()] }
    }

    /// Without the cost of the plan itself.
    #[inline(always)]
    pub fn costs<W: Width, const PLANT: bool>(&self, front: &Front<W, PLANT>, costs: &mut [Lanes]) {
        let (width, zero) = (front.width, front.width.splat(0.0));
        for (block, cost) in costs.iter_mut().enumerate() {
            let mut tally = Tally { makespan: zero, job_costs: zero };
            for job in 0..self.luck.len() {
                let completion = front.tables.completion(width, self.kernel, job, completion(front, job, block));
                tally = tally.with_job(completion, self.kernel.job_cost(job, completion));
            }
            W::store_lanes(cost, tally.cost(self.kernel.makespan_weight));
        }
    }

    /// Gives each completion node the float that stands for its job's price, times its scenario's weight. Prices are
    /// scattered over `noise` doublings, which lets jobs take turns at going first.
    #[inline(always)]
    pub fn set_floats<W: Width, const PLANT: bool>(
        &mut self,
        front: &mut Front<W, PLANT>,
        scenario_weights: &[Lanes],
        (softness, noise): (Softness, f32),
        random: &mut Random,
    ) {
        let (width, jobs) = (front.width, self.luck.len());
        for luck in &mut self.luck {
            let draw = random.random::<f32>() / REDRAW_SHARE;
            *luck = if draw < 1.0 { draw } else { *luck };
        }
        // The scatter must keep the mean price, which setup times and option costs are weighed against.
        let mean_scatter = if noise > 0.0 { (1.0 - (-noise).exp2()) / (noise * std::f32::consts::LN_2) } else { 1.0 };
        let reach = front.tables.typical_duration * MEAN_REACH;
        for (block, weights) in scenario_weights.iter().enumerate() {
            let (makespan, makespan_price) = self.makespan_price(front, block, softness);
            let weights = width.load_lanes(weights) * mean_scatter.recip();
            for job in 0..jobs {
                let end = completion(front, job, block);
                let mut price = makespan_price * softness.price::<W>(end - makespan);
                if let Some(rates) = self.kernel.job_rates.get(job) {
                    let reach = reach * (LEAST_REACH_SHARE + random.sample::<f32, _>(Exp1));
                    price = price + job_price(front, rates, (end, front.tables.due_dates[job]), reach, softness);
                }
                let doublings = W::log2(price * weights + LEAST_PRICE) - noise * self.luck[job];
                W::store(&mut front.times_mut(front.completion(job), block).float, doublings * -softness.time);
            }
        }
    }

    /// The makespan, and the price of a job that ends then. All jobs' shares add up to the makespan's weight.
    #[inline(always)]
    fn makespan_price<W: Width, const PLANT: bool>(
        &self,
        front: &Front<W, PLANT>,
        block: usize,
        softness: Softness,
    ) -> (W::Number, W::Number) {
        let zero = front.width.splat(0.0);
        if self.kernel.makespan_weight == 0.0 {
            return (zero, zero);
        }
        let (mut makespan, mut shares) = (zero, zero);
        for job in 0..self.luck.len() {
            makespan = makespan.at_least(completion(front, job, block));
        }
        for job in 0..self.luck.len() {
            shares = shares + softness.price::<W>(completion(front, job, block) - makespan);
        }
        (makespan, W::divide(zero + self.kernel.makespan_weight, shares))
    }
}

#[inline(always)]
fn completion<W: Width, const PLANT: bool>(front: &Front<W, PLANT>, job: usize, block: usize) -> W::Number {
    front.width.load(&front.times(front.completion(job), block).job_ready)
}

/// The mean slope of a job's cost within `reach` of its end, on either side of its due date. A slope taken at one point
/// would miss the steps that a closed night or a missed date adds. The slope after the due date fades with the time
/// that the job has to spare.
#[inline(always)]
fn job_price<W: Width, const PLANT: bool>(
    front: &Front<W, PLANT>,
    rates: &JobRates<f32>,
    (end, due): (W::Number, f32),
    reach: f32,
    softness: Softness,
) -> W::Number {
    let (zero, due) = (end.zero(), end.constant(due));
    let overdue = end.at_least(due);
    let when_late = slope(front, rates, (overdue - reach).at_least(due), overdue + reach);
    let price = when_late * softness.price::<W>(end - overdue - softness.overshoot::<W>(end - due));
    if rates.completion > 0.0 {
        price.at_least(slope(front, rates, (end - reach).at_least(zero), end + reach))
    } else {
        price
    }
}

/// It is never negative, since a sweep only ever starts work as early as it can.
#[inline(always)]
fn slope<W: Width, const PLANT: bool>(
    front: &Front<W, PLANT>,
    rates: &JobRates<f32>,
    from: W::Number,
    to: W::Number,
) -> W::Number {
    let (width, tables) = (front.width, front.tables);
    let rise = rates.cost(tables.to_wall_time(width, to)) - rates.cost(tables.to_wall_time(width, from));
    W::divide(rise.at_least(rise.zero()), to - from + f32::EPSILON)
}
