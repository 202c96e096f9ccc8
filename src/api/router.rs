//! Puts the routes, their description and the middleware together.

use std::sync::Arc;

use axum::Router;
use axum::middleware::{from_fn, from_fn_with_state};
use axum::response::IntoResponse;
use tower_http::catch_panic::CatchPanicLayer;
use utoipa::openapi::OpenApi;
use utoipa_axum::router::OpenApiRouter;
use utoipa_swagger_ui::{Config, SwaggerUi};

use super::access::{Gate, guard};
use super::observe::observe;
use super::problem::{Problem, explain_bare_errors};
use super::state::App;
use super::{
    algorithms, downloads, evaluations, events, explanations, health, history, instances, jobs, openapi, outage,
    parameters, ranking, results, shops, submission,
};

/// `pages` stand behind the same gate as the routes.
pub fn router(app: App, gate: Gate, pages: Router<App>) -> Router {
    let (routes, spec) = described_routes();
    let known_parameters = Arc::new(parameters::KnownParameters::of(&spec));
    let viewer = SwaggerUi::new("/docs").url("/openapi.json", spec).config(Config::default().validator_url("none"));
    routes
        .route_layer(from_fn_with_state(known_parameters, parameters::refuse_unknown))
        .merge(viewer)
        .merge(pages)
        .layer(from_fn_with_state(Arc::new(gate), guard))
        .layer(from_fn_with_state(app.clone(), outage::give_up))
        .layer(from_fn(explain_bare_errors))
        .layer(CatchPanicLayer::custom(|_| Problem::internal().into_response()))
        .layer(from_fn(observe))
        .with_state(app)
}

fn described_routes() -> (Router<App>, OpenApi) {
    let (routes, mut spec) = OpenApiRouter::with_openapi(openapi::front_matter())
        .merge(submission::routes())
        .merge(jobs::routes())
        .merge(events::routes())
        .merge(history::routes())
        .merge(instances::routes())
        .merge(ranking::routes())
        .merge(results::routes())
        .merge(downloads::routes())
        .merge(evaluations::routes())
        .merge(explanations::routes())
        .merge(shops::routes())
        .merge(algorithms::routes())
        .merge(health::routes())
        .split_for_parts();
    openapi::describe_access(&mut spec);
    openapi::describe_errors(&mut spec);
    (routes, spec)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_openapi_file_is_what_the_code_generates() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/openapi/openapi.json");
        let generated = super::described_routes().1.to_pretty_json().unwrap() + "\n";
        if std::env::var_os("UPDATE_OPENAPI").is_some() {
            std::fs::write(path, &generated).unwrap();
        }
        assert!(std::fs::read_to_string(path).unwrap() == generated, "the API has changed: run `make openapi`");
    }

    #[test]
    fn every_schema_that_the_description_names_is_in_it() {
        let spec = super::described_routes().1;
        let text = spec.to_json().unwrap();
        let schemas = spec.components.unwrap().schemas;
        for reference in text.split("#/components/schemas/").skip(1) {
            let name = reference.split('"').next().unwrap();
            assert!(schemas.contains_key(name), "{name} is missing");
        }
    }
}
