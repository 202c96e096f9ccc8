//! Fills the gaps in a `state` that can be read in only one way. Each gives a warning.

use crate::formats::json::reader::{Node, quoted};
use crate::model::{Booking, Instance, Progress};

/// A running row, before its units and what remains of it are known.
pub struct Begun<T> {
    pub operation: usize,
    pub booking: Booking,
    pub held: T,
}

/// What has been begun implies that all that it waits for is finished. A step before a `transfer` may also be under way,
/// so nothing follows for that.
pub fn finish_predecessors<T>(
    state: Node,
    whole: &Instance,
    now: f64,
    progress: &mut [Option<Progress>],
    running: &mut Vec<Begun<T>>,
) {
    let start_of = |(operation, own): (usize, &Option<Progress>)| match own.as_ref()? {
        Progress::Finished { booking, .. } => Some((booking.start, operation, true)),
        Progress::Interrupted { .. } => Some((now, operation, false)),
        _ => None,
    };
    let mut open: Vec<_> = progress.iter().enumerate().filter_map(start_of).collect();
    open.extend(running.iter().map(|own| (own.booking.start, own.operation, false)));
    // The earliest start is taken first, since it says most about when its predecessors have ended.
    open.sort_by(|a, b| b.0.total_cmp(&a.0));
    while let Some((start, later, is_finished)) = open.pop() {
        for earlier in
            whole.start_wait(later).links.iter().filter(|link| is_finished || !link.overlaps).map(|link| link.from)
        {
            if matches!(progress[earlier], Some(Progress::Finished { .. })) {
                continue;
            }
            let booked =
                running.iter().position(|own| own.operation == earlier).map(|place| running.remove(place).booking);
            let machine = whole.operations[earlier].options[0].machine;
            let booking = booked.unwrap_or(Booking { machine, units: Vec::new(), start });
            state.warn(format_args!(
                "{} has been begun, so {} counts as finished",
                whole.describe(later),
                whole.describe(earlier)
            ));
            open.push((booking.start.min(start), earlier, true));
            progress[earlier] = Some(Progress::Finished { end: start.max(booking.start), booking });
        }
    }
}

/// Takes out the work that a later start on its machine has interrupted, and gives each with the time of that.
pub fn take_interrupted<T>(state: Node, whole: &Instance, running: &mut Vec<Begun<T>>) -> Vec<(Begun<T>, f64)> {
    let mut starts = vec![Vec::new(); whole.machines.len()];
    for Begun { booking, .. } in running.iter() {
        starts.get_mut(booking.machine).into_iter().for_each(|starts| starts.push(booking.start));
    }
    starts.iter_mut().for_each(|starts| starts.sort_by(f64::total_cmp));
    let next_start = |Booking { machine, start, .. }: &Booking| {
        let starts = starts.get(*machine)?;
        starts.get(starts.partition_point(|other| other <= start)).copied()
    };
    let interrupted = running.extract_if(.., |own| next_start(&own.booking).is_some()).filter_map(|own| {
        let (machine, operation) = (quoted(&whole.machines[own.booking.machine].id), whole.describe(own.operation));
        state.warn(format_args!("{machine} has started other work since {operation}, which goes back into the queue"));
        next_start(&own.booking).map(|until| (own, until))
    });
    interrupted.collect()
}
