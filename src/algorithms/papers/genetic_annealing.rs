//! GSA, as Wang, Yang and Li (2012) set it up: a genetic algorithm whose individuals anneal in every generation.

use rand::prelude::*;

use super::declare::{JOB_SHOP_SEQUENCING, generations, population, rounds, share};
use super::genetic::{Breeding, CROSSOVER_RATE, Individual, MUTATION_RATE, rank, rate};
use super::operation_genes::{Decoder, JobGenes, OperationGenes};
use super::run::{Run, on_threads};
use crate::algorithms::algorithm::{Algorithm, Method, Parameter, ParameterKind, Parameters};
use crate::algorithms::control::Random;
use crate::model::Instance;

pub const GENETIC_ANNEALING: Algorithm = Algorithm {
    name: "genetic_annealing",
    summary: "A genetic algorithm whose plans each anneal in every generation (Wang, Yang and Li, 2012).",
    fits: "job shops, with every objective and measure",
    parameters: &[POPULATION, GENERATIONS, CROSSOVER_RATE, MUTATION_RATE, ACCEPTANCE, COOLING, EARLY_STEPS, LATE_STEPS],
    builds_on_auto: false,
    handles: JOB_SHOP_SEQUENCING,
    check: |_, _| None,
    method: Method::OnScenarios(|search, given, control| {
        on_threads(search, control, |run, random| evolve(search.problem.instance, given, run, random));
    }),
};

const POPULATION: Parameter = population(20);
const GENERATIONS: Parameter = generations(300);
const ACCEPTANCE: Parameter = Parameter {
    name: "first_acceptance",
    about: "The chance, at the first temperature, of accepting the worst first plan in place of the best.",
    kind: ParameterKind::Number { min: 0.0, max: 0.999 },
    default: Some(0.1),
};
const COOLING: Parameter = share("cooling", "The share of the temperature that a generation leaves.", Some(0.9));
const EARLY_STEPS: Parameter =
    rounds("early_steps", "Annealing steps for each plan in each of the first 50 generations.", Some(100.0));
const LATE_STEPS: Parameter =
    rounds("late_steps", "The same in the last 10 generations. In between, the number changes evenly.", Some(50.0));

const EARLY_GENERATIONS: f64 = 50.0;
const LATE_GENERATIONS: f64 = 10.0;

fn evolve(instance: &Instance, given: &Parameters, run: &mut Run, random: &mut Random) -> Option<()> {
    let (breeding, encoding) = (Breeding::new(&POPULATION, given), OperationGenes::new(instance));
    let mut decoder = Decoder::new(instance);

    let mut plans = breeding.founders(&encoding, random);
    rate(&mut plans, |genes| run.value(decoder.order(genes)))?;
    rank(&mut plans);
    let mut temperature = -(plans[plans.len() - 1].cost - plans[0].cost) / libm::log(ACCEPTANCE.value(given));

    for generation in 0..GENERATIONS.value(given) as u64 {
        let mut value = |genes: &JobGenes| run.value(decoder.order(genes));
        breeding.renew(&encoding, &mut plans, random, |children| rate(children, &mut value))?;
        let steps = steps_in(generation, given);
        for plan in &mut plans {
            for _ in 0..steps {
                let Some(swap) = encoding.pick_swap(&plan.genes, random) else { break };
                metropolis_step(plan, swap, temperature, random, &mut value)?;
            }
        }
        temperature *= COOLING.value(given);
        run.book()?;
    }
    Some(())
}

/// Generations count from 0.
pub(super) fn steps_in(generation: u64, given: &Parameters) -> u64 {
    let (early, late) = (EARLY_STEPS.value(given), LATE_STEPS.value(given));
    let (last_early, first_late) = (EARLY_GENERATIONS - 1.0, GENERATIONS.value(given) - LATE_GENERATIONS);
    let progress = (generation as f64 - last_early) / (first_late - last_early).max(1.0);
    (early + (late - early) * progress.clamp(0.0, 1.0)).round() as u64
}

fn metropolis_step(
    plan: &mut Individual<JobGenes>,
    [one, other]: [usize; 2],
    temperature: f64,
    random: &mut Random,
    value: &mut impl FnMut(&JobGenes) -> Option<f64>,
) -> Option<()> {
    plan.genes.swap(one, other);
    let cost = value(&plan.genes)?;
    if cost <= plan.cost || random.random::<f64>() < libm::exp((plan.cost - cost) / temperature) {
        plan.cost = cost;
    } else {
        plan.genes.swap(one, other);
    }
    Some(())
}
