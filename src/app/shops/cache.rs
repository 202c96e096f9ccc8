//! Keeps something for each of the shops that this process has used last.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};

use uuid::Uuid;

/// A shop of 800 jobs takes about 40 MB here. One that has dropped out costs a few tenths of a second to load.
const SHOPS_KEPT: usize = 16;

/// The shop that was used last stands first.
#[derive(Default)]
pub struct Cache<T>(Mutex<VecDeque<(Uuid, T)>>);

impl<T: Clone + Default> Cache<T> {
    fn shops(&self) -> MutexGuard<'_, VecDeque<(Uuid, T)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn get(&self, id: Uuid) -> T {
        self.shops().iter().find(|own| own.0 == id).map(|own| own.1.clone()).unwrap_or_default()
    }

    pub fn update(&self, id: Uuid, change: impl FnOnce(&mut T)) {
        let mut shops = self.shops();
        let mut entry = shops
            .iter()
            .position(|own| own.0 == id)
            .and_then(|place| shops.remove(place))
            .unwrap_or((id, T::default()));
        change(&mut entry.1);
        shops.push_front(entry);
        shops.truncate(SHOPS_KEPT);
    }

    pub fn forget(&self, id: Uuid) {
        self.shops().retain(|own| own.0 != id);
    }
}
