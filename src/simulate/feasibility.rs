//! Whether a plan can be carried out, and why not. It extends [`Plan`] from here because it needs the [`Graph`].

use super::graph::{Deadlock, Graph};
use crate::model::{Conflict, Instance, Names, Plan, PlanRow, Shop, held_pairs};

/// Why rows are no plan.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PlanError {
    /// The row at fault, and its field.
    pub place: Option<(usize, &'static str)>,
    pub code: &'static str,
    pub detail: String,
}

impl Plan {
    /// Reads a caller's schedule, and reports all that is wrong with it. Rows of skipped or finished steps may be
    /// absent.
    pub fn from_rows<'a>(
        instance: &Instance,
        rows: impl IntoIterator<Item = PlanRow<'a>>,
    ) -> Result<Self, Vec<PlanError>> {
        let names = Names::of(instance);
        let mut placed = vec![false; instance.operations.len()];
        let mut assignments = Vec::new();
        let mut errors = Vec::new();
        for (index, row) in rows.into_iter().enumerate() {
            match names.place(row, &mut placed) {
                Ok(pair) => assignments.extend(pair),
                Err((field, code, detail)) => errors.push(PlanError { place: Some((index, field)), code, detail }),
            }
        }
        for operation in (0..placed.len()).filter(|&operation| !placed[operation]) {
            let detail = format!("{} has no row; add one", instance.describe(operation));
            errors.push(PlanError { place: None, code: "missing_operation", detail });
        }
        if !errors.is_empty() {
            return Err(errors);
        }
        let plan = Self::from_assignments(instance.machines.len(), assignments);
        plan.check(instance).map_err(|error| vec![error])?;
        Ok(plan)
    }

    /// Whether a plan that holds every operation once can be carried out.
    pub fn check(&self, instance: &Instance) -> Result<(), PlanError> {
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
        let name = |&operation: &usize| {
            format!("{} on \"{}\"", instance.describe(operation), instance.machines[machine_of[operation]].id)
        };
        let names: Vec<_> = cycle.iter().chain(&cycle[..1]).map(name).collect();
        let detail = format!(
            "the plan deadlocks: {}; change the order on one of their machines",
            names.join(", which waits for ")
        );
        Err(PlanError { place: None, code: "deadlock", detail })
    }

    fn broken_hold(&self, instance: &Instance) -> Option<[usize; 2]> {
        let mut places = vec![(0, 0); instance.operations.len()];
        for (machine, sequence) in self.sequences.iter().enumerate() {
            sequence.iter().enumerate().for_each(|(place, &operation)| places[operation] = (machine, place));
        }
        held_pairs(instance)
            .into_iter()
            .find(|&[first, then]| places[first].0 == places[then].0 && places[first] > places[then])
    }
}
