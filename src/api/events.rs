//! `/v1/jobs/{id}/events`

use std::time::Duration;

use axum::extract::State;
use axum::response::IntoResponse;
use axum::response::sse::{self, KeepAlive, Sse};
use futures_util::stream::{self, StreamExt};
use serde::Serialize;
use utoipa::openapi::{ObjectBuilder, OneOfBuilder, Ref, RefOr, Schema, Type};
use utoipa::{PartialSchema, ToSchema};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;
use uuid::Uuid;

use crate::app::App;
use crate::formats::{JobDocument, JobStatus, Progress};
use crate::http::{Context, Path, Problem, Result};
use crate::store::{Event, Listener, Store};

/// As often as a worker writes its progress.
const POLL: Duration = Duration::from_millis(250);
/// Keeps nginx from holding events back.
const UNBUFFERED: (&str, &str) = ("x-accel-buffering", "no");

pub fn routes() -> OpenApiRouter<Context> {
    OpenApiRouter::new().routes(routes!(follow_job))
}

#[derive(PartialEq, Serialize, ToSchema)]
#[schema(as = JobUpdate)]
struct Update {
    id: Uuid,
    status: JobStatus,
    attempts: u32,
    progress: Option<Progress>,
}

/// One event of the stream, for OpenAPI.
struct JobEvent;

impl PartialSchema for JobEvent {
    fn schema() -> RefOr<Schema> {
        let kinds = [("progress", Update::name()), ("end", JobDocument::name())].map(|(name, data)| {
            let text = || ObjectBuilder::new().schema_type(Type::String);
            let data = text().content_media_type("application/json").content_schema(Some(Ref::from_schema_name(data)));
            let event = ObjectBuilder::new().property("event", text().enum_values(Some([name]))).required("event");
            event.property("data", data).required("data")
        });
        kinds.into_iter().fold(OneOfBuilder::new(), OneOfBuilder::item).into()
    }
}

impl ToSchema for JobEvent {
    fn schemas(schemas: &mut Vec<(String, RefOr<Schema>)>) {
        schemas.push((Update::name().into(), Update::schema()));
    }
}

struct Follower {
    store: Store,
    events: Listener,
    /// As the last event told it.
    job: JobDocument,
}

/// Follow a job
///
/// Server-sent events, each with JSON as its data. `progress` has the job's `id`, `status`, `attempts` and `progress`,
/// and comes at once and then on each change. `end` has the job as a list shows it, and closes the stream.
/// If the stream closes without `end`, connect again.
#[utoipa::path(get, path = "/v1/jobs/{id}/events", tag = "jobs", params(("id" = Uuid, Path)), responses(
    (status = 200, description = "The events.", content_type = "text/event-stream", body = JobEvent),
    (status = 404, description = "No such job."),
))]
async fn follow_job(State(app): State<App>, Path(id): Path<Uuid>) -> Result<impl IntoResponse> {
    let events = app.store.listen();
    let job = app.store.job(id).await?.ok_or_else(|| Problem::no_such("job", id))?;
    let first = event(&job);
    let later = stream::unfold(Follower { store: app.store, events, job }, async |mut follower| {
        follower.job = follower.next_change().await?;
        Some((event(&follower.job), follower))
    });
    let all = stream::iter([first]).chain(later.take_until(app.stopping.cancelled_owned()));
    Ok(([UNBUFFERED], Sse::new(all).keep_alive(KeepAlive::default())))
}

impl Follower {
    /// Waits through an outage. `None` if nothing can follow.
    async fn next_change(&mut self) -> Option<JobDocument> {
        while self.job.finished_at.is_none() {
            self.events.wait_for(Event::Ended(self.job.id), POLL).await;
            match self.store.unless_down(self.store.job(self.job.id)).await {
                Ok(Some(job)) if Update::of(&job) == Update::of(&self.job) => {}
                Ok(changed) => return changed,
                Err(error) if error.is_outage() => {}
                Err(error) => {
                    tracing::error!(%error, "the store failed");
                    break;
                }
            }
        }
        None
    }
}

impl Update {
    fn of(job: &JobDocument) -> Self {
        Self { id: job.id, status: job.status, attempts: job.attempts, progress: job.progress.clone() }
    }
}

fn event(job: &JobDocument) -> std::result::Result<sse::Event, axum::Error> {
    match job.finished_at {
        Some(_) => sse::Event::default().event("end").json_data(job),
        None => sse::Event::default().event("progress").json_data(Update::of(job)),
    }
}
