//! Tries every plan of a tiny plant: each operation with each option at each place of its machine, and then of its
//! units.

use super::control::Control;
use super::search::Search;
use crate::model::Feature::*;
use crate::model::{During, Features, Instance, Plan, UnitUse};

/// Work that is held back has no finite set of plans.
const HANDLES: Features = Features::CHAIN_SHOPS.without(&[FlowShop]).with(&[
    Network,
    Resources,
    WorkWithoutMachine,
    Pauses,
    OwnSetups,
    BusyMachines,
    TimedPins,
    FrozenZone,
]);

/// Larger plants have too many plans to be worth a try, which ends after this many plans times scenarios.
const MOST_OPERATIONS: usize = 9;
const MOST_UNITS_HELD: usize = 24;
const MOST_REPLAYS: usize = 30_000;
const SHARE: f64 = 0.3;

/// Tries for a proof where the number of plans gives it a chance.
pub fn if_tiny(search: &Search, control: &mut Control) {
    let (problem, instance) = (search.problem, search.problem.instance);
    let options = instance.operations.iter().flat_map(|operation| &operation.options);
    let units_held = options.flat_map(|option| &instance.demands[option.demand].needs).map(|need| need.count(true));
    if !problem.features.within(HANDLES)
        || instance.operations.len() > MOST_OPERATIONS
        || units_held.sum::<usize>() > MOST_UNITS_HELD
    {
        return;
    }
    let is_done = control.capped_part(SHARE, (MOST_REPLAYS / problem.scenarios.count()) as u64, |control| {
        for_each_plan(instance, |plan| {
            let candidate = plan.map(|plan| problem.replay(plan.clone()));
            let is_better = |candidate: &_| problem.score(&search.criterion, candidate).beats(search.best_score());
            candidate.filter(is_better).inspect(|candidate| _ = search.admit(candidate));
            control.spend(1)
        })
    });
    match is_done {
        // A plan with later pins may have a lower value, so the best one's value is then no bound.
        true if problem.features.has(TimedPins) => search.conclude(),
        true => search.prove_optimal(),
        false => {}
    }
}

/// Calls `visit` with each plan, and with `None` for each that cannot be carried out, until it says no. Says whether it
/// got through. Of plans that differ only in the numbers of units with the same hours, it visits at least one.
fn for_each_plan(instance: &Instance, visit: impl FnMut(Option<&Plan>) -> bool) -> bool {
    let plan = Plan::from_assignments(instance.machines.len(), []);
    Plans { instance, plan, visit }.place_from(0)
}

struct Plans<'a, V> {
    instance: &'a Instance,
    plan: Plan,
    visit: V,
}

/// One unit that an operation needs.
#[derive(Clone, Copy)]
struct Wanted {
    resource: usize,
    used: UnitUse,
}

impl<V: FnMut(Option<&Plan>) -> bool> Plans<'_, V> {
    fn place_from(&mut self, operation: usize) -> bool {
        let Some(work) = self.instance.operations.get(operation) else { return self.staff() };
        work.choices().all(|(choice, option)| {
            self.plan.choices.extend((choice > 0).then_some((operation, choice)));
            let goes_on = match self.plan.sequences.get(option.machine).map(Vec::len) {
                None => self.place_from(operation + 1),
                Some(length) => (0..=length).all(|place| {
                    self.plan.sequences[option.machine].insert(place, operation);
                    let goes_on = self.place_from(operation + 1);
                    self.plan.sequences[option.machine].remove(place);
                    goes_on
                }),
            };
            self.plan.choices.pop_if(|last| last.0 == operation);
            goes_on
        })
    }

    /// The machines' sequences are complete, so it is known which operations have setups. Running work gets its units
    /// first.
    fn staff(&mut self) -> bool {
        let instance = self.instance;
        if self.plan.check(instance).is_err() {
            return (self.visit)(None);
        }
        let mut previous = vec![None; instance.operations.len()];
        self.plan
            .sequences
            .iter()
            .flat_map(|sequence| sequence.array_windows())
            .for_each(|&[a, b]| previous[b] = Some(a));
        let mut wanted = Vec::new();
        for (operation, option) in self.plan.options(instance).enumerate().collect::<Vec<_>>() {
            let (work, has_setup) =
                (&instance.operations[operation], instance.has_setup_before(operation, option, previous[operation]));
            work.held_units.iter().for_each(|&unit| self.plan.use_unit(instance, unit, operation, During::Work));
            for need in instance.demands[option.demand].needs.iter().filter(|_| !work.is_running()) {
                let used = |place| UnitUse { operation: operation as u32, during: need.during(place, has_setup) };
                wanted.extend(
                    (0..need.count(has_setup)).map(|place| Wanted { resource: need.resource, used: used(place) }),
                );
            }
        }
        if !wanted.is_empty() {
            self.plan.units.resize(instance.units.len(), Vec::new());
        }
        let goes_on = self.assign(&wanted, 0);
        self.plan.units.clear();
        goes_on
    }

    /// Units that serve one operation alike are taken in rising order, from `lowest` on.
    fn assign(&mut self, wanted: &[Wanted], lowest: usize) -> bool {
        let instance = self.instance;
        let Some((&Wanted { resource, used }, rest)) = wanted.split_first() else {
            let is_valid = self.plan.check(instance).is_ok() && self.has_open_units();
            return (self.visit)(is_valid.then_some(&self.plan));
        };
        let units = instance.resources[resource].units.clone();
        let is_twin_next = rest.first().is_some_and(|next| (next.resource, next.used) == (resource, used));
        (units.start.max(lowest)..units.end).all(|unit| {
            let uses = &self.plan.units;
            let mirrors_another = unit > units.start
                && uses[unit].is_empty()
                && uses[unit - 1].is_empty()
                && instance.units[unit].calendar == instance.units[unit - 1].calendar;
            if mirrors_another || uses[unit].iter().any(|other| other.operation == used.operation) {
                return true;
            }
            (0..=uses[unit].len()).all(|place| {
                self.plan.units[unit].insert(place, used);
                let goes_on = self.assign(rest, if is_twin_next { unit + 1 } else { 0 });
                self.plan.units[unit].remove(place);
                goes_on
            })
        })
    }

    fn has_open_units(&self) -> bool {
        let options = self.plan.options(self.instance).zip(self.plan.holds(self.instance));
        options.enumerate().all(|(operation, (option, holds))| {
            self.instance
                .hours_of(operation, option, holds.iter().map(|hold| (hold.unit as usize, hold.during)))
                .is_ok()
        })
    }
}
