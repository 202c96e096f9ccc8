//! Turns a caller's rows into a plan, and chooses the units and options that they leave open.

use super::feasibility::PlanError;
use super::kernel::Kernel;
use super::player::{Player, Slot};
use super::scenarios::Scenarios;
use super::tables::Tables;
use crate::model::{During, Instance, Names, Need, Objective, Obstacle, Placed, Plan, PlanRow};

/// A row that is in the plan, with its place in the caller's list.
struct Entry {
    row: usize,
    placed: Placed,
}

impl Plan {
    /// Reads a caller's schedule, and reports all that is wrong with it. Rows of skipped or finished steps may be
    /// absent.
    pub fn from_rows<'a>(
        instance: &Instance,
        rows: impl IntoIterator<Item = PlanRow<'a>>,
    ) -> Result<Self, Vec<PlanError>> {
        let names = Names::of(instance);
        let mut has_row = vec![false; instance.operations.len()];
        let (mut entries, mut not_before, mut errors) = (Vec::new(), Vec::new(), Vec::new());
        for (index, row) in rows.into_iter().enumerate() {
            match names.place(&row, &mut has_row) {
                Ok(Some(placed)) => {
                    let may_wait = !instance.operations[placed.operation].is_running();
                    not_before.extend(row.not_before.filter(|_| may_wait).map(|time| (placed.operation, time.into())));
                    entries.push(Entry { row: index, placed });
                }
                Ok(None) => {}
                Err((field, code, detail)) => errors.push(PlanError { place: Some((index, field)), code, detail }),
            }
        }
        for operation in (0..has_row.len()).filter(|&operation| !has_row[operation]) {
            let detail = format!("{} has no row; add one", instance.describe(operation));
            errors.push(PlanError { place: None, code: "missing_operation", detail });
        }
        if !errors.is_empty() {
            return Err(errors);
        }
        let assignments = entries.iter().map(|entry| (entry.placed.operation, entry.placed.machine));
        let mut plan = Self::from_assignments(instance.machines.len(), assignments);
        let is_whole = plan.add_given_units(instance, &entries);
        plan.check(instance).map_err(|error| vec![error])?;
        if !is_whole {
            plan = plan.with_open_choices_made(instance, &entries);
        }
        plan.check_hours(instance, &entries)?;
        not_before.sort_unstable();
        Ok(Self { not_before, ..plan })
    }

    /// Says whether the rows leave nothing open. A unit for a setup that this order does not need is left out.
    fn add_given_units(&mut self, instance: &Instance, entries: &[Entry]) -> bool {
        let (mut last_on, mut is_whole) = (vec![None; instance.machines.len()], true);
        for &Entry { placed: Placed { operation, machine, choice, ref units }, .. } in entries {
            let previous = last_on.get_mut(machine).and_then(|last| last.replace(operation));
            is_whole &= choice.is_some();
            let option = instance.operations[operation].options_on(machine)[choice.unwrap_or(0)];
            self.choices.extend(choice.filter(|&choice| choice > 0).map(|choice| (operation, choice)));
            for need in &instance.demands[option.demand].needs {
                let has_setup = instance.has_setup_before(operation, option, previous);
                let given: Vec<_> = units_for(instance, *need, has_setup, units).collect();
                is_whole &= given.len() == need.count(has_setup);
                given.into_iter().for_each(|(unit, during)| self.use_unit(instance, unit, operation, during));
            }
        }
        self.choices.sort_unstable();
        is_whole
    }

    /// Plays the rows on mean durations, as nearly in the order of their list as the plan allows.
    fn with_open_choices_made(&self, instance: &Instance, entries: &[Entry]) -> Self {
        let means = Scenarios::equally_likely(1, Scenarios::listed(instance).means());
        let kernel = Kernel::new(instance, &means, Objective::MAKESPAN);
        let tables = Tables::new(instance, Objective::MAKESPAN, &kernel, &[1.0]);
        let mut by_operation: Vec<&Entry> = entries.iter().collect();
        by_operation.sort_unstable_by_key(|entry| entry.placed.operation);
        let rank = |operation: usize| (!instance.operations[operation].is_running(), by_operation[operation].row);
        let mut player = Player::new(instance, &kernel, &tables);
        let place = |operation: usize| {
            let placed = &by_operation[operation].placed;
            let options = tables.options_on(operation, tables.row_of_machine(operation, placed.machine));
            let option =
                placed.choice.map_or_else(|| player.prepare_best(operation, options, 1.0), |choice| options[choice]);
            player.prepare_with(operation, option, &placed.units);
            player.commit(operation);
            Slot { operation: operation as u32, option, time: 0.0 }
        };
        let slots: Vec<_> =
            self.order_by(instance, rank).expect("the plan is checked").into_iter().map(place).collect();
        player.plan(&slots)
    }

    fn check_hours(&self, instance: &Instance, entries: &[Entry]) -> Result<(), Vec<PlanError>> {
        if self.units.is_empty() {
            return Ok(());
        }
        let holds = self.holds(instance);
        let error = |&Entry { row, placed: Placed { operation, machine, .. } }: &Entry| {
            let units = holds[operation].iter().map(|hold| (hold.unit as usize, hold.during));
            let cause = match instance.hours_of(operation, self.option(instance, operation, machine), units).err()? {
                Obstacle::NeverOpenTogether => "are never open together with its machine and each other",
                Obstacle::FitsNoShift => "have no shift in which it fits without a pause",
            };
            let detail =
                format!("the units of {} {cause}; use lower units, or leave them out", instance.describe(operation));
            Some(PlanError { place: Some((row, "resources")), code: "never_open", detail })
        };
        let errors: Vec<_> = entries.iter().filter_map(error).collect();
        if errors.is_empty() { Ok(()) } else { Err(errors) }
    }
}

/// Those of `units` that serve a need, each with when it is held.
fn units_for(
    instance: &Instance,
    need: Need,
    has_setup: bool,
    units: &[usize],
) -> impl Iterator<Item = (usize, During)> {
    let own = units.iter().filter(move |&&unit| instance.units[unit].resource == need.resource);
    own.take(need.count(has_setup)).enumerate().map(move |(place, &unit)| (unit, need.during(place, has_setup)))
}
