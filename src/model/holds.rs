//! The orders that running and pinned operations impose on a plan.

use super::instance::{Hold, Instance, Shop};
use super::orders::{Conflict, merge_orders};

/// Pairs of operations of which the first must come earlier if they share a machine. All other such pairs follow.
pub fn held_pairs(instance: &Instance) -> Vec<[usize; 2]> {
    if !instance.has_holds() {
        return Vec::new();
    }
    let (mut running, mut pins) = (vec![None; instance.machines.len()], Vec::new());
    for (index, operation) in instance.operations.iter().enumerate() {
        match operation.hold {
            Hold::Running { .. } => running[operation.options[0].machine] = Some(index),
            Hold::Pinned { rank } => pins.push((operation.options[0].machine, rank, index)),
            Hold::Free => {}
        }
    }
    pins.sort_unstable();
    let mut pairs: Vec<_> = pins.array_windows().filter(|[a, b]| a.0 == b.0).map(|[a, b]| [a.2, b.2]).collect();
    for (index, operation) in instance.operations.iter().enumerate() {
        let ahead = operation.options.iter().filter_map(|option| running[option.machine]);
        pairs.extend(ahead.filter(|&ahead| ahead != index).map(|ahead| [ahead, index]));
    }
    pairs
}

/// All operations, as nearly by `priority` as the routes and the holds allow; in a flow shop, job after job.
/// If the holds contradict the routes or each other, the error is a pair that is to blame.
pub fn held_order(instance: &Instance, priority: &[usize]) -> Result<Vec<usize>, [usize; 2]> {
    let mut ranks = vec![0; priority.len()];
    priority.iter().enumerate().for_each(|(rank, &operation)| ranks[operation] = rank);
    let (pairs, is_flow) = (held_pairs(instance), instance.shop == Shop::Flow);
    // In a flow shop a job's first operation stands for all of it.
    let node = |operation: usize| ranks[if is_flow { instance.job_of(operation).operations.start } else { operation }];
    let routes = instance.jobs.iter().map(|job| job.operations.clone().filter(|_| !is_flow).map(node).collect());
    let order = merge_orders(ranks.len(), routes.chain(pairs.iter().map(|pair| pair.map(node).into())))
        .map_err(|Conflict { sequence, .. }| pairs[sequence - instance.jobs.len()])?;
    let stands_for = |operation: usize| match instance.job_of(operation).operations.clone() {
        _ if !is_flow => operation..operation + 1,
        route if route.start == operation => route,
        _ => 0..0,
    };
    Ok(order.into_iter().flat_map(|rank| stands_for(priority[rank])).collect())
}
