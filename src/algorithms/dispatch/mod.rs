//! First plans from a dispatching rule that is tuned to the shop by simulation.

mod plant;
mod plant_run;
mod queue;
mod routing;
mod rule;
mod simulation;
mod tuning;

use rand::prelude::*;

use self::routing::Routing;
pub use self::routing::urgent_paths;
use self::rule::Rule;
use self::simulation::Simulation;
use self::tuning::{SIMULATION_ITERATIONS, Tuner};
use super::control::{Control, Random};
use super::problem::Problem;
use super::search::Search;
use crate::model::Plan;

/// One stage of the tuning: its share of the budget that is left, and the runs after which it gains little more.
#[derive(Clone, Copy)]
struct Stage {
    share: f64,
    runs: u64,
}

const CONSTANTS: Stage = Stage { share: 0.4, runs: 400 };
/// The runs of these two are for each job.
const LEADS: Stage = Stage { share: 0.8, runs: 5 };
const PRIORITIES: Stage = Stage { share: 1.0, runs: 100 };

/// A shop with the best rule that is known for it.
pub struct Dispatcher<'a> {
    problem: &'a Problem<'a>,
    routing: Routing,
    rule: Rule,
    is_tuned: bool,
}

impl<'a> Dispatcher<'a> {
    /// It has the rule that suits the objective most often.
    pub fn new(problem: &'a Problem) -> Self {
        Self { problem, routing: Routing::new(problem), rule: Rule::suited_to(problem).swap_remove(0), is_tuned: false }
    }

    pub fn plan(&self) -> Plan {
        self.plan_by(&self.rule)
    }

    fn plan_by(&self, rule: &Rule) -> Plan {
        let mut simulation = Simulation::new(self.problem, &self.routing);
        simulation.run(rule);
        simulation.plan()
    }

    /// A plan in which the jobs have random priorities.
    pub fn random_plan(&self, random: &mut Random) -> Plan {
        let mut rule = self.rule.clone();
        rule.boosts.iter_mut().for_each(|boost| *boost += rule.idle * random.random::<f32>());
        self.plan_by(&rule)
    }

    /// Looks for a better rule on all threads, and offers its plan.
    pub fn tune(&mut self, search: &Search, control: &mut Control) {
        let (jobs, others) = (self.rule.boosts.len() as u64, Rule::suited_to(self.problem).split_off(1));
        self.improve(search, CONSTANTS, 1, control, |tuner, control| {
            others.iter().for_each(|rule| _ = tuner.try_rule(rule, control));
            tuner.tune_constants(control);
        });
        self.improve(search, LEADS, jobs, control, |tuner, control| tuner.learn_leads(control));
        self.improve(search, PRIORITIES, jobs, control, |tuner, control| tuner.anneal_jobs(control));
        if self.is_tuned {
            search.offer(self.plan());
        }
    }

    /// Lets each thread search from the best rule, for `stage.runs` times `size` runs, and keeps the best that any
    /// finds.
    fn improve(
        &mut self,
        search: &Search,
        stage: Stage,
        size: u64,
        control: &mut Control,
        tune: impl Fn(&mut Tuner, &mut Control) + Sync,
    ) {
        if !control.has_budget() || search.is_optimal() {
            return;
        }
        let iterations = stage.runs * size * SIMULATION_ITERATIONS * control.threads() as u64;
        let found = control.capped_part(stage.share, iterations, |control| {
            control.on_threads(|_, control| {
                let mut tuner = Tuner::new(search, &self.routing, self.rule.clone());
                tune(&mut tuner, control);
                (tuner.least_cost, tuner.best)
            })
        });
        if let Some((_, rule)) = found.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)) {
            (self.rule, self.is_tuned) = (rule, true);
        }
    }
}
