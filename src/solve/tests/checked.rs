//! Results and the checker: right schedules pass it, and a plan that fails gives way.

use std::sync::Arc;

use rand::prelude::*;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::*;
use crate::algorithms::{Problem, Search};
use crate::bugs;
use crate::model::samples::Size;
use crate::model::{Booking, Breakdowns, Calendar, Distribution, Progress, Sampling, at_time};
use crate::solve::run::solve_under;
use crate::solve::verify::{REPLACED, first_failure};

/// Job A runs on the only machine for 10 more, and B is due before that. The second plan lets B overtake it.
fn running_and_urgent(urgent_duration: Duration) -> (Instance, [Plan; 2]) {
    let mut whole = Instance::new(Shop::Job, vec![Machine::new("saw")], &[1.0]);
    whole.add_job(Job::new("A"), vec![Step::new("1", Duration::Known(11.0), [0])]);
    whole.add_job(Job { due: Some(5.0), ..Job::new("B") }, vec![Step::new("1", urgent_duration, [0])]);
    let running = Progress::Running { booking: Booking::on(0, 0.0), remaining: Duration::Known(10.0) };
    (at_time(&whole, 1.0, &[Some(running), None]), [[0, 1], [1, 0]].map(|order| Plan::from_job_order(&whole, &order)))
}

#[test]
fn a_plan_that_fails_the_check_gives_way_to_the_best_that_passes() {
    let cases = [
        (Duration::Known(2.0), Risk::Expected),
        (Duration::Known(2.0), Risk::MaxRegret),
        (Duration::Listed([2.0].into()), Risk::ThresholdFrontier { step: 0.1 }),
        (Duration::Interval { min: 1.0, max: 3.0 }, Risk::Expected),
        (Duration::Interval { min: 1.0, max: 3.0 }, Risk::WorstCase),
    ];
    for (duration, risk) in cases {
        let (instance, [right, overtaking]) = running_and_urgent(duration);
        let model = Model::new(&instance, Objective::WEIGHTED_TARDINESS, risk);
        let settings = Settings { start_from: Some(overtaking), threads: Some(1), ..counted(1000) };
        let last = Mutex::new(None);
        let (outcome, faults) = settings.run(&Cancel::default(), |control| {
            let listener = |entry: Improvement| *last.lock().unwrap() = Some(entry);
            bugs::collect(|| solve_under(&instance, &model, &settings, &listener, control))
        });
        let (Solution { summary, details }, last) = (&outcome.solutions[0], last.into_inner().unwrap().unwrap());
        assert_eq!(details.plan(&instance), right, "{risk:?}");
        assert_eq!((last.plan, last.value), (right, summary.value), "{risk:?}");
        assert_eq!(summary.value, solve_quietly(&instance, &model, &counted(1000)).solutions[0].summary.value);
        assert!(faults.iter().any(|fault| fault.contains("a schedule breaks a rule")), "{risk:?} {faults:?}");
        assert!(outcome.warnings.iter().any(|warning| warning == REPLACED), "{risk:?}");
    }
}

#[test]
fn a_search_neither_keeps_nor_announces_an_invalid_plan() {
    let (instance, [_, overtaking]) = running_and_urgent(Duration::Known(2.0));
    let problem = Problem::new(&instance, Scenarios::listed(&instance), Objective::WEIGHTED_TARDINESS);
    let search = Search::new(&problem, Criterion::Expected, &|_| panic!("an invalid plan was announced"));
    let ((), faults) = bugs::collect(|| {
        search.admit(&problem.replay(overtaking.clone()));
        search.offer(overtaking);
    });
    assert_eq!(faults.len(), 2);
    assert!(search.best_so_far().is_none() && !search.is_optimal());
}

/// Every machine has repeating shifts on the same grid as the durations, so that work often ends exactly at a break.
fn on_shifts(seed: u64, unit: f64) -> Instance {
    let random = &mut Random::seed_from_u64(seed);
    let time = |random: &mut Random, most: u32| unit * f64::from(random.random_range(1..=most));
    let machine = |id| {
        let length = time(random, 9);
        let open = (0..3).map(|day| 10.0 * unit * f64::from(day)).map(|start| [start, start + length]).collect();
        let calendar = Calendar::repeating(open, &[[unit, time(random, 15)]], 30.0 * unit, 10.0 * unit);
        let breakdowns = Breakdowns { mtbf: 50.0 * unit, repair: Duration::Known(time(random, 5)) };
        let breakdowns = random.random_ratio(1, 4).then(|| Arc::new(breakdowns));
        Machine { calendar: calendar.map(Arc::new), breakdowns, ..Machine::new(format!("M{id}")) }
    };
    let mut instance = Instance::new(Shop::Job, (0..3).map(machine).collect(), &[1.0]);
    for id in 0..12 {
        let job = Job { release: time(random, 1000), ..Job::new(format!("J{id}")) };
        let step = |id: usize| {
            let (min, mode, max) = (0.0, time(random, 5), 6.0 * unit);
            let duration = match random.random_range(0..20) {
                0 => Duration::Random(Distribution::Normal { mean: mode, std_dev: max }.into()),
                1 => Duration::Random(Distribution::Triangular { min, mode, max }.into()),
                2 => Duration::Random(Distribution::Pert { min, mode, max }.into()),
                3 => Duration::Interval { min: mode, max },
                _ => Duration::Known(time(random, 20)),
            };
            Step::new(id.to_string(), duration, [random.random_range(0..3)])
        };
        instance.add_job(job, (0..4).map(step).collect());
    }
    instance
}

proptest! {
    #![proptest_config(samples::seeded(60))]

    #[test]
    fn schedules_on_repeating_shifts_pass_at_every_scale_and_fail_when_a_row_is_cut_short(
        seed: u64, unit in prop::sample::select(vec![1e-3, 0.1, 0.37, 1.0, 1e9]), cut in 0..48_usize,
    ) {
        let instance = on_shifts(seed, unit);
        let sampling = instance.needs_sampling().then_some(Sampling { scenarios: 4, validation: 4, seed });
        let model = Model { sampling, ..Model::default() };
        let mut outcome = solve_quietly(&instance, &model, &counted(50));
        prop_assert_eq!(first_failure(&instance, &outcome), None);
        Arc::make_mut(&mut outcome.solutions[0].details).schedule[cut].end -= 0.01 * unit;
        prop_assert_eq!(bugs::collect(|| first_failure(&instance, &outcome)).0, Some(0));
    }

    #[test]
    fn long_searches_of_replans_return_schedules_that_pass(seed: u64, objective in 0..4_usize) {
        let instance = samples::on_a_real_floor(samples::instance(seed, Size { scenarios: 3, ..MODEST }), seed);
        let model = Model::new(&instance, Objective::PRESETS[objective], Risk::Expected);
        // The budget is large enough for a population, whose children mix the machines of two plans.
        let outcome = solve_quietly(&instance, &model, &Settings { threads: Some(1), ..counted(100_000) });
        prop_assert_eq!(first_failure(&instance, &outcome), None);
    }
}
