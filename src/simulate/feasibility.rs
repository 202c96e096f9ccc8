//! Whether a plan can be carried out, and why not. It extends [`Plan`] from here because it needs the [`Graph`].

use super::graph::{Deadlock, Graph};
use crate::model::{Conflict, Instance, NO_MACHINE, Plan, Shop, held_pairs};

/// A message names at most this many operations of a deadlock.
const MOST_NAMED: usize = 40;

/// Why rows are no plan.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PlanError {
    /// The row at fault, and its field.
    pub place: Option<(usize, &'static str)>,
    pub code: &'static str,
    pub detail: String,
}

impl Plan {
    /// Whether a plan that holds every operation once can be carried out. Every policy can.
    pub fn check(&self, instance: &Instance) -> Result<(), PlanError> {
        if self.policy.is_some() {
            return Ok(());
        }
        if instance.shop == Shop::Flow
            && let Err(Conflict { sequence, earlier, later }) = self.job_order(instance)
        {
            let (machine, earlier, later) =
                (&instance.machines[sequence].id, &instance.jobs[earlier].id, &instance.jobs[later].id);
            let detail = format!(
                "machine \"{machine}\" takes job \"{earlier}\" before \"{later}\", against the order on the others; \
                 give all machines of a flow shop one job order"
            );
            return Err(PlanError { place: None, code: "differing_orders", detail });
        }
        if let Some([held, overtaker]) =
            self.broken_hold(instance).map(|pair| pair.map(|operation| instance.describe(operation)))
        {
            let detail = format!("{overtaker} comes before {held}, which is running or pinned ahead of it; swap them");
            return Err(PlanError { place: None, code: "breaks_hold", detail });
        }
        let Err(Deadlock(cycle)) = Graph::new(instance, self) else { return Ok(()) };
        let machine_of = self.machines(instance);
        let name = |&operation: &usize| match instance.machine_id(machine_of[operation]) {
            Some(machine) => format!("{} on \"{machine}\"", instance.describe(operation)),
            None => instance.describe(operation),
        };
        let mut names: Vec<_> = cycle.iter().take(MOST_NAMED).map(name).collect();
        let through = if cycle.len() > MOST_NAMED {
            format!("{} more, and then ", cycle.len() - MOST_NAMED)
        } else {
            String::new()
        };
        names.push(through + &name(&cycle[0]));
        let detail = format!(
            "the plan deadlocks: {}; change the order on one of their machines{}",
            names.join(", which waits for "),
            if self.units.is_empty() { "" } else { " or units" }
        );
        Err(PlanError { place: None, code: "deadlock", detail })
    }

    fn broken_hold(&self, instance: &Instance) -> Option<[usize; 2]> {
        let mut places = vec![(NO_MACHINE, 0); instance.operations.len()];
        for (machine, sequence) in self.sequences.iter().enumerate() {
            sequence.iter().enumerate().for_each(|(place, &operation)| places[operation] = (machine, place));
        }
        let on_units = self.units.iter().flat_map(|uses| uses.array_windows());
        let on_units = on_units.map(|[earlier, later]| [later.operation as usize, earlier.operation as usize]);
        held_pairs(instance)
            .into_iter()
            .find(|&[first, then]| places[first].0 == places[then].0 && places[first] > places[then])
            .or_else(|| on_units.into_iter().find(|&[later, _]| instance.operations[later].is_running()))
    }
}
