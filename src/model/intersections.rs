//! Remembers the hours that calendars have in common, since many operations ask for the same.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::calendar::Calendar;

/// The intersections of calendars that have been asked for. Clones of an instance share them.
#[derive(Clone, Debug, Default)]
pub struct Intersections(Arc<Mutex<Known>>);

#[derive(Debug, Default)]
struct Known {
    /// By the addresses of the calendars, which each entry keeps alive.
    by_members: HashMap<Vec<usize>, Entry>,
    breaks: usize,
}

/// The calendars, and their intersection.
type Entry = (Vec<Arc<Calendar>>, Option<Arc<Calendar>>);

impl Intersections {
    /// How many breaks they hold in all, which is what their memory goes by.
    pub fn break_count(&self) -> usize {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).breaks
    }

    /// `None` if they are never open together.
    pub fn of(&self, members: &[&Arc<Calendar>]) -> Option<Arc<Calendar>> {
        let Known { by_members, breaks } = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let intersect = || {
            let joint = Calendar::intersection(members.iter().map(|member| &***member));
            *breaks += joint.as_ref().map_or(0, |joint| joint.breaks().count());
            (members.iter().copied().cloned().collect(), joint.map(Arc::new))
        };
        let key = members.iter().map(|member| Arc::as_ptr(member).addr()).collect();
        by_members.entry(key).or_insert_with(intersect).1.clone()
    }
}
