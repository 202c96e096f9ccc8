//! Wakes this process's waiters when a job changes. An event can be lost, so they also poll.

use std::time::Duration;

use tokio::sync::broadcast;
use uuid::Uuid;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Queued,
    CancelRequested(Uuid),
    Ended(Uuid),
}

#[derive(Clone)]
pub struct Events(broadcast::Sender<Event>);

/// Hears the events since its creation. Create it before reading the state, and no change falls between.
pub struct Listener(broadcast::Receiver<Event>);

impl Event {
    /// Reads what the trigger on PostgreSQL's `jobs` table sends.
    pub(super) fn from_notification(message: &str) -> Option<Self> {
        let (kind, id) = message.split_once(' ')?;
        match kind {
            "queued" => Some(Self::Queued),
            "cancel" => id.parse().ok().map(Self::CancelRequested),
            "ended" => id.parse().ok().map(Self::Ended),
            _ => None,
        }
    }
}

impl Events {
    pub fn new() -> Self {
        Self(broadcast::Sender::new(256))
    }

    pub fn announce(&self, event: Event) {
        // Fails only when nobody listens.
        self.0.send(event).ok();
    }

    pub fn listen(&self) -> Listener {
        Listener(self.0.subscribe())
    }
}

impl Listener {
    /// As [`Self::wait_for`], for the end of any job.
    pub async fn wait_for_an_end(&mut self, patience: Duration) {
        let heard = async { while self.0.recv().await.is_ok_and(|event| !matches!(event, Event::Ended(_))) {} };
        tokio::time::timeout(patience, heard).await.ok();
    }

    /// Returns when `event` has or may have happened, and at the latest after `patience`.
    pub async fn wait_for(&mut self, event: Event, patience: Duration) {
        let heard = async { while self.0.recv().await.is_ok_and(|other| other != event) {} };
        tokio::time::timeout(patience, heard).await.ok();
    }
}
