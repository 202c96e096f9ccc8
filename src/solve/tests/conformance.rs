//! What every registered algorithm owes its caller, checked on each sample request that it fits.
//!
//! An algorithm that ignores its budget or a cancel does not end here, since it is given endless generations.

use super::*;
use crate::algorithms::{ALGORITHMS, Algorithm, Intervals, ParameterKind};
use crate::model::Sampling;
use crate::model::samples::Size;

const ITERATIONS: u64 = 12_000;
const ENDLESS: u64 = 1 << 40;
const SHOPS: [Shop; 3] = [Shop::Job, Shop::Flow, Shop::Parallel];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Durations {
    Certain,
    Listed,
    Sampled,
    Guarded,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Shape {
    Tiny,
    Modest,
    RealFloor,
    OneJob,
    OneMachine,
    NoOperations,
}

struct Request {
    name: String,
    shape: Shape,
    instance: Instance,
    model: Model,
}

fn shop_of(shop: Shop, shape: Shape, seed: u64) -> Instance {
    let size = match shape {
        Shape::Modest => Size { scenarios: 20, ..MODEST },
        Shape::OneMachine => Size { machines: 1, ..TINY },
        Shape::OneJob | Shape::NoOperations => Size { jobs: 1, ..TINY },
        Shape::Tiny | Shape::RealFloor => TINY,
    };
    let mut instance =
        (seed..).map(|seed| samples::instance_of(shop, seed, size)).find(|found| !found.operations.is_empty()).unwrap();
    if shape == Shape::NoOperations {
        instance = Instance::new(shop, instance.machines, &[1.0, 2.0]);
        for id in ["A", "B"] {
            let job = Job { release: 3.0, due: Some(1.0), ..Job::new(id) };
            instance.add_job(job, vec![Step::new("1", Duration::Known(0.0), [0])]);
        }
    }
    instance
}

fn request(shop: Shop, shape: Shape, durations: Durations, objective: Objective, risk: Risk, seed: u64) -> Request {
    let mut instance = shop_of(shop, shape, seed);
    if shape == Shape::RealFloor {
        instance = samples::on_a_real_floor(instance, seed);
    }
    match durations {
        Durations::Certain => {
            instance.scenarios = Instance::new(shop, Vec::new(), &[1.0]).scenarios;
            instance
                .durations
                .iter_mut()
                .for_each(|duration| *duration = Duration::Listed([duration.mean_in(0)].into()));
        }
        Durations::Listed => {}
        Durations::Sampled | Durations::Guarded => instance = samples::with_intervals(instance, seed, 6),
    }
    let risk = if durations == Durations::Guarded { Risk::WorstCase } else { risk };
    let sampling = instance.needs_sampling().then_some(Sampling { scenarios: 20, validation: 20, seed });
    let name = format!("{shop:?} {shape:?} {durations:?} {objective:?} {risk:?} seed {seed}");
    Request { name, shape, instance, model: Model { objective, risk, sampling, ..Model::default() } }
}

/// Each shop with each kind of durations: under every objective, as a frontier, and in the shapes that are edge cases.
fn requests() -> Vec<Request> {
    let mut risks = measures(50.0, vec![]).into_iter().map(|(risk, _)| risk).cycle();
    let mut requests = Vec::new();
    for shop in SHOPS {
        for durations in [Durations::Certain, Durations::Listed, Durations::Sampled, Durations::Guarded] {
            let mut add = |shape, objective, risk| {
                requests.push(request(shop, shape, durations, objective, risk, requests.len() as u64));
            };
            for shape in [Shape::Tiny, Shape::Modest, Shape::RealFloor] {
                samples::OBJECTIVES.into_iter().for_each(|objective| add(shape, objective, risks.next().unwrap()));
            }
            add(Shape::Modest, Objective::MAKESPAN, Risk::ThresholdFrontier { step: 0.1 });
            for shape in [Shape::OneJob, Shape::OneMachine, Shape::NoOperations] {
                add(shape, Objective::MAKESPAN, Risk::Expected);
            }
        }
    }
    let plain = requests.iter().filter(|request| request.instance.shop == Shop::Parallel).map(only_loads_matter);
    requests.extend(plain.collect::<Vec<_>>());
    requests
}

/// The same machines and durations, for the makespan, with one release and no deterioration.
fn only_loads_matter(Request { name, shape, instance, model }: &Request) -> Request {
    let (mut instance, model) = (instance.clone(), Model { objective: Objective::MAKESPAN, ..model.clone() });
    let release = instance.jobs[0].release;
    instance.jobs.iter_mut().for_each(|job| (job.release, job.deterioration) = (release, 0.0));
    Request { name: format!("{name}, as loads alone"), shape: *shape, instance, model }
}

/// Calls `check` for each algorithm on each of the `chosen` requests that it fits.
fn for_each_fit(chosen: impl Fn(&Request) -> bool, iterations: u64, check: impl Fn(&Request, &Settings)) {
    let requests: Vec<_> = requests().into_iter().filter(chosen).collect();
    for algorithm in ALGORITHMS {
        let fits = |request: &&Request| algorithm.misfit(&request.instance, &request.model).is_none();
        assert!(requests.iter().any(|request| fits(&request)), "{} fits no sample request; add one", algorithm.name);
        for request in requests.iter().filter(fits) {
            // Shown with a failure.
            println!("{} on {}", algorithm.name, request.name);
            check(request, &without_own_end(algorithm, iterations));
        }
    }
}

fn without_own_end(algorithm: &Algorithm, iterations: u64) -> Settings {
    let most = algorithm.parameters.iter().filter_map(|parameter| match parameter.kind {
        ParameterKind::Integer { max, .. } if parameter.name == "generations" => {
            Some((parameter.name.into(), max as f64))
        }
        _ => None,
    });
    Settings { algorithm: algorithm.name.into(), parameters: most.collect(), ..counted(iterations) }
}

/// Every solution has a valid plan, the value that the plain replay gives it, and no bound above that.
fn assert_true(Request { instance, model, .. }: &Request, outcome: &Outcome) {
    assert!(!outcome.solutions.is_empty());
    for Solution { summary, details } in &outcome.solutions {
        let plan = details.plan(instance);
        let (scenarios, criterion) = match &summary.worst_case {
            Some(guarantee) => {
                assert!(summary.value <= guarantee.upper_bound);
                (worst_scenario(instance, model, &plan, guarantee), Criterion::WorstCase)
            }
            None => (Scenarios::to_search(instance, model.sampling), criterion(model.risk, summary)),
        };
        assert_eq!(summary.worst_case.is_some(), model.guards_intervals(instance));
        let costs = Replay::new(instance, &plan).costs(model.objective, &scenarios);
        assert_near(summary.value, criterion.value(scenarios.weigh(&costs)));
        assert!(summary.lower_bound.unwrap() <= summary.value);
        let References { best_expected, best_worst, scenario_optima } = &summary.references;
        for reference in best_expected.iter().chain(best_worst).chain(scenario_optima.iter().flatten()) {
            assert!(reference.lower_bound <= reference.value);
        }
    }
}

fn criterion(risk: Risk, SolutionSummary { threshold, references, .. }: &SolutionSummary) -> Criterion {
    let (threshold, best_expected) = (|| threshold.unwrap(), || references.best_expected.unwrap().value);
    match risk {
        Risk::MaxRegret => Criterion::MaxRegret {
            optima: references.scenario_optima.iter().flatten().map(|best| best.value).collect(),
        },
        Risk::BadScenarioSet { alpha, .. } => {
            Criterion::BadScenarioSet { alpha, threshold: threshold(), best_expected: best_expected() }
        }
        Risk::ThresholdPenalty { .. } | Risk::ThresholdFrontier { .. } => {
            Criterion::ThresholdPenalty { threshold: threshold() }
        }
        Risk::MissProbability { .. } => Criterion::MissProbability { threshold: threshold() },
        _ => measures(0.0, vec![]).into_iter().find(|(known, _)| *known == risk).unwrap().1,
    }
}

/// The durations that a guarantee names, which must lie within the intervals of one listed scenario.
fn worst_scenario(instance: &Instance, model: &Model, plan: &Plan, guarantee: &Guarantee) -> Scenarios {
    let named = instance.operations.iter().zip(plan.machines(instance)).zip(guarantee.durations.as_ref().unwrap());
    let named: Vec<_> = named
        .map(|((operation, machine), row)| (operation.option_on(machine).unwrap().duration, row.duration))
        .collect();
    let Intervals { shortest, longest, .. } = Intervals::new(instance, model.objective);
    let holds = |(shortest, longest): &(&[f64], &[f64])| {
        named.iter().all(|&(row, duration)| (shortest[row]..=longest[row]).contains(&duration))
    };
    let mut durations = shortest.iter().zip(longest.iter()).find(holds).unwrap().0.to_vec();
    named.iter().for_each(|&(row, duration)| durations[row] = duration);
    Scenarios::equally_likely(1, durations)
}

#[test]
fn every_algorithm_ends_with_its_iterations_on_a_true_result_that_repeats() {
    for_each_fit(
        |_| true,
        ITERATIONS,
        |request, settings| {
            let [first, second] = [0, 1].map(|_| solve_quietly(&request.instance, &request.model, settings));
            assert_true(request, &first);
            assert_eq!(first.solutions, second.solutions);
        },
    );
}

#[test]
fn every_algorithm_leaves_a_true_result_with_next_to_no_budget() {
    for_each_fit(
        |_| true,
        1,
        |request, settings| {
            assert_true(request, &solve_quietly(&request.instance, &request.model, settings));
            let timed = Settings { time_limit: Some(std::time::Duration::ZERO), iterations: None, ..settings.clone() };
            assert_true(request, &solve_quietly(&request.instance, &request.model, &timed));
        },
    );
}

#[test]
fn every_algorithm_obeys_a_cancel_before_its_start() {
    let cancel = Cancel::default();
    cancel.cancel();
    for_each_fit(
        |_| true,
        ENDLESS,
        |request, settings| {
            assert_true(request, &solve(&request.instance, &request.model, settings, &cancel, &|_| ()));
        },
    );
}

#[test]
fn every_algorithm_obeys_a_cancel_at_its_first_improvement() {
    // The stages before the algorithm may announce nothing, so they must end by a proof.
    let is_soon_proven = |request: &Request| !matches!(request.shape, Shape::Modest | Shape::RealFloor);
    for_each_fit(is_soon_proven, ENDLESS, |request, settings| {
        let cancel = Cancel::default();
        assert_true(request, &solve(&request.instance, &request.model, settings, &cancel, &|_| cancel.cancel()));
        assert!(cancel.is_cancelled());
    });
}
