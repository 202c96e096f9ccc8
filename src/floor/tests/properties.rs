//! Random events, which contradict each other freely, in random plants with every feature.

use std::collections::HashSet;

use rand::prelude::*;
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use serde_json::{Value, json};

use super::{events, export, standing};
use crate::floor::{Export, Floor, Prepared};
use crate::formats::{Draws, EventType, Linked, Size, SolveRequest, follow, id_in};
use crate::solve::{Cancel, Delay, DelayParts, Forecast, Solution, make_room_for_pins, passes_checker, solve};

const SIZE: Size = Size { jobs: 8, most_steps: 4, machines: 4, may_be_inexact: true };
const NOW: f64 = 40.0;

fn random_shop(seed: u64) -> (Value, Export, Vec<Prepared>) {
    let (instance, random) = (Draws::new(seed, SIZE).instance(), &mut Random::seed_from_u64(seed));
    let (export, count) = (export(&instance), random.random_range(1..80));
    let list: Value = (0..count).map(|_| random_event(&export, count, random)).collect();
    println!("seed {seed}: {instance}\n{list}");
    let events = events(&export, list);
    (instance, export, events)
}

fn random_event(export: &Export, count: usize, random: &mut Random) -> Value {
    let order = export.orders.choose(random).unwrap();
    let job = if random.random_ratio(1, 8) { format!("{} again", order.id) } else { order.id.clone() };
    let (step, at) = (order.steps.choose(random).unwrap(), random.random_range(-1..45));
    let any_machine = id_in(export.plant["machines"].as_array().unwrap().choose(random).unwrap());
    let machine = [&step.ways[0].machine, &step.ways.choose(random).unwrap().machine, &any_machine, &None]
        [random.random_range(0..4)];
    let booking = |kind: &str| json!({"type": kind, "job": job, "operation": step.id, "machine": machine});
    let with = |mut event: Value, key: &str, value: Value| {
        event[key] = value;
        event
    };
    let (length, down) = (random.random_range(0..9), json!({"type": "machine_down", "machine": any_machine}));
    let event = match random.random_range(0..25) {
        0..4 => booking("started"),
        4..8 => booking("finished"),
        8..10 => with(booking("finished"), "started_at", json!(at - length)),
        10 => booking("setup_started"),
        11 => with(booking("progress"), "remaining", json!(length)),
        12 => with(booking("progress"), "pieces_done", json!(length)),
        13 => with(booking("pinned"), "at_time", json!((length > 4).then_some(at + 3 * length))),
        14 => json!({"type": "unpinned", "job": job, "operation": step.id}),
        15 => with(down, "until", json!((length > 2).then_some(at + length))),
        16 => with(down, "repair", json!({"min": 0, "max": length})),
        17 => json!({"type": "machine_up", "machine": any_machine}),
        18 => json!({"type": "job_added", "job": with(order.json.clone(), "id", json!(format!("{} again", order.id)))}),
        19 => json!({"type": "job_changed", "job": job, "due": 5 * length, "weight": 2}),
        20 => json!({"type": "job_cancelled", "job": job}),
        21 => {
            json!({"type": "hours_changed", "machines": [any_machine], "unavailable": [{"start": at + 1, "end": at + 1 + length}]})
        }
        22 => json!({"type": "retracted", "event": format!("e{}", random.random_range(0..count))}),
        23 => booking("interrupted"),
        _ => json!({"type": "tick"}),
    };
    with(event, "at", json!(at))
}

#[test]
fn neither_the_order_of_arrival_nor_repeats_change_the_shop() {
    for seed in 0..300 {
        let ((_, export, mut events), random) = (random_shop(seed), &mut Random::seed_from_u64(seed));
        let first = standing(&export, &events, NOW);
        events.extend(Vec::from_iter(
            events.iter().filter(|_| random.random()).map(|own| export.prepare(own.event.clone())),
        ));
        events.shuffle(random);
        let second = standing(&export, &events, NOW);
        assert_eq!((first.document, first.warnings), (second.document, second.warnings));
    }
}

#[test]
fn closing_what_is_settled_does_not_change_the_shop() {
    let mut closed_events = 0;
    for seed in 0..300 {
        let (_, export, events) = random_shop(seed);
        let floor = Floor::fold(&export, &HashSet::new(), &events, NOW);
        let (whole, settlement) = (floor.standing(), floor.settlement(0.0));
        let closed: HashSet<_> =
            settlement.jobs.iter().map(|record| record.job.clone()).chain(settlement.unknown_jobs).collect();
        let is_closed = |Prepared { event, .. }: &&Prepared| {
            event.kind != EventType::Retracted
                && (settlement.events.contains(&event.id) || event.job.as_ref().is_some_and(|job| closed.contains(job)))
        };
        closed_events += events.iter().filter(is_closed).count();
        let open = events.iter().filter(|event| !is_closed(event));
        assert_eq!(Floor::fold(&export, &closed, open, NOW).standing().document, whole.document);
    }
    assert!(closed_events > 1000, "{closed_events}");
}

fn solved(instance: &Value, execution: &str) -> (SolveRequest, Solution) {
    let read = |model| {
        SolveRequest::read(
            &json!({"instance": instance, "model": model, "solver": {"iterations": 30}}),
            &Linked::default(),
        )
    };
    let mut request = read(json!({"objective": "weighted_completion", "execution": execution})).unwrap();
    request.model.sampling.iter_mut().for_each(|sampling| (sampling.scenarios, sampling.validation) = (4, 4));
    let solution = solve(&request.instance.instance, &request.model, &request.settings, &Cancel::default(), &|_| ())
        .solutions
        .remove(0);
    (request, solution)
}

/// A solve panics in tests if its plan fails the checker.
#[test]
fn whatever_has_been_booked_the_shop_can_be_replanned_and_its_old_plan_played() {
    for (seed, execution) in (0..200).zip(["fixed_order", "dispatch"].into_iter().cycle()) {
        let (instance, export, events) = random_shop(seed);
        let (standing, released) = (standing(&export, &events, NOW), solved(&instance, execution).1.details);
        assert!(
            !standing.warnings.iter().any(|warning| warning.contains("left out of the plan")),
            "{:?}",
            standing.warnings
        );
        let (SolveRequest { instance: mut file, model, .. }, _) = solved(&standing.document, execution);
        follow(&mut file.instance, &released.schedule);
        make_room_for_pins(&mut file.instance, |_, _| true);
        let forecast = Forecast::new(&file.instance, &model, released.policy.as_ref().map(|policy| (policy, 0.0)))
            .with_promises(&model);
        assert_eq!(
            (forecast.jobs.len(), forecast.policy.is_some()),
            (file.instance.jobs.len(), released.policy.is_some())
        );
        assert!(passes_checker(&file.instance, &forecast.schedule));
    }
}

#[test]
fn the_parts_of_a_delay_sum_to_the_time_until_the_expected_completion() {
    for (seed, execution) in (0..120).zip(["fixed_order", "dispatch"].into_iter().cycle()) {
        let (instance, export, events) = random_shop(seed);
        let document = if seed % 4 < 2 { instance } else { standing(&export, &events, NOW).document };
        let (SolveRequest { instance: file, model, .. }, Solution { details, .. }) = solved(&document, execution);
        for (job, promise) in file.instance.jobs.iter().zip(&details.jobs) {
            let delay =
                Delay::of(&file.instance, model.objective, model.sampling, &details.plan(&file.instance), &job.id)
                    .unwrap();
            let DelayParts { work, setup, queue, closed, resource, lag, predecessor } = delay.parts;
            let sums = [delay.total, work + setup + queue + closed + resource + lag + predecessor];
            let expected = promise.expected_completion - job.release;
            assert!(sums.iter().all(|sum| (sum - expected).abs() < 1e-6), "{delay:?} is not {expected}");
            assert!((delay.queues.iter().map(|own| own.time).sum::<f64>() - queue).abs() < 1e-6, "{delay:?}");
        }
    }
}
