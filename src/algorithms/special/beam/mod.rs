//! Beam search for the makespan of a flow shop with known durations (Libralesso, Focke, Secardin and Jost, 2022).
//!
//! Orders grow from both ends. Each level keeps the most promising of them, and each round keeps more than the last.

mod level;
mod partial;
mod weights;

use std::time::Instant;

use rand::prelude::*;

use self::level::Choices;
use self::partial::{Partials, Table};
use self::weights::Weights;
use crate::algorithms::control::Control;
use crate::algorithms::problem::Problem;
use crate::algorithms::search::Search;
use crate::model::Feature::{FlowShop, Makespan};
use crate::model::{Features, Plan};
use crate::simulate::with_simd;

const HANDLES: Features = Features::new(&[FlowShop, Makespan]);

/// Each round is this much wider than the last, until the next such would not fit.
const GROWTH: f64 = 1.3;
/// For one thread's beam.
const MOST_BYTES: usize = 48 << 20;
/// Partial orders between looks at the clock, and the replays that they are worth.
const BATCH: usize = 16;
const BATCH_ITERATIONS: u64 = 3;

/// Every job must pass every stage, and nothing but durations may count.
pub fn fits(Problem { instance, features, .. }: &Problem) -> bool {
    let stages = instance.jobs[0].operations.len();
    let machine_at = |stage: usize| instance.operations[stage].options[0].machine;
    features.within(HANDLES)
        && instance.jobs.iter().all(|job| job.operations.len() == stages)
        && instance
            .operations
            .iter()
            .enumerate()
            .all(|(index, step)| step.options[0].machine == machine_at(index % stages))
}

/// What one run has shown.
struct Run {
    weight: f32,
    /// The makespan of the order that it found, if that is below the limit.
    found: Option<f32>,
    /// No order has a lower one.
    lower_bound: f32,
}

pub fn improve(search: &Search, control: &mut Control) {
    let (problem, table) = (search.problem, Table::new(search.problem));
    let widest = (MOST_BYTES / table.bytes_per_partial()).max(1) as f64;
    let (mut width, mut weights) = (1.0_f64, Weights::new(control.random.random()));
    while !search.is_settled() && control.has_budget() {
        let (started, spent) = (Instant::now(), control.spent());
        let limit = problem.kernel().cost_in_lanes(search.best().costs[0]);
        let drawn = (0..control.threads()).map(|_| weights.draw()).collect();
        let runs =
            control.for_each(drawn, |weight, control| run(search, &table, width as usize, weight, limit, control));
        let finds = runs.iter().flatten().filter_map(|run| Some((run.found?, run.weight)));
        weights.last_paid = finds.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1).or(weights.last_paid);
        let lower_bound = runs.iter().flatten().map(|run| run.lower_bound).fold(0.0, f32::max);
        if table.is_exact {
            search.raise_cost_bound(problem.kernel().cost_of_lane(lower_bound));
        }
        if lower_bound >= problem.kernel().cost_in_lanes(search.best().costs[0]) {
            return;
        }
        let work = (control.spent() - spent).max(1) as f64;
        let pace = started.elapsed().as_secs_f64() * control.threads() as f64 / work;
        let room = 0.9 * control.iterations_left(pace) / work;
        if room < 0.5 {
            return;
        }
        width = (width * if room < GROWTH * (1.0 + GROWTH) { room } else { GROWTH }).clamp(1.0, widest);
    }
}

/// Offers the best order below `limit` that it finds. `None` means that the budget has ended.
fn run(search: &Search, table: &Table, width: usize, weight: f32, limit: f32, control: &mut Control) -> Option<Run> {
    let (jobs, level) = (search.problem.instance.jobs.len(), search.problem.kernel().level);
    let (mut partials, mut spare) = (Partials::root(table), Partials::root(table));
    let (mut choices, mut trail) = (Choices::new(table, width, limit), Vec::with_capacity(jobs));
    for placed in 1..=jobs {
        // The bound tells little at first, and everything at the end.
        let trust = placed as f32 / jobs as f32;
        for first in (0..partials.count()).step_by(BATCH) {
            let batch = first..partials.count().min(first + BATCH);
            with_simd!(level, simd => for parent in batch {
                choices.add_children(simd, &partials, parent, [trust, (1.0 - trust) * weight]);
            });
            if !search.goes_on(control, BATCH_ITERATIONS) {
                return None;
            }
        }
        let steps = choices.take();
        spare.grow_from(table, &partials, &steps);
        std::mem::swap(&mut partials, &mut spare);
        if steps.is_empty() {
            return Some(Run { weight, found: None, lower_bound: choices.least_dropped() });
        }
        trail.push(steps);
    }
    let (mut index, mut ends) = (0, [Vec::new(), Vec::new()]);
    for step in trail.iter().rev() {
        ends[step[index].side()].push(step[index].job());
        index = step[index].parent();
    }
    let order: Vec<usize> = ends[0].iter().rev().chain(&ends[1]).copied().collect();
    search.offer(Plan::from_job_order(search.problem.instance, &order));
    let makespan = partials.makespan(0);
    Some(Run { weight, found: Some(makespan), lower_bound: choices.least_dropped().min(makespan) })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::algorithms::control::{Budget, Cancel, Random};
    use crate::model::{Criterion, Duration, Instance, Job, Machine, Objective, Shop, Step, samples};
    use crate::simulate::{Scenarios, levels};

    fn flow_shop(seed: u64, jobs: usize, unit: f64) -> Instance {
        let random = &mut Random::seed_from_u64(seed);
        let (machines, release) = (random.random_range(1..6), f64::from(random.random_range(0..3)));
        let mut instance =
            Instance::new(Shop::Flow, (0..=machines).map(|id| Machine::new(id.to_string())).collect(), &[1.0]);
        for id in 0..jobs {
            let duration = |_| Duration::Listed([unit * f64::from(random.random_range(0..20))].into());
            let steps = (0..machines).map(duration).zip((0..machines).rev());
            let route = steps.map(|(duration, machine)| Step::new(machine.to_string(), duration, [machine])).collect();
            instance.add_job(Job { release, ..Job::new(id.to_string()) }, route);
        }
        instance
    }

    /// `samples::all_plans` orders each machine on its own first, which no memory holds at this size.
    fn all_orders(jobs: usize) -> Vec<Vec<usize>> {
        let Some(last) = jobs.checked_sub(1) else { return vec![Vec::new()] };
        let with_last = |order: Vec<usize>| (0..jobs).map(move |at| [&order[..at], &[last], &order[at..]].concat());
        all_orders(last).into_iter().flat_map(with_last).collect()
    }

    fn searched<'a>(problem: &'a Problem, iterations: u64) -> Search<'a> {
        let search = Search::new(problem, Criterion::Expected, &|_| ());
        search.offer(Plan::from_job_order(problem.instance, &Vec::from_iter(0..problem.instance.jobs.len())));
        let budget = Budget { time: None, iterations: Some(iterations) };
        Control::run(budget, None, 0, &Cancel::default(), |control| improve(&search, control));
        search
    }

    proptest! {
        #![proptest_config(samples::seeded(150))]

        #[test]
        fn the_bound_never_passes_the_enumerated_optimum_and_a_wide_beam_meets_it(seed: u64, is_whole: bool) {
            let instance = flow_shop(seed, 6, if is_whole { 1.0 } else { 0.37 });
            let problem = Problem::new(&instance, Scenarios::listed(&instance), Objective::MAKESPAN);
            prop_assert!(fits(&problem));
            let plans = all_orders(6).into_iter().map(|order| Plan::from_job_order(&instance, &order));
            let costs = plans.map(|plan| problem.replay(plan).costs[0]);
            let optimum = costs.fold(f64::INFINITY, f64::min);
            prop_assert!(searched(&problem, 50).lower_bound() <= optimum * (1.0 + 1e-12));
            let wide = searched(&problem, 100_000);
            prop_assert!(wide.best_score().value <= optimum * (1.0 + 1e-6));
            prop_assert!(wide.lower_bound() <= optimum * (1.0 + 1e-12) && (wide.is_optimal() || !is_whole));
        }
    }

    #[test]
    fn every_instruction_set_finds_the_same_order() {
        let instance = flow_shop(3, 40, 0.37);
        let plan_on = |level| {
            let mut problem = Problem::new(&instance, Scenarios::listed(&instance), Objective::MAKESPAN);
            problem.use_level(level);
            searched(&problem, 2000).best().plan
        };
        let plans: Vec<_> = levels().into_iter().map(plan_on).collect();
        assert!(plans.iter().all(|plan| *plan == plans[0]));
    }
}
