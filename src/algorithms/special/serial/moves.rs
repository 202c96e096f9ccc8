//! Random changes to a list for the serial scheme. None takes an operation past one that it waits for.

use rand::prelude::*;
use rand_distr::StandardNormal;

use super::scheme::{Schedule, Scheme};
use crate::algorithms::control::Random;
use crate::model::Instance;

/// An operation is the most promising of this many that are drawn.
const TOURNAMENT: usize = 3;
/// The share of a flexible operation's moves that change its machine.
const MACHINE_SHARE: f32 = 0.5;
/// The standard deviation of a product's shift, as a share of the makespan.
const SHIFT: f32 = 0.15;
/// The share of shifts after which all later work chooses its machines anew, so that it can use the room that is left.
const REOPEN_SHARE: f32 = 0.5;

/// Gives an operation another machine, or another place between its predecessors and its successors. Says whether it
/// did.
pub fn move_operation(scheme: &Scheme, schedule: &mut Schedule, random: &mut Random) -> bool {
    let promise = |&place: &usize| schedule.placings[schedule.order[place] as usize].promise.to_bits();
    let place = (0..TOURNAMENT).map(|_| random.random_range(0..schedule.order.len())).max_by_key(promise).unwrap_or(0);
    let operation = schedule.order[place] as usize;
    let stations = &scheme.stations[operation];
    if stations.len() > 1 && random.random::<f32>() < MACHINE_SHARE {
        let station = &mut schedule.placings[operation].station;
        let mut draw = || (*station + random.random_range(1..stations.len() as u32)) % stations.len() as u32;
        let (one, other) = (draw(), draw());
        *station = if stations[other as usize].modes[0].duration < stations[one as usize].modes[0].duration {
            other
        } else {
            one
        };
        return true;
    }
    let goes_earlier = random.random::<bool>();
    let neighbours =
        &scheme.before[if goes_earlier { schedule.direction } else { 1 - schedule.direction }][operation].operations;
    let is_free = |&&other: &&u32| neighbours.iter().all(|&(neighbour, _)| neighbour != other as usize);
    let room = match goes_earlier {
        true => schedule.order[..place].iter().rev().take_while(is_free).count(),
        false => schedule.order[place + 1..].iter().take_while(is_free).count(),
    };
    if room == 0 {
        return false;
    }
    let distance = random.random_range(1..=room);
    match goes_earlier {
        true => schedule.order[place - distance..=place].rotate_right(1),
        false => schedule.order[place..=place + distance].rotate_left(1),
    }
    true
}

/// For each operation, its *product*: a number that it shares with all that it is linked with, however remotely.
pub fn products(instance: &Instance) -> Vec<usize> {
    let mut products = vec![usize::MAX; instance.operations.len()];
    for first in 0..products.len() {
        let mut reached = vec![first];
        while let Some(operation) = reached.pop() {
            if products[operation] == usize::MAX {
                products[operation] = first;
                reached.extend(instance.predecessors(operation).chain(instance.successors(operation)));
            }
        }
    }
    products
}

/// Shifts a product in time, or what follows or precedes one of its operations, and lets it choose its machines anew.
/// The list must be in the order of its starts.
pub fn shift_product(scheme: &mut Scheme, products: &[usize], schedule: &mut Schedule, random: &mut Random) {
    let pivot = random.random_range(0..products.len());
    let shift = SHIFT * schedule.makespan * random.sample::<f32, _>(StandardNormal);
    let (from, is_whole, reopens_all) =
        (schedule.placings[pivot].start, random.random::<bool>(), random.random::<f32>() < REOPEN_SHARE);
    let mut first_change = f32::INFINITY;
    for (placing, _) in schedule.placings.iter_mut().zip(products).filter(|&(_, &product)| product == products[pivot]) {
        if is_whole || (placing.start - from) * shift >= 0.0 {
            first_change = first_change.min(placing.start + shift.min(0.0));
            (placing.start, placing.is_open) = ((placing.start + shift).max(0.0), true);
        }
    }
    schedule.placings.iter_mut().for_each(|placing| placing.is_open |= reopens_all && placing.start >= first_change);
    scheme.sort(schedule, schedule.direction);
}
