//! Looks after the shops in the background: it closes complete jobs, replans, and reports late promises.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::forecast::{Depth, ShopView};
use super::working_set::WorkingSet;
use crate::app::App;
use crate::app::error::{AppError, Result};
use crate::blocking::blocking;
use crate::formats::{LateJob, PlanRequest, ShopClock};
use crate::model::DEFAULT_CONFIDENCE;
use crate::store::{Turn, TurnEnd};

/// After this time another process takes a shop over. A turn of a very large shop takes a few seconds.
const LEASE: Duration = Duration::from_secs(15);
const POLL: Duration = Duration::from_millis(250);
/// A busy shop pauses for this many times as long as its turn took, so that it gets at most a fifth of a core.
const PAUSE_FACTOR: u32 = 4;
const SHORTEST_PAUSE: Duration = Duration::from_millis(500);
const LONGEST_PAUSE: Duration = Duration::from_secs(10);
/// By the wall clock, promises slip while nothing is booked, so they are checked this often.
const PROMISE_CHECK: Duration = Duration::from_secs(60);

impl App {
    /// Runs until it is dropped.
    pub async fn keep_shops(self) {
        loop {
            match self.store.unless_down(self.store.claim_turn(LEASE)).await {
                // A task of its own keeps a panic to this turn.
                Ok(Some(turn)) => drop(tokio::spawn(self.clone().take_turn(turn)).await),
                Ok(None) => tokio::time::sleep(POLL).await,
                Err(error) => {
                    error.log("cannot look after the shops");
                    tokio::time::sleep(SHORTEST_PAUSE).await;
                }
            }
        }
    }

    #[tracing::instrument(name = "shop", skip_all, fields(id = %turn.shop_id))]
    async fn take_turn(self, turn: Turn) {
        match self.store.unless_down(async { Ok(self.look_after(&turn).await) }).await {
            Ok(Ok(()) | Err(AppError::NoSuch(..))) => {}
            Ok(Err(AppError::Store(error))) | Err(error) => error.log("its upkeep is tried again when its lease ends"),
            Ok(Err(error)) => tracing::warn!(%error, "its upkeep has failed"),
        }
    }

    async fn look_after(&self, turn: &Turn) -> Result<()> {
        let (started, set) = (Instant::now(), self.working_set(turn.shop_id).await?);
        let (shop, now, own) = (&set.shop, set.shop.now(), set.clone());
        let (settlement, has_work) = blocking(move || {
            let floor = own.floor(now);
            (floor.settlement(own.shop.timescale().origin()), floor.has_work())
        })
        .await;
        if turn.wants_replan {
            self.replan(turn, &set, has_work).await?;
        }
        if !settlement.is_empty() {
            self.store.settle(shop, &settlement).await?;
        }
        let is_watched = shop.settings().callback_url.is_some() && shop.released_result_id.is_some();
        if is_watched {
            self.report_late_promises(&set).await?;
        }
        let unit = shop.timescale().unit().filter(|_| shop.settings().clock == ShopClock::Wall);
        let triggers = shop.settings().automatic().on_events;
        let next_trigger = set
            .events()
            .filter(|event| event.at > now && triggers.contains(&event.kind))
            .map(|event| event.at)
            .reduce(f64::min);
        let end = TurnEnd {
            version: shop.version,
            pause: (PAUSE_FACTOR * started.elapsed()).clamp(SHORTEST_PAUSE, LONGEST_PAUSE),
            look_in: unit.filter(|_| is_watched && has_work).map(|_| PROMISE_CHECK),
            replan_in: unit
                .zip(next_trigger)
                .map(|(unit, at)| Duration::from_secs_f64(((at - now) * unit).min(f64::from(u32::MAX)))),
        };
        Ok(self.store.end_turn(turn, &end).await?)
    }

    async fn replan(&self, turn: &Turn, set: &Arc<WorkingSet>, has_work: bool) -> Result<()> {
        let request = PlanRequest { releases: set.shop.settings().automatic().releases, ..PlanRequest::default() };
        let mut job = None;
        if has_work {
            match self.new_job(set.clone(), request).await {
                Ok(new) => job = Some(new),
                Err(AppError::Store(error)) => return Err(error.into()),
                Err(error) => tracing::error!(%error, "cannot replan by itself"),
            }
        }
        Ok(self.store.start_automatic_job(turn, &set.shop, job.as_ref(), self.rules.max_queued).await?)
    }

    /// A job is reported once. It can be reported again after half of the risk that its promise allows has gone, so
    /// that one on the edge does not ring with every booking.
    async fn report_late_promises(&self, set: &Arc<WorkingSet>) -> Result<()> {
        let known: HashSet<_> = self.store.late_jobs(set.shop.id).await?.into_iter().collect();
        let ShopView { instance: Some(instance), released: Some(released), forecast: Some(forecast), .. } =
            self.view_of(set.clone(), Depth::Promises, Vec::new()).await?
        else {
            return Ok(());
        };
        let confidence = released.head.model.confidence.unwrap_or(DEFAULT_CONFIDENCE);
        let (mut late, mut new) = (Vec::new(), Vec::new());
        for (promise, job) in forecast.jobs.into_iter().zip(&instance.jobs).filter(|own| !own.1.operations.is_empty()) {
            let Some((due, on_time)) = job.due.zip(promise.on_time_probability) else { continue };
            if known.contains(&job.id) {
                late.extend((on_time < f64::midpoint(confidence, 1.0)).then_some(promise.id));
            } else if promise.promised_completion > due && on_time < confidence {
                late.push(job.id.clone());
                new.push(LateJob { promise, due, due_at: instance.date_of(due) });
            }
        }
        if !new.is_empty() || late.len() != known.len() {
            self.store.note_late_jobs(&set.shop, &late, new).await?;
        }
        Ok(())
    }
}
