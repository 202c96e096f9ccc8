//! The orders and master data of a shop, and their replacement by a fresh export.

use uuid::Uuid;

use super::working_set::{Snapshot, close, counts, reopen_jobs};
use super::{Shop, log, shop_columns};
use crate::floor::{ExportSource, Settlement, Timescale};
use crate::formats::InstanceFile;
use crate::store::columns::{Json, from_large_json, to_json};
use crate::store::database::{Store, Transaction, in_transaction, on_pool};
use crate::store::error::Result;

/// An export, encoded for storage.
pub struct NewExport {
    pub(super) timescale: Timescale,
    has_state: bool,
    jobs: Vec<String>,
    warnings: String,
    source: String,
}

impl NewExport {
    /// `source` was made from `file`, and `warnings` are those of reading that from tables.
    pub fn encode(source: &ExportSource, file: &InstanceFile, warnings: &[String]) -> Self {
        Self {
            timescale: Timescale::of(&file.instance),
            has_state: file.instance.now.is_some(),
            jobs: file.instance.jobs.iter().map(|job| job.id.clone()).collect(),
            warnings: to_json(&warnings),
            source: to_json(source),
        }
    }

    /// Without a `state` of its own, it takes over the present time of the export before.
    pub fn after(self, earlier: Timescale) -> Self {
        if self.has_state { self } else { Self { timescale: self.timescale.after(earlier), ..self } }
    }

    pub(super) async fn write(&self, transaction: &mut Transaction, shop: &Shop) -> Result<()> {
        const SQL: &str = "INSERT INTO shop_exports (shop_id, epoch, warnings, export) VALUES ($1, $2, $3, $4)
            ON CONFLICT (shop_id) DO UPDATE SET epoch = $2, warnings = $3, export = $4";
        in_transaction!(transaction, |db| {
            sqlx::query(SQL).bind(shop.id).bind(shop.epoch).bind(&self.warnings).bind(&self.source).execute(db).await?;
        });
        Ok(())
    }
}

impl Store {
    /// With the warnings of its reading. `None` if another export has taken its place, or the shop is gone.
    pub async fn export(&self, shop: &Shop) -> Result<Option<(ExportSource, Vec<String>)>> {
        const SQL: &str = "SELECT export, warnings FROM shop_exports WHERE shop_id = $1 AND epoch = $2";
        let row: Option<(String, Json<Vec<String>>)> =
            on_pool!(self.reader, |db| sqlx::query_as(SQL).bind(shop.id).bind(shop.epoch).fetch_optional(db).await)?;
        let (source, warnings) = row.map(|(source, warnings)| (source, warnings.0)).unzip();
        Ok(from_large_json(source).await?.zip(warnings))
    }

    /// `leaving` are the jobs of `seen` that end with the old export. `None`, with nothing stored, if the shop is gone
    /// or has had another export since.
    pub async fn replace_export(
        &self,
        seen: &Shop,
        export: &NewExport,
        leaving: &Settlement,
    ) -> Result<Option<Snapshot>> {
        const REPLACE: &str = concat!(
            "UPDATE shops SET epoch = epoch + 1, version = version + 1, timescale = $2, orders_after = event_count,
                bookings_after = CASE WHEN $3 THEN event_count ELSE bookings_after END WHERE id = $1 RETURNING ",
            shop_columns!()
        );
        const SUPERSEDE: &str = concat!(
            "UPDATE shop_events SET is_open = FALSE WHERE shop_id = $1 AND is_open AND NOT (",
            counts!("$2", "$3"),
            ")"
        );
        const FORGET: &str = "DELETE FROM shop_closed_jobs WHERE shop_id = $1 AND job IN TEXTS";
        let mut transaction = self.begin().await?;
        let Some(old) = Shop::lock(&mut transaction, seen.id).await?.filter(|shop| shop.epoch == seen.epoch) else {
            return Ok(None);
        };
        close(&mut transaction, &old, leaving).await?;
        let (forget, id): (_, Uuid) = (transaction.with_list(FORGET), old.id);
        let shop: Shop = in_transaction!(&mut transaction, |db| {
            let replace = sqlx::query_as(REPLACE).bind(id).bind(to_json(&export.timescale)).bind(export.has_state);
            let shop: Shop = replace.fetch_one(&mut *db).await?;
            sqlx::query(SUPERSEDE).bind(id).bind(shop.orders_after).bind(shop.bookings_after).execute(&mut *db).await?;
            sqlx::query(forget).bind(id).bind(to_json(&export.jobs)).execute(db).await?;
            shop
        });
        export.write(&mut transaction, &shop).await?;
        reopen_jobs(&mut transaction, &shop, export.jobs.clone()).await?;
        log::note_latest(&mut transaction, &shop).await?;
        let snapshot = Snapshot::within(&mut transaction, id).await?;
        transaction.commit().await?;
        Ok(Some(snapshot))
    }
}
