use proptest::prelude::*;
use rand::prelude::*;

use super::intervals::WorstCase;
use super::*;
use crate::algorithms::AUTO;
use crate::algorithms::control::{Budget, Cancel, Control, Random};
use crate::model::samples::{self, MODEST, TINY};
use crate::model::{Objective, Plan};
use crate::simulate::{Replay, Timeline};

const GRID_STEPS: u32 = 16;

fn within<T: Send>(iterations: u64, work: impl FnOnce(&mut Control) -> T + Send) -> T {
    Control::run(Budget { time: None, iterations: Some(iterations) }, None, 0, &Cancel::default(), work)
}

fn worst_case(intervals: &Intervals, plan: &Plan, iterations: u64) -> WorstCase {
    within(iterations, |control| {
        let minimax = Minimax::new(intervals, &|_, _| ());
        minimax.offer(plan.clone(), control);
        minimax.conclude(control).worst
    })
}

/// The cost where each duration lies the given share of the way from its shortest to its longest.
fn cost_at(intervals: &Intervals, replay: &Replay, scenario: usize, mut share: impl FnMut() -> f64) -> f64 {
    let ends = intervals.shortest.durations(scenario).iter().zip(intervals.longest.durations(scenario));
    let durations: Vec<f64> =
        ends.map(|(min, max)| if min < max { min + (max - min) * share() } else { *min }).collect();
    let mut timeline = Timeline::new();
    replay.play(&durations, &mut timeline);
    replay.cost(intervals.objective, &timeline)
}

proptest! {
    #![proptest_config(samples::seeded(150))]

    #[test]
    fn the_exact_worst_case_is_reached_and_no_point_of_a_fine_grid_beats_it(seed: u64) {
        let mut instance = samples::with_intervals(samples::any_floor(seed, TINY), seed, 3);
        instance.machines.iter_mut().for_each(|machine| machine.calendar = None);
        let plans = samples::all_plans(&instance);
        let plan = &plans[seed as usize % plans.len()];
        let (intervals, replay) =
            (Intervals::new(&instance, Objective::EARLINESS_TARDINESS), Replay::new(&instance, plan));
        let worst = worst_case(&intervals, plan, 100_000_000);
        prop_assert!(worst.is_exact());

        let mut timeline = Timeline::new();
        replay.play(&worst.durations, &mut timeline);
        prop_assert_eq!(replay.cost(intervals.objective, &timeline), worst.value);
        let is_inside = |(shortest, longest): (&[f64], &[f64])| {
            (0..shortest.len()).all(|row| (shortest[row]..=longest[row]).contains(&worst.durations[row]))
        };
        prop_assert!(intervals.shortest.iter().zip(intervals.longest.iter()).any(is_inside));

        for scenario in 0..instance.scenarios.len() {
            for mut point in 0..(GRID_STEPS + 1).pow(3) {
                let cost = cost_at(&intervals, &replay, scenario, || {
                    let step = point % (GRID_STEPS + 1);
                    point /= GRID_STEPS + 1;
                    f64::from(step) / f64::from(GRID_STEPS)
                });
                prop_assert!(cost <= worst.value * (1.0 + 1e-9), "{cost} beats {}", worst.value);
            }
        }
    }

    #[test]
    fn no_random_draw_exceeds_the_upper_bound_whatever_the_budget(
        seed: u64, iterations in prop::sample::select(vec![0, 300, 100_000]),
    ) {
        let instance = samples::with_intervals(samples::any_floor(seed, MODEST), seed, 30);
        let random = &mut Random::seed_from_u64(seed);
        let mut jobs: Vec<usize> = (0..instance.jobs.len()).collect();
        jobs.shuffle(random);
        let plan = Plan::from_job_order(&instance, &jobs);
        for objective in samples::OBJECTIVES {
            let (intervals, replay) = (Intervals::new(&instance, objective), Replay::new(&instance, &plan));
            let worst = worst_case(&intervals, &plan, iterations);
            prop_assert!(worst.is_exact() || objective.earliness > 0.0);
            for draw in 0..200 {
                let cost = cost_at(&intervals, &replay, draw % instance.scenarios.len(), || {
                    random.random_range(-1.0..2.0_f64).clamp(0.0, 1.0)
                });
                prop_assert!(cost <= worst.upper_bound() * (1.0 + 1e-9));
            }
        }
    }
}

proptest! {
    #![proptest_config(samples::seeded(25))]

    #[test]
    fn generated_scenarios_lead_to_the_enumerated_minimax_and_prove_it(seed: u64) {
        let instance = samples::with_intervals(samples::instance(seed, TINY), seed, 6);
        for objective in samples::OBJECTIVES {
            let intervals = Intervals::new(&instance, objective);
            let minimax = Minimax::new(&intervals, &|_, _| ());
            let best = within(1_000_000_000, |control| {
                AUTO.guard(&minimax, &Default::default(), control);
                minimax.conclude(control)
            });
            prop_assert!(minimax.is_optimal());
            let rivals = samples::all_plans(&instance)
                .into_iter()
                .filter(|plan| intervals.bracket(plan).value < best.worst.value);
            for plan in rivals {
                prop_assert!(worst_case(&intervals, &plan, 100_000_000).value >= best.worst.value * (1.0 - 1e-7));
            }
        }
    }
}
