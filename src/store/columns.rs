//! How values are kept in columns.

use jiff::Timestamp;
use serde::Serialize;
use serde::de::DeserializeOwned;
use sqlx::error::BoxDynError;
use sqlx::{Database, Decode, Type};

use super::error::Result;
use crate::blocking::blocking;
use crate::formats::JobStatus;
use crate::model::Plan;

pub fn to_json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("documents have only strings as keys")
}

/// For documents that grow with the instance.
pub async fn from_large_json<T: DeserializeOwned + Send + 'static>(text: Option<String>) -> Result<Option<T>> {
    let Some(text) = text else { return Ok(None) };
    Ok(Some(blocking(move || serde_json::from_str(&text)).await?))
}

/// A plan that has only sequences is stored as a bare list of them, and any other as an object.
pub fn plan_to_json(plan: &Plan) -> String {
    if plan.has_only_sequences() { to_json(&plan.sequences) } else { to_json(plan) }
}

pub fn plan_from_json(text: &str) -> Result<Plan> {
    Ok(if text.starts_with('{') { serde_json::from_str(text)? } else { Plan::new(serde_json::from_str(text)?) })
}

/// Reads a small JSON document from a text column.
pub struct Json<T>(pub T);

impl<DB: Database, T> Type<DB> for Json<T>
where
    str: Type<DB>,
{
    fn type_info() -> DB::TypeInfo {
        str::type_info()
    }
}

impl<'r, DB: Database, T: DeserializeOwned> Decode<'r, DB> for Json<T>
where
    &'r str: Decode<'r, DB>,
{
    fn decode(value: DB::ValueRef<'r>) -> std::result::Result<Self, BoxDynError> {
        Ok(Self(serde_json::from_str(<&str>::decode(value)?)?))
    }
}

pub fn status_name(status: JobStatus) -> String {
    to_json(&status).trim_matches('"').to_owned()
}

pub fn moment(milliseconds: i64) -> Timestamp {
    Timestamp::from_millisecond(milliseconds).expect("moments come from the database's clock")
}
