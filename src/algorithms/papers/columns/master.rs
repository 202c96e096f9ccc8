//! Section 2.1: the restricted master, a linear program over the columns found so far.

use super::column::Column;
use crate::algorithms::control::Control;
use crate::algorithms::linear::{Constraint, Program, Variable};

/// In units. Steep deterioration can make a first column longer than HiGHS can handle.
const LONGEST: f64 = 1e4;

pub struct Master {
    program: Program,
    /// The time that counts as 1.
    unit: f64,
    /// Equation 13, for each job that is still open.
    done_once: Vec<Option<Constraint>>,
    /// Equations 14 and 15, for each machine.
    machines: Vec<[Constraint; 2]>,
    variables: Vec<Variable>,
}

pub struct Solution {
    pub makespan: f64,
    /// y, for each column in the order of [`Master::add`].
    pub values: Vec<f64>,
    pub duals: Duals,
}

/// Scaled so that a reduced cost is a share of the makespan.
pub struct Duals {
    /// π. It is 0 for a job that is not open.
    pub jobs: Vec<f64>,
    pub machines: Vec<MachineDuals>,
}

#[derive(Clone, Copy)]
pub struct MachineDuals {
    /// u
    pub column: f64,
    /// θ
    pub time: f64,
}

impl Duals {
    /// Equation 17.
    pub fn reduced_cost(&self, machine: usize, column: &Column) -> f64 {
        let MachineDuals { column: fixed, time } = self.machines[machine];
        -column.jobs.iter().map(|&job| self.jobs[job]).sum::<f64>() - column.finish * time - fixed
    }
}

impl Master {
    pub fn new(is_open: &[bool], machines: usize, unit: f64) -> Option<Self> {
        let mut program = Program::for_new_columns();
        let makespan = program.real(1.0, 0.0..)?;
        let row = |&is_open: &bool| if is_open { program.require([], 1.0..=1.0).map(Some) } else { Some(None) };
        let done_once = is_open.iter().map(row).collect::<Option<_>>()?;
        let pair = |_| Some([program.require([], ..=1.0)?, program.require([(makespan, -1.0)], ..=0.0)?]);
        let machines = (0..machines).map(pair).collect::<Option<_>>()?;
        Some(Self { program, unit, done_once, machines, variables: Vec::new() })
    }

    pub fn add(&mut self, machine: usize, column: &Column) -> Option<()> {
        let [one_column, in_time] = self.machines[machine];
        let jobs = column.jobs.iter().filter_map(|&job| self.done_once[job]).map(|row| (row, 1.0));
        let terms = jobs.chain([(one_column, 1.0), (in_time, (column.finish / self.unit).min(LONGEST))]);
        self.variables.push(self.program.column(0.0, 0.0.., terms)?);
        Some(())
    }

    pub fn solve(&mut self, control: &mut Control) -> Option<Solution> {
        let answer = self.program.solve(control);
        let (point, duals) = (answer.point?, answer.duals?);
        let jobs = self.done_once.iter().map(|row| row.map_or(0.0, |row| duals[row.index])).collect();
        let machine = |[one_column, in_time]: &[Constraint; 2]| MachineDuals {
            column: duals[one_column.index],
            time: duals[in_time.index] / self.unit,
        };
        Some(Solution {
            makespan: answer.bound? * self.unit,
            values: self.variables.iter().map(|variable| point[variable.index()]).collect(),
            duals: Duals { jobs, machines: self.machines.iter().map(machine).collect() },
        })
    }
}
