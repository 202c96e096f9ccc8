//! The operation-based encoding of a job shop's plan: a job's k-th gene stands for its k-th operation.
//!
//! Every order of the genes keeps to the routes, so no operator can make a deadlock.

use rand::prelude::*;

use super::genetic::{Draw, Encoding};
use crate::algorithms::control::Random;
use crate::model::{Instance, Placement, Plan};

/// Each job's index, once for each of its operations.
pub type JobGenes = Vec<u32>;

pub struct OperationGenes<'a> {
    instance: &'a Instance,
    /// The jobs that have operations.
    jobs: Vec<usize>,
}

impl<'a> OperationGenes<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let jobs = (0..instance.jobs.len()).filter(|&job| !instance.jobs[job].operations.is_empty());
        Self { instance, jobs: jobs.collect() }
    }

    /// Two places that hold different jobs, if there are any.
    pub fn pick_swap(&self, genes: &[u32], random: &mut Random) -> Option<[usize; 2]> {
        if self.jobs.len() < 2 {
            return None;
        }
        let mut pairs = std::iter::repeat_with(|| [0, 1].map(|_| random.random_range(0..genes.len())));
        pairs.find(|&[one, other]| genes[one] != genes[other])
    }
}

impl Draw for OperationGenes<'_> {
    fn draw(&self, random: &mut Random) -> JobGenes {
        let mut genes: JobGenes = self.instance.operations.iter().map(|operation| operation.job as u32).collect();
        genes.shuffle(random);
        genes
    }
}

impl Encoding for OperationGenes<'_> {
    type Genes = JobGenes;

    /// POX: some jobs, but not all, stay where they are. The others fill the gaps in the other parent's order.
    fn cross(&self, pair: [&mut JobGenes; 2], random: &mut Random) {
        if self.jobs.len() < 2 {
            return;
        }
        let mut moves = vec![false; self.instance.jobs.len()];
        while self.jobs.iter().all(|&job| moves[job] == moves[self.jobs[0]]) {
            moves.fill_with(|| random.random());
        }
        let [one, other] = pair.map(|genes| genes.iter_mut().filter(|job| moves[**job as usize]));
        one.zip(other).for_each(|(one, other)| std::mem::swap(one, other));
    }

    fn mutate(&self, genes: &mut JobGenes, random: &mut Random) {
        if let Some([one, other]) = self.pick_swap(genes, random) {
            genes.swap(one, other);
        }
    }
}

/// Reads genes as the order in which the machines meet the operations.
pub struct Decoder<'a> {
    instance: &'a Instance,
    /// By operation.
    placements: Vec<Placement>,
    next_of_job: Vec<usize>,
    order: Vec<Placement>,
}

impl<'a> Decoder<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let placements = instance.operations.iter().map(|operation| operation.options[0]).enumerate().collect();
        Self { instance, placements, next_of_job: Vec::new(), order: Vec::new() }
    }

    pub fn order(&mut self, genes: &[u32]) -> &[Placement] {
        self.next_of_job.clear();
        self.next_of_job.extend(self.instance.jobs.iter().map(|job| job.operations.start));
        self.order.clear();
        self.order.extend(genes.iter().map(|&job| {
            let next = &mut self.next_of_job[job as usize];
            self.placements[std::mem::replace(next, *next + 1)]
        }));
        &self.order
    }

    /// For one gene a job, which stands for all its operations.
    pub fn order_of_jobs(&mut self, jobs: &[u32]) -> &[Placement] {
        self.order.clear();
        for &job in jobs {
            self.order.extend_from_slice(&self.placements[self.instance.jobs[job as usize].operations.clone()]);
        }
        &self.order
    }

    pub fn plan(&mut self, genes: &[u32]) -> Plan {
        Plan::from_placements(self.instance, self.order(genes))
    }
}
