//! The rival in Yang, Xi, Xia and Wang (2015): every plan is rated by a whole genetic search for its worst durations.

use rand::prelude::*;

use super::declare::{GUARDED_JOB_SHOPS, JOB_SHOP_SEQUENCING, generations, only_guards_intervals, population, rounds};
use super::duration_genes::{Case, DurationGenes, ENDS_ONLY};
use super::genetic::{Breeding, CROSSOVER_RATE, Individual, MUTATION_RATE, rate};
use super::guarded_run::{GuardedRun, Plans, on_threads};
use super::operation_genes::{JobGenes, OperationGenes};
use crate::algorithms::algorithm::{Algorithm, Method, Parameter, Parameters};
use crate::algorithms::control::Random;
use crate::algorithms::minimax::Intervals;
use crate::simulate::{Replay, Timeline};

pub const NESTED_GENETIC: Algorithm = Algorithm {
    name: "nested_genetic",
    summary: "Evolves plans, with a genetic search for the worst durations of each (Yang, Xi, Xia and Wang, 2015).",
    fits: GUARDED_JOB_SHOPS,
    parameters: &[POPULATION, GENERATIONS, INNER_GENERATIONS, CROSSOVER_RATE, MUTATION_RATE, ENDS_ONLY],
    builds_on_auto: false,
    handles: JOB_SHOP_SEQUENCING,
    check: only_guards_intervals,
    method: Method::OnIntervals(|minimax, given, control| {
        on_threads(minimax, &Breeding::new(&POPULATION, given), control, |plans, run, random| {
            evolve(minimax.intervals, given, plans, run, random)
        });
    }),
};

const POPULATION: Parameter = population(40);
const GENERATIONS: Parameter = generations(100);
const INNER_GENERATIONS: Parameter =
    rounds("inner_generations", "Generations of each search for a plan's worst durations.", Some(100.0));

fn evolve(
    intervals: &Intervals,
    given: &Parameters,
    plans: &mut Plans,
    run: &mut GuardedRun,
    random: &mut Random,
) -> Option<()> {
    let (breeding, encoding) = (Breeding::new(&POPULATION, given), OperationGenes::new(intervals.instance));
    let (inner_random, mut lowest) = (&mut Random::from_rng(random), f64::INFINITY);
    let mut cost_of = |genes: &JobGenes, run: &mut GuardedRun| {
        let cost = worst_cost(intervals, given, genes, run, inner_random)?;
        if cost < lowest {
            lowest = cost;
            run.lead_with(genes);
        }
        Some(cost)
    };
    rate(plans, |genes| cost_of(genes, run))?;
    for _ in 0..GENERATIONS.value(given) as u64 {
        breeding.renew(&encoding, plans, random, |children| rate(children, |genes| cost_of(genes, run)))?;
        run.book(1)?;
    }
    Some(())
}

/// The inner search. Its durations are replayed once each, so putting them into lanes would gain nothing.
fn worst_cost(
    intervals: &Intervals,
    given: &Parameters,
    plan: &JobGenes,
    run: &mut GuardedRun,
    random: &mut Random,
) -> Option<f64> {
    let (breeding, encoding) = (Breeding::new(&POPULATION, given), DurationGenes::new(intervals, given));
    let replay = Replay::new(intervals.instance, &run.decoder.plan(plan));
    let (mut durations, mut timeline) = (vec![0.0; intervals.instance.durations.len()], Timeline::new());
    let mut rate_cases = |cases: &mut [Individual<Case>]| {
        run.book(cases.len().max(1) as u64)?;
        rate(cases, |case| {
            encoding.decode(case, &mut durations);
            replay.play(&durations, &mut timeline);
            // The costliest durations are the fittest.
            Some(-replay.cost(intervals.objective, &timeline))
        })
    };
    let mut cases = breeding.founders(&encoding, random);
    rate_cases(&mut cases)?;
    for _ in 0..INNER_GENERATIONS.value(given) as u64 {
        breeding.renew(&encoding, &mut cases, random, &mut rate_cases)?;
    }
    cases.iter().map(|case| -case.cost).reduce(f64::max)
}
