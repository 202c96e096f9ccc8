//! What all handlers share.

use tokio_util::sync::CancellationToken;

use crate::store::Store;

#[derive(Clone)]
pub struct App {
    pub store: Store,
    pub max_body_mib: usize,
    /// Releases long polls when the server is told to stop.
    pub stopping: CancellationToken,
}
