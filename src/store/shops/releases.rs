//! The plan that a shop has released, and the promises that its releases have made.

use std::collections::{HashMap, HashSet};

use sqlx::QueryBuilder;
use uuid::Uuid;

use super::{Shop, messages, shop_columns};
use crate::floor::Timescale;
use crate::formats::{ResultDocument, ShopNews};
use crate::model::Instance;
use crate::store::columns::to_json;
use crate::store::database::{ROWS_AT_A_TIME, Store, Transaction, in_transaction, on_pool};
use crate::store::error::Result;

/// What ties a job to its shop.
pub struct ShopJob {
    pub shop_id: Uuid,
    pub purpose: Purpose,
    /// What was assumed in making its instance.
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Plan,
    /// A plan that is released when it succeeds.
    Release,
    WhatIf,
}

impl Purpose {
    pub(in crate::store) fn name(self) -> &'static str {
        ["plan", "release", "what_if"][self as usize]
    }
}

/// What a shop keeps of a result that it releases.
pub struct Release {
    result_id: Uuid,
    origin: f64,
    pins: String,
    /// Each job that is not complete, with the moment of its promise.
    promises: Vec<(String, f64)>,
}

impl Release {
    pub fn of(result: &ResultDocument, instance: &Instance) -> Self {
        let rows = result.details.schedule.iter().filter(|row| row.is_to_do());
        let (open, origin): (HashSet<_>, _) = (rows.map(|row| &row.job).collect(), Timescale::of(instance).origin());
        let jobs = result.details.jobs.iter().filter(|job| open.contains(&job.id));
        let pins =
            instance.operations.iter().filter_map(|own| Some((&instance.jobs[own.job].id, &own.id, own.pinned_at?)));
        Self {
            pins: to_json(&Vec::from_iter(pins)),
            result_id: result.head.id,
            origin,
            promises: jobs.map(|job| (job.id.clone(), origin + job.promised_completion)).collect(),
        }
    }

    /// The shop must be locked.
    async fn apply(&self, transaction: &mut Transaction, shop: Shop) -> Result<Shop> {
        const SQL: &str = concat!(
            "UPDATE shops SET released_result_id = $2, released_origin = $3, released_pins = $4, version = version + 1 WHERE id = $1 RETURNING ",
            shop_columns!()
        );
        if shop.released_result_id == Some(self.result_id) {
            return Ok(shop);
        }
        let shop: Shop = in_transaction!(&mut *transaction, |db| {
            for promises in self.promises.chunks(ROWS_AT_A_TIME) {
                let mut sql =
                    QueryBuilder::new("INSERT INTO shop_promises (shop_id, job, first_promise, last_promise) ");
                sql.push_values(promises, |mut row, (job, promise)| {
                    _ = row.push_bind(shop.id).push_bind(job).push_bind(promise).push_bind(promise)
                });
                sql.push(" ON CONFLICT (shop_id, job) DO UPDATE SET last_promise = excluded.last_promise");
                sql.build().execute(&mut *db).await?;
            }
            sqlx::query_as(SQL)
                .bind(shop.id)
                .bind(self.result_id)
                .bind(self.origin)
                .bind(&self.pins)
                .fetch_one(db)
                .await
        })?;
        messages::post(transaction, &shop, ShopNews::PlanReleased).await?;
        Ok(shop)
    }
}

/// For a job that has just succeeded. A plan does not replace one that was asked for later.
pub(in crate::store) async fn release_if_asked(
    transaction: &mut Transaction,
    job_id: Uuid,
    release: &Release,
) -> Result<()> {
    const SHOP: &str = "SELECT shop_id FROM jobs WHERE id = $1 AND purpose = 'release'";
    // Ids rise with time.
    const LATER: &str = "SELECT id FROM results WHERE id = $1 AND COALESCE(job_id, id) > $2";
    let shop_id =
        in_transaction!(&mut *transaction, |db| sqlx::query_scalar(SHOP).bind(job_id).fetch_optional(db).await)?;
    let Some(shop_id) = shop_id else { return Ok(()) };
    let Some(shop) = Shop::lock(transaction, shop_id).await? else { return Ok(()) };
    let later: Option<Uuid> = in_transaction!(&mut *transaction, |db| {
        sqlx::query_scalar(LATER).bind(shop.released_result_id).bind(job_id).fetch_optional(db).await
    })?;
    if later.is_none() {
        release.apply(transaction, shop).await?;
    }
    Ok(())
}

impl Store {
    /// Releases it if `is_wanted` holds for the shop's version. It gives the shop either way, and whether it held.
    pub async fn release(
        &self,
        shop_id: Uuid,
        release: &Release,
        is_wanted: impl Fn(i64) -> bool,
    ) -> Result<Option<(Shop, bool)>> {
        let mut transaction = self.begin().await?;
        let Some(shop) = Shop::lock(&mut transaction, shop_id).await? else { return Ok(None) };
        if !is_wanted(shop.version) {
            return Ok(Some((shop, false)));
        }
        let shop = release.apply(&mut transaction, shop).await?;
        transaction.commit().await?;
        Ok(Some((shop, true)))
    }

    /// The shop that a job has planned for, and whether it was a what-if.
    pub async fn shop_of_job(&self, job_id: Uuid) -> Result<Option<(Uuid, bool)>> {
        const SQL: &str = "SELECT shop_id, purpose = 'what_if' FROM jobs WHERE id = $1 AND shop_id IS NOT NULL";
        Ok(on_pool!(self.reader, |db| sqlx::query_as(SQL).bind(job_id).fetch_optional(db).await)?)
    }

    /// By job: the moments of the first and the last promise that was released.
    pub async fn promises(&self, shop_id: Uuid, jobs: &[&str]) -> Result<HashMap<String, [f64; 2]>> {
        let sql = self.reader.with_list(
            "SELECT job, first_promise, last_promise FROM shop_promises WHERE shop_id = $1 AND job IN TEXTS",
        );
        let rows: Vec<(String, f64, f64)> =
            on_pool!(self.reader, |db| sqlx::query_as(sql).bind(shop_id).bind(to_json(&jobs)).fetch_all(db).await)?;
        Ok(rows.into_iter().map(|(job, first, last)| (job, [first, last])).collect())
    }
}
