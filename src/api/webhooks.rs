//! Describes, for OpenAPI, the requests that the server sends to a `callback_url`.

use standardwebhooks::{HEADER_WEBHOOK_ID, HEADER_WEBHOOK_SIGNATURE, HEADER_WEBHOOK_TIMESTAMP};
use utoipa::openapi::path::{OperationBuilder, ParameterBuilder, ParameterIn};
use utoipa::openapi::request_body::RequestBodyBuilder;
use utoipa::openapi::{Content, HttpMethod, PathItem, Paths, PathsBuilder, Ref, Required, Response};
use utoipa::{PartialSchema, ToSchema};

use crate::formats::{JobEnded, ShopMessage};

const HEADERS: [(&str, &str); 3] = [
    (HEADER_WEBHOOK_ID, "The id of the job, or of the shop's message. Use it to tell a callback that arrives twice."),
    (HEADER_WEBHOOK_TIMESTAMP, "When this attempt was sent, in seconds since 1970."),
    (HEADER_WEBHOOK_SIGNATURE, "`v1,` and the HMAC-SHA256 of `ID.TIMESTAMP.BODY`, in base64."),
];

pub fn description() -> Paths {
    let of_job = webhook("jobs", "A job has ended", &JobEnded::name());
    let of_shop = webhook("shops", "A plan is released, or promises have passed their due dates", &ShopMessage::name());
    PathsBuilder::new().path("jobEnded", of_job).path("shopChanged", of_shop).build()
}

fn webhook(tag: &str, summary: &str, schema: &str) -> PathItem {
    let headers = HEADERS.map(|(name, about)| {
        let header = ParameterBuilder::new().name(name).parameter_in(ParameterIn::Header).required(Required::True);
        header.description(Some(about)).schema(Some(String::schema())).build()
    });
    let content = Content::new(Some(Ref::from_schema_name(schema)));
    let body = RequestBodyBuilder::new().content("application/json", content).required(Some(Required::True));
    let operation = OperationBuilder::new()
        .tag(tag)
        .summary(Some(summary))
        .description(Some("Sent to its `callback_url`, and signed as Standard Webhooks describes."))
        .parameters(Some(headers))
        .request_body(Some(body.build()))
        .response("2XX", Response::new("Accepted."))
        .response("410", Response::new("The server gives up."))
        .response("default", Response::new("The server tries again later."));
    PathItem::new(HttpMethod::Post, operation)
}
