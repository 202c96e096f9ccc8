//! Lets jobs into the queue.

use serde_json::Value;

use super::App;
use super::error::Result;
use crate::blocking::blocking;
use crate::formats::{Linked, Links, SolveRequest, fingerprint};
use crate::store::{Admission, Idempotency, NewJob};

impl App {
    /// `key` is the caller's idempotency key.
    pub async fn submit(&self, key: Option<String>, request: Value) -> Result<Admission> {
        let (key, request) = match key {
            Some(key) => blocking(|| (Some(Idempotency { key, fingerprint: fingerprint(&request) }), request)).await,
            None => (None, request),
        };
        // This comes before the checks, so that a retry finds its job even if the result that it started from is gone.
        if let Some(admission) = self.store.foresee_admission(key.as_ref(), self.rules.max_queued).await? {
            return Ok(admission);
        }
        let linked = self.linked(&request).await?;
        let job =
            blocking(move || SolveRequest::read(&request, &linked).map(|read| NewJob::encode(&request, &read))).await?;
        Ok(self.store.add_job(&job, key.as_ref(), self.rules.max_queued).await?)
    }

    /// What a new request is read with: this server's rules, and the stored records that it names.
    pub async fn linked(&self, request: &Value) -> Result<Linked> {
        let (links, callback_hosts) = (Links::of(request), Some(self.rules.callback_hosts.clone()));
        let mut linked = Linked { callback_hosts, limits: Some(self.rules.limits), ..Linked::default() };
        if let Some(id) = links.instance_id {
            let (instance, warnings) = self.store.instance_with_warnings(id).await?.unzip();
            (linked.instance, linked.warnings) = (instance, warnings.unwrap_or_default());
        }
        if let Some(id) = links.start_from {
            linked.start_from = self.store.result(id).await?.map(|result| result.details.schedule);
        }
        Ok(linked)
    }
}
