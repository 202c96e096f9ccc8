//! Spends the budget on runs of a local search: one long run a thread when time is short, and a population otherwise.
//!
//! Children lie between two parents. Survivors must differ by a distance that shrinks to nothing as the budget runs
//! out, as in Constantino and Segura's memetic algorithm, so the population converges when time ends and not before.

use std::cmp::Ordering;
use std::time::Instant;

use rand::prelude::*;

use super::relink::Places;
use crate::algorithms::anneal::Origin;
use crate::algorithms::control::{Control, Random};
use crate::algorithms::dispatch::Dispatcher;
use crate::algorithms::problem::Problem;
use crate::algorithms::search::Search;
use crate::algorithms::{brute_force, enumerate};
use crate::model::{Plan, Score};

/// With fewer fruitful runs a thread than this, a population does not pay.
const FEWEST_RUNS: f64 = 12.0;
/// The population grows with the square root of the runs that fit the budget.
const SIZE_PER_ROOT_OF_RUNS: f64 = 0.6;
/// Time beyond this many generations goes into longer runs.
const MOST_GENERATIONS: f64 = 60.0;
/// The distance that survivors keep at first, as a share of the founders'.
const FIRST_DISTANCE: f64 = 0.3;

/// Makes a child of two plans.
pub type Recombine = fn(&Problem, &Plan, &Plan, &mut Random) -> Plan;

pub struct LocalSearch {
    pub improve: fn(&Search, &Plan, Origin, &mut Control) -> Plan,
    /// Iterations after which one run gains less than several would.
    pub fruitful_run: f64,
    /// `None` where a plan between two good ones does not tend to be good.
    pub recombine: Option<Recombine>,
}

struct Member {
    plan: Plan,
    places: Places,
    score: Score,
}

pub fn evolve(search: &Search, local: &LocalSearch, dispatcher: &Dispatcher, control: &mut Control) {
    if search.is_settled() || !control.has_budget() {
        return;
    }
    let pace = first_runs(search, local, control);
    if !search.is_settled() {
        let prove = if search.problem.features.is_plant() { brute_force::if_tiny } else { enumerate::if_small };
        prove(search, control);
    }
    if search.is_settled() {
        return;
    }
    if search.is_optimal() {
        return lower_expected_cost(search, local, control);
    }
    let runs = control.iterations_left(pace) / local.fruitful_run;
    if runs < FEWEST_RUNS * control.threads() as f64 {
        let start = search.best().plan;
        control.on_threads(|_, control| run(search, local, &start, Origin::Rough, control));
    } else {
        breed(search, local, dispatcher, runs, pace, control);
    }
}

fn run(search: &Search, local: &LocalSearch, start: &Plan, origin: Origin, control: &mut Control) -> Member {
    let plan = (local.improve)(search, start, origin, control);
    Member { places: Places::of(search.problem, &plan), score: search.offer(plan.clone()), plan }
}

/// Short runs that give a decent plan early. Returns the seconds that an iteration takes.
fn first_runs(search: &Search, local: &LocalSearch, control: &mut Control) -> f64 {
    let (start, started) = (search.best().plan, Instant::now());
    let iterations = (local.fruitful_run / 2.0) as u64 * control.threads() as u64;
    control.capped_part(0.04, iterations, |control| {
        control.on_threads(|_, control| run(search, local, &start, Origin::Refined, control));
        started.elapsed().as_secs_f64() * control.threads() as f64 / control.spent().max(1) as f64
    })
}

/// The value is proven, so only a little more work goes to lowering the expected cost among plans of that value.
fn lower_expected_cost(search: &Search, local: &LocalSearch, control: &mut Control) {
    let start = search.best().plan;
    control.capped_part(0.2, local.fruitful_run as u64 * control.threads() as u64, |control| {
        control.on_threads(|_, control| run(search, local, &start, Origin::Refined, control))
    });
}

fn breed(search: &Search, local: &LocalSearch, dispatcher: &Dispatcher, runs: f64, pace: f64, control: &mut Control) {
    let threads = control.threads();
    let size = ((runs.sqrt() * SIZE_PER_ROOT_OF_RUNS) as usize).clamp(4, 32).next_multiple_of(threads);
    let stretch = (runs / (size as f64 * MOST_GENERATIONS)).clamp(1.0, 100.0);
    let generation_work = local.fruitful_run * stretch * size as f64;
    let generation = |starts: Vec<Plan>, origin, control: &mut Control| {
        let last = control.iterations_left(pace) < 1.5 * generation_work;
        control.capped_part(1.0, if last { u64::MAX } else { generation_work as u64 }, |control| {
            control.for_each(starts, |start, control| run(search, local, &start, origin, control))
        })
    };

    let mut founders = vec![search.best().plan];
    founders.resize_with(size, || dispatcher.random_plan(&mut control.random));
    let mut population = generation(founders, Origin::Rough, control);
    let spread = population.windows(2).map(|pair| pair[0].places.distance(&pair[1].places)).sum::<f64>() / size as f64;
    while !search.is_optimal() && control.has_budget() {
        let mut child = |parent: usize| {
            let mate = (parent + control.random.random_range(1..size)) % size;
            let [start, guide] = [parent, mate].map(|member| &population[member].plan);
            local
                .recombine
                .map_or_else(|| start.clone(), |child| child(search.problem, start, guide, &mut control.random))
        };
        let children = (0..size).map(&mut child).collect();
        population.extend(generation(children, Origin::Refined, control));
        let distance = spread * FIRST_DISTANCE * (1.0 - control.progress());
        population = survivors(population, size, distance.max(1.0));
    }
    if search.is_optimal() && !search.is_settled() {
        lower_expected_cost(search, local, control);
    }
}

/// The best members that keep `distance` from each other; where too few do, those that keep the most.
fn survivors(mut candidates: Vec<Member>, size: usize, distance: f64) -> Vec<Member> {
    let key = |member: &Member| [member.score.ties.pin_delay, member.score.value, member.score.expected];
    candidates.sort_by(|a, b| {
        let pairs = key(a).into_iter().zip(key(b));
        pairs.fold(Ordering::Equal, |order, (a, b)| order.then(a.total_cmp(&b)))
    });
    let mut nearest = vec![distance; candidates.len()];
    let mut chosen = Vec::with_capacity(2 * size);
    while chosen.len() < size {
        let next = (0..candidates.len()).rev().max_by(|&a, &b| nearest[a].total_cmp(&nearest[b])).unwrap_or(0);
        nearest.remove(next);
        let survivor = candidates.remove(next);
        for (nearest, candidate) in nearest.iter_mut().zip(&candidates) {
            *nearest = nearest.min(candidate.places.distance(&survivor.places));
        }
        chosen.push(survivor);
    }
    chosen
}
