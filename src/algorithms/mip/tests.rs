use proptest::prelude::*;

use super::*;
use crate::algorithms::control::{Budget, Cancel};
use crate::algorithms::problem::Problem;
use crate::model::samples::{self, Size, TINY};
use crate::model::{Criterion, Shop};
use crate::simulate::Scenarios;

proptest! {
    #![proptest_config(samples::seeded(80))]

    #[test]
    fn from_a_poor_plan_the_model_finds_and_proves_the_enumerated_optimum(
        seed: u64, objective in 0..5_usize, measure in 0..5_usize,
    ) {
        let instance = samples::instance(seed, Size { scenarios: 3, ..TINY });
        let problem = Problem::new(&instance, Scenarios::listed(&instance), samples::OBJECTIVES[objective]);
        let plans: Vec<_> = samples::all_plans(&instance).into_iter().map(|plan| problem.replay(plan)).collect();
        let optimum = |scenario: usize| plans.iter().map(|plan| plan.costs[scenario]).fold(f64::MAX, f64::min);
        let optima: Vec<_> = (0..instance.scenarios.len()).map(optimum).collect();
        let threshold = 1.1 * problem.scenarios.weigh(&optima).expected();
        let criterion = [
            Criterion::Expected,
            Criterion::WorstCase,
            Criterion::MaxRegret { optima },
            Criterion::Cvar { level: 0.4 },
            Criterion::MissProbability { threshold },
        ][measure]
            .clone();
        let all = Search::new(&problem, criterion.clone(), &|_| ());
        plans.iter().for_each(|plan| _ = all.admit(plan));
        let best = all.best_score().value;
        for iterations in [5000, u64::MAX] {
            let search = Search::new(&problem, criterion.clone(), &|_| ());
            search.admit(&plans[0]);
            Control::run(Budget { time: None, iterations: Some(iterations) }, None, 0, &Cancel::default(), |control| {
                prove(&search, control)
            });
            prop_assert!(search.lower_bound() <= best * (1.0 + 1e-9), "{} is above {best}", search.lower_bound());
            prop_assert!(search.is_optimal() || iterations < u64::MAX, "{} is below {best}", search.lower_bound());
        }
    }
}

#[test]
fn a_term_that_the_model_lacks_is_refused_by_its_key() {
    let model = Model { objective: Objective { late_jobs: 1.0, ..Objective::MAKESPAN }, ..Model::default() };
    let refusal = MIP.misfit(&samples::instance(0, TINY), &model);
    assert_eq!(refusal.as_deref(), Some("it cannot honour `late_jobs` in the `objective`"));
}

#[test]
fn a_large_model_is_refused_with_the_limit() {
    let instance = samples::instance_of(Shop::Job, 1, Size { jobs: 200, ..samples::MODEST });
    assert!(check(&instance, &Model::default()).unwrap().contains("over the limit of 50000"));
}
