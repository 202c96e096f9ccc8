//! Why something cannot be done with a shop.

use uuid::Uuid;

use crate::formats::{Fault, Faults};
use crate::store::StoreError;

pub type Result<T> = std::result::Result<T, ShopError>;

#[derive(Debug, thiserror::Error)]
pub enum ShopError {
    #[error("There is no shop with the id {0}.")]
    NoSuchShop(Uuid),
    #[error("The shop has no machine {0}.")]
    NoSuchMachine(String),
    /// The request is valid, and the shop's state stands against it. The text names the remedy.
    #[error("{0}")]
    Conflict(String),
    #[error(transparent)]
    Invalid(#[from] Faults),
    #[error(transparent)]
    Store(#[from] StoreError),
}

pub fn invalid(pointer: &str, code: &str, detail: impl Into<String>) -> ShopError {
    Faults(vec![Fault { pointer: pointer.into(), code: code.into(), detail: detail.into() }]).into()
}

pub fn no_work() -> ShopError {
    ShopError::Conflict("The shop has no job. Send a `job_added` event, or a fresh export.".into())
}
