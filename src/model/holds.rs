//! The orders that running, pinned and frozen operations impose on a plan.

use super::instance::{Instance, Shop};
use super::operation::{Hold, NO_MACHINE};
use super::orders::{Conflict, merge_orders};

/// Pairs of operations of which the first must come earlier if they share a machine. All other such pairs follow.
pub fn held_pairs(instance: &Instance) -> Vec<[usize; 2]> {
    if !instance.has_holds() {
        return Vec::new();
    }
    // Running work has no rank, and so sorts before what is frozen.
    let (mut fixed, mut pins) = (Vec::new(), Vec::new());
    for (index, operation) in instance.operations.iter().enumerate() {
        let machine = operation.options[0].machine;
        if operation.is_fixed() && machine != NO_MACHINE {
            fixed.push((machine, operation.frozen_rank, index));
        }
        if let (Hold::Pinned { rank }, true) = (operation.hold, machine != NO_MACHINE) {
            pins.push((machine, Some(rank), index));
        }
    }
    let mut pairs = Vec::new();
    for held in [&mut pins, &mut fixed] {
        held.sort_unstable();
        pairs.extend(held.array_windows().filter(|[a, b]| a.0 == b.0).map(|[a, b]| [a.2, b.2]));
    }
    let mut last_fixed = vec![None; instance.machines.len()];
    fixed.into_iter().for_each(|(machine, _, index)| last_fixed[machine] = Some(index));
    for (index, operation) in instance.operations.iter().enumerate().filter(|(_, operation)| !operation.is_fixed()) {
        let ahead = operation.options.iter().filter_map(|option| *last_fixed.get(option.machine)?);
        pairs.extend(ahead.map(|ahead| [ahead, index]));
    }
    pairs
}

/// A [`held_order`] that begins with all running work, and goes on with all frozen work.
pub fn list_order(instance: &Instance, mut priority: Vec<usize>) -> Vec<usize> {
    priority.sort_by_key(|&index| (!instance.operations[index].is_running(), !instance.operations[index].is_fixed()));
    held_order(instance, &priority).expect("holds are checked when they are read")
}

/// All operations, as nearly by `priority` as the routes and the holds allow; in a flow shop, job after job.
/// If the holds contradict the routes or each other, the error is a pair that is to blame.
pub fn held_order(instance: &Instance, priority: &[usize]) -> Result<Vec<usize>, [usize; 2]> {
    let mut ranks = vec![0; priority.len()];
    priority.iter().enumerate().for_each(|(rank, &operation)| ranks[operation] = rank);
    let (pairs, is_flow) = (held_pairs(instance), instance.shop == Shop::Flow);
    // In a flow shop a job's first operation stands for all of it.
    let node = |operation: usize| ranks[if is_flow { instance.job_of(operation).operations.start } else { operation }];
    let routed = (0..ranks.len()).filter(|_| !is_flow);
    let arcs: Vec<_> =
        routed.flat_map(|later| instance.predecessors(later).map(move |earlier| [earlier, later])).collect();
    let order = merge_orders(ranks.len(), arcs.iter().chain(&pairs).map(|pair| pair.map(node)))
        .map_err(|Conflict { sequence, .. }| pairs[sequence - arcs.len()])?;
    let stands_for = |operation: usize| match instance.job_of(operation).operations.clone() {
        _ if !is_flow => operation..operation + 1,
        route if route.start == operation => route,
        _ => 0..0,
    };
    Ok(order.into_iter().flat_map(|rank| stands_for(priority[rank])).collect())
}
