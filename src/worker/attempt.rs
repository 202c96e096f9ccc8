//! One claim, from its start until the job has ended, is handed back or is lost.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use tokio::sync::oneshot;
use tokio_util::sync::CancellationToken;

use super::journal::Journal;
use super::task::{Solver, Task};
use crate::formats::Progress;
use crate::solve::{Cancel, Improvement};
use crate::store::{Assignment, Claim, Ending, Event, MOST_ATTEMPTS, Standing, Store, StoreError};

/// How often progress and history are written, the lease is renewed, and the cancel flag is read.
const HEARTBEAT: Duration = Duration::from_millis(250);
const RETRY: Duration = Duration::from_millis(250);
/// A call is given up after this many time-outs. At a second each, that outlasts a lock of five minutes.
const MOST_TIME_OUTS: u32 = 240;

pub struct Attempt {
    store: Store,
    lease: Duration,
    claim: Claim,
    is_exhausted: bool,
    cancel: Cancel,
    started: Instant,
    /// Under earlier claims.
    spent: Duration,
    progress: Option<Progress>,
    /// The threshold that `progress` speaks of: a frontier's lowest.
    threshold: Option<f64>,
    journal: Arc<Mutex<Journal>>,
    /// Taken from the journal, and kept until a write succeeds.
    unwritten: Vec<Improvement>,
}

impl Attempt {
    pub fn new(store: Store, lease: Duration, assignment: Assignment) -> Self {
        let Assignment { claim, cancel_requested, is_exhausted, progress } = assignment;
        let cancel = Cancel::default();
        if cancel_requested {
            cancel.cancel();
        }
        let spent = Duration::from_secs_f64(progress.as_ref().map_or(0.0, |progress| progress.elapsed_seconds));
        let (started, journal, unwritten) = (Instant::now(), Arc::default(), Vec::new());
        Self {
            store,
            lease,
            claim,
            is_exhausted,
            cancel,
            started,
            spent,
            progress,
            threshold: None,
            journal,
            unwritten,
        }
    }

    #[tracing::instrument(name = "job", skip_all, fields(id = %self.claim.job_id, attempt = self.claim.attempt))]
    pub async fn run(mut self, solver: Solver, stopping: CancellationToken) {
        tracing::info!("started");
        let mut outcome = self.solve_and_store(solver, &stopping).await;
        if let Err(error) = &outcome {
            outcome = self.finish(Ending::failed(format!("The database refused the job's data: {error}"))).await;
        }
        if let Err(error) = outcome {
            tracing::error!(%error, "given up; the job starts again when its lease ends");
        }
    }

    async fn solve_and_store(&mut self, solver: Solver, stopping: &CancellationToken) -> Result<(), StoreError> {
        if self.is_exhausted {
            let reason = format!(
                "The job was started {MOST_ATTEMPTS} times, and each time its worker died or stopped answering. \
                 Check the workers' logs and memory limits, then submit it again."
            );
            return self.finish(Ending::failed(reason)).await;
        }
        let (store, job_id) = (&self.store, self.claim.job_id);
        let mut events = store.listen();
        let Some(request) = self.persist(|| store.request(job_id)).await? else { return Ok(()) };
        let best_plan = if self.claim.number > 1 { self.persist(|| store.best_plan(job_id)).await? } else { None };
        let mut solving = self.spawn(Task { job_id, request, best_plan, spent: self.spent }, solver);
        loop {
            tokio::select! {
                biased;
                ending = &mut solving => {
                    let ending = ending.unwrap_or_else(|_| Ending::failed("No thread could be started.".into()));
                    return self.finish(ending).await;
                }
                // A cancelled job is about to end here anyway.
                () = stopping.cancelled(), if !self.cancel.is_cancelled() => return self.hand_back().await,
                () = events.wait_for(Event::CancelRequested(job_id), HEARTBEAT) => {}
            }
            match self.heartbeat().await {
                Ok(Standing::Held) => {}
                Ok(Standing::CancelRequested) => self.cancel.cancel(),
                Ok(Standing::Lost) => break,
                Err(error) => error.log("cannot renew the lease; solving on"),
            }
        }
        tracing::warn!("taken over by another worker");
        Ok(())
    }

    /// On a thread of its own, which unlike one of the runtime's does not hold up the end of the process.
    fn spawn(&self, task: Task, solver: Solver) -> oneshot::Receiver<Ending> {
        let (sender, receiver) = oneshot::channel();
        let (cancel, journal, spent) = (self.cancel.clone(), Arc::clone(&self.journal), self.spent.as_secs_f64());
        let note = move |mut found: Improvement| {
            found.elapsed_seconds += spent;
            journal.lock().unwrap_or_else(PoisonError::into_inner).note(found);
        };
        let solve = move || {
            let ending = catch_unwind(AssertUnwindSafe(|| task.solve(solver, &cancel, &note)));
            sender.send(ending.unwrap_or_else(|panic| Ending::failed(describe(&*panic)))).ok();
        };
        if let Err(error) = std::thread::Builder::new().name("job".into()).spawn(solve) {
            tracing::error!(%error, "cannot start a thread");
        }
        receiver
    }

    async fn heartbeat(&mut self) -> Result<Standing, StoreError> {
        self.catch_up();
        let renewal = self.store.heartbeat(self.claim, self.lease, self.progress.as_ref(), &self.unwritten);
        let standing = self.store.unless_down(renewal).await?;
        self.unwritten.clear();
        Ok(standing)
    }

    /// Does not wait for the search to stop, since the journal has its best plan already.
    async fn hand_back(&mut self) -> Result<(), StoreError> {
        self.catch_up();
        self.cancel.cancel();
        if self.persist(|| self.store.hand_back(self.claim, self.progress.as_ref(), &self.unwritten)).await? {
            tracing::info!("handed back");
        }
        Ok(())
    }

    async fn finish(&mut self, ending: Ending) -> Result<(), StoreError> {
        self.catch_up();
        if let Some(progress) = &mut self.progress
            && ending.error.is_none()
        {
            progress.stage = "done".into();
        }
        let stored =
            self.persist(|| self.store.finish(self.claim, &ending, self.progress.as_ref(), &self.unwritten)).await?;
        match (stored, ending.error) {
            (false, _) => tracing::warn!("ended or taken over already"),
            (true, Some(error)) => tracing::error!(error, "failed"),
            (true, None) => tracing::info!(status = ?ending.status, results = ending.results.len(), "ended"),
        }
        Ok(())
    }

    /// Repeats `call` for as long as the database is out.
    async fn persist<T, F>(&self, call: impl Fn() -> F) -> Result<T, StoreError>
    where
        F: Future<Output = Result<T, StoreError>>,
    {
        let mut time_outs = 0;
        loop {
            match self.store.unless_down(call()).await {
                Err(error) if error.is_time_out() && time_outs == MOST_TIME_OUTS => return Err(error),
                Err(error) if error.is_outage() => {
                    time_outs += u32::from(error.is_time_out());
                    error.log("waiting for the database");
                }
                other => return other,
            }
            tokio::time::sleep(RETRY).await;
        }
    }

    /// Brings `progress` and `unwritten` up to date with the search.
    fn catch_up(&mut self) {
        let news = self.journal.lock().unwrap_or_else(PoisonError::into_inner).take();
        for found in &news {
            if found.threshold.zip(self.threshold).is_none_or(|(new, lowest)| new <= lowest) {
                self.threshold = found.threshold;
                let (stage, best_value) = (found.stage.to_owned(), Some(found.value));
                self.progress = Some(Progress { stage, best_value, elapsed_seconds: 0.0 });
            }
        }
        if let Some(progress) = &mut self.progress {
            progress.elapsed_seconds = (self.spent + self.started.elapsed()).as_secs_f64();
        }
        self.unwritten.extend(news);
    }
}

impl Drop for Attempt {
    /// No search outlives the attempt that would store its results.
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}

fn describe(panic: &(dyn Any + Send)) -> String {
    let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    format!("The solver stopped on a bug of its own: {}", message.unwrap_or("no message"))
}
