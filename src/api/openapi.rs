//! The parts of the OpenAPI description that belong to no one route.

use utoipa::OpenApi as _;
use utoipa::openapi::{Content, OpenApi, Ref, RefOr, Response};

use super::problem::{self, Problem};
use super::webhooks;
use crate::formats::{JobEnded, JobStatus};
use crate::model::Objective;

#[derive(utoipa::OpenApi)]
#[openapi(
    info(title = "Steadyshop"),
    components(schemas(Problem, JobEnded, JobStatus, Objective)),
    tags(
        (name = "jobs", description = "Ask for a schedule, and follow the search."),
        (name = "instances", description = "Shops with their jobs and scenarios, stored once."),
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

/// Gives every error response the same body, and every operation the errors that any request can meet.
pub fn describe_errors(spec: &mut OpenApi) {
    let operations = spec.paths.paths.values_mut().flat_map(|path| [&mut path.get, &mut path.post, &mut path.delete]);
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
                response.content.insert(problem::MEDIA_TYPE.into(), body.into());
            }
        }
    }
}
