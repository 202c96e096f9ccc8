//! Independent runs of an algorithm on intervals. A run only estimates worst cases, so its leaders go to the
//! [`Minimax`], which finds them anew.

use rand::prelude::*;

use super::genetic::{Breeding, Individual, rank};
use super::operation_genes::{Decoder, JobGenes, OperationGenes};
use crate::algorithms::control::{Control, Random};
use crate::algorithms::minimax::Minimax;
use crate::model::Plan;

/// Shares of the budget that is left: for the runs, before their finalists, and at most for one leader on the way.
const RUNS_SHARE: f64 = 0.9;
const LEADER_SHARE: f64 = 0.05;
/// After an offer, a run works this many times as long before the next. Offers would starve it in a large shop.
const WORK_PER_OFFER: u64 = 4;
/// The replays that an offer makes besides those that it books.
const OFFER_ITERATIONS: u64 = 4;
/// How many different plans of a run's last population are offered.
const FINALISTS: usize = 3;

pub type Plans = Vec<Individual<JobGenes>>;

pub struct GuardedRun<'a> {
    pub decoder: Decoder<'a>,
    control: &'a mut Control,
    /// Where leaders go on the way, if they do.
    minimax: Option<&'a Minimax<'a>>,
    offered: JobGenes,
    next_offer: u64,
}

/// One run on each thread, which evolves a population of random plans.
pub fn on_threads(
    minimax: &Minimax,
    breeding: &Breeding,
    control: &mut Control,
    algorithm: impl Fn(&mut Plans, &mut GuardedRun, &mut Random) -> Option<()> + Sync,
) {
    let instance = minimax.intervals.instance;
    let run = |thread: usize, control: &mut Control| {
        // The first leaves a plan even with no budget.
        if thread > 0 && !control.has_budget() {
            return Vec::new();
        }
        let random = &mut Random::from_rng(&mut control.random);
        let mut plans = breeding.founders(&OperationGenes::new(instance), random);
        // An offer is free if another thread made it before, so in a repeatable job only one thread makes any.
        let minimax = (thread == 0 || !control.is_repeatable()).then_some(minimax);
        let mut run =
            GuardedRun { decoder: Decoder::new(instance), control, minimax, offered: Vec::new(), next_offer: 0 };
        algorithm(&mut plans, &mut run, random);
        run.finalists(plans)
    };
    let mut finalists = control.part(RUNS_SHARE, |control| control.on_threads(run)).concat();
    rank(&mut finalists);
    let count = finalists.len();
    for (index, finalist) in finalists.into_iter().enumerate() {
        if index == 0 || control.has_budget() {
            control.part(1.0 / (count - index) as f64, |control| offer(minimax, finalist.genes, control));
        }
    }
}

fn offer(minimax: &Minimax, plan: Plan, control: &mut Control) {
    minimax.offer(plan, control);
    control.spend(OFFER_ITERATIONS);
}

impl GuardedRun<'_> {
    /// `None` once the run must end.
    pub fn book(&mut self, iterations: u64) -> Option<()> {
        self.control.spend(iterations).then_some(())
    }

    /// Tells of the plan that the run now holds best.
    pub fn lead_with(&mut self, leader: &JobGenes) {
        let before = self.control.spent();
        if let Some(minimax) = self.minimax.filter(|_| before >= self.next_offer && *leader != self.offered) {
            self.control.part(LEADER_SHARE, |control| offer(minimax, self.decoder.plan(leader), control));
            self.offered.clone_from(leader);
            self.next_offer = self.control.spent() + WORK_PER_OFFER * (self.control.spent() - before);
        }
    }

    fn finalists(&mut self, mut plans: Plans) -> Vec<Individual<Plan>> {
        rank(&mut plans);
        plans.dedup_by(|one, other| one.genes == other.genes);
        let mut finalists: Vec<Individual<Plan>> = Vec::new();
        for Individual { genes, cost } in plans {
            let plan = self.decoder.plan(&genes);
            if finalists.iter().all(|known| known.genes != plan) {
                finalists.push(Individual { genes: plan, cost });
            }
            if finalists.len() == FINALISTS {
                break;
            }
        }
        finalists
    }
}
