//! When a machine and the units that an operation holds are all open.

use std::sync::Arc;

use super::calendar::Calendar;
use super::instance::Instance;
use super::operation::{MachineOption, Pause};
use super::resource::During;

/// `None` is always open.
pub type OpenHours = Option<Arc<Calendar>>;

/// Why an option, or a choice of units for it, can never be carried out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    NeverOpenTogether,
    /// The work must not pause, and no open stretch that recurs is long enough.
    FitsNoShift,
}

impl Instance {
    /// `machine` may be [`super::NO_MACHINE`].
    pub fn joint_hours(&self, machine: usize, units: impl IntoIterator<Item = usize>) -> Result<OpenHours, Obstacle> {
        let mut units: Vec<usize> = units.into_iter().filter(|&unit| self.units[unit].calendar.is_some()).collect();
        // Of a resource's units, the last has the fewest hours.
        units.sort_unstable_by(|a, b| b.cmp(a));
        units.dedup_by_key(|unit| self.units[*unit].resource);
        let of_units = units.iter().filter_map(|&unit| self.units[unit].calendar.as_ref());
        let of_machine = self.machines.get(machine).and_then(|machine| machine.calendar.as_ref());
        let mut members: Vec<_> = of_units.chain(of_machine).collect();
        members.sort_unstable_by_key(|member| Arc::as_ptr(member));
        members.dedup_by_key(|member| Arc::as_ptr(member));
        match members[..] {
            [] | [_] => Ok(members.first().copied().cloned()),
            _ => self.intersections.of(&members).map(Some).ok_or(Obstacle::NeverOpenTogether),
        }
    }

    /// The hours of an operation's setup and of its work, if it holds these units.
    pub fn hours_of(
        &self,
        operation: usize,
        option: MachineOption,
        units: impl Iterator<Item = (usize, During)> + Clone,
    ) -> Result<[OpenHours; 2], Obstacle> {
        let hours = |covers: fn(During) -> bool| {
            self.joint_hours(option.machine, units.clone().filter(|unit| covers(unit.1)).map(|unit| unit.0))
        };
        let (of_setup, of_work) = (hours(During::covers_setup)?, hours(During::covers_work)?);
        let operation = &self.operations[operation];
        let must_fit = of_work.as_ref().filter(|_| operation.pause == Pause::Never && !operation.is_running());
        if must_fit.is_some_and(|calendar| !calendar.always_has_room_for(self.mean_duration(option.duration))) {
            return Err(Obstacle::FitsNoShift);
        }
        Ok([of_setup, of_work])
    }

    /// For each need of an option, how many of its resource's first units it may choose from without an obstacle.
    pub fn usable_units(&self, operation: usize, option: MachineOption) -> Result<Vec<usize>, Obstacle> {
        let needs = &self.demands[option.demand].needs;
        let try_out = |counts: &[usize]| {
            let last_units = needs.iter().zip(counts);
            let last_units = last_units
                .map(|(need, count)| (self.resources[need.resource].units.start + count - 1, need.during(0, true)));
            self.hours_of(operation, option, last_units)
        };
        let mut counts: Vec<usize> = needs.iter().map(|need| need.count(true)).collect();
        try_out(&counts)?;
        for (index, need) in needs.iter().enumerate() {
            let mut usable = counts[index];
            for count in self.tiers_of(need.resource).filter(|&count| count >= need.count(true)) {
                counts[index] = count;
                if try_out(&counts).is_err() {
                    break;
                }
                usable = count;
            }
            counts[index] = usable;
        }
        Ok(counts)
    }

    /// A *tier* is a run of a resource's units that have the same hours. This gives the count of units up to each one's
    /// end.
    pub fn tiers_of(&self, resource: usize) -> impl Iterator<Item = usize> {
        let address = |hours: &OpenHours| hours.as_ref().map(Arc::as_ptr);
        let units = &self.units[self.resources[resource].units.clone()];
        units.chunk_by(move |a, b| address(&a.calendar) == address(&b.calendar)).scan(0, |count, tier| {
            *count += tier.len();
            Some(*count)
        })
    }
}
