//! What the tests of the store and of the workers share.

use std::time::Duration;

use serde_json::{Value, json};
use uuid::Uuid;

use crate::database::Database;
use crate::formats::{Linked, SolveRequest};
use crate::model::Plan;
use crate::solve::Improvement;
use crate::store::admission::Admission;
use crate::store::database::Store;
use crate::store::error::Result;
use crate::store::jobs::NewJob;
use crate::store::queue::{Assignment, Reach};

pub const LEASE: Duration = Duration::from_secs(600);

impl Store {
    pub async fn claim(&self, lease: Duration) -> Result<Option<Assignment>> {
        self.claim_within(Reach { lapsed: true, only_cancelled: false }, lease).await
    }
}

pub fn with_store(database: Database, test: impl AsyncFnOnce(Store)) {
    tokio::runtime::Runtime::new().unwrap().block_on(async { test(Store::open(&database.url).await.unwrap()).await });
}

/// Three jobs on two machines, with `fields` added to the request.
pub fn request(mut fields: Value) -> (Value, SolveRequest) {
    let jobs = json!([{"duration": [2, 4]}, {"duration": [3, 1]}, {"duration": 4}]);
    fields["instance"] = json!({"shop": "parallel", "machines": 2, "jobs": jobs});
    let request = SolveRequest::read(&fields, &Linked::default()).unwrap();
    (fields, request)
}

pub async fn queue(store: &Store, fields: Value) -> Uuid {
    let (document, request) = request(fields);
    add(store, &NewJob::encode(&document, &request)).await
}

pub async fn add(store: &Store, job: &NewJob) -> Uuid {
    match store.add_job(job, None, u32::MAX).await.unwrap() {
        Admission::Queued(job) => job.id,
        other => panic!("{other:?}"),
    }
}

/// With a plan for [`request`]'s instance that has the job `alone` on the second machine.
pub fn improvement(stage: &'static str, value: f64, alone: usize) -> Improvement {
    let plan = Plan::from_assignments(2, (0..3).map(|job| (job, usize::from(job == alone))));
    Improvement { stage, elapsed_seconds: 0.5, threshold: None, value, plan }
}
