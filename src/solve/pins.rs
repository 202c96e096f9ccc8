//! Makes room in an earlier fixed order for work that has been pinned to a time since.

use crate::algorithms::{Problem, as_before};
use crate::model::{Instance, Objective, Place, Previous, list_order};
use crate::simulate::Scenarios;

/// Reorders the instance's previous plan. A pin goes ahead of all that would not end in time for it, draws its
/// predecessors forward, and pushes its successors back. All other work keeps its order.
/// `is_new` says of an operation with a timed pin whether that plan was made without it.
pub fn make_room_for_pins(instance: &mut Instance, is_new: impl Fn(&Instance, usize) -> bool) {
    let new_pin = |index: usize| instance.operations[index].pinned_at.filter(|_| is_new(instance, index));
    let pins: Vec<_> = (0..instance.operations.len()).map(new_pin).collect();
    if pins.iter().all(Option::is_none) {
        return;
    }
    instance
        .operations
        .iter_mut()
        .zip(&pins)
        .filter(|own| own.1.is_some())
        .for_each(|(operation, _)| operation.pinned_at = None);
    let problem =
        Problem::new(instance, Scenarios::equally_likely(1, Scenarios::listed(instance).means()), Objective::MAKESPAN);
    let plan = as_before(&problem).expect("the instance has a previous plan");
    let mut run = problem.run(&plan);
    run.play(&problem.mean_durations);
    let (mut performed, spans) = (run.performed(), run.spans().to_vec());
    performed.sort_by_key(|own| own.operation);
    drop(run);

    let mut starts: Vec<_> = spans.iter().map(|span| span.start).collect();
    for (index, at) in pins.iter().enumerate().filter_map(|(index, at)| Some((index, (*at)?))) {
        let rivals = performed
            .iter()
            .filter(|own| own.option.machine == performed[index].option.machine && pins[own.operation].is_none());
        let in_the_way = rivals.map(|own| spans[own.operation]).filter(|span| span.end > at);
        starts[index] = in_the_way.fold(at, |first, span| first.min(span.start)).next_down();
    }
    let length = |index: usize| problem.mean_durations[performed[index].option.duration];
    let (order, mut is_early) =
        (list_order(instance, (0..pins.len()).collect()), Vec::from_iter(pins.iter().map(Option::is_some)));
    for &index in order.iter().rev().filter(|&&index| pins[index].is_none()) {
        let latest =
            instance.successors(index).filter(|&later| is_early[later]).map(|later| starts[later] - length(index));
        if let Some(latest) = latest.reduce(f64::min).filter(|&latest| latest < starts[index]) {
            (starts[index], is_early[index]) = (latest, true);
        }
    }
    for &index in order.iter().filter(|&&index| !is_early[index]) {
        let is_pushed = |&earlier: &usize| starts[earlier] > spans[earlier].start;
        starts[index] = instance
            .predecessors(index)
            .filter(is_pushed)
            .map(|earlier| starts[earlier] + length(earlier))
            .fold(starts[index], f64::max);
    }

    // Places compare their starts as times that are not negative.
    let first = starts.iter().copied().fold(0.0, f64::min);
    performed.sort_by(|a, b| starts[a.operation].total_cmp(&starts[b.operation]));
    let mut places = vec![None; pins.len()];
    for (rank, own) in performed.iter().enumerate() {
        let (machine, start) = (own.option.machine, Some(starts[own.operation] - first));
        let machine_id = instance.machine_id(machine).unwrap_or_default().into();
        places[own.operation] = Some(Place { machine: Some(machine), machine_id, choice: own.choice, rank, start });
    }
    instance.previous = Some(Previous { places, change_weight: 0.0 });
    instance
        .operations
        .iter_mut()
        .zip(pins)
        .for_each(|(operation, at)| operation.pinned_at = at.or(operation.pinned_at));
}
