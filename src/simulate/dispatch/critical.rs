//! Traces a run under a policy back from the operations that decide its cost.

use super::floor::Floor;
use super::layout::Layout;
use crate::model::{During, is_close};

/// Marks what each marked operation has waited for last, down to the start of the run.
pub fn trace(layout: &Layout, floor: &Floor, critical: &mut [bool]) {
    for taken in floor.taken.iter().rev() {
        if !critical[taken.operation] {
            continue;
        }
        let (own, wait) = (&floor.times[taken.operation], &layout.steps[taken.operation].wait);
        let links =
            wait.links.iter().map(|link| (link.from, floor.times[link.from].passes_on(link.overlaps) + link.lag));
        let on_units = floor.holds[taken.holds.clone()].iter().filter_map(|hold| hold.previous);
        let on_units = on_units.map(|used| (used.operation as usize, used.during));
        let others = on_units.chain(taken.on_machine.map(|previous| (previous, During::Work)));
        let causes = links.chain(others.map(|(previous, during)| (previous, floor.times[previous].release(during))));
        // What came during the setup has held nothing up.
        let counts = |time: f64| taken.setup == 0.0 || time <= own.setup_start || time >= own.setup_end;
        let times = causes.clone().map(|(_, time)| time).chain([wait.release]);
        let last = times.filter(|&time| counts(time)).fold(0.0, f64::max);
        causes.for_each(|(previous, time)| critical[previous] |= is_close(time, last));
    }
}
