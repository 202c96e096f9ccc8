//! GA+LS, a rival in section 3.3.4: a genetic algorithm, some of whose children descend by random moves.

use rand::prelude::*;

use super::jobs::{FITS, HANDLES, Place};
use super::moves::another;
use super::walk::{NESTS, Walk, on_threads};
use crate::algorithms::algorithm::{Algorithm, Method, Parameter, Parameters};
use crate::algorithms::control::Random;
use crate::algorithms::papers::declare::{generations, population, rounds, share};
use crate::algorithms::papers::genetic::{self, Breeding, CROSSOVER_RATE, Encoding, Individual};

pub const GENETIC_LOCAL_SEARCH: Algorithm = Algorithm {
    name: "genetic_local_search",
    summary: "A genetic algorithm with a local search (Lee, Wang and Lee, as Xie, 2021, runs it).",
    fits: FITS,
    parameters: &[POPULATION, GENERATIONS, CROSSOVER_RATE, MUTATION_RATE, LOCAL_SEARCH_RATE, PATIENCE],
    builds_on_auto: false,
    handles: HANDLES,
    check: |_, _| None,
    method: Method::OnScenarios(|search, given, control| {
        on_threads(search, control, |walk, random| evolve(given, walk, random));
    }),
};

const POPULATION: Parameter = population(NESTS);
const GENERATIONS: Parameter = generations(300);
const MUTATION_RATE: Parameter = Parameter { default: Some(0.1), ..genetic::MUTATION_RATE };
const LOCAL_SEARCH_RATE: Parameter = share("local_search_rate", "The chance that a child searches nearby.", Some(0.15));
const PATIENCE: Parameter =
    rounds("patience", "After how many moves without gain a local search ends. By default, one for each job.", None);

fn evolve(given: &Parameters, walk: &mut Walk, random: &mut Random) -> Option<()> {
    let breeding = Breeding { mutation_rate: MUTATION_RATE.value(given), ..Breeding::new(&POPULATION, given) };
    let (encoding, jobs) = (MachineGenes { machines: walk.jobs.machines }, walk.jobs.count);
    let (rate, patience) = (LOCAL_SEARCH_RATE.value(given), PATIENCE.value_or(given, jobs as f64) as u64);
    let for_moves = &mut Random::from_rng(random);

    let starts = walk.starts(breeding.population, random)?.into_iter();
    let mut plans = starts.map(|start| Individual { genes: encode(jobs, start.genes), cost: start.cost }).collect();
    for _ in 0..GENERATIONS.value(given) as u64 {
        breeding.renew(&encoding, &mut plans, random, |children| {
            for child in children {
                walk.go_to(child.genes.iter().copied().enumerate())?;
                if for_moves.random_bool(rate) {
                    descend(patience, walk, for_moves)?;
                    child.genes = encode(jobs, walk.loads.places());
                }
                child.cost = walk.value;
            }
            Some(())
        })?;
        walk.book(jobs)?;
    }
    Some(())
}

fn descend(patience: u64, walk: &mut Walk, random: &mut Random) -> Option<()> {
    let mut idle = 0;
    while idle < patience {
        let before = walk.value;
        walk.step(random, |rise, _| rise < 0.0)?;
        idle = if walk.value < before { 0 } else { idle + 1 };
    }
    Some(())
}

fn encode(jobs: usize, places: impl IntoIterator<Item = Place>) -> Vec<usize> {
    let mut genes = vec![0; jobs];
    places.into_iter().for_each(|(job, machine)| genes[job] = machine);
    genes
}

/// Each job's machine.
struct MachineGenes {
    machines: usize,
}

impl Encoding for MachineGenes {
    type Genes = Vec<usize>;

    /// At two points.
    fn cross(&self, [one, other]: [&mut Vec<usize>; 2], random: &mut Random) {
        let [a, b] = [0, 1].map(|_| random.random_range(0..one.len()));
        let between = a.min(b)..=a.max(b);
        one[between.clone()].swap_with_slice(&mut other[between]);
    }

    /// One job goes to another machine.
    fn mutate(&self, genes: &mut Vec<usize>, random: &mut Random) {
        let job = random.random_range(0..genes.len());
        genes[job] = another(genes[job], self.machines, random);
    }
}
