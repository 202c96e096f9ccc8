//! Keeps a number of jobs running for as long as there are any to claim.

use std::time::{Duration, SystemTime};

use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;

use super::attempt::Attempt;
use super::contact::Contact;
use super::task::Solver;
use crate::store::{Assignment, Event, Reach, Store};

/// How often to look for jobs that no event tells of, such as those whose lease has run out.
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

    /// Runs until `stopping` is cancelled and each running job has been ended or handed back.
    pub async fn run(self, stopping: CancellationToken) {
        let mut running = JoinSet::new();
        let mut contact = Contact::new(self.lease);
        while !stopping.is_cancelled() {
            while running.try_join_next().is_some() {}
            let mut events = self.store.listen();
            // A cancelled job that has no worker must not wait for a long one to end, so it gets an extra place.
            let is_full = running.len() >= self.count;
            if running.len() <= self.count
                && let Some(assignment) = self.claim(is_full, &mut contact).await
            {
                let attempt = Attempt::new(self.store.clone(), self.lease, assignment);
                running.spawn(attempt.run(self.solver, stopping.clone()));
                continue;
            }
            tokio::select! {
                () = events.wait_for(Event::Queued, POLL), if !is_full => {}
                () = tokio::time::sleep(POLL), if is_full => {}
                _ = running.join_next(), if is_full => {}
                () = stopping.cancelled() => {}
            }
        }
        while running.join_next().await.is_some() {}
    }

    async fn claim(&self, only_cancelled: bool, contact: &mut Contact) -> Option<Assignment> {
        let reach = Reach { lapsed: contact.may_take_over(SystemTime::now()), only_cancelled };
        let outcome = self.store.unless_down(self.store.claim_within(reach, self.lease)).await;
        contact.note(outcome.is_ok(), SystemTime::now());
        outcome.inspect_err(|error| error.log("cannot look for jobs")).ok()?
    }
}
