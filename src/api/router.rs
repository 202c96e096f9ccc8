//! Puts the routes and their description together.

use std::sync::Arc;

use axum::Router;
use axum::middleware::from_fn_with_state;
use utoipa::openapi::OpenApi;
use utoipa_axum::router::OpenApiRouter;
use utoipa_swagger_ui::{Config, SwaggerUi};

use super::{
    algorithms, downloads, evaluations, events, explanations, health, history, instances, jobs, openapi, ranking,
    results, shops, submission,
};
use crate::http::{Context, KnownParameters, refuse_unknown};

/// With their description, at `/openapi.json` and `/docs`.
pub fn routes() -> Router<Context> {
    let (routes, spec) = described_routes();
    let known_parameters = Arc::new(KnownParameters::of(&spec));
    let viewer = SwaggerUi::new("/docs").url("/openapi.json", spec).config(Config::default().validator_url("none"));
    routes.route_layer(from_fn_with_state(known_parameters, refuse_unknown)).merge(viewer)
}

fn described_routes() -> (Router<Context>, OpenApi) {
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
