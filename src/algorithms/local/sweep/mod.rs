//! A sweep plays a plan from its first operation to its last, and tries a move at each.
//!
//! A backward pass first prices every operation's delay. The forward pass then knows the exact times behind its front
//! and the prices ahead of it, so a move is estimated in a few steps, whatever the size of the shop. Each sweep ends
//! with the true cost of the plan that it leaves.

mod estimate;
mod floats;
mod front;
mod prices;
mod reorder;
mod transfer;

use rand::prelude::*;

use self::estimate::Estimator;
use self::floats::Softness;
use self::front::Front;
use self::prices::Prices;
use self::reorder::Reorder;
use self::transfer::Transfer;
use super::heat::Heat;
use super::timetable::Timetable;
use crate::algorithms::control::Random;
use crate::algorithms::problem::Problem;
use crate::simulate::{InLanes, Lanes, OneScenario, Width, with_simd};

/// The share of a flexible operation's moves that go to another machine. Where the order on a machine hardly matters,
/// nearly all do.
const TRANSFER_SHARE: f32 = 0.4;
const TRANSFER_SHARE_FOR_LOADS: f32 = 0.85;
/// A sort takes about a fifth of a sweep's time, and the agenda stays nearly in order for this many.
const SWEEPS_PER_SORT: u32 = 6;

/// Hides the [`Width`], so that only the sweep itself is compiled for each instruction set.
pub trait Sweeper {
    /// Makes this the present plan. Sweeps will leave its first `frozen` slots as they are.
    fn load(&mut self, timetable: &Timetable, frozen: usize);
    fn sweep(&mut self, heat: Heat, scenario_weights: &[Lanes], random: &mut Random);
    fn costs(&self) -> &[Lanes];
    fn save(&self, timetable: &mut Timetable);
}

pub fn sweeper<'a>(problem: &'a Problem) -> Box<dyn Sweeper + 'a> {
    let kernel = problem.kernel();
    if kernel.scenario_count == 1 {
        return Box::new(Sweep::new(OneScenario, problem));
    }
    with_simd!(kernel.level, simd => {
        Box::new(Sweep::new(InLanes { simd, blocks: kernel.blocks() }, problem)) as Box<dyn Sweeper>
    })
}

struct Sweep<'a, W: Width> {
    problem: &'a Problem<'a>,
    front: Front<'a, W>,
    prices: Prices<'a>,
    reorder: Reorder,
    transfer: Transfer,
    costs: Vec<Lanes>,
    /// The cost of one typical duration's delay where it costs least.
    least_cost_scale: f32,
    transfer_share: f32,
    sweeps: u32,
}

impl<'a, W: Width> Sweep<'a, W> {
    fn new(width: W, problem: &'a Problem) -> Self {
        let kernel = problem.kernel();
        Self {
            problem,
            front: Front::new(width, problem),
            prices: Prices::new(kernel),
            reorder: Reorder::default(),
            transfer: Transfer::default(),
            costs: kernel.zero_row(),
            least_cost_scale: least_cost_scale(problem),
            transfer_share: if problem.only_spreads_work() { TRANSFER_SHARE_FOR_LOADS } else { TRANSFER_SHARE },
            sweeps: 0,
        }
    }

    #[inline(always)]
    fn pass_all(&mut self, estimator: Estimator, random: &mut Random) {
        let front = &mut self.front;
        front.open();
        for place in 0..front.agenda.len() {
            let operation = front.agenda[place];
            // An earlier move may have taken it along.
            if front.is_passed(operation) {
                continue;
            }
            if front.node(operation).is_flexible && random.random::<f32>() < self.transfer_share {
                if self.transfer.try_move(front, operation, estimator, random) {
                    continue;
                }
            } else {
                self.reorder.try_move(front, operation, estimator, random);
            }
            front.pass(operation);
        }
        front.close();
    }

    #[inline(never)]
    fn renew_costs(&mut self) {
        let (front, Problem { instance, .. }) = (&mut self.front, self.problem);
        front.width.run(
            #[inline(always)]
            || self.prices.costs(front, &mut self.costs),
        );
        self.problem.kernel().add_plan_cost(instance, |machine| front.sequence(machine), &mut self.costs);
        if let Some(previous) = instance.previous.as_ref().filter(|_| front.tables.change_weight > 0.0) {
            front.nodes.iter_mut().zip(&previous.places).for_each(|(node, place)| node.is_in_place = place.is_some());
            for machine in 0..instance.machines.len() {
                let moved = previous.moved(machine, front.sequence(machine));
                moved.into_iter().for_each(|operation| front.nodes[operation].is_in_place = false);
            }
        }
    }
}

impl<W: Width> Sweeper for Sweep<'_, W> {
    fn load(&mut self, timetable: &Timetable, frozen: usize) {
        self.front.load(timetable, frozen);
        self.sweeps = 0;
        self.renew_costs();
    }

    fn sweep(&mut self, heat: Heat, scenario_weights: &[Lanes], random: &mut Random) {
        if self.sweeps.is_multiple_of(SWEEPS_PER_SORT) {
            self.front.sort_agenda();
        }
        self.sweeps = self.sweeps.wrapping_add(1);
        let softness = Softness::new(heat.softness * self.front.tables.typical_duration);
        let estimator = Estimator { softness, temperature: heat.temperature * self.least_cost_scale };
        self.front.width.run(
            #[inline(always)]
            || {
                self.prices.set_floats(&mut self.front, scenario_weights, (softness, heat.job_noise), random);
                self.front.renew_floats(softness, heat.operation_noise * softness.time, random);
                self.pass_all(estimator, random);
            },
        );
        self.renew_costs();
    }

    fn costs(&self) -> &[Lanes] {
        &self.costs
    }

    fn save(&self, timetable: &mut Timetable) {
        self.front.save(timetable);
    }
}

/// Of the objective's terms, the one with the least weight sets the temperature, so that none drowns in it.
fn least_cost_scale(problem: &Problem) -> f32 {
    let (kernel, tables) = (problem.kernel(), problem.tables());
    let duration = tables.typical_duration;
    let of_jobs = kernel.job_rates.iter().map(|rates| (rates.completion + rates.tardiness) * duration + rates.late);
    let mut of_jobs: Vec<f32> = of_jobs.filter(|&cost| cost > 0.0).collect();
    of_jobs.sort_unstable_by(f32::total_cmp);
    let median_job = of_jobs.get(of_jobs.len() / 2).copied().unwrap_or(0.0);
    let scales = [median_job, kernel.makespan_weight * duration, tables.setup_weight * duration];
    scales.into_iter().filter(|&scale| scale > 0.0).reduce(f32::min).unwrap_or(0.0)
}
