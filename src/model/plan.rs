//! Which machine does each operation, and in what order.

use std::collections::HashMap;

use super::holds::held_pairs;
use super::instance::{Instance, MachineOption, Shop};
use super::names::{Names, PlanRow};
use super::orders::{Conflict, merge_orders};

/// Each machine's operations in processing order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Plan {
    pub sequences: Vec<Vec<usize>>,
}

/// An operation, and where it runs.
pub type Placement = (usize, MachineOption);

/// Why rows are no plan.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PlanError {
    /// The row at fault, and its field.
    pub place: Option<(usize, &'static str)>,
    pub code: &'static str,
    pub detail: String,
}

impl Plan {
    /// From `(operation, machine)` pairs, in the order in which each machine meets them.
    pub fn from_dispatch(machine_count: usize, dispatch: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut sequences = vec![Vec::new(); machine_count];
        for (operation, machine) in dispatch {
            sequences[machine].push(operation);
        }
        Self { sequences }
    }

    pub fn from_placements(instance: &Instance, order: &[Placement]) -> Self {
        Self::from_dispatch(
            instance.machines.len(),
            order.iter().map(|&(operation, option)| (operation, option.machine)),
        )
    }

    /// A flow shop's plan, in which every machine takes the jobs in this order.
    pub fn from_job_order(instance: &Instance, jobs: &[usize]) -> Self {
        let operations = jobs.iter().flat_map(|&job| instance.jobs[job].operations.clone());
        let dispatch = operations.map(|operation| (operation, instance.operations[operation].options[0].machine));
        Self::from_dispatch(instance.machines.len(), dispatch)
    }

    /// An order of the jobs that every machine keeps to. A conflict's sequence is a machine.
    pub fn job_order(&self, instance: &Instance) -> Result<Vec<usize>, Conflict> {
        let jobs =
            |sequence: &Vec<usize>| sequence.iter().map(|&operation| instance.operations[operation].job).collect();
        merge_orders(instance.jobs.len(), self.sequences.iter().map(jobs))
    }

    /// `(operation, machine)` pairs in an order in which nothing comes before what it waits for.
    /// Operations in a deadlock, or behind one, are left out.
    pub fn dispatch_order(&self, instance: &Instance) -> Vec<(usize, usize)> {
        let mut order = Vec::with_capacity(instance.operations.len());
        let mut next_of_job: Vec<usize> = instance.jobs.iter().map(|job| job.operations.start).collect();
        let mut done_on = vec![0; self.sequences.len()];
        let machine_of = self.machines(instance);
        let mut woken: Vec<usize> = (0..self.sequences.len()).rev().collect();
        while let Some(machine) = woken.pop() {
            while let Some(&operation) = self.sequences[machine].get(done_on[machine])
                && next_of_job[instance.operations[operation].job] == operation
            {
                order.push((operation, machine));
                done_on[machine] += 1;
                next_of_job[instance.operations[operation].job] += 1;
                woken.extend(instance.next_in_job(operation).map(|next| machine_of[next]));
            }
        }
        order
    }

    /// The machine of each operation.
    pub fn machines(&self, instance: &Instance) -> Vec<usize> {
        let mut machine_of = vec![0; instance.operations.len()];
        for (machine, sequence) in self.sequences.iter().enumerate() {
            sequence.iter().for_each(|&operation| machine_of[operation] = machine);
        }
        machine_of
    }

    /// Reads a caller's schedule, and reports all that is wrong with it. Rows of skipped or finished steps may be
    /// absent.
    pub fn from_rows<'a>(
        instance: &Instance,
        rows: impl IntoIterator<Item = PlanRow<'a>>,
    ) -> Result<Self, Vec<PlanError>> {
        let names = Names::of(instance);
        let mut placed = vec![false; instance.operations.len()];
        let mut dispatch = Vec::new();
        let mut errors = Vec::new();
        for (index, row) in rows.into_iter().enumerate() {
            match names.place(row, &mut placed) {
                Ok(pair) => dispatch.extend(pair),
                Err((field, code, detail)) => errors.push(PlanError { place: Some((index, field)), code, detail }),
            }
        }
        for operation in (0..placed.len()).filter(|&operation| !placed[operation]) {
            let detail = format!("{} has no row; add one", instance.describe(operation));
            errors.push(PlanError { place: None, code: "missing_operation", detail });
        }
        if !errors.is_empty() {
            return Err(errors);
        }
        let plan = Self::from_dispatch(instance.machines.len(), dispatch);
        plan.check(instance).map_err(|error| vec![error])?;
        Ok(plan)
    }

    /// Whether a plan that holds every operation once can be carried out.
    pub fn check(&self, instance: &Instance) -> Result<(), PlanError> {
        if instance.shop == Shop::Flow
            && let Err(Conflict { sequence, earlier, later }) = self.job_order(instance)
        {
            let (machine, earlier, later) =
                (&instance.machines[sequence].id, &instance.jobs[earlier].id, &instance.jobs[later].id);
            let detail = format!(
                "machine \"{machine}\" takes job \"{earlier}\" before \"{later}\", against the order on the others; \
                 give all machines of a flow shop one job order"
            );
            return Err(PlanError { place: None, code: "differing_orders", detail });
        }
        if let Some([held, overtaker]) =
            self.broken_hold(instance).map(|pair| pair.map(|operation| instance.describe(operation)))
        {
            let detail = format!("{overtaker} comes before {held}, which is running or pinned ahead of it; swap them");
            return Err(PlanError { place: None, code: "breaks_hold", detail });
        }
        let Some(cycle) = self.deadlock(instance) else { return Ok(()) };
        let machine_of = self.machines(instance);
        let name = |&operation: &usize| {
            format!("{} on \"{}\"", instance.describe(operation), instance.machines[machine_of[operation]].id)
        };
        let names: Vec<_> = cycle.iter().chain(&cycle[..1]).map(name).collect();
        let detail = format!(
            "the plan deadlocks: {}; change the order on one of their machines",
            names.join(", which waits for ")
        );
        Err(PlanError { place: None, code: "deadlock", detail })
    }

    fn broken_hold(&self, instance: &Instance) -> Option<[usize; 2]> {
        let mut places = vec![(0, 0); instance.operations.len()];
        for (machine, sequence) in self.sequences.iter().enumerate() {
            sequence.iter().enumerate().for_each(|(place, &operation)| places[operation] = (machine, place));
        }
        held_pairs(instance)
            .into_iter()
            .find(|&[first, then]| places[first].0 == places[then].0 && places[first] > places[then])
    }

    /// What leaving the previous plan adds to the cost.
    pub fn change_cost(&self, instance: &Instance) -> f64 {
        let sequences = self.sequences.iter().map(|sequence| sequence.iter().copied());
        instance.previous.as_ref().map_or(0.0, |previous| previous.charge(sequences))
    }

    /// Operations of which each waits for the next, and the last for the first.
    fn deadlock(&self, instance: &Instance) -> Option<Vec<usize>> {
        let mut stuck = vec![true; instance.operations.len()];
        self.dispatch_order(instance).into_iter().for_each(|(operation, _)| stuck[operation] = false);
        let mut operation = stuck.iter().position(|&stuck| stuck)?;
        let machine_of = self.machines(instance);
        let first_stuck: Vec<_> =
            self.sequences.iter().map(|sequence| sequence.iter().copied().find(|&other| stuck[other])).collect();
        let mut visited_at = HashMap::new();
        let mut trail = Vec::new();
        while !visited_at.contains_key(&operation) {
            visited_at.insert(operation, trail.len());
            trail.push(operation);
            let in_job = instance.previous_in_job(operation).filter(|&previous| stuck[previous]);
            operation = in_job.or(first_stuck[machine_of[operation]])?;
        }
        Some(trail.split_off(visited_at[&operation]))
    }
}
