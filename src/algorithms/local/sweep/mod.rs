//! A sweep plays a plan from its first operation to its last, and tries a move at each.
//!
//! A backward pass first prices every operation's delay. The forward pass then knows the exact times behind its front
//! and the prices ahead of it, so a move is estimated in a few steps, whatever the size of the shop. Each sweep ends
//! with the true cost of the plan that it leaves.

mod by_time;
mod estimate;
mod floats;
mod front;
mod plant;
mod plant_front;
mod prices;
mod reorder;
mod softness;
mod transfer;

use rand::prelude::*;

use self::by_time::ByTime;
use self::estimate::Estimator;
use self::front::Front;
use self::prices::Prices;
use self::reorder::Reorder;
use self::softness::Softness;
use self::transfer::Transfer;
use super::heat::Heat;
use super::timetable::Timetable;
use crate::algorithms::control::Random;
use crate::algorithms::problem::Problem;
use crate::simulate::{InLanes, Lanes, OneScenario, Player, Width, with_simd};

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
    if problem.features.is_plant() { sweeper_for::<true>(problem) } else { sweeper_for::<false>(problem) }
}

fn sweeper_for<'a, const PLANT: bool>(problem: &'a Problem) -> Box<dyn Sweeper + 'a> {
    let kernel = problem.kernel();
    if kernel.scenario_count == 1 {
        return Box::new(Sweep::<_, PLANT>::new(OneScenario, problem));
    }
    with_simd!(kernel.level, simd => {
        Box::new(Sweep::<_, PLANT>::new(InLanes { simd, blocks: kernel.blocks() }, problem)) as Box<dyn Sweeper>
    })
}

struct Sweep<'a, W: Width, const PLANT: bool> {
    problem: &'a Problem<'a>,
    front: Front<'a, W, PLANT>,
    prices: Prices<'a>,
    by_time: Option<ByTime>,
    /// Where work may be held back, a second player costs each plan with that.
    holder: Option<Player<'a>>,
    reorder: Reorder,
    transfer: Transfer,
    costs: Vec<Lanes>,
    delay_cost: f32,
    transfer_share: f32,
    sweeps: u32,
}

impl<'a, W: Width, const PLANT: bool> Sweep<'a, W, PLANT> {
    fn new(width: W, problem: &'a Problem) -> Self {
        let (kernel, front) = (problem.kernel(), Front::<W, PLANT>::new(width, problem));
        Self {
            problem,
            by_time: front
                .passes_by_time()
                .then(|| ByTime::new(front.tables.machines.len(), front.tables.operations.len())),
            holder: problem.objective.holds_back.then(|| problem.player().in_all_scenarios()),
            front,
            prices: Prices::new(kernel),
            reorder: Reorder::default(),
            transfer: Transfer::default(),
            costs: kernel.zero_row(),
            delay_cost: problem.cost_of_typical_delay(),
            transfer_share: if problem.only_spreads_work() { TRANSFER_SHARE_FOR_LOADS } else { TRANSFER_SHARE },
            sweeps: 0,
        }
    }

    #[inline(always)]
    fn pass_all(&mut self, estimator: Estimator, random: &mut Random) {
        let front = &mut self.front;
        front.open();
        self.by_time.iter_mut().filter(|_| PLANT).for_each(|by_time| by_time.open(front));
        let mut places = 0..front.agenda.len();
        loop {
            // An earlier move may have taken an operation along.
            let next = match self.by_time.as_mut().filter(|_| PLANT) {
                None => places.by_ref().map(|place| front.agenda[place]).find(|&operation| !front.is_passed(operation)),
                Some(by_time) => by_time.next(front, estimator),
            };
            let Some(operation) = next else { break };
            if front.node(operation).is_flexible && random.random::<f32>() < self.transfer_share {
                if self.transfer.try_move(front, operation, estimator, random) {
                    continue;
                }
            } else {
                self.reorder.try_move(front, operation, estimator, random);
            }
            if !front.passes_by_time() {
                front.pass(operation);
            }
        }
        front.close();
    }

    #[inline(never)]
    fn renew_costs(&mut self) {
        let (front, Problem { instance, .. }) = (&mut self.front, self.problem);
        if let Some(holder) = &mut self.holder {
            let mut timetable = Timetable::default();
            front.save(&mut timetable);
            holder.play_whole(&timetable.slots, &[]);
        }
        if PLANT {
            front.copy_completions();
            self.holder.as_ref().unwrap_or(&front.plant().player).costs(&mut self.costs);
        } else {
            front.width.run(
                #[inline(always)]
                || self.prices.costs(front, &mut self.costs),
            );
            self.problem.kernel().add_plan_cost(instance, |machine| front.sequence(machine), &mut self.costs);
        }
        if let Some(previous) = instance.previous.as_ref().filter(|_| front.tables.change_weight > 0.0) {
            front.nodes.iter_mut().zip(&previous.places).for_each(|(node, place)| node.is_in_place = place.is_some());
            for machine in 0..instance.machines.len() {
                let moved = previous.moved(machine, front.sequence(machine));
                moved.into_iter().for_each(|operation| front.nodes[operation].is_in_place = false);
            }
        }
    }
}

impl<W: Width, const PLANT: bool> Sweeper for Sweep<'_, W, PLANT> {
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
        let estimator = Estimator { softness, temperature: heat.temperature * self.delay_cost };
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
