//! `POST /v1/jobs`

use std::time::Duration;

use axum::extract::{FromRequestParts, State};
use axum::http::request::Parts;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::jobs::answer_when_ended;
use crate::app::App;
use crate::formats::{Fault, Faults, JobDocument, SolveRequestSchema};
use crate::http::{Context, JsonBody, Problem, Result, large_json};
use crate::store::Admission;

const LONGEST_KEY: usize = 255;
/// A job's default time limit, after which a place is likely to be free.
const RETRY_AFTER_SECONDS: &str = "10";

pub fn routes() -> OpenApiRouter<Context> {
    OpenApiRouter::new().routes(routes!(create_job))
}

pub struct IdempotencyKey(pub Option<String>);

impl<S: Sync> FromRequestParts<S> for IdempotencyKey {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        let fits = |key: &str| (1..=LONGEST_KEY).contains(&key.len()) && !key.contains('\t');
        let keys: Vec<_> = parts.headers.get_all("idempotency-key").iter().map(|key| key.to_str()).collect();
        match keys[..] {
            [] => Ok(Self(None)),
            [Ok(key)] if fits(key) => Ok(Self(Some(key.to_owned()))),
            _ => Err(Problem::bad_request(format!(
                "Send one Idempotency-Key of 1 to {LONGEST_KEY} printable ASCII characters, such as a UUID."
            ))),
        }
    }
}

/// Submit a job
///
/// The request is checked in full and stored before the answer, so an accepted job survives a crash.
#[utoipa::path(post, path = "/v1/jobs", tag = "jobs", request_body = SolveRequestSchema,
    params((
        "Idempotency-Key" = Option<String>, Header, nullable = false, min_length = 1, max_length = 255,
        pattern = "^[ -~]+$",
        description = "Makes a retry safe: the same key and body give the same job, for as long as that job is stored.",
    )),
    responses(
        (
            status = 202,
            description = "The job: newly queued, or as it stands if the key is known.",
            body = JobDocument,
            headers(
                ("Location" = String, description = "The job's path."),
                ("Idempotent-Replayed" = bool, description = "Whether an earlier request made the job."),
            ),
        ),
        (
            status = 422,
            description = "The request is invalid, or its key came with another body before; `errors` lists \
                           every fault.",
        ),
        (status = 429, description = "The queue is full, and nothing was stored.", headers(
            ("Retry-After" = u32, description = "Seconds to wait before the next try."),
        )),
    ),
)]
async fn create_job(
    State(app): State<App>,
    IdempotencyKey(key): IdempotencyKey,
    JsonBody(body): JsonBody,
) -> Result<Response> {
    answer_admission(&app, app.submit(key, body).await?).await
}

pub async fn answer_admission(app: &App, admission: Admission) -> Result<Response> {
    let (id, is_repeat, job) = match admission {
        Admission::Queued(job) => (job.id, "false", large_json(job).await),
        Admission::Repeated(id) => (id, "true", answer_when_ended(app, id, Duration::ZERO).await?),
        Admission::KeyTaken(id) => {
            let detail =
                format!("this Idempotency-Key made job {id} from another body; use a new key for a new request");
            return Err(Faults(vec![Fault { pointer: String::new(), code: "key_reused".into(), detail }]).into());
        }
        Admission::QueueFull => {
            let most = app.rules.max_queued;
            let detail = format!("The queue is full: the server's --max-queued is {most}. Send the job again later.");
            let problem = Problem::queue_full(detail);
            return Ok(([(header::RETRY_AFTER, RETRY_AFTER_SECONDS)], problem).into_response());
        }
    };
    let location = [(header::LOCATION, format!("/v1/jobs/{id}"))];
    Ok((StatusCode::ACCEPTED, location, [("idempotent-replayed", is_repeat)], job).into_response())
}
