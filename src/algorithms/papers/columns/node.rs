//! The problem that is left once some machines are fixed, and column generation on it.

use super::column::{Column, makespan};
use super::master::Master;
use super::pricing::price;
use super::settings::Settings;
use super::starts;
use crate::algorithms::control::Control;
use crate::algorithms::packing::Items;

/// A master with more entries than this is slow to stop.
const MOST_ENTRIES: usize = 500_000;

#[derive(Clone, Default)]
pub struct Node {
    pub fixed: Vec<Column>,
    /// Whether each job is on no fixed machine.
    pub is_open: Vec<bool>,
    /// How many are not fixed.
    pub machines: usize,
    /// The best first plan for those.
    pub start: Vec<Column>,
    /// The master's columns, each with its machine.
    pub columns: Vec<(usize, Column)>,
    /// The master's last solution, for the columns that it had then. It is `start` until HiGHS finds one.
    pub values: Vec<f64>,
    /// Its makespan, without the fixed machines.
    pub relaxed: f64,
    /// Its duals for the jobs, if it has any.
    pub prices: Vec<f64>,
}

impl Node {
    pub fn root(items: &Items) -> Self {
        let jobs = items.list.len();
        Self { is_open: vec![true; jobs], machines: items.machines.min(jobs).max(1), ..Self::default() }
    }

    /// Fixes one of its columns, and keeps those of the other machines that can still be part of a better plan.
    pub fn fix(&self, index: usize, ceiling: f64) -> Self {
        let (taken, column) = &self.columns[index];
        let mut child = Self {
            fixed: [&self.fixed[..], std::slice::from_ref(column)].concat(),
            is_open: self.is_open.clone(),
            machines: self.machines - 1,
            ..Self::default()
        };
        column.jobs.iter().for_each(|&job| child.is_open[job] = false);
        let kept =
            self.columns.iter().filter(|(machine, it)| machine != taken && it.beats(ceiling) && child.admits(it));
        child.columns = kept.map(|(machine, it)| (machine - usize::from(machine > taken), it.clone())).collect();
        child
    }

    pub fn admits(&self, column: &Column) -> bool {
        column.jobs.iter().all(|&job| self.is_open[job])
    }

    /// The master's value, with the fixed machines.
    pub fn objective(&self) -> f64 {
        self.relaxed.max(makespan(&self.fixed))
    }

    /// Gives the master first columns, which make it feasible.
    pub fn add_starts(&mut self, items: &Items, count: usize, kept: usize, control: &mut Control) {
        let jobs: Vec<_> = (0..items.list.len()).filter(|&job| self.is_open[job]).collect();
        let plans = starts::plans(items, (&jobs, self.machines), (count, kept), control);
        self.start = plans[0].clone();
        self.relaxed = makespan(&self.start);
        self.values = [vec![0.0; self.columns.len()], vec![1.0; self.machines]].concat();
        self.columns.extend(plans.into_iter().flat_map(|plan| plan.into_iter().enumerate()));
    }

    /// Solves the master and prices in turn, until no column pays. Whenever it ends, the node has a solution.
    pub fn generate_columns(
        &mut self,
        items: &Items,
        settings: &Settings,
        ceiling: f64,
        control: &mut Control,
    ) -> Option<()> {
        control.spend((self.columns.len() / self.machines) as u64).then_some(())?;
        let mut master = Master::new(&self.is_open, self.machines, ceiling)?;
        let (mut added, mut entries) = (0, 0);
        while added < self.columns.len() && entries < MOST_ENTRIES {
            for (machine, column) in &self.columns[added..] {
                master.add(*machine, column)?;
                entries += column.jobs.len() + 2;
            }
            added = self.columns.len();
            let solution = master.solve(control)?;
            (self.values, self.relaxed, self.prices) =
                (solution.values, solution.makespan, solution.duals.jobs.clone());
            self.columns.extend(price(items, settings, &solution.duals, ceiling, control)?);
        }
        Some(())
    }
}
