//! Stored results, found by threshold.

use std::ops::RangeInclusive;

use sqlx::QueryBuilder;
use uuid::Uuid;

use super::columns::{from_large_json, plan_from_json, plan_to_json, to_json};
use super::database::{Store, Transaction, in_transaction, on_pool};
use super::error::Result;
use super::instances::NewInstance;
use super::shops::Release;
use crate::blocking::blocking;
use crate::formats::{ResultDocument, ResultSummary};
use crate::model::{Instance, Plan};

/// A result, encoded for storage.
pub struct NewResult {
    id: Uuid,
    sort_key: f64,
    job_id: Option<Uuid>,
    instance_id: Uuid,
    measure: String,
    summary: String,
    plan: String,
    document: String,
    pub(super) release: Release,
}

#[derive(Debug, Default)]
pub struct ResultFilter {
    pub instance_id: Option<Uuid>,
    pub job_id: Option<Uuid>,
    pub shop_id: Option<Uuid>,
    pub measure: Option<String>,
    /// Finite, and so never met by a result without a threshold.
    pub thresholds: Option<RangeInclusive<f64>>,
}

/// Results are listed by this number and then by id. Those without a threshold come last.
pub fn sort_key(summary: &ResultSummary) -> f64 {
    summary.solution.threshold.unwrap_or(f64::INFINITY)
}

impl NewResult {
    pub fn encode(result: &ResultDocument, instance: &Instance) -> Self {
        let summary = result.summary();
        Self {
            id: summary.id,
            sort_key: sort_key(&summary),
            job_id: summary.job_id,
            instance_id: summary.instance_id,
            measure: summary.model.measure().to_owned(),
            summary: to_json(&summary),
            plan: plan_to_json(&result.details.plan(instance)),
            document: to_json(result),
            release: Release::of(result, instance),
        }
    }

    pub(super) async fn insert(&self, transaction: &mut Transaction) -> Result<()> {
        const SUMMARY: &str = "INSERT INTO results (id, job_id, instance_id, measure, threshold, summary, shop_id) \
                               VALUES ($1, $2, $3, $4, $5, $6, (SELECT shop_id FROM jobs WHERE id = $2))";
        const DETAILS: &str = "INSERT INTO result_details (result_id, plan, document) VALUES ($1, $2, $3)";
        in_transaction!(transaction, |db| {
            let owned = sqlx::query(SUMMARY).bind(self.id).bind(self.job_id).bind(self.instance_id);
            owned.bind(&self.measure).bind(self.sort_key).bind(&self.summary).execute(&mut *db).await?;
            sqlx::query(DETAILS).bind(self.id).bind(&self.plan).bind(&self.document).execute(db).await?;
        });
        Ok(())
    }
}

impl Store {
    pub async fn add_evaluation(&self, instance: &NewInstance, result: &NewResult) -> Result<()> {
        let mut transaction = self.begin().await?;
        instance.insert(&mut transaction).await?;
        result.insert(&mut transaction).await?;
        transaction.commit().await
    }

    pub async fn result(&self, id: Uuid) -> Result<Option<ResultDocument>> {
        const SQL: &str = "SELECT document FROM result_details WHERE result_id = $1";
        from_large_json(on_pool!(self.reader, |db| sqlx::query_scalar(SQL).bind(id).fetch_optional(db).await)?).await
    }

    /// By rising threshold and then from old to new, beginning after the given [`sort_key`] and id.
    pub async fn results(
        &self,
        filter: &ResultFilter,
        after: Option<(f64, Uuid)>,
        limit: u32,
    ) -> Result<Vec<ResultSummary>> {
        let texts: Vec<String> = on_pool!(self.reader, |db| {
            let mut sql = QueryBuilder::new("SELECT summary FROM results WHERE TRUE");
            if let Some(id) = filter.instance_id {
                sql.push(" AND instance_id = ").push_bind(id);
            }
            if let Some(id) = filter.job_id {
                sql.push(" AND job_id = ").push_bind(id);
            }
            if let Some(id) = filter.shop_id {
                sql.push(" AND shop_id = ").push_bind(id);
            }
            if let Some(measure) = &filter.measure {
                // The expression keeps SQLite from preferring the measure's index to a narrower one.
                let has_narrower = filter.instance_id.or(filter.job_id).or(filter.shop_id).is_some();
                sql.push(if has_narrower { " AND measure || '' = " } else { " AND measure = " }).push_bind(measure);
            }
            if let Some(range) = &filter.thresholds {
                sql.push(" AND threshold BETWEEN ").push_bind(range.start()).push(" AND ").push_bind(range.end());
            }
            if let Some((sort_key, id)) = after {
                sql.push(" AND (threshold, id) > (").push_bind(sort_key).push(", ").push_bind(id).push(")");
            }
            sql.push(" ORDER BY threshold, id LIMIT ").push_bind(i64::from(limit));
            sql.build_query_scalar().fetch_all(db).await
        })?;
        Ok(texts.iter().map(|text| serde_json::from_str(text)).collect::<serde_json::Result<_>>()?)
    }

    pub async fn newest_result(&self, instance_id: Uuid) -> Result<Option<ResultSummary>> {
        // Ids rise with time. The inner query reads only the instance's part of one index.
        const SQL: &str = "WITH own AS MATERIALIZED (SELECT id FROM results WHERE instance_id = $1)
            SELECT summary FROM results WHERE id = (SELECT id FROM own ORDER BY id DESC LIMIT 1)";
        let text: Option<String> =
            on_pool!(self.reader, |db| sqlx::query_scalar(SQL).bind(instance_id).fetch_optional(db).await)?;
        Ok(text.map(|text| serde_json::from_str(&text)).transpose()?)
    }

    /// The id and the plan of each of the instance's results.
    pub async fn plans(&self, instance_id: Uuid) -> Result<Vec<(Uuid, Plan)>> {
        const SQL: &str = "SELECT id, plan FROM results JOIN result_details ON result_id = id WHERE instance_id = $1";
        let rows: Vec<(Uuid, String)> =
            on_pool!(self.reader, |db| sqlx::query_as(SQL).bind(instance_id).fetch_all(db).await)?;
        blocking(|| rows.into_iter().map(|(id, text)| Ok((id, plan_from_json(&text)?))).collect()).await
    }
}
