//! Reads path and query parameters strictly: a misspelt filter must not widen an answer in silence.

use std::collections::HashMap;
use std::error::Error;
use std::sync::Arc;

use axum::extract::{FromRequestParts, MatchedPath, Request, State};
use axum::http::request::Parts;
use axum::http::{Method, StatusCode};
use axum::middleware::Next;
use axum::response::Response;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use utoipa::IntoParams;
use utoipa::openapi::path::{Operation, ParameterIn};
use utoipa::openapi::{OpenApi, RefOr};

use super::problem::{Problem, Result};
use crate::model::Instance;
use crate::solve::Outlook;

pub struct Path<T>(pub T);

pub struct Query<T>(pub T);

/// A finite number that is not negative.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "f64")]
pub struct Amount(pub f64);

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Scenario {
    /// The durations to draw: `mean` (the default), `worst`, or a listed scenario's number from 1.
    scenario: Option<String>,
}

impl Scenario {
    pub fn outlook(&self, instance: &Instance) -> Result<Outlook> {
        Outlook::of_key(self.scenario.as_deref().unwrap_or("mean"), instance).ok_or_else(|| {
            let count = instance.scenarios.len();
            Problem::bad_request(format!(
                "There is no such `scenario`. Use mean, worst, or a number from 1 to {count}."
            ))
        })
    }
}

/// The query parameters of each route, as its description names them.
pub struct KnownParameters(HashMap<(Method, String), Vec<String>>);

impl<T: DeserializeOwned + Send, S: Sync + Send> FromRequestParts<S> for Path<T> {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self> {
        let path = axum::extract::Path::from_request_parts(parts, state).await.map_err(|_| {
            let detail =
                format!("There is nothing at {}: an id is a UUID, and a seq a whole number.", parts.uri.path());
            Problem::new(StatusCode::NOT_FOUND, detail)
        })?;
        Ok(Self(path.0))
    }
}

impl<T: DeserializeOwned, S: Sync> FromRequestParts<S> for Query<T> {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        let query = axum::extract::Query::try_from_uri(&parts.uri).map_err(|rejection| {
            let cause = rejection.source().unwrap_or(&rejection);
            Problem::bad_request(format!("The query string cannot be read: {cause}."))
        })?;
        Ok(Self(query.0))
    }
}

impl TryFrom<f64> for Amount {
    type Error = &'static str;

    fn try_from(number: f64) -> std::result::Result<Self, Self::Error> {
        if number.is_finite() && number >= 0.0 { Ok(Self(number)) } else { Err("give a finite number, 0 or more") }
    }
}

impl KnownParameters {
    pub fn of(spec: &OpenApi) -> Self {
        let mut known = HashMap::new();
        for (path, item) in &spec.paths.paths {
            let methods = [Method::GET, Method::HEAD, Method::POST, Method::PUT, Method::DELETE];
            for (method, operation) in
                methods.into_iter().zip([&item.get, &item.get, &item.post, &item.put, &item.delete])
            {
                known.extend(operation.as_ref().map(|operation| ((method, path.clone()), query_names(operation))));
            }
        }
        Self(known)
    }
}

fn query_names(operation: &Operation) -> Vec<String> {
    let names = operation.parameters.iter().flatten().filter_map(|parameter| match parameter {
        RefOr::T(parameter) if parameter.parameter_in == ParameterIn::Query => Some(parameter.name.clone()),
        _ => None,
    });
    names.collect()
}

pub async fn refuse_unknown(
    State(known): State<Arc<KnownParameters>>,
    path: MatchedPath,
    Query(given): Query<Vec<(String, String)>>,
    request: Request,
    next: Next,
) -> Result<Response> {
    if let Some(names) = known.0.get(&(request.method().clone(), path.as_str().to_owned()))
        && let Some((unknown, _)) = given.iter().find(|(name, _)| !names.contains(name))
    {
        let takes = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
        return Err(Problem::bad_request(format!("Unknown query parameter `{unknown}`. This route takes: {takes}.")));
    }
    Ok(next.run(request).await)
}
