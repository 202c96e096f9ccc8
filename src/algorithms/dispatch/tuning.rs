//! Searches over rules by simulation: first the constants, then a lead for each job, and then each job's priority.

use rand::prelude::*;
use rand_distr::Exp1;

use super::routing::Routing;
use super::rule::Rule;
use super::simulation::Simulation;
use crate::algorithms::control::Control;
use crate::algorithms::search::Search;

/// A simulation is about as much work as this many replays.
pub const SIMULATION_ITERATIONS: u64 = 12;

/// How much the constants are varied, as the standard deviation of their logarithms.
const FIRST_STEP: f32 = 0.9;
const LAST_STEP: f32 = 0.08;
/// In typical durations. A job that is late even with this lead is given up, so that it does not make others late too.
const LONGEST_LEAD: f32 = 10.0;
/// The least and the most lead that a job on time loses in one run, in typical durations.
const LEAD_STEPS: [f32; 2] = [0.02, 0.2];
/// A late job of mean weight gains this many steps.
const LATE_STEPS: f32 = 2.5;
/// As shares of the mean cost of a job.
const FIRST_TEMPERATURE: f32 = 0.15;
const LAST_TEMPERATURE: f32 = 0.04;

pub struct Tuner<'a> {
    search: &'a Search<'a>,
    simulation: Simulation<'a>,
    pub best: Rule,
    pub least_cost: f32,
}

impl<'a> Tuner<'a> {
    pub fn new(search: &'a Search, routing: &'a Routing, rule: Rule) -> Self {
        let mut simulation = Simulation::new(search.problem, routing);
        Self { search, least_cost: simulation.run(&rule), simulation, best: rule }
    }

    /// The rule's cost, or `None` if the budget has ended or nothing is left to gain.
    pub fn try_rule(&mut self, rule: &Rule, control: &mut Control) -> Option<f32> {
        if self.least_cost <= 0.0 || !self.search.goes_on(control, SIMULATION_ITERATIONS) {
            return None;
        }
        let cost = self.simulation.run(rule);
        if cost <= self.least_cost {
            self.least_cost = cost;
            self.best.clone_from(rule);
        }
        Some(cost)
    }

    /// Hill climbing, in steps that shrink.
    pub fn tune_constants(&mut self, control: &mut Control) {
        loop {
            let mut rule = self.best.clone();
            rule.vary_constants(
                LAST_STEP + (FIRST_STEP - LAST_STEP) * (1.0 - control.progress() as f32),
                &mut control.random,
            );
            if self.try_rule(&rule, control).is_none() {
                return;
            }
        }
    }

    /// Run after run, late jobs get more lead and the others less. This moves many jobs across the horizon at once.
    pub fn learn_leads(&mut self, control: &mut Control) {
        let (tables, mut rule) = (self.search.problem.tables(), self.best.clone());
        let weights: Vec<f32> = self.simulation.routing.log_weights.iter().map(|weight| weight.exp()).collect();
        let mean_weight = weights.iter().sum::<f32>() / weights.len() as f32;
        let started = control.spent();
        while rule.slack > 0.0 && self.try_rule(&rule, control).is_some() {
            // The steps of all runs together should add up to about the longest lead.
            let (runs, progress) = ((control.spent() - started) / SIMULATION_ITERATIONS, control.progress() as f32);
            let step = (LONGEST_LEAD * progress / runs as f32).clamp(LEAD_STEPS[0], LEAD_STEPS[1]) * (1.0 - progress);
            for (job, lead) in rule.leads.iter_mut().enumerate() {
                if self.simulation.job_ends[job] <= tables.due_dates[job] {
                    *lead -= step;
                } else if *lead < LONGEST_LEAD {
                    *lead += LATE_STEPS * step * weights[job] / mean_weight;
                }
            }
        }
    }

    /// Simulated annealing on the boosts and leads of one or two jobs at a time.
    pub fn anneal_jobs(&mut self, control: &mut Control) {
        let (mut current, mut cost, jobs) = (self.best.clone(), self.least_cost, self.best.boosts.len());
        loop {
            let mut rule = current.clone();
            for _ in 0..control.random.random_range(1..=2) {
                rule.vary_job(control.random.random_range(0..jobs), &mut control.random);
            }
            let Some(new_cost) = self.try_rule(&rule, control) else { return };
            let temperature =
                FIRST_TEMPERATURE * (LAST_TEMPERATURE / FIRST_TEMPERATURE).powf(control.progress() as f32);
            let temperature = temperature * self.least_cost / jobs as f32;
            if new_cost <= cost + temperature * control.random.sample::<f32, _>(Exp1) {
                (current, cost) = (rule, new_cost);
            }
        }
    }
}
