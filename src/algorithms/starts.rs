//! First plans that need no simulation: the previous plan, and any order that keeps the holds.

use super::problem::Problem;
use crate::model::{Instance, MachineOption, NO_MACHINE, Plan, Shop, held_order, list_order, merge_orders};

/// The previous plan with the least change that makes it valid. New work goes to the machine with the least.
pub fn as_before(problem: &Problem) -> Option<Plan> {
    let instance = problem.instance;
    let places = &instance.previous.as_ref()?.places;
    let mut loads = vec![0.0; instance.machines.len()];
    let mut by_rank: Vec<usize> = (0..places.len()).collect();
    by_rank.sort_by_key(|&operation| places[operation].as_ref().map_or(usize::MAX, |place| place.rank));
    let mut sequences = vec![Vec::new(); loads.len()];
    let mut machine_of = vec![0; places.len()];
    for index in by_rank {
        let operation = &instance.operations[index];
        let kept = places[index].as_ref().and_then(|place| operation.option_on(place.machine?));
        let load = |option: &MachineOption| {
            loads.get(option.machine).unwrap_or(&0.0) + problem.mean_durations[option.duration]
        };
        let option = kept.or_else(|| operation.options.iter().copied().min_by(|a, b| load(a).total_cmp(&load(b))))?;
        machine_of[index] = option.machine;
        if option.machine != NO_MACHINE {
            loads[option.machine] = load(&option);
            sequences[option.machine].extend(kept.map(|_| index));
        }
    }
    if problem.features.is_plant() {
        let mut priority: Vec<usize> = (0..places.len()).collect();
        let time_of = |operation: usize| {
            places[operation].as_ref().map(|place| (place.start.unwrap_or(0.0).to_bits(), place.rank))
        };
        priority.sort_by_key(|&operation| time_of(operation).unwrap_or((u64::MAX, 0)));
        let choice = |operation: usize| places[operation].as_ref().map_or(0, |place| place.choice);
        let slot = |operation: usize| problem.slot(operation, machine_of[operation], choice(operation));
        return Some(problem.plan_of(&list_order(instance, priority).into_iter().map(slot).collect::<Vec<_>>(), &[]));
    }
    // A flow shop's order is one of jobs, and a job that is under way is no longer on the first machine.
    if instance.shop == Shop::Flow
        && let Ok(jobs) = merge_orders(
            instance.jobs.len(),
            sequences.iter().map(|own| Vec::from_iter(own.iter().map(|&index| instance.operations[index].job))),
        )
    {
        let priority: Vec<_> = jobs.into_iter().flat_map(|job| instance.jobs[job].operations.clone()).collect();
        return Some(keeping_holds(instance, &priority, &machine_of));
    }
    // Changed routes may contradict the old orders, which are then only a wish.
    let routes = instance.jobs.iter().map(|job| job.operations.clone().collect());
    let priority = merge_orders(places.len(), routes.chain(sequences)).unwrap_or_else(|_| (0..places.len()).collect());
    Some(keeping_holds(instance, &priority, &machine_of))
}

/// The plan that follows `priority` as nearly as the routes, the running work and the pins allow.
pub fn keeping_holds(instance: &Instance, priority: &[usize], machine_of: &[usize]) -> Plan {
    let order = held_order(instance, priority).expect("holds are checked when they are read");
    Plan::from_assignments(
        instance.machines.len(),
        order.into_iter().map(|operation| (operation, machine_of[operation])),
    )
}
