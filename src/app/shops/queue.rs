//! What to do next at each machine.

use std::sync::Arc;

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::forecast::{Depth, ShopView, no_released_plan};
use crate::app::App;
use crate::app::error::{AppError, Result};
use crate::blocking::blocking;
use crate::formats::quoted;
use crate::model::{Execution, Instance, Names};
use crate::solve::{RowStatus, ScheduleRow};

#[derive(Debug, Serialize, ToSchema)]
pub struct MachineQueue {
    /// These two are the shop's.
    pub version: i64,
    pub now: f64,
    /// That of the released plan.
    pub execution: Execution,
    /// Running work comes first.
    pub items: Vec<QueueItem>,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct QueueItem {
    pub job: String,
    pub operation: String,
    pub name: Option<String>,
    pub part: Option<String>,
    pub quantity: Option<f64>,
    pub due: Option<f64>,
    /// With the instance's `start`: the same as a timestamp, like `start_at`.
    pub due_at: Option<String>,
    /// Whether its releases, predecessors and lags let it start now.
    pub ready: bool,
    pub status: Option<RowStatus>,
    /// The machine that it is expected on. Under `dispatch`, work that waits is listed at all its machines.
    pub machine: Option<String>,
    /// These four are expected there, on mean durations. A setup may start before the work is ready.
    pub setup: f64,
    pub setup_start: Option<f64>,
    pub start: f64,
    pub end: f64,
    pub start_at: Option<String>,
}

/// The released plan's run at one version and time of a shop, which all its machines' queues are read from.
pub struct Queues {
    view: ShopView,
    /// For each row: its operation, unless it is finished or skipped.
    operations: Vec<Option<usize>>,
}

impl App {
    pub async fn queue(&self, id: Uuid, machine: &str) -> Result<MachineQueue> {
        let set = self.working_set(id).await?;
        if set.export.machine(machine).is_null() {
            return Err(AppError::NoSuchMachine(quoted(machine)));
        }
        let (version, now) = (set.shop.version, set.shop.now());
        let is_current = |known: &Arc<Queues>| (known.view.shop.version, known.view.shop.now) == (version, now);
        let queues = match self.queue_cache.get(id).filter(is_current) {
            Some(known) => known,
            None => {
                let view = self.view_of(set, Depth::MeanDurations, Vec::new()).await?;
                let (queues, mut outdated) = (Arc::new(blocking(|| Queues::of(view)).await), None);
                self.queue_cache.update(id, |kept| outdated = kept.replace(queues.clone()));
                // Freeing a large shop takes a tenth of the time of this answer.
                tokio::task::spawn_blocking(|| drop(outdated));
                queues
            }
        };
        let execution = queues.view.released.as_ref().ok_or_else(no_released_plan)?.details.execution();
        Ok(MachineQueue { version, now, execution, items: queues.line_up(machine, execution).unwrap_or_default() })
    }
}

impl Queues {
    fn of(view: ShopView) -> Self {
        let operations = view.instance.as_ref().zip(view.forecast.as_ref()).map(|(instance, details)| {
            let names = Names::of(instance);
            details.schedule.iter().map(|row| names.operation(&row.job, &row.operation).ok().flatten()).collect()
        });
        Self { operations: operations.unwrap_or_default(), view }
    }

    /// A machine's rows. Under dispatch, all that waits for it follows the one that the policy would take next, in the
    /// order in which the policy would start it.
    fn line_up(&self, machine: &str, execution: Execution) -> Option<Vec<QueueItem>> {
        let (instance, details) = self.view.instance.as_ref().zip(self.view.forecast.as_ref())?;
        let place = instance.machines.iter().position(|own| own.id == machine)?;
        let rows = details.schedule.iter().zip(&self.operations).filter_map(|(row, index)| Some((row, (*index)?)));
        let possible = rows.filter(|&(_, index)| instance.operations[index].option_on(place).is_some());
        let items = possible.map(|(row, index)| item_of(instance, index, row));
        let (mut items, others): (Vec<_>, Vec<_>) = items.partition(|item| item.machine.as_deref() == Some(machine));
        if execution == Execution::Dispatch {
            let settled = items
                .iter()
                .position(|item| item.status != Some(RowStatus::Running))
                .map_or(items.len(), |next| next + 1);
            items.extend(others.into_iter().filter(|item| item.ready));
            items[settled..].sort_by(|a, b| b.ready.cmp(&a.ready).then(a.start.total_cmp(&b.start)));
        }
        Some(items)
    }
}

fn item_of(instance: &Instance, index: usize, row: &ScheduleRow) -> QueueItem {
    let (job, operation, wait) = (instance.job_of(index), &instance.operations[index], instance.start_wait(index));
    let now = instance.now.unwrap_or(0.0);
    // Across a transfer, the first pieces may be there while the step before still runs.
    let has_arrived = wait.links.iter().all(|link| {
        let before = &instance.operations[link.from];
        let left = instance.mean_duration(before.options[0].duration);
        link.overlaps && before.is_running() && before.done - link.lag >= before.transfer * (before.done + left)
    });
    let release = wait.release.max(job.release).max(operation.pinned_at.unwrap_or(0.0));
    QueueItem {
        job: row.job.clone(),
        operation: row.operation.clone(),
        name: row.name.clone(),
        part: row.part.clone(),
        quantity: row.quantity,
        due: job.due,
        due_at: job.due.and_then(|due| instance.date_of(due)),
        ready: operation.is_running() || has_arrived && release <= now,
        status: row.status,
        machine: row.machine.clone(),
        setup: row.setup.unwrap_or(0.0),
        setup_start: row.setup_start,
        start: row.start,
        end: row.end,
        start_at: row.start_at.clone(),
    }
}
