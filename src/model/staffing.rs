//! The resources of an instance, and what its options demand of them.

use std::sync::Arc;

use super::calendar::Calendar;
use super::instance::Instance;
use super::resource::{Demand, Resource, Unit};

impl Instance {
    /// `calendars` has an entry for each unit.
    pub fn add_resource(&mut self, id: String, calendars: Vec<Option<Arc<Calendar>>>) {
        let (resource, first) = (self.resources.len(), self.units.len());
        self.units.extend(calendars.into_iter().map(|calendar| Unit { resource, calendar }));
        self.resources.push(Resource { id, units: first..self.units.len() });
    }

    /// Gives its index in [`Self::demands`].
    pub fn add_demand(&mut self, demand: Demand) -> usize {
        if demand == Demand::default() {
            return 0;
        }
        self.demands.push(demand);
        self.demands.len() - 1
    }

    /// A unit as the caller names it: by its resource's id, and its number from 1.
    pub fn name_of_unit(&self, unit: usize) -> (&str, usize) {
        let resource = &self.resources[self.units[unit].resource];
        (&resource.id, unit - resource.units.start + 1)
    }

    pub fn has_needs(&self) -> bool {
        self.has_demand(|demand| !demand.needs.is_empty())
    }

    pub fn has_own_setups(&self) -> bool {
        self.has_demand(|demand| demand.setup > 0.0)
    }

    fn has_demand(&self, is_wanted: impl Fn(&Demand) -> bool) -> bool {
        let mut options = self.operations.iter().flat_map(|operation| &operation.options);
        self.demands.len() > 1 && options.any(|option| is_wanted(&self.demands[option.demand]))
    }
}
