//! TSC-GA, by Yang, Xi, Xia and Wang (2015): plans and durations evolve in turn, each rated against all of the other.

use super::declare::{GUARDED_JOB_SHOPS, JOB_SHOP_SEQUENCING, generations, only_guards_intervals, population};
use super::duration_genes::{Case, DurationGenes, ENDS_ONLY};
use super::genetic::{Breeding, CROSSOVER_RATE, Individual, MUTATION_RATE, rate};
use super::guarded_run::{GuardedRun, Plans, on_threads};
use super::operation_genes::{JobGenes, OperationGenes};
use crate::algorithms::algorithm::{Algorithm, Method, Parameter, Parameters};
use crate::algorithms::control::Random;
use crate::algorithms::minimax::Intervals;
use crate::simulate::{Kernel, LaneReplay, Scenarios};

pub const TWO_SPACE_GENETIC: Algorithm = Algorithm {
    name: "two_space_genetic",
    summary: "Evolves plans and their worst durations in turn, against each other (Yang, Xi, Xia and Wang, 2015).",
    fits: GUARDED_JOB_SHOPS,
    parameters: &[POPULATION, GENERATIONS, CROSSOVER_RATE, MUTATION_RATE, ENDS_ONLY],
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

/// The steps are numbered as in the paper's section 4.
fn evolve(
    intervals: &Intervals,
    given: &Parameters,
    plans: &mut Plans,
    run: &mut GuardedRun,
    random: &mut Random,
) -> Option<()> {
    let (instance, breeding) = (intervals.instance, Breeding::new(&POPULATION, given));
    let (plan_genes, case_genes) = (OperationGenes::new(instance), DurationGenes::new(intervals, given));
    let in_lanes = |cases: &[Individual<Case>]| {
        let mut durations = vec![0.0; cases.len() * instance.durations.len()];
        for (case, durations) in cases.iter().zip(durations.chunks_mut(instance.durations.len())) {
            case_genes.decode(&case.genes, durations);
        }
        Kernel::new(instance, &Scenarios::equally_likely(cases.len(), durations), intervals.objective)
    };

    // 1. Both populations start at random.
    let mut cases = breeding.founders(&case_genes, random);
    for _ in 0..GENERATIONS.value(given) as u64 {
        run.book(1)?;
        let kernel = in_lanes(&cases);
        let mut replay = LaneReplay::new(instance, &kernel);

        // 2 and 3. A plan costs the most that any of the durations make it cost.
        let mut highest_cost = |genes: &JobGenes| {
            run.book(1)?;
            replay.costs(run.decoder.order(genes)).iter().copied().reduce(f64::max)
        };
        rate(plans, &mut highest_cost)?;
        breeding.renew(&plan_genes, plans, random, |children| rate(children, highest_cost))?;
        run.lead_with(&plans[0].genes);

        // 4 and 5. Durations are as fit as the least that any of the new plans costs on them.
        rate_cases(&mut cases, &mut replay, plans, run)?;
        breeding.renew(&case_genes, &mut cases, random, |children| {
            rate_cases(children, &mut LaneReplay::new(instance, &in_lanes(children)), plans, run)
        })?;
    }
    Some(())
}

/// `replay` has the cases as its scenarios. A case's `cost` is the negative of its fitness.
fn rate_cases(
    cases: &mut [Individual<Case>],
    replay: &mut LaneReplay,
    plans: &Plans,
    run: &mut GuardedRun,
) -> Option<()> {
    cases.iter_mut().for_each(|case| case.cost = f64::NEG_INFINITY);
    for plan in plans {
        run.book(1)?;
        let costs = replay.costs(run.decoder.order(&plan.genes));
        cases.iter_mut().zip(costs).for_each(|(case, cost)| case.cost = case.cost.max(-cost));
    }
    Some(())
}
