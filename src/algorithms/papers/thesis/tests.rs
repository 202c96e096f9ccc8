use proptest::prelude::*;
use rand::prelude::*;

use super::cuts::{Cut, cut};
use super::cutting_plane::first_bound;
use super::grid::Grid;
use super::jobs::{Jobs, Place, longest_first};
use super::loads::{Durations, Loads, Move};
use super::moves::{KINDS, insert_and_swap, random_move};
use super::nest::{Levy, Nest};
use super::*;
use crate::algorithms::control::Random;
use crate::algorithms::papers::tests::{at_range_ends, counted};
use crate::algorithms::{Algorithm, Parameters, Problem, Search};
use crate::model::samples::{self, XIE_TABLE, parallel};
use crate::model::{Criterion, Instance, Model, Objective, Shop, is_close};
use crate::simulate::Scenarios;

const SEARCHES: [Algorithm; 4] = [CUCKOO_UNITED, CUCKOO, GENETIC_LOCAL_SEARCH, ANNEALING];

fn pose(instance: &Instance) -> Problem<'_> {
    Problem::new(instance, Scenarios::listed(instance), Objective::MAKESPAN)
}

/// Each machine's jobs, counted from 1 as in the thesis.
fn written(places: impl IntoIterator<Item = Place>) -> Vec<Vec<usize>> {
    let mut sets = vec![Vec::new(); 3];
    places.into_iter().for_each(|(job, machine)| sets[machine].push(job + 1));
    sets
}

fn read(sets: [&[usize]; 3]) -> Vec<Place> {
    (0..3).flat_map(|machine| sets[machine].iter().map(move |job| (job - 1, machine))).collect()
}

/// The plan of figure 3.1.
const FIGURE: [&[usize]; 3] = [&[1, 3, 6], &[2, 4], &[5, 7]];

/// Whole, dyadic, decimal, huge or wholly irregular durations, some of them 0, with a common release.
fn sample(seed: u64, most_jobs: usize, scenarios: usize) -> Instance {
    let random = &mut Random::seed_from_u64(seed);
    let (jobs, machines) = (random.random_range(most_jobs / 3..=most_jobs), random.random_range(1..=4));
    let unit = *[1.0, 1.0, 0.25, 0.37, 1e-3, 1e8].choose(random).unwrap();
    let (least, most) = *[(0, 6), (0, 40), (20, 40), (1, 1000), (50_000, 90_000)].choose(random).unwrap();
    let blur = *[0.0, 0.0, 0.0, 1.0, 1e-7].choose(random).unwrap();
    let mut draw = |_| unit * (f64::from(random.random_range(least..=most)) + blur * random.random::<f64>());
    let rows: Vec<Vec<f64>> = (0..scenarios).map(|_| (0..jobs).map(&mut draw).collect()).collect();
    let (mut instance, release) = (parallel(machines, &rows), unit * (seed % 3) as f64 * 1.5);
    instance.jobs.iter_mut().for_each(|job| job.release = release);
    instance
}

/// By brute force: each job on each machine that is in use so far, or on the next.
fn optimum(problem: &Problem, criterion: &Criterion) -> f64 {
    let (jobs, mut all) = (Jobs::of(problem), vec![Vec::new()]);
    for job in 0..jobs.count {
        let extend = |places: Vec<Place>| {
            let in_use = places.iter().map(|&(_, machine)| machine + 1).max().unwrap_or(0);
            (0..jobs.machines.min(in_use + 1)).map(move |machine| [&places[..], &[(job, machine)]].concat())
        };
        all = all.into_iter().flat_map(extend).collect();
    }
    let value = |places| criterion.value(problem.scenarios.weigh(&problem.replay(jobs.plan(places)).costs));
    all.into_iter().map(value).fold(f64::INFINITY, f64::min)
}

fn run<'a>(algorithm: &Algorithm, problem: &'a Problem, criterion: &Criterion, iterations: u64) -> Search<'a> {
    let search = Search::new(problem, criterion.clone(), &|_| ());
    counted(iterations, |control| algorithm.run(&search, &Parameters::new(), control));
    search
}

fn criteria(problem: &Problem) -> [Criterion; 6] {
    let (lower_bounds, threshold) =
        (problem.lower_bounds().to_vec(), problem.scenarios.weigh(problem.lower_bounds()).expected());
    [
        Criterion::Expected,
        Criterion::WorstCase,
        Criterion::MaxRegret { optima: lower_bounds },
        Criterion::ThresholdPenalty { threshold },
        Criterion::MissProbability { threshold },
        Criterion::Cvar { level: 0.5 },
    ]
}

#[test]
fn the_longest_first_rule_gives_figures_3_2_and_3_3() {
    assert_eq!(written(longest_first(&XIE_TABLE[0], 3)), [&[3, 6][..], &[4, 5, 1], &[2, 7]]);
    assert_eq!(written(longest_first(&XIE_TABLE[1], 3)), [&[4, 5][..], &[2, 3, 6], &[1, 7]]);
}

#[test]
fn positions_decode_as_in_table_3_2_and_a_nest_at_rest_keeps_its_plan() {
    let positions = [0.16, 2.89, 3.56, 2.77, 0.64, 0.59, 1.32];
    let nest = Nest::new(read([&[1, 2, 3], &[4, 5], &[6, 7]])).moved(|job| positions[job] - (job + 1) as f32 / 7.0);
    assert_eq!(written(nest.places), [&[1, 6, 5][..], &[7, 4], &[2, 3]]);
    assert_eq!(written(Nest::new(read(FIGURE)).moved(|_| 0.0).places), FIGURE);
}

#[test]
fn with_an_exponent_of_one_half_of_the_steps_are_longer_than_the_factor() {
    // They then have a Cauchy distribution.
    let (levy, random) = (Levy::new(3.0, 1.0), &mut Random::seed_from_u64(1));
    let long = (0..10_000).filter(|_| levy.step(random).abs() > 3.0).count();
    assert!((4800..5200).contains(&long), "{long}");
}

#[test]
fn each_scenario_of_table_3_1_has_its_own_insert_and_swap() {
    let instance = parallel(3, &XIE_TABLE);
    let problem = pose(&instance);
    let jobs = Jobs::of(&problem);
    let durations = Durations::new(&jobs, &problem.scenarios);
    let neighbours = |scenario| {
        [0, 1].map(|kind| {
            let mut loads = Loads::new(&jobs, &durations);
            loads.assign(read(FIGURE));
            loads.make(insert_and_swap(&loads, scenario)[kind].unwrap());
            written(loads.places())
        })
    };
    assert_eq!(neighbours(0), [[&[3, 6][..], &[2, 4], &[5, 7, 1]], [&[1, 5, 6], &[2, 4], &[3, 7]]]);
    assert_eq!(neighbours(1), [[&[1, 3, 6][..], &[4], &[5, 7, 2]], [&[1, 3, 6], &[2, 5], &[4, 7]]]);
}

#[test]
fn the_united_neighbourhood_holds_each_move_of_each_bad_scenario_once() {
    let instance = parallel(3, &[XIE_TABLE[0], XIE_TABLE[1], XIE_TABLE[0], [1.0; 7]]);
    let problem = pose(&instance);
    let search = Search::new(&problem, Criterion::ThresholdPenalty { threshold: 12.0 }, &|_| ());
    let found = std::sync::OnceLock::new();
    counted(1000, |control| {
        walk::on_threads(&search, control, |walk, _| {
            walk.go_to(read(FIGURE))?;
            found.set((walk.bad_scenarios().collect::<Vec<_>>(), cuckoo::united(walk)?.len())).ok()
        })
    });
    assert_eq!(found.get(), Some(&(vec![0, 1, 2], 4)));
}

#[test]
fn the_random_moves_include_those_of_figure_2_3() {
    let instance = parallel(3, &XIE_TABLE[..1]);
    let (problem, random) = (pose(&instance), &mut Random::seed_from_u64(1));
    let jobs = Jobs::of(&problem);
    let durations = Durations::new(&jobs, &problem.scenarios);
    let mut loads = Loads::new(&jobs, &durations);
    loads.assign(read(FIGURE));
    let side = |machine, jobs: [usize; 2]| (machine, jobs.map(|job| job.checked_sub(1)));
    let figure = [([6, 0], [0, 0], 10.0), ([3, 0], [7, 0], 10.0), ([3, 0], [5, 7], 12.0), ([1, 3], [5, 7], 10.0)];
    for (kind, (given, taken, makespan)) in KINDS.into_iter().zip(figure) {
        let change = Move::new([side(0, given), side(2, taken)]);
        assert!((0..200).any(|_| random_move(&loads, 0, kind, random) == Some(change)), "{kind:?}");
        assert_eq!(loads.try_move(change), [makespan]);
    }
}

#[test]
fn table_2_1_gives_cuts_2_37_and_2_38() {
    let lengths = [5.0, 5.0, 3.0, 3.0, 1.0, 1.0];
    assert_eq!(first_bound(&lengths, 2), 9.0);
    // 5a + 3b + 3c ≤ 9 − 3(1 − a) − (1 − b) − (1 − c)
    let first = Cut { terms: vec![(0, 5.0 - 3.0), (2, 3.0 - 1.0), (3, 3.0 - 1.0)], limit: 9.0 - 3.0 - 1.0 - 1.0 };
    assert_eq!(cut(&lengths, &[1.0, 0.0, 0.33, 1.0, 0.0, 0.0], 9.0), Some(first));
    // 5a + 3b + c + d ≤ 9 − 4(1 − a) − 2(1 − b)
    let second = Cut { terms: vec![(1, 5.0 - 4.0), (2, 3.0 - 2.0), (4, 1.0), (5, 1.0)], limit: 9.0 - 4.0 - 2.0 };
    assert_eq!(cut(&lengths, &[0.0, 1.0, 0.67, 0.0, 1.0, 1.0], 9.0), Some(second));
    assert_eq!(cut(&lengths, &[1.0, 0.0, 1.0, 0.0, 1.0, 0.0], 9.0), None);
}

#[test]
fn the_grid_has_the_longest_step_that_divides_all_durations() {
    for (durations, lengths) in [([4e8, 0.0, 7e8], [4.0, 0.0, 7.0]), ([1.5, 0.3, 2.25], [10.0, 2.0, 15.0])] {
        let grid = Grid::new(&durations);
        assert!(grid.is_whole && grid.lengths == lengths && grid.time(lengths[0]) == durations[0]);
    }
    assert!(!Grid::new(&[1.0, 1.0 + 1e-9]).is_whole);
}

#[test]
fn the_optimum_of_the_mean_scenario_is_a_bound_and_no_proof() {
    let instance = parallel(3, &XIE_TABLE);
    let problem = pose(&instance);
    let on_means = problem.with_durations(&problem.mean_durations);
    assert_eq!(run(&CUTTING_PLANE, &on_means, &Criterion::Expected, u64::MAX).best_score().value, 9.0);
    assert_eq!(optimum(&problem, &Criterion::Expected), 10.0);
    let search = run(&CUTTING_PLANE, &problem, &Criterion::Expected, u64::MAX);
    assert!((9.0..10.0).contains(&search.lower_bound()) && !search.is_optimal());
}

#[test]
fn a_misfit_names_its_field() {
    let reason = |change: fn(&mut Instance, &mut Model)| {
        let (mut instance, mut model) = (parallel(3, &XIE_TABLE), Model::default());
        change(&mut instance, &mut model);
        super::CUCKOO.misfit(&instance, &model).unwrap_or_default()
    };
    assert_eq!(reason(|instance, _| instance.jobs.iter_mut().for_each(|job| job.release = 2.0)), "");
    assert!(reason(|instance, _| instance.jobs[3].release = 2.0).contains("`release`"));
    assert!(reason(|instance, _| instance.jobs[3].deterioration = 0.1).contains("`deterioration`"));
    assert!(reason(|instance, _| instance.operations[3].options.truncate(2)).contains("identical"));
    assert!(reason(|instance, _| instance.shop = Shop::Job).contains("`shop`"));
    assert!(reason(|_, model| model.objective = Objective::WEIGHTED_COMPLETION).contains("`objective`"));
}

proptest! {
    #![proptest_config(samples::seeded(150))]

    #[test]
    fn the_cutting_plane_never_claims_too_much(
        seed: u64, scenarios in 1..4_usize, measure in 0..6_usize, iterations in 0..2000_u64,
    ) {
        let instance = sample(seed, 9, scenarios);
        let problem = pose(&instance);
        let criterion = &criteria(&problem)[measure];
        // A regret is a difference, so its rounding is that of the makespans.
        let most = optimum(&problem, criterion) * (1.0 + 1e-10) + 1e-13 * problem.lower_bounds()[0];
        for iterations in [iterations, u64::MAX] {
            let search = run(&CUTTING_PLANE, &problem, criterion, iterations);
            prop_assert!(search.lower_bound() <= most, "{} > {most}", search.lower_bound());
            prop_assert!(!search.is_optimal() || search.best_score().value <= most);
        }
    }

    #[test]
    fn the_cutting_plane_solves_known_durations_and_proves_it_on_a_grid(seed: u64) {
        let instance = sample(seed, 10, 1);
        let problem = pose(&instance);
        let best = optimum(&problem, &Criterion::Expected);
        let search = run(&CUTTING_PLANE, &problem, &Criterion::Expected, u64::MAX);
        let (value, bound) = (search.best_score().value, search.lower_bound());
        prop_assert!(bound <= best * (1.0 + 1e-12) && value <= bound * (1.0 + 2e-6), "{bound} {best} {value}");
        if Grid::new(&problem.mean_durations).is_whole {
            prop_assert!(search.is_optimal() && is_close(value, best), "{bound} {best} {value}");
        }
    }

    #[test]
    fn moves_cost_what_the_plain_replay_says(seed: u64, scenarios in 1..5_usize) {
        let instance = sample(seed, 20, scenarios);
        let (problem, random) = (pose(&instance), &mut Random::seed_from_u64(seed));
        let jobs = Jobs::of(&problem);
        prop_assume!(jobs.machines > 1);
        let durations = Durations::new(&jobs, &problem.scenarios);
        let mut loads = Loads::new(&jobs, &durations);
        loads.assign((0..jobs.count).map(|job| (job, random.random_range(0..jobs.machines))));
        for kind in KINDS.repeat(10) {
            let Some(change) = random_move(&loads, random.random_range(0..scenarios), kind, random) else { continue };
            let tried = loads.try_move(change).to_vec();
            loads.make(change);
            let replayed = problem.replay(jobs.plan(loads.places()));
            prop_assert_eq!(replayed.plan.check(&instance), Ok(()));
            prop_assert!(tried.iter().zip(&replayed.costs).all(|(&tried, &cost)| is_close(tried, cost)));
        }
    }
}

proptest! {
    #![proptest_config(samples::seeded(20))]

    #[test]
    fn the_populations_reach_the_enumerated_optimum(seed: u64, measure in 0..6_usize) {
        let instance = sample(seed, 6, 3);
        let problem = pose(&instance);
        let criterion = &criteria(&problem)[measure];
        let best = optimum(&problem, criterion);
        for algorithm in &SEARCHES[..3] {
            let value = run(algorithm, &problem, criterion, u64::MAX).best_score().value;
            prop_assert!(value <= best * (1.0 + 1e-9), "{}: {value} > {best}", algorithm.name);
        }
    }

    #[test]
    fn the_budget_holds_with_every_parameter_at_either_end_of_its_range(
        seed: u64, highest: [bool; 8], iterations in 0..3000_u64,
    ) {
        let instance = sample(seed, 30, 5);
        let problem = pose(&instance);
        for algorithm in &SEARCHES {
            let search = Search::new(&problem, Criterion::MeanVariance { alpha: 0.5 }, &|_| ());
            let spent = counted(iterations, |control| {
                algorithm.run(&search, &at_range_ends(algorithm, highest), control);
                control.spent()
            });
            prop_assert!(spent <= iterations + 2 && search.best().plan.check(&instance).is_ok(), "{}", algorithm.name);
        }
    }
}

#[test]
fn every_search_ends_by_itself_well_below_its_starts() {
    let random = &mut Random::seed_from_u64(1);
    let rows: Vec<Vec<f64>> = (0..16).map(|_| (0..50).map(|_| random.random_range(10..=90).into()).collect()).collect();
    let instance = parallel(5, &rows);
    let (problem, criterion) = (pose(&instance), Criterion::ThresholdPenalty { threshold: 520.0 });
    let (jobs, starts) = (Jobs::of(&problem), Search::new(&problem, criterion.clone(), &|_| ()));
    rows.iter().for_each(|row| _ = starts.offer(jobs.plan(longest_first(row, 5))));
    for algorithm in &SEARCHES {
        let value = run(algorithm, &problem, &criterion, u64::MAX).best_score().value;
        assert!(value < 0.7 * starts.best_score().value, "{}: {value}", algorithm.name);
    }
}
