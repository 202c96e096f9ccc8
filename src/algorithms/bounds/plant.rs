//! Bounds for a plant. They leave out setups, closed times and holds, none of which can bring anything forward.
//!
//! Each operation has a *head*, before which it cannot start, and a *tail* that must follow its end. Jobs are bounded
//! by their longest paths, and the makespan also by the work of each machine, of all machines, and of each resource.

use super::job_alone::Visit;
use super::{machine_alone, whole_numbers};
use crate::model::Feature::*;
use crate::model::{Features, Instance, JobRates, Link, MachineOption, Objective, Operation, Tally, Wait, list_order};

pub const HANDLES: Features = Features::CHAIN_SHOPS.without(&[FlowShop]).with(&[
    Network,
    Resources,
    WorkWithoutMachine,
    Pauses,
    OwnSetups,
    BusyMachines,
    TimedPins,
    FrozenZone,
    HoldBack,
]);

/// Every time is a sum of durations, lags and releases, unless a predecessor overlaps.
const TIMES_ARE_SUMS: Features =
    HANDLES.without(&[Setups, OwnSetups, Calendars, Deterioration, BusyMachines, TimedPins, HoldBack]);

pub struct PlantBounds<'a> {
    instance: &'a Instance,
    objective: Objective,
    order: Vec<usize>,
    starts: Vec<Wait>,
    completions: Vec<Wait>,
    /// For each operation, the resources that all its options need for their work.
    sure_needs: Vec<Vec<usize>>,
    /// Whether the makespan is a whole number if the durations are.
    has_whole_waits: bool,
}

impl<'a> PlantBounds<'a> {
    pub fn new(instance: &'a Instance, objective: Objective, features: Features) -> Self {
        let starts: Vec<_> =
            (0..instance.operations.len()).map(|operation| instance.start_wait(operation).into_owned()).collect();
        let completions: Vec<_> =
            (0..instance.jobs.len()).map(|job| instance.completion_wait(job).into_owned()).collect();
        let sure_needs = |operation: &Operation| {
            let needed = instance.demands[operation.options[0].demand].needs.iter().map(|need| need.resource);
            needed
                .filter(|&resource| operation.options.iter().all(|option| amount(instance, option, resource) > 0.0))
                .collect()
        };
        let is_whole = |wait: &Wait| {
            wait.release.fract() == 0.0
                && wait.last_pieces.is_none()
                && wait.links.iter().all(|link| link.lag.fract() == 0.0 && !link.overlaps)
        };
        Self {
            instance,
            objective,
            order: list_order(instance, (0..starts.len()).collect()),
            sure_needs: instance.operations.iter().map(sure_needs).collect(),
            has_whole_waits: features.within(TIMES_ARE_SUMS) && starts.iter().chain(&completions).all(is_whole),
            starts,
            completions,
        }
    }

    /// A cost that no plan undercuts in this scenario.
    pub fn cost(&self, durations: &[f64]) -> f64 {
        let (instance, objective) = (self.instance, self.objective);
        let least = |of: &dyn Fn(&MachineOption) -> f64| {
            let of_operation = |operation: &Operation| operation.options.iter().map(of).fold(f64::INFINITY, f64::min);
            instance.operations.iter().map(of_operation).collect::<Vec<_>>()
        };
        let shortest = least(&|option| durations[option.duration]);
        let (heads, ends) = self.earliest_times(&shortest);
        let mut tally = Tally::default();
        for (job, wait) in instance.jobs.iter().zip(&self.completions) {
            // A job that is not complete may yet end later, and so less early.
            let (end, rates) = (wait.end(job.release, |operation| ends[operation]), objective.rates(job));
            let rates = if wait.links.is_empty() { rates } else { JobRates { earliness: 0.0, ..rates } };
            tally = tally.with_job(end, rates.cost(end));
        }
        if objective.makespan > 0.0 {
            let tails = self.tails(&shortest);
            let visit = |operation: usize| Visit {
                head: heads[operation],
                duration: shortest[operation],
                tail: tails[operation],
            };
            tally.makespan = tally.makespan.max(self.by_machines(visit)).max(self.by_resources(durations, visit));
            if self.has_whole_waits {
                let releases: Vec<_> = instance.jobs.iter().map(|job| job.release).chain(instance.now).collect();
                tally.makespan = whole_numbers::round_up(tally.makespan, durations, &releases);
            }
        }
        tally.cost(objective.makespan) + objective.option_cost * least(&|option| option.cost).iter().sum::<f64>()
    }

    fn earliest_times(&self, shortest: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let operations = &self.instance.operations;
        let (mut heads, mut ends) = (vec![0.0; shortest.len()], vec![0.0; shortest.len()]);
        for &index in &self.order {
            let (wait, work) = (&self.starts[index], shortest[index]);
            let allows = |link: &Link| {
                let Operation { transfer, done, .. } = operations[link.from];
                let first_batch = (transfer * (shortest[link.from] + done) - done).max(0.0);
                link.lag + if link.overlaps { heads[link.from] + first_batch } else { ends[link.from] }
            };
            let release =
                wait.release.max(self.instance.job_of(index).release).max(operations[index].pinned_at.unwrap_or(0.0));
            heads[index] =
                wait.links.iter().filter(|_| !operations[index].is_running()).map(allows).fold(release, f64::max);
            ends[index] = wait
                .links
                .iter()
                .map(|link| ends[link.from] + self.after_end(link, work))
                .fold(heads[index] + work, f64::max);
        }
        (heads, ends)
    }

    /// The least time from the end of a predecessor to that of its successor, which has this much `work`.
    fn after_end(&self, link: &Link, work: f64) -> f64 {
        link.lag + work * if link.overlaps { self.instance.operations[link.from].transfer } else { 1.0 }
    }

    fn tails(&self, shortest: &[f64]) -> Vec<f64> {
        let mut tails = vec![0.0_f64; shortest.len()];
        for link in self.completions.iter().flat_map(|wait| &wait.links) {
            tails[link.from] = tails[link.from].max(link.lag);
        }
        for &index in self.order.iter().rev() {
            for link in &self.starts[index].links {
                tails[link.from] = tails[link.from].max(self.after_end(link, shortest[index]) + tails[index]);
            }
        }
        tails
    }

    fn by_machines(&self, visit: impl Fn(usize) -> Visit) -> f64 {
        let (mut on_each, mut on_all) = (vec![Vec::new(); self.instance.machines.len()], Vec::new());
        for (index, operation) in
            self.instance.operations.iter().enumerate().filter(|(_, work)| !work.may_do_without_machine())
        {
            on_all.push(Visit { duration: visit(index).duration / on_each.len() as f64, ..visit(index) });
            operation.only_machine().into_iter().for_each(|machine| on_each[machine].push(visit(index)));
        }
        on_each.iter().chain([&on_all]).map(|visits| machine_alone::makespan(None, visits)).fold(0.0, f64::max)
    }

    fn by_resources(&self, durations: &[f64], visit: impl Fn(usize) -> Visit) -> f64 {
        let instance = self.instance;
        let mut visits = vec![Vec::new(); instance.resources.len()];
        for (index, (operation, resources)) in instance.operations.iter().zip(&self.sure_needs).enumerate() {
            for &resource in resources {
                let work = operation
                    .options
                    .iter()
                    .map(|option| amount(instance, option, resource) * durations[option.duration]);
                let duration = work.fold(f64::INFINITY, f64::min) / instance.resources[resource].units.len() as f64;
                visits[resource].push(Visit { duration, ..visit(index) });
            }
        }
        visits.iter().map(|visits| machine_alone::makespan(None, visits)).fold(0.0, f64::max)
    }
}

fn amount(instance: &Instance, option: &MachineOption, resource: usize) -> f64 {
    instance.demands[option.demand].need_of(resource).map_or(0.0, |need| need.work as f64)
}
