//! Branch and bound over all plans of a small instance, in 64 bits. Finishing it is a proof.

use std::ops::Range;

use super::bounds::{LowerBounds, Partial};
use super::control::Control;
use super::packing::Items;
use super::problem::Problem;
use super::search::Search;
use super::theorems::MACHINES_ARE_INTERCHANGEABLE;
use crate::model::Feature::*;
use crate::model::{Features, MachineOption, Operation, Plan, Score, Shop, held_pairs};
use crate::simulate::{ExactTiming, Span};

const HANDLES: Features = Features::CHAIN_SHOPS;

/// Some best plan is active: starting an operation earlier can harm no other, and every order is allowed.
const ACTIVE_PLANS_SUFFICE: Features = Features::new(&[JobShop, ParallelShop, UnequalMachines, UnequalReleases])
    .with(&[Deterioration, Makespan, ScaledMakespan, WeightedCompletion, WeightedTardiness, LateJobs])
    .with(&[SetupTime, OptionCost]);

/// The requests for which the lower bounds cut off most of the tree.
const PRUNES_WELL: Features = HANDLES.without(&[SeveralScenarios, Earliness, FlowShop]);

/// Beyond this many digits in the number of plans times scenarios, a proof is out of reach.
const MOST_DIGITS: f64 = 11.0;
const MOST_DIGITS_WITH_PRUNING: f64 = 18.0;
/// Below this many digits a proof is likely, and gets most of the budget. Above, it gets a short try.
const DIGITS_OF_A_LIKELY_PROOF: f64 = 8.0;
const LIKELY_PROOF_SHARE: f64 = 0.7;
const SHORT_TRY_SHARE: f64 = 0.15;
const SHORT_TRY_NODES: u64 = 1_000_000;
/// Sets of operations are the bits of a word, except in a flow shop, where only the depth of the stack is a limit.
const MOST_OPERATIONS: usize = 64;
const MOST_FLOW_OPERATIONS: usize = 400;

/// Tries for a proof where the number of plans gives it a chance.
pub fn if_small(search: &Search, control: &mut Control) {
    let (problem, features) = (search.problem, search.problem.features);
    if !features.within(HANDLES) {
        return;
    }
    let digits = digits_of_plan_count(problem) + (problem.scenarios.count() as f64).log10();
    let most_digits = if features.within(PRUNES_WELL) { MOST_DIGITS_WITH_PRUNING } else { MOST_DIGITS };
    let most_operations = if features.has(FlowShop) { MOST_FLOW_OPERATIONS } else { MOST_OPERATIONS };
    if problem.instance.operations.len() > most_operations || digits > most_digits {
        return;
    }
    let (share, nodes) = if digits < DIGITS_OF_A_LIKELY_PROOF {
        (LIKELY_PROOF_SHARE, u64::MAX)
    } else {
        (SHORT_TRY_SHARE, SHORT_TRY_NODES)
    };
    if control.capped_part(share, nodes, |control| Tree::new(search).explore(control)) {
        search.prove_optimal();
    }
}

fn has_fixed_order(problem: &Problem) -> bool {
    problem.is_load_balancing() || problem.is_packing()
}

/// An overestimate, since it counts plans that deadlock.
fn digits_of_plan_count(problem: &Problem) -> f64 {
    let instance = problem.instance;
    if instance.shop == Shop::Flow {
        return (1..=instance.jobs.len()).map(|jobs| (jobs as f64).log10()).sum();
    }
    let mut queued = vec![0.0; instance.machines.len()];
    let (mut digits, has_fixed_order) = (0.0, has_fixed_order(problem));
    for (index, operation) in instance.operations.iter().enumerate() {
        let options = operation.options.len() as f64;
        let places: f64 = operation.options.iter().map(|option| queued[option.machine] + 1.0).sum();
        digits += if has_fixed_order { options.min(1.0 + index as f64 / 2.0) } else { places }.log10();
        operation.options.iter().for_each(|option| queued[option.machine] += 1.0 / options);
        if digits > 100.0 {
            break;
        }
    }
    digits
}

struct Tree<'a> {
    search: &'a Search<'a>,
    lower_bounds: LowerBounds<'a>,
    identical_machines: bool,
    held_pairs: Vec<[usize; 2]>,
    /// Where one order is best on every machine, operations are placed in it.
    fixed_order: Option<Vec<usize>>,
    plan: Plan,
    placed: usize,
    next: Vec<usize>,
    /// Scenario after scenario.
    job_ready: Vec<f64>,
    machine_free: Vec<f64>,
    /// Per machine, the operations that an earlier branch has already tried as its next one.
    tried: Vec<u64>,
    costs: Vec<f64>,
    best: Score,
}

impl<'a> Tree<'a> {
    fn new(search: &'a Search) -> Self {
        let (problem, instance) = (search.problem, search.problem.instance);
        let (count, machines) = (problem.scenarios.count(), instance.machines.len());
        let releases: Vec<f64> = instance.jobs.iter().map(|job| job.release).collect();
        let first_release = releases.iter().copied().fold(f64::INFINITY, f64::min);
        Self {
            search,
            lower_bounds: LowerBounds::new(instance, problem.objective, problem.features),
            held_pairs: held_pairs(instance),
            identical_machines: problem.features.within(MACHINES_ARE_INTERCHANGEABLE),
            fixed_order: has_fixed_order(problem)
                .then(|| Items::of(problem).list.iter().map(|item| item.operation).collect()),
            plan: Plan::from_assignments(machines, []),
            placed: 0,
            next: instance.jobs.iter().map(|job| job.operations.start).collect(),
            job_ready: releases.repeat(count),
            machine_free: vec![first_release; machines * count],
            tried: vec![0; machines],
            costs: vec![0.0; count],
            best: search.best_score(),
        }
    }

    /// False when the budget ended first.
    fn explore(&mut self, control: &mut Control) -> bool {
        if !control.spend(1) {
            return false;
        }
        if !self.bound().beats(self.best) {
            return true;
        }
        if self.placed == self.search.problem.instance.operations.len() {
            if self.search.score(&self.costs).beats(self.best) {
                self.best = self.search.offer(self.plan.clone());
            }
            return true;
        }
        if self.search.problem.instance.shop == Shop::Flow {
            return self.explore_next_jobs(control);
        }
        let tried_before = self.tried.clone();
        for (operation, option) in self.branches() {
            if !self.with_placed(operation, option, |tree| tree.explore(control)) {
                return false;
            }
            // Placing it later, with nothing else on its machine in between, would give the same plans again.
            self.tried[option.machine] |= 1 << operation;
            if self.has_no_other_way(operation) {
                break;
            }
        }
        self.tried = tried_before;
        true
    }

    /// In a flow shop a branch is a whole job.
    fn explore_next_jobs(&mut self, control: &mut Control) -> bool {
        let jobs = self.search.problem.instance.jobs.iter().enumerate();
        let waiting: Vec<_> = jobs.filter(|(index, job)| job.operations.contains(&self.next[*index])).collect();
        waiting.into_iter().all(|(_, job)| self.explore_after(job.operations.clone(), control))
    }

    fn explore_after(&mut self, mut route: Range<usize>, control: &mut Control) -> bool {
        let Some(operation) = route.next() else { return self.explore(control) };
        let option = self.search.problem.instance.operations[operation].options[0];
        self.is_held_back(operation, option.machine)
            || self.with_placed(operation, option, |tree| tree.explore_after(route, control))
    }

    /// Leaves each scenario's lower bound in `costs`. For a whole plan that is its cost.
    fn bound(&mut self) -> Score {
        let scenarios = &self.search.problem.scenarios;
        let (jobs, machines) = (self.next.len(), self.tried.len());
        let partials = self.job_ready.chunks(jobs).zip(self.machine_free.chunks(machines));
        let partials = partials.map(|(job_ready, machine_free)| Partial { next: &self.next, job_ready, machine_free });
        self.lower_bounds.of_partial(&self.plan, &self.next, scenarios.iter().zip(partials), &mut self.costs);
        self.search.criterion.bound(scenarios.weigh(&self.costs))
    }

    fn branches(&self) -> Vec<(usize, MachineOption)> {
        let (problem, instance) = (self.search.problem, self.search.problem.instance);
        let ready: Vec<usize> = match &self.fixed_order {
            Some(order) => vec![order[self.placed]],
            None => self
                .next
                .iter()
                .zip(&instance.jobs)
                .filter(|(next, job)| job.operations.contains(next))
                .map(|(&next, _)| next)
                .collect(),
        };
        let options =
            |operation: usize| instance.operations[operation].options.iter().map(move |&option| (operation, option));
        let mut branches: Vec<_> = ready.into_iter().flat_map(options).collect();
        if problem.features.within(ACTIVE_PLANS_SUFFICE) && self.search.criterion.is_monotone() {
            self.keep_active(&mut branches);
        }
        branches.retain(|&(operation, option)| {
            self.tried[option.machine] & (1 << operation) == 0
                && !self.mirrors_another(operation, option.machine)
                && !self.is_held_back(operation, option.machine)
        });
        branches.sort_by_key(|(_, option)| option.machine);
        branches
    }

    /// Giffler and Thompson: some best plan next serves the machine that can finish something first, before that time.
    fn keep_active(&self, branches: &mut Vec<(usize, MachineOption)>) {
        let end = |&(operation, option): &(usize, MachineOption)| self.span(0, operation, option).end;
        let Some(first) = branches.iter().copied().min_by(|a, b| end(a).total_cmp(&end(b))) else { return };
        branches.retain(|&(operation, option)| {
            option.machine == first.1.machine
                && (operation == first.0 || self.span(0, operation, option).start < end(&first))
        });
    }

    fn is_held_back(&self, operation: usize, machine: usize) -> bool {
        let operations = &self.search.problem.instance.operations;
        let is_waiting =
            |first: usize| first >= self.next[operations[first].job] && operations[first].options[0].machine == machine;
        self.held_pairs.iter().any(|&[first, then]| then == operation && is_waiting(first))
    }

    /// Identical machines are taken into use in order, and by rising first operation.
    fn mirrors_another(&self, operation: usize, machine: usize) -> bool {
        let sequences = &self.plan.sequences;
        self.identical_machines
            && machine > 0
            && sequences[machine].is_empty()
            && sequences[machine - 1].first().is_none_or(|&first| self.fixed_order.is_none() && first > operation)
    }

    /// Whether `operation` has been tried on all its machines, and nothing else can come before it on any.
    fn has_no_other_way(&self, operation: usize) -> bool {
        let instance = self.search.problem.instance;
        let job = instance.operations[operation].job;
        instance.operations[operation].options.iter().all(|&MachineOption { machine, .. }| {
            let is_rival = |(index, other): (usize, &Operation)| {
                other.job != job
                    && index >= self.next[other.job]
                    && self.tried[machine] & (1 << index) == 0
                    && other.option_on(machine).is_some()
            };
            self.tried[machine] & (1 << operation) != 0 && !instance.operations.iter().enumerate().any(is_rival)
        })
    }

    fn span(&self, scenario: usize, operation: usize, option: MachineOption) -> Span {
        let problem = self.search.problem;
        let (instance, previous) = (problem.instance, self.plan.sequences[option.machine].last().copied());
        let machine_free = self.machine_free[scenario * self.tried.len() + option.machine];
        ExactTiming::of(instance, operation, option.machine, previous).span(
            self.job_ready[scenario * self.next.len() + problem.instance.operations[operation].job],
            previous.map_or(instance.now.unwrap_or(0.0), |_| machine_free),
            problem.scenarios.durations(scenario)[option.duration],
        )
    }

    fn with_placed<T>(&mut self, operation: usize, option: MachineOption, visit: impl FnOnce(&mut Self) -> T) -> T {
        let (job, machine) = (self.search.problem.instance.operations[operation].job, option.machine);
        let (jobs, machines) = (self.next.len(), self.tried.len());
        let mut earlier = Vec::with_capacity(self.costs.len());
        for scenario in 0..self.costs.len() {
            let end = self.span(scenario, operation, option).end;
            let job_ready = std::mem::replace(&mut self.job_ready[scenario * jobs + job], end);
            earlier.push((job_ready, std::mem::replace(&mut self.machine_free[scenario * machines + machine], end)));
        }
        let tried = std::mem::take(&mut self.tried[machine]);
        self.plan.sequences[machine].push(operation);
        let instance = self.search.problem.instance;
        self.next[job] = instance.next_in_job(operation).unwrap_or(instance.jobs[job].operations.end);
        self.placed += 1;

        let result = visit(self);

        (self.next[job], self.placed) = (operation, self.placed - 1);
        self.plan.sequences[machine].pop();
        self.tried[machine] = tried;
        for (scenario, (job_ready, machine_free)) in earlier.into_iter().enumerate() {
            self.job_ready[scenario * jobs + job] = job_ready;
            self.machine_free[scenario * machines + machine] = machine_free;
        }
        result
    }
}
