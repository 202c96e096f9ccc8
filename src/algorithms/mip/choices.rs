//! The variables that make up a plan, which all scenarios share.

use std::collections::BTreeMap;

use crate::algorithms::linear::{Program, Variable};
use crate::algorithms::problem::Problem;
use crate::model::{Instance, Plan, Shop};

pub struct Choices {
    /// For each operation and each of its options, whether it is taken.
    pub options: Vec<Vec<Variable>>,
    /// Whether two operations share a machine, and the first of the pair comes earlier. Empty where order is no matter.
    pub precedes: BTreeMap<(usize, usize), Variable>,
    /// In a flow shop, each job's place in the order.
    places: Vec<Variable>,
}

impl Choices {
    pub fn new(problem: &Problem, program: &mut Program) -> Option<Self> {
        let instance = problem.instance;
        let mut choices = Self { options: Vec::new(), precedes: BTreeMap::new(), places: Vec::new() };
        let mut queues = vec![Vec::new(); instance.machines.len()];
        for (index, operation) in instance.operations.iter().enumerate() {
            let taken: Vec<_> = operation.options.iter().map(|_| program.binary(0.0)).collect::<Option<_>>()?;
            program.require(taken.iter().map(|&taken| (taken, 1.0)), 1.0..=1.0)?;
            operation.options.iter().for_each(|option| queues[option.machine].push(index));
            choices.options.push(taken);
        }
        if problem.is_load_balancing() {
            return Some(choices);
        }
        for queue in &queues {
            for (place, &later) in queue.iter().enumerate() {
                queue[..place].iter().try_for_each(|&earlier| choices.add_pair(instance, [earlier, later], program))?;
            }
        }
        if instance.shop == Shop::Flow {
            choices.keep_one_job_order(instance, program)?;
        }
        Some(choices)
    }

    pub fn on_machine(&self, instance: &Instance, operation: usize, machine: usize) -> Option<Variable> {
        let place = instance.operations[operation].options.iter().position(|option| option.machine == machine)?;
        Some(self.options[operation][place])
    }

    /// One of the two comes first exactly if they share a machine.
    fn add_pair(&mut self, instance: &Instance, [one, other]: [usize; 2], program: &mut Program) -> Option<()> {
        if self.precedes.contains_key(&(one, other)) {
            return Some(());
        }
        let orders = [program.binary(0.0)?, program.binary(0.0)?];
        self.precedes.extend([(one, other), (other, one)].into_iter().zip(orders));
        for (option, &here) in instance.operations[one].options.iter().zip(&self.options[one]) {
            let (ordered, also_here) =
                (orders.map(|order| (order, 1.0)), self.on_machine(instance, other, option.machine));
            let also_here = also_here.map(|also_here| (also_here, -1.0));
            program.require(ordered.into_iter().chain([(here, -1.0)]).chain(also_here), -1.0..)?;
            program.require(ordered.into_iter().chain([(here, 1.0)]).chain(also_here), ..=1.0)?;
        }
        Some(())
    }

    fn keep_one_job_order(&mut self, instance: &Instance, program: &mut Program) -> Option<()> {
        let jobs = instance.jobs.len() as f64;
        self.places = instance.jobs.iter().map(|_| program.real(0.0, 0.0..=jobs - 1.0)).collect::<Option<_>>()?;
        let mut of_jobs = BTreeMap::new();
        for (&(earlier, later), &precedes) in &self.precedes {
            let [earlier, later] = [earlier, later].map(|operation| instance.operations[operation].job);
            match of_jobs.insert((earlier, later), precedes) {
                Some(elsewhere) => program.require([(precedes, 1.0), (elsewhere, -1.0)], 0.0..=0.0)?,
                None => program.require(
                    [(self.places[later], 1.0), (self.places[earlier], -1.0), (precedes, -jobs)],
                    1.0 - jobs..,
                )?,
            };
        }
        Some(())
    }

    pub fn values_for(&self, instance: &Instance, plan: &Plan) -> Vec<(Variable, f64)> {
        let (machine_of, mut place_of) = (plan.machines(instance), vec![0; instance.operations.len()]);
        plan.sequences
            .iter()
            .flat_map(|sequence| sequence.iter().enumerate())
            .for_each(|(place, &operation)| place_of[operation] = place);
        let mut values = Vec::new();
        for ((operation, taken), &machine) in instance.operations.iter().zip(&self.options).zip(&machine_of) {
            values.extend(
                operation
                    .options
                    .iter()
                    .zip(taken)
                    .map(|(option, &taken)| (taken, f64::from(option.machine == machine))),
            );
        }
        for (&(one, other), &precedes) in &self.precedes {
            values.push((precedes, f64::from(machine_of[one] == machine_of[other] && place_of[one] < place_of[other])));
        }
        values
    }

    /// Machines take their operations by `middle`, which also settles a circle among operations that take no time.
    pub fn plan_at(&self, instance: &Instance, point: &[f64], middle: impl Fn(usize) -> f64) -> Plan {
        let value = |variable: Variable| point[variable.index()];
        if instance.shop == Shop::Flow {
            let mut jobs: Vec<usize> = (0..self.places.len()).collect();
            jobs.sort_by(|&a, &b| value(self.places[a]).total_cmp(&value(self.places[b])));
            return Plan::from_job_order(instance, &jobs);
        }
        let mut order: Vec<(f64, usize, usize)> = Vec::new();
        for (index, (operation, taken)) in instance.operations.iter().zip(&self.options).enumerate() {
            let chosen = taken.iter().position(|&taken| value(taken) > 0.5).unwrap_or(0);
            let in_job = instance.predecessors(index).map(|previous| order[previous].0).fold(f64::MIN, f64::max);
            order.push((middle(index).max(in_job), index, operation.options[chosen].machine));
        }
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        Plan::from_assignments(
            instance.machines.len(),
            order.into_iter().map(|(_, operation, machine)| (operation, machine)),
        )
    }
}
