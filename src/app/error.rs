//! Why something cannot be done.

use uuid::Uuid;

use crate::formats::{Fault, Faults};
use crate::store::StoreError;

pub type Result<T> = std::result::Result<T, AppError>;

#[derive(Debug, thiserror::Error)]
pub enum AppError {
    #[error("There is no {0} with the id {1}.")]
    NoSuch(&'static str, Uuid),
    #[error("The shop has no machine {0}.")]
    NoSuchMachine(String),
    /// The request is valid, and the shop's state stands against it. The text names the remedy.
    #[error("{0}")]
    Conflict(String),
    /// The question does not suit the record that it is about.
    #[error("{0}")]
    Unfit(String),
    #[error(transparent)]
    Invalid(#[from] Faults),
    #[error(transparent)]
    Store(#[from] StoreError),
}

pub fn invalid(pointer: &str, code: &str, detail: impl Into<String>) -> AppError {
    Faults(vec![Fault { pointer: pointer.into(), code: code.into(), detail: detail.into() }]).into()
}
