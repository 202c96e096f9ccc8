//! What can go wrong in the store.

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("the database URL must begin with postgres:// or sqlite://")]
    UnknownScheme,
    #[error(
        "the database has the encoding {0}, which cannot hold every name; create one with ENCODING 'UTF8', and move \
         any data there with pg_dump"
    )]
    Encoding(String),
    #[error("the record is in use")]
    InUse,
    #[error("the database does not answer")]
    Unreachable,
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
        /// A broken connection, a deadlock, a lack of resources, a shutdown or start-up, a database that is closed or
        /// has become a standby, and a transaction that was ended for its silence.
        const POSTGRES: [&str; 7] = ["08", "40", "53", "57P", "55000", "25006", "25P03"];
        /// Busy in three ways, and a full disk.
        const SQLITE: [&str; 4] = ["5", "261", "517", "13"];
        match self {
            _ if self.is_time_out() => true,
            Self::Unreachable | Self::Database(sqlx::Error::Io(_) | sqlx::Error::PoolTimedOut) => true,
            // What a proxy leaves of a handshake when the server behind it is gone.
            Self::Database(sqlx::Error::Tls(_) | sqlx::Error::Protocol(_)) => true,
            Self::Database(sqlx::Error::Database(error)) => error.code().is_some_and(|code| {
                SQLITE.contains(&&*code) || code.len() == 5 && POSTGRES.iter().any(|class| code.starts_with(class))
            }),
            _ => false,
        }
    }

    /// Whether PostgreSQL ended the call for its `statement_timeout`, `lock_timeout` or `transaction_timeout`. Unlike
    /// other outages, that may meet the same call for ever.
    pub fn is_time_out(&self) -> bool {
        let Self::Database(sqlx::Error::Database(error)) = self else { return false };
        error.code().is_some_and(|code| ["57014", "55P03", "25P04"].contains(&&*code))
    }

    /// For a call that is repeated until it succeeds. An outage of PostgreSQL is logged once, where it is noticed.
    pub fn log(&self, consequence: &str) {
        if !matches!(self, Self::Unreachable | Self::Database(sqlx::Error::Io(_))) {
            tracing::warn!(error = %self, "{consequence}");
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
