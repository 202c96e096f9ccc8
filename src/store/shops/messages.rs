//! A shop's callbacks. Each is stored by the transaction that causes it, so none can be left out.

use uuid::Uuid;

use super::Shop;
use crate::formats::{LateJob, ShopMessage, ShopNews};
use crate::store::columns::{Json, to_json};
use crate::store::database::{Store, Transaction, in_transaction, on_pool};
use crate::store::error::Result;

pub(super) async fn post(transaction: &mut Transaction, shop: &Shop, news: ShopNews) -> Result<()> {
    const SQL: &str = "INSERT INTO shop_messages (id, shop_id, url, body) VALUES ($1, $2, $3, $4)";
    let Some(url) = &shop.settings().callback_url else { return Ok(()) };
    let body = to_json(&ShopMessage::new(shop.id, shop.version, shop.released_result_id, news));
    in_transaction!(transaction, |db| _ =
        sqlx::query(SQL).bind(Uuid::now_v7()).bind(shop.id).bind(url).bind(body).execute(db).await?);
    Ok(())
}

impl Store {
    /// The jobs that have been reported as late, and still are.
    pub async fn late_jobs(&self, shop_id: Uuid) -> Result<Vec<String>> {
        const SQL: &str = "SELECT jobs FROM shop_late_jobs WHERE shop_id = $1";
        let jobs: Option<Json<_>> =
            on_pool!(self.reader, |db| sqlx::query_scalar(SQL).bind(shop_id).fetch_optional(db).await)?;
        Ok(jobs.map(|jobs| jobs.0).unwrap_or_default())
    }

    /// Notes all that are `late` in the shop as it was `seen`, and reports those that are `new` among them.
    pub async fn note_late_jobs(&self, seen: &Shop, late: &[String], new: Vec<LateJob>) -> Result<()> {
        const SQL: &str =
            "INSERT INTO shop_late_jobs (shop_id, jobs) VALUES ($1, $2) ON CONFLICT (shop_id) DO UPDATE SET jobs = $2";
        let mut transaction = self.begin().await?;
        if Shop::lock(&mut transaction, seen.id).await?.is_none() {
            return Ok(());
        }
        in_transaction!(&mut transaction, |db| _ =
            sqlx::query(SQL).bind(seen.id).bind(to_json(&late)).execute(db).await?);
        if !new.is_empty() {
            post(&mut transaction, seen, ShopNews::PromisesLate(new)).await?;
        }
        transaction.commit().await
    }
}
