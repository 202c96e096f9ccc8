//! The parts of the OpenAPI description that belong to no one route.

use utoipa::OpenApi as _;
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityRequirement, SecurityScheme};
use utoipa::openapi::{Content, OpenApi, Ref, RefOr, Response};

use super::webhooks;
use crate::formats::{JobEnded, JobStatus, ObjectiveName, ShopMessage};
use crate::http::{MEDIA_TYPE, PROBES, Problem};

#[derive(utoipa::OpenApi)]
#[openapi(
    info(title = "Steadyshop"),
    components(schemas(Problem, JobEnded, JobStatus, ObjectiveName, ShopMessage)),
    tags(
        (name = "jobs", description = "Ask for a schedule, and follow the search."),
        (name = "shops", description = "Stored plants that follow the floor."),
        (name = "instances", description = "Plants with their jobs and scenarios, stored once."),
        (name = "results", description = "Stored plans with their risk figures."),
        (name = "service", description = "What this server offers, and whether it is well."),
    ),
)]
struct FrontMatter;

pub fn front_matter() -> OpenApi {
    let mut spec = FrontMatter::openapi();
    spec.info.license = None;
    spec.webhooks = Some(webhooks::description());
    spec
}

/// Says which operations take a key. A server that has none needs none, so it is optional.
pub fn describe_access(spec: &mut OpenApi) {
    let mut bearer = Http::new(HttpAuthScheme::Bearer);
    bearer.description = Some("A key from `steadyshop keys create`. Required once any key exists.".into());
    spec.components.get_or_insert_default().add_security_scheme("key", SecurityScheme::Http(bearer));
    let guarded = spec.paths.paths.iter_mut().filter(|(path, _)| !PROBES.contains(&path.as_str()));
    for operation in
        guarded.flat_map(|(_, path)| [&mut path.get, &mut path.post, &mut path.put, &mut path.delete]).flatten()
    {
        operation.security = Some(vec![SecurityRequirement::new("key", [""; 0]), SecurityRequirement::default()]);
        let responses = &mut operation.responses.responses;
        responses.insert("401".into(), Response::new("The key is missing, unknown or revoked.").into());
        responses.insert("403".into(), Response::new("The key may only read, or Host or Origin is foreign.").into());
    }
}

/// Gives every error response the same body, and every operation the errors that any request can meet.
pub fn describe_errors(spec: &mut OpenApi) {
    let operations =
        spec.paths.paths.values_mut().flat_map(|path| [&mut path.get, &mut path.post, &mut path.put, &mut path.delete]);
    for operation in operations.flatten() {
        let responses = &mut operation.responses.responses;
        responses
            .insert("400".into(), Response::new("A bad query parameter or header, or a body that is not JSON.").into());
        responses.insert("default".into(), Response::new("Any other error.").into());
        for (status, response) in responses {
            if let RefOr::T(response) = response
                && !status.starts_with('2')
            {
                let body = Content::new(Some(Ref::from_schema_name("Problem")));
                response.content.insert(MEDIA_TYPE.into(), body.into());
            }
        }
    }
}
