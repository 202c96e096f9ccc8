//! Takes out the options that can never be carried out, by the hours of their machines and resources.

use crate::figures::figure;
use crate::formats::json::reader::{Node, one_of, quoted};
use crate::formats::limits::{LIMITS, over};
use crate::model::{Instance, MachineOption, Obstacle, Pause};

/// It refuses an operation that has no other.
pub fn keep_possible(jobs: Node, instance: &mut Instance) -> Option<()> {
    for index in 0..instance.operations.len() {
        let operation = &instance.operations[index];
        if operation.pause != Pause::Never && operation.options.iter().all(|option| option.demand == 0) {
            continue;
        }
        let (mut possible, mut obstacle) = (Vec::new(), None);
        for &option in &operation.options {
            match instance.usable_units(index, option) {
                Ok(_) => possible.push(option),
                Err(found) => obstacle = obstacle.or(Some((option, found))),
            }
            if let Some(excess) = over(
                instance.intersections.break_count(),
                LIMITS.breaks,
                "breaks in the joint hours of machines and resources",
            ) {
                return jobs.refuse("too_large", excess);
            }
        }
        let Some((option, obstacle)) = obstacle else { continue };
        let (name, job, (code, cause, remedy)) =
            (instance.describe(index), jobs.item(operation.job), explain(instance, option, obstacle));
        if possible.is_empty() {
            job.fault(code, format_args!("{name} {cause}; {remedy}"));
        } else {
            job.warn(format_args!("{name} {cause}, so that option is left out"));
            instance.operations[index].options = possible;
        }
    }
    Some(())
}

/// A code, the cause and the remedy.
fn explain(instance: &Instance, option: MachineOption, obstacle: Obstacle) -> (&'static str, String, &'static str) {
    let needs: Vec<_> =
        instance.demands[option.demand].needs.iter().map(|need| &instance.resources[need.resource].id).collect();
    let machine = instance.machine_id(option.machine).map(|id| format!("machine {}", quoted(id)));
    let resources =
        (!needs.is_empty()).then(|| format!("resource {}", one_of(&needs).replace("\" or \"", "\" and \"")));
    let means = machine.into_iter().chain(resources).collect::<Vec<_>>().join(" and ");
    match obstacle {
        Obstacle::NeverOpenTogether => (
            "never_open",
            format!("needs {means}, which have no working hours in common"),
            "give them a shift in common",
        ),
        Obstacle::FitsNoShift => {
            let mean = figure(instance.mean_duration(option.duration));
            let cause = format!("must not pause, but its mean duration of {mean} fits no regular shift of {means}");
            ("fits_no_shift", cause, "lengthen a shift, split the lot, or set `pause` to \"unattended\"")
        }
    }
}
