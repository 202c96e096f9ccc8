//! Reads the present time, and what is finished, running, interrupted or pinned.

mod forms;
mod gaps;
mod machines;
mod rows;

pub use self::forms::FORM;
use self::rows::{List, RowReader};
use super::dates::require_moment;
use super::setups::Families;
use crate::formats::json::reader::{Node, quoted};
use crate::formats::limits::LIMITS;
use crate::model::{Instance, Progress, at_time, held_order, still_possible};

/// The instance of the work that is left.
pub fn read(node: Node, mut whole: Instance, families: &mut Families) -> Option<Instance> {
    let (now, found) = node.faultless(|| {
        node.object(&FORM)?;
        let now = require_moment(node, "now", whole.clock).unwrap_or(f64::INFINITY);
        let mut reader = RowReader::new(&whole, now);
        for list in List::ALL {
            for (place, row) in node.field(list.key()).optional_items("row", LIMITS.operations).enumerate() {
                reader.read(row, list, place);
            }
        }
        Some((now, reader.finish(node)))
    })?;
    let blame = |operation: usize, code: &str, detail: String| {
        found.rows[operation].inspect(|&(list, place)| {
            node.field(list.key()).item(place).fault(code, format_args!("{} {detail}", whole.describe(operation)))
        });
    };
    node.faultless(|| {
        check_started(&whole, &found.progress, blame);
        Some(())
    })?;
    for pin in &found.pins {
        let operation = &mut whole.operations[pin.operation];
        (operation.pinned_at, operation.pinned_row_start) = (pin.at, pin.row_start);
        pin.option.into_iter().for_each(|option| operation.options = vec![option]);
    }
    whole.scenarios = still_possible(&whole.scenarios, &found.conditioned);
    let mut left = at_time(&whole, now, &found.progress);
    node.faultless(|| machines::read(node, &mut left, families))?;
    let Err([earlier, later]) = held_order(&left, &(0..left.operations.len()).collect::<Vec<_>>()) else {
        return Some(left);
    };
    let (earlier, later) = (left.describe(earlier), left.describe(later));
    let detail = format_args!(
        "{earlier} is held ahead of {later}, which contradicts the routes or the other pins; reorder or remove \
         these pins"
    );
    node.field("pinned").refuse("pins_contradict", detail)
}

fn check_started(whole: &Instance, progress: &[Option<Progress>], blame: impl Fn(usize, &str, String)) {
    let mut running = vec![None; whole.machines.len()];
    for (operation, own) in progress.iter().enumerate() {
        let Some(own) = own.as_ref().filter(|own| !matches!(own, Progress::Pinned { .. })) else { continue };
        let wait = whole.start_wait(operation);
        let open = wait.links.iter().find(|link| match (&progress[link.from], own) {
            (Some(Progress::Finished { .. }), _) => false,
            (Some(Progress::Running { .. }), Progress::Running { .. } | Progress::Interrupted { .. })
            | (Some(Progress::Interrupted { .. }), Progress::Interrupted { .. }) => !link.overlaps,
            _ => true,
        });
        if let Some(open) = open {
            let remedy = match (&progress[open.from], own) {
                (Some(Progress::Interrupted { .. }), Progress::Running { .. }) if open.overlaps => {
                    "move this to `interrupted` too"
                }
                (None, Progress::Running { .. }) if open.overlaps => "add that to `running` or `finished`",
                _ => "add that to `finished`",
            };
            blame(
                operation,
                "out_of_route",
                format!("has started, but {} is not finished; {remedy}", whole.describe(open.from)),
            );
        }
        if let Progress::Running { booking, .. } = own
            && let Some(rival) = running.get_mut(booking.machine).and_then(|running| running.replace(operation))
        {
            let (machine, rival) = (quoted(&whole.machines[booking.machine].id), whole.describe(rival));
            blame(operation, "machine_busy", format!("runs on {machine}, and so does {rival}; finish or remove one"));
        }
    }
}
