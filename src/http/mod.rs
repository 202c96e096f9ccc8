//! What the API's routes and the pages share of HTTP: access, bodies, parameters, errors and monitoring.

mod access;
mod body;
mod connections;
mod layers;
mod limits;
mod metrics;
mod observe;
mod outage;
mod parameters;
mod problem;
mod state;
mod upload;

pub use access::{ASSETS, Audience, Gate, PROBES, SIGN_IN, SIGN_OUT, Sites, key_cookie, key_in_cookie, wants_page};
pub use body::{File, JsonBody, XLSX, attachment, large_json};
pub use connections::serve;
pub use layers::behind_gate;
pub use limits::RequestLimits;
pub use metrics::Metrics;
pub use parameters::{Amount, KnownParameters, Path, Query, Scenario, refuse_unknown};
pub use problem::{MEDIA_TYPE, Problem, Result, deletion};
pub use state::Context;
pub use upload::{Uploads, in_time, parse, read_uploads, receive_files};
