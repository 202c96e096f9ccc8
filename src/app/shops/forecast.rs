//! Where a shop stands, and what its released plan gives from there, with no search.

use std::sync::Arc;

use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;
use uuid::Uuid;

use super::ShopDocument;
use super::records::learn;
use super::working_set::WorkingSet;
use crate::app::App;
use crate::app::error::{AppError, Result};
use crate::blocking::blocking;
use crate::floor::{Prepared, Standing};
use crate::formats::{EventType, PlanRequest, ResultDocument, ShopEvent, follow};
use crate::model::{ExecutionChoice, Instance, Model, Risk, Sampling, is_close};
use crate::solve::{CostParts, Forecast, JobPromise, SolutionDetails, make_room_for_pins};
use crate::store::Shop;

#[derive(Debug, Serialize, ToSchema)]
pub struct ShopForecast {
    /// These two are the shop's.
    pub version: i64,
    pub now: f64,
    /// The released plan.
    pub result_id: Uuid,
    pub jobs: Vec<JobPromise>,
    /// Null while the shop has no job.
    pub cost_parts: Option<CostParts>,
    /// What is assumed about the floor.
    pub warnings: Vec<String>,
}

/// How far the released plan is played. Each takes longer than the one before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    NoPlan,
    MeanDurations,
    Promises,
}

/// A shop at one moment.
pub struct ShopView {
    pub shop: ShopDocument,
    /// Its instance as JSON, and as it is read. The second is `None` while it has no job.
    pub document: Value,
    pub instance: Option<Instance>,
    pub released: Option<Arc<ResultDocument>>,
    /// `None` without an instance or a released plan.
    pub forecast: Option<SolutionDetails>,
    pub warnings: Vec<String>,
    /// The events of this very moment, but for new jobs. A new one follows them only if its type ranks later.
    pub present_events: Vec<ShopEvent>,
}

pub fn no_released_plan() -> AppError {
    AppError::Conflict("The shop has no released plan. Start one with \"release\": true.".into())
}

impl App {
    pub async fn forecast(&self, id: Uuid) -> Result<ShopForecast> {
        let ShopView { shop, forecast, warnings, .. } = self.view(id, Depth::Promises).await?;
        let (jobs, cost_parts) = forecast.map(|details| (details.jobs, details.cost_parts)).unwrap_or_default();
        let result_id = shop.released_result_id.ok_or_else(no_released_plan)?;
        Ok(ShopForecast { version: shop.version, now: shop.now, result_id, jobs, cost_parts, warnings })
    }

    pub async fn view(&self, id: Uuid, depth: Depth) -> Result<ShopView> {
        self.view_of(self.working_set(id).await?, depth, Vec::new()).await
    }

    /// The shop as it would be with the `events` of this request for a what-if.
    pub async fn view_if(&self, id: Uuid, depth: Depth, request: &Value) -> Result<ShopView> {
        let set = self.working_set(id).await?;
        let request = PlanRequest::read(request, &set.export.context(Some(set.shop.now())), &self.rules.limits)?;
        let supposed = set.supposed(&request);
        self.view_of(set, depth, supposed).await
    }

    pub(super) async fn view_of(
        &self,
        set: Arc<WorkingSet>,
        depth: Depth,
        supposed: Vec<Prepared>,
    ) -> Result<ShopView> {
        let released = self.released(&set.shop).await?;
        let history = self.history(&set, depth == Depth::Promises && set.shop.settings().learn).await?;
        Ok(blocking(move || {
            let shop = ShopDocument::from(&set.shop);
            let mut standing = set.floor_with(&supposed, shop.now).standing();
            history.inspect(|history| learn(&mut standing, history));
            let Standing { document, mut instance, mut warnings } = standing;
            warnings.extend(instance.iter_mut().flat_map(|instance| std::mem::take(&mut instance.warnings)));
            let to_play = instance.as_mut().zip(released.as_ref()).filter(|_| depth != Depth::NoPlan);
            let forecast = to_play.map(|(instance, released)| play(instance, &set.shop, released, depth));
            let present_events = set
                .events()
                .filter(|event| event.at == shop.now && event.kind != EventType::JobAdded)
                .cloned()
                .collect();
            ShopView { shop, document, instance, released, forecast, warnings, present_events }
        })
        .await)
    }
}

fn play(instance: &mut Instance, shop: &Shop, released: &ResultDocument, depth: Depth) -> SolutionDetails {
    let (own, policy) = (&released.head.model, released.details.policy.as_ref());
    // A policy needs the rows only to count what has moved, which takes a run of its own.
    if policy.is_none() || depth == Depth::Promises {
        follow(instance, &released.details.schedule);
    }
    let model = Model {
        objective: own.objective(),
        sampling: Sampling::default_for(instance, Risk::Expected).map(|default| own.sampling.unwrap_or(default)),
        confidence: own.confidence,
        execution: policy.map(|_| ExecutionChoice::Dispatch),
        ..Model::default()
    };
    let lead = shop.released_origin - shop.timescale().origin();
    if policy.is_none() {
        make_room_for_pins(instance, |instance, index| {
            let (operation, place) = (
                &instance.operations[index],
                instance.previous.as_ref().and_then(|previous| previous.places[index].as_ref()),
            );
            let times = shop.released_pin(&instance.job_of(index).id, &operation.id).zip(operation.pinned_at);
            !times.is_some_and(|(then, now)| is_close(then + lead, now))
                || place.is_none_or(|place| place.machine != Some(operation.options[0].machine))
        });
    }
    let forecast = Forecast::new(instance, &model, policy.map(|policy| (policy, lead)));
    if depth == Depth::Promises { forecast.with_promises(&model) } else { forecast.on_mean_durations() }
}
