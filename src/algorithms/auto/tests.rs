use std::collections::BTreeSet;

use proptest::prelude::*;
use rand::SeedableRng;

use super::searches::local_search;
use super::*;
use crate::algorithms::anneal::{Annealer, Neighbourhood, Origin};
use crate::algorithms::control::{Budget, Cancel, Random};
use crate::algorithms::problem::Problem;
use crate::algorithms::special::{loads, sweep};
use crate::model::samples::{self, MODEST, Size, TINY};
use crate::model::{Criterion, Instance, Objective, Plan, Shop};
use crate::simulate::{Scenarios, assert_same, lane, levels};

fn problem(instance: &Instance, objective: Objective) -> Problem<'_> {
    Problem::new(instance, Scenarios::listed(instance), objective)
}

/// Checks the lanes of the first plan, and the value that many incremental moves later claim for the best one.
fn check_annealing(search: &Search, start: &Plan, mut neighbourhood: impl Neighbourhood) -> Plan {
    let (problem, kernel) = (search.problem, search.problem.kernel());
    for (scenario, &cost) in problem.replay(start.clone()).costs.iter().enumerate() {
        assert_same(kernel, lane(neighbourhood.costs(), scenario), cost);
    }
    let mut annealer = Annealer::new(search, Random::seed_from_u64(1));
    for temperature in [3.0, 1.0, 0.3, 0.1, 0.0] {
        annealer.cool(temperature, 0.5, neighbourhood.costs());
        neighbourhood.run_batch(&mut annealer);
        assert_same(kernel, annealer.best().value, search.offer(neighbourhood.best_plan()).value);
    }
    neighbourhood.best_plan()
}

#[test]
fn a_sweep_agrees_with_the_replay_for_any_number_of_blocks_and_a_measure_that_can_fall() {
    let shops = (0..).map(|seed| samples::instance_of(Shop::Job, seed, Size { scenarios: 130, ..MODEST }));
    let mut blocks = BTreeSet::new();
    for instance in shops.filter(|instance| !instance.deteriorates()).take(40) {
        let problem = problem(&instance, Objective::MAKESPAN);
        let start = Dispatcher::new(&problem).plan();
        for criterion in [Criterion::Expected, Criterion::MeanStd { gamma: 0.3 }] {
            let search = Search::new(&problem, criterion, &|_| ());
            let mut neighbourhood = sweep::Sweep::new(&problem, &start);
            let mut annealer = Annealer::new(&search, Random::seed_from_u64(1));
            annealer.cool(0.3, 0.5, neighbourhood.costs());
            neighbourhood.run_batch(&mut annealer);
            let costs = problem.replay(neighbourhood.best_plan()).costs;
            assert_same(problem.kernel(), annealer.best().expected, problem.scenarios.weigh(&costs).expected());
        }
        blocks.insert(problem.kernel().blocks());
    }
    assert!(blocks.is_superset(&[1, 3, 4, 8].into()), "{blocks:?}");
}

proptest! {
    #![proptest_config(samples::seeded(100))]

    #[test]
    fn every_neighbourhood_agrees_with_the_replay_and_with_itself_on_every_instruction_set(seed: u64, worst: bool) {
        let instance = samples::any_floor(seed, MODEST);
        prop_assume!(instance.shop != Shop::Flow);
        for objective in samples::OBJECTIVES {
            let anneal_on = |level| {
                let mut problem = problem(&instance, objective);
                problem.use_level(level);
                let criterion = if worst { Criterion::WorstCase } else { Criterion::Expected };
                let search = Search::new(&problem, criterion, &|_| ());
                let start = Dispatcher::new(&problem).plan();
                let mut plans = vec![check_annealing(&search, &start, local::Insertions::new(&problem, &start))];
                if problem.is_load_balancing() {
                    plans.push(check_annealing(&search, &start, loads::Loads::new(&problem, &start)));
                } else if problem.features.within(sweep::HANDLES) {
                    plans.push(check_annealing(&search, &start, sweep::Sweep::new(&problem, &start)));
                }
                plans
            };
            let found: Vec<_> = levels().into_iter().map(anneal_on).collect();
            prop_assert!(found.iter().all(|plans| *plans == found[0]));
        }
    }

    #[test]
    fn the_local_searches_reach_the_enumerated_optimum_without_branch_and_bound(seed: u64) {
        let instance = samples::any_floor(seed, TINY);
        prop_assume!(!instance.operations.is_empty());
        for objective in samples::OBJECTIVES {
            let problem = problem(&instance, objective);
            let [found, all] = [0, 1].map(|_| Search::new(&problem, Criterion::Expected, &|_| ()));
            let plans = samples::all_plans(&instance);
            plans.iter().for_each(|plan| _ = all.offer(plan.clone()));
            let starts = (0..8).map(|eighth| &plans[eighth * plans.len() / 8]).collect();
            let budget = Budget { time: None, iterations: Some(20_000) };
            let improve = local_search(&problem).improve;
            Control::run(budget, None, 0, &Cancel::default(), |control| {
                control.for_each(starts, |start, control| found.offer(improve(&found, start, Origin::Rough, control)))
            });
            prop_assert!(found.best_score().value <= all.best_score().value * (1.0 + 1e-5), "{objective:?}");
        }
    }
}
