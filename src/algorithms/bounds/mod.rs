//! Lower bounds on the cost in one scenario, found by relaxing the shop. Each file holds one, and declares the features
//! that it handles. Each term of the objective is bounded by itself, and the weighted sum of those bounds is a bound.

mod cheapest_options;
mod crowded_machine;
mod job_alone;
mod machine_alone;
mod plant;
mod preemptive;
mod total_load;
mod whole_numbers;

use self::job_alone::JobsAlone;
pub use self::job_alone::Partial;
use self::plant::PlantBounds;
use crate::model::{Feature, Features, Instance, Objective, Plan, PlanParts, Tally};

/// For each of the scenarios, a cost that no plan undercuts.
pub fn of_any_plan<'d>(
    instance: &Instance,
    objective: Objective,
    features: Features,
    scenarios: impl Iterator<Item = &'d [f64]>,
) -> Vec<f64> {
    if !features.is_plant() {
        LowerBounds::new(instance, objective, features).of_any_plan(scenarios)
    } else if features.within(plant::HANDLES) {
        let bounds = PlantBounds::new(instance, objective, features);
        scenarios.map(|durations| bounds.cost(durations)).collect()
    } else {
        scenarios.map(|_| 0.0).collect()
    }
}

/// The bounds for chain shops, which also serve partial plans.
pub struct LowerBounds<'a> {
    instance: &'a Instance,
    objective: Objective,
    features: Features,
    jobs_alone: JobsAlone<'a>,
}

impl<'a> LowerBounds<'a> {
    pub fn new(instance: &'a Instance, objective: Objective, features: Features) -> Self {
        Self { instance, objective, features, jobs_alone: JobsAlone::new(instance, features) }
    }

    fn of_any_plan<'d>(&mut self, scenarios: impl Iterator<Item = &'d [f64]>) -> Vec<f64> {
        let (jobs, machines) = (&self.instance.jobs, self.instance.machines.len());
        let next: Vec<_> = jobs.iter().map(|job| job.operations.start).collect();
        let releases: Vec<_> = jobs.iter().map(|job| job.release).collect();
        let machine_free = vec![releases.iter().copied().fold(f64::INFINITY, f64::min); machines];
        let start = Partial { next: &next, job_ready: &releases, machine_free: &machine_free };
        let plan_cost = self.plan_cost(&Plan::from_assignments(machines, []), &next);
        let bound = |durations| {
            let mut tally = self.tally(durations, start);
            if self.features.has(Feature::Makespan) {
                tally.makespan = self.tighten_makespan(tally.makespan, durations, start);
            }
            tally.cost(self.objective.makespan) + plan_cost
        };
        scenarios.map(bound).collect()
    }

    /// For each scenario, a cost that no way of finishing `plan` undercuts. For a whole plan that is its cost.
    pub fn of_partial<'d>(
        &mut self,
        plan: &Plan,
        next: &[usize],
        scenarios: impl Iterator<Item = (&'d [f64], Partial<'d>)>,
        bounds: &mut [f64],
    ) {
        let plan_cost = self.plan_cost(plan, next);
        for (bound, (durations, partial)) in bounds.iter_mut().zip(scenarios) {
            *bound = self.tally(durations, partial).cost(self.objective.makespan) + plan_cost;
        }
    }

    fn plan_cost(&self, plan: &Plan, next: &[usize]) -> f64 {
        let so_far = PlanParts::cost_of(self.instance, &self.objective, |machine| plan.sequence(machine));
        if self.features.has(Feature::OptionCost) && self.features.within(cheapest_options::HANDLES) {
            so_far + self.objective.option_cost * cheapest_options::option_cost(self.instance, next)
        } else {
            so_far
        }
    }

    /// The bounds that are quick enough for every node of a branch and bound.
    fn tally(&mut self, durations: &[f64], partial: Partial) -> Tally<f64> {
        if !self.features.within(job_alone::HANDLES) {
            return Tally::default();
        }
        let mut tally = self.jobs_alone.tally(&self.objective, durations, partial);
        if !self.features.has(Feature::Makespan) {
            return tally;
        }
        if self.features.within(total_load::HANDLES) {
            tally.makespan = tally.makespan.max(total_load::makespan(partial.machine_free, self.jobs_alone.work_left));
        }
        if self.features.within(machine_alone::HANDLES) {
            for (machine, visits) in self.instance.machines.iter().zip(&self.jobs_alone.visits) {
                tally.makespan = tally.makespan.max(machine_alone::makespan(machine.calendar.as_deref(), visits));
            }
        }
        tally
    }

    /// The slower bounds, which hold only before anything is planned. They read what [`Self::tally`] has left.
    fn tighten_makespan(&mut self, mut makespan: f64, durations: &[f64], start: Partial) -> f64 {
        if self.features.within(preemptive::HANDLES) {
            let alone = self.jobs_alone.visits.iter_mut().map(|visits| preemptive::makespan(visits));
            makespan = alone.fold(makespan, f64::max);
        }
        if self.features.within(crowded_machine::HANDLES) {
            makespan = makespan.max(start.machine_free[0] + crowded_machine::load(self.instance, durations));
        }
        if self.features.within(whole_numbers::HANDLES) {
            makespan = whole_numbers::round_up(makespan, durations, start.job_ready);
        }
        makespan
    }
}
