mod checked;
mod conformance;
mod mixed;
mod objectives;
mod samples_in_time;
mod two_stages;
mod uncertainty;

use std::sync::Mutex;

use proptest::prelude::*;

use super::*;
use crate::model::samples::{self, MODEST, TINY};
use crate::model::{Criterion, Duration, Instance, Job, Machine, Model, Objective, Plan, Risk, Shop, Step, Threshold};
use crate::simulate::{Replay, Scenarios};

fn counted(iterations: u64) -> Settings {
    Settings { time_limit: None, iterations: Some(iterations), ..Settings::default() }
}

fn solve_quietly(instance: &Instance, model: &Model, settings: &Settings) -> Outcome {
    solve(instance, model, settings, &Cancel::default(), &|_| ())
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-7 * expected.abs() + 1e-15, "{found} is not {expected}");
}

/// Every measure, beside the criterion that it stands for once its references are known.
fn measures(best_expected: f64, optima: Vec<f64>) -> Vec<(Risk, Criterion)> {
    let (ratio, threshold) = (Threshold::Ratio(1.05), 1.05 * best_expected);
    let low = 0.9 * best_expected;
    let bad_set = |threshold| Criterion::BadScenarioSet { alpha: 0.3, threshold, best_expected };
    vec![
        (Risk::Expected, Criterion::Expected),
        (Risk::WorstCase, Criterion::WorstCase),
        (Risk::MaxRegret, Criterion::MaxRegret { optima }),
        (Risk::MeanVariance { alpha: 0.5 }, Criterion::MeanVariance { alpha: 0.5 }),
        (Risk::MeanStd { gamma: 0.2 }, Criterion::MeanStd { gamma: 0.2 }),
        (Risk::BadScenarioSet { alpha: 0.3, threshold: ratio }, bad_set(threshold)),
        (Risk::BadScenarioSet { alpha: 0.3, threshold: Threshold::At(low) }, bad_set(low)),
        (Risk::ThresholdPenalty { threshold: ratio }, Criterion::ThresholdPenalty { threshold }),
        (Risk::Cvar { level: 0.6 }, Criterion::Cvar { level: 0.6 }),
        (Risk::MissProbability { threshold: Threshold::At(threshold) }, Criterion::MissProbability { threshold }),
    ]
}

proptest! {
    #![proptest_config(samples::seeded(100))]

    #[test]
    fn auto_finds_and_proves_the_enumerated_optimum_of_every_measure_and_objective(seed: u64) {
        let instance = samples::any_floor(seed, TINY);
        let (scenarios, plans) = (Scenarios::listed(&instance), samples::all_plans(&instance));
        for objective in samples::OBJECTIVES {
            let costs: Vec<_> =
                plans.iter().map(|plan| Replay::new(&instance, plan).costs(objective, &scenarios)).collect();
            let best = |criterion: &Criterion| {
                let scores = costs.iter().map(|costs| criterion.score(scenarios.weigh(costs)));
                scores.reduce(|best, next| if next.beats(best) { next } else { best }).unwrap()
            };
            let optimum = |scenario: usize| costs.iter().map(|costs| costs[scenario]).fold(f64::MAX, f64::min);
            for (risk, criterion) in
                measures(best(&Criterion::Expected).value, (0..scenarios.count()).map(optimum).collect())
            {
                let found = solve_quietly(&instance, &Model::new(&instance, objective, risk), &counted(10_000_000))
                    .solutions
                    .remove(0)
                    .summary;
                prop_assert!(found.optimal, "{objective:?} {risk:?}");
                assert_near(found.value, best(&criterion).value);
                assert_near(found.metrics.expected, best(&criterion).expected);

                let hasty = solve_quietly(&instance, &Model::new(&instance, objective, risk), &counted(1))
                    .solutions
                    .remove(0)
                    .summary;
                if !risk.needs_references() || hasty.optimal {
                    prop_assert!(hasty.lower_bound.unwrap() <= found.value * (1.0 + 1e-9), "{objective:?} {risk:?}");
                }
            }
            let frontier = Model::new(&instance, objective, Risk::ThresholdFrontier { step: 0.07 });
            let solutions = solve_quietly(&instance, &frontier, &counted(100_000_000)).solutions;
            for (k, Solution { summary, .. }) in solutions.iter().enumerate() {
                let threshold = (1.0 + k as f64 * 0.07) * best(&Criterion::Expected).value;
                assert_near(summary.threshold.unwrap(), threshold);
                assert_near(summary.value, best(&Criterion::ThresholdPenalty { threshold }).value);
                prop_assert!(summary.metrics.bad_scenarios > Some(0));
            }
            let next = (1.0 + solutions.len() as f64 * 0.07) * best(&Criterion::Expected).value;
            prop_assert!(next == 0.0 || next > best(&Criterion::WorstCase).value);
        }
    }

    #[test]
    fn the_same_iterations_give_the_same_result_and_the_history_ends_on_it(
        seed: u64, objective in 0..8_usize, measure in 0..10_usize,
    ) {
        let instance = samples::any_floor(seed, MODEST);
        let risk = measures(50.0, vec![]).swap_remove(measure).0;
        let model = Model::new(&instance, samples::OBJECTIVES[objective], risk);
        let history = Mutex::new(Vec::new());
        let first =
            solve(&instance, &model, &counted(8000), &Cancel::default(), &|entry| history.lock().unwrap().push(entry));
        prop_assert_eq!(&first.solutions, &solve_quietly(&instance, &model, &counted(8000)).solutions);
        let last = history.into_inner().unwrap().pop().unwrap();
        prop_assert_eq!(last.value, first.solutions[0].summary.value);
        prop_assert_eq!(&schedule(&instance, &model, &last.plan), &first.solutions[0].details.schedule);
    }
}

/// Job A takes the saw for 2 or 6 and then the mill for 1. Job B skips the saw and takes the mill for 4.
fn two_jobs() -> (Instance, Plan) {
    let mut instance = Instance::new(Shop::Job, vec![Machine::new("saw"), Machine::new("mill")], &[0.75, 0.25]);
    let steps = |saw, mill| vec![Step::new("1", saw, [0]), Step::new("2", Duration::Known(mill), [1])];
    instance.add_job(Job { due: Some(5.0), ..Job::new("A") }, steps(Duration::Listed([2.0, 6.0].into()), 1.0));
    instance.add_job(Job::new("B"), steps(Duration::Known(0.0), 4.0));
    (instance, Plan::new(vec![vec![0], vec![2, 1]]))
}

#[test]
fn a_result_gives_mean_times_promises_and_criticality() {
    let (instance, plan) = two_jobs();
    let found = evaluate(&instance, &Model::default(), &plan, &counted(1), &Cancel::default()).solutions.remove(0);
    assert_eq!((found.summary.value, &found.details.scenario_costs[..]), (5.5, &[5.0, 7.0][..]));
    let rows = found
        .details
        .schedule
        .iter()
        .map(|row| (&*row.job, row.start, row.end, row.end_p90, row.criticality, row.skipped));
    let expected = [
        ("A", 0.0, 3.0, 6.0, 0.25, false),
        ("B", 0.0, 0.0, 0.0, 0.0, true),
        ("B", 0.0, 4.0, 4.0, 0.75, false),
        ("A", 4.0, 5.0, 7.0, 1.0, false),
    ];
    assert_eq!(rows.collect::<Vec<_>>(), expected);
    let promise = &found.details.jobs[0];
    assert_eq!(
        (promise.expected_completion, promise.p90_completion, promise.on_time_probability),
        (5.5, 7.0, Some(0.75))
    );
}

#[test]
fn a_threshold_out_of_range_is_solved_with_a_warning() {
    let model = |at| Model { risk: Risk::ThresholdPenalty { threshold: Threshold::At(at) }, ..Model::default() };
    let warnings = |at| solve_quietly(&two_jobs().0, &model(at), &counted(100_000)).warnings;
    assert!(warnings(100.0)[0].contains("outside 5.5 to 7"));
    assert!(warnings(6.0).is_empty());
}

#[test]
fn a_cancelled_solve_is_no_worse_than_its_start() {
    let mut shops = (0..).map(|seed| samples::instance_of(Shop::Job, seed, MODEST));
    let instance = shops.find(|instance| instance.machines.len() == MODEST.machines).unwrap();
    let model = Model { objective: Objective::WEIGHTED_COMPLETION, ..Model::default() };
    let last = Mutex::new(None);
    solve(&instance, &model, &counted(50_000), &Cancel::default(), &|entry| *last.lock().unwrap() = Some(entry));
    let good = last.into_inner().unwrap().unwrap();
    let cancel = Cancel::default();
    cancel.cancel();
    let value = |start_from| {
        let settings = Settings { start_from, ..counted(u64::MAX) };
        solve(&instance, &model, &settings, &cancel, &|_| ()).solutions[0].summary.value
    };
    assert!(value(None) > good.value);
    assert_eq!(value(Some(good.plan)), good.value);
}
