//! Operators, tools and moulds, and what an option needs of them.

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::calendar::Calendar;

#[derive(Clone, Debug)]
pub struct Resource {
    pub id: String,
    /// Indices into [`super::Instance::units`]. Never empty.
    pub units: Range<usize>,
}

/// One of a resource's interchangeable members. It is open whenever the next unit of its resource is.
#[derive(Clone, Debug)]
pub struct Unit {
    pub resource: usize,
    /// `None` is always open.
    pub calendar: Option<Arc<Calendar>>,
}

/// How many units of one resource a setup and the work take. The first units serve both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Need {
    pub resource: usize,
    pub setup: usize,
    pub work: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum During {
    Both,
    Setup,
    Work,
}

/// What an option takes besides its machine and its duration.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Demand {
    /// Its own setup, which adds to the machine's changeover.
    pub setup: f64,
    /// By rising resource.
    pub needs: Vec<Need>,
}

impl Need {
    /// A setup of length 0 needs nothing.
    #[inline]
    pub fn count(self, has_setup: bool) -> usize {
        if has_setup { self.work.max(self.setup) } else { self.work }
    }

    /// When the unit at this place among its [`Self::count`] is held.
    #[inline]
    pub fn during(self, place: usize, has_setup: bool) -> During {
        match (has_setup && place < self.setup, place < self.work) {
            (true, true) => During::Both,
            (true, false) => During::Setup,
            (false, _) => During::Work,
        }
    }
}

impl During {
    #[inline]
    pub fn covers_setup(self) -> bool {
        self != Self::Work
    }

    #[inline]
    pub fn covers_work(self) -> bool {
        self != Self::Setup
    }
}

impl Demand {
    /// Adds to what it needs of that resource already.
    pub fn add(&mut self, need: Need) {
        match self.needs.binary_search_by_key(&need.resource, |known| known.resource) {
            Ok(place) => {
                self.needs[place].setup += need.setup;
                self.needs[place].work += need.work;
            }
            Err(place) => self.needs.insert(place, need),
        }
    }

    pub fn need_of(&self, resource: usize) -> Option<Need> {
        self.needs.iter().copied().find(|need| need.resource == resource)
    }
}
