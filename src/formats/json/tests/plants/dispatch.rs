//! Policies on requests that mix all features of a plant.

use rand::prelude::*;

use super::*;
use crate::model::{Duration, Execution, Model, Pause, Risk};
use crate::simulate::Run;
use crate::solve::Settings;

fn dispatched(seed: u64, size: Size, iterations: u64) -> (SolveRequest, Plan) {
    let mut request = random_request(seed, size, iterations);
    request["model"]["execution"] = "dispatch".into();
    let request = read(&request).unwrap();
    let plan = solved(&request).details.plan(&request.instance.instance);
    (request, plan)
}

#[test]
fn every_policy_passes_the_checker_and_promises_the_same_when_it_is_evaluated() {
    let (mut dispatches, mut frozen) = (0, 0);
    for (seed, risk) in LARGE_SEEDS.zip(risks()[..6].iter().cycle()) {
        let mut request = random_request(seed, LARGE, 6000);
        request["model"]["risk"] = risk.clone();
        request["model"]["execution"] = if seed % 5 == 0 { "best" } else { "dispatch" }.into();
        let Solution { summary, details } = solved(&read(&request).unwrap());
        assert!(summary.lower_bound.unwrap() <= summary.value);
        assert_eq!(details.policy.is_some(), summary.execution == Execution::Dispatch);
        assert_eq!(summary.executions.map(|both| both.len()), (seed % 5 == 0).then_some(2));
        let Some(policy) = &details.policy else { continue };
        dispatches += 1;
        // An evaluation knows no previous plan, so only the policy can tell it what is frozen.
        let again = evaluated(&request, json!(policy)).details;
        assert_eq!((&again.jobs, &again.machines), (&details.jobs, &details.machines));
        frozen += policy.operations.iter().filter(|own| own.frozen.is_some()).count();
    }
    assert!(dispatches >= 96 && frozen > 0);
}

/// Work that must not pause keeps its mean, by which it has to fit a shift.
fn draw_durations(instance: &Instance, random: &mut Random) -> Vec<f64> {
    let means = Scenarios::listed(instance).means();
    let mut durations: Vec<_> = means.iter().map(|mean| mean * random.random_range(0.3..2.5)).collect();
    let unpausing = instance.operations.iter().filter(|own| own.pause == Pause::Never).flat_map(|own| &own.options);
    unpausing.for_each(|option| durations[option.duration] = means[option.duration]);
    durations
}

#[test]
fn a_run_passes_the_checker_whatever_the_durations_turn_out_to_be() {
    for seed in LARGE_SEEDS {
        let (request, plan) = dispatched(seed, LARGE, 3000);
        let (mut instance, random) = (request.instance.instance.clone(), &mut Random::seed_from_u64(seed));
        let model = Model { risk: Risk::Expected, sampling: None, ..request.model.clone() };
        let settings = Settings { time_limit: None, iterations: Some(1), ..Settings::default() };
        for _ in 0..4 {
            instance.durations =
                draw_durations(&request.instance.instance, random).into_iter().map(Duration::Known).collect();
            // An evaluation panics if its schedule fails the check.
            let outcome = evaluate(&instance, &model, &plan, &settings, &Cancel::default());
            assert_eq!(outcome.solutions[0].details.schedule.len(), instance.step_count());
        }
    }
}

/// All that has been begun before a time: each operation with its machine, its option, its units and its first moment.
fn begun_before(run: &dyn Run, time: f64) -> Vec<(usize, usize, usize, Vec<usize>, f64)> {
    let begun = run.performed().into_iter().map(|own| {
        let begin = if own.setup > 0.0 { own.setup_start } else { run.spans()[own.operation].start };
        (own.operation, own.option.machine, own.choice, own.units, begin)
    });
    let mut begun: Vec<_> = begun.filter(|own| own.4 < time).collect();
    begun.sort_by_key(|own| own.0);
    begun
}

#[test]
fn two_runs_agree_until_a_duration_that_differs_could_be_noticed() {
    let (mut compared, mut diverged) = (0, 0);
    for seed in LARGE_SEEDS {
        let (request, plan) = dispatched(seed, LARGE, 3000);
        let (instance, random) = (&request.instance.instance, &mut Random::seed_from_u64(seed));
        let problem = Problem::new(instance, Scenarios::listed(instance), request.model.objective);
        let (mut one, mut other, durations) =
            (problem.run(&plan), problem.run(&plan), draw_durations(instance, random));
        one.play(&durations);
        for _ in 0..10 {
            let Some(time) = one.spans().choose(random).map(|span| span.start.midpoint(span.end)) else { break };
            // Work that has not started by then may take any time, and work under way any longer time.
            let mut changed = durations.clone();
            for (operation, span) in instance.operations.iter().zip(one.spans()) {
                let is_under_way = span.end > time && operation.transfer == 1.0;
                let factor = if span.start >= time {
                    0.1..3.0
                } else if is_under_way {
                    1.0..3.0
                } else {
                    continue;
                };
                let factor = random.random_range(factor);
                operation
                    .options
                    .iter()
                    .for_each(|option| changed[option.duration] = factor * durations[option.duration]);
            }
            let repairs = instance.machines.iter().filter_map(|machine| machine.repair);
            repairs
                .filter(|&row| instance.now.unwrap_or(0.0) + durations[row] > time)
                .for_each(|row| changed[row] *= 2.0);
            other.play(&changed);
            assert_eq!(begun_before(&*one, time), begun_before(&*other, time), "seed {seed} at {time}");
            let order = |run: &dyn Run| {
                run.performed().iter().map(|own| (own.operation, own.option.machine)).collect::<Vec<_>>()
            };
            compared += begun_before(&*one, time).len();
            diverged += usize::from(order(&*one) != order(&*other));
        }
    }
    assert!(compared > 10_000 && diverged > 500, "{compared} operations, {diverged} runs that part later");
}

#[test]
fn no_run_of_a_tiny_plant_undercuts_the_bound_that_its_result_claims() {
    for seed in 0..150 {
        let mut request = random_request(seed, TINY, 20_000);
        let with = |request: &mut Value, execution: &str| {
            request["model"]["execution"] = execution.into();
            solved(&read(request).unwrap()).summary
        };
        let [fixed, dispatch, best] =
            ["fixed_order", "dispatch", "best"].map(|execution| with(&mut request, execution));
        let least = fixed.value.min(dispatch.value) * (1.0 + 1e-9);
        let has_timed_pins = read(&request).unwrap().instance.instance.has_timed_pins();
        assert!(has_timed_pins || best.lower_bound.unwrap() <= least);
        assert!(has_timed_pins || best.value <= fixed.value * (1.0 + 1e-9) || !fixed.optimal);
    }
}
