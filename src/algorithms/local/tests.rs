use proptest::prelude::*;
use rand::SeedableRng;

use super::heat::Heats;
use super::sweep::sweeper;
use super::timetable::Timetable;
use super::*;
use crate::algorithms::control::{Budget, Cancel, Random};
use crate::algorithms::dispatch::Dispatcher;
use crate::model::mixed_shops::{mixed_objective, mixed_shop};
use crate::model::{Calendar, Criterion, Duration, Instance, Shop, samples};
use crate::simulate::{Lanes, Scenarios, assert_same, lane, levels};

/// A mixed shop without what open time only approximates: a calendar where it has begun to repeat, and beside a
/// calendar, deterioration and work that takes no time.
fn shop_that_open_time_fits(seed: u64) -> Instance {
    let mut instance = (seed..).map(mixed_shop).find(|instance| instance.shop != Shop::Flow).unwrap();
    for calendar in instance.machines.iter_mut().filter_map(|machine| machine.calendar.as_mut()) {
        *calendar = Calendar::without(&calendar.closed_between(0.0, 30_000.0).collect::<Vec<_>>()).into();
    }
    let (has_calendars, scenarios) = (instance.has_calendars(), 0..instance.scenarios.len());
    for duration in &mut instance.durations {
        let whole = |scenario| duration.mean_in(scenario).round().max(has_calendars.into());
        *duration = Duration::Listed(scenarios.clone().map(whole).collect());
    }
    if has_calendars {
        instance.jobs.iter_mut().for_each(|job| job.deterioration = 0.0);
    }
    instance
}

proptest! {
    #![proptest_config(samples::seeded(60))]

    #[test]
    fn sweeps_leave_valid_plans_with_their_true_costs_and_the_same_on_every_instruction_set(seed: u32) {
        let (instance, objective) = (shop_that_open_time_fits(seed.into()), mixed_objective(seed.into()));
        let sweep_on = |level| {
            let mut problem = Problem::new(&instance, Scenarios::listed(&instance), objective);
            problem.use_level(level);
            let (mut random, probabilities) = (Random::seed_from_u64(1), problem.scenarios.probabilities());
            let weights = Lanes::pack(probabilities.len(), 0.0, |scenario| probabilities[scenario] as f32);
            let start = Dispatcher::new(&problem).random_plan(&mut random);
            let (mut sweeper, mut timetable) = (sweeper(&problem), Timetable::of(&problem, &start));
            for frozen in [0, instance.operations.len() / 3, 0] {
                sweeper.load(&timetable, frozen);
                (0..4).for_each(|_| sweeper.sweep(Heats::for_problem(&problem).annealing[0], &weights, &mut random));
                sweeper.save(&mut timetable);
                let plan = timetable.plan(&problem);
                assert_eq!(plan.check(&instance), Ok(()));
                for (scenario, &cost) in problem.replay(plan).costs.iter().enumerate() {
                    assert_same(problem.kernel(), lane(sweeper.costs(), scenario), cost);
                }
            }
            assert_ne!(timetable.plan(&problem), start);
            timetable.plan(&problem)
        };
        let plans: Vec<_> = levels().into_iter().map(sweep_on).collect();
        prop_assert!(plans.iter().all(|plan| *plan == plans[0]));
    }

    #[test]
    fn a_child_of_two_plans_is_valid_and_a_run_does_not_make_it_worse(seed: u32) {
        let instance = shop_that_open_time_fits(seed.into());
        let problem = Problem::new(&instance, Scenarios::listed(&instance), mixed_objective(seed.into()));
        let (dispatcher, mut random) = (Dispatcher::new(&problem), Random::seed_from_u64(1));
        let [one, other] = [0, 1].map(|_| dispatcher.random_plan(&mut random));
        let child = crossover(&problem, &one, &other, &mut random);
        let search = Search::new(&problem, Criterion::Expected, &|_| ());
        let (before, budget) = (search.offer(child.clone()), Budget { time: None, iterations: Some(600) });
        let improved = Control::run(budget, Some(1), 0, &Cancel::default(), |control| {
            improve(&search, &child, Origin::Refined, control)
        });
        prop_assert!(search.offer(improved).value <= before.value * (1.0 + 1e-5));
    }
}
