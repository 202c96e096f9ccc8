//! `/v1/algorithms`

use axum::Json;
use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::page::Page;
use crate::algorithms::{ALGORITHMS, Parameter, ParameterKind};
use crate::http::Context;

pub fn routes() -> OpenApiRouter<Context> {
    OpenApiRouter::new().routes(routes!(list_algorithms))
}

#[derive(Serialize, ToSchema)]
struct AlgorithmEntry {
    /// For `solver.algorithm`.
    name: &'static str,
    summary: &'static str,
    /// The requests that it takes.
    fits: &'static str,
    parameters: Vec<ParameterEntry>,
}

#[derive(Serialize, ToSchema)]
struct ParameterEntry {
    /// For `solver.parameters`.
    name: &'static str,
    about: &'static str,
    /// `integer`, `number` or `boolean`.
    r#type: &'static str,
    min: Value,
    max: Value,
    /// Null where it depends on the instance.
    default: Value,
}

impl From<&Parameter> for ParameterEntry {
    fn from(&Parameter { name, about, ref kind, default }: &Parameter) -> Self {
        let (r#type, min, max, default) = match *kind {
            ParameterKind::Integer { min, max } => {
                ("integer", min.into(), max.into(), default.map(|n| n as u64).into())
            }
            ParameterKind::Number { min, max } => ("number", min.into(), max.into(), default.into()),
            ParameterKind::Flag => ("boolean", Value::Null, Value::Null, default.map(|flag| flag != 0.0).into()),
        };
        Self { name, about, r#type, min, max, default }
    }
}

/// List the algorithms
#[utoipa::path(get, path = "/v1/algorithms", tag = "service", responses(
    (status = 200, description = "All of them, on one page.", body = Page<AlgorithmEntry>),
))]
async fn list_algorithms() -> Json<Page<AlgorithmEntry>> {
    let entries = ALGORITHMS.iter().map(|algorithm| AlgorithmEntry {
        name: algorithm.name,
        summary: algorithm.summary,
        fits: algorithm.fits,
        parameters: algorithm.parameters.iter().map(ParameterEntry::from).collect(),
    });
    Json(Page { items: entries.collect(), next_cursor: None })
}
