//! The jobs as callers see them.

use serde_json::Value;
use sqlx::{FromRow, QueryBuilder};
use uuid::Uuid;

use super::callbacks::CallbackColumns;
use super::columns::{Json, moment, plan_from_json, plan_to_json, status_name, to_json};
use super::database::{Store, Transaction, in_transaction, on_pool};
use super::error::{Result, StoreError};
use super::events::Event;
use super::instances::NewInstance;
use super::results::ResultFilter;
use super::shops::ShopJob;
use crate::formats::{Faults, JobDocument, JobStatus, Linked, Progress, SolveRequest};
use crate::model::Plan;

macro_rules! job_columns {
    () => {
        "id, instance_id, status, attempts, created_at, started_at, finished_at, label, progress, warnings, error, meta,
        priority, callback_url, callback_status, callback_attempts, callback_due_at, callback_delivered_at,
        callback_error, shop_id"
    };
}

/// A valid request, encoded for storage.
pub struct NewJob {
    instance: NewInstance,
    label: String,
    priority: i32,
    meta: String,
    request: String,
    start_plan: Option<String>,
    callback_url: Option<String>,
    shop: Option<ShopJob>,
}

/// A caller's `Idempotency-Key`, and a hash of the body that came with it.
pub struct Idempotency {
    pub key: String,
    pub fingerprint: Uuid,
}

/// What was asked for, as it comes back from storage.
pub struct StoredRequest {
    request: Value,
    instance: Value,
    warnings: Vec<String>,
    start_plan: Option<Plan>,
}

#[derive(Debug, Default)]
pub struct JobFilter {
    pub status: Option<JobStatus>,
    pub instance_id: Option<Uuid>,
    pub shop_id: Option<Uuid>,
    pub label: Option<String>,
}

#[derive(FromRow)]
struct JobRow {
    id: Uuid,
    instance_id: Uuid,
    shop_id: Option<Uuid>,
    status: String,
    priority: i32,
    attempts: i64,
    created_at: i64,
    started_at: Option<i64>,
    finished_at: Option<i64>,
    label: Json<Option<String>>,
    progress: Json<Option<Progress>>,
    warnings: Json<Vec<String>>,
    error: Json<Option<String>>,
    meta: Json<Option<Value>>,
    #[sqlx(flatten)]
    callback: CallbackColumns,
}

impl NewJob {
    /// `request` is what was read from `document`.
    pub fn encode(document: &Value, request: &SolveRequest) -> Self {
        let instance = NewInstance::encode(&request.instance);
        let mut solver = document["solver"].clone();
        if let Some(fields) = solver.as_object_mut() {
            fields.remove("start_from");
        }
        // These may come from the limits of this server, which the worker does not know.
        solver["time_limit_seconds"] = request.settings.time_limit.map(|limit| limit.as_secs_f64().max(1e-9)).into();
        solver["frontier_points"] = request.settings.frontier_points.into();
        Self {
            request: to_json(&serde_json::json!({
                "instance_id": instance.id, "model": document["model"], "solver": solver, "replan": request.replan,
            })),
            label: to_json(&request.label),
            priority: request.priority,
            meta: to_json(&request.meta),
            start_plan: request.settings.start_from.as_ref().map(plan_to_json),
            callback_url: request.callback_url.as_ref().map(ToString::to_string),
            instance,
            shop: None,
        }
    }

    pub fn for_shop(self, shop: ShopJob) -> Self {
        Self { shop: Some(shop), ..self }
    }

    /// `None` if another job has the key. One that is being stored with it just now is waited for.
    pub(super) async fn insert(
        &self,
        transaction: &mut Transaction,
        key: Option<&Idempotency>,
    ) -> Result<Option<JobDocument>> {
        const SQL: &str = concat!(
            "INSERT INTO jobs (id, instance_id, label, meta, request, start_plan, idempotency_key, fingerprint,
                callback_url, callback_status, priority, shop_id, purpose, created_at)
            VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, (SELECT now FROM clock))
            ON CONFLICT (idempotency_key) WHERE idempotency_key IS NOT NULL DO NOTHING RETURNING ",
            job_columns!()
        );
        self.instance.insert(transaction).await?;
        if let Some(shop) = &self.shop {
            self.instance.note_warnings(transaction, &shop.warnings).await?;
        }
        let (shop_id, purpose) = self.shop.as_ref().map(|shop| (shop.shop_id, shop.purpose.name())).unzip();
        let row: Option<JobRow> = in_transaction!(transaction, |db| {
            let query = sqlx::query_as(SQL).bind(Uuid::now_v7()).bind(self.instance.id).bind(&self.label);
            let query = query.bind(&self.meta).bind(&self.request).bind(&self.start_plan);
            let query = query.bind(key.map(|key| &key.key)).bind(key.map(|key| key.fingerprint));
            let query = query.bind(&self.callback_url).bind(self.callback_url.as_ref().map(|_| "pending"));
            query.bind(self.priority).bind(shop_id).bind(purpose).fetch_optional(db).await
        })?;
        row.map(JobRow::into_document).transpose()
    }
}

impl StoredRequest {
    /// Takes long for a large instance.
    pub fn read(self) -> std::result::Result<SolveRequest, Faults> {
        let linked = Linked { instance: Some(self.instance), warnings: self.warnings, ..Linked::default() };
        let mut request = SolveRequest::read(&self.request, &linked)?;
        request.settings.start_from = self.start_plan;
        Ok(request)
    }
}

impl JobRow {
    fn into_document(self) -> Result<JobDocument> {
        Ok(JobDocument {
            id: self.id,
            status: serde_json::from_value(self.status.into())?,
            instance_id: self.instance_id,
            shop_id: self.shop_id,
            label: self.label.0,
            meta: self.meta.0,
            priority: self.priority,
            attempts: self.attempts as u32,
            created_at: moment(self.created_at),
            started_at: self.started_at.map(moment),
            finished_at: self.finished_at.map(moment),
            progress: self.progress.0,
            warnings: self.warnings.0,
            error: self.error.0,
            callback: self.callback.into_document()?,
            results: Vec::new(),
            result: None,
        })
    }
}

impl Store {
    /// The job with the summaries of its results, but without `result`.
    pub async fn job(&self, id: Uuid) -> Result<Option<JobDocument>> {
        const SQL: &str = concat!("SELECT ", job_columns!(), " FROM jobs WHERE id = $1");
        match on_pool!(self.reader, |db| sqlx::query_as(SQL).bind(id).fetch_optional(db).await)? {
            Some(row) => Ok(Some(self.with_summaries(row).await?)),
            None => Ok(None),
        }
    }

    /// Newest first, each as [`Self::job`] gives it.
    pub async fn jobs(&self, filter: &JobFilter, after: Option<Uuid>, limit: u32) -> Result<Vec<JobDocument>> {
        let rows: Vec<JobRow> = on_pool!(self.reader, |db| {
            let mut sql = QueryBuilder::new(concat!("SELECT ", job_columns!(), " FROM jobs WHERE id < "));
            sql.push_bind(after.unwrap_or(Uuid::max()));
            if let Some(status) = filter.status {
                sql.push(" AND status = ").push_bind(status_name(status));
            }
            if let Some(id) = filter.instance_id {
                sql.push(" AND instance_id = ").push_bind(id);
            }
            if let Some(id) = filter.shop_id {
                sql.push(" AND shop_id = ").push_bind(id);
            }
            if let Some(label) = &filter.label {
                sql.push(" AND label = ").push_bind(to_json(label));
            }
            sql.push(" ORDER BY id DESC LIMIT ").push_bind(i64::from(limit));
            sql.build_query_as().fetch_all(db).await
        })?;
        let mut jobs = Vec::with_capacity(rows.len());
        for row in rows {
            jobs.push(self.with_summaries(row).await?);
        }
        Ok(jobs)
    }

    async fn with_summaries(&self, row: JobRow) -> Result<JobDocument> {
        let mut job = row.into_document()?;
        if job.finished_at.is_some() {
            let own = ResultFilter { job_id: Some(job.id), ..ResultFilter::default() };
            job.results = self.results(&own, None, u32::MAX).await?;
        }
        Ok(job)
    }

    pub async fn request(&self, job_id: Uuid) -> Result<Option<StoredRequest>> {
        const SQL: &str = "SELECT instance_id, request, start_plan FROM jobs WHERE id = $1";
        let row: Option<(Uuid, Json<Value>, Option<String>)> =
            on_pool!(self.reader, |db| sqlx::query_as(SQL).bind(job_id).fetch_optional(db).await)?;
        let Some((instance_id, Json(request), start_plan)) = row else { return Ok(None) };
        let start_plan = start_plan.as_deref().map(plan_from_json).transpose()?;
        let instance = self.instance_with_warnings(instance_id).await?;
        Ok(instance.map(|(instance, warnings)| StoredRequest { request, instance, warnings, start_plan }))
    }

    /// Ends a job that never started here and now. A worker ends any other, with its best plan as the result.
    pub async fn cancel_job(&self, id: Uuid) -> Result<()> {
        const SQL: &str = "UPDATE jobs SET cancel_requested = TRUE,
                finished_at = CASE WHEN started_at IS NULL THEN (SELECT now FROM clock) END,
                status = CASE WHEN started_at IS NULL THEN 'cancelled' ELSE status END
            WHERE id = $1 AND finished_at IS NULL RETURNING finished_at IS NOT NULL";
        let ended: Vec<bool> = on_pool!(self.writer, |db| sqlx::query_scalar(SQL).bind(id).fetch_all(db).await)?;
        if let Some(&ended) = ended.first() {
            self.events.announce(if ended { Event::Ended(id) } else { Event::CancelRequested(id) });
        }
        Ok(())
    }

    /// Deletes it with its history and results, and returns whether it existed. A conflict until it has ended,
    /// and while a shop has released one of them.
    pub async fn delete_job(&self, id: Uuid) -> Result<bool> {
        const SQL: &str = "DELETE FROM jobs WHERE id = $1 AND finished_at IS NOT NULL";
        let deleted = on_pool!(self.writer, |db| sqlx::query(SQL).bind(id).execute(db).await?.rows_affected()) > 0;
        if !deleted && self.job(id).await?.is_some() {
            return Err(StoreError::InUse);
        }
        Ok(deleted)
    }
}
