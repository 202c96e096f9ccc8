use proptest::prelude::*;
use rand::prelude::*;

use super::column::Column;
use super::master::{Duals, MachineDuals};
use super::*;
use crate::algorithms::control::Random;
use crate::algorithms::papers::tests::{at_range_ends, counted};
use crate::algorithms::{Candidate, Problem, meets};
use crate::model::{Criterion, Duration, Instance, Job, Machine, Model, Objective, Shop, Step, samples};
use crate::simulate::Scenarios;

/// Each job is a duration and a rate.
fn shop(machines: usize, release: f64, jobs: impl IntoIterator<Item = (f64, f64)>) -> Instance {
    let mut instance =
        Instance::new(Shop::Parallel, (0..machines).map(|id| Machine::new(id.to_string())).collect(), &[1.0]);
    for (id, (duration, deterioration)) in jobs.into_iter().enumerate() {
        let job = Job { release, deterioration, ..Job::new(id.to_string()) };
        instance.add_job(job, vec![Step::new("1", Duration::Listed([duration].into()), 0..machines)]);
    }
    instance
}

fn like_the_papers(jobs: usize, machines: usize, unit: f64) -> Instance {
    let random = &mut Random::seed_from_u64(1);
    let job = |_| (unit * f64::from(random.random_range(1..=100)), f64::from(random.random_range(0..=40)) / 100.0);
    shop(machines, 0.0, (0..jobs).map(job))
}

/// With zeros, ties, a release, steep or no deterioration, and times of any size.
fn odd_shop(seed: u64, most_jobs: usize, most_machines: usize) -> Instance {
    let random = &mut Random::seed_from_u64(seed);
    let unit = *[1.0, 1.0, 0.37, 1e-3, 1e7].choose(random).unwrap();
    let rate = *[0.0, 0.1, 0.1, 3.0].choose(random).unwrap();
    let (machines, longest) = (random.random_range(1..=most_machines), *[3, 100].choose(random).unwrap());
    let (jobs, release) = (random.random_range(most_jobs / 2..=most_jobs), *[0.0, 0.0, 7.0].choose(random).unwrap());
    let job = |_| (unit * f64::from(random.random_range(0..=longest)), rate * f64::from(random.random_range(0..4)));
    shop(machines, unit * release, (0..jobs).map(job))
}

fn problem(instance: &Instance) -> Problem<'_> {
    Problem::new(instance, Scenarios::listed(instance), Objective::MAKESPAN)
}

fn given<const N: usize>(values: [(&str, f64); N]) -> Parameters {
    values.map(|(name, value)| (name.into(), value)).into()
}

/// The value and the bound.
fn solve(instance: &Instance, given: &Parameters, iterations: u64) -> (f64, f64) {
    let problem = problem(instance);
    assert!(problem.is_packing() && COLUMN_GENERATION.misfit(instance, &Model::default()).is_none());
    let listener = |found: &Candidate| assert_eq!(found.plan.check(instance), Ok(()));
    let search = Search::new(&problem, Criterion::Expected, &listener);
    counted(iterations, |control| COLUMN_GENERATION.run(&search, given, control));
    (search.best_score().value, search.lower_bound())
}

/// Over every subset in every order, and every way to share the subsets out.
fn optimum(instance: &Instance) -> f64 {
    let (jobs, all) = (&instance.jobs, 1_usize << instance.jobs.len());
    let mut alone = vec![jobs[0].release; all];
    for set in 1..all {
        let end = |last: usize| {
            alone[set ^ 1 << last] * (1.0 + jobs[last].deterioration) + instance.durations[last].mean_in(0)
        };
        alone[set] = (0..jobs.len()).filter(|last| set >> last & 1 == 1).map(end).fold(f64::INFINITY, f64::min);
    }
    let one_more = |best: Vec<f64>, _| {
        let split = |set: usize| {
            let parts = std::iter::successors(Some(set), move |&part| (part > 0).then(|| (part - 1) & set));
            parts.map(|part| alone[part].max(best[set ^ part])).fold(f64::INFINITY, f64::min)
        };
        (0..all).map(split).collect()
    };
    (1..instance.machines.len()).fold(alone.clone(), one_more)[all - 1]
}

/// The root from one start, with all its columns.
fn solved_root(items: &Items, given: &Parameters) -> Node {
    counted(u64::MAX, |control| {
        let mut root = Node::root(items);
        root.add_starts(items, 1, 1, control);
        root.generate_columns(items, &Settings::new(given, items), root.relaxed, control).unwrap();
        root
    })
}

proptest! {
    #![proptest_config(samples::seeded(80))]

    #[test]
    fn no_bound_exceeds_the_enumerated_optimum_and_optimal_is_never_wrong(seed: u64, few in 0..3000_u64) {
        let instance = odd_shop(seed, 10, 6);
        let optimum = optimum(&instance);
        for (given, iterations) in
            [(given([]), few), (given([]), u64::MAX), (given([("starts", 1.0), ("kept_starts", 1.0)]), u64::MAX)]
        {
            let (value, bound) = solve(&instance, &given, iterations);
            prop_assert!(meets(bound, optimum) && meets(optimum, value), "{bound} {optimum} {value}");
            prop_assert!(!meets(value, bound) || meets(value, optimum));
        }
    }

    #[test]
    fn the_budget_holds_with_every_parameter_at_either_end_of_its_range(
        seed: u64, highest: [bool; 8], iterations in 0..20_000_u64,
    ) {
        let instance = odd_shop(seed, 24, 5);
        let problem = problem(&instance);
        let search = Search::new(&problem, Criterion::Expected, &|_| ());
        let spent = counted(iterations, |control| {
            COLUMN_GENERATION.run(&search, &at_range_ends(&COLUMN_GENERATION, highest), control);
            control.spent()
        });
        // Each of two threads may have booked a largest dynamic programme at once.
        prop_assert!(spent <= iterations + 2100);
        prop_assert_eq!(search.best().plan.check(&instance), Ok(()));
    }
}

#[test]
fn it_finds_and_proves_the_optimum_of_the_worked_case() {
    let case: serde_json::Value =
        serde_json::from_str(include_str!("../../../../tests/cases/deterioration.json")).unwrap();
    let jobs = case["instance"]["jobs"].as_array().unwrap().iter();
    let jobs = jobs.map(|job| (job["duration"].as_f64().unwrap(), job["deterioration"].as_f64().unwrap()));
    let (value, bound) = solve(&shop(2, 0.0, jobs), &given([]), u64::MAX);
    assert!((value - case["optima"][0]["value"].as_f64().unwrap()).abs() < 1e-4 && meets(value, bound));
}

#[test]
fn the_gap_is_small_and_repeats_at_any_scale_and_with_either_acceleration_off() {
    for (unit, columns, shared) in [(1.0, 3.0, 1.0), (1e-5, 1.0, 1.0), (1e7, 3.0, 0.0), (1.0, 1.0, 0.0)] {
        let (instance, given) =
            (like_the_papers(20, 4, unit), given([("columns", columns), ("share_columns", shared)]));
        let (value, bound) = solve(&instance, &given, 1_000_000);
        assert!(value <= 1.02 * bound, "{value} {bound}");
        assert_eq!((value, bound), solve(&instance, &given, 1_000_000));
    }
}

#[test]
fn the_masters_duals_prove_nearly_its_value_at_any_scale_and_with_either_acceleration_off() {
    for (unit, columns, shared) in [(1.0, 3.0, 1.0), (1e-5, 1.0, 1.0), (1e7, 3.0, 0.0), (1.0, 1.0, 0.0)] {
        let instance = like_the_papers(20, 4, unit);
        let problem = problem(&instance);
        let (items, search) = (&Items::of(&problem), Search::new(&problem, Criterion::Expected, &|_| ()));
        let root = solved_root(items, &given([("columns", columns), ("share_columns", shared)]));
        assert!(search.cost_bound() < 0.9 * root.relaxed);
        counted(u64::MAX, |control| lower_bound::from_duals(&search, items, &root, 2.0 * root.relaxed, control));
        assert!((search.cost_bound() / root.relaxed - 1.0).abs() < 0.01, "{} {}", search.cost_bound(), root.relaxed);
    }
}

#[test]
fn pricing_gives_the_cheapest_columns_under_the_ceiling_and_shares_them_only_if_asked() {
    let instance = shop(2, 0.0, [(10.0, 0.5), (20.0, 0.5), (40.0, 0.0)]);
    let items = &Items::of(&problem(&instance));
    let machines = [-0.01, -0.09].map(|time| MachineDuals { column: 0.0, time }).into();
    let duals = Duals { jobs: vec![2.0, 2.5, 3.0], machines };
    let price = |columns, shared| {
        let settings = Settings::new(&given([("columns", columns), ("share_columns", shared)]), items);
        let found = counted(u64::MAX, |control| pricing::price(items, &settings, &duals, 70.0, control)).unwrap();
        found.into_iter().map(|(machine, column)| (machine, column.finish)).collect::<Vec<_>>()
    };
    assert_eq!(price(1.0, 0.0), [(0, 60.0), (1, 35.0)]);
    assert_eq!(price(2.0, 0.0), [(0, 60.0), (0, 50.0), (1, 35.0), (1, 10.0)]);
    assert_eq!(price(2.0, 1.0), [(0, 60.0), (0, 50.0), (1, 50.0), (1, 60.0)]);
}

#[test]
fn the_integer_master_takes_whole_columns_only() {
    let instance = shop(2, 0.0, [(5.0, 0.0), (4.0, 0.0), (3.0, 0.0)]);
    let problem = problem(&instance);
    let (items, search) = (&Items::of(&problem), Search::new(&problem, Criterion::Expected, &|_| ()));
    let best_of = |sets: &[&[usize]]| {
        let columns = sets.iter().map(|set| (0, Column::new(items, set))).collect();
        let node = Node { start: vec![Column::new(items, &[0, 1, 2])], columns, ..Node::root(items) };
        let mut upper = UpperBound::new(&search, items);
        upper.learn(&node);
        counted(u64::MAX, |control| upper.solve_integer_master(&node, control));
        upper.makespan()
    };
    // Half of each pair would do every job once.
    assert_eq!(best_of(&[&[0, 1], &[0, 2], &[1, 2]]), 12.0);
    assert_eq!(best_of(&[&[0, 1], &[0, 2], &[1, 2], &[1], &[2]]), 8.0);
}

#[test]
fn the_dive_improves_on_the_start() {
    let instance = like_the_papers(24, 4, 1.0);
    let problem = problem(&instance);
    let (items, search) = (&Items::of(&problem), Search::new(&problem, Criterion::Expected, &|_| ()));
    let (root, mut upper) = (solved_root(items, &given([])), UpperBound::new(&search, items));
    upper.learn(&root);
    let start = upper.makespan();
    let settings = Settings::new(&given([]), items);
    counted(u64::MAX, |control| dive::dive(&search, items, &settings, &root, &mut upper, control));
    assert!(upper.makespan() < start && upper.makespan() < 1.015 * root.relaxed, "{start} {}", upper.makespan());
}

#[test]
fn with_more_machines_than_jobs_each_job_gets_its_own() {
    assert_eq!(solve(&shop(60, 0.0, (1..=40).map(|job| (job.into(), 0.3))), &given([]), u64::MAX), (40.0, 40.0));
}

#[test]
fn a_misfit_names_the_field() {
    let misfit = |change: fn(&mut Instance, &mut Model)| {
        let (mut instance, mut model) = (like_the_papers(4, 2, 1.0), Model::default());
        change(&mut instance, &mut model);
        COLUMN_GENERATION.misfit(&instance, &model).unwrap()
    };
    assert!(misfit(|instance, _| instance.shop = Shop::Job).contains("`shop`"));
    assert!(misfit(|_, model| model.objective = Objective::WEIGHTED_COMPLETION).contains("`objective`"));
    assert!(
        misfit(|instance, _| instance.durations[0] = Duration::Interval { min: 1.0, max: 2.0 }).contains("interval")
    );
    assert!(misfit(|instance, _| instance.scenarios.extend_from_within(..)).contains("2 `scenarios`"));
    assert!(misfit(|instance, _| instance.operations[1].options.truncate(1)).contains("`machines`"));
    assert!(misfit(|instance, _| instance.jobs[2].release = 1.0).contains(r#"`release`, as jobs "0" and "2""#));
    assert!(misfit(|instance, _| *instance = like_the_papers(501, 2, 1.0)).contains("at most 500 `jobs`, not 501"));
}
