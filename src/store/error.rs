//! What can go wrong in the store.

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("the database URL must begin with postgres:// or sqlite://")]
    UnknownScheme,
    #[error("the record is in use")]
    InUse,
    #[error("stored data cannot be read: {0}")]
    Unreadable(#[from] serde_json::Error),
    #[error(transparent)]
    Migration(#[from] sqlx::migrate::MigrateError),
    #[error(transparent)]
    Database(#[from] sqlx::Error),
    #[error(transparent)]
    File(#[from] std::io::Error),
}

pub type Result<T> = std::result::Result<T, StoreError>;

impl StoreError {
    /// Whether the same call may succeed later.
    pub fn is_outage(&self) -> bool {
        /// PostgreSQL's codes for a broken connection, a lack of resources, a deadlock, and a shutdown or start-up.
        const POSTGRES: [&str; 4] = ["08", "53", "40", "57P"];
        const SQLITE_BUSY: &str = "5";
        match self {
            Self::Database(sqlx::Error::Io(_) | sqlx::Error::PoolTimedOut) => true,
            Self::Database(sqlx::Error::Database(error)) => error.code().is_some_and(|code| {
                code == SQLITE_BUSY || code.len() == 5 && POSTGRES.iter().any(|class| code.starts_with(class))
            }),
            _ => false,
        }
    }

    /// Whether a write named a record that is gone, or a delete met one that is still named.
    pub fn is_conflict(&self) -> bool {
        match self {
            Self::Database(sqlx::Error::Database(error)) => error.is_foreign_key_violation(),
            other => matches!(other, Self::InUse),
        }
    }
}
