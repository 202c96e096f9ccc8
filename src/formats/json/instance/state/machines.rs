//! Reads what each machine is set up for, and which are down.

use super::forms::MACHINE_STATE;
use crate::formats::json::instance::distribution::TIME;
use crate::formats::json::instance::duration;
use crate::formats::json::instance::setups::Families;
use crate::formats::json::reader::{Node, as_number, quoted};
use crate::formats::json::rows;
use crate::formats::limits::LIMITS;
use crate::model::{Instance, Names};

pub fn read(state: Node, left: &mut Instance, families: &mut Families) -> Option<()> {
    let (list, mut has_row) = (state.field("machines"), vec![false; left.machines.len()]);
    let mut running = vec![None; left.machines.len()];
    for (index, operation) in left.operations.iter().enumerate().filter(|(_, operation)| operation.is_running()) {
        running.get_mut(operation.options[0].machine).into_iter().for_each(|running| *running = Some(index));
    }
    let names = Names::of(left);
    let rows =
        list.optional_items("row", LIMITS.machines).filter_map(|row| Some((row, find_machine(row, left, &names)?)));
    for (row, machine) in rows.collect::<Vec<_>>() {
        let subject = format!("machine {}", quoted(&left.machines[machine].id));
        let row = row.about(&subject);
        if std::mem::replace(&mut has_row[machine], true) {
            row.fault("duplicate_id", "it has two rows; remove one");
        }
        let setup_remaining = row.get("setup_remaining").and_then(|time| time.number(TIME)).unwrap_or(0.0);
        if let Some(operation) = running[machine].filter(|_| setup_remaining > 0.0) {
            let detail =
                format_args!("it cannot be in a setup while {} runs on it; remove one", left.describe(operation));
            row.field("setup_remaining").fault("machine_busy", detail);
        }
        let repair = row.get("repair").and_then(|_| duration::read(row, "repair", Some(left.scenarios.len())));
        let repair = repair.filter(|repair| !repair.is_skip()).map(|repair| left.add_duration(repair));
        let (family, machine) =
            (row.get("family").and_then(|family| families.read(family)), &mut left.machines[machine]);
        (machine.last_family, machine.setup_remaining, machine.repair) =
            (family.or(machine.last_family), setup_remaining, repair);
    }
    warn_of_setups_begun(state, left, &has_row);
    Some(())
}

fn find_machine(row: Node, instance: &Instance, names: &Names) -> Option<usize> {
    let name = row.object(&MACHINE_STATE).and_then(|()| row.require("machine", "name the machine"))?;
    let id = name.id()?;
    names.machine(Some(&id)).or_else(|| {
        let known: Vec<_> = instance.machines.iter().map(|machine| &machine.id).collect();
        name.refuse_name("unknown_machine", format_args!("there is no machine {}", quoted(&id)), &id, &known)
    })
}

/// A pinned row from an earlier schedule may show that its setup has begun, which only a machine's own row can say.
fn warn_of_setups_begun(state: Node, left: &Instance, has_row: &[bool]) {
    let (pinned, names, now) = (state.field("pinned"), Names::of(left), left.now.unwrap_or(0.0));
    for row in pinned.items().filter(|row| as_number(&row.value["setup_start"]).is_some_and(|start| start < now)) {
        let found = rows::read_step(row, Some(&names)).and_then(|[job, id]| names.operation(&job, &id).ok()?);
        if let Some(operation) =
            found.filter(|&index| has_row.get(left.operations[index].options[0].machine) == Some(&false))
        {
            row.warn(format_args!(
                "the setup of {} starts before `now` in its pinned row, but is planned again in full; if it has begun, give \
                 its machine's `family` and `setup_remaining` in `state.machines`",
                left.describe(operation)
            ));
        }
    }
}
