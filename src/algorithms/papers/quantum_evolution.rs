//! Zhang and Zhou's quantum-inspired evolution: mutation explores, and selection and rotation close in on the best.

use std::f64::consts::TAU;

use rand::prelude::*;

use super::declare::{FLOW_SHOP_SEQUENCING, generations, population, rounds, share};
use super::operation_genes::Decoder;
use super::run::{Run, on_threads};
use crate::algorithms::algorithm::{Algorithm, Method, Parameter, Parameters};
use crate::algorithms::control::Random;
use crate::model::Instance;

pub const QUANTUM_EVOLUTION: Algorithm = Algorithm {
    name: "quantum_evolution",
    summary: "Evolves angles that stand for a job order, and rotates them toward the best (Zhang and Zhou).",
    fits: "flow shops, with every objective and measure",
    parameters: &[POPULATION, GENERATIONS, MUTATION_RATE, INNER_ROUNDS, PATIENCE, ROTATION],
    builds_on_auto: false,
    handles: FLOW_SHOP_SEQUENCING,
    check: |_, _| None,
    method: Method::OnScenarios(|search, given, control| {
        on_threads(search, control, |run, random| evolve(search.problem.instance, given, run, random));
    }),
};

const POPULATION: Parameter = population(40);
const GENERATIONS: Parameter = generations(500);
const MUTATION_RATE: Parameter =
    share("mutation_rate", "The chance that an angle trades places with another. Default: 1 / jobs.", None);
const INNER_ROUNDS: Parameter =
    rounds("inner_rounds", "Rounds of selection and rotation in a generation. Default: the number of jobs.", None);
const PATIENCE: Parameter = rounds(
    "patience",
    "Generations without gain after which `mutation_rate` and `inner_rounds` double. Default: ln(jobs × machines), \
     rounded down.",
    None,
);
const ROTATION: Parameter =
    share("rotation", "How far an angle turns toward the best: this share of their gap, over 2π.", Some(0.01));

fn evolve(instance: &Instance, given: &Parameters, run: &mut Run, random: &mut Random) -> Option<()> {
    let (jobs, machines) = (instance.jobs.len() as f64, instance.machines.len() as f64);
    let mutation_rate = MUTATION_RATE.value_or(given, 1.0 / jobs);
    let inner_rounds = INNER_ROUNDS.value_or(given, jobs);
    let patience = PATIENCE.value_or(given, libm::log(jobs * machines)) as u64;
    let rotation = ROTATION.value(given);
    let mut decoder = Decoder::new(instance);

    let draw = |_| Chromosome::new((0..instance.jobs.len()).map(|_| random.random_range(0.0..TAU)).collect());
    let mut population: Vec<_> = (0..POPULATION.value(given) as usize).map(draw).collect();
    let mut best = population[0].clone();
    let mut observe = |population: &mut [Chromosome], best: &mut Chromosome| {
        for chromosome in population {
            if chromosome.decode() {
                chromosome.cost = run.value(decoder.order_of_jobs(&chromosome.jobs))?;
            }
            if chromosome.cost < best.cost {
                best.copy(chromosome);
            }
        }
        run.book()
    };
    observe(&mut population, &mut best)?;

    let mut idle = 0;
    for _ in 0..GENERATIONS.value(given) as u64 {
        let (before, effort) = (best.cost, if idle >= patience { 2.0 } else { 1.0 });
        population.iter_mut().for_each(|chromosome| chromosome.mutate(effort * mutation_rate, random));
        observe(&mut population, &mut best)?;
        for _ in 0..(effort * inner_rounds) as u64 {
            select(&mut population);
            population.iter_mut().for_each(|chromosome| chromosome.rotate(&best, rotation));
            observe(&mut population, &mut best)?;
        }
        idle = if best.cost < before { 0 } else { idle + 1 };
    }
    Some(())
}

/// A copy of the best takes the place of the worst.
fn select(population: &mut [Chromosome]) {
    population.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    if let [best, .., worst] = population {
        worst.copy(best);
    }
}

#[derive(Clone)]
struct Chromosome {
    /// One for each place in the order.
    angles: Vec<f64>,
    /// As last decoded: the job in each place, and the place of each job.
    jobs: Vec<u32>,
    places: Vec<usize>,
    cost: f64,
}

impl Chromosome {
    fn new(angles: Vec<f64>) -> Self {
        Self { jobs: vec![0; angles.len()], places: (0..angles.len()).collect(), angles, cost: f64::INFINITY }
    }

    /// Like `clone_from`, but keeps the memory.
    fn copy(&mut self, other: &Self) {
        self.angles.clone_from(&other.angles);
        self.jobs.clone_from(&other.jobs);
        self.places.clone_from(&other.places);
        self.cost = other.cost;
    }

    /// The place with the k-th smallest angle takes the k-th job. Says whether the order is new, which after a
    /// rotation it seldom is.
    fn decode(&mut self) -> bool {
        if self.cost.is_finite() && self.places.is_sorted_by_key(|&place| self.angles[place]) {
            return false;
        }
        self.places.sort_by(|&a, &b| self.angles[a].total_cmp(&self.angles[b]));
        self.places.iter().zip(0..).for_each(|(&place, job)| self.jobs[place] = job);
        true
    }

    fn mutate(&mut self, rate: f64, random: &mut Random) {
        let count = self.angles.len();
        for place in 0..count {
            if count > 1 && random.random::<f64>() < rate {
                self.angles.swap(place, (place + random.random_range(1..count)) % count);
            }
        }
    }

    /// Equation 21.
    fn rotate(&mut self, best: &Self, rotation: f64) {
        let share = rotation / TAU;
        self.angles.iter_mut().zip(&best.angles).for_each(|(angle, best)| *angle += share * (best - *angle));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_place_takes_the_job_that_its_angle_ranks_as_until_rotation_brings_it_to_the_best() {
        let (mut chromosome, best) = (Chromosome::new(vec![2.0, 3.0, 1.0]), Chromosome::new(vec![1.0, 2.0, 3.0]));
        assert!(chromosome.decode() && chromosome.jobs == [1, 2, 0]);
        chromosome.cost = 1.0;
        chromosome.rotate(&best, 0.01);
        assert!((chromosome.angles[2] - (1.0 + 0.02 / TAU)).abs() < 1e-12 && !chromosome.decode());
        (0..20).for_each(|_| chromosome.rotate(&best, 1.0));
        assert!(chromosome.decode() && chromosome.jobs == [0, 1, 2]);
    }
}
