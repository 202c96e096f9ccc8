//! What other Rust programs may call. It speaks the service's JSON, so it is as stable as the routes are.

use serde_json::{Value, json};

use crate::formats::{Faults, Linked, Malformed, SolveRequest, parse_json};
use crate::local;
use crate::solve::Cancel;

/// A valid request to find a schedule.
#[derive(Clone, Debug)]
pub struct Request(SolveRequest);

/// Why a request was refused.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// It is not JSON.
    #[error(transparent)]
    Malformed(#[from] Malformed),
    /// It is JSON, but no valid request.
    #[error(transparent)]
    Invalid(#[from] Faults),
}

impl Request {
    /// Reads what `POST /v1/jobs` takes, but for `instance_id`, `start_from`, `previous_result` and `callback_url`,
    /// which need the service.
    pub fn from_json(json: impl AsRef<[u8]>) -> Result<Self, Error> {
        Ok(Self(SolveRequest::read(&parse_json(json.as_ref())?, &Linked::default())?))
    }

    /// Blocks until the budget is spent or a plan is proven optimal. Answers what `GET /v1/jobs/{id}` would.
    pub fn solve(&self) -> Value {
        json!(local::solve(&self.0, &Cancel::default(), &|_| {}))
    }
}
