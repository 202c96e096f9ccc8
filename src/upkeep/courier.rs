//! Sends the callbacks that are due, and decides when to try a failed one again.

use std::time::Duration;

use tokio::task::JoinSet;

use super::sender::Sender;
use crate::blocking::blocking;
use crate::formats::JobEnded;
use crate::store::{Delivery, Receipt, Store, StoreError};

/// How often to look for callbacks whose pause or lease has ended.
const POLL: Duration = Duration::from_millis(500);
/// So many receivers may be slow before others have to wait.
const AT_A_TIME: usize = 32;
/// What a lease allows beyond the receiver's time, for reading the job and recording the outcome.
const LEASE_MARGIN: Duration = Duration::from_secs(5);
const LONGEST_PAUSE_SECONDS: f64 = 3600.0;

#[derive(Clone)]
pub struct Courier {
    pub store: Store,
    pub sender: Sender,
    pub max_attempts: u16,
}

impl Courier {
    /// Runs until it is dropped. What it was sending then is sent again when its lease ends.
    pub async fn run(self) {
        let mut sending = JoinSet::new();
        let mut events = self.store.listen();
        loop {
            match self.store.unless_down(self.store.claim_callback(self.sender.timeout + LEASE_MARGIN)).await {
                Ok(Some(delivery)) => drop(sending.spawn(self.clone().attempt(delivery))),
                Ok(None) => events.wait_for_an_end(POLL).await,
                Err(error) => {
                    tracing::warn!(%error, "cannot look for callbacks");
                    tokio::time::sleep(LEASE_MARGIN).await;
                }
            }
            while sending.try_join_next().is_some() {}
            if sending.len() == AT_A_TIME {
                sending.join_next().await;
            }
        }
    }

    #[tracing::instrument(name = "callback", skip_all, fields(
        job = delivery.body.is_none().then(|| tracing::field::display(delivery.id)),
        id = %delivery.id,
        attempt = delivery.attempt,
    ))]
    async fn attempt(self, delivery: Delivery) {
        if let Err(error) = self.send_and_record(&delivery).await {
            tracing::warn!(%error, "the store failed; the callback is sent again when its lease ends");
        }
    }

    async fn send_and_record(&self, delivery: &Delivery) -> Result<(), StoreError> {
        // A job that was deleted meanwhile took its callback along.
        let Some(body) = self.body_of(delivery).await? else { return Ok(()) };
        let receipt = match self.sender.send(&delivery.url, delivery.id, body).await {
            Ok(()) => {
                tracing::info!("delivered");
                Receipt::Delivered
            }
            Err(error) if error.is_final() || delivery.attempt >= self.max_attempts.into() => {
                tracing::warn!(%error, "given up");
                Receipt::GivenUp { error: error.to_string() }
            }
            Err(error) => {
                tracing::info!(%error, "to be sent again");
                // The jitter spreads out the callbacks that piled up while a receiver was down.
                let pause =
                    pause_after(delivery.attempt).max(error.asked_pause()).mul_f64(rand::random_range(1.0..1.1));
                Receipt::Retry { error: error.to_string(), pause }
            }
        };
        self.store.unless_down(self.store.record_delivery(delivery, &receipt)).await
    }

    async fn body_of(&self, delivery: &Delivery) -> Result<Option<String>, StoreError> {
        if delivery.body.is_some() {
            return Ok(delivery.body.clone());
        }
        let message = self.store.unless_down(self.store.job(delivery.id)).await?.and_then(JobEnded::of);
        Ok(blocking(move || message.as_ref().map(serde_json::to_string).transpose()).await?)
    }
}

fn pause_after(attempt: i64) -> Duration {
    Duration::from_secs_f64(((attempt - 1) as f64).exp2().min(LONGEST_PAUSE_SECONDS))
}

#[cfg(test)]
mod tests {
    #[test]
    fn pauses_double_from_a_second_to_an_hour() {
        let pauses = [1, 2, 3, 12, 13, 65_535].map(|attempt| super::pause_after(attempt).as_secs());
        assert_eq!(pauses, [1, 2, 4, 2048, 3600, 3600]);
    }
}
