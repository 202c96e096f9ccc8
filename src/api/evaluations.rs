//! `/v1/evaluations`

use axum::extract::{Request, State};
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use serde::Deserialize;
use serde_json::{Value, json};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;
use uuid::Uuid;

use crate::app::App;
use crate::blocking::blocking;
use crate::formats::{
    EvaluationDocument, EvaluationRequest, EvaluationRequestSchema, Linked, ScheduleTable, as_json, json_as_utf8,
    model_to_judge,
};
use crate::http::{Context, File, Problem, Query, Result, Uploads, large_json, parse, receive_files};
use crate::local;
use crate::solve::Cancel;
use crate::store::{NewInstance, NewResult};

pub fn routes() -> OpenApiRouter<Context> {
    OpenApiRouter::new().routes(routes!(evaluate_plan))
}

/// Stops the search for references when the caller hangs up.
struct CancelOnDrop(Cancel);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// What a table is a plan for.
#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Subject {
    /// With a table as the body: the stored instance that it is a plan for.
    instance_id: Option<Uuid>,
    /// Or the result that it was exported from, whose instance and model are then used.
    result_id: Option<Uuid>,
}

/// A table with the request that it is the schedule of.
#[derive(ToSchema)]
#[expect(dead_code, reason = "it only describes the form")]
struct EvaluationFiles {
    /// An evaluation request without `schedule`, as JSON.
    request: Option<File>,
    schedule: File,
}

/// Evaluate your own plan
///
/// The body is a JSON request, or a table as `schedule.csv` and `schedule.xlsx` give it, or a multipart form of both.
/// The result is stored with a null `job_id`, so it takes part in rankings and can be a job's `start_from`.
/// The answer comes at once, unless the measure needs references: those are solved for first.
#[utoipa::path(post, path = "/v1/evaluations", tag = "results", params(Subject),
    request_body(content(
        (EvaluationRequestSchema = "application/json"),
        (File = "application/octet-stream"),
        (EvaluationFiles = "multipart/form-data"),
    )),
    responses(
    (status = 404, description = "No such result."),
    (
        status = 201,
        description = "The plan's result.",
        body = EvaluationDocument,
        headers(("Location" = String, description = "The result's path.")),
    ),
    (status = 422, description = "The request is invalid, or the plan deadlocks; `errors` lists every fault."),
))]
async fn evaluate_plan(
    State(Context { app, limits, .. }): State<Context>,
    Query(subject): Query<Subject>,
    request: Request,
) -> Result<impl IntoResponse> {
    let Uploads { files, actuals } = receive_files(request, &limits).await?;
    if !actuals.is_empty() {
        return Err(Problem::bad_request(
            "An evaluation takes no `actuals`. Store the instance with them first, and name it by `instance_id`.",
        ));
    }
    let has_subject = subject.instance_id.or(subject.result_id).is_some();
    // A body that is alone is JSON, however broken, unless the query says what it is a plan for.
    let is_json = files.len() == 1 && !has_subject && !looks_like_table(&files[0].bytes);
    let (requests, tables): (Vec<_>, Vec<_>) =
        blocking(move || files.into_iter().partition(|file| is_json || as_json(&file.bytes).is_some())).await;
    let mut body = match <[_; 1]>::try_from(requests) {
        Ok([request]) => blocking(move || parse(&json_as_utf8(&request.bytes), &limits)).await?,
        Err(none) if none.is_empty() && has_subject => json!({}),
        Err(_) => {
            return Err(Problem::bad_request(
                "Send one JSON request. For a table, add `result_id` or `instance_id` to the query, or send a multipart form with the request beside it.",
            ));
        }
    };
    add_subject(&app, &mut body, subject).await?;
    let linked = Linked { limits: Some(limits.of_evaluations()), ..app.linked(&body).await? };
    let request = blocking(move || {
        if tables.is_empty() || !body.is_object() {
            return EvaluationRequest::read(&body, &linked);
        }
        let mut table =
            ScheduleTable::read(&tables, linked.instance.as_ref().unwrap_or(&body["instance"]), &limits.content)?;
        body["schedule"] = std::mem::take(&mut table.rows).into();
        EvaluationRequest::read(&body, &linked).map_err(|faults| table.trace(faults))
    })
    .await?;
    let cancel = Cancel::default();
    let _guard = CancelOnDrop(cancel.clone());
    let (evaluation, instance, result) = blocking(move || evaluate(&request, &cancel)).await;
    app.store.add_evaluation(&instance, &result).await?;
    let location = format!("/v1/results/{}", evaluation.result.head.id);
    Ok((StatusCode::CREATED, [(header::LOCATION, location)], large_json(evaluation).await))
}

/// A workbook, or a text whose first line names a machine.
fn looks_like_table(bytes: &[u8]) -> bool {
    let first_line = bytes.split(|&byte| byte == b'\n').next().unwrap_or_default();
    bytes.starts_with(b"PK") || as_json(bytes).is_none() && memchr::memmem::find(first_line, b"machine").is_some()
}

/// The query fills in what the body does not say.
async fn add_subject(app: &App, body: &mut Value, Subject { mut instance_id, result_id }: Subject) -> Result<()> {
    let Some(fields) = body.as_object_mut() else { return Ok(()) };
    if instance_id.is_some()
        && fields.get("instance_id").is_some_and(|own| !own.is_null() && *own != json!(instance_id))
    {
        return Err(Problem::bad_request("The query and the body name different instances. Give `instance_id` once."));
    }
    if let Some(id) = result_id {
        let head = app.result(id).await?.head;
        fields
            .entry("model")
            .or_insert_with(|| model_to_judge(json!(head.model), json!(head.solution.threshold), true));
        instance_id = instance_id.or(Some(head.instance_id));
    }
    if let Some(id) = instance_id {
        fields.entry("instance_id").or_insert(json!(id));
    }
    Ok(())
}

fn evaluate(request: &EvaluationRequest, cancel: &Cancel) -> (EvaluationDocument, NewInstance, NewResult) {
    let evaluation = local::evaluate(request, cancel);
    let encoded = NewResult::encode(&evaluation.result, &request.instance.instance);
    (evaluation, NewInstance::encode(&request.instance), encoded)
}
