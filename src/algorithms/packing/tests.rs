use proptest::prelude::*;
use rand::prelude::*;

use super::*;
use crate::algorithms::control::{Budget, Cancel, Control, Random};
use crate::algorithms::problem::Problem;
use crate::algorithms::search::Search;
use crate::model::{Criterion, Duration, Instance, Job, Machine, Objective, Shop, Step, samples};
use crate::simulate::Scenarios;

fn instance(seed: u64) -> Instance {
    let random = &mut Random::seed_from_u64(seed);
    let machines = random.random_range(1..=3);
    let unit = *[1.0, 1.0, 0.37, 1e-3, 1e8].choose(random).unwrap();
    let (release, steepest) = (unit * f64::from(random.random_range(0..2) * 7), random.random_range(0..2) * 4);
    let mut instance =
        Instance::new(Shop::Parallel, (0..machines).map(|id| Machine::new(id.to_string())).collect(), &[1.0]);
    for id in 0..random.random_range(1..=6) {
        let job = Job {
            release,
            deterioration: 0.1 * f64::from(random.random_range(0..=steepest)),
            ..Job::new(id.to_string())
        };
        let duration = Duration::Listed([unit * f64::from(random.random_range(0..30))].into());
        instance.add_job(job, vec![Step::new("1", duration, 0..machines)]);
    }
    instance
}

/// The enumerated optimum, and the bound with and without prices.
fn optimum_and_bounds(seed: u64) -> [f64; 3] {
    let instance = instance(seed);
    let problem = Problem::new(&instance, Scenarios::listed(&instance), Objective::MAKESPAN);
    let (items, plans) = (Items::of(&problem), samples::all_plans(&instance));
    let optimum = plans.iter().map(|plan| problem.replay(plan.clone()).costs[0]).fold(f64::MAX, f64::min);
    let in_ratio_order = plans.iter().map(|plan| items.makespan(&items.sets(plan))).fold(f64::MAX, f64::min);
    assert!((items.release + in_ratio_order - optimum).abs() <= 1e-12 * optimum);

    let search = Search::new(&problem, Criterion::Expected, &|_| ());
    let budget = Budget { time: None, iterations: Some(100_000) };
    Control::run(budget, None, 0, &Cancel::default(), |control| {
        raise_bound(&search, &items, &items.sets(&plans[0]), control)
    });
    [optimum, search.cost_bound(), problem.lower_bounds()[0]]
}

proptest! {
    #![proptest_config(samples::seeded(150))]

    #[test]
    fn the_ratio_order_loses_nothing_and_the_bound_never_exceeds_the_enumerated_optimum(seed: u64) {
        let [optimum, priced, _] = optimum_and_bounds(seed);
        prop_assert!(priced <= optimum * (1.0 + 1e-12));
    }
}

#[test]
fn prices_close_nearly_every_gap_that_the_plain_bound_leaves() {
    let open: Vec<_> = (0..80).map(optimum_and_bounds).filter(|[optimum, _, plain]| *plain < 0.999 * optimum).collect();
    let closed = open.iter().filter(|[optimum, priced, _]| *priced >= 0.9999 * optimum).count();
    assert!(open.len() >= 20 && closed * 10 >= open.len() * 9, "{closed} of {}", open.len());
}
