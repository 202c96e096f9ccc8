//! Faults that show only once the whole instance has been read.

use crate::formats::json::reader::{Node, quoted};
use crate::formats::limits::{LIMITS, over};
use crate::model::{Features, Instance, MachineOption, Objective, Shop};

pub fn of_the_whole(node: Node, instance: &Instance) -> Option<()> {
    let jobs = node.field("jobs");
    let held_by = |option: &MachineOption| {
        instance.demands[option.demand].needs.iter().map(|need| need.count(true)).sum::<usize>()
    };
    let held = instance
        .operations
        .iter()
        .filter(|_| instance.demands.len() > 1)
        .filter_map(|work| work.options.iter().map(held_by).max());
    if let Some(excess) = over(held.sum(), LIMITS.units_held, "units that the operations hold") {
        return jobs.refuse("too_large", excess);
    }
    fits_its_shop(node.field("shop"), instance, Objective::MAKESPAN)?;
    one_route(jobs, instance);
    deterioration_stays_in_range(jobs, instance);
    repairs_stay_in_range(jobs, instance)
}

/// A flow shop takes none of a plant's features.
pub fn fits_its_shop(place: Node, instance: &Instance, objective: Objective) -> Option<()> {
    let features = (instance.shop == Shop::Flow).then(|| Features::of(instance, objective));
    let Some(feature) = features.and_then(|features| features.first_beyond(Features::CHAIN_SHOPS)) else {
        return Some(());
    };
    let detail = format_args!(
        "a flow shop cannot honour {}; remove that, or set `shop` to \"job_shop\"",
        feature.describe(instance)
    );
    place.refuse("wrong_shop", detail)
}

fn one_route(jobs: Node, instance: &Instance) {
    if instance.shop == Shop::Flow
        && let Err(conflict) = instance.common_route()
    {
        let job = quoted(&instance.jobs[conflict.sequence].id);
        let [from, to] = [conflict.earlier, conflict.later].map(|machine| quoted(&instance.machines[machine].id));
        let detail = format_args!(
            "job {job} goes from {from} to {to}, against the route of the flow shop; let every job pass the machines \
             once and in the same order, or set `shop` to \"job_shop\""
        );
        jobs.item(conflict.sequence).field("operations").fault("differing_routes", detail);
    }
}

fn deterioration_stays_in_range(jobs: Node, instance: &Instance) {
    let digits = instance.digits_of_growth();
    let rates = instance.jobs.iter().enumerate().max_by(|(_, a), (_, b)| a.deterioration.total_cmp(&b.deterioration));
    if let Some((steepest, job)) = rates.filter(|_| digits > LIMITS.digits_of_growth) {
        let detail = format_args!(
            "`deterioration` could multiply a time by 10^{digits:.0}, over the limit of 10^{}; use fewer jobs or lower \
             rates, first that of job {}",
            LIMITS.digits_of_growth,
            quoted(&job.id)
        );
        jobs.item(steepest).field("deterioration").fault("overflow", detail);
    }
}

fn repairs_stay_in_range(jobs: Node, instance: &Instance) -> Option<()> {
    let scenarios =
        |row: usize| 0..if instance.durations[row].varies_by_scenario() { instance.scenarios.len() } else { 1 };
    let is_absurd = |row: usize| scenarios(row).any(|scenario| instance.durations[row].mean_in(scenario) > LIMITS.time);
    for (index, operation) in instance.operations.iter().enumerate() {
        let mut fragile = operation.options.iter().filter(|option| instance.breakdowns_of(option.machine).is_some());
        if let Some(option) = fragile.find(|option| is_absurd(option.duration)) {
            let (name, machine) = (instance.describe(index), quoted(&instance.machines[option.machine].id));
            let detail = format_args!(
                "{name} would take over {:e} with the repairs of {machine}; check that machine's `mtbf`",
                LIMITS.time
            );
            return jobs.item(operation.job).refuse("out_of_range", detail);
        }
    }
    Some(())
}
