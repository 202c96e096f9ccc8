//! Starts a shop's plans as ordinary jobs, and releases their results.

use std::collections::HashSet;
use std::sync::Arc;

use serde_json::Value;
use uuid::Uuid;

use super::ShopDocument;
use super::records::learn;
use super::working_set::WorkingSet;
use crate::app::App;
use crate::app::error::{AppError, Result, invalid};
use crate::blocking::blocking;
use crate::floor::{Export, Timescale};
use crate::formats::{Linked, PlanRequest, SolveRequest, read_instance};
use crate::model::Instance;
use crate::store::{Admission, Idempotency, NewJob, Purpose, Release, ShopJob};

impl App {
    pub async fn plan(&self, id: Uuid, request: Value, key: Option<&Idempotency>) -> Result<Admission> {
        let (set, limits) = (self.working_set(id).await?, self.rules.limits);
        if let Some(admission) = self.store.foresee_admission(key, self.rules.max_queued).await? {
            return Ok(admission);
        }
        let (export, now) = (set.export.clone(), set.shop.now());
        let mut request = blocking(move || PlanRequest::read(&request, &export.context(Some(now)), &limits)).await?;
        self.place_pins(id, request.events.as_deref_mut().unwrap_or_default()).await?;
        let job = self.new_job(set, request).await?;
        Ok(self.store.add_job(&job, key, self.rules.max_queued).await?)
    }

    pub(super) async fn new_job(&self, set: Arc<WorkingSet>, request: PlanRequest) -> Result<NewJob> {
        let (released, linked) = (self.released(&set.shop).await?, self.linked(&Value::Null).await?);
        let history = self.history(&set, request.learns.unwrap_or(set.shop.settings().learn)).await?;
        blocking(move || {
            let supposed = set.supposed(&request);
            let shop = &set.shop;
            let now = shop.now_after(supposed.iter().map(|own| own.event.at).fold(shop.latest, f64::max));
            let mut standing = set.floor_with(&supposed, now).standing();
            history.inspect(|history| learn(&mut standing, history));
            standing.instance.as_ref().ok_or_else(no_work)?;
            let mut warnings = [&set.export_warnings[..], &standing.warnings].concat();
            let purpose = match (&request.events, request.releases) {
                (Some(_), _) => Purpose::WhatIf,
                (None, true) => Purpose::Release,
                (None, false) => Purpose::Plan,
            };
            if purpose == Purpose::WhatIf && request.releases {
                warnings.push("a what-if is never released; send its events to the shop, and plan again".into());
            }
            let mut document = shop.settings().request(&request.fields, released.as_ref().map(|result| result.head.id));
            document["instance"] = standing.document;
            let linked = Linked { start_from: released.map(|result| result.details.schedule.clone()), ..linked };
            let read = match SolveRequest::read(&document, &linked) {
                // The shop's own algorithm may know nothing of what has happened, such as a repair under way.
                Err(faults)
                    if faults.0.iter().all(|fault| fault.code == "unfit_algorithm")
                        && !request.fields.contains_key("solver") =>
                {
                    warnings.push(format!("{}; so `auto` has made this plan", faults.0[0].detail));
                    (document["solver"]["algorithm"], document["solver"]["parameters"]) = (Value::Null, Value::Null);
                    SolveRequest::read(&document, &linked)
                }
                read => read,
            };
            let job = NewJob::encode(&document, &read?);
            Ok(job.for_shop(ShopJob { shop_id: shop.id, purpose, warnings }))
        })
        .await
    }

    /// `versions` are those of the shop for which the caller wants it, if it names any.
    pub async fn release(&self, id: Uuid, result_id: Uuid, versions: Option<&[i64]>) -> Result<ShopDocument> {
        let refuse = |code, detail: &str| invalid("/result_id", code, detail);
        let set = self.any_working_set(id).await?;
        let unknown = || {
            refuse("unknown_result", &format!("no stored result has the id {result_id}; use one of the shop's plans"))
        };
        let result = self.store.result(result_id).await?.ok_or_else(unknown)?;
        let owner = match result.head.job_id {
            Some(job_id) => self.store.shop_of_job(job_id).await?,
            None => None,
        };
        let document = self.store.instance_document(result.head.instance_id).await?.ok_or_else(unknown)?;
        let release = blocking(move || {
            let instance = read_instance(&document)?;
            match owner {
                Some((owner, true)) if owner == id => Err(AppError::Conflict(
                    "The result is a what-if. Send its events to the shop, and plan again.".into(),
                )),
                Some((owner, false)) if owner == id => Ok(Release::of(&result, &instance)),
                None if is_of_plant(&instance, &set.export, set.shop.timescale()) => {
                    Ok(Release::of(&result, &instance))
                }
                _ => {
                    Err(refuse("foreign_result", "the result is a plan for another shop; use one of this shop's plans"))
                }
            }
        })
        .await?;
        let is_wanted = |version| versions.is_none_or(|versions| versions.contains(&version));
        match self.store.release(id, &release, is_wanted).await?.ok_or(AppError::NoSuch("shop", id))? {
            (shop, true) => Ok((&shop).into()),
            (shop, false) => Err(AppError::Conflict(format!(
                "The shop has changed, and is at version {}. Look at it again, or leave out If-Match.",
                shop.version
            ))),
        }
    }
}

/// A plain job or an evaluation may have been made from the shop's instance. It then has the same machines and unit.
fn is_of_plant(instance: &Instance, export: &Export, timescale: Timescale) -> bool {
    let machines: HashSet<_> = instance.machines.iter().map(|machine| &machine.id).collect();
    instance.now.is_some()
        && Timescale::of(instance).unit() == timescale.unit()
        && machines == export.machines().collect()
}

fn no_work() -> AppError {
    AppError::Conflict("The shop has no job. Send a `job_added` event, or a fresh export.".into())
}
