//! Section 3.2: the best plan so far, and the integer master that looks for a better one among the columns.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::column::{Column, makespan};
use super::node::Node;
use crate::algorithms::control::Control;
use crate::algorithms::linear::Program;
use crate::algorithms::packing::Items;
use crate::algorithms::search::Search;

/// HiGHS is slow to stop on a larger integer program.
const MOST_ENTRIES: usize = 10_000;
/// The integer master ends after this much work, however large the budget.
const MOST_ITERATIONS: u64 = 20_000;

pub struct UpperBound<'a> {
    search: &'a Search<'a>,
    items: &'a Items,
    /// The paper's `min_solve`. A plan that the request starts from is not here, so the result is the algorithm's own.
    best: Vec<Column>,
    /// S: every column that could be part of a better plan, once.
    pool: BTreeMap<Arc<[usize]>, Column>,
}

impl<'a> UpperBound<'a> {
    pub fn new(search: &'a Search<'a>, items: &'a Items) -> Self {
        Self { search, items, best: Vec::new(), pool: BTreeMap::new() }
    }

    /// C̄, from the release.
    pub fn makespan(&self) -> f64 {
        makespan(&self.best)
    }

    /// The best plan's jobs on each machine.
    pub fn sets(&self) -> Vec<Vec<usize>> {
        let mut sets: Vec<_> = self.best.iter().map(|column| column.jobs.to_vec()).collect();
        sets.resize(self.items.machines, Vec::new());
        sets
    }

    /// Takes in a node's first plan and its columns.
    pub fn learn(&mut self, node: &Node) {
        self.offer([&node.fixed[..], &node.start].concat());
        let ceiling = self.makespan();
        let useful = node.columns.iter().filter(|(_, column)| column.beats(ceiling) && !column.jobs.is_empty());
        self.pool.extend(useful.map(|(_, column)| (column.jobs.clone(), column.clone())));
    }

    /// Equations 24 and 25.
    fn offer(&mut self, plan: Vec<Column>) {
        let ceiling = makespan(&plan);
        if self.best.is_empty() || ceiling < self.makespan() {
            self.best = plan;
            self.pool.retain(|_, column| column.beats(ceiling));
            self.search.offer(self.items.plan(&self.sets()));
        }
    }

    /// Looks for the best plan that has the node's fixed columns, and the rest from the pool.
    pub fn solve_integer_master(&mut self, node: &Node, control: &mut Control) -> Option<()> {
        let ceiling = self.makespan();
        (!self.search.is_settled() && node.fixed.iter().all(|column| column.beats(ceiling))).then_some(())?;
        let mut columns: Vec<_> = self.pool.values().filter(|column| node.admits(column)).collect();
        // If there are too many, those stay that get the most done in their time, at the master's prices.
        let worth = |column: &Column| {
            let earned: f64 = column.jobs.iter().filter_map(|&job| node.prices.get(job)).sum();
            earned * node.machines as f64 - column.finish / ceiling
        };
        columns.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
        let mut entries = 0;
        columns.retain(|column| {
            entries += column.jobs.len();
            entries <= MOST_ENTRIES
        });
        let chosen = control.capped_part(1.0, MOST_ITERATIONS, |control| choose(node, &columns, ceiling, control))?;
        self.offer([&node.fixed[..], &chosen].concat());
        Some(())
    }
}

/// IP 2, with binary variables. Equation 22 is summed over each job's columns, of which one is chosen: that allows the
/// same plans, in fewer and tighter rows.
fn choose(node: &Node, columns: &[&Column], unit: f64, control: &mut Control) -> Option<Vec<Column>> {
    control.has_budget().then_some(())?;
    let mut program = Program::new();
    let makespan = program.real(1.0, 0.0..)?;
    let variables: Vec<_> = columns.iter().map(|_| program.binary(0.0)).collect::<Option<_>>()?;
    let mut holders = vec![Vec::new(); node.is_open.len()];
    for (column, &variable) in columns.iter().zip(&variables) {
        column.jobs.iter().for_each(|&job| holders[job].push((variable, column.finish / unit)));
    }
    for (holders, _) in holders.into_iter().zip(&node.is_open).filter(|(_, is_open)| **is_open) {
        (!holders.is_empty()).then_some(())?;
        program.require(holders.iter().map(|&(variable, _)| (variable, 1.0)), 1.0..=1.0)?;
        program.require(holders.into_iter().chain([(makespan, -1.0)]), ..=0.0)?;
    }
    program.require(variables.iter().map(|&variable| (variable, 1.0)), ..=node.machines as f64)?;

    let point = program.solve(control).point?;
    let chosen = columns.iter().zip(&variables).filter(|(_, variable)| point[variable.index()] > 0.5);
    let chosen: Vec<_> = chosen.map(|(&column, _)| column.clone()).collect();
    // Whatever HiGHS did, only a true plan may pass.
    let mut done = vec![0; node.is_open.len()];
    chosen.iter().flat_map(|column| column.jobs.iter()).for_each(|&job| done[job] += 1);
    let is_partition = done.into_iter().eq(node.is_open.iter().map(|&is_open| i32::from(is_open)));
    (is_partition && chosen.len() <= node.machines).then_some(chosen)
}
