//! `/v1/results`

use std::ops::RangeInclusive;

use axum::extract::State;
use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;
use uuid::Uuid;

use super::page::{Page, Paging, Place};
use crate::app::App;
use crate::blocking::blocking;
use crate::formats::{ResultDocument, ResultSummary, measure_names};
use crate::http::{Amount, Context, Path, Problem, Query, Result, large_json};
use crate::solve::{Outlook, ScheduleRow};
use crate::store::{ResultFilter, sort_key};

/// `threshold` matches within this share, so that a caller need not repeat all of a computed threshold's digits.
const MATCH_TOLERANCE: f64 = 1e-6;
/// A range's ends give way by this share, because a threshold meant as 10.8 may be computed as 10.800000000000001.
const END_TOLERANCE: f64 = 1e-12;

pub fn routes() -> OpenApiRouter<Context> {
    OpenApiRouter::new().routes(routes!(list_results)).routes(routes!(get_result)).routes(routes!(get_schedule))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Filter {
    instance_id: Option<Uuid>,
    job_id: Option<Uuid>,
    shop_id: Option<Uuid>,
    /// The `model.risk.measure` that was asked for.
    measure: Option<String>,
    /// Matches within a millionth of its value.
    #[param(value_type = Option<f64>, minimum = 0)]
    threshold: Option<Amount>,
    /// The lowest threshold to list.
    #[param(value_type = Option<f64>, minimum = 0)]
    threshold_min: Option<Amount>,
    /// The highest threshold to list.
    #[param(value_type = Option<f64>, minimum = 0)]
    threshold_max: Option<Amount>,
}

impl Filter {
    fn thresholds(&self) -> Option<RangeInclusive<f64>> {
        self.threshold.or(self.threshold_min).or(self.threshold_max)?;
        let scaled = |threshold: Option<Amount>, share: f64| threshold.map(|threshold| threshold.0 * (1.0 + share));
        let lowest = [scaled(self.threshold, -MATCH_TOLERANCE), scaled(self.threshold_min, -END_TOLERANCE)];
        let highest = [scaled(self.threshold, MATCH_TOLERANCE), scaled(self.threshold_max, END_TOLERANCE)];
        Some(lowest.into_iter().flatten().fold(0.0, f64::max)..=highest.into_iter().flatten().fold(f64::MAX, f64::min))
    }

    fn check(self) -> Result<ResultFilter> {
        let known = measure_names();
        if let Some(measure) = self.measure.as_deref().filter(|measure| !known.contains(measure)) {
            return Err(Problem::bad_request(format!(
                "Unknown measure `{measure}`. Use one of: {}.",
                known.join(", ")
            )));
        }
        if self.threshold_min.zip(self.threshold_max).is_some_and(|(min, max)| min.0 > max.0) {
            return Err(Problem::bad_request("`threshold_min` is above `threshold_max`. Swap them."));
        }
        let thresholds = self.thresholds();
        Ok(ResultFilter {
            instance_id: self.instance_id,
            job_id: self.job_id,
            shop_id: self.shop_id,
            measure: self.measure,
            thresholds,
        })
    }
}

/// Find results by threshold
///
/// Summaries by rising threshold. Results without one come last, and match no filter on thresholds.
#[utoipa::path(get, path = "/v1/results", tag = "results", params(Filter, Paging), responses(
    (status = 200, description = "A page of summaries.", body = Page<ResultSummary>),
))]
async fn list_results(
    State(app): State<App>,
    Query(filter): Query<Filter>,
    Query(paging): Query<Paging>,
) -> Result<Response> {
    let after = paging.after()?.map(|Place([sort_key], id)| (sort_key, id));
    let summaries = app.store.results(&filter.check()?, after, paging.fetch_count()).await?;
    Ok(large_json(paging.page(summaries, |summary| Place([sort_key(summary)], summary.id))).await)
}

/// Read a result in full
#[utoipa::path(get, path = "/v1/results/{id}", tag = "results", params(("id" = Uuid, Path)), responses(
    (status = 200, description = "The result.", body = ResultDocument),
    (status = 404, description = "No such result."),
))]
async fn get_result(State(app): State<App>, Path(id): Path<Uuid>) -> Result<Response> {
    let result = app.result(id).await?;
    Ok(large_json(result).await)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct WhichRun {
    /// A place in the result's `scenario_costs`, from 1. Default: the run on mean durations.
    #[param(minimum = 1)]
    scenario: Option<u64>,
}

#[derive(Serialize, ToSchema)]
struct Schedule {
    items: Vec<ScheduleRow>,
}

/// Read a result's schedule as it happens in one scenario
///
/// Under `dispatch`, machines and orders differ from scenario to scenario, and not only times.
#[utoipa::path(get, path = "/v1/results/{id}/schedule", tag = "results", params(("id" = Uuid, Path), WhichRun), responses(
    (status = 200, description = "A row for each operation.", body = Schedule),
    (status = 404, description = "No such result."),
))]
async fn get_schedule(State(app): State<App>, Path(id): Path<Uuid>, Query(which): Query<WhichRun>) -> Result<Response> {
    let (result, file) = app.result_with_instance(id).await?;
    let play = move || {
        let (solved, count) = (result.solved(&file.instance), result.details.scenario_costs.len());
        let scenario = |number: u64| solved.scenario(usize::try_from(number).ok()?.checked_sub(1)?);
        let unknown = || Problem::bad_request(format!("There is no such `scenario`. Use a number from 1 to {count}."));
        which.scenario.map_or(Some(Outlook::Mean), scenario).map(|outlook| solved.schedule(outlook)).ok_or_else(unknown)
    };
    Ok(large_json(Schedule { items: blocking(play).await? }).await)
}
