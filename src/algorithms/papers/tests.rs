use std::sync::Mutex;

use proptest::prelude::*;
use rand::SeedableRng;

use super::genetic::{Breeding, Draw, Encoding, rate};
use super::genetic_annealing::steps_in;
use super::operation_genes::{Decoder, OperationGenes};
use super::*;
use crate::algorithms::control::Random;
use crate::algorithms::{
    Algorithm, Budget, Cancel, Control, Intervals, Minimax, ParameterKind, Parameters, Problem, Search,
};
use crate::model::samples::{self, MODEST, TINY};
use crate::model::{Criterion, Instance, Objective, Plan, Shop};
use crate::simulate::Scenarios;

const ALL: [(Algorithm, Shop); 4] = [
    (GENETIC_ANNEALING, Shop::Job),
    (QUANTUM_EVOLUTION, Shop::Flow),
    (TWO_SPACE_GENETIC, Shop::Job),
    (NESTED_GENETIC, Shop::Job),
];

pub fn counted<T: Send>(iterations: u64, work: impl FnOnce(&mut Control) -> T + Send) -> T {
    Control::run(Budget { time: None, iterations: Some(iterations) }, None, 0, &Cancel::default(), work)
}

/// Each parameter at the highest or the lowest that it may be.
pub fn at_range_ends(algorithm: &Algorithm, highest: [bool; 8]) -> Parameters {
    let ends = algorithm.parameters.iter().zip(highest).map(|(parameter, highest)| {
        let ends = match parameter.kind {
            ParameterKind::Integer { min, max } => [min as f64, max as f64],
            ParameterKind::Number { min, max } => [min, max],
            ParameterKind::Flag => [0.0, 1.0],
        };
        (parameter.name.into(), ends[usize::from(highest)])
    });
    ends.collect()
}

fn guarded(shop: Shop, seed: u64, size: samples::Size) -> Instance {
    samples::with_intervals(samples::instance_of(shop, seed, size), seed, 4)
}

/// The worst case of the plan that it finds, and the iterations that it took.
fn guard(algorithm: &Algorithm, intervals: &Intervals, given: &Parameters, iterations: u64) -> (f64, u64) {
    let minimax = Minimax::new(intervals, &|_, _| ());
    counted(iterations, |control| {
        algorithm.guard(&minimax, given, control);
        (minimax.best().unwrap().worst.value, control.spent())
    })
}

proptest! {
    #![proptest_config(samples::seeded(20))]

    #[test]
    fn pox_keeps_some_jobs_in_place_and_takes_the_order_of_the_rest_from_the_other_parent(seed: u64) {
        let instance = samples::instance_of(Shop::Job, seed, MODEST);
        let (encoding, random) = (OperationGenes::new(&instance), &mut Random::seed_from_u64(seed));
        let parents = [0, 1].map(|_| encoding.draw(random));
        let mut children = parents.clone();
        encoding.cross(children.each_mut(), random);
        let moved = |job: &u32| {
            (0..2).any(|side| parents[side].iter().zip(&children[side]).any(|(was, is)| was == job && is != job))
        };
        prop_assert!(!parents[0].iter().all(moved));
        for side in 0..2 {
            prop_assert!(
                children[side].iter().copied().filter(moved).eq(parents[1 - side].iter().copied().filter(moved))
            );
            let mut mutant = children[side].clone();
            encoding.mutate(&mut mutant, random);
            prop_assert_eq!(mutant.iter().zip(&children[side]).filter(|(is, was)| is != was).count(), 2);
            prop_assert_eq!(Decoder::new(&instance).plan(&mutant).check(&instance), Ok(()));
        }
    }

    #[test]
    fn the_algorithms_on_scenarios_reach_the_enumerated_optimum(seed: u64, objective in 0..8_usize) {
        for (algorithm, shop) in &ALL[..2] {
            let instance = samples::instance_of(*shop, seed, TINY);
            let problem = Problem::new(&instance, Scenarios::listed(&instance), samples::OBJECTIVES[objective]);
            let [found, all] = [0, 1].map(|_| Search::new(&problem, Criterion::Cvar { level: 0.5 }, &|_| ()));
            samples::all_plans(&instance).into_iter().for_each(|plan| _ = all.offer(plan));
            counted(10_000, |control| algorithm.run(&found, &Parameters::new(), control));
            prop_assert!(found.best_score().value <= all.best_score().value * (1.0 + 1e-5), "{}", algorithm.name);
        }
    }

    #[test]
    fn the_nested_search_reaches_the_enumerated_optimum_with_listed_scenarios_too(seed: u64, objective in 0..3_usize) {
        let instance = guarded(Shop::Job, seed, TINY);
        prop_assume!(instance.has_intervals());
        let intervals = Intervals::new(&instance, Objective::PRESETS[objective]);
        let worst = |plan: &Plan| intervals.bracket(plan).value;
        let optimum = samples::all_plans(&instance).iter().map(worst).fold(f64::INFINITY, f64::min);
        let given = Parameters::from(
            [("population", 150.0), ("generations", 8.0), ("inner_generations", 0.0)]
                .map(|(name, value)| (name.into(), value)),
        );
        prop_assert!(guard(&NESTED_GENETIC, &intervals, &given, u64::MAX).0 <= optimum * (1.0 + 1e-9));
    }

    #[test]
    fn the_budget_holds_with_every_parameter_at_either_end_of_its_range(
        seed: u64, highest: [bool; 8], iterations in 0..3000_u64,
    ) {
        for (algorithm, shop) in &ALL {
            let instance = guarded(*shop, seed, MODEST);
            let intervals = Intervals::new(&instance, Objective::WEIGHTED_TARDINESS);
            // Each of two threads may have booked a largest population at once.
            prop_assert!(
                guard(algorithm, &intervals, &at_range_ends(algorithm, highest), iterations).1 <= iterations + 410,
                "{}",
                algorithm.name
            );
        }
    }
}

#[test]
fn a_run_ends_after_its_generations_and_shows_progress_on_the_way() {
    for (algorithm, shop) in &ALL {
        // A small flow shop is at its last plan before the first report of progress is due.
        let jobs = if *shop == Shop::Flow { 80 } else { 20 };
        let mut shops = (0..).map(|seed| guarded(*shop, seed, samples::Size { jobs, scenarios: 2, ..MODEST }));
        let instance = shops.find(|instance| instance.machines.len() == MODEST.machines).unwrap();
        let (intervals, values) = (Intervals::new(&instance, Objective::WEIGHTED_COMPLETION), Mutex::new(Vec::new()));
        let listener = |found: &crate::algorithms::Guarded, leads: bool| {
            values.lock().unwrap().extend(leads.then_some(found.worst.value))
        };
        let given = Parameters::from([("generations".into(), 30.0), ("population".into(), 10.0)]);
        // On one thread, since another's last plan could otherwise come first and hide all progress.
        let alone = |(), control: &mut Control| algorithm.guard(&Minimax::new(&intervals, &listener), &given, control);
        counted(u64::MAX, |control| control.for_each(vec![()], alone));
        let values = values.into_inner().unwrap();
        assert!(values.len() > 2 && values.is_sorted_by(|a, b| a > b), "{}: {values:?}", algorithm.name);
    }
}

#[test]
fn the_fittest_of_parents_and_children_survive() {
    let instance = samples::instance_of(Shop::Job, 1, MODEST);
    let (encoding, random) = (OperationGenes::new(&instance), &mut Random::seed_from_u64(1));
    let breeding = Breeding { population: 3, crossover_rate: 1.0, mutation_rate: 1.0 };
    let (mut plans, mut costs) = (breeding.founders(&encoding, random), [5.0, 2.0, 6.0, 3.0, 9.0, 1.0].into_iter());
    rate(&mut plans, |_| costs.next()).unwrap();
    breeding.renew(&encoding, &mut plans, random, |children| rate(children, |_| costs.next())).unwrap();
    assert!(plans.iter().map(|plan| plan.cost).eq([1.0, 2.0, 3.0]));
}

#[test]
fn annealing_steps_fall_from_the_first_fifty_generations_to_the_last_ten() {
    let steps = [0, 49, 170, 290, 299].map(|generation| steps_in(generation, &Parameters::new()));
    assert_eq!(steps, [100, 100, 75, 50, 50]);
}
