//! Keeps a number of jobs running for as long as there are any to claim.

use std::time::Duration;

use tokio::task::JoinSet;

use super::attempt::Attempt;
use super::task::Solver;
use crate::store::{Event, Store};

/// How often to look for jobs that another process queued or left behind.
const POLL: Duration = Duration::from_millis(500);

pub struct Workers {
    store: Store,
    /// How many jobs run at a time. They take turns on the cores.
    count: usize,
    lease: Duration,
    pub(super) solver: Solver,
}

impl Workers {
    pub fn new(store: Store, count: usize, lease: Duration) -> Self {
        Self { store, count, lease, solver: crate::solve::solve }
    }

    /// Runs until it is dropped. The jobs that it was running then stay claimed until their leases end.
    pub async fn run(self) {
        let mut running = JoinSet::new();
        let mut events = self.store.listen();
        loop {
            while running.try_join_next().is_some() {}
            if running.len() >= self.count {
                running.join_next().await;
            }
            match self.store.claim(self.lease).await {
                Ok(Some(assignment)) => {
                    running.spawn(Attempt::new(self.store.clone(), self.lease, assignment).run(self.solver));
                    continue;
                }
                Ok(None) => {}
                Err(error) => tracing::warn!(%error, "cannot look for jobs"),
            }
            events.wait_for(Event::Queued, POLL).await;
        }
    }
}
