//! What to do next at each machine.

use std::collections::HashMap;
use std::sync::Arc;

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::Shops;
use super::error::{Result, ShopError};
use super::forecast::carry_over;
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

/// The queues of all machines at one version and time of a shop.
pub struct Queues {
    version: i64,
    now: f64,
    execution: Execution,
    by_machine: HashMap<String, Vec<QueueItem>>,
}

impl Shops {
    pub async fn queue(&self, id: Uuid, machine: &str) -> Result<MachineQueue> {
        let set = self.working_set(id).await?;
        if set.export.machine(machine).is_null() {
            return Err(ShopError::NoSuchMachine(quoted(machine)));
        }
        let (version, now) = (set.shop.version, set.shop.now());
        let queues = match self.cache.get(id).queues.filter(|known| (known.version, known.now) == (version, now)) {
            Some(known) => known,
            None => {
                let released = self.plan_to_follow(&set.shop).await?;
                let queues = Arc::new(
                    blocking(move || {
                        let (execution, instance) =
                            (released.head.solution.execution, set.floor(now).standing().instance);
                        let by_machine = instance.map(|mut instance| {
                            let rows = carry_over(&mut instance, &set.shop, &released).0.on_mean_durations().schedule;
                            line_up(&instance, &rows, execution)
                        });
                        Queues { version, now, execution, by_machine: by_machine.unwrap_or_default() }
                    })
                    .await,
                );
                self.cache.update(id, |kept| kept.queues = Some(queues.clone()));
                queues
            }
        };
        let items = queues.by_machine.get(machine).cloned().unwrap_or_default();
        Ok(MachineQueue { version, now, execution: queues.execution, items })
    }
}

/// Each machine gets its rows. Under dispatch, all that waits for it follows the one that the policy would take next,
/// in the order in which the policy would start it.
fn line_up(instance: &Instance, rows: &[ScheduleRow], execution: Execution) -> HashMap<String, Vec<QueueItem>> {
    let (names, mut queues, mut waiting) = (Names::of(instance), HashMap::<_, Vec<_>>::new(), Vec::new());
    for row in rows {
        let Some((index, machine)) = names.operation(&row.job, &row.operation).ok().flatten().zip(row.machine.clone())
        else {
            continue;
        };
        let item = item_of(instance, index, row);
        if execution == Execution::Dispatch && item.ready && item.status.is_none() {
            let others = instance.operations[index]
                .choices()
                .filter(|own| own.0 == 0)
                .filter_map(|own| instance.machine_id(own.1.machine));
            waiting.extend(others.filter(|&other| other != machine).map(|other| (other, item.clone())));
        }
        queues.entry(machine).or_default().push(item);
    }
    if execution == Execution::Dispatch {
        waiting.into_iter().for_each(|(machine, item)| queues.entry(machine.into()).or_default().push(item));
        for (machine, items) in &mut queues {
            let next = items.iter().position(|item| item.status != Some(RowStatus::Running));
            let settled =
                next.map_or(items.len(), |next| next + usize::from(items[next].machine.as_ref() == Some(machine)));
            items[settled..].sort_by(|a, b| b.ready.cmp(&a.ready).then(a.start.total_cmp(&b.start)));
        }
    }
    queues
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
