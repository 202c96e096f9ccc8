//! What the released plan promises from where the shop stands, with no search.

use std::sync::Arc;

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::Shops;
use super::error::{Result, ShopError};
use super::records::learn;
use super::working_set::WorkingSet;
use crate::blocking::blocking;
use crate::formats::{ResultDocument, follow};
use crate::model::{ExecutionChoice, Instance, Model, Risk, Sampling};
use crate::solve::{CostParts, Forecast, JobPromise};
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

/// The released plan, carried over to the shop's present instance.
pub fn carry_over<'a>(instance: &'a mut Instance, shop: &Shop, released: &ResultDocument) -> (Forecast<'a>, Model) {
    follow(instance, &released.details.schedule);
    let (own, policy) = (&released.head.model, released.details.policy.as_ref());
    let model = Model {
        objective: own.objective(),
        sampling: Sampling::default_for(instance, Risk::Expected).map(|default| own.sampling.unwrap_or(default)),
        confidence: own.confidence,
        execution: policy.map(|_| ExecutionChoice::Dispatch),
        ..Model::default()
    };
    let lead = shop.released_origin - shop.timescale().origin();
    (Forecast::new(instance, &model, policy.map(|policy| (policy, lead))), model)
}

impl Shops {
    pub async fn forecast(&self, id: Uuid) -> Result<ShopForecast> {
        Ok(self.forecast_of(self.working_set(id).await?).await?.0)
    }

    /// It also gives the instance, whose jobs are in the order of the forecast's.
    pub(super) async fn forecast_of(&self, set: Arc<WorkingSet>) -> Result<(ShopForecast, Option<Instance>)> {
        let (released, history) =
            (self.plan_to_follow(&set.shop).await?, self.history(&set, set.shop.settings().learn).await?);
        Ok(blocking(move || {
            let now = set.shop.now();
            let mut standing = set.floor(now).standing();
            history.inspect(|history| learn(&mut standing, history));
            let (mut instance, mut warnings) = (standing.instance, standing.warnings);
            let details = instance.as_mut().map(|instance| {
                warnings.append(&mut instance.warnings);
                let (forecast, model) = carry_over(instance, &set.shop, &released);
                forecast.with_promises(&model)
            });
            let (jobs, cost_parts) = details.map(|details| (details.jobs, details.cost_parts)).unwrap_or_default();
            (
                ShopForecast {
                    version: set.shop.version,
                    now,
                    result_id: released.head.id,
                    jobs,
                    cost_parts,
                    warnings,
                },
                instance,
            )
        })
        .await)
    }

    pub(super) async fn plan_to_follow(&self, shop: &Shop) -> Result<Arc<ResultDocument>> {
        let none = || ShopError::Conflict("The shop has no released plan. Start one with \"release\": true.".into());
        self.released(shop).await?.ok_or_else(none)
    }
}
