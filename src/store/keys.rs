//! API keys. Only their digests are stored.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use jiff::Timestamp;
use sha2::{Digest, Sha256};
use sqlx::FromRow;

use super::columns::{Json, moment, to_json};
use super::database::{Store, on_pool};
use super::error::Result;

/// Lets people and secret scanners tell a key from other text.
pub const KEY_PREFIX: &str = "ssk_";

pub struct ApiKey {
    pub digest: Vec<u8>,
    pub name: String,
    pub read_only: bool,
    pub created_at: Timestamp,
    pub revoked_at: Option<Timestamp>,
}

#[derive(FromRow)]
struct KeyRow {
    digest: Vec<u8>,
    name: Json<String>,
    read_only: bool,
    created_at: i64,
    revoked_at: Option<i64>,
}

impl From<KeyRow> for ApiKey {
    fn from(KeyRow { digest, name, read_only, created_at, revoked_at }: KeyRow) -> Self {
        Self { digest, name: name.0, read_only, created_at: moment(created_at), revoked_at: revoked_at.map(moment) }
    }
}

/// A key is 256 random bits and cannot be guessed, so it needs no salt and no slow hash.
pub fn key_digest(key: &str) -> Vec<u8> {
    Sha256::digest(key).to_vec()
}

impl Store {
    /// Returns the new key, or `None` if one in force has this name.
    pub async fn create_key(&self, name: &str, read_only: bool) -> Result<Option<String>> {
        const SQL: &str = "INSERT INTO api_keys (digest, name, read_only, created_at)
            VALUES ($1, $2, $3, (SELECT now FROM clock)) ON CONFLICT DO NOTHING";
        let key = format!("{KEY_PREFIX}{}", URL_SAFE_NO_PAD.encode(rand::random::<[u8; 32]>()));
        let inserted = on_pool!(self.writer, |db| {
            let query = sqlx::query(SQL).bind(key_digest(&key)).bind(to_json(&name)).bind(read_only);
            query.execute(db).await?.rows_affected()
        });
        Ok((inserted > 0).then_some(key))
    }

    /// Oldest first, with the revoked ones.
    pub async fn keys(&self) -> Result<Vec<ApiKey>> {
        const SQL: &str =
            "SELECT digest, name, read_only, created_at, revoked_at FROM api_keys ORDER BY created_at, name";
        let rows: Vec<KeyRow> = on_pool!(self.reader, |db| sqlx::query_as(SQL).fetch_all(db).await)?;
        Ok(rows.into_iter().map(ApiKey::from).collect())
    }

    /// Returns whether a key of this name was in force.
    pub async fn revoke_key(&self, name: &str) -> Result<bool> {
        const SQL: &str =
            "UPDATE api_keys SET revoked_at = (SELECT now FROM clock) WHERE name = $1 AND revoked_at IS NULL";
        Ok(on_pool!(self.writer, |db| sqlx::query(SQL).bind(to_json(&name)).execute(db).await?.rows_affected()) > 0)
    }
}
