//! Stored instances. Their id comes from their content, so storing one twice changes nothing.

use jiff::Timestamp;
use serde::Serialize;
use serde_json::Value;
use sqlx::FromRow;
use utoipa::ToSchema;
use uuid::Uuid;

use super::columns::{Json, from_large_json, moment, to_json};
use super::database::{Store, Transaction, in_transaction, on_pool};
use super::error::Result;
use crate::formats::{InstanceFile, InstanceSummary};

const ENTRY: &str = "SELECT id, name, summary, created_at FROM instances WHERE id = $1";

/// An instance, encoded for storage.
pub struct NewInstance {
    pub id: Uuid,
    name: String,
    summary: String,
    document: String,
}

/// A stored instance, without its content.
#[derive(Debug, Serialize, ToSchema)]
pub struct InstanceEntry {
    /// The same content always has the same id.
    pub id: Uuid,
    pub name: Option<String>,
    pub summary: InstanceSummary,
    #[schema(value_type = String, format = DateTime)]
    pub created_at: Timestamp,
}

#[derive(FromRow)]
struct InstanceRow {
    id: Uuid,
    name: Json<Option<String>>,
    summary: Json<InstanceSummary>,
    created_at: i64,
}

impl From<InstanceRow> for InstanceEntry {
    fn from(row: InstanceRow) -> Self {
        Self { id: row.id, name: row.name.0, summary: row.summary.0, created_at: moment(row.created_at) }
    }
}

impl NewInstance {
    pub fn encode(file: &InstanceFile) -> Self {
        Self {
            id: file.id(),
            name: to_json(&file.name),
            summary: to_json(&file.summary()),
            document: file.document.clone(),
        }
    }

    /// Returns whether it is new.
    pub(super) async fn insert(&self, transaction: &mut Transaction) -> Result<bool> {
        const SQL: &str = "INSERT INTO instances (id, name, summary, document, created_at)
            VALUES ($1, $2, $3, $4, (SELECT now FROM clock)) ON CONFLICT DO NOTHING";
        let inserted = in_transaction!(transaction, |db| {
            let query = sqlx::query(SQL).bind(self.id).bind(&self.name).bind(&self.summary).bind(&self.document);
            query.execute(db).await?.rows_affected()
        });
        Ok(inserted > 0)
    }

    pub(super) async fn note_warnings(&self, transaction: &mut Transaction, warnings: &[String]) -> Result<()> {
        const SQL: &str = "UPDATE instances SET warnings = $2 WHERE id = $1 AND warnings <> $2";
        in_transaction!(transaction, |db| _ =
            sqlx::query(SQL).bind(self.id).bind(to_json(&warnings)).execute(db).await?);
        Ok(())
    }
}

impl Store {
    /// Returns its entry, and whether that is new. The `warnings` of this reading replace those of an earlier one.
    pub async fn add_instance(&self, instance: &NewInstance, warnings: &[String]) -> Result<(InstanceEntry, bool)> {
        let mut transaction = self.begin().await?;
        let is_new = instance.insert(&mut transaction).await?;
        instance.note_warnings(&mut transaction, warnings).await?;
        let row: InstanceRow =
            in_transaction!(&mut transaction, |db| sqlx::query_as(ENTRY).bind(instance.id).fetch_one(db).await)?;
        transaction.commit().await?;
        Ok((row.into(), is_new))
    }

    pub async fn instance(&self, id: Uuid) -> Result<Option<InstanceEntry>> {
        let row: Option<InstanceRow> =
            on_pool!(self.reader, |db| sqlx::query_as(ENTRY).bind(id).fetch_optional(db).await)?;
        Ok(row.map(InstanceEntry::from))
    }

    /// The instance as it was sent.
    pub async fn instance_document(&self, id: Uuid) -> Result<Option<Value>> {
        Ok(self.instance_with_warnings(id).await?.map(|found| found.0))
    }

    /// The same, with what was left out or assumed when it was last read from files.
    pub async fn instance_with_warnings(&self, id: Uuid) -> Result<Option<(Value, Vec<String>)>> {
        const SQL: &str = "SELECT document, warnings FROM instances WHERE id = $1";
        let row: Option<(String, Json<Vec<String>>)> =
            on_pool!(self.reader, |db| sqlx::query_as(SQL).bind(id).fetch_optional(db).await)?;
        let (document, warnings) = row.map(|(document, warnings)| (document, warnings.0)).unzip();
        Ok(from_large_json(document).await?.zip(warnings))
    }

    /// Newest first, beginning after the given millisecond of creation and id.
    pub async fn instances(&self, after: Option<(i64, Uuid)>, limit: u32) -> Result<Vec<InstanceEntry>> {
        const SQL: &str = "SELECT id, name, summary, created_at FROM instances
            WHERE (created_at, id) < ($1, $2) ORDER BY created_at DESC, id DESC LIMIT $3";
        let (created_at, id) = after.unwrap_or((i64::MAX, Uuid::max()));
        let rows: Vec<InstanceRow> = on_pool!(self.reader, |db| {
            sqlx::query_as(SQL).bind(created_at).bind(id).bind(i64::from(limit)).fetch_all(db).await
        })?;
        Ok(rows.into_iter().map(InstanceEntry::from).collect())
    }

    /// Deletes it with its evaluations, and returns whether it existed. A conflict while it has jobs.
    pub async fn delete_instance(&self, id: Uuid) -> Result<bool> {
        const SQL: &str = "DELETE FROM instances WHERE id = $1";
        Ok(on_pool!(self.writer, |db| sqlx::query(SQL).bind(id).execute(db).await?.rows_affected()) > 0)
    }
}
