//! The steps of a genetic algorithm, whatever its genes stand for.
//!
//! Here and in the algorithms, `None` means that the budget has ended.

use rand::prelude::*;

use super::declare::share;
use crate::algorithms::algorithm::{Parameter, Parameters};
use crate::algorithms::control::Random;

pub const CROSSOVER_RATE: Parameter = share("crossover_rate", "The chance that two parents are crossed.", Some(0.8));
pub const MUTATION_RATE: Parameter = share("mutation_rate", "The chance that a child mutates.", Some(0.2));

pub trait Encoding {
    type Genes: Clone;

    /// Turns copies of two parents into their children.
    fn cross(&self, pair: [&mut Self::Genes; 2], random: &mut Random);
    fn mutate(&self, genes: &mut Self::Genes, random: &mut Random);
}

/// An encoding whose first population is random.
pub trait Draw: Encoding {
    fn draw(&self, random: &mut Random) -> Self::Genes;
}

#[derive(Clone)]
pub struct Individual<G> {
    pub genes: G,
    /// Lower is fitter. Infinite until it is rated.
    pub cost: f64,
}

impl<G> Individual<G> {
    pub fn unrated(genes: G) -> Self {
        Self { genes, cost: f64::INFINITY }
    }
}

pub fn rate<G>(individuals: &mut [Individual<G>], mut cost: impl FnMut(&G) -> Option<f64>) -> Option<()> {
    individuals.iter_mut().try_for_each(|individual| cost(&individual.genes).map(|cost| individual.cost = cost))
}

/// Puts the fittest first.
pub fn rank<G>(individuals: &mut [Individual<G>]) {
    individuals.sort_by(|a, b| a.cost.total_cmp(&b.cost));
}

#[derive(Clone, Copy)]
pub struct Breeding {
    pub population: usize,
    pub crossover_rate: f64,
    pub mutation_rate: f64,
}

impl Breeding {
    pub fn new(population: &Parameter, given: &Parameters) -> Self {
        Self {
            population: population.value(given) as usize,
            crossover_rate: CROSSOVER_RATE.value(given),
            mutation_rate: MUTATION_RATE.value(given),
        }
    }

    /// Random, and not yet rated.
    pub fn founders<E: Draw>(&self, encoding: &E, random: &mut Random) -> Vec<Individual<E::Genes>> {
        (0..self.population).map(|_| Individual::unrated(encoding.draw(random))).collect()
    }

    /// One generation: crossover, mutation, and the fittest of parents and children survive, the fittest first.
    pub fn renew<E: Encoding>(
        &self,
        encoding: &E,
        population: &mut Vec<Individual<E::Genes>>,
        random: &mut Random,
        rate_children: impl FnOnce(&mut [Individual<E::Genes>]) -> Option<()>,
    ) -> Option<()> {
        population.shuffle(random);
        let mut children = self.children(encoding, population, random);
        let rated = rate_children(&mut children);
        // A child goes before a parent of equal cost, so that the population drifts where the cost is flat.
        population.splice(..0, children);
        rank(population);
        population.truncate(self.population);
        rated
    }

    /// Neighbours mate. A child that no operator touched is its parent, and is left out.
    fn children<E: Encoding>(
        &self,
        encoding: &E,
        parents: &[Individual<E::Genes>],
        random: &mut Random,
    ) -> Vec<Individual<E::Genes>> {
        let mut children = Vec::with_capacity(parents.len());
        for pair in parents.chunks(2) {
            let mut crossed = [None, None];
            if let [one, other] = pair
                && random.random_bool(self.crossover_rate)
            {
                let mut copies = [one.genes.clone(), other.genes.clone()];
                encoding.cross(copies.each_mut(), random);
                crossed = copies.map(Some);
            }
            for (parent, mut child) in pair.iter().zip(crossed) {
                if random.random_bool(self.mutation_rate) {
                    encoding.mutate(child.get_or_insert_with(|| parent.genes.clone()), random);
                }
                children.extend(child.map(Individual::unrated));
            }
        }
        children
    }
}
