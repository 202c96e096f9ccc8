//! Shops that mix every feature and are too large to enumerate. Their optima are unknown, so each result is held to the
//! checker, to its own bound, and to a replay of its rows. A fault that the solver recovers from panics here.

use super::*;
use crate::model::mixed_shops::{mixed_objective, mixed_shop};
use crate::model::{Feature, Features, Sampling};
use crate::solve::verify::first_failure;

/// Each risk measure is tried on this many shops of its own.
const SHOPS_PER_MEASURE: u64 = 8;
/// This is enough for every stage to move operations, and takes a fraction of a second.
const ITERATIONS: u64 = 3000;
/// The default sample has thousands of scenarios, which would only make the tests slow.
const SAMPLING: Sampling = Sampling { scenarios: 10, validation: 6, seed: 1 };

/// The seed of a shop and its objective, with a risk measure.
fn cases() -> impl Iterator<Item = (u64, Risk)> {
    let single = measures(2000.0, vec![]).into_iter().map(|(risk, _)| risk);
    let risks: Vec<_> = single.chain([Risk::ThresholdFrontier { step: 0.05 }]).collect();
    (0..SHOPS_PER_MEASURE * risks.len() as u64).zip(risks.into_iter().cycle())
}

#[test]
fn every_result_passes_the_checker_and_is_not_below_its_bound() {
    for (seed, risk) in cases() {
        // The harness shows this only for a failure, where a panic inside the solver would not name its case.
        println!("seed {seed}, {risk:?}");
        let instance = mixed_shop(seed);
        let sampling = instance.needs_sampling().then_some(SAMPLING);
        let model = Model { sampling, ..Model::new(&instance, mixed_objective(seed), risk) };
        let outcome = solve_quietly(&instance, &model, &Settings { frontier_points: 3, ..counted(ITERATIONS) });
        assert_eq!(first_failure(&instance, &outcome), None);
        let scenarios = Scenarios::to_search(&instance, sampling);
        assert!(!outcome.solutions.is_empty());
        for Solution { summary, details } in &outcome.solutions {
            assert!(summary.lower_bound.unwrap() <= summary.value, "{summary:?}");
            let plan = details.plan(&instance);
            assert_eq!(Replay::new(&instance, &plan).costs(model.objective, &scenarios), details.scenario_costs);
        }
    }
}

#[test]
fn the_cases_meet_each_pair_of_features() {
    use Feature::*;
    let of_the_shop = [Options, Holds, ChargeForChange, Setups, Calendars, UnequalReleases, Deterioration];
    let of_the_objective =
        [Makespan, WeightedCompletion, WeightedTardiness, LateJobs, SetupTime, OptionCost, Earliness];
    let wanted = [&of_the_shop[..], &of_the_objective, &[Sampling, SeveralScenarios]].concat();
    let used: Vec<_> = cases().map(|(seed, _)| Features::of(&mixed_shop(seed), mixed_objective(seed))).collect();
    for (&one, &other) in wanted.iter().flat_map(|one| wanted.iter().map(move |other| (one, other))) {
        assert!(used.iter().any(|features| features.has(one) && features.has(other)), "{one:?} with {other:?}");
    }
}

#[test]
fn much_work_ends_exactly_at_a_break_also_where_shifts_repeat() {
    let (mut at_listed_breaks, mut at_repeated_breaks) = (0, 0);
    for (seed, _) in cases() {
        let instance = mixed_shop(seed);
        let sampling = instance.needs_sampling().then_some(SAMPLING);
        let outcome = solve_quietly(&instance, &Model { sampling, ..Model::default() }, &counted(1));
        for row in outcome.solutions[0].details.schedule.iter().filter(|row| row.start < row.end) {
            let machine = instance.machines.iter().find(|machine| Some(&machine.id) == row.machine.as_ref()).unwrap();
            let Some(calendar) = machine.calendar.as_ref().filter(|calendar| calendar.next_open(row.end) > row.end)
            else {
                continue;
            };
            let repeats = calendar.repetition().is_some_and(|[horizon, _]| row.end > horizon);
            *if repeats { &mut at_repeated_breaks } else { &mut at_listed_breaks } += 1;
        }
    }
    assert!(at_listed_breaks >= 20 && at_repeated_breaks >= 20, "{at_listed_breaks} and {at_repeated_breaks}");
}
